//! Covering: sites that have customers within a radius.

use core::ffi::c_void;
use core::ops::ControlFlow;

use minisum_core::Real;
use minisum_core::cover::{self, Coverage, Error, Goal, Options, Step};
use minisum_core::locate::facility::OpenCost;
use minisum_core::locate::{Method, Progress};
use minisum_core::space::{Radius, Space, Trips};

use crate::borrow::{self, Versioned, items, items_mut, optional, read};
use crate::callback::{self, Pacing};
use crate::record::MinisumRecord;
use crate::space::*;
use crate::status::*;
use crate::trips::MinisumTrips;

/// Cover every customer at the least opening cost.
pub const MINISUM_COVER_EVERYONE: u32 = 0;
/// Cover `share` of the weight at the least opening cost.
pub const MINISUM_COVER_SHARE: u32 = 1;
/// Leave out the least weight with p sites.
pub const MINISUM_COVER_SITES: u32 = 2;

/// Ends a subtree. `docs/cover-certificates.md` defines the steps. Their items come first.
pub const MINISUM_STEP_END: u32 = 0;
/// Customer `first` has one candidate, which opens.
pub const MINISUM_STEP_NEEDY: u32 = 1;
/// Candidate `first` is dominated by `second`.
pub const MINISUM_STEP_DOMINATED: u32 = 2;
/// Customer `first` is implied by `second`.
pub const MINISUM_STEP_IMPLIED: u32 = 3;
/// Customers with the same candidates become one.
pub const MINISUM_STEP_MERGE: u32 = 4;
/// No further customer can be left out.
pub const MINISUM_STEP_REQUIRE: u32 = 5;
/// An item of a cut: customer `first`.
pub const MINISUM_STEP_ADD_CUSTOMER: u32 = 6;
/// An item of a cut: the earlier cut `first`.
pub const MINISUM_STEP_ADD_CUT: u32 = 7;
/// A cut with the divisor `first`.
pub const MINISUM_STEP_CUT: u32 = 8;
/// Cut `first` is forgotten.
pub const MINISUM_STEP_FORGET: u32 = 9;
/// An item of a bound: customer `first` has the multiplier `value`.
pub const MINISUM_STEP_CUSTOMER_MULTIPLIER: u32 = 10;
/// An item of a bound: cut `first` has the multiplier `value`.
pub const MINISUM_STEP_CUT_MULTIPLIER: u32 = 11;
/// An item of a bound: candidate `first` closes.
pub const MINISUM_STEP_CLOSE: u32 = 12;
/// An item of a bound: candidate `first` opens.
pub const MINISUM_STEP_OPEN: u32 = 13;
/// A bound with the price `value`.
pub const MINISUM_STEP_BOUND: u32 = 14;
/// A branch on candidate `first`.
pub const MINISUM_STEP_BRANCH: u32 = 15;
/// An item of a split: the part of customer `first`.
pub const MINISUM_STEP_PART: u32 = 16;
/// A split into parts.
pub const MINISUM_STEP_SPLIT: u32 = 17;
/// A branch on whether one site covers both customer `first` and customer `second`.
pub const MINISUM_STEP_TOGETHER: u32 = 18;

/// Whom to cover, and how hard to try.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumCover<T> {
    /// The size of this struct.
    pub size: usize,
    /// `MINISUM_COVER_EVERYONE`, or another goal.
    pub goal: u32,
    /// `MINISUM_BOUNDED`, or another method.
    pub method: u32,
    /// The budget, in percent of the usual. 0 means 100.
    pub effort: u32,
    /// The seed of all random choices.
    pub seed: u64,
    /// A site covers the customers that are at most this far away.
    pub within: T,
    /// For `MINISUM_COVER_SHARE`: above 0, and at most 1.
    pub share: T,
    /// What any site costs. 0 means 1.
    pub open_cost: T,
    /// Stop once the bound is within this fraction of the cost.
    pub gap: T,
    /// For `MINISUM_COVER_SITES`: the number of sites, existing ones included.
    pub p: usize,
    /// What each candidate costs, in place of `open_cost`. It may be null.
    pub open_costs: *const T,
    /// Candidates that are already open.
    pub existing: *const usize,
    /// How many there are.
    pub existing_count: usize,
    /// Candidates to start from, such as an earlier plan's.
    pub start: *const usize,
    /// How many there are.
    pub start_count: usize,
    /// Runs at the `interval`, with the best cost (or infinity) and bound. Any result but 0 stops the
    /// solver, which then gives its best plan so far. It may be null.
    pub progress:
        Option<unsafe extern "C" fn(context: *mut c_void, cost: T, lower_bound: T) -> i32>,
    /// Is given each `MINISUM_STEP_…` of the certificate in order. It may be null.
    pub certificate: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            step: u32,
            first: usize,
            second: usize,
            value: T,
        ),
    >,
    /// As the `referee` of a site problem. It may be null.
    pub referee: Option<
        unsafe extern "C" fn(context: *mut c_void, customer: usize, candidate: usize) -> i32,
    >,
    /// What the callbacks are given.
    pub context: *mut c_void,
    /// `progress` runs at least once in so many steps, even after it has stopped the solver. A step is
    /// at most about 1,000 instructions of a Cortex-M0 in `float`. 0 means 10,000.
    pub interval: u64,
}

