//! GraphML as OSMnx writes it: nodes with `x` and `y`, and edges with OpenStreetMap's tags.
//!
//! Every value is text, and a list where an edge was made of several ways. A two-way street is two
//! edges, which become one road again, so that a place beside it can leave in both directions.

use std::collections::HashMap;

use super::ground::{Ground, squared_distance};
use super::map::{Length, Map};
use super::osm;
use super::profile;
use super::tags::Tags;
use crate::base::memory::{self, Room};
use crate::base::text::count;
use crate::instance::crs::System;
use crate::instance::{Provenance, check};
use crate::read::table::truth;
use crate::read::xml::{Xml, name};
use crate::read::{Options, TravelMode, geometry, systems};
use crate::{Error, Message, Point, Result};

/// The tags that say who may use an edge and how fast. Its direction is that of the edge itself.
const TAGS: [&str; 11] = [
    "highway",
    "maxspeed",
    "access",
    "vehicle",
    "motor_vehicle",
    "motorcar",
    "bicycle",
    "foot",
    "motorroad",
    "service",
    "area",
];

/// Below this many km/h, a time could overflow.
const LEAST_SPEED: f64 = 1e-3;

/// The values of a graph, a node or an edge, by the names of their keys.
type Data = HashMap<String, String>;

/// What a file says.
#[derive(Default)]
struct Document {
    /// The name of each key, by its id.
    keys: HashMap<String, String>,
    /// The default values for nodes and for edges.
    defaults: [Data; 2],
    data: Data,
    /// The nodes, and then the bends of the edges.
    vertices: Vec<Point<f64>>,
    /// The vertex of each node, by its id.
    nodes: HashMap<String, usize>,
    edges: Vec<Edge>,
    has_osm_ids: bool,
    /// How many edges have no direction, though they are marked as one-way.
    lost_directions: usize,
    has_driving_times: bool,
    unread_limits: usize,
    closed: usize,
}

/// An edge that may be travelled.
struct Edge {
    ends: [String; 2],
    line: Vec<Point<f64>>,
    length: Length,
    is_directed: bool,
    is_joinable: bool,
}

/// Reads what is within the root, which is open.
pub(super) fn read(mut xml: Xml, options: &Options, origin: &mut Provenance) -> Result<Map> {
    let (mut map, mut document, mut graphs) = (Map::of_osm(options)?, Document::default(), 0);
    while let Some(element) = xml.child()? {
        match name(&element) {
            "key" => {
                let [id, key, domain] =
                    ["id", "attr.name", "for"].map(|it| xml.attribute(&element, it));
                document.add_key(&mut xml, id?, key?, &domain?)?;
            }
            "graph" if graphs == 0 => {
                graphs += 1;
                let is_directed = xml.attribute(&element, "edgedefault")? != "undirected";
                document.add_graph(&mut xml, is_directed, &map)?;
            }
            "graph" => {
                return Err(xml.blame(Error::new("expected one graph, but this is a second")));
            }
            _ => xml.skip()?,
        }
    }
    xml.finish()?;
    document.review(&map, origin);
    let is_of_osmnx = document.data.get("created_with").is_some_and(|it| it.contains("OSMnx"));
    map.credit.take_if(|_| !is_of_osmnx && !document.has_osm_ids);
    let declared = document.data.get("crs").map(|name| system(name)).filter(System::is_understood);
    document.into_roads(&mut map)?;
    // Lengths are stated in metres whatever the system is, so the legs must be metres too.
    let system = systems::of_roads(declared.as_ref(), &mut map.vertices, options, origin)?;
    if !system.is_understood() {
        return Err(Error::advice(
            "the graph states no known coordinate system; name it with `crs`",
        ));
    }
    systems::onto_globe(&mut map.vertices, &system)?;
    Ok(map)
}

