//! The knapsack that may take fractions of its items, in linear time.
//!
//! For any price π ≥ 0, no packing gains more than π·room + Σ max(0, profit − π·weight). So the
//! search for the best price needs no care about rounding, and only that sum does.

use crate::Enclosure;
use crate::locate::Gain;
use crate::space::sketch::positive;

/// A positive profit, and a weight that is not negative.
#[derive(Clone, Copy, Default)]
pub(super) struct Item {
    profit: f64,
    weight: f64,
    /// The bits of profit ÷ weight, which are in the same order and quicker to compare.
    rank: u64,
}

impl Item {
    #[inline]
    pub(super) fn new(profit: f64, weight: f64) -> Self {
        Self { profit, weight, rank: (profit / weight).abs().to_bits() }
    }
}

/// An upper bound on the greatest profit, even if each profit has been rounded once.
pub(super) fn most(items: &mut [Item], room: f64) -> f64 {
    let Some(ratio) = break_ratio(items, room) else { return surplus(items, 0.0) };
    // Two steps up outweigh the half step by which a product with the ratio may round up.
    let ratio = ratio.min(f64::MAX / 2.0).next_up();
    let rent = Enclosure::from(ratio.next_up().next_up()) * room.into();
    let most = ((rent + surplus(items, ratio).into()) * (1.0 + f64::EPSILON).into()).high();
    if most.is_finite() { most } else { surplus(items, 0.0) }
}

fn surplus(items: &[Item], price: f64) -> f64 {
    let mut sum = Gain::default();
    items.iter().for_each(|item| sum.add(positive(item.profit - price * item.weight)));
    sum.raised(1)
}

/// About the ratio of the first item that does not fit, if they are packed by falling ratio.
fn break_ratio(mut items: &mut [Item], mut room: f64) -> Option<f64> {
    let weight = |items: &[Item]| items.iter().map(|item| item.weight).sum::<f64>();
    let (mut rest, mut ratio) = (weight(items), None);
    while rest > room && !items.is_empty() {
        // It aims at the break item as if all weighed the same, but always drops a part of them.
        let aim = (room / rest).clamp(0.125, 0.875) * items.len() as f64;
        let (better, pivot, worse) = items.select_nth_unstable_by_key(aim as usize, |it| !it.rank);
        let ahead = weight(better);
        if ahead + pivot.weight > room {
            (items, rest, ratio) = (better, ahead, Some(f64::from_bits(pivot.rank)));
        } else {
            room -= ahead + pivot.weight;
            (rest, items) = (weight(worse), worse);
        }
    }
    ratio
}
