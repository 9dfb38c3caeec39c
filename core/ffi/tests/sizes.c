// No `_BYTES` macro is below what its function asks for, or far above. The file includes itself for
// each precision.

#ifndef T

#include "minisum.h"
#include "report.h"

#define EACH(item, list) \
    for (size_t item##_at = 0, item; item##_at < sizeof list / sizeof *list && (item = list[item##_at], 1); item##_at++)
#define BELOW(item, end) for (uint32_t item = 0; item < end; item++)

// These lie on both sides of the counts at which a block, a tree or a table grows.
static const size_t COUNTS[] = {1, 2, 3, 7, 13, 16, 17, 33, 50, 129, 200, 239, 240, 256, 257, 1001, 4096, 4097, 65537, 1048577};
static const size_t OR_NONE[] = {0, 1, 5, 12, 16, 17, 49, 255, 257, 4097, 70001};
static const size_t FEW[] = {1, 2, 5, 31, 300};

enum { MOST_POINTS = 257 };

// A macro may be above by so many bytes, or by a tenth.
enum { SLACK = 512 };

static size_t asked;
static uint64_t memory[4096];

static void compare(const char *name, MinisumStatus status, unsigned long long macro, size_t first, size_t second) {
    if (status == MINISUM_OK && macro >= asked && (macro - asked <= SLACK || (macro - asked) * 10 <= asked)) return;
    if (failures++ > 40) return;
    print(name);
    print(": status, two counts, function, macro: ");
    print_number((unsigned)status), print_number(first), print_number(second), print_number(asked), print_number(macro);
    print("\n");
}

#define JOIN_(a, b) a##_##b
#define JOIN(a, b) JOIN_(a, b)
#define N(name) JOIN(name, SUFFIX)
#define COMPARE(status, macro, first, second) compare(sizeof(T) == 4 ? "f32 " #macro : "f64 " #macro, status, macro, first, second)

#define T float
#define SUFFIX f32
#include "sizes.c"
#undef T
#undef SUFFIX
#define T double
#define SUFFIX f64
#include "sizes.c"

// Only an integer constant expression can be the length of such an array.
typedef char Constant[MINISUM_WORDS(
    MINISUM_MEDIAN_BYTES(T, MINISUM_EUCLIDEAN, 40 + 10, 0) + MINISUM_FIXED_BYTES(T, 50, 9) +
    MINISUM_LOCATE_BYTES(T, MINISUM_MATRIX, 50, 9) + MINISUM_ROLLOUT_BYTES(T, MINISUM_EUCLIDEAN, 500, 0, MINISUM_BEST, 5) +
    MINISUM_COVER_BYTES(T, MINISUM_EUCLIDEAN, 50, 0, 99) + MINISUM_CAPACITY_BYTES(T, MINISUM_EUCLIDEAN, 50, 0) +
    MINISUM_TRIPS_BYTES(T, 50, 9, 99) + MINISUM_STREAM_BYTES(T, MINISUM_EUCLIDEAN, MINISUM_QUADTREE, 8) +
    MINISUM_SNAPSHOT_BYTES(T, MINISUM_SAVINGS, 8) + MINISUM_STRAIGHT_BYTES(T, 9, 0) + MINISUM_SEVERAL_BYTES(T, 9, 2) +
    MINISUM_GEODESIC_BYTES(T, 9) + MINISUM_SOLID_BYTES(T, 8, 12))];

int main(void) {
    all_f32();
    all_f64();
    EXPECT(MINISUM_COVER_BYTES(float, MINISUM_MATRIX, 100000, 100000, 200000000) > 0xffffffffu);
    return failures != 0;
}

#else

static void N(in_space)(uint32_t metric, size_t n, size_t m) {
    N(MinisumSpace) space = {.size = sizeof space, .metric = metric, .customer_count = n, .candidate_count = m};
    N(MinisumLocate) job = {.size = sizeof job};
    COMPARE(N(minisum_locate_bytes)(&space, &job, &asked), MINISUM_MEDIAN_BYTES(T, metric, n, m), n, m);
    job.problem = MINISUM_FACILITY;
    COMPARE(N(minisum_locate_bytes)(&space, &job, &asked), MINISUM_MEDIAN_BYTES(T, metric, n, m), n, m);
    size_t most = 0;
    BELOW(problem, 4) BELOW(limits, 4) {
        job.problem = problem, job.limits = limits;
        EXPECT(N(minisum_locate_bytes)(&space, &job, &asked) == MINISUM_OK);
        most = asked > most ? asked : most;
    }
    asked = most;
    COMPARE(MINISUM_OK, MINISUM_LOCATE_BYTES(T, metric, n, m), n, m);

    BELOW(method, 5) EACH(steps, FEW) {
        MinisumRollout order = {.size = sizeof order, .method = method, .steps = steps};
        COMPARE(N(minisum_rollout_bytes)(&space, &order, &asked), MINISUM_ROLLOUT_BYTES(T, metric, n, m, method, steps), n, m);
    }
    EACH(each, FEW) {
        if (each > (m ? m : n) || n * each > 10000000) continue;
        COMPARE(N(minisum_cover_bytes)(&space, n * each, &asked), MINISUM_COVER_BYTES(T, metric, n, m, n * each), n, m);
    }
    N(MinisumCapacity) loaded = {.size = sizeof loaded};
    COMPARE(N(minisum_capacity_bytes)(&space, &loaded, &asked), MINISUM_CAPACITY_BYTES(T, metric, n, m), n, m);
}

static int32_t N(stop)(void *context, T cost, T bound) { return (void)context, (void)cost, (void)bound, 1; }

// These have no `_bytes` function, but refuse memory that is too short.
static void N(fixed)(size_t n, size_t m) {
    static const N(MinisumCustomer) customers[MOST_POINTS] = {{0, 0, 1}};
    static const N(MinisumPoint) places[MOST_POINTS] = {{0, 0}};
    size_t site, bytes = (size_t)MINISUM_FIXED_BYTES(T, n, m), spare = bytes / 10 > SLACK ? bytes / 10 : SLACK;
    N(MinisumSpace) space = {.size = sizeof space, .customers = customers, .customer_count = n, .candidates = places, .candidate_count = m};
    N(MinisumLocate) job = {.size = sizeof job, .p = 1, .progress = N(stop), .interval = 1};
    N(MinisumPlan) plan = {.size = sizeof plan, .sites = &site, .site_capacity = 1};
    EXPECT(bytes <= sizeof memory && N(minisum_median_quick_euclidean)(&space, &job, memory, bytes, &plan) == MINISUM_OK);
    EXPECT(N(minisum_median_quick_euclidean)(&space, &job, memory, bytes - spare, &plan) == MINISUM_SHORT);
}

static void N(on_trips)(size_t n, size_t m, size_t count) {
    N(MinisumTrips) trips = {.size = sizeof trips, .customer_count = n, .candidate_count = m, .trip_count = count};
    N(MinisumLocate) job = {.size = sizeof job};
    N(MinisumCapacity) loaded = {.size = sizeof loaded};
    MinisumRollout order = {.size = sizeof order, .steps = 3};
    unsigned long long own = MINISUM_TRIPS_BYTES(T, n, m, count);
    COMPARE(N(minisum_locate_trips_bytes)(&trips, &job, &asked), own + MINISUM_MEDIAN_BYTES(T, MINISUM_MATRIX, n, m), n, m);
    COMPARE(N(minisum_rollout_trips_bytes)(&trips, &order, &asked), own + MINISUM_ROLLOUT_BYTES(T, MINISUM_MATRIX, n, m, 0, 3), n, m);
    COMPARE(N(minisum_cover_trips_bytes)(&trips, count, &asked), own + MINISUM_COVER_BYTES(T, MINISUM_MATRIX, n, m, count), n, m);
    COMPARE(N(minisum_capacity_trips_bytes)(&trips, &loaded, &asked), own + MINISUM_CAPACITY_BYTES(T, MINISUM_MATRIX, n, m), n, m);
}

static void N(streams)(uint32_t metric, uint32_t rule, size_t sites) {
    // A size depends only on how many there are.
    static const N(MinisumPoint) places[MOST_POINTS] = {{0, 0}};
    static const size_t SOME[] = {0, 1, 9, 47, MOST_POINTS};
    N(MinisumStreamOptions) options = {.size = sizeof options, .metric = metric, .rule = rule, .max_sites = sites, .candidates = places};
    COMPARE(N(minisum_stream_bytes)(&options, &asked), MINISUM_STREAM_BYTES(T, metric, rule, sites), rule, sites);
    COMPARE(N(minisum_stream_snapshot_bytes)(&options, &asked), MINISUM_SNAPSHOT_BYTES(T, rule, sites), rule, sites);
    BELOW(placement, 3) BELOW(at_customers, 2) EACH(remembered, SOME) EACH(m, SOME) {
        options.placement = placement, options.at_customers = at_customers;
        options.max_remembered = remembered, options.candidate_count = m;
        COMPARE(N(minisum_stream_bytes)(&options, &asked),
                MINISUM_ANY_STREAM_BYTES(T, metric, rule, sites, placement, at_customers, remembered, m), rule, sites);
        COMPARE(N(minisum_stream_snapshot_bytes)(&options, &asked),
                MINISUM_ANY_SNAPSHOT_BYTES(T, rule, sites, placement, at_customers, remembered, m), rule, sites);
    }
}

// A region under a parabola.
static void N(areas)(uint32_t points) {
    N(MinisumPoint) ring[MOST_POINTS];
    BELOW(x, points) ring[x] = (N(MinisumPoint)){(T)x, (T)(x * x)};
    N(MinisumWeber) job = {.size = sizeof job, .region = {ring, &points, 1}, .distance = MINISUM_GEODESIC};
    COMPARE(N(minisum_weber_bytes)(&job, &asked), MINISUM_GEODESIC_BYTES(T, points), points, 0);
    job.distance = MINISUM_STRAIGHT;
    BELOW(orientations, 6) {
        job.orientations = orientations;
        if (orientations == 1) continue;
        COMPARE(N(minisum_weber_bytes)(&job, &asked), MINISUM_STRAIGHT_BYTES(T, points, orientations), points, orientations);
    }
    job.orientations = 0;
    for (job.p = 2; job.p < 100; job.p = 3 * job.p + 1) {
        COMPARE(N(minisum_weber_bytes)(&job, &asked), MINISUM_SEVERAL_BYTES(T, points, job.p), points, job.p);
    }
}

static void N(all)(void) {
    BELOW(metric, 4) EACH(n, COUNTS) EACH(m, OR_NONE) N(in_space)(metric, n, m);
    EACH(n, COUNTS) EACH(m, OR_NONE) if (n <= MOST_POINTS && m <= MOST_POINTS) N(fixed)(n, m);
    EACH(n, COUNTS) EACH(m, OR_NONE) EACH(each, FEW) if (each <= m && n * each <= 10000000) N(on_trips)(n, m, n * each);
    BELOW(metric, 3) BELOW(rule, 4) EACH(sites, OR_NONE) N(streams)(metric, rule, sites);
    EACH(points, COUNTS) if (points >= 3 && points <= MOST_POINTS) N(areas)((uint32_t)points);
    EACH(vertices, COUNTS) EACH(triangles, COUNTS) {
        N(MinisumSolid) solid = {.size = sizeof solid, .vertex_count = vertices, .triangle_count = triangles};
        COMPARE(N(minisum_solid_bytes)(&solid, &asked), MINISUM_SOLID_BYTES(T, vertices, triangles), vertices, triangles);
    }
}

#endif
