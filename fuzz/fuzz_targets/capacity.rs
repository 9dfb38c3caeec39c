//! Every goal under capacities, in both float types, in any memory and stopped at any time, against
//! the verifier and brute force.

#![no_main]

use std::mem::take;
use std::ops::ControlFlow;

use minisum_core::capacity::{self, Capacity, Error, Goal, Options, Plan, Step};
use minisum_core::locate::Method;
use minisum_core::locate::facility::OpenCost;
use minisum_core::space::{self as core_space, Metric, Plane, Radius, Trips};
use minisum_core::{Customer, Real, Serial, cover};
use minisum_fuzz::{Choices, Listed, Nameless, pairs};
use minisum_verifier::Instance;
use minisum_verifier::capacity::{Assignment, Certificate, Node, Problem};
use minisum_verifier::locate::Numbers;
use minisum_verifier::result::{CapacityOptions, CoverOptions, Source, Task};
use minisum_verifier::space::{self as exact, Ruler, Space};

/// Up to so many ways to assign whole customers, all are tried.
const BRUTE_FORCE: usize = 300;

/// Below this, `f32` has too few digits for a relative error.
const UNDERFLOW: f64 = 1e-37;

const LOADS: [f64; 12] = [1.0, 2.0, 3.0, 0.0, 0.1, 0.2, 0.7, 5.0, 1e-6, 1e6, 1e-30, 1e20];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Median,
    Facility,
    Everyone,
    Share,
    Sites,
    Fit,
}

/// A problem, and how to solve it. Each amount is exact in the solver's float type.
#[derive(Clone, Debug)]
struct Job {
    kind: Kind,
    p: usize,
    share: f64,
    is_split: bool,
    within: Option<f64>,
    unserved_cost: Option<f64>,
    existing: Vec<usize>,
    weights: Vec<f64>,
    loads: Vec<f64>,
    capacities: Vec<f64>,
    open_costs: Vec<f64>,
    method: Method,
    start: Vec<usize>,
    /// The callback stops the solver after so many calls.
    calls: i32,
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let choices = &mut Choices(bytes);
    if choices.below(2) == 0 {
        run(choices, |it| it, 1e-9);
    } else {
        run(choices, |it| it as f32, 1e-4);
    }
});

/// Figures in `T` must be within `tolerance` of the exact ones, relatively.
fn run<T: Real + Into<f64>>(choices: &mut Choices, narrow: fn(f64) -> T, tolerance: f64) {
    let round = |value| narrow(value).into();
    let is_on_trips = choices.below(2) == 1;
    let most = choices.one_of(&[5, 12, 24]);
    let mut customers = choices.customers(most);
    for Customer { at, weight } in &mut customers {
        [at.x, at.y, *weight] = [at.x, at.y, *weight].map(round);
    }
    let (plane, count) = (Plane::new(&customers).unwrap(), customers.len());
    let plane = plane.with_metric(Metric::Manhattan);
    let candidates = if is_on_trips { count.min(1 + choices.below(8)) } else { count };
    let job = Job::new(choices, &plane, candidates, &round);
    let narrow_all = |all: &[f64]| Vec::from_iter(all.iter().copied().map(narrow));
    if is_on_trips {
        let Listed { starts, customers, lengths } = choices.trips(&plane, candidates);
        let (weights, lengths) = (narrow_all(&job.weights), narrow_all(&lengths));
        let mut index = vec![0; Trips::<T>::bytes_needed(count, candidates, lengths.len())];
        let own = Trips::new(&weights, &starts, &customers, &lengths, &mut index).unwrap();
        let lengths = Vec::from_iter(lengths.iter().map(|&length| length.into()));
        let space = || Space::trips(count, &starts, &customers, &lengths).unwrap();
        job.check(&own, narrow, tolerance, &[], &space, choices);
    } else {
        let town =
            |it: &Customer<f64>| Customer::new(narrow(it.at.x), narrow(it.at.y), narrow(it.weight));
        let (towns, points) = (Vec::from_iter(customers.iter().map(town)), pairs(&customers));
        let ruler = Ruler::new(exact::Metric::Euclidean, exact::Rounding::None).unwrap();
        let space = || Space::points(ruler, points.clone(), points.clone()).unwrap();
        job.check(&Plane::new(&towns).unwrap(), narrow, tolerance, &points, &space, choices);
    }
}

