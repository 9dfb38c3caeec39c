//! The knapsack problem: the offers with the most profit whose loads fit a room.
//!
//! With fractions it is a selection by profit per load, in linear time. Without, a dynamic program
//! flips ever more offers around the one that does not fit, and keeps the undominated packings that
//! could still win (Pisinger's expanding core). One that takes too long gives the fractional answer,
//! so the gain is never too low.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::load::Load;
use super::program::Amounts;
use super::tuning::*;
use crate::Real;
use crate::cover::pulse::{Pulse, sort};
use crate::support::{Arena, Bytes, gather, swap};

/// The steps of finding an offer's place among the others.
const OFFER_STEPS: usize = 3;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, packed)]
pub(super) struct Offer<T> {
    /// Not negative.
    pub(super) profit: T,
    /// Whose load it has.
    pub(super) owner: u32,
    /// For the caller to know it by.
    pub(super) tag: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Item<T> {
    ratio: T,
    offer: Offer<T>,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct State<T> {
    /// What is left of the room, which may be negative.
    room: Load,
    /// Which offers of the core are flipped.
    flips: u64,
    profit: T,
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, packed)]
pub(super) struct Packing<T> {
    pub(super) gain: T,
    /// The profit per size of the best offer that does not fit, or 0.
    pub(super) price: T,
    /// How much is taken of the offer after the whole ones.
    pub(super) fraction: T,
    /// How many offers are taken whole. They are moved to the front.
    pub(super) taken: u32,
}

impl<T: Real> Packing<T> {
    /// The offers that it takes, each with how much of it.
    pub(super) fn shares(self, offers: &[Offer<T>]) -> impl Iterator<Item = (Offer<T>, T)> {
        let Self { fraction, taken, .. } = self;
        let used = offers.iter().take(taken as usize + usize::from(fraction > T::ZERO));
        used.zip(0..).map(move |(&offer, at)| (offer, if at < taken { T::ONE } else { fraction }))
    }
}

/// Its lists are slices, since the spare item of an array would be large, and a solver has several.
pub(super) struct Knapsack<'m, T> {
    items: &'m mut [Item<T>],
    /// By falling room and rising profit.
    states: &'m mut [State<T>],
    merged: &'m mut [State<T>],
    /// The items that the bits of `flips` stand for.
    core: &'m mut [u32],
    pub(super) work: u64,
}

impl<'m, T: Real> Knapsack<'m, T> {
    const fn most_states(offers: usize) -> usize {
        if offers < MOST_STATES / STATES_AN_OFFER { offers * STATES_AN_OFFER } else { MOST_STATES }
    }

    pub(super) const fn bytes(offers: usize) -> Bytes {
        let states = Bytes::NONE.array::<State<T>>(Self::most_states(offers)).times(2);
        states.array::<Item<T>>(offers).array::<u32>(u64::BITS as usize)
    }

    pub(super) fn new(offers: usize, arena: &mut Arena<'m>) -> Self {
        let states = Self::most_states(offers);
        Self {
            items: arena.dirty(offers).into_slice(),
            states: arena.dirty(states).into_slice(),
            merged: arena.dirty(states).into_slice(),
            core: arena.dirty(u64::BITS as usize).into_slice(),
            work: 0,
        }
    }

    /// Packs a room that is not negative, with whole offers only if it `is_whole`.
    pub(super) fn pack(
        &mut self,
        offers: &mut [Offer<T>],
        amounts: &Amounts<T>,
        room: Load,
        is_whole: bool,
        pulse: &Pulse<T>,
    ) -> Packing<T> {
        self.work += 4 + offers.len() as u64;
        pulse.count_terms(offers.len());
        let (total, gain) = total(offers, amounts);
        if total <= room {
            return Packing { gain, price: T::ZERO, fraction: T::ZERO, taken: offers.len() as u32 };
        }
        let items = self.items.get_mut(..offers.len()).unwrap_or_default();
        rate(items, offers, amounts);
        self.work += SORT_WORK * offers.len() as u64;
        pulse.count(OFFER_STEPS * offers.len());
        let (taken, left) = select(items, amounts, room, is_whole);
        let mut best = State { room: left, flips: 0, profit: T::ZERO };
        let mut packing = self.add_fraction(amounts, taken, &mut best);
        if is_whole && self.search(offers.len(), amounts, &mut best, &packing, pulse).is_some() {
            packing.taken = self.flip(offers.len(), taken, best.flips) as u32;
            (packing.gain, packing.fraction) = (best.profit, T::ZERO);
        }
        offers.iter_mut().zip(self.items.iter()).for_each(|(offer, item)| *offer = item.offer);
        packing
    }

