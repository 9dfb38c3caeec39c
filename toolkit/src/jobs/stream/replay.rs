//! Reads a stream's customers again, for what only the whole of them can tell.

use std::path::Path;

use minisum_core::locate::Method;
use minisum_verifier::result::{Claims, Job, Task};
use minisum_verifier::rollout::ratio;
use minisum_verifier::{Enclosure, Stop};

use super::outcome::Outcome;
use super::{Answer, Options};
use crate::base::{Watch, memory};
use crate::engine::{AnySpace, Buffers, Estimate, Estimator, anywhere, exact, figures, nearest};
use crate::instance::Places;
use crate::read::{self, Arrivals, arrivals};
use crate::show::Trip;
use crate::{Against, Instance, Point, Result};

/// How closely the offline optimum is bounded, against sites and against the plane.
const GAPS: [f64; 2] = [0.001, 0.01];

/// So many customers are read between two looks at the clock.
const STRIDE: usize = 1024;

/// Adds the final cost, and the ratio if that is asked for, and checks them.
pub(super) fn finish(
    path: &Path,
    input: &read::Options,
    options: &Options,
    mut outcome: Outcome,
    mut claims: Claims,
    watch: &mut Watch,
) -> Result<Answer> {
    let stop = watch.start_check().check.clone();
    let Some((mut instance, _)) = read(path, input, options.skip_bad, outcome.customers, &stop)?
    else {
        let why = "the check was cut short, so the costs are unchecked";
        claims.remarks.insert("unverified_because".into(), why.into());
        return Answer::unchecked(outcome, claims);
    };
    let mut warnings = arrivals::review(&mut instance, input)?;
    let points = claims.sites.iter().filter_map(|site| site.point());
    let trips = nearest::assign_at(&instance, points.map(|[x, y]| Point::new(x, y)).collect())?;
    let cost = travel(&instance, &trips) + options.open_cost * claims.sites.len() as f64;
    let optimum =
        outcome.against.map(|against| offline_optimum(&instance, options, against, watch));
    let optimum = optimum.transpose()?;
    if let Job::Stream(job) = &mut claims.job {
        (job.arrival_cost, job.certificate) =
            (None, optimum.as_ref().map(|it| Ok(it.evidence.clone())));
    }

    let check = || exact::verify(&instance, &claims, watch.start_check());
    let verdict = options.verify.then(check).transpose()?;
    let bound = optimum.as_ref().map(|optimum| optimum.bound.min(cost));
    warnings.extend(figures::claim(&mut claims, (cost, bound), verdict.as_ref()));
    let proven = verdict.as_ref().map(|verdict| verdict.proven().clone()).unwrap_or_default();
    outcome.arrival_cost = figures::confirmed(outcome.arrival_cost, proven.arrival_cost);
    // Without a check, the solvers' own figures stand, with room for their rounding.
    let own = |it: Estimate| ratio(cost.into(), it.bound, (it.cost * (1.0 + 1e-10)).into());
    outcome.ratio = proven.ratio.or(optimum.map(own)).map(|ratio| ratio.max(1.0.into()).into());
    if let Job::Stream(job) = &mut claims.job {
        (job.arrival_cost, job.ratio) = (Some(outcome.arrival_cost), outcome.ratio.clone());
    }
    let report = exact::report(claims, verdict.as_ref())?;
    Ok(Answer { outcome, report, replay: Some((instance, trips)), verdict, warnings })
}

/// Up to `most` customers, exactly as a stream reads them, and how many bad lines were skipped.
/// `None` if `stop` came first.
pub(super) fn read(
    path: &Path,
    input: &read::Options,
    skip_bad: bool,
    most: usize,
    stop: &Stop,
) -> Result<Option<(Instance, u64)>> {
    let (mut arrivals, mut points, mut weights) =
        (Arrivals::open(path, input)?, Vec::new(), Vec::new());
    let (mut places, mut skipped) = (Places::default(), 0);
    while points.len() < most {
        if (points.len() + 1).is_multiple_of(STRIDE) && stop.is_due() {
            return Ok(None);
        }
        let Some(arrival) = arrivals.next()? else { break };
        if arrival.is_ok() || !skip_bad {
            let arrival = arrival?;
            memory::push(&mut points, arrival.at).map_err(|error| error.in_file(path))?;
            memory::push(&mut weights, arrival.weight).map_err(|error| error.in_file(path))?;
            match arrival.id {
                Some(id) => places.ids.push(&id),
                None => places.ids.push_number(points.len()),
            }
        } else {
            skipped += 1;
        }
    }
    places.points = Some(points);
    let (metric, rounding) = arrivals.rule()?;
    let mut origin = arrivals.origin;
    let candidates = arrivals::join(arrivals::candidates(input)?, input, &mut origin);
    let instance = candidates.and_then(|all| Instance::from_points(places, all, metric, rounding));
    let mut instance =
        instance.and_then(|all| all.with_weights(weights)).map_err(|error| error.in_file(path))?;
    (origin.file, origin.geographic) = (Some(path.to_owned()), instance.is_geographic());
    instance.origin = origin;
    Ok(Some((instance, skipped)))
}

/// The sum of weight times distance, without the error of a running sum.
fn travel(instance: &Instance, trips: &[Trip]) -> f64 {
    let trips = trips.iter().zip(instance.weights());
    trips.map(|(trip, weight)| (trip.distance * weight).into()).sum::<Enclosure>().middle()
}

/// Solves the offline problem, with the evidence for its optimum.
fn offline_optimum(
    instance: &Instance,
    options: &Options,
    against: Against,
    watch: &mut Watch,
) -> Result<Estimate> {
    if against == Against::Plane {
        anywhere::check_plane(instance, "`against` plane")?;
    }
    let task = Task::facility(instance.candidates().len(), options.open_cost);
    let gap = options.gap.unwrap_or(GAPS[usize::from(against == Against::Plane)]);
    let mut buffers = Buffers::default();
    let (space, seed) = (&AnySpace::new(instance, &mut buffers)?, options.chosen_seed());
    let estimator = Estimator { instance, space, against, method: Method::Bounded, seed, gap };
    estimator.estimate(&task, None, watch)
}
