//! Hands a stored result to the verifier.

use minisum_verifier::locate::Certificate;
use minisum_verifier::result::{Claims, Job, Locate, Task};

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
    check(instance, report, |_, _| Ok(None))
}

/// As [`verify`], but the certificate of `other`, a result for the same problem, also counts.
///
/// This says how far from optimal an answer can be that came without a proof.
pub fn verify_with(instance: &Instance, report: &Report, other: &Report) -> Result<Verdict> {
    let certificate = other.certificate()?;
    check(instance, report, |_, _| Ok(certificate))
}

/// As [`verify`], with the certificate of a search of our own.
pub(crate) fn verify_with_bound(
    instance: &Instance,
    report: &Report,
    watch: Watch,
) -> Result<Verdict> {
    check(instance, report, |options, task| Ok(choose(instance, task, options, watch)?.certificate))
}

/// `other` may give a further certificate for the problem that the report poses.
fn check(
    instance: &Instance,
    report: &Report,
    other: impl FnOnce(&Options, &Task) -> Result<Option<Certificate>>,
) -> Result<Verdict> {
    let mut stored = report.stored();
    let mut job = Locate::take(&mut stored)?;
    // The verifier refuses a bad problem too, but these errors say which option would mend it.
    let anywhere = job.is_anywhere(&stored.sites, instance.candidates());
    let options = Options::stating(job.options.clone()).anywhere(anywhere);
    let (_, task) = options.pose(instance)?;
    job.certificates.extend(other(&options, &task)?.map(Ok));
    exact::verify(instance, &Claims::with_job(Job::Locate(job), stored))
}
