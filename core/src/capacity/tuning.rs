//! The numbers that set how hard the solver tries.
//!
//! None but those for rounding can make a bound untrue. Unless its comment derives it, a value is a
//! judgement. *Work* counts about the nanoseconds of a desktop, and stands in for a clock so that
//! runs repeat. A comment speaks for all the constants up to the next one.

// Budgets, at an effort of 100.

/// For each customer, the work of the quick method.
pub(super) const QUICK_WORK: u64 = 100_000;
/// For each customer, that of the default method on a small problem.
pub(super) const SMALL_WORK: u64 = 5_000_000;
/// On a larger one it has this much, which is some twenty seconds.
pub(super) const MOST_WORK: u64 = 12_000_000_000;
/// And for each customer this much more, which is enough for a bound at any size.
pub(super) const LARGE_WORK: u64 = 150_000;
/// The default method's tree has this much besides, up to so many customers.
pub(super) const TREE_WORK: u64 = 1_500_000_000;
pub(super) const TREE_CUSTOMERS: usize = 1_000;
/// One part in so many is for groups, for dives, and for a round that only searches.
pub(super) const GROUP_SHARE: u64 = 5;
pub(super) const DIVING_SHARE: u64 = 10;
pub(super) const LATE_ROUNDS: u64 = 8;
/// The work of listing an arc, of sorting an offer, and of a knapsack's state.
pub(super) const ARC_WORK: u64 = 40;
pub(super) const SORT_WORK: u64 = 12;
pub(super) const STATE_WORK: u64 = 6;

// Memory.

/// The arcs for each customer that the least memory holds.
pub(super) const LEAST_ARCS: usize = 8;
/// The arcs that the wanted memory holds: so many, and so many more for each customer.
pub(super) const MOST_ARCS: usize = 6_000_000;
pub(super) const LARGE_ARCS: usize = 40;
/// The bytes for a certificate that the default method seldom uses up.
pub(super) const TREE_BYTES: usize = 64 << 20;
/// The open sites that each customer of a large program can choose from, at least.
pub(super) const CHOICES_A_CUSTOMER: usize = 16;
/// Up to so many pairs, one program has them all.
pub(super) const SMALL_PAIRS: usize = 40_000;
/// Up to so many arcs, a search can hold them all, and the default method tries a tree.
pub(super) const SMALL_ARCS: usize = 250_000;
/// A tree's most assignments in a row for each customer, and how deep it keeps multipliers.
pub(super) const DEPTH_A_CUSTOMER: usize = 4;
pub(super) const SAVED_DEPTH: usize = 128;

// Rounding.

/// A bound is lowered by so many last digits of its multipliers' sum, and by this share for what
/// the verifier rounds away.
pub(super) const NOISE_STEPS: f64 = 16.0;
pub(super) const LEAST_NOISE: f64 = 4e-12;
/// The gap that counts as none: half of the verifier's, or so many last digits.
pub(super) const OPTIMAL_GAP: f64 = 5e-10;
pub(super) const OPTIMAL_STEPS: f64 = 256.0;
/// What a plan's share may fall short by: half of what the verifier allows.
pub(super) const SHARE_SLACK: f64 = 5e-16;
/// A chain must gain so many last digits, or rounding could send it round for ever.
pub(super) const LEAST_GAIN_STEPS: f64 = 1024.0;
/// A move that costs less than so many last digits of what a customer pays is a tie.
pub(super) const TIE_STEPS: f64 = 16.0;
/// What the longest trip counts for in a cover, beside what is minimised.
pub(super) const TIE_SHARE: f64 = 1e-6;
/// How many times the dearest plan a customer pays in the search, if it must be served and is not.
pub(super) const PENALTY_TIMES: f64 = 16.0;
/// How fast multipliers grow where a case has no plan, and how far beyond the dearest one.
pub(super) const RAY_FACTOR: f64 = 1e4;
pub(super) const RAY_LIMIT: f64 = 1e10;

// Knapsacks.

