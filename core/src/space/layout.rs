//! A space with its spatial indexes: the only way in which solvers meet distances.

use super::Space;
use super::hierarchy::{Marks, Peaks, Shape, Walk};
use super::sealed::{Origin, Traits};
use super::tree::{Region, Tree};
use crate::support::lanes::{LANES, Lanes};
use crate::support::memory::{Arena, Bytes};

/// How many customers and candidates there are.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Size {
    pub(crate) customers: Shape,
    pub(crate) candidates: Shape,
    shared: bool,
}

impl Size {
    /// Without `candidates`, they are the customers.
    pub(crate) const fn new(customers: usize, candidates: Option<usize>) -> Self {
        let (shared, candidates) = match candidates {
            Some(candidates) => (false, candidates),
            None => (true, customers),
        };
        Self { customers: Shape::new(customers), candidates: Shape::new(candidates), shared }
    }

    pub(crate) fn of(space: &impl Space) -> Self {
        Self::new(space.customer_count(), (!space.traits().shared).then(|| space.candidate_count()))
    }
}

/// Customers and candidates are named by their positions in their trees.
#[derive(Debug)]
pub(crate) struct Layout<'s, 'm, S: Space> {
    pub(crate) space: &'s S,
    pub(crate) traits: Traits<S::Real>,
    pub(crate) size: Size,
    pub(crate) customers: Tree<'m, S::Real>,
    pub(crate) candidates: Tree<'m, S::Real>,
}

impl<'s, 'm, T: crate::Real, S: Space<Real = T>> Layout<'s, 'm, S> {
    pub(crate) const fn bytes(size: Size) -> Bytes {
        let trees = Tree::<T>::bytes(size.customers, S::AXES);
        // A matrix has two trees even when the caller counts no separate candidates.
        let second = !size.shared || S::AXES == 0;
        trees.and(Tree::<T>::bytes(size.candidates, S::AXES).times(second as usize))
    }

    pub(crate) const fn scratch_bytes(size: Size) -> Bytes {
        Tree::<T>::scratch_bytes(size.customers).or(Tree::<T>::scratch_bytes(size.candidates))
    }

    /// Builds the trees of customers and of candidates.
    #[inline(never)]
    pub(crate) fn new(space: &'s S, arena: &mut Arena<'m>) -> Self {
        let size = Size::of(space);
        let customers =
            Tree::new(size.customers, S::AXES, &|index| space.embed_customer(index), arena);
        let candidates = match size.shared {
            true => customers,
            false => Tree::new(size.candidates, S::AXES, &|at| space.embed_candidate(at), arena),
        };
        Self { space, traits: space.traits(), size, customers, candidates }
    }

    /// Puts a value for each of the caller's customers at its position, and 0 in the padding.
    pub(crate) fn arrange(&self, blocks: &mut [Lanes<T>], value: &dyn Fn(usize) -> T) {
        let mut values = self.customers.order.iter().map(|&customer| value(customer as usize));
        for slot in blocks.iter_mut().flat_map(|lanes| &mut lanes.0) {
            *slot = values.next().unwrap_or_default();
        }
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn origin(&self, candidate: usize) -> Origin<T> {
        Origin { at: self.candidates.point(S::AXES, candidate), position: candidate }
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn measure(&self, origin: &Origin<T>, block: usize, out: &mut Lanes<T>) {
        self.space.measure(origin, self.customers.axes(S::AXES, block), block, out);
    }

    /// One distance, by the caller's own formula.
    pub(crate) fn distance(&self, customer: usize, candidate: usize) -> T {
        self.space.distance(self.customers.index(customer), self.candidates.index(candidate))
    }

    /// The lanes of a block of customers that are not padding.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn lanes_used(&self, block: usize) -> usize {
        self.size.customers.places.saturating_sub(block * LANES).min(LANES)
    }

    /// Starts on the customers that may have a candidate within their reach.
    #[inline(always)]
    pub(crate) fn sweep(&self, candidate: usize) -> Sweep<T> {
        self.sweep_from(self.origin(candidate))
    }

    #[inline(always)]
    pub(crate) fn sweep_from(&self, origin: Origin<T>) -> Sweep<T> {
        Sweep { origin, walk: Walk::new(self.size.customers) }
    }

    /// The next block of a sweep that may be within `radius`. Its distances are written `to`.
    pub(crate) fn within(
        &self,
        sweep: &mut Sweep<T>,
        radius: T,
        to: &mut Lanes<T>,
    ) -> Option<usize> {
        let (region, span) = (Region::point(sweep.origin.at), self.space.span(radius));
        let block =
            sweep.walk.next(|node| self.customers.children_near(S::AXES, node, &region, |_| span));
        let block = block.filter(|&block| block < self.size.customers.blocks())?;
        self.measure(&sweep.origin, block, to);
        Some(block)
    }

    /// The next block of a sweep. Its distances are written `to`. `reach` holds each block's greatest.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn reached(
        &self,
        sweep: &mut Sweep<T>,
        reach: &Peaks<T>,
        to: &mut Lanes<T>,
    ) -> Option<usize> {
        let block = self.next_block(sweep, reach)?;
        self.measure(&sweep.origin, block, to);
        Some(block)
    }

    /// As [`Self::reached`], without the distances.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn next_block(&self, sweep: &mut Sweep<T>, reach: &Peaks<T>) -> Option<usize> {
        let region = Region::point(sweep.origin.at);
        sweep.walk.next(
            #[inline(always)]
            |node| {
                let Some(reach) = reach.node(node) else { return 0 };
                self.customers.children_near(S::AXES, node, &region, |k| self.space.span(reach[k]))
            },
        )
    }

    /// Starts on the candidates that may be within `radius` of a place.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn around(&self, place: Place, radius: T) -> Vicinity<T> {
        let region = match place {
            Place::Block(block) => self.customers.region(S::AXES, block),
            Place::Customer(position) => Region::point(self.customers.point(S::AXES, position)),
            Place::Candidate(position) => Region::point(self.candidates.point(S::AXES, position)),
        };
        Vicinity { region, span: self.space.span(radius), walk: Walk::new(self.size.candidates) }
    }

    /// The next block of a vicinity, and its lanes that are near and `among` a set, if one is given.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn nearby(
        &self,
        vicinity: &mut Vicinity<T>,
        among: Option<&Marks>,
    ) -> Option<(usize, u16)> {
        let (region, span, shape) = (&vicinity.region, vicinity.span, self.size.candidates);
        let block = vicinity.walk.next(
            #[inline(always)]
            |node| {
                among.map_or(u16::MAX, |set| set.node(node))
                    & self.candidates.children_near(S::AXES, node, region, |_| span)
            },
        );
        // Without axes even the lanes of a node that lead nowhere are near. They come last.
        let block = block.filter(|&block| block < shape.blocks())?;
        let lanes = among.map_or(shape.lanes(block), |set| set.block(block));
        Some((block, lanes & self.candidates.places_near(S::AXES, block, region, span)))
    }
}

/// What a [`Vicinity`] lies around.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Place {
    /// A block of customers.
    Block(usize),
    Customer(usize),
    Candidate(usize),
}

/// A pass over the customers near a candidate.
#[derive(Debug)]
pub(crate) struct Sweep<T> {
    origin: Origin<T>,
    walk: Walk,
}

/// A pass over the candidates near a place.
#[derive(Debug)]
pub(crate) struct Vicinity<T> {
    region: Region<T>,
    span: T,
    walk: Walk,
}
