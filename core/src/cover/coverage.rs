//! Who covers whom, with equal customers taken together.
//!
//! One pass over the pairs gives each customer a fingerprint of its candidates, and a second lists
//! the candidates of one customer for each fingerprint. So memory follows the pairs of distinct
//! customers, which many customers and few candidates make far fewer than all pairs.

use core::ops::ControlFlow;
use core::panic::RefUnwindSafe;

use super::pulse::Pulse;
use super::{Error, Options};
use crate::locate::Progress;
use crate::space::{self, Layout, Radius, Size, Space};
use crate::support::grain::grain;
use crate::support::{
    Arena, Array, Bytes, GiveUp, LANES, Random, Sum, by_reference, lanes_in, runs,
};
use crate::{OutOfMemory, Real};

const NONE: u32 = u32::MAX;

/// Customers and candidates together are fewer, so that a number and a coefficient fit in one word.
pub(super) const COLUMNS: usize = 1 << 27;

/// So that a term's place fits in one word, with room for cuts.
const MOST_PAIRS: usize = (u32::MAX / 2) as usize;

/// The steps of a scan besides its blocks that have a pair: its walk, and blocks that have none.
const SCAN_STEPS: usize = 4 * LANES;

/// The steps of such a block: its distances, and the test of each.
const BLOCK_STEPS: usize = 2 * LANES;

/// The steps of Euclid's algorithm on one more amount.
const GRAIN_STEPS: usize = 3;

/// The pairs of a space that are within a radius. They serve any number of solves.
///
/// Customers with the same candidates make a *group*. Groups and candidates lie in k-d order.
#[derive(Clone, Copy, Debug)]
pub struct Coverage<'m, T> {
    /// The caller's index of each candidate.
    pub(super) candidates: &'m [u32],
    /// For each of the caller's customers, its group.
    pub(super) group_of: &'m [u32],
    /// For each group, the least index of its customers.
    pub(super) firsts: &'m [u32],
    pub(super) weights: &'m [T],
    /// Every customer's weight is a multiple of this, unless it is 0.
    pub(super) grain: T,
    ends: &'m [u32],
    /// Each group's candidates in turn, in rising order.
    pub(super) pairs: &'m [u32],
}

/// A random number for a candidate. The sums of these over two sets are equal by chance once in 2⁶⁴
/// times, and the verifier would then refuse the result.
pub(super) fn fingerprint(candidate: usize) -> u64 {
    Random::new(candidate as u64).bits()
}

/// As [`grain`], which it counts.
pub(super) fn counted_grain<T: Real>(amounts: impl Iterator<Item = T>, pulse: &Pulse<T>) -> T {
    grain(amounts.inspect(|_| pulse.count(GRAIN_STEPS)))
}

impl<'m, T: Real> Coverage<'m, T> {
    /// The memory for so many `pairs` within the radius, where customers that have the same
    /// candidates count once. Without `candidates`, they are the customers.
    pub const fn bytes_needed<S: Space<Real = T>>(
        customers: usize,
        candidates: Option<usize>,
        pairs: usize,
    ) -> usize {
        Self::bytes::<S>(Size::new(customers, candidates)).array::<u32>(pairs).total()
    }

    const fn bytes<S: Space<Real = T>>(size: Size) -> Bytes {
        let customers = size.customers.places;
        let lists = Bytes::NONE.array::<u32>(customers).times(4).array::<T>(customers);
        let sorting = Bytes::NONE.array::<[u64; 2]>(customers);
        Layout::<S>::bytes(size).and(lists).and(Layout::<S>::scratch_bytes(size).or(sorting))
    }

    /// Finds the pairs. If there are more than the memory holds, [`Error::Memory`] says how much
    /// they need.
    pub fn new<S: Space<Real = T>>(
        space: &S,
        radius: Radius<T>,
        memory: &'m mut [u8],
    ) -> Result<Self, Error> {
        Self::list(space, radius, memory, &Pulse::silent(), GiveUp::default())
    }

    /// As [`Self::new`], but it ends with [`Error::Stopped`] once `give_up` is true.
    pub fn new_with<S: Space<Real = T>>(
        space: &S,
        radius: Radius<T>,
        memory: &'m mut [u8],
        give_up: &(dyn Fn() -> bool + Sync + RefUnwindSafe),
    ) -> Result<Self, Error> {
        Self::list(space, radius, memory, &Pulse::silent(), GiveUp(Some(give_up)))
    }

