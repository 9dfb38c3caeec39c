//! `minisum median`, `center`, `centdian` and `facility`.

use std::path::PathBuf;

use minisum::locate::{self, Method, Options, Problem};
use minisum::{Result, read};

use super::{Exit, Given, Limits, Output, Session};

/// Open p sites so that the total weighted distance is least
#[derive(clap::Args)]
#[command(after_help = "Examples:
  minisum median towns.csv -p 10 -o plan.svg
  minisum median roads.csv --nodes demand.csv -p 3 --method exact")]
pub struct Median {
    #[command(flatten)]
    count: Count,
    /// Let sites stand anywhere in the plane
    #[arg(long)]
    anywhere: bool,
    #[command(flatten)]
    shared: Shared,
}

/// Open p sites so that the longest trip is shortest
#[derive(clap::Args)]
#[command(after_help = "Example:
  minisum center towns.csv -p 5 --existing 'Boston, MA'")]
pub struct Center {
    #[command(flatten)]
    count: Count,
    #[command(flatten)]
    shared: Shared,
}

/// Open p sites so that the total distance plus a multiple of the longest trip is least
#[derive(clap::Args)]
#[command(after_help = "Example:
  minisum centdian towns.csv -p 5 --center-weight 1e6")]
pub struct Centdian {
    #[command(flatten)]
    count: Count,
    /// What a unit of the largest distance costs, beside a unit of weight times distance
    #[arg(long, value_name = "W", default_value_t = 1.0, allow_negative_numbers = true)]
    center_weight: f64,
    #[command(flatten)]
    shared: Shared,
}

/// Open as many sites as pay for themselves
#[derive(clap::Args)]
#[command(after_help = "Example:
  minisum facility towns.csv --open-cost 2e7")]
pub struct Facility {
    /// The cost of opening a site [default: the column open_cost]
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    open_cost: Option<f64>,
    #[command(flatten)]
    shared: Shared,
}

#[derive(clap::Args)]
struct Count {
    /// How many sites, existing ones included; an OR-Library file has its own default
    #[arg(short, long = "sites", value_name = "P", allow_negative_numbers = true)]
    p: Option<usize>,
}

#[derive(clap::Args)]
struct Shared {
    /// Points, an edge list or a cost matrix, or - for standard input
    file: PathBuf,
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
}

impl Median {
    pub fn run(mut self) -> Result<Exit> {
        if self.anywhere {
            self.shared.input = self.shared.input.unrounded();
        }
        self.shared.run(self.count.options(Problem::Median).anywhere(self.anywhere))
    }
}

impl Center {
    pub fn run(self) -> Result<Exit> {
        self.shared.run(self.count.options(Problem::Center))
    }
}

impl Centdian {
    pub fn run(self) -> Result<Exit> {
        self.shared.run(self.count.options(Problem::Centdian).center_weight(self.center_weight))
    }
}

impl Facility {
    pub fn run(self) -> Result<Exit> {
        self.shared.run(Options::new(Problem::Facility).given(self.open_cost, Options::open_cost))
    }
}

impl Count {
    fn options(&self, problem: Problem) -> Options {
        Options::new(problem).given(self.p, Options::p)
    }
}

impl Shared {
    fn run(self, options: Options) -> Result<Exit> {
        self.output.check(self.input.files(&self.file))?;
        let session = Session::start(&self.limits)?;
        let instance = super::read_instance(&self.file, &self.input)?;
        let Limits { seed, gap, no_verify, .. } = self.limits;
        let options = options.given(self.existing, Options::existing).given(gap, Options::gap);
        let options = options
            .method(self.method)
            .given(seed, Options::seed)
            .verify(!no_verify)
            .deadline(session.deadline());
        let answer = locate::solve_with(&instance, &options, session.watch())?;
        session.finish();
        self.output.emit(&answer)?;
        Ok(answer.verdict().map_or(Exit::Done, Exit::of))
    }
}
