//! The numbers that set how hard the solvers try.
//!
//! None can make a bound untrue: they trade time against the quality of answers and bounds. Unless
//! its comment derives it, a value is a judgement, and the comment says what it trades. Changing
//! one changes results.
//!
//! *Work* counts blocks of sixteen distances, and stands in for a clock so that runs repeat. Other
//! steps add a small fixed amount where they run. A *place* is a customer or a candidate, whichever
//! there are more of.

// Budgets, at an effort of 100.

/// For each place, the most that the quick method spends on kicks, as it has no bound to guide it.
pub(super) const QUICK_WORK: usize = 100;
/// The most with fewer than [`TINY_PLACES`], where one descent mostly ends at the best answer.
pub(super) const TINY_QUICK_WORK: usize = 25;
pub(super) const TINY_PLACES: usize = 64;
/// A median on a map needs less: this much, and [`FEW_SITES_WORK`] over p, since few sites need as
/// many kicks as some more, and each is dearer.
pub(super) const LEAST_QUICK_WORK: usize = 15;
pub(super) const FEW_SITES_WORK: usize = 700;
/// It gets one more for so many places, as a large run's time goes mostly elsewhere.
pub(super) const QUICK_PLACES: usize = 300;
/// For each place, what the first round spends on kicks. Each round doubles it.
pub(super) const KICK_WORK: usize = 200;
/// Kicks get no more work beyond this many places, which limits the time on large instances.
pub(super) const KICK_PLACES: usize = 200_000;
/// For each place, the work of one attempt at a cover.
pub(super) const COVER_WORK: usize = 100;
/// As [`KICK_PLACES`], but lower, as a center makes many attempts.
pub(super) const COVER_PLACES: usize = 50_000;
/// How many times that a cover gets when some customer has no route to the first answer. There is
/// only one such attempt, and its failure is the solver's.
pub(super) const CONNECT_EFFORT: u64 = 10;
/// What the default method may spend on branching. It is the same at any size, so small instances
/// get a proof and large ones lose little time.
pub(super) const BRANCH_WORK: usize = 10_000_000;
/// How often the root's bound is raised and searched from. Each round is dearer than the last.
pub(super) const ROUNDS: usize = 3;
/// The same for a cover, of which a center bounds many.
pub(super) const COVER_ROUNDS: usize = 2;
/// The work between two calls of the callback, which sets how soon a search can be stopped.
pub(super) const SLICE_WORK: u64 = 200_000;
/// The steps of a cover between two calls of the callback.
pub(super) const SLICE_STEPS: usize = 32;

// Memory that is wanted.

/// The nodes of a branching tree that [`bytes_wanted`](super::bytes_wanted) has room for.
pub(super) const TREE_NODES: usize = 400;
/// From this many customers on it is [`LARGE_TREE_NODES`], as a node holds a number for each.
pub(super) const LARGE_TREE_CUSTOMERS: usize = 20_000;
pub(super) const LARGE_TREE_NODES: usize = 24;

// Searches side by side.

/// How many searches kick at once, given the memory. It is fixed, so that threads change nothing.
pub(super) const SEARCHES: usize = 4;
/// The moves that each may hand on at a merge. A search whose journal is full stops early.
pub(super) const JOURNAL_MOVES: usize = 4096;
/// How often they merge within a budget. More often shares gains sooner, but sets up more searches.
pub(super) const MERGES: usize = 12;
/// For each customer, the least work between merges, so that it pays for setting up a search.
pub(super) const MERGE_WORK: u64 = 16;

// The swap search.

