//! Sparse trips, beside the same distances as a matrix. `brute` has them against brute force.

use minisum::instance::{Distances, Places, Trip};
use minisum::locate::{self, Method, Options, Problem};
use minisum::{ErrorKind, Instance, Status, rollout};
use minisum_core::locate::{self as core, median, nearest};
use minisum_core::space::{self, Space, Trips};
use minisum_tests::{cases, close, scattered};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::brute::listed;
use crate::guarded;

const NO_ROUTE: f64 = f64::INFINITY;

/// A row for each customer, with routes to its `near` nearest candidates and to the first `hubs`.
fn rows(customers: usize, candidates: usize, near: usize, hubs: usize) -> Vec<Vec<f64>> {
    let places = Vec::from_iter(scattered(customers + candidates));
    let row = |[x, y]: &[f64; 2]| {
        let row = places[..candidates].iter().map(|to| 40.0 * (to[0] - x).hypot(to[1] - y));
        let mut sorted = Vec::from_iter(row.clone());
        sorted.sort_by(f64::total_cmp);
        let is_listed = |at, length| at < hubs || length <= sorted[near - 1];
        row.enumerate().map(|(at, it)| if is_listed(at, it) { it } else { NO_ROUTE }).collect()
    };
    places[candidates..].iter().map(row).collect()
}

fn dense(rows: &[Vec<f64>]) -> Instance {
    let [customers, candidates] = [rows.len(), rows[0].len()].map(Places::numbered);
    Instance::from_matrix(customers, Some(candidates), rows.concat()).unwrap()
}

/// The same rows as the core takes them: starts, customers and lengths.
fn columns(rows: &[Vec<f64>]) -> (Vec<u32>, Vec<u32>, Vec<f32>) {
    let (mut starts, mut customers, mut lengths) = (vec![0], Vec::new(), Vec::new());
    for candidate in 0..rows[0].len() {
        for (row, customer) in rows.iter().zip(0..).filter(|it| it.0[candidate].is_finite()) {
            customers.push(customer);
            lengths.push(row[candidate] as f32);
        }
        starts.push(lengths.len() as u32);
    }
    (starts, customers, lengths)
}

proptest! {
    #![proptest_config(cases(40))]

    #[test]
    fn trips_have_the_optimum_of_their_matrix(
        (customers, candidates, near, hubs) in (17..90_usize, 17..36_usize, 3..12_usize, 0..2_usize),
        problem in prop::sample::select(vec![Problem::Median, Problem::Center, Problem::Centdian, Problem::Facility]),
        (p, is_whole) in (1..14_usize, any::<bool>()),
    ) {
        let mut rows = rows(customers, candidates, near, hubs);
        rows.iter_mut().flatten().filter(|_| is_whole).for_each(|length| *length = length.round());
        let options = Options::new(problem).p(p).open_cost(20.0).method(Method::Exact);
        let [sparse, full] = [listed(&rows), dense(&rows)].map(|instance| {
            guarded::sites(&instance, &options).map(|answer| answer.report().clone()).map_err(|error| error.kind())
        });
        match (sparse, full) {
            (Ok(sparse), Ok(full)) => {
                prop_assert!(close(sparse.cost.unwrap(), full.cost.unwrap()));
                prop_assert_eq!(sparse.status, Some(Status::Optimal));
                prop_assert!(locate::verify(&dense(&rows), &sparse).unwrap().holds());
                prop_assert!(locate::verify(&listed(&rows), &full).unwrap().holds());
            }
            (sparse, full) => prop_assert_eq!([sparse.err(), full.err()], [Some(ErrorKind::Infeasible); 2]),
        }
    }

    #[test]
    fn the_core_keeps_any_trips_in_the_least_memory_in_any_state(
        rows in (1..40_usize, 1..30_u32).prop_flat_map(|(columns, missing)| {
            vec(vec(prop_oneof![4 => (0..6).prop_map(f64::from), missing => Just(NO_ROUTE)], columns), 1..70)
        }),
        (step, fill) in (1..4_usize, any::<u8>()),
    ) {
        let ((starts, customers, lengths), count) = (columns(&rows), rows[0].len());
        let weights = vec![1.0; rows.len()];
        let mut memory = vec![fill; Trips::<f32>::bytes_needed(rows.len(), count, lengths.len())];
        let trips = Trips::new(&weights, &starts, &customers, &lengths, &mut memory).unwrap();
        let (sites, mut found) = (Vec::from_iter((0..count).step_by(step)), vec![None; rows.len()]);
        let mut memory = vec![fill; nearest::bytes_needed::<Trips<f32>>(rows.len(), Some(count))];
        nearest::assign(&trips, &sites, &mut found, &mut memory).unwrap();
        for (customer, row) in rows.iter().enumerate() {
            prop_assert!((0..count).all(|site| trips.distance(customer, site) == row[site] as f32));
            let least = sites.iter().map(|&site| row[site]).fold(NO_ROUTE, f64::min);
            prop_assert_eq!(found[customer].map(|site| row[site]), least.is_finite().then_some(least));
        }
    }
}

