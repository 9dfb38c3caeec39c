//! Which roads can really be used.
//!
//! A part is a strongly connected component, found by Kosaraju's two searches in linear time: from
//! each of its roads, a route leads to every other. Places join only the large parts, of which a
//! real island is one. The rest are scraps, such as a car park behind a private drive, or stubs,
//! such as a one-way street that leaves the extract.

use super::graph::{Graph, Step};
use super::map::Map;
use super::snap::Index;
use crate::base::memory;
use crate::{Error, Result};

/// A part with so many metres of road is large: it is a town. What the edge of an extract
/// cuts off can have 10 km or more, and one place on it would force a site there.
const LARGE_METRES: f64 = 25_000.0;
/// So is one with this share of the largest part's roads, which is all that counts in a small file.
const LARGE_SHARE: f64 = 0.25;

const NO_PART: usize = usize::MAX;

pub(super) struct Parts {
    of_vertex: Vec<usize>,
    /// Whether each segment is on some route between usable parts, or within one.
    is_kept: Vec<bool>,
}

impl Parts {
    /// The parts, and an index of the segments that places may join.
    pub(super) fn find(graph: &Graph, map: &Map) -> Result<(Self, Index)> {
        let (of_vertex, count) = components(graph)?;
        let mut joinable = Vec::new();
        let mut sizes = memory::filled(0.0, count)?;
        for (index, segment) in graph.segments.iter().enumerate() {
            let [part, other] = segment.ends.map(|vertex| of_vertex[vertex]);
            if segment.is_joinable && part == other {
                sizes[part] += graph.extent(index);
                memory::push(&mut joinable, (index, part))?;
            }
        }
        let largest = sizes.iter().copied().fold(0.0, f64::max);
        if largest == 0.0 {
            return Err(nothing_to_join(graph, map));
        }
        // Where the unit is unknown, no length is enough by itself.
        let enough = map.scale.metres.map_or(f64::INFINITY, |unit| LARGE_METRES / unit);
        let large = enough.min(largest * LARGE_SHARE);
        let is_usable = memory::collect(sizes.iter().map(|&size| size >= large))?;
        let index = Index::new(graph, joinable.iter().filter(|it| is_usable[it.1]).map(|it| it.0))?;

        // A one-way route from one usable part to another may pass through any number of others.
        let is_start = memory::collect(of_vertex.iter().map(|&part| is_usable[part]))?;
        let is_reached = flood(graph, &is_start, |step| step)?;
        let leads_back = flood(graph, &is_start, Step::reversed)?;
        let is_on_route = |&vertex: &usize| is_reached[vertex] && leads_back[vertex];
        let is_kept = graph.segments.iter().map(|segment| segment.ends.iter().all(is_on_route));
        Ok((Self { of_vertex, is_kept: memory::collect(is_kept)? }, index))
    }

    pub(super) fn of_vertex(&self, vertex: usize) -> usize {
        self.of_vertex[vertex]
    }

    pub(super) fn is_kept(&self, segment: usize) -> bool {
        self.is_kept[segment]
    }
}

fn nothing_to_join(graph: &Graph, map: &Map) -> Error {
    match (map.travel, graph.segments.is_empty()) {
        (None, _) => Error::new("there are no lines of any length"),
        (Some(travel), true) => {
            Error::advice(&format!("there are no roads for `travel` {}", travel.name()))
        }
        (Some(travel), false) => Error::advice(&format!(
            "no place can join these roads with `travel` {}: all are motorways, tunnels, ferries, or \
             one-way with no way back",
            travel.name()
        )),
    }
}

/// The part of each vertex, and how many parts there are.
fn components(graph: &Graph) -> Result<(Vec<usize>, usize)> {
    let mut parts = memory::filled(NO_PART, graph.vertices.len())?;
    let (mut count, mut waiting) = (0, Vec::new());
    for root in finishing_order(graph)?.into_iter().rev() {
        if parts[root] != NO_PART {
            continue;
        }
        parts[root] = count;
        waiting.push(root);
        while let Some(vertex) = waiting.pop() {
            for &step in graph.steps(vertex) {
                let next = graph.target(step);
                if parts[next] == NO_PART && graph.is_open(step.reversed()) {
                    parts[next] = count;
                    memory::push(&mut waiting, next)?;
                }
            }
        }
        count += 1;
    }
    Ok((parts, count))
}

/// The vertices, in the order in which a depth-first search is done with them.
fn finishing_order(graph: &Graph) -> Result<Vec<usize>> {
    let mut order = memory::with_capacity(graph.vertices.len())?;
    let mut is_seen = memory::filled(false, graph.vertices.len())?;
    let mut path = Vec::new();
    for root in 0..graph.vertices.len() {
        if !std::mem::replace(&mut is_seen[root], true) {
            path.push((root, graph.steps(root).iter()));
        }
        while let Some((vertex, steps)) = path.last_mut() {
            match steps.find(|&&step| graph.is_open(step) && !is_seen[graph.target(step)]) {
                Some(&step) => {
                    let next = graph.target(step);
                    is_seen[next] = true;
                    memory::push(&mut path, (next, graph.steps(next).iter()))?;
                }
                None => {
                    order.push(*vertex);
                    path.pop();
                }
            }
        }
    }
    Ok(order)
}

/// Which vertices are reached from the starts, by steps that are open once they are `turned`.
fn flood(graph: &Graph, is_start: &[bool], turned: fn(Step) -> Step) -> Result<Vec<bool>> {
    let mut is_reached = memory::collect(is_start.iter().copied())?;
    let mut waiting = Vec::new();
    for start in (0..is_start.len()).filter(|&vertex| is_start[vertex]) {
        waiting.push(start);
        while let Some(vertex) = waiting.pop() {
            for &step in graph.steps(vertex) {
                let next = graph.target(step);
                if !is_reached[next] && graph.is_open(turned(step)) {
                    is_reached[next] = true;
                    memory::push(&mut waiting, next)?;
                }
            }
        }
    }
    Ok(is_reached)
}
