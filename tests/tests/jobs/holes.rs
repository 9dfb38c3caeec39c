//! Geodesic Weber points in ragged regions with holes.

use std::f64::consts::TAU;
use std::ops::ControlFlow::{Break, Continue};

use minisum::weber::{self, Distance, District, Options};
use minisum::{Point, Report, Site, Status, Verdict};
use minisum_core::weber::{Problem, Region, geodesic};
use minisum_tests::cases;
use proptest::prelude::*;
use serde_json::json;

use crate::guarded;

type Ring = Vec<[f64; 2]>;

fn ring([x, y]: [f64; 2], radii: impl ExactSizeIterator<Item = f64>) -> Ring {
    let step = TAU / radii.len() as f64;
    let corner = |(at, radius): (usize, f64)| {
        let (sine, cosine) = (step * at as f64).sin_cos();
        [x + radius * cosine, y + radius * sine]
    };
    radii.enumerate().map(corner).collect()
}

/// A ragged outline, a lake over its middle, and up to four ponds.
fn town() -> impl Strategy<Value = Vec<Ring>> {
    let radii = |range, most| prop::collection::vec(range, 5..most);
    let ponds = prop::collection::vec(radii(0.2..1.5, 9), 0..=4);
    (radii(10.0..14.0, 60), radii(1.0..3.0, 20), ponds).prop_map(|(outline, lake, ponds)| {
        let middles = [[0.0, 0.0], [0.2, -0.1], [5.0, 0.0], [0.0, 5.0], [-5.0, 1.0], [1.0, -5.0]];
        let all = [outline, lake].into_iter().chain(ponds);
        middles.into_iter().zip(all).map(|(at, radii)| ring(at, radii.into_iter())).collect()
    })
}

fn read(rings: &[Ring]) -> (District, Options) {
    let options = Options::default().planar(true).distance(Distance::Geodesic);
    let text = json!({"type": "Polygon", "coordinates": rings}).to_string();
    (District::parse(&text, &options).unwrap(), options)
}

fn optimum(rings: &[Ring]) -> Report {
    let (district, options) = read(rings);
    let report = guarded::region(&district, &options).unwrap().report().clone();
    assert!(report.verified && report.status == Some(Status::Optimal), "{report:?}");
    assert!(weber::verify(&district, &options, &report).unwrap().holds());
    report
}

fn judge(rings: &[Ring], [x, y]: [f64; 2], bound: Option<f64>) -> Verdict {
    let (district, options) = read(rings);
    let sites = vec![Site::at(Point::new(x, y))];
    let mut report = Report::new("weber", Default::default(), sites, None, None);
    report.lower_bound = bound;
    weber::verify(&district, &options, &report).unwrap()
}

proptest! {
    #![proptest_config(cases(16))]

    #[test]
    fn the_bound_from_any_corner_is_just_below_the_exact_cost_of_the_best_site(
        rings in town(),
        pick in any::<prop::sample::Index>(),
    ) {
        let least = optimum(&rings).cost.unwrap();
        let verdict = judge(&rings, *pick.get(&rings.concat()), None);
        prop_assert!(verdict.cost.unwrap() >= least * (1.0 - 1e-9));
        prop_assert!((least * (1.0 - 2e-9)..=least).contains(&verdict.lower_bound.unwrap()));
    }

    /// The regions are cut along x, so this swaps the roles of all trunks, pockets and kinks.
    #[test]
    fn a_region_keeps_its_cost_when_its_axes_are_swapped(rings in town()) {
        let swap = |ring: &Ring| Vec::from_iter(ring.iter().map(|&[x, y]| [y, x]));
        let swapped = Vec::from_iter(rings.iter().map(swap));
        let ratio = optimum(&rings).cost.unwrap() / optimum(&swapped).cost.unwrap();
        prop_assert!((ratio - 1.0).abs() < 1e-9);
    }
}

#[test]
fn a_stored_bound_is_proven_though_it_is_tighter_than_the_search_aims_for() {
    // By symmetry the middle is optimal: it has the least straight cost, and no path from it to any
    // point has to turn back, as each hole stands on a corner.
    let hole = |at| ring(at, [1.0; 4].into_iter());
    let rings = [ring([0.0; 2], [9.0; 4].into_iter()), hole([3.0, 3.0]), hole([-3.0, -3.0])];
    let cost = judge(&rings, [0.0; 2], None).cost.unwrap();
    assert!(judge(&rings, [0.5, 0.25], Some(cost * (1.0 - 2e-11))).holds());
    assert!(!judge(&rings, [0.5, 0.25], Some(cost * (1.0 + 2e-11))).holds());
}

#[test]
fn the_first_site_of_the_search_is_near_the_best() {
    let ragged = (0..600).map(|at| 1000.0 + f64::from(at * at % 17));
    let lake = |at| ring(at, [60.0, 80.0, 50.0, 70.0, 65.0].into_iter());
    let rings = [ring([0.0; 2], ragged), lake([20.0, 10.0]), lake([-300.0, 250.0])];
    let mut vertices = Vec::from_iter(rings.concat().iter().map(|&[x, y]| Point::new(x, y)));
    let mut memory = vec![0; geodesic::bytes_needed::<f64>(vertices.len())];
    let problem = Problem::new(Region::polygon(&mut vertices, &[600, 605, 610]).unwrap()).unwrap();
    let first = geodesic::solve_with(&problem, &mut memory, |_| Break(())).unwrap();
    assert!(first.cost() < 1.01 * optimum(&rings).cost.unwrap());
}

#[test]
fn a_tall_region_takes_few_cells() {
    let outline = [(0, 0), (16, 0), (16, 1), (21, 1), (21, 20), (1, 20), (1, 15), (0, 15)];
    let holes = [(16, 2), (15, 2), (15, 1), (16, 1), (3, 14), (1, 14), (1, 1), (3, 1)];
    let stretched = |(x, y): (u8, u8)| Point::new(f64::from(x), 1e4 * f64::from(y));
    let mut vertices = Vec::from_iter(outline.into_iter().chain(holes).map(stretched));
    let problem = Problem::new(Region::polygon(&mut vertices, &[8, 12, 16]).unwrap()).unwrap();
    let mut cells = 0;
    let solved =
        geodesic::solve_with(&problem, &mut [0; geodesic::bytes_needed::<f64>(16)], |_| {
            cells += 1;
            Continue(())
        });
    let solved = solved.unwrap();
    assert!(cells < 2000 && solved.lower_bound() > solved.cost() * (1.0 - 1e-9), "{cells}");
}
