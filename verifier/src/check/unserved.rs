//! The keys `covered` and `unserved`.

use super::Verdict;
use crate::text::count;
use crate::{Enclosure, Instance};

/// Holds the `claimed` weight and list against the customers that are truly `unserved`, which rise.
pub(super) fn check(
    instance: &Instance,
    claimed: (Option<f64>, Option<&[usize]>),
    unserved: &[usize],
    verdict: &mut Verdict,
) {
    let is_served = |customer: &usize| unserved.binary_search(customer).is_err();
    let served = (0..instance.weights.len()).filter(is_served);
    let covered = served.map(|customer| Enclosure::from(instance.weights[customer])).sum();
    check_with(instance, claimed, covered, unserved, verdict);
}

/// The same, given the weight that is truly `covered`, since a part of a customer may be.
pub(super) fn check_with(
    instance: &Instance,
    claimed: (Option<f64>, Option<&[usize]>),
    covered: Enclosure,
    unserved: &[usize],
    verdict: &mut Verdict,
) {
    let is_served = |customer: &usize| unserved.binary_search(customer).is_err();
    let covered = verdict.check_figure("covered", "the weight served is", claimed.0, covered);
    verdict.extra.extend(covered.map(|weight| ("covered".to_owned(), weight.into())));
    verdict.extra.insert("unserved".into(), unserved.into());

    let mut listed = claimed.1.unwrap_or(unserved).to_vec();
    listed.sort_unstable();
    let missing = unserved.iter().find(|customer| listed.binary_search(customer).is_err());
    let name = |customer| instance.customers.label(customer);
    let fault = match (listed.iter().find(|it| is_served(it)), missing) {
        (Some(&it), _) if it >= instance.weights.len() => format!("there is no customer {it}"),
        (Some(&it), _) => format!("customer {:?} is listed, but is served", name(it)),
        (None, Some(&it)) => format!("customer {:?} is unserved, but is not listed", name(it)),
        (None, None) if listed.len() > unserved.len() => "a customer is listed twice".into(),
        (None, None) => {
            let customers = count(unserved.len(), "customer");
            return verdict.confirm(format!("unserved: the sites leave out {customers}"));
        }
    };
    verdict.reject(format!("unserved: {fault}"));
}
