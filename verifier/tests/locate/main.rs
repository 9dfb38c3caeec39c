//! The verifier of the site problems, against a plain oracle.

mod capacity;
mod covers;
mod oracle;
mod random;

use minisum_verifier::Error;
use minisum_verifier::locate::{Band, Certificate, Kind, Node, Numbers, Problem};
use minisum_verifier::space::{Metric, Rounding, Ruler, Space};
use num_traits::ToPrimitive;
use oracle::{Model, exact};
use random::{METRICS, ROUNDINGS, Random};

fn pose<'a>(space: &'a Space<'a>, model: &'a Model) -> Problem<'a> {
    let problem = Problem::new(space, &model.weights)
        .and_then(|problem| problem.with_center_weight(model.center_weight))
        .and_then(|problem| problem.with_open_costs(&model.open_costs))
        .and_then(|problem| problem.with_existing(&model.existing));
    model.p.into_iter().fold(problem.unwrap(), Problem::with_site_count)
}

/// The oracle's own error, in roots and on the sphere.
const SLACK: f64 = 1e-12;

#[test]
fn every_cost_is_the_oracles() {
    for seed in 0..300 {
        let (space, model) = Random(seed).instance();
        let problem = pose(&space, &model);
        for sites in model.sets().take(8) {
            match (problem.cost(&sites), model.cost(&sites).and_then(|cost| cost.to_f64())) {
                (Ok(cost), Some(truth)) => {
                    let ends = [cost.low(), cost.high()];
                    assert!(
                        ends.iter().all(|end| (end - truth).abs() <= SLACK * truth),
                        "seed {seed}"
                    );
                }
                (cost, truth) => assert!(matches!((cost, truth), (Err(Error::Unreached(_)), None))),
            }
        }
    }
}

#[test]
fn every_bound_is_the_oracles_and_never_exceeds_the_brute_force_optimum() {
    let mut positive = 0;
    for seed in 0..1500 {
        let mut random = Random(seed);
        let (space, model) = random.instance();
        let certificate = random.certificate(&model);
        let bound = pose(&space, &model).bound(&certificate).unwrap();
        let float = |value: Option<num_rational::BigRational>| {
            value.map_or(f64::INFINITY, |v| v.to_f64().unwrap())
        };
        let (expected, optimum) = (float(model.bound(&certificate)), float(model.optimum()));
        assert!(bound <= optimum * (1.0 + SLACK), "seed {seed}: {bound} > {optimum}");
        let is_rounded_up = bound == (expected - 1e-10).ceil();
        let is_near = bound <= expected + 1e-13 && bound >= expected - 1e-10;
        assert!(is_near || is_rounded_up, "seed {seed}: {bound} for {expected}");
        positive += usize::from(bound > 0.0 && bound.is_finite());
    }
    assert!(positive > 500, "only {positive} bounds say anything");
}

#[test]
fn skipping_pairs_changes_neither_cost_nor_bound() {
    let rules = METRICS.into_iter().flat_map(|metric| ROUNDINGS.map(|rounding| (metric, rounding)));
    for (seed, (metric, rounding)) in (0..).zip(rules) {
        let (mut random, ruler) = (Random(seed), Ruler::new(metric, rounding).unwrap());
        let [customers, candidates] = [500, 300].map(|count| random.points(count, 160));
        let measure =
            |&from| candidates.iter().map(move |&to| ruler.distance(from, to).unwrap().low());
        let matrix =
            Space::matrix(Vec::from_iter(customers.iter().flat_map(measure)), 300).unwrap();
        let points = Space::points(ruler, customers, candidates).unwrap();

        let weights: Vec<_> = (0..500).map(|_| random.amount() + 0.1).collect();
        let sites: Vec<_> = (0..[1, 5, 40][seed as usize % 3]).map(|k| 7 * k).collect();
        let nearest = matrix.nearest(&sites).unwrap();
        let multipliers = weights.iter().zip(nearest).map(|(w, d)| w * d.low() * 0.3);
        let leaf = Certificate::from_multipliers(multipliers.collect());
        let mut tree = leaf.clone();
        tree.bands[0].nodes = vec![leaf.bands[0].nodes[0].clone(); 3];
        tree.bands[0].nodes[0].branch = Some(9);

        let costs = vec![20.0; 300];
        let [fast, plain] = [&points, &matrix].map(|space| {
            let any = Problem::new(space, &weights).unwrap().with_existing(&[0]).unwrap();
            let median = any.clone().with_site_count(sites.len());
            let facility = any.with_open_costs(&costs).unwrap();
            let bounds = [median.bound(&leaf), median.bound(&tree), facility.bound(&leaf)];
            [vec![median.cost(&sites).unwrap().low()], bounds.map(Result::unwrap).into()].concat()
        });
        assert!(plain[1] > 0.0, "seed {seed}");
        for (fast, plain) in fast.into_iter().zip(plain) {
            assert!((fast - plain).abs() <= 1e-12 * plain, "seed {seed}: {fast} for {plain}");
        }
    }
}

