//! Small random problems, against brute force.

use std::vec::Vec;
use std::{format, vec};

use super::*;
use crate::locate::Method;
use crate::locate::facility::OpenCost;
use crate::space::{Matrix, Plane, Radius};
use crate::support::Random;
use crate::{Customer, Real, cover};

const SHARE: f64 = 0.75;

/// All amounts are quarters, so that their sums are exact.
#[derive(Debug)]
struct Case {
    weights: Vec<f64>,
    loads: Vec<f64>,
    capacities: Vec<f64>,
    costs: Vec<f64>,
    distances: Vec<f64>,
    existing: Vec<usize>,
    kind: usize,
    p: usize,
    within: Option<f64>,
    unserved_cost: Option<f64>,
}

impl Case {
    fn new(seed: u64) -> Self {
        let mut random = Random::new(seed);
        let (customers, candidates, kind) =
            (1 + random.below(6), 1 + random.below(4), random.below(6));
        let step = [0.25, 1.0][random.below(2)];
        let (p, has_existing) = (1 + random.below(candidates), random.below(4) == 0);
        let within = (kind > 1 || random.below(3) == 0).then(|| (4 + random.below(6)) as f64);
        let unserved_cost = (kind < 2 && random.below(3) == 0).then(|| random.below(12) as f64);
        let mut amounts =
            |count, most| Vec::from_iter((0..count).map(|_| random.below(most) as f64 * step));
        let (weights, loads) = (amounts(customers, 5), amounts(customers, 8));
        let (capacities, costs) = (amounts(candidates, 20), amounts(candidates, 12));
        let distances = amounts(customers * candidates, (10.0 / step) as usize);
        let existing = Vec::from_iter(has_existing.then_some(0));
        Self {
            weights,
            loads,
            capacities,
            costs,
            distances,
            existing,
            kind,
            p,
            within,
            unserved_cost,
        }
    }

    /// The cost of these sites, if each customer has these shares at them, and that is a plan.
    fn cost(&self, sites: &[usize], shares: &[(usize, usize, f64)]) -> Option<f64> {
        let (count, mut rooms) = (self.weights.len(), self.capacities.clone());
        let (mut left, mut travel) = (vec![1.0; count], 0.0);
        for &(customer, site, share) in shares {
            let distance = self.distances[site * count + customer];
            (sites.contains(&site) && self.within.is_none_or(|it| distance <= it)).then_some(())?;
            (rooms[site], left[customer]) =
                (rooms[site] - share * self.loads[customer], left[customer] - share);
            travel += share * self.weights[customer] * distance;
        }
        let has_p = matches!(self.kind, 0 | 4 | 5);
        let is_allowed =
            self.existing.iter().all(|it| sites.contains(it)) && (!has_p || sites.len() == self.p);
        (is_allowed && rooms.iter().chain(&left).all(|&it| it > -1e-9)).then_some(())?;
        let opening: f64 = sites
            .iter()
            .filter(|it| !has_p && !self.existing.contains(it))
            .map(|&it| self.costs[it])
            .sum();
        let lost: f64 = left.iter().zip(&self.weights).map(|(left, weight)| left * weight).sum();
        let serves_all = left.iter().all(|&it| it < 1e-9);
        match (self.kind, self.unserved_cost) {
            (0 | 1, Some(cost)) => Some(opening + travel + lost * cost),
            (0 | 1, None) => serves_all.then_some(opening + travel),
            (2, _) => serves_all.then_some(opening),
            (3, _) => {
                (lost <= (1.0 - SHARE) * self.weights.iter().sum::<f64>() + 1e-9).then_some(opening)
            }
            (4, _) => Some(lost),
            _ => Some(left.iter().sum()),
        }
    }

