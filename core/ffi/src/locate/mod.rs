//! Median, center, centdian and facility location.

mod fixed;

use core::ffi::c_void;

use minisum_core::locate::facility::OpenCost;
use minisum_core::locate::{BandKind, Certificate, Method, Options, Plan, Progress};
use minisum_core::locate::{bytes_needed_within, centdian, center, facility, median};
use minisum_core::space::Space;
use minisum_core::{Real, Serial};

pub use self::fixed::*;
use crate::borrow::{self, Versioned, items, items_mut, optional, read};
use crate::callback::{self, Referee};
use crate::record::MinisumRecord;
use crate::space::*;
use crate::status::*;

/// The least sum of weight times distance, with p sites.
pub const MINISUM_MEDIAN: u32 = 0;
/// The least largest distance, with p sites.
pub const MINISUM_CENTER: u32 = 1;
/// The median cost plus `center_weight` times the center cost.
pub const MINISUM_CENTDIAN: u32 = 2;
/// The median cost plus the cost of opening any number of sites.
pub const MINISUM_FACILITY: u32 = 3;

/// A bounded, repeatable effort on the answer and its bound.
pub const MINISUM_BOUNDED: u32 = 0;
/// A good answer, with no bound.
pub const MINISUM_QUICK: u32 = 1;
/// Branch until the answer is proven optimal, or the memory is full.
pub const MINISUM_EXACT: u32 = 2;

/// No trip is longer than `within`.
pub const MINISUM_WITHIN: u64 = 1;
/// A customer may go unserved, at its weight times `unserved_cost`.
pub const MINISUM_UNSERVED_COST: u64 = 2;

/// A band starts. `index` is 1 if it is uncovered, and `value` is its limit or infinity.
pub const MINISUM_BAND: u32 = 0;
/// A node of the band's tree starts.
pub const MINISUM_NODE: u32 = 1;
/// In that node, customer `index` has the multiplier `value`.
pub const MINISUM_MULTIPLIER: u32 = 2;
/// It closes candidate `index`.
pub const MINISUM_CLOSE: u32 = 3;
/// It opens candidate `index`.
pub const MINISUM_OPEN: u32 = 4;
/// It branches on candidate `index`.
pub const MINISUM_BRANCH: u32 = 5;

/// Which sites to choose, and how hard to try.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumLocate<T> {
    /// The size of this struct.
    pub size: usize,
    /// `MINISUM_MEDIAN`, or another problem.
    pub problem: u32,
    /// `MINISUM_BOUNDED`, or another method.
    pub method: u32,
    /// The seed of all random choices.
    pub seed: u64,
    /// The number of sites, existing ones included.
    pub p: usize,
    /// For the centdian.
    pub center_weight: T,
    /// For facility location: what any site costs.
    pub open_cost: T,
    /// Or what each candidate costs. It may be null.
    pub open_costs: *const T,
    /// Stop once the bound is within this fraction of the cost.
    pub gap: T,
    /// The budget, in percent of the usual. 0 means 100.
    pub effort: u32,
    /// Candidates that are already open.
    pub existing: *const usize,
    /// How many there are.
    pub existing_count: usize,
    /// Candidates to start from, such as an earlier plan's.
    pub start: *const usize,
    /// How many there are.
    pub start_count: usize,
    /// A multiplier for each customer to start from, such as an earlier plan's. It may be null.
    pub multipliers: *const T,
    /// Runs at the `interval`, with the best cost (or infinity) and bound. Any result but 0 stops the
    /// solver, which then gives its best plan so far. It may be null.
    pub progress:
        Option<unsafe extern "C" fn(context: *mut c_void, cost: T, lower_bound: T) -> i32>,
    /// Is given each part of the certificate in order, from `MINISUM_BAND` on. It may be null.
    pub certificate:
        Option<unsafe extern "C" fn(context: *mut c_void, part: u32, index: usize, value: T)>,
    /// What the callbacks are given.
    pub context: *mut c_void,
    // Its 64 bits put it beyond the padding that the first release's struct may end in.
    /// For the median and facility location: `MINISUM_WITHIN`, `MINISUM_UNSERVED_COST`, both or 0.
    pub limits: u64,
    /// The longest trip, which is itself allowed.
    pub within: T,
    /// What a unit of weight pays if it has no site within that, or none within this.
    pub unserved_cost: T,
    /// Says if a customer is `within` reach of a candidate, by any result but 0, where the error of
    /// their computed distance leaves that in doubt. It may be null.
    pub referee: Option<
        unsafe extern "C" fn(context: *mut c_void, customer: usize, candidate: usize) -> i32,
    >,
    /// `progress` runs at least once in so many steps, even after it has stopped the solver. A step is
    /// at most about 1,000 instructions of a Cortex-M0 in `float`. 0 means 10,000.
    pub interval: u64,
}

