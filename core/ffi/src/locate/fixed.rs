//! Site problems whose problem, method and metric are fixed at compile time.

use core::ffi::c_void;

use minisum_core::Real;
use minisum_core::fixed::{Bounded, Euclidean, FixedMethod, Manhattan, Quick};
use minisum_core::locate::{Progress, facility, median};
use minisum_core::space::{Matrix, Space, Sphere, Unindexed};

use super::{MINISUM_FACILITY, MINISUM_MEDIAN, MinisumLocate, MinisumPlan, answer};
use crate::borrow::{self, read};
use crate::callback;
use crate::space::*;
use crate::status::*;

/// `build` makes the space, unless its metric is another.
#[inline(always)]
unsafe fn run<const PROBLEM: u32, T: Real, S: Space<Real = T>>(
    method: impl FixedMethod,
    build: unsafe fn(&MinisumSpace<T>) -> Outcome<S>,
    (space, job, plan): (*const MinisumSpace<T>, *const MinisumLocate<T>, *mut MinisumPlan<T>),
    (memory, len): (*mut c_void, usize),
) -> MinisumStatus {
    let solve = |out: &mut MinisumPlan<T>| unsafe {
        out.record.clear();
        let (space, job, memory) =
            (build(&read(space)?)?, read(job)?, borrow::memory(memory, len)?);
        if job.problem != PROBLEM || job.limits != 0 {
            return Err(Failure(MINISUM_UNSUPPORTED));
        }
        let watch = |progress: &Progress<T>| callback::ask(job.progress, job.context, progress);
        answer(&job, space.customer_count(), space.candidate_count(), out, |options, open_cost| {
            Ok(match PROBLEM {
                MINISUM_MEDIAN => {
                    median::solve_fixed(method, &space, job.p, options, memory, watch)
                }
                _ => facility::solve_fixed(method, &space, open_cost, options, memory, watch),
            }?)
        })
    };
    status(unsafe { borrow::update(plan, solve) })
}

unsafe fn euclidean<'a, T: Real>(space: &MinisumSpace<T>) -> Outcome<Unindexed<'a, T, Euclidean>> {
    Ok(unsafe { space.only(MINISUM_EUCLIDEAN)?.plane(Euclidean) }?.without_index())
}

unsafe fn manhattan<'a, T: Real>(space: &MinisumSpace<T>) -> Outcome<Unindexed<'a, T, Manhattan>> {
    Ok(unsafe { space.only(MINISUM_MANHATTAN)?.plane(Manhattan) }?.without_index())
}

unsafe fn great_circle<'a, T: Real>(space: &MinisumSpace<T>) -> Outcome<Sphere<'a, T>> {
    unsafe { space.only(MINISUM_GREAT_CIRCLE)?.sphere() }
}

unsafe fn matrix<'a, T: Real>(space: &MinisumSpace<T>) -> Outcome<Matrix<'a, T>> {
    unsafe { space.only(MINISUM_MATRIX)?.matrix() }
}

/// As `minisum_locate_f32`, but a program links only this problem, method and metric. The job's
/// `method` is not read. Another `problem` or `metric`, or any `limits`, are `MINISUM_UNSUPPORTED`.
/// In the plane it builds no index, which suits up to a few hundred customers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_median_quick_euclidean_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumLocate<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f32>,
) -> MinisumStatus {
    unsafe {
        run::<MINISUM_MEDIAN, _, _>(Quick, euclidean, (space, job, plan), (memory, memory_bytes))
    }
}

/// As `minisum_median_quick_euclidean_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_median_quick_euclidean_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumLocate<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f64>,
) -> MinisumStatus {
    unsafe {
        run::<MINISUM_MEDIAN, _, _>(Quick, euclidean, (space, job, plan), (memory, memory_bytes))
    }
}

/// As `minisum_median_quick_euclidean_f32`, for the problem, method and metric of its name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_median_bounded_euclidean_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumLocate<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f32>,
) -> MinisumStatus {
    unsafe {
        run::<MINISUM_MEDIAN, _, _>(Bounded, euclidean, (space, job, plan), (memory, memory_bytes))
    }
}

/// As `minisum_median_bounded_euclidean_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_median_bounded_euclidean_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumLocate<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f64>,
) -> MinisumStatus {
    unsafe {
        run::<MINISUM_MEDIAN, _, _>(Bounded, euclidean, (space, job, plan), (memory, memory_bytes))
    }
}

/// As `minisum_median_quick_euclidean_f32`, for the problem, method and metric of its name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_median_quick_manhattan_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumLocate<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f32>,
) -> MinisumStatus {
    unsafe {
        run::<MINISUM_MEDIAN, _, _>(Quick, manhattan, (space, job, plan), (memory, memory_bytes))
    }
}

