//! Settles how a table is read, records that, and hands the table to that layout's reader.

use serde_json::json;

use super::content::Content;
use super::reading::{self, Reading};
use super::record::Layout;
use super::table::{self, Header, Purpose, Rows, Table, records};
use super::weigh::shape::{self, Overlap};
use super::{Format, Options, Role, doubts, graph, listing, matrix, router_json, trips, weigh};
use crate::instance::Provenance;
use crate::{Message, Result};

/// Reads the table of a layer, a sheet or a text.
pub(super) fn table(
    table: &Table,
    options: &Options,
    purpose: Purpose,
    origin: &mut Provenance,
) -> Result<Content> {
    let header = &table.header;
    let reading = settle(weigh::table(table, options, purpose), header, options, purpose, origin)?;
    if options.is_unrecorded {
        let today =
            weigh::table(table, &Options { is_unrecorded: false, ..options.clone() }, purpose);
        let how = match today {
            Ok(today) => (today != reading).then(|| reading.contrast(&today, header)),
            Err(_) => Some(format!("as {}, which is not the only way", reading.layout.noun())),
        };
        let words = |how| format!("as in the release that made the result, the file is read {how}");
        how.into_iter().for_each(|how| origin.warn(Message::plain(words(how))));
    }
    let content = match reading.layout {
        Layout::Edges | Layout::Trips => return pairs(table, reading, options, origin),
        Layout::Points => {
            Content::Points(listing::read(table, &reading, options, purpose, origin)?, None)
        }
        Layout::Matrix => matrix::read(table, &reading, options, origin)?,
    };
    conclude(&reading, header, options, purpose, origin);
    Ok(content)
}

/// Reads text with separators.
pub(super) fn delimited(
    text: String,
    options: &Options,
    purpose: Purpose,
    origin: &mut Provenance,
) -> Result<Content> {
    origin.obeyed.insert("delimiter");
    let rows = table::delimited(&text, options, purpose)?;
    let fresh = weigh::by_header(rows.header(), options).filter(|_| purpose == Purpose::Customers);
    let recorded = purpose.recorded(options).and_then(|it| it.format);
    if let Some(fresh) = fresh.filter(|_| matches!(recorded, None | Some(Layout::Trips))) {
        // Trips may be too many to keep as cells.
        let reading = settle(fresh, rows.header(), options, purpose, origin)?;
        return pairs(&rows, reading, options, origin);
    }
    let whole = rows.table()?;
    drop(text);
    table(&whole, options, purpose, origin)
}

/// Reads a sheet of a workbook.
#[cfg(feature = "xlsx")]
pub(super) fn workbook(
    bytes: Vec<u8>,
    options: &Options,
    purpose: Purpose,
    origin: &mut Provenance,
) -> Result<Content> {
    let sheet = table::workbook(bytes, options, purpose, origin)?;
    table(&sheet, options, purpose, origin)
}

/// Reads JSON that is no GeoJSON, or gives `None` if the text is not of that kind.
pub(super) fn json(
    text: &str,
    options: &Options,
    purpose: Purpose,
    origin: &mut Provenance,
) -> Result<Option<Content>> {
    let format = options.format.filter(|_| purpose == Purpose::Customers);
    let is_open = format.is_none() || reading::asked(options).is_some();
    let first = text.trim_start().lines().next().unwrap_or_default();
    let rows = if is_open && records::is_list(text) {
        records::list(text)?
    } else if is_open && let Some(content) = router_json::read(text, options, origin) {
        return content.map(Some);
    } else if (is_open || format == Some(Format::Jsonl))
        && purpose == Purpose::Customers
        && table::is_json_line(first)
        && records::lines(first).is_ok_and(|row| !is_place(&row.header, options))
    {
        records::lines(text)?
    } else {
        return Ok(None);
    };
    table(&rows, options, purpose, origin).map(Some)
}

/// Whether the keys of a line of JSON make it a place. Such lines are read one by one, as in a
/// stream, and need not all have the same keys.
fn is_place(header: &Header, options: &Options) -> bool {
    let is_asked = [Role::X, Role::Lon].iter().any(|&role| options.named(role).is_some());
    match reading::asked(options) {
        Some(layout) => layout == Layout::Points,
        None if header.names.is_empty() || is_asked => true,
        None => header.has_points(options) && header.compass().is_none(),
    }
}

