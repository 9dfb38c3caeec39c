//! The numbers that set how hard the covering solver tries.
//!
//! None can make a bound untrue. Unless its comment derives it, a value is a judgement, and the
//! comment says what it trades. *Work* counts visits to the terms of a program, and stands in for a
//! clock so that runs repeat.

// Budgets, at an effort of 100.

/// For each term, the work of the quick method's search.
pub(super) const QUICK_WORK: u64 = 400;
/// For each term, the work of the default method on a small program.
pub(super) const SMALL_WORK: u64 = 10_000;
/// On a larger one it has this much, which is some seconds.
pub(super) const MOST_WORK: u64 = 1_500_000_000;
/// And for each term this much more, which is enough for a first bound and search at any size.
pub(super) const LARGE_WORK: u64 = 200;
/// How many times those it has for a share, and for everyone. Their gaps are wider, and a bound
/// that rises a little may prove a whole site more.
pub(super) const SHARE_TIMES: u64 = 2;
pub(super) const EVERYONE_TIMES: u64 = 4;
/// The most work between two calls of the callback, where a step can be cut.
pub(super) const SLICE_WORK: u64 = 200_000;

// Memory.

/// The most cuts for each group, beyond a few for the smallest programs.
pub(super) const CUTS_A_GROUP: usize = 2;
/// The cuts may have this many times the terms of the groups. They are longer than their rows.
pub(super) const CUT_TERMS_TIMES: usize = 4;
/// But no more than this, as a round would take too long anyway.
pub(super) const MOST_CUT_TERMS: usize = 8 << 20;
/// The bytes for the tree and its certificate that the default method seldom uses up.
pub(super) const TREE_BYTES: usize = 64 << 20;

// Reductions.

/// How many times the work of listing the pairs they may take. Only dense programs use it up.
pub(super) const REDUCTION_PASSES: u64 = 30;
/// A merge is worth losing the cuts if it takes out one group in so many.
pub(super) const MERGE_SHARE: usize = 2;

// The relaxation.

/// A step is how far a reduced cost of a column's whole cost moves it. At first it is this many times
/// the root of the sites' cost over what the bound lacks.
pub(super) const STEP: f64 = 0.4;
/// The least and the most that it is then.
pub(super) const FIRST_STEPS: (f64, f64) = (2.5, 25.0);
/// It grows by this factor after each stage, up to a length at which `f32` still moves multipliers.
pub(super) const STEP_GROWTH: f64 = 1.4;
pub(super) const LONGEST_STEP: f64 = 1e5;
/// Under a limit on sites, a group's weight counts as at least this share of the price. The long
/// step of a light one would hold its row's multiplier back.
pub(super) const LEAST_GROUP_SCALE: f64 = 0.125;
/// No column's cost counts as less than this share of the mean, so that no step is infinite.
pub(super) const LEAST_SCALE: f64 = 1e-6;
/// The price counts as at least this share of its first guess, for the same reason.
pub(super) const LEAST_PRICE: f64 = 0.01;
/// A multiplier's step moves no column by more than this.
pub(super) const LONGEST_MOVE: f64 = 0.6;
/// How much a column at 0 or 1 counts toward a row's slope. Less gives longer steps, which overshoot.
pub(super) const RESTING_SHARE: f64 = 0.15;
/// The same for the price, whose step is corrected.
pub(super) const RESTING_LOAD_SHARE: f64 = 0.02;
/// A column is in the working set if its reduced cost is below this share of its cost.
pub(super) const WORKING_COST: f64 = 0.025;
/// The share grows by this many times the bound's relative doubt. With less, the first rounds swing.
pub(super) const WORKING_DOUBT: f64 = 5.0;
/// A row is in the working set if it has less slack than this, or at its greatest multiplier, less lack.
pub(super) const WORKING_SLACK: f64 = 0.1;
/// How many rows are shuffled together.
pub(super) const SHUFFLED_ROWS: usize = 16_384;
/// The sweeps of a stage, and the stages of a round, which has one working set.
pub(super) const SWEEPS: usize = 10;
pub(super) const STAGES: usize = 4;
/// The most rounds of one solve.
pub(super) const MOST_ROUNDS: usize = 12;
/// A solve ends when a round has raised the bound by less than the first share of what it lacks, and
/// has left it less than the second below the best.
pub(super) const SETTLED_RISE: f64 = 0.08;
pub(super) const SETTLED_FALL: f64 = 0.02;
/// A round ends once its estimate is this share of the lack above the goal, as it may be too high.
pub(super) const GOAL_MARGIN: f64 = 0.05;
/// A row whose lack is below this, over the step, stands still. Longer steps so reach more digits.
pub(super) const STILL_LACK: f64 = 1e-3;
/// After standing still for so many sweeps, it is visited in one of so many.
pub(super) const IDLE_SWEEPS: u32 = 2;
pub(super) const IDLE_PERIOD: u32 = 8;
/// A bound is lowered by this many roundings of the size of its terms.
pub(super) const NOISE_STEPS: f64 = 16.0;

