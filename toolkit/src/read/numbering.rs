//! Numbers places by their ids, as they first appear.

use std::collections::HashMap;

use super::limits;
use super::table::{Header, Row};
use crate::base::memory::{self, Room};
use crate::instance::Places;
use crate::{Error, Result};

#[derive(Default)]
pub(super) struct Numbering {
    pub(super) places: Places,
    numbers: HashMap<Box<str>, u32>,
    /// Rows mostly come sorted by one of their ends.
    last: u32,
}

impl Numbering {
    /// The number of the place in a column, which is a `what`.
    pub(super) fn of(
        &mut self,
        header: &Header,
        row: &Row,
        column: usize,
        what: &str,
    ) -> Result<u32> {
        let id = row.cell(column).text;
        if id.is_empty() {
            return Err(Error::new(format!("the {what} in {} is missing", header.name(column))));
        } else if self.places.id(self.last as usize) == id {
            return Ok(self.last);
        }
        self.last = match self.numbers.get(id) {
            Some(&known) => known,
            None => self.add(id)?,
        };
        Ok(self.last)
    }

    fn add(&mut self, id: &str) -> Result<u32> {
        let number = limits::check("places", self.places.len() + 1, limits::PLACES)? as u32 - 1;
        self.places.ids.try_push(id)?;
        self.numbers.make_room(1)?;
        memory::probe::<u8>(id.len())?;
        self.numbers.insert(id.into(), number);
        Ok(number)
    }
}
