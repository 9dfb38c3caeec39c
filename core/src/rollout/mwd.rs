//! Maximum weighted distance: the heaviest customer first, then always the one that pays most.
//!
//! Its ratio in the plane is at most 2n. A step touches only the customers that it wins, so K
//! steps take O(n log n + n log K) time in the plane, in O(n) memory. Where a customer is no
//! candidate, its nearest one opens. Source: Dai and Cheung, "On-line computation for the
//! Euclidean p-median problems".

use core::ops::ControlFlow;

use super::paced::{Caller, Paced};
use super::{Draft, Error, Options, solve_by};
use crate::Real;
use crate::space::{self, Service, Size, Space};
use crate::support::{
    Arena, BitSet, Bytes, Interval, LANES, Lanes, MaxTree, Walk, by_reference, lanes_in, mask,
};

/// The memory for [`Steps`], however many there will be.
pub const fn bytes_needed<S: Space>(customers: usize, candidates: Option<usize>) -> usize {
    let size = Size::new(customers, candidates);
    Service::<S>::bytes(size, bytes::<S::Real>(size)).total()
}

pub(super) const fn bytes<T: Real>(size: Size) -> Bytes {
    MaxTree::<T>::bytes(size.customers).and(BitSet::bytes(size.customers))
}

/// Fills `order`. The memory is that of [`rollout::bytes_needed`](super::bytes_needed).
pub fn solve<S: Space>(
    space: &S,
    options: &Options<S::Real>,
    order: &mut [usize],
    memory: &mut [u8],
) -> Result<(), Error> {
    solve_with(space, options, order, memory, || ControlFlow::Continue(()))
}

/// As [`solve`]. The callback runs at the options' [interval](Options::interval). If it stops the
/// method, the order is valid but may be poor.
pub fn solve_with<S: Space>(
    space: &S,
    options: &Options<S::Real>,
    order: &mut [usize],
    memory: &mut [u8],
    callback: impl FnMut() -> ControlFlow<()>,
) -> Result<(), Error> {
    solve_by(fill, space, options, order, memory, callback)
}

pub(super) fn fill<S: Space>(draft: &mut Draft<S>, mut arena: Arena) {
    let mut costliest = None;
    draft.extend(|service| {
        costliest.get_or_insert_with(|| Costliest::new(service, &mut arena)).next(service)
    });
}

/// The sites after the existing ones, one at a time, until all candidates are open.
///
/// ```
/// use minisum_core::Customer;
/// use minisum_core::rollout::mwd::{self, Steps};
/// use minisum_core::space::Plane;
///
/// let towns = [(0.0, 1.0), (4.0, 9.0), (5.0, 3.0)].map(|(x, w)| Customer::new(x, 0.0_f32, w));
/// let (plane, mut memory) = (Plane::new(&towns)?, [0; mwd::bytes_needed::<Plane<f32>>(3, None)]);
/// let mut steps = Steps::new(&plane, &[], &mut memory)?;
/// assert_eq!((steps.next(), steps.cost()), (Some(1), 7.0));
/// assert_eq!((steps.next(), steps.cost()), (Some(0), 3.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Steps<'m, S: Space> {
    service: Service<'m, S>,
    costliest: Costliest<'m, S::Real>,
    interval: Interval,
}

impl<'m, S: Space> Steps<'m, S> {
    /// Starts with these distinct candidates open.
    pub fn new(space: &'m S, existing: &[usize], memory: &'m mut [u8]) -> Result<Self, Error> {
        Self::new_with(space, &Options::default().existing(existing), memory, || {})
    }

    /// Starts with the options' existing sites open. The callback runs at their
    /// [interval](Options::interval), and so does that of [`Self::next_with`].
    #[inline(never)]
    pub fn new_with(
        space: &'m S,
        options: &Options<S::Real>,
        memory: &'m mut [u8],
        mut callback: impl FnMut(),
    ) -> Result<Self, Error> {
        let size = Size::of(space);
        let arena = &mut Arena::new(memory, Service::<S>::bytes(size, bytes::<S::Real>(size)))?;
        let mut interval = Interval::new(space::interval::<S>(options.interval));
        let mut service = Service::new(space, arena, &mut |steps| {
            if interval.is_over(steps) {
                callback();
            }
        });
        paced(&mut service, &mut interval, callback, |it| super::start(it, options.existing))?;
        Ok(Self { costliest: Costliest::new(&service, arena), service, interval })
    }

    /// As `next`, with a callback for the steps that take long.
    pub fn next_with(&mut self, callback: impl FnMut()) -> Option<usize> {
        paced(&mut self.service, &mut self.interval, callback, |service| {
            let site = self.costliest.next(service).or_else(|| service.any_closed())?;
            service.add(site);
            Some(site)
        })
    }

    /// The cost of the sites so far, which is infinite while a customer has none.
    pub fn cost(&self) -> S::Real {
        self.service.cost()
    }
}

impl<S: Space> Iterator for Steps<'_, S> {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        self.next_with(|| {})
    }
}

/// Does some work with a callback that cannot stop it, and carries the interval on.
#[inline(never)]
fn paced<S: Space, R>(
    plain: &mut Service<S>,
    interval: &mut Interval,
    mut callback: impl FnMut(),
    work: impl FnOnce(&mut Paced<S>) -> R,
) -> R {
    let callback = &by_reference(|_| {
        callback();
        ControlFlow::Continue(())
    });
    let caller = &Caller::new::<S>(callback, 0);
    caller.watch.interval.set(*interval);
    let result = work(&mut Paced { plain, caller });
    *interval = caller.watch.interval.get();
    result
}

/// The customers that could still gain.
#[derive(Debug)]
struct Costliest<'m, T> {
    /// No less than what any customer of a block pays. It is lowered when it comes to the top.
    most: MaxTree<'m, T>,
    /// Those that have their nearest candidate.
    done: BitSet<'m>,
}

impl<'m, T: Real> Costliest<'m, T> {
    #[inline(never)]
    fn new<S: Space<Real = T>>(service: &Service<S>, arena: &mut Arena<'m>) -> Self {
        let shape = service.layout.size.customers;
        let mut most = MaxTree::new(shape, arena);
        most.set_all(|block| service.costs(block).greatest());
        Self { most, done: BitSet::new(shape, arena) }
    }

    #[inline(never)]
    fn next<S: Space<Real = T>>(&mut self, service: &Paced<S>) -> Option<usize> {
        loop {
            let peak = Some(self.most.greatest()).filter(|&peak| peak > T::ZERO)?;
            // Among equals, the first in the caller's order.
            let (mut walk, mut first) = (Walk::new(service.layout.size.customers), (usize::MAX, 0));
            while let Some(block) =
                walk.next(|node| self.most.node(node).map_or(0, |most| mask(|k| most[k] == peak)))
            {
                let (costs, done) = (service.costs(block), self.done.block(block));
                let costs = Lanes::each(|k| if done >> k & 1 == 0 { costs[k] } else { T::ZERO });
                self.most.set(block, costs.greatest());
                service.caller.count(1);
                for customer in lanes_in(mask(|k| costs[k] == peak)).map(|k| block * LANES + k) {
                    first = first.min((service.layout.customers.index(customer), customer));
                }
            }
            if let (0..usize::MAX, customer) = first {
                let (site, distance) = service.nearest_candidate(customer);
                self.done.insert(customer);
                if distance < service.distances(customer / LANES)[customer]
                    && !service.open.contains(site)
                {
                    return Some(site);
                }
            }
        }
    }
}
