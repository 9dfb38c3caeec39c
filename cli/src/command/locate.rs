//! `minisum median`, `center`, `centdian` and `facility`.

use std::path::PathBuf;

use minisum::locate::{self, Method, Options, Problem};
use minisum::{Result, read};

use super::{Capacity, Exit, Given, Limits, Output, Session, Sizes, sizes};

/// Open p sites so that the total weighted distance is least
#[derive(clap::Args)]
#[command(after_help = "Examples:
  minisum median towns.csv -p 10 -o plan.svg
  minisum median towns.csv -p 1..20 -o costs.svg
  minisum median towns.csv -p 10 --within 30 --unserved-cost 100
  minisum median homes.csv --candidates schools.csv -p 4 --capacities seats --load pupils
  minisum median roads.csv --nodes demand.csv -p 3 --method exact")]
pub struct Median {
    #[command(flatten)]
    count: Count,
    /// Let sites stand anywhere in the plane, or on the globe
    #[arg(long)]
    anywhere: bool,
    #[command(flatten)]
    reach: Reach,
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    capacity: Capacity,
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
#[command(after_help = "Examples:
  minisum facility towns.csv --open-cost 2e7
  minisum facility towns.csv --open-cost 2e7 --capacity 1e6 --split")]
pub struct Facility {
    /// The cost of opening a site [default: the column open_cost]
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    open_cost: Option<f64>,
    #[command(flatten)]
    reach: Reach,
    #[command(flatten)]
    shared: Shared,
    #[command(flatten)]
    capacity: Capacity,
}

#[derive(clap::Args)]
struct Count {
    /// How many sites, existing ones included, or a range such as 1..20; an OR-Library file has its own default
    #[arg(short, long = "sites", value_name = "P", allow_negative_numbers = true)]
    p: Option<Sizes>,
}

#[derive(clap::Args)]
struct Reach {
    /// Allow no trip longer than this
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    within: Option<f64>,
    /// Let a customer go unserved, at the cost of a trip of this length
    #[arg(long, value_name = "C", allow_negative_numbers = true)]
    unserved_cost: Option<f64>,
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
        let options = self.reach.options(Problem::Median).anywhere(self.anywhere);
        self.shared.run_within(&self.capacity, options, self.count.p)
    }
}

impl Center {
    pub fn run(self) -> Result<Exit> {
        self.shared.run(Options::new(Problem::Center), self.count.p)
    }
}

impl Centdian {
    pub fn run(self) -> Result<Exit> {
        self.shared
            .run(Options::new(Problem::Centdian).center_weight(self.center_weight), self.count.p)
    }
}

impl Facility {
    pub fn run(self) -> Result<Exit> {
        let options =
            self.reach.options(Problem::Facility).given(self.open_cost, Options::open_cost);
        self.shared.run_within(&self.capacity, options, None)
    }
}

impl Reach {
    fn options(&self, problem: Problem) -> Options {
        let options = Options::new(problem).given(self.within, Options::within);
        options.given(self.unserved_cost, Options::unserved_cost)
    }
}

impl Shared {
    fn run_within(
        mut self,
        capacity: &Capacity,
        options: Options,
        p: Option<Sizes>,
    ) -> Result<Exit> {
        self.input = capacity.columns(self.input);
        self.run(options.given(capacity.capacity, Options::capacity).split(capacity.split), p)
    }

    fn run(self, options: Options, p: Option<Sizes>) -> Result<Exit> {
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
        let options = match p {
            None => options,
            Some(Sizes::One(p)) => options.p(p),
            Some(Sizes::Range(first, last)) => {
                let sweep = locate::sweep_with(&instance, &options, first..=last, session.watch())?;
                session.finish();
                return sizes::emit(&sweep, &self.output);
            }
        };
        let answer = locate::solve_with(&instance, &options, session.watch())?;
        session.finish();
        self.output.emit(&answer)?;
        Ok(answer.verdict().map_or(Exit::Done, Exit::of))
    }
}
