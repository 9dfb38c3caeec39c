//! The claims about a choice of sites.

use super::Verdict;
use crate::locate::Service;
use crate::result::{Claims, Locate};
use crate::text::count;
use crate::{Error, Instance};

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
    let service = service.map_err(|error| instance.explain_within(error, task.within));
    if let Some(Service { cost, unserved }) = verdict.accept("sites", service)? {
        verdict.confirm(format!("sites: {} {among}", count(claims.sites.len(), "site")));
        verdict.check_cost(claims, cost);
        if options.is_limited() || job.covered.is_some() || job.unserved.is_some() {
            super::unserved::check(
                instance,
                (job.covered, job.unserved.as_deref()),
                &unserved,
                verdict,
            );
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
