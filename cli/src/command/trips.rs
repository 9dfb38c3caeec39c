//! `minisum trips`.

use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use minisum::trips::{Table, Written};
use minisum::{Error, Result, read, show};

use super::{Exit, Limits, Session, message, output, signals, warn};

/// Write the distance from each customer to each candidate, as from_id,to_id,cost
#[derive(clap::Args)]
#[command(after_help = "Examples:
  minisum trips homes.csv --roads city.osm.pbf --travel walk --within 30 -o trips.csv
  minisum trips towns.csv --candidates depots.csv")]
pub struct Args {
    /// Points, an edge list or a cost matrix, or - for standard input
    file: PathBuf,
    /// Write only the trips up to this long, in the unit of the distances
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    within: Option<f64>,
    /// Write this .csv file [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// How many threads to use; the table does not depend on it [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    input: read::Options,
}

pub fn run(args: Args) -> Result<Exit> {
    refuse_idle_flags(&args.input)?;
    if let Some(file) = &args.output {
        check_output(file, &Vec::from_iter(args.input.files(&args.file)))?;
    }
    let session =
        Session::start_with(&Limits { threads: args.threads, ..Limits::default() }, give_up)?;
    let instance = super::read_instance(&args.file, &args.input)?;
    let mut table = Table::new(&instance)?;
    if let Some(radius) = args.within {
        table = table.within(radius)?;
    }
    let mut written: Option<Written> = None;
    // A progress line would be drawn among the rows.
    let is_shown = args.output.is_none() && io::stdout().is_terminal();
    let session = Some(session).filter(|_| !is_shown);
    let write = |out: &mut dyn Write| {
        written = Some(match &session {
            Some(session) => table.write_with(out, session.watch())?,
            None => table.write(out)?,
        });
        Ok(())
    };
    let outcome = match &args.output {
        Some(file) => show::write_atomically(file, write),
        None => output::print(write),
    };
    let stopped = session.and_then(|session| session.stop_reason());
    if let (Some(reason), Err(_)) = (stopped, &outcome) {
        signals::exit(give_up(reason));
    }
    outcome?;
    // There is none if the pipe was closed.
    if let Some(written) = written {
        written.warnings().iter().for_each(warn);
        if args.output.is_some() {
            output::print_text(written.text())?;
        }
    }
    Ok(Exit::Done)
}

/// A part of a table would pass for one in which the other pairs have no route.
fn give_up(reason: &str) -> i32 {
    message(format_args!("error: {reason} before the table was whole"));
    130
}

fn check_output(file: &Path, inputs: &[&Path]) -> Result<()> {
    if show::Kind::of(file).ok() != Some(show::Kind::Csv) {
        let cause = format!("cannot write {}: the name must end in .csv", file.display());
        return Err(Error::new(cause));
    }
    show::check_writable(file, inputs)
}

/// `--weight` is not among them, since it can decide how a table is read.
fn refuse_idle_flags(input: &read::Options) -> Result<()> {
    let options = serde_json::Value::from(input.record());
    for (key, flag) in [("open_cost", "--open-costs"), ("existing", "--existing-column")] {
        if options["columns"][key].as_str().is_some_and(|column| column != "none") {
            return Err(Error::new(format!("{flag} has no use here: trips hold only distances")));
        }
    }
    Ok(())
}
