//! The five roll-out methods.

use core::hint::black_box;

use minisum_core::encode::Problem;
use minisum_core::fixed::Quick;
use minisum_core::locate;
use minisum_core::rollout::mwd::Steps;
use minisum_core::rollout::{self, Options, Reference};
use minisum_core::space::Plane;

use crate::sites::{self, FEW, MANY, towns};
use crate::watch::{INTERVAL, feed};
use crate::{Job, Real, print};

pub const MWD: Job = Job(rollout::mwd::bytes_needed::<Plane<Real>>(MANY, None), mwd);
pub const ROLLOUT: Job = Job(locate::median::bytes_needed::<Plane<Real>>(FEW, None), rollout);

/// An order has no figures of its own, so the cost follows for the check.
fn print_order(towns: &Plane<Real>, order: &[usize], cost: Real) -> Option<()> {
    print::answer(|| Problem::rollout(towns, order.len(), &options()), order)?;
    print::number("cost ", cost);
    print::text("\n");
    Some(())
}

fn options() -> Options<'static, Real> {
    black_box(Options::default().effort(1).interval(INTERVAL))
}

fn mwd(memory: &mut [u8]) -> Option<()> {
    let towns = towns(MANY)?;
    let mut steps = Steps::new_with(&towns, &options(), memory, || _ = feed());
    let steps = steps.as_mut().ok()?;
    let mut next = || steps.next_with(|| _ = feed());
    let order = [next()?, next()?, next()?, next()?];
    print_order(&towns, &order, steps.cost())
}

/// What the stages of the job share.
struct Stages {
    towns: Plane<'static, Real>,
    /// For each size, a median's sites. Bytes leave the stack to the solver.
    plans: [[u8; 4]; 4],
}

/// Each stage is a function of its own, so that the stack holds one at a time. A pause also ends
/// between two solvers, where the program has control.
fn rollout(memory: &mut [u8]) -> Option<()> {
    let mut stages = Stages::new();
    let stages = stages.as_mut()?;
    for size in 1..5 {
        stages.median(size, memory)?;
        _ = feed();
    }
    stages.order(memory)
}

impl Stages {
    #[inline(never)]
    fn new() -> Option<Self> {
        Some(Self { towns: towns(FEW)?, plans: Default::default() })
    }

    #[inline(never)]
    fn median(&mut self, size: usize, memory: &mut [u8]) -> Option<()> {
        let (towns, options) = (&self.towns, sites::options());
        let plan = locate::median::solve_fixed(Quick, towns, size, options, memory, |_| feed());
        let (plan, sites) = (plan.as_ref().ok()?, self.plans.get_mut(size - 1)?);
        sites.iter_mut().zip(plan.sites()).for_each(|(slot, site)| *slot = site as u8);
        Some(())
    }

    /// The best order, started from those of the other four methods.
    #[inline(never)]
    fn order(&self, memory: &mut [u8]) -> Option<()> {
        let all = self.plans.map(|sites| sites.map(usize::from));
        let mut plans = [Reference::new(&[], 0.0); 4];
        for ((size, plan), sites) in (1..).zip(&mut plans).zip(&all) {
            let sites = sites.get(..size)?;
            *plan = Reference::new(sites, cost(&self.towns, sites, memory)?);
        }
        let [a, b, c, d, last] = &mut [[0; 4]; 5];
        others(&self.towns, &plans, [a, b, c, d], memory)?;
        _ = feed();
        best(&self.towns, &plans, &[a, b, c, d], last, memory)?;
        _ = feed();
        print_order(&self.towns, last, cost(&self.towns, last, memory)?)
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
    _ = feed();
    rollout::greedy::solve_with(towns, options, b, memory, feed).ok()?;
    _ = feed();
    rollout::mettu_plaxton::solve_with(towns, options, c, memory, feed).ok()?;
    _ = feed();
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
fn cost(towns: &Plane<Real>, sites: &[usize], memory: &mut [u8]) -> Option<Real> {
    let steps = Steps::new_with(towns, &options().existing(sites), memory, || _ = feed());
    _ = feed();
    Some(steps.as_ref().ok()?.cost())
}
