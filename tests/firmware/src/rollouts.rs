//! The five roll-out methods.

use core::hint::black_box;
use core::ops::ControlFlow;

use minisum_core::fixed::Quick;
use minisum_core::locate;
use minisum_core::rollout::mwd::Steps;
use minisum_core::rollout::{self, Options, Reference};
use minisum_core::space::Plane;

use crate::sites::{self, FEW, MANY, towns};
use crate::{Job, Real, print, watch};

pub const MWD: Job = Job(rollout::mwd::bytes_needed::<Plane<Real>>(MANY, None), mwd);
pub const ROLLOUT: Job = Job(locate::median::bytes_needed::<Plane<Real>>(FEW, None), rollout);

fn print_order(order: &[usize], cost: Real) {
    print::result("rollout", &["\"steps\": 4"]);
    print::list(", \"sites\": ", order, |site| print::count("", *site));
    print::figures(cost, None);
}

fn options() -> Options<'static, Real> {
    black_box(Options::default().effort(1).interval(1000))
}

/// Stands in for feeding a watchdog.
fn feed() -> ControlFlow<()> {
    watch::PAUSE.end();
    black_box(ControlFlow::Continue(()))
}

fn mwd(memory: &mut [u8]) -> Option<()> {
    let towns = towns(MANY)?;
    let mut steps = Steps::new_with(&towns, &options(), memory, || _ = feed());
    let steps = steps.as_mut().ok()?;
    let mut next = || steps.next_with(|| _ = feed());
    let order = [next()?, next()?, next()?, next()?];
    print_order(&order, steps.cost());
    Some(())
}

/// What the stages of the job share.
struct Stages {
    towns: Plane<'static, Real>,
    /// For each size, a median's sites and its cost. Bytes leave the stack to the solver.
    plans: [([u8; 4], Real); 4],
}

/// Each stage is a function of its own, so that the stack holds one at a time. A pause also ends
/// between two solvers, where the program has control.
fn rollout(memory: &mut [u8]) -> Option<()> {
    let mut stages = Stages::new();
    let stages = stages.as_mut()?;
    stages.medians(memory)?;
    stages.order(memory)
}

impl Stages {
    #[inline(never)]
    fn new() -> Option<Self> {
        Some(Self { towns: towns(FEW)?, plans: Default::default() })
    }

    #[inline(never)]
    fn medians(&mut self, memory: &mut [u8]) -> Option<()> {
        let (towns, options) = (&self.towns, &sites::options());
        for (size, (sites, cost)) in (1..).zip(&mut self.plans) {
            let plan =
                locate::median::solve_fixed(Quick, towns, size, options, memory, sites::feed);
            let plan = plan.as_ref().ok()?;
            sites.iter_mut().zip(plan.sites()).for_each(|(slot, site)| *slot = site as u8);
            *cost = plan.cost();
            watch::PAUSE.end();
        }
        Some(())
    }

    /// The best order, started from those of the other four methods.
    #[inline(never)]
    fn order(&self, memory: &mut [u8]) -> Option<()> {
        let mut all = [[0; 4]; 4];
        let mut plans = [Reference::new(&[], 0.0); 4];
        for (((size, plan), sites), (bytes, cost)) in
            (1..).zip(&mut plans).zip(&mut all).zip(&self.plans)
        {
            *sites = bytes.map(usize::from);
            *plan = Reference::new(sites.get(..size)?, *cost);
        }
        let [a, b, c, d, last] = &mut [[0; 4]; 5];
        others(&self.towns, &plans, [a, b, c, d], memory)?;
        watch::PAUSE.end();
        best(&self.towns, &plans, &[a, b, c, d], last, memory)?;
        watch::PAUSE.end();
        report(&self.towns, last, memory)
    }
}

#[inline(never)]
fn others(
    towns: &Plane<Real>,
    plans: &[Reference<Real>],
    orders: [&mut [usize]; 4],
    memory: &mut [u8],
) -> Option<()> {
    let (plans, options, [a, b, c, d]) = (black_box(plans), &options(), black_box(orders));
    rollout::mwd::solve_with(towns, options, a, memory, feed).ok()?;
    watch::PAUSE.end();
    rollout::greedy::solve_with(towns, options, b, memory, feed).ok()?;
    watch::PAUSE.end();
    rollout::mettu_plaxton::solve_with(towns, options, c, memory, feed).ok()?;
    watch::PAUSE.end();
    rollout::checkpoints::solve_with(towns, plans, options, d, memory, feed).ok()
}

#[inline(never)]
fn best(
    towns: &Plane<Real>,
    plans: &[Reference<Real>],
    starts: &[&[usize]],
    order: &mut [usize],
    memory: &mut [u8],
) -> Option<Real> {
    let options = &options().starts(starts);
    rollout::best::solve_with(towns, black_box(plans), options, black_box(order), memory, |_| {
        feed()
    })
    .ok()
}

#[inline(never)]
fn report(towns: &Plane<Real>, order: &[usize], memory: &mut [u8]) -> Option<()> {
    let steps = Steps::new_with(towns, &options().existing(order), memory, || _ = feed());
    print_order(order, steps.as_ref().ok()?.cost());
    Some(())
}
