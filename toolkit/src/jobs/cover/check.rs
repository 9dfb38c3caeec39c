//! Hands a stored cover to the verifier.

use minisum_verifier::result::{Claims, Cover, Job, Stored};

use super::Options;
use super::choose::{Chosen, with_chooser};
use super::solve::solve_each;
use crate::base::Watch;
use crate::engine::capacity::Proof;
use crate::engine::{capacity_options, exact, sweep};
use crate::{Error, ErrorKind, Instance, Report, Result, Verdict};

/// Checks every claim of a result for a covering problem, ours or another solver's.
///
/// A claim that is false or unproven is named in the verdict. An error means that the result does
/// not pose a problem on this instance at all.
///
/// ```
/// # use minisum_toolkit as minisum;
/// use minisum::instance::{Metric, Places, Rounding};
/// use minisum::{Instance, Point, Report, cover};
///
/// let towns = Places::at([Point::new(0.0, 0.0), Point::new(3.0, 4.0)]);
/// let instance = Instance::from_points(towns, None, Metric::Euclidean, Rounding::None)?;
/// let report = Report::parse(r#"{"problem": "cover", "options": {"within": 5}, "sites": [0]}"#)?;
/// assert!(cover::verify(&instance, &report)?.holds());
/// # Ok::<(), minisum::Error>(())
/// ```
pub fn verify(instance: &Instance, report: &Report) -> Result<Verdict> {
    examine(instance, report, false, &mut Watch::default())
}

/// As [`verify`]. With `bound`, the certificate of a search of our own also counts.
pub(crate) fn examine(
    instance: &Instance,
    report: &Report,
    bound: bool,
    watch: &mut Watch,
) -> Result<Verdict> {
    let mut stored = report.stored();
    let mut job = take(instance, report, &mut stored)?;
    let options = Options::stating(job.options.clone());
    // The verifier refuses a bad problem too, but these errors say which option would mend it.
    let (_, task) = options.pose(instance)?;
    if bound {
        let chosen = with_chooser(instance, &task, &options, watch, |chooser, watch| {
            chooser.choose(&task, None, watch)
        });
        match chosen {
            Ok(Chosen { certificate: None, .. }) => {}
            Ok(Chosen { certificate: Some(proof), .. }) => {
                proof.add_to(&mut job.certificates, &mut job.trees)
            }
            // Then the sites are no answer either, which the verdict will say.
            Err(error) if error.kind() == ErrorKind::Infeasible => {}
            Err(error) => return Err(error),
        }
    }
    exact::verify(instance, &Claims::with_job(Job::Cover(job), stored), watch.start_check())
}

/// The claims of a sweep. With `bound`, the certificates of a sweep of our own also count.
pub(crate) fn sweep_claims(
    instance: &Instance,
    report: &Report,
    bound: bool,
    watch: &mut Watch,
) -> Result<Claims> {
    let first = report.first();
    let options =
        Options::stating(take(instance, first, &mut first.stored())?.options).verify(false);
    let own = bound.then(|| solve_each(instance, &options, &sweep::sizes_of(report), watch));
    sweep::claims(report, own.transpose()?, |result, own| {
        let mut stored = result.stored();
        let mut job = take(instance, result, &mut stored)?;
        if let Some(proof) = own.map(Proof::of).transpose()?.flatten() {
            proof.add_to(&mut job.certificates, &mut job.trees);
        }
        Ok(Claims::with_job(Job::Cover(job), stored))
    })
}

fn take(instance: &Instance, report: &Report, stored: &mut Stored) -> Result<Cover> {
    if report.problem != Cover::NAME {
        return Err(Error::new(format!("the problem is {:?}, and not cover", report.problem)));
    }
    if report.options.get("within").is_none_or(|within| within.is_null()) {
        return Err(Error::advice("the result does not state its radius; give it with `within`"));
    }
    capacity_options::assume(instance, stored);
    Ok(Cover::take(stored)?)
}
