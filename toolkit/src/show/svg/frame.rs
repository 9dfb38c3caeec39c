//! From coordinates to pixels, and the bar that shows the scale.

use super::{FAINT, INK, Layer, MARGIN, RIGHT, Style, round_number};
use crate::base::span;
use crate::instance::Unit;
use crate::instance::crs::System;
use crate::show::text;
use crate::{Instance, Point};

const PADDING: f64 = 30.0;
/// The strip below the map that holds the scale.
const FOOT: f64 = 26.0;
const TALLEST: f64 = 680.0;
const SHORTEST: f64 = 220.0;

/// What a map's coordinates mean.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Coordinates {
    /// Plain x and y, with their unit's symbol if that is known.
    Plane(Option<&'static str>),
    /// Longitude and latitude, with the scale in this unit.
    Globe(Unit),
}

impl Coordinates {
    pub(crate) fn of(instance: &Instance) -> Self {
        match instance.is_geographic() {
            true => Self::Globe(instance.unit().filter(|it| *it != Unit::Min).unwrap_or_default()),
            // Trips on roads need not be in the unit of the coordinates.
            false if instance.streets().is_some() => {
                Self::Plane(instance.origin.system.as_ref().and_then(System::unit_symbol))
            }
            false => Self::Plane(text::unit(instance)),
        }
    }
}

/// A box on the page. The globe is drawn equirectangular, true to scale at its middle latitude.
pub(super) struct Frame {
    coordinates: Coordinates,
    /// The longitude at which the globe is cut open.
    cut: f64,
    middle: Point<f64>,
    /// Pixels for each unit of x and of y.
    pub(super) scale: [f64; 2],
    /// The latitudes that are shown, from first to last.
    depth: f64,
    pub(super) height: f64,
}

impl Frame {
    pub(super) fn around(coordinates: Coordinates, points: &[Point<f64>]) -> Self {
        let globe = matches!(coordinates, Coordinates::Globe(_));
        let cut = if globe { emptiest_longitude(points) } else { 0.0 };
        let [west, east] = span(points.iter().map(|at| unwrapped(coordinates, cut, at.x)));
        let [south, north] = span(points.iter().map(|at| at.y));
        let middle = Point::new(west.midpoint(east), south.midpoint(north));
        let stretch = if globe { middle.y.to_radians().cos().max(0.05) } else { 1.0 };
        let depth = north - south;
        let fit =
            ((RIGHT - MARGIN - 2.0 * PADDING) / (stretch * (east - west))).min(TALLEST / depth);
        let fit = if fit.is_finite() { fit } else { 100.0 };
        let height = (fit * depth).max(SHORTEST) + 2.0 * PADDING + FOOT;
        Self { coordinates, cut, middle, scale: [fit * stretch, fit], depth, height }
    }

    pub(super) fn pixel(&self, at: Point<f64>) -> [f64; 2] {
        let x = unwrapped(self.coordinates, self.cut, at.x);
        [
            MARGIN.midpoint(RIGHT) + (x - self.middle.x) * self.scale[0],
            (self.height - FOOT) / 2.0 - (at.y - self.middle.y) * self.scale[1],
        ]
    }

    /// Where the globe ends on the left and on the right, in pixels.
    pub(super) fn globe_edges(&self) -> [f64; 2] {
        [0.0, 360.0].map(|x| MARGIN.midpoint(RIGHT) + (x - self.middle.x) * self.scale[0])
    }

    /// Whether the short way between two pixels leads over the edge of the globe.
    pub(super) fn is_cut_between(&self, from: [f64; 2], to: [f64; 2]) -> bool {
        matches!(self.coordinates, Coordinates::Globe(_))
            && (to[0] - from[0]).abs() > 180.0 * self.scale[0]
    }

    /// Left, top, right and bottom of the part that labels and streets may use.
    pub(super) fn bounds(&self) -> [f64; 4] {
        [MARGIN + 2.0, 2.0, RIGHT - 2.0, self.height - FOOT]
    }

    /// Draws `content`, cut to the box, then the border and the scale.
    pub(super) fn draw(&self, content: &[&Layer], layer: &mut Layer) {
        let (width, height) = (RIGHT - MARGIN, self.height);
        let size = format!(r#"x="{MARGIN}" width="{width}" height="{height:.1}""#);
        writeln!(layer, r#"<svg {size} viewBox="{MARGIN} 0 {width} {height:.1}">"#);
        layer.0.extend(content.iter().map(|part| part.0.as_str()));
        writeln!(layer, "</svg>\n<rect {size} {}/>", Style::line(FAINT, 1.0));

        let (per_unit, unit) = match self.coordinates {
            Coordinates::Plane(unit) => (self.scale[1], unit),
            Coordinates::Globe(unit) => {
                (self.scale[1] / unit.earth_radius().to_radians(), Some(unit.symbol()))
            }
        };
        let length = round_number(160.0 / per_unit);
        let (left, y) = (MARGIN + 12.0, height - 10.0);
        let right = left + length * per_unit;
        let bar = [[left, y - 6.0], [left, y], [right, y], [right, y - 6.0]];
        layer.path([bar], false, Style::line(INK, 1.5));
        let unit = unit.unwrap_or(if length == 1.0 { "unit" } else { "units" });
        let mut label = format!("{} {unit}", text::rounded(length, 3));
        if matches!(self.coordinates, Coordinates::Globe(_)) && self.depth > 10.0 {
            let side = if self.middle.y < 0.0 { 'S' } else { 'N' };
            label += &format!(" at {:.0}°{side}", self.middle.y.abs());
        }
        layer.text([right + 6.0, y + 1.0], "", &label);
    }
}

fn unwrapped(coordinates: Coordinates, cut: f64, x: f64) -> f64 {
    match coordinates {
        Coordinates::Plane(_) => x,
        Coordinates::Globe(_) => (x - cut).rem_euclid(360.0),
    }
}

/// The middle of the widest band of longitudes without a point; for a world map, the antimeridian.
fn emptiest_longitude(points: &[Point<f64>]) -> f64 {
    let mut taken = [false; 360];
    for at in points {
        taken[at.x.rem_euclid(360.0) as usize % 360] = true;
    }
    let gap = |start: usize| (start..start + 360).take_while(|degree| !taken[degree % 360]).count();
    match (0..360).map(|start| (gap(start), start)).max() {
        Some((width, start)) if width > 60 => start as f64 + width as f64 / 2.0,
        _ => -180.0,
    }
}
