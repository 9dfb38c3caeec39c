//! Cuts a face into triangles. It need not be convex, and may reach a hole by a bridge.

use std::collections::{BTreeMap, HashMap};

use minisum_verifier::weber::geometry::side;
use minisum_verifier::weber::solid::geometry::{self, has_area, seen, view};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

type Triangles = Vec<[u32; 3]>;

/// Cuts a face alike whenever it comes again, from any corner and in either direction. Otherwise two
/// shells that share a wall would cross there, unless it is exactly flat.
#[derive(Default)]
pub(super) struct Cutter(HashMap<Vec<u32>, (Triangles, bool)>);

impl Cutter {
    /// The triangles, or `None` if the face crosses itself.
    pub(super) fn cut(&mut self, vertices: &[[f64; 3]], ring: &[u32]) -> Option<Triangles> {
        if let [a, b, c] = *ring {
            return Some(vec![[a, b, c]]);
        }
        let mut key = ring.to_vec();
        key.rotate_left((0..ring.len()).min_by_key(|&index| ring[index]).unwrap_or(0));
        let is_reversed = key.last() < key.get(1);
        if is_reversed {
            key[1..].reverse();
        }
        if let Some((triangles, was_reversed)) = self.0.get(&key) {
            return Some(turned(triangles.clone(), is_reversed != *was_reversed));
        }
        let triangles = cut(vertices, ring)?;
        self.0.insert(key, (triangles.clone(), is_reversed));
        Some(triangles)
    }
}

fn turned(triangles: Triangles, turns: bool) -> Triangles {
    triangles.into_iter().map(|[a, b, c]| if turns { [a, c, b] } else { [a, b, c] }).collect()
}

pub(super) fn fan(ring: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    ring.windows(2).skip(1).map(|pair| [ring[0], pair[0], pair[1]])
}

/// The direction in which a ring faces, as long as twice its area.
pub(super) fn normal(vertices: &[[f64; 3]], ring: &[u32]) -> [f64; 3] {
    let normals =
        fan(ring).map(|corners| geometry::normal(corners.map(|it| vertices[it as usize])));
    normals.fold([0.0; 3], |sum, normal| [0, 1, 2].map(|k| sum[k] + normal[k]))
}

/// The triangles of a ring, or `None` if it crosses itself as seen from the front.
pub(super) fn cut(vertices: &[[f64; 3]], ring: &[u32]) -> Option<Triangles> {
    if !fan(ring).any(|corners| has_area(corners.map(|it| vertices[it as usize]))) {
        return Some(Vec::new());
    }
    let normal = normal(vertices, ring);
    let (axis, facing) = (view(normal), normal[view(normal)].partial_cmp(&0.0)?);
    let flat = |corner: u32| seen(vertices[corner as usize], axis);
    if facing.is_eq() {
        return None;
    } else if let [a, b, c, d] = *ring {
        // Viewers cut from the first corner.
        let faces_front = |&[a, b, c]: &[u32; 3]| side([flat(a), flat(b)], flat(c)) == facing;
        let ways = [[[a, b, c], [a, c, d]], [[b, c, d], [b, d, a]]];
        if let Some(way) = ways.into_iter().find(|way| way.iter().all(faces_front)) {
            return Some(way.into());
        }
    }
    Some(turned(delaunay(ring, flat)?, facing.is_lt()))
}

/// Counter-clockwise triangles. Delaunay's have no needless slivers, which rounding would tilt.
fn delaunay(ring: &[u32], flat: impl Fn(u32) -> [f64; 2]) -> Option<Triangles> {
    let mut corners = ring.to_vec();
    corners.sort_unstable();
    corners.dedup();
    // A bridge is run along twice, and bounds nothing.
    let mut is_border = BTreeMap::new();
    for (from, to) in ring.iter().zip(ring.iter().cycle().skip(1)).filter(|(from, to)| from != to) {
        let ends = [from.min(to), from.max(to)].map(|end| corners.partition_point(|it| it < end));
        *is_border.entry(ends).or_insert(false) ^= true;
    }
    let borders = is_border.into_iter().filter(|it| it.1).map(|it| it.0).collect();
    let points = corners.iter().map(|&corner| Point2::from(flat(corner))).collect();
    let mut crosses = false;
    let mesh =
        ConstrainedDelaunayTriangulation::<Point2<f64>>::try_bulk_load_cdt(points, borders, |_| {
            crosses = true;
        });
    let mesh = mesh.ok().filter(|mesh| !crosses && mesh.num_vertices() == corners.len())?;

    // From the hull inward, each border leads into the face or out of it.
    let (mut triangles, mut is_seen) = (Vec::new(), vec![false; mesh.num_all_faces()]);
    let mut waiting = Vec::from_iter(mesh.convex_hull().map(|edge| (edge.rev(), false)));
    while let Some((edge, was_inside)) = waiting.pop() {
        if let Some(face) = edge.face().as_inner()
            && !std::mem::replace(&mut is_seen[face.index()], true)
        {
            let is_inside = was_inside != edge.is_constraint_edge();
            triangles.extend(is_inside.then(|| face.vertices().map(|it| corners[it.index()])));
            waiting.extend(face.adjacent_edges().map(|edge| (edge.rev(), is_inside)));
        }
    }
    Some(triangles)
}
