//! Layers that need a repair, against the regions that they are meant to be.

use minisum::Status;
use minisum::show::Show;
use minisum::weber::{self, Distance, District, Options};
use minisum_tests::{cases, close};
use proptest::prelude::*;
use serde_json::{Value, json};

use super::Ring;

/// Each ring is a feature with a weight of 1.
fn layer(rings: impl IntoIterator<Item = Ring>) -> String {
    let feature = |ring| {
        let geometry = json!({"type": "Polygon", "coordinates": [ring]});
        json!({"type": "Feature", "geometry": geometry, "properties": {"w": 1}})
    };
    let features: Value = rings.into_iter().map(feature).collect();
    json!({"type": "FeatureCollection", "features": features}).to_string()
}

fn block([west, south, east, north]: [f64; 4]) -> Ring {
    vec![[west, south], [east, south], [east, north], [west, north]]
}

struct Solved {
    site: [f64; 2],
    cost: f64,
    warnings: Vec<String>,
}

impl Solved {
    /// The area that the warning with these words gives.
    fn area(&self, words: &str) -> f64 {
        let Some(warning) = self.warnings.iter().find(|it| it.contains(words)) else { return 0.0 };
        let figure = warning.split("an area of ").nth(1).unwrap().split(' ').next().unwrap();
        figure.replace(',', "").parse().unwrap()
    }
}

#[track_caller]
fn solve(text: &str, options: &Options) -> Solved {
    let district = District::parse(text, options).unwrap();
    let answer = weber::solve(&district, options).unwrap();
    let report = answer.report();
    assert!(report.verified && report.status == Some(Status::Optimal), "{:?}", answer.verdict());
    let site = report.sites[0].point().unwrap();
    let warnings = Vec::from_iter(answer.warnings().iter().map(ToString::to_string));
    assert!(!warnings.iter().any(|it| it.contains("the solver claimed")), "{warnings:?}");
    Solved { site: [site.x, site.y], cost: report.cost.unwrap(), warnings }
}

