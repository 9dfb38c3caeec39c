//! Winding numbers, by counting the triangles that a ray passes through.

use std::cmp::Ordering;

use malachite::Rational;

use super::boxes::Bounds;
use super::mesh::{Face, Mesh, edges};
use super::predicate::Plane;
use super::spot::Spot;

/// What a ray along an axis meets, on its way to the greater values.
pub(super) struct Hits<'a> {
    axis: usize,
    beyond: Vec<&'a Face>,
    /// The faces that it starts in.
    pub(super) through: Vec<&'a Face>,
}

impl Hits<'_> {
    /// The faces that wind around the point just to one side of the ray's start, each with 1 or -1.
    pub(super) fn around(&self, side: Ordering) -> impl Iterator<Item = (usize, i32)> {
        let faces = self.beyond.iter().chain(self.through.iter().filter(move |_| side.is_lt()));
        faces.map(|face| (face.index, face.turns[self.axis] as i32))
    }

    pub(super) fn winding(&self, side: Ordering) -> i32 {
        self.around(side).map(|(_, turn)| turn).sum()
    }
}

impl Mesh {
    /// Casts a ray from p + δ(q − p) + δ²(r − p), for a vanishing δ. As seen along the axis, the three
    /// points must not be in line, so that the ray meets no edge.
    ///
    /// Every test is affine in the point. So its sign is the first that is not 0 at p, q and r.
    pub(super) fn cast(&self, start: [&Spot; 3], axis: usize) -> Hits<'_> {
        let sign = |test: &dyn Fn(&Spot) -> Ordering| {
            start.into_iter().map(test).find(|sign| sign.is_ne()).unwrap_or(Ordering::Equal)
        };
        let mut ray = start[0].bounds();
        ray.high[axis] = f64::INFINITY;
        let mut hits = Hits { axis, beyond: Vec::new(), through: Vec::new() };
        for face in self.boxes.find(|it| it.meets(&ray)).into_iter().map(|it| &self.faces[it]) {
            let (triangle, turn) = (self.triangle(face), face.turns[axis]);
            let is_inside = |edge| sign(&|spot| spot.turn(edge, axis)) == turn;
            if turn.is_ne() && edges(triangle).into_iter().all(is_inside) {
                let plane = Plane::new(triangle);
                match sign(&|spot| spot.side(&plane)) {
                    Ordering::Equal => hits.through.push(face),
                    side if side != turn => hits.beyond.push(face),
                    _ => {}
                }
            }
        }
        hits
    }

    /// The triangles that wind around a point just inside a shell, each with 1 or -1. The shell is
    /// given by the indexes of its triangles, and by whether they face outward.
    pub fn around_inside(&self, shell: &[usize], faces_outward: bool) -> Vec<(usize, i32)> {
        let place = |index: &usize| self.faces.binary_search_by_key(index, |face| face.index).ok();
        let Some(face) = shell.iter().find_map(place).map(|place| &self.faces[place]) else {
            return Vec::new();
        };
        let (corners, front) = (self.triangle(face).map(Spot::Vertex), face.turns[face.view]);
        let inside = if faces_outward { front.reverse() } else { front };
        self.cast(corners.each_ref(), face.view).around(inside).collect()
    }

    /// Whether a point is on the mesh, or the mesh winds around it. The point must be finite.
    pub fn covers(&self, point: [f64; 3]) -> bool {
        self.holds(&[Spot::Vertex(point)]) == Some(true)
    }

    /// Whether the box with these corners is in the closed solid or outside it, if that is plain for
    /// the whole of it. It always is for a single point.
    pub(super) fn holds(&self, corners: &[Spot]) -> Option<bool> {
        let bounds = corners.iter().map(Spot::bounds);
        let bounds = Bounds::around(bounds.flat_map(|it| [it.low, it.high]));
        let mut is_clear = true;
        for face in self.boxes.find(|it| it.meets(&bounds)).into_iter().map(|it| &self.faces[it]) {
            let (triangle, outside) = (self.triangle(face), face.turns[face.view].reverse());
            let plane = Plane::new(triangle);
            let sides = Vec::from_iter(corners.iter().map(|corner| corner.side(&plane)));
            let beyond = edges(triangle).map(|edge| {
                corners.iter().filter(|corner| corner.turn(edge, face.view) == outside).count()
            });
            if beyond == [0; 3] && sides.iter().all(|side| side.is_eq()) {
                return Some(true);
            }
            is_clear &= beyond.contains(&corners.len())
                || sides.iter().all(|side| side.is_ne() && *side == sides[0]);
        }
        let start = corners.first().filter(|_| is_clear)?;
        let [east, north] = [0, 1].map(|axis| {
            let mut next = start.exact();
            next[axis] += Rational::from(1);
            Spot::from(next)
        });
        Some(self.cast([start, &east, &north], 2).winding(Ordering::Greater) > 0)
    }
}
