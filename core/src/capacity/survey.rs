//! The only part that sees a space: it lists the customers that a candidate reaches.

use crate::Real;
use crate::cover::pulse::Pulse;
use crate::space::routed::{Envelope, Router};
use crate::space::{EnvelopeOf, Layout, Radii, Size, Space};
use crate::support::{
    Arena, Array, Bytes, LANES, Lanes, MaxTree, Vectors, lanes_in, mask, vectorised,
};

/// Takes a block of customers, the lanes that are reached, and their distances.
pub(super) type Visit<'a, T> = &'a mut dyn FnMut(usize, u16, &Lanes<T>);

/// Customers and candidates are named by position.
pub(super) trait Survey<T>: Sync {
    /// Gives each customer a radius, within which about so many `columns` will be wanted. A
    /// negative one reaches nothing.
    fn set_radii(&mut self, radius: &dyn Fn(usize) -> T, columns: usize);

    /// Visits the customers that have a candidate within their radius.
    fn column(&self, candidate: usize, visit: Visit<T>);

    /// Where a customer is. Without coordinates, all are at one point.
    fn point(&self, customer: usize) -> [T; 3];
}

/// The steps of a column besides the blocks that it gives: its walk, and blocks that it does not.
const COLUMN_STEPS: usize = 2 * LANES;

/// The steps of a block: its distances, and what is done with each.
const BLOCK_STEPS: usize = 3 * LANES;

/// Calls `visit` for each customer of a column, with its distance.
#[inline(always)]
pub(super) fn for_each<T: Real>(
    survey: &dyn Survey<T>,
    candidate: usize,
    pulse: &Pulse<T>,
    mut visit: impl FnMut(usize, T),
) {
    pulse.count(COLUMN_STEPS);
    survey.column(candidate, &mut |block, lanes, to| {
        pulse.count(BLOCK_STEPS);
        lanes_in(lanes).for_each(|lane| visit(block * LANES + lane, to[lane]));
    });
}

pub(super) struct Surveyor<'a, S: Space> {
    layout: &'a Layout<'a, 'a, S>,
    radii: Array<'a, Lanes<S::Real>>,
    reach: Radii<'a, S::Real, EnvelopeOf<S>>,
    vectors: Vectors,
}

impl<'a, T: Real, S: Space<Real = T>> Surveyor<'a, S> {
    pub(super) const fn bytes(size: Size) -> Bytes {
        MaxTree::<T>::bytes(size.customers).array::<Lanes<T>>(size.customers.blocks())
    }

    #[inline(never)]
    pub(super) fn new(layout: &'a Layout<'a, 'a, S>, arena: &mut Arena<'a>) -> Self {
        let customers = layout.size.customers;
        let guide = layout.space.router().map(Router::envelope);
        let reach = Radii { blocks: MaxTree::new(customers, arena), guide };
        Self { layout, radii: arena.dirty(customers.blocks()), reach, vectors: Vectors::new(true) }
    }
}

impl<T: Real, S: Space<Real = T>> Survey<T> for Surveyor<'_, S> {
    fn set_radii(&mut self, radius: &dyn Fn(usize) -> T, columns: usize) {
        let (layout, radii) = (self.layout, &mut self.radii);
        let longest = layout.properties.cap().lesser(layout.horizon);
        for (position, slot) in radii.iter_mut().flat_map(|lanes| &mut lanes.0).enumerate() {
            let is_customer = position < layout.size.customers.places;
            *slot = if is_customer { radius(position).lesser(longest) } else { -T::ONE };
        }
        self.reach.blocks.set_all(|block| {
            let radius = radii.get(block).map_or(-T::ONE, Lanes::greatest);
            if radius < T::ZERO { -T::INFINITY } else { radius }
        });
        if let Some(envelope) = &mut self.reach.guide {
            envelope.fit(&|block| radii.get(block).unwrap_or(T::ZEROS).0, columns);
        }
    }

    fn point(&self, customer: usize) -> [T; 3] {
        self.layout.space.embed_customer(self.layout.customers.index(customer))
    }

    fn column(&self, candidate: usize, visit: Visit<T>) {
        vectorised!(self.vectors, {
            let (mut scan, to) = (self.layout.scan(candidate), &mut Lanes::all(T::ZERO));
            while let Some(block) = self.layout.reached(&mut scan, &self.reach, to) {
                let Some(radii) = self.radii.get(block) else { break };
                let lanes = mask(|k| to[k] <= radii[k]);
                if lanes != 0 {
                    visit(block, lanes, to);
                }
            }
        });
    }
}
