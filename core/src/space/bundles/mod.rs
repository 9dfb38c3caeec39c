//! Trips as the solvers meet them: by block of sixteen customers.
//!
//! A *bundle* is the trips from one block to one candidate. Each is listed twice, under its
//! candidate and under its block, with its shortest length, so that a search passes over those that
//! are too far without unpacking them. Customers and candidates are named by position.

mod order;
mod table;

pub(super) use table::Table;

use core::fmt;

use bytemuck::{Pod, Zeroable};

use self::table::part;
use crate::Real;
use crate::support::{Arena, Array, Bytes, LANES, Lanes, lanes_in, sort};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
pub(crate) struct Bundle<T> {
    shortest: T,
    /// Its block, in a candidate's list, and its candidate, in a block's.
    other: u32,
    /// Where its lengths start. There is one for each of its lanes.
    start: u32,
    lanes: u16,
}

impl<T: Real> Bundle<T> {
    #[inline(always)]
    pub(crate) fn shortest(&self) -> T {
        self.shortest
    }

    /// Its block, if it is from a candidate's list.
    #[inline(always)]
    pub(super) fn block(&self) -> usize {
        self.other as usize
    }

    /// The customers of its block that have a route.
    #[inline(always)]
    pub(crate) fn lanes(&self) -> u16 {
        self.lanes
    }

    /// Where the length of a lane's trip is, if it has one.
    fn slot(&self, lane: usize) -> usize {
        self.start as usize + (self.lanes & ((1 << (lane % LANES)) - 1)).count_ones() as usize
    }
}

/// A list of bundles for each candidate, or for each block.
#[derive(Clone, Copy)]
struct Lists<'a, T> {
    starts: &'a [u32],
    bundles: &'a [Bundle<T>],
}

impl<'a, T: Real> Lists<'a, T> {
    #[cfg_attr(feature = "std", inline(always))]
    fn get(&self, index: usize) -> &'a [Bundle<T>] {
        part(self.bundles, self.starts, index)
    }
}

#[derive(Clone, Copy)]
pub struct Bundles<'a, T> {
    /// The caller's index of each position.
    pub(crate) customers: &'a [u32],
    pub(crate) candidates: &'a [u32],
    /// In the order of their blocks.
    by_candidate: Lists<'a, T>,
    /// Shortest first.
    by_block: Lists<'a, T>,
    lengths: &'a [T],
}

impl<'a, T: Real> Bundles<'a, T> {
    pub(super) const fn bytes(customers: usize, candidates: usize, trips: usize) -> Bytes {
        let blocks = customers.div_ceil(LANES);
        let orders = Bytes::NONE.array::<u32>(customers).array::<u32>(candidates);
        let starts = Bytes::NONE
            .array::<u32>(candidates.saturating_add(1))
            .array::<u32>(blocks.saturating_add(1));
        let list = Bytes::NONE.array::<Bundle<T>>(most_bundles(customers, candidates, trips));
        let packing = Bytes::NONE.array::<u32>(customers).array::<Bundle<T>>(blocks);
        // The second list takes the place of what packing the first needs.
        let lists = starts.array::<T>(trips).and(list).and(list.or(packing));
        orders.and(lists.or(order::scratch_bytes::<T>(customers, candidates)))
    }

    #[inline(never)]
    pub(super) fn new(table: &Table<T>, mut arena: Arena<'a>) -> Self {
        let customers = arena.dirty(table.weights.len()).into_slice();
        let candidates = arena.dirty(table.candidates()).into_slice();
        order::arrange(table, customers, candidates, arena.scratch());
        let mut lengths = arena.dirty(table.lengths.len());
        let by_candidate = pack(table, customers, candidates, &mut lengths, &mut arena);
        let by_block = transpose(by_candidate, customers.len().div_ceil(LANES), &mut arena);
        Self { customers, candidates, by_candidate, by_block, lengths: lengths.into_slice() }
    }

