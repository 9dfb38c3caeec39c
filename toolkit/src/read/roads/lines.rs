//! A layer of lines, joined where they share a vertex. All may be travelled both ways.

use std::collections::HashMap;

use super::ground::Ground;
use super::map::{Length, Map, Scale};
use crate::base::memory::{self, Room};
use crate::base::text::count;
use crate::instance::crs::{Spread, System};
use crate::instance::{Provenance, Unit, check};
use crate::read::geometry::{self, Shape};
use crate::read::layer::{self, Layer};
use crate::read::{Options, TravelMode, systems};
use crate::{Error, Message, Point, Result};

pub(super) fn no_roads() -> Error {
    Error::new(
        "expected roads: OpenStreetMap (.osm.pbf or .osm), GraphML, or a GIS layer of lines; a \
         table of edges is given as the main file",
    )
}

pub(super) fn from_layer(layer: Layer, options: &Options, origin: &mut Provenance) -> Result<Map> {
    let mut lines = Lines::default();
    let schema = layer.each_feature(options, origin, &mut |_, feature| lines.add(feature.shape))?;
    let is_of_direction = |name: &&String| name.to_lowercase().replace('_', "") == "oneway";
    if let Some(field) = schema.fields.iter().find(is_of_direction) {
        origin.warn(Message::plain(format!(
            "the field {field:?} is not read, so every line may be travelled both ways"
        )));
    }
    lines.into_map(schema.system.as_ref(), options, origin)
}

/// GeoJSON, or well-known text with a geometry on each line.
pub(super) fn from_text(text: String, options: &Options, origin: &mut Provenance) -> Result<Map> {
    layer::refuse_foreign(&text)?;
    if text.trim_start_matches(['\u{1e}', ' ', '\t', '\n']).starts_with('{') {
        return from_layer(Layer::Geojson(text, None), options, origin);
    } else if !geometry::is_wkt(&text) {
        return Err(no_roads());
    }
    let mut lines = Lines::default();
    for (row, number) in text.lines().zip(1..).filter(|(row, _)| !row.trim().is_empty()) {
        let added = geometry::wkt(row).and_then(|shape| lines.add(Some(shape)));
        added.map_err(|error| error.at_line(number))?;
    }
    lines.into_map(geometry::common_srid(text.lines())?.as_ref(), options, origin)
}

#[derive(Default)]
struct Lines {
    vertices: Vec<Point<f64>>,
    /// The vertex at each pair of coordinates, by their bits.
    known: HashMap<[u64; 2], usize>,
    paths: Vec<Vec<usize>>,
    /// How many features have no geometry.
    empty: usize,
}

impl Lines {
    fn add(&mut self, shape: Option<Shape>) -> Result<()> {
        let shape = shape.unwrap_or_default();
        if !shape.points.is_empty() || !shape.polygons.is_empty() {
            let found = if shape.points.is_empty() { "a polygon" } else { "a point" };
            return Err(Error::new(format!("{found} is no road; expected lines")));
        }
        self.empty += usize::from(shape.lines.iter().all(|line| line.len() < 2));
        for line in shape.lines {
            self.known.make_room(line.len())?;
            let mut path = memory::with_capacity(line.len())?;
            for at in line {
                let (at, next) = (check::point(at, false)?, self.vertices.len());
                let vertex = *self.known.entry([at.x.to_bits(), at.y.to_bits()]).or_insert(next);
                if vertex == next {
                    memory::push(&mut self.vertices, at)?;
                }
                path.push(vertex);
            }
            memory::push(&mut self.paths, path)?;
        }
        Ok(())
    }

    /// GeoJSON splits a line there, into one that ends at 180° and one that starts at −180°.
    fn join_at_antimeridian(&mut self) {
        for vertex in self.paths.iter_mut().flatten() {
            let Point { x, y } = self.vertices[*vertex];
            if x == -180.0
                && let Some(&twin) = self.known.get(&[180_f64.to_bits(), y.to_bits()])
            {
                *vertex = twin;
            }
        }
    }

    fn into_map(
        mut self,
        declared: Option<&System>,
        options: &Options,
        origin: &mut Provenance,
    ) -> Result<Map> {
        if options.travel.is_some() || options.unit == Some(Unit::Min) {
            return Err(Error::advice(
                "`travel` and `unit` min are for OpenStreetMap and GraphML; a layer of lines has \
                 only lengths",
            ));
        }
        if self.empty > 0 {
            origin.warn(Message::plain(format!(
                "left out {} with no line",
                count(self.empty, "feature")
            )));
        }
        let system = systems::of_roads(declared, &mut self.vertices, options, origin)?;
        let spread = Spread::from_iter(self.vertices.iter().copied());
        let stretch = systems::mercator_warning(&system, &spread);
        let scale = |unit, metres| Scale::new(unit, metres, TravelMode::default());
        let mut map = match (options.unit, system.metres()) {
            (unit, _) if system.is_degrees() && !options.planar => {
                self.vertices.iter().try_for_each(|&at| check::point(at, true).map(drop))?;
                self.join_at_antimeridian();
                Map::new(system, Ground::Sphere, scale(unit.unwrap_or_default(), 1.0))
            }
            (Some(unit), _) if stretch.is_some() => {
                systems::onto_globe(&mut self.vertices, &system)?;
                Map::new(System::wgs84(), Ground::Sphere, scale(unit, 1.0))
            }
            (Some(unit), Some(metres)) => Map::new(system, Ground::Plane, scale(unit, metres)),
            (Some(_), None) => {
                return Err(Error::advice(
                    "`unit` needs the unit of these coordinates; name their system with `crs`",
                ));
            }
            (None, _) => {
                if let Some(warning) = stretch {
                    origin.warn(warning.advise("; `unit` m measures on the globe"));
                }
                if let Some(warning) = systems::degrees_warning(&system, &spread, options) {
                    origin.warn(warning);
                }
                let scale = Scale::of_plane(&system, spread.size());
                Map::new(system, Ground::Plane, scale)
            }
        };
        map.vertices = self.vertices;
        let lengths = [Some(Length::Rate(map.scale.leg_rate)); 2];
        self.paths.iter().try_for_each(|path| map.add_road(path, lengths, true))?;
        Ok(map)
    }
}
