//! The claims of a sweep: that each result holds, and that they differ in nothing but p.

use std::ops::RangeInclusive;

use serde_json::{Map, Value};

use super::{Input, Verdict};
use crate::result::{Claims, Job, Locate, Sweep};
use crate::text::{count, sizes as list};
use crate::{Error, Instance};

pub(super) fn check(
    instance: &Instance,
    claims: &Claims,
    job: &Sweep,
    verdict: &mut Verdict,
) -> Result<(), Error> {
    let refuse = |cause: &str| Error::Key { key: "results".into(), cause: cause.into() };
    if !claims.sites.is_empty() || claims.cost.or(claims.lower_bound).is_some() {
        return Err(refuse("in a sweep, sites, a cost and a bound belong to each result"));
    }
    let first = job.results.first().ok_or_else(|| refuse("a sweep needs at least one result"))?;
    let sizes = job.results.iter().map(|result| size(&result.job)).collect::<Option<Vec<_>>>();
    let sizes = sizes.ok_or_else(|| refuse("each must be of a problem that has the option p"))?;
    if !sizes.is_sorted_by(|smaller, larger| smaller < larger) {
        verdict.reject("results: p must rise from each result to the next");
    }
    let mut shared = None;
    for (result, &p) in job.results.iter().zip(&sizes) {
        let own = super::verify(Input::Places(instance), result)?;
        let problem = problem(result, &own);
        // The input was read for the first, so nothing that was found of another problem counts.
        match difference(shared.get_or_insert_with(|| problem.clone()), &problem) {
            Some(difference) => verdict.reject(format!("p = {p}: {difference}")),
            None => verdict.add_result(p, own),
        }
    }
    if verdict.results.len() == sizes.len() {
        let (all, name) = (count(sizes.len(), "result"), first.job.name());
        verdict.confirm(format!("results: {all} of one {name} problem, for p = {}", list(&sizes)));
    }
    verdict.options = shared.unwrap_or_default();
    verdict.options.shift_remove("problem");
    verdict.options.extend(job.record());

    if let Some(twice) = job.unsolved.iter().find(|unsolved| sizes.contains(&unsolved.p)) {
        verdict.reject(format!("unsolved: p = {} has a result", twice.p));
    }
    if !job.unsolved.is_empty() {
        verdict.leave_unchecked("unsolved");
    }
    if let Some(range) = &job.sizes {
        check_range(range, &sizes, |p| is_excused(instance, job, p, sizes[0]), verdict);
    }
    Ok(())
}

/// The number of sites, in a problem that has that option.
fn size(job: &Job) -> Option<usize> {
    match job {
        Job::Locate(job) => job.options.p.filter(|_| job.options.record().contains_key("p")),
        Job::Cover(job) => job.options.p,
        _ => None,
    }
}

/// All that states a result's problem, but for its size.
fn problem(result: &Claims, verdict: &Verdict) -> Map<String, Value> {
    let mut problem = Map::from_iter([("problem".into(), result.job.name().into())]);
    problem.extend(verdict.options.clone());
    problem.retain(|option, value| option != "p" && !value.is_null());
    problem
}

fn difference(first: &Map<String, Value>, own: &Map<String, Value>) -> Option<String> {
    let key = first.keys().chain(own.keys()).find(|&key| first.get(key) != own.get(key))?;
    let [first, own] = [first, own].map(|it| it.get(key).unwrap_or(&Value::Null));
    let within = if key == "problem" { "" } else { "options." };
    Some(format!("{within}{key}: it is {own}, but {first} in the first result"))
}

/// Whether a sweep may lack a size: it must say so, and the size must be one that may have no
/// answer. Above the `least` size that has one, adding any sites gives another.
fn is_excused(instance: &Instance, sweep: &Sweep, p: usize, least: usize) -> bool {
    let (existing, radius) = match sweep.results.first().map(|result| &result.job) {
        Some(Job::Locate(Locate { options, .. })) => {
            let radius = options.within.unwrap_or(f64::INFINITY);
            (&options.existing, options.unserved_cost.is_none().then_some(radius))
        }
        Some(Job::Cover(job)) => (&job.options.existing, None),
        _ => return false,
    };
    let Ok(existing) = instance.candidates.find_existing(existing, instance.existing) else {
        return false;
    };
    // If these serve everyone, every size that can hold them has an answer.
    let few: &[usize] = if existing.is_empty() { &[0] } else { &existing };
    let strands = |radius| instance.space.unserved(few, radius).is_ok_and(|it| !it.is_empty());
    // With capacities, they may reach everyone and yet not hold them.
    let has_capacities = sweep.results.iter().any(|result| result.job.has_capacities());
    p < least
        && sweep.unsolved.iter().any(|it| it.p == p)
        && (p < existing.len() || radius.is_some_and(|radius| has_capacities || strands(radius)))
}

fn check_range(
    range: &RangeInclusive<usize>,
    sizes: &[usize],
    is_excused: impl Fn(usize) -> bool,
    verdict: &mut Verdict,
) {
    let asked = format!("it must be {}..{}", range.start(), range.end());
    if let Some(p) = sizes.iter().find(|&p| !range.contains(p)) {
        verdict.reject(format!("options.p: {asked}, but there is a result for {p}"));
    }
    if let Some(p) = range.clone().find(|p| !sizes.contains(p) && !is_excused(*p)) {
        verdict.reject(format!("options.p: {asked}, but there is no result for {p}"));
    }
}

impl Verdict {
    /// Takes over the verdict on one size, with a single line for all that it confirms.
    fn add_result(&mut self, p: usize, own: Self) {
        own.rejected().iter().for_each(|claim| self.reject(format!("p = {p}: {claim}")));
        self.unchecked.extend(own.unchecked().map(|key| format!("results[].{key}")));
        self.cut_short |= own.is_cut_short();
        if let Some(cost) = own.cost.filter(|_| own.holds()) {
            let bound = own.lower_bound.map(|it| format!(", and no answer costs less than {it}"));
            self.confirm(format!("p = {p}: the sites cost {cost}{}", bound.unwrap_or_default()));
        }
        self.results.push(own);
    }
}
