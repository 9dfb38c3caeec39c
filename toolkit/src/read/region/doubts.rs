//! Warnings about a region that is sound as it stands, but may not be what its user means.

use super::overlay::Polygons;
use super::repair::Repair;
use super::rings;
use super::terms::Terms;
use crate::Message;
use crate::base::text;
use crate::instance::{Feature, Ring};

/// A gap is a crack if it is so many hairlines long. The tip of any notch is a shorter one.
const CRACK: f64 = 10.0;

/// A polygon that is sound only together with another, from which it takes area. The features are
/// in the plane.
pub(super) fn stray_hole(features: &[Feature], terms: &Terms) -> Option<Message> {
    if features.iter().flat_map(|feature| &feature.polygons).count() < 2 {
        return None;
    }
    features.iter().find_map(|feature| {
        let mut holed = feature.polygons.iter().filter(|polygon| polygon.len() > 1);
        let polygon = holed.find(|polygon| !rings::are_sound(*polygon))?;
        let alone = Feature { polygons: vec![polygon.clone()], ..Feature::default() };
        let fault = rings::check(&[alone], terms.projection).err()?;
        Some(Message::plain(format!(
            "{}: {}; the hole is cut out of the polygon that it lies in",
            feature.place,
            fault.cause()
        )))
    })
}

/// Hairline gaps that are left open.
pub(super) fn cracks(gaps: &Polygons, repair: &Repair) -> Option<Message> {
    let terms = repair.terms;
    let length = |gap: &Vec<Ring>| terms.perimeter(gap) / 2.0;
    let cracks = Vec::from_iter(gaps.iter().filter(|gap| length(gap) > CRACK * repair.hairline));
    let longest = cracks.iter().max_by(|a, b| length(a).total_cmp(&length(b)))?;
    Some(Message::plain(format!(
        "travel goes around {} between polygons, under {} wide; the longest runs for {} near ({}); \
         if that is no barrier, snap the polygons to each other",
        text::count(cracks.len(), "crack"),
        terms.length(repair.hairline),
        terms.length(length(longest)),
        text::point(terms.landmark(longest)),
    )))
}
