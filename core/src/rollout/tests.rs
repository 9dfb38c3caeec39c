//! What the callback sees, and what it may change.

use std::vec;
use std::vec::Vec;

use super::*;
use crate::Customer;
use crate::space::Plane;
use crate::support::Random;

const STEPS: usize = 6;
const EXISTING: [usize; 1] = [0];
/// Plans need not be good to be references.
const PLANNED: [usize; STEPS] = [0, 9, 3, 7, 11, 5];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Method {
    Mwd,
    Greedy,
    MettuPlaxton,
    Checkpoints,
    Best,
}
use Method::*;

const METHODS: [Method; 5] = [Mwd, Greedy, MettuPlaxton, Checkpoints, Best];

fn towns(count: usize) -> Vec<Customer<f32>> {
    let mut random = Random::new(7);
    (0..count).map(|_| Customer::new(random.fraction(), random.fraction(), 1.0)).collect()
}

fn memory(towns: &[Customer<f32>]) -> Vec<u8> {
    vec![0; bytes_needed::<Plane<f32>>(towns.len(), None, STEPS)]
}

fn cost(towns: &[Customer<f32>], sites: &[usize]) -> f32 {
    mwd::Steps::new(&Plane::new(towns).unwrap(), sites, &mut memory(towns)).unwrap().cost()
}

/// The worst ratio of an order to the plans.
fn ratio(towns: &[Customer<f32>], order: &[usize]) -> f32 {
    let ratios = (1..=STEPS).map(|size| cost(towns, &order[..size]) / target(towns, size));
    ratios.fold(1.0, f32::max)
}

/// Less than any order costs, so that the search never ends early.
fn target(towns: &[Customer<f32>], size: usize) -> f32 {
    cost(towns, &PLANNED[..size]) / 4.0
}

/// The order, and the calls of a callback that asks once to stop, at the call `stop_at`.
fn solve(
    method: Method,
    towns: &[Customer<f32>],
    interval: u32,
    stop_at: usize,
) -> ([usize; STEPS], usize) {
    let (plane, memory) = (&Plane::new(towns).unwrap(), &mut memory(towns));
    let plan = |size| Reference::new(&PLANNED[..size], target(towns, size));
    let plans = &(1..=STEPS).map(plan).collect::<Vec<_>>();
    let options = &Options::default().existing(&EXISTING).effort(2).interval(interval);
    let (mut order, mut calls) = ([0; STEPS], 0);
    let mut see = || {
        calls += 1;
        if calls == stop_at { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let to = &mut order;
    match method {
        Mwd => mwd::solve_with(plane, options, to, memory, see),
        Greedy => greedy::solve_with(plane, options, to, memory, see),
        MettuPlaxton => mettu_plaxton::solve_with(plane, options, to, memory, see),
        Checkpoints => checkpoints::solve_with(plane, plans, options, to, memory, see),
        Best => best::solve_with(plane, plans, options, to, memory, |_| see()).map(drop),
    }
    .unwrap();
    (order, calls)
}

#[test]
fn a_shorter_interval_gives_more_calls_and_the_same_order() {
    // Up to `PROVEN` candidates, `best` searches in another way.
    for towns in [towns(best::PROVEN), towns(200)] {
        for method in METHODS {
            let [rare, often, always] = [u32::MAX, 200, 0].map(|it| solve(method, &towns, it, 0));
            assert_eq!([often.0, always.0], [rare.0; 2], "{method:?}");
            assert!(rare.1 < often.1 && often.1 < always.1, "{method:?}");
        }
    }
}

#[test]
fn a_stop_at_any_call_saves_time_and_leaves_a_valid_order() {
    let towns = towns(40);
    for method in METHODS {
        let whole = solve(method, &towns, 100, 0).1;
        for stop_at in (1..=whole).step_by(1 + whole / 40) {
            let (order, _) = solve(method, &towns, 100, stop_at);
            let is_new = |at: usize| order[at] < towns.len() && !order[..at].contains(&order[at]);
            assert!(order.starts_with(&EXISTING) && (0..STEPS).all(is_new), "{method:?} {order:?}");
        }
        let calls = solve(method, &towns, 100, 1).1;
        assert!(1 < calls && calls < whole, "{method:?} must call back as it winds down");
    }
}

#[test]
fn best_matches_the_other_methods_even_if_it_is_stopped_at_once() {
    let towns = towns(100);
    let stopped = ratio(&towns, &solve(Best, &towns, 0, 1).0);
    for method in [Mwd, Greedy, MettuPlaxton, Checkpoints] {
        assert!(stopped <= ratio(&towns, &solve(method, &towns, 0, 0).0), "{method:?}");
    }
}

#[test]
fn steps_with_a_callback_are_those_of_mwd() {
    let towns = towns(200);
    let (plane, memory) = (Plane::new(&towns).unwrap(), &mut memory(&towns));
    let (options, mut calls) = (Options::default().existing(&EXISTING).interval(500), 0);
    let mut steps = mwd::Steps::new_with(&plane, &options, memory, || calls += 1).unwrap();
    let at_first = calls;
    let order: Vec<_> = (1..STEPS).map_while(|_| steps.next_with(|| calls += 1)).collect();
    assert_eq!(order, solve(Mwd, &towns, 0, 0).0[1..]);
    assert!(0 < at_first && at_first < calls);
    // The callback is not kept, so the steps can still move to another thread.
    let next = std::thread::scope(|scope| scope.spawn(move || steps.next()).join().unwrap());
    assert!(next.is_some_and(|site| !order.contains(&site)));
}
