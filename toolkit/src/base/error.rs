//! The one error type: a kind, a file, a place in it, and a cause.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use super::{Message, Spelling};

/// The result of anything that bad input can stop.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Bad input or usage, or a file that cannot be read or written.
///
/// ```
/// # use minisum_toolkit as minisum;
/// let error = minisum::Error::new("the weight is negative").at_line(14).in_file("towns.csv");
/// assert_eq!(error.to_string(), "towns.csv, line 14: the weight is negative");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error(Box<Parts>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Parts {
    kind: ErrorKind,
    file: Option<PathBuf>,
    place: Option<String>,
    cause: Message,
}

/// What went wrong, for a program to match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file, a value or an option is wrong.
    Input,
    /// The input is sound, but no answer serves everyone, or the method found none that does.
    Infeasible,
    /// A limit of size, memory or time was reached.
    Limit,
    /// A file could not be read or written.
    Io,
}

impl Error {
    /// An error in the input, with this cause, which should say what to do about it.
    pub fn new(cause: impl Display) -> Self {
        Message::plain(cause).into()
    }

    /// An error whose cause names options, as [`Message::advice`] takes them.
    pub(crate) fn advice(words: &str) -> Self {
        Message::advice(words).into()
    }

    /// The time ran out in a phase that any answer needs.
    pub(crate) fn stopped(phase: &str) -> Self {
        Self::new(format!("stopped while {phase}, before there was an answer"))
            .with_kind(ErrorKind::Limit)
    }

    /// Changes the cause, and keeps the rest.
    pub(crate) fn reword(mut self, change: impl FnOnce(Message) -> Message) -> Self {
        self.0.cause = change(self.0.cause);
        self
    }

    /// Sets the kind.
    #[must_use]
    pub fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Writes each option that the cause names as `spelling` does.
    #[must_use]
    pub fn spelled(self, spelling: Spelling) -> Self {
        self.reword(|cause| Message::plain(cause.spelled(spelling)))
    }

    /// Names the file, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, file: impl AsRef<Path>) -> Self {
        self.0.file.get_or_insert_with(|| file.as_ref().to_owned());
        self
    }

    /// Names the file, if there is one.
    pub(crate) fn in_any_file(self, file: Option<&Path>) -> Self {
        if let Some(file) = file { self.in_file(file) } else { self }
    }

    /// Names the place, such as `feature 3`, unless one is named already.
    #[must_use]
    pub fn at(mut self, place: impl Display) -> Self {
        self.0.place.get_or_insert_with(|| place.to_string());
        self
    }

    /// Names the line, counted from 1, unless a place is named already.
    #[must_use]
    pub fn at_line(self, line: u64) -> Self {
        self.at(format_args!("line {line}"))
    }

    /// The file at fault.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// Where the fault is.
    pub fn place(&self) -> Option<&str> {
        self.0.place.as_deref()
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        self.0.cause.as_str()
    }

    /// The same, with the options that it names.
    pub(crate) fn message(&self) -> &Message {
        &self.0.cause
    }

    /// What kind of thing is wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The options that the cause names, as at fault or as a remedy.
    pub fn options(&self) -> impl Iterator<Item = &str> {
        self.0.cause.options()
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = self.file().map(|file| match file.to_str() {
            Some("-") => "standard input".into(),
            _ => file.to_string_lossy(),
        });
        match (file, self.place()) {
            (Some(file), Some(place)) => write!(f, "{file}, {place}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(place)) => write!(f, "{place}: ")?,
            (None, None) => {}
        }
        f.write_str(self.cause())
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| Self::new(error).with_kind(ErrorKind::Io))
    }
}

impl From<Message> for Error {
    fn from(cause: Message) -> Self {
        Self(Box::new(Parts { kind: ErrorKind::Input, file: None, place: None, cause }))
    }
}

impl From<minisum_verifier::Error> for Error {
    fn from(error: minisum_verifier::Error) -> Self {
        match error {
            minisum_verifier::Error::Key { key, cause } => Self::new(cause).at(key),
            minisum_verifier::Error::Stopped => Self::stopped("working out exact figures"),
            minisum_verifier::Error::Memory(_) => Self::new(error).with_kind(ErrorKind::Limit),
            other => Self::new(other),
        }
    }
}
