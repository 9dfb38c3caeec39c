//! From a solid to a checked answer.

use std::borrow::Cow;
use std::ops::ControlFlow;

use minisum_core::weber::solid as core;
use minisum_verifier::result::{self, Claims, Job, SolidExact};

use super::{Answer, check, posed};
use crate::base::Watch;
use crate::engine::{exact, figures};
use crate::instance::solid::Solid;
use crate::jobs::weber::Options;
use crate::{Point, Progress, Result, Site};

/// Finds the best site. Options that only a region can have are errors.
pub fn solve<'a>(solid: &'a Solid, options: &Options) -> Result<Answer<'a>> {
    solve_with(solid, options, |_| ControlFlow::Continue(()))
}

/// As [`solve`]. The callback sees the progress of a search, and may stop it.
pub fn solve_with<'a>(
    solid: &'a Solid,
    options: &Options,
    mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Answer<'a>> {
    options.check_for_solid()?;
    let watch = &mut Watch::new(&options.limit, &mut watch);
    let solution = core::solve_with(&posed::mesh(solid)?, &mut posed::memory(solid)?, |progress| {
        let figures = progress.cost().zip(progress.lower_bound());
        match figures.is_some_and(|(cost, bound)| bound > cost * (1.0 - options.gap)) {
            true => ControlFlow::Break(()),
            false => watch.see(&progress.into()),
        }
    });
    let solution = solution.map_err(|error| posed::explain(solid, error))?;
    let site @ [x, y, z] = solution.site();
    let mut stated = Site::at(Point::new(x, y));
    stated.extra.insert("z".into(), z.into());

    let mut job = Box::<result::Solid>::default();
    let mut claims = Claims::new(Job::Solid(job.clone()), [stated]);
    let verdict =
        (!options.skips_check).then(|| check::check(solid, &claims, watch)).transpose()?;
    let mut warnings = solid.origin.warnings().to_vec();
    let own = (solution.cost(), Some(solution.lower_bound()));
    warnings.extend(figures::claim(&mut claims, own, verdict.as_ref()));
    if let Some(verdict) = verdict.as_ref().filter(|verdict| verdict.holds()) {
        figures::take_cost(&mut claims, verdict);
        job.exact = verdict.proven().solid_optimum.as_ref().map(SolidExact::from);
    }
    let forms = job.exact.iter().flat_map(|SolidExact { x, y, z, cost, .. }| {
        [("x", &x.text), ("y", &y.text), ("z", &z.text), ("cost", &cost.text)]
    });
    let forms = forms.filter_map(|(key, text)| Some((key, text.clone()?))).collect();
    claims.job = Job::Solid(job);
    let report = exact::report(claims, verdict.as_ref())?;
    Ok(Answer { solid: Cow::Borrowed(solid), site, forms, report, verdict, warnings })
}
