//! The site problems and roll-out on a sparse table of trips.
//!
//! They have functions of their own, so that a program links this space only if it uses it.

use core::ffi::c_void;

use minisum_core::Real;
use minisum_core::locate::median;
use minisum_core::space::Trips;

use crate::borrow::{self, Versioned, carved, items, items_mut, read};
use crate::locate::{self, *};
use crate::rollout::{self, MinisumRollout};
use crate::status::*;

/// The pairs of a customer and a candidate that have a route, as the columns of a compressed
/// sparse matrix. Any other pair has none. Time and memory follow the number of trips.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumTrips<T> {
    /// The size of this struct.
    pub size: usize,
    /// How many customers there are.
    pub customer_count: usize,
    /// How many candidates there are.
    pub candidate_count: usize,
    /// How many trips there are.
    pub trip_count: usize,
    /// Each customer's weight.
    pub weights: *const T,
    /// For each candidate, where its trips start, from 0; and then `trip_count`.
    pub starts: *const u32,
    /// Each trip's customer. They must rise within a candidate's trips.
    pub customers: *const u32,
    /// Each trip's length, which must be finite.
    pub lengths: *const T,
}

unsafe impl<T: Real> Versioned for MinisumTrips<T> {}

impl<T: Real> MinisumTrips<T> {
    /// What the space keeps at the front of the memory. The rest stays aligned.
    pub(crate) fn bytes(&self) -> usize {
        carved::<u8>(Trips::<T>::bytes_needed(
            self.customer_count,
            self.candidate_count,
            self.trip_count,
        ))
    }

    /// The space, and the memory that it leaves.
    pub(crate) unsafe fn space<'a>(
        &self,
        memory: &'a mut [u8],
    ) -> Outcome<(Trips<'a, T>, &'a mut [u8])> {
        let (own, rest) =
            memory.split_at_mut_checked(self.bytes()).ok_or(Failure(MINISUM_SHORT))?;
        let weights = unsafe { items(self.weights, self.customer_count) }?;
        let starts = unsafe { items(self.starts, self.candidate_count.saturating_add(1)) }?;
        let customers = unsafe { items(self.customers, self.trip_count) }?;
        let lengths = unsafe { items(self.lengths, self.trip_count) }?;
        Ok((Trips::new(weights, starts, customers, lengths, own)?, rest))
    }
}

unsafe fn locate_bytes<T: Real>(
    trips: *const MinisumTrips<T>,
    job: *const MinisumLocate<T>,
) -> Outcome<usize> {
    let (trips, job) = unsafe { (read(trips)?, read(job)?) };
    let (customers, candidates) = (trips.customer_count, Some(trips.candidate_count));
    let solving = MinisumLocate::bytes_needed::<Trips<T>>(customers, candidates, &job)?;
    Ok(trips.bytes().saturating_add(solving))
}

unsafe fn choose<T: Real>(
    trips: *const MinisumTrips<T>,
    job: *const MinisumLocate<T>,
    memory: Outcome<&mut [u8]>,
    out: &mut MinisumPlan<T>,
) -> Outcome {
    out.record.clear();
    let (trips, job, memory) = unsafe { (read(trips)?, read(job)?, memory?) };
    let (space, memory) = unsafe { trips.space(memory) }?;
    unsafe {
        locate::answer(&job, trips.customer_count, trips.candidate_count, out, |options, costs| {
            locate::solve(&space, &job, options, costs, memory)
        })
    }
}

unsafe fn rollout_bytes<T: Real>(
    trips: *const MinisumTrips<T>,
    job: *const MinisumRollout,
) -> Outcome<usize> {
    let (trips, job) = unsafe { (read(trips)?, read(job)?) };
    let (customers, candidates) = (trips.customer_count, Some(trips.candidate_count));
    let median = median::bytes_needed::<Trips<T>>(customers, candidates);
    let order = minisum_core::rollout::bytes_needed::<Trips<T>>(customers, candidates, job.steps);
    Ok(trips.bytes().saturating_add(job.bytes::<T>(median, order)))
}

unsafe fn order<T: Real>(
    trips: *const MinisumTrips<T>,
    job: *const MinisumRollout,
    memory: Outcome<&mut [u8]>,
    order: *mut usize,
) -> Outcome {
    let (trips, job) = unsafe { (read(trips)?, read(job)?) };
    let (existing, order) =
        unsafe { (items(job.existing, job.existing_count)?, items_mut(order, job.steps)?) };
    let (space, memory) = unsafe { trips.space(memory?) }?;
    rollout::solve(&space, &job, existing, order, memory)
}

/// As `minisum_locate_bytes_f32`, on trips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_locate_trips_bytes_f32(
    trips: *const MinisumTrips<f32>,
    job: *const MinisumLocate<f32>,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, locate_bytes(trips, job)) }
}

/// As `minisum_locate_bytes_f64`, on trips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_locate_trips_bytes_f64(
    trips: *const MinisumTrips<f64>,
    job: *const MinisumLocate<f64>,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, locate_bytes(trips, job)) }
}

/// As `minisum_locate_f32`, on trips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_locate_trips_f32(
    trips: *const MinisumTrips<f32>,
    job: *const MinisumLocate<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f32>,
) -> MinisumStatus {
    unsafe {
        status(borrow::update(plan, |plan| {
            choose(trips, job, borrow::memory(memory, memory_bytes), plan)
        }))
    }
}

/// As `minisum_locate_f64`, on trips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_locate_trips_f64(
    trips: *const MinisumTrips<f64>,
    job: *const MinisumLocate<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f64>,
) -> MinisumStatus {
    unsafe {
        status(borrow::update(plan, |plan| {
            choose(trips, job, borrow::memory(memory, memory_bytes), plan)
        }))
    }
}

/// As `minisum_rollout_bytes_f32`, on trips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_rollout_trips_bytes_f32(
    trips: *const MinisumTrips<f32>,
    job: *const MinisumRollout,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, rollout_bytes(trips, job)) }
}

/// As `minisum_rollout_bytes_f64`, on trips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_rollout_trips_bytes_f64(
    trips: *const MinisumTrips<f64>,
    job: *const MinisumRollout,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, rollout_bytes(trips, job)) }
}

/// As `minisum_rollout_f32`, on trips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_rollout_trips_f32(
    trips: *const MinisumTrips<f32>,
    job: *const MinisumRollout,
    memory: *mut c_void,
    memory_bytes: usize,
    sites: *mut usize,
) -> MinisumStatus {
    unsafe { status(order(trips, job, borrow::memory(memory, memory_bytes), sites)) }
}

/// As `minisum_rollout_f64`, on trips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_rollout_trips_f64(
    trips: *const MinisumTrips<f64>,
    job: *const MinisumRollout,
    memory: *mut c_void,
    memory_bytes: usize,
    sites: *mut usize,
) -> MinisumStatus {
    unsafe { status(order(trips, job, borrow::memory(memory, memory_bytes), sites)) }
}
