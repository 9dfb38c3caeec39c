//! A column of a table of trips that describes one end, and so repeats on each of its rows.

use super::Role;
use super::reading::Reading;
use super::table::{Header, Notation, Row};
use crate::base::memory;
use crate::instance::{Places, check};
use crate::{Message, Result};

pub(super) struct Repeated {
    pub(super) role: Role,
    pub(super) column: usize,
    /// One for each place so far.
    pub(super) values: Vec<f64>,
}

impl Repeated {
    /// Those that a reading has.
    pub(super) fn all(reading: &Reading) -> Vec<Self> {
        let of = |role| Some(Self { role, column: reading.get(role)?, values: Vec::new() });
        [Role::Weight, Role::Load, Role::Capacity].into_iter().filter_map(of).collect()
    }

    /// Takes the value in a row of this one of the `places`, which are numbered as they appear.
    #[inline]
    pub(super) fn add(
        &mut self,
        (places, place): (&Places, usize),
        row: &Row,
        header: &Header,
        notation: &mut Notation,
    ) -> Result<()> {
        let what = self.role.key();
        let value = notation.number(self.column, row.cell(self.column), what)?;
        let known = match self.values.get(place) {
            None => return memory::push(&mut self.values, check::amount(what, value)?),
            Some(&known) if known == value => return Ok(()),
            Some(&known) => known,
        };
        let (noun, advice) = match self.role {
            Role::Weight => ("customer", "; `from` must name the customers, or use `weight` none"),
            Role::Load => ("customer", "; `from` must name the customers"),
            _ => ("candidate", "; `to` must name the candidates"),
        };
        let (id, name) = (places.id(place), header.name(self.column));
        let cause = format!("{noun} {id:?} has {name} {value} here, but {known} in an earlier row");
        Err(Message::plain(cause).advise(advice).into())
    }
}
