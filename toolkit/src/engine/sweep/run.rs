//! Solves the sizes in rising order, and shares the time among them.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use minisum_verifier::result::{self, Unsolved};

use super::Sweep;
use crate::base::{Limit, Watch, text};
use crate::engine::Solved;
use crate::{Error, ErrorKind, Instance, Message, Progress, Report, Result};

/// The sizes of a range, if the instance has candidates for them all.
pub(crate) fn sizes(instance: &Instance, range: RangeInclusive<usize>) -> Result<Vec<usize>> {
    let (&first, &last, most) = (range.start(), range.end(), instance.candidates().len());
    let cause = match first {
        0 => "must start from 1 or more".to_owned(),
        _ if first > last => "must rise".to_owned(),
        _ if last > most => format!("must end by {most}, the number of candidates"),
        _ => return Ok(range.collect()),
    };
    Err(instance.blame(Error::advice(&format!("`p` is {first}..{last}, but {cause}"))))
}

/// Calls `solve` for each of the rising `sizes`, with a watch over its share of the time.
///
/// A size that has no answer, or none that was found, is noted, and is an error only if all are so.
/// `describe` gives the heading of a sweep.
pub(crate) fn run<'a>(
    instance: &'a Instance,
    sizes: &[usize],
    existing: usize,
    watch: &mut Watch,
    describe: fn(&Instance, &Report) -> String,
    mut solve: impl FnMut(usize, &mut Watch) -> Result<Solved>,
) -> Result<Sweep<'a>> {
    let (too_few, sizes) = sizes.split_at(sizes.partition_point(|&p| p < existing));
    let counted = format!("`p` counts the {}", text::count(existing, "existing site"));
    let mut unsolved = Vec::from_iter(too_few.iter().map(|&p| (p, Message::advice(&counted))));
    let (mut results, mut verdicts, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
    let (mut hurried, mut failure) = (Vec::new(), None);
    let has_limit = watch.deadline.search.time_left().is_some();
    for (done, &p) in sizes.iter().enumerate() {
        watch.steps = Some((done, sizes.len()));
        if done > 0 && is_over(watch, has_limit) {
            let stopped = Message::plain("the search was stopped before it came so far");
            unsolved.extend(sizes[done..].iter().map(|&p| (p, stopped.clone())));
            break;
        }
        let share = Limit::At(watch.deadline.share(sizes.len() - done));
        let mut tell = |progress: &Progress| watch.see(progress);
        let own = &mut Watch::new(&share, &mut tell);
        match solve(p, own) {
            Ok(solved) => {
                let is_open = solved.report.status != Some(crate::Status::Optimal);
                hurried.extend((is_open && own.was_stopped()).then_some(p));
                let of_size = |warning| Message::plain(format!("p = {p}: ")).then(warning);
                warnings.extend(solved.warnings.into_iter().map(of_size));
                if let Some(mut verdict) = solved.verdict {
                    // The list is long, and the result has it.
                    verdict.extra.shift_remove("unserved");
                    verdicts.push(verdict);
                }
                results.push(solved.report);
            }
            Err(error) if matches!(error.kind(), ErrorKind::Infeasible | ErrorKind::Limit) => {
                unsolved.push((p, error.message().clone()));
                failure = Some(error);
            }
            Err(error) => return Err(error),
        }
    }
    watch.steps = None;
    if results.is_empty() {
        return Err(failure.unwrap_or_else(|| instance.blame(Message::advice(&counted))));
    }
    if !hurried.is_empty() {
        let sizes = text::sizes(&hurried);
        warnings.push(Message::plain(format!("the search was cut short for p = {sizes}")));
    }
    let mut report = Report::of_results(result::Sweep::NAME, results);
    if !unsolved.is_empty() {
        let sizes = text::sizes(&Vec::from_iter(unsolved.iter().map(|size| size.0)));
        warnings.push(Message::plain(format!("there is no answer for p = {sizes}")));
        let stored = unsolved.iter().map(|(p, why)| Unsolved::new(*p, why.to_string()));
        report.set("unsolved", Vec::from_iter(stored))?;
    }
    let heading = describe(instance, &report);
    Ok(Sweep { instance: Cow::Borrowed(instance), heading, report, unsolved, verdicts, warnings })
}

/// Whether no further size may begin. Just past a time limit, each may still get a first answer.
fn is_over(watch: &mut Watch, has_limit: bool) -> bool {
    let is_just_past = watch.deadline.is_reached() && !watch.deadline.preparation.is_due();
    watch.is_stopped() && !(has_limit && is_just_past)
}
