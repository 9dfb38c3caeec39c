//! The cheapest allowed set of sites, when each has a value and together they must hold the load.

use super::gains::Shared;
use super::knapsack::{self, Item};
use super::problem::Unserved;
use super::units::common_divisor;
use crate::Enclosure;
use crate::locate::{Fixing, Fixings, Relaxation};

/// The relaxation of one case, solved.
pub(super) struct Choice<'a> {
    /// A lower bound on L. Infinite if no set of sites is allowed.
    pub(super) bound: f64,
    /// The same case, with a price on capacity in place of the need for it.
    priced: Relaxation,
    /// What each unit of a free candidate's capacity earns there.
    price: f64,
    capacities: &'a [i128],
}

impl<'a> Choice<'a> {
    /// `values` are lower bounds on fⱼ − Kⱼ for `candidates`, which include all that are not
    /// closed. `total` is a lower bound on the rest of L.
    pub(super) fn new(
        Shared { problem, units, .. }: &'a Shared,
        total: f64,
        (candidates, values): (&[usize], &[f64]),
        fixings: &Fixings,
    ) -> Self {
        let plain = Relaxation::new(total, (candidates, values), fixings, problem.site_count);
        let capacities = &units.capacities[..];
        let mut choice = Self { bound: plain.bound, priced: plain, price: 0.0, capacities };
        if problem.unserved != Unserved::Never || choice.bound == f64::INFINITY {
            return choice;
        }
        let with = |state: Fixing| {
            let all = candidates.iter().zip(values);
            all.filter(move |it| fixings.states[*it.0] == state)
                .map(|(&j, &it)| (capacities[j], it))
        };
        let need = units.total - with(Fixing::Open).map(|site| site.0).sum::<i128>();
        let free = || with(Fixing::Free);
        if let Some(p) = problem.site_count {
            let wanted = p.saturating_sub(with(Fixing::Open).count());
            if largest(free().map(|site| site.0).collect(), wanted) < need {
                choice.bound = f64::INFINITY;
            }
            return choice;
        }
        if free().filter(|site| site.1 <= 0.0).map(|site| site.0).sum::<i128>() >= need {
            return choice;
        }
        let room = free().map(|site| site.0).sum::<i128>() - need;
        if room < 0 {
            choice.bound = f64::INFINITY;
            return choice;
        }

        // The candidates that would add to L are packed into the capacity that is not needed.
        let dear = free().filter(|site| site.1 > 0.0);
        let mut items = Vec::from_iter(dear.map(|(capacity, value)| Item::new(value, capacity)));
        let packing = knapsack::pack(&mut items, room);
        let opened: Enclosure = items[packing.taken..].iter().map(|it| it.profit.into()).sum();
        let rise = (opened - packing.extra.into()).max(Enclosure::ZERO);
        choice.bound = (rise + choice.bound.into()).low();

        // Whatever the free candidates hold is a multiple of their divisor, which is not 0 here.
        let need = need + room % common_divisor(free().map(|site| site.0));
        choice.price = packing.price;
        let total = (choice.worth(need) + total.into()).low();
        let net = |(&j, &value): (&usize, &f64)| match fixings.states[j] {
            Fixing::Free => choice.net(j, value),
            _ => value,
        };
        let values = Vec::from_iter(candidates.iter().zip(values).map(net));
        choice.priced = Relaxation::new(total, (candidates, &values), fixings, None);
        choice
    }

    /// A lower bound on L once a candidate, which is now `state`, is `forced` as well. Its `value`
    /// may have risen since the choice was made.
    pub(super) fn with(&self, candidate: usize, state: Fixing, value: f64, forced: Fixing) -> f64 {
        self.priced.with(state, self.net(candidate, value), forced).max(self.bound)
    }

    /// At most a free candidate's value, less what its capacity earns.
    pub(super) fn net(&self, candidate: usize, value: f64) -> f64 {
        if self.price == 0.0 {
            return value;
        }
        (Enclosure::from(value) - self.worth(self.capacities[candidate])).low()
    }

    fn worth(&self, capacity: i128) -> Enclosure {
        Enclosure::around(capacity as f64) * self.price.into()
    }
}

/// The sum of so many of the largest capacities.
fn largest(mut capacities: Vec<i128>, count: usize) -> i128 {
    if count < capacities.len() {
        capacities.select_nth_unstable_by(count, |a, b| b.cmp(a));
    }
    capacities.iter().take(count).sum()
}
