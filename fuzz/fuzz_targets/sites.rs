//! The four site problems, in any memory, against the verifier and brute force.

#![no_main]

use std::panic::AssertUnwindSafe;

use minisum_core::locate::facility::OpenCost;
use minisum_core::locate::{
    self, BandKind, Error, Method, Options, centdian, center, facility, median,
};
use minisum_core::space::{self as core_space, Metric, Plane, Radius, Rounding, Trips};
use minisum_fuzz::{Choices, Listed, Nameless, assert_agrees, pairs};
use minisum_verifier::Instance;
use minisum_verifier::locate::{Band, Certificate, Kind, Node, Numbers};
use minisum_verifier::result::{Problem, Task};
use minisum_verifier::space::{self as exact, Ruler, Space};

/// A problem, in any space.
struct Job {
    kind: usize,
    p: usize,
    price: f64,
    method: Method,
    existing: Vec<usize>,
    within: Option<f64>,
    unserved_cost: Option<f64>,
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let choices = &mut Choices(bytes);
    let (kind, p, price) = (choices.below(4), 1 + choices.below(5), choices.weight());
    let method = choices.one_of(&[Method::Bounded, Method::Quick, Method::Exact]);
    let metric = choices.one_of(&[
        (Metric::Euclidean, exact::Metric::Euclidean),
        (Metric::Manhattan, exact::Metric::Manhattan),
    ]);
    let rounding = choices.one_of(&[
        (Rounding::None, exact::Rounding::None),
        (Rounding::Floor, exact::Rounding::Floor),
    ]);
    let existing = Vec::from_iter(0..choices.below(2));
    let customers = choices.customers(24);
    let plane = Plane::new(&customers).unwrap().with_metric(metric.0).with_rounding(rounding.0);
    let ruler = Ruler::new(metric.1, rounding.1).unwrap();
    // A limit is the length of some trip, so that there are ties.
    let [within, unserved_cost] = [(); 2].map(|()| {
        let [from, to] = [(); 2].map(|()| choices.below(customers.len()));
        let is_limited = choices.below(2) == 1 && [0, 3].contains(&kind);
        is_limited.then(|| core_space::Space::distance(&plane, from, to))
    });
    let job = Job { kind, p, price, method, existing, within, unserved_cost };
    let points = pairs(&customers);
    let space = || Space::points(ruler, points.clone(), points.clone()).unwrap();
    check(&job, &plane, &points, &space, choices);

    // The same distances as trips to the first few candidates, with some of them left out.
    let (count, candidates) = (customers.len(), customers.len().min(1 + choices.below(8)));
    let Listed { starts, customers: travellers, lengths } = choices.trips(&plane, candidates);
    let weights = Vec::from_iter(customers.iter().map(|it| it.weight));
    let needed = Trips::<f64>::bytes_needed(count, candidates, lengths.len());
    let mut memory = choices.memory(needed);
    let is_short = memory.len() < needed;
    match Trips::new(&weights, &starts, &travellers, &lengths, &mut memory) {
        Ok(trips) => {
            let space = || Space::trips(count, &starts, &travellers, &lengths).unwrap();
            check(&job, &trips, &[], &space, choices);
        }
        Err(error) => assert!(is_short, "{error}"),
    }
});

