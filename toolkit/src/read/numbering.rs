//! Numbers places by their ids, as they first appear.

use std::collections::HashMap;

use super::limits;
use super::table::{Header, Row};
use crate::base::memory::{self, Room};
use crate::instance::Places;
use crate::{Error, Result};

/// Bytes in a short id: enough for a census block or a cell of H3.
const SHORT: usize = 16;

#[derive(Default)]
pub(super) struct Numbering {
    pub(super) places: Places,
    /// Most ids fit in the key itself, which spares a look-up its second miss of the cache.
    short: HashMap<[u8; SHORT], u32>,
    long: HashMap<Box<str>, u32>,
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
        let known = padded(id).map_or_else(|| self.long.get(id), |key| self.short.get(&key));
        self.last = match known {
            Some(&known) => known,
            None => self.add(id)?,
        };
        Ok(self.last)
    }

    fn add(&mut self, id: &str) -> Result<u32> {
        let number = limits::check("places", self.places.len() + 1, limits::PLACES)? as u32 - 1;
        self.places.ids.try_push(id)?;
        if let Some(key) = padded(id) {
            self.short.make_room(1)?;
            self.short.insert(key, number);
        } else {
            self.long.make_room(1)?;
            memory::probe::<u8>(id.len())?;
            self.long.insert(id.into(), number);
        }
        Ok(number)
    }
}

/// A short id, filled up with a byte that UTF-8 never has.
fn padded(id: &str) -> Option<[u8; SHORT]> {
    let mut key = [0xff; SHORT];
    key.get_mut(..id.len())?.copy_from_slice(id.as_bytes());
    Some(key)
}
