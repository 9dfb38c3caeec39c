use core::ops::ControlFlow::Continue;
use std::vec;
use std::vec::Vec;

use super::vector::{area, dot, minus};
use super::*;
use crate::support::Random;

#[derive(Default)]
struct Shells {
    vertices: Vec<[f64; 3]>,
    triangles: Vec<[u32; 3]>,
}

impl Shells {
    fn with(mut self, vertices: &[[f64; 3]], triangles: &[[u32; 3]]) -> Self {
        let first = self.vertices.len() as u32;
        self.triangles.extend(triangles.iter().map(|corners| corners.map(|it| first + it)));
        self.vertices.extend(vertices);
        self
    }

    /// From a corner to the opposite one. It is inside out if they are the wrong way round.
    fn with_box(self, from: [f64; 3], to: [f64; 3]) -> Self {
        let corner =
            |bits: usize| [0, 1, 2].map(|k| if bits >> k & 1 == 0 { from[k] } else { to[k] });
        let sides =
            [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
        let halves = sides.map(|[a, b, c, d]| [[a, b, c], [a, c, d]]);
        self.with(&Vec::from_iter((0..8).map(corner)), halves.as_flattened())
    }

    fn solve(&self, interval: u32, calls: &mut usize) -> Result<Solution<f64>, Error> {
        let memory =
            &mut vec![0xff; bytes_needed::<f64>(self.vertices.len(), self.triangles.len())];
        solve_with(&Mesh::new(&self.vertices, &self.triangles)?.interval(interval), memory, |_| {
            *calls += 1;
            Continue(())
        })
    }

    fn cost(&self) -> Result<f64, Error> {
        self.solve(u32::MAX, &mut 0).map(|solution| solution.cost())
    }
}

fn cube() -> Shells {
    Shells::default().with_box([0.0; 3], [4.0; 3])
}

#[test]
fn shells_that_cross_are_an_error() {
    assert!(matches!(cube().with_box([2.0; 3], [6.0; 3]).cost(), Err(Error::Pierced(..))));
    let mut dented = cube();
    dented.vertices[7] = [1.0, 1.5, -1.0];
    assert!(matches!(dented.cost(), Err(Error::Pierced(..))));
}

#[test]
fn shells_that_overlap_or_are_inside_out_are_an_error() {
    for (from, to) in [
        ([1.0; 3], [2.0; 3]),
        ([0.0; 3], [4.0; 3]),
        ([2.0, 0.0, 0.0], [6.0, 4.0, 4.0]),
        ([9.0; 3], [8.0; 3]),
    ] {
        assert!(matches!(cube().with_box(from, to).cost(), Err(Error::Shells(_))), "{from:?}");
    }
}

#[test]
fn shells_may_touch() {
    // Together they are a box of 8 by 4 by 4.
    assert_eq!(cube().with_box([4.0, 0.0, 0.0], [8.0, 4.0, 4.0]).cost(), Ok(4.0));
    // The void takes the upper half, up to the walls.
    assert!(cube().with_box([4.0; 3], [0.0, 0.0, 2.0]).cost().is_ok_and(|cost| cost == 2.5));
}

#[test]
fn one_overlap_is_found_among_many_shells() {
    let place = |index: u32| [index % 5, index / 5 % 5, index / 25].map(|it| f64::from(it) * 2.0);
    let add = |all: Shells, low: [f64; 3], side: f64| all.with_box(low, low.map(|it| it + side));
    let grid = || (0..100).fold(Shells::default(), |all, index| add(all, place(index), 1.0));
    assert!(grid().cost().is_ok());
    for index in (0..100).step_by(9) {
        let low = place(index).map(|it| it + 0.25);
        assert!(matches!(add(grid(), low, 0.5).cost(), Err(Error::Shells(_))));
        assert!(matches!(add(grid(), low, 1.0).cost(), Err(Error::Pierced(..))));
    }
}

const FACES: [[u32; 3]; 4] = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]];

/// Whether a plane along two of their edges has the tetrahedra on opposite sides.
fn are_apart(pair: &[[[f64; 3]; 4]; 2]) -> bool {
    let edges = pair
        .iter()
        .flat_map(|it| (0..4).flat_map(move |a| (0..a).map(move |b| minus(it[a], it[b]))));
    let edges = Vec::from_iter(edges);
    let mut normals =
        edges.iter().flat_map(|&u| edges.iter().map(move |&v| area([[0.0; 3], u, v])));
    normals.any(|normal| {
        let [one, other] = pair.map(|corners| corners.map(|corner| dot(normal, corner)));
        normal != [0.0; 3] && one.iter().all(|low| other.iter().all(|high| low <= high))
    })
}

#[test]
fn two_tetrahedra_on_a_lattice_are_refused_just_if_they_overlap() {
    let (mut random, mut counts) = (Random::new(1), [0; 2]);
    let volume = |[a, b, c, d]: [[f64; 3]; 4]| dot(area([a, b, c]), minus(d, a));
    for round in 0..6000 {
        let mut corner = || [(); 3].map(|()| random.below(2 + round % 4) as f64);
        let pair = [(); 2].map(|()| [(); 4].map(|()| corner()));
        let pair = pair.map(|it @ [a, b, c, d]| if volume(it) < 0.0 { [b, a, c, d] } else { it });
        if pair.iter().all(|it| volume(*it) > 0.0) {
            let cost = Shells::default().with(&pair[0], &FACES).with(&pair[1], &FACES).cost();
            assert_eq!(cost.is_ok(), are_apart(&pair), "{pair:?}");
            counts[usize::from(cost.is_ok())] += 1;
        }
    }
    assert!(counts.iter().all(|count| *count > 500), "{counts:?}");
}

#[test]
fn the_check_takes_no_more_memory_than_the_list_of_edges() {
    for triangles in 4..5000 {
        assert_eq!(bytes_needed::<f64>(0, triangles), 24 * triangles + 7);
    }
}

#[test]
fn a_shorter_interval_gives_more_calls_and_the_same_answer() {
    let (hollow, [mut rare, mut often]) = (cube().with_box([3.0; 3], [1.5; 3]), [0; 2]);
    assert_eq!(hollow.solve(u32::MAX, &mut rare).unwrap(), hollow.solve(100, &mut often).unwrap());
    assert!(rare == 1 && often > 50, "{rare} {often}");
}
