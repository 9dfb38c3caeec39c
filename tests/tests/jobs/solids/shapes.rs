//! Meshes to test with.

use std::f64::consts::TAU;

use minisum::weber::{Options, Solid};

pub type Vertex = [f64; 3];

/// Faces that run counter-clockwise as seen from outside.
#[derive(Clone, Debug, Default)]
pub struct Shape {
    pub vertices: Vec<Vertex>,
    pub faces: Vec<Vec<u32>>,
}

impl Shape {
    /// A box. Its faces are its lower and upper ones along z, then y, then x.
    pub fn block(low: Vertex, high: Vertex) -> Self {
        let corner = |bits: usize| [0, 1, 2].map(|k| [low, high][bits >> k & 1][k]);
        let faces =
            [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
        Self { vertices: (0..8).map(corner).collect(), faces: faces.map(Vec::from).into() }
    }

    pub fn cube(low: f64, high: f64) -> Self {
        Self::block([low; 3], [high; 3])
    }

    /// It faces outward if its last three corners are a right-handed frame at the first.
    pub fn tetrahedron(corners: [Vertex; 4]) -> Self {
        let faces = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];
        Self { vertices: corners.into(), faces: faces.map(Vec::from).into() }
    }

    /// x, y, z ≥ 0 and x + y + z ≤ 1.
    pub fn simplex() -> Self {
        Self::tetrahedron([[0., 0., 0.], [1., 0., 0.], [0., 1., 0.], [0., 0., 1.]])
    }

    /// The walls on a counter-clockwise ring.
    pub fn walls(ring: &[[f64; 2]], height: f64) -> Self {
        let count = 2 * ring.len() as u32;
        let wall = |at: u32| [0, 2, 3, 1].map(|step| (at + step) % count).into();
        Self {
            vertices: ring.iter().flat_map(|&[x, y]| [[x, y, 0.0], [x, y, height]]).collect(),
            faces: (0..count).step_by(2).map(wall).collect(),
        }
    }

    /// The same, with a floor and a roof.
    pub fn prism(ring: &[[f64; 2]], height: f64) -> Self {
        let (mut prism, count) = (Self::walls(ring, height), ring.len() as u32);
        prism.faces.push((0..count).rev().map(|at| 2 * at).collect());
        prism.faces.push((0..count).map(|at| 2 * at + 1).collect());
        prism
    }

    /// A ring of radius 3 around the z axis, whose tube has a radius of 1.
    pub fn torus(steps: u32) -> Self {
        let mut torus = Self::default();
        for (i, j) in (0..steps * steps).map(|at| (at / steps, at % steps)) {
            let [u, v] = [i, j].map(|step| TAU * f64::from(step) / f64::from(steps));
            torus.vertices.push([(3.0 + v.cos()) * u.cos(), (3.0 + v.cos()) * u.sin(), v.sin()]);
            let [a, b, c, d] = [[0, 0], [1, 0], [1, 1], [0, 1]]
                .map(|[di, dj]| (i + di) % steps * steps + (j + dj) % steps);
            torus.faces.extend([vec![a, b, c], vec![a, c, d]]);
        }
        torus
    }

    /// Both, sharing the vertices that are at one point.
    pub fn and(mut self, other: Self) -> Self {
        let mut number = |corner: u32| {
            let at = other.vertices[corner as usize];
            self.vertices.iter().position(|known| *known == at).unwrap_or_else(|| {
                self.vertices.push(at);
                self.vertices.len() - 1
            }) as u32
        };
        let faces = other.faces.iter().map(|face| face.iter().map(|it| number(*it)).collect());
        let faces = Vec::from_iter(faces);
        self.faces.extend(faces);
        self
    }

    /// Inside out.
    pub fn turned(mut self) -> Self {
        self.faces.iter_mut().for_each(|face| face.reverse());
        self
    }

    pub fn without(mut self, face: usize) -> Self {
        self.faces.remove(face);
        self
    }

    pub fn moved(mut self, to: impl Fn(Vertex) -> Vertex) -> Self {
        self.vertices.iter_mut().for_each(|vertex| *vertex = to(*vertex));
        self
    }

    /// Turned about the z axis, and then about the x axis.
    pub fn tilted(self, [first, second]: [f64; 2]) -> Self {
        let turn =
            |a: f64, b: f64, by: f64| (a * by.cos() - b * by.sin(), a * by.sin() + b * by.cos());
        self.moved(|[x, y, z]| {
            let (x, y) = turn(x, y, first);
            let (y, z) = turn(y, z, second);
            [x, y, z]
        })
    }

    /// Its faces as fans, which suits convex ones.
    pub fn triangles(&self) -> Vec<[u32; 3]> {
        let fan = |face: &Vec<u32>| {
            Vec::from_iter(face[1..].windows(2).map(|it| [face[0], it[0], it[1]]))
        };
        self.faces.iter().flat_map(fan).collect()
    }

    pub fn read(&self) -> minisum::Result<Solid> {
        Solid::from_faces(&self.vertices, &self.faces, &Options::default())
    }
}
