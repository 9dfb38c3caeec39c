//! The area within a distance of a site, in its true shape.

use std::f64::consts::{PI, TAU};

use super::{Coordinates, INK, Key, MARGIN, Map, RIGHT, Style};
use crate::instance::{Metric, Rounding};
use crate::show::text;
use crate::{Instance, Point};

/// A radius in pixels that covers any map, so that larger ones need not be written.
const WIDEST: f64 = 10_000.0;
/// The sides of a polygon that passes for a circle.
const SIDES: usize = 96;

/// How far a site serves.
pub(crate) struct Reach {
    /// The distance, with its unit.
    pub(super) words: String,
    /// A table of distances or a network gives none.
    shape: Option<Shape>,
}

#[derive(Clone, Copy)]
enum Shape {
    Circle(f64),
    Diamond(f64),
    /// A circle on the globe, with its radius in radians.
    Cap(f64),
}

impl Reach {
    pub(crate) fn of(instance: &Instance, within: f64) -> Self {
        let shape = instance.rule().and_then(|(metric, rounding)| {
            // The longest distance that is `within` once it is rounded.
            let radius = match rounding {
                Rounding::None => within,
                Rounding::Floor => within.floor() + 1.0,
                Rounding::Nearest => within.floor() + 0.5,
                Rounding::Up => within.floor(),
            };
            match (metric, Coordinates::of(instance)) {
                (Metric::GreatCircle(unit), _) => Some(Shape::Cap(radius / unit.earth_radius())),
                (_, Coordinates::Globe(_)) => None,
                (Metric::Euclidean, _) => Some(Shape::Circle(radius)),
                (Metric::Att, _) => Some(Shape::Circle(radius * 10f64.sqrt())),
                (Metric::Manhattan, _) => Some(Shape::Diamond(radius)),
            }
        });
        Self { words: text::length(instance, within), shape }
    }
}

impl Map {
    /// Draws the reach of sites, each in its colour, and explains it in the legend.
    pub(super) fn reach<'a>(
        &mut self,
        reach: &Reach,
        sites: impl Iterator<Item = (Point<f64>, &'a str)>,
    ) {
        self.key(Key::Heading, "Reach");
        let Some(shape) = reach.shape else {
            self.key(Key::Note, &format!("Trips of up to {},", reach.words));
            return self.key(Key::Note, "which make no shape on a map");
        };
        let sample = Style::line(INK, 0.8).filled("#eeeeee");
        self.key(Key::Area(sample), &format!("within {}", reach.words));
        writeln!(self.below, r#"<g fill-opacity=".09" stroke-opacity=".7">"#);
        for (at, colour) in sites {
            let rings = self.outlines(shape, at);
            self.below.path(rings, true, Style::line(colour, 0.8).filled(colour));
        }
        writeln!(self.below, "</g>");
    }

    /// A shape around a point, in pixels. Where the globe is cut open, it has several parts.
    fn outlines(&self, shape: Shape, at: Point<f64>) -> Vec<Vec<[f64; 2]>> {
        let ([x, y], scale) = (self.frame.pixel(at), self.frame.scale);
        let polygon = |radius: f64, sides: usize| {
            let radius = (radius * scale[1]).min(WIDEST);
            let angles = (0..sides).map(|corner| TAU * corner as f64 / sides as f64);
            vec![angles.map(|angle| [x + radius * angle.cos(), y + radius * angle.sin()]).collect()]
        };
        match shape {
            Shape::Circle(radius) => polygon(radius, SIDES),
            Shape::Diamond(radius) => polygon(radius, 4),
            Shape::Cap(radius) => {
                let (ring, [west, east]) = (cap(at.y, radius), self.frame.globe_edges());
                let part = |turn: f64| {
                    let pixel = |&[right, up]: &[f64; 2]| {
                        [(x + (right + turn) * scale[0]).max(west).min(east), y - up * scale[1]]
                    };
                    ring.iter().map(pixel).collect::<Vec<_>>()
                };
                let (left, right) = (west.max(MARGIN), east.min(RIGHT));
                let is_seen = |part: &Vec<[f64; 2]>| {
                    part.iter().any(|at| at[0] > left) && part.iter().any(|at| at[0] < right)
                };
                [-360.0, 0.0, 360.0].map(part).into_iter().filter(is_seen).collect()
            }
        }
    }
}

/// The outline of a circle on the globe, in degrees east and north of its centre.
///
/// Each parallel meets it in one arc, or lies in it whole, so a pole needs no case of its own.
fn cap(latitude: f64, radius: f64) -> Vec<[f64; 2]> {
    let (centre, radius) = (latitude.to_radians(), radius.min(PI));
    let [south, north] = [centre - radius, centre + radius].map(|it| it.clamp(-PI / 2.0, PI / 2.0));
    let haversine = |angle: f64| (angle / 2.0).sin().powi(2);
    let corner = |corner: usize| {
        let side = if corner <= SIDES / 2 { 1.0 } else { -1.0 };
        let step = if corner <= SIDES / 2 { corner } else { corner - 1 };
        let along = (TAU * step as f64 / SIDES as f64).cos();
        let parallel = south.midpoint(north) + along * (north - south) / 2.0;
        let room = (haversine(radius) - haversine(parallel - centre))
            / (parallel.cos() * centre.cos()).max(f64::MIN_POSITIVE);
        let half = 2.0 * room.clamp(0.0, 1.0).sqrt().asin();
        [side * half.to_degrees(), (parallel - centre).to_degrees()]
    };
    (0..=SIDES + 1).map(corner).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cap_is_outlined_by_points_at_its_radius_or_at_the_edge_of_the_globe() {
        for (latitude, radius) in [(0.0, 0.01), (45.0, 0.3), (80.0, 0.5), (-60.0, 2.0)] {
            for [east, north] in cap(latitude, radius) {
                let [from, to] = [latitude, latitude + north].map(f64::to_radians);
                let cosine =
                    from.sin() * to.sin() + from.cos() * to.cos() * east.to_radians().cos();
                let is_edge = east.abs() > 179.999 && cosine.acos() <= radius;
                assert!(is_edge || (cosine.acos() - radius).abs() < 1e-6, "{latitude} {east}");
            }
        }
    }
}
