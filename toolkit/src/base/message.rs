//! Text for people that names options, which each front end writes in its own way.

use std::fmt::{self, Display};
use std::ops::Range;

/// How a front end writes an option: a command turns `open_cost` into its flag.
pub type Spelling = fn(&str) -> String;

/// The text of an error or a warning. It shows an option in backticks, as in `` `open_cost` ``.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message {
    text: String,
    /// Where the options' names are. They are not searched for, as users' text may look alike.
    options: Vec<Range<usize>>,
}

impl Message {
    /// Text that names no option.
    pub(crate) fn plain(text: impl Display) -> Self {
        Self { text: text.to_string(), options: Vec::new() }
    }

    /// Our own words, in which all that is between backticks is an option.
    pub(crate) fn advice(words: &str) -> Self {
        let ticks = Vec::from_iter(words.match_indices('`').map(|found| found.0));
        let options = ticks.as_chunks().0.iter().map(|&[open, close]| open + 1..close).collect();
        Self { text: words.to_owned(), options }
    }

    /// This message, and then another.
    pub(crate) fn then(mut self, next: Self) -> Self {
        let start = self.text.len();
        self.options.extend(next.options.iter().map(|at| start + at.start..start + at.end));
        self.text += &next.text;
        self
    }

    /// Adds text that names no option.
    pub(crate) fn and(self, text: impl Display) -> Self {
        self.then(Self::plain(text))
    }

    /// Adds words as [`Message::advice`] takes them.
    pub(crate) fn advise(self, words: &str) -> Self {
        self.then(Self::advice(words))
    }

    /// The text.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The options that it names, in order.
    pub fn options(&self) -> impl Iterator<Item = &str> {
        self.options.iter().map(|at| &self.text[at.clone()])
    }

    /// The text, with each option as `spelling` writes it.
    pub fn spelled(&self, spelling: Spelling) -> String {
        let (mut text, mut done) = (String::new(), 0);
        for at in &self.options {
            text += &self.text[done..at.start - 1];
            text += &spelling(&self.text[at.clone()]);
            done = at.end + 1;
        }
        text + &self.text[done..]
    }
}

impl Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
