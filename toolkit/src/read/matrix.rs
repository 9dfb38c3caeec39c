//! A table of distances, with a row for each customer and a column for each candidate.

use super::columns::Columns;
use super::content::{Content, Listing};
use super::reading::Reading;
use super::table::names::{hint_of, plain, role_of};
use super::table::{Purpose, Table, is_no_route};
use super::weigh::matrix::{candidates, is_attribute, is_remarks};
use super::{Options, Role, doubts, limits};
use crate::base::memory;
use crate::base::text::count;
use crate::instance::{Places, Provenance};
use crate::{Error, Message, Result};

pub(super) fn read(
    table: &Table,
    reading: &Reading,
    options: &Options,
    origin: &mut Provenance,
) -> Result<Content> {
    let (header, columns) = (&table.header, candidates(table, reading));
    limits::check("distances", columns.len().saturating_mul(table.len()), limits::MATRIX_ENTRIES)?;
    let mut customers = Columns::new(header, reading, table.rows(), options, Purpose::Customers)?;
    // All distances are one column, as far as their notation goes.
    let all = header.width;
    for row in table.rows() {
        customers.observe(&row);
        columns.iter().for_each(|&at| customers.notation.observe(all, row.cell(at), false));
    }
    // In text, a blank has its separator. A row that is too short is an error, and gets no room.
    let is_ragged = |fields: usize| header.delimiter.is_some() && fields < header.width;
    let whole_rows = table.rows().take_while(|row| !is_ragged(row.fields())).count();
    let mut distances = memory::with_capacity(whole_rows * columns.len())?;
    let (mut rows, mut blanks) =
        (Listing { system: customers.system.clone(), ..Listing::default() }, 0);
    table.each_row(|row| {
        if is_ragged(row.fields()) {
            return Err(Error::new(format!(
                "the matrix is ragged: there are {} values, but {} columns; write inf where there is no route",
                row.fields(),
                header.width
            )));
        }
        rows.push(customers.place(row)?, row.line)?;
        for &at in &columns {
            let cell = row.cell(at);
            blanks += usize::from(cell.text.is_empty());
            let under = |cause| Message::plain(format!("under {}, ", header.name(at))).then(cause);
            distances.push(match is_no_route(cell.text) {
                true => f64::INFINITY,
                false => customers.notation.distance(all, cell, "distance").map_err(|it| it.reword(under))?,
            });
        }
        Ok(())
    })?;
    let candidates = match header.names.is_empty() {
        true => Places::try_numbered(columns.len())?,
        false => Places::default().named(columns.iter().map(|&at| header.name(at))),
    };
    let unit = if customers.notation.has_times() { ", in minutes" } else { "" };
    let amounts = reading.amounts(header);
    origin
        .notes
        .push(format!("a row for each customer, a column for each candidate{unit}{amounts}"));
    for at in header.attributes().filter(|&at| !reading.uses(at)) {
        let is_blank = || table.rows().all(|row| row.cell(at).text.is_empty());
        let doubt = match columns.binary_search(&at) {
            Ok(_) if is_blank() => "is blank, so no route leads to that candidate",
            Err(_) if is_remarks(table, at) => "holds no distance, so it is no candidate",
            Err(_) if is_attribute(table, reading, at) => "is not used, as it names no candidate",
            _ => continue,
        };
        origin.warn(Message::plain(format!("the column {:?} {doubt}", header.name(at))));
    }
    let is_summary = |id: &&str| {
        id.len() > 1
            && (plain(id) == "capacity"
                || matches!(role_of(id), Some((Role::OpenCost | Role::Weight, _))))
    };
    if let Some(id) = rows.places.ids.iter().filter(|id| id.len() <= 24).find(is_summary) {
        origin.warn(Message::plain(format!("the row {id:?} is read as a customer; what describes the candidates goes in a file of ")).advise("`candidates`"));
    }
    let differ = !candidates.ids.iter().eq(rows.places.ids.iter());
    if differ && rows.capacities.is_some() {
        return Err(Error::advice(
            "`capacities` names a column of the matrix, whose rows are not its candidates; give \
             them in a file of `candidates`",
        ));
    }
    doubts::of_places(&rows.places, "customer", origin)?;
    if differ {
        doubts::of_places(&candidates, "candidate", origin)?;
    }
    warn_of_blanks(blanks, (!differ).then_some(candidates.len()), &distances, origin);
    let weights = Vec::from_iter(
        candidates.ids.iter().filter(|id| id.len() > 1 && hint_of(id) == Some(Role::Weight)),
    );
    if let ([odd], true, None) = (&weights[..], differ, options.named(Role::Weight)) {
        origin.warn(
            Message::plain(format!("{odd:?} is read as a candidate; "))
                .advise("`weight` can name it"),
        );
    }
    Ok(Content::Matrix { rows, columns: differ.then(|| Box::new(candidates)), distances })
}

/// People leave out the diagonal or one half of a square matrix, and do not mean a lack of routes.
fn warn_of_blanks(blanks: usize, side: Option<usize>, distances: &[f64], origin: &mut Provenance) {
    let words = format!("no route for {}", count(blanks, "blank cell"));
    let looks_lazy = side.is_some_and(|n| {
        let lacks = |i: usize, j: usize| distances[i * n + j].is_infinite();
        let half = || (0..n).flat_map(|i| (0..i).map(move |j| (i, j)));
        (0..n).all(|i| lacks(i, i)) || half().all(|(i, j)| lacks(i, j) != lacks(j, i))
    });
    match blanks {
        0 => {}
        _ if looks_lazy => origin.warn(Message::plain(
            words + "; if they are the diagonal or one half of the matrix, fill them in",
        )),
        _ => origin.notes.push(words),
    }
}
