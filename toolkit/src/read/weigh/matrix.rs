//! Which column is which in a matrix.

use super::pairs::{own, own_weight};
use super::survey::{Survey, are_distinct};
use crate::read::reading::Reading;
use crate::read::record::Layout;
use crate::read::table::names::{hint_of, is_among, is_corner, is_key, plain};
use crate::read::table::{Header, Table, is_distance, is_no_route};
use crate::read::{Options, Role};
use crate::{Error, Message, Result};

pub(super) fn columns(table: &Table, options: &Options) -> Result<Reading> {
    let (header, mut reading) = (&table.header, Reading::new(Layout::Matrix));
    let has_others = options.other_files().next().is_some();
    let id = match header.given(Role::Id, options, has_others)? {
        None if options.named(Role::Id) != Some("none") => labels(table, options)?,
        given => given,
    };
    reading.set(Role::Id, id);
    let is_free = |&at: &usize| Some(at) != id;
    let name = header.find(Role::Name, options, has_others)?.filter(is_free);
    let is_asked = options.named(Role::Name).is_some();
    reading.set(Role::Name, name.filter(|&at| is_asked || !Survey::of(table, at).is_numeric()));
    let degrees =
        [Role::Lon, Role::Lat].map(|role| header.find(role, options, true).ok().flatten());
    if degrees.iter().all(Option::is_some) && options.nodes.is_none() {
        reading.set(Role::Lon, degrees[0]);
        reading.set(Role::Lat, degrees[1]);
    }
    reading.set(Role::Load, own(Role::Load, header, options, options.nodes.is_some())?);
    // Only a square matrix can have capacities, so for the others the error asks for a file.
    let has_sites = options.nodes.is_some() || options.candidates.is_some();
    reading.set(Role::Capacity, own(Role::Capacity, header, options, has_sites).ok().flatten());
    let weight = own_weight(header, options, &reading)?.filter(is_free);
    let is_candidate = |at: usize| {
        let name = &header.names[at];
        let is_like = |other: &String| {
            other.len() == 1 && other.chars().all(char::is_uppercase) == (name == "W")
        };
        id.is_some_and(|id| table.rows().any(|row| row.cell(id).text == name))
            || name.len() == 1
                && candidates(table, &reading).iter().all(|&at| is_like(&header.names[at]))
    };
    let is_given = header.given(Role::Weight, options, true)?.is_some();
    let weight = weight.filter(|&at| is_given || !is_candidate(at));
    reading.set(Role::Weight, weight);
    if options.named(Role::Weight).is_none() && options.format.is_none() && !options.is_unrecorded {
        let names = Vec::from_iter(candidates(table, &reading).iter().map(|&at| header.name(at)));
        if let [odd] =
            &Vec::from_iter(names.iter().filter(|it| hint_of(it) == Some(Role::Weight)))[..]
            && names.len() > 2
            && odd.len() > 1
            && is_series(&Vec::from_iter(names.iter().filter(|it| it != odd).cloned()))
        {
            let cause = Message::plain(format!("{odd:?} could hold weights, with "));
            let cause = cause
                .advise("`weight` ")
                .and(odd)
                .advise(", or be a candidate, with `weight` none");
            return Err(cause.into());
        }
    }
    Ok(reading)
}

/// The columns of distances: all that have no role, but for row numbers, remarks, attributes and empty ones.
pub(in crate::read) fn candidates(table: &Table, reading: &Reading) -> Vec<usize> {
    let header = &table.header;
    let is_unnamed = |at: usize| header.names.get(at).is_none_or(|name| is_index(name));
    let is_idle = |at: usize| {
        !header.names.is_empty()
            && is_unnamed(at)
            && reading.get(Role::Id).is_some_and(|id| at < id)
            || is_unnamed(at) && is_empty(table, at)
    };
    header
        .attributes()
        .filter(|&at| {
            !reading.uses(at)
                && !is_idle(at)
                && !is_remarks(table, at)
                && !is_attribute(table, reading, at)
        })
        .collect()
}

/// Whether a column has words, and not one distance.
pub(in crate::read) fn is_remarks(table: &Table, column: usize) -> bool {
    let texts = || table.rows().map(|row| row.cell(column).text);
    !texts().any(is_distance) && !texts().all(is_no_route)
}

