//! The five roll-out methods.

use core::hint::black_box;

use minisum_core::locate::{self, Method};
use minisum_core::rollout::{self, Reference};
use minisum_core::space::Plane;

use crate::sites::{FEW, MANY, options, towns};
use crate::{Job, Real, print};

pub const MWD: Job = Job(rollout::mwd::bytes_needed::<Plane<Real>>(MANY, None), mwd);
pub const ROLLOUT: Job = Job(locate::median::bytes_needed::<Plane<Real>>(FEW, None), rollout);

fn print_order(order: &[usize], cost: Real) {
    print::result("rollout", &["\"steps\": 4"]);
    print::list(", \"sites\": ", order, |site| print::count("", *site));
    print::figures(cost, None);
}

fn mwd(memory: &mut [u8]) -> Option<()> {
    let towns = towns(MANY)?;
    let mut steps = rollout::mwd::Steps::new(&towns, black_box(&[]), memory).ok()?;
    let order = [steps.next()?, steps.next()?, steps.next()?, steps.next()?];
    print_order(&order, steps.cost());
    Some(())
}

/// The best order, started from those of the other four methods.
fn rollout(memory: &mut [u8]) -> Option<()> {
    let towns = towns(FEW)?;
    let (mut sites, mut plans) = ([[0; 4]; 4], [Reference::new(&[], 0.0); 4]);
    for ((size, sites), reference) in (1..).zip(&mut sites).zip(&mut plans) {
        let plan =
            locate::median::solve(&towns, size, &options().method(Method::Quick), memory).ok()?;
        sites.iter_mut().zip(plan.sites()).for_each(|(slot, site)| *slot = site);
        *reference = Reference::new(sites.get(..size)?, plan.cost());
    }
    let (plans, options) = black_box((&plans[..], rollout::Options::default().effort(1)));
    let mut orders = [[0; 4]; 5];
    let [a, b, c, d, best] = black_box(orders.each_mut().map(|order| &mut order[..]));
    rollout::mwd::solve(&towns, &options, a, memory).ok()?;
    rollout::greedy::solve(&towns, &options, b, memory).ok()?;
    rollout::mettu_plaxton::solve(&towns, &options, c, memory).ok()?;
    rollout::checkpoints::solve(&towns, plans, &options, d, memory).ok()?;
    rollout::best::solve(&towns, plans, &options.starts(&[a, b, c, d]), best, memory).ok()?;
    print_order(best, rollout::mwd::Steps::new(&towns, best, memory).ok()?.cost());
    Some(())
}
