//! Polygons and points from WKT or a layer, as the file has them.

use crate::base::memory;
use crate::instance::crs::{Spread, System};
use crate::instance::{Feature, Provenance};
use crate::read::geometry::{self, Shape};
use crate::read::layer::{self, Input, Layer, Schema};
use crate::read::{Options, systems};
use crate::{Error, Result};

/// A file's features, and the system that they are in.
pub(super) struct Drawn {
    pub(super) features: Vec<Feature>,
    pub(super) system: System,
}

pub(super) fn read(
    input: Input,
    weight: Option<&str>,
    options: &Options,
    origin: &mut Provenance,
) -> Result<Drawn> {
    let (features, declared) = match input {
        Input::Layer(layer) => from_layer(layer, weight, options, origin)?,
        Input::Workbook(..) => return Err(Error::new("expected polygons, but this is a workbook")),
        Input::Text(text) => {
            layer::refuse_foreign(&text)?;
            match text.trim_start().starts_with('{') {
                true => from_layer(Layer::Geojson(text, None), weight, options, origin)?,
                false => from_wkt(&text, weight)?,
            }
        }
    };
    let spread = Spread::from_iter(features.iter().flat_map(Feature::vertices));
    let system = systems::of_features(declared.as_ref(), &spread, options)?;
    Ok(Drawn { features, system })
}

/// Without a SRID, it is planar.
fn from_wkt(text: &str, weight: Option<&str>) -> Result<(Vec<Feature>, Option<System>)> {
    if !geometry::is_wkt(text) && !text.to_ascii_uppercase().contains(" EMPTY") {
        return Err(Error::new("expected polygons as WKT, GeoJSON or a GIS layer").at_line(1));
    } else if weight.is_some() {
        return Err(Error::advice(
            "`weight` needs GeoJSON or a layer, since WKT has no properties",
        ));
    }
    // Each geometry ends where its brackets close.
    let (mut depth, mut line, mut features, mut parts) = (0_i64, 1, Vec::new(), Vec::new());
    let is_end = |c: char| {
        depth += i64::from(c == '(') - i64::from(c == ')');
        c == ')' && depth == 0
    };
    for part in text.split_inclusive(is_end).filter(|part| !part.trim().is_empty()) {
        let start = line + part[..part.len() - part.trim_start().len()].matches('\n').count();
        line += part.matches('\n').count();
        let place = format!("line {start}");
        let feature = geometry::wkt(part).and_then(|shape| match shape.points.is_empty() {
            true => feature(shape, &place),
            false => Err(Error::new("a point has no area; for points alone, use `minisum median`")),
        });
        memory::push(&mut features, feature.map_err(|error| error.at(place))?)?;
        memory::push(&mut parts, part)?;
    }
    Ok((features, Some(geometry::common_srid(parts.into_iter())?.unwrap_or_default())))
}

fn from_layer(
    layer: Layer,
    weight: Option<&str>,
    options: &Options,
    origin: &mut Provenance,
) -> Result<(Vec<Feature>, Option<System>)> {
    let mut features = Vec::new();
    let schema = layer.each_feature(options, origin, &mut |schema, mut from| {
        let place = place(schema, &from);
        let shape = from.shape.take().ok_or_else(|| Error::new("the geometry is missing"));
        let made = shape.and_then(|shape| feature(shape, &place)).and_then(|feature| {
            let weight = weight.map(|key| amount(key, schema, &from)).transpose()?;
            Ok(Feature { weight, ..feature })
        });
        memory::push(&mut features, made.map_err(|error| error.at(place))?)
    })?;
    Ok((features, schema.system))
}

fn feature(shape: Shape, place: &str) -> Result<Feature> {
    let Shape { points, lines, polygons } = shape;
    if !lines.is_empty() {
        return Err(Error::new("a line has no area; expected polygons"));
    }
    Ok(Feature { place: place.to_owned(), polygons, points, weight: None })
}

fn place(schema: &Schema, feature: &layer::Feature) -> String {
    let text = |key| feature.get(schema, key).filter(|value| !value.is_number);
    match ["name", "NAME", "Name", "id"].into_iter().find_map(text) {
        Some(name) => format!("feature {} ({})", feature.number, name.text),
        None => format!("feature {}", feature.number),
    }
}

fn amount(key: &str, schema: &Schema, feature: &layer::Feature) -> Result<f64> {
    // A shapefile's fields are often in capitals.
    let alike = || schema.fields.iter().find(|field| field.eq_ignore_ascii_case(key));
    let field = if schema.find(key).is_some() { key } else { alike().map_or(key, |it| it) };
    let Some(value) = feature.get(schema, field) else {
        let fields = Vec::from_iter(schema.fields.iter().take(20).map(|it| format!("{it:.40}")));
        let hint = match schema.find(field) {
            None if !fields.is_empty() => format!("; the properties are {}", fields.join(", ")),
            _ => String::new(),
        };
        return Err(Error::new(format!("the weight {key:?} is missing{hint}")));
    };
    let shown = if value.is_number { value.text.clone() } else { format!("{:?}", value.text) };
    match value.text.parse() {
        Ok(weight @ 0.0..1e100) => Ok(weight + 0.0),
        Ok(..0.0) => Err(Error::new(format!("the weight {key:?} is negative: {shown}"))),
        _ => Err(Error::new(format!("the weight {key:?} is not a number below 1e100: {shown}"))),
    }
}
