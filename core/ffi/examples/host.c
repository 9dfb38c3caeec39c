// Each family once, on a host, and what bad buffers give. It exits with 1 if an answer is wrong.

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "minisum.h"

#define EXPECT(fact) ((fact) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #fact), exit(1)))

static const MinisumCustomer_f64 TOWNS[] = {{0, 0, 1}, {1, 0, 1}, {2, 0, 1}, {10, 0, 1}, {14, 0, 2}};
static const MinisumSpace_f64 LINE = {.size = sizeof LINE, .customers = TOWNS, .customer_count = 5};

static void count_multipliers(void *count, uint32_t part, size_t index, double value) {
    (void)index, (void)value;
    *(int *)count += part == MINISUM_MULTIPLIER;
}

static void choose_sites(void) {
    int multipliers = 0;
    MinisumLocate_f64 job = {.size = sizeof job, .problem = MINISUM_MEDIAN, .p = 2,
                             .certificate = count_multipliers, .context = &multipliers};
    size_t bytes, sites[2], assignments[5];
    MinisumPlan_f64 plan = {.size = sizeof plan, .sites = sites, .site_capacity = 2, .assignments = assignments};
    EXPECT(minisum_locate_bytes_f64(&LINE, &job, &bytes) == MINISUM_OK);
    char *memory = malloc(bytes + 1);
    EXPECT(minisum_locate_f64(&LINE, &job, memory, bytes, &plan) == MINISUM_OK);
    EXPECT(sites[0] == 1 && sites[1] == 4 && assignments[3] == 4);
    EXPECT(plan.cost == 6 && plan.lower_bound > 5.999 && multipliers >= 5);

    EXPECT(minisum_locate_f64(NULL, &job, memory, bytes, &plan) == MINISUM_NULL);
    EXPECT(minisum_locate_f64(&LINE, &job, NULL, bytes, &plan) == MINISUM_NULL);
    EXPECT(minisum_locate_f64(&LINE, &job, memory + 1, bytes, &plan) == MINISUM_MISALIGNED);
    EXPECT(minisum_locate_f64(&LINE, &job, memory, bytes - 1, &plan) == MINISUM_SHORT);
    job.p = 3;
    EXPECT(minisum_locate_f64(&LINE, &job, memory, bytes, &plan) == MINISUM_SHORT && plan.site_count == 3);
    job.p = 6;
    EXPECT(minisum_locate_f64(&LINE, &job, memory, bytes, &plan) == MINISUM_INVALID);

    // A program built for a later release works for as long as it leaves the new fields at zero.
    struct { MinisumLocate_f64 job; size_t added; } later = {{.size = sizeof later, .p = 2}, 0};
    EXPECT(minisum_locate_f64(&LINE, &later.job, memory, bytes, &plan) == MINISUM_OK);
    later.added = 1;
    EXPECT(minisum_locate_f64(&LINE, &later.job, memory, bytes, &plan) == MINISUM_UNSUPPORTED);
    free(memory);
}

static int32_t refuse(void *calls, size_t customer, size_t candidate) {
    (void)customer, (void)candidate;
    return ++*(int *)calls, 0;
}

static void limit_trips(void) {
    MinisumLocate_f64 job = {.size = sizeof job, .p = 2, .limits = MINISUM_WITHIN, .within = 4};
    size_t bytes, sites[2], assignments[5];
    MinisumPlan_f64 plan = {.size = sizeof plan, .sites = sites, .site_capacity = 2, .assignments = assignments};
    EXPECT(minisum_locate_bytes_f64(&LINE, &job, &bytes) == MINISUM_OK);
    void *memory = malloc(bytes);
    EXPECT(minisum_locate_f64(&LINE, &job, memory, bytes, &plan) == MINISUM_OK && plan.cost == 6);
    job.within = 3;
    EXPECT(minisum_locate_f64(&LINE, &job, memory, bytes, &plan) == MINISUM_UNREACHABLE);
    job.limits |= MINISUM_UNSERVED_COST, job.unserved_cost = 5;
    EXPECT(minisum_locate_f64(&LINE, &job, memory, bytes, &plan) == MINISUM_OK);
    EXPECT(plan.cost == 7 && plan.lower_bound > 6.999);
    EXPECT(assignments[3] == SIZE_MAX && assignments[4] == 4);

    int calls = 0;
    job.within = 4 + 1e-15, job.referee = refuse, job.context = &calls;
    EXPECT(minisum_locate_f64(&LINE, &job, memory, bytes, &plan) == MINISUM_OK && plan.cost == 7 && calls > 0);
    job.limits = 8;
    EXPECT(minisum_locate_f64(&LINE, &job, memory, bytes, &plan) == MINISUM_UNSUPPORTED);
    free(memory);
}

