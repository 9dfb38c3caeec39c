//! Rings that cross, touch or have no width, in the core and in the verifier.

mod repair;

use minisum_core::Point;
use minisum_core::weber::{self, Region, geodesic};
use minisum_tests::cases;
use minisum_verifier::weber::{Problem, Tract, geometry};
use proptest::prelude::*;

type Ring = Vec<[f64; 2]>;

/// Whether edges of small whole numbers cross, or wind around some place other than once or never.
fn is_faulty(rings: &[Ring]) -> bool {
    let edges = rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
    let edges = Vec::from_iter(edges.map(|(a, b)| [*a, *b]));
    let turn = |[a, b]: [[f64; 2]; 2], c: [f64; 2]| {
        (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
    };
    // An upright spike may cross an edge, as it changes no winding.
    let splits = |line, [c, d]: [[f64; 2]; 2]| c[0] != d[0] && turn(line, c) * turn(line, d) < 0.0;
    let winding = |at: [f64; 2]| -> i32 {
        let count = |&edge @ [a, b]: &[[f64; 2]; 2]| {
            i32::from(a[1] < at[1] && at[1] < b[1] && turn(edge, at) > 0.0)
                - i32::from(b[1] < at[1] && at[1] < a[1] && turn(edge, at) < 0.0)
        };
        edges.iter().map(count).sum()
    };
    // Without crossings, each face has a disc of radius 1/16 or more, and so one of these.
    let probe = |at: i32| [f64::from(at % 96) / 16.0 + 0.0101, f64::from(at / 96) / 16.0 + 0.0317];
    edges.iter().any(|&one| edges.iter().any(|&other| splits(one, other) && splits(other, one)))
        || (0..96 * 96).any(|at| !(0..=1).contains(&winding(probe(at))))
}

proptest! {
    #![proptest_config(cases(3000))]

    #[test]
    fn both_sweeps_find_the_faults_that_all_pairs_show(
        rings in prop::collection::vec(
            prop::collection::vec([0..6, 0..6].prop_map(|at| at.map(f64::from)), 3..6),
            1..3,
        ),
    ) {
        let vertices = Vec::from_iter(rings.iter().flatten().map(|&[x, y]| Point::new(x, y)));
        let ends = Vec::from_iter((1..=rings.len()).map(|n| rings[..n].concat().len() as u32));
        let region = Region::new(&vertices, &ends).unwrap();
        let checked = region.check(&mut vec![0; Region::<f64>::bytes_to_check(vertices.len())]);
        let is_faulty = is_faulty(&rings);
        prop_assert_eq!(checked.is_err(), is_faulty);
        let posed = Problem::new(vec![Tract::new(rings, 1.0)], Vec::new());
        prop_assert_eq!(posed.is_err(), is_faulty || region.area() == 0.0);
    }
}

proptest! {
    #![proptest_config(cases(1500))]

    /// The reader repairs only what the solver would refuse.
    #[test]
    fn the_reader_finds_separate_parts_just_where_the_solver_does(
        triangles in prop::collection::vec([[0..4, 0..4], [0..2, 0..2], [0..2, 0..2]], 0..4),
        blocks in prop::collection::vec([0..5, 0..5, 1..4, 1..4], 1..4),
        has_hole in any::<bool>(),
    ) {
        let mut rings = Vec::new();
        for [[x, y], [a, b], [c, d]] in triangles {
            rings.push(vec![[x, y], [x + 1 + a, y + b], [x - c, y + 1 + d]]);
        }
        for [x, y, width, height] in blocks {
            rings.push(vec![[x, y], [x + width, y], [x + width, y + height], [x, y + height]]);
            // It lies along two sides of its block, or three.
            if has_hole && width > 1 {
                rings.push(vec![[x + 1, y], [x + 1, y + height], [x + 2, y + height], [x + 2, y]]);
            }
        }
        let drawn = |ring: &Vec<[i32; 2]>| ring.iter().map(|at| at.map(f64::from)).collect();
        let rings: Vec<Ring> = rings.iter().map(drawn).collect();
        let vertices = Vec::from_iter(rings.iter().flatten().map(|&[x, y]| Point::new(x, y)));
        let ends = Vec::from_iter((1..=rings.len()).map(|n| rings[..n].concat().len() as u32));
        let problem = weber::Problem::new(Region::new(&vertices, &ends).unwrap()).unwrap();
        let stop = |_: &_| std::ops::ControlFlow::Break(());
        let is_connected = match geodesic::solve_with(&problem, &mut vec![0; 1 << 20], stop) {
            Ok(_) => Some(true),
            Err(weber::Error::Disconnected) => Some(false),
            Err(_) => None,
        };
        prop_assert_eq!(geometry::is_connected(&rings).ok(), is_connected);
    }
}

#[test]
fn equal_squares_are_best_served_from_the_line_that_joins_them() {
    // Each is 1 from its corner on average, and the corners are 4 apart. Many medians then tie.
    let ring = [(0, 0), (1, 0), (1, 1), (3, 3), (4, 3), (4, 4), (3, 4), (3, 3), (1, 1), (0, 1)];
    for [flip_x, flip_y] in [[1, 1], [1, -1], [-1, 1], [-1, -1]] {
        let mut ring = ring.map(|(x, y)| [x * flip_x, y * flip_y].map(f64::from));
        if flip_x != flip_y {
            ring.reverse();
        }
        let vertices = ring.map(|[x, y]| Point::new(x, y));
        let problem = weber::Problem::new(Region::new(&vertices, &[10]).unwrap()).unwrap();
        let solution = geodesic::solve(&problem, &mut vec![0; 1 << 20]).unwrap();
        assert!((solution.cost() - 3.0).abs() < 1e-9, "{solution:?}");

        let truth = Problem::new(vec![Tract::new(vec![ring.to_vec()], 1.0)], Vec::new()).unwrap();
        let finding = truth.geodesic().check(ring[0]).unwrap();
        assert!((finding.lower_bound - 3.0).abs() < 1e-8, "{finding:?}");
    }
}

#[test]
fn a_sliver_of_allowed_land_gets_a_site_and_a_true_bound() {
    let square = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)].map(|(x, y)| Point::new(x, y));
    // It is a line but for its last bit, and passes under the centre, whose cost is 1/2.
    let sliver =
        [(0.1, 0.2), (0.9, 0.53), (0.9, 0.53_f64.next_up())].map(|(x, y)| Point::new(x, y));
    let allowed = Region::new(&sliver, &[3]).unwrap();
    let problem = weber::Problem::new(Region::new(&square, &[4]).unwrap()).unwrap();
    let solution =
        geodesic::solve(&problem.allowed(allowed).unwrap(), &mut vec![0; 1 << 20]).unwrap();
    assert!(allowed.contains(solution.site()));
    // The cost is 1/2 plus the square of the distance to the centre.
    let least = 0.5 + (0.8_f64 * 0.3 - 0.33 * 0.4).powi(2) / (0.8_f64.powi(2) + 0.33_f64.powi(2));
    assert!((least - 1e-9..=least + 1e-15).contains(&solution.lower_bound()), "{solution:?}");
}
