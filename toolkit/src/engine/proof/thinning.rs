//! Dropping the candidates of a cover that has far more of them than customers.
//!
//! Most then cover no more than a neighbour does. With a bit for each customer, that is a few
//! operations a candidate, where the covering solver's lists take a pass over all pairs.

use super::covers::Rows;
use super::tuning::{NEIGHBOURS, THINNED_CUSTOMERS, THINNED_RATIO};

pub(super) struct Thinned {
    /// Its candidates are places in `kept`.
    pub(super) rows: Rows,
    /// The candidates that are left, in rising order.
    pub(super) kept: Vec<usize>,
    /// Each candidate that went, with one that covers as much and was still left then.
    pub(super) dominated: Vec<(usize, usize)>,
}

impl Thinned {
    pub(super) fn new(rows: Rows, candidates: usize) -> Self {
        let (mut kept, mut dominated) = (Vec::from_iter(0..candidates), Vec::new());
        if rows.len() > THINNED_CUSTOMERS || candidates < THINNED_RATIO * rows.len() {
            return Self { rows, kept, dominated };
        }
        let words = rows.len().div_ceil(64);
        let mut masks = vec![0_u64; candidates * words];
        for row in 0..rows.len() {
            for &candidate in rows.get(row) {
                masks[candidate as usize * words + row / 64] |= 1 << (row % 64);
            }
        }
        let mask = |candidate: usize| &masks[candidate * words..][..words];
        let covers = |a, b| mask(a).iter().zip(mask(b)).all(|(a, b)| b & !a == 0);
        kept.retain(|&candidate| mask(candidate).iter().any(|&word| word != 0));
        // Each pass leaves fewer, among which the next can afford to look farther.
        for window in NEIGHBOURS {
            let mut left = Vec::<usize>::new();
            for candidate in kept {
                let first = left.len().saturating_sub(window);
                if let Some(&better) = left[first..].iter().rfind(|&&it| covers(it, candidate)) {
                    dominated.push((candidate, better));
                    continue;
                }
                let worse = left.extract_if(first.., |&mut it| covers(candidate, it));
                dominated.extend(worse.map(|worse| (worse, candidate)));
                left.push(candidate);
            }
            kept = left;
        }
        let mut thinned = Rows::default();
        for row in 0..rows.len() {
            let has = |&place: &u32| mask(kept[place as usize])[row / 64] >> (row % 64) & 1 == 1;
            thinned.push((0..kept.len() as u32).filter(has));
        }
        Self { rows: thinned, kept, dominated }
    }

    /// The places of candidates that cover as much as these.
    pub(super) fn places_of(&self, sites: &[usize]) -> Vec<usize> {
        let mut sites = std::collections::BTreeSet::from_iter(sites.iter().copied());
        for (worse, better) in &self.dominated {
            if sites.remove(worse) {
                sites.insert(*better);
            }
        }
        sites.iter().filter_map(|site| self.kept.binary_search(site).ok()).collect()
    }
}
