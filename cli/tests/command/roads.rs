//! Travel on roads. Made-up maps lie at the equator, where a step of 0.001° has a known length.

mod command;
mod formats;
mod profiles;
mod public;
mod random;
mod untidy;

use std::fmt::Write;

use minisum::instance::{Distances, Unit};
use minisum::read::{self, Options, TravelMode};
use minisum::{Instance, Result};

/// The metres in 0.001° of a great circle.
const STEP: f64 = 6_371_008.8 * std::f64::consts::PI / 180_000.0;

const STREET: &str = "highway=residential";

/// A place or a node, in steps east and north of 0°, 0°.
type At = (f64, f64);

/// A file of OpenStreetMap's XML. Ways share a node where they share its position.
#[derive(Clone, Debug, Default)]
struct Osm {
    nodes: Vec<(At, String)>,
    ways: String,
}

impl Osm {
    /// Tags are written as `highway=primary,oneway=yes`.
    fn way(mut self, tags: &str, path: &[At]) -> Self {
        let refs = String::from_iter(path.iter().map(|&at| format!("<nd ref='{}'/>", self.id(at))));
        let id = self.ways.lines().count() + 1;
        writeln!(self.ways, "<way id='{id}'>{refs}{}</way>", elements(tags)).unwrap();
        self
    }

    fn node(mut self, tags: &str, at: At) -> Self {
        let id = self.id(at);
        self.nodes[id - 1].1 = elements(tags);
        self
    }

    fn id(&mut self, at: At) -> usize {
        if self.nodes.iter().all(|node| node.0 != at) {
            self.nodes.push((at, String::new()));
        }
        1 + self.nodes.iter().position(|node| node.0 == at).unwrap()
    }

    /// Each node and each way is on a line of its own.
    fn text(&self) -> String {
        let nodes = String::from_iter(self.nodes.iter().zip(1..).map(|(((x, y), tags), id)| {
            format!("<node id='{id}' lon='{}' lat='{}'>{tags}</node>\n", x / 1000.0, y / 1000.0)
        }));
        format!("<osm version='0.6'>\n{nodes}{}</osm>\n", self.ways)
    }

    fn read(&self, travel: TravelMode, unit: Unit, places: &[At]) -> Result<Instance> {
        on(self.text(), &table(places), Options::default().travel(travel).unit(unit))
    }

    /// The trip from each place to each, in steps.
    fn steps(&self, travel: TravelMode, places: &[At]) -> Vec<Vec<f64>> {
        let trips = trips(&self.read(travel, Unit::M, places).unwrap());
        trips.iter().map(|row| row.iter().map(|metres| metres / STEP).collect()).collect()
    }
}

fn elements(tags: &str) -> String {
    let pairs = tags.split(',').filter_map(|tag| tag.split_once('='));
    pairs.map(|(key, value)| format!("<tag k='{key}' v='{value}'/>")).collect()
}

/// Places with the ids `p0`, `p1` and so on.
fn table(places: &[At]) -> String {
    let row = |(at, (x, y)): (usize, &At)| format!("p{at},{},{}\n", x / 1000.0, y / 1000.0);
    "id,lon,lat\n".to_owned() + &String::from_iter(places.iter().enumerate().map(row))
}

/// The instance of a table of places on a file of roads.
fn on(roads: impl AsRef<[u8]>, places: &str, options: Options) -> Result<Instance> {
    let options = options.in_memory("roads", roads.as_ref()).roads("roads");
    read::instance_from_bytes(places.as_bytes(), &options)
}

/// The trip from each customer to each candidate, by Bellman and Ford's method.
fn trips(instance: &Instance) -> Vec<Vec<f64>> {
    let Distances::Network(network) = instance.distances() else { panic!("no network") };
    let row = |&start: &usize| {
        let mut lengths = vec![f64::INFINITY; network.nodes()];
        lengths[start] = 0.0;
        loop {
            let before = lengths.clone();
            for edge in network.edges() {
                lengths[edge.to] = lengths[edge.to].min(lengths[edge.from] + edge.length);
                if !network.is_directed() {
                    lengths[edge.from] = lengths[edge.from].min(lengths[edge.to] + edge.length);
                }
            }
            if lengths == before {
                return network.candidates().iter().map(|&node| lengths[node]).collect();
            }
        }
    };
    network.customers().iter().map(row).collect()
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    let is_near = found == expected || (found - expected).abs() <= 1e-4 * expected.min(10.0);
    assert!(is_near, "{found} is not {expected}");
}

#[track_caller]
fn assert_says(text: impl ToString, words: &[&str]) {
    let text = text.to_string();
    assert!(words.iter().all(|word| text.contains(word)), "{words:?} in {text}");
}
