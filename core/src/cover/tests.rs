//! The callback and its interval.

use std::string::String;
use std::vec::Vec;
use std::{format, vec};

use super::*;
use crate::Customer;
use crate::locate::Method;
use crate::locate::facility::OpenCost;
use crate::space::{Plane, Radius};
use crate::support::Random;

const TOWNS: usize = 120;
const LIST: usize = Coverage::bytes_needed::<Plane<f64>>(TOWNS, None, TOWNS * TOWNS);
const RADIUS: f64 = 0.2;

fn towns() -> Vec<Customer<f64>> {
    let mut random = Random::new(1);
    let mut town = || Customer::new(random.fraction(), random.fraction(), random.fraction());
    Vec::from_iter((0..TOWNS).map(|_| town()))
}

/// Counts its calls, and says to stop at call `last`, and only then.
fn counter(calls: &mut usize, last: usize) -> impl FnMut(&Progress<f64>) -> ControlFlow<()> {
    move |_| {
        *calls += 1;
        if *calls == last { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// The plan as text, and the calls of its callback.
fn watched(goal: Goal<f64>, options: Options<f64>, last: usize) -> (String, usize) {
    let (towns, mut list, mut memory) = (towns(), vec![0; LIST], vec![0; 1 << 21]);
    let coverage = Coverage::new(&Plane::new(&towns).unwrap(), Radius::new(RADIUS), &mut list);
    let (coverage, mut calls) = (coverage.unwrap(), 0);
    let plan = solve_with(&coverage, goal, &options, &mut memory, counter(&mut calls, last));
    (format!("{:?}", plan.unwrap()), calls)
}

#[test]
fn a_shorter_interval_gives_more_calls_and_the_same_plan() {
    let cost = OpenCost::Same(1.0);
    for goal in [Goal::Everyone(cost), Goal::Share(0.9, cost), Goal::Sites(7)] {
        for method in [Method::Quick, Method::Bounded, Method::Exact] {
            let options = Options::default().method(method);
            let [rare, often] = [u32::MAX, 10].map(|it| watched(goal, options.interval(it), 0));
            assert_eq!(rare.0, often.0);
            assert!(often.1 > 10 * rare.1, "{} and {} calls", often.1, rare.1);
        }
    }
}

#[test]
fn one_stop_is_enough_and_the_calls_go_on_while_the_solver_winds_down() {
    let (goal, options) = (Goal::Share(0.9, OpenCost::Same(1.0)), Options::default().interval(100));
    let [all, stopped] = [0, 3].map(|last| watched(goal, options, last).1);
    assert!(3 < stopped && stopped < all, "{stopped} of {all} calls");
}

#[test]
fn a_callback_sees_the_listing_and_can_stop_it_at_any_call() {
    let (towns, mut list) = (towns(), vec![0; LIST]);
    let (space, radius) = (Plane::new(&towns).unwrap(), Radius::new(RADIUS));
    let plain = format!("{:?}", Coverage::new(&space, radius, &mut list).unwrap());
    let mut listed = |last| {
        let (options, mut calls) = (Options::default().interval(1000), 0);
        let watch = counter(&mut calls, last);
        let coverage = Coverage::with_callback(&space, radius, &options, &mut list, watch);
        (coverage.map(|it| format!("{it:?}")), calls)
    };
    let (coverage, calls) = listed(0);
    assert_eq!(coverage, Ok(plain));
    assert!(calls > 10, "{calls} calls");
    (1..=calls).for_each(|last| assert_eq!(listed(last).0, Err(Error::Stopped)));
}
