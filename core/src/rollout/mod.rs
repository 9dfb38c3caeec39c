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
//! Each fills a slice with candidates, the existing ones first.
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
mod tuning;

pub use options::{Options, Reference};

pub use crate::locate::Error;
use crate::space::{Service, Size, Space};
use crate::support::{Arena, Array, Bytes, copy};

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
struct Draft<'m, S: Space> {
    service: Service<'m, S>,
    order: Array<'m, usize>,
    /// How many existing sites it starts with.
    fixed: usize,
}

impl<'m, S: Space> Draft<'m, S> {
    /// Checks a request, and gives `method` a draft and the memory that is left.
    #[inline(never)]
    fn run<R>(
        space: &'m S,
        &Options { existing, give_up, .. }: &Options<'m, S::Real>,
        order: &'m mut [usize],
        memory: &'m mut [u8],
        method: impl FnOnce(&mut Self, Arena<'m>) -> R,
    ) -> Result<R, Error> {
        if !(existing.len().max(1)..=space.candidate_count()).contains(&order.len()) {
            return Err(Error::SiteCount);
        }
        copy(order, existing);
        let size = Size::of(space);
        let bytes = Service::<S>::bytes(size, scratch_bytes::<S>(size, order.len()));
        let mut arena = Arena::new(memory, bytes)?;
        let (order, fixed) = (order.into(), existing.len());
        let draft = &mut Self { service: Service::new(space, &mut arena), order, fixed };
        draft.service.give_up = give_up;
        start(&mut draft.service, existing)?;
        Ok(method(draft, arena))
    }

    /// Leaves only the first `len` sites open.
    fn rewind(&mut self, len: usize) {
        self.service.reset(prefix(&self.order, len));
    }

    /// Fills the order after the fixed sites with what `next` picks.
    fn extend(&mut self, mut next: impl FnMut(&mut Service<S>) -> Option<usize>) {
        self.rewind(self.fixed);
        for slot in self.order.iter_mut().skip(self.fixed) {
            *slot = next(&mut self.service).or_else(|| self.service.any_closed()).unwrap_or(0);
            self.service.add(*slot);
        }
    }
}

/// Loads a new service, and opens the existing sites.
fn start<S: Space>(service: &mut Service<S>, existing: &[usize]) -> Result<(), Error> {
    if !service.load() {
        return Err(Error::Overflow);
    }
    check_sites(service, existing)?;
    service.reset(existing);
    Ok(())
}

/// Sites must be distinct candidates. They are left marked as open.
fn check_sites<S: Space>(service: &mut Service<S>, sites: &[usize]) -> Result<(), Error> {
    service.open.clear();
    for &site in sites {
        if site >= service.candidates() || service.open.contains(site) {
            return Err(Error::Candidate(site));
        }
        service.open.insert(site);
    }
    Ok(())
}

/// The first `len` sites of an order.
fn prefix(order: &[usize], len: usize) -> &[usize] {
    order.get(..len).unwrap_or(order)
}
