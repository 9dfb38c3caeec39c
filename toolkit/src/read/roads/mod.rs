//! Places on roads: from a file of roads to a network in which each place is a leaf.
//!
//! A reader of one format gives a [`Map`]. Its segments make a [`Graph`], whose strongly connected
//! [`Parts`] say which roads can be used. Each place is snapped to the nearest of those, and chains
//! of segments are then contracted. Every step gives the same bits on any platform, so that a
//! result can record a digest of the network. `docs/roads.md` states the rules.

mod contract;
mod graph;
mod graphml;
mod ground;
mod lines;
mod map;
mod osm;
mod osm_pbf;
mod osm_xml;
mod parts;
mod profile;
mod review;
mod snap;
mod tags;

use std::path::Path;

use minisum_verifier::result::ROADS_DIGEST;
use serde_json::json;
use sha2::{Digest, Sha256};

use self::graph::Graph;
use self::ground::Ground;
use self::map::Map;
use self::parts::Parts;
use self::snap::Snaps;
use super::layer::{self, Input, Layer};
use super::source::{Kind, Source};
use super::xml::{self, Xml};
use super::{Options, systems};
use crate::base::memory;
use crate::instance::{Network, Places, Provenance, Streets, check};
use crate::{Error, Instance, Point, Result};

/// The instance of these places on the roads in `file`.
pub(super) fn instance(
    file: &Path,
    customers: Places,
    candidates: Option<Places>,
    options: &Options,
    origin: &mut Provenance,
) -> Result<Instance> {
    let in_file = |error: Error| error.in_file(file);
    let mut own = Provenance::default();
    let mut map = open(file, options, origin, &mut own).map_err(in_file)?;
    let graph = Graph::new(&mut map).map_err(in_file)?;
    let (parts, index) = Parts::find(&graph, &map).map_err(in_file)?;
    own.notes.extend(review::left_out(&graph, &parts, &map));
    // Only in a layer of lines do coordinates say what is joined.
    if map.travel.is_none()
        && let Some(warning) = review::loose_ends(&graph, &map.scale).map_err(in_file)?
    {
        own.warn(warning);
    }
    origin.absorb(own, file);

    let groups = Vec::from_iter(
        [("customer", Some(&customers)), ("candidate", candidates.as_ref())]
            .into_iter()
            .filter_map(|(noun, places)| Some(Group { noun, places: places? })),
    );
    let points = points_on(&map, &groups, options, origin)?;
    let snaps = Snaps::new(&points, &graph, &index)?;
    drop(index);
    let review = review::Review { file, map: &map, graph: &graph, parts: &parts, snaps: &snaps };
    review.places(&groups, &points, options, origin)?;
    let (description, snapping) = (review.description(), review.snapping());

    let built = contract::network(&graph, &parts, &snaps, &map.scale).map_err(in_file)?;
    let (of_customers, of_candidates) = built.places.split_at(customers.len());
    let of_candidates = if candidates.is_some() { of_candidates } else { of_customers };
    let network = (built.network)
        .with_customers(memory::collect(of_customers.iter().copied())?)?
        .with_candidates(memory::collect(of_candidates.iter().copied())?)?;
    origin.options.extend(map.travel.map(|travel| ("travel".into(), json!(travel))));
    origin.options.extend(map.scale.option.map(|unit| ("unit".into(), json!(unit))));
    origin.options.insert(ROADS_DIGEST.into(), digest(&network).into());

    let points = systems::draw_roads(built.points, &map.system, options, origin);
    let streets = Streets {
        pieces: built.pieces,
        points: points.map_err(in_file)?,
        unit: map.scale.unit,
        symbol: map.scale.symbol,
        credit: map.credit,
        description,
        snapping,
    };
    Instance::from_roads(customers, candidates, network, streets)
}

/// The customers, or the candidates if they are other places.
struct Group<'a> {
    noun: &'static str,
    places: &'a Places,
}

/// Tells what kind of file it is, and reads it. What is noted about it goes to `own`.
fn open(file: &Path, options: &Options, main: &Provenance, own: &mut Provenance) -> Result<Map> {
    let mut options = options.clone();
    // A layer is that of the first file that has any.
    options.layer.take_if(|_| main.obeyed.contains("layer"));
    let source = Source::open(file, &options)?;
    // XML states its own encoding, and the option is for the customers' file.
    options.encoding.take_if(|_| matches!(&source, Source::Package(it) if it.kind == Kind::Xml));
    let options = &options;
    let whole = |part: Option<String>| part.map_or(Ok(()), |part| Err(layer::no_layers(&part)));
    match layer::open(source, options, own)? {
        Input::Layer(Layer::Pbf(package)) => {
            whole(package.part)?;
            osm_pbf::read(package.bytes, Map::of_osm(options)?, own)
        }
        Input::Layer(Layer::Xml(text, part)) => {
            let mut xml = Xml::new(&text);
            match xml.child()?.as_ref().map(xml::name) {
                Some("osm") => whole(part).and(osm_xml::read(xml, Map::of_osm(options)?, own)),
                Some("graphml") => whole(part).and(graphml::read(xml, options, own)),
                Some("osmChange") => Err(Error::new(
                    "this is a list of changes to a map; apply it to an extract, as osmium apply-changes does",
                )),
                _ => lines::from_layer(Layer::Xml(text, part), options, own),
            }
        }
        Input::Layer(layer) => lines::from_layer(layer, options, own),
        Input::Text(text) => lines::from_text(text, options, own),
        Input::Workbook(..) => Err(lines::no_roads()),
    }
}

/// Where the places are in the map's system, one group after the other.
fn points_on(
    map: &Map,
    groups: &[Group],
    options: &Options,
    origin: &mut Provenance,
) -> Result<Vec<Point<f64>>> {
    let mut points = memory::with_capacity(groups.iter().map(|it| it.places.len()).sum())?;
    for group in groups {
        if group.places.is_empty() {
            return Err(Error::new(format!("there are no {}s", group.noun)));
        }
        points.extend(group.places.points().ok_or_else(|| {
            Error::advice("`roads` needs coordinates for customers and candidates")
        })?);
    }
    let name = |mut index: usize| {
        let mut group = &groups[0];
        if index >= group.places.len() {
            (index, group) = (index - group.places.len(), &groups[1]);
        }
        format!("{} {:?}", group.noun, group.places.id(index))
    };
    systems::meet_roads(&mut points, &name, &map.system, options, origin)?;
    for (index, at) in points.iter_mut().enumerate() {
        *at = check::point(*at, map.ground == Ground::Sphere).map_err(|it| it.at(name(index)))?;
    }
    Ok(points)
}

/// The SHA-256 of all that distances depend on, as 64-bit little-endian words.
fn digest(network: &Network) -> String {
    let (edges, customers, candidates) =
        (network.edges(), network.customers(), network.candidates());
    let is_directed = usize::from(network.is_directed());
    let mut hash = Sha256::new();
    for count in [network.nodes(), is_directed, edges.len(), customers.len(), candidates.len()] {
        hash.update((count as u64).to_le_bytes());
    }
    for edge in edges {
        let words = [edge.from as u64, edge.to as u64, edge.length.to_bits()];
        hash.update(words.map(u64::to_le_bytes).as_flattened());
    }
    for &node in customers.iter().chain(candidates) {
        hash.update((node as u64).to_le_bytes());
    }
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}