/// Early versions of OSMnx state a zone of UTM in PROJ's notation.
fn system(name: &str) -> System {
    let words = Vec::from_iter(name.split_whitespace());
    let zone = words.iter().find_map(|word| word.strip_prefix("+zone=")?.parse::<u32>().ok());
    let is_wgs84 = name.contains("=WGS84");
    match zone.filter(|zone| (1..=60).contains(zone) && words.contains(&"+proj=utm") && is_wgs84) {
        Some(zone) if words.contains(&"+south") => System::named(&format!("EPSG:327{zone:02}")),
        Some(zone) => System::named(&format!("EPSG:326{zone:02}")),
        None if is_wgs84 && words.contains(&"+proj=longlat") => System::wgs84(),
        None => System::named(name),
    }
}

impl Document {
    fn add_key(&mut self, xml: &mut Xml, id: String, key: String, domain: &str) -> Result<()> {
        while let Some(child) = xml.child()? {
            let value = xml.text()?;
            for (defaults, own) in self.defaults.iter_mut().zip(["node", "edge"]) {
                if name(&child) == "default" && [own, "all", ""].contains(&domain) {
                    defaults.insert(key.clone(), value.trim().to_owned());
                }
            }
        }
        self.keys.insert(id, key);
        Ok(())
    }

    fn add_graph(&mut self, xml: &mut Xml, is_directed: bool, map: &Map) -> Result<()> {
        while let Some(element) = xml.child()? {
            let attribute = |xml: &Xml, name| xml.attribute(&element, name);
            match name(&element) {
                "data" => {
                    let key = self.keys.get(&attribute(xml, "key")?).cloned();
                    self.data.insert(key.unwrap_or_default(), xml.text()?);
                }
                "node" => {
                    let (id, data) = (attribute(xml, "id")?, self.values(xml, &self.defaults[0])?);
                    self.add_node(id, &data).map_err(|error| xml.blame(error))?;
                }
                "edge" => {
                    let ends = [attribute(xml, "source")?, attribute(xml, "target")?];
                    let is_directed = attribute(xml, "directed")?.parse().unwrap_or(is_directed);
                    let data = self.values(xml, &self.defaults[1])?;
                    self.add_edge(ends, is_directed, &data, map)
                        .map_err(|error| xml.blame(error))?;
                }
                _ => xml.skip()?,
            }
        }
        Ok(())
    }

    /// Closes the open node or edge, and returns its values.
    fn values(&self, xml: &mut Xml, defaults: &Data) -> Result<Data> {
        let mut data = defaults.clone();
        while let Some(child) = xml.child()? {
            if name(&child) == "graph" {
                return Err(xml.blame(Error::new("a graph within a node or an edge is not read")));
            }
            let (key, value) = (self.keys.get(&xml.attribute(&child, "key")?), xml.text()?);
            // This is what pandas makes of a missing value.
            if let Some(key) = key.filter(|_| !["", "nan", "None"].contains(&value.trim())) {
                data.insert(key.clone(), value.trim().to_owned());
            }
        }
        Ok(data)
    }

    fn add_node(&mut self, id: String, data: &Data) -> Result<()> {
        let (Some(x), Some(y)) = (number(data, "x")?, number(data, "y")?) else {
            return Err(Error::new(format!(
                "node {id:?} has no x and y, which places need to join"
            )));
        };
        self.nodes.make_room(1)?;
        if self.nodes.contains_key(&id) {
            return Err(Error::new(format!("there are two nodes with the id {id:?}")));
        }
        self.nodes.insert(id, self.vertices.len());
        memory::push(&mut self.vertices, check::point(Point::new(x, y), false)?)
    }

