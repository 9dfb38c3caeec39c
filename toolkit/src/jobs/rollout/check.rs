//! Hands a stored roll-out to the verifier.

use std::ops::ControlFlow;

use minisum_verifier::Prefixes;
use minisum_verifier::result::{Claims, Job, Rollout};

use super::Options;
use super::optima::Optima;
use crate::base::{Limit, Watch};
use crate::engine::{AnySpace, Buffers, exact};
use crate::{Instance, Progress, Report, Result, Verdict};

/// Checks every claim of a roll-out. An order that brings no certificate is given one.
pub fn verify(instance: &Instance, report: &Report) -> Result<Verdict> {
    verify_with(instance, report, |_| ControlFlow::Continue(()))
}

/// As [`verify`]. The callback sees the search for a certificate, and may hurry it.
pub fn verify_with(
    instance: &Instance,
    report: &Report,
    mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Verdict> {
    examine(instance, report, &mut Watch::new(&Limit::None, &mut watch))
}

pub(crate) fn examine(instance: &Instance, report: &Report, watch: &mut Watch) -> Result<Verdict> {
    let options = Options::from_report(report)?;
    let (stated, existing) = options.pose(instance)?;
    let mut stored = report.stored();
    let mut job = Rollout::take(&mut stored)?;
    // Sites that have no cost are rejected whatever the certificate.
    if job.certificate.is_none()
        && let Ok(costs) =
            Prefixes::new(&exact::instance(instance, &watch.deadline.check)?, &stated)?
                .costs(&stored.sites)
    {
        let mut buffers = Buffers::default();
        let space = AnySpace::watched(instance, &mut buffers, watch)?;
        let mut optima = Optima::find(instance, &space, &options, stated.steps, &existing, watch)?;
        optima.sharpen(&costs, watch)?;
        job.certificate = Some(Ok(optima.certificate()));
    }
    exact::verify(instance, &Claims::with_job(Job::Rollout(job), stored), watch.start_check())
}