/// Buffers for a cover, and its figures.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumCoverPlan<T> {
    /// The size of this struct.
    pub size: usize,
    /// Receives the open candidates, in rising order.
    pub sites: *mut usize,
    /// How many it has room for.
    pub site_capacity: usize,
    /// Is set to how many there are, even if they do not fit.
    pub site_count: usize,
    /// Receives 1 for each customer that is covered, and 0 for the others. It may be null.
    pub is_covered: *mut u8,
    /// Is set to the opening costs or, with p sites, to the weight that is left out.
    pub cost: T,
    /// Is set to a cost that no answer can beat.
    pub lower_bound: T,
    /// Is set to the weight that is covered.
    pub covered: T,
    /// Is set to what `minisum_encode_cover` needs.
    pub record: MinisumRecord,
}

unsafe impl<T: Real> Versioned for MinisumCover<T> {}
unsafe impl<T: Real> Versioned for MinisumCoverPlan<T> {}

impl<T: Real> MinisumCover<T> {
    pub(crate) unsafe fn goal<'a>(&self, candidates: usize) -> Outcome<Goal<'a, T>> {
        let cost = match unsafe { optional(self.open_costs, candidates) }? {
            [] => OpenCost::Same(if self.open_cost == T::ZERO { T::ONE } else { self.open_cost }),
            each => OpenCost::Each(each),
        };
        pick(self.goal, &[Goal::Everyone(cost), Goal::Share(self.share, cost), Goal::Sites(self.p)])
    }
}

unsafe fn bytes<T: Real>(space: *const MinisumSpace<T>, pairs: usize) -> Outcome<usize> {
    let space = unsafe { read(space) }?;
    let (customers, candidates) = space.counts();
    let candidates = candidates.unwrap_or(customers);
    let pairs = pairs.min(customers.saturating_mul(candidates));
    let solving = cover::bytes_needed::<T>(customers, candidates, pairs);
    Ok(bytes_for!(space, Coverage, pairs)?.saturating_add(solving))
}

unsafe fn trips_bytes<T: Real>(trips: *const MinisumTrips<T>, pairs: usize) -> Outcome<usize> {
    let trips = unsafe { read(trips) }?;
    let (customers, candidates) = (trips.customer_count, trips.candidate_count);
    let pairs = pairs.min(trips.trip_count);
    let solving = cover::bytes_needed::<T>(customers, candidates, pairs);
    let listing = Coverage::bytes_needed::<Trips<T>>(customers, Some(candidates), pairs);
    Ok(trips.bytes().saturating_add(listing).saturating_add(solving))
}

unsafe fn on_space<T: Real>(
    space: *const MinisumSpace<T>,
    job: *const MinisumCover<T>,
    memory: Outcome<&mut [u8]>,
    out: &mut MinisumCoverPlan<T>,
) -> Outcome {
    out.record.clear();
    let (space, job, memory) = unsafe { (read(space)?, read(job)?, memory?) };
    let (customers, candidates) = space.counts();
    let space = unsafe { space.any_space() }?;
    let pacing = unsafe { Pacing::new(job.interval, job.progress, job.context) };
    let listed = on_space!(space, |it| list(&it, candidates, (&job, &pacing), memory))?;
    unsafe { answer((&job, &pacing), [customers, candidates.unwrap_or(customers)], listed, out) }
}

