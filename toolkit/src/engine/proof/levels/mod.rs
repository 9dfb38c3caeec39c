//! Proving a median or facility location as a cover, whose cuts close many separate gaps at once.
//!
//! Only the candidates that the root's reduced costs leave take part. A customer's nearest few make a
//! set, and if no site is in that, it pays for the way to the next. So each set is a customer of the
//! cover. The sets end at a *reach*, which grows for a customer that a cheap answer sends beyond it.
//!
//! A median's p ties independent parts together. So if it has such parts, it is first solved with any
//! number of sites, at a *price* for each.

mod parts;
mod prices;
mod root;
mod sets;
mod solve;

use minisum_verifier::locate::Levels;

use self::prices::Prices;
use self::root::Root;
use self::sets::Sets;
use super::sum::Sum;
use super::tuning::*;
use crate::Result;
use crate::base::Watch;
use crate::engine::index::Index;

/// How many customers' pairs are held at a time.
const CHUNK: usize = 1024;

/// Improves the answer and the bound. Returns the proof of the latter, if it is better than before.
/// It branches only if the cuts have closed the share `least_gain` of the gap.
pub(super) fn prove(
    sum: &mut Sum,
    index: &mut dyn Index,
    (multipliers, least_gain): (&[f64], f64),
    watch: &mut Watch,
) -> Result<Option<Box<Levels>>> {
    let Some(root) = Root::new(sum, index, multipliers) else { return Ok(None) };
    let (mut is_far, mut best) = (vec![false; multipliers.len()], None);
    let mut prices = sum.run.task.p.map(|_| Prices::new(sum, root.price));
    while !watch.is_stopped() {
        let price = prices.as_ref().map(Prices::next);
        let Some(mut sets) = Sets::new(sum, index, &root, (&is_far, price)) else { break };
        if price.is_some() && parts::largest_share(&sets) > LARGEST_PART {
            prices = None;
            continue;
        }
        // A later price may be far from the root's, and its bound far below, whatever the cuts do.
        let least_gain =
            if prices.as_ref().is_some_and(Prices::has_moved) { 0.0 } else { least_gain };
        let outcome = sets.solve(sum, index, (&root, least_gain), watch)?;
        let is_news = outcome.beyond.iter().any(|&customer| !is_far[customer]);
        outcome.beyond.into_iter().for_each(|customer| is_far[customer] = true);
        if !is_news {
            prices = prices
                .zip(outcome.cover)
                .and_then(|(prices, cover)| prices.after(sum, (&root, &sets), cover));
        }
        if outcome.bound > sum.bound {
            (sum.bound, best) = (outcome.bound, Some(Box::new(sets.proof)));
        }
        if sum.bound >= sum.goal() || !is_news && price.is_none() {
            break;
        }
    }
    Ok(best)
}
