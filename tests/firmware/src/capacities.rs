//! A median whose sites take a limited load, with whole customers and with divided ones.

use core::hint::black_box;

use minisum_core::capacity::{self, Capacity, Goal, Options, Plan, Step};
use minisum_core::space::Plane;
use minisum_core::{Customer, Serial};

use crate::covers::{INTERVAL, feed};
use crate::{Job, Real, customers, print};

/// Their weights add up to 22, so three sites of 7.5 have little room to spare.
static TOWNS: [Customer<Real>; 10] = {
    let (mut towns, mut at) = (customers::<10>(), 0);
    while at < towns.len() {
        towns[at].weight = 1.0 + (at % 7) as Real / 2.0;
        at += 1;
    }
    towns
};

/// Beyond the least, for every pair and a small tree.
const SPARE: usize = 8000;
const BYTES: usize = capacity::bytes_needed::<Plane<Real>>(TOWNS.len(), None) + SPARE;

pub const WHOLE: Job = Job(BYTES, |memory| median(false, memory));
pub const SPLIT: Job = Job(BYTES, |memory| median(true, memory));

fn median(is_split: bool, memory: &mut [u8]) -> Option<()> {
    print::customers("x,y,weight", TOWNS.iter().copied());
    let towns = black_box(Plane::new(black_box(&TOWNS)).ok()?);
    let (goal, capacity) = black_box((Goal::Median(3), Capacity::Same(7.5)));
    let options = black_box(Options::default().effort(4).split(is_split).interval(INTERVAL));
    let plan = capacity::solve_with(&towns, goal, capacity, &options, memory, &Serial, feed);
    print_plan(plan.as_ref().ok()?, is_split)
}

#[inline(never)]
fn print_plan(plan: &Plan<Real>, is_split: bool) -> Option<()> {
    let split = if is_split { ", \"split\": true" } else { "" };
    print::result("median", &["\"p\": 3, \"capacity\": 7.5", split]);
    print::list(", \"sites\": ", plan.sites(), |site| print::count("", site));
    print::list(", \"parts\": ", plan.parts(), |part| {
        print::count("[", part.customer);
        print::count(", ", part.site);
        print::real(", ", part.load);
        print::all(&["]"]);
    });
    print::list(", \"tree\": ", plan.certificate()?.steps(), print_item);
    print::figures(plan.cost(), plan.lower_bound());
    Some(())
}

/// The host gathers these into nodes.
fn print_item(step: Step<Real>) {
    let (name, customer, candidate, value) = match step {
        Step::Multiplier(customer, value) => ("multiplier", customer, 0, value),
        Step::Fractional => ("fractional", 0, 0, 0.0),
        Step::Close(candidate) => ("close", 0, candidate, 0.0),
        Step::Open(candidate) => ("open", 0, candidate, 0.0),
        Step::Branch(candidate) => ("branch", 0, candidate, 0.0),
        Step::Assign(customer, candidate) => ("assign", customer, candidate, 0.0),
        _ => ("leaf", 0, 0, 0.0),
    };
    print::item(name, customer, candidate, value);
}
