//! Who is within a radius of a candidate, exactly. A distance equal to the radius is within.

use rayon::prelude::*;

use super::points::BATCH;
use super::{Form, Points, Space};
use crate::{Error, error};

impl Space<'_> {
    /// Whether a customer's distance to a candidate is at most `radius`, exactly. It is not if
    /// there is no route, or no such pair.
    ///
    /// A network searches from the candidate, and remembers a limited number of such searches.
    ///
    /// ```
    /// use minisum_verifier::space::Space;
    ///
    /// // As doubles, 0.1 and 0.2 add up to more than 0.3.
    /// let path = Space::network(3, &[(0, 1, 0.1), (1, 2, 0.2)], false, vec![0, 1], vec![2])?;
    /// assert!(path.is_within(1, 0, 0.2) && !path.is_within(0, 0, 0.3));
    /// # Ok::<(), minisum_verifier::Error>(())
    /// ```
    pub fn is_within(&self, customer: usize, candidate: usize, radius: f64) -> bool {
        let Some(radius) = finite(radius) else { return false };
        if customer >= self.customers || candidate >= self.candidates {
            return false;
        }
        match &self.form {
            Form::Points(points) => points.is_within(customer, candidate, radius),
            Form::Matrix(entries) => entries[candidate * self.customers + customer] <= radius,
            Form::Trips(trips) => trips.length(customer, candidate).is_some_and(|it| it <= radius),
            Form::Network(network) => network.is_within(customer, candidate, radius),
        }
    }

    /// The customers that are [within](Self::is_within) `radius` of a candidate, in any order.
    pub fn within(&self, candidate: usize, radius: f64) -> Vec<u32> {
        let Some(radius) = finite(radius).filter(|_| candidate < self.candidates) else {
            return Vec::new();
        };
        let keep = |(customer, length): (usize, f64)| (length <= radius).then_some(customer as u32);
        match &self.form {
            Form::Points(points) => points.within(candidate, radius),
            Form::Matrix(entries) => {
                let run = &entries[candidate * self.customers..][..self.customers];
                run.iter().copied().enumerate().filter_map(keep).collect()
            }
            Form::Trips(trips) => trips.to(candidate).filter_map(keep).collect(),
            Form::Network(network) => network.within(&[candidate], radius),
        }
    }

    /// The candidates that a customer is [within](Self::is_within) `radius` of, in any order.
    pub(crate) fn candidates_within(&self, customer: usize, radius: f64) -> Vec<usize> {
        let Some(radius) = finite(radius) else { return Vec::new() };
        match &self.form {
            Form::Points(points) => points.candidates_within(customer, radius),
            Form::Network(network) => network.candidates_within(customer, radius),
            _ => (0..self.candidates).filter(|&j| self.is_within(customer, j, radius)).collect(),
        }
    }

    /// The customers that have none of these candidates within `radius`, in rising order. With an
    /// infinite radius, they are those that have no route to any.
    pub fn unserved(&self, sites: &[usize], radius: f64) -> Result<Vec<usize>, Error> {
        self.validate_sites(sites)?;
        error::amounts("the radius", [radius.clamp(f64::NEG_INFINITY, error::LARGEST)])?;
        let radius = radius.min(f64::MAX);
        let mut is_served = vec![false; self.customers];
        let mut serve = |all: Vec<u32>| all.iter().for_each(|&it| is_served[it as usize] = true);
        match &self.form {
            Form::Points(points) => points.serve(sites, radius, &mut is_served, &self.stop),
            Form::Network(network) => serve(network.within(sites, radius)),
            _ => sites.iter().for_each(|&site| serve(self.within(site, radius))),
        }
        self.stop.check()?;
        Ok((0..self.customers).filter(|&customer| !is_served[customer]).collect())
    }
}

/// A radius that holds every route that this one holds, and no pair without a route.
fn finite(radius: f64) -> Option<f64> {
    (radius >= 0.0).then_some(radius.min(f64::MAX))
}

impl Points {
    fn is_within(&self, customer: usize, candidate: usize, radius: f64) -> bool {
        self.ruler.is_within(self.customers[customer], self.candidates[candidate], radius)
    }

    fn within(&self, candidate: usize, radius: f64) -> Vec<u32> {
        let [inside, outside] = self.sketch.squares_around(radius);
        let (spot, mut found) = (self.sketch.embed(self.candidates[candidate]), Vec::new());
        self.customer_tree().root().visit(&self.sketch, spot, outside, &mut |square, customer| {
            if square < inside || self.is_within(customer, candidate, radius) {
                found.push(customer as u32);
            }
        });
        found
    }

    fn candidates_within(&self, customer: usize, radius: f64) -> Vec<usize> {
        let [inside, outside] = self.sketch.squares_around(radius);
        let (spot, mut found) = (self.sketch.embed(self.customers[customer]), Vec::new());
        self.tree().root().visit(&self.sketch, spot, outside, &mut |square, candidate| {
            if square < inside || self.is_within(customer, candidate, radius) {
                found.push(candidate);
            }
        });
        found
    }

    /// Marks the customers whose nearest site is within `radius`.
    fn serve(&self, sites: &[usize], radius: f64, is_served: &mut [bool], stop: &crate::Stop) {
        let (sites, tree) = self.distinct(sites.iter().map(|&it| self.candidates[it]).collect());
        let [inside, outside] = self.sketch.squares_around(radius);
        let batches = is_served.par_chunks_mut(BATCH).zip(self.customers.par_chunks(BATCH));
        batches.filter(|_| !stop.is_due()).for_each(|(is_served, customers)| {
            let mut found = Vec::new();
            for (is_served, &customer) in is_served.iter_mut().zip(customers) {
                let (spot, mut limit) = (self.sketch.embed(customer), outside);
                tree.root().nearest(&self.sketch, spot, &mut limit, &mut found);
                *is_served = found.drain(..).rev().any(|(square, site)| {
                    square < inside || self.ruler.is_within(customer, sites[site], radius)
                });
            }
        });
    }
}

#[cfg(test)]
mod tests;
