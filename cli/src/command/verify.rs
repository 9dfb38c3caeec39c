//! `minisum verify`.

use std::fmt::Write;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Duration;

use minisum::verify::{self, Checked, Event};
use minisum::{Error, Report, Result, Verdict, read};
use serde_json::{Map, Value};

use super::{Exit, Limits, Session, output, session};

/// Check every claim in a result, ours or another solver's, in exact arithmetic
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  minisum verify towns.csv plan.json
  echo '{"problem": "median", "sites": ["Boston, MA"]}' | minisum verify towns.csv - --bound

A result of ours needs no flags. For another solver's, they say what its "options" leave out."#)]
pub struct Args {
    /// The input that the result is for
    file: PathBuf,
    /// The result, or - for standard input
    #[arg(value_name = "RESULT.json")]
    result: PathBuf,
    /// Also find and check a lower bound, to say how far from optimal the sites can be
    #[arg(long)]
    bound: bool,
    /// Print the verdict as one JSON object, and nothing else
    #[arg(long)]
    json: bool,
    /// The cost of opening a site, for facility location
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    open_cost: Option<f64>,
    /// The weight of the largest distance, for centdian
    #[arg(long, value_name = "W", allow_negative_numbers = true)]
    center_weight: Option<f64>,
    /// Stop the search for a bound after this long
    #[arg(long, value_name = "SECONDS", value_parser = session::seconds)]
    time_limit: Option<Duration>,
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    input: read::Options,
}

pub fn run(args: Args) -> Result<Exit> {
    if args.file == Path::new("-") && args.result == args.file {
        return Err(Error::new("only one of the two files can be standard input"));
    }
    let limits = Limits { time_limit: args.time_limit, threads: args.threads, ..Limits::default() };
    let session = Session::start(&limits)?;
    let mut report = Report::read(&args.result)?;
    report.options.extend(args.flags());
    let input = read::Options::from_report(&report)
        .map_err(|error| error.in_file(&args.result))?
        .near(&[&args.file, &args.result]);
    let options = verify::Options::default().input(input).bound(args.bound);
    let checked = verify::run_with(&args.file, &report, &options, |event| match event {
        Event::Warning(warning) => {
            output::warn(warning);
            ControlFlow::Continue(())
        }
        // Only a search can end early with an answer, so until then Ctrl-C ends the process.
        Event::Bounding(progress) => session.watch()(progress),
        _ => ControlFlow::Continue(()),
    });
    drop(session);
    let checked = checked.map_err(|error| error.in_file(&args.result))?;
    match args.json {
        true => print_json(&report, &checked.verdict)?,
        false => output::print_text(&text(&checked))?,
    }
    Ok(Exit::of(&checked.verdict))
}

impl Args {
    fn flags(&self) -> Map<String, Value> {
        let mut flags = self.input.record();
        for (key, value) in [("open_cost", self.open_cost), ("center_weight", self.center_weight)] {
            flags.extend(value.map(|value| (key.to_owned(), value.into())));
        }
        flags
    }
}

fn print_json(report: &Report, verdict: &Verdict) -> Result<()> {
    #[derive(serde::Serialize)]
    struct Json<'a> {
        format: u8,
        problem: &'a str,
        options: &'a Map<String, Value>,
        verified: bool,
        #[serde(flatten)]
        verdict: &'a Verdict,
    }
    let (problem, options) = (&report.problem, &report.options);
    let json = Json { format: 1, problem, options, verified: verdict.holds(), verdict };
    output::print(|out| {
        serde_json::to_writer_pretty(&mut *out, &json)?;
        writeln!(out)
    })
}

fn text(Checked { problem, verdict, .. }: &Checked) -> String {
    let mut text = format!("{}\n\n", problem.trim_end());
    for claim in verdict.confirmed() {
        let _ = writeln!(text, "confirmed: {claim}");
    }
    text + match verdict.holds() {
        true => "Verified: every claim holds in exact arithmetic.",
        false => "NOT verified: a claim is refuted or unproven.",
    }
}
