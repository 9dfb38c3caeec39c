//! Site problems whose problem, method and metric are fixed at compile time.

use core::ffi::c_void;

use minisum_core::Real;
use minisum_core::fixed::{Bounded, Euclidean, FixedMethod, Manhattan, Quick};
use minisum_core::locate::facility::OpenCost;
use minisum_core::locate::{Options, Plan, Progress, facility, median};
use minisum_core::space::{Matrix, Space, Sphere, Unindexed};

use super::{MINISUM_FACILITY, MINISUM_MEDIAN, MinisumLocate, MinisumPlan, hand_over};
use crate::borrow::{self, read};
use crate::callback;
use crate::space::*;
use crate::status::*;

/// A call's space, job and plan.
type Structs<T> = (*const MinisumSpace<T>, *const MinisumLocate<T>, *mut MinisumPlan<T>);

/// Makes the space, unless its metric is another.
type Build<T, S> = unsafe fn(&MinisumSpace<T>) -> Outcome<S>;

/// What a solver needs of the caller's structs, whose copies then leave the stack to it.
struct Posed<'a, T, S> {
    space: S,
    options: Options<'a, T>,
    p: usize,
    open_cost: OpenCost<'a, T>,
    progress: Option<unsafe extern "C" fn(*mut c_void, T, T) -> i32>,
    context: *mut c_void,
}

#[inline(always)]
unsafe fn run<const PROBLEM: u32, T: Real, S: Space<Real = T>>(
    method: impl FixedMethod,
    build: Build<T, S>,
    structs: Structs<T>,
    (memory, len): (*mut c_void, usize),
) -> Outcome {
    let posed = unsafe { pose(PROBLEM, build, structs) };
    let Posed { space, options, p, open_cost, progress, context } =
        posed.as_ref().map_err(|it| Failure(it.0))?;
    let memory = unsafe { borrow::memory(memory, len) }?;
    let watch = |shown: &Progress<T>| unsafe { callback::ask(*progress, *context, shown) };
    let plan = match PROBLEM {
        MINISUM_MEDIAN => median::solve_fixed(method, space, *p, options, memory, watch),
        _ => facility::solve_fixed(method, space, *open_cost, options, memory, watch),
    };
    unsafe { deliver(plan.as_ref().map_err(|&error| error)?, structs) }
}

#[inline(never)]
unsafe fn pose<'a, T: Real, S: Space<Real = T>>(
    problem: u32,
    build: Build<T, S>,
    (space, job, plan): Structs<T>,
) -> Outcome<Posed<'a, T, S>> {
    unsafe {
        borrow::update(plan, |out| {
            out.record.clear();
            Ok(())
        })?;
        let (space, job) = (build(&read(space)?)?, MinisumLocate { method: 0, ..read(job)? });
        if job.problem != problem || job.limits != 0 {
            return Err(Failure(MINISUM_UNSUPPORTED));
        }
        let options = job.options(space.customer_count(), None)?;
        let open_cost = job.costs(space.candidate_count())?;
        Ok(Posed {
            space,
            options,
            p: job.p,
            open_cost,
            progress: job.progress,
            context: job.context,
        })
    }
}

#[inline(never)]
unsafe fn deliver<T: Real>(plan: &Plan<T>, (_, job, out): Structs<T>) -> Outcome {
    unsafe { borrow::update(out, |out| hand_over(&read(job)?, plan, out)) }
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
    status(unsafe {
        run::<MINISUM_MEDIAN, _, _>(Quick, euclidean, (space, job, plan), (memory, memory_bytes))
    })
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
    status(unsafe {
        run::<MINISUM_MEDIAN, _, _>(Quick, euclidean, (space, job, plan), (memory, memory_bytes))
    })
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
    status(unsafe {
        run::<MINISUM_MEDIAN, _, _>(Bounded, euclidean, (space, job, plan), (memory, memory_bytes))
    })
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
    status(unsafe {
        run::<MINISUM_MEDIAN, _, _>(Bounded, euclidean, (space, job, plan), (memory, memory_bytes))
    })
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
    status(unsafe {
        run::<MINISUM_MEDIAN, _, _>(Quick, manhattan, (space, job, plan), (memory, memory_bytes))
    })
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
    status(unsafe {
        run::<MINISUM_MEDIAN, _, _>(Quick, manhattan, (space, job, plan), (memory, memory_bytes))
    })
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
    status(unsafe {
        run::<MINISUM_MEDIAN, _, _>(Bounded, manhattan, (space, job, plan), (memory, memory_bytes))
    })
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
    status(unsafe {
        run::<MINISUM_MEDIAN, _, _>(Bounded, manhattan, (space, job, plan), (memory, memory_bytes))
    })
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
    status(unsafe {
        run::<MINISUM_MEDIAN, _, _>(Quick, great_circle, (space, job, plan), (memory, memory_bytes))
    })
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
    status(unsafe {
        run::<MINISUM_MEDIAN, _, _>(Quick, great_circle, (space, job, plan), (memory, memory_bytes))
    })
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
    status(unsafe {
        run::<MINISUM_MEDIAN, _, _>(
            Bounded,
            great_circle,
            (space, job, plan),
            (memory, memory_bytes),
        )
    })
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
    status(unsafe {
        run::<MINISUM_MEDIAN, _, _>(
            Bounded,
            great_circle,
            (space, job, plan),
            (memory, memory_bytes),
        )
    })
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
    status(unsafe {
        run::<MINISUM_MEDIAN, _, _>(Quick, matrix, (space, job, plan), (memory, memory_bytes))
    })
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
    status(unsafe {
        run::<MINISUM_MEDIAN, _, _>(Quick, matrix, (space, job, plan), (memory, memory_bytes))
    })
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
    status(unsafe {
        run::<MINISUM_MEDIAN, _, _>(Bounded, matrix, (space, job, plan), (memory, memory_bytes))
    })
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
    status(unsafe {
        run::<MINISUM_MEDIAN, _, _>(Bounded, matrix, (space, job, plan), (memory, memory_bytes))
    })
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
    status(unsafe {
        run::<MINISUM_FACILITY, _, _>(Quick, euclidean, (space, job, plan), (memory, memory_bytes))
    })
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
    status(unsafe {
        run::<MINISUM_FACILITY, _, _>(Quick, euclidean, (space, job, plan), (memory, memory_bytes))
    })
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
    status(unsafe {
        run::<MINISUM_FACILITY, _, _>(
            Bounded,
            euclidean,
            (space, job, plan),
            (memory, memory_bytes),
        )
    })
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
    status(unsafe {
        run::<MINISUM_FACILITY, _, _>(
            Bounded,
            euclidean,
            (space, job, plan),
            (memory, memory_bytes),
        )
    })
}