/// Buffers for an answer, and its figures.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumPlan<T> {
    /// The size of this struct.
    pub size: usize,
    /// Receives the open candidates, in rising order.
    pub sites: *mut usize,
    /// How many it has room for.
    pub site_capacity: usize,
    /// Is set to how many there are, even if they do not fit.
    pub site_count: usize,
    /// Receives each customer's site, or `SIZE_MAX` if it is unserved. It may be null.
    pub assignments: *mut usize,
    /// Is set to the cost.
    pub cost: T,
    /// Is set to a cost that no answer can beat.
    pub lower_bound: T,
    /// Is set to what `minisum_encode_locate` needs.
    pub record: MinisumRecord,
}

unsafe impl<T: Real> Versioned for MinisumLocate<T> {
    const LEAST: usize = core::mem::offset_of!(Self, limits);
}
unsafe impl<T: Real> Versioned for MinisumPlan<T> {
    const LEAST: usize = core::mem::offset_of!(Self, record);
}

impl<T: Real> MinisumLocate<T> {
    /// With its multipliers if it is told how many `customers` there are.
    #[inline(never)]
    pub(crate) unsafe fn options<'a>(
        &self,
        customers: usize,
        referee: Option<Referee<'a>>,
    ) -> Outcome<Options<'a, T>> {
        let mut options = Options::new()
            .method(pick(self.method, &[Method::Bounded, Method::Quick, Method::Exact])?)
            .seed(self.seed)
            .gap(self.gap)
            .effort(if self.effort == 0 { 100 } else { self.effort })
            .interval(callback::interval(self.interval))
            .existing(unsafe { items(self.existing, self.existing_count) }?)
            .start(unsafe { items(self.start, self.start_count) }?)
            .multipliers(unsafe { optional(self.multipliers, customers) }?);
        if self.limits & !(MINISUM_WITHIN | MINISUM_UNSERVED_COST) != 0 {
            return Err(Failure(MINISUM_UNSUPPORTED));
        }
        if self.limits & MINISUM_WITHIN != 0 {
            options = options.within(callback::radius(self.within, referee));
        }
        if self.limits & MINISUM_UNSERVED_COST != 0 {
            options = options.unserved_cost(self.unserved_cost);
        }
        Ok(options)
    }

    pub(crate) unsafe fn costs<'a>(&self, candidates: usize) -> Outcome<OpenCost<'a, T>> {
        Ok(match unsafe { optional(self.open_costs, candidates) }? {
            [] => OpenCost::Same(self.open_cost),
            each => OpenCost::Each(each),
        })
    }

    /// The least memory in a space of this type.
    pub(crate) fn bytes_needed<S: Space>(
        customers: usize,
        own: Option<usize>,
        job: &Self,
    ) -> Outcome<usize> {
        Ok(match job.problem {
            MINISUM_MEDIAN | MINISUM_FACILITY if job.limits == MINISUM_WITHIN => {
                bytes_needed_within::<S>(customers, own)
            }
            MINISUM_MEDIAN => median::bytes_needed::<S>(customers, own),
            MINISUM_CENTER => center::bytes_needed::<S>(customers, own),
            MINISUM_CENTDIAN => centdian::bytes_needed::<S>(customers, own),
            MINISUM_FACILITY => facility::bytes_needed::<S>(customers, own),
            _ => return Err(Failure(MINISUM_UNSUPPORTED)),
        })
    }
}

unsafe fn bytes<T: Real>(
    space: *const MinisumSpace<T>,
    job: *const MinisumLocate<T>,
) -> Outcome<usize> {
    let (space, job) = unsafe { (read(space)?, read(job)?) };
    bytes_for!(space, MinisumLocate, &job)?
}

unsafe fn locate<T: Real>(
    space: *const MinisumSpace<T>,
    job: *const MinisumLocate<T>,
    memory: Outcome<&mut [u8]>,
    out: &mut MinisumPlan<T>,
) -> Outcome {
    out.record.clear();
    let (space, job, memory) = unsafe { (read(space)?, read(job)?, memory?) };
    let (customers, candidates) = space.counts();
    unsafe {
        answer(&job, customers, candidates.unwrap_or(customers), out, |options, open_cost| {
            on_space!(space.any_space()?, |it| solve(&it, &job, options, open_cost, memory))
        })
    }
}

