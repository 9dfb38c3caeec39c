//! Results and their input, streamed through a small buffer.

use core::ffi::c_void;
use core::ops::ControlFlow;

use minisum_core::encode::{Answer, Encoder, Error, Problem, Travel};
use minisum_core::space::Radius;
use minisum_core::{Customer, Real, capacity, cover, locate, rollout};

use crate::borrow::{Versioned, items, items_mut, optional, read};
use crate::callback::Pacing;
use crate::capacity::{MinisumCapacity, MinisumCapacityPlan};
use crate::cover::{MinisumCover, MinisumCoverPlan};
use crate::locate::*;
use crate::rollout::MinisumRollout;
use crate::solid::MinisumSolidSolution;
use crate::space::*;
use crate::status::*;
use crate::weber::{MinisumSolution, MinisumWeber};

/// A result with its certificate, as one line of JSON that `minisum verify` accepts.
pub const MINISUM_RESULT: u32 = 0;
/// The input that it is of, as CSV with the exact value of each number. It needs no plan.
pub const MINISUM_INPUT: u32 = 1;
/// The same for `candidates.csv`, which a result names if the candidates are other points than the
/// customers, or are a matrix's and have costs or capacities. Otherwise it is empty.
pub const MINISUM_CANDIDATES: u32 = 2;

/// What to encode, and where it goes.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumOutput {
    /// The size of this struct.
    pub size: usize,
    /// `MINISUM_RESULT`, or a part of the input.
    pub part: u32,
    /// A buffer of any size, or null.
    pub buffer: *mut u8,
    /// How many bytes it holds.
    pub capacity: usize,
    /// Is given the buffer whenever that is full, and at the end. Any result but 0 ends the encoding
    /// with `MINISUM_STOPPED`.
    pub send:
        Option<unsafe extern "C" fn(context: *mut c_void, bytes: *const u8, len: usize) -> i32>,
    /// What it is given.
    pub context: *mut c_void,
}

unsafe impl Versioned for MinisumOutput {}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(match error {
            Error::Stopped => MINISUM_STOPPED,
            Error::Unstatable => MINISUM_UNSUPPORTED,
            _ => MINISUM_INVALID,
        })
    }
}

/// Gives `write` an encoder, and the part that is asked for.
unsafe fn encode(
    output: *const MinisumOutput,
    write: &mut dyn FnMut(&mut Encoder, u32) -> Outcome,
) -> Outcome {
    let output = unsafe { read(output) }?;
    let call = output.send.ok_or(Failure(MINISUM_NULL))?;
    let mut send = |bytes: &[u8]| match unsafe { call(output.context, bytes.as_ptr(), bytes.len()) }
    {
        0 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    };
    let buffer = unsafe { items_mut(output.buffer, output.capacity) }?;
    write(&mut Encoder::new(buffer, &mut send), output.part)
}

/// For a job that has only a result.
unsafe fn encode_result(
    output: *const MinisumOutput,
    write: impl Fn(&mut Encoder) -> Outcome,
) -> Outcome {
    let only = &mut |to: &mut Encoder, part| match part {
        MINISUM_RESULT => write(to),
        _ => Err(Failure(MINISUM_UNSUPPORTED)),
    };
    unsafe { encode(output, only) }
}

/// For a problem among customers and candidates. `result` is called only if that is asked for.
unsafe fn encode_problem<T: Real>(
    output: *const MinisumOutput,
    space: &MinisumSpace<T>,
    problem: &Problem<T>,
    result: &dyn Fn(&mut Encoder) -> Outcome,
) -> Outcome {
    let write = &mut |to: &mut Encoder, part| match part {
        MINISUM_RESULT => result(to),
        MINISUM_INPUT if space.metric == MINISUM_MATRIX => {
            Ok(to.matrix(&unsafe { space.matrix() }?, problem)?)
        }
        MINISUM_INPUT => Ok(to.customers(problem)?),
        MINISUM_CANDIDATES if problem.has_candidates_file() => Ok(to.candidates(problem)?),
        MINISUM_CANDIDATES => Ok(()),
        _ => Err(Failure(MINISUM_UNSUPPORTED)),
    };
    unsafe { encode(output, write) }
}

/// A kept plan lies in lent memory. If its sites are no longer those that the caller was given, that
/// memory has been used again.
unsafe fn kept<T: Real>(
    to: &mut Encoder,
    problem: &Problem<T>,
    (plan, sites): (&impl Answer<T>, impl Iterator<Item = usize>),
    (given, count, capacity): (*mut usize, usize, usize),
) -> Outcome {
    if !sites.eq(unsafe { items(given, count.min(capacity)) }?.iter().copied()) {
        return Err(Failure(MINISUM_INVALID));
    }
    Ok(to.result(problem, plan)?)
}

