//! The four site problems.

use core::hint::black_box;
use core::ops::ControlFlow;

use minisum_core::encode::Problem;
use minisum_core::fixed::{Bounded, Euclidean, FixedMethod, Quick};
use minisum_core::locate::facility::{self, OpenCost};
use minisum_core::locate::{Method, Options, Plan, centdian, center, median};
use minisum_core::space::{Plane, Space, Unindexed};
use minisum_core::{Customer, Serial};

use crate::watch::{INTERVAL, feed};
use crate::{Job, Real, customers, print};

pub const MANY: usize = if cfg!(double) { 64 } else { 200 };
const SOME: usize = 50;
pub const FEW: usize = 32;
static TOWNS: [Customer<Real>; MANY] = customers();

static USUAL: Options<Real> = Options::new().interval(INTERVAL);
static BRIEF: Options<Real> = USUAL.effort(4);

const UNINDEXED: usize = median::bytes_needed::<Unindexed<Real>>(SOME, None);
const INDEXED: usize = median::bytes_needed::<Plane<Real>>(SOME, None);

pub const QUICK: Job = Job(UNINDEXED, |memory| fixed(Quick, &unindexed()?, memory));
pub const BOUNDED: Job = Job(UNINDEXED, |memory| fixed(Bounded, &unindexed()?, memory));
pub const QUICK_INDEXED: Job = Job(INDEXED, |memory| fixed(Quick, &plane()?, memory));
pub const QUICK_CHOSEN: Job = Job(INDEXED, |memory| {
    static QUICK: Options<Real> = USUAL.method(Method::Quick);
    median(SOME, 5, &QUICK, memory)
});
pub const BOUNDED_CHOSEN: Job = Job(INDEXED, |memory| median(SOME, 5, &USUAL, memory));
pub const MEDIAN: Job = Job(median::bytes_needed::<Plane<Real>>(MANY, None), |memory| {
    static ROUGH: Options<Real> = USUAL.gap(0.01);
    median(MANY, 8, &ROUGH, memory)
});
pub const CENTER: Job = Job(center::bytes_needed::<Plane<Real>>(FEW, None), center);
pub const CENTDIAN: Job = Job(centdian::bytes_needed::<Plane<Real>>(FEW, None), centdian);
pub const FACILITY: Job = Job(facility::bytes_needed::<Plane<Real>>(FEW, None), facility);
pub const SLICES: Job = Job(median::bytes_needed::<Plane<Real>>(FEW, None), slices);

/// The compiler is not told the input, so that it must keep every path through a solver.
#[inline(never)]
pub fn towns(count: usize) -> Option<Plane<'static, Real>> {
    Plane::new(black_box(TOWNS.get(..count)?)).ok().map(black_box)
}

#[inline(never)]
fn plane() -> Option<Plane<'static, Real, Euclidean>> {
    Plane::fixed(Euclidean, black_box(TOWNS.get(..SOME)?)).ok()
}

fn unindexed() -> Option<Unindexed<'static, Real, Euclidean>> {
    plane().map(Plane::without_index)
}

pub fn options() -> &'static Options<'static, Real> {
    black_box(&BRIEF)
}

/// A median at the usual effort, with its method and metric fixed.
fn fixed(
    method: impl FixedMethod,
    towns: &impl Space<Real = Real>,
    memory: &mut [u8],
) -> Option<()> {
    let (p, options) = black_box((5, &USUAL));
    let plan = median::solve_fixed(method, towns, p, options, memory, |_| feed());
    print::answer(|| Problem::median(towns, p, options), plan.as_ref().ok()?)
}

#[inline(always)]
fn median(count: usize, p: usize, options: &Options<Real>, memory: &mut [u8]) -> Option<()> {
    let (towns, p, options) = (&towns(count)?, black_box(p), black_box(options));
    let plan = median::solve_with(towns, p, options, memory, &Serial, |_| feed());
    print::answer(|| Problem::median(towns, p, options), plan.as_ref().ok()?)
}

fn center(memory: &mut [u8]) -> Option<()> {
    let (towns, p) = (&towns(FEW)?, black_box(4));
    let plan = center::solve_with(towns, p, options(), memory, &Serial, |_| feed());
    print::answer(|| Problem::center(towns, p, options()), plan.as_ref().ok()?)
}

fn centdian(memory: &mut [u8]) -> Option<()> {
    let (towns, (p, weight)) = (&towns(FEW)?, black_box((4, 10.0)));
    let plan = centdian::solve_with(towns, p, weight, options(), memory, &Serial, |_| feed());
    print::answer(|| Problem::centdian(towns, p, weight, options()), plan.as_ref().ok()?)
}

fn facility(memory: &mut [u8]) -> Option<()> {
    let (towns, cost) = (&towns(FEW)?, black_box(OpenCost::Same(80.0)));
    let plan = facility::solve_with(towns, cost, options(), memory, &Serial, |_| feed());
    print::answer(|| Problem::facility(towns, cost, options()), plan.as_ref().ok()?)
}

/// Each slice stops after a few callbacks, and the next goes on from its sites and multipliers.
fn slices(memory: &mut [u8]) -> Option<()> {
    let (towns, mut sites, mut multipliers) = (&towns(FEW)?, [0, 1, 2, 3], [0.0; FEW]);
    for slice in (0..6).rev() {
        let (options, mut calls) = (&resuming(&sites, &multipliers), 0);
        let plan = median::solve_with(towns, 4, options, memory, &Serial, |_| {
            calls += 1;
            if calls < 40 { feed() } else { ControlFlow::Break(feed()?) }
        });
        let plan = plan.as_ref().ok()?;
        if slice == 0 {
            return print::answer(|| Problem::median(towns, 4, options), plan);
        }
        keep(plan, &mut sites, &mut multipliers)?;
    }
    None
}

#[inline(never)]
fn resuming<'a>(sites: &'a [usize], multipliers: &'a [Real]) -> Options<'a, Real> {
    options().start(sites).multipliers(multipliers)
}

#[inline(never)]
fn keep(plan: &Plan<Real>, sites: &mut [usize], multipliers: &mut [Real]) -> Option<()> {
    sites.iter_mut().zip(plan.sites()).for_each(|(slot, site)| *slot = site);
    for (customer, value) in plan.certificate()?.bands().next()?.nodes().next()?.multipliers() {
        *multipliers.get_mut(customer)? = value;
    }
    Some(())
}
