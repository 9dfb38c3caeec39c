//! OpenStreetMap's PBF format, through `osmpbf`. Its blocks are unpacked side by side.

use std::fmt::Display;

use osmpbf::{Blob, BlobError, BlobReader, BlobType, ErrorKind, PrimitiveBlock};
use rayon::iter::{IntoParallelRefIterator, ParallelIterator};

use super::map::Map;
use super::osm::{self, Extract, Node, Way};
use super::profile;
use super::tags::Tags;
use crate::base::memory::{self, Room};
use crate::instance::Provenance;
use crate::read::TravelMode;
use crate::{Error, Point, Result};

/// What a file may require of its reader.
const FEATURES: [&str; 3] = ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"];

/// A block of data, still packed.
struct Block {
    /// Where it starts in the file.
    byte: usize,
    blob: Blob,
}

/// What the first look at a block finds.
#[derive(Default)]
struct Roads {
    ways: Vec<Way>,
    /// As [`Extract::new`] takes them.
    others: Vec<i64>,
    /// Some files give the locations of nodes in their ways.
    located: Vec<Node>,
    has_nodes: bool,
}

pub(super) fn read(bytes: Vec<u8>, map: Map, origin: &mut Provenance) -> Result<Map> {
    let (blocks, travel) = (blocks(bytes)?, map.mode());
    let (mut ways, mut located, mut with_nodes) = (Vec::new(), Vec::new(), Vec::new());
    let mut others = Vec::new();
    // The results are taken in order, so an error is that of the first bad block.
    let found: Vec<_> = blocks.par_iter().map(|it| it.read(|data| roads(data, travel))).collect();
    for (block, roads) in blocks.iter().zip(found) {
        let mut roads = roads?;
        ways.make_room(roads.ways.len())?;
        ways.append(&mut roads.ways);
        others.make_room(roads.others.len())?;
        others.append(&mut roads.others);
        located.push(roads.located);
        with_nodes.extend(roads.has_nodes.then_some(block));
    }
    let mut extract = Extract::new(ways, &others)?;
    let found: Vec<_> =
        with_nodes.par_iter().map(|it| it.read(|data| nodes(data, &extract, travel))).collect();
    for nodes in found.into_iter().chain(located.into_iter().map(Ok)) {
        nodes?.into_iter().try_for_each(|node| extract.add(node))?;
    }
    extract.into_map(map, origin)
}

/// The blocks of data, once the header has shown that they can be read.
fn blocks(bytes: Vec<u8>) -> Result<Vec<Block>> {
    memory::probe::<u8>(bytes.len())?;
    let (mut rest, mut blocks) = (&bytes[..], Vec::new());
    while !rest.is_empty() {
        let byte = bytes.len() - rest.len();
        // `osmpbf` takes a few stray bytes for the end of the file, so the end is looked for here.
        let next = BlobReader::new(&mut rest).next();
        let blob = match next {
            Some(Ok(blob)) => blob,
            Some(Err(error)) if !rest.is_empty() => return Err(at_byte(damaged(error), byte)),
            _ => {
                return Err(at_byte(
                    Error::new("the file is cut short; did a download fail?"),
                    byte,
                ));
            }
        };
        match blob.get_type() {
            BlobType::OsmHeader => check_header(&blob).map_err(|error| at_byte(error, byte))?,
            BlobType::OsmData => memory::push(&mut blocks, Block { byte, blob })?,
            // The format lets a reader skip these, but one may be data whose name was damaged.
            BlobType::Unknown(kind) => {
                return Err(at_byte(
                    damaged(format_args!("a block of the kind {kind:.40?}")),
                    byte,
                ));
            }
        }
    }
    Ok(blocks)
}

fn check_header(blob: &Blob) -> Result<()> {
    let header = blob.to_headerblock().map_err(not_unpacked)?;
    match header.required_features().iter().find(|it| !FEATURES.contains(&it.as_str())) {
        Some(feature) if feature == "HistoricalInformation" => Err(Error::new(
            "this file has the history of the map; take one moment of it, as osmium time-filter does",
        )),
        Some(feature) => Err(Error::new(format!("the file needs {feature:?}, which is not read"))),
        None => Ok(()),
    }
}

