//! The numbers that steer proofs. None can make a bound untrue.
//!
//! *Work* is the covering solver's, of which about 10⁹ take a second.

// Trees.

/// The nodes that are visited side by side. It is fixed, so that threads change nothing. More keep
/// more threads busy, but learn later from each other.
pub(super) const BATCH: usize = 24;
/// A tree stops growing when its proof holds so many bytes. Its text takes about twice that.
pub(super) const PROOF_BYTES: usize = 2 << 30;
/// Beyond so many bytes of forks, it ends subtrees before it starts others.
pub(super) const FORK_BYTES: usize = 1 << 30;
/// The memory for the independent parts that a visit to a cover solves on its way.
pub(super) const VISIT_BYTES: usize = 256 << 20;
/// The share of what a leaf's bound has to spare that shorter multipliers may use up.
pub(super) const ROUNDING_SHARE: f64 = 0.9;
/// A relative gap that counts as none, as in the core.
pub(super) const TOLERANCE: f64 = 3e-10;

// The effects of branches.

/// A candidate's record starts with so many average visits.
pub(super) const PRIOR_VISITS: f64 = 1.0;
/// No branch counts as moving its candidate less, so that one of next to no usage teaches little.
pub(super) const LEAST_MOVE: f64 = 0.05;

// Levels.

/// With fewer sites there are few separate gaps, which a tree closes sooner than cuts do.
pub(super) const LEVEL_SITES: usize = 25;
/// The most pairs that the multipliers reach, and the most terms of the cover. A round of cuts then
/// takes some seconds.
pub(super) const LEVEL_PAIRS: usize = 1 << 23;
pub(super) const LEVEL_TERMS: usize = 6 << 20;
/// At first a customer's tiers go this many times as far as its multiplier does, and this many tiers
/// beyond it. Few good answers have a longer trip.
pub(super) const LEVEL_REACH: f64 = 1.15;
pub(super) const LEVEL_TIERS: usize = 4;
/// Cuts must close this share of the gap. Otherwise their nodes are not worth the time.
pub(super) const LEVEL_GAIN: f64 = 0.4;
/// A median is solved at a price if no independent part has more than this share of the terms.
pub(super) const LARGEST_PART: f64 = 0.5;
/// The most prices that are tried. It must be under 31, as each one's cover gets a bit.
pub(super) const PRICES: usize = 10;

// The center.

/// Up to so many pairs in all, the core's own proof is tried first. It is then soon found or given
/// up, and any verifier reads it.
pub(super) const SMALL_PAIRS: usize = 1 << 22;
/// Up to so many pairs within the radius, a cover has all customers, which makes its bound stronger.
pub(super) const ALL_PAIRS: usize = 1 << 21;
/// Beyond so many pairs for each site, the core takes long for a bound.
pub(super) const DENSE_PAIRS: usize = 1 << 21;
/// With up to so many sites, a few hundred customers decide the radius, however many there are.
pub(super) const SUBSET_SITES: usize = 40;
/// The core's effort on a start for such covers, in percent.
pub(super) const START_EFFORT: u32 = 5;
/// Candidates are thinned by bits for up to so many customers, if they are so many times as many.
pub(super) const THINNED_CUSTOMERS: usize = 4096;
pub(super) const THINNED_RATIO: usize = 3;
/// How many of the last candidates that are left each is held against, in each pass.
pub(super) const NEIGHBOURS: [usize; 3] = [8, 64, 512];
/// A cover with more pairs than this is not posed.
pub(super) const MOST_PAIRS: usize = 1 << 27;
/// The customers that are counted to estimate the pairs.
pub(super) const SAMPLE: usize = 64;
/// A site's customers that are left out are cut into so many runs, each of which sends its farthest.
pub(super) const RUNS: usize = 1;
/// The first subset has those beyond this share of the radius, in so many times the runs.
pub(super) const FIRST_SUBSET: (f64, usize) = (0.5, 4);
/// The shares by which searches shorten the radius, each until one fails, and their shares of the
/// work. A long step saves covers, but a failure near the end says most.
pub(super) const CUTS: [(f64, f64); 4] = [(0.03, 0.1), (0.008, 0.3), (0.002, 0.6), (0.0, 1.0)];
/// A search's work for each pair, and the most, in the quick method and otherwise.
pub(super) const QUICK_SEARCH: (u64, u64) = (1500, 60_000_000);
pub(super) const FULL_SEARCH: (u64, u64) = (30_000, 900_000_000);
/// All of a round of searches has so many times the most of one.
pub(super) const SEARCHES: u64 = 6;
/// The work of listing a pair.
pub(super) const PAIR_WORK: u64 = 8;
/// The shares of the best radius that are tried for a first bound, which is cheap.
pub(super) const FIRST_RADII: [f64; 3] = [0.9, 0.75, 0.5];
/// The first radius below the best that bisection tries is this share below it. The share doubles
/// with each that it cannot decide.
pub(super) const FIRST_GAP: f64 = 0.02;
/// The work of the first try at each radius, and of all the default method's tries.
pub(super) const RUNG_WORK: u64 = 1_500_000_000;
pub(super) const BOUND_WORK: u64 = 8_000_000_000;
/// Bisection ends when it could close no more than this share of the gap.
pub(super) const LAST_RUNG: f64 = 0.3;
/// Or when the gap is below this share, where a radius is as hard as the best.
pub(super) const NARROW_GAP: f64 = 0.003;
/// An exact solve spends on lower radii one part for so many that it spends on the best.
pub(super) const TOP_PARTS: u64 = 3;
