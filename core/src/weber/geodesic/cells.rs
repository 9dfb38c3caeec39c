//! The parts into which the search cuts the corridors.

use super::Chart;
use super::corridors::Corridors;
use super::hull::Corner;
use super::map::TrapezoidMap;
use crate::support::list::Full;
use crate::support::{Arena, Bytes};
use crate::weber::convex::{Convex, PART_STEPS};
use crate::weber::vector::{Rect, Vector};
use crate::weber::watch::Watch;
use crate::{Point, Real};

/// The points of some neighbouring faces of a corridor, within a rectangle, where a site may stand.
#[derive(Clone, Copy)]
pub(super) struct Cell<T> {
    /// The first and the last.
    pub(super) steps: [u32; 2],
    pub(super) bounds: Rect<T>,
}

/// The cells that wait.
pub(super) struct CellStack<'m, T> {
    bounds: &'m mut [[T; 4]],
    steps: &'m mut [[u32; 2]],
    len: usize,
}

/// The left and the right portal of a face.
pub(super) type Portals<T> = [[T; 3]; 2];

/// Where sites are sought.
pub(super) struct Ground<'m, T> {
    pub(super) corridors: &'m Corridors<'m, T>,
    /// The faces of the allowed region's map.
    pub(super) feasible: Option<&'m [Portals<T>]>,
}

impl<T: Real> Cell<T> {
    pub(super) fn whole(steps: [u32; 2]) -> Self {
        let far = Point::new(T::MAX, T::MAX).times(T::of(0.25));
        Self { steps, bounds: Rect { low: far.times(-T::ONE), high: far } }
    }

    /// Its parts on either side of a line across an axis, if that passes through it.
    pub(super) fn cut(&self, axis: usize, place: T) -> Option<[Self; 2]> {
        let (Rect { low, high }, steps) = (self.bounds, self.steps);
        // `axis & 1` shows the compiler that the index cannot panic.
        let moved = |end: Point<T>| [Point::new(place, end.y), Point::new(end.x, place)][axis & 1];
        let halves = [Rect { low, high: moved(high) }, Rect { low: moved(low), high }];
        let is_within = low.along(axis) < place && place < high.along(axis);
        is_within.then(|| halves.map(|bounds| Self { steps, bounds }))
    }

    /// Its steps before this one, and the rest. It must have two or more, and neither part is empty.
    pub(super) fn cut_before(&self, step: u32) -> [Self; 2] {
        let [first, last] = self.steps;
        let step = step.min(last).max(first + 1);
        [[first, step - 1], [step, last]].map(|steps| Self { steps, ..*self })
    }
}

impl<'m, T: Real> CellStack<'m, T> {
    pub(super) const fn bytes(depth: usize) -> Bytes {
        Bytes::NONE.array::<[T; 4]>(depth).array::<[u32; 2]>(depth)
    }