/// Whether a column's name says that it describes the rows, and no row has that name.
pub(in crate::read) fn is_attribute(table: &Table, reading: &Reading, column: usize) -> bool {
    const NAMES: &str = "existing isexisting isopen capacity id zone zip fid objectid index lat lon \
                         latitude longitude";
    let header = &table.header;
    let Some(name) = header.names.get(column) else { return false };
    let has = |wanted: &str| header.names.iter().any(|name| name == wanted);
    let is_coordinate = ["x", "y"].contains(&name.as_str()) && has("x") && has("y") && !has("z");
    // Abbreviations such as LON and ID are places.
    let is_word = name.len() > 3 || !name.chars().all(char::is_uppercase);
    let is_named = is_word && is_among(&plain(name), NAMES)
        || matches!(header.role(column), Some((Role::OpenCost, _)));
    let is_row = |id| table.rows().any(|row| row.cell(id).text == name);
    (is_coordinate || is_named) && reading.get(Role::Id).is_some_and(|id| !is_row(id))
}

/// Whether R or pandas would put this name above row numbers.
fn is_index(name: &str) -> bool {
    name.is_empty() || name.starts_with("Unnamed: ")
}

fn is_empty(table: &Table, column: usize) -> bool {
    table.rows().all(|row| row.cell(column).text.is_empty())
}

pub(super) fn first_column(table: &Table) -> usize {
    table.header.attributes().find(|&at| !is_empty(table, at)).unwrap_or(0)
}

/// Whether a column of this name holds the customers. A store or a depot may be a candidate.
pub(super) fn names_rows(header: &Header, column: usize) -> bool {
    header.names.get(column).is_some_and(|name| {
        is_corner(name)
            || is_key(name) && !is_among(&plain(name), "store facility depot")
            || matches!(header.role(column), Some((Role::Name | Role::From, _))) && name.len() > 1
    })
}

/// The column with the customers' ids, if there is one.
fn labels(table: &Table, options: &Options) -> Result<Option<usize>> {
    let (header, first) = (&table.header, first_column(table));
    let (survey, second) = (Survey::of(table, first), Survey::of(table, first + 1));
    let names = |skipped: usize| header.names.get(skipped..).unwrap_or_default();
    if header.names.get(first).is_some_and(|name| is_index(name)) && survey.is_whole() {
        let is_square = names(first + 1)
            .iter()
            .zip(table.rows())
            .all(|(name, row)| row.cell(first).text == name);
        let has_more = header.width > first + 2 && !is_square;
        if has_more && (second.texts > second.numbers || names_rows(header, first + 1)) {
            return Ok(Some(first + 1));
        } else if has_more
            && second.is_count()
            && !is_series(names(first + 1))
            && !options.is_unrecorded
        {
            return Err(ids_or_distances(header, first + 1, &(first + 1).to_string()));
        }
    }
    let ids = || table.rows().map(|row| row.cell(first).text);
    if !survey.is_numeric() && survey.texts > 0
        || names_rows(header, first)
        || !header.names.is_empty() && names(first + 1).iter().map(String::as_str).eq(ids())
    {
        return Ok(Some(first));
    }
    if let Some(at) =
        header.attributes().find(|&at| is_remarks(table, at) && names_rows(header, at))
    {
        return Ok(Some(at));
    }
    let stands_out = match header.names.is_empty() {
        true => survey.is_count() && header.width == table.len() + 1,
        false if header.role(first).is_some_and(|it| it.0 == Role::Weight) => false,
        false if is_series(names(first)) => false,
        false => {
            let is_apart = |at| !survey.overlaps(&Survey::of(table, at));
            survey.is_count()
                || is_series(names(first + 1))
                || table.len() >= 3 && (first + 1..header.width).all(is_apart)
        }
    };
    if stands_out && survey.is_whole() && are_distinct(ids()) && !options.is_unrecorded {
        return Err(ids_or_distances(header, first, "none"));
    }
    Ok(None)
}

fn ids_or_distances(header: &Header, column: usize, otherwise: &str) -> Error {
    let cause =
        Message::plain(format!("{:?} could hold the customers' ids, with ", header.name(column)));
    let cause = cause.advise("`id` ").and(column + 1);
    cause.advise(", or distances to a candidate, with `id` ").and(otherwise).into()
}

/// Whether names differ only in a number or a last letter: `A, B`, `S1, S2` or `Site A, Site B`.
pub(super) fn is_series(names: &[String]) -> bool {
    let stem =
        |name: &String| name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.').to_owned();
    let is_numbered = |name: &String| {
        name.ends_with(|c: char| c.is_ascii_digit()) && stem(name) == stem(&names[0])
    };
    let is_lettered = |pair: &[String]| match [&pair[0], &pair[1]]
        .map(|it| it.as_bytes().split_last())
    {
        [Some((&a, start)), Some((&b, other))] => {
            a.is_ascii_alphabetic()
                && b == a + 1
                && start == other
                && start.last().is_none_or(|it| !it.is_ascii_alphabetic() || a.is_ascii_uppercase())
        }
        _ => false,
    };
    names.len() >= 2 && (names.iter().all(is_numbered) || names.windows(2).all(is_lettered))
}
