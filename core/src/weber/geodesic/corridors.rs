//! Where an optimum may lie: the trunk as rows of faces, less their nooks.
//!
//! A site behind a door loses nothing by moving to it, unless over half of the demand is behind it
//! too. Likewise, in a *corridor* with no more than half, it may move up or down to the heights at
//! which paths from the two ends pass. With an allowed region, a site may not be free to move.

use super::{Chart, noise};
use crate::support::list::{Full, List};
use crate::support::{Arena, Array, Bytes};
use crate::weber::status::NONE;
use crate::weber::vector::{Rect, clamp};
use crate::{Point, Real};

/// Stands for the next face of one that is in a corridor already.
const TAKEN: u32 = NONE - 1;

/// A *step* is a face's place in the list of all corridors' faces.
pub(super) struct Corridors<'m, T> {
    /// From left to right, corridor after corridor.
    pub(super) faces: List<'m, u32>,
    /// Each corridor's first and last step.
    pub(super) rows: List<'m, [u32; 2]>,
    /// For each step, the heights between which a site is sought.
    pub(super) heights: Array<'m, [T; 2]>,
}

impl<'m, T: Real> Corridors<'m, T> {
    pub(super) const fn bytes(faces: usize) -> Bytes {
        Bytes::NONE.array::<u32>(faces).array::<[u32; 2]>(faces).array::<[T; 2]>(faces)
    }

    /// What [`Corridors::find`] takes for a while.
    pub(super) const fn scratch(faces: usize) -> Bytes {
        Bytes::NONE.array::<u32>(faces)
    }

    /// With room for those of a map.
    #[inline(never)]
    pub(super) fn empty(faces: usize, arena: &mut Arena<'m>) -> Self {
        Self {
            faces: List::new(faces, arena),
            rows: List::new(faces, arena),
            heights: arena.dirty(faces),
        }
    }

    #[inline(never)]
    pub(super) fn find(&mut self, chart: &Chart<T>, arena: &mut Arena<'_>) -> Result<(), Full> {
        let (Chart { map, trunk, watch, .. }, count) = (chart, chart.map.faces() as usize);
        let mut scratch = arena.scratch();
        let mut next = scratch.filled(count, NONE);
        let walls = watch.each(2, 0..map.walls.len() as u32);
        for wall in walls.filter(|wall| trunk.parent(map, *wall).is_none()) {
            match passage(chart, wall) {
                Some([left, right]) => next[left as usize] = right,
                None => self.add_doors(chart, wall)?,
            }
        }
        // Faces are numbered from the left, so the first that is not taken begins a corridor.
        for mut face in (0..map.faces()).filter(|face| trunk.has_face(*face)) {
            let (first, mut demand) = (self.faces.len() as u32, trunk.demand[face as usize]);
            while next[face as usize] != TAKEN {
                watch.count(2);
                self.faces.push(face)?;
                let wall = map.wall_of[2 * face + 1];
                face = core::mem::replace(&mut next[face as usize], TAKEN);
                if face == NONE {
                    break;
                }
                demand += trunk.hanging(map, wall) + trunk.demand[face as usize];
                if demand > T::HALF {
                    self.close(chart, first)?;
                    self.add_doors(chart, wall)?;
                    break;
                }
            }
            if face == NONE {
                self.close(chart, first)?;
            }
        }
        Ok(())
    }

    /// Where corridors end, a site may be on any part of the wall. So each door there brings its
    /// face, as a corridor of its own.
    fn add_doors(&mut self, chart: &Chart<T>, wall: u32) -> Result<(), Full> {
        if chart.problem.allowed.is_none() {
            for door in chart.trunk.doors_on(chart.map, wall) {
                let step = self.faces.push(door / 2)?;
                self.close(chart, step)?;
            }
        }
        Ok(())
    }