static void use_a_matrix(void) {
    static const double weights[] = {1, 1}, distances[] = {1, 9, 4, 3, INFINITY, 2};
    MinisumSpace_f64 space = {.size = sizeof space, .metric = MINISUM_MATRIX, .customer_count = 2,
                              .candidate_count = 3, .weights = weights, .distances = distances};
    MinisumLocate_f64 job = {.size = sizeof job, .problem = MINISUM_CENTER, .p = 1};
    size_t bytes, site;
    MinisumPlan_f64 plan = {.size = sizeof plan, .sites = &site, .site_capacity = 1};
    EXPECT(minisum_locate_bytes_f64(&space, &job, &bytes) == MINISUM_OK);
    void *memory = malloc(bytes);
    EXPECT(minisum_locate_f64(&space, &job, memory, bytes, &plan) == MINISUM_OK && site == 1 && plan.cost == 4);
    free(memory);
}

static void use_trips(void) {
    // Candidate 0 is reached by all three customers, 1 by the first alone, and 2 by the last two.
    static const double weights[] = {1, 1, 1}, lengths[] = {5, 5, 5, 1, 2, 3};
    static const uint32_t starts[] = {0, 3, 4, 6}, customers[] = {0, 1, 2, 0, 1, 2}, twice[] = {0, 1, 1, 0, 1, 2};
    MinisumTrips_f64 trips = {.size = sizeof trips, .customer_count = 3, .candidate_count = 3, .trip_count = 6,
                              .weights = weights, .starts = starts, .customers = customers, .lengths = lengths};
    MinisumLocate_f64 job = {.size = sizeof job, .problem = MINISUM_MEDIAN, .p = 2};
    size_t bytes, sites[2];
    MinisumPlan_f64 plan = {.size = sizeof plan, .sites = sites, .site_capacity = 2};
    EXPECT(minisum_locate_trips_bytes_f64(&trips, &job, &bytes) == MINISUM_OK);
    void *memory = malloc(bytes);
    EXPECT(minisum_locate_trips_f64(&trips, &job, memory, bytes, &plan) == MINISUM_OK);
    EXPECT(sites[0] == 1 && sites[1] == 2 && plan.cost == 6);
    EXPECT(minisum_locate_trips_f64(&trips, &job, memory, bytes - 1, &plan) == MINISUM_SHORT);
    free(memory);

    // Only candidate 0 can be first. Candidate 2 then saves 5, and candidate 1 only 4.
    MinisumRollout steps = {.size = sizeof steps, .method = MINISUM_BEST, .steps = 2};
    EXPECT(minisum_rollout_trips_bytes_f64(&trips, &steps, &bytes) == MINISUM_OK);
    memory = malloc(bytes);
    EXPECT(minisum_rollout_trips_f64(&trips, &steps, memory, bytes, sites) == MINISUM_OK);
    EXPECT(sites[0] == 0 && sites[1] == 2);
    trips.customers = twice;
    EXPECT(minisum_rollout_trips_f64(&trips, &steps, memory, bytes, sites) == MINISUM_INVALID);
    free(memory);
}

static void count_ends(void *count, uint32_t step, size_t first, size_t second, double value) {
    (void)first, (void)second, (void)value;
    *(int *)count += step == MINISUM_STEP_END;
}

