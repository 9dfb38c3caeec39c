//! The claims about an order of sites.

use rayon::prelude::*;

use super::Verdict;
use super::verdict::is_at_most;
use crate::locate::Problem;
use crate::result::{Against, Bracket, Claims, Ratio, Rollout, RolloutOptions, Site, Step, Task};
use crate::space::Form;
use crate::{Enclosure, Error, Instance, rollout};

pub(super) fn check(
    instance: &Instance,
    claims: &Claims,
    job: &Rollout,
    verdict: &mut Verdict,
) -> Result<(), Error> {
    let prefixes = Prefixes::new(instance, &job.options)?;
    verdict.options = job.options.record();
    let Some(costs) = verdict.accept("sites", prefixes.costs(&claims.sites))? else {
        return Ok(());
    };
    let last = job.options.steps - 1;
    verdict.check_cost(claims, costs[last]);
    let Some(brackets) = verdict.accept("certificate", prefixes.brackets(job, &costs))? else {
        return Ok(());
    };
    let is_anywhere = job.options.against == Against::Plane;
    for step in job.certificate.iter().flatten().flat_map(|certificate| &certificate.steps) {
        verdict.note_idle_parts("certificate.steps[].bound", &step.bound, is_anywhere);
    }
    verdict.lower_bound = Some(brackets[last].bound);
    let task = Task::median(job.options.steps, &prefixes.existing);
    verdict.check_bound(claims, &instance.pose(&task)?.answers(is_anywhere));
    verdict.check_status(claims);
    if let Some(steps) = &job.steps {
        match fault(steps, &costs, &brackets) {
            Some(fault) => verdict.reject(format!("steps: {fault}")),
            None => verdict.confirm("steps: the cost and the bound of each"),
        }
    }
    let has_text = job.ratio.as_ref().is_some_and(|ratio| ratio.text.is_some());
    let ratio = prefixes.ratio(&claims.sites, &costs, &brackets, has_text);
    instance.space.stop.check()?;
    verdict.check_ratio(job.ratio.as_ref(), &ratio, "");
    verdict.proven.brackets = brackets;
    Ok(())
}

/// The first thing that is wrong with a result's `steps`.
fn fault(steps: &[Step], costs: &[Enclosure], brackets: &[Bracket]) -> Option<String> {
    for (size, (step, (cost, bracket))) in (1..).zip(steps.iter().zip(costs.iter().zip(brackets))) {
        let (k, bound) = (step.k, bracket.bound);
        if k != size {
            return Some(format!("entry {size} has k = {k}"));
        } else if let Some(claim) = step.cost.filter(|claim| !cost.agrees_with(*claim)) {
            return Some(format!("the cost at k = {k} is {}, not {claim}", cost.middle()));
        } else if let Some(claim) = step.lower_bound.filter(|claim| !is_at_most(*claim, bound)) {
            return Some(format!(
                "the lower_bound at k = {k}, {claim}, is above the {bound} that is proven"
            ));
        }
    }
    (steps.len() != costs.len())
        .then(|| format!("there are {} for {} sites", steps.len(), costs.len()))
}

/// The medians that a roll-out poses, one for each size. A solver takes its figures from here.
pub struct Prefixes<'a> {
    instance: &'a Instance<'a>,
    steps: usize,
    against: Against,
    existing: Vec<usize>,
}

impl<'a> Prefixes<'a> {
    /// Fits the options to an instance.
    pub fn new(instance: &'a Instance, options: &RolloutOptions) -> Result<Self, Error> {
        let existing = instance.candidates.find_existing(&options.existing, instance.existing)?;
        let RolloutOptions { steps, against, .. } = *options;
        if steps < existing.len().max(1) {
            return Err(Error::Input(
                "there must be a step, and one for each existing site".into(),
            ));
        }
        Ok(Self { instance, steps, against, existing })
    }

    /// The cost of each prefix of an order.
    pub fn costs(&self, sites: &[Site]) -> Result<Vec<Enclosure>, Error> {
        if sites.len() != self.steps {
            return Err(Error::Sites(format!(
                "there are {} for {} steps",
                sites.len(),
                self.steps
            )));
        }
        let Instance { space, weights, .. } = self.instance;
        let (places, points) = if self.against == Against::Plane {
            let (places, points) = (space.for_sites_anywhere()?, self.instance.points_of(sites)?);
            places.validate_sites(&points)?;
            self.each(|problem, k| problem.allow_at(&points[..k]))?;
            (places, points)
        } else {
            let candidates = self.instance.candidates_of(sites)?;
            let Form::Points(places) = &space.form else {
                return self.each(|problem, k| problem.cost(&candidates[..k]));
            };
            self.each(|problem, k| problem.allow(&candidates[..k]))?;
            (places, candidates.into_iter().map(|site| places.candidates[site]).collect())
        };
        let spots = Vec::from_iter(places.customers.iter().map(|at| places.sketch.embed(*at)));
        let mut distances = vec![Enclosure::INFINITY; spots.len()];
        let cost = |site| {
            space.stop.check()?;
            places.add_site(site, &spots, &mut distances);
            Ok(Enclosure::weighted_sum(weights, &distances))
        };
        points.into_iter().map(cost).collect()
    }

    /// The competitive ratio of an order with these costs, against these optima.
    pub fn ratio(
        &self,
        sites: &[Site],
        costs: &[Enclosure],
        optima: &[Bracket],
        with_text: bool,
    ) -> Ratio {
        let steps = costs.iter().zip(optima);
        let steps = steps.map(|(&cost, best)| rollout::ratio(cost, best.bound, best.witness));
        // A prefix is itself a plan of its size.
        let mut ratio = Ratio::from(steps.fold(1.0.into(), Enclosure::max));
        if with_text && self.against == Against::Sites {
            let task = Task::median(self.steps, &self.existing);
            let posed = self.instance.pose(&task).ok().zip(self.instance.candidates_of(sites).ok());
            ratio.text = posed.and_then(|(problem, order)| rollout::closed_form(&problem, &order));
        }
        ratio
    }

    fn brackets(&self, job: &Rollout, costs: &[Enclosure]) -> Result<Vec<Bracket>, Error> {
        let steps = match &job.certificate {
            Some(certificate) => &certificate.as_ref().map_err(Error::clone)?.steps,
            None => return Err(Error::Certificate("there is none".into())),
        };
        if steps.len() != self.steps {
            let cause = format!("it has {} steps, not {}", steps.len(), self.steps);
            return Err(Error::Certificate(cause));
        }
        self.each(|problem, k| match steps[k - 1].bracket(problem, self.against)? {
            bracket if is_at_most(bracket.bound, costs[k - 1].high()) => Ok(bracket),
            _ => Err(Error::Certificate("the order itself beats the bound".into())),
        })
    }

    /// What `work` gives for each size, or its first complaint.
    fn each<R: Send>(
        &self,
        work: impl Fn(&Problem, usize) -> Result<R, Error> + Sync,
    ) -> Result<Vec<R>, Error> {
        let step = |k| {
            let task = Task::median(k, &self.existing);
            self.instance.space.stop.check()?;
            let found = self.instance.pose(&task).and_then(|problem| work(&problem, k));
            found.map_err(|error| match self.instance.explain(error) {
                Error::Stopped => Error::Stopped,
                error => Error::Sites(format!("at step {k}, {error}")),
            })
        };
        (1..=self.steps).into_par_iter().map(step).collect::<Vec<_>>().into_iter().collect()
    }
}
