//! Small random problems of every kind, against every set of sites.

use minisum::locate::{self, Problem};
use minisum::show::Show;
use minisum::{ErrorKind, Instance, Message, Part, Report, Result, Status, cover};
use minisum_tests::cases;
use proptest::collection::vec;
use proptest::option::weighted;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::json;

use super::oracle::{Transport, exact};
use crate::brute::{Small, small};

const CUSTOMERS: usize = 7;
const CANDIDATES: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Goal {
    Median(usize),
    Facility,
    Everyone,
    Share(f64),
    Most(usize),
}

#[derive(Clone, Debug)]
struct Case {
    small: Small,
    goal: Goal,
    loads: Vec<f64>,
    capacities: Vec<f64>,
    split: bool,
    open_costs: Vec<f64>,
    existing: usize,
    within: Option<f64>,
    unserved_cost: Option<f64>,
    is_exact: bool,
}

/// Small whole multiples of one of these `units`, so that capacities are often met exactly.
fn amounts(units: Vec<f64>) -> impl Strategy<Value = (Vec<f64>, Vec<f64>)> {
    let same = (0..12_u8).prop_map(|capacity| vec![capacity; CANDIDATES]);
    let capacities = prop_oneof![same, vec(0..12_u8, CANDIDATES)];
    (vec(0..6_u8, CUSTOMERS), capacities, select(units)).prop_map(|(loads, capacities, unit)| {
        let scaled = |all: Vec<u8>| all.into_iter().map(|it| f64::from(it) / unit).collect();
        (scaled(loads), scaled(capacities))
    })
}

fn case(units: Vec<f64>) -> impl Strategy<Value = Case> {
    let small = small(CANDIDATES).prop_filter("few", |it| it.distances.len() <= CUSTOMERS);
    let goal = prop_oneof![
        2 => (1..5_usize).prop_map(Goal::Median),
        2 => Just(Goal::Facility),
        1 => Just(Goal::Everyone),
        1 => select(vec![0.4713, 0.8291]).prop_map(Goal::Share),
        1 => (1..4_usize).prop_map(Goal::Most),
    ];
    let length = || select(vec![0.5077, 2.5077, 9.1357, 73.113, 7311.3]);
    let limits = (weighted(0.3, length()), weighted(0.4, length()), length());
    let costs = select(vec![0.0, 0.3, 2.0, 30.0, 5e4]);
    let flags = (any::<bool>(), prop::bool::weighted(0.7), 0..5_usize);
    (small, goal, amounts(units), limits, costs, flags).prop_map(
        |(small, goal, (mut loads, mut capacities), limits, cost, (split, is_exact, existing))| {
            let count = small.candidates();
            loads.truncate(small.distances.len());
            capacities.truncate(count);
            let (goal, most) = match goal {
                Goal::Median(p) => (Goal::Median(p.min(count)), p.min(count)),
                Goal::Most(p) => (Goal::Most(p.min(count)), p.min(count)),
                other => (other, count),
            };
            let (within, unserved_cost) = match goal {
                Goal::Median(_) | Goal::Facility => (limits.0, limits.1),
                _ => (Some(limits.2), None),
            };
            let open_costs = Vec::from_iter((0..count).map(|j| cost * (1 + j % 2) as f64));
            let existing = existing.saturating_sub(2).min(most);
            Case {
                small,
                goal,
                loads,
                capacities,
                split,
                open_costs,
                existing,
                within,
                unserved_cost,
                is_exact,
            }
        },
    )
}

/// What the tests ask of the answer of either job.
struct Outcome {
    report: Report,
    parts: Vec<Part>,
    warnings: Vec<Message>,
    text: String,
}

impl Outcome {
    fn of(answer: &dyn Show, parts: Vec<Part>) -> Self {
        let (report, warnings) = (answer.report().clone(), answer.warnings().into());
        Self { report, parts, warnings, text: answer.text() }
    }
}

impl Case {
    fn is_cover(&self) -> bool {
        !matches!(self.goal, Goal::Median(_) | Goal::Facility)
    }

    /// The least cost of the trips and of the unserved, or in a cover the least weight left out.
    fn service(&self, sites: &[usize]) -> f64 {
        let unserved = match self.goal {
            Goal::Share(_) | Goal::Most(_) => Some(1.0),
            _ => self.unserved_cost,
        };
        let row = |(distances, weight): (&Vec<f64>, &f64)| {
            let is_allowed =
                |it: &f64| it.is_finite() && self.within.is_none_or(|most| *it <= most);
            let length = |&j: &usize| {
                Some(distances[j])
                    .filter(is_allowed)
                    .map(|it| if self.is_cover() { 0.0 } else { it })
            };
            let lengths = sites.iter().map(length).chain([unserved]);
            lengths.map(|length| length.map_or(f64::INFINITY, |it| weight * it)).collect()
        };
        let mut transport = Transport {
            loads: self.loads.iter().copied().map(exact).collect(),
            room: sites.iter().map(|&j| exact(self.capacities[j])).chain([i128::MAX]).collect(),
            costs: self
                .small
                .distances
                .iter()
                .zip(self.small.instance.weights())
                .map(row)
                .collect(),
        };
        if self.split { transport.split() } else { transport.whole(0) }
    }

