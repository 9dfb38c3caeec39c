//! Covering everyone, and the most with a few sites.

use core::hint::black_box;

use minisum_core::Customer;
use minisum_core::cover::{self, Coverage, Goal, Options, Plan};
use minisum_core::encode::Problem;
use minisum_core::locate::facility::OpenCost;
use minisum_core::space::{Plane, Radius};

use crate::watch::{INTERVAL, feed};
use crate::{Job, Real, print};

const TOWNS: usize = 12;
const PAIRS: usize = 46;

/// Three rows of four, in which neighbours are exactly the radius apart. Their weights differ so
/// little that the relaxation has a gap, and as opening costs they leave nothing to round up to.
static GRID: [Customer<Real>; TOWNS] = {
    let (mut towns, mut at) = ([Customer::new(0.0, 0.0, 0.0); TOWNS], 0);
    while at < TOWNS {
        towns[at] = Customer::new((at % 4) as Real, (at / 4) as Real, 1.0 + at as Real / 64.0);
        at += 1;
    }
    towns
};

static COSTS: [Real; TOWNS] = {
    let (mut costs, mut at) = ([0.0; TOWNS], 0);
    while at < TOWNS {
        costs[at] = GRID[at].weight;
        at += 1;
    }
    costs
};

const LIST: usize = Coverage::bytes_needed::<Plane<Real>>(TOWNS, None, PAIRS);
/// Beyond the least, for a few cuts and a small tree.
const SPARE: usize = if cfg!(double) { 2000 } else { 4000 };
const BYTES: usize = LIST + cover::bytes_needed::<Real>(TOWNS, TOWNS, PAIRS) + SPARE;

pub const EVERYONE: Job =
    Job(BYTES, |memory| solve(Goal::Everyone(OpenCost::Each(&COSTS)), memory));
pub const MOST: Job = Job(BYTES, |memory| solve(Goal::Sites(3), memory));

const RADIUS: Radius<Real> = Radius::new(1.0);

fn solve(goal: Goal<Real>, memory: &mut [u8]) -> Option<()> {
    let (list, memory) = memory.split_at_mut_checked(LIST)?;
    let options = black_box(Options::default().interval(INTERVAL));
    let coverage = list_pairs(&options, list);
    let plan = cover::solve_with(coverage.as_ref()?, black_box(goal), &options, memory, |_| feed());
    print_plan(goal, &options, plan.as_ref().ok()?)
}

#[inline(never)]
fn list_pairs<'m>(options: &Options<Real>, memory: &'m mut [u8]) -> Option<Coverage<'m, Real>> {
    let towns = black_box(Plane::new(&GRID).ok()?);
    Coverage::with_callback(&towns, black_box(RADIUS), options, memory, |_| feed()).ok()
}

#[inline(never)]
fn print_plan(goal: Goal<Real>, options: &Options<Real>, plan: &Plan<Real>) -> Option<()> {
    let towns = &Plane::new(&GRID).ok()?;
    print::answer(|| Problem::cover(towns, RADIUS, goal, options), plan)
}
