//! The best sites of a center, and the customers that decide whether a shorter radius is possible.

use rayon::prelude::*;

use super::covers::Rows;
use super::tuning::*;
use crate::engine::index::{Index, Nearest};

/// Places are named by position.
pub(super) struct Subset<'a> {
    pub(super) index: &'a mut dyn Index,
    pub(super) p: usize,
    /// In rising order.
    pub(super) existing: Vec<usize>,
    pub(super) sites: Vec<usize>,
    /// Their longest trip.
    pub(super) radius: f64,
    /// Where the next search starts: the last sites that covered the subset, as it was then.
    pub(super) latest: Vec<usize>,
    /// In rising order.
    pub(super) customers: Vec<usize>,
}

impl<'a> Subset<'a> {
    /// It has all customers if their pairs are few, and otherwise some at the edges of the sites'
    /// regions.
    pub(super) fn new(
        index: &'a mut dyn Index,
        sites: Vec<usize>,
        mut existing: Vec<usize>,
        radius: f64,
    ) -> Self {
        existing.sort_unstable();
        let mut subset = Self {
            index,
            p: sites.len(),
            existing,
            latest: sites.clone(),
            sites,
            radius,
            customers: Vec::new(),
        };
        let count = subset.index.orders()[0].len();
        let sample = (0..count).step_by(count.div_ceil(SAMPLE));
        let pairs = sample.clone().map(|it| subset.index.near(it, radius).len()).sum::<usize>();
        if pairs.saturating_mul(count) / sample.len() <= ALL_PAIRS {
            subset.customers.extend(0..count);
        } else {
            let nearest = subset.index.assign(&subset.sites);
            subset.add_beyond(&nearest, radius * FIRST_SUBSET.0, RUNS * FIRST_SUBSET.1);
        }
        subset
    }

    pub(super) fn is_all(&self) -> bool {
        self.customers.len() == self.index.orders()[0].len()
    }

    /// The index of each candidate.
    pub(super) fn order(&self) -> &[u32] {
        self.index.orders()[1]
    }

    /// The greatest radius that is surely below this one, or at least below all its ties.
    pub(super) fn under(&self, radius: f64) -> f64 {
        match self.index.is_whole() {
            true => (radius.ceil() - 1.0).min(radius.next_down()),
            false => radius * (1.0 - TOLERANCE),
        }
    }

    /// Its customers that no existing site has within a radius, by index, and the candidates that do.
    /// `None` if those are too many. The `referee` decides close calls, by index too.
    pub(super) fn rows(
        &self,
        radius: f64,
        referee: &(dyn Fn(usize, usize) -> bool + Sync),
    ) -> Option<(Vec<usize>, Rows)> {
        let (index, error) = (&*self.index, self.index.error(radius));
        let [customers, candidates] = index.orders();
        let row = |&customer: &usize| {
            let is_within = |&(candidate, length): &(u32, f64)| {
                length <= radius - error
                    || referee(
                        customers[customer] as usize,
                        candidates[candidate as usize] as usize,
                    )
            };
            let near = index.near(customer, radius + error).into_iter();
            let mut row = Vec::from_iter(near.filter(is_within).map(|it| it.0));
            row.sort_unstable();
            row
        };
        let (mut listed, mut rows) = (Vec::new(), Rows::default());
        for chunk in self.customers.chunks(SAMPLE * rayon::current_num_threads()) {
            for (&customer, row) in chunk.iter().zip(Vec::from_par_iter(chunk.par_iter().map(row)))
            {
                if !row.iter().any(|&it| self.existing.binary_search(&(it as usize)).is_ok()) {
                    listed.push(customers[customer] as usize);
                    rows.push(row);
                }
            }
            if rows.terms() > MOST_PAIRS {
                return None;
            }
        }
        Some((listed, rows))
    }

    /// Takes sites that, with the existing ones, have its customers within a radius. Returns whether that was news: they are
    /// the best so far, or others that they leave out have been added.
    pub(super) fn offer(&mut self, mut sites: Vec<usize>, radius: f64) -> bool {
        sites.extend(&self.existing);
        fill(&mut sites, self.p);
        self.latest.clone_from(&sites);
        let nearest = self.index.assign(&sites);
        let longest = nearest.iter().map(length).fold(0.0, f64::max);
        let is_better = longest < self.radius;
        if is_better {
            (self.sites, self.radius) = (sites, longest);
        }
        self.add_beyond(&nearest, radius, RUNS) || is_better
    }

    /// Adds some of the customers whose trips are longer than `radius`, and says whether any was new.
    fn add_beyond(&mut self, nearest: &[Nearest], radius: f64, runs: usize) -> bool {
        let site = |&customer: &usize| nearest[customer].map(|it| it.0);
        let mut beyond =
            Vec::from_iter((0..nearest.len()).filter(|&it| length(&nearest[it]) > radius));
        // The sort is stable, so a run is of neighbours.
        beyond.sort_by_key(site);
        let before = self.customers.len();
        for own in beyond.chunk_by(|a, b| site(a) == site(b)) {
            let by_length =
                |a: &&usize, b: &&usize| length(&nearest[**a]).total_cmp(&length(&nearest[**b]));
            let farthest =
                own.chunks(own.len().div_ceil(runs)).filter_map(|run| run.iter().max_by(by_length));
            self.customers.extend(farthest);
        }
        self.customers.sort_unstable();
        self.customers.dedup();
        self.customers.len() > before
    }
}

fn length(nearest: &Nearest) -> f64 {
    nearest.map_or(f64::INFINITY, |it| it.1)
}

/// Fills sites up to `p` with the first other candidates, as more sites make no trip longer.
fn fill(sites: &mut Vec<usize>, p: usize) {
    sites.sort_unstable();
    sites.dedup();
    let others = (0..).filter(|it| sites.binary_search(it).is_err());
    let others = Vec::from_iter(others.take(p.saturating_sub(sites.len())));
    sites.extend(others);
}