/// Solves in the core's `own` space, and holds the outcome against the verifier's `space`.
fn check<'a, S: core_space::Space<Real = f64>>(
    job: &Job,
    own: &S,
    points: &[[f64; 2]],
    space: &dyn Fn() -> Space<'a>,
    choices: &mut Choices,
) {
    let Job { kind, p, price, method, ref existing, within, unserved_cost } = *job;
    let (count, most) = (own.customer_count(), own.candidate_count());
    let weights = Vec::from_iter((0..count).map(|customer| own.weight(customer)));
    let (candidates, names) =
        (points.is_empty().then_some(most), [count, most].map(|it| Nameless(it, points)));
    let instance = Instance::new(space(), &weights, &names[0], &names[1]).unwrap();
    let mut task = if kind == 3 { Task::facility(most, price) } else { Task::median(p, &[]) };
    task.problem = [Problem::Median, Problem::Center, Problem::Centdian, Problem::Facility][kind];
    (task.center_weight, task.existing) = (price, existing.clone());
    (task.within, task.unserved_cost) = (within, unserved_cost);
    let (problem, space) = (instance.pose(&task).unwrap(), AssertUnwindSafe(space()));
    let sets =
        (0..1 << most.min(8)).map(|bits| Vec::from_iter((0..8).filter(|j| bits >> j & 1 == 1)));
    let mut costs = sets.filter_map(|set| problem.cost(&set).ok());

    let sizes = [
        median::bytes_needed::<S>,
        center::bytes_needed::<S>,
        centdian::bytes_needed::<S>,
        facility::bytes_needed::<S>,
    ];
    let is_strict = within.is_some() && unserved_cost.is_none();
    let needed = if is_strict { locate::bytes_needed_within::<S> } else { sizes[kind] };
    let needed = needed(count, candidates);
    let mut memory = choices.memory(needed);
    let (mut options, lent) =
        (Options::default().method(method).effort(5).existing(existing), memory.len());
    let radius = task.radius().unwrap_or(f64::INFINITY);
    let referee = |customer, site| space.is_within(customer, site, radius);
    if radius.is_finite() {
        options = options.within(Radius::new(radius).with_referee(&referee));
    }
    options = unserved_cost.map_or(options, |cost| options.unserved_cost(cost));
    let plan = match match kind {
        0 => median::solve(own, p, &options, &mut memory),
        1 => center::solve(own, p, &options, &mut memory),
        2 => centdian::solve(own, p, price, &options, &mut memory),
        _ => facility::solve(own, OpenCost::Same(price), &options, &mut memory),
    } {
        Err(Error::Memory(_)) if lent < needed => return,
        Err(Error::SiteCount) if p > most => return,
        Err(Error::Unreachable(_)) => return assert!(costs.next().is_none()),
        // The memory may be too little for the tree that would settle it.
        Err(Error::Unserved(_)) if candidates.is_some() || is_strict => return,
        plan => plan.unwrap(),
    };
    let sites = Vec::from_iter(plan.sites());
    assert_agrees(problem.cost(&sites).unwrap(), plan.cost());
    assert!(plan.unserved().eq(space.unserved(&sites, radius).unwrap()));
    if let Some((claim, proof)) = plan.lower_bound().zip(plan.certificate()) {
        let proven = problem.bound(&certificate(proof, count)).unwrap();
        // Where multipliers dwarf the cost, the verifier's own rounding loses a little of the bound.
        let nodes = proof.bands().flat_map(|band| band.nodes());
        let sums = nodes.map(|node| node.multipliers().map(|entry| entry.1).sum());
        let slack = 1e-9 * plan.cost() + 1e-12 * sums.fold(0.0, f64::max);
        assert!(claim <= proven + slack, "{claim} is claimed, and {proven} proven");
        assert!(costs.all(|cost| proven.max(claim * (1.0 - 1e-12)) <= cost.high()));
    }
}

fn certificate(proof: locate::Certificate<f64>, customers: usize) -> Certificate {
    let node = |from: locate::Node<f64>| {
        let (mut node, mut values) = (Node::default(), vec![0.0; customers]);
        (node.close, node.open, node.branch) =
            (from.closed().collect(), from.opened().collect(), from.branch());
        from.multipliers().for_each(|(customer, value)| values[customer] = value);
        node.multipliers = (from.multipliers().len() > 0).then(|| Numbers::compact(values));
        node
    };
    let band = |from: locate::Band<f64>| {
        let kind = if from.kind() == BandKind::Uncovered { Kind::Uncovered } else { Kind::Cost };
        let mut band = Band::new(kind, from.nodes().map(node).collect());
        band.below = from.below();
        band
    };
    Certificate::new(proof.bands().map(band).collect())
}
