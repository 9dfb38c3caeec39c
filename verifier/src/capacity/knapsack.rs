//! The knapsack that takes each item whole or not at all.
//!
//! The items are packed by falling ratio of profit to size, up to the *break item*, which does not
//! fit. A dynamic program then changes that packing, taking the items on either side of the break
//! in turn. It keeps the states that no other dominates, and whose Dantzig bound is above the best
//! packing so far. This is the expanding core of Pisinger's minknap.
//!
//! Sizes are exact, and profits are rounded up. The result is the greatest bound of any state that
//! was dropped, so it holds however early the program drops them.
//!
//! A computed ratio r is within 2ε of the true one, and the items are in the order of
//! ρ = (1 − 2ε)·r. So an item that is taken out loses at least ρ·size, and one that is put in gains
//! at most ρ·size + 5ε·profit. Bounds are by ρ, and the 5ε of all that can be put in is added last.

use super::units::common_divisor;

/// A state is dropped if it can beat the best packing by no more than this share of the profits.
const TOLERANCE: f64 = 1e-13;

/// How many times a knapsack may carry a state past an item, before it settles for a bound.
const STEPS: usize = 1 << 18;

/// More than a ratio's underflow can add to the profit of 2¹²⁷ units.
const UNDERFLOW: f64 = 1e-280;

/// A positive profit, and a size that is not negative.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub(super) profit: f64,
    size: i128,
    ratio: f64,
}

impl Item {
    pub(super) fn new(profit: f64, size: i128) -> Self {
        Self { profit, size, ratio: 0.0 }
    }
}

/// No packing gains more than the first `taken` items and `extra`. Apart, the two also bound the
/// profit that is left out, without a difference of large sums.
pub(super) struct Packing {
    pub(super) taken: usize,
    pub(super) extra: f64,
    /// The break item's ratio, or 0.
    pub(super) price: f64,
}

/// Puts the items in the order that the packing is about. `room` must not be negative.
pub(super) fn pack(items: &mut [Item], room: i128) -> Packing {
    pack_within(items, room, STEPS)
}

fn pack_within(items: &mut [Item], room: i128, steps: usize) -> Packing {
    if items.iter().map(|item| item.size).sum::<i128>() <= room {
        return Packing { taken: items.len(), extra: 0.0, price: 0.0 };
    }
    for item in items.iter_mut() {
        item.ratio = if item.size <= room { item.profit / about(item.size) } else { -1.0 };
    }
    items.sort_unstable_by(|a, b| b.ratio.total_cmp(&a.ratio));
    let items = &items[..items.partition_point(|item| item.size <= room)];
    // Room that no packing can use would weaken every bound, as when all sizes are equal.
    let divisor = common_divisor(items.iter().map(|item| item.size));
    let (mut slack, mut taken) = (if divisor > 1 { room - room % divisor } else { room }, 0);
    while taken < items.len() && items[taken].size <= slack {
        (slack, taken) = (slack - items[taken].size, taken + 1);
    }
    match items.split_at(taken) {
        (_, []) => Packing { taken, extra: 0.0, price: 0.0 },
        (inside, outside) => Packing {
            taken,
            extra: improve(inside, outside, slack, steps),
            price: outside[0].ratio,
        },
    }
}

/// A change to the first packing: the room that it leaves, and at least the profit that it adds.
#[derive(Clone, Copy)]
struct State {
    slack: i128,
    profit: f64,
}

/// The ratios of the next items that may be put in and taken out.
#[derive(Clone, Copy)]
struct Rates {
    put_in: f64,
    taken_out: f64,
}

impl State {
    #[inline]
    fn plus(self, change: Self) -> Self {
        Self { slack: self.slack + change.slack, profit: (self.profit + change.profit).next_up() }
    }

    /// At least the Dantzig bound by ρ. A product with r is off by less than 2ε.
    #[inline]
    fn bound(self, rates: Rates) -> f64 {
        let rest = match self.slack >= 0 {
            true => about(self.slack) * rates.put_in,
            false => about(-self.slack) * rates.taken_out * (8.0 * f64::EPSILON - 1.0),
        };
        (self.profit + rest).next_up()
    }
}

/// What is known of the packings that are no longer among the states.
struct Record {
    /// The profit of the best that fits.
    best: f64,
    /// A bound on all that were dropped.
    dropped: f64,
    tolerance: f64,
}

impl Record {
    /// Whether a state is worth keeping. If it is not, its bound is noted.
    #[inline]
    fn admits(&mut self, state: State, rates: Rates) -> bool {
        if state.slack >= 0 && state.profit > self.best {
            self.best = state.profit;
        }
        let bound = state.bound(rates);
        let is_hopeless = bound <= self.best + self.tolerance;
        if is_hopeless && bound > self.dropped {
            self.dropped = bound;
        }
        !is_hopeless
    }
}

