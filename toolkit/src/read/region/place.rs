//! Brings features into the plane as a sound region: as they are, welded, or repaired.
//!
//! Each step is taken only if the one before fails, since stored results are for its rings.

use std::borrow::Cow;

use minisum_verifier::weber::geometry;
use rayon::prelude::*;

use super::overlay::Polygons;
use super::repair::{Repair, Repaired};
use super::terms::{Role, Terms};
use super::{doubts, gaps, mend, passages, rings, weld};
use crate::instance::{Feature, Provenance};
use crate::{Message, Point, Result};

/// The digits, in bits, that each attempt at a repair gives up. The first moves no vertex. The
/// others are for vertices that are so close together that rounding keeps their edges crossing.
const BITS_LOST: [u32; 3] = [0, 8, 16];

pub(super) struct Placed {
    /// In the plane.
    pub(super) features: Vec<Feature>,
    /// The same in the file's coordinates. Empty unless there is a projection.
    pub(super) unprojected: Vec<Feature>,
}

pub(super) fn place(
    mut features: Vec<Feature>,
    terms: &Terms,
    origin: &mut Provenance,
) -> Result<Placed> {
    if let Some(projection) = terms.projection {
        for feature in &mut features {
            feature.rings_mut().for_each(|ring| projection.gather(ring));
            feature.points.chunks_mut(1).for_each(|point| projection.gather(point));
        }
    }
    let checked = check(&features, terms);
    if checked.is_err() {
        mend::refuse_tangles(&features)?;
    }
    let checked = join(&mut features, terms, checked);
    let warnings = match checked {
        Ok(()) => match accept(&features, terms)? {
            Some(warnings) => warnings,
            // Where no repair helps, the solver says what is in the way.
            None => repair(&mut features, terms)?.unwrap_or_default(),
        },
        Err(fault) => repair(&mut features, terms)?.ok_or(fault)?,
    };
    warnings.into_iter().for_each(|warning| origin.warn(warning));
    Ok(match terms.projection {
        Some(_) => Placed { features: project(&features, terms).into(), unprojected: features },
        None => Placed { features, unprojected: Vec::new() },
    })
}

fn project<'a>(features: &'a [Feature], terms: &Terms) -> Cow<'a, [Feature]> {
    let Some(projection) = terms.projection else { return features.into() };
    let mut copy = features.to_vec();
    copy.iter_mut().flat_map(Feature::vertices_mut).for_each(|at| *at = projection.forward(*at));
    copy.into()
}

/// Checks the rings in the plane, as the verifier will.
fn check(features: &[Feature], terms: &Terms) -> Result<()> {
    let placed = project(features, terms);
    let groups = placed.par_chunks(if terms.role == Role::Even { placed.len() } else { 1 });
    let faults: Vec<_> = groups.map(|group| rings::check(group, terms.projection)).collect();
    faults.into_iter().collect()
}

fn has_borders(features: &[Feature], terms: &Terms) -> bool {
    terms.is_geodesic && features.iter().flat_map(|feature| &feature.polygons).count() > 1
}

/// Welds the rings if their check failed, or if travel crosses borders, and checks them again.
fn join(features: &mut [Feature], terms: &Terms, checked: Result<()>) -> Result<()> {
    if checked.is_ok() && !has_borders(features, terms) {
        return Ok(());
    }
    let numbered = features.iter_mut().enumerate();
    let mut all =
        Vec::from_iter(numbered.flat_map(|(n, it)| it.rings_mut().map(move |ring| (n, ring))));
    weld::weld(&mut all, terms.role != Role::Even && terms.is_geodesic);
    check(features, terms)
}

/// Whether paths join all polygons. Gives nothing if the edges of different features cross.
fn is_connected(features: &[Feature], terms: &Terms) -> Option<bool> {
    if !(terms.is_travelled() && has_borders(features, terms)) {
        return Some(true);
    }
    let placed = project(features, terms);
    geometry::is_connected(&rings::exact(placed.iter().flat_map(Feature::rings))).ok()
}

/// The warnings about sound features, unless travel in them needs a repair.
fn accept(features: &[Feature], terms: &Terms) -> Result<Option<Vec<Message>>> {
    let mut warnings = Vec::from_iter(doubts::stray_ring(&project(features, terms), terms));
    let repair = Repair::new(features, terms);
    if !repair.is_possible() {
        return Ok(Some(warnings));
    } else if is_connected(features, terms) != Some(true) {
        return Ok(None);
    }
    if terms.is_travelled() && has_borders(features, terms) {
        if has_point_in_gap(features, &repair)? {
            return Ok(None);
        }
        warnings.extend(doubts::cracks(features, &Polygons::new(), &repair)?);
    }
    warnings.extend(passages::warning(features, &repair, |_| false)?);
    Ok(Some(warnings))
}

/// Whether a point with demand has fallen into a gap, from where no path leads.
fn has_point_in_gap(features: &[Feature], repair: &Repair) -> Result<bool> {
    let points = Vec::from_iter(features.iter().flat_map(|feature| &feature.points).copied());
    if points.is_empty() {
        return Ok(false);
    }
    let inside = repair.grid.contain(&gaps::close(features, repair)?.gaps, &points);
    if !inside.contains(&true) {
        return Ok(false);
    }
    // The grid cannot tell that from a point on a polygon's edge.
    let placed = project(features, repair.terms);
    let rings = rings::exact(placed.iter().flat_map(Feature::rings));
    let is_outside = |at: &Point<f64>| !geometry::covers(&rings, [at.x, at.y]);
    let points = placed.iter().flat_map(|feature| &feature.points);
    Ok(points.zip(inside).any(|(at, is_inside)| is_inside && is_outside(at)))
}

/// Repairs the features, and says what changed. Gives nothing, and changes nothing, if rounding
/// defeats it.
fn repair(features: &mut Vec<Feature>, terms: &Terms) -> Result<Option<Vec<Message>>> {
    let finest = Repair::new(features, terms);
    for bits in BITS_LOST {
        let repair = Repair { grid: finest.grid.coarser(bits), ..finest };
        let mut given = features.clone();
        if bits > 0 {
            let vertices = given.iter_mut().flat_map(Feature::rings_mut).flatten();
            vertices.for_each(|at| *at = repair.grid.snap(*at));
        }
        // Even a grid that is too coarse finds a bow tie, whose halves cancel and leave no width.
        let Repaired { features: mut repaired, warnings } = repair.run(given)?;
        if !repair.is_possible() {
            break;
        }
        let checked = check(&repaired, terms);
        if join(&mut repaired, terms, checked).is_ok() && is_connected(&repaired, terms).is_some() {
            *features = repaired;
            return Ok(Some(warnings));
        }
    }
    Ok(None)
}
