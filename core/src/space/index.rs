//! Who is near whom, for a host that poses problems of its own on a space.

use super::routed::{Diagram, Router};
use super::{Anchor, Layout, NONE, Size, Space, TwoNearest};
use crate::support::{Arena, BitSet, Bytes, LANES, Vectors, lanes_in, vectorised};
use crate::{OutOfMemory, Real, Serial};

/// A space with its spatial indexes. Customers and candidates are named by *position*, and
/// neighbours have near positions.
pub struct Index<'s, 'm, S: Space> {
    pub(crate) layout: Layout<'s, 'm, S>,
    scratch: Arena<'m>,
}

impl<'s, 'm, T: Real, S: Space<Real = T>> Index<'s, 'm, S> {
    pub(crate) const fn bytes(size: Size) -> Bytes {
        let own = BitSet::bytes(size.candidates).times(2).and(TwoNearest::<T>::BYTES);
        Layout::<S>::bytes(size).and(own.or(Layout::<S>::scratch_bytes(size)))
    }

    /// The memory for [`Self::new`].
    pub fn bytes_needed(space: &S) -> usize {
        Self::bytes(Size::of(space)).total()
    }

    /// Builds the indexes.
    pub fn new(space: &'s S, memory: &'m mut [u8]) -> Result<Self, OutOfMemory> {
        let mut arena = Arena::new(memory, Self::bytes(Size::of(space)))?;
        Ok(Self { layout: Layout::new(space, &mut arena, &Serial, &mut |_| ()), scratch: arena })
    }

    /// The caller's index of each position, for customers and for candidates.
    pub fn orders(&self) -> [&'m [u32]; 2] {
        [self.layout.customers.order, self.layout.candidates.order]
    }

    /// Whether every distance is a whole number.
    pub fn is_whole(&self) -> bool {
        self.layout.properties.whole
    }

    /// More than a distance of about this length can be off by, or 0 if it surely lies on the same
    /// side of `length` as the true one.
    pub fn error(&self, length: T) -> T {
        self.layout.space.error(length)
    }

    /// Visits the candidates within `radius` of a customer, in any order, with their distances.
    pub fn near(&self, customer: usize, radius: T, visit: &mut dyn FnMut(usize, T)) {
        let layout = &self.layout;
        let mut offer = |candidate, length: T| {
            if length <= radius && length.is_finite() {
                visit(candidate, length);
            }
        };
        if let Some(bundles) = layout.space.bundles() {
            for (candidate, bundle) in bundles.of_block(customer / LANES) {
                offer(candidate, bundles.length(bundle, customer).unwrap_or(T::INFINITY));
            }
        } else if let Some(router) = layout.space.router() {
            router.near_customer(customer, radius, &mut offer);
        } else {
            let mut scan = layout.around(Anchor::Customer(customer), radius);
            while let Some((block, lanes)) = layout.nearby(&mut scan, None) {
                for candidate in lanes_in(lanes).map(|lane| block * LANES + lane) {
                    offer(candidate, layout.distance(customer, candidate));
                }
            }
        }
    }

    /// Visits each customer in turn, with the nearest of these sites and its distance, if it has a
    /// route to one.
    pub fn assign(&mut self, sites: &[usize], visit: &mut dyn FnMut(usize, Option<(usize, T)>)) {
        let mark = |_: &Layout<S>, open: &mut BitSet, _: &mut BitSet| {
            sites.iter().for_each(|&site| open.insert(site));
        };
        self.assign_marked(mark, visit);
    }

    /// The same for the sites that `mark` puts in a set. It also gets a spare one.
    pub(crate) fn assign_marked(
        &mut self,
        mark: impl FnOnce(&Layout<S>, &mut BitSet, &mut BitSet),
        visit: &mut dyn FnMut(usize, Option<(usize, T)>),
    ) {
        let (layout, arena) = (&self.layout, &mut self.scratch.scratch());
        let mut open = BitSet::new(layout.size.candidates, arena);
        mark(layout, &mut open, &mut BitSet::new(layout.size.candidates, arena));
        let Some(mut found) = TwoNearest::new(arena) else { return };
        let (cap, vectors, mut radius) = (layout.properties.cap(), Vectors::new(true), T::ZERO);
        let mut diagram = layout.space.router().map(|router| router.diagram(true));
        diagram.iter_mut().for_each(|diagram| diagram.load(&mut open.iter(), cap));
        for block in 0..layout.size.customers.blocks() {
            match &diagram {
                Some(diagram) => found.read(layout, diagram, block, cap),
                None => _ = vectorised!(vectors, found.find(layout, &open, block, radius, cap)),
            }
            radius = found.distances[1].greatest();
            for lane in 0..layout.lanes_used(block) {
                let (site, distance) = (found.sites[0][lane], found.distances[0][lane]);
                visit(block * LANES + lane, (site != NONE).then_some((site as usize, distance)));
            }
        }
    }
}

impl<S: Space> core::fmt::Debug for Index<'_, '_, S> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Index").finish_non_exhaustive()
    }
}
