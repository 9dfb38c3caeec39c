//! The three covering goals, in any memory and stopped at any time, against the verifier and brute
//! force. Then the proof is damaged, and must still prove nothing false.

#![no_main]

#[path = "../../toolkit/src/engine/steps.rs"]
mod steps;

use std::ops::ControlFlow;

use minisum_core::cover::{self, Coverage, Error, Goal, Options};
use minisum_core::locate::Method;
use minisum_core::locate::facility::OpenCost;
use minisum_core::space::{Radius, Trips};
use minisum_fuzz::{Choices, assert_agrees};
use minisum_verifier::cover::{self as exact, Problem, Step};
use minisum_verifier::space::Space;

/// Up to so many candidates, every set of them is tried.
const BRUTE_FORCE: usize = 8;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let choices = &mut Choices(bytes);
    let (count, most) = (1 + choices.below(32), 1 + choices.below(24));
    let (kind, p, share) = (choices.below(3), 1 + choices.below(most), choices.one_of(&SHARES));
    let method = choices.one_of(&[Method::Exact, Method::Bounded, Method::Quick]);
    let existing = Vec::from_iter(0..choices.below(3).min(p));
    let start = Vec::from_iter((0..choices.below(3)).map(|_| choices.below(most)));
    let mut calls = choices.one_of(&[20_000, 0, 3, 40, 300]);
    let needed = cover::bytes_needed::<f64>(count, most, 4 * count);
    let mut memory = choices.memory(needed);

    // Each customer has trips to a few candidates, which are under, at or over the radius.
    let mut trips = Vec::new();
    for customer in 0..count as u32 {
        for _ in 0..choices.one_of(&[2, 3, 4, 1]) {
            trips.push((choices.below(most), customer, choices.one_of(&[1.0, 0.5, 1.0, 1.5])));
        }
    }
    trips.sort_by_key(|trip| (trip.0, trip.1));
    trips.dedup_by_key(|trip| (trip.0, trip.1));
    let starts = Vec::from_iter((0..=most).map(|j| trips.partition_point(|it| it.0 < j) as u32));
    let (customers, lengths): (Vec<_>, Vec<_>) = trips.iter().map(|it| (it.1, it.2)).unzip();
    let weights = Vec::from_iter((0..count).map(|_| choices.weight()));
    let costs = Vec::from_iter((0..most).map(|_| choices.weight()));

    let space = Space::trips(count, &starts, &customers, &lengths).unwrap();
    let pairs = exact::Coverage::new(&space, 1.0).unwrap();
    let pose = |goal| Problem::new(&pairs, &weights, goal)?.with_existing(&existing);
    let priced = |goal| pose(goal)?.with_open_costs(&costs);
    let (goal, problem) = match kind {
        0 => (Goal::Everyone(OpenCost::Each(&costs)), priced(exact::Goal::Everyone)),
        1 => (Goal::Share(share, OpenCost::Each(&costs)), priced(exact::Goal::Share(share))),
        _ => (Goal::Sites(p), pose(exact::Goal::Sites(p))),
    };
    let problem = problem.unwrap();

    let mut index = vec![0; Trips::<f64>::bytes_needed(count, most, lengths.len())];
    let own = Trips::new(&weights, &starts, &customers, &lengths, &mut index).unwrap();
    let mut list = vec![7; Coverage::bytes_needed::<Trips<f64>>(count, Some(most), lengths.len())];
    let coverage = Coverage::new(&own, Radius::new(1.0), &mut list).unwrap();
    let options = Options::default().method(method).effort(5).existing(&existing).start(&start);
    let is_short = memory.len() < needed;
    let plan = cover::solve_with(&coverage, goal, &options, &mut memory, |_| {
        calls -= 1;
        if calls < 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let plan = match plan {
        Err(Error::Memory(_)) if is_short => return,
        Err(Error::Unreachable(_)) => {
            return assert!(problem.check(&Vec::from_iter(0..most)).is_err() && kind < 2);
        }
        plan => plan.unwrap(),
    };
    let outcome = problem.check(&Vec::from_iter(plan.sites())).unwrap();
    assert_agrees(outcome.cost, plan.cost());
    assert_agrees(outcome.covered, plan.covered());
    assert!(plan.unserved().eq(outcome.unserved));

    let Some((claim, proof)) = plan.lower_bound().zip(plan.certificate()) else { return };
    let sites = |bits: usize| Vec::from_iter((0..most).filter(|j| bits >> j & 1 == 1));
    let answers = (0..1 << most.min(BRUTE_FORCE)).filter_map(|it| problem.check(&sites(it)).ok());
    let least = answers.map(|it| it.cost.high()).fold(outcome.cost.high(), f64::min);
    let mut certificate = steps::certificate(proof.steps());
    let proven = problem.bound(&certificate).unwrap();
    assert!(claim <= proven * (1.0 + 1e-10) && proven <= least, "{claim}, {proven}, {least}");

    damage(&mut certificate.steps, most.max(count), choices);
    assert!(problem.bound(&certificate).unwrap_or(0.0) <= least);
});

const SHARES: [f64; 5] = [0.9, 0.5, 1.0, 0.999, 0.1];

/// Puts in a few steps that may be false, or takes some out.
fn damage(steps: &mut Vec<Step>, places: usize, choices: &mut Choices) {
    for _ in 0..=choices.below(3) {
        let (at, [a, b]) =
            (choices.below(steps.len().max(1)), [(); 2].map(|()| choices.below(places)));
        let more = match choices.below(8) {
            0 => vec![Step::Reduce(vec![exact::Reduction::Dominated(a, b)])],
            1 => vec![Step::Reduce(vec![exact::Reduction::Implied(a, b)])],
            2 => vec![Step::Reduce(vec![exact::Reduction::Needy(a)])],
            3 => vec![choices.one_of(&[&Step::Merge, &Step::Require]).clone()],
            4 => vec![Step::Cuts(vec![exact::Cut::new(vec![a, b, a], vec![], b as u32)])],
            5 => vec![Step::Parts(vec![a, b]), Step::End],
            6 if b % 2 == 0 => vec![Step::Branch(a), Step::End],
            6 => vec![Step::Together([a, b / 2]), Step::End],
            _ => vec![],
        };
        let end = if more.is_empty() { steps.len().min(at + 1) } else { at };
        steps.splice(at..end, more);
    }
}
