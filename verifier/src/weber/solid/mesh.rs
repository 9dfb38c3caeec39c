//! Triangles that are known to be closed, so that they wind around each other point of space a whole
//! number of times.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::boxes::{Bounds, Boxes};
use super::fault::{Fault, Flaw};
use super::predicate::{Triangle, Vertex, normal, turn, view};
use crate::Error;

/// No coordinate may be larger, so that no product of three overflows.
const LARGEST: f64 = 1e80;

/// A closed mesh, which may yet cross itself.
#[derive(Clone, Debug)]
pub struct Mesh {
    /// Those of the faces, each once.
    pub(super) vertices: Vec<Vertex>,
    /// The triangles that have area. The others only help to close the mesh.
    pub(super) faces: Vec<Face>,
    pub(super) boxes: Boxes,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Face {
    pub(super) corners: [u32; 3],
    /// Its index among the triangles that were given.
    pub(super) index: usize,
    /// Which way it turns as seen along each axis. `Greater` means that it faces the greater values.
    pub(super) turns: [Ordering; 3],
    /// An axis along which it is not seen edge-on.
    pub(super) view: usize,
}

impl Mesh {
    /// Takes triangles by the indexes of their vertices. Vertices at one point are one.
    pub fn new(vertices: &[Vertex], triangles: &[[u32; 3]]) -> Result<Self, Fault> {
        let (vertices, triangles) = distinct(vertices, triangles)?;
        check_closed(&vertices, &triangles)?;
        let face = |(index, &corners): (usize, &[u32; 3])| {
            let triangle @ [a, b, c] = corners.map(|corner| vertices[corner as usize]);
            let turns = [0, 1, 2].map(|axis| turn([a, b], c, axis));
            let view = [view(normal(triangle)), 0, 1, 2].into_iter().find(|&k| turns[k].is_ne())?;
            Some(Face { corners, index, turns, view })
        };
        let mut faces: Vec<_> = triangles.par_iter().enumerate().filter_map(face).collect();
        if faces.is_empty() {
            return Err(Error::Input("no triangle has any area".into()).into());
        }
        let vertices = keep_used(&vertices, &mut faces);
        let bounds = |face: &Face| Bounds::around(face.corners.map(|it| vertices[it as usize]));
        let boxes = Boxes::new(faces.iter().map(bounds).zip(0..));
        Ok(Self { vertices, faces, boxes })
    }

    #[inline]
    pub(super) fn triangle(&self, face: &Face) -> Triangle {
        face.corners.map(|corner| self.vertices[corner as usize])
    }
}

/// The edges of a triangle, in its own direction.
pub fn edges<T: Copy>([a, b, c]: [T; 3]) -> [[T; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

/// An edge of a triangle: its ends in rising order, 1 if it runs that way and otherwise -1, and the
/// triangle's number.
pub type Side = ([u32; 2], i32, usize);

/// The edges of all triangles, so ordered that those between the same vertices are together.
pub fn sides(triangles: impl Iterator<Item = [u32; 3]>) -> Vec<Side> {
    let side = |[a, b]: [u32; 2], index| ([a.min(b), a.max(b)], b.cmp(&a) as i32, index);
    let all = triangles.enumerate().flat_map(|(index, it)| edges(it).map(|it| side(it, index)));
    let mut all = Vec::from_iter(all);
    all.par_sort_unstable();
    all
}

fn distinct(
    vertices: &[Vertex],
    triangles: &[[u32; 3]],
) -> Result<(Vec<Vertex>, Vec<[u32; 3]>), Error> {
    if let Some(value) = vertices.iter().flatten().find(|it| !(-LARGEST..=LARGEST).contains(*it)) {
        return Err(Error::Input(format!("the coordinate {value} is beyond {LARGEST:e}")));
    } else if let Some(it) = triangles.iter().flatten().find(|it| **it as usize >= vertices.len()) {
        return Err(Error::Input(format!("there is no vertex {it}")));
    }
    // Adding 0 turns -0 into 0, so that equal points have equal bits.
    let mut order =
        Vec::from_iter(vertices.iter().map(|at| at.map(|it| it + 0.0)).zip(0..=u32::MAX));
    order.par_sort_unstable_by_key(|(at, index)| (at.map(f64::to_bits), *index));
    let (mut points, mut first) = (vec![[0.0; 3]; order.len()], vec![0; order.len()]);
    for same in order.chunk_by(|a, b| a.0 == b.0) {
        points[same[0].1 as usize] = same[0].0;
        same.iter().for_each(|(_, index)| first[*index as usize] = same[0].1);
    }
    Ok((points, triangles.iter().map(|corners| corners.map(|it| first[it as usize])).collect()))
}

fn check_closed(vertices: &[Vertex], triangles: &[[u32; 3]]) -> Result<(), Fault> {
    for edge in sides(triangles.iter().copied()).chunk_by(|a, b| a.0 == b.0) {
        if edge.iter().map(|side| i64::from(side.1)).sum::<i64>() != 0 {
            let [a, b] = edge[0].0.map(|end| vertices[end as usize]);
            return Err(Fault::At(edge[0].2, [0, 1, 2].map(|k| a[k].midpoint(b[k])), Flaw::Open));
        }
    }
    Ok(())
}

/// Numbers the vertices of the faces anew, and starts each face at the corner that has the fewest.
///
/// Rays start at first corners, and one from the hub of a fan would meet every face of the fan.
fn keep_used(vertices: &[Vertex], faces: &mut [Face]) -> Vec<Vertex> {
    let mut counts = vec![0_usize; vertices.len()];
    faces.iter().flat_map(|face| face.corners).for_each(|corner| counts[corner as usize] += 1);
    let (mut used, mut numbers) = (Vec::new(), vec![0; vertices.len()]);
    for index in (0..vertices.len()).filter(|&index| counts[index] > 0) {
        numbers[index] = used.len() as u32;
        used.push(vertices[index]);
    }
    for Face { corners, .. } in faces {
        let first = (0..3).min_by_key(|&k| counts[corners[k] as usize]).unwrap_or(0);
        corners.rotate_left(first);
        *corners = corners.map(|corner| numbers[corner as usize]);
    }
    used
}
