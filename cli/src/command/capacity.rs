//! The flags that limit a site's load.

use minisum::read::{self, Role};

use super::Given;

#[derive(clap::Args)]
#[command(next_help_heading = "Capacities", about = None, long_about = None)]
#[group(id = "capacity_flags")]
pub struct Capacity {
    /// The most load that a site takes
    #[arg(long, value_name = "N", allow_negative_numbers = true, conflicts_with = "capacities")]
    pub capacity: Option<f64>,
    /// The column with the most load that each candidate takes
    #[arg(long, value_name = "COLUMN")]
    capacities: Option<String>,
    /// What a customer uses of a capacity, or none for 1 each [default: its weight]
    #[arg(long, value_name = "COLUMN")]
    load: Option<String>,
    /// A customer may be divided among sites
    #[arg(long)]
    pub split: bool,
}

impl Capacity {
    /// Adds the columns that are named to the reader's options.
    pub fn columns(&self, input: read::Options) -> read::Options {
        input
            .given(&self.capacities, |input, column| input.column(Role::Capacity, column))
            .given(&self.load, |input, column| input.column(Role::Load, column))
    }
}
