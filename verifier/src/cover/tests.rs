use proptest::prelude::*;
use serde_json::{Value, json};

use super::*;
use crate::space::Space;

/// Each list holds a customer's candidates, which are at the radius of 1.
fn space(lists: &[&[usize]], candidates: usize) -> Space<'static> {
    let row = |list: &&[usize]| {
        Vec::from_iter((0..candidates).map(|j| f64::from(2 - u8::from(list.contains(&j)))))
    };
    Space::matrix(Vec::from_iter(lists.iter().flat_map(row)), candidates).unwrap()
}

/// Two rings of three, each of which needs two sites.
const RINGS: [&[usize]; 6] = [&[0, 1], &[1, 2], &[0, 2], &[3, 4], &[4, 5], &[3, 5]];

fn prove(goal: Goal, steps: Value) -> Result<f64, Error> {
    let space = space(&RINGS, 6);
    let certificate = serde_json::from_value(json!({"steps": steps})).unwrap();
    Problem::new(&Coverage::new(&space, 1.0)?, &[1.0; 6], goal)?.bound(&certificate)
}

fn halves(customers: &[usize]) -> Value {
    json!({"bound": {"customers": Vec::from_iter(customers.iter().map(|it| (it, 0.5)))}})
}

#[test]
fn parts_cuts_and_branches_each_prove_more_than_multipliers() {
    let bound = |steps| prove(Goal::Everyone, steps).unwrap();
    let (first, second) = (halves(&[0, 1, 2]), halves(&[3, 4, 5]));
    assert_eq!(bound(json!([halves(&[0, 1, 2, 3, 4, 5]), "end"])), 3.0);
    assert_eq!(bound(json!([{"parts": [0, 5]}, first, "end", second, "end"])), 4.0);
    let cuts =
        json!([{"customers": [0, 1, 2], "divisor": 2}, {"customers": [3, 4, 5], "divisor": 2}]);
    assert_eq!(bound(json!([{"cuts": cuts}, {"bound": {"cuts": [[0, 1], [1, 1]]}}, "end"])), 4.0);
    let open = json!({"bound": {"customers": [[1, 1], [3, 0.5], [4, 0.5], [5, 0.5]]}});
    let closed = json!({"reduce": [{"needy": 0}, {"needy": 2}]});
    assert_eq!(bound(json!([{"branch": 0}, open, "end", closed, second, "end"])), 4.0);
    assert_eq!(bound(json!([{"branch": 0}, open, "end", "end"])), 0.0);
    // Either candidate 1 covers the first two customers, or each has one other left.
    let joined = json!({"reduce": [{"needy": 0}]});
    let rest = json!({"bound": {"customers": [[2, 1], [3, 0.5], [4, 0.5], [5, 0.5]]}});
    let apart = json!({"reduce": [{"needy": 0}, {"needy": 1}]});
    let steps = json!([{"together": [0, 1]}, joined, rest, "end", apart, second, "end"]);
    assert_eq!(bound(steps), 4.0);
}

