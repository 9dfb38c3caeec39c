//! The surface of all that some shell is around, where shells overlap or a void touches the outside.
//!
//! The verifier's geometry cuts the triangles where they meet, exactly, and says what is on each side of
//! each piece. Those with solid behind and none in front are kept. Only their new corners are rounded.

use std::collections::HashMap;

use minisum_verifier::weber::solid::geometry::{Piece, dot, minus, normal};

use super::soup::{Soup, Triangle};
use super::{seams, triangulate};

/// `patches` has a number for each triangle. Where several lie on each other, the least one stays.
pub(super) fn surface(soup: &Soup, pieces: &[Piece], patches: &[usize]) -> Soup {
    let mut surface = Soup { vertices: Vec::new(), triangles: Vec::new(), ..soup.clone() };
    let mut numbers = HashMap::new();
    for piece in pieces.iter().filter(|piece| piece.front <= 0 && piece.back > 0) {
        if piece.twins.iter().any(|&twin| patches[twin] < patches[piece.triangle]) {
            continue;
        }
        let ring = Vec::from_iter(piece.corners.iter().map(|corner| {
            *numbers.entry(corner.map(|it| (it + 0.0).to_bits())).or_insert_with(|| {
                surface.vertices.push(*corner);
                surface.vertices.len() as u32 - 1
            })
        }));
        let parts = triangulate::fan(&ring)
            .map(|corners| Triangle { corners, ..soup.triangles[piece.triangle] });
        surface.triangles.extend(parts.filter(|part| !part.is_collapsed()));
    }
    surface
}

/// Closes a surface where a cut ends in the middle of its neighbour's edge. That is no flaw of the
/// file, so nothing is said.
pub(super) fn stitched(surface: &Soup) -> Soup {
    let mut closed = surface.clone();
    seams::close(&mut closed, &seams::GAPS[..2]);
    Soup { warnings: surface.warnings.clone(), ..closed }
}

/// The integral over space of a function of the winding number, which is 0 at 0.
pub(super) fn integral(pieces: &[Piece], of: impl Fn(i32) -> i32) -> f64 {
    let origin = pieces.first().map_or([0.0; 3], |piece| piece.corners[0]);
    let cone = |Piece { corners, front, back, .. }: &Piece| {
        let normals = corners[1..].windows(2).map(|it| normal([corners[0], it[0], it[1]]));
        let volume: f64 = normals.map(|it| dot(it, minus(&corners[0], &origin)) / 6.0).sum();
        // Pieces that lie on each other share the step between their two sides.
        volume * f64::from(of(*back) - of(*front)) / f64::from(back - front)
    };
    pieces.iter().filter(|piece| piece.front != piece.back).map(cone).sum()
}