/// As `minisum_median_quick_manhattan_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_median_quick_manhattan_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumLocate<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f64>,
) -> MinisumStatus {
    unsafe {
        run::<MINISUM_MEDIAN, _, _>(Quick, manhattan, (space, job, plan), (memory, memory_bytes))
    }
}

/// As `minisum_median_quick_euclidean_f32`, for the problem, method and metric of its name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_median_bounded_manhattan_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumLocate<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f32>,
) -> MinisumStatus {
    unsafe {
        run::<MINISUM_MEDIAN, _, _>(Bounded, manhattan, (space, job, plan), (memory, memory_bytes))
    }
}

/// As `minisum_median_bounded_manhattan_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_median_bounded_manhattan_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumLocate<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f64>,
) -> MinisumStatus {
    unsafe {
        run::<MINISUM_MEDIAN, _, _>(Bounded, manhattan, (space, job, plan), (memory, memory_bytes))
    }
}

/// As `minisum_median_quick_euclidean_f32`, for the problem, method and metric of its name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_median_quick_great_circle_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumLocate<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f32>,
) -> MinisumStatus {
    unsafe {
        run::<MINISUM_MEDIAN, _, _>(Quick, great_circle, (space, job, plan), (memory, memory_bytes))
    }
}

/// As `minisum_median_quick_great_circle_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_median_quick_great_circle_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumLocate<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f64>,
) -> MinisumStatus {
    unsafe {
        run::<MINISUM_MEDIAN, _, _>(Quick, great_circle, (space, job, plan), (memory, memory_bytes))
    }
}

/// As `minisum_median_quick_euclidean_f32`, for the problem, method and metric of its name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_median_bounded_great_circle_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumLocate<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f32>,
) -> MinisumStatus {
    unsafe {
        run::<MINISUM_MEDIAN, _, _>(
            Bounded,
            great_circle,
            (space, job, plan),
            (memory, memory_bytes),
        )
    }
}

/// As `minisum_median_bounded_great_circle_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_median_bounded_great_circle_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumLocate<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f64>,
) -> MinisumStatus {
    unsafe {
        run::<MINISUM_MEDIAN, _, _>(
            Bounded,
            great_circle,
            (space, job, plan),
            (memory, memory_bytes),
        )
    }
}

/// As `minisum_median_quick_euclidean_f32`, for the problem, method and metric of its name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_median_quick_matrix_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumLocate<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f32>,
) -> MinisumStatus {
    unsafe {
        run::<MINISUM_MEDIAN, _, _>(Quick, matrix, (space, job, plan), (memory, memory_bytes))
    }
}

/// As `minisum_median_quick_matrix_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_median_quick_matrix_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumLocate<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f64>,
) -> MinisumStatus {
    unsafe {
        run::<MINISUM_MEDIAN, _, _>(Quick, matrix, (space, job, plan), (memory, memory_bytes))
    }
}

/// As `minisum_median_quick_euclidean_f32`, for the problem, method and metric of its name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_median_bounded_matrix_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumLocate<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f32>,
) -> MinisumStatus {
    unsafe {
        run::<MINISUM_MEDIAN, _, _>(Bounded, matrix, (space, job, plan), (memory, memory_bytes))
    }
}

/// As `minisum_median_bounded_matrix_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_median_bounded_matrix_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumLocate<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f64>,
) -> MinisumStatus {
    unsafe {
        run::<MINISUM_MEDIAN, _, _>(Bounded, matrix, (space, job, plan), (memory, memory_bytes))
    }
}

/// As `minisum_median_quick_euclidean_f32`, for the problem, method and metric of its name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_facility_quick_euclidean_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumLocate<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f32>,
) -> MinisumStatus {
    unsafe {
        run::<MINISUM_FACILITY, _, _>(Quick, euclidean, (space, job, plan), (memory, memory_bytes))
    }
}

/// As `minisum_facility_quick_euclidean_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_facility_quick_euclidean_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumLocate<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f64>,
) -> MinisumStatus {
    unsafe {
        run::<MINISUM_FACILITY, _, _>(Quick, euclidean, (space, job, plan), (memory, memory_bytes))
    }
}

/// As `minisum_median_quick_euclidean_f32`, for the problem, method and metric of its name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_facility_bounded_euclidean_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumLocate<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f32>,
) -> MinisumStatus {
    unsafe {
        run::<MINISUM_FACILITY, _, _>(
            Bounded,
            euclidean,
            (space, job, plan),
            (memory, memory_bytes),
        )
    }
}

/// As `minisum_facility_bounded_euclidean_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_facility_bounded_euclidean_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumLocate<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f64>,
) -> MinisumStatus {
    unsafe {
        run::<MINISUM_FACILITY, _, _>(
            Bounded,
            euclidean,
            (space, job, plan),
            (memory, memory_bytes),
        )
    }
}
