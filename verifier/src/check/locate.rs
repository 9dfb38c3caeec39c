//! The claims about a choice of sites.

use super::Verdict;
use crate::result::{Claims, Locate};
use crate::text::count;
use crate::{Error, Instance};

pub(super) fn check(instance: &Instance, claims: &Claims, job: &Locate) -> Result<Verdict, Error> {
    let task = job.options.task(instance.candidates, instance.open_costs)?;
    let problem = instance.pose(&task)?;
    let is_anywhere = job.is_anywhere(&claims.sites, instance.candidates);
    let mut verdict = Verdict::new();

    let (cost, among) = if is_anywhere {
        let sites = instance.points_of(&claims.sites);
        (sites.and_then(|sites| problem.cost_at(&sites)), "anywhere in the plane")
    } else {
        let sites = instance.candidates_of(&claims.sites);
        (sites.and_then(|sites| problem.cost(&sites)), "among the candidates")
    };
    match cost {
        Ok(cost) => {
            verdict.confirm(format!("sites: {} {among}", count(claims.sites.len(), "site")));
            verdict.check_cost(claims, cost);
        }
        Err(error) => verdict.reject(format!("sites: {}", instance.explain(error))),
    }
    for certificate in &job.certificates {
        let bound = match certificate {
            Ok(certificate) if is_anywhere => problem.bound_anywhere(certificate),
            Ok(certificate) => problem.bound(certificate),
            Err(unreadable) => Err(unreadable.clone()),
        };
        match bound {
            Ok(bound) => verdict.lower_bound = Some(bound.max(verdict.lower_bound.unwrap_or(0.0))),
            Err(error) => verdict.reject(format!("certificate: {error}")),
        }
    }
    verdict.check_bound(claims);
    verdict.check_status(claims);
    Ok(verdict)
}
