//! Bounds that rest on a cover: of some customers within a radius, or of the levels of trips.

use minisum_verifier::locate::{Certificate, Problem};
use minisum_verifier::space::Space;
use num_traits::ToPrimitive;
use serde_json::{Value, json};

use crate::random::Random;
use crate::{SLACK, pose};

fn bound(problem: &Problem, mut certificate: Value) -> Result<f64, String> {
    certificate["bands"] = json!([]);
    let certificate: Certificate = serde_json::from_value(certificate).unwrap();
    problem.bound(&certificate).map_err(|error| error.to_string())
}

/// Each of three customers is 1 from two of three candidates, and 5 from the third.
fn ring() -> Space<'static> {
    Space::matrix(vec![1.0, 1.0, 5.0, 5.0, 1.0, 1.0, 1.0, 5.0, 1.0], 3).unwrap()
}

fn ring_cut() -> Value {
    json!({"cuts": [{"customers": [0, 1, 2], "divisor": 2}]})
}

fn subset() -> Value {
    let steps = json!([ring_cut(), {"bound": {"cuts": [[0, 1]]}}, "end"]);
    json!({"subset": {"within": 4.5, "customers": [2, 0, 1], "steps": steps}})
}

fn levels() -> Value {
    json!({"levels": {
        "multipliers": [0, 0, 0], "candidates": [0, 1, 2], "reaches": [5, 5, 5],
        "tiers": [[[0, 1]], [[1, 2]], [[0, 2]]], "weights": [4, 4, 4],
        "steps": [ring_cut(), {"bound": {"cuts": [[0, 4]], "price": 4}}, "end"],
    }})
}

fn changed(mut certificate: Value, pointer: &str, value: Value) -> Value {
    *certificate.pointer_mut(pointer).unwrap() = value;
    certificate
}

#[test]
fn a_subset_that_needs_more_sites_bounds_the_longest_trip() {
    let space = ring();
    let center = |p| Problem::center(&space).with_site_count(p);
    assert_eq!(bound(&center(1), subset()), Ok(5.0));
    assert_eq!(bound(&center(2), subset()), Ok(0.0));
    // At 5 every candidate covers everyone, and the same cut has coefficients of 2.
    assert_eq!(bound(&center(1), changed(subset(), "/subset/within", json!(5))), Ok(0.0));
    let median = Problem::new(&space, &[1.0; 3]).unwrap().with_site_count(1);
    assert_eq!(bound(&median, subset()), Ok(0.0));
}

#[test]
fn levels_prove_a_median_that_multipliers_cannot() {
    let space = ring();
    let median = Problem::new(&space, &[1.0; 3]).unwrap().with_site_count(1);
    assert_eq!(bound(&median, levels()), Ok(7.0));
    // What the weights have too much is taken off again.
    let heavy = changed(levels(), "/levels/weights", json!([5, 5, 5]));
    assert_eq!(bound(&median, heavy), Ok(5.0));
    let far = changed(levels(), "/levels/reaches", json!([99, 99, 99]));
    assert_eq!(bound(&median, far), Ok(7.0));
}

/// The same cut, where each new site costs a `price` and any number may open.
fn priced(price: f64) -> Value {
    let steps = json!([ring_cut(), {"bound": {"cuts": [[0, price.clamp(0.0, 4.0)]]}}, "end"]);
    let mut certificate = changed(levels(), "/levels/steps", steps);
    certificate["levels"]["price"] = json!(price);
    certificate
}

#[test]
fn a_price_on_sites_is_given_back_for_p_of_them() {
    let space = ring();
    let free = Problem::new(&space, &[1.0; 3]).unwrap();
    let median = |p| free.clone().with_site_count(p);
    // Each customer pays 1, and the cut asks for two columns.
    assert_eq!(bound(&median(1), priced(4.0)), Ok(3.0 + 8.0 - 4.0));
    assert_eq!(bound(&median(1), priced(3.0)), Ok(3.0 + 6.0 - 3.0));
    assert_eq!(bound(&median(1), priced(6.0)), Ok(3.0 + 8.0 - 6.0));
    assert_eq!(bound(&median(2), priced(4.0)), Ok(3.0));
    // An existing site is free, and gets nothing back. It leaves one set, which needs one column.
    let steps = json!([{"bound": {"customers": [[0, 4]]}}, "end"]);
    let beside = |p| median(p).with_existing(&[2]).unwrap();
    assert_eq!(bound(&beside(1), changed(priced(4.0), "/levels/steps", steps.clone())), Ok(7.0));
    assert_eq!(bound(&beside(2), changed(priced(4.0), "/levels/steps", steps)), Ok(3.0));
    assert!(bound(&median(1), priced(-1.0)).unwrap_err().contains("price"));
    assert!(bound(&free, priced(4.0)).unwrap_err().contains("only a problem with a p"));
}

