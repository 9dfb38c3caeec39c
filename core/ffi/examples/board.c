// A whole program for a Cortex-M: a quick median and a stream, for the customers of towns.csv, in static
// memory. It prints their sites or, with -DENCODE, a line for each that `minisum verify` accepts.

#include "minisum.h"
#include "startup.h"

static const MinisumCustomer_f32 TOWNS[] = {
    {0, 0, 1}, {1, 0, 1}, {2, 1, 2}, {3, 7, 1}, {4, 8, 3}, {5, 6, 1}, {10, 0, 1}, {12, 2, 1}, {14, 1, 3}, {13, 9, 1},
};
enum { TOWN_COUNT = sizeof TOWNS / sizeof *TOWNS, P = 3, MAX_SITES = 16 };

// One job follows the other, so they share their memory.
static union {
    uint64_t median[MINISUM_WORDS(MINISUM_FIXED_BYTES(float, TOWN_COUNT, 0))];
    uint64_t stream[MINISUM_WORDS(MINISUM_STREAM_BYTES(float, MINISUM_EUCLIDEAN, MINISUM_QUADTREE, MAX_SITES))];
} memory;

#ifdef ENCODE
// The last byte is not lent, so that there is room to end the text.
static uint8_t buffer[33];

static int32_t send(void *context, const uint8_t *bytes, size_t len) {
    (void)context;
    buffer[len] = 0;
    print((const char *)bytes);
    return 0;
}

static const MinisumOutput OUTPUT = {.size = sizeof OUTPUT, .buffer = buffer, .capacity = sizeof buffer - 1, .send = send};
#else
static void print_number(size_t number) {
    char digits[12] = {0}, *start = digits + sizeof digits - 1;
    do *--start = (char)('0' + number % 10);
    while (number /= 10);
    *--start = ' ';
    print(start);
}
#endif

// The two jobs are not inlined, so that they take turns on the stack.
__attribute__((noinline)) static MinisumStatus choose_sites(void) {
    static const MinisumSpace_f32 space = {.size = sizeof space, .customers = TOWNS, .customer_count = TOWN_COUNT};
    static const MinisumLocate_f32 job = {.size = sizeof job, .problem = MINISUM_MEDIAN, .p = P};
    size_t sites[P];
    MinisumPlan_f32 plan = {.size = sizeof plan, .sites = sites, .site_capacity = P};
    MinisumStatus status = minisum_median_quick_euclidean_f32(&space, &job, &memory, sizeof memory.median, &plan);
    if (status != MINISUM_OK) return status;
#ifdef ENCODE
    return minisum_encode_locate_f32(&space, &job, &plan, &OUTPUT);
#else
    print("median: sites at towns");
    for (size_t i = 0; i < plan.site_count; i++) print_number(sites[i]);
    print("\n");
    return MINISUM_OK;
#endif
}

__attribute__((noinline)) static MinisumStatus stream(void) {
    static const MinisumStreamOptions_f32 options = {.size = sizeof options, .open_cost = 10, .max_sites = MAX_SITES};
    MinisumStreamState_f32 state = {.size = sizeof state};
    size_t sites[TOWN_COUNT];
    MinisumStatus status = minisum_stream_open_quadtree_euclidean_f32(&options, &memory, sizeof memory.stream);
    for (size_t i = 0; i < TOWN_COUNT && status == MINISUM_OK; i++) {
        status = minisum_stream_serve_f32(&memory, &TOWNS[i], &state);
        sites[i] = state.site;
    }
    if (status != MINISUM_OK) return status;
#ifdef ENCODE
    (void)sites;
    return minisum_encode_stream_f32(&memory, &OUTPUT);
#else
    print("stream: towns go to sites");
    for (size_t i = 0; i < TOWN_COUNT; i++) print_number(sites[i]);
    print("\n");
    return MINISUM_OK;
#endif
}

int main(void) {
    MinisumStatus status = choose_sites();
    if (status == MINISUM_OK) status = stream();
    if (status != MINISUM_OK) print(minisum_status_text(status));
    return status;
}