// Cuts.

/// The steps of the search from one row. More find longer cuts, at the square of the time.
pub(super) const CUT_STEPS: usize = 14;
/// For each term, the most work of a round. Where many rows share each column, it ends early.
pub(super) const CUT_WORK: u64 = 100;
/// The same at a node where everyone must be covered, whose branches gain more for their time.
pub(super) const NODE_CUT_WORK: u64 = 25;
/// The least steps for which a row stays in or out.
pub(super) const CUT_TABU: u32 = 3;
/// Rows with more slack are in no cut.
pub(super) const CUT_SLACK: f64 = 0.1;
/// Columns with less usage are overlooked by the search.
pub(super) const CUT_USAGE: f64 = 0.01;
/// A cut must be broken by this much, of at most a half.
pub(super) const CUT_VIOLATION: f64 = 0.06;
/// Cutting ends when so many rounds have closed too little of the gap.
pub(super) const STALL_ROUNDS: usize = 6;
/// That share at the first node of a part, whose cuts serve its whole tree; and at other nodes, in
/// one round.
pub(super) const STALL: (f64, f64) = (0.06, 0.3);
/// The same under a limit on sites or on weight.
pub(super) const LIMITED_STALL: (f64, f64) = (0.005, 0.1);
/// A cut with no multiplier is kept while it has less slack than this, as it would soon be found again.
pub(super) const KEPT_SLACK: f64 = 0.02;
/// The most copies of a cut, from its rows' twins.
pub(super) const CUT_COPIES: usize = 5;
/// A branch on two rows needs this product of the sites that they share and do not share.
pub(super) const LEAST_BALANCE: f64 = 0.02;
/// The program is made smaller at once if one candidate in so many can be decided.
pub(super) const FIXING_SHARE: usize = 4;

// Searches.

/// A search has the candidates whose reduced cost is below this share of their cost.
pub(super) const POOL_COST: f64 = 0.15;
/// It starts from those that the relaxation uses more than this.
pub(super) const START_USAGE: f64 = 0.5;
/// At other nodes than a part's first, it gets one in so many of the work.
pub(super) const NODE_SEARCH_SHARE: u64 = 4;
/// When a host visits the nodes, any search gets so many sixteenths of that.
pub(super) const PROOF_SEARCH_SIXTEENTHS: u64 = 3;
/// Under a limit on sites, a swap may lose at most so many times the gap for each fraction of a site.
pub(super) const GAP_HEAT: f64 = 10.0;
/// The same for the reduced cost of a candidate in the pool, times the share of its cost.
pub(super) const GAP_POOL: f64 = 10.0;
/// Greed takes any candidate that is worth this share of the best.
pub(super) const GREEDY_SHARE: f64 = 0.9;
/// For so many steps, a candidate that has opened or closed stays so.
pub(super) const TABU_STEPS: u32 = 3;
/// At first a swap may lose this share of what the weakest site covers.
pub(super) const HEAT: f64 = 0.4;
/// The most sites that close for one that opens.
pub(super) const MOST_REPLACED: usize = 16;
/// The work of opening or closing a site besides its rows, and of trying one.
pub(super) const FLIP_WORK: u64 = 40;
pub(super) const PROBE_WORK: u64 = 10;