    /// With whole customers.
    fn optimum(&self) -> Option<f64> {
        let (customers, candidates) = (self.weights.len(), self.costs.len());
        let costs = (0..1_usize << candidates).flat_map(|set| {
            let sites = Vec::from_iter((0..candidates).filter(|site| set >> site & 1 == 1));
            let ways = sites.len() + 1;
            (0..ways.pow(customers as u32)).filter_map(move |code| {
                let share = |it: usize| {
                    sites.get(code / ways.pow(it as u32) % ways).map(|&site| (it, site, 1.0))
                };
                self.cost(&sites, &Vec::from_iter((0..customers).filter_map(share)))
            })
        });
        costs.reduce(f64::min)
    }

    /// The cost and the bound of a plan, which must be true to that cost.
    fn solve<T: Real>(
        &self,
        method: Method,
        is_split: bool,
        spare_bytes: usize,
    ) -> Option<[f64; 2]> {
        let real = |all: &[f64]| Vec::from_iter(all.iter().map(|&it| T::of(it)));
        let [weights, loads, capacities, costs, distances] =
            [&self.weights, &self.loads, &self.capacities, &self.costs, &self.distances]
                .map(|it| real(it));
        let each = OpenCost::Each(&costs);
        let covers = [
            cover::Goal::Everyone(each),
            cover::Goal::Share(T::of(SHARE), each),
            cover::Goal::Sites(self.p),
        ];
        let goals = [
            [Goal::Median(self.p), Goal::Facility(each)].as_slice(),
            &covers.map(Goal::Cover),
            &[Goal::Fit(self.p)],
        ]
        .concat();
        let options = Options::default()
            .method(method)
            .loads(&loads)
            .split(is_split)
            .existing(&self.existing);
        let options = self.within.map_or(options, |it| options.within(Radius::new(T::of(it))));
        let options = self.unserved_cost.map_or(options, |it| options.unserved_cost(T::of(it)));
        let mut memory =
            vec![0xa5; bytes_needed::<Matrix<T>>(weights.len(), Some(costs.len())) + spare_bytes];
        let space = Matrix::new(&weights, &distances).unwrap();
        let plan = match solve(
            &space,
            goals[self.kind],
            Capacity::Each(&capacities),
            &options,
            &mut memory,
        ) {
            Err(Error::Unserved(_)) => return None,
            plan => plan.unwrap(),
        };
        let share = |Part { customer, site, load, .. }: Part<T>| {
            (
                customer,
                site,
                if loads[customer] > T::ZERO { load.to_f64() / self.loads[customer] } else { 1.0 },
            )
        };
        let shares = Vec::from_iter(plan.parts().map(share));
        assert!(is_split || shares.iter().all(|it| it.2 == 1.0), "{self:?}");
        let cost = self.cost(&Vec::from_iter(plan.sites()), &shares);
        assert!(
            cost.is_some_and(|it| (it - plan.cost().to_f64()).abs() < 1e-4),
            "{cost:?} {plan:?} {self:?}"
        );
        Some([cost?, plan.lower_bound().map_or(0.0, T::to_f64)])
    }
}

fn cases() -> impl Iterator<Item = Case> {
    (0..400).map(Case::new)
}

#[test]
fn the_exact_method_finds_and_proves_the_optimum() {
    for case in cases() {
        let (found, optimum) = (case.solve::<f64>(Method::Exact, false, 1 << 20), case.optimum());
        assert_eq!(found.map(|it| it[0]), optimum, "{case:?}");
        assert!(
            found.is_none_or(|[cost, bound]| bound >= cost * (1.0 - 1e-9)),
            "{found:?} {case:?}"
        );
    }
}

#[test]
fn divided_customers_are_proven_and_cost_no_more_than_whole_ones() {
    for case in cases() {
        let found = case.solve::<f64>(Method::Exact, true, 1 << 20);
        let is_better = |whole: f64| found.is_some_and(|it| it[0] <= whole + 1e-9);
        assert!(case.optimum().is_none_or(is_better), "{found:?} {case:?}");
        assert!(
            found.is_none_or(|[cost, bound]| bound >= cost * (1.0 - 1e-9) - 1e-12),
            "{found:?} {case:?}"
        );
    }
}

