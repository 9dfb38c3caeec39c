//! The core as firmware uses it: `f32`, the least memory, no vector instructions.

use minisum_core::locate::facility::OpenCost;
use minisum_core::locate::{Error, Method, Options, Plan, centdian, center, facility, median};
use minisum_core::space::{Plane, Space};
use minisum_core::{Customer, Real};
use minisum_tests::{cases, scattered};
use proptest::prelude::*;

fn customers(count: usize) -> Vec<Customer<f32>> {
    scattered(count).map(|[x, y]| Customer::new(x as f32, y as f32, (1.0 + x * y) as f32)).collect()
}

/// The sites, and then the cost, the bound and every multiplier.
fn digest<T: Real>(plan: Plan<T>) -> (Vec<usize>, Vec<T>) {
    let nodes = plan
        .certificate()
        .into_iter()
        .flat_map(|proof| proof.bands())
        .flat_map(|band| band.nodes());
    let multipliers = nodes.flat_map(|node| node.multipliers()).map(|entry| entry.1);
    (
        plan.sites().collect(),
        [plan.cost()].into_iter().chain(plan.lower_bound()).chain(multipliers).collect(),
    )
}

#[test]
fn vector_instructions_change_no_bit() {
    let customers = customers(700);
    let plane = Plane::new(&customers).unwrap();
    let mut memory = vec![0; median::bytes_needed::<Plane<f32>>(700, None)];
    let mut solve = |vectors| {
        digest(
            median::solve(&plane, 12, &Options::default().effort(30).vectors(vectors), &mut memory)
                .unwrap(),
        )
    };
    assert_eq!(solve(true), solve(false));
}

#[test]
fn too_little_memory_is_an_error_that_says_how_much_is_needed() {
    let (customers, needed) = (customers(50), median::bytes_needed::<Plane<f32>>(50, None));
    let mut memory = vec![0; needed - 1];
    let error =
        median::solve(&Plane::new(&customers).unwrap(), 3, &Options::default(), &mut memory)
            .unwrap_err();
    assert!(matches!(error, Error::Memory(lack) if lack.needed() == needed));
    assert!(error.to_string().contains(&needed.to_string()));
}

proptest! {
    #![proptest_config(cases(200))]

    #[test]
    fn the_least_memory_in_any_state_brackets_the_optimum(count in 2..40_usize, problem in 0..4, fill in any::<u8>()) {
        let customers = customers(count);
        let plane = Plane::new(&customers).unwrap();
        let options = Options::default().method(Method::Exact);
        let sizes = [median::bytes_needed::<Plane<f32>>, center::bytes_needed::<Plane<f32>>, centdian::bytes_needed::<Plane<f32>>, facility::bytes_needed::<Plane<f32>>];
        let mut memory = vec![fill; sizes[problem as usize](count, None)];
        let (plan, [per_sum, per_longest, per_site]) = match problem {
            0 => (median::solve(&plane, 2, &options, &mut memory), [1.0, 0.0, 0.0]),
            1 => (center::solve(&plane, 2, &options, &mut memory), [0.0, 1.0, 0.0]),
            2 => (centdian::solve(&plane, 2, 9.0, &options, &mut memory), [1.0, 9.0, 0.0]),
            // So dear that a third site cannot pay.
            _ => (facility::solve(&plane, OpenCost::Same(9.0), &options, &mut memory), [1.0, 0.0, 9.0]),
        };
        let cost = |(a, b): (usize, usize)| {
            let trips = (0..count).map(|i| (plane.weight(i), plane.distance(i, a).min(plane.distance(i, b))));
            let (sum, longest) = trips.fold((0.0, 0.0_f32), |all, (w, d)| (all.0 + w * d, all.1.max(d)));
            per_sum * sum + per_longest * longest + per_site * if a == b { 1.0 } else { 2.0 }
        };
        let optimum = (0..count).flat_map(|a| (0..=a).map(move |b| (a, b))).map(cost).fold(f32::MAX, f32::min);
        let plan = plan.unwrap();
        prop_assert!(plan.lower_bound().unwrap() <= optimum * 1.00001);
        prop_assert!((optimum * 0.99999..=optimum * 1.05).contains(&plan.cost()));
    }
}
