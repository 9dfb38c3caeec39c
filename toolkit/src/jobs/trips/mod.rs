//! An instance's distances as a table, `from_id,to_id,cost`, for other tools or to be read again.
//!
//! ```
//! # use minisum_toolkit as minisum;
//! use minisum::{read, trips::Table};
//!
//! let roads = read::instance_from_bytes(b"from,to,length\nA,B,2\nB,C,5\n", &Default::default())?;
//! let mut text = Vec::new();
//! let written = Table::new(&roads)?.within(2.0)?.write(&mut text)?;
//! assert_eq!(text, b"from_id,to_id,cost\nA,A,0\nB,A,2\nA,B,2\nB,B,0\nC,C,0\n");
//! assert_eq!(written.count(), 5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod ids;
mod rows;

use std::io::{self, Write};
use std::ops::ControlFlow;

use self::ids::Ids;
use crate::instance::check;
use crate::show::text::{self, Rows};
use crate::{Error, Instance, Message, Phase, Progress, Result};

/// The trips from an instance's customers to its candidates. They are found as they are written, a
/// few candidates at a time, so the table may be far larger than memory.
#[derive(Debug)]
pub struct Table<'a> {
    instance: &'a Instance,
    customers: Ids,
    candidates: Ids,
    within: Option<f64>,
}

/// What a [`Table`] held.
#[derive(Clone, Debug)]
pub struct Written {
    count: u64,
    text: String,
    warnings: Vec<Message>,
}

impl<'a> Table<'a> {
    /// All pairs that have a route. Ids that would not tell the places apart are an error.
    pub fn new(instance: &'a Instance) -> Result<Self> {
        instance.refuse_capacities("a table of trips")?;
        let ids = |places, what| Ids::new(places, what).map_err(|error| instance.blame(error));
        let customers = ids(instance.customers(), "customer")?;
        let candidates = ids(instance.candidates(), "candidate")?;
        Ok(Self { instance, customers, candidates, within: None })
    }

    /// Keeps only the trips up to this length, itself included. That is decided exactly.
    pub fn within(self, radius: f64) -> Result<Self> {
        Ok(Self { within: Some(check::option("within", radius)?), ..self })
    }

    /// Writes a row for each trip, by candidate and then by customer. `out` should be buffered.
    ///
    /// A place without any trip gets one row without a cost, so that whoever reads the table still
    /// knows of it.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<Written> {
        self.write_with(out, |_| ControlFlow::Continue(()))
    }

    /// The same, with a callback that sees progress. If that stops the work, the table is not whole,
    /// which is an error of the kind [`io::ErrorKind::Interrupted`].
    pub fn write_with(
        &self,
        out: &mut dyn Write,
        mut callback: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> io::Result<Written> {
        writeln!(out, "from_id,to_id,cost")?;
        let mut has_trip = vec![false; self.customers.len()];
        let (mut count, mut is_first_idle) = (0, false);
        rows::each(self.instance, self.within, |candidate, row| {
            let to = self.candidates.cell(candidate);
            for &(customer, length) in row {
                writeln!(out, "{},{to},{length}", self.customers.cell(customer as usize))?;
                has_trip[customer as usize] = true;
            }
            count += row.len() as u64;
            if row.is_empty() {
                writeln!(out, "{},{to},", self.customers.cell(0))?;
                is_first_idle |= candidate == 0;
            }
            let steps = Some((candidate + 1, self.candidates.len()));
            match callback(&Progress { phase: Phase::Paths, steps, ..Progress::default() }) {
                ControlFlow::Continue(()) => Ok(()),
                ControlFlow::Break(()) => {
                    let cause = Error::stopped("writing trips");
                    Err(io::Error::new(io::ErrorKind::Interrupted, cause))
                }
            }
        })?;
        let stranded = Vec::from_iter((0..has_trip.len()).filter(|&it| !has_trip[it]));
        // The first pair of all may have its row already.
        for &customer in stranded.iter().filter(|&&it| it > 0 || !is_first_idle) {
            writeln!(out, "{},{},", self.customers.cell(customer), self.candidates.cell(0))?;
        }
        Ok(Written { count, text: self.describe(count), warnings: self.warnings(&stranded) })
    }

    fn describe(&self, count: u64) -> String {
        let mut rows = Rows::of_input(self.instance);
        if let Some(radius) = self.within {
            rows.add("Within", text::length(self.instance, radius));
        }
        let pairs = self.customers.len() as f64 * self.candidates.len() as f64;
        let [count, pairs] = [count as f64, pairs].map(text::number);
        let customers = text::count(self.customers.len(), "customer");
        format!("Trips: {count} of {pairs} pairs, for {customers}\n{rows}")
    }

    /// What makes the table another problem than the instance.
    fn warnings(&self, stranded: &[usize]) -> Vec<Message> {
        let (instance, mut warnings) = (self.instance, Vec::new());
        warnings.extend(self.customers.warning().or_else(|| self.candidates.warning()));
        if let Some(&first) = stranded.first() {
            let lack = match self.within {
                Some(radius) => format!("no candidate within {}", text::length(instance, radius)),
                None => "no route to any candidate".into(),
            };
            warnings.push(Message::plain(format!(
                "there is {lack} for {}, such as {:?}; each has a row without a cost",
                text::count(stranded.len(), "customer"),
                instance.customers().label(first),
            )));
        }
        if instance.weights().iter().any(|&weight| weight != 1.0) {
            warnings.push(Message::advice(
                "the table holds no weights; to solve it, name the customers' file with `nodes`",
            ));
        }
        if instance.open_costs().is_some() || !instance.existing_sites().is_empty() {
            warnings.push(Message::plain(
                "the table does not say what a site costs to open, or which are open already",
            ));
        }
        warnings
    }
}

impl Written {
    /// How many trips it had.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// A summary for people.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What whoever uses the table should know.
    pub fn warnings(&self) -> &[Message] {
        &self.warnings
    }
}