#[test]
fn a_roll_out_costs_the_same_on_trips_as_on_their_matrix() {
    use rollout::Method::*;
    // The hub is the only site that everyone reaches.
    let rows = rows(70, 24, 5, 1);
    for method in [Mwd, Greedy, Checkpoints, MettuPlaxton, Best] {
        let options = rollout::Options::default().steps(4).method(method).existing("#0");
        let [sparse, full] = [listed(&rows), dense(&rows)]
            .map(|instance| guarded::order(&instance, &options).unwrap().report().clone());
        assert!(close(sparse.cost.unwrap(), full.cost.unwrap()), "{method:?}");
        assert!(rollout::verify(&dense(&rows), &sparse).unwrap().holds(), "{method:?}");
    }
}

#[test]
fn the_linear_relaxation_of_trips_is_that_of_their_matrix() {
    let rows = rows(30, 12, 4, 1);
    let options = Options::new(Problem::Centdian).p(4).existing("#0").method(Method::LpTop);
    let [sparse, full] = [listed(&rows), dense(&rows)]
        .map(|instance| guarded::sites(&instance, &options).unwrap().report().lower_bound.unwrap());
    assert!((sparse / full - 1.0).abs() < 1e-5, "{sparse} and {full}");
}

#[test]
fn neither_threads_nor_vector_instructions_change_a_bit() {
    let rows = rows(900, 200, 12, 0);
    let ((starts, customers, lengths), weights) = (columns(&rows), vec![1.0; 900]);
    let mut memory = vec![0; Trips::<f32>::bytes_needed(900, 200, lengths.len())];
    let trips = Trips::new(&weights, &starts, &customers, &lengths, &mut memory).unwrap();
    let mut memory = vec![0; core::bytes_wanted::<Trips<f32>>(900, Some(200))];
    let options = core::Options::default().effort(5);
    let figures =
        |plan: core::Plan<f32>| (Vec::from_iter(plan.sites()), plan.cost(), plan.lower_bound());
    let plain = figures(median::solve(&trips, 40, &options.vectors(false), &mut memory).unwrap());
    let go_on = |_: &_| std::ops::ControlFlow::Continue(());
    let spread =
        median::solve_with(&trips, 40, &options, &mut memory, &minisum::Threads::default(), go_on);
    assert_eq!(figures(spread.unwrap()), plain);
}

/// A ring of places, each a customer and a candidate, that reach three neighbours on either side.
/// Their numbers are scrambled.
fn ring(count: u32) -> Instance {
    let number = |place: u32| (u64::from(place % count) * 7919 % u64::from(count)) as u32;
    let trips = (0..count).flat_map(|place| {
        (0..7).map(move |step: u32| Trip {
            customer: number(place + 3),
            candidate: number(place + step),
            length: step.abs_diff(3).into(),
        })
    });
    let places = || Places::numbered(count as usize);
    Instance::from_trips(places(), places(), trips.collect()).unwrap()
}

