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
pub(super) const MERGE_SHARE: usize = 3;

// The relaxation.

/// How far a reduced cost of a column's whole cost moves it. Shorter steps favour the bound, and
/// longer ones the columns' values.
pub(super) const STEP: f64 = 3.0;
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
pub(super) const WORKING_COST: f64 = 0.05;
/// The share grows by this many times the bound's relative doubt. With less, the first rounds swing.
pub(super) const WORKING_DOUBT: f64 = 5.0;
/// A row is in the working set if it has less slack than this.
pub(super) const WORKING_SLACK: f64 = 0.1;
/// How many rows are shuffled together.
pub(super) const SHUFFLED_ROWS: usize = 16_384;
/// The sweeps of a round, which has one working set.
pub(super) const SWEEPS: usize = 20;
/// The rounds of one solve. Fewer leave values from which no good cut is found.
pub(super) const LEAST_ROUNDS: usize = 3;
pub(super) const MOST_ROUNDS: usize = 12;
/// A solve ends when what it may still gain is below this share of what the bound lacks.
pub(super) const DOUBT_SHARE: f64 = 0.25;
/// A bound is lowered by this many roundings of the size of its terms.
pub(super) const NOISE_STEPS: f64 = 16.0;

// Cuts.

/// The steps of the search from one row. More find longer cuts, at the square of the time.
pub(super) const CUT_STEPS: usize = 10;
/// For each term, the most work of a round. Where many rows share each column, it ends early.
pub(super) const CUT_WORK: u64 = 300;
/// The least steps for which a row stays in or out.
pub(super) const CUT_TABU: u32 = 3;
/// Rows with more slack are in no cut.
pub(super) const CUT_SLACK: f64 = 0.1;
/// Columns with less usage are overlooked by the search.
pub(super) const CUT_USAGE: f64 = 0.003;
/// A cut must be broken by this much, of at most a half.
pub(super) const CUT_VIOLATION: f64 = 0.06;
/// Cutting ends when so many rounds have closed too little of the gap.
pub(super) const STALL_ROUNDS: usize = 3;
/// That share at the first node of a part, whose cuts serve its whole tree.
pub(super) const ROOT_STALL: f64 = 0.03;
/// That share at other nodes, in one round.
pub(super) const NODE_STALL: f64 = 0.15;
/// The program is made smaller at once if one candidate in so many can be decided.
pub(super) const FIXING_SHARE: usize = 4;

// Searches.

/// A search has the candidates whose reduced cost is below this share of their cost.
pub(super) const POOL_COST: f64 = 0.15;
/// It starts from those that the relaxation uses more than this.
pub(super) const START_USAGE: f64 = 0.5;
/// At other nodes than a part's first, it gets one in so many of the work.
pub(super) const NODE_SEARCH_SHARE: u64 = 4;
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