unsafe fn of_locate<T: Real>(
    space: *const MinisumSpace<T>,
    job: *const MinisumLocate<T>,
    plan: *const MinisumPlan<T>,
    output: *const MinisumOutput,
) -> Outcome {
    unsafe {
        let (space, job) = (read(space)?, read(job)?);
        let (places, options) = (space.places()?, &job.options(0, None)?);
        let problem = &match job.problem {
            MINISUM_MEDIAN => Problem::median(places, job.p, options),
            MINISUM_CENTER => Problem::center(places, job.p, options),
            MINISUM_CENTDIAN => Problem::centdian(places, job.p, job.center_weight, options),
            MINISUM_FACILITY => Problem::facility(places, job.costs(space.candidates())?, options),
            _ => return Err(Failure(MINISUM_UNSUPPORTED)),
        };
        encode_problem(output, &space, problem, &|to| {
            let given = read(plan)?;
            let plan = given.record.plan::<locate::Plan<T>>()?;
            kept(
                to,
                problem,
                (&plan, plan.sites()),
                (given.sites, given.site_count, given.site_capacity),
            )
        })
    }
}

unsafe fn of_cover<T: Real>(
    space: *const MinisumSpace<T>,
    job: *const MinisumCover<T>,
    plan: *const MinisumCoverPlan<T>,
    output: *const MinisumOutput,
) -> Outcome {
    unsafe {
        let (space, job) = (read(space)?, read(job)?);
        let options = cover::Options::default().existing(items(job.existing, job.existing_count)?);
        let (radius, goal) = (Radius::new(job.within), job.goal(space.candidates())?);
        let problem = &Problem::cover(space.places()?, radius, goal, &options);
        encode_problem(output, &space, problem, &|to| {
            let given = read(plan)?;
            let plan = given.record.plan::<cover::Plan<T>>()?;
            kept(
                to,
                problem,
                (&plan, plan.sites()),
                (given.sites, given.site_count, given.site_capacity),
            )
        })
    }
}

unsafe fn of_capacity<T: Real>(
    space: *const MinisumSpace<T>,
    job: *const MinisumCapacity<T>,
    plan: *const MinisumCapacityPlan<T>,
    output: *const MinisumOutput,
) -> Outcome {
    unsafe {
        let (space, job) = (read(space)?, read(job)?);
        let options = job.options(space.customer_count, None)?;
        let (goal, capacity) = job.goal(space.candidates())?;
        let problem = &Problem::capacity(space.places()?, goal, capacity, &options);
        encode_problem(output, &space, problem, &|to| {
            let given = read(plan)?;
            let plan = given.record.plan::<capacity::Plan<T>>()?;
            kept(
                to,
                problem,
                (&plan, plan.sites()),
                (given.sites, given.site_count, given.site_capacity),
            )
        })
    }
}

unsafe fn of_rollout<T: Real>(
    space: *const MinisumSpace<T>,
    job: *const MinisumRollout,
    order: *const usize,
    output: *const MinisumOutput,
) -> Outcome {
    unsafe {
        let (space, job) = (read(space)?, read(job)?);
        let options =
            rollout::Options::default().existing(items(job.existing, job.existing_count)?);
        let problem = &Problem::rollout(space.places()?, job.steps, &options);
        encode_problem(output, &space, problem, &|to| {
            Ok(to.result(problem, items(order, job.steps)?)?)
        })
    }
}

unsafe fn of_stream<T: Real>(stream: *mut c_void, output: *const MinisumOutput) -> Outcome {
    unsafe { encode_result(output, |to| Ok(to.stream(crate::stream::opened::<T>(stream)?)?)) }
}

unsafe fn of_customer<T: Real>(
    customer: *const MinisumCustomer<T>,
    output: *const MinisumOutput,
) -> Outcome {
    let customer = unsafe { optional(customer.cast::<Customer<T>>(), 1) }?;
    let customer = *customer.first().ok_or(Failure(MINISUM_NULL))?;
    unsafe { encode(output, &mut |to, _| Ok(to.customer(customer)?)) }
}

unsafe fn of_weber<T: Real>(
    job: *const MinisumWeber<T>,
    solution: *const MinisumSolution<T>,
    output: *const MinisumOutput,
) -> Outcome {
    let (job, solution) = unsafe { (read(job)?, read(solution)?) };
    let problem = unsafe { job.problem(&Pacing::new(job.interval, job.progress, job.context)) }?;
    let travel = pick(job.distance, &[Travel::Straight, Travel::Geodesic])?;
    let sites = unsafe { items(solution.sites.cast(), solution.site_capacity) }?;
    let sites = sites.get(..job.p.max(1)).ok_or(Failure(MINISUM_SHORT))?;
    let figures = (solution.cost, (sites.len() == 1).then_some(solution.lower_bound));
    unsafe { encode_result(output, |to| Ok(to.weber(&problem, travel, sites, figures)?)) }
}

unsafe fn of_solid<T: Real>(
    solution: *const MinisumSolidSolution<T>,
    output: *const MinisumOutput,
) -> Outcome {
    let solution = unsafe { read(solution) }?;
    unsafe {
        encode_result(output, |to| {
            Ok(to.solid(solution.site, (solution.cost, solution.lower_bound))?)
        })
    }
}

