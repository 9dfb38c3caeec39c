//! A solver's answer.

use super::Certificate;
use crate::Real;
use crate::space::NONE;

/// Chosen sites, their cost, and a bound with its proof. It lives in the memory that was lent.
#[derive(Clone, Copy, Debug)]
pub struct Plan<'m, T> {
    pub(super) sites: &'m [u32],
    pub(super) assignments: &'m [u32],
    pub(super) cost: T,
    pub(super) bound: T,
    pub(super) certificate: Option<Certificate<'m, T>>,
}

impl<'m, T: Real> Plan<'m, T> {
    /// The open candidates, existing ones included, in rising order.
    pub fn sites(&self) -> impl ExactSizeIterator<Item = usize> + use<'m, T> {
        self.sites.iter().map(|&site| site as usize)
    }

    /// For each customer, its nearest open candidate, or `usize::MAX` if it is
    /// [unserved](Self::unserved).
    pub fn assignments(&self) -> impl ExactSizeIterator<Item = usize> + use<'m, T> {
        self.assignments.iter().map(|&site| if site == NONE { usize::MAX } else { site as usize })
    }

    /// The customers that pay the [`unserved_cost`](super::Options::unserved_cost), in rising order.
    pub fn unserved(&self) -> impl Iterator<Item = usize> + use<'m, T> {
        let all = self.assignments.iter().enumerate();
        all.filter_map(|(customer, &site)| (site == NONE).then_some(customer))
    }

    /// The cost of the sites.
    pub fn cost(&self) -> T {
        self.cost
    }

    /// A cost that no answer can beat, if the method looked for one.
    pub fn lower_bound(&self) -> Option<T> {
        self.certificate.map(|_| self.bound)
    }

    /// The proof of the lower bound.
    pub fn certificate(&self) -> Option<Certificate<'m, T>> {
        self.certificate
    }
}