    /// Makes a corridor of the steps from `first` on.
    fn close(&mut self, chart: &Chart<T>, first: u32) -> Result<(), Full> {
        let last = self.faces.len() as u32 - 1;
        self.rows.push([first, last])?;
        let (all, none) = ([-T::INFINITY, T::INFINITY], [T::INFINITY, -T::INFINITY]);
        for step in first..=last {
            self.heights[step as usize] = if chart.problem.allowed.is_some() { all } else { none };
        }
        for side in 0..2 {
            let mut beam = all;
            for along in 0..=last - first {
                chart.watch.count(2);
                let step = if side == 0 { first + along } else { last - along };
                for portal in [side, 1 - side].map(|side| 2 * self.faces[step] + side) {
                    let [floor, ceiling] = chart.map.portal(portal);
                    beam = beam.map(|y| clamp(y, floor.y, ceiling.y));
                    let [low, high] = &mut self.heights[step as usize];
                    (*low, *high) = (low.lesser(beam[0]), high.greater(beam[1]));
                }
            }
        }
        Ok(())
    }

    /// The portals at the ends of the corridors.
    pub(super) fn ends(&self, chart: &Chart<T>) -> impl Iterator<Item = Rect<T>> {
        let portals = |&[first, last]: &[u32; 2]| [2 * self.faces[first], 2 * self.faces[last] + 1];
        chart
            .watch
            .each(2, self.rows.iter().flat_map(portals))
            .map(|portal| Rect::of(chart.map.portal(portal)))
    }

    /// The first step at which some faces, between two heights, have a bend or a gap.
    ///
    /// Without one, their top rises and then falls, their bottom does the reverse, and any two of
    /// their points are joined by a path that never turns back.
    #[inline(never)]
    pub(super) fn bend(
        &self,
        chart: &Chart<T>,
        [first, last]: [u32; 2],
        Rect { low, high }: &Rect<T>,
    ) -> Option<u32> {
        let (mut bottom, mut top) = (Slope::default(), Slope::default());
        let (noise, mut before) = (noise(chart.problem), [low.y, high.y]);
        (first..=last).find(|&step| {
            chart.watch.count(4);
            let [least, most] = self.heights[step as usize];
            let [left, right] = [0, 1].map(|side| {
                let [Point { y: floor, .. }, Point { y: ceiling, .. }] =
                    chart.map.portal(2 * self.faces[step] + side);
                [floor.greater(least).greater(low.y), ceiling.lesser(most).lesser(high.y)]
            });
            let has_gap = left[0].greater(before[0]) > left[1].lesser(before[1]) + noise;
            let mut bends =
                |[floor, ceiling]: [T; 2]| bottom.dips(-floor, noise) || top.dips(ceiling, noise);
            before = right;
            (step > first && has_gap) || bends(left) || bends(right)
        })
    }
}

/// The faces left and right of a wall, if the trunk only goes on from one to the other there.
fn passage<T: Real>(Chart { map, trunk, .. }: &Chart<T>, wall: u32) -> Option<[u32; 2]> {
    let mut portals = trunk.portals(map, wall);
    let (Some(one), Some(other), None) = (portals.next(), portals.next(), portals.next()) else {
        return None;
    };
    let ([a, b], [c, d]) = (map.portal(one), map.portal(other));
    let pair = if one % 2 == 1 { [one / 2, other / 2] } else { [other / 2, one / 2] };
    (one % 2 != other % 2 && a.y <= d.y && c.y <= b.y).then_some(pair)
}

/// Follows heights that should rise, and then fall.
#[derive(Default)]
struct Slope<T> {
    is_falling: bool,
    /// The highest so far, and once they fall the lowest.
    extreme: Option<T>,
}

impl<T: Real> Slope<T> {
    /// Whether they rise again with this one.
    fn dips(&mut self, height: T, noise: T) -> bool {
        let extreme = self.extreme.unwrap_or(height);
        self.is_falling |= height < extreme - noise;
        let further = if self.is_falling { T::lesser } else { T::greater };
        self.extreme = Some(further(extreme, height));
        self.is_falling && height > extreme + noise
    }
}
