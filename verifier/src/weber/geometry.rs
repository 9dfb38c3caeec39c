//! Exact facts about rings, for a reader that must not ask the solver. Coordinates must be finite.

pub use super::rings::side;
use super::rings::{self, Ring};
pub use super::sweep::Fault;
use super::sweep::{EdgeSweep, SweptEdge};
use crate::space::Point;

/// An edge, in the direction of its ring.
#[derive(Clone, Copy, Debug)]
pub struct RingEdge {
    /// The ring, counted from 0.
    pub ring: usize,
    /// Its start and its end.
    pub ends: [Point; 2],
}

/// The first place from the left where rings do not wind once around each point, or not at all.
pub fn fault(rings: &[Ring]) -> Option<Fault<RingEdge>> {
    let mut sweep = EdgeSweep::new(rings.iter(), 0);
    sweep.check().err().map(|fault| named(&sweep, fault))
}

/// Whether a path within the rings joins any two of their points. Polygons may overlap, but their
/// edges must not cross.
pub fn is_connected(rings: &[Ring]) -> Result<bool, Fault<RingEdge>> {
    let mut sweep = EdgeSweep::new(rings.iter(), 0);
    // Each ring leads to another of its part, and the last of those to itself.
    let mut leaders = Vec::from_iter(0..rings.len());
    while sweep.next_x().is_some() {
        for group in sweep.pass(true).map_err(|fault| named(&sweep, fault))? {
            // The edges of a group touch, and the one below joins them if there is area between.
            let floor = sweep.under(group.ends[0]).filter(|edge| !sweep.outside(edge)[1]);
            let joined = group.ended.into_iter().chain(sweep.within(group.ends)).chain(floor);
            let mut first = None;
            for edge in joined {
                let last = last_leader(&mut leaders, sweep.ring_of(edge.id));
                leaders[last] = *first.get_or_insert(last);
            }
        }
    }
    Ok(leaders.iter().enumerate().filter(|(ring, leader)| ring == *leader).count() <= 1)
}

fn last_leader(leaders: &mut [usize], mut ring: usize) -> usize {
    while leaders[ring] != ring {
        // Halving the path keeps later searches short.
        leaders[ring] = leaders[leaders[ring]];
        ring = leaders[ring];
    }
    ring
}

fn named(sweep: &EdgeSweep, fault: Fault<SweptEdge>) -> Fault<RingEdge> {
    let edge = |SweptEdge { ends: [a, b], rise, id }| RingEdge {
        ring: sweep.ring_of(id),
        ends: if rise > 0 { [a, b] } else { [b, a] },
    };
    match fault {
        Fault::Crossing(one, other) => Fault::Crossing(edge(one), edge(other)),
        Fault::Overlap(one) => Fault::Overlap(edge(one)),
    }
}

/// Whether rings wind around a point, or pass through it.
pub fn covers(rings: &[Ring], point: Point) -> bool {
    rings::contain(rings.iter(), &rings::exact(point))
}