#[test]
fn quick_covers_a_ring_whose_matrix_would_have_a_billion_entries() {
    // Every seventh place is the least cover, and every sixth costs 0 + 1 + 1 + 2 + 2 + 3.
    let (ring, options) = (ring(33_000), Options::new(Problem::Median).method(Method::Quick));
    let report = guarded::sites(&ring, &options.p(5500)).unwrap().report().clone();
    assert!(report.verified && (1.0..1.05).contains(&(report.cost.unwrap() / (9.0 * 5500.0))));
}

#[test]
fn too_few_sites_for_any_cover_are_proven_to_be() {
    for method in [Method::Quick, Method::Default, Method::Exact] {
        let (ring, options) = (ring(70), Options::new(Problem::Median).method(method));
        let error = locate::solve(&ring, &options.clone().p(9)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Infeasible);
        assert!(error.cause().starts_with("no choice of 9 sites serves everyone"), "{error}");
        assert_eq!(guarded::sites(&ring, &options.p(10)).unwrap().report().cost, Some(120.0));
    }
}

#[test]
fn a_customer_with_no_route_at_all_is_named() {
    let rows = [vec![1.0, 2.0], vec![NO_ROUTE; 2], vec![3.0, NO_ROUTE], vec![NO_ROUTE; 2]];
    for instance in [listed(&rows), dense(&rows)] {
        for problem in [Problem::Median, Problem::Center, Problem::Centdian, Problem::Facility] {
            let options = Options::new(problem).p(1).open_cost(1.0);
            let error = locate::solve(&instance, &options).unwrap_err();
            let cause = "customer 2 has no route to any candidate (2 customers have none)";
            assert!(error.cause().starts_with(cause), "{error}");
        }
    }
}

#[test]
fn trips_come_back_in_order_and_bad_ones_are_refused() {
    let trip = |customer, candidate, length| Trip { customer, candidate, length };
    let make = |trips: &[Trip]| {
        Instance::from_trips(Places::numbered(2), Places::numbered(3), trips.into())
    };
    let good = [trip(1, 2, 4.0), trip(0, 1, NO_ROUTE), trip(1, 0, 0.5), trip(0, 2, 7.0)];
    let instance = make(&good).unwrap();
    let Distances::Trips(trips) = instance.distances() else { panic!("they are trips") };
    assert!(trips.iter().eq([good[2], good[3], good[0]]));
    for (bad, fault) in [
        (trip(1, 2, 4.0), "given twice"),
        (trip(2, 0, 1.0), "unknown customer 2"),
        (trip(0, 3, 1.0), "unknown candidate 3"),
        (trip(0, 0, -1.0), "negative"),
        (trip(0, 0, f64::NAN), "not a finite number"),
    ] {
        let error = make(&[&good[..], &[bad]].concat()).unwrap_err();
        assert!(error.to_string().contains(fault), "{error}");
    }
}

#[test]
fn the_core_refuses_malformed_trips() {
    use space::Error::*;
    let fault = |starts: &[u32], customers: &[u32], lengths: &[f32], bytes| {
        Trips::new(&[1.0; 2], starts, customers, lengths, &mut vec![0; bytes]).unwrap_err()
    };
    assert_eq!(fault(&[0], &[], &[], 999), Empty);
    assert_eq!(fault(&[1, 1], &[0], &[1.0], 999), Starts);
    assert_eq!(fault(&[0, 2, 1], &[0], &[1.0], 999), Starts);
    assert_eq!(fault(&[0, 1], &[0, 1], &[1.0], 999), Starts);
    assert_eq!(fault(&[0, 1, 2], &[0, 2], &[1.0; 2], 999), Trip(1));
    assert_eq!(fault(&[0, 2], &[1, 1], &[1.0; 2], 999), Trip(1));
    assert_eq!(fault(&[0, 1], &[0], &[f32::INFINITY], 999), Trip(0));
    let needed = Trips::<f32>::bytes_needed(2, 1, 1);
    assert!(
        matches!(fault(&[0, 1], &[0], &[1.0], needed - 1), Memory(it) if it.needed() == needed)
    );
}
