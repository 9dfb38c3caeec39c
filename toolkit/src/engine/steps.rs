//! The core's proof of a cover, in the verifier's terms.

use std::mem::take;

use minisum_core::Real;
use minisum_core::cover::Step as Item;
use minisum_verifier::cover::{Bound, Certificate, Cut, Reduction, Step};

/// Gathers the items of each step. One that is unknown here is left out, and so proves nothing.
pub(crate) fn certificate<T: Real + Into<f64>>(
    items: impl Iterator<Item = Item<T>>,
) -> Certificate {
    let (mut steps, mut bound) = (Vec::new(), Bound::default());
    let (mut customers, mut cuts) = (Vec::new(), Vec::new());
    for item in items {
        let mut add = |step| add(&mut steps, step);
        match item {
            Item::Needy(customer) => add(Step::Reduce(vec![Reduction::Needy(customer)])),
            Item::Dominated(a, b) => add(Step::Reduce(vec![Reduction::Dominated(a, b)])),
            Item::Implied(a, b) => add(Step::Reduce(vec![Reduction::Implied(a, b)])),
            Item::Merge => add(Step::Merge),
            Item::Require => add(Step::Require),
            Item::AddCustomer(customer) | Item::Part(customer) => customers.push(customer),
            Item::AddCut(cut) => cuts.push(cut),
            Item::Cut(divisor) => {
                let cut = Cut::new(take(&mut customers), take(&mut cuts), divisor as u32);
                add(Step::Cuts(vec![cut]));
            }
            Item::Forget(cut) => add(Step::Forget(vec![cut])),
            Item::CustomerMultiplier(customer, it) => bound.customers.push((customer, it.into())),
            Item::CutMultiplier(cut, it) => bound.cuts.push((cut, it.into())),
            Item::Close(candidate) => bound.close.push(candidate),
            Item::Open(candidate) => bound.open.push(candidate),
            Item::Bound(price) => {
                bound.price = price.into();
                add(Step::Bound(take(&mut bound).into()));
            }
            Item::Branch(candidate) => add(Step::Branch(candidate)),
            Item::Together(first, second) => add(Step::Together([first, second])),
            Item::Split => add(Step::Parts(take(&mut customers))),
            Item::End => add(Step::End),
            _ => {}
        }
    }
    Certificate::new(steps)
}

/// A list joins one of its kind that comes just before.
fn add(steps: &mut Vec<Step>, step: Step) {
    match (steps.last_mut(), step) {
        (Some(Step::Reduce(list)), Step::Reduce(more)) => list.extend(more),
        (Some(Step::Cuts(list)), Step::Cuts(more)) => list.extend(more),
        (Some(Step::Forget(list)), Step::Forget(more)) => list.extend(more),
        (_, step) => steps.push(step),
    }
}
