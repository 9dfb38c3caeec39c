//! A table's header, and finding columns in it.

use super::names::{is_among, plain, role_of};
use super::{Notation, Row};
use crate::instance::crs::System;
use crate::read::{Options, Role};
use crate::{Error, Message, Result};

/// The lines that were left out at the top of a table.
#[derive(Clone, Copy, Debug)]
pub(in crate::read) struct Above {
    pub(in crate::read) lines: usize,
    pub(in crate::read) like_data: usize,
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
    /// Absent if the format itself says what the columns are called.
    pub(in crate::read) above: Option<Above>,
    pub(in crate::read) sheet: Option<String>,
}

impl Header {
    pub(in crate::read) fn new(names: Vec<String>, line: u64, row_name: &'static str) -> Self {
        Self {
            width: names.len(),
            names,
            line,
            row_name,
            delimiter: None,
            geometry: None,
            above: None,
            sheet: None,
        }
    }

    /// For a table that starts with a row of this many cells.
    pub(in crate::read) fn absent(width: usize, line: u64, row_name: &'static str) -> Self {
        Self { width, ..Self::new(Vec::new(), line, row_name) }
    }

    /// The role that a column's name gives it, and whether that is the role's own name.
    pub(in crate::read) fn role(&self, column: usize) -> Option<(Role, bool)> {
        let name = self.names.get(column)?;
        let is_among = |name: &str, list| is_among(&plain(name), list);
        // Beside South or West, North and East are places.
        let is_place = |role| {
            matches!(role, Role::X | Role::Y)
                && is_among(name, "north east")
                && self.names.iter().any(|other| is_among(other, "south west"))
        };
        role_of(name).filter(|found| !is_place(found.0))
    }

    /// The columns North and East, if the table has no better names for coordinates.
    pub(in crate::read) fn compass(&self) -> Option<[usize; 2]> {
        let called =
            |wanted: &str| self.names.iter().position(|name| name.eq_ignore_ascii_case(wanted));
        let both = [called("north")?, called("east")?];
        let is_position = |at| matches!(self.role(at), Some((Role::X | Role::Lon | Role::Wkt, _)));
        (0..self.names.len()).all(|at| at == both[1] || !is_position(at)).then_some(both)
    }

    /// Whether a column's name gives it this role, or is the one that an option asks for.
    pub(in crate::read) fn has(&self, role: Role, options: &Options) -> bool {
        let given = options.named(role).filter(|name| name.parse::<usize>().is_err());
        let is_given = |name: &str| given.is_some_and(|given| given.eq_ignore_ascii_case(name));
        let fits = |at| self.role(at).is_some_and(|found| found.0 == role);
        (0..self.names.len()).any(|at| is_given(&self.names[at]) || fits(at))
    }

    pub(in crate::read) fn has_coordinates(&self, options: &Options) -> bool {
        let has = |role| self.has(role, options);
        has(Role::X) && has(Role::Y) || has(Role::Lon) && has(Role::Lat)
    }

    pub(in crate::read) fn has_points(&self, options: &Options) -> bool {
        self.has_coordinates(options) || self.has(Role::Wkt, options)
    }

    /// The column that an option names. It is an error if there is none, unless `may_lack`.
    pub(in crate::read) fn given(
        &self,
        role: Role,
        options: &Options,
        may_lack: bool,
    ) -> Result<Option<usize>> {
        let Some(name) = options.named(role).filter(|&name| name != "none") else {
            return Ok(None);
        };
        let numbered = name.parse::<usize>().ok().filter(|at| (1..=self.width).contains(at));
        let found = (self.names.iter().position(|other| other == name))
            .or_else(|| self.names.iter().position(|other| other.eq_ignore_ascii_case(name)))
            .or(numbered.map(|number| number - 1))
            .or_else(|| {
                let wanted = Some(plain(name)).filter(|wanted| !wanted.is_empty())?;
                self.names.iter().position(|other| plain(other) == wanted)
            });
        if found.is_none() && !may_lack {
            return Err(role
                .option()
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
        self.find_but(role, options, may_lack, None)
    }

    /// The same, but the column that is `taken` gets the role only from an option.
    pub(in crate::read) fn find_but(
        &self,
        role: Role,
        options: &Options,
        may_lack: bool,
        taken: Option<usize>,
    ) -> Result<Option<usize>> {
        let given = self.given(role, options, may_lack)?;
        if given.is_some() || options.named(role) == Some("none") {
            return Ok(given);
        }
        let fitting = |own: bool| -> Vec<usize> {
            let fits = |&at: &usize| self.role(at) == Some((role, own)) && Some(at) != taken;
            (0..self.names.len()).filter(fits).collect()
        };
        let mut found =
            Some(fitting(true)).filter(|own| !own.is_empty()).unwrap_or_else(|| fitting(false));
        if let (Role::Weight, &[only], false) = (role, &found[..], options.is_unrecorded) {
            // A shapefile cuts population_2010 and population_2020 to population and populati_1.
            let twin = self.names[only].get(..8).filter(|_| self.names[only].len() == 10);
            found.extend(
                twin.and_then(|start| self.names.iter().position(|it| *it == format!("{start}_1"))),
            );
        }
        // The first release took "Weight (kg)" for the role's own name.
        let is_weight = |at: &&usize| options.is_unrecorded && plain(&self.names[**at]) == "weight";
        match found.iter().find(is_weight) {
            Some(&column) if found.len() > 1 && fitting(true).is_empty() => Ok(Some(column)),
            _ => self.only(role, &found),
        }
    }

    /// The one of these columns, or an error that asks which.
    pub(in crate::read) fn only(&self, role: Role, found: &[usize]) -> Result<Option<usize>> {
        match *found {
            // Which of two labels is shown changes no figure.
            [first, second, ..] if !matches!(role, Role::Id | Role::Name) => {
                let cause = format!(
                    "columns {} and {}, {:?} and {:?}, could mean the same; choose one with ",
                    first + 1,
                    second + 1,
                    self.names[first],
                    self.names[second],
                );
                Err(Message::plain(cause).then(role.option()).into())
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
        Notation::new(options.decimal, self.delimiter != Some(b';')).wary(!options.is_unrecorded)
    }

    /// The columns that are no part of a layer's geometry.
    pub(in crate::read) fn attributes(&self) -> std::ops::Range<usize> {
        if self.geometry.is_some() { 2..self.width } else { 0..self.width }
    }

    pub(in crate::read) fn check_width(&self, row: &Row) -> Result<()> {
        match row.width() {
            // Only in text can a cell past the columns mean that the others have moved.
            width if width > self.width && self.delimiter.is_some() => Err(Error::new(format!(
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
