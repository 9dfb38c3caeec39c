//! A solver's answer under capacities.

use bytemuck::{Pod, Zeroable};

use super::Certificate;
use crate::Real;

/// A customer, or some of its load, at a site.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Part<T> {
    /// The customer's index.
    pub customer: usize,
    /// The index of the site's candidate.
    pub site: usize,
    /// What it uses of the capacity.
    pub load: T,
    /// How far it travels.
    pub distance: T,
}

/// A part as it lies in lent memory.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, packed)]
pub(super) struct Stored<T> {
    pub(super) load: T,
    pub(super) distance: T,
    pub(super) customer: u32,
    pub(super) site: u32,
}

/// Chosen sites, who goes to each, the cost, and a bound with its proof. It lives in the memory
/// that was lent.
#[derive(Clone, Copy, Debug)]
pub struct Plan<'m, T: Real> {
    pub(super) sites: &'m [u32],
    pub(super) parts: &'m [Stored<T>],
    pub(super) cost: T,
    pub(super) bound: T,
    pub(super) certificate: Option<Certificate<'m, T>>,
}

impl<'m, T: Real> Plan<'m, T> {
    /// The open candidates, existing ones included, in rising order.
    pub fn sites(&self) -> impl ExactSizeIterator<Item = usize> + use<'m, T> {
        self.sites.iter().map(|&site| site as usize)
    }

    /// Who goes where, by rising customer and then site. Load that is in no part is unserved.
    ///
    /// A customer has one part at most, unless it may be [split](super::Options::split). Loads add up
    /// exactly, and where no single real can state one, its site has several parts.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = Part<T>> + use<'m, T> {
        self.parts.iter().map(|&Stored { load, distance, customer, site }| Part {
            customer: customer as usize,
            site: site as usize,
            load,
            distance,
        })
    }

    /// What the goal minimises.
    pub fn cost(&self) -> T {
        self.cost
    }

    /// A cost that no plan can beat, if the method looked for one.
    pub fn lower_bound(&self) -> Option<T> {
        self.certificate.map(|_| self.bound)
    }

    /// The proof of the lower bound.
    pub fn certificate(&self) -> Option<Certificate<'m, T>> {
        self.certificate
    }
}
