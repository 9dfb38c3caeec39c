//! What a table is read for.

use std::collections::HashMap;

use crate::Result;
use crate::base::memory::Room;
use crate::instance::Places;
use crate::read::Options;
use crate::read::record::Decisions;

/// The ids by which the main file knows its places, each with its position.
#[derive(Debug, PartialEq, Eq)]
pub(in crate::read) struct Ids<'a>(HashMap<&'a str, usize>);

impl<'a> Ids<'a> {
    const REPEATED: usize = usize::MAX;

    pub(in crate::read) fn new(places: &'a Places) -> Result<Self> {
        let mut positions = HashMap::new();
        positions.make_room(places.len())?;
        for (at, id) in places.ids.iter().enumerate() {
            positions.entry(id).and_modify(|known| *known = Self::REPEATED).or_insert(at);
        }
        Ok(Self(positions))
    }

    pub(in crate::read) fn contains(&self, id: &str) -> bool {
        self.0.contains_key(id)
    }

    /// Where the place with this id is, if there is exactly one.
    pub(in crate::read) fn position(&self, id: &str) -> Option<usize> {
        self.0.get(id).copied().filter(|&at| at != Self::REPEATED)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::read) enum Purpose<'a> {
    /// The main file.
    Customers,
    /// Candidates at points.
    Candidates,
    /// Open sites at points.
    Existing,
    /// Customers of a network, a matrix or trips, by id.
    Nodes(&'a Ids<'a>),
    /// Candidates, by id.
    CandidateNodes(&'a Ids<'a>),
    /// Open sites, by id.
    ExistingNodes(&'a Ids<'a>),
}

impl<'a> Purpose<'a> {
    /// The ids that the table's rows are matched with, if they are.
    pub(in crate::read) fn ids(self) -> Option<&'a Ids<'a>> {
        match self {
            Self::Nodes(ids) | Self::CandidateNodes(ids) | Self::ExistingNodes(ids) => Some(ids),
            _ => None,
        }
    }

    pub(in crate::read) fn is_by_id(self) -> bool {
        self.ids().is_some()
    }

    pub(in crate::read) fn has_weights(self) -> bool {
        matches!(self, Self::Customers | Self::Nodes(_))
    }

    pub(in crate::read) fn is_existing(self) -> bool {
        matches!(self, Self::Existing | Self::ExistingNodes(_))
    }

    /// Whether the rows are the candidates, and so may have costs and be open already.
    pub(in crate::read) fn has_sites(self, options: &Options) -> bool {
        matches!(self, Self::Candidates | Self::CandidateNodes(_))
            || self.has_weights() && options.candidates.is_none() && !options.has_own_sites
    }

    /// What a result's record calls the file.
    pub(in crate::read) fn key(self) -> &'static str {
        match self {
            Self::Customers => "input",
            Self::Nodes(_) => "nodes",
            Self::Candidates | Self::CandidateNodes(_) => "candidates",
            Self::Existing | Self::ExistingNodes(_) => "existing_file",
        }
    }

    /// What was decided about the file, if it is read for a stored result.
    pub(in crate::read) fn recorded(self, options: &Options) -> Option<&Decisions> {
        options.reading.as_ref()?.get(self.key())
    }
}
