//! A space with its spatial indexes: the only way in which solvers meet distances.

use super::nearest::WIDENINGS;
use super::radii::{Radii, RowOf};
use super::router::{Guide, Router};
use super::sealed::{Geometry, Origin, Properties, Reach};
use super::tree::{Aabb, KdTree};
use super::{NONE, Radius, Space, nearest_candidate};
use crate::Workers;
use crate::support::{Arena, BitSet, Bytes, LANES, Lanes, Shape, Walk, lanes_in, mask};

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
        let own = !space.properties().shared;
        Self::new(space.customer_count(), own.then(|| space.candidate_count()))
    }
}

/// Customers and candidates are named by their positions in their trees.
#[derive(Debug)]
pub(crate) struct Layout<'s, 'm, S: Space> {
    pub(crate) space: &'s S,
    pub(crate) properties: Properties<S::Real>,
    pub(crate) size: Size,
    pub(crate) customers: KdTree<'m, S::Real>,
    pub(crate) candidates: KdTree<'m, S::Real>,
    /// A pair that is not within this has no route. See [`Self::limit`].
    pub(super) limit: Option<Radius<'s, S::Real>>,
    /// No pair that has a route is measured as farther than this, which may be infinite.
    pub(crate) horizon: S::Real,
}

impl<'s, 'm, T: crate::Real, S: Space<Real = T>> Layout<'s, 'm, S> {
    pub(crate) const fn bytes(size: Size) -> Bytes {
        let trees = KdTree::<T>::bytes(size.customers, S::AXES);
        let second = !size.shared || S::OWN_CANDIDATES;
        trees.and(KdTree::<T>::bytes(size.candidates, S::AXES).times(second as usize))
    }

    pub(crate) const fn scratch_bytes(size: Size) -> Bytes {
        if S::AXES == 0 {
            return Bytes::NONE;
        }
        KdTree::<T>::scratch_bytes(size.customers).or(KdTree::<T>::scratch_bytes(size.candidates))
    }

    /// Builds the trees of customers and of candidates. It tells `count` of the steps that it takes.
    #[inline(never)]
    pub(crate) fn new(
        space: &'s S,
        arena: &mut Arena<'m>,
        workers: &impl Workers,
        count: &mut dyn FnMut(usize),
    ) -> Self {
        let (size, properties) = (Size::of(space), space.properties());
        let (limit, horizon) = (None, T::INFINITY);
        if let Some(bundles) = space.bundles() {
            let customers = KdTree::ordered(size.customers, bundles.customers, arena);
            let candidates = KdTree::ordered(size.candidates, bundles.candidates, arena);
            return Self { space, properties, size, customers, candidates, limit, horizon };
        }
        if let Some([customers, candidates]) = space.router().map(Router::orders) {
            let customers = KdTree::ordered(size.customers, customers, arena);
            let candidates = match size.shared {
                true => customers,
                false => KdTree::ordered(size.candidates, candidates, arena),
            };
            return Self { space, properties, size, customers, candidates, limit, horizon };
        }
        if S::AXES == 0 {
            let customers = KdTree::in_order(size.customers, arena);
            let candidates =
                if size.shared { customers } else { KdTree::in_order(size.candidates, arena) };
            return Self { space, properties, size, customers, candidates, limit, horizon };
        }
        let customers = KdTree::new(
            size.customers,
            S::AXES,
            &|index| space.embed_customer(index),
            arena,
            workers,
            count,
        );
        let candidates = match size.shared {
            true => customers,
            false => KdTree::new(
                size.candidates,
                S::AXES,
                &|at| space.embed_candidate(at),
                arena,
                workers,
                count,
            ),
        };
        Self { space, properties, size, customers, candidates, limit, horizon }
    }

    /// Puts a value for each of the caller's customers at its position, and 0 in the padding.
    pub(crate) fn arrange(&self, blocks: &mut [Lanes<T>], value: &dyn Fn(usize) -> T) {
        let mut order = self.customers.order.iter();
        for slot in bytemuck::try_cast_slice_mut(blocks).unwrap_or_default() {
            *slot = order.next().map_or(T::ZERO, |&customer| value(customer as usize));
        }
    }

