//! Hands a stored result to the verifier.

use minisum_verifier::locate::Certificate;
use minisum_verifier::result::{Claims, Job, Locate};

use super::Options;
use super::solve::choose;
use crate::base::Watch;
use crate::engine::exact;
use crate::{Instance, Report, Result, Verdict};

/// Checks every claim of a result for one of the four site problems, ours or another solver's.
///
/// A claim that is false or unproven is named in the verdict. An error means that the result does
/// not pose a problem on this instance at all.
///
/// ```
/// # use minisum_toolkit as minisum;
/// use minisum::instance::{Metric, Places, Rounding};
/// use minisum::{Instance, Point, Report, locate};
///
/// let towns = Places::at([Point::new(0.0, 0.0), Point::new(3.0, 4.0)]);
/// let instance = Instance::from_points(towns, None, Metric::Euclidean, Rounding::None)?;
/// let report = Report::parse(r#"{"problem": "median", "sites": [0], "cost": 4}"#)?;
/// let verdict = locate::verify(&instance, &report)?;
/// assert_eq!((verdict.holds(), verdict.cost), (false, Some(5.0)));
/// # Ok::<(), minisum::Error>(())
/// ```
pub fn verify(instance: &Instance, report: &Report) -> Result<Verdict> {
    check(instance, report, None)
}

/// As [`verify`], but the certificate of `other`, a result for the same problem, also counts.
///
/// This says how far from optimal an answer can be that came without a proof.
pub fn verify_with(instance: &Instance, report: &Report, other: &Report) -> Result<Verdict> {
    check(instance, report, other.certificate()?)
}

/// As [`verify`], with the certificate of a search of our own.
pub(crate) fn verify_with_bound(
    instance: &Instance,
    report: &Report,
    watch: Watch,
) -> Result<Verdict> {
    let options = Options::posed(instance, report)?;
    let (_, task) = options.pose(instance)?;
    check(instance, report, choose(instance, &task, &options, watch)?.certificate)
}

fn check(instance: &Instance, report: &Report, other: Option<Certificate>) -> Result<Verdict> {
    let mut stored = report.stored();
    let mut job = Locate::take(&mut stored)?;
    // The verifier refuses a bad problem too, but these errors say which option would mend it.
    let anywhere = job.is_anywhere(&stored.sites, instance.candidates());
    Options::stating(job.options.clone()).anywhere(anywhere).pose(instance)?;
    job.certificates.extend(other.map(Ok));
    exact::verify(instance, &Claims::with_job(Job::Locate(job), stored))
}