    pub(super) fn new(depth: usize, arena: &mut Arena<'m>) -> Self {
        let bounds = arena.dirty(depth).into_slice();
        Self { bounds, steps: arena.dirty(depth).into_slice(), len: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn push(
        &mut self,
        Cell { steps, bounds: Rect { low, high } }: Cell<T>,
    ) -> Result<(), Full> {
        *self.bounds.get_mut(self.len).ok_or(Full)? = [low.x, low.y, high.x, high.y];
        *self.steps.get_mut(self.len).ok_or(Full)? = steps;
        self.len += 1;
        Ok(())
    }

    pub(super) fn pop(&mut self) -> Option<Cell<T>> {
        self.len = self.len.checked_sub(1)?;
        let [west, south, east, north] = *self.bounds.get(self.len)?;
        let bounds = Rect { low: Point::new(west, south), high: Point::new(east, north) };
        Some(Cell { steps: *self.steps.get(self.len)?, bounds })
    }
}

impl<T: Real> Ground<'_, T> {
    /// Shows the convex parts of a cell, each with its step.
    #[inline(never)]
    pub(super) fn each_part(
        &self,
        chart: &Chart<T>,
        cell: &Cell<T>,
        visit: &mut dyn FnMut(u32, &Convex<T>),
    ) {
        let mut part = Convex::default();
        for piece in 0..self.feasible.map_or(1, <[_]>::len) {
            chart.watch.count(3);
            let piece = self.feasible.and_then(|faces| faces.get(piece));
            let bounds =
                piece.map_or(cell.bounds, |piece| cell.bounds.within(around(chart.map, piece)));
            if bounds.is_empty() {
                continue;
            }
            for step in self.step_at(chart.map, cell, bounds.low.x)..cell.steps[1] + 1 {
                if chart.map.portal(2 * self.corridors.faces[step])[0].x > bounds.high.x {
                    break;
                }
                chart.watch.count(2 * PART_STEPS);
                self.cut_out(chart.map, step, &bounds, &mut part);
                if let Some(piece) = piece {
                    keep_within(chart.map, piece, &mut part);
                }
                if !part.corners().is_empty() {
                    visit(step, &part);
                }
            }
        }
    }

    /// Makes `part` the points of a step that are within some bounds, and where a site is sought.
    fn cut_out(&self, map: &TrapezoidMap<T>, step: u32, bounds: &Rect<T>, part: &mut Convex<T>) {
        let (mut own, [least, most]) = (*bounds, self.corridors.heights[step as usize]);
        (own.low.y, own.high.y) = (own.low.y.greater(least), own.high.y.lesser(most));
        part.set(&map.outline(self.corridors.faces[step]));
        part.crop(&own);
    }

    pub(super) fn each_corner(
        &self,
        chart: &Chart<T>,
        cell: &Cell<T>,
        visit: &mut dyn FnMut(Corner<T>),
    ) {
        self.each_part(chart, cell, &mut |step, part| {
            let (face, inner) = (self.corridors.faces[step], part.centre());
            chart.watch.count(2 * part.corners().len());
            part.corners().iter().for_each(|&at| visit(Corner { at, inner, face }));
        });
    }

    /// The least cell with the same points, if it has any.
    #[inline(never)]
    pub(super) fn tighten(&self, chart: &Chart<T>, cell: &Cell<T>) -> Option<Cell<T>> {
        let mut tight = None::<Cell<T>>;
        self.each_part(chart, cell, &mut |step, part| {
            let own = Cell { steps: [step; 2], bounds: part.bounds() };
            let Cell { steps: [first, last], bounds } = tight.unwrap_or(own);
            let bounds = Rect::of([bounds.low, bounds.high, own.bounds.low, own.bounds.high]);
            tight = Some(Cell { steps: [first.min(step), last.max(step)], bounds });
        });
        tight
    }

    /// The first step of a cell whose face does not end before x.
    pub(super) fn step_at(&self, map: &TrapezoidMap<T>, cell: &Cell<T>, x: T) -> u32 {
        let [first, last] = cell.steps;
        let faces = self.corridors.faces.get(first as usize..last as usize).unwrap_or_default();
        first + faces.partition_point(|face| map.portal(2 * face + 1)[0].x < x) as u32
    }
}

/// The box around a face of the allowed region.
#[cfg_attr(not(feature = "std"), inline(never))]
fn around<T: Real>(map: &TrapezoidMap<T>, [left, right]: &Portals<T>) -> Rect<T> {
    let ([a, d], [b, c]) = (map.ends(*left), map.ends(*right));
    Rect::of([a, d, b, c].iter().copied())
}

/// Cuts a part at the floor and the ceiling of a face of the allowed region.
#[cfg_attr(not(feature = "std"), inline(never))]
fn keep_within<T: Real>(map: &TrapezoidMap<T>, [left, right]: &Portals<T>, part: &mut Convex<T>) {
    let ([a, d], [b, c]) = (map.ends(*left), map.ends(*right));
    part.cut(a, Point::new(b.y - a.y, a.x - b.x), T::ZERO);
    part.cut(c, Point::new(d.y - c.y, c.x - d.x), T::ZERO);
}

/// Whether a face comes within `noise` of one of some rectangles.
pub(super) fn meets<T: Real>(
    face: &[Point<T>; 4],
    noise: T,
    rectangles: &mut dyn Iterator<Item = Rect<T>>,
    watch: &Watch<T>,
) -> bool {
    watch.count(4);
    let (bounds, noise) = (Rect::of(face.iter().copied()), Point::new(noise, noise));
    let mut part = Convex::default();
    for Rect { low, high } in rectangles {
        let wider = Rect { low: low.minus(noise), high: high.plus(noise) };
        if !bounds.within(wider).is_empty() {
            watch.count(PART_STEPS);
            part.set(face);
            part.crop(&wider);
            if !part.corners().is_empty() {
                return true;
            }
        }
    }
    false
}
