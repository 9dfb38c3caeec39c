//! An answer to a program, which need not be feasible.

use bytemuck::{Pod, Zeroable};

use super::load::Load;
use super::program::{Customers, Rules, Service, Sites, accumulate, span};
use crate::Real;
use crate::cover::pulse::Pulse;
use crate::space::NONE;
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes, Sum, copy};

/// Some of a customer's load, and the site that takes it, or [`NONE`].
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, packed)]
pub(super) struct Part<T> {
    pub(super) load: Load,
    pub(super) distance: T,
    pub(super) customer: u32,
    pub(super) site: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Score<T> {
    /// Infinite unless it is feasible.
    pub(super) cost: T,
    /// What the search lowers: the cost with all penalties, and with the trips that break ties.
    pub(super) guide: T,
    /// The weight that is unserved, on its scale.
    pub(super) lost: Load,
}

impl<T: Real> Score<T> {
    pub(super) const NONE: Self = Self { cost: T::INFINITY, guide: T::INFINITY, lost: Load::ZERO };

    pub(super) fn beats(self, other: Self) -> bool {
        let is_below = |a: T, b: T| a + a * T::EPSILON * T::of(8.0) < b;
        is_below(self.cost, other.cost)
            || self.cost <= other.cost && is_below(self.guide, other.guide)
    }
}

pub(super) struct Solution<'m, T> {
    pub(super) is_open: Array<'m, u8>,
    /// Each customer's parts add up to its load. They are in no order.
    pub(super) parts: List<'m, Part<T>>,
    /// What each site charged for a unit of size, when the customers were last divided.
    pub(super) prices: Array<'m, T>,
    pub(super) score: Score<T>,
}

/// The most parts of a solution. A vertex of the transportation problem divides fewer customers
/// than there are sites, and ties add a few.
pub(super) const fn most_parts(customers: usize, sites: usize) -> usize {
    customers.saturating_mul(2).saturating_add(sites)
}

impl<'m, T: Real> Solution<'m, T> {
    pub(super) const fn bytes(customers: usize, sites: usize) -> Bytes {
        Bytes::NONE
            .array::<u8>(sites)
            .array::<T>(sites)
            .array::<Part<T>>(most_parts(customers, sites))
    }

    pub(super) fn new(customers: usize, sites: usize, arena: &mut Arena<'m>) -> Self {
        let parts = List::new(most_parts(customers, sites), arena);
        Self {
            is_open: arena.filled(sites, 0),
            parts,
            prices: arena.filled(sites, T::ZERO),
            score: Score::NONE,
        }
    }

    pub(super) fn sites(&self) -> impl Iterator<Item = usize> {
        self.is_open.iter().enumerate().filter(|it| *it.1 != 0).map(|it| it.0)
    }

    /// Becomes another solution for the same customers, whose sites have other numbers.
    pub(super) fn adopt(&mut self, other: &Solution<T>, number: &dyn Fn(usize) -> u32) {
        self.is_open.fill(0);
        self.prices.fill(T::ZERO);
        for site in other.sites() {
            let own = number(site) as usize;
            (self.is_open[own], self.prices[own]) = (1, other.prices[site]);
        }
        self.parts.clear();
        self.score = other.score;
        for &part in other.parts.iter() {
            let site = if part.site == NONE { NONE } else { number(part.site as usize) };
            if self.parts.push(Part { site, ..part }).is_err() {
                self.score = Score::NONE;
            }
        }
    }

    pub(super) fn rate(
        &mut self,
        rules: &Rules<T>,
        customers: &Customers<T>,
        sites: &Sites<T>,
        pulse: &Pulse<T>,
    ) {
        pulse.count(sites.len() + self.parts.len());
        let opening = Sum::of(self.sites().map(|site| sites.costs[site]));
        let (mut travel, mut penalties) = (Sum::default(), Sum::default());
        let (mut lost, mut serves_all) = (Load::ZERO, true);
        for part in self.parts.iter() {
            let customer = part.customer as usize;
            let fraction = customers.fraction(customer, part.load);
            if part.site == NONE {
                penalties += fraction * customers.penalties[customer];
                (lost, serves_all) = (lost + customers.weight(customer, fraction), false);
            } else {
                travel += fraction * customers.rates[customer] * part.distance;
            }
        }
        let (travel, penalties) = (travel.value(), penalties.value());
        let paid = opening + if rules.is_travel_free { T::ZERO } else { travel };
        let cost = match rules.service {
            Service::Everyone if serves_all => paid,
            Service::Share(allowed) if lost <= allowed => paid,
            Service::Priced => paid + penalties,
            _ => T::INFINITY,
        };
        self.score = Score { cost, guide: (opening + travel + penalties).lesser(T::MAX), lost };
    }
}

/// A solution's parts by site. The unserved come after the last site.
pub(super) struct Members<'m> {
    starts: Array<'m, u32>,
    parts: Array<'m, u32>,
}

impl<'m> Members<'m> {
    pub(super) const fn bytes(customers: usize, sites: usize) -> Bytes {
        Bytes::NONE.array::<u32>(sites.saturating_add(3)).array::<u32>(most_parts(customers, sites))
    }

    pub(super) fn new(customers: usize, sites: usize, arena: &mut Arena<'m>) -> Self {
        Self { starts: arena.dirty(sites + 3), parts: arena.dirty(most_parts(customers, sites)) }
    }

    pub(super) fn index<T: Real>(&mut self, solution: &Solution<T>) {
        // Each start is kept one place later, where filling moves it on to the next.
        let slot = |part: &Part<T>| (part.site as usize).min(solution.is_open.len()) + 1;
        self.starts.fill(0);
        solution.parts.iter().for_each(|part| self.starts[slot(part)] += 1);
        accumulate(&mut self.starts);
        for (part, index) in solution.parts.iter().zip(0..) {
            self.parts[self.starts[slot(part)] as usize] = index;
            self.starts[slot(part)] += 1;
        }
    }

    pub(super) fn of(&self, site: usize) -> &[u32] {
        self.parts.get(span(&self.starts, site)).unwrap_or_default()
    }
}

/// Copies a solution of the same program.
pub(super) fn keep<T: Real>(to: &mut Solution<T>, from: &Solution<T>) {
    copy(&mut to.is_open, &from.is_open);
    copy(&mut to.prices, &from.prices);
    to.parts.clear();
    from.parts.iter().for_each(|&part| _ = to.parts.push(part));
    to.score = from.score;
}
