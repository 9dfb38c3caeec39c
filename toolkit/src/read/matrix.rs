//! A table of distances, with a row for each customer and a column for each candidate.

use super::content::{Content, Listing};
use super::table::{Table, is_corner, is_number, role_of};
use super::{Options, Role, limits};
use crate::base::memory;
use crate::instance::{Places, Provenance, check};
use crate::{Error, Message, Result};

/// Whether a table can only be a matrix. A table of points with odd names must not pass.
pub(super) fn recognises(table: &Table, options: &Options) -> bool {
    let header = &table.header;
    if header.has_points(options)
        || [Role::X, Role::Lon, Role::Wkt].iter().any(|&role| options.named(role).is_some())
    {
        return false;
    }
    let Some((corner, names)) = header.names.split_first() else {
        let is_zero = |(at, row): (usize, super::table::Row)| row.cell(at).text.parse() == Ok(0.0);
        return header.width == table.len()
            && header.width > 2
            && table.rows().enumerate().all(is_zero);
    };
    let is_coordinate = |name: &String| {
        matches!(role_of(name), Some((Role::X | Role::Y, true) | (Role::Lon | Role::Lat, _)))
    };
    let is_serial = |name: &String| {
        name.ends_with(|c: char| c.is_ascii_digit()) && !name.starts_with(['x', 'X'])
    };
    let is_weight = |name: &&String| matches!(role_of(name), Some((Role::Weight, _)));
    let mut candidates = names.iter().filter(|name| !is_weight(name));
    let is_square =
        candidates.clone().map(String::as_str).eq(table.rows().map(|row| row.cell(0).text));
    let has_numbers = table
        .rows()
        .next()
        .is_some_and(|row| (1..header.width).any(|at| is_number(row.cell(at).text)));
    has_numbers
        && (is_square
            || !names.iter().any(is_coordinate) && (is_corner(corner) || candidates.all(is_serial)))
}

pub(super) fn read(table: &Table, options: &Options, origin: &mut Provenance) -> Result<Content> {
    let header = &table.header;
    let is_label = |text: &str| !is_number(text) && text.parse::<f64>().is_err();
    let labelled =
        header.names.first().is_some_and(|first| is_corner(first) || role_of(first).is_some())
            || table.rows().next().is_some_and(|row| is_label(row.cell(0).text))
            || header
                .names
                .iter()
                .skip(1)
                .map(String::as_str)
                .eq(table.rows().map(|row| row.cell(0).text))
                && !header.names.is_empty();
    let is_customer =
        |column: &usize| table.rows().any(|row| row.cell(0).text == header.name(*column));
    let weight = header
        .find(Role::Weight, options, options.nodes.is_some())
        .map_err(|error| header.locate(error, header.line))?;
    let weight = weight.filter(|column| !is_customer(column));
    let columns: Vec<_> =
        (usize::from(labelled)..header.width).filter(|&at| Some(at) != weight).collect();
    limits::check("distances", columns.len().saturating_mul(table.len()), limits::MATRIX_ENTRIES)?;
    origin.notes.push(match weight {
        Some(column) => format!("a row for each customer, weight from {}", header.name(column)),
        None => "a row for each customer, a column for each candidate".to_owned(),
    });

    // All distances are one column, as far as their notation goes.
    let mut notation = header.notation(options);
    for row in table.rows() {
        columns.iter().for_each(|&at| notation.observe(0, row.cell(at), false));
        weight.into_iter().for_each(|at| notation.observe(1, row.cell(at), false));
    }
    // A row that is too short is an error of its own, and gets no room.
    let whole_rows = table.rows().take_while(|row| row.width() >= header.width).count();
    let mut distances = memory::with_capacity(whole_rows * columns.len())?;
    let mut rows = Listing::default();
    table.each_row(|row| {
        if row.width() < header.width {
            let cause = format!(
                "the matrix is ragged: there are {} values, but {} columns",
                row.width(),
                header.width
            );
            return Err(Error::new(cause + "; write inf where there is no route"));
        }
        match labelled {
            true => rows.places.ids.try_push(row.cell(0).text)?,
            false => rows.places.ids.try_push_number(rows.places.len() + 1)?,
        }
        memory::push(&mut rows.places.lines, row.line)?;
        if let Some(at) = weight {
            let weight = notation.number(1, row.cell(at), "weight")?;
            memory::push(rows.weights.get_or_insert_default(), check::amount("weight", weight)?)?;
        }
        for &at in &columns {
            let distance =
                notation.number(0, row.cell(at), "distance").and_then(|distance| match distance {
                    f64::INFINITY => Ok(distance),
                    _ => check::amount("distance", distance),
                });
            let under = |cause| Message::plain(format!("under {}, ", header.name(at))).then(cause);
            distances.push(distance.map_err(|error| error.reword(under))?);
        }
        Ok(())
    })?;
    let candidates = match header.names.is_empty() {
        true => Places::try_numbered(columns.len())?,
        false => Places::default().named(columns.iter().map(|&at| header.name(at))),
    };
    let differ = !candidates.ids.iter().eq(rows.places.ids.iter());
    Ok(Content::Matrix { rows, columns: differ.then(|| Box::new(candidates)), distances })
}
