//! The four site problems.

use core::hint::black_box;
use core::ops::ControlFlow;

use minisum_core::fixed::{Bounded, Euclidean, FixedMethod, Quick};
use minisum_core::locate::facility::OpenCost;
use minisum_core::locate::{self, Options, Progress};
use minisum_core::space::{Plane, Unindexed};
use minisum_core::{Customer, Serial};

use crate::{Job, Real, customers, print, watch};

pub const MANY: usize = if cfg!(double) { 64 } else { 200 };
pub const FEW: usize = 32;
static TOWNS: [Customer<Real>; MANY] = customers();

const SOME: usize = 50;

const SOME_BYTES: usize = locate::median::bytes_needed::<Unindexed<Real>>(SOME, None);

pub const QUICK: Job = Job(SOME_BYTES, |memory| fixed(Quick, memory));
pub const BOUNDED: Job = Job(SOME_BYTES, |memory| fixed(Bounded, memory));
pub const MEDIAN: Job = Job(locate::median::bytes_needed::<Plane<Real>>(MANY, None), median);
pub const CENTER: Job = Job(locate::center::bytes_needed::<Plane<Real>>(FEW, None), center);
pub const CENTDIAN: Job = Job(locate::centdian::bytes_needed::<Plane<Real>>(FEW, None), centdian);
pub const FACILITY: Job = Job(locate::facility::bytes_needed::<Plane<Real>>(FEW, None), facility);
pub const SLICES: Job = Job(locate::median::bytes_needed::<Plane<Real>>(FEW, None), slices);

/// The compiler is not told the input, so that it must keep every path through a solver.
#[inline(never)]
pub fn towns(count: usize) -> Option<Plane<'static, Real>> {
    let towns = TOWNS.get(..black_box(count))?;
    print::customers("x,y,weight", towns.iter().copied());
    Plane::new(black_box(towns)).ok().map(black_box)
}

static USUAL: Options<Real> = Options::new().interval(1000);
static BRIEF: Options<Real> = USUAL.effort(4);

pub fn options() -> &'static Options<'static, Real> {
    black_box(&BRIEF)
}

/// Stands in for feeding a watchdog.
pub fn feed(_: &Progress<Real>) -> ControlFlow<()> {
    watch::PAUSE.end();
    black_box(ControlFlow::Continue(()))
}

/// A median at the usual effort, with its method and metric fixed.
fn fixed(method: impl FixedMethod, memory: &mut [u8]) -> Option<()> {
    #[inline(never)]
    fn towns() -> Option<Unindexed<'static, Real, Euclidean>> {
        let towns = TOWNS.get(..black_box(SOME))?;
        print::customers("x,y,weight", towns.iter().copied());
        Some(Plane::fixed(Euclidean, black_box(towns)).ok()?.without_index())
    }
    let (p, options) = black_box((5, &USUAL));
    let plan = locate::median::solve_fixed(method, &towns()?, p, options, memory, feed);
    print::plan("median", "\"p\": 5", plan.as_ref().ok()?);
    Some(())
}

fn median(memory: &mut [u8]) -> Option<()> {
    let plan =
        locate::median::solve_with(&towns(MANY)?, black_box(8), options(), memory, &Serial, feed);
    print::plan("median", "\"p\": 8", plan.as_ref().ok()?);
    Some(())
}

fn center(memory: &mut [u8]) -> Option<()> {
    let plan =
        locate::center::solve_with(&towns(FEW)?, black_box(4), options(), memory, &Serial, feed);
    print::plan("center", "\"p\": 4", plan.as_ref().ok()?);
    Some(())
}

fn centdian(memory: &mut [u8]) -> Option<()> {
    let (p, weight) = black_box((4, 10.0));
    let plan =
        locate::centdian::solve_with(&towns(FEW)?, p, weight, options(), memory, &Serial, feed);
    print::plan("centdian", "\"p\": 4, \"center_weight\": 10", plan.as_ref().ok()?);
    Some(())
}

fn facility(memory: &mut [u8]) -> Option<()> {
    let cost = black_box(OpenCost::Same(80.0));
    let plan = locate::facility::solve_with(&towns(FEW)?, cost, options(), memory, &Serial, feed);
    print::plan("facility", "\"open_cost\": 80", plan.as_ref().ok()?);
    Some(())
}

/// Each slice stops after a few callbacks, and the next goes on from its sites and multipliers.
fn slices(memory: &mut [u8]) -> Option<()> {
    let (towns, mut sites, mut multipliers) = (towns(FEW)?, [0, 1, 2, 3], [0.0; FEW]);
    for slice in (0..6).rev() {
        let (options, mut calls) = (options().start(&sites).multipliers(&multipliers), 0);
        let plan = locate::median::solve_with(&towns, 4, &options, memory, &Serial, |_| {
            watch::PAUSE.end();
            calls += 1;
            if calls < 40 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        let plan = plan.as_ref().ok()?;
        sites.iter_mut().zip(plan.sites()).for_each(|(slot, site)| *slot = site);
        for (customer, value) in plan.certificate()?.bands().next()?.nodes().next()?.multipliers() {
            *multipliers.get_mut(customer)? = value;
        }
        if slice == 0 {
            print::plan("median", "\"p\": 4", plan);
        }
    }
    Some(())
}
