//! Whether rings bound a region, and give no place a negative demand.
//!
//! Polygons may overlap, so the edges of two may cross. Each is therefore swept alone, as an outline
//! and the holes that follow it. If that fails, the holes may only be listed elsewhere, and all
//! rings of one density are swept together. It takes O(n log n) time and O(n) memory.

use core::ops::Range;

use super::region::ring_area;
use super::sweep::SweepLine;
use super::watch::Watch;
use super::{Error, Problem, Region};
use crate::Real;
use crate::support::{Arena, Bytes};

/// For a problem of this size. It is less than any solver needs.
pub(super) const fn bytes<T: Real>(size: usize) -> Bytes {
    SweepLine::<T>::bytes(size).array::<u32>(size / 3)
}

impl<T: Real> Region<'_, T> {
    /// The memory to [check](Self::check) so many vertices.
    pub const fn bytes_to_check(vertices: usize) -> usize {
        SweepLine::<T>::bytes(vertices).total()
    }

    /// Finds rings that cross, holes outside their outlines, and polygons that overlap.
    ///
    /// Rings may touch. It takes O(n log n) time. The solvers check their rings themselves, but let
    /// polygons overlap.
    pub fn check(&self, memory: &mut [u8]) -> Result<(), Error> {
        let mut arena = Arena::new(memory, SweepLine::<T>::bytes(self.vertices().len()))?;
        let watch = Watch::silent();
        let mut sweep = SweepLine::new(*self, false, &mut arena, &watch);
        sweep.check(&mut (0..self.ends().len() as u32), false)
    }
}

impl<T: Real> Problem<'_, T> {
    /// Checks the rings of the demand, and those of the allowed region.
    pub(super) fn check(&self, arena: &mut Arena<'_>, watch: &Watch<T>) -> Result<(), Error> {
        if self.is_assumed_valid {
            return Ok(());
        }
        polygons(self.region, self.densities.unwrap_or_default(), arena.scratch(), watch)?;
        self.allowed.map_or(Ok(()), |allowed| polygons(allowed, &[], arena.scratch(), watch))
    }
}

/// With no densities, all are the same.
#[inline(never)]
fn polygons<T: Real>(
    region: Region<'_, T>,
    densities: &[T],
    mut arena: Arena<'_>,
    watch: &Watch<T>,
) -> Result<(), Error> {
    let (count, mut arena) = (region.ends().len() as u32, arena.scratch());
    let density = |ring: u32| densities.get(ring as usize).copied().unwrap_or_default();
    let mut sweep = SweepLine::new(region, false, &mut arena, watch);
    let is_hole_of = |outline: u32, ring: u32| {
        density(ring) == density(outline) && ring_area(region.ring(ring), watch) <= T::ZERO
    };
    if runs(count, &is_hole_of, &mut |mut rings| sweep.check(&mut rings, true)).is_ok() {
        return Ok(());
    }
    let mut order = arena.dirty::<u32>(count as usize);
    order.iter_mut().zip(0..).for_each(|(slot, ring)| *slot = ring);
    watch.sort(&mut order, |&a, &b| density(a) < density(b));
    let ring = |at: u32| order[at as usize];
    let is_as_dense = |first: u32, at: u32| density(ring(first)) == density(ring(at));
    runs(count, &is_as_dense, &mut |run| sweep.check(&mut run.map(ring), true))
}

/// Checks each run of numbers below `count`. It goes on while they `belong` with its first.
fn runs(
    count: u32,
    belong: &dyn Fn(u32, u32) -> bool,
    check: &mut dyn FnMut(Range<u32>) -> Result<(), Error>,
) -> Result<(), Error> {
    let mut first = 0;
    for next in 1..count + 1 {
        if next == count || !belong(first, next) {
            check(first..next)?;
            first = next;
        }
    }
    Ok(())
}
