//! One site for a few rectangles and points, whose costs have a closed form.

use minisum_fuzz::Choices;
use minisum_verifier::space::Point;
use num_rational::BigRational as Q;
use num_traits::{Signed, Zero};
use serde_json::{Value, json};

use crate::oracle::exact;
use crate::{Case, Truth, number};

/// A rectangle by its corners, which are equal for a point, and its weight.
type Plot = ([Point; 2], f64);

pub fn case(choices: &mut Choices) -> Case {
    let scales = [(); 2].map(|()| choices.one_of(&[1.0, 1.0, 0.1, 1e-15, 1e-300, 1e4, 1e25]));
    let mut plots: Vec<Plot> = Vec::new();
    for _ in 0..=choices.below(3) {
        let low = scales.map(|scale| choices.one_of(&[0.0, 1.0, -2.0, 3000.0]) * scale);
        let size = choices.one_of(&[1.0, 0.0, 3.0]);
        let high = [0, 1].map(|k| low[k] + size * scales[k]);
        plots.push(([low, high], choices.one_of(&[1.0, 7.0, 0.0, 1e-300, 1e99])));
    }
    let feature = |&([[w, s], [e, n]], weight): &Plot| {
        let geometry = match w == e {
            true => json!({"type": "Point", "coordinates": [w, s]}),
            false => json!({"type": "Polygon", "coordinates": [[[w, s], [e, s], [e, n], [w, n]]]}),
        };
        json!({"type": "Feature", "properties": {"w": weight}, "geometry": geometry})
    };
    let input =
        json!({"type": "FeatureCollection", "features": Vec::from_iter(plots.iter().map(feature))});
    let (count, rotate) = (2 + choices.below(3), choices.one_of(&[0.0, 10.0, 45.0, 1e-20]));
    let options = json!({"planar": true, "weight": "w", "orientations": count, "rotate": rotate});
    let site = samples(&plots)[choices.below(3 * plots.len())];
    let result = json!({"problem": "weber", "options": options, "sites": [site]});
    Case { input: input.to_string(), result, truth: Box::new(move |result| truth(&plots, result)) }
}

fn samples(plots: &[Plot]) -> Vec<Point> {
    let three = |&([low, high], _): &Plot| [low, high, [0, 1].map(|k| low[k].midpoint(high[k]))];
    plots.iter().flat_map(three).collect()
}

fn truth(plots: &[Plot], result: &Value) -> Option<Truth> {
    let areas = || plots.iter().map(|plot| plot.0).filter(|[low, high]| low != high);
    let is_allowed = |at: &Point| {
        let holds = |[low, high]: [Point; 2]| (0..2).all(|k| (low[k]..=high[k]).contains(&at[k]));
        areas().count() == 0 || areas().any(holds)
    };
    let site = Some([0, 1].map(|k| number(&result["sites"][0][k]))).filter(is_allowed)?;
    let (count, rotate) =
        (number(&result["options"]["orientations"]), number(&result["options"]["rotate"]));
    let cost = |site: Point| {
        let along = |k: usize| {
            let (sin, cos) = (rotate % 180.0 + 180.0 * k as f64 / count).to_radians().sin_cos();
            plots.iter().map(move |plot| mean(plot.0, site, [-sin, cos]) * exact(plot.1))
        };
        let sum: Q = (0..count as usize).flat_map(along).sum();
        sum * exact((90.0 / count).to_radians().tan())
            / plots.iter().map(|it| exact(it.1)).sum::<Q>()
    };
    let optimum = samples(plots).into_iter().chain([site]).filter(is_allowed).map(cost).min()?;
    Some(Truth { cost: cost(site), optimum, figures: Vec::new(), ratio: None })
}

/// The mean of |n·(x − site)| over a rectangle: the second difference of |u|³/6 over its corners.
fn mean([low, high]: [Point; 2], site: Point, normal: Point) -> Q {
    let [a, b] = [0, 1].map(|k| (exact(high[k]) - exact(low[k])) * exact(normal[k]));
    let u: Q = (0..2).map(|k| (exact(low[k]) - exact(site[k])) * exact(normal[k])).sum();
    let (square, cube) = (|u: Q| u.abs() * u / exact(2.0), |u: Q| u.abs().pow(3) / exact(6.0));
    let length = &a + &b;
    match (a.is_zero(), b.is_zero()) {
        (true, true) => u.abs(),
        (false, false) => (cube(&u + length) - cube(&u + &a) - cube(&u + &b) + cube(u)) / (a * b),
        _ => (square(&u + &length) - square(u)) / length,
    }
}