/// The states after which a knapsack takes fractions. The verifier allows 32 times as many.
pub(super) const KNAPSACK_WORK: u64 = 8_192;
/// The states that it has memory for.
pub(super) const STATES_AN_OFFER: usize = 8;
pub(super) const MOST_STATES: usize = 2_048;
/// Up to so many offers, sorting is quicker than selecting.
pub(super) const SORTED_OFFERS: usize = 12;
/// With more customers to a site, whole ones add too little to the bound. In a cover, profits
/// follow loads, which makes such knapsacks hard.
pub(super) const WHOLE_CUSTOMERS: usize = 100;
pub(super) const WHOLE_COVERED: usize = 10;

// The ascent.

/// The pace at first, at most, and at least when a round starts.
pub(super) const FIRST_PACE: f64 = 0.1;
pub(super) const MOST_PACE: f64 = 2.0;
pub(super) const LEAST_ROUND_PACE: f64 = 0.003;
/// What a good step multiplies it by, and a run of bad ones.
pub(super) const FASTER: f64 = 1.1;
pub(super) const SLOWER: f64 = 0.66;
/// How long that run is, and how long on a small problem, whose tree makes up for haste.
pub(super) const PATIENCE: u32 = 15;
pub(super) const SMALL_PATIENCE: u32 = 8;
/// The most that a step counts in the averages, and the share of that which it counts at least.
pub(super) const MOST_MIX: f64 = 0.2;
pub(super) const LEAST_MIX_SHARE: f64 = 0.07;
/// No gap is taken as wider than this share of the bound.
pub(super) const MOST_GAP: f64 = 0.1;
/// Steps aim this share above the best cost.
pub(super) const OVERSHOOT: f64 = 1e-4;
/// A multiplier of 0 moves at this share of the usual speed, by its customer's weight and load, and
/// a little without them.
pub(super) const LEAST_STRIDE: f64 = 0.2;
pub(super) const LEAST_STRIDE_STAKE: f64 = 0.02;
/// The same in a cover, where a light customer may have to pay for a whole site.
pub(super) const LEAST_COVER_STRIDE: f64 = 2.0;
/// It has stalled once so many runs close less than this share of the gap, below this pace.
pub(super) const STALL_PATIENCES: usize = 5;
pub(super) const STALL_SHARE: f64 = 0.02;
pub(super) const STALL_PACE: f64 = 0.05;

// Rounds.

/// The most steps of a quick round, of a small problem's, of one with all candidates, and of
/// others.
pub(super) const QUICK_STEPS: usize = 60;
pub(super) const ROOT_STEPS: usize = 2_000;
pub(super) const FULL_ROUND_STEPS: usize = 300;
pub(super) const ROUND_STEPS: usize = 150;
/// How much of the direction outlives a round.
pub(super) const DIRECTION_KEPT: f64 = 0.9;
/// The bound has stalled once a round closes less than this share of the gap.
pub(super) const ROUND_GAIN: f64 = 0.05;
/// The search waits so many rounds for that, and the bound gets no more than so many.
pub(super) const BOUND_ROUNDS: usize = 4;
pub(super) const MOST_BOUND_ROUNDS: usize = 30;
/// The search ends once so many rounds in a row close less than this share of the gap.
pub(super) const LATE_GAIN: f64 = 0.005;
pub(super) const IDLE_ROUNDS: usize = 2;
/// The most parts of a pricing, and the fewest candidates that are worth a thread.
pub(super) const PRICING_UNITS: usize = 8;
pub(super) const PRICING_RUN: usize = 256;

// The working set.

/// The open sites in a row.
pub(super) const ROW_SITES: usize = 4;
/// How far beyond what its customer pays a row goes, how fast it may grow for that, and how often
/// while there is no plan.
pub(super) const NEED_MARGIN: f64 = 1.2;
pub(super) const NEED_GROWTH: f64 = 3.0;
pub(super) const WIDENINGS: usize = 7;
/// The share of the longest trip at which rows start, and how they grow until they have those.
pub(super) const FIRST_RADIUS: f64 = 1.0 / 1024.0;
pub(super) const RADIUS_GROWTH: f64 = 1.3;
/// How far beyond its multiplier a row goes, which limits its rise in one round.
pub(super) const HEADROOM: f64 = 1.4;
/// The runs of candidates for each site, the same in a cover, and at least.
pub(super) const MEMBERS_A_SITE: usize = 12;
pub(super) const COVER_MEMBERS: usize = 24;
pub(super) const LEAST_MEMBERS: usize = 200;
/// A member that is open this far stays.
pub(super) const USED_OPENNESS: f64 = 0.01;
/// How many candidates around each site join, from about this share of its mean trip.
pub(super) const SURROUNDING_MEMBERS: usize = 4;
pub(super) const SURROUND_SHARE: f64 = 0.3;
/// For each site, so many of the unserved bring candidates too.
pub(super) const NEEDY_A_SITE: usize = 2;

