//! Takes out customers that are opposite each other on a sphere.
//!
//! Their arcs to any site add up to half a circle. So their cost is level over the whole sphere,
//! where no halving of boxes could end. Any two arcs add up to at least the one between their
//! customers, so a weight that both have can be taken off, at the price of that arc.

use std::f64::consts::PI;

use super::search::Bid;
use crate::Enclosure;
use crate::space::{angle, embed};

/// A direction, shorter than 1, along which customers are sorted. No grid of places is level in it.
const SLANT: [f64; 3] = [0.3251, 0.5387, 0.7769];

/// How many customers that are opposite one along that direction are tried as its partner.
const TRIES: usize = 64;

/// Pairs bids that are within `width` radians of opposite, and counts the pairs. No site gains less
/// from the bids after that. Their weights are for each radian.
pub(super) fn cancel(bids: &mut [Bid<2>], width: f64) -> usize {
    // A gain that is cut off at 0 somewhere is not a sum of arcs.
    let reaches_all = |bid: &Bid<2>| {
        let farthest = Enclosure::from(bid.weight) * PI.next_up().into();
        bid.weight > 0.0 && bid.multiplier >= farthest.high()
    };
    let mut sorted = Vec::new();
    for (index, bid) in bids.iter().enumerate().filter(|(_, bid)| reaches_all(bid)) {
        let at = embed(bid.at);
        sorted.push(((0..3).map(|k| at[k] * SLANT[k]).sum::<f64>(), at, index));
    }
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));

    let (mut end, mut pairs) = (sorted.len(), 0);
    for (first, &(height, at, one)) in sorted.iter().enumerate() {
        let mut tries = 0;
        for last in (first + 1..end).rev() {
            let (other_height, other_at, other) = sorted[last];
            if height + other_height < -width || tries == TRIES || !reaches_all(&bids[one]) {
                break;
            }
            let is_opposite = (0..3).all(|k| (at[k] + other_at[k]).abs() <= width);
            if is_opposite && reaches_all(&bids[other]) {
                pair(bids, one, other);
                pairs += 1;
            }
            // The last one is of no use to later customers if it is too high, or has no weight left.
            if last + 1 == end && (height + other_height > width || !reaches_all(&bids[other])) {
                end = last;
            } else {
                tries += 1;
            }
        }
    }
    pairs
}

fn pair(bids: &mut [Bid<2>], one: usize, other: usize) {
    let common = Enclosure::from(bids[one].weight.min(bids[other].weight));
    let price = common * angle(bids[one].at, bids[other].at);
    bids[one].multiplier = (Enclosure::from(bids[one].multiplier) - price).high();
    for index in [one, other] {
        bids[index].weight = (Enclosure::from(bids[index].weight) - common).low();
    }
}