/// Gives `solve` the options of a job, and hands its plan to the caller.
pub(crate) unsafe fn answer<'m, T: Real>(
    job: &MinisumLocate<T>,
    customers: usize,
    candidates: usize,
    out: &mut MinisumPlan<T>,
    solve: impl FnOnce(&Options<T>, OpenCost<T>) -> Outcome<Plan<'m, T>>,
) -> Outcome {
    unsafe { out.buffers(customers) }?;
    let referee = job.referee.map(|call| unsafe { callback::referee(call, job.context) });
    let options = unsafe { job.options(customers, referee.as_ref().map(|it| it as Referee)) }?;
    unsafe { hand_over(job, &solve(&options, job.costs(candidates)?)?, out) }
}

impl<T: Real> MinisumPlan<T> {
    /// For the sites, and for the assignments.
    unsafe fn buffers<'a>(&self, customers: usize) -> Outcome<[&'a mut [usize]; 2]> {
        let assigned = if self.assignments.is_null() { 0 } else { customers };
        Ok(unsafe {
            [items_mut(self.sites, self.site_capacity)?, items_mut(self.assignments, assigned)?]
        })
    }
}

#[inline(never)]
unsafe fn hand_over<T: Real>(
    job: &MinisumLocate<T>,
    plan: &Plan<T>,
    out: &mut MinisumPlan<T>,
) -> Outcome {
    let [sites, assignments] = unsafe { out.buffers(plan.assignments().len()) }?;
    out.record.keep(plan);
    out.site_count = plan.sites().len();
    (out.cost, out.lower_bound) = (plan.cost(), plan.lower_bound().unwrap_or_default());
    let sites = sites.get_mut(..out.site_count).ok_or(Failure(MINISUM_SHORT))?;
    sites.iter_mut().zip(plan.sites()).for_each(|(slot, site)| *slot = site);
    assignments.iter_mut().zip(plan.assignments()).for_each(|(slot, site)| *slot = site);
    if let Some((show, certificate)) = job.certificate.zip(plan.certificate()) {
        emit_certificate(certificate, &|part, index, value| unsafe {
            show(job.context, part, index, value)
        });
    }
    Ok(())
}

#[inline(never)]
pub(crate) fn solve<'m, T: Real>(
    space: &impl Space<Real = T>,
    job: &MinisumLocate<T>,
    options: &Options<T>,
    open_cost: OpenCost<T>,
    memory: &'m mut [u8],
) -> Outcome<Plan<'m, T>> {
    let watch =
        |progress: &Progress<T>| unsafe { callback::ask(job.progress, job.context, progress) };
    Ok(match job.problem {
        MINISUM_MEDIAN => median::solve_with(space, job.p, options, memory, &Serial, watch),
        MINISUM_CENTER => center::solve_with(space, job.p, options, memory, &Serial, watch),
        MINISUM_CENTDIAN => {
            centdian::solve_with(space, job.p, job.center_weight, options, memory, &Serial, watch)
        }
        MINISUM_FACILITY => facility::solve_with(space, open_cost, options, memory, &Serial, watch),
        _ => return Err(Failure(MINISUM_UNSUPPORTED)),
    }?)
}

fn emit_certificate<T: Real>(certificate: Certificate<T>, show: &dyn Fn(u32, usize, T)) {
    for band in certificate.bands() {
        let is_uncovered = band.kind() == BandKind::Uncovered;
        show(MINISUM_BAND, is_uncovered.into(), band.below().unwrap_or(T::INFINITY));
        for node in band.nodes() {
            show(MINISUM_NODE, 0, T::ZERO);
            node.multipliers()
                .for_each(|(customer, value)| show(MINISUM_MULTIPLIER, customer, value));
            node.closed().for_each(|site| show(MINISUM_CLOSE, site, T::ZERO));
            node.opened().for_each(|site| show(MINISUM_OPEN, site, T::ZERO));
            node.branch().into_iter().for_each(|site| show(MINISUM_BRANCH, site, T::ZERO));
        }
    }
}

/// Sets `needed` to the least memory for a job. It reads no array. More memory may buy a better proof.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_locate_bytes_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumLocate<f32>,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, bytes(space, job)) }
}

/// As `minisum_locate_bytes_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_locate_bytes_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumLocate<f64>,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, bytes(space, job)) }
}

/// Chooses sites among the candidates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_locate_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumLocate<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f32>,
) -> MinisumStatus {
    unsafe {
        status(borrow::update(plan, |plan| {
            locate(space, job, borrow::memory(memory, memory_bytes), plan)
        }))
    }
}

/// As `minisum_locate_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_locate_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumLocate<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumPlan<f64>,
) -> MinisumStatus {
    unsafe {
        status(borrow::update(plan, |plan| {
            locate(space, job, borrow::memory(memory, memory_bytes), plan)
        }))
    }
}