unsafe fn on_trips<T: Real>(
    trips: *const MinisumTrips<T>,
    job: *const MinisumCover<T>,
    memory: Outcome<&mut [u8]>,
    out: &mut MinisumCoverPlan<T>,
) -> Outcome {
    out.record.clear();
    let (trips, job, memory) = unsafe { (read(trips)?, read(job)?, memory?) };
    let (space, memory) = unsafe { trips.space(memory) }?;
    let pacing = unsafe { Pacing::new(job.interval, job.progress, job.context) };
    let listed = list(&space, Some(trips.candidate_count), (&job, &pacing), memory)?;
    unsafe { answer((&job, &pacing), [trips.customer_count, trips.candidate_count], listed, out) }
}

/// Who covers whom, and the memory that this leaves.
#[inline(never)]
fn list<'m, T: Real, S: Space<Real = T>>(
    space: &S,
    candidates: Option<usize>,
    (job, pacing): (&MinisumCover<T>, &Pacing<T>),
    memory: &'m mut [u8],
) -> Outcome<(Coverage<'m, T>, &'m mut [u8])> {
    let options = Options::default().interval(pacing.interval);
    // A stop must still give a plan, so it waits for the solver.
    let see = |progress: &Progress<T>| {
        _ = pacing.see(progress);
        ControlFlow::Continue(())
    };
    let referee = job.referee.map(|call| unsafe { callback::referee(call, job.context) });
    let radius = Radius::new(job.within);
    let radius = referee.as_ref().map_or(radius, |it| radius.with_referee(it));
    // With no room for pairs, the error says just how much they need.
    let least = Coverage::bytes_needed::<S>(space.customer_count(), candidates, 0);
    let front = memory.get_mut(..least).ok_or(Failure(MINISUM_SHORT))?;
    let needed = match Coverage::with_callback(space, radius, &options, front, see) {
        Err(Error::Memory(lack)) => lack.needed(),
        _ => least,
    };
    let (own, rest) = memory.split_at_mut_checked(needed).ok_or(Failure(MINISUM_SHORT))?;
    Ok((Coverage::with_callback(space, radius, &options, own, see)?, rest))
}

#[inline(never)]
unsafe fn answer<'m, T: Real>(
    (job, pacing): (&MinisumCover<T>, &Pacing<T>),
    [customers, candidates]: [usize; 2],
    (coverage, memory): (Coverage<'m, T>, &'m mut [u8]),
    out: &mut MinisumCoverPlan<T>,
) -> Outcome {
    let sites = unsafe { items_mut(out.sites, out.site_capacity) }?;
    let marked = if out.is_covered.is_null() { 0 } else { customers };
    let is_covered = unsafe { items_mut(out.is_covered, marked) }?;
    let options = Options::default()
        .interval(pacing.interval)
        .method(pick(job.method, &[Method::Bounded, Method::Quick, Method::Exact])?)
        .seed(job.seed)
        .gap(job.gap)
        .effort(if job.effort == 0 { 100 } else { job.effort })
        .existing(unsafe { items(job.existing, job.existing_count) }?)
        .start(unsafe { items(job.start, job.start_count) }?);
    let see = |progress: &Progress<T>| pacing.see(progress);
    let plan =
        cover::solve_with(&coverage, unsafe { job.goal(candidates) }?, &options, memory, see)?;
    out.record.keep(&plan);

    (out.site_count, out.covered) = (plan.sites().len(), plan.covered());
    (out.cost, out.lower_bound) = (plan.cost(), plan.lower_bound().unwrap_or_default());
    let sites = sites.get_mut(..out.site_count).ok_or(Failure(MINISUM_SHORT))?;
    sites.iter_mut().zip(plan.sites()).for_each(|(slot, site)| *slot = site);
    is_covered.fill(1);
    plan.unserved().for_each(|it| is_covered.get_mut(it).into_iter().for_each(|mark| *mark = 0));
    if let Some((show, certificate)) = job.certificate.zip(plan.certificate()) {
        for (step, first, second, value) in certificate.steps().filter_map(flatten) {
            unsafe { show(job.context, step, first, second, value) };
        }
    }
    Ok(())
}

