//! From a district to a checked answer.

use std::borrow::Cow;
use std::ops::ControlFlow;

use minisum_verifier::result::{Claims, Exact, Job, Weber};
use serde_json::json;

use super::posed::{Placed, Posed};
use super::{Answer, District, Options, check, several};
use crate::engine::exact;
use crate::{Progress, Result, Site, Status};

/// Finds the best site, or good places for several.
pub fn solve<'a>(district: &'a District, options: &Options) -> Result<Answer<'a>> {
    solve_with(district, options, |_| ControlFlow::Continue(()))
}

/// As [`solve`]. The callback sees the progress of a search, and may stop it.
pub fn solve_with<'a>(
    district: &'a District,
    options: &Options,
    mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Answer<'a>> {
    options.check()?;
    let posed = Posed::new(district, options);
    let (pose, mut demand) = (|| check::demand(district, options), None);
    let Placed { sites, cost, bound, certificate } = match options.stated.p {
        // The verifier reads the rings while the core solves.
        1 => rayon::in_place_scope(|scope| {
            scope.spawn(|_| demand = (!options.skips_check).then(pose));
            posed.single(&mut watch)
        })?,
        _ => {
            let problem = pose()?;
            let placed = several::solve(&posed, &problem, &mut watch)?;
            demand = (!options.skips_check).then_some(Ok(problem));
            placed
        }
    };
    let mut job = Box::new(Weber::new(options.stated, certificate));
    let sites = posed.unproject(sites).into_iter().map(Site::at);
    let mut claims = Claims::new(Job::Weber(job.clone()), sites);
    (claims.cost, claims.settings) = (Some(cost), options.settings());
    claims.remarks.extend(district.projection.map(|it| ("projection".into(), json!(it))));
    let verdict = demand.map(|demand| check::check(district, demand?, &claims)).transpose()?;

    // The verifier's figures replace the core's, where it found them.
    claims.claim(Some(cost), Some(bound));
    if let Some(verdict) = &verdict
        && let Some((cost, bound)) = verdict.proven().cost.zip(verdict.lower_bound)
    {
        (claims.cost, claims.lower_bound) = (Some(cost.middle()), Some(bound.min(cost.low())));
        claims.status = Some(Status::of(Some(cost.high()), claims.lower_bound));
        job.exact = verdict.proven().optimum.as_ref().map(Exact::from);
        job.euclidean = verdict.proven().euclidean.map(Into::into);
    }
    claims.job = Job::Weber(job.clone());
    let report = exact::report(claims, verdict.as_ref())?;
    Ok(Answer { district: Cow::Borrowed(district), options: options.clone(), job, report, verdict })
}
