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
    let fault = sweep.check().err()?;
    let named = |SweptEdge { ends: [a, b], rise, id }| RingEdge {
        ring: sweep.ring_of(id),
        ends: if rise > 0 { [a, b] } else { [b, a] },
    };
    Some(match fault {
        Fault::Crossing(one, other) => Fault::Crossing(named(one), named(other)),
        Fault::Overlap(edge) => Fault::Overlap(named(edge)),
    })
}

/// Whether rings wind around a point, or pass through it.
pub fn covers(rings: &[Ring], point: Point) -> bool {
    rings::contain(rings.iter(), &rings::exact(point))
}