    fn add_edge(
        &mut self,
        ends: [String; 2],
        is_directed: bool,
        data: &Data,
        map: &Map,
    ) -> Result<()> {
        let (travel, scale) = (map.mode(), &map.scale);
        let [metres, seconds, speed] = ["length", "travel_time", "speed_kph"]
            .map(|key| number(data, key)?.map(|value| check::amount(key, value)).transpose());
        let (metres, seconds, speed) = (metres?, seconds?, speed?);
        self.has_osm_ids |= data.contains_key("osmid");
        self.has_driving_times |= seconds.or(speed).is_some();
        // OSMnx works these out for cars, whatever the graph is for.
        let [seconds, speed] =
            [seconds, speed].map(|it| it.filter(|_| travel == TravelMode::Car && scale.is_time()));
        let (usual, is_joinable) = if data.contains_key("highway") {
            let Some(rules) = rules(data, travel) else {
                self.closed += 1;
                return Ok(());
            };
            self.unread_limits +=
                usize::from(rules.has_unread_limit && seconds.or(speed).is_none());
            (rules.speed, rules.is_joinable)
        } else if travel == TravelMode::Car && scale.is_time() && seconds.or(speed).is_none() {
            return Err(Error::advice(
                "an edge has no travel_time, speed_kph or highway, and so no speed; use `unit` km, m or mi",
            ));
        } else {
            (profile::leg_speed(travel), true)
        };
        if speed.is_some_and(|speed| speed < LEAST_SPEED) && seconds.is_none() {
            return Err(Error::new(
                "speed_kph is zero, or nearly; remove the edge if it is closed",
            ));
        }
        let rate = scale.rate(speed.unwrap_or(usual));
        let length = match (seconds, metres) {
            (Some(seconds), _) => Length::Whole(seconds / 60.0),
            (None, Some(metres)) => Length::Whole(rate * metres),
            (None, None) => Length::Rate(rate),
        };
        let line = data.get("geometry").map(|text| line(text)).transpose()?.unwrap_or_default();
        let is_one_way = data.get("oneway").is_some_and(|it| truth(it) == Some(true));
        self.lost_directions +=
            usize::from(is_one_way && !is_directed && travel != TravelMode::Walk);
        let is_directed = is_directed && travel != TravelMode::Walk;
        memory::push(&mut self.edges, Edge { ends, line, length, is_directed, is_joinable })
    }

    fn review(&self, map: &Map, origin: &mut Provenance) {
        if self.lost_directions > 0 {
            origin.warn(Message::plain(format!(
                "the graph gives no direction to {} marked oneway, which may be travelled both ways",
                count(self.lost_directions, "edge")
            )));
        }
        let travel = map.mode();
        if self.closed > 0 {
            let edges = count(self.closed, "edge");
            origin.notes.push(format!("left out {edges} that cannot be used {}", travel.phrase()));
        }
        if map.scale.is_time() {
            origin.notes.extend(osm::unread_limits(self.unread_limits));
            if self.has_driving_times && travel != TravelMode::Car {
                origin.warn(Message::advice(&format!(
                    "travel_time and speed_kph are taken to be for cars, and not used with `travel` {}",
                    travel.name()
                )));
            }
        }
    }

    /// Adds the edges to an empty map. An edge and its reverse make one road.
    fn into_roads(self, map: &mut Map) -> Result<()> {
        map.vertices = self.vertices;
        // The road of each course that has one, with its ends in rising order.
        let mut roads: HashMap<_, usize> = HashMap::new();
        roads.make_room(self.edges.len())?;
        for edge in self.edges {
            let [from, to] = edge.ends.each_ref().map(|id| {
                self.nodes.get(id).copied().ok_or_else(|| {
                    let [from, to] = &edge.ends;
                    Error::new(format!("there is no node {id:?}"))
                        .at(format_args!("the edge from {from:?} to {to:?}"))
                })
            });
            let mut ends = [from?, to?];
            let mut bends = bends(edge.line, ends.map(|node| map.vertices[node]));
            let mut lengths = [Some(edge.length), Some(edge.length).filter(|_| !edge.is_directed)];
            let bits = |at: &Point<f64>| [at.x.to_bits(), at.y.to_bits()];
            let is_backward = || bends.iter().map(bits).gt(bends.iter().rev().map(bits));
            // A loop has no lower end, so its bends decide which way it is turned.
            if ends[0] > ends[1] || ends[0] == ends[1] && is_backward() {
                ends.reverse();
                bends.reverse();
                lengths.reverse();
            }
            let course = (ends, Vec::from_iter(bends.iter().map(bits)), edge.is_joinable);
            if let Some(&road) = roads.get(&course)
                && let Some(merged) = merged(map.roads[road].lengths, lengths)
            {
                map.roads[road].lengths = merged;
                continue;
            }
            roads.insert(course, map.roads.len());
            let mut path = vec![ends[0]];
            for at in bends {
                memory::push(&mut path, map.add_vertex(at)?)?;
            }
            path.push(ends[1]);
            map.add_road(&path, lengths, edge.is_joinable)?;
        }
        Ok(())
    }
}

