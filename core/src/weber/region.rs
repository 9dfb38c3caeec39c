//! Polygons with holes, as rings of vertices.

use core::ops::{ControlFlow, Range};

use super::Error;
use super::predicate::turn;
use super::vector::Vector;
use super::watch::Watch;
use crate::locate::Progress;
use crate::support::{Sum, by_reference};
use crate::{Point, Real};

/// A closed part of the plane: the points that its rings wind around or pass through.
///
/// ```
/// use minisum_core::{Point, weber::Region};
/// let mut frame = [(0, 0), (3, 0), (3, 3), (0, 3), (1, 1), (2, 1), (2, 2), (1, 2)]
///     .map(|(x, y)| Point::new(x as f32, y as f32));
/// let frame = Region::polygon(&mut frame, &[4, 8])?;
/// assert_eq!(frame.area(), 8.0);
/// assert!(frame.contains(Point::new(1.0, 1.5)) && !frame.contains(Point::new(1.5, 1.5)));
/// # Ok::<(), minisum_core::weber::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Region<'a, T> {
    vertices: &'a [Point<T>],
    ends: &'a [u32],
}

impl<'a, T: Real> Region<'a, T> {
    /// No part of the plane, for demand that is all at points.
    pub const EMPTY: Self = Self { vertices: &[], ends: &[] };

    /// Rings stored one after another, each ending before the index that `ends` gives for it.
    ///
    /// Outlines run counter-clockwise and holes clockwise. A ring need not repeat its first
    /// vertex. Polygons may touch or overlap. Solving finds rings that cross.
    pub fn new(vertices: &'a [Point<T>], ends: &'a [u32]) -> Result<Self, Error> {
        Self::pose(vertices, ends, &Watch::silent())
    }

    /// As [`Region::new`], which takes linear time. The callback runs at this
    /// [interval](super::Problem::interval), and cannot stop it.
    pub fn new_with(
        vertices: &'a [Point<T>],
        ends: &'a [u32],
        interval: u32,
        callback: impl FnMut(&Progress<T>) -> ControlFlow<()>,
    ) -> Result<Self, Error> {
        Self::pose(vertices, ends, &Watch::start(interval, &by_reference(callback)))
    }

    fn pose(vertices: &'a [Point<T>], ends: &'a [u32], watch: &Watch<T>) -> Result<Self, Error> {
        let last = ends.iter().try_fold(0_u32, |start, &end| {
            (end.saturating_sub(start) >= 3 && end < 1 << 29).then_some(end)
        });
        if last.map(|last| last as usize) != Some(vertices.len()) {
            return Err(Error::Rings);
        }
        if !watch.over(1, vertices).all(|vertex| in_range(*vertex)) {
            return Err(Error::Coordinate);
        }
        Ok(Self { vertices, ends })
    }

    /// As [`Region::new`], for an outline and then its holes. It reverses the rings that need it.
    pub fn polygon(vertices: &'a mut [Point<T>], ends: &'a [u32]) -> Result<Self, Error> {
        let mut start = 0;
        for &end in ends {
            let ring = vertices.get_mut(start..end as usize).ok_or(Error::Rings)?;
            if (ring_area(ring, &Watch::silent()) > T::ZERO) != (start == 0) {
                ring.reverse();
            }
            start = end as usize;
        }
        Self::new(vertices, ends)
    }