static void cover(void) {
    int ends = 0;
    MinisumCover_f64 job = {.size = sizeof job, .within = 1, .certificate = count_ends, .context = &ends};
    size_t bytes, sites[5];
    uint8_t is_covered[5];
    MinisumCoverPlan_f64 plan = {.size = sizeof plan, .sites = sites, .site_capacity = 5, .is_covered = is_covered};
    EXPECT(minisum_cover_bytes_f64(&LINE, SIZE_MAX, &bytes) == MINISUM_OK);
    void *memory = malloc(bytes);
    EXPECT(minisum_cover_f64(&LINE, &job, memory, bytes, &plan) == MINISUM_OK);
    EXPECT(plan.site_count == 3 && sites[0] == 1 && plan.cost == 3 && plan.lower_bound == 3 && ends == 1);
    job.goal = MINISUM_COVER_SITES, job.p = 2;
    EXPECT(minisum_cover_f64(&LINE, &job, memory, bytes, &plan) == MINISUM_OK);
    EXPECT(plan.cost == 1 && plan.covered == 5 && is_covered[2] && !is_covered[3] && is_covered[4]);
    EXPECT(minisum_cover_f64(&LINE, &job, memory, bytes / 2, &plan) == MINISUM_SHORT);
    free(memory);

    // The second customer's only trip is too long.
    static const double weights[] = {3, 1}, lengths[] = {1, 2};
    static const uint32_t starts[] = {0, 2}, customers[] = {0, 1};
    MinisumTrips_f64 trips = {.size = sizeof trips, .customer_count = 2, .candidate_count = 1, .trip_count = 2,
                              .weights = weights, .starts = starts, .customers = customers, .lengths = lengths};
    EXPECT(minisum_cover_trips_bytes_f64(&trips, SIZE_MAX, &bytes) == MINISUM_OK);
    memory = malloc(bytes);
    job.goal = MINISUM_COVER_EVERYONE;
    EXPECT(minisum_cover_trips_f64(&trips, &job, memory, bytes, &plan) == MINISUM_UNREACHABLE);
    job.goal = MINISUM_COVER_SHARE, job.share = 0.75;
    EXPECT(minisum_cover_trips_f64(&trips, &job, memory, bytes, &plan) == MINISUM_OK && plan.covered == 3);
    free(memory);
}

static void count_steps(void *counts, uint32_t step, size_t customer, size_t candidate, double value) {
    (void)customer, (void)candidate, (void)value;
    ((int *)counts)[step]++;
}

static void limit_loads(void) {
    // The example of docs/certificates.md: the second town is full, so the third passes it.
    static const MinisumCustomer_f64 towns[] = {{0, 0, 1}, {2, 0, 2}, {3, 0, 1}, {10, 0, 2}};
    MinisumSpace_f64 space = {.size = sizeof space, .customers = towns, .customer_count = 4};
    int steps[MINISUM_TREE_ASSIGN + 1] = {0};
    MinisumCapacity_f64 job = {.size = sizeof job, .p = 2, .capacity = 3, .certificate = count_steps, .context = steps};
    size_t bytes, sites[4];
    MinisumPart_f64 parts[4];
    MinisumCapacityPlan_f64 plan = {.size = sizeof plan, .sites = sites, .site_capacity = 4, .parts = parts, .part_capacity = 4};
    EXPECT(minisum_capacity_bytes_f64(&space, &job, &bytes) == MINISUM_OK);
    void *memory = malloc(bytes);
    EXPECT(minisum_capacity_f64(&space, &job, memory, bytes, &plan) == MINISUM_OK);
    EXPECT(plan.site_count == 2 && sites[0] == 1 && sites[1] == 3 && plan.cost == 9 && plan.lower_bound > 7.999);
    EXPECT(plan.part_count == 4 && parts[2].customer == 2 && parts[2].site == 3 && parts[2].load == 1 && parts[2].distance == 7);
    EXPECT(steps[MINISUM_TREE_MULTIPLIER] >= 4);
    EXPECT(steps[MINISUM_TREE_LEAF] == 1 + steps[MINISUM_TREE_BRANCH] + steps[MINISUM_TREE_ASSIGN]);
    EXPECT(minisum_capacity_f64(&space, &job, memory, bytes - 1, &plan) == MINISUM_SHORT);
    job.capacity = -1;
    EXPECT(minisum_capacity_f64(&space, &job, memory, bytes, &plan) == MINISUM_INVALID);

    // Two sites of 2 hold a load of 4 out of 6, which is three of the towns at most.
    job.capacity = 2;
    EXPECT(minisum_capacity_f64(&space, &job, memory, bytes, &plan) == MINISUM_UNREACHABLE);
    job.goal = MINISUM_CAPACITY_FIT;
    EXPECT(minisum_capacity_f64(&space, &job, memory, bytes, &plan) == MINISUM_OK && plan.cost == 1 && plan.lower_bound > 0);
    job.goal = MINISUM_CAPACITY_COVER_SITES;
    EXPECT(minisum_capacity_f64(&space, &job, memory, bytes, &plan) == MINISUM_OK && plan.cost == 2);
    job.goal = MINISUM_CAPACITY_COVER_SHARE, job.share = 0.6;
    EXPECT(minisum_capacity_f64(&space, &job, memory, bytes, &plan) == MINISUM_OK && plan.cost == 2);
    job.goal = MINISUM_CAPACITY_COVER_EVERYONE;
    EXPECT(minisum_capacity_f64(&space, &job, memory, bytes, &plan) == MINISUM_OK && plan.cost == 3);
    // No town is that near to another.
    job.limits = MINISUM_WITHIN, job.within = 0.5;
    EXPECT(minisum_capacity_f64(&space, &job, memory, bytes, &plan) == MINISUM_OK && plan.cost == 4);
    job.goal = MINISUM_CAPACITY_FIT + 1;
    EXPECT(minisum_capacity_f64(&space, &job, memory, bytes, &plan) == MINISUM_UNSUPPORTED);
    free(memory);
}

