//! A file of sites that are open already. Those that are no candidates become some, at no cost.

use std::collections::HashMap;
use std::path::Path;

use super::content::Listing;
use super::joins::{self, Joined, Sites, Unknown};
use super::table::{Ids, Purpose};
use super::{Options, capacities};
use crate::base::memory::{self, Room};
use crate::base::text::count;
use crate::instance::{Places, Provenance, Texts};
use crate::{Message, Point, Result};

/// The open sites as candidates, and those of them that must be added to the `candidates`.
pub(super) fn at_points(
    file: &Path,
    (candidates, capacities): (&Places, &mut Option<Vec<f64>>),
    options: &Options,
    origin: &mut Provenance,
) -> Result<(Vec<usize>, Places)> {
    let mut listing = match joins::listing(file, options, Purpose::Existing, origin) {
        Ok(listing) => listing,
        Err(error) => {
            // A bare list names candidates. With numbers, it has coordinates that were not found.
            let ids = Ids::new(candidates)?;
            let listing = joins::listing(file, options, Purpose::ExistingNodes(&ids), origin).ok();
            let is_bare = |it: &Listing| !it.has_unused_numbers && it.places.points.is_none();
            let listing = listing.filter(is_bare).ok_or(error)?;
            let open =
                joins::positions(&listing.places, candidates, &ids, "candidate", Unknown::Refused)
                    .map_err(|error| error.in_file(file))?;
            capacities::of_existing(capacities, (&listing, &open), file, origin)?;
            return Ok((open, Places::default()));
        }
    };
    remove_repeats(&mut listing, file, origin)?;
    if !listing.has_ids {
        // Row numbers would be taken for the candidates' own.
        let mut ids = Texts::default();
        (1..=listing.places.len()).try_for_each(|row| ids.try_push(&format!("existing {row}")))?;
        listing.places.ids = ids;
    }
    let mut waiting: HashMap<_, Vec<usize>> = HashMap::new();
    waiting.make_room(listing.places.len())?;
    for (row, at) in listing.places.coordinates().iter().enumerate().rev() {
        waiting.entry(bits(at)).or_default().push(row);
    }
    let mut open = memory::filled(usize::MAX, listing.places.len())?;
    let mut is_taken = memory::filled(false, candidates.len())?;
    // With capacities it matters which of the candidates at one point a site is, so ids come first.
    let by_id = capacities.is_some() && listing.has_ids;
    for (candidate, at) in candidates.coordinates().iter().enumerate().filter(|_| by_id) {
        let Some(rows) = waiting.get_mut(&bits(at)) else { continue };
        let is_named = |&row: &usize| listing.places.id(row) == candidates.id(candidate);
        if let Some(place) = rows.iter().rposition(is_named) {
            (open[rows.remove(place)], is_taken[candidate]) = (candidate, true);
        }
    }
    let rest = candidates.coordinates().iter().enumerate().filter(|it| !is_taken[it.0]);
    if by_id && listing.capacities.is_some() {
        let mut pairs = rest.filter_map(|(it, at)| Some((*waiting.get(&bits(at))?.last()?, it)));
        if let Some((row, candidate)) = pairs.next() {
            origin.warn(Message::plain(format!(
                "{}: site {:?} and candidate {:?} are at one point, and count as two; if they are \
                 one, give them the same id",
                file.display(),
                listing.places.id(row),
                candidates.id(candidate),
            )));
        }
    } else {
        // A site at the very point of a candidate is that candidate.
        let mut last = HashMap::new();
        for (candidate, at) in rest {
            if let Some(row) = waiting.get_mut(&bits(at)).and_then(Vec::pop) {
                open[row] = candidate;
                last.insert(bits(at), row);
            } else if let Some(&row) = last.get(&bits(at)) {
                let twins = [open[row], candidate];
                capacities::refuse_twins(capacities, (candidates, twins), (&listing, row), file)?;
            }
        }
    }
    let mut others = Vec::from_iter(waiting.into_values().flatten());
    others.sort_unstable();
    others.iter().zip(candidates.len()..).for_each(|(&row, added)| open[row] = added);
    capacities::of_existing(capacities, (&listing, &open), file, origin)?;
    Ok((open, listing.places.select(&others)?))
}

fn bits(at: &Point<f64>) -> [u64; 2] {
    [at.x.to_bits(), at.y.to_bits()]
}

/// Two sites may share a point only if their ids or their capacities differ.
fn remove_repeats(listing: &mut Listing, file: &Path, origin: &mut Provenance) -> Result<()> {
    let (all, mut seen) = (&listing.places, HashMap::new());
    seen.make_room(all.len())?;
    let key = |row: usize| {
        let capacity = listing.capacities.as_ref().map(|all| all[row].to_bits());
        (bits(&all.coordinates()[row]), listing.has_ids.then(|| all.id(row)), capacity)
    };
    let kept = Vec::from_iter((0..all.len()).filter(|&row| seen.insert(key(row), ()).is_none()));
    if kept.len() < all.len() {
        let rows = count(all.len() - kept.len(), "row");
        origin.warn(Message::plain(format!(
            "{}: left out {rows} with the same site as an earlier one",
            file.display()
        )));
    }
    listing.places = all.select(&kept)?;
    listing.capacities = joins::pick(listing.capacities.take(), &kept)?;
    Ok(())
}

/// The open sites as candidates. Those that `sites` lacks are added to it.
pub(super) fn among(
    sites: &mut Sites,
    open: &Joined,
    costs: &mut Option<Vec<f64>>,
) -> Result<Vec<usize>> {
    let mut known = HashMap::new();
    known.make_room(sites.positions.len())?;
    known.extend(sites.positions.iter().copied().zip(0..));
    let (mut indices, mut others) = (Vec::new(), Vec::new());
    for (row, &position) in open.positions.iter().enumerate() {
        let index = known.get(&position).copied().unwrap_or(sites.positions.len());
        if index == sites.positions.len() {
            memory::push(&mut sites.positions, position)?;
            memory::push(&mut others, row)?;
        }
        memory::push(&mut indices, index)?;
    }
    if !others.is_empty() {
        sites.places = append(&sites.places, &open.listing.places.select(&others)?, costs)?;
    }
    Ok(indices)
}

/// Both lists as one, which has coordinates if both have.
pub(super) fn append(
    candidates: &Places,
    more: &Places,
    costs: &mut Option<Vec<f64>>,
) -> Result<Places> {
    let mut all = Places::default();
    let has_names = candidates.names.len() + more.names.len() > 0;
    for part in [candidates, more] {
        for at in 0..part.len() {
            all.ids.try_push(part.id(at))?;
            if has_names {
                all.names.try_push(part.names.get(at).unwrap_or_default())?;
            }
        }
    }
    if let Some((first, second)) = candidates.points().zip(more.points()) {
        let mut points = memory::with_capacity(all.len())?;
        points.extend(first.iter().chain(second));
        all.points = Some(points);
    }
    all.lines = memory::collect(candidates.lines.iter().copied())?;
    if let Some(costs) = costs {
        costs.make_room(more.len())?;
        costs.resize(all.len(), 0.0);
    }
    Ok(all)
}
