//! `minisum verify`.

use std::fmt::Write;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Duration;

use minisum::show::text::safe;
use minisum::stream::Model;
use minisum::verify::{self, Checked, Event};
use minisum::weber::Distance;
use minisum::{Against, Error, Phase, Report, Result, Verdict, read};
use serde_json::{Map, Value, json};

use super::{Capacity, Exit, Limits, Session, Sizes, cover, output, session};

const CUT_SHORT: &str = "the check was cut short, so the result is not verified";

/// Check every claim in a result, ours or another solver's, in exact arithmetic
#[derive(clap::Args)]
#[command(after_help = r#"Examples:
  minisum verify towns.csv plan.json
  echo '{"problem": "median", "sites": ["Boston, MA"]}' | minisum verify towns.csv - --bound

A result of ours needs no flags. A flag pins an option: a result that leaves it out is checked with it,
and one that states another value is refuted."#)]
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
    /// Stop after this long; a check that is cut short confirms nothing
    #[arg(long, value_name = "SECONDS", value_parser = session::seconds)]
    time_limit: Option<Duration>,
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    pins: Pins,
    #[command(flatten)]
    capacity: Capacity,
    #[command(flatten)]
    input: read::Options,
}

/// Each has the name of its key in a result's `options`.
#[derive(clap::Args, serde::Serialize)]
#[command(next_help_heading = "Problem", about = None, long_about = None)]
struct Pins {
    /// How many sites, existing ones included, or the range of a sweep, such as 1..20
    #[arg(short, long = "sites", value_name = "P", allow_negative_numbers = true)]
    p: Option<Sizes>,
    /// A site that is already open; may repeat
    #[arg(long, value_name = "ID")]
    existing: Option<Vec<String>>,
    /// The sites of a median may stand anywhere in the plane
    #[arg(long)]
    anywhere: bool,
    /// The cost of opening a site, for facility, cover and stream
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    open_cost: Option<f64>,
    /// The weight of the largest distance, for centdian
    #[arg(long, value_name = "W", allow_negative_numbers = true)]
    center_weight: Option<f64>,
    /// The longest trip that is allowed, or the radius of a cover
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    within: Option<f64>,
    /// The share of the weight that a cover must reach, such as 0.95 or 95%
    #[arg(long, value_name = "FRACTION", value_parser = cover::share, allow_negative_numbers = true)]
    share: Option<f64>,
    /// What a unit of weight pays to go unserved, for median and facility
    #[arg(long, value_name = "C", allow_negative_numbers = true)]
    unserved_cost: Option<f64>,
    /// How many sites a roll-out orders
    #[arg(long, value_name = "K", allow_negative_numbers = true, conflicts_with = "p")]
    steps: Option<usize>,
    /// Where the sites of the optimum may stand, for rollout and stream
    #[arg(long, value_enum)]
    against: Option<Against>,
    /// Where a stream's sites may stand
    #[arg(long, value_enum)]
    model: Option<Model>,
    /// The most sites that a stream may open
    #[arg(long, value_name = "N")]
    max_sites: Option<usize>,
    /// A stream's bad lines are skipped
    #[arg(long)]
    skip_bad: bool,
    /// Whether travel minds the boundary, for weber
    #[arg(long, value_enum)]
    distance: Option<Distance>,
    /// Where sites may stand, for weber
    #[arg(long, value_name = "FILE")]
    allowed: Option<String>,
    /// Along how many directions travel runs, for weber
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    orientations: Option<usize>,
    /// How far those are turned
    #[arg(long, value_name = "DEGREES", allow_negative_numbers = true)]
    rotate: Option<f64>,
}

