//! The claims about a choice of sites.

use super::{Verdict, capacity};
use crate::locate::{Problem, Service};
use crate::result::{Claims, Locate, Task};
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
    // No plan costs less than its sites do without capacities, so a bound on those counts.
    let relaxed = task.without_capacities();
    let problem = instance.pose(&relaxed)?;
    options.anywhere = job.is_anywhere(&claims.sites, instance.candidates);
    verdict.options = options.record();

    if task.capacity.is_set() {
        check_plan(instance, claims, job, &task, verdict)?;
    } else {
        capacity::note_idle(job.assignments.is_some(), !job.trees.is_empty(), verdict);
        check_sites(instance, claims, job, (&problem, options.anywhere), verdict)?;
    }
    for certificate in &job.certificates {
        let bound = certificate.as_ref().map_err(Error::clone).and_then(|it| {
            verdict.note_idle_parts("certificate", it, options.anywhere);
            if options.anywhere { problem.bound_anywhere(it) } else { problem.bound(it) }
        });
        verdict.add_bound(bound)?;
    }
    verdict.check_bound(
        claims,
        &(problem.answers(options.anywhere) + capacity::words(&task.capacity)),
    );
    verdict.check_status(claims);
    Ok(())
}

fn check_sites(
    instance: &Instance,
    claims: &Claims,
    job: &Locate,
    (problem, is_anywhere): (&Problem, bool),
    verdict: &mut Verdict,
) -> Result<(), Error> {
    let (service, among) = if is_anywhere {
        let sites = instance.points_of(&claims.sites);
        let cost = sites.and_then(|sites| problem.cost_at(&sites));
        (cost.map(|cost| Service { cost, unserved: Vec::new() }), instance.space.anywhere())
    } else {
        let sites = instance.candidates_of(&claims.sites);
        let sites = sites.and_then(|sites| instance.require_existing(sites));
        (sites.and_then(|sites| problem.service(&sites)), "among the candidates")
    };
    let service = service.map_err(|error| instance.explain_within(error, job.options.within));
    if let Some(Service { cost, unserved }) = verdict.accept("sites", service)? {
        verdict.confirm(format!("sites: {} {among}", count(claims.sites.len(), "site")));
        verdict.check_cost(claims, cost);
        if job.options.is_limited() || job.covered.is_some() || job.unserved.is_some() {
            super::unserved::check(
                instance,
                (job.covered, job.unserved.as_deref()),
                &unserved,
                verdict,
            );
        }
    }
    Ok(())
}

/// Checks all that depends on the capacities.
fn check_plan(
    instance: &Instance,
    claims: &Claims,
    job: &Locate,
    task: &Task,
    verdict: &mut Verdict,
) -> Result<(), Error> {
    let problem = instance.pose_capacitated(task)?;
    let assignments = job.assignments.as_deref();
    if let Some(outcome) = capacity::plan(instance, &problem, claims, assignments, verdict)? {
        verdict.check_cost(claims, outcome.cost);
        let claimed = (job.covered, job.unserved.as_deref());
        if task.unserved_cost.or(task.within).is_some() || claimed != (None, None) {
            super::unserved::check_with(
                instance,
                claimed,
                outcome.covered,
                &outcome.unserved,
                verdict,
            );
        }
    }
    capacity::trees(&problem, &job.trees, verdict)
}