/// What the tags of an edge allow.
struct EdgeRules {
    speed: f64,
    is_joinable: bool,
    has_unread_limit: bool,
}

/// `None` if some way in the edge is closed. Otherwise the slowest of them counts.
fn rules(data: &Data, travel: TravelMode) -> Option<EdgeRules> {
    let lists =
        Vec::from_iter(TAGS.into_iter().filter_map(|key| Some((key, list(data.get(key)?)))));
    let mut edge = EdgeRules { speed: f64::INFINITY, is_joinable: true, has_unread_limit: false };
    // Which values belong together is lost, so each is tried once.
    for turn in 0..lists.iter().map(|it| it.1.len()).max()? {
        let mut tags = Vec::from_iter(lists.iter().map(|(key, all)| (*key, all[turn % all.len()])));
        tags.push(("oneway", "no"));
        let rules = profile::rules(Tags(&tags), travel)?;
        edge.speed = edge.speed.min(rules.speeds[0]?);
        edge.is_joinable &= rules.is_joinable;
        edge.has_unread_limit |= rules.has_unread_limit;
    }
    Some(edge)
}

/// The values in a list as Python writes it, such as `['30', '50']`, or the one value.
fn list(value: &str) -> Vec<&str> {
    match value.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        Some(items) => items.split(',').map(|it| it.trim().trim_matches(['\'', '"'])).collect(),
        None => vec![value],
    }
}

fn number(data: &Data, key: &str) -> Result<Option<f64>> {
    let parse = |text: &String| {
        text.parse().map_err(|_| Error::new(format!("expected a number as {key}, not {text:?}")))
    };
    data.get(key).map(parse).transpose()
}

fn line(text: &str) -> Result<Vec<Point<f64>>> {
    let shape = geometry::wkt(text)?;
    match <[_; 1]>::try_from(shape.lines) {
        Ok([line]) => line.into_iter().map(|at| check::point(at, false)).collect(),
        Err(_) => Err(Error::new("expected one LINESTRING as the geometry of an edge")),
    }
}

/// The points of an edge's line between its ends, from the first to the second.
fn bends(mut line: Vec<Point<f64>>, ends: [Point<f64>; 2]) -> Vec<Point<f64>> {
    let apart = |a, b| squared_distance(Ground::Plane.lift(a), Ground::Plane.lift(b));
    // In a graph without directions, a line may be drawn from either end.
    if let [first, .., last] = line[..]
        && apart(first, ends[1]) + apart(last, ends[0])
            < apart(first, ends[0]) + apart(last, ends[1])
    {
        line.reverse();
    }
    line.pop_if(|last| *last == ends[1]);
    if line.first() == Some(&ends[0]) {
        line.remove(0);
    }
    line
}

/// The shorter length in each direction, of two edges on one course, if those can be compared.
fn merged(a: [Option<Length>; 2], b: [Option<Length>; 2]) -> Option<[Option<Length>; 2]> {
    let shorter = |way: usize| match (a[way], b[way]) {
        (None, only) | (only, None) => Some(only),
        (Some(Length::Rate(a)), Some(Length::Rate(b))) => Some(Some(Length::Rate(a.min(b)))),
        (Some(Length::Whole(a)), Some(Length::Whole(b))) => Some(Some(Length::Whole(a.min(b)))),
        _ => None,
    };
    Some([shorter(0)?, shorter(1)?])
}
