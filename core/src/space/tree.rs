//! The spatial index: places in k-d order, sixteen to a block, under a tree of boxes.

use super::kd_order::{Embed, SortKey, embed_runs, sort_kd};
use crate::support::{Arena, Bytes, LANES, Lanes, Shape, mask, pieces};
use crate::{Real, Workers};

/// An axis-aligned bounding box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Aabb<T> {
    pub(super) low: [T; 3],
    pub(super) high: [T; 3],
}

/// A place's *position* is its rank in k-d order. Any run of 2ᵏ positions that starts at a
/// multiple of 2ᵏ is a compact cell. Spare lanes of the last block repeat the last place.
#[derive(Clone, Copy, Debug)]
pub struct KdTree<'m, T> {
    pub(crate) shape: Shape,
    /// The caller's index of each position.
    pub(crate) order: &'m [u32],
    /// For each block, one entry for each axis.
    coordinates: &'m [Lanes<T>],
    /// For each node and axis, the low and the high sides of its children.
    sides: &'m [[Lanes<T>; 2]],
}

impl<'m, T: Real> KdTree<'m, T> {
    pub(super) const fn bytes(shape: Shape, axes: usize) -> Bytes {
        let per_axis =
            Bytes::NONE.array::<Lanes<T>>(shape.blocks()).array::<[Lanes<T>; 2]>(shape.nodes());
        per_axis.times(axes).array::<u32>(shape.places)
    }

    /// What building takes besides, and gives back.
    pub(super) const fn scratch_bytes(shape: Shape) -> Bytes {
        Bytes::NONE.array::<SortKey>(shape.places)
    }

    #[inline(never)]
    pub(super) fn new(
        shape: Shape,
        axes: usize,
        embed: Embed<T>,
        arena: &mut Arena<'m>,
        workers: &impl Workers,
        count: &mut dyn FnMut(usize),
    ) -> Self {
        let order = arena.dirty::<u32>(shape.places).into_slice();
        let coordinates = arena.dirty::<Lanes<T>>(shape.blocks() * axes).into_slice();
        let sides = arena.dirty::<[Lanes<T>; 2]>(shape.nodes() * axes).into_slice();
        for [low, high] in sides.iter_mut() {
            low.0.fill(T::INFINITY);
            high.0.fill(-T::INFINITY);
        }

        let places = arena.scratch().dirty(shape.places).into_slice();
        SortKey::fill(places, embed, workers, count);
        sort_kd(places, workers, count);
        order.iter_mut().zip(places.iter()).for_each(|(index, place)| *index = place.index);

        embed_runs(coordinates, axes, workers, count, |start, coordinates| {
            let order = order.get(start..).unwrap_or_default();
            let mut at = [T::ZERO; 3];
            for (block, lanes) in pieces(coordinates, axes).enumerate() {
                for lane in 0..LANES {
                    if let Some(&index) = order.get(block * LANES + lane) {
                        at = embed(index as usize);
                    }
                    lanes.iter_mut().zip(&at).for_each(|(lanes, at)| lanes[lane] = *at);
                }
            }
        });
        for (block, lanes) in pieces(coordinates, axes).enumerate() {
            for (axis, lanes) in lanes.iter().enumerate() {
                let (least, greatest) = (lanes.least(), lanes.greatest());
                for (node, lane) in shape.ancestors(block) {
                    if let Some([low, high]) = sides.get_mut(node * axes + axis) {
                        low[lane] = low[lane].lesser(least);
                        high[lane] = high[lane].greater(greatest);
                    }
                }
            }
        }
        Self { shape, order, coordinates, sides }
    }

    /// A tree with no axes, in an order that is given.
    pub(super) fn ordered(shape: Shape, order: &[u32], arena: &mut Arena<'m>) -> Self {
        let order = arena.collect(shape.places, order.iter().copied());
        Self { shape, order, coordinates: &[], sides: &[] }
    }

    /// A tree with no axes, in the caller's order.
    pub(super) fn in_order(shape: Shape, arena: &mut Arena<'m>) -> Self {
        Self {
            shape,
            order: arena.collect(shape.places, 0..u32::MAX),
            coordinates: &[],
            sides: &[],
        }
    }

