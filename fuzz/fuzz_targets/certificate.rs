//! A mutated certificate is refused, or proves no more than the plain oracle and brute force allow.

#![no_main]

#[expect(dead_code, reason = "only bounds and optima are needed")]
#[path = "../../verifier/tests/locate/capacity"]
mod capacity {
    pub mod oracle;
    pub mod random;
}
#[path = "../../verifier/tests/locate/oracle.rs"]
mod oracle;
#[path = "../../verifier/tests/locate/random.rs"]
mod random;

use minisum_fuzz::Choices;
use minisum_verifier::capacity::Certificate;
use minisum_verifier::locate::{Kind, Numbers, Problem};
use num_traits::ToPrimitive;

const NUMBERS: [f64; 9] = [0.0, 1.0, -1.0, 0.3, 6.0, 40.0, 1e-300, 1e18, 1e99];

libfuzzer_sys::fuzz_target!(|input: (u16, &[u8])| {
    let check = if input.0 % 8 < 4 { bands } else { tree };
    check(input.0.into(), Choices(input.1));
});

fn bands(seed: u64, mut choices: Choices) {
    let mut random = random::Random(seed);
    let (space, model) = random.instance();
    let mut certificate = random.certificate(&model);
    while !choices.0.is_empty() {
        let band = choices.below(certificate.bands.len());
        let (band, customers) = (&mut certificate.bands[band], model.weights.len());
        let at = choices.below(band.nodes.len());
        let mut number = || choices.one_of(&NUMBERS);
        let (numbers, one) =
            (Numbers::compact(Vec::from_iter((0..customers).map(|_| number()))), number());
        match (choices.below(9), choices.below(7)) {
            (0, _) => band.nodes[at].multipliers = Some(numbers),
            (1, _) => band.shares = Some(numbers),
            (2, _) => band.below = Some(one),
            (3, pick) => band.kind = [Kind::Cost, Kind::Uncovered][pick % 2],
            (4, site) => band.nodes[at].close.push(site),
            (5, site) => band.nodes[at].open.push(site),
            (6, site) => band.nodes[at].branch = site.checked_sub(1),
            (7, _) if band.nodes.len() > 1 => drop(band.nodes.remove(at)),
            _ => band.nodes.insert(at, band.nodes[at].clone()),
        }
    }
    let problem = Problem::new(&space, &model.weights)
        .and_then(|problem| problem.with_center_weight(model.center_weight))
        .and_then(|problem| problem.with_open_costs(&model.open_costs))
        .and_then(|problem| problem.with_existing(&model.existing));
    let problem = model.p.into_iter().fold(problem.unwrap(), Problem::with_site_count);
    if let Ok(bound) = problem.bound(&certificate) {
        let [optimum, plain] = [model.optimum(), model.bound(&certificate)]
            .map(|value| value.map_or(f64::INFINITY, |value| value.to_f64().unwrap()));
        // The oracle rounds roots and angles.
        assert!(bound <= optimum * (1.0 + 1e-12), "{bound} is above the optimum, {optimum}");
        assert!(bound <= (plain * (1.0 + 1e-12)).ceil().max(0.0), "{bound} is above {plain}");
    }
}

/// The same under capacities.
fn tree(seed: u64, mut choices: Choices) {
    capacity::random::draw(seed, |random, drawn, _, problem| {
        let (truth, mut tree) = (&drawn.truth, Vec::new());
        random.branch(&mut tree, truth, 3);
        while !choices.0.is_empty() {
            let at = choices.below(tree.len());
            match (choices.below(9), choices.below(7)) {
                (0, _) => {
                    let numbers = truth.loads.iter().map(|_| choices.one_of(&NUMBERS));
                    tree[at].multipliers = Some(Numbers::Dense(numbers.collect()));
                }
                (1, _) => tree[at].multipliers = None,
                (2, _) => tree[at].fractional ^= true,
                (3, customer) => tree[at].customer = customer.checked_sub(1),
                (4, site) => tree[at].close.push(site),
                (5, site) => tree[at].open.push(site),
                (6, site) => tree[at].branch = site.checked_sub(1),
                (7, _) if tree.len() > 1 => drop(tree.remove(at)),
                _ => tree.insert(at, tree[at].clone()),
            }
        }
        let Ok(bound) = problem.bound(&Certificate::new(tree.clone())) else { return };
        let optimum = truth.optimum().map_or(f64::INFINITY, |plan| plan.cost);
        assert!(bound <= optimum + 1e-11, "{bound} is above the optimum, {optimum}");
        // Only the bound on a number of sites is rounded up to more than a whole number.
        if truth.pays_travel || truth.prices.is_some() {
            let plain = truth.bound(&tree).map_or(f64::INFINITY, |it| it.to_f64().unwrap());
            assert!(bound <= (plain * (1.0 + 1e-12)).ceil().max(0.0), "{bound} is above {plain}");
        }
    });
}