    /// Sets the profit of the `greedy` state, which has `taken` so many items, and fills its room with
    /// some of the next.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn add_fraction(
        &self,
        amounts: &Amounts<T>,
        taken: usize,
        greedy: &mut State<T>,
    ) -> Packing<T> {
        let profit = self.items.iter().take(taken).fold(T::ZERO, |sum, it| sum + it.offer.profit);
        let Item { ratio: price, offer: next } =
            self.items.get(taken).copied().unwrap_or(Item::zeroed());
        let fraction = greedy.room.size::<T>() / amounts.sizes[next.owner as usize];
        greedy.profit = profit;
        Packing { gain: profit + fraction * next.profit, price, fraction, taken: taken as u32 }
    }

    /// Makes the greedy state the `best` whole packing, unless that takes too long.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn search(
        &mut self,
        len: usize,
        amounts: &Amounts<T>,
        best: &mut State<T>,
        &Packing { gain: most, price, taken, .. }: &Packing<T>,
        pulse: &Pulse<T>,
    ) -> Option<()> {
        let (mut count, mut flipped) = (1, 0);
        *self.states.first_mut()? = *best;
        // The core is the items from `low` up to `high`.
        let (mut low, mut high) = (taken as usize, taken as usize);
        let deadline = self.work + KNAPSACK_WORK * STATE_WORK;
        let margin = most * T::EPSILON * T::of(16.0);
        while count > 0 && (low > 0 || high < len) {
            let adds = high < len && (low == 0 || (high - low).is_multiple_of(2));
            let at = if adds { high } else { low - 1 };
            (low, high) = (low.min(at), high.max(at + 1));
            pulse.count(1);
            let Offer { profit, owner, .. } = self.items.get(at)?.offer;
            let (load, size) = (amounts.loads[owner as usize], amounts.sizes[owner as usize]);
            if most - (profit - price * size).abs() <= best.profit + margin {
                continue;
            }
            *self.core.get_mut(flipped)? = at as u32;
            let flips = 1_u64.checked_shl(flipped as u32)?;
            flipped += 1;
            let flip = match adds {
                true => State { room: Load::ZERO - load, flips, profit },
                false => State { room: load, flips, profit: -profit },
            };
            // What spare room can still earn, and what missing room must cost.
            let earns = if high < len { self.items.get(high)?.ratio } else { T::ZERO };
            let costs = if low > 0 { self.items.get(low - 1)?.ratio } else { T::INFINITY };
            self.work += 2 * STATE_WORK * count as u64;
            pulse.count(2 * count);
            count = self.merge(count, &flip, [earns, costs], margin, best)?;
            if self.work > deadline {
                return None;
            }
        }
        Some(())
    }

    /// Merges the states with their flipped copies, and counts those that are left.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn merge(
        &mut self,
        count: usize,
        flip: &State<T>,
        [earns, costs]: [T; 2],
        margin: T,
        best: &mut State<T>,
    ) -> Option<usize> {
        let states = self.states.get(..count)?;
        let (mut plain, mut changed, mut kept, mut top) = (0, 0, 0, -T::INFINITY);
        let apply = |it: &State<T>| State {
            room: it.room + flip.room,
            flips: it.flips | flip.flips,
            profit: it.profit + flip.profit,
        };
        loop {
            let state = match (states.get(plain), states.get(changed).map(apply)) {
                (Some(&first), second) if second.is_none_or(|it| { it.room } <= { first.room }) => {
                    plain += 1;
                    first
                }
                (_, Some(second)) => {
                    changed += 1;
                    second
                }
                _ => break,
            };
            let State { room, profit, .. } = state;
            if profit <= top {
                continue;
            }
            top = profit;
            let fits = room >= Load::ZERO;
            if fits && profit > { best.profit } {
                *best = state;
            }
            let hope = match fits {
                true => profit + room.size::<T>() * earns,
                false => profit - (Load::ZERO - room).size::<T>() * costs,
            };
            if hope > best.profit + margin {
                kept -= usize::from(kept > 0 && { self.merged.get(kept - 1)?.room } == room);
                *self.merged.get_mut(kept)? = state;
                kept += 1;
            }
        }
        core::mem::swap(&mut self.states, &mut self.merged);
        Some(kept)
    }

    /// Moves the items that are taken after these flips to the front, and counts them.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn flip(&mut self, len: usize, taken: usize, flips: u64) -> usize {
        let items = self.items.get_mut(..len).unwrap_or_default();
        // The ratios are not needed again, so they mark what is taken.
        items.iter_mut().enumerate().for_each(|(at, it)| it.ratio = T::count((at < taken).into()));
        for (bit, &at) in self.core.iter().enumerate().take_while(|it| flips >> it.0 != 0) {
            if let Some(item) = items.get_mut(at as usize).filter(|_| flips >> bit & 1 == 1) {
                item.ratio = T::ONE - item.ratio;
            }
        }
        gather(items, |item| { item.ratio } > T::ZERO)
    }
}

/// The load and the profit of all offers.
#[cfg_attr(feature = "std", inline(always))]
#[cfg_attr(not(feature = "std"), inline(never))]
fn total<T: Real>(offers: &[Offer<T>], amounts: &Amounts<T>) -> (Load, T) {
    let (mut load, mut profit) = (Load::ZERO, T::ZERO);
    for offer in offers {
        load += amounts.loads[offer.owner as usize];
        profit += offer.profit;
    }
    (load, profit)
}

