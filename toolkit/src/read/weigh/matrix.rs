//! Which column is which in a matrix, and the evidence that a table is one.

use std::collections::HashSet;

use super::pairs::own_weight;
use super::survey::{Survey, are_distinct};
use crate::read::reading::Reading;
use crate::read::record::Layout;
use crate::read::table::names::{hint_of, is_among, is_corner, is_key, is_total, plain, words};
use crate::read::table::{Header, Row, Table, is_distance, is_no_route, magnitude};
use crate::read::{Options, Role};
use crate::{Error, Message, Result};

/// A column whose values are all so many times another's holds something else.
const OTHER_SCALE: f64 = 20.0;

#[derive(Debug)]
pub(super) enum Evidence {
    /// The rows and the columns have the same ids.
    Square,
    /// The columns are letters in a row, among which X and Y need not be coordinates.
    Letters,
    Clear,
    /// It has a matrix's frame, but for this reason it may be something else.
    Doubtful(String),
    None,
}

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
    let weight = own_weight(header, options)?.filter(is_free);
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

/// The columns of distances: all that have no role, but for row numbers, remarks and empty ones.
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
        .filter(|&at| !reading.uses(at) && !is_idle(at) && !is_remarks(table, at))
        .collect()
}

/// Whether a column has words, and not one distance.
pub(in crate::read) fn is_remarks(table: &Table, column: usize) -> bool {
    let texts = || table.rows().map(|row| row.cell(column).text);
    !texts().any(is_distance) && !texts().all(is_no_route)
}

/// Whether R or pandas would put this name above row numbers.
fn is_index(name: &str) -> bool {
    name.is_empty() || name.starts_with("Unnamed: ")
}

fn is_empty(table: &Table, column: usize) -> bool {
    table.rows().all(|row| row.cell(column).text.is_empty())
}

fn first_column(table: &Table) -> usize {
    table.header.attributes().find(|&at| !is_empty(table, at)).unwrap_or(0)
}

