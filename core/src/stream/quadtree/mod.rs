//! The quadtree rule for online facility location: split a quadrant, and open a site in it, once
//! its customers have paid a·f.
//!
//! The plane is cut into tiles, and a tile gets a site when its first customer comes. A customer
//! adds to the support cost of its quadrant its distance to the sites of the quadrant's corner
//! ancestors, and is then served by the nearest site of all. The cost is within O(log n) of the
//! optimum for any order of arrival, and within a constant factor for smooth distributions. A
//! customer takes O(log n) time, and memory grows with the sites alone.
//!
//! Source: sections 3 to 7 of Anagnostopoulos, Bent, Upfal and Van Hentenryck, "A simple and
//! deterministic competitive algorithm for online facility location".

mod lattice;
mod support;
mod tiling;
mod tree;

use self::lattice::Lattice;
use self::support::{Quadrant, Support};
use self::tiling::{DEPTH, GridCell, TILE, Tiling, shifted};
use self::tree::{Leaf, NONE, SplitSquare, SquareTree};
use super::codec::{Decoder, Encoder};
use super::metric::{Metric, StreamMetric};
use super::rows::Rows;
use super::sites::{Nearest, Sites};
use super::total::{Total, plus};
use super::{Error, Options};
use crate::support::{Arena, Array, Bytes};
use crate::{Customer, Point, Real};

/// A leaf is split only if its side is this many rounding errors, so that its quadrants differ.
const SMALLEST_SIDE: f64 = 8.0;

/// A square that the quadtree has split into four. On the sphere it is a rectangle of degrees.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Square<T> {
    corners: [Point<T>; 2],
    depth: u32,
    site: usize,
}

impl<T: Copy> Square<T> {
    /// Its lower and its upper corner.
    pub fn corners(&self) -> [Point<T>; 2] {
        self.corners
    }

    /// How often a tile was halved to give it.
    pub fn depth(&self) -> u32 {
        self.depth
    }

    /// The site that it opened, or found open.
    pub fn site(&self) -> usize {
        self.site
    }
}

#[derive(Debug)]
pub(super) struct Quadtree<'m, T> {
    tiling: Tiling<T>,
    tree: SquareTree<'m>,
    lattice: Lattice<'m>,
    /// The support cost of each quadrant, or a negative number if it can never be split.
    costs: Array<'m, Total<T>>,
    /// Empty unless the placement needs them.
    supports: Rows<'m, T, 7>,
    threshold_cost: T,
}

impl<'m, T: Real> Quadtree<'m, T> {
    /// How many squares have a place in the lattice, and how many have supports.
    const fn rooms(options: &Options<T>) -> (usize, usize) {
        let is_lattice = options.is_centred() && !matches!(options.metric, StreamMetric::Sphere(_));
        let room = options.square_room();
        (if is_lattice { room } else { 0 }, if support::is_needed(options) { room } else { 0 })
    }

    pub(super) const fn bytes(options: &Options<T>) -> Bytes {
        let (room, (lattice, supports)) = (options.square_room(), Self::rooms(options));
        let quadrants = Bytes::NONE.array::<[Total<T>; 4]>(room).array::<[Support<T>; 4]>(supports);
        SquareTree::bytes(room).and(Lattice::bytes(lattice)).and(quadrants)
    }

    /// What a square takes in a snapshot.
    pub(super) const fn stored(options: &Options<T>) -> usize {
        let support = if support::is_needed(options) { size_of::<Support<T>>() } else { 0 };
        size_of::<SplitSquare>() + 4 * (size_of::<Total<T>>() + support)
    }

