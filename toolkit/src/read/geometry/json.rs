//! A geometry in GeoJSON.

use geojson::{GeometryValue, Position};

use super::Shape;
use crate::{Error, Point, Result};

/// Adds a GeoJSON geometry to a shape.
pub(in crate::read) fn add_geojson(shape: &mut Shape, geometry: &GeometryValue) -> Result<()> {
    let line = |all: &Vec<Position>| all.iter().map(position).collect::<Result<Vec<_>>>();
    let lines = |all: &Vec<_>| all.iter().map(line).collect::<Result<Vec<_>>>();
    match geometry {
        GeometryValue::Point { coordinates } => shape.points.push(position(coordinates)?),
        GeometryValue::MultiPoint { coordinates } => shape.points.extend(line(coordinates)?),
        GeometryValue::LineString { coordinates } => shape.lines.push(line(coordinates)?),
        GeometryValue::MultiLineString { coordinates } => shape.lines.extend(lines(coordinates)?),
        GeometryValue::Polygon { coordinates } => shape.polygons.push(lines(coordinates)?),
        GeometryValue::MultiPolygon { coordinates } => {
            shape.polygons.extend(coordinates.iter().map(lines).collect::<Result<Vec<_>>>()?);
        }
        GeometryValue::GeometryCollection { geometries } => {
            geometries.iter().try_for_each(|part| add_geojson(shape, &part.value))?;
        }
    }
    Ok(())
}

/// A position without its height.
fn position(position: &Position) -> Result<Point<f64>> {
    match *position.as_slice() {
        [x, y, ..] => Ok(Point::new(x, y)),
        _ => Err(Error::new("a position needs two numbers")),
    }
}
