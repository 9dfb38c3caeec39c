//! What to do when a search has found no sites that serve everyone.

use minisum_verifier::result::{Problem, Task};

use super::stranded;
use crate::base::Watch;
use crate::show::text;
use crate::{Error, ErrorKind, Instance, Message, Result};

/// A task whose search has left a customer out.
pub(super) struct Shortfall<'a> {
    pub(super) instance: &'a Instance,
    pub(super) task: &'a Task,
    pub(super) customer: usize,
    /// Whether the task is the user's own, whose options an error may name.
    pub(super) is_stated: bool,
}

impl Shortfall<'_> {
    /// Fails if a customer is out of the reach of every candidate.
    pub(super) fn check_each(&self, watch: &Watch) -> Result<()> {
        stranded::refuse(self.instance, self.task.within, self.remedy(), &watch.deadline.check)
    }

    fn remedy(&self) -> Option<&'static str> {
        let is_sum = matches!(self.task.problem, Problem::Median | Problem::Facility);
        (self.is_stated && is_sum).then_some("`unserved_cost`")
    }

    pub(super) fn impossible(&self) -> Error {
        let cause =
            format!("no choice of {}: {}; allow more sites", self.goal("serves"), self.example());
        self.error(Message::plain(cause), ErrorKind::Infeasible)
    }

    /// The error when it is not known whether any sites serve everyone.
    pub(super) fn none_found(&self) -> Error {
        let cause = Message::plain(format!(
            "the search ended before it found {}: {}. Such a choice may exist; allow more sites, or \
             a longer search",
            self.goal("to serve"),
            self.example()
        ));
        self.error(cause, ErrorKind::Limit)
    }

    fn goal(&self, verb: &str) -> String {
        let sites = self.task.p.map_or("sites".into(), |p| text::count(p, "site"));
        let within =
            self.task.within.map(|it| format!(" within {}", text::length(self.instance, it)));
        format!("{sites} {verb} everyone{}", within.unwrap_or_default())
    }

    fn example(&self) -> String {
        let lack = if self.task.within.is_some() { "none so near" } else { "no route to one" };
        format!("customer {:?} has {lack}", self.instance.customers().label(self.customer))
    }

    fn error(&self, mut cause: Message, kind: ErrorKind) -> Error {
        if let Some(remedy) = self.remedy() {
            cause = cause.advise(&format!(", or let customers go unserved with {remedy}"));
        }
        self.instance.blame(Error::from(cause).with_kind(kind))
    }
}
