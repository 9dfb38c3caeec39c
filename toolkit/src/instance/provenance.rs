//! What a reader knows besides the numbers.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::{Map, Value};

use super::crs::{Spread, System};
use crate::Message;

#[derive(Clone, Debug, Default)]
pub(crate) struct Provenance {
    pub(crate) file: Option<PathBuf>,
    /// Whether coordinates that serve only for showing are degrees.
    pub(crate) geographic: bool,
    /// The system of all coordinates, once a file has given some.
    pub(crate) system: Option<System>,
    /// How the first file's coordinates are spread.
    pub(crate) spread: Option<Spread>,
    /// The options that some reader has acted on.
    pub(crate) obeyed: BTreeSet<&'static str>,
    /// What was decided about each file, as a report records it.
    pub(crate) decisions: Map<String, Value>,
    /// The number of sites, if the file states one.
    pub(crate) p: Option<usize>,
    /// How the file was read, for people.
    pub(crate) notes: Vec<String>,
    /// The reader's options, as a report records them.
    pub(crate) options: Map<String, Value>,
    warnings: Vec<Message>,
    /// The same, since [`super::Instance::warnings`] lends them as strings.
    texts: Vec<String>,
}

impl Provenance {
    pub(crate) fn warn(&mut self, warning: Message) {
        self.texts.push(warning.to_string());
        self.warnings.push(warning);
    }

    /// Takes over what was noted while another file was read, under that file's name.
    pub(crate) fn absorb(&mut self, mut other: Self, file: &Path) {
        let prefix = format!("{}: ", file.display());
        self.notes.extend(other.notes.iter().map(|note| prefix.clone() + note));
        for warning in other.warnings {
            self.warn(Message::plain(&prefix).then(warning));
        }
        self.obeyed.append(&mut other.obeyed);
        self.decisions.append(&mut other.decisions);
    }

    pub(crate) fn warnings(&self) -> &[Message] {
        &self.warnings
    }

    pub(super) fn warning_texts(&self) -> &[String] {
        &self.texts
    }
}