    pub(super) fn new(metric: impl Metric<T>, options: &Options<T>, arena: &mut Arena<'m>) -> Self {
        let (room, (lattice, supports)) = (options.square_room(), Self::rooms(options));
        Self {
            tiling: Tiling::new(metric, options),
            tree: SquareTree::new(room, arena),
            lattice: Lattice::new(lattice, arena),
            costs: arena.dirty(4 * room),
            supports: Rows::new(4 * supports, arena),
            threshold_cost: options.threshold_cost(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.tree.len()
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.tree.is_full()
    }

    pub(super) fn square(&self, metric: impl Metric<T>, square: usize) -> Square<T> {
        let SplitSquare { corner, depth, site } = self.tree.square(square);
        let along = |steps: i64| self.tiling.point(metric, shifted(corner, steps), corner[1]);
        Square { corners: [along(0), along(TILE >> depth)], depth, site: site as usize }
    }

    pub(super) fn anchor(&self) -> Point<T> {
        self.tiling.anchor
    }

    pub(super) fn start(&mut self, first: Point<T>) {
        self.tiling.start(first);
    }

    /// Serves a customer. Most only add to a support cost, and take the short way here.
    #[inline]
    pub(super) fn serve(
        &mut self,
        metric: impl Metric<T>,
        sites: &mut Sites<T>,
        customer: Customer<T>,
    ) -> Nearest<T> {
        let Some(cell) = self.tiling.cell(metric, customer.at) else {
            return serve_greedily(metric, sites, customer);
        };
        let leaf = self.tree.leaf(cell);
        if leaf.parent == NONE {
            return self.grow(metric, sites, customer, cell);
        }
        let local = self.local(metric, sites, &leaf, customer.at);
        let cost = plus(self.costs[leaf.slot()], customer.weight * local.distance);
        if self.costs[leaf.slot()][0] < T::ZERO || cost[0] > self.threshold_cost {
            if !self.is_full() && !sites.is_full() {
                return self.grow(metric, sites, customer, cell);
            }
        } else {
            self.costs[leaf.slot()] = cost;
            self.note(metric, sites, &leaf, cell, customer);
        }
        let world = (&self.tree, &self.tiling, metric);
        let nearest = self.lattice.nearest(world, (&leaf, cell, customer.at), local);
        nearest.unwrap_or_else(|| sites.nearest(metric, customer.at))
    }

    /// The nearer site of a leaf's corner ancestors.
    #[inline]
    fn local(
        &self,
        metric: impl Metric<T>,
        sites: &Sites<T>,
        leaf: &Leaf,
        at: Point<T>,
    ) -> Nearest<T> {
        let trip = |square: u32| sites.trip(metric, at, self.tree.site(square));
        // An ancestor is older than the parent, and `NONE` is the largest number.
        let (parent, other) = (trip(leaf.parent), trip(leaf.corner_ancestor.min(leaf.parent)));
        core::hint::select_unpredictable(other.distance < parent.distance, other, parent)
    }

    #[inline]
    fn note(
        &mut self,
        metric: impl Metric<T>,
        sites: &Sites<T>,
        leaf: &Leaf,
        cell: GridCell,
        customer: Customer<T>,
    ) {
        if let Some(support) = self.supports.get_mut(leaf.slot()) {
            Quadrant::new(metric, &self.tiling, leaf, cell).note(support, sites, customer);
        }
    }

    /// Serves a customer that starts a tile or fills a quadrant.
    ///
    /// A weight counts as that many customers of weight 1, so it may fill several quadrants.
    #[inline(never)]
    fn grow(
        &mut self,
        metric: impl Metric<T>,
        sites: &mut Sites<T>,
        customer: Customer<T>,
        cell: GridCell,
    ) -> Nearest<T> {
        let Customer { at, mut weight } = customer;
        while !self.is_full() && !sites.is_full() && (weight > T::ZERO || sites.len() == 0) {
            let leaf = self.tree.leaf(cell);
            if leaf.parent != NONE {
                let (before, distance) =
                    (self.costs[leaf.slot()], self.local(metric, sites, &leaf, at).distance);
                if before[0] < T::ZERO {
                    return serve_greedily(metric, sites, customer);
                }
                let cost = plus(before, weight * distance);
                let is_filled = cost[0] > self.threshold_cost;
                let needed = ((self.threshold_cost - before[0]) / distance).floor() + T::ONE;
                let used = if is_filled { needed.greater(T::ONE).lesser(weight) } else { weight };
                self.note(metric, sites, &leaf, cell, Customer { at, weight: used });
                if !is_filled {
                    self.costs[leaf.slot()] = cost;
                    break;
                }
                weight -= used;
                // Final either way: the quadrant is split, or it never will be.
                self.costs[leaf.slot()] = [-T::ONE, T::ZERO];
            }
            if !self.split(metric, sites, &leaf, cell, at) {
                return serve_greedily(metric, sites, customer);
            }
        }
        sites.nearest(metric, at)
    }

    /// Splits a leaf unless it is too small for `T`, or has no candidate near it.
    #[inline(never)]
    fn split(
        &mut self,
        metric: impl Metric<T>,
        sites: &mut Sites<T>,
        leaf: &Leaf,
        cell: GridCell,
        last: Point<T>,
    ) -> bool {
        if leaf.depth == DEPTH
            || T::of_i64(leaf.side()) < self.tiling.rounding(last) * T::of(SMALLEST_SIDE)
        {
            return false;
        }
        let support = (leaf.parent != NONE).then(|| self.supports.get(leaf.slot())).flatten();
        let quadrant = Quadrant::new(metric, &self.tiling, leaf, cell);
        let Some(location) = quadrant.location(support, sites, last) else { return false };
        let site = sites.site_at(metric, location);
        self.add(leaf, cell, site as u32);
        true
    }

    #[inline(never)]
    fn add(&mut self, leaf: &Leaf, cell: GridCell, site: u32) {
        let square = self.tree.split(leaf, cell, site);
        self.lattice.link(&self.tree, leaf, square as u32);
        for slot in 4 * square..4 * square + 4 {
            self.costs[slot] = [T::ZERO; 2];
            if let Some(support) = self.supports.get_mut(slot) {
                *support = [T::ZERO; 7];
            }
        }
    }

    pub(super) fn save(&self, out: &mut Encoder) {
        for index in 0..self.len() {
            let square = self.tree.square(index);
            out.all(&square.corner);
            out.all(&[square.depth, square.site]);
            for slot in 4 * index..4 * index + 4 {
                out.all(&self.costs[slot]);
                self.supports.get(slot).into_iter().for_each(|support| out.all(support));
            }
        }
    }

    pub(super) fn load(
        &mut self,
        metric: impl Metric<T>,
        sites: &Sites<T>,
        count: usize,
        from: &mut Decoder,
    ) -> Result<(), Error> {
        let mut is_lattice = count == sites.len();
        for index in 0..count {
            let (corner, [depth, site]): (GridCell, [u32; 2]) = (from.array()?, from.array()?);
            // The grid and the bounds together reach no further, so sums of corners fit in `i64`.
            Decoder::require(corner.iter().all(|steps| steps.unsigned_abs() < 3 << 59))?;
            let leaf = self.tree.leaf(corner);
            let fits = depth == leaf.depth && depth < DEPTH && leaf.corner(corner) == corner;
            Decoder::require(fits && (site as usize) < sites.len())?;
            self.add(&leaf, corner, site);
            let centre = self.tiling.point(metric, shifted(corner, leaf.side() / 2), 0);
            is_lattice &= self.tree.is_in_step && sites.get(index).point() == centre;
            for slot in 4 * index..4 * index + 4 {
                self.costs[slot] = from.array()?;
                let [high, low] = self.costs[slot];
                let is_unfilled = high.is_finite() && high <= self.threshold_cost;
                Decoder::require(is_unfilled && low.abs() <= high.abs())?;
                if let Some(support) = self.supports.get_mut(slot) {
                    *support = from.array()?;
                    Decoder::require(support::is_sound(metric, support, sites))?;
                }
            }
        }
        // The short cut holds only for sites at centres. A search finds the same ones.
        if !is_lattice {
            self.lattice = Lattice::new(0, &mut Arena::default());
        }
        Ok(())
    }
}

/// Serves a customer for whom no square can open a site. One opens only if it pays at once.
#[inline(never)]
fn serve_greedily<T: Real>(
    metric: impl Metric<T>,
    sites: &mut Sites<T>,
    customer: Customer<T>,
) -> Nearest<T> {
    let open_cost = sites.options.open_cost;
    sites.offer(metric, customer, |saving| saving > open_cost)
}