/// A rough search ignores gains below this share of one site's cost: each would cost a move and
/// new probes around it.
pub(super) const ROUGH_GAIN: f64 = 1e-4;
/// Any search ignores gains below this many epsilons of one site's cost, which may be rounding.
pub(super) const NOISE_GAIN: f64 = 64.0;
/// A round of seeding adds one site for this many that are open, so that O(log p) rounds suffice
/// and each still sees costs that are nearly current.
pub(super) const SEED_GROWTH: usize = 3;
/// A seed's candidate is first sought within 4⁻³ of its customer's trip, as most are far nearer.
pub(super) const SEED_WIDENINGS: u32 = 3;
/// With fewer sites than this, a block's two nearest are most of them, so no radius is guessed.
pub(super) const FEW_SITES: usize = 4;
/// After a move, candidates within this multiple of its customers' second trips are probed again.
/// The triangle inequality would ask for more; less saves probes, and may miss a gain.
pub(super) const ACTIVE_RADIUS: f64 = 1.5;
/// With more candidates than this for each site, a bad one speaks for its neighbours.
pub(super) const SKIP_DENSITY: usize = 6;
/// In a network it speaks only within this share of the radius, as a dead end says little about the
/// junction beside it.
pub(super) const ROUTED_SKIP: f64 = 0.3;
/// But not with more candidates than this for each site, where a few streets make little difference.
pub(super) const ROUTED_SKIP_DENSITY: usize = 500;
/// A probe lists this many of the sites that it meets. Beyond that it looks at all sites, so that
/// the list has a fixed size.
pub(super) const LISTED_SITES: usize = 24;
/// How many kicks close a site elsewhere and not next door, which moves sites between regions.
pub(super) const FAR_PERCENT: usize = 20;
/// A kick is the best of so many random candidates, unless a relaxation has chosen them.
pub(super) const KICK_DRAWS: usize = 8;
/// The most moves of one kick. They must fit a journal of fixed size, to be undone.
pub(super) const KICK_MOVES: usize = 40;
/// The most candidates that a step of a cover probes, so that a wide cap makes it no slower.
pub(super) const COVER_PROBES: usize = 32;
/// How many descents lead up to a radius that everyone must be within. Further ones gain little.
pub(super) const EASY_DESCENTS: usize = 4;
/// Going unserved costs one radius in the first, and so many times more in each that follows.
pub(super) const EASY_GROWTH: f64 = 4.0;

// Small maps.

/// With fewer places than this, a sum on a map sprints, kicks the less the smaller it is, and makes
/// no restarts.
pub(super) const SMALL_MAP: usize = 256;
/// The most sprints before the first round. Most instances of a hundred points need fewer.
pub(super) const SPRINTS: usize = 8;
/// A sprint is too short to average or to grow its step, so it turns fast and starts with a long one.
pub(super) const SPRINT_SHARE: f64 = 0.5;
pub(super) const SPRINT_PACE: (f64, usize) = (0.4, 2);

// Restarts.

/// Their work where the bound is [`RESTART_GAP`] or more below the best cost, which is about as much
/// again as branching took. With less of a gap it falls in proportion.
pub(super) const RESTART_WORK: usize = 15_000_000;
pub(super) const RESTART_GAP: f64 = 0.001;
/// With fewer places than this there are few answers to try, and it falls by the fourth power.
pub(super) const RESTART_PLACES: usize = 100;
/// For each place, what one spends on kicks.
pub(super) const RESTART_KICKS: usize = 200;
/// With room for fewer, they would seldom beat the longer searches before them.
pub(super) const FEWEST_RESTARTS: usize = 20;

// Annealing.

/// Its work where the bound is [`WIDE_GAP`] or more below the best cost, which is some seconds. With
/// less of a gap, it falls by the fourth power.
pub(super) const ANNEAL_WORK: usize = 300_000_000;
pub(super) const WIDE_GAP: f64 = 0.2;
/// The heat changes by this factor after so many probes, toward where so many of them are taken.
pub(super) const HEAT_STEP: f64 = 1.02;
pub(super) const HEAT_PROBES: usize = 256;
pub(super) const HEAT_MOVES: usize = 64;
/// At first it is this share of a site's cost.
pub(super) const FIRST_HEAT: f64 = 0.1;

// When an ascent ends, at the root and at other nodes. See `bound::Schedule`.

/// The volume algorithm's steps in the root's first round. Each round has four times as many.
pub(super) const ROOT_STEPS: usize = 200;
/// The root's window in the first round. Each round doubles it.
pub(super) const ROOT_WINDOW: usize = 40;
/// The root goes on for little progress, as its bound is all that a large instance gets.
pub(super) const ROOT_PROGRESS: f64 = 0.03;
/// The root starts from a guess, so its direction must turn fast.
pub(super) const ROOT_SHARE: f64 = 0.1;
/// The most steps of a node. The window ends an ascent that stalls before that.
pub(super) const NODE_STEPS: usize = 1000;
pub(super) const NODE_WINDOW: usize = 25;
/// A node gives up sooner, as it can branch instead.
pub(super) const NODE_PROGRESS: f64 = 0.15;
/// A node's direction starts afresh, so it must turn fast too.
pub(super) const NODE_SHARE: f64 = 0.1;
/// It starts from good multipliers, so its first step is short, and it has little patience.
pub(super) const NODE_PACE: (f64, usize) = (0.03, 5);
/// After the root's last round comes a node's ascent with this window and share, which is slower but
/// ends higher.
pub(super) const LAST_WINDOW: usize = 60;
pub(super) const LAST_SHARE: f64 = 0.03;
/// A search from the root's relaxation probes the candidates that it uses more than this.
pub(super) const ROOT_USAGE: f64 = 0.01;
/// The same at a node, where the pool is smaller, as there is a search for each.
pub(super) const NODE_USAGE: f64 = 0.05;

