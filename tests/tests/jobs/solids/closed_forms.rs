//! Solids whose optimum can be worked out by hand.

use serde_json::json;

use super::{Optimum, Shape, assert_close};

#[test]
fn a_box_is_served_from_its_middle_at_a_quarter_of_its_sides() {
    let optimum = Optimum::of(&Shape::block([1.0, -2.0, 0.0], [4.0, 3.0, 7.0]));
    assert_eq!((optimum.site, optimum.cost), ([2.5, 0.5, 3.5], 3.75));
    assert_eq!(optimum.forms(), ["5/2", "1/2", "7/2", "15/4"]);
}

#[test]
fn a_tetrahedron_has_a_cube_root_in_each_coordinate() {
    // The share above t is (1 − t)³, so the mean distance from t is t − 1/4 + (1 − t)⁴/2.
    let (optimum, median) = (Optimum::of(&Shape::simplex()), 1.0 - 0.5_f64.cbrt());
    optimum.site.into_iter().for_each(|coordinate| assert_close(coordinate, median));
    assert_close(optimum.cost, 3.0 * (median - 0.25 + (1.0 - median).powi(4) / 2.0));
    let exact = &optimum.report.extra["exact"];
    assert_eq!(exact["z"]["polynomial"], json!(["-1", "6", "-6", "2"]));
    let term = json!({"polynomial": ["1", "-4", "12", "-8", "2"], "divisor": "4"});
    assert_eq!(exact["cost"]["terms"], json!([term, term, term]));
}

#[test]
fn a_wedge_has_square_roots() {
    let optimum = Optimum::of(&Shape::prism(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]], 4.0));
    assert_eq!(optimum.forms()[..3], ["1 - sqrt(2)/2", "1 - sqrt(2)/2", "2"]);
    assert_close(optimum.cost, 1.0 + (4.0 - 2.0 * 2.0_f64.sqrt()) / 3.0);
}

#[test]
fn a_box_with_a_void_is_served_from_the_middle_of_a_wall_of_the_void() {
    let optimum = Optimum::of(&Shape::cube(0.0, 3.0).and(Shape::cube(1.0, 2.0).turned()));
    // From 3/2 the cube's mean is 3/4 and the void's 1/4. From 1 they are 5/6 and 1/2.
    assert_close(optimum.cost, (2.0 * (27.0 * 0.75 - 0.25) + 27.0 * 5.0 / 6.0 - 0.5) / 26.0);
    let mut away = optimum.site.map(|coordinate| (coordinate - 1.5).abs());
    away.sort_by(f64::total_cmp);
    assert_eq!(away, [0.0, 0.0, 0.5]);
    assert!(optimum.report.extra["exact"].is_null());
}

#[test]
fn an_island_in_a_void_holds_the_median() {
    let shell = Shape::cube(0.0, 6.0).and(Shape::cube(1.0, 5.0).turned());
    // A cube of side a adds a³ · 3a/4, and (216 · 18 − 64 · 12 + 8 · 6) / (4 · 160) is 99/20.
    assert_eq!(Optimum::of(&shell.and(Shape::cube(2.0, 4.0))).forms(), ["3", "3", "3", "99/20"]);
}

#[test]
fn a_median_that_ranges_over_a_gap_is_taken_at_a_corner() {
    let optimum = Optimum::of(&Shape::cube(0.0, 1.0).and(Shape::cube(3.0, 4.0)));
    assert!([[1.0; 3], [3.0; 3]].contains(&optimum.site));
    assert_eq!(optimum.forms()[3], "9/2");
}

#[test]
fn blocks_in_a_pinwheel_are_served_from_an_edge() {
    let block = |x: f64, y: f64| Shape::block([x, y, 0.0], [x + 1.0, y + 1.0, 2.0]);
    let blocks = block(1.0, 2.0).and(block(-3.0, 1.0)).and(block(-2.0, -3.0)).and(block(2.0, -2.0));
    let optimum = Optimum::of(&blocks);
    // From (1, 2), the blocks' means are 1/2, 7/2, 5/2 and 3/2 along x, and 1/2, 1/2, 9/2 and 7/2 along y.
    assert_close(optimum.cost, 2.0 + 2.25 + 0.5);
    assert_eq!((optimum.site[0].abs() + optimum.site[1].abs(), optimum.site[2]), (3.0, 1.0));
}

#[test]
fn the_cost_follows_the_scale_and_not_the_place() {
    let ring = Shape::torus(8).tilted([0.3, 0.5]).moved(|at| at.map(|it| (it * 1024.0).round()));
    let cost = Optimum::of(&ring).cost;
    for scale in [1e-25, 1e25] {
        assert_close(
            Optimum::of(&ring.clone().moved(|at| at.map(|it| it * scale))).cost,
            cost * scale,
        );
    }
    let surveyed = ring.moved(|[x, y, z]| [x + 5e5, y + 6e6, z - 1e4]);
    assert_close(Optimum::of(&surveyed).cost, cost);
}
