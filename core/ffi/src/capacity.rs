//! Sites that each take a limited load.

use core::ffi::c_void;

use minisum_core::capacity::{self, Capacity, Goal, Options, Part, Plan, Step};
use minisum_core::locate::facility::OpenCost;
use minisum_core::locate::{Method, Progress};
use minisum_core::space::{Space, Trips};
use minisum_core::{Real, Serial, cover};

use crate::borrow::{self, Versioned, items, items_mut, optional, read};
use crate::callback::{self, Referee};
use crate::locate::{MINISUM_UNSERVED_COST, MINISUM_WITHIN};
use crate::record::MinisumRecord;
use crate::space::*;
use crate::status::*;
use crate::trips::MinisumTrips;

/// The least sum of weight times distance, with p sites.
pub const MINISUM_CAPACITY_MEDIAN: u32 = 0;
/// The same plus the cost of opening any number of sites.
pub const MINISUM_CAPACITY_FACILITY: u32 = 1;
/// Serve every customer at the least opening cost. Trips are free in this and the goals below.
pub const MINISUM_CAPACITY_COVER_EVERYONE: u32 = 2;
/// Serve `share` of the weight at the least opening cost.
pub const MINISUM_CAPACITY_COVER_SHARE: u32 = 3;
/// Leave out the least weight with p sites.
pub const MINISUM_CAPACITY_COVER_SITES: u32 = 4;
/// Leave out the fewest customers with p sites. A bound above 0 proves that no plan serves everyone.
pub const MINISUM_CAPACITY_FIT: u32 = 5;

/// A node with no subtrees. `docs/certificates.md` defines the tree. A node's items come first.
pub const MINISUM_TREE_LEAF: u32 = 0;
/// An item: `customer` has the multiplier `value`. A node has one for each, or else its parent's.
pub const MINISUM_TREE_MULTIPLIER: u32 = 1;
/// An item: with these multipliers, knapsacks may take fractions of customers.
pub const MINISUM_TREE_FRACTIONAL: u32 = 2;
/// An item: `candidate` closes.
pub const MINISUM_TREE_CLOSE: u32 = 3;
/// An item: `candidate` opens.
pub const MINISUM_TREE_OPEN: u32 = 4;
/// Two subtrees follow: first with `candidate` open, then with it closed.
pub const MINISUM_TREE_BRANCH: u32 = 5;
/// Two subtrees follow: first `customer` goes to `candidate`, and then it does not.
pub const MINISUM_TREE_ASSIGN: u32 = 6;

/// What the sites hold, what to ask of them, and how hard to try.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumCapacity<T> {
    /// The size of this struct.
    pub size: usize,
    /// `MINISUM_CAPACITY_MEDIAN`, or another goal.
    pub goal: u32,
    /// `MINISUM_BOUNDED`, or another method.
    pub method: u32,
    /// The budget, in percent of the usual. 0 means 100.
    pub effort: u32,
    /// 1 lets a customer be divided among sites. Each part pays its fraction of the cost.
    pub split: u32,
    /// The seed of all random choices.
    pub seed: u64,
    /// `MINISUM_WITHIN`, `MINISUM_UNSERVED_COST`, both or 0. Only the median and facility location
    /// take the second.
    pub limits: u64,
    /// The most load that any site takes.
    pub capacity: T,
    /// What any site costs, for the goals without p. In a cover, 0 means 1.
    pub open_cost: T,
    /// For `MINISUM_CAPACITY_COVER_SHARE`: above 0, and at most 1.
    pub share: T,
    /// The longest trip, which is itself allowed.
    pub within: T,
    /// What a unit of weight pays to go unserved.
    pub unserved_cost: T,
    /// Stop once the bound is within this fraction of the cost.
    pub gap: T,
    /// The number of sites, existing ones included.
    pub p: usize,
    /// What each candidate takes, in place of `capacity`. It may be null.
    pub capacities: *const T,
    /// What each customer uses of a capacity, in place of its weight. It may be null.
    pub loads: *const T,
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
    /// Is given each `MINISUM_TREE_…` of the certificate, in preorder. It may be null.
    pub certificate: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            step: u32,
            customer: usize,
            candidate: usize,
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

/// A customer, or some of its load, at a site.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumPart<T> {
    /// The customer.
    pub customer: usize,
    /// The site's candidate.
    pub site: usize,
    /// What it uses of the capacity.
    pub load: T,
    /// How far it travels.
    pub distance: T,
}

/// Buffers for a plan under capacities, and its figures.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumCapacityPlan<T> {
    /// The size of this struct.
    pub size: usize,
    /// Receives the open candidates, in rising order.
    pub sites: *mut usize,
    /// How many it has room for.
    pub site_capacity: usize,
    /// Is set to how many there are, even if they do not fit.
    pub site_count: usize,
    /// Receives who goes where, by rising customer and then site. Load that is in no part is
    /// unserved. A customer has one part at most, but under `split` it may have several, even at
    /// one site. It may be null.
    pub parts: *mut MinisumPart<T>,
    /// How many it has room for.
    pub part_capacity: usize,
    /// Is set to how many there are, even if they do not fit.
    pub part_count: usize,
    /// Is set to what the goal minimises.
    pub cost: T,
    /// Is set to a cost that no answer can beat.
    pub lower_bound: T,
    /// Is set to what `minisum_encode_capacity` needs.
    pub record: MinisumRecord,
}

