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

mod exhaustive;
mod options;
mod reorder;

pub use options::{Options, Reference};

pub use crate::locate::Error;
use crate::space::Space;
use crate::space::layout::Size;
use crate::space::service::Service;
use crate::support::memory::{Arena, Bytes};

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
        .or(reorder::bytes::<S::Real>(steps))
        .or(exhaustive::bytes(size));
    methods.array::<usize>(steps)
}

/// Checks a request, and gives `method` the order, which starts with the existing sites, a service
/// that has them open, and the memory that is left.
#[inline(never)]
fn run<S: Space, R>(
    space: &S,
    existing: &[usize],
    order: &mut [usize],
    memory: &mut [u8],
    method: impl FnOnce(&mut Service<S>, &mut [usize], Arena) -> Result<R, Error>,
) -> Result<R, Error> {
    if !(existing.len().max(1)..=space.candidate_count()).contains(&order.len()) {
        return Err(Error::SiteCount);
    }
    crate::support::memory::copy(order, existing);
    let size = Size::of(space);
    let bytes = Service::<S>::bytes(size, scratch_bytes::<S>(size, order.len()));
    let mut arena = Arena::new(memory, bytes)?;
    let mut service = Service::new(space, &mut arena);
    start(&mut service, existing)?;
    method(&mut service, order, arena)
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

/// Keeps the first `fixed` sites, and fills the rest of the order with what `next` picks.
fn extend<S: Space>(
    service: &mut Service<S>,
    order: &mut [usize],
    fixed: usize,
    mut next: impl FnMut(&mut Service<S>) -> Option<usize>,
) {
    let (kept, rest) = order.split_at_mut_checked(fixed).unwrap_or_default();
    service.reset(kept);
    for slot in rest {
        *slot = next(service).or_else(|| service.any_closed()).unwrap_or(0);
        service.add(*slot);
    }
}

/// The first `len` sites of an order.
fn prefix(order: &[usize], len: usize) -> &[usize] {
    order.get(..len).unwrap_or(order)
}
