//! The result of a problem with capacities.

use super::problem::Family;
use super::{Answer, Encoder, Places, Problem, sealed};
use crate::Real;
use crate::capacity::{Capacity, Certificate, Goal, Options, Plan, Step};

impl<'a, T: Real> Problem<'a, T> {
    /// A problem [with capacities](crate::capacity).
    pub fn capacity(
        space: impl Into<Places<'a, T>>,
        goal: Goal<'a, T>,
        capacity: Capacity<'a, T>,
        options: &Options<'a, T>,
    ) -> Self {
        let places = space.into();
        let named = |name| Self::new(name, Family::Capacity, places);
        let problem = match goal {
            Goal::Median(p) => Self { p: Some(p), ..named("median") },
            Goal::Facility(cost) => Self { open_cost: Some(cost), ..named("facility") },
            Goal::Cover(goal) => Self::covering(Family::Capacity, places, goal),
            Goal::Fit(_) => Self { name: None, ..named("") },
        };
        Self {
            existing: options.existing,
            within: options.within.map(|radius| radius.length),
            unserved_cost: options.unserved_cost,
            capacity: Some(capacity),
            loads: options.loads,
            is_split: options.is_split,
            ..problem
        }
    }
}

impl<T: Real> Answer<T> for Plan<'_, T> {}
impl<T: Real> sealed::Answer<T> for Plan<'_, T> {
    fn suits(problem: &Problem<T>) -> bool {
        problem.family == Family::Capacity
    }

    fn write(&self, problem: &Problem<T>, to: &mut Encoder) {
        to.counts("sites", &mut self.sites()).key("assignments").open(b'[');
        let mut parts = self.parts().peekable();
        for customer in 0..problem.places.customers {
            let mut next = || parts.next_if(|part| part.customer == customer);
            if problem.is_split {
                to.open(b'[');
                while let Some(part) = next() {
                    to.open(b'[').count(part.site).real(part.load).close("]");
                }
                to.close("]");
            } else if let Some(part) = next() {
                to.count(part.site);
            } else {
                to.bare("null");
            }
        }
        to.close("]").figures(self.cost(), self.lower_bound());
        self.certificate().into_iter().for_each(|certificate| tree(certificate, to));
    }
}

#[inline(never)]
fn tree<T: Real>(certificate: Certificate<T>, to: &mut Encoder) {
    let is_item = |step: &Step<T>| !matches!(step, Step::Leaf | Step::Branch(_) | Step::Assign(..));
    to.key("certificate").open(b'{').key("tree").open(b'[');
    let mut rest = certificate.steps();
    // A node's items come before it, and are read again for each of its lists.
    let mut start = rest.clone();
    while let Some(node) = rest.find(|step| !is_item(step)) {
        let items = || start.clone().take_while(is_item);
        to.open(b'{').multipliers(|| {
            items().filter_map(|item| match item {
                Step::Multiplier(customer, value) => Some((customer, value)),
                _ => None,
            })
        });
        if items().any(|item| item == Step::Fractional) {
            to.key("fractional").bare("true");
        }
        let closed = |item| if let Step::Close(site) = item { Some(site) } else { None };
        let opened = |item| if let Step::Open(site) = item { Some(site) } else { None };
        to.counts("close", &mut items().filter_map(closed));
        to.counts("open", &mut items().filter_map(opened));
        if let Step::Branch(site) | Step::Assign(_, site) = node {
            to.key("branch").count(site);
        }
        if let Step::Assign(customer, _) = node {
            to.key("customer").count(customer);
        }
        to.close("}");
        start = rest.clone();
    }
    to.close("]}");
}
