//! Opening sites as customers arrive.

mod fixed;

use core::ffi::c_void;
use core::mem::MaybeUninit;

use minisum_core::stream::{self, Model, Options, Placement, Rule, Stream};
use minisum_core::{Customer, Point, Real};

pub use self::fixed::*;
use crate::borrow::{self, Versioned, carved, items, items_mut, one, read};
use crate::space::*;
use crate::status::*;

/// Split a square, and open a site in it, once its customers have paid enough.
pub const MINISUM_QUADTREE: u32 = 0;
/// Open at a customer at random, the likelier the farther it is.
pub const MINISUM_MEYERSON: u32 = 1;
/// Open in a tight cluster of customers that have paid enough.
pub const MINISUM_FOTAKIS: u32 = 2;
/// Open at a customer when those so far would save enough.
pub const MINISUM_SAVINGS: u32 = 3;

/// The quadtree's site is at a square's centre.
pub const MINISUM_AT_CENTRE: u32 = 0;
/// It is at the mean of the square's customers.
pub const MINISUM_AT_MEAN: u32 = 1;
/// It is at the last of them.
pub const MINISUM_AT_LAST: u32 = 2;

/// What defines a stream.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumStreamOptions<T> {
    /// The size of this struct.
    pub size: usize,
    /// `MINISUM_QUADTREE`, or another rule.
    pub rule: u32,
    /// `MINISUM_EUCLIDEAN`, `MINISUM_MANHATTAN` or `MINISUM_GREAT_CIRCLE`.
    pub metric: u32,
    /// `MINISUM_AT_CENTRE`, or another placement.
    pub placement: u32,
    /// If not 0, even the quadtree opens sites only at customers.
    pub at_customers: u32,
    /// The seed of Meyerson's rule.
    pub seed: u64,
    /// The cost of opening a site.
    pub open_cost: T,
    /// The rule's threshold, as a multiple of that. 0 means the rule's own.
    pub threshold: T,
    /// How many sites there is room for. 0 means 64.
    pub max_sites: usize,
    /// How many customers a rule may remember. 0 means 16 for each site.
    pub max_remembered: usize,
    /// The only places for sites, if there are any. They must outlive the stream.
    pub candidates: *const MinisumPoint<T>,
    /// How many there are.
    pub candidate_count: usize,
    /// The lower and the upper corner of a known region. It may be null.
    pub bounds: *const MinisumPoint<T>,
}

/// The state of a stream, and how its last customer was served.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MinisumStreamState<T> {
    /// The size of this struct.
    pub size: usize,
    /// How many sites are open. They are numbered in the order of opening.
    pub site_count: usize,
    /// How many customers have been served.
    pub customers: u64,
    /// The cost of the sites, plus what each customer paid on arrival.
    pub arrival_cost: T,
    /// The customer's distance to its site.
    pub distance: T,
    /// That site.
    pub site: usize,
    /// 1 if there is no room for another site, and otherwise 0.
    pub is_saturated: usize,
}

unsafe impl<T: Real> Versioned for MinisumStreamOptions<T> {}
unsafe impl<T: Real> Versioned for MinisumStreamState<T> {}

/// What a stream's memory starts with.
#[repr(C)]
struct Head<T: 'static> {
    /// Depends on the address and the precision, so that other memory is not taken for a stream.
    seal: usize,
    stream: MaybeUninit<Stream<'static, T>>,
}

impl<T> Head<T> {
    /// The header's macros allow for this much on every target.
    const MOST_BYTES: usize = 64 * size_of::<usize>() + 48 * size_of::<T>();
    const BYTES: usize = {
        assert!(carved::<Self>(1) <= Self::MOST_BYTES);
        carved::<Self>(1)
    };
}

fn seal<T>(memory: *mut c_void) -> usize {
    memory.addr() ^ 0x6d69_6e00 ^ size_of::<T>()
}

