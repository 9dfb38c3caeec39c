//! The numbers that set how the search over orders goes.
//!
//! They trade time against the ratio that is found. Unless its comment derives it, a value is a
//! judgement, and the comment says what it trades. Changing one changes results.

/// The moves for each step of the order, at an effort of 100.
pub(super) const MOVES: u64 = 400;
/// The work, in blocks of distances, that ends them sooner on a large instance.
pub(super) const WORK: u64 = 200_000_000;
/// How often the search cools down, each time from the best order, so that it cannot stray for
/// good.
pub(super) const CYCLES: u64 = 4;
/// The temperature for each squared percent of a cycle that is left. A cycle so starts by accepting
/// up to half as much penalty again, and ends by accepting none.
pub(super) const TEMPERATURE: f64 = 0.5e-4;

/// How often a ratio is squared for its penalty. A low power lets steps near the worst count too.
pub(super) const EARLY_SQUARINGS: u32 = 7;
/// The same in the last [`LATE_PERCENT`] of a cycle, when little but the worst step should count.
pub(super) const LATE_SQUARINGS: u32 = 9;
pub(super) const LATE_PERCENT: u64 = 30;
/// A ratio counts as at most this multiple of the best, whose 512th power is finite in `f32`.
pub(super) const WORST_RATIO: f64 = 1.15;
/// The least penalty, whose square is still a normal `f32`.
pub(super) const LEAST_PENALTY: f64 = 1e-15;

/// The candidates that a move tries. They share one replay of the order.
pub(super) const BATCH: usize = 8;
/// How many come from the plans, which offer good sites far away. The others are near the old site.
pub(super) const PLANNED: usize = 2;
/// A move looks this many times earlier for a place, and later for a plan. Gains at early places
/// are dear to compute, as each reaches many customers.
pub(super) const PLACE_RANGE: usize = 3;
/// It looks at so many more plans, so that the first places have a choice too.
pub(super) const EXTRA_PLANS: usize = 4;