    /// Sets `positions` to those of the caller's candidates. `spare` is overwritten.
    pub(crate) fn mark(&self, indices: &[usize], positions: &mut BitSet, spare: &mut BitSet) {
        positions.clear();
        spare.clear();
        indices.iter().for_each(|&index| spare.insert(index));
        for (position, &index) in self.candidates.order.iter().enumerate() {
            if spare.contains(index as usize) {
                positions.insert(position);
            }
        }
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn origin(&self, candidate: usize) -> Origin<T> {
        let at = match S::AXES {
            0 => self.space.embed_candidate(candidate),
            axes => self.candidates.point(axes, candidate),
        };
        Origin { at, position: candidate }
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn measure(&self, origin: &Origin<T>, block: usize, out: &mut Lanes<T>) {
        self.measure_all(origin, block, out);
        self.trim(origin.position, block, out);
    }

    /// The same, whatever the limit.
    #[cfg_attr(feature = "std", inline(always))]
    fn measure_all(&self, origin: &Origin<T>, block: usize, out: &mut Lanes<T>) {
        self.space.measure(origin, self.customers.axes(S::AXES, block), block, out);
        // Rounding to whole numbers removes the noise.
        if let Some(share) = S::NOISE_SHARE
            && !self.properties.whole
        {
            let short = self.properties.noise * T::of(1.0 / share);
            let lanes = mask(|k| out[k] < short);
            if lanes != 0 {
                self.remeasure(origin, block, lanes, out);
            }
        }
    }

    #[inline(never)]
    fn remeasure(&self, origin: &Origin<T>, block: usize, lanes: u16, out: &mut Lanes<T>) {
        let candidate = (self.candidates.index(origin.position), origin.at);
        let last = self.size.customers.places.saturating_sub(1);
        for lane in lanes_in(lanes) {
            // Spare lanes repeat the last customer.
            let position = (block * LANES + lane).min(last);
            let customer =
                (self.customers.index(position), self.customers.point(S::AXES, position));
            out[lane] = self.space.remeasure(customer, candidate).unwrap_or(out[lane]);
        }
    }

    /// The most that noise adds to distances of this total `weight`, whose weighted sum is `sum`.
    pub(crate) fn noise(&self, weight: T, sum: T) -> T {
        let noise = weight * self.properties.noise;
        match S::NOISE_SHARE {
            Some(share) => noise.lesser(sum * T::of(share)),
            None => noise,
        }
    }

    /// One distance, by the caller's own formula.
    pub(crate) fn distance(&self, customer: usize, candidate: usize) -> T {
        self.space.distance(self.customers.index(customer), self.candidates.index(candidate))
    }

    /// Whether a customer has a route to any candidate, whatever the limit.
    pub(crate) fn has_route(&self, customer: usize) -> bool {
        if let Some(bundles) = self.space.bundles() {
            let mut listed = bundles.of_block(customer / LANES);
            return listed.any(|(_, bundle)| bundles.length(bundle, customer).is_some());
        }
        if self.space.router().is_some() {
            let cap = self.space.properties().cap();
            return nearest_candidate(self, customer, cap, WIDENINGS, |_| Some(0)).0 != NONE;
        }
        (0..self.size.candidates.places).any(|site| self.distance(customer, site).is_finite())
    }

    /// One distance, as a scan would see it.
    #[inline(never)]
    pub(crate) fn seen_distance(&self, customer: usize, candidate: usize) -> T {
        let to = &mut Lanes::<T>::zeros();
        self.measure(&self.origin(candidate), customer / LANES, to);
        to[customer]
    }

    /// The lanes of a block of customers that are not padding.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn lanes_used(&self, block: usize) -> usize {
        self.size.customers.places.saturating_sub(block * LANES).min(LANES)
    }

    /// Starts on the customers that a candidate may reach.
    #[inline(always)]
    pub(crate) fn scan(&self, candidate: usize) -> Scan<S> {
        self.scan_from(self.origin(candidate))
    }

    #[inline(always)]
    pub(crate) fn scan_from(&self, origin: Origin<T>) -> Scan<S> {
        Reach::<T, S>::new(origin, self.size.customers)
    }

    /// The next block of a scan that may be within `radius`. Its distances are written `to`.
    #[inline(always)]
    pub(crate) fn within(&self, scan: &mut Scan<S>, radius: T, to: &mut Lanes<T>) -> Option<usize> {
        let block = scan.next_within(self.space, &self.customers, radius)?;
        self.read::<true>(scan, block, to);
        Some(block)
    }

    /// The next block of a scan that may be within its `reach`. Its distances are written `to`.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn reached(
        &self,
        scan: &mut Scan<S>,
        reach: &Radii<T, impl Guide<T, Row = RowOf<S, T>>>,
        to: &mut Lanes<T>,
    ) -> Option<usize>
    where
        S: Geometry<T>,
    {
        self.reached_under::<true>(scan, reach, to)
    }

