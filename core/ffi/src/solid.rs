//! Weber points of a solid.

use core::ffi::c_void;

use minisum_core::Real;
use minisum_core::locate::Progress;
use minisum_core::weber::solid::{self, Mesh};

use crate::borrow::{self, Versioned, items, read};
use crate::callback;
use crate::status::*;

/// A solid, as the triangles around it. They must not cross, which only the verifier checks.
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
    /// Runs often while the surface is searched, with the best cost and bound. Any result but 0
    /// stops the solver, which then gives its best site so far. It may be null.
    pub progress:
        Option<unsafe extern "C" fn(context: *mut c_void, cost: T, lower_bound: T) -> i32>,
    /// Is given to `progress`.
    pub context: *mut c_void,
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

unsafe impl<T: Real> Versioned for MinisumSolid<T> {}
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
    let watch =
        |progress: &Progress<T>| unsafe { callback::ask(job.progress, job.context, progress) };
    let solution = solid::solve_with(&Mesh::new(vertices, triangles)?, memory, watch)?;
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
