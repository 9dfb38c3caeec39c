//! KML: placemarks, with their names and extended data. Each folder is a layer.
//!
//! A first pass finds the folders, and a second reads the placemarks of one. No link is followed.

use std::collections::HashSet;
use std::ops::Range;

use quick_xml::events::BytesStart;

use super::choice;
use super::feature::{Each, Feature, Schema, Value};
use crate::base::memory;
use crate::base::text::count;
use crate::instance::crs::System;
use crate::instance::{Provenance, Ring};
use crate::read::geometry::Shape;
use crate::read::xml::{Tag, Xml, name};
use crate::read::{Options, limits, source};
use crate::{Error, Message, Point, Result};

const FOLDERS: [&str; 3] = ["kml", "Document", "Folder"];

const NUMERIC: [&str; 6] = ["int", "uint", "short", "ushort", "float", "double"];

pub(super) fn read(
    text: &str,
    part: Option<&str>,
    options: &Options,
    origin: &mut Provenance,
    each: Each,
) -> Result<Schema> {
    let outline = Outline::of(text)?;
    if outline.links > 0 {
        let links = count(outline.links, "network link");
        let cause = format!("{links} to other files not followed; save their places in this one");
        if outline.placemarks == 0 {
            return Err(Error::new(cause));
        }
        origin.warn(Message::plain(cause));
    }
    let wanted = outline.choose(part, options, origin)?;
    let mut schema = Schema::new(Some(System::wgs84()));
    let (mut xml, mut position) = (Xml::new(text), 0);
    while let Some(element) = xml.next()? {
        let Tag::Open(element) = element else { continue };
        match name(&element) {
            "Placemark" => {}
            other if FOLDERS.contains(&other) => continue,
            _ => {
                xml.skip()?;
                continue;
            }
        }
        position += 1;
        if !wanted.contains(&(position - 1)) {
            xml.skip()?;
            continue;
        }
        let number = (position - wanted.start) as u64;
        let feature = placemark(&mut xml, number, &outline.numeric, &mut schema);
        let taken = feature.and_then(|feature| each(&schema, feature));
        taken.map_err(|error| error.at(format_args!("feature {number}")))?;
    }
    if schema.fields.iter().all(|field| field == "name")
        && ["<td", "&lt;td"].iter().any(|it| text.contains(it))
    {
        origin.warn(Message::plain(
            "the tables in the descriptions are not read, so any weights in them are lost; save \
             the layer as a shapefile or GeoPackage",
        ));
    }
    Ok(schema)
}

/// A document without its placemarks.
#[derive(Default)]
struct Outline {
    /// In the order that they open, with the root first.
    folders: Vec<Folder>,
    placemarks: usize,
    links: usize,
    /// The fields that a schema declares to be numbers.
    numeric: HashSet<String>,
}

#[derive(Default)]
struct Folder {
    name: String,
    /// The positions of its placemarks, with those of its subfolders.
    span: Range<usize>,
    has_own: bool,
}

impl Outline {
    fn of(text: &str) -> Result<Self> {
        let mut xml = Xml::new(text);
        let root = xml.child()?.ok_or_else(|| Error::new("this XML has no elements"))?;
        let mut outline = Self::default();
        match name(&root) {
            root if FOLDERS.contains(&root) => outline.add_folder(&mut xml)?,
            "gpx" => return Err(source::foreign_layer("GPX")),
            "osm" => return Err(source::only_roads("OpenStreetMap XML")),
            "FeatureCollection" => return Err(source::foreign_layer("GML")),
            "graphml" => return Err(source::only_roads("GraphML")),
            "html" => return Err(source::refusal("a web page", "did a download fail?")),
            "Workbook" => {
                return Err(source::refusal("an XML workbook", "save it as .xlsx or CSV"));
            }
            other => {
                let what = format!("XML with the root <{other:.40}>");
                return Err(source::refusal(&what, "save it as KML, GeoPackage or CSV"));
            }
        }
        match xml.next()? {
            Some(_) => Err(xml.invalid("there is more after the document's end")),
            None => Ok(outline),
        }
    }

    fn add_folder(&mut self, xml: &mut Xml) -> Result<()> {
        let (own, first) = (self.folders.len(), self.placemarks);
        memory::push(&mut self.folders, Folder::default())?;
        while let Some(child) = xml.child()? {
            match name(&child) {
                folder if FOLDERS.contains(&folder) => self.add_folder(xml)?,
                "name" => self.folders[own].name = xml.text()?.trim().to_owned(),
                "Schema" => self.add_schema(xml)?,
                other => {
                    self.links += usize::from(other == "NetworkLink");
                    self.folders[own].has_own |= other == "Placemark";
                    self.placemarks += usize::from(other == "Placemark");
                    xml.skip()?;
                }
            }
        }
        self.folders[own].span = first..self.placemarks;
        Ok(())
    }

    fn add_schema(&mut self, xml: &mut Xml) -> Result<()> {
        while let Some(field) = xml.child()? {
            let kind = xml.attribute(&field, "type")?;
            if NUMERIC.contains(&kind.trim_start_matches("xsd:")) {
                self.numeric.insert(xml.attribute(&field, "name")?);
                limits::check("columns", self.numeric.len(), limits::COLUMNS)?;
            }
            xml.skip()?;
        }
        Ok(())
    }