/// Whether a column of this name holds the customers. A store or a depot may be a candidate.
fn names_rows(header: &Header, column: usize) -> bool {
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
fn is_series(names: &[String]) -> bool {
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

/// The evidence from the corner and the shape alone.
pub(super) fn frame(table: &Table) -> Evidence {
    let (header, first) = (&table.header, first_column(table));
    let is_numeric = |at| Survey::of(table, at).is_numeric();
    let has_frame =
        names_rows(header, first) || is_series(header.names.get(first + 1..).unwrap_or_default());
    if has_frame && (first + 2..header.width).all(is_numeric) {
        Evidence::Clear
    } else {
        Evidence::None
    }
}

pub(super) fn evidence(table: &Table, reading: &Reading) -> Evidence {
    let header = &table.header;
    let mut columns = candidates(table, reading);
    if header.names.is_empty() {
        let is_zero = |(row, &at): (Row, _)| magnitude(row.cell(at).text) == Some(0.0);
        let is_square =
            columns.len() == table.len() && columns.len() > 2 && columns.len() + 1 >= header.width;
        let has_diagonal = is_square && table.rows().zip(&columns).all(is_zero);
        return if has_diagonal { Evidence::Square } else { Evidence::None };
    }
    columns.retain(|&at| !is_total(&header.names[at]));
    let names = Vec::from_iter(columns.iter().map(|&at| header.names[at].clone()));
    let Some(id) = reading.get(Role::Id).filter(|_| !names.is_empty()) else {
        return Evidence::None;
    };
    let ids = || table.rows().map(move |row| row.cell(id).text);
    let mut unmatched = HashSet::<&str>::from_iter(names.iter().map(String::as_str));
    let shared = ids().filter(|id| unmatched.remove(id)).count();
    let is_default = has_default_names(&names) && table.len() > names.len();
    // Two places may just be called x and y.
    let least = if header.has_points(&Options::default()) { 3 } else { 2 };
    if shared >= least && 4 * shared >= 3 * names.len() && !is_default {
        return Evidence::Square;
    }
    let has_corner = [first_column(table), id].iter().any(|&at| is_corner(&header.names[at]));
    let is_serial = names
        .iter()
        .all(|name| name.ends_with(|c: char| c.is_ascii_digit()) && !name.starts_with(['x', 'X']));
    let is_series = is_series(&names) && !is_default;
    let has_frame =
        has_corner || is_serial || is_series && (names.len() >= 3 || names_rows(header, id));
    if !has_frame {
        Evidence::None
    } else if is_series && names.len() >= 4 && names.iter().all(|name| name.len() == 1) {
        Evidence::Letters
    } else if is_default {
        Evidence::Doubtful("its columns have no names of their own".into())
    } else if let Some(why) = against_names(&names, is_series) {
        Evidence::Doubtful(why)
    } else if is_series {
        Evidence::Clear
    } else if let Some(at) =
        header.attributes().find(|&at| !reading.uses(at) && is_remarks(table, at))
    {
        Evidence::Doubtful(format!("{:?} does not hold distances", header.name(at)))
    } else if let [only] = &names[..]
        && !is_serial
        && only.len() > 1
    {
        Evidence::Doubtful(format!("{only:?} would be its only candidate"))
    } else if table.len() > 1
        && !are_distinct(ids())
        && 2 * HashSet::<&str>::from_iter(ids()).len() <= table.len()
    {
        Evidence::Doubtful(format!("the ids in {:?} repeat", header.name(id)))
    } else {
        against_values(table, &columns).map_or(Evidence::Clear, Evidence::Doubtful)
    }
}

/// Whether the columns North and East, which could be coordinates, could as well be candidates.
pub(super) fn has_compass_places(table: &Table, evidence: &Evidence) -> bool {
    let header = &table.header;
    let Some([north, east]) = header.compass() else { return false };
    let both = [north, east].map(|at| Survey::of(table, at));
    let is_alike = |at: usize| {
        let survey = Survey::of(table, at);
        hint_of(&header.names[at]).is_none()
            && !names_rows(header, at)
            && both.iter().any(|it| it.overlaps(&survey))
    };
    // Coordinates mostly come with the easting first, and with no third of their kind.
    let first = first_column(table);
    let is_framed = !matches!(evidence, Evidence::None)
        || names_rows(header, first) && header.role(first).is_none();
    is_framed && north < east
        || (is_framed || names_rows(header, first)) && (0..header.names.len()).any(is_alike)
}

/// Whether these are what NumPy, pandas or R call the columns of bare coordinates.
fn has_default_names(names: &[String]) -> bool {
    let joined = names.join(" ").to_lowercase();
    ["0 1", "v1 v2", "x1 x2", "x0 x1"].contains(&joined.as_str())
}

fn against_names(names: &[String], is_series: bool) -> Option<String> {
    let hinted =
        |role| {
            Vec::from_iter(names.iter().filter(|name| {
                hint_of(name) == Some(role) && !is_among(&plain(name), "north east")
            }))
        };
    for [first, second] in [[Role::Lat, Role::Lon], [Role::X, Role::Y]] {
        if let ([a], [b]) = (&hinted(first)[..], &hinted(second)[..]) {
            return Some(format!("{a:?} and {b:?} sound like coordinates"));
        }
    }
    let year = |name: &String| name.parse::<u16>().ok().filter(|it| (1900..2100).contains(it));
    let is_next = |pair: &[String]| year(&pair[0]).is_some_and(|it| Some(it + 1) == year(&pair[1]));
    if names.len() >= 2 && names.windows(2).all(is_next) {
        return Some("its columns are years".into());
    }
    let is_coordinate = |name: &&String| {
        words(name).iter().any(|it| is_among(it, "coord coordinate coords pos dim"))
    };
    let mut odd = hinted(Role::Weight);
    odd.extend(names.iter().filter(is_coordinate));
    // Each column of a matrix may well be called a distance to somewhere.
    if !is_series && hinted(Role::Length).len() == 1 {
        odd.extend(hinted(Role::Length));
    }
    odd.into_iter()
        .find(|name| name.len() > 1)
        .map(|name| format!("{name:?} does not sound like a candidate"))
}

/// The columns of a matrix measure the same thing, so that most of them overlap.
fn against_values(table: &Table, columns: &[usize]) -> Option<String> {
    let surveys = Vec::from_iter(columns.iter().map(|&at| Survey::of(table, at)));
    let name = |index: usize| table.header.name(columns[index]);
    if let Some(index) = surveys.iter().position(|it| it.texts > it.numbers || it.least < 0.0) {
        return Some(format!("{:?} does not hold distances", name(index)));
    }
    let others = |index| {
        surveys
            .iter()
            .enumerate()
            .filter(move |it| it.0 != index && it.1.numbers > 0)
            .map(|it| it.1)
    };
    let is_apart = |&index: &usize| {
        surveys[index].numbers >= 2 && !others(index).any(|other| other.overlaps(&surveys[index]))
    };
    let apart = Vec::from_iter((0..surveys.len()).filter(is_apart));
    let is_unlike = |&index: &usize| {
        let own = &surveys[index];
        others(index).all(|other| {
            own.least > OTHER_SCALE * other.most
                || own.is_whole() != other.is_whole() && own.numbers >= 3
        })
    };
    // Two small, whole columns are apart by chance too often.
    let is_toy = surveys.iter().all(|it| it.is_whole() && it.most < 1000.0) && table.len() < 6;
    let unlike = apart.iter().copied().find(is_unlike);
    let most = apart.first().copied().filter(|_| 2 * apart.len() > surveys.len() && !is_toy);
    let index = unlike.or(most).filter(|_| surveys.len() > 1)?;
    Some(format!("the numbers in {:?} are unlike the others", name(index)))
}
