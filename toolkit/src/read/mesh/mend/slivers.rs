//! Takes out what is too narrow to keep its shape once its corners are rounded.

use std::collections::HashMap;

use minisum_verifier::weber::solid::geometry::{edges, minus, normal};

use super::seams;
use super::soup::{Soup, Vertex, length};

/// Joins vertices across a gap, and closes the mesh over the triangles that are no wider. The gap is
/// a share of the mesh's size.
pub(super) fn remove(soup: &Soup, gap: f64) -> Soup {
    let (mut rest, reach) = (soup.clone(), seams::reach(soup, gap));
    seams::weld(&mut rest, &soup.sides(), reach, &mut seams::Moves::default());
    rest.triangles.retain(|triangle| width(soup.points(triangle.corners)) > reach);
    cancel_opposites(&mut rest);
    seams::close(&mut rest, &[gap, 2.0 * gap, 4.0 * gap]);
    cancel_opposites(&mut rest);
    Soup { warnings: soup.warnings.clone(), ..rest }
}

/// The least height of a triangle.
pub(super) fn width(triangle: [Vertex; 3]) -> f64 {
    let sides = edges(triangle).map(|[from, to]| length(minus(&to, &from)));
    length(normal(triangle)) / sides.into_iter().fold(0.0, f64::max)
}

/// Takes out each two triangles that are the front and the back of one.
fn cancel_opposites(soup: &mut Soup) {
    let key = |[a, b, c]: [u32; 3]| [a, b, c].min([b, c, a]).min([c, a, b]);
    let mut counts = HashMap::new();
    soup.triangles.iter().for_each(|it| *counts.entry(key(it.corners)).or_insert(0) += 1);
    soup.triangles.retain(|triangle| {
        let [a, b, c] = triangle.corners;
        let opposites = counts.get_mut(&key([a, c, b])).filter(|count| **count > 0);
        opposites.map(|count| *count -= 1).is_none()
    });
}
