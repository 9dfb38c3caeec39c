//! Short distances on the sphere.

use crate::{Desk, assert_close};

/// Kilometres in a degree of a great circle.
const DEGREE: f64 = 6371.0088 * std::f64::consts::PI / 180.0;

/// 13 cm of latitude, which a double adds to a whole degree exactly.
const STEP: f64 = 1.25 / (1 << 20) as f64;

/// Three groups on one meridian, within a metre or two. Each is served best from its middle, from
/// where the others are 1 and 1, 2 and 2, and 1 and 1 steps away.
fn cluster(lon: f64, lat: f64) -> String {
    let steps = [0.0, 1.0, 2.0, 7.0, 9.0, 11.0, 16.0, 17.0, 18.0];
    steps.map(|steps| format!("{lon},{}\n", lat + steps * STEP)).concat()
}

/// `far` further places need a site each.
#[track_caller]
fn is_proven(places: &str, clusters: u32, far: u32) {
    let desk = Desk::new().with("a.csv", format!("lon,lat\n{places}"));
    let (p, step) = (3 * clusters + far, STEP * DEGREE);
    let total = f64::from(8 * clusters);
    for (problem, steps) in [
        (format!("median a.csv -p {p}"), total),
        (format!("center a.csv -p {p}"), 2.0),
        (format!("centdian a.csv -p {p} --center-weight 1"), total + 2.0),
        (format!("facility a.csv --open-cost {}", 4.0 * step), total + f64::from(4 * p)),
    ] {
        let result = desk.json(&format!("{problem} --method exact"));
        assert_eq!(result["status"], "optimal", "{problem}");
        assert_close(&result["cost"], steps * step);
    }
}

#[test]
fn places_centimetres_apart_get_a_proven_optimum() {
    is_proven(&cluster(-71.3, 42.0), 1, 0);
    is_proven(&cluster(20.7, -90.0), 1, 0);
}

#[test]
fn far_places_cost_near_ones_no_precision() {
    let far = "2.35,48.85\n-58.4,-34.6\n";
    is_proven(&format!("{far}{}{}", cluster(-71.3, 42.0), cluster(151.2, -34.0)), 2, 2);
}

#[test]
fn neighbours_across_the_antimeridian_verify() {
    let (west, east) = (179.9999999, -179.9999998);
    let places = format!("lon,lat\n{west},-16.8\n{east},-16.8\n");
    let result = Desk::new().pipe("median - -p 1 --json", &places).json();
    let degrees = (180.0 - west) + (180.0 + east);
    assert_close(&result["cost"], degrees * DEGREE * 16.8_f64.to_radians().cos());
    assert_eq!(result["status"], "optimal");
}
