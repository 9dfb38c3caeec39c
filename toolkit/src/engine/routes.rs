//! Which candidates each customer has a route to, without asking about every pair in sparse data.

use super::AnySpace;
use crate::Instance;
use crate::base::memory;

/// Each customer's routes.
pub(super) struct Routes<'a> {
    space: &'a AnySpace<'a>,
    /// The candidates to look at: a list for each customer, or one for them all.
    lists: Vec<Vec<u32>>,
}

impl<'a> Routes<'a> {
    pub(super) fn new(instance: &Instance, space: &'a AnySpace<'a>) -> crate::Result<Self> {
        let Some(trips) = instance.trips() else {
            let all = memory::collect(0..instance.candidates().len() as u32)?;
            return Ok(Self { space, lists: vec![all] });
        };
        let mut lists = memory::filled(Vec::new(), instance.customers().len())?;
        for trip in trips.iter() {
            memory::push(&mut lists[trip.customer as usize], trip.candidate)?;
        }
        Ok(Self { space, lists })
    }

    /// The candidates that a customer reaches, in order, each with its distance.
    pub(super) fn of(&self, customer: usize) -> impl Iterator<Item = (usize, f64)> {
        let list = self.lists.get(customer).unwrap_or(&self.lists[0]);
        let route = move |&j: &u32| (j as usize, self.space.distance(customer, j as usize));
        list.iter().map(route).filter(|route| route.1.is_finite())
    }
}