/// Square tiles with a side of 1. Each has its own vertex somewhere on each side, and each vertex is
/// moved toward the tile's middle by `inward`, and then by up to `shake` along each axis.
fn tiling([columns, rows]: [u32; 2], inward: f64, shake: f64, noise: &[f64]) -> Vec<Ring> {
    let mut noise = noise.iter().copied().cycle();
    let mut next = || noise.next().unwrap();
    let tile = |index: u32| {
        let [a, b, c, d] = [(); 4].map(|()| 0.4 * next());
        let half = 0.5 - inward;
        let around = [[-half, -half], [a, -half], [half, -half], [half, b]];
        let back = [[half, half], [c, half], [-half, half], [-half, d]];
        let middle = [index % columns, index / columns].map(|it| f64::from(it) + 0.5);
        let placed = |at: [f64; 2]| [0, 1].map(|k| middle[k] + at[k] + shake * next());
        around.into_iter().chain(back).map(placed).collect()
    };
    (0..columns * rows).map(tile).collect()
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn a_shaken_tiling_is_served_as_its_rectangle_is_in_any_unit(
        size in [2..5_u32, 1..4_u32],
        noise in prop::collection::vec(-1.0..1.0, 97),
        (is_parted, power) in (any::<bool>(), -11.0..-4.8),
        (unit, offset) in (-6.0..6.0, prop_oneof![Just(0.0), -100.0..100.0]),
    ) {
        let (shake, unit) = (10_f64.powf(power), 10_f64.powf(unit));
        let tiles = tiling(size, if is_parted { 1.5 * shake } else { 0.0 }, shake, &noise);
        let scaled = |tile: Ring| tile.iter().map(|at| at.map(|it| (it + offset) * unit)).collect();
        let text = layer(tiles.into_iter().map(scaled));
        let ([width, height], error) = (size.map(f64::from), 20.0 * shake + 1e-9);
        let straight = Options::default().planar(true);
        let geodesic = straight.clone().distance(Distance::Geodesic);
        for options in [straight, geodesic.clone(), geodesic.weight("w")] {
            // Tiles that touch may be sound as they are, and travel then goes around their cracks.
            let district = District::parse(&text, &options).unwrap();
            if !is_parted && format!("{district:?}").contains("goes around") {
                continue;
            }
            let solved = solve(&text, &options);
            prop_assert!((solved.cost / unit - (width + height) / 4.0).abs() < error);
            let site = solved.site.map(|it| it / unit - offset);
            prop_assert!((site[0] - width / 2.0).hypot(site[1] - height / 2.0) < 1e-3);
        }
    }

    #[test]
    fn the_gaps_that_are_closed_have_the_area_that_the_tiles_lack(
        size in [2..5_u32, 1..4_u32],
        noise in prop::collection::vec(-1.0..1.0, 97),
        power in -9.0..-4.5,
    ) {
        let (inward, [width, height]) = (10_f64.powf(power), size.map(f64::from));
        let options = Options::default().planar(true).distance(Distance::Geodesic);
        let solved = solve(&layer(tiling(size, inward, 0.0, &noise)), &options);
        let borders = (width - 1.0) * height + (height - 1.0) * width;
        prop_assert!((solved.area("closed gaps") / (2.0 * inward * borders) - 1.0).abs() < 0.01);
        prop_assert!(close(solved.cost, (width + height) / 4.0 - inward));
    }

    #[test]
    fn blocks_that_overlap_are_served_as_the_cells_that_they_cover(
        blocks in prop::collection::vec([0..5, 0..5, 1..5, 1..5], 2..6),
    ) {
        let blocks = Vec::from_iter(blocks.iter().map(|&[x, y, w, h]| [x, y, x + w, y + h]));
        let depth = |cell: i32| {
            let (x, y) = (cell % 9, cell / 9);
            blocks.iter().filter(|it| it[0] <= x && x < it[2] && it[1] <= y && y < it[3]).count()
        };
        let cells = (0..81).filter(|&cell| depth(cell) > 0);
        let cells = cells.map(|cell| [cell % 9, cell / 9, cell % 9 + 1, cell / 9 + 1]);
        let (drawn, options) = (|it: [i32; 4]| block(it.map(f64::from)), Options::default().planar(true));
        let solved = solve(&layer(blocks.iter().copied().map(drawn)), &options);
        prop_assert!(close(solved.cost, solve(&layer(cells.map(drawn)), &options).cost));
        prop_assert_eq!(solved.area("overlap"), (0..81).filter(|&it| depth(it) > 1).count() as f64);
    }
}

proptest! {
    #![proptest_config(cases(150))]

    /// Tenths are no doubles, so nearly every touch and every common line is off by a rounding error.
    #[test]
    fn sound_polygons_in_degrees_always_have_a_union_that_verifies(
        triangles in prop::collection::vec([[0..7, 0..7], [0..7, 0..7], [0..7, 0..7]], 2..9),
        corner in prop_oneof![Just([-0.3, -0.3]), Just([179.7, 63.8]), Just([-71.1, 42.0])],
    ) {
        let has_area = |[a, b, c]: &[[i32; 2]; 3]| {
            (b[0] - a[0]) * (c[1] - a[1]) != (b[1] - a[1]) * (c[0] - a[0])
        };
        let placed = |at: [i32; 2]| [0, 1].map(|k| corner[k] + f64::from(at[k]) / 10.0);
        let rings = triangles.into_iter().filter(has_area).map(|it| it.map(placed).to_vec());
        let rings = Vec::from_iter(rings);
        prop_assume!(!rings.is_empty());
        solve(&layer(rings), &Options::default());
    }
}

#[test]
fn a_repair_is_the_same_on_any_number_of_threads() {
    let noise = Vec::from_iter(minisum_tests::scattered(500).flatten().map(|it| 2.0 * it - 1.0));
    let mut tiles = tiling([12, 12], 0.0, 1e-5, &noise);
    // A twist at a corner of each.
    tiles.iter_mut().for_each(|tile| tile.insert(1, [tile[0][0] - 1e-3, tile[0][1] + 1e-3]));
    let (text, options) = (layer(tiles), Options::default().planar(true));
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| format!("{:?}", District::parse(&text, &options).unwrap()))
    });
    assert!(one == three && one.contains("and 143 others"));
}
