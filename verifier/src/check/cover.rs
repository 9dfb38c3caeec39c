//! The claims about a cover.

use super::{Verdict, capacity};
use crate::cover::Goal;
use crate::result::{Claims, Cover, CoverTask};
use crate::text::count;
use crate::{Enclosure, Error, Instance};

pub(super) fn check(
    instance: &Instance,
    claims: &Claims,
    job: &Cover,
    verdict: &mut Verdict,
) -> Result<(), Error> {
    let task = job.options.task(instance.candidates, instance.open_costs, instance.existing)?;
    let coverage = instance.coverage(task.within)?;
    // A plan serves no more than its sites cover, so a bound without capacities counts.
    let relaxed = task.without_capacities();
    let problem = relaxed.pose(&coverage, instance.weights)?;
    verdict.options = job.options.record();

    let claimed = (job.covered, job.unserved.as_deref());
    if task.capacity.is_set() {
        let problem = instance.pose_capacitated_cover(&task)?;
        let assignments = job.assignments.as_deref();
        if let Some(outcome) = capacity::plan(instance, &problem, claims, assignments, verdict)? {
            check_cost(&task, claims, outcome.cost, verdict);
            super::unserved::check_with(
                instance,
                claimed,
                outcome.covered,
                &outcome.unserved,
                verdict,
            );
        }
        capacity::trees(&problem, &job.trees, verdict)?;
    } else {
        capacity::note_idle(job.assignments.is_some(), !job.trees.is_empty(), verdict);
        let sites = instance.candidates_of(&claims.sites);
        let sites = sites.and_then(|sites| instance.require_existing(sites));
        let outcome = sites.and_then(|sites| problem.check(&sites));
        let outcome = outcome.map_err(|error| instance.explain_within(error, Some(task.within)));
        if let Some(outcome) = verdict.accept("sites", outcome)? {
            let sites = count(claims.sites.len(), "site");
            verdict
                .confirm(format!("sites: {sites} among the candidates{}", duty(&task, ", which")));
            check_cost(&task, claims, outcome.cost, verdict);
            super::unserved::check(instance, claimed, &outcome.unserved, verdict);
        }
    }
    for certificate in &job.certificates {
        let bound = certificate.as_ref().map_err(Error::clone).and_then(|it| problem.bound(it));
        verdict.add_bound(bound)?;
    }
    verdict.check_bound(claims, &(answers(instance, &task) + capacity::words(&task.capacity)));
    verdict.check_status(claims);
    Ok(())
}

fn check_cost(task: &CoverTask, claims: &Claims, cost: Enclosure, verdict: &mut Verdict) {
    let verb = match (task.goal, &task.open_costs) {
        (Goal::Sites(_), _) => "the weight left out is",
        (_, Some(_)) => "the new sites cost",
        (_, None) => "the number of new sites is",
    };
    verdict.cost = verdict.check_figure("cost", verb, claims.cost, cost);
    verdict.proven.cost = Some(cost);
}

/// What sites must do to be an answer, as a clause that starts with `lead`.
fn duty(task: &CoverTask, lead: &str) -> String {
    match task.goal {
        Goal::Everyone => format!("{lead} cover everyone within {}", task.within),
        Goal::Share(share) => {
            format!("{lead} cover at least {share} of the weight within {}", task.within)
        }
        Goal::Sites(_) => String::new(),
    }
}

/// The answers that a bound is about, in words.
fn answers(instance: &Instance, task: &CoverTask) -> String {
    let sites = if let Goal::Sites(p) = task.goal { count(p, "site") } else { "any sites".into() };
    let candidates = count(instance.space.candidate_count(), "candidate");
    let all = format!("{sites} among the {candidates}{}", duty(task, " that"));
    match task.existing.len() {
        0 => all,
        existing => format!("{all}, including the {existing} existing"),
    }
}
