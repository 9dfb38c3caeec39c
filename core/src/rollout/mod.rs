//! Ordering sites, so that every prefix is near the best plan of its size.
//!
//! An order's competitive ratio is the largest, over k, of the median cost of its first k sites
//! divided by the least that k sites can cost.
//!
//! | Method | Next site | Guarantee in a metric |
//! |---|---|---|
//! | [`mwd`] | at the largest weighted distance | 2n in the plane |
//! | [`greedy`] | the one that saves most | none |
//! | [`mettu_plaxton`] | at the core of the heaviest ball that is far from all sites | 29.86 |
//! | [`checkpoints`] | from nested subsets of good plans | 8c, for plans and subsets within c |
//! | [`best`] | by a search over orders | the least of the above |
//!
//! Each fills a slice with candidates, the existing ones first. Its `solve_with` takes a callback,
//! which runs at the options' [interval](Options::interval) and may stop it.
//!
//! ```
//! use minisum_core::Customer;
//! use minisum_core::rollout::{self, Options, greedy};
//! use minisum_core::space::Plane;
//!
//! let towns = [0.0, 1.0, 2.0, 10.0, 10.0].map(|x| Customer::new(x, 0.0, 1.0_f32));
//! let mut memory = [0; rollout::bytes_needed::<Plane<f32>>(5, None, 2)];
//! let mut order = [0; 2];
//! greedy::solve(&Plane::new(&towns)?, &Options::default(), &mut order, &mut memory)?;
//! assert_eq!(order, [2, 3]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod best;
pub mod checkpoints;
pub mod greedy;
pub mod mettu_plaxton;
pub mod mwd;

mod annealing;
mod exhaustive;
mod options;
mod paced;
#[cfg(test)]
mod tests;
mod tuning;

use core::ops::ControlFlow;

pub use options::{Options, Reference};

use self::paced::{Caller, Paced, SITES_PER_BLOCK};
pub use crate::locate::Error;
use crate::space::{Service, Size, Space};
use crate::support::{Arena, Array, Bytes, by_reference, copy};

/// The memory for any method. Without `candidates`, they are the customers; a matrix always has
/// its own.
pub const fn bytes_needed<S: Space>(
    customers: usize,
    candidates: Option<usize>,
    steps: usize,
) -> usize {
    let size = Size::new(customers, candidates);
    Service::<S>::bytes(size, scratch_bytes::<S>(size, steps)).total()
}

const fn scratch_bytes<S: Space>(size: Size, steps: usize) -> Bytes {
    let methods = mwd::bytes::<S::Real>(size)
        .or(greedy::bytes::<S::Real>(size))
        .or(mettu_plaxton::bytes::<S::Real>(size))
        .or(checkpoints::bytes::<S::Real>(steps))
        .or(annealing::bytes::<S::Real>(steps))
        .or(exhaustive::bytes(size));
    methods.array::<usize>(steps)
}

/// An order while a method fills it.
struct Draft<'a, 'm, 'c, S: Space> {
    service: Paced<'a, 'm, 'c, S>,
    order: Array<'m, usize>,
    /// How many existing sites it starts with.
    fixed: usize,
}

/// Fills `order` by a method that needs no plans.
fn solve_by<S: Space>(
    fill: impl FnOnce(&mut Draft<S>, Arena),
    space: &S,
    options: &Options<S::Real>,
    order: &mut [usize],
    memory: &mut [u8],
    mut callback: impl FnMut() -> ControlFlow<()>,
) -> Result<(), Error> {
    let callback = &by_reference(|_| callback());
    let caller = &Caller::new::<S>(callback, options.interval);
    Draft::run(space, options, order, memory, caller, fill)
}

impl<'m, 'c, S: Space> Draft<'_, 'm, 'c, S> {
    /// Checks a request, and gives `method` a draft and the memory that is left.
    #[inline(never)]
    fn run<R>(
        space: &'m S,
        &Options { existing, give_up, .. }: &Options<'m, S::Real>,
        order: &'m mut [usize],
        memory: &'m mut [u8],
        caller: &Caller<'c, S::Real>,
        method: impl FnOnce(&mut Draft<'_, 'm, 'c, S>, Arena<'m>) -> R,
    ) -> Result<R, Error> {
        if !(existing.len().max(1)..=space.candidate_count()).contains(&order.len()) {
            return Err(Error::SiteCount);
        }
        copy(order, existing);
        let size = Size::of(space);
        let bytes = Service::<S>::bytes(size, scratch_bytes::<S>(size, order.len()));
        let mut arena = Arena::new(memory, bytes)?;
        let (order, fixed) = (order.into(), existing.len());
        let plain = &mut Service::new(space, &mut arena, &mut |steps| caller.watch.count(steps));
        plain.give_up = give_up;
        let draft = &mut Draft { service: Paced { plain, caller }, order, fixed };
        start(&mut draft.service, existing)?;
        Ok(method(draft, arena))
    }

    /// Leaves only the first `len` sites open.
    fn rewind(&mut self, len: usize) {
        self.service.reset(prefix(&self.order, len));
    }

    /// Fills the order after the fixed sites with what `next` picks.
    fn extend(&mut self, mut next: impl FnMut(&mut Paced<S>) -> Option<usize>) {
        self.rewind(self.fixed);
        for slot in self.order.iter_mut().skip(self.fixed) {
            let site =
                if self.service.caller.is_in_haste() { None } else { next(&mut self.service) };
            *slot = site.or_else(|| self.service.any_closed()).unwrap_or(0);
            self.service.add(*slot);
        }
    }
}

/// Loads a new service, and opens the existing sites.
fn start<S: Space>(service: &mut Paced<S>, existing: &[usize]) -> Result<(), Error> {
    if !service.load() {
        return Err(Error::Overflow);
    }
    check_sites(service, existing)?;
    service.reset(existing);
    Ok(())
}

/// Sites must be distinct candidates. They are left marked as open.
fn check_sites<S: Space>(service: &mut Paced<S>, sites: &[usize]) -> Result<(), Error> {
    service.plain.open.clear();
    for &site in sites {
        if site >= service.candidates() || service.open.contains(site) {
            return Err(Error::Candidate(site));
        }
        service.plain.open.insert(site);
    }
    service.caller.count(1 + sites.len() / SITES_PER_BLOCK);
    Ok(())
}

/// The first `len` sites of an order.
fn prefix(order: &[usize], len: usize) -> &[usize] {
    order.get(..len).unwrap_or(order)
}
