//! From the ways and nodes of OpenStreetMap, in either of its formats, to a map.
//!
//! The ways are read first, and then only the nodes that the roads among them name. Both are put
//! in the order of their ids, so the map does not depend on the format or the order of a file.

use super::map::{Length, Map};
use super::profile::{self, Rules};
use crate::base::memory;
use crate::base::text::count;
use crate::instance::Provenance;
use crate::{Error, Message, Point, Result};

/// A way that is a road.
#[derive(Debug, PartialEq)]
pub(super) struct Way {
    pub(super) id: i64,
    pub(super) nodes: Vec<i64>,
    pub(super) rules: Rules,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub(super) id: i64,
    pub(super) at: Point<f64>,
    pub(super) is_barrier: bool,
}

/// The roads of a file, which wait for their nodes.
pub(super) struct Extract {
    ways: Vec<Way>,
    /// The nodes that they name, in rising order.
    ids: Vec<i64>,
    /// What the file has said of each.
    nodes: Vec<Option<Node>>,
}

impl Extract {
    /// `others` are the ids of the ways that are deleted, or that have tags and are no road.
    pub(super) fn new(mut ways: Vec<Way>, others: &[i64]) -> Result<Self> {
        ways.sort_unstable_by_key(|way| way.id);
        // Extracts that were merged repeat what they share.
        ways.dedup();
        let twice = ways.windows(2).find(|pair| pair[0].id == pair[1].id).map(|pair| &pair[0].id);
        let is_road = |id: &&i64| ways.binary_search_by_key(*id, |way| way.id).is_ok();
        if let Some(id) = twice.or_else(|| others.iter().find(is_road)) {
            return Err(two_versions().at(format_args!("way {id}")));
        }
        let mut ids = memory::with_capacity(ways.iter().map(|way| way.nodes.len()).sum())?;
        ids.extend(ways.iter().flat_map(|way| &way.nodes));
        ids.sort_unstable();
        ids.dedup();
        Ok(Self { ways, nodes: memory::filled(None, ids.len())?, ids })
    }

    pub(super) fn needs(&self, node: i64) -> bool {
        self.ids.binary_search(&node).is_ok()
    }

    /// Takes a node, if some road names it.
    pub(super) fn add(&mut self, mut node: Node) -> Result<()> {
        let Ok(position) = self.ids.binary_search(&node.id) else { return Ok(()) };
        let blame = |error: Error| error.at(format_args!("node {}", node.id));
        if !is_on_globe(node.at) {
            let Point { x, y } = node.at;
            return Err(blame(Error::new(format!("lon {x}, lat {y} is not on the globe"))));
        }
        if let Some(known) = self.nodes[position] {
            if known.at != node.at {
                return Err(blame(two_versions()));
            }
            node.is_barrier |= known.is_barrier;
        }
        self.nodes[position] = Some(node);
        Ok(())
    }

    /// Once all nodes are added, refuses one that the file also has as deleted.
    pub(super) fn deny(&self, node: i64) -> Result<()> {
        match self.ids.binary_search(&node).ok().and_then(|position| self.nodes[position]) {
            Some(_) => Err(two_versions().at(format_args!("node {node}"))),
            None => Ok(()),
        }
    }

    /// Adds the roads to an empty map. A way is split at a barrier, and where a node is missing.
    pub(super) fn into_map(self, mut map: Map, origin: &mut Provenance) -> Result<Map> {
        let vertex = |node: &Option<Node>| node.map_or(Point::default(), |node| node.at);
        map.vertices = memory::collect(self.nodes.iter().map(vertex))?;
        let (mut positions, mut path) = (Vec::new(), Vec::new());
        let (mut broken, mut untimed) = (Vec::<i64>::new(), 0);
        for Way { id, nodes, rules } in &self.ways {
            positions.clear();
            positions.extend(nodes.iter().filter_map(|id| self.ids.binary_search(id).ok()));
            let is_whole = positions.iter().all(|&at| self.nodes[at].is_some());
            broken.extend((!is_whole).then_some(id));
            let is_split = |&at: &usize| self.nodes[at].is_none_or(|node| node.is_barrier);
            let inner = positions.get(1..positions.len().saturating_sub(1)).unwrap_or_default();
            // A duration is that of the whole crossing, so it says nothing of a part.
            let duration = rules.duration.filter(|_| is_whole && !inner.iter().any(is_split));
            untimed += usize::from(rules.is_ferry && duration.is_none());
            let lengths = rules.speeds.map(|speed| match (speed?, duration) {
                (_, Some(minutes)) if map.scale.is_time() => Some(Length::Whole(minutes)),
                (speed, _) => Some(Length::Rate(map.scale.rate(speed))),
            });
            for &position in &positions {
                match self.nodes[position] {
                    Some(node) if !node.is_barrier => {
                        memory::push(&mut path, position)?;
                        continue;
                    }
                    // Each side of a barrier ends at a vertex of its own, so that none leads across.
                    Some(barrier) => memory::push(&mut path, map.add_vertex(barrier.at)?)?,
                    None => {}
                }
                map.add_road(&path, lengths, rules.is_joinable)?;
                path.clear();
                if let Some(barrier) = self.nodes[position] {
                    path.push(map.add_vertex(barrier.at)?);
                }
            }
            map.add_road(&path, lengths, rules.is_joinable)?;
            path.clear();
        }
        if let Some(first) = broken.first() {
            origin.warn(Message::plain(format!(
                "the file lacks {} of {}, such as way {first}; a road ends where a node is missing",
                count(self.nodes.iter().filter(|node| node.is_none()).count(), "node"),
                count(broken.len(), "road"),
            )));
        }
        if map.scale.is_time() {
            let unread = self.ways.iter().filter(|way| way.rules.has_unread_limit).count();
            origin.notes.extend(unread_limits(unread));
            if untimed > 0 {
                let (routes, speed) = (count(untimed, "ferry route"), profile::FERRY);
                origin.notes.push(format!("{speed} km/h on {routes} with no known duration"));
            }
        }
        Ok(map)
    }
}

/// A note on the roads whose `maxspeed` is not understood, if there are any.
pub(super) fn unread_limits(roads: usize) -> Option<String> {
    let words =
        || format!("the default speed on {} whose maxspeed is no speed", count(roads, "road"));
    (roads > 0).then(words)
}

pub(super) fn is_on_globe(at: Point<f64>) -> bool {
    at.x.abs() <= 180.0 && at.y.abs() <= 90.0
}

fn two_versions() -> Error {
    Error::new("the file has two versions of it; keep one, as osmium time-filter does")
}