pub fn run(args: Args) -> Result<Exit> {
    if args.file == Path::new("-") && args.result == args.file {
        return Err(Error::new("only one of the two files can be standard input"));
    }
    let limits = Limits { time_limit: args.time_limit, threads: args.threads, ..Limits::default() };
    let session = Session::start_with(&limits, if args.json { give_up_in_json } else { give_up })?;
    let report = Report::read(&args.result)?;
    let options = args.pins.apply(verify::Options::default())?;
    let options = pin_capacity(&args.capacity, options)?;
    let options =
        options.input(args.capacity.columns(args.input)).beside(&args.result).bound(args.bound);
    let options = options.deadline(session.deadline());
    let checked = verify::run_with(&args.file, &report, &options, |event| match event {
        Event::Warning(warning) => {
            output::warn(warning);
            ControlFlow::Continue(())
        }
        Event::Working(progress) => {
            // Only a search can end early with something to show, so until then a signal ends the
            // process.
            if progress.phase != Phase::Check {
                session.catch_signals();
            }
            session.see(progress)
        }
        _ => ControlFlow::Continue(()),
    });
    drop(session);
    let checked = checked.map_err(|error| error.in_file(&args.result))?;
    match args.json {
        true => print_json(&report.problem, &checked)?,
        false => output::print_text(&text(&checked))?,
    }
    let verdict = &checked.verdict;
    output::name_rejected(verdict);
    if verdict.is_cut_short() {
        output::message(CUT_SHORT);
    }
    Ok(if verdict.holds() { Exit::Done } else { Exit::Refuted })
}

fn give_up(reason: &str) -> i32 {
    output::message(format_args!("{reason}: {CUT_SHORT}"));
    1
}

fn give_up_in_json(reason: &str) -> i32 {
    let verdict = json!({"format": 1, "verified": false, "cut_short": true});
    let _ = output::print_text(&format!("{verdict:#}"));
    give_up(reason)
}

impl Pins {
    fn apply(&self, mut options: verify::Options) -> Result<verify::Options> {
        // JSON would turn such a number into null, which pins nothing.
        if [self.open_cost, self.center_weight, self.within, self.unserved_cost, self.rotate]
            .iter()
            .flatten()
            .any(|it| !it.is_finite())
        {
            return Err(Error::new(
                "--open-cost, --center-weight, --within, --unserved-cost and --rotate must be finite",
            ));
        }
        for (option, value) in json!(self).as_object().into_iter().flatten() {
            if !matches!(value, Value::Null | Value::Bool(false)) {
                options = options.pin(option, value.clone());
            }
        }
        Ok(options)
    }
}

fn pin_capacity(flags: &Capacity, mut options: verify::Options) -> Result<verify::Options> {
    match flags.capacity {
        Some(capacity) if capacity.is_finite() => options = options.pin("capacity", capacity),
        Some(_) => return Err(Error::new("--capacity must be finite")),
        None => {}
    }
    Ok(if flags.split { options.pin("split", true) } else { options })
}

fn print_json(problem: &str, Checked { options, verdict, .. }: &Checked) -> Result<()> {
    #[derive(serde::Serialize)]
    struct Json<'a> {
        format: u8,
        problem: &'a str,
        options: &'a Map<String, Value>,
        verified: bool,
        #[serde(flatten)]
        verdict: &'a Verdict,
    }
    let json = Json { format: 1, problem, options, verified: verdict.holds(), verdict };
    output::print(|out| {
        serde_json::to_writer_pretty(&mut *out, &json)?;
        writeln!(out)
    })
}

fn text(Checked { problem, verdict, .. }: &Checked) -> String {
    // The description of the problem has said in words what `reading` records.
    let options = verdict.options().iter().filter(|(option, _)| *option != "reading");
    let options = options.map(|(option, value)| format!("{option} = {value}"));
    let options = Vec::from_iter(options).join(", ");
    let mut text = format!("{}\n\noptions: {options}\n", problem.trim_end());
    for claim in verdict.confirmed() {
        let _ = writeln!(text, "confirmed: {}", safe(claim));
    }
    let unchecked = Vec::from_iter(verdict.unchecked().map(safe)).join(", ");
    if !unchecked.is_empty() {
        let _ = writeln!(text, "unchecked: {unchecked}");
    }
    text + match (verdict.holds(), verdict.rejected()) {
        (true, _) if unchecked.is_empty() => "Verified: every claim holds in exact arithmetic.",
        (true, _) => {
            "Verified: every claim holds in exact arithmetic. Unchecked keys count for nothing."
        }
        (false, []) => "NOT verified: the check was cut short.",
        (false, _) => "NOT verified: a claim is refuted or unproven.",
    }
}
