//! A table's header: finding it, and finding columns in it.

use super::names::{is_corner, option, plain, role_of};
use super::{Notation, Row, is_number};
use crate::instance::crs::System;
use crate::read::{Options, Role, geometry};
use crate::{Error, Message, Result};

/// What a table is read for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::read) enum Purpose {
    /// The main file.
    Customers,
    /// Candidates at points.
    Candidates,
    /// Customers of a network or a matrix, by id.
    Nodes,
    /// Candidates of a network or a matrix, by id.
    CandidateNodes,
}

impl Purpose {
    pub(in crate::read) fn is_by_id(self) -> bool {
        matches!(self, Self::Nodes | Self::CandidateNodes)
    }
}

/// What a line near the top of a table is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Line {
    Header,
    Data,
    /// A title, or a header whose names mean nothing to us.
    Other,
}

#[derive(Clone, Debug)]
pub(in crate::read) struct Header {
    /// Empty if the table has none.
    pub(in crate::read) names: Vec<String>,
    pub(in crate::read) width: usize,
    pub(in crate::read) line: u64,
    /// What a row is called in an error.
    pub(in crate::read) row_name: &'static str,
    pub(in crate::read) delimiter: Option<u8>,
    /// If the first two columns are a geometry's coordinates, their system.
    pub(in crate::read) geometry: Option<System>,
}

impl Header {
    pub(in crate::read) fn new(names: Vec<String>, line: u64, row_name: &'static str) -> Self {
        Self { width: names.len(), names, line, row_name, delimiter: None, geometry: None }
    }

    /// For a table that starts with a row of this many cells.
    pub(in crate::read) fn absent(width: usize, line: u64, row_name: &'static str) -> Self {
        Self { width, ..Self::new(Vec::new(), line, row_name) }
    }

    pub(super) fn classify(cells: &[String], options: &Options, purpose: Purpose) -> Line {
        let header = Self::new(cells.to_vec(), 0, "");
        let is_data = |cell: &&String| is_number(cell) || super::degrees::is_angle(cell);
        let numbers = cells.iter().filter(is_data).count();
        let is_known = match purpose.is_by_id() {
            true => [Role::Id, Role::Name, Role::Weight].iter().any(|&r| header.has(r, options)),
            false => header.has_points(options) || header.has_edges(options),
        };
        let starts_matrix = numbers >= 2
            && cells.first().is_some_and(|first| {
                is_corner(first) && !is_number(first) && purpose == Purpose::Customers
                    || role_of(first) == Some((Role::Id, true))
            });
        if is_known || starts_matrix {
            Line::Header
        } else if numbers >= if purpose.is_by_id() { 1 } else { 2 }
            || cells.iter().any(|cell| geometry::is_wkt(cell))
        {
            Line::Data
        } else {
            Line::Other
        }
    }

    /// Whether a column's name gives it this role.
    fn has(&self, role: Role, options: &Options) -> bool {
        let given = options.named(role).filter(|name| name.parse::<usize>().is_err());
        let is_given = |name: &str| given.as_ref().is_some_and(|g| g.eq_ignore_ascii_case(name));
        self.names.iter().any(|name| is_given(name) || role_of(name).is_some_and(|r| r.0 == role))
    }

    pub(in crate::read) fn has_points(&self, options: &Options) -> bool {
        let has = |role| self.has(role, options);
        has(Role::X) && has(Role::Y) || has(Role::Lon) && has(Role::Lat) || has(Role::Wkt)
    }

    pub(in crate::read) fn has_edges(&self, options: &Options) -> bool {
        let has = |role| options.named(role).is_some() || self.has(role, options);
        self.geometry.is_none() && has(Role::From) && has(Role::To)
    }

    /// The column that an option names. It is an error if there is none, unless `may_lack`.
    pub(in crate::read) fn given(
        &self,
        role: Role,
        options: &Options,
        may_lack: bool,
    ) -> Result<Option<usize>> {
        let Some(name) = options.named(role).filter(|name| name != "none") else { return Ok(None) };
        let numbered = name.parse::<usize>().ok().filter(|at| (1..=self.width).contains(at));
        let found = (self.names.iter().position(|other| *other == name))
            .or_else(|| self.names.iter().position(|other| other.eq_ignore_ascii_case(&name)))
            .or(numbered.map(|number| number - 1))
            .or_else(|| self.names.iter().position(|other| plain(other) == plain(&name)));
        if found.is_none() && !may_lack {
            return Err(option(role)
                .and(format!(" names no column {name:?}; {}", self.list()))
                .into());
        }
        Ok(found)
    }

    /// The column that an option or its own name gives this role.
    pub(in crate::read) fn find(
        &self,
        role: Role,
        options: &Options,
        may_lack: bool,
    ) -> Result<Option<usize>> {
        let given = self.given(role, options, may_lack)?;
        if given.is_some() || options.named(role).is_some_and(|name| name == "none") {
            return Ok(given);
        }
        let fitting = |own: bool| -> Vec<usize> {
            (0..self.names.len())
                .filter(|&at| role_of(&self.names[at]) == Some((role, own)))
                .collect()
        };
        let found =
            Some(fitting(true)).filter(|own| !own.is_empty()).unwrap_or_else(|| fitting(false));
        match found[..] {
            // Which of two labels is shown changes no figure.
            [first, second, ..] if !matches!(role, Role::Id | Role::Name) => {
                let cause = format!(
                    "columns {} and {}, {:?} and {:?}, could mean the same; choose one with ",
                    first + 1,
                    second + 1,
                    self.names[first],
                    self.names[second],
                );
                Err(Message::plain(cause).then(option(role)).into())
            }
            _ => Ok(found.first().copied()),
        }
    }

    /// What to call a column.
    pub(in crate::read) fn name(&self, column: usize) -> String {
        match self.names.get(column).filter(|name| !name.is_empty()) {
            Some(name) => name.clone(),
            None => format!("column {}", column + 1),
        }
    }

    /// The columns, for an error.
    pub(in crate::read) fn list(&self) -> String {
        const LISTED: usize = 12;
        let names: Vec<_> =
            self.names.iter().take(LISTED).map(|name| format!("{name:.40}")).collect();
        match names.len() {
            0 => format!("there are {} columns and no header", self.width),
            _ if self.width > LISTED => format!("the columns are {}, …", names.join(", ")),
            _ => format!("the columns are {}", names.join(", ")),
        }
    }

    pub(in crate::read) fn notation(&self, options: &Options) -> Notation {
        Notation::new(options.decimal, self.delimiter != Some(b';'))
    }

    pub(in crate::read) fn check_width(&self, row: &Row) -> Result<()> {
        match row.width() {
            // A feature's id may lie past the columns, unused.
            width if width > self.width && self.geometry.is_none() => Err(Error::new(format!(
                "there are {width} values, but {} columns; text or numbers that hold the \
                 separator need quotes",
                self.width
            ))),
            _ => Ok(()),
        }
    }

    pub(in crate::read) fn locate(&self, error: Error, line: u64) -> Error {
        error.at(format_args!("{} {line}", self.row_name))
    }
}
