//! From segments to a network: chains between junctions, cut where places join them.
//!
//! What is rounded is the distance along a chain, and not the length of each piece. A chain is
//! therefore as long whichever places join it, and its rounding does not grow with its segments.

use super::graph::{Graph, Step};
use super::map::Scale;
use super::parts::Parts;
use super::snap::Snaps;
use crate::base::memory;
use crate::instance::{Edge, Network, Street};
use crate::{Error, ErrorKind, Point, Result};

/// Up to so many grains, a double holds every whole number of them.
const EXACT: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

pub(super) struct Built {
    /// Its last nodes are the locations of the places.
    pub(super) network: Network,
    /// The node of each place.
    pub(super) places: Vec<usize>,
    pub(super) pieces: Vec<Street>,
    /// The lines of the pieces, in the map's system.
    pub(super) points: Vec<Point<f64>>,
}

pub(super) fn network(graph: &Graph, parts: &Parts, snaps: &Snaps, scale: &Scale) -> Result<Built> {
    let mut chains = Chains::new(graph, parts, snaps, scale.grain)?;
    chains.walk_all()?;
    let Chains { pieces, points, nodes, node_of_vertex, node_of_snap, .. } = chains;

    let is_directed = pieces.iter().any(|piece| piece.forward != piece.backward);
    let copies = if is_directed { 2 } else { 1 };
    let mut edges = memory::with_capacity(copies * (pieces.len() + snaps.all.len()))?;
    let mut link = |from, to, [forward, backward]: [Option<f64>; 2]| {
        edges.extend(forward.map(|length| Edge { from, to, length }));
        if is_directed {
            edges.extend(backward.map(|length| Edge { from: to, to: from, length }));
        }
    };
    // A loop is on no shortest path, so it is only drawn.
    for piece in pieces.iter().filter(|piece| piece.from != piece.to) {
        link(piece.from, piece.to, [piece.forward, piece.backward]);
    }
    for (location, snap) in snaps.all.iter().enumerate() {
        let at_vertex = snap.vertex(graph).and_then(|vertex| node_of_vertex[vertex]);
        let leg = round(snap.leg * scale.leg_rate, scale.grain);
        link(nodes + location, at_vertex.unwrap_or(node_of_snap[location]), [Some(leg); 2]);
    }
    if edges.iter().map(|edge| edge.length / scale.grain).sum::<f64>() >= EXACT {
        let cause = "the roads and the legs to them are too long to add up exactly; are all \
                     coordinates and lengths right?";
        return Err(Error::new(cause).with_kind(ErrorKind::Limit));
    }
    // A new network lists all its nodes as customers and as candidates.
    memory::probe::<[usize; 2]>(nodes + snaps.all.len())?;
    let network = Network::new(nodes + snaps.all.len(), edges, is_directed)?;
    let places = memory::collect(snaps.locations.iter().map(|location| nodes + location))?;
    Ok(Built { network, places, pieces, points })
}

fn round(length: f64, grain: f64) -> f64 {
    (length / grain).round() * grain
}

struct Chains<'a> {
    graph: &'a Graph,
    parts: &'a Parts,
    snaps: &'a Snaps,
    grain: f64,
    /// The locations that join a segment between its ends, by segment and then along it.
    within: Vec<usize>,
    /// Whether some place joins at each vertex.
    is_joined: Vec<bool>,
    is_walked: Vec<bool>,
    nodes: usize,
    node_of_vertex: Vec<Option<usize>>,
    /// For the locations of `within`.
    node_of_snap: Vec<usize>,
    pieces: Vec<Street>,
    points: Vec<Point<f64>>,
}

/// The start of the piece that is being walked.
struct Mark {
    node: usize,
    /// Its position among the points.
    point: usize,
    /// Its rounded distance from the start of the chain, and back to that.
    along: [Option<f64>; 2],
}

impl<'a> Chains<'a> {
    fn new(graph: &'a Graph, parts: &'a Parts, snaps: &'a Snaps, grain: f64) -> Result<Self> {
        let mut is_joined = memory::filled(false, graph.vertices.len())?;
        let mut within = memory::with_capacity(snaps.all.len())?;
        for (location, snap) in snaps.all.iter().enumerate() {
            match snap.vertex(graph) {
                Some(vertex) => is_joined[vertex] = true,
                None => within.push(location),
            }
        }
        // Positive doubles are in the order of their bits.
        within
            .sort_unstable_by_key(|&it| (snaps.all[it].segment, snaps.all[it].share.to_bits(), it));
        Ok(Self {
            graph,
            parts,
            snaps,
            grain,
            within,
            is_joined,
            is_walked: memory::filled(false, graph.segments.len())?,
            nodes: 0,
            node_of_vertex: memory::filled(None, graph.vertices.len())?,
            node_of_snap: memory::filled(0, snaps.all.len())?,
            pieces: Vec::new(),
            points: Vec::new(),
        })
    }