    /// The positions of the placemarks that are meant.
    fn choose(
        &self,
        part: Option<&str>,
        options: &Options,
        origin: &mut Provenance,
    ) -> Result<Range<usize>> {
        let mut folders: Vec<&Folder> = Vec::new();
        for folder in &self.folders {
            let wraps_it = |outer: &&Folder| {
                outer.span == folder.span && (outer.name == folder.name || outer.name.is_empty())
            };
            if folders.last().is_some_and(wraps_it) {
                folders.pop();
            }
            let is_layer = folder.has_own || !folder.name.is_empty() && !folder.span.is_empty();
            folders.extend(is_layer.then_some(folder));
        }
        let names = Vec::from_iter(folders.iter().map(|folder| &*folder.name));
        let usual = Vec::from_iter((0..folders.len()).filter(|&at| folders[at].has_own));
        Ok(folders[choice::one(&names, &usual, part, options, origin)?].span.clone())
    }
}

fn placemark(
    xml: &mut Xml,
    number: u64,
    numeric: &HashSet<String>,
    schema: &mut Schema,
) -> Result<Feature> {
    let mut feature = Feature { number, ..Feature::default() };
    let mut values = Vec::new();
    while let Some(child) = xml.child()? {
        match name(&child) {
            "name" => memory::push(&mut values, ("name".to_owned(), xml.text()?))?,
            "ExtendedData" => add_data(xml, &mut values)?,
            _ => add_geometry(xml, &child, &mut feature.shape)?,
        }
    }
    for (field, text) in values.iter().filter(|value| !value.1.trim().is_empty()) {
        let value = if numeric.contains(field) { Value::number(text) } else { Value::text(text) };
        memory::push(&mut feature.values, (schema.find_or_add(field)?, value))?;
    }
    // Extended data may repeat the name.
    feature.values.sort_by_key(|value| value.0);
    feature.values.dedup_by(|next, first| next.0 == first.0 && next.1.text == first.1.text);
    let is_name = |field| schema.find("name") == Some(field);
    feature.values.dedup_by(|next, first| next.0 == first.0 && is_name(next.0));
    match feature.values.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        Some(pair) => {
            Err(Error::new(format!("{:?} has two values", schema.fields[pair[0].0 as usize])))
        }
        None => Ok(feature),
    }
}

fn add_data(xml: &mut Xml, values: &mut Vec<(String, String)>) -> Result<()> {
    while let Some(child) = xml.child()? {
        match name(&child) {
            "SchemaData" => add_data(xml, values)?,
            "SimpleData" => memory::push(values, (xml.attribute(&child, "name")?, xml.text()?))?,
            "Data" => {
                let field = xml.attribute(&child, "name")?;
                while let Some(part) = xml.child()? {
                    match name(&part) {
                        "value" => memory::push(values, (field.clone(), xml.text()?))?,
                        _ => xml.skip()?,
                    }
                }
            }
            _ => xml.skip()?,
        }
    }
    Ok(())
}

/// Reads an element to its end, and adds it to the shape if it is a geometry.
fn add_geometry(xml: &mut Xml, element: &BytesStart, shape: &mut Option<Shape>) -> Result<()> {
    match name(element) {
        "Point" => {
            let points = lines(xml)?.concat();
            shape.get_or_insert_default().points.extend(points);
        }
        "LineString" | "LinearRing" => shape.get_or_insert_default().lines.extend(lines(xml)?),
        "Polygon" => {
            let (mut outlines, mut holes) = (Vec::new(), Vec::new());
            while let Some(child) = xml.child()? {
                match name(&child) {
                    "outerBoundaryIs" => outlines.extend(lines(xml)?),
                    "innerBoundaryIs" => holes.extend(lines(xml)?),
                    _ => xml.skip()?,
                }
            }
            if outlines.len() != 1 {
                return Err(Error::new("a polygon needs one outer boundary"));
            }
            outlines.append(&mut holes);
            shape.get_or_insert_default().polygons.push(outlines);
        }
        "MultiGeometry" => {
            while let Some(child) = xml.child()? {
                add_geometry(xml, &child, shape)?;
            }
        }
        other @ ("Track" | "MultiTrack" | "Model") => {
            return Err(Error::new(format!("a {other} is not read; expected points or polygons")));
        }
        _ => xml.skip()?,
    }
    Ok(())
}

/// Each list of coordinates within the open element.
fn lines(xml: &mut Xml) -> Result<Vec<Ring>> {
    let mut all = Vec::new();
    while let Some(child) = xml.child()? {
        match name(&child) {
            "coordinates" => memory::push(&mut all, coordinates(&xml.text()?)?)?,
            "LinearRing" => all.extend(lines(xml)?),
            _ => xml.skip()?,
        }
    }
    Ok(all)
}

/// Positions of `longitude,latitude[,height]` with spaces between them, and often after the commas.
fn coordinates(text: &str) -> Result<Ring> {
    let tight = Vec::from_iter(text.split(',').map(str::trim)).join(",");
    let mut points = Vec::new();
    for position in tight.split_whitespace() {
        let numbers: Result<Vec<f64>, _> = position.split(',').map(str::parse).collect();
        let Ok(&[x, y] | &[x, y, _]) = numbers.as_deref() else {
            return Err(Error::new(format!("\"{position:.60}\" is not longitude,latitude")));
        };
        memory::push(&mut points, Point::new(x, y))?;
    }
    Ok(points)
}
