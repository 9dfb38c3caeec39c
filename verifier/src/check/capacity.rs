//! The claims about a plan under capacities.

use super::Verdict;
use crate::capacity::{Assignment, Certificate, Outcome, Problem};
use crate::result::{CapacityOptions, Claims};
use crate::text::count;
use crate::{Error, Instance};

/// Checks the sites and the assignments, and gives what they achieve if both are sound.
pub(super) fn plan(
    instance: &Instance,
    problem: &Problem,
    claims: &Claims,
    assignments: Option<&[Assignment]>,
    verdict: &mut Verdict,
) -> Result<Option<Outcome>, Error> {
    let sites = instance.candidates_of(&claims.sites);
    let sites = sites.and_then(|sites| instance.require_existing(sites));
    let sites = sites.and_then(|sites| problem.allow(&sites).map(|()| sites));
    let Some(sites) = verdict.accept("sites", sites)? else { return Ok(None) };
    let Some(assignments) = assignments else {
        verdict.reject(
            "assignments: they are needed, since with capacities the sites do not say who goes \
             where; list for each customer its site's index among the candidates, or null if it is \
             unserved, or under split a list of [index, load]",
        );
        return Ok(None);
    };
    let outcome = verdict.accept("assignments", problem.check(&sites, assignments))?;
    if outcome.is_some() {
        verdict.confirm(format!("sites: {} among the candidates", count(sites.len(), "site")));
        verdict.confirm("assignments: every trip is allowed, and no site is over its capacity");
    }
    Ok(outcome)
}

/// Raises the verdict's bound to that of each tree.
pub(super) fn trees(
    problem: &Problem,
    trees: &[Result<Certificate, Error>],
    verdict: &mut Verdict,
) -> Result<(), Error> {
    for tree in trees {
        verdict.add_bound(tree.as_ref().map_err(Error::clone).and_then(|it| problem.bound(it)))?;
    }
    Ok(())
}

/// Accounts for what a program has given to a job that has no capacities.
pub(super) fn note_idle(has_assignments: bool, has_trees: bool, verdict: &mut Verdict) {
    if has_assignments {
        verdict.leave_unchecked("assignments");
    }
    if has_trees {
        verdict.reject("certificate: a `tree` is about capacities, and the options state none");
    }
}

/// What capacities add to a description of the answers.
pub(super) fn words(options: &CapacityOptions) -> &'static str {
    match (options.is_set(), options.split) {
        (false, _) => "",
        (true, false) => ", under the capacities",
        (true, true) => ", under the capacities, even if customers are split",
    }
}