    /// The caller's index of a position.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn index(&self, position: usize) -> usize {
        self.order.get(position).map_or(usize::MAX, |&index| index as usize)
    }

    /// The coordinates from this block on.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn axes(&self, axes: usize, block: usize) -> &[Lanes<T>] {
        self.coordinates.get(block * axes..).unwrap_or_default()
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn point(&self, axes: usize, position: usize) -> [T; 3] {
        let mut at = [T::ZERO; 3];
        for (at, lanes) in at.iter_mut().zip(self.axes(axes, position / LANES)).take(axes) {
            *at = lanes[position];
        }
        at
    }

    /// The box around a block.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn region(&self, axes: usize, block: usize) -> Aabb<T> {
        let mut region = Aabb { low: [T::ZERO; 3], high: [T::ZERO; 3] };
        let (node, lane) = self.shape.ancestors(block).next().unwrap_or_default();
        let sides = self.sides.iter().skip(node * axes).take(axes);
        for ((low, high), [lows, highs]) in region.low.iter_mut().zip(&mut region.high).zip(sides) {
            (*low, *high) = (lows[lane], highs[lane]);
        }
        region
    }

    /// The children of a node, `among` some, that come within their `span` of a region.
    #[inline(always)]
    pub(super) fn children_near(
        &self,
        axes: usize,
        node: usize,
        region: &Aabb<T>,
        among: u16,
        span: impl Fn(usize) -> T,
    ) -> u16 {
        let Some(sides) = self.sides.get(node * axes..).and_then(|it| it.get(..axes)) else {
            return 0;
        };
        // Only a device gains by leaving out the lanes that lead nowhere.
        let among = if cfg!(feature = "std") { among } else { among & self.shape.children(node) };
        region.near(sides.as_flattened(), 2, among, span)
    }

    /// The places of a block, `among` some, that come within `span` of a region.
    #[inline(always)]
    pub(super) fn places_near(
        &self,
        axes: usize,
        block: usize,
        region: &Aabb<T>,
        among: u16,
        span: T,
    ) -> u16 {
        let Some(places) = self.axes(axes, block).get(..axes) else { return 0 };
        region.near(places, 1, among, |_| span)
    }
}

impl<T: Real> Aabb<T> {
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn point(at: [T; 3]) -> Self {
        Self { low: at, high: at }
    }

    /// Which of sixteen boxes, `among` some, are within their `span`. A negative span holds nothing.
    ///
    /// `sides` has `each` entries for each axis: the low and the high one, or one that is both.
    #[inline(always)]
    fn near(&self, sides: &[Lanes<T>], each: usize, among: u16, span: impl Fn(usize) -> T) -> u16 {
        // A square that keeps its sign.
        let is_near = |square: T, span: T| square <= span * span.abs();
        // Without vectors, lanes are not free.
        if !cfg!(feature = "std") {
            let mut near = 0;
            for lane in (0..LANES).take_while(|lane| among >> lane != 0) {
                if among >> lane & 1 == 1 && is_near(self.square(sides, each, lane), span(lane)) {
                    near |= 1 << lane;
                }
            }
            return near;
        }
        let mut squares = Lanes::<T>::zeros();
        for (axis, (&from, &to)) in self.low.iter().zip(&self.high).enumerate() {
            let Some([low, high]) = Self::sides_on(sides, each, axis) else { break };
            squares.update(|lane, sum| sum + square_of_gap([low[lane], high[lane]], [from, to]));
        }
        among
            & mask(
                #[inline(always)]
                |lane| is_near(squares[lane], span(lane)),
            )
    }

    /// The square of the distance to one box.
    #[inline(always)]
    fn square(&self, sides: &[Lanes<T>], each: usize, lane: usize) -> T {
        let mut sum = T::ZERO;
        for axis in 0..self.low.len() {
            let Some([low, high]) = Self::sides_on(sides, each, axis) else { break };
            sum += square_of_gap([low[lane], high[lane]], [self.low[axis], self.high[axis]]);
        }
        sum
    }

    #[inline(always)]
    fn sides_on(sides: &[Lanes<T>], each: usize, axis: usize) -> Option<[&Lanes<T>; 2]> {
        Some([sides.get(axis * each)?, sides.get((axis + 1) * each - 1)?])
    }
}

#[inline(always)]
fn square_of_gap<T: Real>([low, high]: [T; 2], [from, to]: [T; 2]) -> T {
    let gap = (low - to).greater(from - high).greater(T::ZERO);
    gap * gap
}
