//! Mends a feature's own faults if they are tiny, and refuses them if not.
//!
//! A mended polygon is all that its outline encloses, less all that its holes enclose.

use std::collections::HashSet;
use std::ops::ControlFlow;

use rayon::prelude::*;

use super::nearby::{self, Segment};
use super::overlay::{Polygons, rings_of};
use super::repair::Repair;
use super::rings;
use super::terms::Role;
use crate::base::text;
use crate::instance::{Feature, Ring};
use crate::{Error, Result};

/// The most of a feature's area that may be inside out or covered twice. Whichever way so little is
/// read, the demand moves by less than a boundary's own error moves it.
const TINY_FAULT: f64 = 1e-3;

/// With more crossings than this for each vertex, a polygon is a tangle. Rounding makes fewer.
const TANGLE: usize = 4;

/// Refuses a polygon that crosses itself so often that even finding all crossings would take long.
pub(super) fn refuse_tangles(features: &[Feature]) -> Result<()> {
    let tangle = features.par_iter().find_map_first(|feature| {
        let mut faulty = feature.polygons.iter().filter(|polygon| !rings::are_sound(*polygon));
        Some((feature, faulty.find_map(|polygon| tangle(polygon))?))
    });
    let Some((feature, edges)) = tangle else { return Ok(()) };
    let [[a, b], [c, d]] = edges.map(|edge| edge.ends.map(text::point));
    let cause = format!(
        "rings cross: the edge from ({a}) to ({b}) meets the edge from ({c}) to ({d}), as do very \
         many others; are the vertices out of order?"
    );
    Err(Error::new(cause).at(&feature.place))
}

/// Two edges that cross, if the polygon is a tangle.
fn tangle(polygon: &[Ring]) -> Option<[Segment; 2]> {
    let all = Segment::all(polygon.iter().enumerate());
    let (most, mut crossings, mut last) = (TANGLE * all.len(), HashSet::new(), None);
    _ = nearby::pairs(all, [0.0; 2], &mut |one, other| {
        if rings::cross(one.ends, other.ends) {
            crossings.insert((one.owner, other.owner));
        }
        if crossings.len() <= most {
            return ControlFlow::Continue(());
        }
        last = Some([*other, *one]);
        ControlFlow::Break(())
    });
    last
}

/// Gives the pieces that were inside out or covered twice.
pub(super) fn mend(feature: &mut Feature, repair: &Repair) -> Result<Polygons> {
    if rings::are_sound(feature.rings()) {
        return Ok(Polygons::new());
    }
    let Repair { terms, grid, .. } = *repair;
    let (mut mended, mut faults) = (Polygons::new(), Polygons::new());
    for polygon in &feature.polygons {
        if rings::are_sound(polygon) {
            mended.push(polygon.clone());
            continue;
        }
        let all = Vec::from_iter(polygon);
        let (outline, holes) = all.split_at(1);
        refuse_strays(outline, holes, repair)?;
        faults.extend(grid.inside_out(&all)?);
        faults.extend(grid.covered_twice(&all)?);
        mended.extend(grid.enclosed(outline, holes)?);
    }
    // Under a weight it matters whether the overlap of two parts has twice the demand.
    if terms.role == Role::Weighted && !rings::are_sound(mended.iter().flatten()) {
        faults.extend(grid.covered_twice(&rings_of(&mended))?);
        mended = grid.union(&rings_of(&mended), &[])?;
    }
    let own = terms.area(mended.iter().flatten());
    // With no weight of its own, a scrap of a feature is as little to the region as its area.
    let whole = if terms.role == Role::Weighted { own } else { own.max(repair.usual_area) };
    let wrong = terms.area(faults.iter().flatten());
    if let Some(worst) = terms.largest(&faults).filter(|_| wrong > TINY_FAULT * whole) {
        let given = HashSet::<_>::from_iter(feature.vertices().map(rings::key));
        let place = match worst.iter().flatten().find(|at| !given.contains(&rings::key(**at))) {
            Some(crossing) => format!("rings cross at ({})", text::point(*crossing)),
            None => format!("rings cross or overlap near ({})", text::point(terms.landmark(worst))),
        };
        let [share, limit] = [wrong / own.max(wrong), TINY_FAULT].map(text::percent);
        return Err(Error::new(format!(
            "{place}, so that {share} of the area is inside out or covered twice; only up to \
             {limit} is repaired"
        )));
    }
    if mended.is_empty() && terms.role == Role::Weighted {
        return Err(Error::new("it has zero area"));
    }
    feature.polygons = mended;
    Ok(faults)
}

/// Refuses a hole that is wholly outside its outline, however small, as it may be meant for an
/// island. Only a sliver is no loss either way.
fn refuse_strays(outline: &[&Ring], holes: &[&Ring], repair: &Repair) -> Result<()> {
    if holes.is_empty() {
        return Ok(());
    }
    let outside = repair.grid.enclosed(holes, outline)?;
    let outside = HashSet::<_>::from_iter(outside.into_iter().flatten().flatten().map(rings::key));
    let is_stray = |hole: &&&Ring| {
        hole.iter().all(|at| outside.contains(&rings::key(*at)))
            && repair.terms.mean_width(hole) > repair.hairline
    };
    match holes.iter().find(is_stray) {
        Some(hole) => {
            Err(Error::new(format!("a hole is outside its outline, at ({})", text::point(hole[0]))))
        }
        None => Ok(()),
    }
}