#[inline(never)]
unsafe fn options<T: Real>(from: *const MinisumStreamOptions<T>) -> Outcome<Options<'static, T>> {
    let from = unsafe { read(from) }?;
    let mut options = Options::new(from.open_cost)
        .rule(pick(from.rule, &[Rule::Quadtree, Rule::Meyerson, Rule::Fotakis, Rule::Savings])?)
        .placement(pick(from.placement, &[Placement::Centre, Placement::Mean, Placement::Last])?)
        .seed(from.seed)
        .candidates(unsafe { items(from.candidates.cast(), from.candidate_count) }?);
    options = match from.metric {
        MINISUM_EUCLIDEAN => options,
        MINISUM_MANHATTAN => options.manhattan(),
        MINISUM_GREAT_CIRCLE => options.great_circle(T::of(EARTH)),
        _ => return Err(Failure(MINISUM_UNSUPPORTED)),
    };
    if from.at_customers != 0 {
        options = options.model(Model::Customers);
    }
    if from.threshold != T::ZERO {
        options = options.threshold(from.threshold);
    }
    if from.max_sites > 0 {
        options = options.max_sites(from.max_sites);
    }
    if from.max_remembered > 0 {
        options = options.max_remembered(from.max_remembered);
    }
    Ok(match unsafe { borrow::optional(from.bounds.cast::<Point<T>>(), 2) }? {
        &[low, high] => options.bounds(low, high),
        _ => options,
    })
}

unsafe fn bytes<T: Real>(from: *const MinisumStreamOptions<T>) -> Outcome<usize> {
    Ok(stream::bytes_needed(&unsafe { options(from) }?).saturating_add(Head::<T>::BYTES))
}

unsafe fn snapshot_bytes<T: Real>(from: *const MinisumStreamOptions<T>) -> Outcome<usize> {
    Ok(stream::snapshot_bytes(&unsafe { options(from) }?))
}

type Started<T> = Result<Stream<'static, T>, stream::Error>;

/// Puts the stream that `start` makes at the front of the memory, and lends it the rest.
unsafe fn install<T: Real>(
    from: *const MinisumStreamOptions<T>,
    snapshot: Outcome<&[u8]>,
    (address, len): (*mut c_void, usize),
    start: impl FnOnce(&Options<'static, T>, &[u8], &'static mut [u8]) -> Started<T>,
) -> Outcome {
    let options = unsafe { options(from) };
    let options = options.as_ref().map_err(|it| Failure(it.0))?;
    let memory = unsafe { borrow::memory(address, len) }?;
    let halves = memory.split_at_mut_checked(Head::<T>::BYTES);
    let (head, memory) = halves.ok_or(Failure(MINISUM_SHORT))?;
    let head = unsafe { one(head.as_mut_ptr().cast::<Head<T>>()) }?;
    head.seal = 0;
    // Without `?`, which would copy the stream on a device's stack.
    match start(options, snapshot?, memory) {
        Ok(stream) => head.stream.write(stream),
        Err(error) => return Err(error.into()),
    };
    head.seal = seal::<T>(address);
    Ok(())
}

unsafe fn open<T: Real>(
    from: *const MinisumStreamOptions<T>,
    snapshot: Outcome<&[u8]>,
    memory: (*mut c_void, usize),
) -> Outcome {
    unsafe {
        install(from, snapshot, memory, |options, snapshot, memory| match snapshot {
            [] => Stream::new(options, memory),
            snapshot => Stream::restore(options, snapshot, memory),
        })
    }
}

pub(crate) unsafe fn opened<'a, T: Real>(
    memory: *mut c_void,
) -> Outcome<&'a mut Stream<'static, T>> {
    match *unsafe { one(memory.cast::<usize>()) }? == seal::<T>(memory) {
        true => Ok(unsafe { one(memory.cast::<Head<T>>())?.stream.assume_init_mut() }),
        false => Err(Failure(MINISUM_INVALID)),
    }
}

unsafe fn serve<T: Real>(
    memory: *mut c_void,
    customer: *const MinisumCustomer<T>,
    state: &mut MinisumStreamState<T>,
) -> Outcome {
    let stream = unsafe { opened(memory) }?;
    if let &[customer] = unsafe { borrow::optional(customer.cast::<Customer<T>>(), 1) }? {
        let decision = stream.serve(customer)?;
        (state.site, state.distance) = (decision.site(), decision.distance());
    }
    (state.site_count, state.customers) = (stream.sites().len(), stream.customers());
    (state.arrival_cost, state.is_saturated) =
        (stream.arrival_cost(), stream.is_saturated().into());
    Ok(())
}

