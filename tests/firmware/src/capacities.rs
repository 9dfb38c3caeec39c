//! A median whose sites take a limited load, with whole customers and with divided ones.

use core::hint::black_box;

use minisum_core::capacity::{self, Capacity, Goal, Options};
use minisum_core::encode::Problem;
use minisum_core::space::Plane;
use minisum_core::{Customer, Serial};

use crate::watch::{INTERVAL, feed};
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
    let towns = &black_box(Plane::new(black_box(&TOWNS)).ok()?);
    let (goal, capacity) = black_box((Goal::Median(3), Capacity::Same(7.5)));
    let options = &black_box(Options::default().effort(4).split(is_split).interval(INTERVAL));
    let plan = capacity::solve_with(towns, goal, capacity, options, memory, &Serial, |_| feed());
    print::answer(|| Problem::capacity(towns, goal, capacity, options), plan.as_ref().ok()?)
}
