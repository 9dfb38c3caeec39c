//! A prism costs what its floor plan does, and a quarter of its height.

use std::f64::consts::PI;

use minisum::weber::{District, Options};
use minisum_tests::cases;
use proptest::prelude::*;

use super::{Optimum, Shape, assert_close};
use crate::guarded;

fn in_the_plane(ring: &[[f64; 2]]) -> f64 {
    let corners = Vec::from_iter(ring.iter().map(|[x, y]| format!("{x} {y}"))).join(", ");
    let options = Options::default().planar(true);
    let plan = District::parse(&format!("POLYGON (({corners}))"), &options).unwrap();
    guarded::region(&plan, &options).unwrap().report().cost.unwrap()
}

#[test]
fn a_horseshoe_has_its_known_cost() {
    let ring = [[0, 0], [6, 0], [6, 8], [4, 8], [4, 2], [2, 2], [2, 8], [0, 8]];
    let optimum = Optimum::of(&Shape::prism(&ring.map(|at| at.map(f64::from)), 2.0));
    assert_close(optimum.cost, 143.0 / 36.0 + 0.5);
    assert_eq!(optimum.site[1..], [3.5, 1.0]);
}

#[test]
fn a_face_may_reach_its_hole_by_a_bridge() {
    let square = |low: f64, high: f64| [[low, low], [high, low], [high, high], [low, high]];
    let mut frame = Shape::walls(&square(0.0, 3.0), 4.0);
    frame = frame.and(Shape::walls(&square(1.0, 2.0), 4.0).turned());
    let number = |at| frame.vertices.iter().position(|it| *it == at).unwrap() as u32;
    let ([a, b, c, d], [e, f, g, h]) = (square(0.0, 3.0), square(1.0, 2.0));
    let ring = [a, b, c, d, a, e, h, g, f, e];
    let floor = ring.iter().rev().map(|&[x, y]| number([x, y, 0.0])).collect();
    let roof = ring.iter().map(|&[x, y]| number([x, y, 4.0])).collect();
    frame.faces.extend([floor, roof]);
    assert_close(Optimum::of(&frame).cost, 27.0 / 16.0 + 1.0);
}

proptest! {
    #![proptest_config(cases(100))]

    /// A ragged band around the origin. If it reaches far enough round, its median is outside it.
    #[test]
    fn a_prism_along_any_axis_agrees_with_the_plane(
        radii in prop::collection::vec((3.0..4.0, 5.0..6.0), 7..14),
        reach in 0.3..1.8_f64,
        height in 0.1..10.0,
        axis in 0..3_usize,
    ) {
        let at = |step: usize, radius: f64| {
            let angle = PI * reach * step as f64 / radii.len() as f64;
            [radius * angle.cos(), radius * angle.sin()]
        };
        let outer = radii.iter().enumerate().map(|(step, it)| at(step, it.1));
        let inner = radii.iter().enumerate().map(|(step, it)| at(step, it.0));
        let ring = Vec::from_iter(outer.chain(inner.rev()));
        let prism = Shape::prism(&ring, height).moved(|at| [0, 1, 2].map(|k| at[(k + axis) % 3]));
        assert_close(Optimum::of(&prism).cost, in_the_plane(&ring) + height / 4.0);
    }
}
