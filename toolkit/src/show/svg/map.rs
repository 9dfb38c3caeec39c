//! A map with a scale and a legend.

use super::frame::{Coordinates, Frame};
use super::legend::{Key, Legend};
use super::{Layer, Panel, RIGHT, Style, labels};
use crate::Point;
use crate::show::text;

/// Areas and lines lie lowest, in the order drawn; then come customers, sites and labels.
pub(crate) struct Map {
    pub(super) frame: Frame,
    pub(super) below: Layer,
    pub(super) customers: Layer,
    pub(super) legend: Legend,
    /// What the map must say about the source of its data.
    pub(super) credit: Option<&'static str>,
    sites: Vec<Site>,
}

struct Site {
    at: [f64; 2],
    label: String,
    colour: &'static str,
    existing: bool,
}

impl Map {
    /// An empty map that shows all of `extent`. What is drawn beyond its edge is cut off.
    pub(crate) fn new(
        coordinates: Coordinates,
        extent: impl IntoIterator<Item = Point<f64>>,
    ) -> Self {
        let frame = Frame::around(coordinates, &extent.into_iter().collect::<Vec<_>>());
        let (below, customers) = Default::default();
        Self { frame, below, customers, legend: Legend::default(), credit: None, sites: Vec::new() }
    }

    /// Draws rings as one shape, in which a ring inside another is a hole.
    pub(crate) fn area(
        &mut self,
        rings: impl IntoIterator<Item = impl IntoIterator<Item = Point<f64>>>,
        style: Style<'_>,
    ) {
        self.path(rings, true, style);
    }

    /// Draws lines, each through its points.
    pub(crate) fn lines(
        &mut self,
        lines: impl IntoIterator<Item = impl IntoIterator<Item = Point<f64>>>,
        style: Style<'_>,
    ) {
        self.path(lines, false, style);
    }

    fn path(
        &mut self,
        lines: impl IntoIterator<Item = impl IntoIterator<Item = Point<f64>>>,
        closed: bool,
        style: Style<'_>,
    ) {
        let frame = &self.frame;
        let pixels = lines.into_iter().map(|line| line.into_iter().map(|at| frame.pixel(at)));
        self.below.path(pixels, closed, style);
    }

    /// Draws a customer, with a radius in pixels.
    pub(crate) fn dot(&mut self, at: Point<f64>, radius: f64, colour: &str) {
        Key::Dot(colour, radius).draw(self.frame.pixel(at), radius, &mut self.customers);
    }

    /// Writes a heading just above a point.
    pub(crate) fn caption(&mut self, at: Point<f64>, text: &str) {
        let [x, y] = self.frame.pixel(at);
        self.customers.text([x, y - 10.0], r#"font-weight="bold""#, text);
    }

    /// The length of a pixel, in a plane.
    pub(crate) fn pixel_size(&self) -> f64 {
        self.frame.scale[1].recip()
    }

    /// Marks a site. Labels are placed in the order of these calls, while there is room.
    pub(crate) fn site(
        &mut self,
        at: Point<f64>,
        label: &str,
        colour: &'static str,
        existing: bool,
    ) {
        self.sites.push(Site { at: self.frame.pixel(at), label: label.into(), colour, existing });
    }

    /// Adds a row to the legend.
    pub(crate) fn key(&mut self, key: Key<'_>, text: &str) {
        self.legend.add(key, text, "");
    }
}

impl From<Map> for Panel {
    fn from(mut map: Map) -> Self {
        let size = (70.0 / (map.sites.len() as f64).sqrt()).clamp(1.5, 8.0);
        let mut marks = Layer::default();
        for site in map.sites.iter().rev() {
            let key = if site.existing { Key::Existing } else { Key::Site };
            key(site.colour).draw(site.at, size, &mut marks);
        }
        let names: Vec<_> = map.sites.iter().map(|site| (site.at, site.label.as_str())).collect();
        let unlabelled = labels::place(&names, size, map.frame.bounds(), &mut marks);
        if unlabelled > 0 {
            map.key(Key::Note, &format!("No room to label {}", text::count(unlabelled, "site")));
        }
        let mut layer = map.legend.layer;
        map.frame.draw(&[&map.below, &map.customers, &marks], &mut layer);
        if let Some(credit) = map.credit {
            layer.text([RIGHT - 10.0, map.frame.height - 9.0], r#"text-anchor="end""#, credit);
        }
        Self { layer, height: map.frame.height.max(map.legend.height) }
    }
}
