//! Covering everyone, and the most with a few sites.

use core::hint::black_box;
use core::ops::ControlFlow;

use minisum_core::Customer;
use minisum_core::cover::{self, Coverage, Goal, Options, Plan, Step};
use minisum_core::locate::Progress;
use minisum_core::locate::facility::OpenCost;
use minisum_core::space::{Plane, Radius};

use crate::{Job, Real, print};

/// For a million instructions between two calls of the callback.
pub const INTERVAL: u32 = 1000;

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

pub const EVERYONE: Job = Job(BYTES, |memory| {
    print::customers("x,y,open_cost", GRID.iter().copied());

    solve(Goal::Everyone(OpenCost::Each(&COSTS)), "", memory)
});
pub const MOST: Job = Job(BYTES, |memory| {
    print::customers("x,y,weight", GRID.iter().copied());
    solve(Goal::Sites(3), ", \"p\": 3", memory)
});

fn solve(goal: Goal<Real>, more: &str, memory: &mut [u8]) -> Option<()> {
    let (list, memory) = memory.split_at_mut_checked(LIST)?;
    let options = black_box(Options::default().interval(INTERVAL));
    let coverage = list_pairs(&options, list);
    let plan = cover::solve_with(coverage.as_ref()?, black_box(goal), &options, memory, feed);
    print_plan(plan.as_ref().ok()?, more)
}

#[inline(never)]
fn list_pairs<'m>(options: &Options<Real>, memory: &'m mut [u8]) -> Option<Coverage<'m, Real>> {
    let towns = black_box(Plane::new(&GRID).ok()?);
    Coverage::with_callback(&towns, Radius::new(black_box(1.0)), options, memory, feed).ok()
}

#[inline(never)]
fn print_plan(plan: &Plan<Real>, more: &str) -> Option<()> {
    print::result("cover", &["\"within\": 1", more]);
    print::list(", \"sites\": ", plan.sites(), |site| print::count("", site));
    print::list(", \"items\": ", plan.certificate()?.steps(), print_item);
    print::figures(plan.cost(), plan.lower_bound());
    Some(())
}

/// Stands for feeding a watchdog.
pub fn feed(_: &Progress<Real>) -> ControlFlow<()> {
    crate::watch::PAUSE.end();
    ControlFlow::Continue(())
}

/// The host gathers these into steps.
fn print_item(step: Step<Real>) {
    let (name, first, second, value) = match step {
        Step::Needy(customer) => ("needy", customer, 0, 0.0),
        Step::Dominated(worse, better) => ("dominated", worse, better, 0.0),
        Step::Implied(easier, harder) => ("implied", easier, harder, 0.0),
        Step::Merge => ("merge", 0, 0, 0.0),
        Step::Require => ("require", 0, 0, 0.0),
        Step::AddCustomer(customer) => ("add customers", customer, 0, 0.0),
        Step::AddCut(cut) => ("add cuts", cut, 0, 0.0),
        Step::Cut(divisor) => ("cut", divisor, 0, 0.0),
        Step::Forget(cut) => ("forget", cut, 0, 0.0),
        Step::CustomerMultiplier(customer, value) => ("multiply customers", customer, 0, value),
        Step::CutMultiplier(cut, value) => ("multiply cuts", cut, 0, value),
        Step::Close(candidate) => ("add close", candidate, 0, 0.0),
        Step::Open(candidate) => ("add open", candidate, 0, 0.0),
        Step::Bound(price) => ("bound", 0, 0, price),
        Step::Branch(candidate) => ("branch", candidate, 0, 0.0),
        Step::Together(first, second) => ("together", first, second, 0.0),
        Step::Part(customer) => ("add parts", customer, 0, 0.0),
        Step::Split => ("split", 0, 0, 0.0),
        _ => ("end", 0, 0, 0.0),
    };
    print::item(name, first, second, value);
}