/// An upper bound on what any packing adds to that of the items `inside`, which leaves `slack`.
fn improve(mut inside: &[Item], mut outside: &[Item], slack: i128, mut steps: usize) -> f64 {
    let profit = |items: &[Item]| items.iter().map(|item| item.profit).sum::<f64>();
    // About the most profit that a packing can put in.
    let scale = profit(outside).min(profit(inside) + outside[0].profit);
    let (first, price) = (State { slack, profit: 0.0 }, outside[0].ratio);
    let mut record =
        Record { best: filled(outside, slack), dropped: 0.0, tolerance: TOLERANCE * scale };
    let rates = |inside: &[Item], outside: &[Item]| Rates {
        put_in: outside.first().map_or(0.0, |item| item.ratio),
        taken_out: inside.last().map_or(f64::INFINITY, |item| item.ratio),
    };

    let (mut states, mut next) = (Vec::with_capacity(32), Vec::with_capacity(32));
    states.push(first);
    let mut puts_in = false;
    while !states.is_empty() && states.len() <= steps {
        puts_in = !puts_in || inside.is_empty();
        let change = if puts_in && let Some(item) = outside.split_off_first() {
            State { slack: -item.size, profit: item.profit }
        } else if let Some(item) = inside.split_off_last() {
            State { slack: item.size, profit: -item.profit }
        } else {
            break;
        };
        // At the break item's price, this bounds every packing that makes the change.
        if record.admits(first.plus(change), Rates { put_in: price, taken_out: price }) {
            steps -= states.len();
            let rates = rates(inside, outside);
            merge(&states, change, &mut next, |state| record.admits(state, rates));
            std::mem::swap(&mut states, &mut next);
        }
    }
    let bounds = states.iter().map(|state| state.bound(rates(inside, outside)));
    let most = bounds.fold(record.dropped, f64::max);
    (most + (8.0 * f64::EPSILON * scale + UNDERFLOW)).next_up()
}

/// The profit of filling the slack greedily.
fn filled(items: &[Item], mut slack: i128) -> f64 {
    let mut profit = 0.0;
    for item in items {
        if item.size <= slack {
            (slack, profit) = (slack - item.size, profit + item.profit);
        }
    }
    profit
}

/// Lists the states with and without a change, by falling slack and rising profit.
#[inline]
fn merge(
    states: &[State],
    change: State,
    next: &mut Vec<State>,
    mut admits: impl FnMut(State) -> bool,
) {
    next.clear();
    let mut greatest = f64::NEG_INFINITY;
    let mut offer = |state: State| {
        if state.profit > greatest {
            greatest = state.profit;
            if admits(state) {
                next.push(state);
            }
        }
    };
    let mut kept = states.iter().copied().peekable();
    for changed in states.iter().map(|state| state.plus(change)) {
        let is_ahead = |it: &State| (it.slack, it.profit) >= (changed.slack, changed.profit);
        while let Some(state) = kept.next_if(is_ahead) {
            offer(state);
        }
        offer(changed);
    }
    kept.for_each(offer);
}

/// A number that is not negative, within ε. A cast would call a slow routine.
#[inline]
fn about(units: i128) -> f64 {
    (units >> 63) as i64 as f64 * (1u64 << 63) as f64 + (units as i64 & i64::MAX) as f64
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::capacity::fractional;

    fn most(items: &[(f64, i128)], room: i128, steps: usize) -> f64 {
        let mut items = Vec::from_iter(items.iter().map(|it| Item::new(it.0, it.1)));
        let Packing { taken, extra, .. } = pack_within(&mut items, room, steps);
        items[..taken].iter().map(|item| item.profit).sum::<f64>() + extra
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 400, ..crate::seeded() })]

        #[test]
        fn the_result_is_that_of_a_table_over_all_rooms(
            drawn in prop::collection::vec((1..40u32, 0..30usize), 0..40),
            room in 0..200usize,
            correlation in 0..3u32,
            shift in prop::sample::select(vec![0, 57, 110]),
        ) {
            let profit = |own: u32, size: usize| [own, size as u32 + 5, size.max(1) as u32];
            let drawn = drawn.iter().map(|it| (profit(it.0, it.1)[correlation as usize], it.1));
            let mut table = vec![0; room + 1];
            for (profit, size) in drawn.clone() {
                for left in (size..=room).rev() {
                    table[left] = table[left].max(table[left - size] + profit);
                }
            }
            let items = Vec::from_iter(drawn.map(|it| (f64::from(it.0), (it.1 as i128) << shift)));
            let (truth, room) = (f64::from(table[room]), (room as i128) << shift);
            let found = most(&items, room, STEPS);
            prop_assert!(truth <= found && found <= truth * (1.0 + 1e-12), "{found} for {truth}");

            let parts = items.iter().map(|it| fractional::Item::new(it.0, it.1 as f64));
            let fractional = fractional::most(&mut Vec::from_iter(parts), room as f64);
            for steps in [0, 3, 20] {
                let early = most(&items, room, steps);
                prop_assert!(truth <= early && early <= fractional * (1.0 + 1e-12));
            }
        }
    }
}