unsafe impl<T: Real> Versioned for MinisumCapacity<T> {}
unsafe impl<T: Real> Versioned for MinisumCapacityPlan<T> {}

// No option changes the size. The job is asked for so that a later one can.
unsafe fn bytes<T: Real>(
    space: *const MinisumSpace<T>,
    job: *const MinisumCapacity<T>,
) -> Outcome<usize> {
    let (space, _) = unsafe { (read(space)?, read(job)?) };
    bytes_for!(space, capacity)
}

unsafe fn trips_bytes<T: Real>(
    trips: *const MinisumTrips<T>,
    job: *const MinisumCapacity<T>,
) -> Outcome<usize> {
    let (trips, _) = unsafe { (read(trips)?, read(job)?) };
    let (customers, candidates) = (trips.customer_count, Some(trips.candidate_count));
    Ok(trips.bytes().saturating_add(capacity::bytes_needed::<Trips<T>>(customers, candidates)))
}

unsafe fn on_space<T: Real>(
    space: *const MinisumSpace<T>,
    job: *const MinisumCapacity<T>,
    memory: Outcome<&mut [u8]>,
    out: &mut MinisumCapacityPlan<T>,
) -> Outcome {
    out.record.clear();
    let (space, job, memory) = unsafe { (read(space)?, read(job)?, memory?) };
    let plan = unsafe { on_space!(space.any_space()?, |it| solve(&it, &job, memory)) }?;
    unsafe { answer(&job, &plan, out) }
}

unsafe fn on_trips<T: Real>(
    trips: *const MinisumTrips<T>,
    job: *const MinisumCapacity<T>,
    memory: Outcome<&mut [u8]>,
    out: &mut MinisumCapacityPlan<T>,
) -> Outcome {
    out.record.clear();
    let (trips, job, memory) = unsafe { (read(trips)?, read(job)?, memory?) };
    let (space, memory) = unsafe { trips.space(memory) }?;
    unsafe { answer(&job, &solve(&space, &job, memory)?, out) }
}

#[inline(never)]
unsafe fn solve<'m, T: Real>(
    space: &impl Space<Real = T>,
    job: &MinisumCapacity<T>,
    memory: &'m mut [u8],
) -> Outcome<Plan<'m, T>> {
    let referee = job.referee.map(|call| unsafe { callback::referee(call, job.context) });
    let referee = referee.as_ref().map(|it| it as Referee);
    let options = unsafe { job.options(space.customer_count(), referee) }?;
    let (goal, capacity) = unsafe { job.goal(space.candidate_count()) }?;
    let watch =
        |progress: &Progress<T>| unsafe { callback::ask(job.progress, job.context, progress) };
    Ok(capacity::solve_with(space, goal, capacity, &options, memory, &Serial, watch)?)
}

impl<T: Real> MinisumCapacity<T> {
    pub(crate) unsafe fn options<'a>(
        &self,
        customers: usize,
        referee: Option<Referee<'a>>,
    ) -> Outcome<Options<'a, T>> {
        let mut options = Options::default()
            .method(pick(self.method, &[Method::Bounded, Method::Quick, Method::Exact])?)
            .split(pick(self.split, &[false, true])?)
            .seed(self.seed)
            .gap(self.gap)
            .effort(if self.effort == 0 { 100 } else { self.effort })
            .interval(callback::interval(self.interval))
            .existing(unsafe { items(self.existing, self.existing_count) }?)
            .start(unsafe { items(self.start, self.start_count) }?);
        if !self.loads.is_null() {
            options = options.loads(unsafe { items(self.loads, customers) }?);
        }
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

    pub(crate) unsafe fn goal<'a>(
        &self,
        candidates: usize,
    ) -> Outcome<(Goal<'a, T>, Capacity<'a, T>)> {
        let capacity = match unsafe { optional(self.capacities, candidates) }? {
            [] => Capacity::Same(self.capacity),
            each => Capacity::Each(each),
        };
        let is_counted = self.goal != MINISUM_CAPACITY_FACILITY && self.open_cost == T::ZERO;
        let cost = match unsafe { optional(self.open_costs, candidates) }? {
            [] => OpenCost::Same(if is_counted { T::ONE } else { self.open_cost }),
            each => OpenCost::Each(each),
        };
        let goal = match self.goal {
            MINISUM_CAPACITY_MEDIAN => Goal::Median(self.p),
            MINISUM_CAPACITY_FACILITY => Goal::Facility(cost),
            MINISUM_CAPACITY_COVER_EVERYONE => Goal::Cover(cover::Goal::Everyone(cost)),
            MINISUM_CAPACITY_COVER_SHARE => Goal::Cover(cover::Goal::Share(self.share, cost)),
            MINISUM_CAPACITY_COVER_SITES => Goal::Cover(cover::Goal::Sites(self.p)),
            MINISUM_CAPACITY_FIT => Goal::Fit(self.p),
            _ => return Err(Failure(MINISUM_UNSUPPORTED)),
        };
        Ok((goal, capacity))
    }
}

