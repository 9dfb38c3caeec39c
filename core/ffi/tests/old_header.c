// Built with a released header. Each struct stands at the least alignment that it had then, and has
// ones in its padding and all around it. The file includes itself for each precision.

#ifndef T

#include <string.h>

#include "minisum.h"
#include "report.h"

static uint64_t memory[800];

// Declares a pointer to such a struct. Every field must then be set.
#define DIRTY(Type, name) \
    uint64_t name##_room[sizeof(Type) / 8 + 16]; \
    memset(name##_room, 0xff, sizeof name##_room); \
    Type *name = (Type *)((char *)name##_room + __alignof__(Type)); \
    name->size = sizeof(Type)

static int is_dirty(const void *after) {
    for (int i = 0; i < 64; i++) {
        if (((const uint8_t *)after)[i] != 0xff) return 0;
    }
    return 1;
}

#define JOIN_(a, b) a##_##b
#define JOIN(a, b) JOIN_(a, b)
#define N(name) JOIN(name, SUFFIX)

#define T float
#define SUFFIX f32
#include "old_header.c"
#undef T
#undef SUFFIX
#define T double
#define SUFFIX f64
#include "old_header.c"

int main(void) {
    sites_f32(), stream_f32(), weber_f32();
    sites_f64(), stream_f64(), weber_f64();
    return failures != 0;
}

#else

static const N(MinisumCustomer) N(TOWNS)[] = {{0, 0, 1}, {1, 0, 1}, {2, 0, 1}, {10, 0, 1}, {14, 0, 2}};

static void N(sites)(void) {
    size_t sites[2];
    DIRTY(N(MinisumSpace), space);
    space->metric = MINISUM_EUCLIDEAN, space->customers = N(TOWNS), space->customer_count = 5;
    space->candidates = NULL, space->candidate_count = 0, space->weights = space->distances = NULL;
    DIRTY(N(MinisumLocate), job);
    job->problem = MINISUM_MEDIAN, job->method = MINISUM_BOUNDED, job->seed = 0, job->p = 2, job->effort = 0;
    job->center_weight = job->open_cost = job->gap = 0, job->open_costs = job->multipliers = NULL;
    job->existing = job->start = NULL, job->existing_count = job->start_count = 0;
    job->progress = NULL, job->certificate = NULL, job->context = NULL;
    DIRTY(N(MinisumPlan), plan);
    plan->sites = sites, plan->site_capacity = 2, plan->assignments = NULL;
    EXPECT(N(minisum_locate)(space, job, memory, sizeof memory, plan) == MINISUM_OK);
    EXPECT(plan->site_count == 2 && sites[0] == 1 && sites[1] == 4 && plan->cost == 6);
    EXPECT(is_dirty(plan + 1));

    DIRTY(MinisumRollout, order);
    order->method = MINISUM_GREEDY, order->effort = 0, order->seed = 0, order->steps = 2;
    order->existing = NULL, order->existing_count = 0;
    EXPECT(N(minisum_rollout)(space, order, memory, sizeof memory, sites) == MINISUM_OK);
    EXPECT((sites[0] == 2 && sites[1] == 4) || (sites[0] == 3 && sites[1] == 1));
}

static void N(stream)(void) {
    DIRTY(N(MinisumStreamOptions), options);
    options->rule = MINISUM_QUADTREE, options->metric = MINISUM_EUCLIDEAN, options->placement = MINISUM_AT_CENTRE;
    options->at_customers = 0, options->seed = 0, options->open_cost = 10, options->threshold = 0;
    options->max_sites = 16, options->max_remembered = 0;
    options->candidates = options->bounds = NULL, options->candidate_count = 0;
    DIRTY(N(MinisumStreamState), state);
    EXPECT(N(minisum_stream_open)(options, NULL, 0, memory, sizeof memory) == MINISUM_OK);
    for (int i = 0; i < 3; i++) EXPECT(N(minisum_stream_serve)(memory, &N(TOWNS)[i], state) == MINISUM_OK);
    EXPECT(state->customers == 3 && state->arrival_cost == 10 + 1 + 2);
    EXPECT(is_dirty(state + 1));
}

static void N(weber)(void) {
    static const N(MinisumPoint) box[] = {{0, 0}, {8, 0}, {8, 2}, {0, 2}};
    static const uint32_t ends[] = {4};
    N(MinisumPoint) site;
    DIRTY(N(MinisumWeber), job);
    job->distance = MINISUM_STRAIGHT, job->orientations = 0, job->rotation = 0, job->p = 1;
    job->region = (N(MinisumRings)){box, ends, 1}, job->allowed = (N(MinisumRings)){NULL, NULL, 0};
    job->densities = NULL, job->customers = NULL, job->customer_count = 0;
    DIRTY(N(MinisumSolution), solution);
    solution->sites = &site, solution->site_capacity = 1;
    EXPECT(N(minisum_weber)(job, memory, sizeof memory, solution) == MINISUM_OK);
    EXPECT(site.x == 4 && site.y == 1 && solution->cost == (T)2.5);
    EXPECT(is_dirty(solution + 1));
}

#endif