    /// As [`Self::new`], with a callback that runs at the options' [interval](Options::interval) and is
    /// shown no figures. If it stops the listing, or the options give up, that is [`Error::Stopped`].
    pub fn with_callback<S: Space<Real = T>>(
        space: &S,
        radius: Radius<T>,
        options: &Options<T>,
        memory: &'m mut [u8],
        callback: impl FnMut(&Progress<T>) -> ControlFlow<()>,
    ) -> Result<Self, Error> {
        let callback = by_reference(callback);
        Self::list(
            space,
            radius,
            memory,
            &Pulse::start(space::interval::<S>(options.interval), &callback),
            options.give_up,
        )
    }

    #[inline(never)]
    fn list<S: Space<Real = T>>(
        space: &S,
        radius: Radius<T>,
        memory: &'m mut [u8],
        pulse: &Pulse<T>,
        give_up: GiveUp,
    ) -> Result<Self, Error> {
        let (size, lent) = (Size::of(space), memory.len());
        let customers = size.customers.places;
        if !radius.is_valid() {
            return Err(Error::Amount);
        }
        if customers.saturating_add(size.candidates.places) >= COLUMNS {
            return Err(Error::Overflow);
        }
        let mut arena = Arena::new(memory, Self::bytes::<S>(size))?;
        let layout =
            Layout::new(space, &mut arena, &crate::Serial, &mut |steps| pulse.count(steps));
        pulse.call();
        let mut list = |value| arena.filled(customers, value);
        let (group_of, firsts, ends, leads) = (list(0), list(NONE), list(0), list(NONE));
        let mut groups =
            Groups { group_of, firsts, ends, leads, weights: arena.dirty(customers), count: 0 };

        let mut prints = arena.scratch().filled(customers, [0_u64; 2]);
        for_each_pair(&layout, &radius, pulse, give_up, |customer, _, print| {
            prints[customer][0] = prints[customer][0].wrapping_add(print);
            groups.ends[customer] += 1;
        })?;
        let pairs =
            groups.gather(&mut prints, layout.customers.order, &|it| space.weight(it), pulse);
        if pairs > MOST_PAIRS as u64 {
            return Err(Error::Overflow);
        }
        let needed = Self::bytes::<S>(size).array::<u32>(pairs as usize).total();
        if needed > lent {
            return Err(OutOfMemory { needed, lent }.into());
        }

        let mut pairs = arena.dirty(pairs as usize);
        for_each_pair(&layout, &radius, pulse, give_up, |customer, candidate, _| {
            if let Some(end) = groups.ends.get_mut(groups.leads[customer] as usize) {
                pairs[*end as usize] = candidate as u32;
                *end += 1;
            }
        })?;
        let grain = counted_grain((0..customers).map(|customer| space.weight(customer)), pulse);
        // The solver counts its first interval from here.
        pulse.call();
        if pulse.is_stopped() {
            return Err(Error::Stopped);
        }
        Ok(groups.into_coverage(layout.candidates.order, pairs.into_slice(), grain))
    }

    /// The memory for [`Self::from_lists`].
    #[doc(hidden)]
    pub const fn list_bytes_needed(customers: usize, candidates: usize) -> usize {
        Bytes::NONE
            .array::<u32>(if customers > candidates { customers } else { candidates })
            .total()
    }

    /// Takes each customer's weight and its candidates, as the rows of a compressed sparse matrix.
    ///
    /// A customer's candidates are in `pairs`, from the end of the one before to its own of `ends`,
    /// and must rise. The solver is faster if neighbours have near numbers.
    #[doc(hidden)]
    pub fn from_lists(
        candidates: usize,
        weights: &'m [T],
        ends: &'m [u32],
        pairs: &'m [u32],
        memory: &'m mut [u8],
    ) -> Result<Self, Error> {
        let (customers, most) = (weights.len(), weights.len().max(candidates));
        if customers.saturating_add(candidates) >= COLUMNS || pairs.len() > MOST_PAIRS {
            return Err(Error::Overflow);
        }
        if !weights.iter().all(|weight| weight.is_amount()) {
            return Err(Error::Amount);
        }
        let numbers = Arena::new(memory, Bytes::NONE.array::<u32>(most))?.collect(most, 0..);
        let first = |count| numbers.get(..count).unwrap_or_default();
        let (group_of, firsts) = (first(customers), first(customers));
        let grain = grain(weights.iter().copied());
        let coverage =
            Self { candidates: first(candidates), group_of, firsts, weights, grain, ends, pairs };
        let is_sound = |list: &[u32]| {
            list.is_sorted_by(|a, b| a < b) && list.last().is_none_or(|&it| it < candidates as u32)
        };
        let fits = ends.len() == customers
            && ends.is_sorted()
            && ends.last().map_or(0, |&end| end as usize) == pairs.len()
            && (0..customers).all(|customer| is_sound(coverage.of(customer)));
        if fits { Ok(coverage) } else { Err(Error::Shape) }
    }

