//! The core alone, as a board uses it.

use std::ops::ControlFlow;

use minisum_core::weber::Error;
use minisum_core::weber::solid::{self, Mesh, bytes_needed};
use minisum_tests::cases;
use minisum_verifier::weber::solid::Problem;
use proptest::prelude::*;

use super::{Optimum, Shape};

fn solve(shape: &Shape, lacking: usize) -> Result<solid::Solution<f64>, Error> {
    let triangles = shape.triangles();
    let bytes = bytes_needed::<f64>(shape.vertices.len(), triangles.len());
    solid::solve(&Mesh::new(&shape.vertices, &triangles)?, &mut vec![0xff; bytes - lacking])
}

#[test]
fn the_stated_memory_is_enough_whatever_it_holds() {
    assert_eq!(solve(&Shape::cube(0.0, 4.0), 0).unwrap().cost(), 3.0);
    assert!(matches!(solve(&Shape::cube(0.0, 4.0), 1), Err(Error::Memory(_))));
}

#[test]
fn a_mesh_that_is_no_solid_is_an_error() {
    let cube = || Shape::cube(0.0, 4.0);
    for (shape, error) in [
        (cube().without(0), Error::Open(0, 1)),
        (cube().turned(), Error::NoVolume),
        (Shape::default(), Error::NoVolume),
        (cube().moved(|[x, y, z]| [x, y, z / z]), Error::Coordinate),
        (Shape { vertices: vec![[0.0; 3]; 4], ..cube() }, Error::Corner(2)),
    ] {
        assert_eq!(solve(&shape, 0), Err(error));
    }
}

#[test]
fn a_search_that_is_stopped_gives_a_site_in_the_solid_and_a_true_bound() {
    let ring = Shape::torus(8).tilted([0.3, 0.5]);
    let (triangles, best) = (ring.triangles(), Optimum::of(&ring).cost);
    let memory = &mut vec![0; bytes_needed::<f64>(ring.vertices.len(), triangles.len())];
    let mesh = Mesh::new(&ring.vertices, &triangles).unwrap();
    let early = solid::solve_with(&mesh, memory, |_| ControlFlow::Break(())).unwrap();
    let finding = Problem::new(&ring.vertices, &triangles).unwrap().check(early.site()).unwrap();
    assert!(finding.cost.agrees_with(early.cost()));
    assert!(early.lower_bound() < best && best < early.cost());
}

proptest! {
    #![proptest_config(cases(50))]

    #[test]
    fn single_precision_gives_a_site_that_is_exactly_in_the_solid(
        steps in 3..12_u32,
        angles in [0.0..3.0, 0.0..3.0],
    ) {
        let ring = Shape::torus(steps).tilted(angles).moved(|at| at.map(|it| f64::from(it as f32)));
        let single = Vec::from_iter(ring.vertices.iter().map(|at| at.map(|it| it as f32)));
        let triangles = ring.triangles();
        let memory = &mut vec![0; bytes_needed::<f32>(single.len(), triangles.len())];
        let found = solid::solve(&Mesh::new(&single, &triangles).unwrap(), memory).unwrap();
        let problem = Problem::new(&ring.vertices, &triangles).unwrap();
        let finding = problem.check(found.site().map(f64::from)).unwrap();
        for figure in [f64::from(found.cost()), f64::from(found.lower_bound()), finding.lower_bound] {
            prop_assert!((figure / finding.cost.middle() - 1.0).abs() < 1e-4, "{found:?} {finding:?}");
        }
        prop_assert!(f64::from(found.lower_bound()) <= finding.lower_bound);
    }
}