// Primal–dual steps.

/// With fewer customers the volume algorithm is as quick, and it ends on the bound itself.
pub(super) const PRIMAL_DUAL_CUSTOMERS: usize = 256;
/// The steps of the first round. Each round doubles them.
pub(super) const PRIMAL_DUAL_STEPS: usize = 80;
/// After a round that leaves more of a gap than maps have, the volume algorithm takes over.
pub(super) const PRIMAL_DUAL_GAP: f64 = 0.03;
/// The fewest steps between full pricings, as a mean of fewer has not settled. Later it is one for
/// every [`RUN_PARTS`] steps so far.
pub(super) const PRIMAL_DUAL_RUN: usize = 30;
pub(super) const RUN_PARTS: usize = 4;
/// A step samples so many candidates for each site, and for [`SAMPLE_SITES`] more.
pub(super) const SAMPLE: usize = 6;
pub(super) const SAMPLE_SITES: usize = 8;
/// At first a multiplier that lacks all usage grows by this share, and usage by this multiple of the
/// share of its stake by which it is cheap. Their product with 1 + [`SEED_USAGE`] must stay near 1,
/// or the two swing ever wider.
pub(super) const MULTIPLIER_STEP: f64 = 0.2;
pub(super) const USAGE_STEP: f64 = 1.7;
/// The candidates that serve a customer move as if they had this much more usage between them, or 0
/// would stay 0.
pub(super) const SEED_USAGE: f64 = 2.0;
/// Each step adds this to the pace. More leaves the multipliers short of where they should be.
pub(super) const PACE_GROWTH: f64 = 0.1;
/// The mean rests on about one part in this many of the steps, the latest.
pub(super) const MEAN_PARTS: usize = 8;
/// The most tries at the level, and the share by which the total usage may miss p. The next step
/// makes up for the rest.
pub(super) const LEVEL_STEPS: usize = 4;
pub(super) const LEVEL_SLACK: f64 = 1e-5;
/// The fewest candidates, and blocks of customers, that are worth a thread's task.
pub(super) const UNIT_CANDIDATES: usize = 16;
pub(super) const UNIT_BLOCKS: usize = 32;

// The volume algorithm.

/// The first step size, as a share of the step that would reach the target.
pub(super) const FIRST_STEP: f64 = 0.1;
/// The step size grows by this factor after a gain that leaves the direction still rising.
pub(super) const STEP_GROWTH: f64 = 1.1;
/// It shrinks by this factor after [`PATIENCE`] steps without a gain.
pub(super) const STEP_DECAY: f64 = 0.66;
/// One miss says little, as a subgradient need not point uphill.
pub(super) const PATIENCE: usize = 10;
/// Steps aim at this multiple of the gap, plus [`LEAST_GAP`] of the best cost, so that they do not
/// vanish as the bound nears it.
pub(super) const OVERSHOOT: f64 = 1.05;
pub(super) const LEAST_GAP: f64 = 1e-5;
/// A subgradient gets at least this part of its greatest share, so that the direction keeps
/// turning.
pub(super) const LEAST_SHARE: f64 = 0.1;
/// The share of a mean multiplier by which even the smallest may move, or 0 would stay 0.
pub(super) const LEAST_MOVE: f64 = 0.1;
/// The fewest and the most steps between full pricings. Within these, the steps together cost about
/// as much as one. More would let the multipliers overshoot in the working set's gaps.
pub(super) const FEWEST_STEPS: usize = 10;
pub(super) const MOST_STEPS: usize = 30;

// Pricing, and the working set.

/// A pricing that cannot take more work than this is never given up, so that a small problem always
/// gets a bound.
pub(super) const SHORT_PRICING: usize = 1 << 24;
/// Less work than this is not worth waking a thread.
pub(super) const UNIT_WORK: u64 = 2048;
/// The most units that a pricing is cut into, as each costs the host a task.
pub(super) const MOST_UNITS: u64 = 64;
/// The set is sized as if there were this many more sites, so that it is never tiny.
pub(super) const EXTRA_SITES: usize = 16;
/// For each site, how many of the cheapest members stay. More makes steps slower and repairs fewer.
pub(super) const KEPT_MEMBERS: usize = 8;
/// For each site, how many neighbourhoods send their cheapest candidate, so that gaps stay small.
pub(super) const NEIGHBOURHOODS: usize = 2;
/// With fewer candidates than this for each site, the two kinds above would be nearly all of them.
pub(super) const WORTH_NARROWING: usize = 12;
/// The usage from which a member stays whatever its price, as the relaxation needs it.
pub(super) const IN_USE: f64 = 0.002;
/// How many blocks of candidates a repair prices at once. More keeps more threads busy, but more
/// prices are out of date when their turn comes.
pub(super) const REPAIR_BLOCKS: usize = 8;