#[test]
fn a_false_proof_by_a_cover_is_refused_with_its_cause() {
    let space = ring();
    let problem = Problem::new(&space, &[1.0; 3]).unwrap().with_site_count(1);
    let problem = problem.with_existing(&[2]).unwrap();
    let cases = [
        (subset(), "/subset/customers", json!([0, 0]), "customer 0 is listed twice"),
        (subset(), "/subset/customers", json!([3]), "there is no customer 3"),
        (subset(), "/subset/within", json!(-1), "out of range"),
        (subset(), "/subset/steps", json!([]), "end before their tree"),
        (levels(), "/levels/candidates", json!([0, 1]), "existing candidate 2 is left out"),
        (levels(), "/levels/candidates", json!([2, 2, 0]), "candidate 2 is listed twice"),
        (levels(), "/levels/reaches", json!([5, 5]), "reaches"),
        (levels(), "/levels/reaches/0", json!(-1), "reach"),
        (levels(), "/levels/tiers/0", json!([[0], [0]]), "customer 0: candidate 0 is listed twice"),
        (levels(), "/levels/tiers/1", json!([[3]]), "customer 1: there is no candidate 3"),
        (levels(), "/levels/tiers/1", json!([[]]), "a tier is empty"),
        (levels(), "/levels/weights", json!([4, 4]), "weights"),
        (levels(), "/levels/weights/0", json!(-4), "weight"),
    ];
    for (certificate, pointer, value, cause) in cases {
        let error = bound(&problem, changed(certificate, pointer, value)).unwrap_err();
        assert!(error.contains(cause), "{pointer}: {error}");
    }
    let error = bound(&Problem::center(&space), subset()).unwrap_err();
    assert!(error.contains("not limited"), "{error}");
}

/// A tree that decides every candidate it can, and so proves its cover's optimum. Each step is tried
/// out on the verifier, as a candidate may have gone already.
fn exhaustive(candidates: usize, accepts: &dyn Fn(&[Value]) -> bool) -> Vec<Value> {
    let (mut steps, mut open) = (Vec::new(), 1);
    while open > 0 {
        let with = |candidate: usize| {
            let ends = std::iter::repeat_n(json!("end"), open + 1);
            Vec::from_iter(steps.iter().cloned().chain([json!({"branch": candidate})]).chain(ends))
        };
        let next = (0..candidates).find(|&it| steps.len() < 40 && accepts(&with(it)));
        steps.push(next.map_or(json!("end"), |candidate| json!({"branch": candidate})));
        open = if next.is_some() { open + 1 } else { open - 1 };
    }
    steps
}

#[test]
fn no_subset_and_no_levels_prove_more_than_the_brute_force_optimum() {
    let mut positive = [0; 3];
    for seed in 0..400 {
        let mut random = Random(seed);
        let (space, model) = random.instance();
        let (problem, customers) = (pose(&space, &model), space.customer_count());
        let optimum = model.optimum().map_or(f64::INFINITY, |it| it.to_f64().unwrap());

        let is_listed =
            |it: &usize| model.existing.contains(it) || !(seed + *it as u64).is_multiple_of(11);
        let listed = Vec::from_iter((0..space.candidate_count()).rev().filter(is_listed));
        let (mut tiers, mut sets) = (Vec::new(), Vec::new());
        for _ in 0..customers {
            let own = Vec::from_iter((0..listed.len()).filter(|_| random.below(2) == 0));
            let own = Vec::from_iter(own.chunks(1 + random.below(3)).map(<[usize]>::to_vec));
            sets.extend((1..=own.len()).map(|count| own[..count].concat()));
            tiers.push(own);
        }
        sets.sort();
        sets.dedup();
        let mut amounts =
            |count, times: f64| Vec::from_iter((0..count).map(|_| times * random.amount()));
        let levels = json!({"levels": {
            "multipliers": amounts(customers, 1.0), "candidates": listed, "tiers": tiers,
            "reaches": amounts(customers, 9.0), "weights": amounts(sets.len(), 0.1), "steps": [],
        }});
        let some = Vec::from_iter((0..customers).filter(|_| random.below(4) > 0));
        let subset = json!({"subset": {"within": random.amount(), "customers": some, "steps": []}});

        let mut priced = levels.clone();
        priced["levels"]["price"] = json!(random.amount() * 0.1);

        let pointers = ["/levels/steps", "/levels/steps", "/subset/steps"];
        for (kind, (certificate, pointer)) in
            [levels, priced, subset].into_iter().zip(pointers).enumerate()
        {
            let prove = |steps: &[Value]| {
                bound(&problem, changed(certificate.clone(), pointer, json!(steps)))
            };
            let steps = exhaustive(space.candidate_count(), &|steps| prove(steps).is_ok());
            let proven = prove(&steps).unwrap_or(0.0);
            assert!(proven <= optimum * (1.0 + SLACK), "seed {seed}: {proven} > {optimum}");
            positive[kind] += usize::from(proven > 0.0);
        }
    }
    assert!(positive.iter().all(|&count| count > 20), "only {positive:?} bounds say anything");
}
