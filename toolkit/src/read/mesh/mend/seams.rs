//! Closes cracks: vertices that should be one, and vertices in the middle of a neighbour's edge.
//!
//! Only open edges are touched, so a closed mesh stays as it is, however fine.

use std::collections::HashMap;

use minisum_verifier::weber::solid::geometry::{Bounds, Boxes, Side, dot, edges, minus, normal};

use super::soup::{Soup, TOLERANCE, Triangle, Vertex, length, vertices};
use super::triangulate;
use crate::Result;
use crate::base::text;

/// The gaps that are closed, as shares of the mesh's size. The narrowest come first, so that a fine
/// mesh loses no more than it must.
pub(super) const GAPS: [f64; 4] = [1e-13, 1e-10, 1e-7, TOLERANCE];
/// A gap of so many ε of the coordinates is rounding, however small the mesh is beside them.
const ROUNDING: f64 = 4.0;
/// Closing cracks may move faces through this share of the volume. More takes a part that is itself
/// no thicker than a crack.
const MOST_SWEPT: f64 = 1e-3;

/// The volume that faces passed through as their vertices were joined, at most.
pub(super) struct Swept {
    volume: f64,
    /// That of the face with the most.
    place: usize,
}

impl Swept {
    pub(super) fn refuse_much(&self, mended: &Soup) -> Result<()> {
        if self.volume <= MOST_SWEPT * mended.volume() {
            return Ok(());
        }
        let cause = format!(
            "the mesh is open at this face, and so thin that closing it could change the volume by \
             over {}",
            text::percent(MOST_SWEPT)
        );
        Err(mended.refuse(self.place, cause))
    }
}

/// What joining vertices has done.
#[derive(Default)]
pub(super) struct Moves {
    /// For each vertex that moved, that of a face at it.
    places: Vec<usize>,
    longest: f64,
    swept: Vec<Swept>,
}

/// A gap as a length.
pub(super) fn reach(soup: &Soup, gap: f64) -> f64 {
    let corners = soup.triangles.iter().flat_map(|triangle| soup.points(triangle.corners));
    let magnitude = corners.flatten().fold(0.0, |most, it| it.abs().max(most));
    (gap * soup.size).max(ROUNDING * f64::EPSILON * magnitude)
}

pub(super) fn close(soup: &mut Soup, gaps: &[f64]) -> Option<Swept> {
    let (mut moves, mut split) = (Moves::default(), Vec::new());
    for gap in gaps {
        let (reach, open) = (reach(soup, *gap), soup.open_edges().concat());
        if open.is_empty() {
            break;
        }
        weld(soup, &open, reach, &mut moves);
        split_edges(soup, reach, &mut split);
    }
    soup.warn(&moves.places, |count| {
        let longest = text::rounded(moves.longest, 2);
        format!("closed cracks by moving {} by up to {longest}", vertices(count))
    });
    soup.warn(&split, |count| {
        format!(
            "closed T-junctions by dividing {} at the vertices on them",
            text::count(count, "edge")
        )
    });
    let place = moves.swept.iter().max_by(|a, b| a.volume.total_cmp(&b.volume))?.place;
    Some(Swept { volume: moves.swept.iter().map(|it| it.volume).sum(), place })
}

/// The vertices of some edges, each with the place of a face there, and a tree to find them in.
fn ends(soup: &Soup, sides: &[Side]) -> (Vec<(u32, usize)>, Boxes) {
    let of_edge = |(ends, _, triangle): Side| ends.map(|end| (end, soup.triangles[triangle].place));
    let mut ends = Vec::from_iter(sides.iter().copied().flat_map(of_edge));
    ends.sort_unstable();
    ends.dedup_by_key(|end| end.0);
    let boxes =
        Boxes::new(ends.iter().map(|end| (Bounds::around(soup.points([end.0])), end.0 as usize)));
    (ends, boxes)
}