#[test]
fn close_calls_are_rounded_as_in_rationals() {
    let ends = [[3.0, 4.0], [1.5, 2.0], [3.0, 1.0], [1.5, 0.5], [0.3, 0.4], [3e9, 4e9], [0.0, 0.0]];
    for (metric, rounding) in
        METRICS[..3].iter().flat_map(|&m| ROUNDINGS[1..].iter().map(move |&r| (m, r)))
    {
        for (to, nudge) in
            ends.iter().flat_map(|&to| [0.0, 1e-300, -1e-300, 1e-17].map(|n| (to, n)))
        {
            let distance =
                Ruler::new(metric, rounding).unwrap().distance([nudge, 0.0], to).unwrap();
            let truth = oracle::distance(metric, rounding, [nudge, 0.0], to);
            assert_eq!(distance.to_rationals(), Some((truth.clone(), truth)), "{metric:?} {to:?}");
        }
    }
}

#[test]
fn a_close_call_on_the_sphere_is_decided() {
    // A quarter of the equator is π·radius/2. The double nearest to π is below π.
    let radius = 2.0 / std::f64::consts::PI;
    let pi = exact(std::f64::consts::PI) + exact(1.224_646_799_147_353_2e-16);
    for radius in [radius.next_down(), radius, radius.next_up()] {
        let ruler = Ruler::new(Metric::GreatCircle { radius }, Rounding::Floor).unwrap();
        let expected = (&pi * exact(radius / 2.0)).floor();
        assert_eq!(exact(ruler.distance([135.0, 0.0], [-135.0, 0.0]).unwrap().high()), expected);
    }
}

#[test]
fn tiny_and_huge_distances_keep_their_digits() {
    let ruler = Ruler::new(Metric::Euclidean, Rounding::None).unwrap();
    for scale in [1e-290, 1e-160, 1e98] {
        let points = vec![[0.0, 0.0], [3.0 * scale, 4.0 * scale], [9.0 * scale, 12.0 * scale]];
        let space = Space::points(ruler, points.clone(), points).unwrap();
        let median = Problem::new(&space, &[1.0; 3]).unwrap().with_site_count(2);
        assert!(median.cost(&[0, 2]).unwrap().agrees_with(5.0 * scale));
        let bound = median.bound(&Certificate::from_multipliers(vec![5.0 * scale; 3])).unwrap();
        assert!((bound / scale - 5.0).abs() < 1e-10, "{bound:e}");
    }
}

#[test]
fn a_malformed_certificate_is_refused_with_its_fault() {
    let space = Space::matrix(vec![0.0, 1.0, 1.0, 0.0], 2).unwrap();
    let problem = Problem::center(&space).with_site_count(1);
    for (band, fault) in [
        (r#""nodes": []"#, "no nodes"),
        (r#""nodes": [{"branch": 0}, {}]"#, "node 0: a side of its branch is not covered"),
        (r#""nodes": [{}, {}]"#, "node 1: the tree is already complete"),
        (r#""nodes": [{"close": [2]}]"#, "no candidate 2"),
        (r#""nodes": [{"multipliers": [1]}]"#, "1 numbers for 2 customers"),
        (r#""nodes": [{"multipliers": [1, 1e300]}]"#, "out of range"),
        (r#""nodes": [{"multipliers": {"at": [1, 1], "values": [1, 1]}}]"#, "listed twice"),
        (r#""nodes": [{"multipliers": {"at": [2], "values": [1]}}]"#, "no customer 2"),
        (r#""nodes": [{}], "shares": [0.1, 0.9]"#, "above the center weight"),
        (r#""nodes": [{}], "shares": [2, -1]"#, "negative share"),
        (r#""nodes": [{}], "below": -1"#, "falls"),
        (r#""nodes": [{}]}, {"kind": "cost", "nodes": [{}]"#, "band 1: it follows"),
    ] {
        let json = format!(r#"{{"bands": [{{"kind": "cost", {band}}}]}}"#);
        let error = problem.bound(&serde_json::from_str(&json).unwrap()).unwrap_err();
        assert!(error.to_string().contains(fault), "{band}: {error}");
    }
}

#[test]
fn malformed_trips_are_refused_with_their_fault() {
    for (starts, customers, lengths, fault) in [
        (vec![], vec![], vec![], "starts must rise"),
        (vec![1, 1], vec![0], vec![1.0], "starts must rise"),
        (vec![0, 2], vec![0], vec![1.0], "starts must rise"),
        (vec![0, 2, 1], vec![0], vec![1.0], "starts must rise"),
        (vec![0], vec![], vec![], "there must be a customer and a candidate"),
        (vec![0, 1], vec![0, 1], vec![1.0], "lengths"),
        (vec![0, 1], vec![2], vec![1.0], "no customer 2"),
        (vec![0, 0, 2], vec![1, 1], vec![1.0, 2.0], "candidate 1 do not rise"),
        (vec![0, 1], vec![0], vec![-1.0], "length"),
        (vec![0, 1], vec![0], vec![f64::NAN], "length"),
    ] {
        let error = Space::trips(2, starts, customers, lengths).unwrap_err();
        assert!(error.to_string().contains(fault), "{fault}: {error}");
    }
}

#[test]
fn a_certificate_survives_json() {
    let mut root = Node::default();
    root.multipliers = Some(Numbers::compact(vec![0.0, 0.0, 0.1]));
    let certificate = Certificate::new(vec![Band::new(Kind::Uncovered, vec![root])]);
    let json =
        r#"{"bands":[{"kind":"uncovered","nodes":[{"multipliers":{"at":[2],"values":[0.1]}}]}]}"#;
    assert_eq!(serde_json::to_string(&certificate).unwrap(), json);
    assert_eq!(serde_json::from_str::<Certificate>(json).unwrap(), certificate);
}
