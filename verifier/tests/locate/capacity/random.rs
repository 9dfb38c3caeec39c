//! Small problems with capacities, and arbitrary trees.

use minisum_verifier::Instance;
use minisum_verifier::capacity::{Node, Problem};
use minisum_verifier::locate::Numbers;
use minisum_verifier::result::{Claims, Job, Names};
use minisum_verifier::space::{Point, Space};
use serde_json::{Value, json};

use super::oracle::{Capacitated, PIECE};
use crate::oracle::exact;
use crate::random::Random;

/// Places called by a letter each, or past Z by nothing.
pub struct Letters(pub usize, pub Vec<Point>);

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
pub struct Drawn {
    pub truth: Capacitated,
    pub result: Value,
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

    pub fn branch(&mut self, nodes: &mut Vec<Node>, truth: &Capacitated, depth: usize) {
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
pub fn posed<R>(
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

/// Lends the problem of a seed.
pub fn draw(seed: u64, test: impl FnOnce(&mut Random, &Drawn, &Instance, &Problem)) {
    let mut random = Random(seed);
    let (space, points, drawn) = random.capacitated();
    let Capacitated { model, capacities, loads, .. } = &drawn.truth;
    let (customers, names) = (Letters(loads.len(), Vec::new()), Letters(capacities.len(), points));
    let instance = Instance::new(space, &model.weights, &customers, &names).unwrap();
    let instance = instance.with_open_costs(Some(&model.open_costs));
    let instance = instance.with_capacities(Some(capacities)).with_loads(Some(loads));
    posed(&instance, &drawn.result, &names, &model.open_costs, |problem| {
        test(&mut random, &drawn, &instance, problem);
    });
}
