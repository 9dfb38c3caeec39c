//! Capacities, against a plain oracle.

mod claims;
mod large;
mod oracle;
mod random;

use minisum_verifier::capacity::{Certificate, Obstacle, Problem};
use minisum_verifier::result::Claims;
use minisum_verifier::{Input, Instance, verify};
use num_rational::BigRational as Q;
use oracle::{Capacitated, float};
use random::{Drawn, Letters, draw, posed};
use serde_json::json;

use crate::oracle::exact;
use crate::random::Random;

fn for_seeds(count: u64, mut test: impl FnMut(&mut Random, &Drawn, &Instance, &Problem)) {
    (0..count).for_each(|seed| draw(seed, &mut test));
}

/// Holds a random tree's bound against the oracle's and the optimum, and gives it.
fn check_bound(random: &mut Random, truth: &Capacitated, problem: &Problem) -> f64 {
    let mut tree = Vec::new();
    random.branch(&mut tree, truth, 3);
    let expected = truth.bound(&tree).map_or(f64::INFINITY, |it| float(&it).max(0.0));
    let bound = problem.bound(&Certificate::new(tree.clone())).unwrap();
    let optimum = truth.optimum().map_or(f64::INFINITY, |plan| plan.cost);
    let case = || format!("{bound} for {expected} and {optimum}: {truth:?} {tree:?}");
    assert!(expected - 1e-11 <= bound && bound <= optimum + 1e-11, "{}", case());
    // Only the bound on a number of sites is rounded up to more than a whole number.
    if truth.pays_travel || truth.prices.is_some() {
        let is_rounded_up = !truth.split && bound == (expected - 1e-11).ceil();
        assert!(bound <= expected + 1e-13 || is_rounded_up, "{}", case());
    }
    bound
}

#[test]
fn every_bound_is_the_oracles_and_never_exceeds_the_brute_force_optimum() {
    let mut positive = 0;
    for_seeds(1200, |random, drawn, _, problem| {
        let bound = check_bound(random, &drawn.truth, problem);
        positive += usize::from(bound > 0.0 && bound.is_finite());
    });
    assert!(positive > 200, "only {positive} bounds say anything");
}

#[test]
fn bounds_on_who_is_left_unserved_are_the_oracles() {
    for_seeds(150, |random, drawn, _, problem| {
        let mut truth = Capacitated { pays_travel: false, share: None, ..drawn.truth.clone() };
        truth.model.open_costs.fill(0.0);
        truth.prices = Some(vec![exact(1.0); truth.loads.len()]);
        check_bound(random, &truth, &problem.fewest_unserved());
        truth.prices = Some(truth.model.weights.iter().copied().map(exact).collect());
        check_bound(random, &truth, &problem.least_weight_unserved());
    });
}

#[test]
fn the_brute_force_plan_verifies_at_its_cost() {
    for_seeds(500, |_, drawn, instance, _| {
        let Some(plan) = drawn.truth.optimum() else { return };
        let mut result = drawn.result.clone();
        result["sites"] = json!(plan.sites);
        result["assignments"] = json!(plan.assignments);
        result["cost"] = json!(plan.cost);
        let claims = Claims::parse(&result.to_string()).unwrap();
        let verdict = verify(Input::Places(instance), &claims).unwrap();
        assert!(verdict.holds(), "{:?}: {result}", verdict.rejected());
    });
}

#[test]
fn an_obstacle_is_found_just_where_there_is_one() {
    let mut found = [0; 3];
    for_seeds(800, |_, Drawn { truth, .. }, _, problem| {
        let (n, m) = (truth.loads.len(), truth.capacities.len());
        let usable = |i| (0..m).filter(move |&j| truth.trip(i, j).is_some());
        let held = |i| {
            let each = usable(i).map(|j| exact(truth.capacities[j]));
            if truth.split { Some(each.sum()) } else { each.max() }
                .filter(|_| usable(i).count() > 0)
        };
        let fits = |i: usize| held(i).is_some_and(|it| it >= exact(truth.loads[i]));
        let sum = |set: Vec<usize>| set.iter().map(|&j| exact(truth.capacities[j])).sum::<Q>();
        let most = truth.model.sets().map(sum).max().unwrap();
        let total: Q = truth.loads.iter().copied().map(exact).sum();
        match problem.obstacle().unwrap() {
            None => assert!(!truth.serves_everyone() || total <= most && (0..n).all(fits)),
            Some(_) if !truth.serves_everyone() => panic!("{truth:?}"),
            Some(Obstacle::Unreached(i)) => {
                assert_eq!(held(i), None);
                found[0] += 1;
            }
            Some(Obstacle::Customer { customer, load, capacity }) => {
                assert!(!fits(customer) && load == truth.loads[customer]);
                assert_eq!(held(customer), Some(exact(capacity)));
                found[1] += 1;
            }
            Some(Obstacle::Total { load, sites, capacity }) => {
                assert!(total > most && sites == truth.model.p.unwrap_or(m) && load > capacity);
                assert!((load - capacity - float(&(total - most))).abs() < 1e-14);
                found[2] += 1;
            }
            Some(other) => panic!("{other:?}"),
        }
    });
    assert!(found.iter().all(|count| *count > 5), "{found:?}");
}