/// Joins the vertices of some edges that are within reach of each other.
pub(super) fn weld(soup: &mut Soup, sides: &[Side], reach: f64, moves: &mut Moves) {
    let (ends, boxes) = ends(soup, sides);
    let mut targets = HashMap::new();
    for (end, place) in ends {
        // Each goes to one that stays, so that no chain of moves adds up.
        let [at] = soup.points([end]);
        let near = boxes.find(|bounds| passes([at, at], bounds, reach)).into_iter();
        let staying = near.filter(|&it| it < end as usize && !targets.contains_key(&(it as u32)));
        if let Some(target) = staying.min() {
            targets.insert(end, target as u32);
            moves.longest = moves.longest.max(length(minus(&at, &soup.vertices[target])));
            moves.places.push(place);
        }
    }
    for triangle in &mut soup.triangles {
        let joined = triangle.corners.map(|corner| *targets.get(&corner).unwrap_or(&corner));
        if joined != triangle.corners {
            let [from, to] =
                [triangle.corners, joined].map(|it| it.map(|k| soup.vertices[k as usize]));
            let rise = |k: usize| dot(normal(from), minus(&to[k], &from[k])).abs() / 6.0;
            moves.swept.push(Swept { volume: (0..3).map(rise).sum(), place: triangle.place });
            triangle.corners = joined;
        }
    }
    soup.triangles.retain(|triangle| !triangle.is_collapsed());
}

/// Divides each open edge at the vertices of others that are within reach of it.
fn split_edges(soup: &mut Soup, reach: f64, places: &mut Vec<usize>) {
    let open = soup.open_edges();
    let (boxes, mut stops) = (ends(soup, &open.concat()).1, HashMap::new());
    for (ends, _, triangle) in open.iter().map(|edge| edge[0]) {
        let segment @ [from, to] = soup.points(ends);
        let along = minus(&to, &from);
        let share =
            |vertex: usize| dot(minus(&soup.vertices[vertex], &from), along) / dot(along, along);
        let mut within = boxes.find(|bounds| passes(segment, bounds, reach));
        within.retain(|&it| !ends.contains(&(it as u32)) && 0.0 < share(it) && share(it) < 1.0);
        within.sort_by(|&a, &b| share(a).total_cmp(&share(b)));
        if !within.is_empty() {
            stops.insert(ends, Vec::from_iter(within.into_iter().map(|it| it as u32)));
            places.push(soup.triangles[triangle].place);
        }
    }
    for triangle in std::mem::take(&mut soup.triangles) {
        let mut parts = vec![triangle.corners];
        for edge @ [a, b] in edges(triangle.corners) {
            let Some(stops) = stops.get(&[a.min(b), a.max(b)]) else { continue };
            let has_edge = |part: &[u32; 3]| edges(*part).iter().position(|it| *it == edge);
            let found = parts.iter().enumerate().find_map(|(at, part)| Some((at, has_edge(part)?)));
            let Some((at, first)) = found else { continue };
            let mut ring = vec![parts.swap_remove(at)[(first + 2) % 3], a];
            ring.extend(stops);
            if a > b {
                ring[2..].reverse();
            }
            ring.push(b);
            parts.extend(triangulate::fan(&ring));
        }
        let parts = parts.into_iter().map(|corners| Triangle { corners, ..triangle });
        soup.triangles.extend(parts.filter(|part| !part.is_collapsed()));
    }
}

/// Whether a segment comes within reach of a box, along each axis.
fn passes([from, to]: [Vertex; 2], bounds: &Bounds, reach: f64) -> bool {
    let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
    for k in 0..3 {
        let (low, high) = (bounds.low[k] - from[k] - reach, bounds.high[k] - from[k] + reach);
        let step = to[k] - from[k];
        if step != 0.0 {
            enters = enters.max((low / step).min(high / step));
            leaves = leaves.min((low / step).max(high / step));
        } else if low > 0.0 || high < 0.0 {
            return false;
        }
    }
    enters <= leaves
}
