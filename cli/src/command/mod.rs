//! The command line: one file for each subcommand, and what they share.

mod capacity;
mod completions;
mod cover;
mod locate;
mod monitor;
mod output;
mod rollout;
mod session;
mod signals;
mod sizes;
mod stream;
mod trips;
mod verify;
mod weber;

use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use minisum::{Instance, Result, Verdict, read};

use capacity::Capacity;
use output::{Output, message, print_error, warn};
use session::{Limits, Session};
use sizes::Sizes;

/// How a command ended, if its input was good.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    /// Done, or the claim holds.
    Done,
    /// A claim is refuted or unproven.
    Refuted,
}

impl Exit {
    /// Names each rejected claim on standard error. An answer whose check was cut short is done, as
    /// one that was not to be checked is.
    fn of(verdict: &Verdict) -> Self {
        output::name_rejected(verdict);
        if verdict.is_cut_short() {
            say_cut_short();
        }
        if verdict.rejected().is_empty() { Self::Done } else { Self::Refuted }
    }
}

fn say_cut_short() {
    let advice = "`minisum verify` can check a stored result";
    message(format_args!("the check was cut short, so this is not verified; {advice}"));
}

/// Applies a setter for each value that a flag was given: none, one or several.
trait Given: Sized {
    fn given<T>(mut self, values: impl IntoIterator<Item = T>, set: fn(Self, T) -> Self) -> Self {
        for value in values {
            self = set(self, value);
        }
        self
    }
}

impl<Options> Given for Options {}

/// Reads an instance, and passes the reader's warnings on.
fn read_instance(file: &Path, options: &read::Options) -> Result<Instance> {
    let instance = read::instance(file, options)?;
    instance.messages().iter().for_each(warn);
    Ok(instance)
}

/// Where should the depots go? Facility location with answers that come with a proof.
#[derive(Parser)]
#[command(name = "minisum", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "Example:
  minisum median towns.csv -p 10 -o plan.svg

Exit status: 0 done, or the claim holds; 1 a claim is refuted or unproven; 2 bad input or usage.";

#[derive(Subcommand)]
enum Command {
    Median(locate::Median),
    Center(locate::Center),
    Centdian(locate::Centdian),
    Facility(locate::Facility),
    Cover(cover::Args),
    Rollout(rollout::Args),
    Stream(stream::Args),
    Weber(weber::Args),
    Trips(trips::Args),
    Verify(verify::Args),
    Completions(completions::Args),
}

/// Runs the command that the arguments name.
pub fn main() -> ExitCode {
    signals::survive_file_limit();
    let outcome = match Cli::parse().command {
        Command::Median(args) => args.run(),
        Command::Center(args) => args.run(),
        Command::Centdian(args) => args.run(),
        Command::Facility(args) => args.run(),
        Command::Cover(args) => cover::run(args),
        Command::Rollout(args) => rollout::run(args),
        Command::Stream(args) => stream::run(args),
        Command::Weber(args) => weber::run(args),
        Command::Trips(args) => trips::run(args),
        Command::Verify(args) => verify::run(args),
        Command::Completions(args) => completions::run(args),
    };
    match outcome {
        Ok(Exit::Done) => ExitCode::SUCCESS,
        Ok(Exit::Refuted) => ExitCode::from(1),
        Err(error) => {
            print_error("error", &error);
            ExitCode::from(2)
        }
    }
}
