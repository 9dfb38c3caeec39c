//! Each customer's open sites, nearest first, and last of all going unserved.

use core::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::Real;
use crate::capacity::load::Load;
use crate::capacity::program::{Program, Size, span};
use crate::capacity::solution::Part;
use crate::space::NONE;
use crate::support::{Arena, Array, Bytes};

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, packed)]
pub(crate) struct Choice<T> {
    pub(crate) cost: T,
    /// For going unserved, the number of sites.
    pub(crate) site: u32,
    pub(crate) arc: u32,
}

pub(crate) struct Choices<'m, T> {
    starts: Array<'m, u32>,
    pub(crate) all: Array<'m, Choice<T>>,
}

impl<'m, T: Real> Choices<'m, T> {
    pub(crate) const fn bytes(size: Size) -> Bytes {
        let choices = size.choices.saturating_add(size.customers);
        Bytes::NONE.array::<u32>(size.customers.saturating_add(1)).array::<Choice<T>>(choices)
    }

    pub(crate) fn new(size: Size, arena: &mut Arena<'m>) -> Self {
        let all = arena.dirty(size.choices + size.customers);
        Self { starts: arena.filled(size.customers + 1, 0), all }
    }

    /// Lists them, with or without the trips that only `break_ties`. Gives the work that it took.
    pub(crate) fn fill(&mut self, program: &Program<T>, is_open: &[u8], breaks_ties: bool) -> u64 {
        let (customers, nowhere) = (program.customers, program.sites.len() as u32);
        let holds_all = self.all.len() >= program.arcs.len() + customers.len();
        let mut len = 0;
        for customer in 0..customers.len() {
            let rate = if breaks_ties { customers.rates[customer] } else { program.rate(customer) };
            let (penalty, load) =
                (customers.penalties[customer], customers.demands.loads[customer]);
            let share = (self.all.len() - len) / (customers.len() - customer).max(1);
            let end = if holds_all { usize::MAX } else { len + share - 1 };
            for (arc, index) in program.row(customer).iter().zip(program.span(customer)) {
                let site = arc.site;
                if is_open.get(site as usize) != Some(&1) {
                    continue;
                }
                let cost = rate * arc.distance;
                if cost > penalty || len == end {
                    break;
                }
                if program.rules.is_split || load <= program.sites.capacities.loads[site as usize] {
                    self.all[len] = Choice { cost, site, arc: index as u32 };
                    len += 1;
                }
            }
            self.all[len] = Choice { cost: penalty, site: nowhere, arc: NONE };
            len += 1;
            self.starts[customer + 1] = len as u32;
            program.pulse.count_terms(program.row(customer).len());
        }
        program.arcs.len() as u64 + 4 * len as u64
    }

    /// Multiplies each customer's penalty by its own factor.
    pub(crate) fn boost(&mut self, factors: &[T]) {
        for (&end, &factor) in self.starts.iter().skip(1).zip(factors) {
            let last = self.all[end as usize - 1];
            self.all[end as usize - 1] = Choice { cost: last.cost * factor, ..last };
        }
    }

    #[inline(always)]
    pub(crate) fn span(&self, customer: usize) -> Range<usize> {
        span(&self.starts, customer)
    }

    /// A customer's choices, each with its number.
    #[inline(always)]
    pub(crate) fn of(&self, customer: usize) -> impl Iterator<Item = (u32, Choice<T>)> {
        let span = self.span(customer);
        (span.start as u32..).zip(self.all.get(span).unwrap_or_default().iter().copied())
    }

    /// A customer's cheapest choice other than `but`, if each site charges a price for its `size`.
    #[inline]
    pub(crate) fn cheapest(
        &self,
        customer: usize,
        size: T,
        prices: &Array<T>,
        but: u32,
    ) -> (u32, T) {
        let mut best = (NONE, T::INFINITY);
        for (index, Choice { cost, site, .. }) in self.of(customer) {
            if cost >= best.1 {
                break;
            }
            let priced = cost + size * prices[site as usize];
            if priced < best.1 && index != but {
                best = (index, priced);
            }
        }
        best
    }

    pub(crate) fn part(
        &self,
        program: &Program<T>,
        customer: u32,
        choice: u32,
        load: Load,
    ) -> Part<T> {
        match program.arcs.get(self.all[choice as usize].arc as usize) {
            Some(arc) => Part { load, distance: arc.distance, customer, site: arc.site },
            None => Part { load, distance: T::ZERO, customer, site: NONE },
        }
    }
}
