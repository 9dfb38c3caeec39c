//! Polygons and points from WKT or GeoJSON, as the file has them.

use geojson::GeometryValue;
use serde_json::Value;
use wkt::Wkt;

use crate::base::memory;
use crate::instance::{Feature, Ring};
use crate::read::geometry::{self, position};
use crate::{Error, Point, Result};

/// The features, and whether they are in longitude and latitude.
pub(super) fn parse(text: &str, weight: Option<&str>) -> Result<(Vec<Feature>, bool)> {
    if text.trim_start().starts_with('{') {
        let mut features = Vec::new();
        let geographic = geometry::each_feature(text, &mut |feature| {
            let feature = from_geojson(&feature, features.len() + 1, weight)?;
            memory::push(&mut features, feature)
        })?;
        return Ok((features, geographic));
    } else if !geometry::is_wkt(text) && !text.to_ascii_uppercase().contains(" EMPTY") {
        return Err(Error::new("expected polygons as WKT or GeoJSON").at_line(1));
    } else if weight.is_some() {
        return Err(Error::advice("`weight` needs GeoJSON, since WKT has no properties"));
    }
    // Each geometry ends where its brackets close.
    let (mut depth, mut line, mut features) = (0_i64, 1, Vec::new());
    let is_end = |c: char| {
        depth += i64::from(c == '(') - i64::from(c == ')');
        c == ')' && depth == 0
    };
    for part in text.split_inclusive(is_end).filter(|part| !part.trim().is_empty()) {
        let start = line + part[..part.len() - part.trim_start().len()].matches('\n').count();
        line += part.matches('\n').count();
        let mut feature = Feature { place: format!("line {start}"), ..Feature::default() };
        let added = geometry::wkt(part).and_then(|shape| add_wkt(&mut feature, &shape));
        added.map_err(|error| error.at(&feature.place))?;
        features.push(feature);
    }
    Ok((features, false))
}

fn from_geojson(from: &geojson::Feature, number: usize, weight: Option<&str>) -> Result<Feature> {
    let name = ["name", "NAME", "Name", "id"].iter().find_map(|key| from.property(key)?.as_str());
    let place = name.map_or(format!("feature {number}"), |it| format!("feature {number} ({it})"));
    let mut feature = Feature { place, ..Feature::default() };
    let shape = from.geometry.as_ref().ok_or_else(|| Error::new("the geometry is missing"));
    let added = shape.and_then(|shape| add_geojson(&mut feature, &shape.value));
    let weight = added.and_then(|()| weight.map(|key| amount(key, from.property(key))).transpose());
    feature.weight = weight.map_err(|error| error.at(&feature.place))?;
    Ok(feature)
}

fn amount(key: &str, value: Option<&Value>) -> Result<f64> {
    let Some(value) = value.filter(|value| !value.is_null()) else {
        return Err(Error::new(format!("the weight {key:?} is missing")));
    };
    match value.as_f64().or_else(|| value.as_str()?.trim().parse().ok()) {
        Some(weight @ 0.0..1e100) => Ok(weight + 0.0),
        Some(..0.0) => Err(Error::new(format!("the weight {key:?} is negative: {value}"))),
        _ => Err(Error::new(format!("the weight {key:?} is not a number below 1e100: {value}"))),
    }
}

fn no_lines() -> Error {
    Error::new("a line has no area; expected polygons")
}

fn add_geojson(feature: &mut Feature, shape: &GeometryValue) -> Result<()> {
    let points = |all: &Vec<geojson::Position>| all.iter().map(position).collect::<Result<Ring>>();
    let polygon = |rings: &Vec<_>| rings.iter().map(points).collect::<Result<Vec<_>>>();
    match shape {
        GeometryValue::Point { coordinates } => feature.points.push(position(coordinates)?),
        GeometryValue::MultiPoint { coordinates } => feature.points.extend(points(coordinates)?),
        GeometryValue::Polygon { coordinates } => feature.polygons.push(polygon(coordinates)?),
        GeometryValue::MultiPolygon { coordinates } => {
            feature.polygons.extend(coordinates.iter().map(polygon).collect::<Result<Vec<_>>>()?);
        }
        GeometryValue::GeometryCollection { geometries } => {
            geometries.iter().try_for_each(|part| add_geojson(feature, &part.value))?;
        }
        _ => return Err(no_lines()),
    }
    Ok(())
}

fn add_wkt(feature: &mut Feature, shape: &Wkt<f64>) -> Result<()> {
    let polygon = |polygon: &wkt::types::Polygon<f64>| {
        let rings = polygon.rings().iter();
        rings.map(|ring| ring.coords().iter().map(|at| Point::new(at.x, at.y)).collect()).collect()
    };
    match shape {
        Wkt::Polygon(one) => feature.polygons.push(polygon(one)),
        Wkt::MultiPolygon(all) => feature.polygons.extend(all.polygons().iter().map(polygon)),
        Wkt::GeometryCollection(all) => {
            all.geometries().iter().try_for_each(|part| add_wkt(feature, part))?;
        }
        Wkt::Point(_) | Wkt::MultiPoint(_) => {
            return Err(Error::new("a point has no area; for points alone, use `minisum median`"));
        }
        _ => return Err(no_lines()),
    }
    Ok(())
}
