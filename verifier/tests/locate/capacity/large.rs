//! Instances that are large enough for pairs to be skipped and knapsacks to be put off.

use minisum_verifier::Instance;
use minisum_verifier::capacity::{Certificate, Node};
use minisum_verifier::locate::Numbers;
use minisum_verifier::space::{Point, Rounding, Ruler, Space};
use serde_json::json;

use super::{Letters, posed};
use crate::random::{METRICS, Random};

const SIDE: usize = 18;
const COUNT: usize = SIDE * SIDE;
const P: usize = 30;

/// The best profit for each room up to `room`, from items with whole sizes.
fn table(items: impl Iterator<Item = (f64, usize)>, room: usize) -> Vec<f64> {
    let mut best = vec![0.0f64; room + 1];
    for (profit, size) in items.filter(|item| item.0 > 0.0) {
        (size..=room)
            .rev()
            .for_each(|left| best[left] = best[left].max(best[left - size] + profit));
    }
    best
}

/// The least sum of the values of a set that has candidate 0, and holds `load`.
fn covering(values: &[f64], capacities: &[f64], load: f64) -> f64 {
    let others = (1..COUNT).map(|j| (values[j], capacities[j] as usize));
    let spare = (capacities.iter().sum::<f64>() - load) as usize;
    values.iter().sum::<f64>() - table(others, spare)[spare]
}

/// The same, for a set of `P` that need not hold anything.
fn cheapest(values: &[f64]) -> f64 {
    let mut others = values.to_vec();
    let own = others.swap_remove(0);
    others.sort_by(f64::total_cmp);
    own + others[..P - 1].iter().sum::<f64>()
}

/// A grid as points under each metric, as a matrix and as a network, with the distances.
fn spaces() -> Vec<(Space<'static>, Vec<Point>, Vec<f64>)> {
    let points = Vec::from_iter((0..COUNT).map(|i| [(i % SIDE) as f64, (i / SIDE) as f64]));
    let mut spaces = Vec::new();
    for metric in [METRICS[0], METRICS[3], METRICS[1]] {
        let ruler = Ruler::new(metric, Rounding::None).unwrap();
        let row = |&to| points.iter().map(move |&from| ruler.distance(from, to).unwrap().low());
        let space = Space::points(ruler, points.clone(), points.clone()).unwrap();
        spaces.push((space, points.clone(), Vec::from_iter(points.iter().flat_map(row))));
    }
    let (blocks, all) = (spaces[2].2.clone(), Vec::from_iter(0..COUNT));
    let pairs = (0..COUNT * COUNT).filter(|&at| blocks[at] == 1.0);
    let edges = Vec::from_iter(pairs.map(|at| (at / COUNT, at % COUNT, 1.0)));
    let network = Space::network(COUNT, &edges, true, all.clone(), all).unwrap();
    spaces.push((Space::matrix(blocks.clone(), COUNT).unwrap(), Vec::new(), blocks.clone()));
    spaces.push((network, Vec::new(), blocks));
    spaces
}

#[test]
fn work_that_is_skipped_changes_no_bound() {
    for (seed, (space, points, distances)) in (0..).zip(spaces()) {
        let mut random = Random(seed);
        let mut draw = |least: f64, most: usize, step: f64| {
            Vec::from_iter((0..COUNT).map(|_| least + random.below(most) as f64 * step))
        };
        let (weights, loads) = (draw(1.0, 9, 0.1), draw(1.0, 3, 1.0));
        let (multipliers, mut costs) = (draw(3.0, 900, 0.001), draw(30.0, 900, 0.01));
        let capacities = if seed % 2 == 0 { draw(22.0, 6, 1.0) } else { vec![25.0; COUNT] };
        costs[0] = 0.0;
        let gain = |j: usize| {
            let profit = |i: usize| multipliers[i] - weights[i] * distances[j * COUNT + i];
            let room = capacities[j] as usize;
            table((0..COUNT).map(|i| (profit(i), loads[i] as usize)), room)[room]
        };
        let gains = Vec::from_iter((0..COUNT).map(gain));
        let median = Vec::from_iter(gains.iter().map(|gain| -gain));
        let facility = Vec::from_iter(gains.iter().zip(&costs).map(|(gain, cost)| cost - gain));

        // Candidate 0 is existing, and the root closes all but a few of the others.
        let mut root = Node::default();
        root.multipliers = Some(Numbers::Dense(multipliers.clone()));
        let leaf = Certificate::new(vec![root.clone()]);
        root.close = (5..COUNT).collect();
        let flips = Certificate::new(vec![root]);

        let names = Letters(COUNT, points);
        let instance = Instance::new(space, &weights, &names, &names).unwrap();
        let instance = instance.with_capacities(Some(&capacities)).with_loads(Some(&loads));
        let (total, load) = (multipliers.iter().sum::<f64>(), loads.iter().sum::<f64>());
        let cases = [
            ("median", Some(P), cheapest(&median)),
            ("facility", None, covering(&facility, &capacities, load)),
        ];
        for (name, p, least) in cases {
            let options = json!({"p": p, "existing": ["A"], "capacities": true, "load": true});
            let result = json!({"problem": name, "options": options, "sites": []});
            // The best set has one of the closed candidates, so it is the best of some flip too.
            for certificate in [&leaf, &flips] {
                let bound = posed(&instance, &result, &names, &costs, |it| it.bound(certificate));
                let (bound, expected) = (bound.unwrap(), total + least);
                assert!((bound - expected).abs() < 1e-11 * expected, "{seed}: {bound}, {expected}");
            }
        }
    }
}
