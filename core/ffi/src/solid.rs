//! Weber points of a solid.

use core::ffi::c_void;
use core::mem::offset_of;

use minisum_core::Real;
use minisum_core::weber::solid::{self, Mesh};

use crate::borrow::{self, Versioned, items, read};
use crate::callback::Pacing;
use crate::status::*;

/// A solid, as the triangles around it. Shells may touch. If they cross or overlap, the result
/// is `MINISUM_MESH`.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumSolid<T> {
    /// The size of this struct.
    pub size: usize,
    /// x, y and z of each vertex.
    pub vertices: *const T,
    /// How many vertices there are.
    pub vertex_count: usize,
    /// Three vertices for each triangle, counter-clockwise as seen from outside. Neighbours must
    /// share theirs.
    pub triangles: *const u32,
    /// How many triangles there are.
    pub triangle_count: usize,
    /// Gets the best cost and bound, or infinity and 0 while there are none. Any result but 0
    /// stops the solver, which then gives its best site so far. It may be null.
    pub progress:
        Option<unsafe extern "C" fn(context: *mut c_void, cost: T, lower_bound: T) -> i32>,
    /// Is given to `progress`.
    pub context: *mut c_void,
    /// `progress` runs at least once in so many steps, even after it has stopped the solver. A step is
    /// at most about 1,000 instructions of a Cortex-M0 in `float`. 0 means 10,000.
    pub interval: u64,
}

/// A site in a solid, and its figures.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumSolidSolution<T> {
    /// The size of this struct.
    pub size: usize,
    /// Is set to the site's x, y and z.
    pub site: [T; 3],
    /// Is set to the mean distance.
    pub cost: T,
    /// Is set to a mean distance that no site can beat.
    pub lower_bound: T,
}

unsafe impl<T: Real> Versioned for MinisumSolid<T> {
    // On 32-bit ARM, the first release ended four bytes before `interval`.
    const LEAST: usize = offset_of!(Self, context) + size_of::<*mut c_void>();
}
unsafe impl<T: Real> Versioned for MinisumSolidSolution<T> {}

unsafe fn bytes<T: Real>(job: *const MinisumSolid<T>) -> Outcome<usize> {
    let job = unsafe { read(job) }?;
    Ok(solid::bytes_needed::<T>(job.vertex_count, job.triangle_count))
}

unsafe fn solve<T: Real>(
    job: *const MinisumSolid<T>,
    memory: Outcome<&mut [u8]>,
    out: &mut MinisumSolidSolution<T>,
) -> Outcome {
    let (job, memory) = (unsafe { read(job) }?, memory?);
    let vertices = unsafe { items(job.vertices.cast(), job.vertex_count) }?;
    let triangles = unsafe { items(job.triangles.cast(), job.triangle_count) }?;
    let pacing = unsafe { Pacing::new(job.interval, job.progress, job.context) };
    let see = |progress: &_| pacing.see(progress);
    let mesh = Mesh::new_with(vertices, triangles, pacing.interval, see)?;
    let solution = solid::solve_with(&mesh, memory, see)?;
    (out.site, out.cost) = (solution.site(), solution.cost());
    out.lower_bound = solution.lower_bound();
    Ok(())
}

/// Sets `needed` to the memory for a solid. Only its counts are read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_solid_bytes_f32(
    job: *const MinisumSolid<f32>,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, bytes(job)) }
}

/// As `minisum_solid_bytes_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_solid_bytes_f64(
    job: *const MinisumSolid<f64>,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, bytes(job)) }
}

/// Finds the point of a solid with the least mean L1 distance to its volume.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_solid_f32(
    job: *const MinisumSolid<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
    solution: *mut MinisumSolidSolution<f32>,
) -> MinisumStatus {
    unsafe {
        status(borrow::update(solution, |out| {
            solve(job, borrow::memory(memory, memory_bytes), out)
        }))
    }
}

/// As `minisum_solid_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_solid_f64(
    job: *const MinisumSolid<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
    solution: *mut MinisumSolidSolution<f64>,
) -> MinisumStatus {
    unsafe {
        status(borrow::update(solution, |out| {
            solve(job, borrow::memory(memory, memory_bytes), out)
        }))
    }
}
