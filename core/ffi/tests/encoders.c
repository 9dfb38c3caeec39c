// Solves with each fixed function and each family that has a space, in the memory that its macro gives.
// It prints each job's name, input and result, with a form feed after each, for `minisum verify`.

#include "minisum.h"
#include "report.h"

#define JOIN_(a, b) a##_##b
#define JOIN(a, b) JOIN_(a, b)
#define N(name) JOIN(name, SUFFIX)

enum { COUNT = 6 };

static const N(MinisumCustomer) TOWNS[COUNT] = {{0, 0, 1}, {(T)1.1, 0, 1}, {2, 1, 2}, {10, 0, 1}, {14, 3, 2}, {13, (T)0.7, 1}};
static const T WEIGHTS[] = {1, 2, 3}, DISTANCES[] = {1, 9, 4, 3, 8, (T)2.2, 7, 1, 6};
static uint64_t memory[MINISUM_WORDS(MINISUM_CAPACITY_BYTES(T, MINISUM_GREAT_CIRCLE, COUNT, 0))];
static size_t sites[COUNT];

static int32_t send(void *context, const uint8_t *bytes, size_t len) {
    return fwrite(bytes, 1, len, (FILE *)context) != len;
}

static const MinisumOutput *part(uint32_t which) {
    static uint8_t buffer[7];
    static MinisumOutput output;
    output = (MinisumOutput){.size = sizeof output, .part = which, .buffer = buffer, .capacity = 7, .send = send, .context = stdout};
    return &output;
}

#define SHOW(name, encode, ...) \
    (printf("%s\f", name), EXPECT(N(encode)(__VA_ARGS__, part(MINISUM_INPUT)) == MINISUM_OK), print("\f"), \
     EXPECT(N(encode)(__VA_ARGS__, part(MINISUM_RESULT)) == MINISUM_OK), print("\f"))

static N(MinisumSpace) space_of(uint32_t metric) {
    N(MinisumSpace) points = {.size = sizeof points, .metric = metric, .customers = TOWNS, .customer_count = COUNT};
    N(MinisumSpace) matrix = {.size = sizeof matrix, .metric = metric, .customer_count = 3, .weights = WEIGHTS, .distances = DISTANCES};
    return metric == MINISUM_MATRIX ? matrix : points;
}

typedef MinisumStatus Solver(const N(MinisumSpace) *, const N(MinisumLocate) *, void *, size_t, N(MinisumPlan) *);

static void locate(const char *name, Solver *solve, uint32_t problem, uint32_t metric, size_t bytes) {
    N(MinisumSpace) space = space_of(metric);
    N(MinisumLocate) job = {.size = sizeof job, .problem = problem, .p = 2, .open_cost = 5, .center_weight = 1};
    N(MinisumPlan) plan = {.size = sizeof plan, .sites = sites, .site_capacity = COUNT};
    EXPECT(solve(&space, &job, memory, bytes, &plan) == MINISUM_OK);
    SHOW(name, minisum_encode_locate, &space, &job, &plan);
}

#define LOCATE(solve, problem, metric, bytes) locate(#solve, N(solve), problem, metric, bytes)

int main(void) {
    size_t fixed = MINISUM_FIXED_BYTES(T, COUNT, 0), any = MINISUM_LOCATE_BYTES(T, MINISUM_EUCLIDEAN, COUNT, 0);
    size_t sphere = MINISUM_MEDIAN_BYTES(T, MINISUM_GREAT_CIRCLE, COUNT, 0), matrix = MINISUM_MEDIAN_BYTES(T, MINISUM_MATRIX, 3, 0);
    LOCATE(minisum_median_quick_euclidean, MINISUM_MEDIAN, MINISUM_EUCLIDEAN, fixed);
    LOCATE(minisum_median_bounded_euclidean, MINISUM_MEDIAN, MINISUM_EUCLIDEAN, fixed);
    LOCATE(minisum_median_quick_manhattan, MINISUM_MEDIAN, MINISUM_MANHATTAN, fixed);
    LOCATE(minisum_median_bounded_manhattan, MINISUM_MEDIAN, MINISUM_MANHATTAN, fixed);
    LOCATE(minisum_median_quick_great_circle, MINISUM_MEDIAN, MINISUM_GREAT_CIRCLE, sphere);
    LOCATE(minisum_median_bounded_great_circle, MINISUM_MEDIAN, MINISUM_GREAT_CIRCLE, sphere);
    LOCATE(minisum_median_quick_matrix, MINISUM_MEDIAN, MINISUM_MATRIX, matrix);
    LOCATE(minisum_median_bounded_matrix, MINISUM_MEDIAN, MINISUM_MATRIX, matrix);
    LOCATE(minisum_facility_quick_euclidean, MINISUM_FACILITY, MINISUM_EUCLIDEAN, fixed);
    LOCATE(minisum_facility_bounded_euclidean, MINISUM_FACILITY, MINISUM_EUCLIDEAN, fixed);
    LOCATE(minisum_locate, MINISUM_CENTER, MINISUM_EUCLIDEAN, any);
    LOCATE(minisum_locate, MINISUM_CENTDIAN, MINISUM_EUCLIDEAN, any);

    N(MinisumSpace) space = space_of(MINISUM_EUCLIDEAN);
    N(MinisumCover) cover = {.size = sizeof cover, .within = 4, .open_cost = 1};
    N(MinisumCoverPlan) covering = {.size = sizeof covering, .sites = sites, .site_capacity = COUNT};
    size_t bytes = MINISUM_COVER_BYTES(T, MINISUM_EUCLIDEAN, COUNT, 0, COUNT * COUNT);
    EXPECT(N(minisum_cover)(&space, &cover, memory, bytes, &covering) == MINISUM_OK);
    SHOW("cover", minisum_encode_cover, &space, &cover, &covering);

    N(MinisumPart) parts[COUNT];
    N(MinisumCapacity) loaded = {.size = sizeof loaded, .p = 3, .capacity = 3};
    N(MinisumCapacityPlan) loads = {.size = sizeof loads, .sites = sites, .site_capacity = COUNT, .parts = parts, .part_capacity = COUNT};
    bytes = MINISUM_CAPACITY_BYTES(T, MINISUM_EUCLIDEAN, COUNT, 0);
    EXPECT(N(minisum_capacity)(&space, &loaded, memory, bytes, &loads) == MINISUM_OK);
    SHOW("capacity", minisum_encode_capacity, &space, &loaded, &loads);

    MinisumRollout order = {.size = sizeof order, .steps = 3};
    bytes = MINISUM_ROLLOUT_BYTES(T, MINISUM_EUCLIDEAN, COUNT, 0, MINISUM_BEST, 3);
    EXPECT(N(minisum_rollout)(&space, &order, memory, bytes, sites) == MINISUM_OK);
    SHOW("roll-out", minisum_encode_rollout, &space, &order, sites);
    return failures != 0;
}
