//! Which column is which, in a table whose rows join two places: edges or trips.

use std::collections::HashSet;

use super::survey::{SAMPLE, are_distinct};
use crate::read::reading::Reading;
use crate::read::record::Layout;
use crate::read::table::names::{hint_of, is_among, plain};
use crate::read::table::{Header, Table, routers};
use crate::read::{Options, Role};
use crate::{Message, Result};

const ROLES: [Role; 3] = [Role::From, Role::To, Role::Length];

pub(in crate::read) fn edges(header: &Header, options: &Options) -> Result<Reading> {
    let mut reading = ends(header, options, Layout::Edges)?;
    // Graph libraries call an edge's length its weight.
    let called =
        |list| (0..header.names.len()).find(|&at| is_among(&plain(&header.names[at]), list));
    let mut length = header.find(Role::Length, options, false)?.or(called("weight weights w"));
    if length.is_none() {
        length = hinted_length(header, &reading)?;
    }
    reading.set(Role::Length, length);
    let weight = header.given(Role::Weight, options, true)?;
    reading.set(Role::Weight, weight.filter(|&at| Some(at) == length && options.nodes.is_none()));
    complete(reading, header, "an edge list needs")
}

pub(super) fn trips(header: &Header, options: &Options) -> Result<Reading> {
    let mut reading = Reading::new(Layout::Trips);
    let given = |role| header.given(role, options, false);
    if let Some(found) = routers::recognise(&header.names) {
        reading.set(Role::From, given(Role::From)?.or(Some(found.from)));
        reading.set(Role::To, given(Role::To)?.or(Some(found.to)));
        reading.set(
            Role::Length,
            match given(Role::Length)? {
                None => header.only(Role::Length, &found.lengths)?,
                given => given,
            },
        );
    } else {
        reading = ends(header, options, Layout::Trips)?;
        reading.set(
            Role::Length,
            match header.find(Role::Length, options, false)? {
                None => hinted_length(header, &reading)?,
                found => found,
            },
        );
    }
    for role in Role::OF_CAPACITY {
        let file = if role == Role::Load { &options.nodes } else { &options.candidates };
        reading.set(role, own(role, header, options, file.is_some())?);
    }
    let weight = own_weight(header, options, &reading)?;
    let is_given = options.named(Role::Weight).is_some();
    reading.set(Role::Weight, weight.filter(|&at| is_given || !reading.bars_weight(at)));
    complete(reading, header, "trips need")
}

/// The column of weights in a table of distances. A file of nodes comes first, if there is one.
pub(super) fn own_weight(
    header: &Header,
    options: &Options,
    reading: &Reading,
) -> Result<Option<usize>> {
    let has_file = options.nodes.is_some();
    match has_file && is_numbered(Role::Weight, options) {
        true => Ok(None),
        false => header.find_but(Role::Weight, options, has_file, reading.get(Role::Capacity)),
    }
}

/// The column that an option names in a table of distances. Where it `has_file` of places for that
/// role, the table need not have the column, and a number means one of that file.
pub(super) fn own(
    role: Role,
    header: &Header,
    options: &Options,
    has_file: bool,
) -> Result<Option<usize>> {
    match has_file && is_numbered(role, options) {
        true => Ok(None),
        false => header.given(role, options, has_file),
    }
}

fn is_numbered(role: Role, options: &Options) -> bool {
    options.named(role).is_some_and(|name| name.parse::<usize>().is_ok())
}

fn ends(header: &Header, options: &Options, layout: Layout) -> Result<Reading> {
    let mut reading = Reading::new(layout);
    for role in [Role::From, Role::To] {
        reading.set(role, header.find(role, options, false)?);
    }
    Ok(reading)
}

fn hinted_length(header: &Header, reading: &Reading) -> Result<Option<usize>> {
    let is_length =
        |&at: &usize| !reading.uses(at) && hint_of(&header.names[at]) == Some(Role::Length);
    header.only(Role::Length, &Vec::from_iter((0..header.names.len()).filter(is_length)))
}

fn complete(mut reading: Reading, header: &Header, who_needs: &str) -> Result<Reading> {
    if header.names.is_empty() && header.width == 3 {
        for role in ROLES {
            let free = (0..3).find(|&at| !reading.uses(at));
            reading.set(role, reading.get(role).or(free));
        }
    }
    let cause = match ROLES.map(|role| reading.get(role)) {
        [Some(from), Some(to), Some(length)] if from != to && from != length && to != length => {
            return Ok(reading);
        }
        [Some(_), Some(_), Some(_)] => "three different ones, as `from`, `to` and `length`",
        _ => "from, to and length; name them with `from`, `to` and `length`",
    };
    Err(Message::plain(format!("{}, but {who_needs} ", header.list())).advise(cause).into())
}

/// Whether edges meet, and have a length that is more than a weight by another name.
pub(super) fn is_linked(table: &Table, reading: &Reading) -> bool {
    let Ok([from, to, length]) = reading.ends_and_length() else { return false };
    let texts = |at| table.rows().take(SAMPLE).map(move |row| row.cell(at).text);
    let starts = HashSet::<&str>::from_iter(texts(from));
    hint_of(&table.header.name(length)) == Some(Role::Length)
        && 2 * texts(to).filter(|id| starts.contains(id)).count() >= texts(to).count()
}

/// Whether a table has the header of trips, and more than one row for some customer.
pub(super) fn may_be_trips(table: &Table) -> bool {
    let found = routers::recognise(&table.header.names);
    found.is_some_and(|found| !are_distinct(table.rows().map(|row| row.cell(found.from).text)))
}

/// Whether a table has from, to and a length, and both ends repeat.
pub(super) fn may_be_edges(table: &Table, options: &Options) -> bool {
    let repeats = |at| !are_distinct(table.rows().map(|row| row.cell(at).text));
    let columns = edges(&table.header, options).and_then(|reading| reading.ends_and_length());
    columns.is_ok_and(|[from, to, length]| {
        hint_of(&table.header.name(length)) == Some(Role::Length) && repeats(from) && repeats(to)
    })
}
