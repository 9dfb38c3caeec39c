//! The places along an axis where the cost bends upward, and by how much at most.
//!
//! As a site passes the door of a pocket, the demand in it changes from being ahead to being
//! behind. Where the trunk forks, any demand may.

use super::map::TrapezoidMap;
use super::trunk::Trunk;
use super::{Chart, Fault, decompose, places};
use crate::Real;
use crate::support::list::{Full, List};
use crate::support::{Arena, Bytes};
use crate::weber::vector::{Rect, Vector};

/// Each is a place, relative to the origin, and the demand at it and at all before it.
pub(super) struct Kinks<'m, T>(&'m [[T; 2]]);

impl<'m, T: Real> Kinks<'m, T> {
    /// Each wall has a vertex on it, so walls and customers are no more than the problem's size.
    pub(super) const fn bytes(size: usize) -> Bytes {
        Bytes::NONE.array::<[T; 2]>(size)
    }

    /// What [`Kinks::along_y`] takes for a while.
    pub(super) const fn scratch(size: usize, faces: usize) -> Bytes {
        let trunk = Trunk::<T>::bytes(faces).and(Trunk::<T>::scratch(faces));
        TrapezoidMap::<T>::bytes(faces, size).and(trunk.or(decompose::bytes::<T>(size, faces)))
    }

    #[inline(never)]
    pub(super) fn along_x(chart: &Chart<T>, arena: &mut Arena<'m>) -> Result<Self, Full> {
        let mut kinks = List::new(chart.problem.size(), arena);
        // Corridors end at forks, so no cell lies across one.
        add_walls(&mut kinks, chart, T::ZERO)?;
        Self::finish(kinks, chart, 0)
    }

    /// From the map of the mirror image, whose trunk joins the faces that are pinned.
    pub(super) fn along_y(
        chart: &Chart<T>,
        faces: usize,
        is_pinned: &dyn Fn(&TrapezoidMap<T>, u32) -> bool,
        arena: &mut Arena<'m>,
    ) -> Result<Self, Full> {
        let &Chart { problem, watch, .. } = chart;
        let mut kinks = List::new(problem.size(), arena);
        let mut arena = arena.scratch();
        let mut mirror = TrapezoidMap::empty(faces, problem.customers.len(), &mut arena);
        let built = decompose::build((&mut mirror, faces), problem, true, &mut arena, watch);
        match built.and_then(|()| mirror.explore(&mut arena.scratch(), watch).map(drop)) {
            Ok(()) if !chart.map.has_flat_face(problem.extent(), watch) => {
                let mut trunk = Trunk::new(&mirror, problem, &mut arena, watch);
                trunk.prune(&mirror, &|face, _| !is_pinned(&mirror, face), &mut arena, watch);
                add_walls(&mut kinks, &Chart { map: &mirror, trunk: &trunk, ..*chart }, T::ONE)?;
            }
            Err(Fault::Full) => return Err(Full),
            // A spike of no width may spoil this view, or have no face in it. Then any vertex may be
            // a fork.
            _ => {
                for vertex in watch.each(1, problem.region.vertices().iter()) {
                    kinks.push([vertex.minus(problem.origin()).y, T::ONE])?;
                }
            }
        }
        Self::finish(kinks, chart, 1)
    }

    /// Adds the customers, and sums up.
    fn finish(mut kinks: List<'m, [T; 2]>, chart: &Chart<T>, axis: usize) -> Result<Self, Full> {
        for (place, share) in chart.watch.each(1, places(chart.problem, axis)) {
            kinks.push([place, share])?;
        }
        chart.watch.sort(&mut kinks, |a, b| a[0] < b[0]);
        let mut total = T::ZERO;
        for [_, demand] in chart.watch.each(1, kinks.iter_mut()) {
            total += *demand;
            *demand = total;
        }
        Ok(Self(kinks.into_slice()))
    }

    /// Of the kinks strictly within a cell: the place of their median, and their demand.
    pub(super) fn within(&self, axis: usize, Rect { low, high }: Rect<T>) -> Option<(T, T)> {
        let start = self.0.partition_point(|kink| kink[0] <= low.along(axis));
        let end = self.0.partition_point(|kink| kink[0] < high.along(axis));
        let (kinks, before) = (self.0.get(start..end)?, self.0.get(start.wrapping_sub(1)));
        let (before, after) = (before.map_or(T::ZERO, |kink| kink[1]), kinks.last()?[1]);
        let median = kinks.partition_point(|kink| kink[1] + kink[1] < before + after);
        Some((kinks.get(median)?[0], (after - before).lesser(T::ONE)))
    }
}

/// `fork` is the demand of a wall at which the trunk forks.
fn add_walls<T: Real>(kinks: &mut List<[T; 2]>, chart: &Chart<T>, fork: T) -> Result<(), Full> {
    let &Chart { map, trunk, watch, .. } = chart;
    for wall in 0..map.walls.len() as u32 {
        watch.count(map.portals_of(wall).len());
        let (mut sides, mut place) = ([0; 2], T::ZERO);
        for portal in trunk.portals(map, wall) {
            sides[portal as usize & 1] += 1;
            place = map.portal(portal)[0].x;
        }
        let demand = match sides {
            // No site passes a wall at which the trunk ends or turns back.
            [0, _] | [_, 0] => T::ZERO,
            [1, 1] => trunk.hanging(map, wall),
            _ => fork,
        };
        if demand > T::ZERO {
            kinks.push([place, demand])?;
        }
    }
    Ok(())
}
