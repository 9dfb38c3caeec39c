//! Hands a district and a result to the verifier.

use std::ops::ControlFlow::Continue;

use minisum_verifier::Input;
use minisum_verifier::result::{Claims, Job, Solid, Weber, WeberOptions};
use minisum_verifier::weber::{Problem, Tract};
use serde_json::json;

use super::{District, Options};
use crate::base::Watch;
use crate::engine::{exact, pins};
use crate::instance::{Feature, pairs};
use crate::{Deadline, Error, Point, Report, Result, Verdict};

/// Checks every claim of a result, and says how far above the optimum its sites are.
pub fn verify(district: &District, options: &Options, report: &Report) -> Result<Verdict> {
    examine(district, options, report, &mut Watch::new(&options.limit, &mut |_| Continue(())))
}

pub(crate) fn examine(
    district: &District,
    options: &Options,
    report: &Report,
    watch: &mut Watch,
) -> Result<Verdict> {
    options.check()?;
    let mut stored = report.stored();
    if Solid::is_stated_by(&stored) {
        return Err(Error::new("the result is for a solid, but the input is a flat region"));
    }
    let mut job = Weber::take(&mut stored)?;
    job.options = options.stated;
    let projection = stored.extra.shift_remove("projection");
    let claims = Claims::with_job(Job::Weber(job.into()), stored);
    let deadline = watch.start_check();
    let mut verdict = check(district, demand(district, options, deadline)?, &claims)?;
    pins::hold_fact(&mut verdict, "projection", projection, &json!(district.projection));
    // A program may bring other options than the result states.
    let WeberOptions { p, distance, orientations, rotate, .. } = options.stated;
    let mut used = options.settings();
    let own = [
        ("p", json!(p)),
        ("distance", json!(distance)),
        ("rotate", json!(rotate)),
        ("orientations", json!(orientations)),
    ];
    used.extend(own.map(|(option, value)| (option.to_owned(), value)));
    pins::hold_options(&mut verdict, &report.options, &used);
    Ok(verdict)
}

pub(super) fn check(district: &District, demand: Problem, claims: &Claims) -> Result<Verdict> {
    let project = |[x, y]: [f64; 2]| {
        let at = district.to_plane(Point::new(x, y));
        [at.x, at.y]
    };
    let input = Input::Region(demand.into(), district.projection.is_some().then_some(&project));
    minisum_verifier::verify(input, claims)
        .map_err(|error| exact::blame(error, |it| district.blame(it)))
}

/// A district as the verifier takes it.
pub(super) fn demand(
    district: &District,
    options: &Options,
    deadline: &Deadline,
) -> Result<Problem> {
    let rings = |features: &[Feature]| {
        features.iter().flat_map(Feature::rings).map(|ring| pairs(ring)).collect()
    };
    let features = &district.features;
    let groups = features.chunks(if options.region.weight.is_some() { 1 } else { features.len() });
    let tracts = groups.filter(|group| !group[0].polygons.is_empty());
    let tracts = tracts.map(|group| Tract::new(rings(group), group[0].weight.unwrap_or(1.0)));
    let customers = features.iter().flat_map(Feature::customers);
    let customers = customers.map(|(at, weight)| ([at.x, at.y], weight));
    let mut demand = Problem::new(tracts.collect(), customers.collect());
    if let Some(plots) = &district.allowed {
        demand = demand.and_then(|demand| demand.with_allowed(rings(plots)));
    }
    Ok(demand.map_err(|error| district.blame(error))?.with_stop(deadline.check.clone()))
}
