//! From a district to a checked answer.

use std::borrow::Cow;
use std::ops::ControlFlow;

use minisum_verifier::result::{Claims, Exact, Job, Weber};
use serde_json::json;

use super::posed::{Placed, Posed};
use super::{Answer, District, Options, check, several};
use crate::base::Watch;
use crate::engine::{exact, figures};
use crate::{Progress, Result, Site};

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
    let watch = &mut Watch::new(&options.limit, &mut watch);
    let deadline = watch.deadline.clone();
    let (pose, mut demand) = (|| check::demand(district, options, &deadline), None);
    let Placed { sites, cost, bound, certificate } = match options.stated.p {
        // The verifier reads the rings while the core solves.
        1 => rayon::in_place_scope(|scope| {
            scope.spawn(|_| demand = (!options.skips_check).then(pose));
            posed.single(watch)
        })?,
        _ => {
            let problem = pose()?;
            let placed = several::solve(&posed, &problem, watch)?;
            demand = (!options.skips_check).then_some(Ok(problem));
            placed
        }
    };
    let mut job = Box::new(Weber::new(options.stated, certificate));
    let sites = posed.unproject(sites).into_iter().map(Site::at);
    let mut claims = Claims::new(Job::Weber(job.clone()), sites);
    claims.settings = options.settings();
    claims.remarks.extend(district.projection.map(|it| ("projection".into(), json!(it))));
    let verdict = demand.map(|demand| {
        watch.start_check();
        check::check(district, demand?, &claims)
    });
    let verdict = verdict.transpose()?;

    let mut warnings = district.origin.warnings().to_vec();
    warnings.extend(figures::claim(&mut claims, (cost, Some(bound)), verdict.as_ref()));
    if let Some(verdict) = verdict.as_ref().filter(|verdict| verdict.holds()) {
        figures::take_cost(&mut claims, verdict);
        job.exact = verdict.proven().optimum.as_ref().map(Exact::from);
        job.euclidean = verdict.proven().euclidean.map(Into::into);
    }
    claims.job = Job::Weber(job.clone());
    let report = exact::report(claims, verdict.as_ref())?;
    let (district, options) = (Cow::Borrowed(district), options.clone());
    Ok(Answer { district, options, job, report, verdict, warnings, is_late: deadline.is_reached() })
}
