#ifndef MINISUM_SIZES_H
#define MINISUM_SIZES_H

// Memory at compile time. Each macro is an integer constant expression if its arguments are, and is
// at least what the `_bytes` function of its family asks for.
//
//   static uint64_t memory[MINISUM_WORDS(MINISUM_MEDIAN_BYTES(float, MINISUM_EUCLIDEAN, 50, 0))];
//
// `T` is float or double. The other arguments are the fields of the same names, where 0 means what it
// means there, and are evaluated many times. Sums have 64 bits, so that they do not wrap on a board.
// The sizes hold for the library of this header's version.

// The length of an array of uint64_t, which is aligned as `memory` must be, that holds so many bytes.
#define MINISUM_WORDS(bytes) (((bytes) + 7) / 8)

// A median or facility location without `within`.
#define MINISUM_MEDIAN_BYTES(T, metric, customers, candidates) \
  MINISUM_IN_SPACE_(MINISUM_SOLVER_, T, metric, customers, candidates, 1)

// The same in a function that has `euclidean` or `manhattan` in its name, which builds no index.
#define MINISUM_FIXED_BYTES(T, customers, candidates) \
  MINISUM_MEDIAN_BYTES(T, MINISUM_UNINDEXED_, customers, candidates)

// Any job of `minisum_locate`.
#define MINISUM_LOCATE_BYTES(T, metric, customers, candidates) \
  MINISUM_IN_SPACE_(MINISUM_SOLVER_, T, metric, customers, candidates, 3)

// A roll-out.
#define MINISUM_ROLLOUT_BYTES(T, metric, customers, candidates, method, steps) \
  ((method) == MINISUM_BEST || (method) == MINISUM_CHECKPOINTS \
     ? MINISUM_IN_SPACE_(MINISUM_PLANNED_, T, metric, customers, candidates, MINISUM_WIDE_(steps)) \
     : MINISUM_IN_SPACE_(MINISUM_ORDER_, T, metric, customers, candidates, MINISUM_WIDE_(steps)))

// A cover with at most so many pairs of a customer and a candidate within the radius.
#define MINISUM_COVER_BYTES(T, metric, customers, candidates, pairs) \
  MINISUM_IN_SPACE_(MINISUM_COVER_, T, metric, customers, candidates, MINISUM_WIDE_(pairs))

// A job with capacities.
#define MINISUM_CAPACITY_BYTES(T, metric, customers, candidates) \
  MINISUM_IN_SPACE_(MINISUM_CAPACITY_, T, metric, customers, candidates, 0)

// What sparse trips take. Add it to the job's own macro for `MINISUM_MATRIX`.
#define MINISUM_TRIPS_BYTES(T, customers, candidates, trips) \
  MINISUM_TRIPS_(sizeof(T), MINISUM_WIDE_(customers), MINISUM_WIDE_(candidates), MINISUM_WIDE_(trips))

// A stream whose `placement`, `at_customers`, `max_remembered` and `candidate_count` are 0.
#define MINISUM_STREAM_BYTES(T, metric, rule, max_sites) \
  MINISUM_ANY_STREAM_BYTES(T, metric, rule, max_sites, 0, 0, 0, 0)

// Any stream.
#define MINISUM_ANY_STREAM_BYTES(T, metric, rule, max_sites, placement, at_customers, max_remembered, candidates) \
  MINISUM_STREAM_(sizeof(T), metric, rule, MINISUM_OR_(max_sites, 64), placement, at_customers, max_remembered, \
                  MINISUM_WIDE_(candidates))

// The longest snapshot of a stream of `MINISUM_STREAM_BYTES`.
#define MINISUM_SNAPSHOT_BYTES(T, rule, max_sites) MINISUM_ANY_SNAPSHOT_BYTES(T, rule, max_sites, 0, 0, 0, 0)

// The longest snapshot of any stream.
#define MINISUM_ANY_SNAPSHOT_BYTES(T, rule, max_sites, placement, at_customers, max_remembered, candidates) \
  MINISUM_SNAPSHOT_(sizeof(T), rule, MINISUM_OR_(max_sites, 64), placement, at_customers, max_remembered, candidates)

// One Weber site under straight travel. `points` counts the vertices of all rings, and the customers.
#define MINISUM_STRAIGHT_BYTES(T, points, orientations) \
  (sizeof(T) * (5 * MINISUM_WIDE_(points) + 2) * MINISUM_OR_(orientations, 2) + 16)

// Several Weber sites.
#define MINISUM_SEVERAL_BYTES(T, points, p) \
  (sizeof(T) * (160 * MINISUM_WIDE_(points) + 167 * MINISUM_WIDE_(p)) + 16)