impl Job {
    fn new(
        choices: &mut Choices,
        plane: &impl core_space::Space<Real = f64>,
        candidates: usize,
        round: &dyn Fn(f64) -> f64,
    ) -> Self {
        use Kind::*;
        let kind = choices.one_of(&[Median, Facility, Everyone, Share, Sites, Fit]);
        let (count, p) = (plane.customer_count(), 1 + choices.below(candidates.min(6)));
        // A limit is the length of some trip, so that there are ties.
        let [within, unserved_cost] = [(); 2].map(|()| {
            let length = round(plane.distance(choices.below(count), choices.below(count)));
            (length, choices.below(3) == 1)
        });
        let weights = Vec::from_iter((0..count).map(|customer| plane.weight(customer)));
        let kinds = choices.one_of(&[3, 8, LOADS.len(), 0]);
        let mut load = |weight| if kinds == 0 { weight } else { LOADS[choices.below(kinds)] };
        let loads = Vec::from_iter(weights.iter().map(|&weight| round(load(weight))));
        let even = loads.iter().sum::<f64>() / p as f64;
        // Some are sums of loads, which are met exactly or missed by a rounding.
        let capacity = |choices: &mut Choices| match choices.below(3) {
            0 => even * choices.one_of(&[1.25, 1.0, 1.05, 2.0, 0.5, 0.0, 1e9]),
            1 => even.ceil(),
            _ => loads.iter().filter(|_| choices.below(2) == 0).sum::<f64>().abs(),
        };
        let same = (choices.below(2) == 0).then(|| capacity(choices));
        let own = |_| round(same.unwrap_or_else(|| capacity(choices)));
        let capacities = (0..candidates).map(own).collect();
        let is_cover = matches!(kind, Everyone | Share | Sites);
        Self {
            kind,
            p,
            share: round(choices.one_of(&[0.9, 0.5, 1.0, 0.999, 0.1])),
            is_split: choices.below(2) == 1,
            within: (within.1 || is_cover).then_some(within.0),
            unserved_cost: (unserved_cost.1 && matches!(kind, Median | Facility))
                .then_some(unserved_cost.0),
            existing: (0..choices.below(3).min(p)).collect(),
            method: choices.one_of(&[Method::Exact, Method::Bounded, Method::Quick]),
            start: (0..choices.below(3)).map(|_| choices.below(candidates)).collect(),
            calls: choices.one_of(&[2000, 0, 3, 40, 300]),
            open_costs: (0..candidates).map(|_| round(choices.weight())).collect(),
            weights,
            loads,
            capacities,
        }
    }

    fn has_p(&self) -> bool {
        matches!(self.kind, Kind::Median | Kind::Sites | Kind::Fit)
    }

    /// Lends the problem as the verifier has it.
    fn pose(&self, space: Space, points: &[[f64; 2]], work: impl FnOnce(&Problem)) {
        let names = [self.loads.len(), self.capacities.len()].map(|it| Nameless(it, points));
        let instance = Instance::new(space, &self.weights, &names[0], &names[1]).unwrap();
        let instance =
            instance.with_capacities(Some(&self.capacities)).with_loads(Some(&self.loads));
        let mut limits = CapacityOptions::default();
        (limits.capacities, limits.load) = (Some(Source::Given), Some(Source::Given));
        limits.split = self.is_split;
        if let Kind::Everyone | Kind::Share | Kind::Sites = self.kind {
            let mut options = CoverOptions::new(self.within.unwrap());
            options.share = (self.kind == Kind::Share).then_some(self.share);
            (options.p, options.capacity) = (self.has_p().then_some(self.p), limits);
            let task = options.task(&names[1], Some(&self.open_costs), &self.existing).unwrap();
            return work(&instance.pose_capacitated_cover(&task).unwrap());
        }
        let mut task = Task::median(self.p, &[]);
        if self.kind == Kind::Facility {
            task = Task::facility(0, 0.0);
            task.open_costs = self.open_costs.clone();
        }
        (task.within, task.unserved_cost) = (self.within, self.unserved_cost);
        (task.existing, task.capacity) = (self.existing.clone(), limits);
        let problem = instance.pose_capacitated(&task).unwrap();
        work(&if self.kind == Kind::Fit { problem.fewest_unserved() } else { problem });
    }

