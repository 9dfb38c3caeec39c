//! Hands a district and a result to the verifier.

use minisum_verifier::Input;
use minisum_verifier::result::{Claims, Job, Weber};
use minisum_verifier::weber::{Problem, Tract};

use super::{District, Options};
use crate::instance::{Feature, pairs};
use crate::{Point, Report, Result, Verdict};

/// Checks every claim of a result, and says how far above the optimum its sites are.
pub fn verify(district: &District, options: &Options, report: &Report) -> Result<Verdict> {
    options.check()?;
    let mut stored = report.stored();
    let mut job = Weber::take(&mut stored)?;
    job.options = options.stated;
    check(district, demand(district, options)?, &Claims::with_job(Job::Weber(job.into()), stored))
}

pub(super) fn check(district: &District, demand: Problem, claims: &Claims) -> Result<Verdict> {
    let project = |[x, y]: [f64; 2]| {
        let at = district.to_plane(Point::new(x, y));
        [at.x, at.y]
    };
    let input = Input::Region(demand.into(), district.projection.is_some().then_some(&project));
    minisum_verifier::verify(input, claims).map_err(|error| district.blame(error))
}

/// A district as the verifier takes it.
pub(super) fn demand(district: &District, options: &Options) -> Result<Problem> {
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
    demand.map_err(|error| district.blame(error))
}