    /// A candidate's bundles, in the order of their blocks.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn of_candidate(&self, candidate: usize) -> &'a [Bundle<T>] {
        self.by_candidate.get(candidate)
    }

    /// The candidates that a block has a route to, each with its bundle, nearest first.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn of_block(&self, block: usize) -> impl Iterator<Item = (usize, &'a Bundle<T>)> {
        self.by_block.get(block).iter().map(|bundle| (bundle.other as usize, bundle))
    }

    /// The length of a customer's trip in a bundle of its block, if it has one there.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn length(&self, bundle: &Bundle<T>, customer: usize) -> Option<T> {
        let has_route = bundle.lanes >> (customer % LANES) & 1 == 1;
        self.lengths.get(bundle.slot(customer)).copied().filter(|_| has_route)
    }

    /// Writes the distances of a bundle of this block.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn unpack(&self, bundle: &Bundle<T>, block: usize, out: &mut Lanes<T>) {
        out.0.fill(T::INFINITY);
        let lengths = self.lengths.get(bundle.start as usize..).unwrap_or_default();
        for (lane, &length) in lanes_in(bundle.lanes).zip(lengths) {
            out[lane] = length;
        }
        // Spare lanes repeat the last customer.
        for lane in self.customers.len().saturating_sub(block * LANES).max(1)..LANES {
            out[lane] = out[lane - 1];
        }
    }

    /// Writes the distances from any block to any candidate.
    pub(super) fn measure(&self, candidate: usize, block: usize, out: &mut Lanes<T>) {
        let list = self.of_candidate(candidate);
        let at = list.binary_search_by_key(&block, Bundle::block);
        match at.ok().and_then(|at| list.get(at)) {
            Some(bundle) => self.unpack(bundle, block, out),
            None => out.0.fill(T::INFINITY),
        }
    }
}

impl<T> fmt::Debug for Bundles<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Bundles").finish_non_exhaustive()
    }
}

/// A bundle has at least one trip, and a block and a candidate have at most one bundle.
const fn most_bundles(customers: usize, candidates: usize, trips: usize) -> usize {
    let pairs = customers.div_ceil(LANES).saturating_mul(candidates);
    if trips < pairs { trips } else { pairs }
}

/// Bundles each candidate's trips, and writes their `lengths`.
#[inline(never)]
fn pack<'a, T: Real>(
    table: &Table<T>,
    customers: &[u32],
    candidates: &[u32],
    lengths: &mut Array<T>,
    arena: &mut Arena<'a>,
) -> Lists<'a, T> {
    let mut starts = arena.filled(candidates.len() + 1, 0_u32);
    let mut bundles = arena.dirty(most_bundles(customers.len(), candidates.len(), lengths.len()));
    let mut scratch = arena.scratch();
    let mut positions = scratch.dirty::<u32>(customers.len());
    customers.iter().zip(0..).for_each(|(&customer, at)| positions[customer as usize] = at);
    // For each block, its bundle to the candidate at hand.
    let empty = Bundle { shortest: T::INFINITY, other: 0, start: 0, lanes: 0 };
    let mut drafts = scratch.filled(customers.len().div_ceil(LANES), empty);

    let (mut count, mut start) = (0, 0);
    for (at, &candidate) in candidates.iter().enumerate() {
        let trips = || {
            let trips = table.trips_to(candidate as usize);
            trips.map(|(customer, length)| (positions[customer] as usize, length))
        };
        let first = count;
        for (customer, length) in trips() {
            let draft = &mut drafts[customer / LANES];
            if draft.lanes == 0 {
                bundles[count] = Bundle { other: (customer / LANES) as u32, ..empty };
                count += 1;
            }
            draft.lanes |= 1 << (customer % LANES);
            draft.shortest = length.lesser(draft.shortest);
        }
        let list = bundles.get_mut(first..count).unwrap_or_default();
        sort(list, |a, b| a.block() < b.block());
        for bundle in list.iter() {
            let draft = &mut drafts[bundle.other as usize];
            (draft.other, draft.start) = (bundle.other, start);
            start += draft.lanes.count_ones();
        }
        for (customer, length) in trips() {
            lengths[drafts[customer / LANES].slot(customer)] = length;
        }
        for bundle in list {
            *bundle = core::mem::replace(&mut drafts[bundle.other as usize], empty);
        }
        starts[at + 1] = count as u32;
    }
    let bundles = bundles.into_slice().get(..count).unwrap_or_default();
    Lists { starts: starts.into_slice(), bundles }
}

/// Lists the same bundles under their blocks.
#[inline(never)]
fn transpose<'a, T: Real>(from: Lists<T>, blocks: usize, arena: &mut Arena<'a>) -> Lists<'a, T> {
    // A counting sort: each entry first counts its block, then marks its end, and falls from there.
    let mut starts = arena.filled(blocks + 1, 0_u32);
    from.bundles.iter().for_each(|bundle| starts[bundle.other as usize] += 1);
    (0..blocks).for_each(|block| starts[block + 1] += starts[block]);
    let mut bundles = arena.dirty(from.bundles.len());
    for candidate in 0..from.starts.len().saturating_sub(1) {
        for bundle in from.get(candidate) {
            let start = &mut starts[bundle.other as usize];
            *start -= 1;
            bundles[*start as usize] = Bundle { other: candidate as u32, ..*bundle };
        }
    }
    for block in 0..blocks {
        let list = bundles.get_mut(starts[block] as usize..starts[block + 1] as usize);
        sort(list.unwrap_or_default(), |a, b| a.shortest() < b.shortest());
    }
    Lists { starts: starts.into_slice(), bundles: bundles.into_slice() }
}
