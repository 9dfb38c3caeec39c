//! Checking a stored result of any job against its input.
//!
//! ```
//! # use minisum_toolkit as minisum;
//! use minisum::{Report, verify};
//!
//! let report = Report::parse(r#"{"problem": "median", "sites": ["Natick, MA"]}"#)?;
//! let options = verify::Options::default().bound(true).pin("p", 1);
//! let checked = verify::run("../cli/samples/new_england_towns.csv", &report, &options)?;
//! assert!(checked.verdict.confirmed().contains(&"status: the sites are optimal".into()));
//! # Ok::<(), minisum::Error>(())
//! ```

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use minisum_verifier::result::{Cover, Rollout, Stream, Sweep, Weber};
use serde_json::{Map, Value};

use super::weber::Domain;
use super::{cover, locate, rollout, stream, weber};
use crate::base::{Limit, Watch, setters};
use crate::engine::{exact, pins};
use crate::{Deadline, Error, Message, Progress, Report, Result, Verdict, read};

/// How to check a result. By default, the result alone says what its problem is.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
#[non_exhaustive]
pub struct Options {
    input: read::Options,
    pins: Map<String, Value>,
    beside: Option<PathBuf>,
    bound: bool,
    limit: Limit,
}

impl Options {
    /// Says what an option of the problem is, by its key and value in a result. A result that
    /// leaves it out is checked with it, and one that states another value is refuted. A sweep's
    /// `p` is a range, as in `"1..20"`.
    pub fn pin(mut self, option: &str, value: impl Into<Value>) -> Self {
        self.pins.insert(option.into(), value.into());
        self
    }

    setters! {
        /// [Pins](Self::pin) the reader's options that are set. Those that only say where a file is
        /// or how it is spelt, such as its encoding, replace the result's.
        input(input: read::Options) => input = input;
        /// Also looks beside this file for those that the result names, if they have moved.
        beside(file: impl Into<PathBuf>) => beside = Some(file.into());
        /// Also finds and checks a lower bound, to say how far from optimal the sites can be.
        bound(bound: bool) => bound = bound;
        /// Limits the search for a bound, and the check.
        deadline(deadline: Deadline) => limit = Limit::At(deadline);
    }
}

/// A result that was checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// The problem that it was checked as, in lines for people.
    pub problem: String,
    /// Its options, with those that were pinned and those that it only implies.
    pub options: Map<String, Value>,
    /// What holds, and what does not.
    pub verdict: Verdict,
}

/// What a running check tells its caller.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The reader made a guess.
    Warning(&'a Message),
    /// The work goes on. Stopping a search for a bound keeps the best so far.
    Working(&'a Progress),
}

/// Reads the input at `path`, or standard input for `-`, and checks every claim of a result for it.
pub fn run(path: impl AsRef<Path>, report: &Report, options: &Options) -> Result<Checked> {
    run_with(path, report, options, |_| ControlFlow::Continue(()))
}

/// As [`run`], with a callback.
pub fn run_with(
    path: impl AsRef<Path>,
    report: &Report,
    options: &Options,
    mut tell: impl FnMut(Event) -> ControlFlow<()>,
) -> Result<Checked> {
    let (path, mut report) = (path.as_ref(), report.clone());
    let mut pinned = options.input.record();
    pinned.extend(options.pins.clone());
    let unasked = pins::unasked(&report, &pinned);
    for warning in pins::drop_idle(&report, &mut pinned).into_iter().chain(unasked) {
        _ = tell(Event::Warning(&warning));
    }
    let clashes = pins::apply(&mut report, pinned);
    let near = Vec::from_iter([path].into_iter().chain(options.beside.as_deref()));
    let mut input = read::Options::from_report(report.first())?;
    input.in_memory = options.input.in_memory.clone();
    let input = input.near(&near);

    let (name, is_sweep) = (report.first().problem.as_str(), report.problem == Sweep::NAME);
    let has_sizes = name == Cover::NAME || locate::Problem::from_name(name).is_some();
    if is_sweep && !has_sizes {
        let cause = "a sweep needs at least one result, of a problem that has the option p";
        return Err(Error::new(cause).at("results"));
    }
    let has_places = name == Rollout::NAME || has_sizes;
    let places = has_places.then(|| read::instance(path, &input)).transpose()?;
    for warning in places.iter().flat_map(|instance| instance.messages()) {
        _ = tell(Event::Warning(warning));
    }
    let deadline = options.limit.start();
    let region = (name == Weber::NAME).then(|| {
        let options = weber::Options::from_report(&report, path)?.with_files(input.clone());
        let options = options.deadline(deadline.clone());
        Domain::read(path, &options).map(|domain| (domain, options))
    });
    let region = region.transpose()?;
    for warning in region.iter().flat_map(|region| region.0.warnings()) {
        _ = tell(Event::Warning(warning));
    }
    let mut callback = |progress: &Progress| tell(Event::Working(progress));
    let watch = &mut Watch::new(&options.limit, &mut callback);
    let (mut verdict, problem) = match (name, &places, &region) {
        (Cover::NAME, Some(instance), _) if is_sweep => {
            let claims = cover::sweep_claims(instance, &report, options.bound, watch)?;
            let verdict = exact::verify(instance, &claims, watch.start_check())?;
            (verdict, cover::describe(instance, &report))
        }
        (Cover::NAME, Some(instance), _) => {
            let verdict = cover::examine(instance, &report, options.bound, watch)?;
            (verdict, cover::describe(instance, &report))
        }
        (_, Some(instance), _) if is_sweep => {
            let claims = locate::sweep_claims(instance, &report, options.bound, watch)?;
            let verdict = exact::verify(instance, &claims, watch.start_check())?;
            (verdict, locate::describe(instance, &report))
        }
        (Rollout::NAME, Some(instance), _) => {
            (rollout::examine(instance, &report, watch)?, rollout::describe(instance, &report))
        }
        (_, Some(instance), _) => {
            let verdict = locate::examine(instance, &report, options.bound, watch)?;
            report.options.extend(verdict.options().clone());
            (verdict, locate::describe(instance, &report))
        }
        (Stream::NAME, ..) if options.bound => {
            return Err(Error::advice("`bound` is not for streams; run the stream with `certify`"));
        }
        (Stream::NAME, ..) => stream::examine(path, &input, &report, watch)?,
        (.., Some((Domain::Solid(solid), _))) => {
            (weber::solid::examine(solid, &report, watch)?, weber::solid::describe(solid))
        }
        (.., Some((Domain::District(district), options))) => {
            (weber::examine(district, options, &report, watch)?, weber::describe(district, options))
        }
        (other, ..) => {
            return Err(Error::new(format!(
                "unknown problem {other:?}; expected median, center, centdian, facility, cover, \
                 rollout, stream, weber or sweep"
            )));
        }
    };
    clashes.into_iter().for_each(|clash| verdict.reject(clash));
    report.options.extend(verdict.options().clone());
    Ok(Checked { problem, options: report.options, verdict })
}