// One Weber site under geodesic travel.
#define MINISUM_GEODESIC_BYTES(T, points) ((67 * sizeof(T) + 237) * MINISUM_WIDE_(points) + 608 * sizeof(T) - 520)

// The Weber point of a solid.
#define MINISUM_SOLID_BYTES(T, vertices, triangles) \
  (MINISUM_MAX_(27 * sizeof(T) * MINISUM_WIDE_(vertices), 24 * MINISUM_WIDE_(triangles)) + 24)

// Names that end in an underscore are not for use. They follow the `bytes` functions of minisum-core,
// with t the size of a number, n the customers, m the candidates, and `own` true if those are apart.
// Constant terms allow for each array's padding.

#define MINISUM_WIDE_(count) ((count) + 0ULL)
#define MINISUM_OR_(count, usual) ((count) != 0 ? MINISUM_WIDE_(count) : MINISUM_WIDE_(usual))
#define MINISUM_MAX_(a, b) ((a) > (b) ? (a) : (b))
#define MINISUM_MIN_(a, b) ((a) > (b) ? (b) : (a))
#define MINISUM_IN_SPACE_(family, T, metric, n, m, more) \
  family(sizeof(T), (metric), MINISUM_WIDE_(n), MINISUM_OR_(m, n), ((m) != 0 || (metric) == MINISUM_MATRIX), more)

// Places stand in blocks of 16, under a tree of 16 branches.
#define MINISUM_BLOCKS_(n) ((n + 15) / 16)
#define MINISUM_NODES_(n) ((n + 255) / 256 + n / 240)
#define MINISUM_BITS_(n) (2 * MINISUM_BLOCKS_(n) + n / 240 * 32 + 8)

#define MINISUM_UNINDEXED_ 255
#define MINISUM_AXES_(metric) (metric == MINISUM_GREAT_CIRCLE ? 3U : metric > MINISUM_GREAT_CIRCLE ? 0U : 2U)
#define MINISUM_INDEX_(t, metric, n) \
  (MINISUM_AXES_(metric) * 16 * t * (MINISUM_BLOCKS_(n) + 2 * MINISUM_NODES_(n)) + 4 * n + 4)
#define MINISUM_LAYOUT_(t, metric, n, m, own) (MINISUM_INDEX_(t, metric, n) + (own ? MINISUM_INDEX_(t, metric, m) : 0))
#define MINISUM_SORTING_(metric, n, m) (MINISUM_AXES_(metric) != 0 ? 16 * MINISUM_MAX_(n, m) : 0)

#define MINISUM_SEARCH_(t, n, m, has_penalties) \
  (((has_penalties ? 48U : 32U) * t + 128) * MINISUM_BLOCKS_(n) + 16 * t * (MINISUM_NODES_(n) + MINISUM_NODES_(m) + 2) + \
   2 * t * m + MINISUM_BITS_(n) + 3 * MINISUM_BITS_(m) + 568)
#define MINISUM_ASCENT_(t, n, m) (16 * t * (4 * MINISUM_BLOCKS_(n) + MINISUM_NODES_(n)) + MINISUM_BITS_(m) + 4 * m + 4)
#define MINISUM_SOLVER_(t, metric, n, m, own, bands) \
  (MINISUM_LAYOUT_(t, metric, n, m, own) + 32 * t * MINISUM_BLOCKS_(n) + 2 * t * m + 8 * MINISUM_BITS_(m) + \
   bands * (t * n + 64) + 16 + \
   MINISUM_MAX_(MINISUM_SEARCH_(t, n, m, (bands > 1 || metric == MINISUM_MATRIX)), \
                MINISUM_MAX_(MINISUM_ASCENT_(t, n, m), MINISUM_SORTING_(metric, n, m))))

// With up to 16 candidates, a roll-out has a bit for each set of them.
#define MINISUM_METHODS_(t, n, m, steps) \
  MINISUM_MAX_(MINISUM_MAX_(16 * t * (MINISUM_NODES_(n) + MINISUM_BLOCKS_(n)) + 4 * n + 4, \
                            16 * t * (MINISUM_NODES_(m) + MINISUM_BLOCKS_(m))), \
               MINISUM_MAX_((t + 8) * steps + 12, m > 16 ? 0 : (1ULL << m % 32) / 8))
#define MINISUM_ORDER_(t, metric, n, m, own, steps) \
  (MINISUM_LAYOUT_(t, metric, n, m, own) + 8 + \
   MINISUM_MAX_(16 * t * (2 * MINISUM_BLOCKS_(n) + MINISUM_NODES_(n)) + MINISUM_BITS_(m) + 4 * m + \
                  MINISUM_METHODS_(t, n, m, steps) + sizeof(size_t) * steps + 8, \
                MINISUM_SORTING_(metric, n, m)))