// Groups.

/// From so many customers to a site, one of them matters little.
pub(super) const ROUGH_CUSTOMERS: usize = 100;
/// The fewest groups, for each site and in all.
pub(super) const GROUPS_A_SITE: usize = 30;
pub(super) const LEAST_GROUPS: usize = 500;
/// The least pace of the ascent that follows them.
pub(super) const GROUP_PACE: f64 = 0.01;
/// With so many customers to a site, rounds are slow and gain little, so this gap ends them.
pub(super) const VAST_CUSTOMERS: usize = 500;
pub(super) const VAST_GAP: f64 = 0.01;
/// How often the groups' sites then get new candidates around them, and how many.
pub(super) const CENTRING_ROUNDS: usize = 12;
pub(super) const CENTRING_MEMBERS: usize = 10;
/// How far off those are at first and at last. That halves when a round gains less than this.
pub(super) const FIRST_SURROUND_SHARE: f64 = 0.3;
pub(super) const LAST_SURROUND_SHARE: f64 = 0.1;
pub(super) const CENTRING_GAIN: f64 = 5e-4;

// Assignments.

/// Whole customers leave full sites for so many passes, while more than so many leave each.
pub(super) const SHEDDING_PASSES: usize = 50;
pub(super) const SHED_A_SITE: usize = 2;
/// The passes between two falls of prices, and the falls after sites have moved or from afar.
pub(super) const BALANCING_PASSES: usize = 2;
pub(super) const BALANCING_ROUNDS: usize = 2;
pub(super) const FIRST_BALANCING_ROUNDS: usize = 10;
/// The paths for each customer and site, far beyond what a sound problem takes.
pub(super) const MOST_PATHS: usize = 64;
/// How often the unserved try, and the links that a search follows for one of them or for a gain.
pub(super) const SERVING_ROUNDS: usize = 6;
pub(super) const SERVING_LINKS: usize = 100;
pub(super) const IMPROVING_LINKS: usize = 20;
/// Or the unserved share so many links for each customer, if that is more.
pub(super) const SERVING_PASSES: usize = 2;
/// How often one search may enter a site, so that it gets far where sites are large.
pub(super) const SITE_VISITS: u32 = 3;
/// The share of a site's price that a customer is expected to pay for the room that it lacks.
pub(super) const LACKING_PRICE: f64 = 0.9;
/// For each customer, the most work of improving one assignment.
pub(super) const CHAIN_WORK: u64 = 5_000;

// The search for sites.

/// It may start every so many steps, and one start in so many is a sample.
pub(super) const SEARCH_STEPS: usize = 10;
pub(super) const SAMPLE_TRIES: u32 = 3;
/// Its work, as a share of the bound's.
pub(super) const ROOT_SEARCH_SHARE: f64 = 0.5;
pub(super) const TREE_SEARCH_SHARE: f64 = 0.2;
/// How often sites move to their customers, and the share that this must change the cost by.
pub(super) const MOVING_ROUNDS: usize = 40;
pub(super) const LEAST_MOVING_GAIN: f64 = 1e-4;
/// An answer within this factor of the best is worth more work.
pub(super) const HOPEFUL: f64 = 1.005;
/// How much of the cost of a site's spare room its customers' first multipliers pay.
pub(super) const SPARE_SHARE: f64 = 0.5;

// Dives.

/// How many follow the bound, with how much care, and the most rounds of each.
pub(super) const DIVES: usize = 3;
pub(super) const DIVE_CARE: usize = 2;
pub(super) const DIVE_ROUNDS: usize = 300;
/// For each unit of care: one site in so many opens at a time, and then the ascent has so many
/// steps and this patience.
pub(super) const DIVE_SHARE: usize = 6;
pub(super) const DIVE_STEPS: usize = 20;
pub(super) const DIVE_PATIENCE: u32 = 4;
/// Its pace, its aim above the bound, and how much of its averages it keeps.
pub(super) const DIVE_PACE: f64 = 0.1;
pub(super) const DIVE_GAP: f64 = 0.01;
pub(super) const DIVE_KEPT: f64 = 0.8;
/// A site that is less open than the first never opens, and one above the second always may.
pub(super) const LEAST_OPENNESS: f64 = 0.001;
pub(super) const SURE_OPENNESS: f64 = 0.9;
/// Sites that open together share no more than one customer in so many.
pub(super) const DIVE_OVERLAP: usize = 5;

