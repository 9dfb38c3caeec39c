//! A table with a place in each row.

use super::columns::Columns;
use super::content::{Content, Listing};
use super::json_lines::JsonLines;
use super::reading::Reading;
use super::table::{Purpose, Table};
use super::{Options, Role, doubts, limits};
use crate::base::text::count;
use crate::instance::Provenance;
use crate::{Error, Message, Result};

pub(super) fn read(
    table: &Table,
    reading: &Reading,
    options: &Options,
    purpose: Purpose,
    origin: &mut Provenance,
) -> Result<Listing> {
    let header = &table.header;
    let mut columns = Columns::new(header, reading, table.rows(), options, purpose)
        .map_err(|error| header.locate(error, header.line))?;
    columns.describe(header, table.rows(), options, purpose, origin);
    table.rows().for_each(|row| columns.observe(&row));
    let mut listing = Listing {
        system: columns.system.clone(),
        has_ids: reading.get(Role::Id).is_some(),
        has_unused_numbers: !columns.unused_numbers(header, table.rows()).is_empty(),
        ..Listing::default()
    };
    table.each_row(|row| {
        let place = columns.place(row)?;
        // The row's number would match some other place.
        if purpose.is_by_id() && place.id == Some("") && !options.is_unrecorded {
            return Err(Error::advice("the id is missing; `id` can name its column"));
        }
        listing.push(place, row.line)
    })?;
    doubts::of_places(&listing.places, noun(purpose), origin)?;
    Ok(listing)
}

fn noun(purpose: Purpose) -> &'static str {
    if purpose.has_weights() { "customer" } else { "site" }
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
        let place = reader.place(line, number, origin).map_err(|error| error.at_line(number))?;
        listing.has_ids |= place.id.is_some();
        listing.push(place, number).map_err(|error| error.at_line(number))?;
    }
    if let Some((first, lines)) = reader.unweighted() {
        origin.warn(Message::plain(format!(
            "there is no weight on {}, such as line {first}, so each of those counts 1",
            count(lines, "line")
        )));
    }
    doubts::of_places(&listing.places, noun(purpose), origin)?;
    Ok(Content::Points(Listing { system: reader.system(), ..listing }, None))
}
