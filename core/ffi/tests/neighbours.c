// The library leaves a program its own memcpy, and links beside another Rust library, neighbour/lib.rs.

#include "minisum.h"
#include "report.h"

int neighbour_add(int first, int second);

static volatile int copies;

void *memcpy(void *restrict to, const void *restrict from, size_t len) {
    copies++;
    // Without `volatile`, the compiler would make this loop a call of memcpy.
    for (size_t i = 0; i < len; i++) ((volatile char *)to)[i] = ((const char *)from)[i];
    return to;
}

int main(void) {
    static const MinisumSpace_f32 space = {.size = sizeof space, .customer_count = 5};
    static const MinisumLocate_f32 job = {.size = sizeof job};
    size_t bytes;
    int before = copies;
    EXPECT(minisum_locate_bytes_f32(&space, &job, &bytes) == MINISUM_OK);
    EXPECT(copies > before);
    EXPECT(neighbour_add(2, 3) == 5);
    return failures != 0;
}
