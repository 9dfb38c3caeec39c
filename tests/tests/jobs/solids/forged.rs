//! False claims about solids, and meshes that the verifier must not take.

use minisum::weber::{Options, solid};
use minisum::{Report, Verdict};
use minisum_verifier::weber::solid::Problem;
use serde_json::{Value, json};

use super::{Optimum, Shape, assert_close};

fn hollow() -> Shape {
    Shape::cube(0.0, 3.0).and(Shape::cube(1.0, 2.0).turned())
}

fn result(shape: &Shape) -> Value {
    let mut text = Vec::new();
    Optimum::of(shape).report.write(&mut text).unwrap();
    serde_json::from_slice(&text).unwrap()
}

fn check(shape: &Shape, result: &Value) -> minisum::Result<Verdict> {
    solid::verify(&shape.read()?, &Options::default(), &Report::parse(&result.to_string())?)
}

fn at(site: [f64; 3]) -> Value {
    json!({"problem": "weber", "sites": [site]})
}

#[track_caller]
fn assert_refuted(shape: &Shape, result: &Value, key: &str) {
    let verdict = check(shape, result).unwrap();
    assert!(verdict.rejected().iter().any(|it| it.starts_with(key)), "{key}: {verdict:?}");
}

#[test]
fn each_figure_that_is_changed_is_refuted() {
    for shape in [Shape::simplex(), hollow()] {
        let true_result = result(&shape);
        assert!(check(&shape, &true_result).unwrap().holds());
        for (key, factor) in
            [("cost", 1.0 + 1e-8), ("cost", 1.0 - 1e-8), ("lower_bound", 1.0 + 1e-8)]
        {
            let mut forged = true_result.clone();
            forged[key] = json!(forged[key].as_f64().unwrap() * factor);
            assert_refuted(&shape, &forged, key);
        }
    }
}

#[test]
fn each_part_of_a_closed_form_that_is_changed_is_refuted() {
    let true_result = result(&Shape::simplex());
    for (pointer, value, key) in [
        ("/z/polynomial/0", json!("-2"), "exact.z"),
        ("/y/interval", json!(["1/2", "1"]), "exact.y"),
        ("/x/text", json!("1/5"), "exact.x"),
        ("/cost/text", json!("1/2"), "exact.cost"),
        ("/cost/terms/2/divisor", json!("5"), "exact.cost"),
        ("/cost/terms/1", json!({"polynomial": ["0"], "divisor": "0"}), "exact.cost"),
        ("/cost/terms/0/polynomial/4", json!("two"), "exact.cost"),
    ] {
        let mut forged = true_result.clone();
        *forged["exact"].pointer_mut(pointer).unwrap() = value;
        assert_refuted(&Shape::simplex(), &forged, key);
    }
}

#[test]
fn a_term_may_be_any_polynomial_with_the_right_value() {
    // Where (1 − t)³ is 1/2, t − 1/4 + (1 − t)⁴/2 is 3t/4.
    let mut other = result(&Shape::simplex());
    other["exact"]["cost"]["terms"][0] = json!({"polynomial": ["0", "3"], "divisor": "4"});
    assert!(check(&Shape::simplex(), &other).unwrap().holds());
}

#[test]
fn a_median_in_a_void_is_no_closed_form() {
    let mut forged = result(&hollow());
    forged["exact"] = result(&Shape::cube(0.0, 3.0))["exact"].take();
    assert_refuted(&hollow(), &forged, "exact");
}

#[test]
fn a_site_may_be_on_the_surface_but_not_one_double_beyond() {
    for (shape, site, outside) in [
        (hollow(), [1.5, 1.5, 1.0], 1.0_f64.next_up()),
        (hollow(), [3.0; 3], 3.0_f64.next_up()),
        (Shape::simplex(), [0.25, 0.25, 0.5], 0.5_f64.next_up()),
        (Shape::simplex(), [0.5, 0.5, 0.0], 0.0_f64.next_down()),
    ] {
        assert!(check(&shape, &at(site)).unwrap().holds());
        assert_refuted(&shape, &at([site[0], site[1], outside]), "sites");
    }
}

#[test]
fn a_poor_site_has_its_cost_but_is_not_optimal() {
    let mut poor = at([0.0; 3]);
    assert_close(check(&hollow(), &poor).unwrap().cost.unwrap(), 4.5);
    poor["status"] = json!("optimal");
    assert_refuted(&hollow(), &poor, "status");
}

#[test]
fn a_result_needs_one_site_with_three_numbers() {
    let flat = json!({"x": 0, "y": 0});
    for sites in [json!([]), json!([[0, 0, 0], [3, 3, 3]]), json!([flat]), json!([[0, 0, "0"]])] {
        let result =
            json!({"problem": "weber", "options": {"dimensions": 3, "p": 1}, "sites": sites});
        assert_refuted(&hollow(), &result, "sites");
    }
}

#[test]
fn an_option_of_another_problem_is_an_error() {
    let options = json!({
        "dimensions": 2, "p": 2, "distance": "geodesic", "orientations": 3, "rotate": 10,
        "weight": "people", "allowed": "plots.wkt", "unit": "km", "within": 3,
    });
    for (option, value) in options.as_object().unwrap() {
        let mut other = result(&hollow());
        other["options"][option] = value.clone();
        let error = check(&hollow(), &other).unwrap_err().to_string();
        assert!(error.contains(option.as_str()), "{error}");
    }
}

#[test]
fn the_verifier_takes_no_mesh_on_trust() {
    let (cube, small) = (|| Shape::cube(0.0, 3.0), || Shape::cube(1.0, 2.0));
    for (shape, cause) in [
        (cube().without(0), "open"),
        (cube().turned(), "inside out"),
        (cube().and(small()), "overlap"),
        (cube().and(cube()), "overlap"),
        (cube().and(Shape::cube(4.0, 5.0).turned()), "inside out"),
        (cube().and(Shape::block([1.0, 1.5, 2.0], [2.0, 2.5, 4.0])), "crosses"),
        (cube().and(Shape::block([1.0, 1.0, 2.0], [2.0, 2.0, 3.0]).turned()), "neither side"),
        (cube().moved(|[x, y, z]| [x, y, z / z]), "coordinate"),
        (Shape { vertices: Vec::new(), ..cube() }, "no vertex"),
    ] {
        let error = Problem::new(&shape.vertices, &shape.triangles()).unwrap_err().to_string();
        assert!(error.contains(cause), "{cause}: {error}");
    }
}

#[test]
fn one_crossing_among_thousands_of_triangles_is_found() {
    let ring = Shape::torus(40).tilted([0.3, 0.5]);
    assert!(Problem::new(&ring.vertices, &ring.triangles()).is_ok());
    for &vertex in ring.vertices.iter().step_by(97) {
        let speck =
            Shape::simplex().moved(|at| [0, 1, 2].map(|k| vertex[k] + (at[k] - 0.25) / 100.0));
        let both = ring.clone().and(speck);
        let error = Problem::new(&both.vertices, &both.triangles()).unwrap_err();
        assert!(error.to_string().contains("crosses"), "{error}");
    }
}