// Exchanges in a cover.

/// For each site, the steps without a better answer that end a walk.
pub(super) const EXCHANGE_PATIENCE: usize = 50;
/// What an unserved customer's weight grows by in a step.
pub(super) const BOOST: f64 = 1.0;
/// The share of one site's part of the cost that a step may lose, and the noise in its choices.
pub(super) const EXCHANGE_SLACK: f64 = 0.2;
pub(super) const EXCHANGE_NOISE: f64 = 0.1;
/// What room at a full site is worth, beside serving the unserved at once.
pub(super) const INDIRECT_GAIN: f64 = 0.5;
/// The chance that a customer is lost if its site closes, when its next one is full or is not.
pub(super) const FULL_RISK: f64 = 0.3;
pub(super) const ROOMY_RISK: f64 = 0.1;
/// The most steps for which a closed site stays so.
pub(super) const TENURE: usize = 5;

// Neighbourhoods.

/// The most that are solved side by side.
pub(super) const NEIGHBOURHOODS: usize = 6;
/// The fewest customers and sites of one, the part by which they grow, and where that ends.
pub(super) const FIRST_CUSTOMERS: usize = 40;
pub(super) const FIRST_SITES: usize = 4;
pub(super) const GROWTH_SHARE: usize = 2;
pub(super) const MOST_SITES: usize = 200;
/// One site in so many is near enough to the middle not to need a neighbourhood of its own.
pub(super) const MIDDLE_SHARE: usize = 4;
/// The customers of a site that say who its neighbours are, and how many each names.
pub(super) const SAMPLED_MEMBERS: usize = 64;
pub(super) const NEAR_SITES: usize = 3;
/// For each site, the candidates that are chosen by the bound, and by chance.
pub(super) const CANDIDATES_A_SITE: usize = 5;
pub(super) const DRAWN_A_SITE: usize = 2;
/// The ascent before its tree.
pub(super) const NEIGHBOURHOOD_ROOT_STEPS: usize = 100;
pub(super) const NEIGHBOURHOOD_PATIENCE: u32 = 5;
/// Its work, in steps and at most. On a thread, no callback runs in that time.
pub(super) const NEIGHBOURHOOD_STEPS: u64 = 1_000;
pub(super) const MOST_NEIGHBOURHOOD_WORK: u64 = 150_000_000;
/// The gain that is not worth its tree.
pub(super) const NEIGHBOURHOOD_GAP: f64 = 1e-4;

// The tree.

/// A node's ascent is hasty, since it starts near its end.
pub(super) const NODE_PACE: f64 = 0.5;
pub(super) const NODE_PATIENCE: u32 = 3;
pub(super) const NODE_MIX: f64 = 0.5;
/// It ends when the gain of so many steps, so many times over, would not close it, or after the
/// most steps. The root has some windows at least.
pub(super) const NODE_WINDOW: usize = 10;
pub(super) const NODE_HOPE: f64 = 2.0;
pub(super) const NODE_STEPS: usize = 500;
pub(super) const ROOT_WINDOWS: usize = 5;
/// Up to so many free sites, each is tried against the total capacity.
pub(super) const RESOLVED_SITES: usize = 200;
/// A site or an arc that is nearer to 0 or 1 counts as whole.
pub(super) const LEAST_FRACTION: f64 = 0.05;
/// What the usual rise counts for, in branches, beside a site's own.
pub(super) const PRIOR_BRANCHES: f64 = 0.3;
/// These keep arcs that are taken in full, and customers without load, in the choice of a branch.
pub(super) const SURE_SHARE: f64 = 0.98;
pub(super) const LEAST_STAKE: f64 = 0.1;
/// A first pass gives a subtree of assignments so many nodes, and one in so many of all so far.
pub(super) const ASSIGNMENT_NODES: usize = 80;
pub(super) const ASSIGNMENT_SHARE: usize = 8;
