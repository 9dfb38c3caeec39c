//! The evidence that a table is a matrix.

use std::collections::{HashMap, HashSet};

use super::matrix::{candidates, first_column, is_remarks, is_series, names_rows};
use super::survey::{SAMPLE, Survey, are_distinct};
use crate::read::reading::Reading;
use crate::read::table::names::{hint_of, is_among, is_corner, is_total, plain, words};
use crate::read::table::{Row, Table, magnitude};
use crate::read::{Options, Role};

/// A column whose values are all so many times another's holds something else.
const OTHER_SCALE: f64 = 20.0;

#[derive(Debug)]
pub(super) enum Evidence {
    /// The rows and the columns have the same ids.
    Square,
    /// It stands against coordinates: X and Y are letters in a row, or lie beside a square.
    Twofold,
    Clear,
    /// It has a matrix's frame, but for this reason it may be something else.
    Doubtful(String),
    None,
}

/// The evidence from the corner and the shape alone.
pub(super) fn of_frame(table: &Table) -> Evidence {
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

pub(super) fn of_matrix(table: &Table, reading: &Reading) -> Evidence {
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
        let is_position = |at| matches!(header.role(at), Some((Role::X | Role::Lon, _)));
        let has_both =
            header.has_points(&Options::default()) && !columns.iter().any(|&at| is_position(at));
        return if has_both { Evidence::Twofold } else { Evidence::Square };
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
        Evidence::Twofold
    } else if is_long(table, &columns) {
        let [first, second] = [&names[0], &names[1]];
        Evidence::Doubtful(format!("{first:?} and {second:?} list pairs, as trips or edges do"))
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

/// Whether the first ids of a layer's features are also the names of its numeric attributes.
pub(super) fn has_square(table: &Table) -> bool {
    let header = &table.header;
    let columns =
        HashMap::<&str, usize>::from_iter(header.names.iter().map(String::as_str).zip(0..));
    let has_distances =
        |&at: &usize| table.rows().take(3).any(|row| magnitude(row.cell(at).text).is_some());
    table.len() >= 3
        && header.attributes().any(|at| {
            let ids = || table.rows().take(3).map(move |row| row.cell(at).text);
            ids().all(|id| columns.get(id).is_some_and(has_distances)) && are_distinct(ids())
        })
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
    ["0 1", "v1 v2", "v1 v2 v3", "x1 x2", "x0 x1"].contains(&joined.as_str())
}

/// Whether the first two of a few columns are numbers that run through pairs, each once.
fn is_long(table: &Table, columns: &[usize]) -> bool {
    let &[first, second, _, ref rest @ ..] = columns else { return false };
    let surveys = [first, second].map(|at| Survey::of(table, at));
    if rest.len() > 3 || !surveys.iter().all(|it| it.is_whole() && it.numbers == table.len()) {
        return false;
    }
    let pairs = || table.rows().take(SAMPLE).map(|row| [first, second].map(|at| row.cell(at).text));
    let rows = pairs().count();
    let [starts, ends] =
        [0, 1].map(|side| HashSet::<_>::from_iter(pairs().map(|it| it[side])).len());
    let is_full = starts.min(ends) >= 2 && 4 * starts * ends <= 5 * rows;
    let is_grouped = |side: usize, count: usize| {
        let changes = pairs().zip(pairs().skip(1)).filter(|(a, b)| a[side] != b[side]).count();
        rows >= 6 && count >= 2 && changes + 1 == count && 4 * count <= 3 * rows
    };
    HashSet::<_>::from_iter(pairs()).len() == rows
        && (is_full || is_grouped(0, starts) || is_grouped(1, ends))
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
    odd.extend(names.iter().filter(|name| is_among(&plain(name), "value level0 level1 var1 var2")));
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
    let surveys = Survey::of_each(table, columns);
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
