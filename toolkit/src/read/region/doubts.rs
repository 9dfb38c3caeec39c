//! Warnings about a region that is sound, but may not be what its user means.

use rayon::prelude::*;

use super::gaps::{self, CRACK};
use super::overlay::{Polygons, rings_of};
use super::repair::Repair;
use super::rings;
use super::terms::Terms;
use crate::base::text;
use crate::instance::{Feature, Ring};
use crate::{Message, Result};

/// A crack of up to so many hairlines may be a real barrier, but is more often a fault.
const DOUBTFUL: f64 = 10.0;

/// A polygon that is sound only together with another, from which it takes area. The features are
/// in the plane.
pub(super) fn stray_ring(features: &[Feature], terms: &Terms) -> Option<Message> {
    if features.iter().flat_map(|feature| &feature.polygons).count() < 2 {
        return None;
    }
    features.par_iter().find_map_first(|feature| {
        let polygon = feature.polygons.iter().find(|polygon| !rings::are_sound(*polygon))?;
        let alone = Feature { polygons: vec![polygon.clone()], ..Feature::default() };
        let fault = rings::check(&[alone], terms.projection).err()?;
        Some(Message::plain(format!(
            "{}: {}; what is inside out is cut out of the polygon that it lies in",
            feature.place,
            fault.cause()
        )))
    })
}

/// Narrow gaps between sound features that are in the way of travel, but for what `closed` covers.
pub(super) fn cracks(
    features: &[Feature],
    closed: &Polygons,
    repair: &Repair,
) -> Result<Option<Message>> {
    let (terms, hairline) = (repair.terms, DOUBTFUL * repair.hairline);
    let gaps = gaps::close(features, &Repair { hairline, ..*repair })?.gaps;
    let open = repair.grid.difference(&rings_of(&gaps), &rings_of(closed))?;
    let length = |gap: &Vec<Ring>| terms.perimeter(gap) / 2.0;
    // Along the edges of that, the difference may leave specks of rounding.
    let is_open =
        |gap: &Vec<Ring>| closed.is_empty() || repair.is_resolved(terms.mean_width(&gap[0]));
    let cracks =
        Vec::from_iter(open.iter().filter(|it| length(it) > CRACK * hairline && is_open(it)));
    Ok(cracks.iter().max_by(|a, b| length(a).total_cmp(&length(b))).map(|longest| {
        Message::plain(format!(
            "travel goes around {} between polygons, under {} wide; the longest runs for {} near \
             ({}); if that is no barrier, snap the polygons to each other",
            text::count(cracks.len(), "crack"),
            terms.length(hairline),
            terms.length(length(longest)),
            text::point(terms.landmark(longest)),
        ))
    }))
}
