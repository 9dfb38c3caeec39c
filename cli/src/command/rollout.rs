//! `minisum rollout`.

use std::path::PathBuf;

use minisum::rollout::{self, Method, Options};
use minisum::{Against, Result, read};

use super::{Exit, Given, Limits, Output, Session};

/// Order the sites so that, wherever you stop, the plan is near the best of its size
#[derive(clap::Args)]
#[command(after_help = "Examples:
  minisum rollout towns.csv --steps 20 -o plan.svg
  minisum rollout points.csv --method greedy --against plane")]
pub struct Args {
    /// Points, an edge list or a cost matrix, or - for standard input
    file: PathBuf,
    /// How many sites, existing ones included [default: until the cost is 0, up to 100 or 20 new ones]
    #[arg(long, short_alias = 'p', value_name = "K", allow_negative_numbers = true)]
    steps: Option<usize>,
    /// Where the sites of the best plans may stand
    #[arg(long, value_enum, default_value_t)]
    against: Against,
    /// How to order them
    #[arg(long, value_enum, default_value_t)]
    method: Method,
    /// A site that is already open, and so comes first; may repeat
    #[arg(long, value_name = "ID")]
    existing: Vec<String>,
    /// Prove each optimum, so that the ends of the ratio meet
    #[arg(long)]
    exact_ratio: bool,
    /// The factor by which cost falls from one checkpoint to the next
    #[arg(
        long,
        short_alias = 'q',
        value_name = "Q",
        default_value_t = 2.0,
        allow_negative_numbers = true
    )]
    factor: f64,
    /// Choose the checkpoints' subsets as Dai and Li do, for comparison
    #[arg(long)]
    move_weights: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    input: read::Options,
}

pub fn run(args: Args) -> Result<Exit> {
    args.output.check(args.input.files(&args.file))?;
    let session = Session::start(&args.limits)?;
    let input = if args.against == Against::Plane { args.input.unrounded() } else { args.input };
    let instance = super::read_instance(&args.file, &input)?;
    let options = Options::default()
        .against(args.against)
        .method(args.method)
        .exact_ratio(args.exact_ratio)
        .factor(args.factor)
        .moves_weights(args.move_weights)
        .given(args.limits.seed, Options::seed)
        .verify(!args.limits.no_verify)
        .deadline(session.deadline())
        .given(args.steps, Options::steps)
        .given(args.limits.gap, Options::gap)
        .given(args.existing, Options::existing);
    let answer = rollout::solve_with(&instance, &options, session.watch())?;
    session.finish();
    args.output.emit(&answer)?;
    Ok(answer.verdict().map_or(Exit::Done, Exit::of))
}