#define MINISUM_PLANNED_(t, metric, n, m, own, steps) \
  ((2 * sizeof(size_t) + 8) * steps + sizeof(size_t) * (steps * (steps + 1) / 2) + 8 + \
   MINISUM_MAX_(MINISUM_SOLVER_(t, metric, n, m, own, 1), MINISUM_ORDER_(t, metric, n, m, own, steps)))

#define MINISUM_COVER_(t, metric, n, m, own, pairs) \
  (MINISUM_LAYOUT_(t, metric, n, m, own) + MINISUM_MAX_(MINISUM_SORTING_(metric, n, m), 16 * n) + \
   (17 * t + 102) * n + (11 * t + 66) * m + 28 * pairs + 37 * t + 240)

// A knapsack's states stop growing at 256 offers.
#define MINISUM_CAPACITY_(t, metric, n, m, own, unused) \
  (MINISUM_LAYOUT_(t, metric, n, m, own) + 16 * t * (MINISUM_NODES_(n) + MINISUM_BLOCKS_(n)) + \
   (59 * t + 552) * n + (31 * t + 356) * m + 32 * (t + 24) * (MINISUM_MIN_(n, 256) + MINISUM_MIN_(m, 256)) + 1480)

#define MINISUM_BUNDLES_(t, n, m, trips) ((t + 10) * MINISUM_MIN_(trips, MINISUM_BLOCKS_(n) * m))
#define MINISUM_TRIPS_(t, n, m, trips) \
  (4 * (n + m) + 56 + \
   MINISUM_MAX_(4 * (m + MINISUM_BLOCKS_(n)) + t * trips + MINISUM_BUNDLES_(t, n, m, trips) + \
                  MINISUM_MAX_(MINISUM_BUNDLES_(t, n, m, trips), 4 * n + (t + 10) * MINISUM_BLOCKS_(n)), \
                (t + 4) * n + 60 * m))

#define MINISUM_IS_CENTRED_(placement, at_customers, m) \
  ((placement) == MINISUM_AT_CENTRE && (at_customers) == 0 && (m) == 0)
#define MINISUM_SQUARES_(sites, placement, at_customers, m) \
  (sites * (MINISUM_IS_CENTRED_(placement, at_customers, m) ? 1U : (at_customers) == 0 && (m) != 0 ? 8U : 2U))
#define MINISUM_QUADRANTS_(t, placement, at_customers) \
  (t * ((placement) == MINISUM_AT_MEAN || ((placement) == MINISUM_AT_CENTRE && (at_customers) != 0) ? 36U : 8U))
// The table of squares has a power of two for its length.
#define MINISUM_DOUBLINGS_(n, k) ((n > 1ULL << k) + (n > 2ULL << k) + (n > 4ULL << k) + (n > 8ULL << k))
#define MINISUM_TABLE_(n) \
  (8ULL << (MINISUM_DOUBLINGS_(n, 0) + MINISUM_DOUBLINGS_(n, 4) + MINISUM_DOUBLINGS_(n, 8) + MINISUM_DOUBLINGS_(n, 12) + \
            MINISUM_DOUBLINGS_(n, 16) + MINISUM_DOUBLINGS_(n, 20) + MINISUM_DOUBLINGS_(n, 24) + MINISUM_DOUBLINGS_(n, 28)))
#define MINISUM_REMEMBERED_(rule, sites, remembered) \
  ((rule) == MINISUM_MEYERSON ? 0 : MINISUM_OR_(remembered, 16 * sites))
#define MINISUM_STREAM_(t, metric, rule, sites, placement, at_customers, remembered, m) \
  (64 * sizeof(size_t) + 48 * t + 24 + (6 * t + 16) * sites + 4 * t * m + 14 * t * (sites / 8 + m / 8) + \
   ((rule) == MINISUM_QUADTREE \
      ? MINISUM_SQUARES_(sites, placement, at_customers, m) * \
          (MINISUM_QUADRANTS_(t, placement, at_customers) + \
           (MINISUM_IS_CENTRED_(placement, at_customers, m) && (metric) != MINISUM_GREAT_CIRCLE ? 92U : 40U)) + \
          MINISUM_TABLE_(MINISUM_SQUARES_(sites, placement, at_customers, m)) \
      : 87 * t * MINISUM_REMEMBERED_(rule, sites, remembered) / 8))
#define MINISUM_SNAPSHOT_(t, rule, sites, placement, at_customers, remembered, m) \
  (11 * t + 76 + (2 * t + 16) * sites + \
   ((rule) == MINISUM_QUADTREE \
      ? MINISUM_SQUARES_(sites, placement, at_customers, m) * (MINISUM_QUADRANTS_(t, placement, at_customers) + 24) \
      : 6 * t * MINISUM_REMEMBERED_(rule, sites, remembered)))

#endif  /* MINISUM_SIZES_H */
