//! A space as a result or an input file states it.

use super::{Metric, Rounding, Space};
use crate::{Customer, Point, Real};

/// The customers and candidates of a [`Space`], a reference to which converts to this.
#[derive(Clone, Copy, Debug)]
pub struct Places<'a, T> {
    pub(crate) customers: usize,
    /// Unless distances are given one by one.
    pub(crate) map: Option<Map<'a, T>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Map<'a, T> {
    pub(crate) customers: &'a [Customer<T>],
    /// Without these, the candidates are the customers.
    pub(crate) candidates: Option<&'a [Point<T>]>,
    pub(crate) ruler: Ruler<T>,
    pub(crate) rounding: Rounding,
}

/// How distance between points is measured. It is no part of the API.
#[derive(Clone, Copy, Debug)]
pub enum Ruler<T> {
    /// In the plane.
    Plane(Metric),
    /// On a sphere of this radius.
    Sphere(T),
}

// For the C library, which then links no space to state one. They are no part of the API.
#[doc(hidden)]
impl<'a, T> Places<'a, T> {
    pub fn table(customers: usize) -> Self {
        Self { customers, map: None }
    }

    pub fn points(
        customers: &'a [Customer<T>],
        candidates: Option<&'a [Point<T>]>,
        ruler: Ruler<T>,
    ) -> Self {
        let map = Map { customers, candidates, ruler, rounding: Rounding::None };
        Self { customers: customers.len(), map: Some(map) }
    }
}

impl<'a, T: Real, S: Space<Real = T>> From<&'a S> for Places<'a, T> {
    fn from(space: &'a S) -> Self {
        Self { customers: space.customer_count(), map: space.map() }
    }
}
