//! GeoJSON (RFC 7946), with the `crs` of its earlier version, and sequences of it (RFC 8142).
//!
//! Only one feature is held at a time, as a parsed one takes many times its size in the file.

use std::str::FromStr;

use geojson::{GeoJson, Geometry, GeometryValue, JsonObject};
use serde::de::IgnoredAny;
use serde_json::Value as Json;

use super::choice;
use super::feature::{Each, Feature, Schema, Value};
use crate::instance::Provenance;
use crate::instance::crs::System;
use crate::read::geometry::{self, Shape};
use crate::read::table::json::text_of;
use crate::read::{Options, json_list};
use crate::{Error, Message, Result};

/// The layers of a plan that minisum wrote, and the property `kind` of each one's features.
const PLAN: [(&str, &str); 3] = [("sites", "site"), ("customers", "customer"), ("parts", "part")];

/// Whether JSON Lines are features that need what only a layer has: a system, or centroids.
pub(in crate::read) fn is_sequence(text: &str, options: &Options) -> bool {
    let marks = ["\"crs\"", "\"Polygon\"", "\"MultiPolygon\""];
    json_list::text_member(text, "type").as_deref() == Some("Feature")
        && (options.crs.is_some() || marks.iter().any(|mark| text.contains(mark)))
}

pub(super) fn read(
    text: &str,
    part: Option<&str>,
    options: &Options,
    origin: &mut Provenance,
    each: Each,
) -> Result<Schema> {
    let is_plan = has_kind(text, "site");
    let mut only = None;
    if is_plan {
        // Only a plan that may split its customers has the last.
        let names = &PLAN.map(|layer| layer.0)[..2 + usize::from(has_kind(text, "part"))];
        let layer = choice::named(names, part, options, origin)?;
        only = layer.map(|at| PLAN[at].1);
        match layer {
            Some(at) => origin.notes.push(format!("layer {:?}", PLAN[at].0)),
            None if has_kind(text, "customer") => {
                origin.warn(Message::advice(
                    "this is a plan, and its sites and customers are read alike; choose sites or \
                     customers with `layer`, or as FILE:NAME",
                ));
            }
            None => {}
        }
    } else if part.is_some() || options.layer.is_some() {
        let name = json_list::text_member(text, "name");
        choice::named(name.as_deref().as_slice(), part, options, origin)?;
    }
    let mut reader = Reader { schema: Schema::new(None), count: 0, only, stated: None, each };
    let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    let is_whole = |(_, line): (u64, &str)| serde_json::from_str::<IgnoredAny>(line).is_ok();
    if lines.clone().nth(1).is_some() && lines.clone().next().is_some_and(is_whole) {
        lines
            .try_for_each(|(number, line)| reader.document(line).map_err(|e| e.at_line(number)))?;
    } else {
        reader.document(text)?;
    }
    Ok(reader.schema)
}

/// Whether some feature has this `kind`, however another program has spaced the text.
fn has_kind(text: &str, kind: &str) -> bool {
    text.split("\"kind\"").skip(1).any(|rest| {
        let value = rest.trim_start().strip_prefix(':').unwrap_or_default().trim_start();
        value.starts_with('"')
            && value[1..].strip_prefix(kind).is_some_and(|it| it.starts_with('"'))
    })
}

struct Reader<'a> {
    schema: Schema,
    count: u64,
    /// The `kind` of the features that are wanted.
    only: Option<&'static str>,
    /// The last feature's `crs`, to spare looking the same one up again.
    stated: Option<Json>,
    each: Each<'a>,
}

impl Reader<'_> {
    /// A collection, a feature or a bare geometry. A bare set of geometries is a feature each.
    fn document(&mut self, text: &str) -> Result<()> {
        let crs = text.contains("\"crs\"").then(|| json_list::member(text, "crs")).flatten();
        let mut add = |feature| self.feature(feature, crs.as_ref());
        let point = |coordinates| GeometryValue::Point { coordinates }.into();
        let rest = match json_list::text_member(text, "type").as_deref() {
            Some("FeatureCollection") => Some(json_list::drain(text, "features", &mut add)?),
            Some("GeometryCollection") => {
                Some(json_list::drain(text, "geometries", &mut |it: Geometry| add(it.into()))?)
            }
            Some("MultiPoint") => {
                Some(json_list::drain(text, "coordinates", &mut |at| add(point(at)))?)
            }
            _ => None,
        };
        let is_drained = rest.is_some();
        let parsed = match rest {
            Some(rest) => rest.and_then(serde_json::from_value).map_err(geojson::Error::from),
            None => GeoJson::from_str(text),
        };
        match parsed.map_err(|error| Error::new(format!("not valid GeoJSON: {error}")))? {
            _ if is_drained => Ok(()),
            GeoJson::FeatureCollection(all) => all.features.into_iter().try_for_each(add),
            GeoJson::Feature(one) => add(one),
            GeoJson::Geometry(one) => add(one.into()),
        }
    }

    fn feature(&mut self, from: geojson::Feature, crs: Option<&Json>) -> Result<()> {
        self.count += 1;
        let number = self.count;
        if self.only.is_some_and(|kind| from.property("kind").is_none_or(|own| own != kind)) {
            return Ok(());
        }
        let feature = self.convert(from, crs);
        let taken = feature.and_then(|feature| (self.each)(&self.schema, feature));
        taken.map_err(|error| error.at(format_args!("feature {number}")))
    }

    fn convert(&mut self, from: geojson::Feature, crs: Option<&Json>) -> Result<Feature> {
        let mut feature = Feature { number: self.count, ..Feature::default() };
        if let Some(geometry) = &from.geometry {
            let own = own_crs(&geometry.foreign_members).or(own_crs(&from.foreign_members));
            self.hold_system(own.or(crs).unwrap_or(&Json::Null))?;
            geometry::add_geojson(feature.shape.insert(Shape::default()), &geometry.value)?;
        }
        for (key, json) in from.properties.unwrap_or_default() {
            feature.values.push((self.schema.find_or_add(&key)?, value(&json)));
        }
        feature.id = from.id.map(|id| value(&serde_json::json!(id)));
        Ok(feature)
    }

    /// The first geometry sets the layer's system, and all others must be in it.
    fn hold_system(&mut self, crs: &Json) -> Result<()> {
        if self.stated.as_ref() == Some(crs) {
            return Ok(());
        }
        let system = system(crs);
        let first = self.schema.system.get_or_insert_with(|| system.clone());
        if !first.is_plainly(&system) {
            return Err(Error::new(format!(
                "it is in {system}, but those before it are in {first}; save them in one system"
            )));
        }
        self.stated = Some(crs.clone());
        Ok(())
    }
}

fn own_crs(members: &Option<JsonObject>) -> Option<&Json> {
    members.as_ref()?.get("crs").filter(|crs| !crs.is_null())
}

/// A link is never followed, but its address may hold a code.
fn system(crs: &Json) -> System {
    let names = ["name", "code", "urn", "href"].map(|key| &crs["properties"][key]);
    match names.into_iter().chain([crs]).find(|name| name.is_string() || name.is_number()) {
        Some(name) => System::named(&text_of(name).0),
        None => System::unnamed(true),
    }
}

fn value(json: &Json) -> Value {
    let (text, is_number) = text_of(json);
    Value { text: text.into_owned(), is_number }
}
