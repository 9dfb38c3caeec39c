//! The claims about a stream: its costs and when its sites opened, but not which rule opened them.

use super::Verdict;
use crate::result::{Against, Bracket, Claims, Model, Site, Status, Stream, Task};
use crate::space::{Form, Point};
use crate::{Enclosure, Error, Instance, rollout, stream};

pub(super) fn check(instance: &Instance, claims: &Claims, job: &Stream) -> Result<Verdict, Error> {
    let open_cost = job.open_cost.ok_or(Error::Input("a stream needs an opening cost".into()))?;
    let (mut verdict, count) = (Verdict::new(), instance.space.customer_count());
    match job.customers {
        Some(claim) if claim != count => {
            verdict.reject(format!("customers: {claim} are claimed, but there are {count}"))
        }
        _ => verdict.confirm(format!("customers: there are {count}")),
    }
    let (cost, arrival_cost) = match costs(instance, job, open_cost, &claims.sites) {
        Ok(costs) => costs,
        Err(error) => {
            verdict.reject(format!("sites: {error}"));
            return Ok(verdict);
        }
    };
    verdict.check_cost(claims, cost);
    match (job.arrival_cost, arrival_cost) {
        (Some(_), None) => {
            verdict.reject("arrival_cost: it is unproven, as a site has no opened_at")
        }
        (Some(claim), Some(truth)) if !truth.agrees_with(claim) => {
            verdict
                .reject(format!("arrival_cost: {claim} is claimed, but it is {}", truth.middle()));
        }
        (_, Some(truth)) => verdict.confirm(format!("arrival_cost: it is {}", truth.middle())),
        (None, None) => {}
    }
    verdict.extra.insert("arrival_cost".into(), arrival_cost.map(Enclosure::middle).into());

    let task = Task::facility(instance.space.candidate_count(), open_cost);
    let (offline, against) = (instance.pose(&task)?, job.against.unwrap_or_default());
    let optimum = job
        .certificate
        .as_ref()
        .map(|evidence| evidence.as_ref().map_err(Error::clone)?.bracket(&offline, against));
    match optimum {
        Some(Ok(Bracket { bound, witness })) => {
            verdict.lower_bound = Some(bound);
            verdict.check_ratio(job.ratio.as_ref(), &rollout::ratio(cost, bound, witness).into());
        }
        Some(Err(error)) => verdict.reject(format!("certificate: {error}")),
        None if job.ratio.is_some() => {
            verdict.reject("ratio: it is unproven: there is no certificate")
        }
        None => {}
    }
    verdict.check_bound(claims);
    match (job.model.unwrap_or(Model::Region), against, claims.status) {
        (Model::Region, Against::Sites, Some(Status::Optimal)) => {
            verdict.reject("status: optimal is unproven: the bound is not for sites anywhere");
        }
        (Model::Region, Against::Sites, _) => {}
        _ => verdict.check_status(claims),
    }
    Ok(verdict)
}

/// The final cost and, if every site says when it opened, the cost on arrival.
fn costs(
    instance: &Instance,
    job: &Stream,
    open_cost: f64,
    sites: &[Site],
) -> Result<(Enclosure, Option<Enclosure>), Error> {
    let Form::Points(places) = &instance.space.form else {
        return Err(Error::Input("a stream needs points".into()));
    };
    let opened_at = |at| job.opened_at.get(at).copied().flatten().map(|time: u64| time as usize);
    let model = job.model.unwrap_or(Model::Region);
    let point = |(at, site): (usize, &Site)| {
        let fault = |cause: &str| Error::Sites(format!("site #{at} {cause}"));
        let is_free = model == Model::Region && site.index.is_none() && site.id.is_none();
        match if is_free { None } else { instance.candidates.find_site(site)? } {
            Some(index)
                if model == Model::Customers && opened_at(at).is_some_and(|t| t < index) =>
            {
                Err(fault("opens at a customer that has yet to arrive"))
            }
            Some(index) => Ok(places.candidates[index]),
            None if is_free => site.point().ok_or_else(|| fault("has no place")),
            None => Err(fault("is not where its model allows")),
        }
    };
    let points: Vec<Point> = sites.iter().enumerate().map(point).collect::<Result<_, _>>()?;
    let total = |trips: Vec<_>| stream::cost(open_cost, sites.len(), instance.weights, &trips);
    let timed = points.iter().enumerate().map(|(at, &point)| Some((point, opened_at(at)?)));
    let on_arrival = match timed.collect::<Option<Vec<_>>>() {
        Some(timed) => Some(total(stream::on_arrival(places.ruler, &places.customers, &timed)?)?),
        None => None,
    };
    Ok((total(instance.space.nearest_among(&points)?)?, on_arrival))
}