unsafe fn site<T: Real>(
    memory: *mut c_void,
    index: usize,
    at: *mut MinisumPoint<T>,
    opened_at: *mut u64,
) -> Outcome {
    let site = unsafe { opened(memory) }?.site(index).ok_or(Failure(MINISUM_INVALID))?;
    *unsafe { one(at.cast::<Point<T>>()) }? = site.point();
    unsafe { items_mut(opened_at, usize::from(!opened_at.is_null())) }?.fill(site.opened_at());
    Ok(())
}

unsafe fn snapshot<T: Real>(
    memory: *mut c_void,
    buffer: *mut u8,
    capacity: usize,
) -> Outcome<usize> {
    Ok(unsafe { opened::<T>(memory)?.snapshot(items_mut(buffer, capacity)?) }?.len())
}

/// Sets `needed` to the memory for a stream.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_bytes_f32(
    options: *const MinisumStreamOptions<f32>,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, bytes(options)) }
}

/// As `minisum_stream_bytes_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_bytes_f64(
    options: *const MinisumStreamOptions<f64>,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, bytes(options)) }
}

/// Sets `needed` to the length of its longest snapshot.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_snapshot_bytes_f32(
    options: *const MinisumStreamOptions<f32>,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, snapshot_bytes(options)) }
}

/// As `minisum_stream_snapshot_bytes_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_snapshot_bytes_f64(
    options: *const MinisumStreamOptions<f64>,
    needed: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(needed, snapshot_bytes(options)) }
}

/// Starts a stream in `memory`, or resumes one from a snapshot if `snapshot_len` is not 0.
/// The memory is then the stream. It must not be moved or changed, and needs no closing.
/// It links every rule and metric: see `minisum_stream_open_quadtree_euclidean_f32` for less.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_open_f32(
    options: *const MinisumStreamOptions<f32>,
    snapshot: *const u8,
    snapshot_len: usize,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { status(open(options, items(snapshot, snapshot_len), (memory, memory_bytes))) }
}

/// As `minisum_stream_open_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_open_f64(
    options: *const MinisumStreamOptions<f64>,
    snapshot: *const u8,
    snapshot_len: usize,
    memory: *mut c_void,
    memory_bytes: usize,
) -> MinisumStatus {
    unsafe { status(open(options, items(snapshot, snapshot_len), (memory, memory_bytes))) }
}

/// Serves a customer, unless that is null, and sets `state`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_serve_f32(
    stream: *mut c_void,
    customer: *const MinisumCustomer<f32>,
    state: *mut MinisumStreamState<f32>,
) -> MinisumStatus {
    unsafe { status(borrow::update(state, |state| serve(stream, customer, state))) }
}

/// As `minisum_stream_serve_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_serve_f64(
    stream: *mut c_void,
    customer: *const MinisumCustomer<f64>,
    state: *mut MinisumStreamState<f64>,
) -> MinisumStatus {
    unsafe { status(borrow::update(state, |state| serve(stream, customer, state))) }
}

/// Gives where a site is and, unless `opened_at` is null, which customer opened it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_site_f32(
    stream: *mut c_void,
    index: usize,
    at: *mut MinisumPoint<f32>,
    opened_at: *mut u64,
) -> MinisumStatus {
    unsafe { status(site(stream, index, at, opened_at)) }
}

/// As `minisum_stream_site_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_site_f64(
    stream: *mut c_void,
    index: usize,
    at: *mut MinisumPoint<f64>,
    opened_at: *mut u64,
) -> MinisumStatus {
    unsafe { status(site(stream, index, at, opened_at)) }
}

/// Writes the state as portable bytes, and sets `len` to their number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_snapshot_f32(
    stream: *mut c_void,
    buffer: *mut u8,
    capacity: usize,
    len: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(len, snapshot::<f32>(stream, buffer, capacity)) }
}

/// As `minisum_stream_snapshot_f32`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn minisum_stream_snapshot_f64(
    stream: *mut c_void,
    buffer: *mut u8,
    capacity: usize,
    len: *mut usize,
) -> MinisumStatus {
    unsafe { borrow::answer(len, snapshot::<f64>(stream, buffer, capacity)) }
}
