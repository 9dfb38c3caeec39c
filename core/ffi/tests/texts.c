// The version, and the text of each status. The test defines STATUSES and CARGO_VERSION from the source.

#include <string.h>

#include "minisum.h"
#include "report.h"

#if MINISUM_VERSION < 1000
#error "the preprocessor compares versions"
#endif

#define TEXT_(number) #number
#define TEXT(number) TEXT_(number)

int main(void) {
    const char *parts = TEXT(MINISUM_VERSION_MAJOR) "." TEXT(MINISUM_VERSION_MINOR) "." TEXT(MINISUM_VERSION_PATCH);
    EXPECT(strcmp(MINISUM_VERSION_STRING, CARGO_VERSION) == 0);
    EXPECT(strncmp(parts, CARGO_VERSION, strlen(parts)) == 0);
    EXPECT(minisum_version() == MINISUM_VERSION);

    const MinisumStatus statuses[] = {-1, STATUSES};
    for (size_t i = 0; i < sizeof statuses / sizeof *statuses; i++) {
        for (size_t j = 0; j < i; j++) EXPECT(strcmp(minisum_status_text(statuses[i]), minisum_status_text(statuses[j])) != 0);
    }
    EXPECT(strcmp(minisum_status_text(INT32_MAX), "unknown status") == 0);
    return failures != 0;
}
