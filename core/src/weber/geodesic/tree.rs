//! The median chord of a region without holes.
//!
//! There a shortest path's travel along x is the distance in the tree of faces, and its travel
//! along y is that in the mirror image's tree. So the optimum is where their two medians meet.

use super::map::{STRIP_STEPS, TrapezoidMap, area};
use super::{Fault, places};
use crate::Real;
use crate::support::{Arena, Bytes, Sum};
use crate::weber::Problem;
use crate::weber::watch::Watch;

const SKIPS_IN_A_STEP: usize = 16;

pub(super) const fn bytes<T: Real>(faces: usize) -> Bytes {
    let walls = faces.saturating_add(1);
    Bytes::NONE.array::<u32>(walls).array::<u8>(walls).array::<T>(walls).array::<T>(faces)
}

/// A face and an x in it, such that no part that this chord cuts off has over half the demand.
///
/// With `axis` 1, the map is of the mirror image. If it has holes, this is for a spanning tree.
#[inline(never)]
pub(super) fn median<T: Real>(
    map: &TrapezoidMap<'_, T>,
    (problem, axis): (&Problem<'_, T>, usize),
    arena: &mut Arena<'_>,
    watch: &Watch<T>,
) -> Result<(u32, T), Fault> {
    let mut arena = arena.scratch();
    let order = map.explore(&mut arena, watch)?;
    let customers = || watch.each(2, places(problem, axis)).zip(map.homes.iter().copied());
    let within = map.shares(problem, &mut arena, watch);

    // Going back toward the root, the first face with half of the demand at or beyond it.
    let mut beyond = arena.filled(map.walls.len(), T::ZERO);
    let heavy = watch.each(1, order.iter().rev()).find(|&&portal| {
        let demand = beyond[map.wall_of[portal] as usize] + within[portal as usize / 2];
        beyond[map.wall_of[portal ^ 1] as usize] += demand;
        demand >= T::HALF
    });
    let Some(&portal) = heavy else {
        let portal = map.portals_of(0).first().copied().unwrap_or(0);
        return Ok((portal / 2, map.portal(portal)[0].x));
    };
    let (face, far) = (portal / 2, beyond[map.wall_of[portal] as usize]);
    let left = if portal % 2 == 0 { far } else { T::ONE - far - within[face as usize] };
    let [mut low, mut high] = [2 * face, 2 * face + 1].map(|portal| map.portal(portal)[0].x);
    for _ in 0..T::MANTISSA_DIGITS {
        let x = T::HALF * (low + high);
        // Passing over a strip of another face takes no arithmetic.
        watch.count(map.strips.len() / SKIPS_IN_A_STEP);
        let strips = map.strip_faces.iter().zip(0..).filter(|(home, _)| **home == face);
        let spread = watch.each(STRIP_STEPS, strips).map(|(_, index)| {
            let (_, sides, density) = map.strip(index);
            density * area(sides, x)
        });
        let near = customers().filter(|((at, _), home)| *home == face && *at <= x);
        let demand = left + Sum::of(spread.chain(near.map(|((_, share), _)| share)));
        *(if demand < T::HALF { &mut low } else { &mut high }) = x;
    }
    Ok((face, high))
}
