//! The hierarchically greedy method of Mettu and Plaxton, whose ratio in a metric is under 29.86.
//!
//! A ball's value is Σ weight × (radius − distance) over the customers in it. Each customer has a
//! ball that reaches 1/γ of the way to its site. The most valuable of those is narrowed, time and
//! again, to the most valuable smaller ball nearby, until one centre is left, and that opens. It
//! takes O(n²) time and O(n) memory. A ball's centre is its customer's nearest candidate.
//!
//! Source: Mettu and Plaxton, "The online median problem".

use core::ops::ControlFlow;

use super::paced::Paced;
use super::{Draft, Error, Options, solve_by};
use crate::Real;
use crate::space::{Size, Space};
use crate::support::{Arena, Array, Bytes, LANES, Lanes, LazyMax, lanes_in, mask, vectorised};

/// A smaller ball has 1/α of the radius. This is 2 + √3, which makes the ratio, 2(γ + 1), least.
const ALPHA: f64 = 3.732_050_807_568_877;
/// Its centre is within β radii.
const BETA: f64 = (ALPHA - 1.0) / (ALPHA - 2.0);
const GAMMA: f64 = ALPHA * BETA * (ALPHA + 1.0) / (ALPHA - 1.0) + ALPHA;

pub(super) const fn bytes<T: Real>(size: Size) -> Bytes {
    LazyMax::<T>::bytes(size.customers).array::<u32>(size.customers.places)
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

#[inline(never)]
pub(super) fn fill<T: Real, S: Space<Real = T>>(draft: &mut Draft<S>, mut arena: Arena) {
    let service = &draft.service;
    let mut nearest = arena.dirty(service.customers());
    (0..service.customers()).for_each(|it| nearest[it] = service.nearest_candidate(it).0 as u32);
    let mut isolated = LazyMax::new(service.layout.size.customers, &mut arena);
    draft.extend(|service| {
        let balls = Balls { service, nearest: &nearest };
        let centre =
            isolated.best(&mut |customer| balls.value(customer, balls.isolation(customer)))?;
        Some(balls.narrow(centre, balls.isolation(centre)))
    });
}

struct Balls<'a, 'm, 'c, S: Space> {
    service: &'a Paced<'a, 'm, 'c, S>,
    nearest: &'a Array<'a, u32>,
}

impl<T: Real, S: Space<Real = T>> Balls<'_, '_, '_, S> {
    fn each_block(&self, centre: usize, radius: T, mut visit: impl FnMut(usize, &Lanes<T>)) {
        let layout = &self.service.layout;
        let blocks = vectorised!(self.service.vectors, {
            let mut scan = layout.scan_from(self.service.origin(self.nearest[centre] as usize));
            let (to, mut blocks) = (&mut Lanes::all(T::ZERO), 0);
            while let Some(block) = layout.within(&mut scan, radius, to) {
                visit(block, to);
                blocks += 1;
            }
            blocks
        });
        self.service.caller.count(1 + blocks);
    }

    /// The radius of a customer's own ball. Before any site is open, that holds everyone.
    fn isolation(&self, centre: usize) -> T {
        let cap = self.service.cap;
        if !self.service.open.is_empty() || self.service.gives_up() {
            return self.service.distances(centre / LANES)[centre] / T::of(GAMMA);
        }
        let (mut farthest, mut unseen) = (T::ZERO, self.service.distances.len());
        self.each_block(
            centre,
            cap,
            #[inline(always)]
            |_, to| {
                (farthest, unseen) = (farthest.greater(to.greatest()), unseen - 1);
            },
        );
        // A block that a list of routes leaves out has none.
        if unseen > 0 { cap } else { farthest.lesser(cap) }
    }

    fn value(&self, centre: usize, radius: T) -> T {
        self.service.caller.count(1);
        let mut value = Lanes::all(T::ZERO);
        let is_open = self.service.open.contains(self.nearest[centre] as usize);
        if !is_open && !self.service.gives_up() {
            self.each_block(
                centre,
                radius,
                #[inline(always)]
                |block, to| {
                    let weights = self.service.weights(block);
                    value =
                        Lanes::each(|k| value[k] + weights[k] * (radius - to[k]).greater(T::ZERO));
                },
            );
        }
        value.sum()
    }

    #[inline(never)]
    fn narrow(&self, mut centre: usize, mut radius: T) -> usize {
        loop {
            let (reach, smaller) = (radius * T::of(BETA), radius / T::of(ALPHA));
            let (mut best, mut is_alone) = ((centre, self.value(centre, smaller)), true);
            self.each_block(centre, reach, |block, to| {
                let near =
                    mask(|k| to[k] <= reach) & self.service.layout.size.customers.lanes(block);
                for child in lanes_in(near).map(|lane| block * LANES + lane) {
                    is_alone &= to[child] == T::ZERO;
                    let value = self.value(child, smaller);
                    best = if value > best.1 { (child, value) } else { best };
                }
            });
            (centre, radius) = (best.0, smaller);
            if is_alone || radius < T::MIN_POSITIVE || self.service.gives_up() {
                return self.nearest[centre] as usize;
            }
        }
    }
}
