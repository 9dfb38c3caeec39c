//! The claims about a stream: its costs and when its sites opened, but not which rule opened them.

use super::Verdict;
use crate::result::{Against, Bracket, Claims, Model, Site, Status, Stream, Task};
use crate::space::{Form, Point, Points};
use crate::text::count;
use crate::{Error, Instance, rollout, stream};

pub(super) fn check(
    instance: &Instance,
    claims: &Claims,
    job: &Stream,
    verdict: &mut Verdict,
) -> Result<(), Error> {
    let open_cost = job.open_cost.ok_or(Error::Input("a stream needs an opening cost".into()))?;
    let Form::Points(places) = &instance.space.form else {
        return Err(Error::Input("a stream needs points".into()));
    };
    if !instance.existing.is_empty() {
        return Err(Error::Input("a stream has no existing sites".into()));
    }
    let model = job.model.unwrap_or(Model::Region);
    if model == Model::Customers && places.candidates != places.customers {
        return Err(Error::Input("sites at customers can have no other candidates".into()));
    }
    verdict.options = job.record();
    verdict.options.insert("model".into(), serde_json::json!(model));
    let task = Task::facility(places.candidates.len(), open_cost);
    let offline = instance.pose(&task)?;

    check_counts(verdict, job, places.customers.len(), claims.sites.len());
    let times =
        verdict.accept("opened_at", times(job, places.customers.len()))?.unwrap_or_default();
    let Some(sites) =
        verdict.accept("sites", points(instance, places, model, &claims.sites, &times))?
    else {
        return Ok(());
    };
    let total = |trips: Vec<_>| stream::cost(open_cost, sites.len(), instance.weights, &trips);
    let cost = instance.space.nearest_among(&sites).and_then(total);
    let Some(cost) = verdict.accept("sites", cost)? else { return Ok(()) };
    verdict.check_cost(claims, cost);

    let timed = sites.iter().enumerate().map(|(at, &site)| Some((site, (*times.get(at)?)?)));
    if let Some(timed) = timed.collect::<Option<Vec<_>>>() {
        let trips = stream::trips(places.ruler, &places.customers, &timed, &instance.space.stop);
        verdict.proven.arrival_cost = verdict.accept("opened_at", trips.and_then(total))?;
    }
    check_arrival_cost(verdict, job.arrival_cost);

    let against = job.against.unwrap_or_default();
    let is_anywhere = against == Against::Plane;
    // The first release held sites anywhere against the best among the candidates.
    let is_alike = is_anywhere || model != Model::Region;
    if let Some(evidence) = &job.certificate {
        let optimum = evidence.as_ref().map_err(Error::clone).and_then(|evidence| {
            verdict.note_idle_parts("certificate.bound", &evidence.bound, is_anywhere);
            evidence.bracket(&offline, against)
        });
        if let Some(Bracket { bound, witness }) = verdict.accept("certificate", optimum)? {
            let mut ratio = rollout::ratio(cost, bound, witness);
            if is_alike {
                // The stream's own sites are an answer to the offline problem.
                ratio = ratio.max(1.0.into());
            }
            (verdict.lower_bound, verdict.proven.ratio) = (Some(bound), Some(ratio));
            let against = if is_alike { "" } else { ", against the best among the candidates" };
            verdict.check_ratio(job.ratio.as_ref(), &ratio.into(), against);
        }
    } else if job.ratio.is_some() {
        verdict.reject("ratio: it is unproven: there is no certificate");
    }
    let answers = offline.answers(is_anywhere);
    if is_alike || verdict.lower_bound.is_none() {
        verdict.check_bound(claims, &answers);
        verdict.check_status(claims);
        return Ok(());
    }
    let answers =
        format!("{answers}; it holds only there, and this stream's sites may be anywhere");
    verdict.check_claimed_bound(claims, &answers);
    if claims.status == Some(Status::Optimal) {
        verdict.reject("status: optimal is unproven: the bound is not for sites anywhere");
    }
    Ok(())
}

fn check_counts(verdict: &mut Verdict, job: &Stream, customers: usize, sites: usize) {
    match job.customers.filter(|claim| *claim != customers) {
        Some(claim) => {
            verdict.reject(format!("customers: {claim} are claimed, but there are {customers}"))
        }
        None => verdict.confirm(format!("customers: there are {customers}")),
    }
    if let Some(most) = job.max_sites.filter(|most| sites > *most) {
        verdict.reject(format!("max_sites: it is {most}, but there are {}", count(sites, "site")));
    }
    match (job.saturated, job.max_sites.is_some_and(|most| sites >= most)) {
        (Some(false), true) => verdict.reject("saturated: it is denied, but max_sites are open"),
        // A rule's own memory may fill before the sites do, and the rule is not replayed.
        (Some(_), false) => verdict.leave_unchecked("saturated"),
        (Some(true), true) | (None, _) => {}
    }
}

/// When each site opened, where the result says.
fn times(job: &Stream, customers: usize) -> Result<Vec<Option<usize>>, Error> {
    let mut latest = 0;
    let mut time = |at: usize, time: &Result<u64, _>| {
        let fault = |cause: String| Err(Error::Sites(format!("site #{at} {cause}")));
        match *time {
            Err(ref value) => fault(format!("has {value}, which is no customer's number")),
            Ok(time) if time >= customers as u64 => {
                fault(format!("opens at customer {time}, but the last is {}", customers - 1))
            }
            Ok(time) if time < latest => fault("opens before a site that is listed earlier".into()),
            Ok(1..) if at == 0 => fault("is not open for the first customer".into()),
            Ok(time) => {
                latest = time;
                Ok(time as usize)
            }
        }
    };
    let given = job.opened_at.iter().enumerate();
    given.map(|(at, given)| given.as_ref().map(|it| time(at, it)).transpose()).collect()
}

/// Where the sites are, if their model allows that.
fn points(
    instance: &Instance,
    places: &Points,
    model: Model,
    sites: &[Site],
    times: &[Option<usize>],
) -> Result<Vec<Point>, Error> {
    if model == Model::Region {
        return instance.points_of(sites);
    }
    let indices = instance.candidates_of(sites)?;
    let is_at_first = |index: &usize| places.candidates[*index] == places.customers[0];
    if model == Model::Customers && !indices.iter().any(is_at_first) {
        return Err(Error::Sites(
            "none is at the first customer, who has nowhere else to go".into(),
        ));
    }
    let is_early = |(index, time): (&usize, &Option<usize>)| time.is_some_and(|it| it < *index);
    match indices.iter().zip(times).position(is_early).filter(|_| model == Model::Customers) {
        Some(at) => {
            Err(Error::Sites(format!("site #{at} opens at a customer that has yet to arrive")))
        }
        None => Ok(indices.into_iter().map(|index| places.candidates[index]).collect()),
    }
}

fn check_arrival_cost(verdict: &mut Verdict, claim: Option<f64>) {
    let mut figure = None;
    if let Some(truth) = verdict.proven.arrival_cost {
        figure = verdict.check_figure("arrival_cost", "it is", claim, truth);
    } else if claim.is_some() {
        verdict.reject("arrival_cost: it is unproven without a valid opened_at for each site");
    }
    verdict.extra.insert("arrival_cost".into(), figure.into());
}
