//! Hands a stored result to the verifier.

use minisum_verifier::locate::Certificate;
use minisum_verifier::result::{Claims, Job, Task};

use super::Options;
use super::solve::choose;
use super::sweep::solve_each;
use crate::base::Watch;
use crate::engine::capacity::Proof;
use crate::engine::{exact, sweep};
use crate::{ErrorKind, Instance, Report, Result, Verdict};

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
    examine(instance, report, false, &mut Watch::default())
}

/// As [`verify`], but the certificate of `other`, a result for the same problem, also counts.
///
/// This says how far from optimal an answer can be that came without a proof.
pub fn verify_with(instance: &Instance, report: &Report, other: &Report) -> Result<Verdict> {
    let certificate = Proof::of(other)?;
    check(instance, report, &mut Watch::default(), |_, _, _| Ok(certificate))
}

/// As [`verify`]. With `bound`, the certificate of a search of our own also counts.
pub(crate) fn examine(
    instance: &Instance,
    report: &Report,
    bound: bool,
    watch: &mut Watch,
) -> Result<Verdict> {
    check(instance, report, watch, |options, task, watch| match bound {
        true => match choose(instance, task, options, watch) {
            // The check then says what is wrong with the result's own sites.
            Err(error) if error.kind() == ErrorKind::Infeasible => Ok(None),
            chosen => Ok(chosen?.certificate),
        },
        false => Ok(None),
    })
}

/// The claims of a sweep. With `bound`, the certificates of a sweep of our own also count.
pub(crate) fn sweep_claims(
    instance: &Instance,
    report: &Report,
    bound: bool,
    watch: &mut Watch,
) -> Result<Claims> {
    let options = Options::posed(instance, report.first())?.verify(false);
    let own = bound.then(|| solve_each(instance, &options, &sweep::sizes_of(report), watch));
    sweep::claims(report, own.transpose()?, |result, own| {
        let (_, mut job, stored) = Options::claimed(instance, result)?;
        if let Some(proof) = own.map(Proof::of).transpose()?.flatten() {
            proof.add_to(&mut job.certificates, &mut job.trees);
        }
        Ok(Claims::with_job(Job::Locate(job), stored))
    })
}

/// `other` may give a further certificate for the problem that the report poses.
fn check(
    instance: &Instance,
    report: &Report,
    watch: &mut Watch,
    other: impl FnOnce(&Options, &Task, &mut Watch) -> Result<Option<Proof<Certificate>>>,
) -> Result<Verdict> {
    let (options, mut job, stored) = Options::claimed(instance, report)?;
    // The verifier refuses a bad problem too, but these errors say which option would mend it.
    let (_, task) = options.pose(instance)?;
    if let Some(proof) = other(&options, &task, watch)? {
        proof.add_to(&mut job.certificates, &mut job.trees);
    }
    exact::verify(instance, &Claims::with_job(Job::Locate(job), stored), watch.start_check())
}