static void split_a_load(void) {
    // One customer, 1 from a site that holds three quarters of its load, and 5 from one that holds it all.
    static const double weights[] = {1}, loads[] = {8}, lengths[] = {1, 5}, capacities[] = {6, 8}, open_costs[] = {1, 2};
    static const uint32_t starts[] = {0, 1, 2}, customers[] = {0, 0};
    MinisumTrips_f64 trips = {.size = sizeof trips, .customer_count = 1, .candidate_count = 2, .trip_count = 2,
                              .weights = weights, .starts = starts, .customers = customers, .lengths = lengths};
    MinisumCapacity_f64 job = {.size = sizeof job, .goal = MINISUM_CAPACITY_FACILITY, .capacities = capacities,
                               .loads = loads, .open_costs = open_costs};
    size_t bytes, sites[2];
    MinisumPart_f64 parts[2];
    MinisumCapacityPlan_f64 plan = {.size = sizeof plan, .sites = sites, .site_capacity = 2, .parts = parts, .part_capacity = 1};
    EXPECT(minisum_capacity_trips_bytes_f64(&trips, &job, &bytes) == MINISUM_OK);
    void *memory = malloc(bytes);
    EXPECT(minisum_capacity_trips_f64(&trips, &job, memory, bytes, &plan) == MINISUM_OK && plan.cost == 2 + 5);
    job.split = 1;
    EXPECT(minisum_capacity_trips_f64(&trips, &job, memory, bytes, &plan) == MINISUM_SHORT && plan.part_count == 2);
    plan.part_capacity = 2;
    EXPECT(minisum_capacity_trips_f64(&trips, &job, memory, bytes, &plan) == MINISUM_OK);
    EXPECT(plan.cost == 1 + 2 + 0.75 * 1 + 0.25 * 5 && parts[0].load == 6 && parts[1].load == 2);
    job.limits = MINISUM_UNSERVED_COST, job.unserved_cost = 8, plan.parts = NULL;
    EXPECT(minisum_capacity_trips_f64(&trips, &job, memory, bytes, &plan) == MINISUM_OK);
    EXPECT(plan.cost == 1 + 0.75 * 1 + 0.25 * 8 && plan.part_count == 1);
    free(memory);
}

static void roll_out(void) {
    MinisumRollout job = {.size = sizeof job, .method = MINISUM_BEST, .steps = 2};
    size_t bytes, order[2];
    EXPECT(minisum_rollout_bytes_f64(&LINE, &job, &bytes) == MINISUM_OK);
    void *memory = malloc(bytes);
    // The best single site costs 35 and the best two cost 6. This order costs 37 and 6.
    EXPECT(minisum_rollout_f64(&LINE, &job, memory, bytes, order) == MINISUM_OK);
    EXPECT(order[0] == 1 && order[1] == 4);
    free(memory);
}

