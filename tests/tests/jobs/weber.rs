//! Weber points against published figures, a shortest-path search on a grid, and symmetry.

use std::collections::{HashMap, VecDeque};

use minisum::weber::{self, Distance, District, Options};
use minisum::{Point, Report, Site, Status};
use minisum_tests::{cases, close, data, reference};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::guarded;

type Ring = Vec<[f64; 2]>;

const BOTH: [Distance; 2] = [Distance::Straight, Distance::Geodesic];

fn layer(tracts: impl IntoIterator<Item = (Ring, f64)>) -> String {
    let feature = |(ring, weight)| {
        let geometry = json!({"type": "Polygon", "coordinates": [ring]});
        json!({"type": "Feature", "geometry": geometry, "properties": {"w": weight}})
    };
    let features: Value = tracts.into_iter().map(feature).collect();
    json!({"type": "FeatureCollection", "features": features}).to_string()
}

fn planar(distance: Distance) -> Options {
    Options::default().planar(true).distance(distance)
}

/// The core's answer, which the verifier must confirm as optimal. `None` for separate parts.
#[track_caller]
fn optimum(text: &str, options: &Options) -> Option<Report> {
    let district = District::parse(text, options).unwrap();
    let answer = match guarded::region(&district, options) {
        Err(error) if error.cause().contains("separate parts") => return None,
        answer => answer.unwrap(),
    };
    assert!(answer.report().verified, "{:?}", answer.verdict());
    assert_eq!(answer.report().status, Some(Status::Optimal), "{:?}", answer.report());
    Some(answer.report().clone())
}

fn cost(text: &str, options: &Options) -> Option<f64> {
    optimum(text, options)?.cost
}

fn cost_at(text: &str, options: &Options, [x, y]: [f64; 2]) -> Option<f64> {
    let report =
        Report::new("weber", Default::default(), vec![Site::at(Point::new(x, y))], None, None);
    weber::verify(&District::parse(text, options).unwrap(), options, &report).unwrap().cost
}

#[test]
fn every_reference_region_has_its_published_cost() {
    for row in reference("weber.csv") {
        let text = std::fs::read_to_string(data(&format!("regions/{}", row[0])).unwrap()).unwrap();
        let found = cost(&text, &planar(BOTH[usize::from(row[1] == "geodesic")])).unwrap();
        let [expected, error] = [2, 3].map(|column| row[column].parse::<f64>().unwrap());
        assert!((found / expected - 1.0).abs() <= error, "{row:?}: {found}");
    }
}

/// A polygon that is seen whole from the origin, with whole coordinates and so with many ties.
fn star() -> impl Strategy<Value = Ring> {
    const RAYS: [[i32; 2]; 4] = [[1, 0], [2, 1], [1, 1], [1, 2]];
    prop::collection::vec(1..5, 16).prop_map(|lengths| {
        let corner = |(at, length): (usize, &i32)| {
            (0..at / 4).fold(RAYS[at % 4], |[x, y], _| [-y, x]).map(|it| f64::from(it * length))
        };
        lengths.iter().enumerate().map(corner).collect()
    })
}

fn square([x, y]: [i32; 2]) -> Ring {
    [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1]].map(|at| at.map(f64::from)).into()
}

fn squares() -> impl Strategy<Value = Vec<[i32; 2]>> {
    prop::sample::subsequence(Vec::from_iter((0..16).map(|at| [at % 4, at / 4])), 7..15)
}

