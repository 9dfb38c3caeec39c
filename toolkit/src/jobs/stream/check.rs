//! Hands a stored stream to the verifier.

use std::path::Path;

use minisum_verifier::result::{Claims, Job, Stream};

use super::answer::title;
use super::replay;
use crate::base::{Watch, text};
use crate::engine::{exact, pins};
use crate::show::text::Rows;
use crate::{Error, Report, Result, Verdict, read};

/// Checks every claim of a stream's result, given a file with the whole stream.
///
/// It checks the costs of the sites and when they opened, but not which rule opened them.
pub fn verify(path: impl AsRef<Path>, input: &read::Options, report: &Report) -> Result<Verdict> {
    Ok(examine(path.as_ref(), input, report, &mut Watch::default())?.0)
}

/// The verdict, and the problem that it is about as lines for people.
pub(crate) fn examine(
    path: &Path,
    input: &read::Options,
    report: &Report,
    watch: &mut Watch,
) -> Result<(Verdict, String)> {
    let skip_bad = report.option("skip_bad")?.unwrap_or(false);
    let mut stored = report.stored();
    let job = Stream::take(&mut stored)?;
    let Some(open_cost) = job.open_cost else {
        return Err(Error::advice("say what a site costs, with `open_cost`"));
    };
    let (input, stop) = (input.clone().unrounded(), &watch.deadline.check);
    let read = replay::read(path, &input, skip_bad, usize::MAX, stop)?;
    let (instance, skipped) = read.ok_or_else(|| Error::stopped("reading"))?;
    let claimed = stored.extra.shift_remove("skipped");
    let claims = Claims::with_job(Job::Stream(job), stored);
    let mut verdict = exact::verify(&instance, &claims, watch.start_check())?;
    pins::hold_fact(&mut verdict, "skipped", claimed, &skipped.into());

    let mut rows = Rows::of_input(&instance);
    rows.add("Opening cost", text::number(open_cost));
    if skip_bad {
        rows.add("Bad lines", format!("{} skipped", text::number(skipped as f64)));
    }
    Ok((verdict, format!("{}\n{rows}", title(report, Some(instance.customers().len())))))
}