    /// Solves in the core's `own` space, and holds the outcome against the verifier's `space`.
    fn check<'a, T: Real + Into<f64>, S: core_space::Space<Real = T>>(
        &self,
        own: &S,
        narrow: fn(f64) -> T,
        tolerance: f64,
        points: &[[f64; 2]],
        space: &dyn Fn() -> Space<'a>,
        choices: &mut Choices,
    ) {
        let [loads, capacities, costs] = [&self.loads, &self.capacities, &self.open_costs]
            .map(|all| Vec::from_iter(all.iter().copied().map(narrow)));
        let costs = OpenCost::Each(&costs);
        let goal = match self.kind {
            Kind::Median => Goal::Median(self.p),
            Kind::Facility => Goal::Facility(costs),
            Kind::Everyone => Goal::Cover(cover::Goal::Everyone(costs)),
            Kind::Share => Goal::Cover(cover::Goal::Share(narrow(self.share), costs)),
            Kind::Sites => Goal::Cover(cover::Goal::Sites(self.p)),
            Kind::Fit => Goal::Fit(self.p),
        };
        let options = Options::default().method(self.method).effort(5).split(self.is_split);
        let mut options = options.loads(&loads).existing(&self.existing).start(&self.start);
        let judge = std::panic::AssertUnwindSafe(space());
        let referee = |customer, site| judge.is_within(customer, site, self.within.unwrap());
        if let Some(radius) = self.within {
            options = options.within(Radius::new(narrow(radius)).with_referee(&referee));
        }
        options = self.unserved_cost.map_or(options, |cost| options.unserved_cost(narrow(cost)));

        let candidates = points.is_empty().then_some(capacities.len());
        let needed = capacity::bytes_needed::<S>(loads.len(), candidates);
        let (mut memory, mut calls) = (choices.memory(needed), self.calls);
        let is_short = memory.len() < needed;
        let watch = |_: &_| {
            calls -= 1;
            if calls < 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let capacity = Capacity::Each(&capacities);
        let plan = capacity::solve_with(own, goal, capacity, &options, &mut memory, &Serial, watch);
        let plan = match plan {
            Err(Error::Memory(_)) if is_short => return,
            // It does not say that there is no plan.
            Err(Error::Unserved(_)) if self.must_serve() => return,
            plan => plan.unwrap(),
        };
        // In `f32`, a plan meets a share only to the last digit.
        let slack = if size_of::<T>() == 4 { f32::EPSILON.into() } else { 0.0 };
        let eased = Self { share: self.share - slack, ..self.clone() };
        eased.pose(space(), points, |problem| eased.check_plan(problem, &plan, tolerance));
        self.pose(space(), points, |problem| self.check_bound(problem, &plan, tolerance));
    }

    fn must_serve(&self) -> bool {
        self.unserved_cost.is_none() && !matches!(self.kind, Kind::Sites | Kind::Fit)
    }

    fn check_plan<T: Real + Into<f64>>(&self, problem: &Problem, plan: &Plan<T>, tolerance: f64) {
        let (sites, assignments) = (Vec::from_iter(plan.sites()), self.assignments(plan));
        let about = || format!("{self:?}, {sites:?}, {assignments:?}");
        let outcome = problem.check(&sites, &assignments);
        let cost = outcome.unwrap_or_else(|error| panic!("{error}: {}", about())).cost;
        let claim: f64 = plan.cost().into();
        let is_near = (claim - cost.middle()).abs() <= tolerance * cost.high() + UNDERFLOW;
        assert!(is_near, "the cost is {cost:?}, not {claim}: {}", about());
    }

    fn check_bound<T: Real + Into<f64>>(&self, problem: &Problem, plan: &Plan<T>, tolerance: f64) {
        let Some((claim, proof)) = plan.lower_bound().zip(plan.certificate()) else { return };
        let ([claim, cost], count) = ([claim, plan.cost()].map(T::into), self.loads.len());
        let proven = problem.bound(&certificate(proof.steps(), count)).unwrap();
        // Where multipliers dwarf the cost, the verifier's own rounding loses a little of the bound.
        let size = |step| if let Step::Multiplier(_, it) = step { T::into(it) } else { 0.0 };
        let largest = proof.steps().map(size).map(f64::abs).fold(0.0, f64::max);
        let slack = tolerance * cost + 1e-12 * largest * count as f64;
        assert!(claim <= proven + slack, "{claim} is claimed, and {proven} proven: {self:?}");
        let own = problem.check(&Vec::from_iter(plan.sites()), &self.assignments(plan));
        let least = own.iter().map(|it| it.cost.high()).fold(self.brute_force(problem), f64::min);
        assert!(proven <= least, "{proven} is proven, and {least} possible: {self:?}");
    }

    fn assignments<T: Real + Into<f64>>(&self, plan: &Plan<T>) -> Vec<Assignment> {
        let mut parts = vec![Vec::new(); self.loads.len()];
        plan.parts().for_each(|it| parts[it.customer].push((it.site, it.load.into())));
        let assignment = |(parts, &load): (Vec<_>, &f64)| match parts[..] {
            [(site, part)] if part == load => Assignment::Whole(site),
            [] => Assignment::Unserved,
            _ => Assignment::Parts(parts),
        };
        parts.into_iter().zip(&self.loads).map(assignment).collect()
    }

    /// The least cost with whole customers, or infinity if there are too many ways to try.
    fn brute_force(&self, problem: &Problem) -> f64 {
        let (count, most) = (self.loads.len() as u32, self.capacities.len());
        let ways = (most + 1).checked_pow(count).filter(|&ways| ways <= BRUTE_FORCE);
        let cost = |way: usize| {
            let homes = Vec::from_iter((0..count).map(|i| way / (most + 1).pow(i) % (most + 1)));
            let is_used = |site: &usize| homes.contains(site) || self.existing.contains(site);
            let (mut sites, idle): (Vec<_>, Vec<_>) = (0..most).partition(is_used);
            let lacking = if self.has_p() { self.p.saturating_sub(sites.len()) } else { 0 };
            sites.extend(&idle[..lacking]);
            let go =
                |&site| if site < most { Assignment::Whole(site) } else { Assignment::Unserved };
            Some(problem.check(&sites, &Vec::from_iter(homes.iter().map(go))).ok()?.cost.high())
        };
        (0..ways.unwrap_or(0)).filter_map(cost).fold(f64::INFINITY, f64::min)
    }
}

fn certificate<T: Into<f64>>(
    steps: impl Iterator<Item = Step<T>>,
    customers: usize,
) -> Certificate {
    let (mut tree, mut node, mut multipliers) = (Vec::new(), Node::default(), None);
    for step in steps {
        let is_leaf = matches!(step, Step::Leaf);
        match step {
            Step::Multiplier(customer, value) => {
                multipliers.get_or_insert_with(|| vec![0.0; customers])[customer] = value.into();
            }
            Step::Fractional => node.fractional = true,
            Step::Close(site) => node.close.push(site),
            Step::Open(site) => node.open.push(site),
            Step::Branch(site) => node.branch = Some(site),
            Step::Assign(customer, site) => {
                (node.customer, node.branch) = (Some(customer), Some(site))
            }
            _ => assert!(is_leaf),
        }
        if is_leaf || node.branch.is_some() {
            node.multipliers = multipliers.take().map(Numbers::compact);
            tree.push(take(&mut node));
        }
    }
    Certificate::new(tree)
}