#[test]
fn a_false_step_is_refused_with_its_place() {
    let (all, one) = (Goal::Everyone, Goal::Sites(1));
    let cases = [
        (all, json!([{"reduce": [{"needy": 0}]}, "end"]), "step 0: customer 0 has 2 candidates"),
        (all, json!([{"reduce": [{"dominated": [0, 1]}]}, "end"]), "not dominated"),
        (all, json!([{"reduce": [{"dominated": [0, 0]}]}, "end"]), "not dominated"),
        (all, json!([{"reduce": [{"implied": [0, 1]}]}, "end"]), "not implied"),
        (all, json!([{"parts": [0, 1]}, "end", "end"]), "in the part of an earlier one"),
        (all, json!([{"cuts": [{"customers": [0], "divisor": 0}]}, "end"]), "divides by 0"),
        (all, json!([{"cuts": [{"cuts": [0], "divisor": 1}]}, "end"]), "cut 0 is not among"),
        (all, json!([{"forget": [0]}, "end"]), "cut 0 is not among"),
        (all, json!([{"reduce": [{"implied": [0, 0]}]}, "end"]), "not implied"),
        (all, json!([{"bound": {"customers": [[0, -1]]}}, "end"]), "multiplier -1"),
        (all, json!([{"bound": {"close": [0], "open": [0]}}, "end"]), "decided twice"),
        (all, json!([{"branch": 0}, {"branch": 0}, "end"]), "step 1: candidate 0 is not among"),
        (all, json!([{"together": [0, 6]}, "end", "end"]), "customer 6 is not among"),
        (one, json!([{"together": [0, 1]}, "end", "end"]), "may be left out"),
        (all, json!([{"branch": 0}, "end"]), "end before their tree"),
        (all, json!(["end", "end"]), "step 1: the tree is complete"),
        (one, json!([{"parts": [0, 3]}, "end", "end"]), "ties all parts together"),
        (one, json!([{"branch": 0}, "end", {"reduce": [{"needy": 0}]}, "end"]), "may be left out"),
        (one, json!(["require", "end"]), "no customer can be left out"),
        (Goal::Share(0.8), json!(["require", "end"]), "no customer can be left out"),
    ];
    for (goal, steps, cause) in cases {
        let error = prove(goal, steps).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn nine_of_ten_equal_customers_are_nine_tenths() {
    let lists = Vec::from_iter((0..10).map(|it| [usize::from(it == 9)]));
    let space = space(&Vec::from_iter(lists.iter().map(|it| &it[..])), 2);
    let coverage = Coverage::new(&space, 1.0).unwrap();
    for weight in [1.0, 0.1, 0.7] {
        let meets = |share| Problem::new(&coverage, &[weight; 10], Goal::Share(share))?.check(&[0]);
        assert!(meets(0.9).is_ok() && meets(0.900_000_000_000_01).is_err());
    }
}

/// A step from a few small numbers. Most are false.
fn step([kind, a, b, c]: [usize; 4]) -> Step {
    let multiplier = |it: usize| [1.0, 0.5, 2.0, 3.0, 0.25, 9.0][it];
    let mut bound = Bound { price: multiplier(c), ..Bound::default() };
    match kind {
        0 => Step::Reduce(vec![Reduction::Needy(a)]),
        1 => Step::Reduce(vec![Reduction::Dominated(a, b)]),
        2 => Step::Reduce(vec![Reduction::Implied(a, b)]),
        3 => [Step::Merge, Step::Require, Step::Forget(vec![b]), Step::End][a % 4].clone(),
        4 => Step::Cuts(vec![Cut::new(vec![a, b, c], vec![], 2)]),
        5 => Step::Cuts(vec![Cut::new(vec![a], vec![b % 3, c % 3], 1 + c as u32 % 3)]),
        6 => Step::Parts(if c % 2 == 0 { vec![a, b] } else { vec![a] }),
        7 => Step::Branch(a),
        8 | 9 => {
            bound.cuts = vec![(a, multiplier(b))];
            Step::Bound(bound.into())
        }
        _ => {
            bound.customers = vec![(a, multiplier(b))];
            (if c % 2 == 0 { &mut bound.close } else { &mut bound.open })
                .extend((c < 4).then_some(b));
            Step::Bound(bound.into())
        }
    }
}

/// The least cost, by trying every set of sites, in whole numbers.
fn optimum(masks: &[u32], weights: &[u32], costs: &[u32], goal: Goal, existing: u32) -> f64 {
    let total: u32 = weights.iter().sum();
    let cost = |sites: u32| {
        let left_out = || masks.iter().zip(weights).filter(|it| it.0 & sites == 0);
        let lost: u32 = left_out().map(|it| it.1).sum();
        let new = (0..costs.len()).filter(|j| (sites & !existing) >> j & 1 == 1);
        let opening: u32 = new.map(|j| costs[j]).sum();
        match goal {
            Goal::Everyone => (left_out().count() == 0).then_some(opening),
            Goal::Share(share) => {
                (f64::from(total - lost) >= share * f64::from(total)).then_some(opening)
            }
            Goal::Sites(p) => (sites.count_ones() as usize == p).then_some(lost),
        }
    };
    let sets = (0..1 << costs.len()).filter(|sites| sites & existing == existing);
    sets.filter_map(cost).min().map_or(f64::INFINITY, f64::from)
}

proptest! {
    #![proptest_config(crate::seeded())]

    /// Each random step that is accepted stays. Branching on all candidates then brings out the
    /// optimum of what is left, which a false step would have raised.
    #[test]
    fn no_steps_that_are_accepted_prove_more_than_the_optimum(
        masks in prop::collection::vec((1..32_u32, 0..32_u32).prop_map(|(a, b)| a & b | a & a.wrapping_neg()), 6),
        weights in prop::collection::vec(0..4_u32, 6),
        costs in prop::collection::vec(0..4_u32, 5),
        goal in prop::sample::select(vec![Goal::Everyone, Goal::Everyone, Goal::Share(0.75), Goal::Share(1.0), Goal::Sites(2)]),
        existing in 0..2_usize,
        tries in prop::collection::vec((0..12_usize, 0..6_usize, 0..6_usize, 0..6_usize), 40),
    ) {
        let lists = Vec::from_iter(masks.iter().map(|mask| Vec::from_iter((0..5).filter(|j| mask >> j & 1 == 1))));
        let space = space(&Vec::from_iter(lists.iter().map(Vec::as_slice)), 5);
        let coverage = Coverage::new(&space, 1.0).unwrap();
        let [reals, prices] = [&weights, &costs].map(|it| Vec::from_iter(it.iter().copied().map(f64::from)));
        let mut problem = Problem::new(&coverage, &reals, goal).unwrap().with_existing(&[0][..existing]).unwrap();
        if goal != Goal::Sites(2) {
            problem = problem.with_open_costs(&prices).unwrap();
        }
        let least = optimum(&masks, &weights, &costs, goal, existing as u32);

        let (mut proof, mut proven) = (Certificate::default(), None);
        let finish = (0..5).map(Step::Branch).chain([Step::End]).cycle().take(2000);
        for step in tries.into_iter().map(|it| step(it.into())).chain(finish) {
            proof.steps.push(step);
            match problem.bound(&proof) {
                Ok(bound) => {
                    proven = Some(bound);
                    break;
                }
                Err(error) if error.to_string().starts_with("step") => _ = proof.steps.pop(),
                Err(_) => {}
            }
        }
        prop_assert!(proven.is_some_and(|bound| bound <= least), "{proven:?} > {least}: {proof:?}");
    }
}
