//! Reads a second file, and matches its rows with the main file's places by id.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::content::{Content, Listing};
use super::source::Source;
use super::table::{Ids, Purpose};
use super::{Options, detect, systems};
use crate::base::memory;
use crate::instance::{Places, Provenance};
use crate::{Error, Message, Point, Result};

/// What becomes of a listed place that the main file does not know.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unknown {
    Refused,
    /// It gets a position past the known ones. Routers leave out what they cannot reach.
    Kept,
}

pub(super) struct Joined {
    pub(super) listing: Listing,
    /// Where each row is among the main file's places.
    pub(super) positions: Vec<usize>,
}

/// The candidates, and where each is among the main file's places.
pub(super) struct Sites {
    pub(super) places: Places,
    pub(super) positions: Vec<usize>,
}

/// A second file, before it has met the main one.
pub(crate) struct SecondFile {
    path: PathBuf,
    listing: Listing,
    is_measured: bool,
    origin: Provenance,
}

impl SecondFile {
    pub(super) fn read(path: &Path, options: &Options, purpose: Purpose) -> Result<Self> {
        let mut origin = Provenance::default();
        let content = Source::open(path, options)
            .and_then(|source| detect::content(source, options, purpose, &mut origin));
        match content.map_err(|error| error.in_file(path))? {
            Content::Points(listing, _) => Ok(Self {
                path: path.to_owned(),
                listing,
                is_measured: !purpose.is_by_id(),
                origin,
            }),
            _ => Err(Error::new("expected a list of places").in_file(path)),
        }
    }

    /// The coordinates as the file has them.
    pub(crate) fn points(&self) -> &[Point<f64>] {
        self.listing.places.coordinates()
    }

    /// Adds what was noted to the main file's `origin`, and brings the places into its system.
    pub(super) fn join(mut self, options: &Options, origin: &mut Provenance) -> Result<Listing> {
        origin.absorb(self.origin, &self.path);
        let adopted = systems::adopt(&mut self.listing, self.is_measured, options, origin);
        adopted.map_err(|error| error.in_file(&self.path)).map(|()| self.listing)
    }
}

/// Reads and joins a second file.
pub(super) fn listing(
    file: &Path,
    options: &Options,
    purpose: Purpose,
    origin: &mut Provenance,
) -> Result<Listing> {
    // A sheet or a layer is that of the first file that has any.
    let mut options = options.clone();
    options.sheet.take_if(|_| origin.obeyed.contains("sheet"));
    options.layer.take_if(|_| origin.obeyed.contains("layer"));
    SecondFile::read(file, &options, purpose)?.join(&options, origin)
}

/// Reads a list of some of `all` places, each of which is a `what`.
pub(super) fn by_id(
    file: &Path,
    all: &Places,
    purpose: for<'a> fn(&'a Ids<'a>) -> Purpose<'a>,
    (what, unknown): (&str, Unknown),
    options: &Options,
    origin: &mut Provenance,
) -> Result<Joined> {
    let ids = Ids::new(all)?;
    let listing = listing(file, options, purpose(&ids), origin)?;
    let positions = positions(&listing.places, all, &ids, what, unknown)
        .map_err(|error| error.in_file(file))?;
    Ok(Joined { listing, positions })
}

/// Where each `listed` place is among `all`, whose `ids` these are.
pub(super) fn positions(
    listed: &Places,
    all: &Places,
    ids: &Ids,
    what: &str,
    unknown: Unknown,
) -> Result<Vec<usize>> {
    // Ids that never match are another kind of id, and not places without trips.
    let may_keep = unknown == Unknown::Kept && listed.ids.iter().any(|id| ids.contains(id));
    let (mut positions, mut seen) = (memory::with_capacity(listed.len())?, HashSet::new());
    memory::probe::<[&str; 2]>(listed.len())?;
    for (row, id) in listed.ids.iter().enumerate() {
        let cause = match ids.position(id) {
            _ if !seen.insert(id) => Message::plain(format!("{what} {id:?} is listed twice")),
            Some(at) => {
                positions.push(at);
                continue;
            }
            None if ids.contains(id) => {
                Message::plain(format!("{id:?} is the id of more than one {what}"))
            }
            None if may_keep => {
                positions.push(all.len() + row);
                continue;
            }
            None => Message::plain(format!(
                "unknown {what} {id:?}; the ids are such as {:?}",
                all.id(0)
            ))
            .advise(", and `id` can name their column"),
        };
        let error = Error::from(cause);
        return Err(if let Some(&line) = listed.lines.get(row) {
            error.at_line(line)
        } else {
            error
        });
    }
    Ok(positions)
}

/// For each of `count` places, its row if it is listed.
pub(super) fn inverse(positions: &[usize], count: usize) -> Result<Vec<Option<usize>>> {
    let mut rows = memory::filled(None, count)?;
    for (row, &at) in positions.iter().enumerate().filter(|it| *it.1 < count) {
        rows[at] = Some(row);
    }
    Ok(rows)
}

/// The row of each customer, all of whom `file` must list.
pub(super) fn all_listed(
    positions: &[usize],
    customers: &Places,
    file: &Path,
) -> Result<Vec<usize>> {
    let rows = inverse(positions, customers.len())?;
    match rows.iter().position(Option::is_none) {
        Some(at) => {
            Err(Error::new(format!("customer {:?} is not listed", customers.id(at))).in_file(file))
        }
        None => memory::collect(rows.into_iter().map(Option::unwrap_or_default)),
    }
}

/// The values, if there are any, in this order.
pub(super) fn pick(values: Option<Vec<f64>>, order: &[usize]) -> Result<Option<Vec<f64>>> {
    values.map(|values| memory::collect(order.iter().map(|&at| values[at]))).transpose()
}

/// The positions of the rows that are marked.
pub(super) fn marked(rows: Option<Vec<usize>>, positions: &[usize]) -> Option<Vec<usize>> {
    rows.map(|rows| rows.into_iter().map(|row| positions[row]).collect())
}

/// Gives listed places the coordinates that the main file has, if they have none.
pub(super) fn placed(mut listed: Places, all: &Places, positions: &[usize]) -> Result<Places> {
    if listed.points.is_none() && positions.iter().all(|&at| at < all.len()) {
        listed.points = all.select(positions)?.points;
    }
    Ok(listed)
}