#[test]
fn decimal_loads_are_divided_in_full_although_they_leave_slivers() {
    for seed in 0..200 {
        let mut random = Random::new(seed);
        let (count, mut tenths) =
            (3 + random.below(8), |most| (1 + random.below(most)) as f64 / 10.0);
        let towns =
            Vec::from_iter((0..count).map(|_| Customer::new(tenths(4), tenths(3), tenths(9))));
        let (p, total) = (count / 2 + 1, towns.iter().map(|it| it.weight).sum::<f64>());
        let capacity = Capacity::Same((total / p as f64 * 10.0 + 0.01).ceil() / 10.0);
        let (space, options) = (Plane::new(&towns).unwrap(), Options::default().split(true));
        let mut memory = vec![0; 1 << 20];
        let plan = solve(&space, Goal::Median(p), capacity, &options, &mut memory).unwrap();
        assert!(
            (plan.parts().map(|part| part.load).sum::<f64>() - total).abs() < 1e-12,
            "{towns:?}"
        );
        assert!(plan.lower_bound().unwrap() >= plan.cost() * (1.0 - 1e-9) - 1e-12, "{towns:?}");
    }
}

#[test]
fn the_least_memory_gives_true_plans_and_bounds_in_single_precision() {
    for case in cases() {
        let optimum = case.optimum().unwrap_or(f64::INFINITY);
        for (method, is_split) in
            [(Method::Quick, false), (Method::Bounded, false), (Method::Exact, true)]
        {
            let found = case.solve::<f32>(method, is_split, 0);
            assert!(found.is_none_or(|[_, bound]| bound <= optimum + 1e-4), "{found:?} {case:?}");
        }
    }
}

/// Runs its units as threads would: apart from the callback.
struct Apart;

impl Workers for Apart {
    fn spread<U: Send>(&self, units: impl Iterator<Item = U> + Send, work: impl Fn(U) + Sync) {
        units.for_each(work);
    }
}

/// A median with enough sites for neighbourhoods. Gives its plan as text, and the calls of a callback
/// that says to stop at call `last`, and only then.
fn watched(
    options: Options<f64>,
    workers: &impl Workers,
    last: usize,
) -> (std::string::String, usize) {
    let mut random = Random::new(1);
    let towns =
        Vec::from_iter((0..70).map(|_| Customer::new(random.fraction(), random.fraction(), 1.0)));
    let (space, mut memory, mut calls) = (Plane::new(&towns).unwrap(), vec![0; 1 << 21], 0);
    let mut shown = Vec::new();
    let watch = |progress: &Progress<f64>| {
        calls += 1;
        shown.extend(progress.cost());
        if calls == last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let (goal, capacity, options) = (Goal::Median(14), Capacity::Same(5.0), options.effort(1));
    let plan = solve_with(&space, goal, capacity, &options, &mut memory, workers, watch).unwrap();
    assert!(
        shown.iter().all(|&cost| cost >= plan.cost() * (1.0 - 1e-9)),
        "a part's cost was shown"
    );
    (format!("{plan:?}"), calls)
}

#[test]
fn a_shorter_interval_gives_more_calls_and_the_same_plan() {
    for options in [Options::default(), Options::default().split(true)] {
        let [rare, often] = [u32::MAX, 10].map(|it| watched(options.interval(it), &Serial, 0));
        assert_eq!(rare.0, often.0);
        assert!(often.1 > 10 * rare.1, "{} and {} calls", often.1, rare.1);
    }
}

#[test]
fn only_serial_neighbourhoods_call_the_callback() {
    let options = Options::default().interval(100);
    let (serial, apart) = (watched(options, &Serial, 0), watched(options, &Apart, 0));
    assert_eq!(serial.0, apart.0);
    assert!(serial.1 > apart.1, "{} and {} calls", serial.1, apart.1);
}

#[test]
fn one_stop_is_enough_and_the_calls_go_on_while_the_solver_winds_down() {
    let options = Options::default().interval(100);
    let [all, stopped] = [0, 3].map(|last| watched(options, &Serial, last).1);
    assert!(3 < stopped && stopped < all / 2, "{stopped} of {all} calls");
}