fn flatten<T: Real>(step: Step<T>) -> Option<(u32, usize, usize, T)> {
    let plain = |step, first| (step, first, 0, T::ZERO);
    Some(match step {
        Step::End => plain(MINISUM_STEP_END, 0),
        Step::Needy(customer) => plain(MINISUM_STEP_NEEDY, customer),
        Step::Dominated(worse, better) => (MINISUM_STEP_DOMINATED, worse, better, T::ZERO),
        Step::Implied(easier, harder) => (MINISUM_STEP_IMPLIED, easier, harder, T::ZERO),
        Step::Merge => plain(MINISUM_STEP_MERGE, 0),
        Step::Require => plain(MINISUM_STEP_REQUIRE, 0),
        Step::AddCustomer(customer) => plain(MINISUM_STEP_ADD_CUSTOMER, customer),
        Step::AddCut(cut) => plain(MINISUM_STEP_ADD_CUT, cut),
        Step::Cut(divisor) => plain(MINISUM_STEP_CUT, divisor),
        Step::Forget(cut) => plain(MINISUM_STEP_FORGET, cut),
        Step::CustomerMultiplier(it, value) => (MINISUM_STEP_CUSTOMER_MULTIPLIER, it, 0, value),
        Step::CutMultiplier(cut, value) => (MINISUM_STEP_CUT_MULTIPLIER, cut, 0, value),
        Step::Close(candidate) => plain(MINISUM_STEP_CLOSE, candidate),
        Step::Open(candidate) => plain(MINISUM_STEP_OPEN, candidate),
        Step::Bound(price) => (MINISUM_STEP_BOUND, 0, 0, price),
        Step::Branch(candidate) => plain(MINISUM_STEP_BRANCH, candidate),
        Step::Together(first, second) => (MINISUM_STEP_TOGETHER, first, second, T::ZERO),
        Step::Part(customer) => plain(MINISUM_STEP_PART, customer),
        Step::Split => plain(MINISUM_STEP_SPLIT, 0),
        _ => return None,
    })
}

/// Sets `needed` to the least memory for a cover with at most so many `pairs` within the radius,
/// where `SIZE_MAX` allows for all. It reads no array. More memory buys a better proof.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_cover_bytes_f32(
    space: *const MinisumSpace<f32>,
    pairs: usize,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, bytes(space, pairs)) }
}

/// As `minisum_cover_bytes_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_cover_bytes_f64(
    space: *const MinisumSpace<f64>,
    pairs: usize,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, bytes(space, pairs)) }
}

/// Chooses sites that have customers within a radius.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_cover_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumCover<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumCoverPlan<f32>,
) -> MinisumStatus {
    unsafe {
        status(borrow::update(plan, |plan| {
            on_space(space, job, borrow::memory(memory, memory_bytes), plan)
        }))
    }
}

/// As `minisum_cover_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_cover_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumCover<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumCoverPlan<f64>,
) -> MinisumStatus {
    unsafe {
        status(borrow::update(plan, |plan| {
            on_space(space, job, borrow::memory(memory, memory_bytes), plan)
        }))
    }
}

/// As `minisum_cover_bytes_f32`, on trips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_cover_trips_bytes_f32(
    trips: *const MinisumTrips<f32>,
    pairs: usize,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, trips_bytes(trips, pairs)) }
}

/// As `minisum_cover_bytes_f32`, on trips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_cover_trips_bytes_f64(
    trips: *const MinisumTrips<f64>,
    pairs: usize,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, trips_bytes(trips, pairs)) }
}

/// As `minisum_cover_f32`, on trips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_cover_trips_f32(
    trips: *const MinisumTrips<f32>,
    job: *const MinisumCover<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumCoverPlan<f32>,
) -> MinisumStatus {
    unsafe {
        status(borrow::update(plan, |plan| {
            on_trips(trips, job, borrow::memory(memory, memory_bytes), plan)
        }))
    }
}

/// As `minisum_cover_f32`, on trips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_cover_trips_f64(
    trips: *const MinisumTrips<f64>,
    job: *const MinisumCover<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumCoverPlan<f64>,
) -> MinisumStatus {
    unsafe {
        status(borrow::update(plan, |plan| {
            on_trips(trips, job, borrow::memory(memory, memory_bytes), plan)
        }))
    }
}
