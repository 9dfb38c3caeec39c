//! From an instance to an order with a checked ratio.

use std::borrow::Cow;
use std::ops::ControlFlow;

use minisum_verifier::result::{Bracket, Claims, Job, Rollout};
use minisum_verifier::{Enclosure, Prefixes, Stop};

use super::optima::Optima;
use super::order::Orderer;
use super::{Answer, Options, Step};
use crate::base::Watch;
use crate::engine::{AnySpace, Buffers, exact, figures, nearest};
use crate::{Error, ErrorKind, Instance, Message, Progress, Result, Site, Status};

/// Orders sites, and encloses the order's competitive ratio in exact arithmetic.
///
/// ```
/// # use minisum_toolkit as minisum;
/// use minisum::{Ratio, read, rollout};
///
/// let towns = read::instance("../cli/samples/five_points.csv", &Default::default())?;
/// let answer = rollout::solve(&towns, &rollout::Options::default().exact_ratio(true))?;
/// let ratio: Ratio = answer.report().get("ratio")?.unwrap();
/// assert_eq!(ratio.text.unwrap(), "(201 + 200*sqrt(2))/400");
/// # Ok::<(), minisum::Error>(())
/// ```
pub fn solve<'a>(instance: &'a Instance, options: &Options) -> Result<Answer<'a>> {
    solve_with(instance, options, |_| ControlFlow::Continue(()))
}

/// As [`solve`]. The callback may hurry the work, which then gives a wider enclosure.
pub fn solve_with<'a>(
    instance: &'a Instance,
    options: &Options,
    mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Answer<'a>> {
    let watch = &mut Watch::new(&options.limit, &mut watch);
    let (mut stated, existing) = options.pose(instance)?;
    let mut buffers = Buffers::default();
    let space = AnySpace::watched(instance, &mut buffers, watch)?;
    let mut optima = Optima::find(instance, &space, options, stated.steps, &existing, watch)?;
    let orderer = Orderer { options, existing: &existing, estimates: &optima.estimates };
    let (mut sites, haste) = orderer.sites(instance, &space, watch)?;

    // The costs are part of the answer, so nothing stops them.
    let exact = exact::instance(instance, &Stop::default())?;
    let mut order = Vec::from_iter(sites.iter().cloned().map(Into::into));
    let mut costs = Prefixes::new(&exact, &stated)?.costs(&order).map_err(|cause| {
        let error = Error::from(Message::plain(cause).advise("; try `method` best"));
        instance.blame(error.with_kind(ErrorKind::Infeasible))
    })?;
    // Unless they are asked for, sites that could save nothing are left out.
    let is_free = |&k: &usize| options.steps.is_none() && costs[k - 1].high() == 0.0;
    stated.steps = (existing.len().max(1)..stated.steps).find(is_free).unwrap_or(stated.steps);
    sites.truncate(stated.steps);
    order.truncate(stated.steps);
    costs.truncate(stated.steps);
    optima.estimates.truncate(stated.steps);
    let prefixes = Prefixes::new(&exact, &stated)?;
    optima.sharpen(&costs, watch)?;
    // Without a check, the solvers' own figures stand, with room for their rounding.
    let unchecked =
        Vec::from_iter(optima.estimates.iter().map(|step| Bracket {
            bound: step.bound,
            witness: (step.cost * (1.0 + 1e-10)).into(),
        }));
    let job = Rollout::new(stated.clone(), optima.certificate());
    let mut claims = Claims::new(Job::Rollout(job), order);
    let check = || exact::verify(instance, &claims, watch.start_check());
    let verdict = options.verify.then(check).transpose()?;
    let proven = verdict.as_ref().filter(|verdict| verdict.holds());
    let brackets = proven.map_or(&unchecked, |verdict| &verdict.proven().brackets);
    let overclaim = |((own, proven), cost): ((&Bracket, &Bracket), &Enclosure)| {
        figures::unproven(own.bound, proven.bound, cost.high())
    };
    let overclaim = unchecked.iter().zip(brackets).zip(&costs).find_map(overclaim);
    let warnings = haste.into_iter().chain(overclaim).collect();

    let mut steps = vec![Step::default(); stated.steps];
    for (at, (step, cost)) in steps.iter_mut().zip(&costs).enumerate() {
        (step.k, step.cost) = (at + 1, Some(cost.middle()));
        step.lower_bound = Some(brackets[at].bound.min(cost.middle()));
    }
    let ratio = prefixes.ratio(&claims.sites, &costs, brackets, options.exact_ratio);
    let last = steps[stated.steps - 1];
    claims.claim(last.cost, last.lower_bound);
    claims.status = Some(Status::of(costs.last().map(|cost| cost.high()), last.lower_bound));
    claims.settings = options.settings(instance);
    if let Job::Rollout(job) = &mut claims.job {
        (job.steps, job.ratio) = (Some(steps.clone()), Some(ratio.clone()));
    }
    let trips = match sites.iter().map(|site| site.index).collect::<Option<Vec<_>>>() {
        Some(candidates) => nearest::assign(instance, &space, &candidates)?,
        None => nearest::assign_at(instance, sites.iter().filter_map(Site::point).collect())?,
    };
    let report = exact::report(claims, verdict.as_ref())?;
    let (existing, has_usual_steps) = (existing.len(), options.steps.is_none());
    let instance = Cow::Borrowed(instance);
    Ok(Answer {
        instance,
        stated,
        report,
        steps,
        ratio,
        trips,
        existing,
        has_usual_steps,
        verdict,
        warnings,
    })
}