static void stream(void) {
    MinisumStreamOptions_f64 options = {.size = sizeof options, .rule = MINISUM_SAVINGS, .open_cost = 8};
    MinisumStreamState_f64 state = {.size = sizeof state};
    MinisumPoint_f64 site;
    size_t bytes, capacity, len;
    EXPECT(minisum_stream_bytes_f64(&options, &bytes) == MINISUM_OK);
    EXPECT(minisum_stream_snapshot_bytes_f64(&options, &capacity) == MINISUM_OK);
    void *first = malloc(bytes), *second = calloc(bytes, 1);
    uint8_t *saved = malloc(capacity);
    EXPECT(minisum_stream_open_f64(&options, NULL, 0, first, bytes) == MINISUM_OK);
    for (int i = 0; i < 3; i++) EXPECT(minisum_stream_serve_f64(first, &TOWNS[i], &state) == MINISUM_OK);
    EXPECT(minisum_stream_snapshot_f64(first, saved, capacity, &len) == MINISUM_OK);

    EXPECT(minisum_stream_serve_f64(second, &TOWNS[3], &state) == MINISUM_INVALID);
    EXPECT(minisum_stream_open_f64(&options, saved, len - 1, second, bytes) == MINISUM_SNAPSHOT);
    EXPECT(minisum_stream_open_f64(&options, saved, len, second, bytes) == MINISUM_OK);
    EXPECT(minisum_stream_serve_f64(second, &TOWNS[3], &state) == MINISUM_OK);
    EXPECT(state.customers == 4 && state.site_count == 2 && state.arrival_cost == 8 + 1 + 2 + 8);
    EXPECT(minisum_stream_site_f64(second, state.site, &site, NULL) == MINISUM_OK && site.x == 10);
    free(first), free(second), free(saved);
}

static void serve_an_area(void) {
    static const MinisumPoint_f64 horseshoe[] = {{0, 0}, {6, 0}, {6, 8}, {4, 8}, {4, 2}, {2, 2}, {2, 8}, {0, 8}};
    static const uint32_t ends[] = {8};
    MinisumWeber_f64 job = {.size = sizeof job, .distance = MINISUM_GEODESIC, .region = {horseshoe, ends, 1}};
    MinisumPoint_f64 site;
    MinisumSolution_f64 solution = {.size = sizeof solution, .sites = &site, .site_capacity = 1};
    size_t bytes;
    EXPECT(minisum_weber_bytes_f64(&job, &bytes) == MINISUM_OK);
    void *memory = malloc(bytes);
    EXPECT(minisum_weber_f64(&job, memory, bytes, &solution) == MINISUM_OK);
    EXPECT(site.x == 3 && site.y == 2 && fabs(solution.cost - 25.0 / 6) < 1e-12);
    free(memory);
}

static void serve_a_solid(void) {
    static const double corners[] = {0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1};
    static const uint32_t faces[] = {0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3};
    MinisumSolid_f64 job = {
        .size = sizeof job, .vertices = corners, .vertex_count = 4, .triangles = faces, .triangle_count = 4};
    MinisumSolidSolution_f64 solution = {.size = sizeof solution};
    size_t bytes;
    EXPECT(minisum_solid_bytes_f64(&job, &bytes) == MINISUM_OK);
    void *memory = malloc(bytes);
    EXPECT(minisum_solid_f64(&job, memory, bytes, &solution) == MINISUM_OK);
    EXPECT(fabs(solution.site[2] - (1 - cbrt(0.5))) < 1e-12 && fabs(solution.cost - 2.25 * (1 - cbrt(0.5))) < 1e-12);
    job.triangles += 3, job.triangle_count = 3;
    EXPECT(minisum_solid_f64(&job, memory, bytes, &solution) == MINISUM_MESH);
    free(memory);
}

int main(void) {
    choose_sites(), limit_trips(), use_a_matrix(), use_trips(), cover(), limit_loads(), split_a_load();
    roll_out(), stream(), serve_an_area(), serve_a_solid();
    return puts("every family gives its known answer") < 0;
}
