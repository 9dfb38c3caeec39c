//! A region, its sites, and contours of the cost.

use minisum_core::weber::{geodesic, straight};

use super::posed::Posed;
use super::{Distance, District, Options};
use crate::base::span;
use crate::engine::density;
use crate::instance::Feature;
use crate::show::svg::{Coordinates, INK, Key, Map, PALETTE, Style, ramp};
use crate::show::{Field, text};
use crate::{Point, Result};

const SAMPLES: usize = 60_000;
const PLOT: Style = Style::line(PALETTE[2], 2.0).dashed();
/// From light to dark, so that their order does not depend on telling hues apart.
const LEVELS: [&str; 6] = ["#fdae61", "#f98e3c", "#e6610f", "#b84203", "#852d03", "#4d1a02"];

/// A map of sites, given in the file's coordinates, whose mean distance is `cost`. Its contours
/// are coarser if the run has no time left.
pub(super) fn map(
    district: &District,
    options: &Options,
    shown: &[Point<f64>],
    cost: f64,
    is_late: bool,
) -> Result<Map> {
    let sites = Vec::from_iter(shown.iter().map(|&at| district.to_plane(at)));
    let everything = district.features.iter().chain(district.allowed.iter().flatten());
    let points = || everything.clone().flat_map(Feature::vertices).chain(sites.iter().copied());
    let coordinates = district
        .projection
        .map_or(Coordinates::Plane(district.unit()), |it| Coordinates::Globe(it.unit));
    let mut map = Map::new(coordinates, points().map(|at| district.to_file(at)));
    for (&at, number) in shown.iter().zip(1..) {
        let label = if sites.len() == 1 { text::point(at) } else { number.to_string() };
        map.site(at, &label, PALETTE[1], false);
    }
    map.key(Key::Site(PALETTE[1]), "Site");
    draw_demand(&mut map, district, options.region.weight.is_some());

    let bounds = [span(points().map(|at| at.x)), span(points().map(|at| at.y))];
    let field =
        field(&Posed::new(district, options), &sites, bounds, if is_late { 20 } else { 1 })?;
    let (heading, factors) = match sites.len() {
        1 => ("Mean distance from a site there", [1.01, 1.03, 1.1, 1.2, 1.4, 1.8]),
        _ => ("Distance to the nearest site", [0.5, 1.0, 1.5, 2.0, 3.0, 4.0]),
    };
    map.key(Key::Heading, heading);
    for (factor, colour) in factors.into_iter().zip(LEVELS) {
        let (lines, style) = (field.contour(cost * factor), Style::line(colour, 1.4));
        let above = if sites.len() == 1 {
            format!(" (+{})", text::percent(factor - 1.0))
        } else {
            String::new()
        };
        if !lines.is_empty() {
            map.key(Key::Line(style), &(text::rounded(cost * factor, 4) + &above));
            map.lines(lines.into_iter().map(|line| line.map(|at| district.to_file(at))), style);
        }
    }
    Ok(map)
}

fn draw_demand(map: &mut Map, district: &District, is_weighted: bool) {
    let rings = |feature: &Feature| {
        Vec::from_iter(
            feature.rings().map(|ring| Vec::from_iter(ring.iter().map(|at| district.to_file(*at)))),
        )
    };
    let areas = || district.features.iter().filter(|feature| !feature.polygons.is_empty());
    let [_, densest] = span(areas().map(density));
    let width = if district.features.len() > 200 { 0.2 } else { 1.0 };
    let shade =
        |share: f64| ramp(if is_weighted && share > 0.0 { 0.6 * share.sqrt() } else { 0.0 });
    for feature in areas() {
        map.area(
            rings(feature),
            Style::line(INK, width).filled(&shade(density(feature) / densest)),
        );
    }
    for share in
        [1.0, 0.25, 0.0].into_iter().take(if is_weighted { 3 } else { 1 }).filter(|_| densest > 0.0)
    {
        let amount = format!("{} per square unit", text::rounded(share * densest, 3));
        map.key(
            Key::Area(Style::line(INK, 1.0).filled(&shade(share))),
            if is_weighted { &amount } else { "Demand" },
        );
    }
    let customers = Vec::from_iter(district.features.iter().flat_map(Feature::customers));
    let [_, heaviest] = span(customers.iter().map(|customer| customer.1));
    for (at, weight) in &customers {
        map.dot(
            district.to_file(*at),
            1.5 + 6.0 * (weight / heaviest.max(f64::MIN_POSITIVE)).sqrt(),
            PALETTE[6],
        );
    }
    if !customers.is_empty() {
        map.key(
            Key::Dot(PALETTE[6], 7.5),
            &format!("Demand of {} at a point", text::rounded(heaviest, 3)),
        );
    }
    if let Some(plots) = &district.allowed {
        plots.iter().for_each(|plot| map.area(rings(plot), PLOT));
        map.key(Key::Area(PLOT), "Allowed");
    }
}

fn field(
    posed: &Posed,
    sites: &[Point<f64>],
    bounds: [[f64; 2]; 2],
    haste: usize,
) -> Result<Field> {
    posed.run(|problem, memory| {
        // Where a value takes linear time, large regions get fewer.
        let fewer = |work: usize| {
            (work / haste / (problem.size() + sites.len())).clamp(100 / haste.isqrt(), SAMPLES)
        };
        if sites.len() > 1 {
            let region = posed.rings.region()?;
            let nearest = |at: Point<f64>| {
                span(sites.iter().map(|it| (it.x - at.x).abs() + (it.y - at.y).abs()))[0]
            };
            let is_in = |at| region.vertices().is_empty() || region.contains(at);
            return Field::sample(bounds, fewer(400_000_000), |at| {
                Ok(is_in(at).then(|| nearest(at)))
            });
        } else if posed.options.stated.distance == Distance::Geodesic {
            let mut costs = geodesic::Costs::new(problem, memory)?;
            return Field::sample(bounds, fewer(50_000_000), |at| costs.at(at));
        }
        let costs = straight::Costs::new(problem, memory)?;
        Field::sample(bounds, SAMPLES.min(SAMPLES * 64 / posed.options.stated.orientations), |at| {
            Ok(Some(costs.at(at)))
        })
    })
}