/// Hands a plan to the caller.
#[inline(never)]
unsafe fn answer<T: Real>(
    job: &MinisumCapacity<T>,
    plan: &Plan<T>,
    out: &mut MinisumCapacityPlan<T>,
) -> Outcome {
    out.record.keep(plan);
    (out.site_count, out.part_count) = (plan.sites().len(), plan.parts().len());
    (out.cost, out.lower_bound) = (plan.cost(), plan.lower_bound().unwrap_or_default());
    let sites = unsafe { items_mut(out.sites, out.site_capacity) }?;
    let sites = sites.get_mut(..out.site_count).ok_or(Failure(MINISUM_SHORT))?;
    sites.iter_mut().zip(plan.sites()).for_each(|(slot, site)| *slot = site);
    if !out.parts.is_null() {
        let parts = unsafe { items_mut(out.parts, out.part_capacity) }?;
        let parts = parts.get_mut(..out.part_count).ok_or(Failure(MINISUM_SHORT))?;
        for (slot, Part { customer, site, load, distance, .. }) in
            parts.iter_mut().zip(plan.parts())
        {
            *slot = MinisumPart { customer, site, load, distance };
        }
    }
    if let Some((show, certificate)) = job.certificate.zip(plan.certificate()) {
        for (step, customer, candidate, value) in certificate.steps().filter_map(flatten) {
            unsafe { show(job.context, step, customer, candidate, value) };
        }
    }
    Ok(())
}

fn flatten<T: Real>(step: Step<T>) -> Option<(u32, usize, usize, T)> {
    let plain = |step, candidate| (step, 0, candidate, T::ZERO);
    Some(match step {
        Step::Leaf => plain(MINISUM_TREE_LEAF, 0),
        Step::Multiplier(customer, value) => (MINISUM_TREE_MULTIPLIER, customer, 0, value),
        Step::Fractional => plain(MINISUM_TREE_FRACTIONAL, 0),
        Step::Close(candidate) => plain(MINISUM_TREE_CLOSE, candidate),
        Step::Open(candidate) => plain(MINISUM_TREE_OPEN, candidate),
        Step::Branch(candidate) => plain(MINISUM_TREE_BRANCH, candidate),
        Step::Assign(customer, candidate) => (MINISUM_TREE_ASSIGN, customer, candidate, T::ZERO),
        _ => return None,
    })
}

/// Sets `needed` to the least memory for a job under capacities. It reads no array. More memory lets a
/// customer consider more candidates, and buys a better proof.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_capacity_bytes_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumCapacity<f32>,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, bytes(space, job)) }
}

/// As `minisum_capacity_bytes_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_capacity_bytes_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumCapacity<f64>,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, bytes(space, job)) }
}

/// Chooses sites that each take a limited load, and who goes to each. `MINISUM_UNREACHABLE` means
/// only that no plan was found; `MINISUM_CAPACITY_FIT` can prove that there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_capacity_f32(
    space: *const MinisumSpace<f32>,
    job: *const MinisumCapacity<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumCapacityPlan<f32>,
) -> MinisumStatus {
    unsafe {
        status(borrow::update(plan, |plan| {
            on_space(space, job, borrow::memory(memory, memory_bytes), plan)
        }))
    }
}

/// As `minisum_capacity_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_capacity_f64(
    space: *const MinisumSpace<f64>,
    job: *const MinisumCapacity<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumCapacityPlan<f64>,
) -> MinisumStatus {
    unsafe {
        status(borrow::update(plan, |plan| {
            on_space(space, job, borrow::memory(memory, memory_bytes), plan)
        }))
    }
}

/// As `minisum_capacity_bytes_f32`, on trips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_capacity_trips_bytes_f32(
    trips: *const MinisumTrips<f32>,
    job: *const MinisumCapacity<f32>,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, trips_bytes(trips, job)) }
}

/// As `minisum_capacity_bytes_f32`, on trips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_capacity_trips_bytes_f64(
    trips: *const MinisumTrips<f64>,
    job: *const MinisumCapacity<f64>,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, trips_bytes(trips, job)) }
}

/// As `minisum_capacity_f32`, on trips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_capacity_trips_f32(
    trips: *const MinisumTrips<f32>,
    job: *const MinisumCapacity<f32>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumCapacityPlan<f32>,
) -> MinisumStatus {
    unsafe {
        status(borrow::update(plan, |plan| {
            on_trips(trips, job, borrow::memory(memory, memory_bytes), plan)
        }))
    }
}

/// As `minisum_capacity_f32`, on trips.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_capacity_trips_f64(
    trips: *const MinisumTrips<f64>,
    job: *const MinisumCapacity<f64>,
    memory: *mut c_void,
    memory_bytes: usize,
    plan: *mut MinisumCapacityPlan<f64>,
) -> MinisumStatus {
    unsafe {
        status(borrow::update(plan, |plan| {
            on_trips(trips, job, borrow::memory(memory, memory_bytes), plan)
        }))
    }
}
