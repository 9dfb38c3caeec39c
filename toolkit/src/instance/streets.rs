//! The streets that a network was built from, for maps and for the text of a result.

use std::ops::Range;

use super::Unit;
use crate::Point;

/// The roads of an instance whose places were snapped to them.
///
/// The nodes of its network are junctions, the points at which places join a street, and the
/// places. Each place is a leaf, and the straight legs that lead to the places are no streets.
#[derive(Debug, Default)]
pub(crate) struct Streets {
    pub(crate) pieces: Vec<Street>,
    /// The lines of all pieces, in the customers' coordinate system.
    pub(crate) points: Vec<Point<f64>>,
    /// The unit of every length. A layer of lines may have another, such as feet, or an unknown one.
    pub(crate) unit: Option<Unit>,
    /// The symbol of that unit, where it is known.
    pub(crate) symbol: Option<&'static str>,
    /// What a map of these streets must say about their source.
    pub(crate) credit: Option<&'static str>,
    /// A line for people: the way of travel, the unit, the file and its size.
    pub(crate) description: String,
    /// A line for people: how far the places are from their roads.
    pub(crate) snapping: String,
}

/// A piece of street between two nodes of the network, with none in between.
#[derive(Clone, Debug)]
pub(crate) struct Street {
    pub(crate) from: usize,
    pub(crate) to: usize,
    /// Its length from `from` to `to`, if it may be travelled that way.
    pub(crate) forward: Option<f64>,
    /// Its length the other way, if that is allowed. In minutes, the two may differ.
    pub(crate) backward: Option<f64>,
    /// Where its line is in [`Streets::points`].
    pub(crate) line: Range<usize>,
}

impl Streets {
    /// The line of a piece: at least two points, the first at `from` and the last at `to`.
    pub(crate) fn line(&self, piece: &Street) -> &[Point<f64>] {
        &self.points[piece.line.clone()]
    }
}
