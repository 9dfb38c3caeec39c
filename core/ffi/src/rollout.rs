//! Ordering sites, so that every prefix is near the best plan of its size.

use core::ffi::c_void;
use core::mem::offset_of;
use core::ops::ControlFlow;
use core::sync::atomic::AtomicBool;
use core::sync::atomic::Ordering::Relaxed;

use minisum_core::locate::{self, median};
use minisum_core::rollout::{
    self, Options, Reference, best, checkpoints, greedy, mettu_plaxton, mwd,
};
use minisum_core::space::Space;
use minisum_core::{Real, Serial};

use crate::borrow::{self, Versioned, carve, carved, items, items_mut, read};
use crate::space::*;
use crate::status::*;

/// A search over orders, against a median for each size.
pub const MINISUM_BEST: u32 = 0;
/// The largest weighted distance next.
pub const MINISUM_MWD: u32 = 1;
/// The site that saves most next.
pub const MINISUM_GREEDY: u32 = 2;
/// Nested subsets of a median for each size.
pub const MINISUM_CHECKPOINTS: u32 = 3;
/// Mettu and Plaxton's method.
pub const MINISUM_METTU_PLAXTON: u32 = 4;

/// Which order to find.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumRollout {
    /// The size of this struct.
    pub size: usize,
    /// `MINISUM_BEST`, or another method.
    pub method: u32,
    /// The budget, in percent of the usual. 0 means 100.
    pub effort: u32,
    /// The seed of all random choices.
    pub seed: u64,
    /// The length of the order, existing sites included.
    pub steps: usize,
    /// Candidates that are already open, and so come first.
    pub existing: *const usize,
    /// How many there are.
    pub existing_count: usize,
    /// `progress` runs at least once in so many steps, even after it has stopped the solver. A step is
    /// at most about 1,000 instructions of a Cortex-M0 in `float`. 0 means 10,000.
    pub interval: u64,
    /// Any result but 0 stops the solver, whose order is then valid but may be poor. It may be null.
    pub progress: Option<unsafe extern "C" fn(context: *mut c_void) -> i32>,
    /// What it is given.
    pub context: *mut c_void,
}

unsafe impl Versioned for MinisumRollout {
    const LEAST: usize = offset_of!(Self, interval);
}

impl MinisumRollout {
    fn percent(&self) -> u32 {
        if self.effort == 0 { 100 } else { self.effort }
    }

    fn own_interval(&self) -> Option<u32> {
        (self.interval > 0).then(|| self.interval.try_into().unwrap_or(u32::MAX))
    }

    fn plans(&self) -> usize {
        if matches!(self.method, MINISUM_BEST | MINISUM_CHECKPOINTS) { self.steps } else { 0 }
    }

    /// The sites of all plans together.
    fn planned(&self) -> usize {
        self.plans().saturating_mul(self.plans().saturating_add(1)) / 2
    }

    /// The memory that it takes, in a space where a median and an order take so much.
    pub(crate) fn bytes<T: Real>(&self, median: usize, order: usize) -> usize {
        let plans =
            carved::<Reference<T>>(self.plans()).saturating_add(carved::<usize>(self.planned()));
        plans.saturating_add(order.max(if self.plans() > 0 { median } else { 0 }))
    }
}

unsafe fn bytes<T: Real>(
    space: *const MinisumSpace<T>,
    job: *const MinisumRollout,
) -> Outcome<usize> {
    let (space, job) = unsafe { (read(space)?, read(job)?) };
    Ok(job.bytes::<T>(bytes_for!(space, median)?, bytes_for!(space, rollout, job.steps)?))
}

unsafe fn order<T: Real>(
    space: *const MinisumSpace<T>,
    job: *const MinisumRollout,
    memory: Outcome<&mut [u8]>,
    order: *mut usize,
) -> Outcome {
    let (space, job) = unsafe { (read(space)?, read(job)?) };
    let (existing, order) =
        unsafe { (items(job.existing, job.existing_count)?, items_mut(order, job.steps)?) };
    on_space!(unsafe { space.any_space() }?, |space| solve(&space, &job, existing, order, memory?))
}

/// A job's `progress`, which serves the medians and then the order.
struct Watch<'a> {
    job: &'a MinisumRollout,
    /// Atomic only because a test for giving up must be `Sync`.
    is_stopped: AtomicBool,
}

