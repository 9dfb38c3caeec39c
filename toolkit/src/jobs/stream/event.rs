//! What a running stream tells its caller.

use serde::Serialize;

use crate::{Error, Message, Progress, Site};

/// How one customer was served.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Decision {
    /// The customer, counted from 0 over the whole stream.
    pub customer: u64,
    /// Its site, counted from 0 in the order of opening.
    pub site: usize,
    /// The distance to that.
    pub distance: f64,
    /// The sites that opened as it arrived.
    pub opened: Vec<Site>,
    /// Whether there is no room for more sites.
    pub saturated: bool,
}

/// What a running stream tells its caller.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The snapshot that it continues holds this many customers.
    Resumed(u64),
    /// The reader made a guess.
    Warning(&'a str),
    /// Follows each [`Event::Warning`], with the same text and the options that it names.
    Message(&'a Message),
    /// A customer was served.
    Served(&'a Decision),
    /// A bad line was skipped.
    Skipped(&'a Error),
    /// No customer has come for a moment.
    Waiting,
    /// The stream has ended, and the offline problem is being solved or the result checked.
    Certifying(&'a Progress),
}