    /// The vertices of all rings.
    pub fn vertices(&self) -> &'a [Point<T>] {
        self.vertices
    }

    /// Whether the boxes around two outlines overlap, without which no polygons do. It takes
    /// O(rings × vertices) time, and no memory.
    pub(super) fn may_overlap(&self) -> bool {
        let watch = &Watch::silent();
        let outline = |ring: u32| {
            let vertices = Some(self.ring(ring)).filter(|it| ring_area(it, watch) > T::ZERO)?;
            let (mut low, mut high) = (*vertices.first()?, *vertices.first()?);
            for at in vertices {
                low = Point::new(low.x.lesser(at.x), low.y.lesser(at.y));
                high = Point::new(high.x.greater(at.x), high.y.greater(at.y));
            }
            Some((low, high))
        };
        let is_before = |low: Point<T>, high: Point<T>| low.x < high.x && low.y < high.y;
        (1..self.ends().len() as u32).any(|ring| {
            outline(ring).is_some_and(|(low, high)| {
                (0..ring)
                    .filter_map(outline)
                    .any(|other| is_before(low, other.1) && is_before(other.0, high))
            })
        })
    }

    /// The area, in which an overlap counts once for each polygon.
    pub fn area(&self) -> T {
        self.measure(&Watch::silent())
    }

    pub(super) fn measure(&self, watch: &Watch<T>) -> T {
        Sum::of(self.rings().map(|ring| ring_area(ring, watch)))
    }

    /// Whether the point is inside or on the boundary, exactly. It takes linear time.
    pub fn contains(&self, point: Point<T>) -> bool {
        self.holds(point, &Watch::silent())
    }

    pub(super) fn holds(&self, point: Point<T>, watch: &Watch<T>) -> bool {
        let mut winding = 0_i32;
        for ring in self.rings() {
            for [a, b] in watch.each(1, ring_edges(ring)) {
                if (a.y < point.y && b.y < point.y) || (a.y > point.y && b.y > point.y) {
                    continue;
                }
                watch.count(1);
                let side = turn(a, b, point, watch);
                if side.is_eq() && a.x.lesser(b.x) <= point.x && point.x <= a.x.greater(b.x) {
                    return true;
                }
                winding += i32::from(b.y > point.y && side.is_gt());
                winding -= i32::from(a.y > point.y && side.is_lt());
            }
        }
        winding > 0
    }

    pub(super) fn ends(&self) -> &'a [u32] {
        self.ends
    }

    /// The indexes of a ring's vertices.
    pub(super) fn span(&self, ring: u32) -> Range<u32> {
        // Before the first ring, the index wraps round and finds none.
        let end = |ring: u32| self.ends.get(ring as usize).copied().unwrap_or(0);
        end(ring.wrapping_sub(1))..end(ring)
    }

    pub(super) fn ring(&self, ring: u32) -> &'a [Point<T>] {
        let Range { start, end } = self.span(ring);
        self.vertices.get(start as usize..end as usize).unwrap_or_default()
    }

    pub(super) fn rings(&self) -> impl Iterator<Item = &'a [Point<T>]> + use<'a, T> {
        let (vertices, mut start) = (self.vertices, 0);
        self.ends.iter().map(move |&end| {
            let start = core::mem::replace(&mut start, end as usize);
            vertices.get(start..end as usize).unwrap_or_default()
        })
    }

    /// Every edge, with the region on its left.
    pub(super) fn edges(&self) -> impl Iterator<Item = [Point<T>; 2]> + use<'a, T> {
        self.rings().flat_map(ring_edges)
    }
}

/// The edges of a ring, starting with the one that ends at its first vertex.
pub(super) fn ring_edges<T: Real>(ring: &[Point<T>]) -> impl Iterator<Item = [Point<T>; 2]> {
    let mut last = ring.last().copied().unwrap_or_default();
    ring.iter().map(move |&vertex| [core::mem::replace(&mut last, vertex), vertex])
}

/// Positive if the ring runs counter-clockwise.
pub(super) fn ring_area<T: Real>(ring: &[Point<T>], watch: &Watch<T>) -> T {
    let first = ring.first().copied().unwrap_or_default();
    let edges = watch.each(2, ring_edges(ring));
    T::HALF * Sum::of(edges.map(|[a, b]| a.minus(first).cross(b.minus(a))))
}

/// Costs are cubic in the coordinates, and a fourth power leaves room for their sums.
pub(super) fn in_range<T: Real>(point: Point<T>) -> bool {
    let square = point.dot(point);
    (square * square).is_finite()
}