/// Makes an item of each offer.
#[cfg_attr(feature = "std", inline(always))]
#[cfg_attr(not(feature = "std"), inline(never))]
fn rate<T: Real>(items: &mut [Item<T>], offers: &[Offer<T>], amounts: &Amounts<T>) {
    for (item, &offer) in items.iter_mut().zip(offers) {
        let size = amounts.sizes[offer.owner as usize];
        let ratio = if size > T::ZERO { offer.profit / size } else { T::MAX };
        *item = Item { ratio: ratio.lesser(T::MAX), offer };
    }
}

/// Puts the best items that fit first, and then the next best, of which there must be one. Gives
/// how many fit, and the room that they leave.
fn select<T: Real>(
    items: &mut [Item<T>],
    amounts: &Amounts<T>,
    mut room: Load,
    sorts_all: bool,
) -> (usize, Load) {
    let mut range = 0..items.len();
    if !sorts_all {
        range = narrow(items, amounts, &mut room);
    }
    let low = range.start;
    let range = items.get_mut(range).unwrap_or_default();
    sort(range, |a, b| { a.ratio } > { b.ratio });
    (low + take_fitting(range, amounts, &mut room), room)
}

/// Takes from the room the first items that fit, and counts them.
#[cfg_attr(feature = "std", inline(always))]
#[cfg_attr(not(feature = "std"), inline(never))]
fn take_fitting<T: Real>(items: &[Item<T>], amounts: &Amounts<T>, room: &mut Load) -> usize {
    for (at, item) in items.iter().enumerate() {
        let load = amounts.loads[item.offer.owner as usize];
        if load > *room {
            return at;
        }
        *room -= load;
    }
    items.len()
}

/// Finds a few items among which the room runs out. Those before them are better, and are taken from it.
#[cfg_attr(feature = "std", inline(always))]
#[cfg_attr(not(feature = "std"), inline(never))]
fn narrow<T: Real>(items: &mut [Item<T>], amounts: &Amounts<T>, room: &mut Load) -> Range<usize> {
    let load = |item: &Item<T>| amounts.loads[item.offer.owner as usize];
    let (mut low, mut high) = (0, items.len());
    while high - low > SORTED_OFFERS {
        let range = items.get_mut(low..high).unwrap_or_default();
        swap(range, 0, range.len() / 2);
        let pivot = range.first().map_or(T::ZERO, |item| item.ratio);
        let cut = match gather(range, |item| { item.ratio } > pivot) {
            // The pivot is the best, and its copies may be parted anywhere.
            0 => gather(range, |item| { item.ratio } == pivot).min(range.len() / 2).max(1),
            cut => cut,
        };
        let better: Load = range.iter().take(cut).map(load).sum();
        if better <= *room {
            (low, *room) = (low + cut, *room - better);
        } else {
            high = low + cut;
        }
    }
    low..high
}

#[cfg(test)]
mod tests {
    use std::vec;
    use std::vec::Vec;

    use super::*;
    use crate::capacity::load::Scale;
    use crate::support::Random;

    #[test]
    fn a_whole_packing_is_the_best_of_all_subsets() {
        let (mut random, scale) = (Random::new(1), Scale::new(100.0));
        let (bytes, mut memory) =
            (Knapsack::<f64>::bytes(40).and(Amounts::<f64>::bytes(10)), vec![0; 1 << 16]);
        for _ in 0..500 {
            let mut arena = Arena::new(&mut memory, bytes).unwrap();
            let (mut knapsack, mut amounts) =
                (Knapsack::new(40, &mut arena), Amounts::new(10, &mut arena));
            let loads = Vec::from_iter((0..10).map(|_| random.below(20) as f64 / 4.0));
            let profits = Vec::from_iter(loads.iter().map(|it| it + random.below(5) as f64));
            loads.iter().enumerate().for_each(|(at, &load)| amounts.set(at, scale.load(load)));
            let offer = |owner: u32| Offer { profit: profits[owner as usize], owner, tag: 0 };
            let (mut offers, room) =
                (Vec::from_iter((0..10).map(offer)), random.below(80) as f64 / 4.0);

            let sum = |of: &[f64], set: u32| {
                (0..10).filter(|at| set >> at & 1 == 1).map(|at| of[at]).sum::<f64>()
            };
            let fitting = (0..1 << 10).filter(|&set| sum(&loads, set) <= room);
            let best = fitting.map(|set| sum(&profits, set)).fold(0.0, f64::max);
            let packing =
                knapsack.pack(&mut offers, &amounts, scale.capacity(room), true, &Pulse::silent());
            let set = packing.shares(&offers).fold(0, |set, (offer, _)| set | 1 << offer.owner);
            assert_eq!((packing.gain, sum(&profits, set)), (best, best));
            assert!(sum(&loads, set) <= room);
        }
    }
}
