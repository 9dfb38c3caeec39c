//! `minisum stream`.

use std::ops::ControlFlow;
use std::path::PathBuf;

use minisum::stream::{self, Event, Method, Model, Options, Place};
use minisum::{Against, Point, Result, read, show};

use super::output::{Pipe, flag, print_error, print_while_open, warn};
use super::{Exit, Given, Limits, Output, Session, message};

/// Open sites as customers arrive, in fixed memory
#[derive(clap::Args)]
#[command(after_help = "Examples:
  minisum stream arrivals.csv --open-cost 50 --certify
  tail -f arrivals.jsonl | minisum stream - --open-cost 50 --events --state gateway.state")]
pub struct Args {
    /// Customers in order of arrival, as CSV or JSON Lines, or - for standard input
    file: PathBuf,
    /// The cost of opening a site; a snapshot knows its own
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    #[arg(required_unless_present = "state")]
    open_cost: Option<f64>,
    /// The rule that decides [default: quadtree]
    #[arg(long, value_enum)]
    method: Option<Method>,
    /// Where sites may stand [default: fixed with --candidates, else region for quadtree, else customers]
    #[arg(long, value_enum)]
    model: Option<Model>,
    /// Where in a square the quadtree puts its site [default: last]
    #[arg(long, value_enum)]
    place: Option<Place>,
    /// The rule's threshold, as a multiple of the opening cost [default: the rule's own]
    #[arg(long, value_name = "A", allow_negative_numbers = true)]
    threshold: Option<f64>,
    /// A known region for the quadtree's tiles
    #[arg(long, value_name = "XMIN,YMIN,XMAX,YMAX", value_parser = corners, allow_hyphen_values = true)]
    bounds: Option<[Point<f64>; 2]>,
    /// Open no more sites than this, and go on serving from them [default: 1000000]
    #[arg(long, value_name = "N")]
    max_sites: Option<usize>,
    /// How many customers fotakis and savings remember before they merge some [default: 1048576]
    #[arg(long, value_name = "N")]
    max_remembered: Option<usize>,
    /// Print each decision as a JSON line as it is made; with --json, the result is the last line
    #[arg(long)]
    events: bool,
    /// Resume from this snapshot if it exists, under its settings, and keep it up to date
    #[arg(long, value_name = "FILE")]
    state: Option<PathBuf>,
    /// Report and count bad lines, and go on
    #[arg(long)]
    skip_bad: bool,
    /// Also solve the offline problem, and give the ratio to its optimum
    #[arg(long)]
    certify: bool,
    /// Where the sites of that optimum may stand; implies --certify [default: as the model's]
    #[arg(long, value_enum)]
    against: Option<Against>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    input: read::Options,
}

fn corners(text: &str) -> Result<[Point<f64>; 2], &'static str> {
    let numbers: Result<Vec<f64>, _> = text.split(',').map(|part| part.trim().parse()).collect();
    match numbers.as_deref() {
        Ok(&[west, south, east, north]) => Ok([Point::new(west, south), Point::new(east, north)]),
        _ => Err("expected four numbers, such as 0,0,1,1"),
    }
}

impl Args {
    fn options(&self) -> Options {
        let options = match self.open_cost {
            Some(open_cost) => Options::new(open_cost),
            None => Options::resume(self.state.clone().unwrap_or_default()),
        };
        options
            .skip_bad(self.skip_bad)
            .verify(!self.limits.no_verify)
            .given(self.method, Options::method)
            .given(self.place, Options::place)
            .given(self.limits.seed, Options::seed)
            .given(self.model, Options::model)
            .given(self.threshold, Options::threshold)
            .given(self.bounds, Options::bounds)
            .given(self.max_sites, Options::max_sites)
            .given(self.max_remembered, Options::max_remembered)
            .given(&self.state, Options::state)
            .given(self.limits.gap, Options::gap)
            .given(self.against.or(self.certify.then_some(Against::Sites)), Options::certify)
    }
}

pub fn run(args: Args) -> Result<Exit> {
    let inputs: Vec<_> = args.input.files(&args.file).collect();
    args.output.check(inputs.iter().copied().chain(args.state.as_deref()))?;
    if let Some(state) = &args.state {
        show::check_writable(state, &inputs)?;
    }
    let session = Session::start(&args.limits)?;
    session.catch_interrupt();
    let (mut pipe, mut served, mut saturated) = (Ok(Pipe::Open), 0, false);
    let options = args.options().deadline(session.deadline());
    let answer = stream::run_with(&args.file, &args.input, &options, |event| {
        match event {
            Event::Resumed(customers) => {
                message(format_args!("resuming: the snapshot holds {customers} customers"))
            }
            Event::Message(warning) => warn(warning),
            Event::Skipped(error) => print_error("skipped", error),
            Event::Certifying(progress) => return session.see(progress),
            Event::Served(decision) => {
                served = decision.customer + 1;
                if decision.saturated && !std::mem::replace(&mut saturated, true) {
                    message(format_args!(
                        "saturated at customer {}: no more sites will open",
                        decision.customer
                    ));
                }
                if args.events {
                    pipe = print_line(decision);
                }
            }
            _ => {}
        }
        if pipe == Ok(Pipe::Open) {
            session.proceed(|| format!("{served} customers"))
        } else {
            ControlFlow::Break(())
        }
    })?;
    if answer.is_cut_short() {
        let reason = session.stop_reason().unwrap_or("standard output was closed");
        drop(session);
        let skipped = match args.certify || args.against.is_some() {
            true => "neither checked nor certified",
            false => "not checked",
        };
        message(format_args!("{reason}: the stream was cut short, and is {skipped}"));
    } else {
        session.finish();
    }
    if args.against == Some(Against::Sites)
        && answer.report().option("against")? == Some(Against::Plane)
    {
        message(
            "warning: these sites may stand anywhere, so the optimum's may too; --against sites needs --model customers",
        );
    }
    let output = &args.output;
    if !args.events {
        output.emit(&answer)?;
    } else if output.json {
        output.save(&answer).and(pipe).and_then(|_| print_line(answer.report()))?;
    } else {
        // Standard output is for the events alone.
        show::Show::text_spelled(&answer, flag).lines().for_each(message);
        output.save(&answer).and(pipe)?;
    }
    Ok(answer.verdict().map_or(Exit::Done, Exit::of))
}

fn print_line(value: &impl serde::Serialize) -> Result<Pipe> {
    print_while_open(|out| {
        serde_json::to_writer(&mut *out, value)?;
        writeln!(out)
    })
}
