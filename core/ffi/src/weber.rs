//! Weber points of a region.

use core::ffi::c_void;
use core::mem::offset_of;

use minisum_core::weber::{Error, Problem, Region, geodesic, several, straight};
use minisum_core::{Point, Real};

use crate::borrow::{self, Versioned, items, items_mut, optional, read};
use crate::callback::Pacing;
use crate::space::*;
use crate::status::*;

/// Travel may leave the region.
pub const MINISUM_STRAIGHT: u32 = 0;
/// Travel keeps within it.
pub const MINISUM_GEODESIC: u32 = 1;

/// Rings of vertices, one after another. Outlines run counter-clockwise, and holes clockwise.
///
/// Rings may touch, and polygons may overlap. With straight travel the edges of two polygons may
/// also cross, if each is listed as its outline and then its holes. Any other crossing, or a hole
/// that is in no outline of its own density, gives `MINISUM_RINGS`.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumRings<T> {
    /// The vertices of all rings.
    pub vertices: *const MinisumPoint<T>,
    /// For each ring, how many vertices there are up to its end.
    pub ends: *const u32,
    /// How many rings there are.
    pub ring_count: usize,
}

/// Demand over an area, and how it is travelled.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumWeber<T> {
    /// The size of this struct.
    pub size: usize,
    /// `MINISUM_STRAIGHT` or `MINISUM_GEODESIC`.
    pub distance: u32,
    /// The number of directions of straight travel. 0 means 2.
    pub orientations: u32,
    /// The angle of the first, in degrees.
    pub rotation: T,
    /// The region of demand.
    pub region: MinisumRings<T>,
    /// Where sites may stand. With no rings, that is the region.
    pub allowed: MinisumRings<T>,
    /// A density for each ring of the region. It may be null, for even demand.
    pub densities: *const T,
    /// Demand at points, which needs `densities` unless there are no rings.
    pub customers: *const MinisumCustomer<T>,
    /// How many there are.
    pub customer_count: usize,
    /// The number of sites. 0 means 1. Several need straight travel along the axes.
    pub p: usize,
    /// `progress` runs at least once in so many steps, even after it has stopped the solver. A step is
    /// at most about 1,000 instructions of a Cortex-M0 in `float`. 0 means 10,000.
    pub interval: u64,
    /// Gets the best cost and bound, or infinity and 0 while there are none. Any result but 0 stops
    /// a search, which then gives its best sites so far. One site under straight travel takes no
    /// search. Only `minisum_weber` calls it, and it may be null.
    pub progress:
        Option<unsafe extern "C" fn(context: *mut c_void, cost: T, lower_bound: T) -> i32>,
    /// Is given to `progress`.
    pub context: *mut c_void,
}

/// A buffer for sites, and their figures.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumSolution<T> {
    /// The size of this struct.
    pub size: usize,
    /// Receives the p sites. For several, it must hold places to start from.
    pub sites: *mut MinisumPoint<T>,
    /// How many it has room for.
    pub site_capacity: usize,
    /// Is set to the mean distance.
    pub cost: T,
    /// Is set to a mean distance that no answer can beat, or to 0 for several sites.
    pub lower_bound: T,
}

unsafe impl<T: Real> Versioned for MinisumWeber<T> {
    const LEAST: usize = offset_of!(Self, interval);
}
unsafe impl<T: Real> Versioned for MinisumSolution<T> {}

impl<T: Real> MinisumRings<T> {
    unsafe fn region<'a>(&self, pacing: &Pacing<T>) -> Outcome<Region<'a, T>> {
        let ends = unsafe { items(self.ends, self.ring_count) }?;
        let count = ends.last().map_or(0, |end| *end as usize);
        let vertices = unsafe { items(self.vertices.cast(), count) }?;
        Ok(Region::new_with(vertices, ends, pacing.interval, |it| pacing.see(it))?)
    }
}

impl<T: Real> MinisumWeber<T> {
    fn directions(&self) -> usize {
        if self.orientations == 0 { 2 } else { self.orientations as usize }
    }

