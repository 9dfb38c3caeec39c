//! The plain reasons why no plan serves everyone.

use rayon::prelude::*;

use super::problem::Unserved;
use super::{Problem, sums};
use crate::Error;

/// At most so many searches for all customers at once come before those for one at a time.
const SHARED_SEARCHES: usize = 16;

/// A proof that no plan exists. Where a figure is no double, a load is rounded up and a capacity
/// down, so that the two always differ.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Obstacle {
    /// This customer has no candidate that it can use: no route, or none within the radius.
    Unreached(usize),
    /// A customer fits nowhere.
    Customer {
        /// Its index.
        customer: usize,
        /// Its load.
        load: f64,
        /// The largest capacity among the candidates that it can use, or under a split their sum.
        capacity: f64,
    },
    /// The sites cannot hold all the load.
    Total {
        /// The sum of the loads.
        load: f64,
        /// How many sites there may be: p, or else all the candidates.
        sites: usize,
        /// The most that they hold, with the existing ones among them.
        capacity: f64,
    },
}

impl Problem<'_> {
    /// An obstacle to serving everyone, where the problem asks for that. A plan may be impossible
    /// without one, which a bound on [`Self::fewest_unserved`] can show.
    ///
    /// A customer with no candidate comes first, then the total, and then the customer with the
    /// largest load that fits nowhere.
    pub fn obstacle(&self) -> Result<Option<Obstacle>, Error> {
        if self.unserved != Unserved::Never {
            return Ok(None);
        }
        let all = Vec::from_iter(0..self.space.candidate_count());
        if let Some(&customer) = self.space.unserved(&all, self.within)?.first() {
            return Ok(Some(Obstacle::Unreached(customer)));
        }
        if let Some(total) = self.excess() {
            return Ok(Some(total));
        }
        let is_wanted = |_: &&usize| !self.space.stop.is_due();
        let found =
            self.doubtful()?.par_iter().filter(is_wanted).find_map_first(|&i| self.misfit(i));
        self.space.stop.check().map(|()| found)
    }

    fn excess(&self) -> Option<Obstacle> {
        let capacities = &self.limits.capacities;
        let mut ranked = Vec::from_iter(capacities.iter().map(|&capacity| (false, capacity)));
        self.existing.iter().for_each(|&site| ranked[site].0 = true);
        ranked.sort_unstable_by(|a, b| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
        ranked.truncate(self.site_count.unwrap_or(usize::MAX));
        let held = Vec::from_iter(ranked.into_iter().map(|site| site.1));
        if sums::rough(&self.limits.loads).high() <= sums::rough(&held).low() {
            return None;
        }
        let (load, capacity) = (sums::exact(&self.limits.loads), sums::exact(&held));
        (load > capacity).then(|| Obstacle::Total {
            load: sums::enclose(&load).high(),
            sites: held.len(),
            capacity: sums::enclose(&capacity).low(),
        })
    }

    /// The customers that may fit nowhere, by falling load. Each must have a candidate.
    fn doubtful(&self) -> Result<Vec<usize>, Error> {
        let (loads, capacities) = (&self.limits.loads, &self.limits.capacities);
        let least = capacities.iter().copied().fold(f64::INFINITY, f64::min);
        let mut doubtful = Vec::from_iter((0..loads.len()).filter(|&i| loads[i] > least));
        doubtful.sort_by(|&a, &b| loads[b].total_cmp(&loads[a]));
        // One search from the candidates that hold some load settles all lesser loads near them.
        let mut ceiling = capacities.iter().copied().fold(0.0, f64::max);
        for _ in 0..SHARED_SEARCHES {
            let Some(load) = doubtful.iter().map(|&i| loads[i]).find(|it| *it <= ceiling) else {
                break;
            };
            let large = Vec::from_iter((0..capacities.len()).filter(|&j| capacities[j] >= load));
            let far = self.space.unserved(&large, self.within)?;
            doubtful.retain(|&i| loads[i] > load || far.binary_search(&i).is_ok());
            ceiling = capacities.iter().copied().filter(|it| *it < load).fold(0.0, f64::max);
        }
        Ok(doubtful)
    }

    fn misfit(&self, customer: usize) -> Option<Obstacle> {
        let load = self.limits.loads[customer];
        let usable = self.space.candidates_within(customer, self.within);
        let mut held = Vec::from_iter(usable.into_iter().map(|j| self.limits.capacities[j]));
        if !self.limits.split {
            held = vec![held.into_iter().fold(0.0, f64::max)];
        }
        let capacity = || sums::enclose(&sums::exact(&held)).low();
        let is_short = sums::compare(&held, load).is_lt();
        is_short.then(|| Obstacle::Customer { customer, load, capacity: capacity() })
    }
}