/// Encodes the plan that a site problem gave for this space and job, or their input. The memory that
/// was lent, and the sites, must be as the solver left them. For trips, give a space with `MINISUM_MATRIX` and the two
/// counts, and keep the input as a file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_encode_locate_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumLocate<f32>,
    plan: *const MinisumPlan<f32>,
    output: *const MinisumOutput,
) -> MinisumStatus {
    unsafe { status(of_locate(space, job, plan, output)) }
}

/// As `minisum_encode_locate_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_encode_locate_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumLocate<f64>,
    plan: *const MinisumPlan<f64>,
    output: *const MinisumOutput,
) -> MinisumStatus {
    unsafe { status(of_locate(space, job, plan, output)) }
}

/// As `minisum_encode_locate_f32`, for a cover.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_encode_cover_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumCover<f32>,
    plan: *const MinisumCoverPlan<f32>,
    output: *const MinisumOutput,
) -> MinisumStatus {
    unsafe { status(of_cover(space, job, plan, output)) }
}

/// As `minisum_encode_cover_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_encode_cover_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumCover<f64>,
    plan: *const MinisumCoverPlan<f64>,
    output: *const MinisumOutput,
) -> MinisumStatus {
    unsafe { status(of_cover(space, job, plan, output)) }
}

/// As `minisum_encode_locate_f32`, with capacities. No result states `MINISUM_CAPACITY_FIT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_encode_capacity_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumCapacity<f32>,
    plan: *const MinisumCapacityPlan<f32>,
    output: *const MinisumOutput,
) -> MinisumStatus {
    unsafe { status(of_capacity(space, job, plan, output)) }
}

/// As `minisum_encode_capacity_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_encode_capacity_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumCapacity<f64>,
    plan: *const MinisumCapacityPlan<f64>,
    output: *const MinisumOutput,
) -> MinisumStatus {
    unsafe { status(of_capacity(space, job, plan, output)) }
}

/// As `minisum_encode_locate_f32`, for the order of a roll-out that gave `MINISUM_OK`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_encode_rollout_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumRollout,
    sites: *const usize,
    output: *const MinisumOutput,
) -> MinisumStatus {
    unsafe { status(of_rollout(space, job, sites, output)) }
}

/// As `minisum_encode_rollout_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_encode_rollout_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumRollout,
    sites: *const usize,
    output: *const MinisumOutput,
) -> MinisumStatus {
    unsafe { status(of_rollout(space, job, sites, output)) }
}

/// Encodes a stream's result so far. Its input is all the customers that it has served.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_encode_stream_f32(
    stream: *mut c_void,
    output: *const MinisumOutput,
) -> MinisumStatus {
    unsafe { status(of_stream::<f32>(stream, output)) }
}

/// As `minisum_encode_stream_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_encode_stream_f64(
    stream: *mut c_void,
    output: *const MinisumOutput,
) -> MinisumStatus {
    unsafe { status(of_stream::<f64>(stream, output)) }
}

/// Encodes one row of a stream's input, whose header is `x,y,weight` or `lon,lat,weight`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_encode_customer_f32(
    customer: *const MinisumCustomer<f32>,
    output: *const MinisumOutput,
) -> MinisumStatus {
    unsafe { status(of_customer(customer, output)) }
}

/// As `minisum_encode_customer_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_encode_customer_f64(
    customer: *const MinisumCustomer<f64>,
    output: *const MinisumOutput,
) -> MinisumStatus {
    unsafe { status(of_customer(customer, output)) }
}

/// Encodes the result of a Weber problem. It names `allowed.wkt` if sites have a region of their own,
/// and the property `weight`, a polygon's density times its area, if demand is not even. Call it only
/// after `MINISUM_OK`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_encode_weber_f32(
    job: *const MinisumWeber<f32>,
    solution: *const MinisumSolution<f32>,
    output: *const MinisumOutput,
) -> MinisumStatus {
    unsafe { status(of_weber(job, solution, output)) }
}

/// As `minisum_encode_weber_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_encode_weber_f64(
    job: *const MinisumWeber<f64>,
    solution: *const MinisumSolution<f64>,
    output: *const MinisumOutput,
) -> MinisumStatus {
    unsafe { status(of_weber(job, solution, output)) }
}

/// Encodes the result for a solid. Call it only after `MINISUM_OK`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_encode_solid_f32(
    solution: *const MinisumSolidSolution<f32>,
    output: *const MinisumOutput,
) -> MinisumStatus {
    unsafe { status(of_solid(solution, output)) }
}

/// As `minisum_encode_solid_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_encode_solid_f64(
    solution: *const MinisumSolidSolution<f64>,
    output: *const MinisumOutput,
) -> MinisumStatus {
    unsafe { status(of_solid(solution, output)) }
}
