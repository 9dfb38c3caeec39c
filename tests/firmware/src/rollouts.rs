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

/// Each stage is a function of its own, so that the stack holds one at a time.
fn rollout(memory: &mut [u8]) -> Option<()> {
    let (towns, mut sites, mut costs) = (towns(FEW)?, [[0; 4]; 4], [0.0; 4]);
    for ((size, sites), cost) in (1..).zip(&mut sites).zip(&mut costs) {
        *cost = median(&towns, sites.get_mut(..size)?, memory)?;
        watch::PAUSE.end();
    }
    let order = best(&towns, &sites, &costs, memory)?;
    report(&towns, &order, memory)
}

#[inline(never)]
fn median(towns: &Plane<Real>, sites: &mut [usize], memory: &mut [u8]) -> Option<Real> {
    let options = sites::options();
    let plan =
        locate::median::solve_fixed(Quick, towns, sites.len(), &options, memory, sites::feed);
    let plan = plan.as_ref().ok()?;
    sites.iter_mut().zip(plan.sites()).for_each(|(slot, site)| *slot = site);
    Some(plan.cost())
}

/// The best order, started from those of the other four methods.
#[inline(never)]
fn best(
    towns: &Plane<Real>,
    sites: &[[usize; 4]; 4],
    costs: &[Real; 4],
    memory: &mut [u8],
) -> Option<[usize; 4]> {
    let mut plans = [Reference::new(&[], 0.0); 4];
    for (size, (plan, (sites, &cost))) in (1..).zip(plans.iter_mut().zip(sites.iter().zip(costs))) {
        *plan = Reference::new(sites.get(..size)?, cost);
    }
    let (plans, options, mut orders) = (black_box(&plans[..]), options(), [[0; 4]; 5]);
    let [a, b, c, d, best] = &mut orders;
    rollout::mwd::solve_with(towns, &options, black_box(&mut a[..]), memory, feed).ok()?;
    rollout::greedy::solve_with(towns, &options, black_box(&mut b[..]), memory, feed).ok()?;
    rollout::mettu_plaxton::solve_with(towns, &options, black_box(&mut c[..]), memory, feed)
        .ok()?;
    rollout::checkpoints::solve_with(towns, plans, &options, black_box(&mut d[..]), memory, feed)
        .ok()?;
    let starts: [&[usize]; 4] = [a, b, c, d];
    let options = options.starts(&starts);
    rollout::best::solve_with(towns, plans, &options, black_box(&mut best[..]), memory, |_| feed())
        .ok()?;
    Some(*best)
}

#[inline(never)]
fn report(towns: &Plane<Real>, order: &[usize], memory: &mut [u8]) -> Option<()> {
    let steps = Steps::new_with(towns, &options().existing(order), memory, || _ = feed());
    print_order(order, steps.as_ref().ok()?.cost());
    Some(())
}
