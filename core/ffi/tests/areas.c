/* Regions and solids that are not valid, and the callback's interval. */

#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>

#include "minisum.h"

#define EXPECT(fact) ((fact) ? (void)0 : (printf("line %d: %s\n", __LINE__, #fact), exit(1)))

typedef MinisumPoint_f64 Point;

static const uint32_t ENDS[] = {4, 8};
static const Point FRAME[] = {{0, 0}, {9, 0}, {9, 9}, {0, 9}, {3, 3}, {3, 6}, {6, 6}, {6, 3}};
static uint64_t memory[4096];

/* Solves in the memory that the library asks for. */
static MinisumStatus solve(MinisumWeber_f64 job, double *cost) {
    Point sites[] = {{0, 0}, {1, 2}};
    MinisumSolution_f64 solution = {.size = sizeof solution, .sites = sites, .site_capacity = 2};
    size_t bytes;
    MinisumStatus status = minisum_weber_bytes_f64(&job, &bytes);
    if (status != MINISUM_OK) return status;
    EXPECT(bytes <= sizeof memory);
    status = minisum_weber_f64(&job, memory, bytes, &solution);
    *cost = solution.cost;
    return status;
}

/* One site with straight travel, one with geodesic travel, or two sites. */
static MinisumWeber_f64 job_of(int kind, MinisumRings_f64 region) {
    MinisumWeber_f64 job = {.size = sizeof job, .region = region, .p = kind == 2 ? 2 : 1};
    job.distance = kind == 1 ? MINISUM_GEODESIC : MINISUM_STRAIGHT;
    return job;
}

static void rings_that_cross_or_run_the_wrong_way_are_refused(void) {
    static const Point tie[] = {{0, 0}, {6, 3}, {6, 1}, {0, 5}};
    static const Point even_tie[] = {{0, 0}, {2, 2}, {2, 0}, {0, 2}};
    static const Point clockwise[] = {{0, 0}, {0, 2}, {2, 2}, {2, 0}};
    static const Point second[] = {{0, 0}, {4, 0}, {4, 4}, {0, 4}, {20, 0}, {20, 2}, {22, 2}, {22, 0}};
    const MinisumRings_f64 all[] = {{tie, ENDS, 1}, {even_tie, ENDS, 1}, {clockwise, ENDS, 1}, {second, ENDS, 2}};
    double cost;
    for (int kind = 0; kind < 3; kind++) {
        for (int at = 0; at < 4; at++) {
            MinisumWeber_f64 job = job_of(kind, (MinisumRings_f64){FRAME, ENDS, 1});
            job.allowed = all[at];
            EXPECT(solve(job, &cost) == MINISUM_RINGS);
            EXPECT(solve(job_of(kind, all[at]), &cost) == MINISUM_RINGS);
        }
    }
}

static int32_t count(void *calls, double cost, double lower_bound) {
    EXPECT(lower_bound <= cost);
    ++*(int *)calls;
    return 0;
}

static void the_interval_changes_only_the_calls(void) {
    for (int kind = 0; kind < 3; kind++) {
        MinisumWeber_f64 job = job_of(kind, (MinisumRings_f64){FRAME, ENDS, 2});
        int calls[3] = {0};
        double costs[3];
        job.progress = count;
        for (int run = 0; run < 3; run++) {
            job.context = &calls[run];
            job.interval = run == 0 ? 0 : 20;
            /* A program of the first release has none of these fields. */
            if (run == 2) job.size = offsetof(MinisumWeber_f64, interval);
            EXPECT(solve(job, &costs[run]) == MINISUM_OK && costs[run] == costs[0]);
        }
        EXPECT(calls[1] > calls[0] + 10 && calls[2] == 0);
    }
}

static void shells_that_cross_are_refused(void) {
    static const double corners[] = {0, 0, 0, 4, 0, 0, 0, 4, 0, 0, 0, 4, 1, 1, 1, 5, 1, 1, 1, 5, 1, 1, 1, 5};
    static const uint32_t faces[] = {0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3, 4, 6, 5, 4, 5, 7, 4, 7, 6, 5, 6, 7};
    int calls = 0;
    MinisumSolid_f64 job = {sizeof job, corners, 8, faces, 8, count, &calls, 20};
    MinisumSolidSolution_f64 solution = {.size = sizeof solution};
    EXPECT(minisum_solid_f64(&job, memory, sizeof memory, &solution) == MINISUM_MESH);
    job.triangle_count = 4, calls = 0;
    EXPECT(minisum_solid_f64(&job, memory, sizeof memory, &solution) == MINISUM_OK && calls > 10);
}

int main(void) {
    rings_that_cross_or_run_the_wrong_way_are_refused();
    the_interval_changes_only_the_calls();
    shells_that_cross_are_refused();
    return puts("regions and solids are checked") < 0;
}
