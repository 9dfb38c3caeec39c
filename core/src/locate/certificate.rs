//! The proof of a lower bound, as a caller reads it.

use super::log::LogEntry;
use crate::Real;

/// The proof of a [`Plan`](super::Plan)'s lower bound, which `docs/certificates.md` defines.
///
/// It splits all answers into bands by their longest trip, and bounds each band with a tree.
#[derive(Clone, Copy, Debug)]
pub struct Certificate<'m, T> {
    pub(super) log: &'m [u64],
    /// The caller's index of each position.
    pub(super) customers: &'m [u32],
    pub(super) candidates: &'m [u32],
    pub(super) real: core::marker::PhantomData<T>,
}

impl<'m, T: Real> Certificate<'m, T> {
    /// The bands, from the shortest trips to the longest.
    pub fn bands(&self) -> impl Iterator<Item = Band<'m, T>> + use<'m, T> {
        let (certificate, mut previous) = (*self, -T::ONE);
        core::iter::from_fn(move || {
            let next = |entry: &LogEntry<T>| LogEntry::read(certificate.log, entry.link()?);
            let all = core::iter::successors(LogEntry::read(certificate.log, 0), next);
            let later = all.filter(|band| band.value > previous);
            let entry = later.reduce(|a, b| if b.value < a.value { b } else { a })?;
            previous = entry.value;
            Some(Band { certificate, entry })
        })
    }

    fn candidate(&self, position: usize) -> usize {
        self.candidates.get(position).map_or(usize::MAX, |&index| index as usize)
    }
}

/// What a band's tree shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum BandKind {
    /// A bound on the cost of its answers.
    Cost,
    /// That it has no answers, as they would leave a customer without a site.
    Uncovered,
}

/// The answers whose longest trip is below a limit, but not below the previous band's.
#[derive(Clone, Copy, Debug)]
pub struct Band<'m, T> {
    certificate: Certificate<'m, T>,
    entry: LogEntry<'m, T>,
}

impl<'m, T: Real> Band<'m, T> {
    /// What its tree shows.
    pub fn kind(&self) -> BandKind {
        self.entry.kind()
    }

    /// The limit, if there is one.
    pub fn below(&self) -> Option<T> {
        self.entry.value.is_finite().then_some(self.entry.value)
    }

    /// The tree in preorder: a branch is followed by the subtree in which its candidate is open,
    /// and then by the one in which it is closed.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'m, T>> + use<'m, T> {
        let certificate = self.certificate;
        let log = certificate.log.get(..self.entry.link().unwrap_or(0)).unwrap_or_default();
        let first = LogEntry::read(log, self.entry.end);
        let entries = core::iter::successors(first, |node| LogEntry::read(log, node.end));
        entries.map(move |entry| Node { certificate, entry })
    }
}

/// A branch or a leaf of a band's tree.
#[derive(Clone, Copy, Debug)]
pub struct Node<'m, T> {
    certificate: Certificate<'m, T>,
    entry: LogEntry<'m, T>,
}

impl<'m, T: Real> Node<'m, T> {
    /// Each customer with its multiplier, in no particular order. A node with none uses its
    /// parent's.
    pub fn multipliers(&self) -> impl ExactSizeIterator<Item = (usize, T)> + use<'m, T> {
        let pairs = self.certificate.customers.iter().zip(self.entry.multipliers);
        pairs.map(|(&customer, &multiplier)| (customer as usize, multiplier))
    }

    /// The candidates that the multipliers show must be closed.
    pub fn closed(&self) -> impl ExactSizeIterator<Item = usize> + use<'m, T> {
        let certificate = self.certificate;
        self.entry.closed.iter().map(move |&position| certificate.candidate(position as usize))
    }

    /// The candidates that the multipliers show must be open.
    pub fn opened(&self) -> impl ExactSizeIterator<Item = usize> + use<'m, T> {
        let certificate = self.certificate;
        self.entry.opened.iter().map(move |&position| certificate.candidate(position as usize))
    }

    /// The candidate that it branches on, unless it is a leaf.
    pub fn branch(&self) -> Option<usize> {
        self.entry.branch().map(|position| self.certificate.candidate(position))
    }
}