    /// The customers that no candidate covers, in rising order.
    pub fn unreachable(&self) -> impl Iterator<Item = usize> + use<'m, T> {
        let coverage = *self;
        let groups = self.group_of.iter().enumerate();
        groups.filter(move |it| coverage.of(*it.1 as usize).is_empty()).map(|it| it.0)
    }

    /// The candidates of a group.
    pub(super) fn of(&self, group: usize) -> &'m [u32] {
        let end = |group: usize| self.ends.get(group).map_or(0, |&end| end as usize);
        self.pairs.get(end(group.wrapping_sub(1))..end(group)).unwrap_or_default()
    }
}

/// Gives the positions of each customer and candidate, with the latter's fingerprint.
fn for_each_pair<S: Space>(
    layout: &Layout<S>,
    radius: &Radius<S::Real>,
    pulse: &Pulse<S::Real>,
    give_up: GiveUp,
    mut visit: impl FnMut(usize, usize, u64),
) -> Result<(), Error> {
    for candidate in 0..layout.size.candidates.places {
        pulse.count(SCAN_STEPS);
        if pulse.is_stopped() || give_up.is_due() {
            return Err(Error::Stopped);
        }
        let (mut scan, print) = (layout.scan(candidate), fingerprint(candidate));
        while let Some((block, lanes)) = layout.covered(&mut scan, radius) {
            pulse.count(BLOCK_STEPS);
            lanes_in(lanes).for_each(|lane| visit(block * LANES + lane, candidate, print));
        }
    }
    Ok(())
}

/// The lists of a [`Coverage`] while they are written.
struct Groups<'m, T> {
    group_of: Array<'m, u32>,
    firsts: Array<'m, u32>,
    weights: Array<'m, T>,
    /// At first how many candidates each customer has, and then where each group's next one goes.
    ends: Array<'m, u32>,
    /// By position, the group whose pairs a customer stands for.
    leads: Array<'m, u32>,
    count: usize,
}

impl<'m, T: Real> Groups<'m, T> {
    /// Groups the customers by their fingerprints, and counts the pairs.
    #[inline(never)]
    fn gather(
        &mut self,
        prints: &mut [[u64; 2]],
        order: &[u32],
        weight: &dyn Fn(usize) -> T,
        pulse: &Pulse<T>,
    ) -> u64 {
        prints.iter_mut().zip(0..).for_each(|(print, position)| print[1] = position);
        pulse.sort_distinct(prints, |a, b| a < b);
        let equals = || runs(prints, |print| print[0]);
        let leader = |group: &[[u64; 2]]| group.first().map_or(0, |print| print[1] as usize);
        equals().for_each(|group| self.leads[leader(group)] = 0);

        let mut pairs = 0;
        for position in 0..order.len() {
            if self.leads[position] != NONE {
                let size = self.ends[position];
                (self.leads[position], self.ends[self.count]) = (self.count as u32, pairs as u32);
                pairs += u64::from(size);
                self.count += 1;
            }
        }
        for members in equals() {
            let (group, mut total) = (self.leads[leader(members)], Sum::default());
            for &index in members.iter().filter_map(|print| order.get(print[1] as usize)) {
                self.group_of[index as usize] = group;
                self.firsts[group as usize] = self.firsts[group as usize].min(index);
                total += weight(index as usize);
            }
            self.weights[group as usize] = total.value();
            pulse.count(members.len());
        }
        pairs
    }

    fn into_coverage(self, candidates: &'m [u32], pairs: &'m [u32], grain: T) -> Coverage<'m, T> {
        Coverage {
            grain,
            candidates,
            group_of: self.group_of.into_slice(),
            firsts: self.firsts.into_slice().get(..self.count).unwrap_or_default(),
            weights: self.weights.into_slice().get(..self.count).unwrap_or_default(),
            ends: self.ends.into_slice(),
            pairs,
        }
    }
}
