//! A table with a place in each row.

use super::content::{Content, Listing};
use super::table::{Columns, Entry, JsonLines, Purpose, Table};
use super::{Options, limits};
use crate::Result;
use crate::base::memory;
use crate::instance::Provenance;

impl Listing {
    fn push(&mut self, place: Entry, line: u64) -> Result<()> {
        let (count, places) = (self.places.len(), &mut self.places);
        match place.id.filter(|id| !id.is_empty()) {
            Some(id) => places.ids.try_push(id)?,
            None => places.ids.try_push_number(count + 1)?,
        }
        if let Some(name) = place.name {
            (places.names.len()..count).try_for_each(|_| places.names.try_push(""))?;
            places.names.try_push(name)?;
        }
        memory::push(&mut places.lines, line)?;
        if let Some(at) = place.at {
            memory::push(places.points.get_or_insert_default(), at)?;
        }
        // Only in JSON Lines may some rows have a weight and others none.
        if place.weight.is_some() && self.weights.is_none() {
            self.weights = Some(memory::filled(1.0, count)?);
        }
        if let Some(weights) = &mut self.weights {
            memory::push(weights, place.weight.unwrap_or(1.0))?;
        }
        if let Some(cost) = place.open_cost {
            memory::push(self.open_costs.get_or_insert_default(), cost)?;
        }
        Ok(())
    }
}

pub(super) fn read(
    table: &Table,
    options: &Options,
    purpose: Purpose,
    origin: &mut Provenance,
) -> Result<Listing> {
    let header = &table.header;
    let mut columns = Columns::new(header, table.rows(), options, purpose)
        .map_err(|error| header.locate(error, header.line))?;
    table
        .rows()
        .take(1)
        .for_each(|first| columns.describe(header, &first, options, purpose, origin));
    table.rows().for_each(|row| columns.observe(&row));
    let mut listing = Listing { system: columns.system.clone(), ..Listing::default() };
    table.each_row(|row| listing.push(columns.place(row)?, row.line))?;
    Ok(listing)
}

/// Reads JSON Lines.
pub(super) fn lines(
    text: &str,
    options: &Options,
    purpose: Purpose,
    origin: &mut Provenance,
) -> Result<Content> {
    limits::check_lines(text)?;
    let (mut reader, mut listing) = (JsonLines::new(options, purpose), Listing::default());
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        listing.push(reader.place(line, origin).map_err(|error| error.at_line(number))?, number)?;
    }
    Ok(Content::Points(Listing { system: reader.system(), ..listing }, None))
}
