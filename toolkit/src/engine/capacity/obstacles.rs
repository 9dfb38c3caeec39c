//! The plain reasons why no plan exists, in the user's terms.

use minisum_verifier::capacity::Obstacle;

use super::{Goal, Problem};
use crate::base::Watch;
use crate::engine::stranded;
use crate::show::text;
use crate::{Error, ErrorKind, Message, Result};

/// Figures that agree to so many digits differ only by rounding.
const MOST_DIGITS: i32 = 13;

impl Problem<'_> {
    /// Fails if a customer fits nowhere, or if the sites cannot hold all the load.
    pub(super) fn refuse_obstacles(&self, watch: &Watch) -> Result<()> {
        if !self.needs_everyone() {
            return Ok(());
        }
        let (instance, stop) = (self.instance, &watch.deadline.check);
        let cause = match self.exactly(stop, |problem| problem.obstacle())?.flatten() {
            Some(Obstacle::Unreached(_)) => {
                return stranded::refuse(instance, self.within, Some(self.way_out()), stop);
            }
            Some(Obstacle::Customer { customer, load, capacity }) => {
                self.misfit(customer, load, capacity)
            }
            Some(Obstacle::Total { load, sites, capacity }) => self.excess(load, sites, capacity),
            _ => return Ok(()),
        };
        Err(self.infeasible(cause))
    }

    pub(super) fn infeasible(&self, cause: Message) -> Error {
        self.instance.blame(Error::from(cause).with_kind(ErrorKind::Infeasible))
    }

    fn excess(&self, load: f64, sites: usize, capacity: f64) -> Message {
        let count = text::number(sites as f64);
        let holders = match sites {
            1 if self.existing.is_empty() => "the largest site holds".to_owned(),
            1 => "the existing site holds".to_owned(),
            _ if sites == self.instance.candidates().len() => {
                format!("all {count} candidates hold")
            }
            _ if self.existing.is_empty() => format!("the {count} largest sites hold"),
            _ => format!("{count} sites, with the existing ones, can hold"),
        };
        match apart(load, capacity) {
            Some([load, capacity]) => {
                let cause = format!("the load is {load}, and {holders} {capacity}");
                Message::plain(cause).then(self.remedies(self.may_add_sites(), false))
            }
            None => {
                let cause = format!(
                    "the load is a hair more than the {} that {holders}",
                    text::number(capacity)
                );
                Message::plain(cause).then(self.as_rounded())
            }
        }
    }

    fn misfit(&self, customer: usize, load: f64, capacity: f64) -> Message {
        let near = match self.within {
            Some(radius) => format!("within {} of it", text::length(self.instance, radius)),
            None => "that it can reach".to_owned(),
        };
        let holders = match self.limits.split {
            true => format!("all candidates {near} hold"),
            false => format!("the largest candidate {near} holds"),
        };
        let name = stranded::name(self.instance, customer);
        match apart(load, capacity) {
            Some([load, capacity]) => {
                let cause = format!("{name} has a load of {load}, and {holders} {capacity}");
                Message::plain(cause).then(self.remedies(false, !self.limits.split))
            }
            None => {
                let capacity = text::number(capacity);
                let cause =
                    format!("the load of {name} is a hair more than the {capacity} that {holders}");
                Message::plain(cause).then(self.as_rounded())
            }
        }
    }

    pub(super) fn may_add_sites(&self) -> bool {
        self.most_sites() < self.instance.candidates().len()
    }

    /// What to do about a problem that has no plan, after a semicolon.
    pub(super) fn remedies(&self, more_sites: bool, split: bool) -> Message {
        let mut remedies =
            Vec::from_iter(split.then(|| "let customers be divided with `split`".to_owned()));
        remedies.extend(more_sites.then(|| "allow more sites".to_owned()));
        remedies.push(format!("raise `{}`", self.option));
        let last = match self.needs_everyone() {
            true => format!("let customers go unserved with {}", self.way_out()),
            false => "lower `share`".to_owned(),
        };
        Message::advice(&format!("; {}, or {last}", remedies.join(", ")))
    }

    /// The options that let a customer go unserved.
    fn way_out(&self) -> &'static str {
        if let Goal::Cover(..) = self.goal { "`share` or `p`" } else { "`unserved_cost`" }
    }
}

/// Two figures, with enough digits to tell them apart. It is `None` if that takes too many.
pub(super) fn apart(first: f64, second: f64) -> Option<[String; 2]> {
    let written = |digits| [first, second].map(|figure| text::rounded(figure, digits));
    (7..=MOST_DIGITS).map(written).find(|[first, second]| first != second)
}
