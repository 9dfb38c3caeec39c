//! A map's straight segments, and which of them meet at each vertex.

use std::mem::take;

use super::ground::{Ground, Vector};
use super::map::{Length, Map};
use crate::base::memory;
use crate::{Point, Result};

pub(super) struct Graph {
    pub(super) ground: Ground,
    pub(super) vertices: Vec<Point<f64>>,
    /// The same, in space.
    vectors: Vec<Vector>,
    pub(super) segments: Vec<Segment>,
    /// The steps from vertex `v` are `steps[starts[v]..starts[v + 1]]`.
    starts: Vec<usize>,
    steps: Vec<Step>,
}

pub(super) struct Segment {
    /// Two different vertices.
    pub(super) ends: [usize; 2],
    /// From each end to the other, in the unit of trips. It is infinite where that is not allowed.
    lengths: [f64; 2],
    pub(super) is_joinable: bool,
}

/// A segment, seen from one of its ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Step(usize);

impl Step {
    pub(super) fn new(segment: usize, end: usize) -> Self {
        Self(2 * segment + end)
    }

    pub(super) fn segment(self) -> usize {
        self.0 / 2
    }

    /// The end that it starts at: 0 or 1.
    pub(super) fn end(self) -> usize {
        self.0 % 2
    }

    pub(super) fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl Graph {
    /// Takes the vertices and the roads out of a map.
    pub(super) fn new(map: &mut Map) -> Result<Self> {
        let (ground, vertices, paths) = (map.ground, take(&mut map.vertices), take(&mut map.paths));
        let vectors = memory::collect(vertices.iter().map(|&at| ground.lift(at)))?;
        let measure = |ends: [usize; 2]| ground.length(vectors[ends[0]], vectors[ends[1]]);
        let mut segments = memory::with_capacity(paths.len())?;
        let mut measured = Vec::new();
        for road in take(&mut map.roads) {
            measured.clear();
            for pair in paths[road.path].windows(2).filter(|pair| pair[0] != pair[1]) {
                let ends = [pair[0], pair[1]];
                memory::push(&mut measured, (ends, measure(ends)))?;
            }
            let total: f64 = measured.iter().map(|it| it.1).sum();
            for &(ends, own) in &measured {
                let share = if total > 0.0 { own / total } else { 1.0 / measured.len() as f64 };
                let lengths = road.lengths.map(|length| match length {
                    Some(Length::Rate(rate)) => rate * own,
                    Some(Length::Whole(whole)) => whole * share,
                    None => f64::INFINITY,
                });
                segments.push(Segment { ends, lengths, is_joinable: road.is_joinable });
            }
        }
        let (starts, steps) = steps_by_vertex(vertices.len(), &segments)?;
        Ok(Self { ground, vertices, vectors, segments, starts, steps })
    }

    /// The steps from a vertex, whether or not they may be travelled.
    pub(super) fn steps(&self, vertex: usize) -> &[Step] {
        &self.steps[self.starts[vertex]..self.starts[vertex + 1]]
    }

    /// The vertex that a step leads to.
    pub(super) fn target(&self, step: Step) -> usize {
        self.segments[step.segment()].ends[1 - step.end()]
    }

    /// The length of a step in the unit of trips, if it may be travelled.
    pub(super) fn length(&self, step: Step) -> Option<f64> {
        Some(self.segments[step.segment()].lengths[step.end()]).filter(|it| it.is_finite())
    }

    pub(super) fn is_open(&self, step: Step) -> bool {
        self.length(step).is_some()
    }

    /// The ends of a segment, in space.
    pub(super) fn line(&self, segment: usize) -> [Vector; 2] {
        self.segments[segment].ends.map(|vertex| self.vectors[vertex])
    }

    /// The length of a segment on the ground.
    pub(super) fn extent(&self, segment: usize) -> f64 {
        let [from, to] = self.line(segment);
        self.ground.length(from, to)
    }
}

fn steps_by_vertex(vertices: usize, segments: &[Segment]) -> Result<(Vec<usize>, Vec<Step>)> {
    let mut starts = memory::filled(0, vertices + 1)?;
    for &vertex in segments.iter().flat_map(|segment| &segment.ends) {
        starts[vertex] += 1;
    }
    for vertex in 1..=vertices {
        starts[vertex] += starts[vertex - 1];
    }
    // Each entry is now the end of its run. Filling the runs backwards leaves it at the start.
    let mut steps = memory::filled(Step::default(), 2 * segments.len())?;
    for (index, segment) in segments.iter().enumerate().rev() {
        for (end, &vertex) in segment.ends.iter().enumerate() {
            starts[vertex] -= 1;
            steps[starts[vertex]] = Step::new(index, end);
        }
    }
    Ok((starts, steps))
}
