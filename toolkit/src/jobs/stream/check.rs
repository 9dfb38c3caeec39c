//! Hands a stored stream to the verifier.

use std::path::Path;

use minisum_verifier::result::{Claims, Job, Stream};

use super::replay::customers;
use crate::engine::exact;
use crate::{Error, Report, Result, Verdict, read};

/// Checks every claim of a stream's result, given a file with the whole stream.
///
/// It checks the costs of the sites and when they opened, but not which rule opened them.
pub fn verify(path: impl AsRef<Path>, input: &read::Options, report: &Report) -> Result<Verdict> {
    let skip_bad = report.option("skip_bad")?.unwrap_or(false);
    let instance = customers(path.as_ref(), &input.clone().unrounded(), skip_bad, usize::MAX)?;
    let mut stored = report.stored();
    let job = Stream::take(&mut stored)?;
    if job.open_cost.is_none() {
        return Err(Error::advice("say what a site costs, with `open_cost`"));
    }
    exact::verify(&instance, &Claims::with_job(Job::Stream(job), stored))
}
