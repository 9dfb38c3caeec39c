// Solves with each fixed function and each family, in the memory that its macro gives.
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
    // Once the memory has been used again, or a solve has failed, there is nothing to encode.
    for (size_t i = 0; i < bytes / sizeof *memory; i++) memory[i] = UINT64_MAX;
    EXPECT(N(minisum_encode_locate)(&space, &job, &plan, part(MINISUM_RESULT)) == MINISUM_INVALID);
    EXPECT(solve(&space, &job, memory, 8, &plan) == MINISUM_SHORT);
    EXPECT(N(minisum_encode_locate)(&space, &job, &plan, part(MINISUM_RESULT)) == MINISUM_INVALID);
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

    static const N(MinisumPoint) ELL[] = {{0, 0}, {8, 0}, {8, 1}, {1, 1}, {1, 6}, {0, 6}};
    static const uint32_t ENDS[] = {6};
    N(MinisumPoint) site;
    N(MinisumWeber) area = {.size = sizeof area, .distance = MINISUM_GEODESIC, .region = {ELL, ENDS, 1}};
    N(MinisumSolution) solution = {.size = sizeof solution, .sites = &site, .site_capacity = 1};
    EXPECT(N(minisum_weber)(&area, memory, MINISUM_GEODESIC_BYTES(T, 6), &solution) == MINISUM_OK);
    print("region\fPOLYGON ((0 0, 8 0, 8 1, 1 1, 1 6, 0 6, 0 0))\f");
    EXPECT(N(minisum_encode_weber)(&area, &solution, part(MINISUM_RESULT)) == MINISUM_OK);

    static const T CORNERS[] = {0, 0, 0, 4, 0, 0, 0, 3, 0, 0, 0, 2};
    static const uint32_t FACES[] = {0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3};
    N(MinisumSolid) wedge = {.size = sizeof wedge, .vertices = CORNERS, .vertex_count = 4, .triangles = FACES, .triangle_count = 4};
    N(MinisumSolidSolution) centre = {.size = sizeof centre};
    EXPECT(N(minisum_solid)(&wedge, memory, MINISUM_SOLID_BYTES(T, 4, 4), &centre) == MINISUM_OK);
    print("\fsolid\fv 0 0 0\nv 4 0 0\nv 0 3 0\nv 0 0 2\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n\f");
    EXPECT(N(minisum_encode_solid)(&centre, part(MINISUM_RESULT)) == MINISUM_OK);

    N(MinisumStreamOptions) options = {.size = sizeof options, .open_cost = 5, .max_sites = 8};
    N(MinisumStreamState) state = {.size = sizeof state};
    EXPECT(N(minisum_stream_open_quadtree_euclidean)(&options, memory, sizeof memory) == MINISUM_OK);
    print("\fstream\fx,y,weight\n");
    for (size_t i = 0; i < COUNT; i++) {
        EXPECT(N(minisum_stream_serve)(memory, &TOWNS[i], &state) == MINISUM_OK);
        EXPECT(N(minisum_encode_customer)(&TOWNS[i], part(MINISUM_INPUT)) == MINISUM_OK);
    }
    print("\f");
    EXPECT(N(minisum_encode_stream)(memory, part(MINISUM_RESULT)) == MINISUM_OK);
    print("\f");
    return failures != 0;
}
