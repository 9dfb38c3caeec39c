//! Random street grids, against shortest paths over every segment, with nothing contracted.

use minisum::instance::Unit;
use minisum::read::TravelMode::Car;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{At, Osm, STEP, trips};

const SIDE: usize = 4;
/// The steps between two corners.
const BLOCK: f64 = 2.0;

/// The tags of a block's side, and its speeds along and against it, which are 0 if it is closed.
const KINDS: [(&str, [f64; 2]); 6] = [
    ("highway=residential", [25.0, 25.0]),
    ("highway=primary,maxspeed:backward=50", [65.0, 40.0]),
    ("highway=tertiary,oneway=yes", [40.0, 0.0]),
    ("highway=service,oneway=-1", [0.0, 15.0]),
    ("highway=living_street", [10.0, 10.0]),
    ("highway=footway", [0.0, 0.0]),
];

fn corner(index: usize) -> At {
    ((index % SIDE) as f64 * BLOCK, (index / SIDE) as f64 * BLOCK)
}

fn sides() -> Vec<[usize; 2]> {
    let east = (0..SIDE * SIDE).filter(|at| at % SIDE < SIDE - 1).map(|at| [at, at + 1]);
    east.chain((0..SIDE * (SIDE - 1)).map(|at| [at, at + SIDE])).collect()
}

fn minutes(steps: f64, speed: f64) -> f64 {
    if speed > 0.0 { 0.06 * steps * STEP / speed } else { f64::INFINITY }
}

/// Floyd and Warshall's minutes between all corners.
fn between_corners(kinds: &[usize]) -> Vec<Vec<f64>> {
    let corners = SIDE * SIDE;
    let mut all = vec![vec![f64::INFINITY; corners]; corners];
    (0..corners).for_each(|at| all[at][at] = 0.0);
    for ([a, b], &kind) in sides().into_iter().zip(kinds) {
        [all[a][b], all[b][a]] = KINDS[kind].1.map(|speed| minutes(BLOCK, speed));
    }
    for (via, from, to) in
        (0..corners.pow(3)).map(|it| (it / corners / corners, it / corners % corners, it % corners))
    {
        all[from][to] = all[from][to].min(all[from][via] + all[via][to]);
    }
    all
}

proptest! {
    #![proptest_config(Config { cases: 300, rng_seed: RngSeed::Fixed(18), failure_persistence: None, ..Config::default() })]

    #[test]
    fn trips_on_a_random_grid_are_those_of_floyd_and_warshall(
        kinds in prop::collection::vec(0..KINDS.len(), sides().len()),
        spots in prop::collection::vec((0..sides().len(), 1..8_u8), 2..12),
    ) {
        let (sides, all) = (sides(), between_corners(&kinds));
        let along = |side: usize, eighths: u8| {
            let ([(x, y), (east, north)], share) = (sides[side].map(corner), f64::from(eighths) / 8.0);
            (x + share * (east - x), y + share * (north - y))
        };
        let osm = kinds.iter().enumerate().fold(Osm::default(), |osm, (side, &kind)| {
            osm.way(KINDS[kind].0, &[0, 3, 8].map(|eighths| along(side, eighths)))
        });
        // Places stand a little off the sides whose part has a quarter of all sides, and so is large.
        let are_joined = |a: usize, b: usize| (all[a][b] + all[b][a]).is_finite();
        let is_with = |side: usize, corner| {
            KINDS[kinds[side]].1 != [0.0; 2] && sides[side].iter().all(|&end| are_joined(end, corner))
        };
        let is_large = |own: usize| (0..sides.len()).filter(|&side| is_with(side, sides[own][0])).count() > 6;
        let mut spots = Vec::from_iter(spots.into_iter().filter(|it| is_with(it.0, sides[it.0][0]) && is_large(it.0)));
        spots.sort_unstable();
        spots.dedup();
        prop_assume!(spots.len() > 1);
        let leg = 0.1;
        let places = Vec::from_iter(spots.iter().map(|&(side, eighths)| {
            let ((x, y), runs_east) = (along(side, eighths), sides[side][1] == sides[side][0] + 1);
            if runs_east { (x, y + leg) } else { (x - leg, y) }
        }));

        let found = trips(&osm.read(Car, Unit::Min, &places).unwrap());
        // The minutes from one point of a side to another, along that side.
        let direct = |side: usize, from: u8, to: u8| {
            minutes(f64::from(from.abs_diff(to)) / 8.0 * BLOCK, KINDS[kinds[side]].1[usize::from(to < from)])
        };
        for (row, &(side, from)) in found.iter().zip(&spots) {
            for (&found, &(other, to)) in row.iter().zip(&spots) {
                let by_corners = [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(exit, entry): (usize, usize)| {
                    let route = all[sides[side][exit]][sides[other][entry]];
                    direct(side, from, 8 * exit as u8) + route + direct(other, 8 * entry as u8, to)
                });
                let stay = if side == other { direct(side, from, to) } else { f64::INFINITY };
                let trip = by_corners.into_iter().fold(stay, f64::min) + 2.0 * minutes(leg, 15.0);
                let trip = if (side, from) == (other, to) { 0.0 } else { trip };
                prop_assert!(found == trip || (found - trip).abs() < 2e-4, "{found} is not {trip}");
            }
        }
    }
}