    /// The same. A hot loop that knows of no `LIMIT` saves asking for one at each block.
    #[inline(always)]
    pub(crate) fn reached_under<const LIMIT: bool>(
        &self,
        scan: &mut Scan<S>,
        reach: &Radii<T, impl Guide<T, Row = RowOf<S, T>>>,
        to: &mut Lanes<T>,
    ) -> Option<usize>
    where
        S: Geometry<T>,
    {
        let block = self.next_block(scan, reach)?;
        self.read::<LIMIT>(scan, block, to);
        Some(block)
    }

    /// Writes the distances of the block that a scan gave last.
    #[inline(always)]
    pub(crate) fn read<const LIMIT: bool>(&self, scan: &Scan<S>, block: usize, to: &mut Lanes<T>) {
        if !scan.recall(self.space, to) {
            self.measure_all(scan.origin(), block, to);
        }
        if LIMIT {
            self.trim(scan.origin().position, block, to);
        }
    }

    /// As [`Self::reached`], without the distances.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn next_block(
        &self,
        scan: &mut Scan<S>,
        reach: &Radii<T, impl Guide<T, Row = RowOf<S, T>>>,
    ) -> Option<usize>
    where
        S: Geometry<T>,
    {
        scan.next_in(self.space, &self.customers, &reach.blocks, reach.guide.as_ref())
    }

    /// Starts on the candidates that may be within `radius` of a place.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn around(&self, place: Anchor, radius: T) -> CandidateScan<T> {
        let region = match place {
            Anchor::Block(block) => self.customers.region(S::AXES, block),
            Anchor::Customer(position) => Aabb::point(self.customers.point(S::AXES, position)),
            Anchor::Candidate(position) => Aabb::point(self.candidates.point(S::AXES, position)),
        };
        CandidateScan {
            region,
            span: self.space.span(radius),
            walk: Walk::new(self.size.candidates),
        }
    }

    /// The next block of a scan, and its lanes that are near and `among` a set, if one is given.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn nearby(
        &self,
        scan: &mut CandidateScan<T>,
        among: Option<&BitSet>,
    ) -> Option<(usize, u16)> {
        let (region, span, shape) = (&scan.region, scan.span, self.size.candidates);
        let block = scan.walk.next(
            #[inline(always)]
            |node| {
                let among = among.map_or(u16::MAX, |set| set.node(node));
                self.candidates.children_near(S::AXES, node, region, among, |_| span)
            },
        );
        // Without axes even the lanes of a node that lead nowhere are near. They come last.
        let block = block.filter(|&block| block < shape.blocks())?;
        let lanes = among.map_or(shape.lanes(block), |set| set.block(block));
        Some((block, self.candidates.places_near(S::AXES, block, region, lanes, span)))
    }
}

/// What a [`CandidateScan`] lies around.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Anchor {
    /// A block of customers.
    Block(usize),
    Customer(usize),
    Candidate(usize),
}

/// A pass over the customers that a candidate reaches.
pub(crate) type Scan<S> = <S as Geometry<<S as Space>::Real>>::Reach;

/// A pass over the candidates near a place.
#[derive(Debug)]
pub(crate) struct CandidateScan<T> {
    region: Aabb<T>,
    span: T,
    walk: Walk,
}
