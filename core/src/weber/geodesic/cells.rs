//! The parts into which the search cuts the corridors.

use super::corridors::Corridors;
use super::map::TrapezoidMap;
use crate::weber::convex::Convex;
use crate::weber::vector::{Rect, Vector};
use crate::{Point, Real};

/// The points of some neighbouring faces of a corridor, within a rectangle, where a site may stand.
#[derive(Clone, Copy)]
pub(super) struct Cell<T> {
    /// The first and the last.
    pub(super) steps: [u32; 2],
    pub(super) bounds: Rect<T>,
}

/// Where sites are sought.
pub(super) struct Ground<'m, T> {
    pub(super) corridors: Corridors<'m, T>,
    /// The map of the allowed region.
    pub(super) feasible: Option<TrapezoidMap<'m, T>>,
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

impl<T: Real> Ground<'_, T> {
    /// Shows the convex parts of a cell, each with its step.
    #[inline(never)]
    pub(super) fn each_part(
        &self,
        map: &TrapezoidMap<T>,
        cell: &Cell<T>,
        visit: &mut dyn FnMut(u32, &Convex<T>),
    ) {
        for piece in 0..self.feasible.as_ref().map_or(1, TrapezoidMap::faces) {
            let mut bounds = cell.bounds;
            let sides =
                self.feasible.as_ref().map(|it| [0, 1].map(|end| it.portal(2 * piece + end)));
            if let Some([left, right]) = sides {
                bounds = bounds.within(Rect::of(left.into_iter().chain(right)));
            }
            if bounds.is_empty() {
                continue;
            }
            for step in self.step_at(map, cell, bounds.low.x)..=cell.steps[1] {
                let face = self.corridors.faces[step];
                if map.portal(2 * face)[0].x > bounds.high.x {
                    break;
                }
                let (mut part, mut own) = (map.shape(face), bounds);
                let [least, most] = self.corridors.heights[step as usize];
                (own.low.y, own.high.y) = (own.low.y.greater(least), own.high.y.lesser(most));
                part.crop(own);
                for (from, to) in sides.iter().flat_map(|&[[a, d], [b, c]]| [(a, b), (c, d)]) {
                    part.cut(from, Point::new(to.y - from.y, from.x - to.x), T::ZERO);
                }
                if !part.corners().is_empty() {
                    visit(step, &part);
                }
            }
        }
    }

    /// The least cell with the same points, if it has any.
    pub(super) fn tighten(&self, map: &TrapezoidMap<T>, cell: &Cell<T>) -> Option<Cell<T>> {
        let mut tight = None::<Cell<T>>;
        self.each_part(map, cell, &mut |step, part| {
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

/// Whether a face comes within `noise` of one of some rectangles.
pub(super) fn meets<T: Real>(
    face: Convex<T>,
    noise: T,
    rectangles: &mut dyn Iterator<Item = Rect<T>>,
) -> bool {
    let (bounds, noise) = (face.bounds(), Point::new(noise, noise));
    for Rect { low, high } in rectangles {
        let wider = Rect { low: low.minus(noise), high: high.plus(noise) };
        if !bounds.within(wider).is_empty() {
            let mut part = face;
            part.crop(wider);
            if !part.corners().is_empty() {
                return true;
            }
        }
    }
    false
}
