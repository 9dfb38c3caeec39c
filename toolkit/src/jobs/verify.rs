//! Checking a stored result of any job against its input.
//!
//! ```
//! # use minisum_toolkit as minisum;
//! use minisum::{Report, verify};
//!
//! let report = Report::parse(r#"{"problem": "median", "sites": ["Natick, MA"]}"#)?;
//! let options = verify::Options::default().bound(true);
//! let checked = verify::run("../cli/samples/new_england_towns.csv", &report, &options)?;
//! assert!(checked.verdict.confirmed().contains(&"status: the sites are optimal".into()));
//! # Ok::<(), minisum::Error>(())
//! ```

use std::ops::ControlFlow;
use std::path::Path;

use minisum_verifier::result::{Rollout, Stream, Weber};

use super::{locate, rollout, stream, weber};
use crate::{Error, Message, Progress, Report, Result, Verdict, read};

/// How to check a result. By default, the result says how its input is read.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
#[non_exhaustive]
pub struct Options {
    input: Option<read::Options>,
    bound: bool,
}

impl Options {
    /// Sets how the input is read. Start from [`read::Options::from_report`].
    pub fn input(self, input: read::Options) -> Self {
        Self { input: Some(input), ..self }
    }

    /// Also finds and checks a lower bound, to say how far from optimal the sites can be.
    pub fn bound(self, bound: bool) -> Self {
        Self { bound, ..self }
    }
}

/// A result that was checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// The problem that it was checked as, in lines for people.
    pub problem: String,
    /// What holds, and what does not.
    pub verdict: Verdict,
}

/// What a running check tells its caller.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The reader made a guess.
    Warning(&'a Message),
    /// A bound is being searched for. Stopping the search keeps the best so far.
    Bounding(&'a Progress),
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
    let path = path.as_ref();
    let input = match &options.input {
        Some(input) => input.clone(),
        None => read::Options::from_report(report)?.near(&[path]),
    };
    let (verdict, problem) = match report.problem.as_str() {
        Stream::NAME if options.bound => {
            return Err(Error::advice("`bound` is not for streams; run the stream with `certify`"));
        }
        Stream::NAME => (stream::verify(path, &input, report)?, stream::describe(path, report)),
        Weber::NAME => {
            let options = weber::Options::from_report(report, path)?.with_files(input);
            let district = weber::District::read(path, &options)?;
            (weber::verify(&district, &options, report)?, weber::describe(&district, &options))
        }
        name if name == Rollout::NAME || locate::Problem::from_name(name).is_some() => {
            let instance = read::instance(path, &input)?;
            instance.messages().iter().for_each(|warning| _ = tell(Event::Warning(warning)));
            let mut watch = |progress: &Progress| tell(Event::Bounding(progress));
            if name == Rollout::NAME {
                let verdict = rollout::verify_with(&instance, report, watch)?;
                (verdict, rollout::describe(&instance, report))
            } else if options.bound {
                let verdict = locate::verify_with_bound(&instance, report, &mut watch)?;
                (verdict, locate::describe(&instance, report))
            } else {
                (locate::verify(&instance, report)?, locate::describe(&instance, report))
            }
        }
        other => {
            return Err(Error::new(format!(
                "unknown problem {other:?}; expected median, center, centdian, facility, rollout, \
                 stream or weber"
            )));
        }
    };
    Ok(Checked { problem, verdict })
}
