//! Costs against numerical integration, and optima against points all over the surface.

use minisum::weber::Solid;
use minisum_tests::{cases, sample};
use minisum_verifier::weber::solid::Problem;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use proptest::prelude::*;

use super::shapes::Vertex;
use super::{Optimum, Shape, assert_close};

/// Sums over the middles of `steps`³ cells of a cube, where a test says that they are inside.
fn by_cells(
    site: Vertex,
    [low, high]: [f64; 2],
    steps: u32,
    is_inside: impl Fn(Vertex) -> bool,
) -> f64 {
    let level = |step: u32| low + (high - low) * (f64::from(step) + 0.5) / f64::from(steps);
    let cells = (0..steps.pow(3))
        .map(|at| [at, at / steps, at / steps / steps].map(|it| level(it % steps)));
    let (mut sum, mut count) = (0.0, 0.0);
    for [x, y, z] in cells.filter(|at| is_inside(*at)) {
        sum += (x - site[0]).abs() + (y - site[1]).abs() + (z - site[2]).abs();
        count += 1.0;
    }
    sum / count
}

#[test]
fn the_hall_costs_what_its_cells_add_up_to() {
    let hall = Solid::read(sample("hall.obj"), &Default::default()).unwrap();
    let faces = hall.triangles().iter().map(Vec::from).collect();
    let optimum = Optimum::of(&Shape { vertices: hall.vertices().into(), faces });
    let sum = by_cells(optimum.site, [0.0, 44.0], 88, |[x, y, z]| {
        let is_in_room =
            (13.0..23.0).contains(&x) && (9.0..17.0).contains(&y) && (1.0..7.0).contains(&z);
        let is_in_nave = x < 40.0 && y < 24.0 && z < 14.0 - (y - 12.0).abs() / 2.0;
        is_in_nave && !is_in_room || x < 14.0 && y > 24.0 && z < 5.0
    });
    assert!((optimum.cost / sum - 1.0).abs() < 1e-3, "{} is not {sum}", optimum.cost);
}

#[test]
fn a_fine_tilted_ring_costs_about_what_a_smooth_one_does() {
    let optimum = Optimum::of(&Shape::torus(64).tilted([0.0, 0.6]));
    let (sin, cos) = 0.6_f64.sin_cos();
    let sum = by_cells(optimum.site, [-4.0, 4.0], 80, |[x, y, z]| {
        (x.hypot(y * cos + z * sin) - 3.0).hypot(z * cos - y * sin) < 1.0
    });
    assert!((optimum.cost / sum - 1.0).abs() < 3e-3, "{} is not {sum}", optimum.cost);
}

fn exact(value: f64) -> BigRational {
    BigRational::from_float(value).unwrap()
}

/// Six times the signed volume.
fn volume([a, b, c, d]: [Vertex; 4]) -> f64 {
    let [u, v, w] = [b, c, d].map(|to| [0, 1, 2].map(|k| to[k] - a[k]));
    (0..3).map(|k| (u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3]) * w[k]).sum()
}

/// By Hermite and Genocchi, the mean of |x − t| over a tetrahedron is the divided difference of
/// |x − t|(x − t)³/4 at the levels of its corners, which must be distinct.
fn by_differences(tetrahedra: &[[Vertex; 4]], site: Vertex) -> f64 {
    let mut sum = 0.0;
    for (corners, axis) in tetrahedra.iter().flat_map(|it| [(it, 0), (it, 1), (it, 2)]) {
        let (levels, mut mean) = (corners.map(|corner| corner[axis]), BigRational::zero());
        for own in levels {
            let gaps: f64 = levels.iter().filter(|it| **it != own).map(|it| own - it).product();
            let away = exact(own) - exact(site[axis]);
            mean += away.abs() * away.pow(3) / exact(4.0 * gaps);
        }
        sum += mean.to_f64().unwrap() * volume(*corners);
    }
    sum / tetrahedra.iter().map(|corners| volume(*corners)).sum::<f64>()
}

/// Tetrahedra with whole coordinates, each in a corner of its own of a cube.
fn tetrahedra() -> impl Strategy<Value = Vec<[Vertex; 4]>> {
    let levels = || prop::sample::subsequence(Vec::from_iter(0..20), 4).prop_shuffle();
    let one = |(octant, levels): (i32, [Vec<i32>; 3])| {
        let corner =
            |at: usize| [0, 1, 2].map(|k| f64::from(levels[k][at] + 20 * (octant >> k & 1)));
        let [a, b, c, d] = [0, 1, 2, 3].map(corner);
        if volume([a, b, c, d]) < 0.0 { [b, a, c, d] } else { [a, b, c, d] }
    };
    let octants = prop::sample::subsequence(Vec::from_iter(0..8), 1..=4);
    (octants, prop::collection::vec([levels(), levels(), levels()], 4))
        .prop_map(move |(octants, all)| Vec::from_iter(octants.into_iter().zip(all).map(one)))
        .prop_filter("flat", |all| all.iter().all(|corners| volume(*corners) > 0.0))
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn tetrahedra_cost_their_divided_differences_and_no_point_near_the_site_is_cheaper(
        all in tetrahedra(),
    ) {
        let shape = all.iter().map(|corners| Shape::tetrahedron(*corners)).fold(Shape::default(), Shape::and);
        let optimum = Optimum::of(&shape);
        assert_close(optimum.cost, by_differences(&all, optimum.site));

        // The cost is convex, so a site that is not the best of its tetrahedron gains toward a corner.
        let beside = |corners: &[Vertex; 4]| (0..4).all(|at| {
            let mut part = *corners;
            part[at] = optimum.site;
            volume(part) > -1e-9
        });
        let own = all.iter().find(|corners| beside(corners)).unwrap();
        for corner in own {
            let near = [0, 1, 2].map(|k| optimum.site[k] + 1e-4 * (corner[k] - optimum.site[k]));
            prop_assert!(by_differences(&all, near) >= optimum.cost * (1.0 - 1e-12));
        }

        // The verifier's bound is the same whichever site it is shown.
        let problem = Problem::new(&shape.vertices, &shape.triangles()).unwrap();
        for corner in all.iter().map(|corners| corners[0]) {
            let finding = problem.check(corner).unwrap();
            assert_close(finding.cost.middle(), by_differences(&all, corner));
            assert_close(finding.lower_bound, optimum.cost);
        }
    }
}