impl Watch<'_> {
    /// Calls back, and says whether the caller has ever asked to stop.
    fn see(&self) -> ControlFlow<()> {
        if self.job.progress.is_some_and(|call| unsafe { call(self.job.context) } != 0) {
            self.is_stopped.store(true, Relaxed);
        }
        if self.is_stopped.load(Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

#[inline(never)]
pub(crate) fn solve<T: Real>(
    space: &impl Space<Real = T>,
    job: &MinisumRollout,
    existing: &[usize],
    order: &mut [usize],
    mut memory: &mut [u8],
) -> Outcome {
    let watch = &Watch { job, is_stopped: AtomicBool::new(false) };
    let room = carve(&mut memory, job.planned(), 0)?;
    let plans = carve(&mut memory, job.plans(), Reference::new(&[], T::ZERO))?;
    find_plans(space, watch, existing, plans, room, memory)?;
    find_order(space, watch, existing, plans, order, memory)
}

/// Solves a median for each of the `plans`, whose sites go to `room`.
#[inline(never)]
fn find_plans<'a, T: Real>(
    space: &impl Space<Real = T>,
    watch: &Watch,
    existing: &[usize],
    plans: &mut [Reference<'a, T>],
    mut room: &'a mut [usize],
    memory: &mut [u8],
) -> Outcome {
    let job = watch.job;
    let mut options = locate::Options::default().seed(job.seed).effort(job.percent());
    if let Some(steps) = job.own_interval() {
        options = options.interval(steps);
    }
    for (size, reference) in (1..).zip(plans) {
        options = options.existing(existing.get(..size).unwrap_or(existing));
        let plan = median::solve_with(space, size, &options, memory, &Serial, |_| watch.see());
        let plan = plan.as_ref().map_err(|error| *error)?;
        let sites;
        (sites, room) = room.split_at_mut_checked(size).unwrap_or_default();
        sites.iter_mut().zip(plan.sites()).for_each(|(slot, site)| *slot = site);
        *reference = Reference::new(sites, plan.cost());
        // Or the end of one solve and the start of the next would add up to a longer pause.
        _ = watch.see();
    }
    Ok(())
}

#[inline(never)]
fn find_order<T: Real>(
    space: &impl Space<Real = T>,
    watch: &Watch,
    existing: &[usize],
    plans: &[Reference<T>],
    order: &mut [usize],
    memory: &mut [u8],
) -> Outcome {
    let (job, is_stopped) = (watch.job, &watch.is_stopped);
    let (see, give_up) = (|| watch.see(), || is_stopped.load(Relaxed));
    let mut options = Options::default().seed(job.seed).effort(job.percent());
    if let Some(steps) = job.own_interval() {
        options = options.interval(steps);
    }
    let options = &options.existing(existing).give_up(&give_up);
    Ok(match job.method {
        MINISUM_BEST => best::solve_with(space, plans, options, order, memory, |_| see()).map(drop),
        MINISUM_MWD => mwd::solve_with(space, options, order, memory, see),
        MINISUM_GREEDY => greedy::solve_with(space, options, order, memory, see),
        MINISUM_CHECKPOINTS => checkpoints::solve_with(space, plans, options, order, memory, see),
        MINISUM_METTU_PLAXTON => mettu_plaxton::solve_with(space, options, order, memory, see),
        _ => return Err(Failure(MINISUM_UNSUPPORTED)),
    }?)
}

/// Sets `needed` to the memory for a job. It reads no array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_rollout_bytes_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumRollout,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, bytes(space, job)) }
}

/// As `minisum_rollout_bytes_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_rollout_bytes_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumRollout,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, bytes(space, job)) }
}

/// Writes `steps` candidates to `sites`, in the order in which to open them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_rollout_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumRollout,
    memory: *mut c_void,
    memory_bytes: usize,
    sites: *mut usize,
) -> MinisumStatus {
    unsafe { status(order(space, job, borrow::memory(memory, memory_bytes), sites)) }
}

/// As `minisum_rollout_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_rollout_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumRollout,
    memory: *mut c_void,
    memory_bytes: usize,
    sites: *mut usize,
) -> MinisumStatus {
    unsafe { status(order(space, job, borrow::memory(memory, memory_bytes), sites)) }
}
