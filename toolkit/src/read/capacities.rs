//! The candidates' capacities, which may come from several files.
//!
//! Until all are read, a capacity that no file has given is NaN.

use std::path::Path;

use super::content::Listing;
use crate::base::memory::{self, Room};
use crate::base::text::count;
use crate::instance::{Places, Provenance};
use crate::{Error, Message, Result};

/// The capacities at these positions among the main file's places.
pub(super) fn pick(all: &[f64], positions: &[usize]) -> Result<Vec<f64>> {
    memory::collect(positions.iter().map(|&at| all.get(at).copied().unwrap_or(f64::NAN)))
}

/// Fails for a candidate that `file` lists, and that has no trip to take its capacity from.
pub(super) fn require(capacities: &[f64], listed: &Places, file: &Path) -> Result<()> {
    let Some(row) = capacities.iter().position(|it| it.is_nan()) else { return Ok(()) };
    let cause = format!(
        "no trip leads to candidate {:?}, so it has no capacity; give the capacities in this file",
        listed.id(row)
    );
    Err(at_row(Error::new(cause), listed, row).in_file(file))
}

/// Gives each site of a `file` of existing ones its capacity. `open` has each row's candidate.
///
/// That file knows a site as it stands, so its word beats what the candidate would hold if built.
pub(super) fn of_existing(
    capacities: &mut Option<Vec<f64>>,
    (listing, open): (&Listing, &[usize]),
    file: &Path,
    origin: &mut Provenance,
) -> Result<()> {
    let Some(capacities) = capacities else { return Ok(()) };
    let all = open.iter().map(|&index| index + 1).fold(capacities.len(), usize::max);
    capacities.make_room(all - capacities.len())?;
    capacities.resize(all, f64::NAN);
    let Some(stated) = &listing.capacities else {
        let Some(row) = open.iter().position(|&index| capacities[index].is_nan()) else {
            return Ok(());
        };
        let cause = Message::plain(format!("site {:?} has no capacity", listing.places.id(row)))
            .advise(", as it is no candidate; give this file the column that `capacities` names");
        return Err(at_row(cause.into(), &listing.places, row).in_file(file));
    };
    let known = |row: usize| capacities[open[row]];
    let mut changed =
        (0..open.len()).filter(|&row| !known(row).is_nan() && known(row) != stated[row]);
    if let Some(first) = changed.next() {
        origin.warn(Message::plain(format!(
            "{}: its capacity counts for {} with another as a candidate, such as {:?}, with {} in \
             place of {}",
            file.display(),
            count(1 + changed.count(), "site"),
            listing.places.id(first),
            stated[first],
            known(first),
        )));
    }
    open.iter().zip(stated).for_each(|(&index, &capacity)| capacities[index] = capacity);
    Ok(())
}

/// Fails if an existing site, in a `row` without a capacity, may be either of two candidates at its
/// point that differ in theirs.
pub(super) fn refuse_twins(
    capacities: &Option<Vec<f64>>,
    (candidates, twins): (&Places, [usize; 2]),
    (listing, row): (&Listing, usize),
    file: &Path,
) -> Result<()> {
    let differ = |all: &Vec<f64>| all[twins[0]] != all[twins[1]];
    if listing.capacities.is_some() || !capacities.as_ref().is_some_and(differ) {
        return Ok(());
    }
    let [first, second] = twins.map(|candidate| candidates.id(candidate));
    let cause = format!(
        "the candidates {first:?} and {second:?} are both at this point, and their capacities \
         differ; give the site the id of one"
    );
    Err(at_row(Error::new(cause), &listing.places, row).in_file(file))
}

fn at_row(error: Error, places: &Places, row: usize) -> Error {
    match places.lines.get(row) {
        Some(&line) => error.at_line(line),
        None => error,
    }
}