/// The reading that a stored result records, if that fits the table, or else the `fresh` one.
pub(super) fn settle(
    fresh: Result<Reading>,
    header: &Header,
    options: &Options,
    purpose: Purpose,
    origin: &mut Provenance,
) -> Result<Reading> {
    let fresh = fresh.map_err(|error| header.locate(error, header.line));
    let Some(record) = purpose.recorded(options).filter(|it| it.format.is_some()) else {
        return fresh;
    };
    let asked = match purpose {
        Purpose::Customers => reading::asked(options),
        _ => Some(Layout::Points),
    };
    // An option that names a column which the record lacks is for the fresh reading to obey.
    let is_obeyed = |recorded: &Reading| {
        let is_new = |role| {
            let given = header.given(role, options, true).ok().flatten();
            given.is_some()
                && recorded.get(role).is_none()
                && fresh.as_ref().is_ok_and(|it| it.get(role) == given)
        };
        asked.is_none_or(|layout| layout == recorded.layout) && !Role::ALL.into_iter().any(is_new)
    };
    let Some(recorded) = Reading::restore(record, header, options).filter(is_obeyed) else {
        origin.warn(Message::plain(
            "the file is not read as the result records, since it or the options differ",
        ));
        return fresh;
    };
    // The record is the claimant's word, so the checker must see where it is unusual.
    if let Some(fresh) = fresh.ok().filter(|fresh| *fresh != recorded) {
        let contrast = recorded.contrast(&fresh, header);
        origin.warn(Message::plain(format!("the result has the file read {contrast}")));
    }
    Ok(recorded)
}

/// Reads edges or trips. Only now do the rows show whether a header was misleading.
fn pairs(
    rows: &dyn Rows,
    mut reading: Reading,
    options: &Options,
    origin: &mut Provenance,
) -> Result<Content> {
    let header = rows.header();
    let could_be_edges = options.format != Some(Format::Od)
        && [Role::From, Role::To].iter().all(|&role| header.has(role, options));
    if reading.layout == Layout::Trips && could_be_edges && options.is_unrecorded {
        // The first release read these as edges, which stands unless that was another problem.
        if let Ok(edges) = weigh::edges(header, options)
            && let Ok(Content::Network { nodes, edges: all, .. }) =
                graph::read(rows, &edges, options, &mut Provenance::default())
            && !shape::differs_as_trips(nodes.len(), &all, options)?
        {
            reading = edges;
        }
    }
    let content = match reading.layout {
        Layout::Edges => graph::read(rows, &reading, options, origin)?,
        _ => trips::read(rows, &reading, options, origin)?,
    };
    match &content {
        Content::Network { nodes, edges, .. }
            if options.format != Some(Format::Edges)
                && shape::differs_as_trips(nodes.len(), edges, options)? =>
        {
            origin.warn(Message::advice(
                "the rows are read as the edges of a network, which chain, but they look like \
                 trips, which is another problem; say which with `format` od or edges",
            ));
        }
        Content::Trips { customers, candidates, trips } => {
            let overlap = Overlap::of(&customers.places, &candidates.places, trips)?;
            if could_be_edges && overlap.looks_like_roads() {
                return Err(header.locate(weigh::ask_trips_or_edges(), header.line));
            } else if could_be_edges && overlap.could_be_roads() {
                origin.warn(Message::advice("the rows are read as trips, which do not chain; if they are roads, use `format` edges"));
            }
            if overlap.lacks_loops() {
                origin.warn(Message::plain(
                    "both columns have the same ids, but no row leads from a place to itself, so a \
                     site cannot serve its own place",
                ));
            }
        }
        _ => {}
    }
    conclude(&reading, header, options, Purpose::Customers, origin);
    Ok(content)
}

/// Records a reading, and says what it leaves out.
pub(super) fn conclude(
    reading: &Reading,
    header: &Header,
    options: &Options,
    purpose: Purpose,
    origin: &mut Provenance,
) {
    reading.obey(header, options, origin);
    origin.obeyed.insert("decimal");
    origin.decisions.insert(purpose.key().into(), json!(reading.record(header)));
    doubts::of_header(header, reading, options, purpose, origin);
}