    #[inline(never)]
    pub(crate) unsafe fn problem<'a>(&self, pacing: &Pacing<T>) -> Outcome<Problem<'a, T>> {
        let densities = unsafe { optional(self.densities, self.region.ring_count) }?;
        let customers = unsafe { items(self.customers.cast(), self.customer_count) }?;
        let region = unsafe { self.region.region(pacing) }?;
        let mut problem =
            Problem::new_with(region, densities, customers, pacing.interval, |it| pacing.see(it))
                .map_err(|error| blame(error, region))?;
        if self.allowed.ring_count > 0 {
            let allowed = unsafe { self.allowed.region(pacing) }?;
            problem = problem
                .allowed_with(allowed, |it| pacing.see(it))
                .map_err(|error| blame(error, allowed))?;
        }
        Ok(problem.directions(self.directions(), self.rotation)?)
    }
}

/// Rings that run the wrong way, or whose parts cancel as in a bow tie, show first as a lack of area.
fn blame<T: Real>(error: Error, region: Region<T>) -> Failure {
    let is_lacking = matches!(error, Error::NoArea | Error::NoDemand);
    if is_lacking && !region.vertices().is_empty() && region.area() <= T::ZERO {
        return Failure(MINISUM_RINGS);
    }
    error.into()
}

unsafe fn bytes<T: Real>(job: *const MinisumWeber<T>) -> Outcome<usize> {
    let job = unsafe { read(job) }?;
    let size = unsafe { job.problem(&Pacing::new(job.interval, None, job.context)) }?.size();
    match (job.distance, job.p) {
        (MINISUM_STRAIGHT, ..=1) => Ok(straight::bytes_needed::<T>(size, job.directions())),
        (MINISUM_STRAIGHT, p) => Ok(several::bytes_needed::<T>(size, p)),
        (MINISUM_GEODESIC, ..=1) => Ok(geodesic::bytes_needed::<T>(size)),
        _ => Err(Failure(MINISUM_UNSUPPORTED)),
    }
}

unsafe fn solve<T: Real>(
    job: *const MinisumWeber<T>,
    memory: Outcome<&mut [u8]>,
    out: &mut MinisumSolution<T>,
) -> Outcome {
    let (job, memory) = (unsafe { read(job) }?, memory?);
    let pacing = unsafe { Pacing::new(job.interval, job.progress, job.context) };
    let see = |progress: &_| pacing.see(progress);
    let (problem, sites) = unsafe {
        (job.problem(&pacing)?, items_mut(out.sites.cast::<Point<T>>(), out.site_capacity)?)
    };
    let sites = sites.get_mut(..job.p.max(1)).ok_or(Failure(MINISUM_SHORT))?;
    let solution = match (job.distance, job.p) {
        (MINISUM_STRAIGHT, ..=1) => straight::solve_with(&problem, memory, see)?,
        (MINISUM_GEODESIC, ..=1) => geodesic::solve_with(&problem, memory, see)?,
        (MINISUM_STRAIGHT, _) => {
            (out.cost, out.lower_bound) =
                (several::improve_with(&problem, sites, memory, see)?, T::ZERO);
            return Ok(());
        }
        _ => return Err(Failure(MINISUM_UNSUPPORTED)),
    };
    sites.fill(solution.site());
    (out.cost, out.lower_bound) = (solution.cost(), solution.lower_bound());
    Ok(())
}

/// Sets `needed` to the least memory for a job. Holes or several sites may need more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_weber_bytes_f32(
    job: *const MinisumWeber<f32>,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, bytes(job)) }
}

/// As `minisum_weber_bytes_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_weber_bytes_f64(
    job: *const MinisumWeber<f64>,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, bytes(job)) }
}

/// Finds the best site in a region, or moves several to better places.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_weber_f32(
    job: *const MinisumWeber<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
    solution: *mut MinisumSolution<f32>,
) -> MinisumStatus {
    unsafe {
        status(borrow::update(solution, |out| {
            solve(job, borrow::memory(memory, memory_bytes), out)
        }))
    }
}

/// As `minisum_weber_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_weber_f64(
    job: *const MinisumWeber<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
    solution: *mut MinisumSolution<f64>,
) -> MinisumStatus {
    unsafe {
        status(borrow::update(solution, |out| {
            solve(job, borrow::memory(memory, memory_bytes), out)
        }))
    }
}
