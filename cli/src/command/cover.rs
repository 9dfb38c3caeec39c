//! `minisum cover`.

use std::path::PathBuf;

use minisum::cover::{self, Method, Options};
use minisum::{Result, read};

use super::{Capacity, Exit, Given, Limits, Output, Session, Sizes, sizes};

/// Open the fewest sites that have everyone within a distance, or cover the most with p sites
#[derive(clap::Args)]
#[command(after_help = "Examples:
  minisum cover towns.csv --within 30 -o plan.svg
  minisum cover towns.csv --within 30 --share 95%
  minisum cover towns.csv --within 30 --capacity 1e6 --split
  minisum cover times.csv --within 15 -p 6
  minisum cover times.csv --within 15 -p 1..20 -o coverage.svg")]
pub struct Args {
    /// Points, an edge list or a cost matrix, or - for standard input
    file: PathBuf,
    /// A site covers the customers up to this far away, in the unit of the distances
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    within: f64,
    /// Cover only this share of the weight, such as 0.95 or 95%
    #[arg(long, value_name = "FRACTION", value_parser = share, allow_negative_numbers = true)]
    share: Option<f64>,
    /// Cover the most with this many sites, existing ones included, or with each of a range such as 1..20
    #[arg(short, long = "sites", value_name = "P", allow_negative_numbers = true)]
    #[arg(conflicts_with = "open_costs")]
    p: Option<Sizes>,
    /// The cost of opening a site [default: the column open_cost, or else 1]
    #[arg(long, value_name = "F", allow_negative_numbers = true, conflicts_with = "open_costs")]
    open_cost: Option<f64>,
    /// How to solve it
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    /// A site that is already open: an id, a name, '#index' or 'x,y'; may repeat
    #[arg(long, value_name = "ID")]
    existing: Vec<String>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    input: read::Options,
    #[command(flatten)]
    capacity: Capacity,
}

pub fn share(text: &str) -> Result<f64, String> {
    // Dividing by 100 could round 99.9% to another double than 0.999.
    let number = text.strip_suffix('%').map_or(text.into(), |it| format!("{}e-2", it.trim_end()));
    match number.parse::<f64>() {
        Ok(share) if share > 0.0 && share <= 1.0 => Ok(share),
        Ok(share) if share > 1.0 && share <= 100.0 && !text.ends_with('%') => {
            Err(format!("a share is at most 1; for a percentage, write {text}%"))
        }
        _ => Err("expected a share above 0 and at most 1, such as 0.95 or 95%".into()),
    }
}

pub fn run(args: Args) -> Result<Exit> {
    args.output.check(args.input.files(&args.file))?;
    let session = Session::start(&args.limits)?;
    let instance = super::read_instance(&args.file, &args.capacity.columns(args.input))?;
    let Limits { seed, gap, no_verify, .. } = args.limits;
    let options = Options::new(args.within)
        .given(args.share, Options::share)
        .given(args.open_cost, Options::open_cost)
        .given(args.existing, Options::existing)
        .given(args.capacity.capacity, Options::capacity)
        .split(args.capacity.split)
        .method(args.method)
        .given(gap, Options::gap)
        .given(seed, Options::seed)
        .verify(!no_verify)
        .deadline(session.deadline());
    let options = match args.p {
        None => options,
        Some(Sizes::One(p)) => options.p(p),
        Some(Sizes::Range(first, last)) => {
            let sweep = cover::sweep_with(&instance, &options, first..=last, session.watch())?;
            session.finish();
            return sizes::emit(&sweep, &args.output);
        }
    };
    let answer = cover::solve_with(&instance, &options, session.watch())?;
    session.finish();
    args.output.emit(&answer)?;
    Ok(answer.verdict().map_or(Exit::Done, Exit::of))
}
