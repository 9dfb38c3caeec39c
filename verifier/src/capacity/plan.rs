//! Checks who goes where, and what that costs.

use std::cmp::Ordering;

use malachite::Rational;

use super::problem::Unserved;
use super::{Assignment, Problem, sums};
use crate::space::rational;
use crate::{Enclosure, Error, cover, locate};

/// What a plan achieves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// What the problem minimises.
    pub cost: Enclosure,
    /// The weight that is served, in which a part of a customer counts as its fraction.
    pub covered: Enclosure,
    /// The customers that are not served in full, in rising order.
    pub unserved: Vec<usize>,
}

/// Some or all of a customer, at one site.
struct Part {
    customer: usize,
    site: usize,
    load: f64,
}

/// The assignments of a plan, each of which is sound on its own.
#[derive(Default)]
struct Plan {
    parts: Vec<Part>,
    /// The customers that are not served in full, each with the fraction that is not.
    rests: Vec<(usize, Rational)>,
}

impl Problem<'_> {
    /// What these candidates and assignments achieve, if they are a plan for the problem. A fault
    /// is an [`Error::Sites`], which names the customer or the site.
    pub fn check(&self, sites: &[usize], assignments: &[Assignment]) -> Result<Outcome, Error> {
        self.allow(sites)?;
        let plan = self.read(sites, assignments)?;
        self.check_loads(&plan.parts)?;
        let travel = self.travel(&plan.parts)?;

        let weight = |customer: usize| Enclosure::from(self.weights[customer]);
        let covered: Enclosure =
            plan.parts.iter().map(|part| weight(part.customer) * self.fraction(part)).sum();
        let rests = || plan.rests.iter().map(|(customer, rest)| (*customer, sums::enclose(rest)));
        if let Unserved::BeyondShare(share) = self.unserved {
            let lost = rests().map(|(customer, rest)| weight(customer) * rest).sum();
            let exact = |(i, rest): &(usize, Rational)| rational(self.weights[*i]) * rest;
            let exact = || plan.rests.iter().map(exact).sum();
            if !cover::meets(self.weights, share, lost, exact) {
                let found = covered.middle() / (covered + lost).middle();
                return Err(Error::Sites(format!(
                    "they serve {found} of the weight, and not {share}"
                )));
            }
        }
        let prices: Enclosure =
            rests().filter_map(|(i, rest)| Some(self.unserved_price(i)? * rest)).sum();
        let opening: Enclosure = sites.iter().map(|&j| Enclosure::from(self.open_costs[j])).sum();
        let unserved = plan.rests.iter().map(|rest| rest.0).collect();
        Ok(Outcome { cost: opening + travel + prices, covered, unserved })
    }

    /// Checks that these candidates may be the sites, whoever goes to them.
    pub(crate) fn allow(&self, sites: &[usize]) -> Result<(), Error> {
        let any = locate::Problem::center(self.space).with_existing(self.existing)?;
        self.site_count.into_iter().fold(any, locate::Problem::with_site_count).allow(sites)
    }

    fn read(&self, sites: &[usize], assignments: &[Assignment]) -> Result<Plan, Error> {
        let (found, customers) = (assignments.len(), self.space.customer_count());
        if found != customers {
            return Err(Error::Sites(format!("there are {found} for {customers} customers")));
        }
        let mut is_open = vec![false; self.space.candidate_count()];
        sites.iter().for_each(|&site| is_open[site] = true);
        let mut plan = Plan::default();
        for (customer, assignment) in assignments.iter().enumerate() {
            let fault = |cause: String| self.fault(customer, &cause);
            let load = self.limits.loads[customer];
            let parts = match assignment {
                Assignment::Unserved => &[],
                Assignment::Whole(site) => &[(*site, load)][..],
                Assignment::Parts(parts) if self.limits.split => parts,
                Assignment::Parts(_) => {
                    return Err(fault("has a list of parts, but the options have no split".into()));
                }
            };
            for &(site, load) in parts {
                match is_open.get(site) {
                    Some(true) => plan.parts.push(Part { customer, site, load }),
                    Some(false) => {
                        let name = self.labels.candidate(site);
                        return Err(fault(format!("goes to {name:?}, which is not a site")));
                    }
                    None => return Err(fault(format!("goes to {site}, which is no candidate"))),
                }
            }
            plan.rests.extend(self.rest(load, parts).map_err(fault)?.map(|rest| (customer, rest)));
        }
        Ok(plan)
    }

    /// The fraction of a customer that its parts leave unserved, unless they serve all of it.
    fn rest(&self, load: f64, parts: &[(usize, f64)]) -> Result<Option<Rational>, String> {
        let may_stay = self.unserved != Unserved::Never;
        match parts {
            [] if may_stay => return Ok(Some(rational(1.0))),
            [] => return Err("has no site, but everyone must be served".into()),
            [(_, only)] if *only == load => return Ok(None),
            _ if load == 0.0 => return Err("has no load, so its one part must be 0".into()),
            _ => {}
        }
        let amounts = Vec::from_iter(parts.iter().map(|part| part.1));
        if let Some(amount) = amounts.iter().find(|it| !(**it > 0.0 && **it <= load)) {
            return Err(format!(
                "has a part of {amount}, but each must be above 0 and at most its load of {load}"
            ));
        }
        // Each figure is rounded away from the load, so that the two never read alike.
        let sum = || sums::enclose(&sums::exact(&amounts));
        match sums::compare(&amounts, load) {
            Ordering::Equal => Ok(None),
            Ordering::Less if may_stay => {
                Ok(Some(rational(1.0) - sums::exact(&amounts) / rational(load)))
            }
            Ordering::Less => {
                Err(format!("has parts that add up to {}, below its load of {load}", sum().low()))
            }
            Ordering::Greater => {
                Err(format!("has parts that add up to {}, above its load of {load}", sum().high()))
            }
        }
    }

    fn check_loads(&self, parts: &[Part]) -> Result<(), Error> {
        let mut loads = vec![Vec::new(); self.space.candidate_count()];
        parts.iter().for_each(|part| loads[part.site].push(part.load));
        for (site, (loads, &capacity)) in loads.iter().zip(&self.limits.capacities).enumerate() {
            if !loads.is_empty() && sums::compare(loads, capacity).is_gt() {
                return Err(Error::Sites(format!(
                    "site {:?} has a load of {}, above its capacity of {capacity}",
                    self.labels.candidate(site),
                    sums::enclose(&sums::exact(loads)).high()
                )));
            }
        }
        Ok(())
    }

    /// What the trips cost, if all may be made.
    fn travel(&self, parts: &[Part]) -> Result<Enclosure, Error> {
        let pairs = Vec::from_iter(parts.iter().map(|part| (part.customer, part.site)));
        let cost = |(part, length): (&Part, Option<Enclosure>)| {
            let Some(length) = length else {
                let name = self.labels.candidate(part.site);
                let cause = match self.within {
                    f64::INFINITY => format!("goes to {name:?}, but has no route to it"),
                    radius => format!("goes to {name:?}, which is not within {radius}"),
                };
                return Err(self.fault(part.customer, &cause));
            };
            Ok(Enclosure::from(self.travel_weight(part.customer)) * length * self.fraction(part))
        };
        parts.iter().zip(self.space.lengths(&pairs, self.within)?).map(cost).sum()
    }

    /// How much of its customer a part is.
    fn fraction(&self, part: &Part) -> Enclosure {
        let load = self.limits.loads[part.customer];
        if part.load == load { 1.0.into() } else { Enclosure::from(part.load) / load.into() }
    }

    fn fault(&self, customer: usize, cause: &str) -> Error {
        Error::Sites(format!("customer {:?} {cause}", self.labels.customer(customer)))
    }
}