/// The mean length of the shortest paths along a fine grid, from one of its points.
fn mean_on_grid(squares: &[[i32; 2]], fine: i32, start: [i32; 2]) -> f64 {
    let holds = |[x, y]: [i32; 2], at: [i32; 2]| {
        (x * fine..=(x + 1) * fine).contains(&at[0]) && (y * fine..=(y + 1) * fine).contains(&at[1])
    };
    let (mut steps, mut queue) = (HashMap::from([(start, 0)]), VecDeque::from([start]));
    while let Some(at @ [x, y]) = queue.pop_front() {
        for next in [[x + 1, y], [x - 1, y], [x, y + 1], [x, y - 1]] {
            if !steps.contains_key(&next)
                && squares.iter().any(|it| holds(*it, at) && holds(*it, next))
            {
                steps.insert(next, steps[&at] + 1);
                queue.push_back(next);
            }
        }
    }
    let corners = squares.iter().flat_map(|[x, y]| {
        (0..4 * fine * fine)
            .map(move |n| [x * fine + n / 4 % fine + n % 2, y * fine + n / 4 / fine + n / 2 % 2])
    });
    f64::from(corners.map(|at| steps[&at]).sum::<i32>())
        / f64::from(4 * fine.pow(3))
        / squares.len() as f64
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn a_simple_polygon_keeps_its_cost_when_moved_scaled_and_mirrored(ring in star()) {
        let image = ring.iter().map(|[x, y]| [0.3 * y + 1000.1, 0.3 * x - 7.0]).collect();
        let (text, image) = (layer([(ring, 1.0)]), layer([(image, 1.0)]));
        let [straight, geodesic] = BOTH.map(|distance| cost(&text, &planar(distance)).unwrap());
        prop_assert!(geodesic >= straight * (1.0 - 1e-12));
        prop_assert!(close(cost(&image, &planar(BOTH[0])).unwrap(), 0.3 * straight));
        prop_assert!(close(cost(&image, &planar(BOTH[1])).unwrap(), 0.3 * geodesic));
    }

    #[test]
    fn branching_agrees_with_the_trees(ring in star(), spike in 0..16_usize) {
        // A tract without demand, within the polygon, changes nothing but the method.
        let idle = vec![[0.0, 0.0], ring[spike], ring[(spike + 1) % 16]];
        let options = planar(Distance::Geodesic).weight("w");
        let by_trees = cost(&layer([(ring.clone(), 1.0)]), &options).unwrap();
        prop_assert!(close(cost(&layer([(ring, 1.0), (idle, 0.0)]), &options).unwrap(), by_trees));
    }

    #[test]
    fn tracts_of_equal_density_change_nothing(ring in star(), orientations in 3..7_usize) {
        let slices = (0..16).map(|at| {
            let (a, b) = (ring[at], ring[(at + 1) % 16]);
            (vec![[0.0, 0.0], a, b], a[0] * b[1] - a[1] * b[0])
        });
        let (whole, sliced) = (layer([(ring.clone(), 1.0)]), layer(slices));
        for options in [planar(BOTH[0]), planar(BOTH[1]), planar(BOTH[0]).orientations(orientations).rotate(10.0)] {
            prop_assert!(close(cost(&whole, &options).unwrap(), cost(&sliced, &options.weight("w")).unwrap()));
        }
    }

    #[test]
    fn both_distances_agree_on_a_convex_region(corners in prop::array::uniform6(-9.0..9.0)) {
        let text = layer([(corners.as_chunks().0.to_vec(), 1.0)]);
        prop_assert!(close(cost(&text, &planar(BOTH[0])).unwrap(), cost(&text, &planar(BOTH[1])).unwrap()));
    }

    #[test]
    fn paths_among_squares_are_those_of_a_grid_and_no_point_beats_the_optimum(
        squares in squares(),
        (pick, x, y) in (any::<prop::sample::Index>(), 0..=8, 0..=8),
    ) {
        let text = layer(squares.iter().map(|at| (square(*at), 1.0)));
        let start = [pick.get(&squares)[0] * 8 + x, pick.get(&squares)[1] * 8 + y];
        for distance in BOTH {
            let Some(least) = cost(&text, &planar(distance)) else { continue };
            let there = cost_at(&text, &planar(distance), start.map(|it| f64::from(it) / 8.0)).unwrap();
            prop_assert!(there >= least * (1.0 - 1e-9));
            prop_assert!(distance == BOTH[0] || (there - mean_on_grid(&squares, 8, start)).abs() < 5e-3);
        }
    }

    #[test]
    fn overlapping_tracts_have_a_proven_optimum(
        tracts in prop::collection::vec((prop::array::uniform6(0..7), 0..4), 1..5),
    ) {
        let has_area = |[a, b, c, d, e, f]: [i32; 6]| (c - a) * (f - b) != (d - b) * (e - a);
        let tracts = tracts.iter().filter(|tract| has_area(tract.0));
        let tracts = tracts.map(|(at, weight)| (at.map(f64::from).as_chunks().0.to_vec(), f64::from(*weight)));
        let text = layer(tracts.chain([(square([3, 3]), 1.0)]));
        let [straight, geodesic] = BOTH.map(|distance| cost(&text, &planar(distance).weight("w")));
        prop_assert!(geodesic.is_none_or(|cost| cost >= straight.unwrap() * (1.0 - 1e-9)));
    }
}

#[test]
fn more_sites_never_cost_more_and_stay_near_their_bound() {
    let text = std::fs::read_to_string(minisum_tests::sample("warehouse.wkt")).unwrap();
    let mut before = f64::MAX;
    for options in (1..=4).map(|p| Options::default().sites(p)) {
        let district = District::parse(&text, &options).unwrap();
        let report = guarded::region(&district, &options).unwrap().report().clone();
        assert!(report.verified && report.cost.unwrap() < before && report.gap().unwrap() < 0.05);
        assert!(weber::verify(&district, &options, &report).unwrap().holds());
        before = report.cost.unwrap();
    }
}
