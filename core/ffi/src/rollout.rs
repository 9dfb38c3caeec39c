//! Ordering sites, so that every prefix is near the best plan of its size.

use core::ffi::c_void;

use minisum_core::Real;
use minisum_core::locate::{self, median};
use minisum_core::rollout::{self, Options, Reference};
use minisum_core::space::Space;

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
}

unsafe impl Versioned for MinisumRollout {}

impl MinisumRollout {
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

#[inline(never)]
pub(crate) fn solve<T: Real>(
    space: &impl Space<Real = T>,
    job: &MinisumRollout,
    existing: &[usize],
    order: &mut [usize],
    mut memory: &mut [u8],
) -> Outcome {
    let effort = if job.effort == 0 { 100 } else { job.effort };
    let mut room = carve(&mut memory, job.planned(), 0)?;
    let plans = carve(&mut memory, job.plans(), Reference::new(&[], T::ZERO))?;
    for (size, reference) in (1..).zip(plans.iter_mut()) {
        let options = locate::Options::default().seed(job.seed).effort(effort);
        let existing = existing.get(..size).unwrap_or(existing);
        let plan = median::solve(space, size, &options.existing(existing), memory)?;
        let sites;
        (sites, room) = room.split_at_mut_checked(size).unwrap_or_default();
        sites.iter_mut().zip(plan.sites()).for_each(|(slot, site)| *slot = site);
        *reference = Reference::new(sites, plan.cost());
    }
    let options = Options::default().seed(job.seed).effort(effort).existing(existing);
    Ok(match job.method {
        MINISUM_BEST => rollout::best::solve(space, plans, &options, order, memory).map(drop),
        MINISUM_MWD => rollout::mwd::solve(space, &options, order, memory),
        MINISUM_GREEDY => rollout::greedy::solve(space, &options, order, memory),
        MINISUM_CHECKPOINTS => rollout::checkpoints::solve(space, plans, &options, order, memory),
        MINISUM_METTU_PLAXTON => rollout::mettu_plaxton::solve(space, &options, order, memory),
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
