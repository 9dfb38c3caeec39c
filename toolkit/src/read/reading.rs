//! One way to read a table: what its rows are, and which column is which.

use super::record::{Column, Decisions, Layout};
use super::table::Header;
use super::{Options, Role};
use crate::instance::Provenance;
use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Reading {
    pub(super) layout: Layout,
    columns: [Option<usize>; Role::ALL.len()],
}

impl Reading {
    pub(super) fn new(layout: Layout) -> Self {
        Self { layout, columns: Default::default() }
    }

    pub(super) fn get(&self, role: Role) -> Option<usize> {
        self.columns[role as usize]
    }

    pub(super) fn set(&mut self, role: Role, column: Option<usize>) {
        self.columns[role as usize] = column;
    }

    pub(super) fn pair(&self, roles: [Role; 2]) -> Option<[usize; 2]> {
        Some([self.get(roles[0])?, self.get(roles[1])?])
    }

    /// The columns of an edge or a trip, which only a faulty record lacks.
    pub(super) fn ends_and_length(&self) -> Result<[usize; 3]> {
        match [Role::From, Role::To, Role::Length].map(|role| self.get(role)) {
            [Some(from), Some(to), Some(length)] => Ok([from, to, length]),
            _ => Err(Error::new("the result's record of the columns lacks from, to or length")),
        }
    }

    pub(super) fn uses(&self, column: usize) -> bool {
        self.columns.contains(&Some(column))
    }

    /// The same, but a column of loads may hold the weights too.
    pub(super) fn bars_weight(&self, column: usize) -> bool {
        self.roles().any(|(role, at)| at == column && role != Role::Load)
    }

    fn roles(&self) -> impl Iterator<Item = (Role, usize)> {
        Role::ALL.into_iter().filter_map(|role| Some((role, self.get(role)?)))
    }

    /// Where a table of distances has its weights, loads and capacities, each after a comma.
    pub(super) fn amounts(&self, header: &Header) -> String {
        let words =
            |role: Role| Some(format!(", {} from {}", role.key(), header.name(self.get(role)?)));
        [Role::Weight, Role::Load, Role::Capacity].into_iter().filter_map(words).collect()
    }

    /// Marks the options that this reading acts on.
    pub(super) fn obey(&self, header: &Header, options: &Options, origin: &mut Provenance) {
        for (role, column) in self.roles() {
            if header.given(role, options, true) == Ok(Some(column)) {
                origin.obeyed.insert(role.option_name());
            }
        }
    }

    pub(super) fn record(&self, header: &Header) -> Decisions {
        let column = |at: usize| match header.names.get(at) {
            Some(name) if !name.is_empty() && !header.names[..at].contains(name) => {
                Column::Name(name.clone())
            }
            _ => Column::Number(at + 1),
        };
        let line = if header.names.is_empty() { 0 } else { header.line };
        Decisions {
            format: Some(self.layout),
            sheet: header.sheet.clone(),
            header: header.above.map(|_| line),
            columns: self.roles().map(|(role, at)| (role.key().into(), column(at))).collect(),
        }
    }

    /// The reading that a result records, if the table has its columns and no option overrules it.
    pub(super) fn restore(record: &Decisions, header: &Header, options: &Options) -> Option<Self> {
        let mut reading = Self::new(record.format?);
        for (key, column) in &record.columns {
            let at = match column {
                Column::Name(name) => header.names.iter().position(|other| other == name),
                Column::Number(number) => number.checked_sub(1).filter(|&at| at < header.width),
            };
            reading.set(Role::ALL.into_iter().find(|role| role.key() == key)?, Some(at?));
        }
        let is_overruled = |role| match (options.named(role), header.given(role, options, true)) {
            (Some("none"), _) => reading.get(role).is_some(),
            (_, Ok(Some(given))) => reading.get(role).is_some_and(|at| at != given),
            _ => Role::OF_CAPACITY.contains(&role) && reading.get(role).is_some(),
        };
        let has_header = record.header.is_none_or(|line| (line == 0) == header.names.is_empty());
        let has_header = has_header
            && record
                .sheet
                .as_ref()
                .is_none_or(|it| header.sheet.as_ref().is_none_or(|own| own == it));
        (has_header && !Role::ALL.into_iter().any(is_overruled)).then_some(reading)
    }

    /// How another reading differs, in words.
    pub(super) fn contrast(&self, other: &Self, header: &Header) -> String {
        if self.layout != other.layout {
            return format!("as {}, not as {}", self.layout.noun(), other.layout.noun());
        }
        let name = |at: Option<usize>| {
            at.map_or("no column".into(), |at| format!("{:?}", header.name(at)))
        };
        let differing = Role::ALL.into_iter().filter(|&role| self.get(role) != other.get(role));
        let words = |role: Role| {
            format!(
                "with {} from {}, not {}",
                role.key(),
                name(self.get(role)),
                name(other.get(role))
            )
        };
        Vec::from_iter(differing.map(words)).join("; ")
    }
}

/// What an option says that the rows of the main file are.
pub(super) fn asked(options: &Options) -> Option<Layout> {
    options.format?.layout()
}
