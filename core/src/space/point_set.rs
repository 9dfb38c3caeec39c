//! The customers and candidates of a plane or a sphere.

use super::Rounding;
use super::error::{Error, check_count, check_each};
use super::places::{Map, Ruler};
use crate::{Customer, Point, Real};

#[derive(Clone, Copy, Debug)]
pub(super) struct PointSet<'a, T> {
    pub(super) customers: &'a [Customer<T>],
    /// Without these, the candidates are the customers.
    pub(super) candidates: Option<&'a [Point<T>]>,
}

impl<'a, T: Real> PointSet<'a, T> {
    pub(super) fn new(
        customers: &'a [Customer<T>],
        valid: impl Fn(&Point<T>) -> bool,
    ) -> Result<Self, Error> {
        check_count(customers.len())?;
        check_each(customers, |customer| valid(&customer.at), Error::Customer)?;
        check_each(customers, |customer| customer.weight.is_amount(), Error::Weight)?;
        Ok(Self { customers, candidates: None })
    }

    pub(super) fn with_candidates(
        self,
        candidates: &'a [Point<T>],
        valid: impl Fn(&Point<T>) -> bool,
    ) -> Result<Self, Error> {
        check_count(candidates.len())?;
        check_each(candidates, valid, Error::Candidate)?;
        Ok(Self { candidates: Some(candidates), ..self })
    }

    pub(super) fn map(&self, ruler: Ruler<T>, rounding: Rounding) -> Map<'a, T> {
        Map { customers: self.customers, candidates: self.candidates, ruler, rounding }
    }

    pub(super) fn candidate_count(&self) -> usize {
        self.candidates.map_or(self.customers.len(), <[_]>::len)
    }

    pub(super) fn weight(&self, customer: usize) -> T {
        self.customers.get(customer).map_or(T::ZERO, |customer| customer.weight)
    }

    pub(super) fn customer(&self, customer: usize) -> Option<Point<T>> {
        self.customers.get(customer).map(|customer| customer.at)
    }

    pub(super) fn candidate(&self, candidate: usize) -> Option<Point<T>> {
        match self.candidates {
            Some(candidates) => candidates.get(candidate).copied(),
            None => self.customer(candidate),
        }
    }

    pub(super) fn points(&self) -> impl Iterator<Item = Point<T>> {
        let candidates = self.candidates.unwrap_or_default().iter().copied();
        self.customers.iter().map(|customer| customer.at).chain(candidates)
    }
}