    fn walk_all(&mut self) -> Result<()> {
        let (graph, parts) = (self.graph, self.parts);
        for vertex in 0..graph.vertices.len() {
            for &step in graph.steps(vertex) {
                let is_new = parts.is_kept(step.segment()) && !self.is_walked[step.segment()];
                if is_new && self.onward(step.reversed()).is_none() {
                    self.walk(step)?;
                }
            }
        }
        // What is left are rings without a junction.
        for segment in 0..graph.segments.len() {
            if parts.is_kept(segment) && !self.is_walked[segment] {
                self.walk(Step::new(segment, 0))?;
            }
        }
        Ok(())
    }

    /// The step that continues a chain after this one. There is none at a junction, at a dead end,
    /// or where the directions that may be travelled change.
    fn onward(&self, step: Step) -> Option<Step> {
        let graph = self.graph;
        let is_other =
            |next: &&Step| **next != step.reversed() && self.parts.is_kept(next.segment());
        let mut others = graph.steps(graph.target(step)).iter().filter(is_other);
        let (&next, None) = (others.next()?, others.next()) else { return None };
        let directions = |step: Step| [step, step.reversed()].map(|it| graph.is_open(it));
        (directions(next) == directions(step)).then_some(next)
    }

    /// Adds the pieces of the chain that starts with this step.
    fn walk(&mut self, mut step: Step) -> Result<()> {
        let graph = self.graph;
        let start = graph.target(step.reversed());
        let lengths = |step: Step| [step, step.reversed()].map(|it| graph.length(it));
        let mut along = lengths(step).map(|length| length.map(|_| 0.0));
        let mut mark = Mark { node: self.node_at(start), point: self.points.len(), along };
        memory::push(&mut self.points, graph.vertices[start])?;
        loop {
            self.is_walked[step.segment()] = true;
            let own = lengths(step);
            let after = |share: f64| [0, 1].map(|way| Some(along[way]? + share * own[way]?));
            let mut last_share = None;
            for location in self.joining(step) {
                let snap = &self.snaps.all[location];
                if last_share.replace(snap.share) != Some(snap.share) {
                    let share = if step.end() == 0 { snap.share } else { 1.0 - snap.share };
                    let node = self.new_node();
                    memory::push(&mut self.points, snap.at)?;
                    mark = self.end_piece(&mark, node, after(share))?;
                }
                self.node_of_snap[location] = mark.node;
            }
            along = after(1.0);
            let vertex = graph.target(step);
            let next = self.onward(step).filter(|next| !self.is_walked[next.segment()]);
            memory::push(&mut self.points, graph.vertices[vertex])?;
            if next.is_none() || self.is_joined[vertex] {
                let node = self.node_at(vertex);
                mark = self.end_piece(&mark, node, along)?;
            }
            let Some(next) = next else { return Ok(()) };
            step = next;
        }
    }

    /// The locations that join within a step, in the order in which it passes them.
    fn joining(&self, step: Step) -> Vec<usize> {
        let segment_of = |&location: &usize| self.snaps.all[location].segment;
        let rest =
            &self.within[self.within.partition_point(|it| segment_of(it) < step.segment())..];
        let mut own =
            Vec::from_iter(rest.iter().take_while(|it| segment_of(it) == step.segment()).copied());
        if step.end() == 1 {
            own.reverse();
        }
        own
    }

    /// Ends a piece at the last of the points, and returns the start of the next.
    fn end_piece(&mut self, start: &Mark, node: usize, along: [Option<f64>; 2]) -> Result<Mark> {
        let along = along.map(|length| length.map(|it| round(it, self.grain)));
        let [forward, backward] = [0, 1].map(|way| Some(along[way]? - start.along[way]?));
        let line = start.point..self.points.len();
        memory::push(
            &mut self.pieces,
            Street { from: start.node, to: node, forward, backward, line },
        )?;
        Ok(Mark { node, point: self.points.len() - 1, along })
    }

    fn new_node(&mut self) -> usize {
        self.nodes += 1;
        self.nodes - 1
    }

    fn node_at(&mut self, vertex: usize) -> usize {
        let node = self.node_of_vertex[vertex].unwrap_or_else(|| self.new_node());
        *self.node_of_vertex[vertex].insert(node)
    }
}