// An ascent where a router searches for distances. A full pricing then costs hundreds of steps.

/// The root has so many times the steps, and the window.
pub(super) const ROUTED_STEPS: usize = 4;
/// The greatest step size in a working set. Longer steps run into its gaps, and each repair of that
/// takes a full pricing.
pub(super) const ROUTED_STEP: f64 = 0.015;
/// As [`NEIGHBOURHOODS`], but more, for the same reason.
pub(super) const ROUTED_NEIGHBOURHOODS: usize = 4;
/// The fewest and the most steps between full pricings. Their number doubles when a pricing confirms
/// more than half of what they gained, and otherwise halves.
pub(super) const ROUTED_RUN: (usize, usize) = (40, 320);

// The center.

/// The first attempt shortens the longest trip by this share: a long step saves covers.
pub(super) const FIRST_CUT: f64 = 0.08;
/// After a failure, which uses up a whole budget, the share falls by this factor.
pub(super) const CUT_DECAY: f64 = 0.25;
/// From this share down, a failure is near the end, and an attempt may get more work.
pub(super) const FINE_CUT: f64 = 0.01;
/// How many times more, unless the method is quick.
pub(super) const FINE_EFFORT: u64 = 10;
/// Below this share, any shorter trip will do, and a failure ends the search.
pub(super) const LAST_CUT: f64 = 0.001;
/// Bisection tries no cap below this share of the least that it failed on, as a proof far below
/// that is worth little.
pub(super) const LOWEST_CAP: f64 = 0.9;
/// Bisection ends at this relative width, unless the caller's gap is wider.
pub(super) const BISECTION_WIDTH: f64 = 0.002;
/// The last cap gives up this share of the caller's gap, and leaves the rest for rounding.
pub(super) const GAP_USED: f64 = 0.999;

// The centdian.

/// The caps that the search tries on its way up, and the most on its way down. Each is a median.
pub(super) const CAPS: usize = 8;
/// The most bands without a proof in view, as each takes an ascent and a number for each customer.
pub(super) const MOST_BANDS: usize = 32;
/// A cap is stretched by this factor, since trips must be strictly below it.
pub(super) const CAP_SLACK: f64 = 1.0001;
/// A search under a cap kicks for one part in this many of a cover's work, as there are many caps.
pub(super) const CAP_WORK_PARTS: u64 = 4;
/// If the longest trip makes up less of the cost than this, even one of 0 would save next to
/// nothing.
pub(super) const WORTH_SHORTENING: f64 = 0.001;
/// If it makes up more than this, the bound needs a floor under it, which takes a center's proof.
pub(super) const WORTH_FLOOR: f64 = 0.1;
/// After a band that is not proven, the next cap is at most this far from the floor to the longest
/// trip: some bound is lost anyway, so it may as well take fewer bands.
pub(super) const UNPROVEN_CAP: f64 = 0.85;

// Coarsening.

/// How many customers make a group: the shortest run that the k-d order makes compact.
pub(super) const GROUP: usize = 4;
/// A median is coarsened above so many customers, and so many for each site. With fewer, a site has
/// too few groups to stand among.
pub(super) const COARSE_CUSTOMERS: usize = 500;
pub(super) const COARSE_PER_SITE: usize = 60;
/// With more customers than this for each site, a group is so small a part of a site's region that
/// the first search moves a site only near its group.
pub(super) const SHORTLIST_CUSTOMERS: usize = 240;
/// Near means within the run of so many groups, which is one block of the index.
pub(super) const NEAR_GROUPS: usize = 4;
/// A customer may be worth a site if its trip to its group's head costs more than one part in this
/// many of a site's cost.
pub(super) const HIDDEN_PARTS: usize = 8;
/// With more than one such customer for this many sites, the groups' sites are too poor a guide.
pub(super) const SITES_PER_HIDDEN: usize = 50;
/// Where everyone must be within a radius, a group that is not pays for so many radii. More would
/// bend the start to the groups' places, which are not the customers'.
pub(super) const STRAY_COST: f64 = 4.0;
