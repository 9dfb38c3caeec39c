//! The nearest point of the nearest road, for each place, through an R-tree of segments.

use std::collections::HashMap;

use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};
use rstar::{AABB, PointDistance, RTree, RTreeObject};

use super::graph::Graph;
use super::ground::{Vector, between, nearest_share, squared_distance};
use crate::base::memory::{self, Room};
use crate::{Point, Result};

/// Some of a graph's segments, at least one.
pub(super) struct Index(RTree<Entry>);

struct Entry {
    line: [Vector; 2],
    segment: usize,
}

impl RTreeObject for Entry {
    type Envelope = AABB<Vector>;

    fn envelope(&self) -> Self::Envelope {
        AABB::from_corners(self.line[0], self.line[1])
    }
}

impl PointDistance for Entry {
    fn distance_2(&self, at: &Vector) -> f64 {
        let [from, to] = self.line;
        let mut nearest = between(self.line, nearest_share(self.line, *at));
        // If rounding left the segment's box, the tree would give segments out of order.
        for axis in 0..3 {
            nearest[axis] = nearest[axis].clamp(from[axis].min(to[axis]), from[axis].max(to[axis]));
        }
        squared_distance(nearest, *at)
    }
}

impl Index {
    pub(super) fn new(graph: &Graph, segments: impl Iterator<Item = usize>) -> Result<Self> {
        let mut entries = Vec::new();
        for segment in segments {
            memory::push(&mut entries, Entry { line: graph.line(segment), segment })?;
        }
        // The tree takes its memory without asking: about twice that of its entries.
        memory::probe::<[Entry; 2]>(entries.len())?;
        Ok(Self(RTree::bulk_load(entries)))
    }

    pub(super) fn within(&self, at: Vector, distance: f64) -> impl Iterator<Item = usize> {
        self.0.locate_within_distance(at, distance * distance).map(|entry| entry.segment)
    }

    /// Of the segments that are equally near, it is the first, whatever shape the tree has.
    fn nearest(&self, at: Vector) -> usize {
        let mut entries = self.0.nearest_neighbor_iter_with_distance_2(at);
        let (first, least) = entries.next().expect("an index has a segment");
        let ties = entries.take_while(|found| found.1 <= least);
        ties.map(|found| found.0.segment).fold(first.segment, usize::min)
    }
}

/// Where a location joins the roads.
#[derive(Clone, Copy, Debug)]
pub(super) struct Snap {
    pub(super) segment: usize,
    /// How far along the segment, from 0 to 1.
    pub(super) share: f64,
    pub(super) at: Point<f64>,
    /// The length of the straight leg, on the ground.
    pub(super) leg: f64,
}

pub(super) struct Snaps {
    /// One for each location. Places with the same coordinates share it.
    pub(super) all: Vec<Snap>,
    /// The location of each place.
    pub(super) locations: Vec<usize>,
}

impl Snaps {
    pub(super) fn new(places: &[Point<f64>], graph: &Graph, index: &Index) -> Result<Self> {
        let (mut known, mut points) = (HashMap::new(), Vec::new());
        known.make_room(places.len())?;
        let mut locations = memory::with_capacity(places.len())?;
        for at in places {
            let location = *known.entry([at.x.to_bits(), at.y.to_bits()]).or_insert(points.len());
            if location == points.len() {
                memory::push(&mut points, *at)?;
            }
            locations.push(location);
        }
        let mut all = memory::with_capacity(points.len())?;
        points.par_iter().map(|&at| snap(at, graph, index)).collect_into_vec(&mut all);
        Ok(Self { all, locations })
    }

    pub(super) fn of_place(&self, place: usize) -> &Snap {
        &self.all[self.locations[place]]
    }
}

impl Snap {
    /// The vertex that it is at, unless it is within its segment.
    pub(super) fn vertex(&self, graph: &Graph) -> Option<usize> {
        let end = [0.0, 1.0].iter().position(|&end| self.share == end)?;
        Some(graph.segments[self.segment].ends[end])
    }
}

fn snap(place: Point<f64>, graph: &Graph, index: &Index) -> Snap {
    let (ground, place) = (graph.ground, graph.ground.lift(place));
    let segment = index.nearest(place);
    let line = graph.line(segment);
    let share = nearest_share(line, place);
    // On the globe a segment runs below the ground, so its point is brought up again.
    let at = ground.lower(between(line, share));
    Snap { segment, share, at, leg: ground.length(place, ground.lift(at)) }
}