    /// The cost of the best plan with these sites, which is infinite if there is none.
    fn cost(&self, sites: &[usize]) -> f64 {
        let opening =
            sites.iter().filter(|&&j| j >= self.existing).map(|&j| self.open_costs[j]).sum();
        let total: f64 = self.small.instance.weights().iter().sum();
        match self.goal {
            _ if !(0..self.existing).all(|j| sites.contains(&j)) => f64::INFINITY,
            Goal::Median(p) | Goal::Most(p) if sites.len() == p => self.service(sites),
            Goal::Facility | Goal::Everyone => opening + self.service(sites),
            Goal::Share(share) if self.service(sites) <= (1.0 - share) * total => opening,
            _ => f64::INFINITY,
        }
    }

    fn instance(&self) -> Result<Instance> {
        let instance = self.small.instance.clone().with_open_costs(self.open_costs.clone())?;
        let instance = instance.with_existing((0..self.existing).collect())?;
        instance.with_capacities(self.capacities.clone())?.with_loads(self.loads.clone())
    }

    fn solve(&self, instance: &Instance) -> Result<Outcome> {
        if self.is_cover() {
            let method = if self.is_exact { cover::Method::Exact } else { cover::Method::Default };
            let options =
                cover::Options::new(self.within.unwrap()).split(self.split).method(method);
            let options = match self.goal {
                Goal::Share(share) => options.share(share),
                Goal::Most(p) => options.p(p),
                _ => options,
            };
            return cover::solve(instance, &options)
                .map(|it| Outcome::of(&it, it.parts().collect()));
        }
        let mut options = match self.goal {
            Goal::Median(p) => locate::Options::new(Problem::Median).p(p),
            _ => locate::Options::new(Problem::Facility),
        };
        options = self.within.into_iter().fold(options, locate::Options::within);
        options = self.unserved_cost.into_iter().fold(options, locate::Options::unserved_cost);
        let method = if self.is_exact { locate::Method::Exact } else { locate::Method::Quick };
        let answer = locate::solve(instance, &options.split(self.split).method(method));
        answer.map(|it| Outcome::of(&it, it.parts().collect()))
    }

    fn check(&self) {
        let all = self.small.subsets().chain([Vec::new()]);
        let optimum = all.map(|sites| self.cost(&sites)).fold(f64::INFINITY, f64::min);
        let instance = self.instance().unwrap();
        let Outcome { report, parts, warnings, text } = match self.solve(&instance) {
            Ok(outcome) => outcome,
            Err(error) if error.kind() == ErrorKind::Limit && !self.is_exact => return,
            Err(error) => {
                assert_eq!(
                    error.kind(),
                    ErrorKind::Infeasible,
                    "{error}; the optimum is {optimum}"
                );
                return assert_eq!(optimum, f64::INFINITY, "{error}");
            }
        };
        assert!(warnings.iter().all(|it| it.as_str().contains("a hair")), "{warnings:?}");
        let (cost, slack) = (report.cost.unwrap(), 1e-9 * optimum + 1e-12);
        assert!(report.verified && cost >= optimum - slack, "{text}the optimum is {optimum}");
        assert!(report.lower_bound.is_none_or(|bound| bound <= optimum + slack), "{text}");
        if self.is_exact {
            assert!(cost <= optimum + slack, "{text}the optimum is {optimum}");
            assert_eq!(report.status, Some(Status::Optimal), "{text}");
        }
        for (position, site) in report.sites.iter().enumerate() {
            let (site, own) = (site.index.unwrap(), parts.iter().filter(|it| it.site == position));
            assert!(
                own.clone().map(|it| it.load).sum::<f64>() <= self.capacities[site] * (1.0 + 1e-15)
            );
            let is_true = |it: &Part| {
                minisum_tests::close(it.distance, self.small.distances[it.customer][site])
            };
            assert!(own.clone().all(is_true), "{parts:?}");
        }
        let stored = Report::parse(&json!(report).to_string()).unwrap();
        let verify = if self.is_cover() { cover::verify } else { locate::verify };
        let verdict = verify(&instance, &stored).unwrap();
        assert!(verdict.holds(), "{verdict:?}");
    }
}

proptest! {
    #![proptest_config(cases(400))]

    #[test]
    fn loads_that_add_up_exactly_have_the_brute_force_optimum(case in case(vec![1.0, 8.0])) {
        case.check();
    }

    /// Some of these fit as they are written, and not as doubles.
    #[test]
    fn loads_in_tenths_and_thirds_have_the_brute_force_optimum(case in case(vec![10.0, 3.0])) {
        case.check();
    }
}