impl Block {
    fn read<T>(&self, reader: impl FnOnce(&PrimitiveBlock) -> Result<T>) -> Result<T> {
        let data = self.blob.to_primitiveblock().map_err(not_unpacked);
        data.and_then(|data| reader(&data)).map_err(|error| at_byte(error, self.byte))
    }
}

fn roads(data: &PrimitiveBlock, travel: TravelMode) -> Result<Roads> {
    let (mut roads, mut tags) = (Roads::default(), Vec::new());
    for group in data.groups() {
        roads.has_nodes |= group.nodes().len() + group.dense_nodes().len() > 0;
        for way in group.ways() {
            read_tags(data, way.raw_tags(), &mut tags)?;
            let rules = profile::rules(Tags(&tags), travel).filter(|_| way.info().visible());
            let Some(rules) = rules else {
                if !tags.is_empty() || !way.info().visible() {
                    memory::push(&mut roads.others, way.id())?;
                }
                continue;
            };
            let nodes = memory::collect(way.refs())?;
            for (&id, at) in nodes.iter().zip(way.node_locations()) {
                let at = point(at.nano_lon(), at.nano_lat());
                // A location that the writer lacked is written as one off the globe.
                if osm::is_on_globe(at) {
                    memory::push(&mut roads.located, Node { id, at, is_barrier: false })?;
                }
            }
            memory::push(&mut roads.ways, Way { id: way.id(), nodes, rules })?;
        }
    }
    Ok(roads)
}

/// The nodes of a block that some road names.
fn nodes(data: &PrimitiveBlock, extract: &Extract, travel: TravelMode) -> Result<Vec<Node>> {
    let (mut nodes, mut tags) = (Vec::new(), Vec::new());
    let mut add = |id, at, tags: &[_]| {
        memory::push(
            &mut nodes,
            Node { id, at, is_barrier: profile::is_barrier(Tags(tags), travel) },
        )
    };
    for group in data.groups() {
        for node in group.nodes().filter(|node| extract.needs(node.id())) {
            read_tags(data, node.raw_tags(), &mut tags)?;
            add(node.id(), point(node.nano_lon(), node.nano_lat()), &tags)?;
        }
        for node in group.dense_nodes().filter(|node| extract.needs(node.id())) {
            let positions = node.raw_tags().map(|(key, value)| (key as u32, value as u32));
            read_tags(data, positions, &mut tags)?;
            add(node.id(), point(node.nano_lon(), node.nano_lat()), &tags)?;
        }
    }
    Ok(nodes)
}

/// Looks up tags among a block's strings. `osmpbf` would stop in silence at one that is damaged,
/// and so lose those after it.
fn read_tags<'a>(
    data: &'a PrimitiveBlock,
    positions: impl Iterator<Item = (u32, u32)>,
    tags: &mut Vec<(&'a str, &'a str)>,
) -> Result<()> {
    let text = |position: u32| match data.raw_stringtable().get(position as usize) {
        // All that has a meaning here is ASCII, so a name in another encoding does no harm.
        Some(bytes) => Ok(str::from_utf8(bytes).unwrap_or("\u{fffd}")),
        None => Err(damaged("a tag is not among the strings of its block")),
    };
    tags.clear();
    for (key, value) in positions {
        memory::push(tags, (text(key)?, text(value)?))?;
    }
    Ok(())
}

/// From billionths of a degree. A division gives the very double that the XML's decimals do.
fn point(longitude: i64, latitude: i64) -> Point<f64> {
    Point::new(longitude as f64 / 1e9, latitude as f64 / 1e9)
}

fn not_unpacked(error: osmpbf::Error) -> Error {
    match error.kind() {
        ErrorKind::Blob(BlobError::Empty) => Error::new(
            "a block is empty, or packed with something other than zlib; rewrite the file with osmium cat",
        ),
        _ => damaged(error),
    }
}

fn damaged(cause: impl Display) -> Error {
    Error::new(format!("the PBF file is damaged: {cause}"))
}

fn at_byte(error: Error, byte: usize) -> Error {
    error.at(format_args!("byte {byte}"))
}
