//! OpenStreetMap's XML, as its API, Overpass, osmium and JOSM write it.

use std::str::FromStr;

use quick_xml::events::BytesStart;

use super::map::Map;
use super::osm::{Extract, Node, Way};
use super::profile;
use super::tags::Tags;
use crate::base::memory;
use crate::instance::Provenance;
use crate::read::xml::{Xml, name};
use crate::{Error, Point, Result};

/// What the children of a node or a way say.
#[derive(Default)]
struct Children {
    tags: Vec<[String; 2]>,
    nodes: Vec<i64>,
}

/// Reads what is within the root, which is open.
pub(super) fn read(mut xml: Xml, map: Map, origin: &mut Provenance) -> Result<Map> {
    let (mut ways, mut nodes, travel) = (Vec::new(), Vec::new(), map.mode());
    let (mut others, mut deleted) = (Vec::new(), Vec::new());
    while let Some(element) = xml.child()? {
        match name(&element) {
            kind @ ("node" | "way") if is_deleted(&xml, &element)? => {
                let ids = if kind == "way" { &mut others } else { &mut deleted };
                memory::push(ids, number(&xml, &element, "id")?)?;
                xml.skip()?;
            }
            "node" => {
                let (id, at) = (number(&xml, &element, "id")?, point(&xml, &element)?);
                let is_barrier =
                    profile::is_barrier(Tags(&children(&mut xml, &mut nodes)?.tags()), travel);
                memory::push(&mut nodes, Node { id, at, is_barrier })?;
            }
            "way" => {
                let id = number(&xml, &element, "id")?;
                let way = children(&mut xml, &mut nodes)?;
                if let Some(rules) = profile::rules(Tags(&way.tags()), travel) {
                    memory::push(&mut ways, Way { id, nodes: way.nodes, rules })?;
                } else if !way.tags.is_empty() {
                    // Overpass repeats a relation's ways without their tags.
                    memory::push(&mut others, id)?;
                }
            }
            // Overpass ends a download that ran out of time or memory with this, and valid XML.
            "remark" => {
                let remark = xml.text()?;
                if remark.contains("error") {
                    let cause =
                        format!("the download is incomplete, as it says {:?}", remark.trim());
                    return Err(xml.blame(Error::new(cause)));
                }
            }
            _ => xml.skip()?,
        }
    }
    xml.finish()?;
    let mut extract = Extract::new(ways, &others)?;
    nodes.into_iter().try_for_each(|node| extract.add(node))?;
    deleted.into_iter().try_for_each(|node| extract.deny(node))?;
    extract.into_map(map, origin)
}

/// An editor keeps what was deleted in the file, with a mark.
fn is_deleted(xml: &Xml, element: &BytesStart) -> Result<bool> {
    Ok(xml.attribute(element, "action")? == "delete"
        || xml.attribute(element, "visible")? == "false")
}

/// Closes the open element. Where a way gives its nodes' locations, they are added to `located`.
fn children(xml: &mut Xml, located: &mut Vec<Node>) -> Result<Children> {
    let mut children = Children::default();
    while let Some(child) = xml.child()? {
        match name(&child) {
            "tag" => {
                let tag = [xml.attribute(&child, "k")?, xml.attribute(&child, "v")?];
                memory::push(&mut children.tags, tag)?;
            }
            "nd" => {
                let id = number(xml, &child, "ref")?;
                memory::push(&mut children.nodes, id)?;
                if !xml.attribute(&child, "lat")?.is_empty() {
                    memory::push(located, Node { id, at: point(xml, &child)?, is_barrier: false })?;
                }
            }
            _ => {}
        }
        xml.skip()?;
    }
    Ok(children)
}

impl Children {
    fn tags(&self) -> Vec<(&str, &str)> {
        self.tags.iter().map(|[key, value]| (&key[..], &value[..])).collect()
    }
}

fn point(xml: &Xml, element: &BytesStart) -> Result<Point<f64>> {
    Ok(Point::new(number(xml, element, "lon")?, number(xml, element, "lat")?))
}

fn number<T: FromStr>(xml: &Xml, element: &BytesStart, attribute: &str) -> Result<T> {
    let text = xml.attribute(element, attribute)?;
    text.trim().parse().map_err(|_| {
        let cause =
            format!("expected a number as the {attribute} of <{}>, not {text:?}", name(element));
        xml.blame(Error::new(cause))
    })
}
