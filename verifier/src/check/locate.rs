//! The claims about a choice of sites.

use super::Verdict;
use crate::locate::Service;
use crate::result::{Claims, Locate};
use crate::text::count;
use crate::{Enclosure, Error, Instance};

pub(super) fn check(
    instance: &Instance,
    claims: &Claims,
    job: &Locate,
    verdict: &mut Verdict,
) -> Result<(), Error> {
    let mut options = job.options.clone();
    let task =
        options.task_with_existing(instance.candidates, instance.open_costs, instance.existing)?;
    let problem = instance.pose(&task)?;
    options.anywhere = job.is_anywhere(&claims.sites, instance.candidates);
    verdict.options = options.record();

    let (service, among) = if options.anywhere {
        let sites = instance.points_of(&claims.sites);
        let cost = sites.and_then(|sites| problem.cost_at(&sites));
        (cost.map(|cost| Service { cost, unserved: Vec::new() }), "anywhere in the plane")
    } else {
        let sites = instance.candidates_of(&claims.sites);
        let sites = sites.and_then(|sites| instance.require_existing(sites));
        (sites.and_then(|sites| problem.service(&sites)), "among the candidates")
    };
    let service = service.map_err(|error| match (error, task.within) {
        (Error::Unreached(customer), Some(radius)) => Error::Sites(format!(
            "customer {:?} has no site within {radius}",
            instance.customers.label(customer)
        )),
        (error, _) => instance.explain(error),
    });
    if let Some(Service { cost, unserved }) = verdict.accept("sites", service)? {
        verdict.confirm(format!("sites: {} {among}", count(claims.sites.len(), "site")));
        verdict.check_cost(claims, cost);
        if options.is_limited() || job.covered.is_some() || job.unserved.is_some() {
            check_unserved(instance, job, &unserved, verdict);
        }
    }
    for certificate in &job.certificates {
        let bound = certificate.as_ref().map_err(Error::clone).and_then(|it| {
            verdict.note_idle_parts("certificate", it, options.anywhere);
            if options.anywhere { problem.bound_anywhere(it) } else { problem.bound(it) }
        });
        if let Some(bound) = verdict.accept("certificate", bound)? {
            verdict.lower_bound = Some(bound.max(verdict.lower_bound.unwrap_or(0.0)));
        }
    }
    verdict.check_bound(claims, &problem.answers(options.anywhere));
    verdict.check_status(claims);
    Ok(())
}

/// Holds `covered` and `unserved` against the customers that are truly `unserved`, which rise.
fn check_unserved(instance: &Instance, job: &Locate, unserved: &[usize], verdict: &mut Verdict) {
    let is_served = |customer: &usize| unserved.binary_search(customer).is_err();
    let served = (0..instance.weights.len()).filter(is_served);
    let covered = served.map(|customer| Enclosure::from(instance.weights[customer])).sum();
    let covered = verdict.check_figure("covered", "the weight served is", job.covered, covered);
    verdict.extra.extend(covered.map(|weight| ("covered".to_owned(), weight.into())));
    verdict.extra.insert("unserved".into(), unserved.into());

    let mut listed = job.unserved.clone().unwrap_or_else(|| unserved.to_vec());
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
