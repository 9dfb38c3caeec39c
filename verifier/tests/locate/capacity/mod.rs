//! Capacities, against a plain oracle.

mod claims;
mod large;
mod oracle;

use minisum_verifier::capacity::{Certificate, Node, Obstacle, Problem};
use minisum_verifier::locate::Numbers;
use minisum_verifier::result::{Claims, Job, Names};
use minisum_verifier::space::{Point, Space};
use minisum_verifier::{Input, Instance, verify};
use num_rational::BigRational as Q;
use oracle::{Capacitated, PIECE, float};
use serde_json::{Value, json};

use crate::oracle::exact;
use crate::random::Random;

/// Places called by a letter each, or past Z by nothing.
struct Letters(usize, Vec<Point>);

impl Names for Letters {
    fn count(&self) -> usize {
        self.0
    }

    fn id(&self, index: usize) -> &str {
        "ABCDEFGHIJKLMNOPQRSTUVWXYZ".get(index..=index).unwrap_or("")
    }

    fn point(&self, index: usize) -> Option<Point> {
        self.1.get(index).copied()
    }
}

/// A small problem, as the oracle has it and as a result states it.
struct Drawn {
    truth: Capacitated,
    result: Value,
}

impl Random {
    fn capacitated(&mut self) -> (Space<'static>, Vec<Point>, Drawn) {
        let (space, mut model, points) = self.located_instance();
        let (n, m) = (model.weights.len(), model.open_costs.len());
        let (split, is_cover) = (self.below(3) == 0, self.below(3) == 0);
        let mut amounts = |count: usize, most: usize| {
            let step = if split { PIECE } else { [1.0, 0.1, 0.7][self.below(3)] };
            Vec::from_iter((0..count).map(|_| self.below(most) as f64 * step))
        };
        let (loads, mut capacities) = (amounts(n, 3), amounts(m, 6));
        // Sums that are met exactly, or missed by a rounding.
        capacities[self.below(m)] = loads.iter().filter(|_| self.below(3) > 0).sum();
        let within = (is_cover || self.below(3) == 0).then(|| 2.0 + self.below(9) as f64 / 2.0);
        let share = (is_cover && model.p.is_none() && self.below(3) > 0).then_some(0.53);
        let cost = (!is_cover && self.below(3) == 0).then(|| self.amount());
        let rate = if is_cover { model.p.map(|_| 1.0) } else { cost };
        let prices = rate.map(|it| model.weights.iter().map(|&w| exact(w) * exact(it)).collect());
        if model.p.is_none() && self.below(3) == 0 {
            model.open_costs.fill(self.amount());
        }
        let existing = Vec::from_iter(model.existing.iter().map(|j| format!("#{j}")));
        let result = json!({
            "problem": if is_cover { "cover" } else { model.p.map_or("facility", |_| "median") },
            "options": {
                "p": model.p, "within": within, "share": share, "unserved_cost": cost,
                "existing": existing, "capacities": true, "load": true, "split": split,
            },
            "sites": [],
        });
        let pays_travel = !is_cover;
        let truth =
            Capacitated { model, capacities, loads, split, pays_travel, within, prices, share };
        (space, points, Drawn { truth, result })
    }

    fn branch(&mut self, nodes: &mut Vec<Node>, truth: &Capacitated, depth: usize) {
        let (n, m) = (truth.loads.len(), truth.capacities.len());
        let mut node = Node::default();
        if nodes.is_empty() || self.below(2) == 0 {
            let scale = [64.0, 256.0, 1024.0][self.below(3)];
            let multipliers = (0..n).map(|_| (self.below(1024) as f64 - 40.0) / scale);
            node.multipliers = Some(Numbers::Dense(multipliers.collect()));
        }
        node.fractional = self.below(4) == 0;
        [node.close, node.open] =
            [(); 2].map(|()| (0..self.below(7).saturating_sub(4)).map(|_| self.below(m)).collect());
        node.branch = (depth > 0 && self.below(2) == 0).then(|| self.below(m));
        let is_on_customer = node.branch.is_some() && !truth.split && self.below(3) > 0;
        node.customer = is_on_customer.then(|| self.below(n));
        let sides = if node.branch.is_some() { 2 } else { 0 };
        nodes.push(node);
        (0..sides).for_each(|_| self.branch(nodes, truth, depth - 1));
    }
}

/// Lends the problem of a result.
fn posed<R>(
    instance: &Instance,
    result: &Value,
    names: &Letters,
    costs: &[f64],
    work: impl FnOnce(&Problem) -> R,
) -> R {
    match Claims::parse(&result.to_string()).unwrap().job {
        Job::Locate(job) => {
            let task = job.options.task(names, Some(costs)).unwrap();
            assert!(instance.pose(&task).is_err(), "the capacities were dropped");
            work(&instance.pose_capacitated(&task).unwrap())
        }
        Job::Cover(job) => {
            let task = job.options.task(names, Some(costs), &[]).unwrap();
            work(&instance.pose_capacitated_cover(&task).unwrap())
        }
        _ => unreachable!(),
    }
}

fn for_seeds(count: u64, mut test: impl FnMut(&mut Random, &Drawn, &Instance, &Problem)) {
    for seed in 0..count {
        let mut random = Random(seed);
        let (space, points, drawn) = random.capacitated();
        let Capacitated { model, capacities, loads, .. } = &drawn.truth;
        let (customers, names) =
            (Letters(loads.len(), Vec::new()), Letters(capacities.len(), points));
        let instance = Instance::new(space, &model.weights, &customers, &names).unwrap();
        let instance = instance.with_open_costs(Some(&model.open_costs));
        let instance = instance.with_capacities(Some(capacities)).with_loads(Some(loads));
        posed(&instance, &drawn.result, &names, &model.open_costs, |problem| {
            test(&mut random, &drawn, &instance, problem);
        });
    }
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
