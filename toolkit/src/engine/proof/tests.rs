//! Each proof is run from a poor start, on instances that the core alone would have proven, and is held
//! against brute force and the verifier.

use minisum_core::locate::{Method, Options};
use minisum_core::space::Space;
use minisum_verifier::Stop;
use minisum_verifier::locate::Certificate;
use minisum_verifier::result::{Problem, Task};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::bisection::Center;
use super::subset::Subset;
use super::sum::{Sum, has_whole_costs};
use super::{levels, sites};
use crate::base::Watch;
use crate::engine::index::{Index, positions, with_index};
use crate::engine::paths::Paths;
use crate::engine::referee::referee;
use crate::engine::run::{Run, with_limits};
use crate::engine::{AnySpace, Buffers, exact, with_space};
use crate::instance::{Edge, Metric, Network, Places, Rounding, Travel, Trip, Unit};
use crate::{Instance, Point};

const CANDIDATES: usize = 11;

/// Tables of random lengths have wide gaps, and so need cuts and branches.
fn tables() -> impl Strategy<Value = Instance> {
    let entries = prop_oneof![
        Just((0..30).prop_map(f64::from).boxed()),
        Just((0.0..9.0).boxed()),
        Just(prop_oneof![2 => 0.0..1.0, 3 => Just(9.0)].boxed()),
        Just(prop_oneof![(0..9).prop_map(f64::from), Just(f64::INFINITY)].boxed()),
    ];
    let rows = entries.prop_flat_map(|entry| vec(vec(entry, CANDIDATES), 5..40));
    (rows, any::<bool>()).prop_map(|(rows, is_listed)| {
        let [customers, candidates] = [rows.len(), CANDIDATES].map(Places::numbered);
        if !is_listed {
            return Instance::from_matrix(customers, Some(candidates), rows.concat()).unwrap();
        }
        let trip = |(at, length): (usize, f64)| {
            let (customer, candidate) = ((at / CANDIDATES) as u32, (at % CANDIDATES) as u32);
            length.is_finite().then_some(Trip { customer, candidate, length })
        };
        let trips = rows.concat().into_iter().enumerate().filter_map(trip).collect();
        Instance::from_trips(customers, candidates, trips).unwrap()
    })
}

/// Three islands, with no routes or only long ones between them.
fn islands() -> impl Strategy<Value = Instance> {
    let entry = prop_oneof![(0..3_u8).prop_map(f64::from), (4..9_u8).prop_map(f64::from)];
    let across = prop::sample::select(vec![60.0, f64::INFINITY]);
    (vec(entry, 30 * CANDIDATES), across).prop_map(|(mut entries, across)| {
        let is_across = |at: &usize| at / CANDIDATES % 3 != at % CANDIDATES % 3;
        (0..entries.len()).filter(is_across).for_each(|at| entries[at] = across);
        let [customers, candidates] = [30, CANDIDATES].map(Places::numbered);
        Instance::from_matrix(customers, Some(candidates), entries).unwrap()
    })
}

fn maps() -> impl Strategy<Value = Instance> {
    let points =
        |count| vec((0..24_u8, 0..24_u8).prop_map(|(x, y)| Point::new(x.into(), y.into())), count);
    let metrics = vec![Metric::Euclidean, Metric::Manhattan, Metric::GreatCircle(Unit::Km)];
    let rule = (
        prop::sample::select(metrics),
        prop::sample::select(vec![Rounding::None, Rounding::Floor]),
    );
    (points(30), points(CANDIDATES), rule).prop_map(
        |(customers, candidates, (metric, rounding))| {
            let candidates = Some(Places::at(candidates));
            Instance::from_points(Places::at(customers), candidates, metric, rounding).unwrap()
        },
    )
}

fn networks() -> impl Strategy<Value = Instance> {
    let edge = (0..CANDIDATES, 0..CANDIDATES, 1..40_u8);
    (vec(edge, 15..40), any::<bool>(), any::<bool>()).prop_map(|(edges, is_directed, is_whole)| {
        let unit = if is_whole { 1.0 } else { 0.1 };
        let edge = |(from, to, length)| Edge { from, to, length: f64::from(length) * unit };
        let network = Network::new(CANDIDATES, edges.into_iter().map(edge).collect(), is_directed);
        Instance::from_network(Places::numbered(CANDIDATES), network.unwrap()).unwrap()
    })
}

fn instances() -> impl Strategy<Value = Instance> {
    let weights =
        prop_oneof![vec(Just(1.0), 40), vec((0..4).prop_map(f64::from), 40), vec(0.0..99.0, 40)];
    (prop_oneof![3 => tables(), 1 => maps(), 1 => networks()], weights).prop_map(
        |(instance, weights)| {
            let count = instance.customers().len();
            instance.with_weights(weights[..count].to_vec()).unwrap()
        },
    )
}

/// A network is searched, however small it is.
fn space<'a>(instance: &'a Instance, buffers: &'a mut Buffers) -> AnySpace<'a> {
    match instance.travel() {
        Travel::Network(network) => {
            AnySpace::routed(Paths::new(network).unwrap(), instance.weights(), buffers)
        }
        _ => AnySpace::new(instance, buffers),
    }
    .unwrap()
}

/// The dearest answer and the cheapest, each with its cost, if there is any.
fn extremes(Run { instance, space, task, .. }: &Run) -> Option<[(f64, Vec<usize>); 2]> {
    let row =
        |i| Vec::from_iter((0..CANDIDATES).map(|j| with_space!(space, |it| it.distance(i, j))));
    let distances = Vec::from_iter((0..instance.customers().len()).map(row));
    let cost = |sites: &[usize]| {
        let trips = distances.iter().map(|row| {
            let trip = sites.iter().map(|&j| row[j]).fold(f64::INFINITY, f64::min);
            let trip = if task.within.is_some_and(|it| trip > it) { f64::INFINITY } else { trip };
            trip.min(task.unserved_cost.unwrap_or(f64::INFINITY))
        });
        if task.problem == Problem::Center {
            return trips.fold(0.0, f64::max);
        }
        let new = sites.iter().filter(|site| !task.existing.contains(site));
        let opening = new.filter_map(|&site| task.open_costs.get(site)).sum::<f64>();
        opening + trips.zip(instance.weights()).map(|(trip, weight)| trip * weight).sum::<f64>()
    };
    let sets = (0..1 << CANDIDATES)
        .map(|bits| Vec::from_iter((0..CANDIDATES).filter(|j| bits >> j & 1 == 1)));
    let is_allowed = |sites: &Vec<usize>| {
        task.p.is_none_or(|p| p == sites.len()) && task.existing.iter().all(|it| sites.contains(it))
    };
    let answers = sets.filter(is_allowed).map(|sites| (cost(&sites), sites));
    let mut answers = Vec::from_iter(answers.filter(|answer| answer.0.is_finite()));
    answers.sort_by(|a, b| a.0.total_cmp(&b.0));
    Some([answers.pop()?, answers.into_iter().next()?])
}

fn proven(Run { instance, task, .. }: &Run, certificate: &Certificate) -> f64 {
    let exact = exact::instance(instance, &Stop::default()).unwrap();
    exact.pose(task).unwrap().bound(certificate).unwrap()
}

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.max(b)
}

fn tasks() -> impl Strategy<Value = Task> {
    let existing = prop::sample::subsequence(Vec::from_iter(0..CANDIDATES), 0..2);
    let costs = prop_oneof![vec(Just(12.0), CANDIDATES), vec(0.0..40.0, CANDIDATES)];
    // No length is a close call beside these.
    let limit = || prop::option::weighted(0.2, prop::sample::select(vec![3.55, 8.55, 20.55]));
    (2..6_usize, existing, prop::option::of(costs), limit(), limit()).prop_map(
        |(p, existing, costs, within, unserved_cost)| {
            let mut task = Task::median(p, &existing);
            if let Some(costs) = costs {
                (task.problem, task.p, task.open_costs) = (Problem::Facility, None, costs);
            }
            (task.within, task.unserved_cost) = (within, unserved_cost);
            task
        },
    )
}

/// Hands `prove` the problem with its dearest answer, and multipliers that are near the best. Then it
/// must have found the optimum, and proven it.
fn check_sum(
    instance: &Instance,
    task: &Task,
    prove: impl FnOnce(&mut Sum, Vec<f64>) -> Certificate,
) {
    let buffers = &mut Buffers::default();
    let space = &space(instance, buffers);
    let run = &Run { instance, space, task, method: Method::Bounded, is_stated: false };
    let Some([(cost, sites), (optimum, best)]) = extremes(run).filter(|it| it[1].0 > 0.0) else {
        return;
    };
    let found = run.solve(Options::default().effort(0).start(&best), &mut Watch::default());
    let options = with_limits(Options::default().existing(&task.existing), task, |radius| radius);
    let is_whole = with_index(instance, space, |index| Ok(has_whole_costs(run, index))).unwrap();
    let sum = &mut Sum { run, options, is_whole, sites, cost, bound: 0.0 };
    let certificate = prove(sum, found.unwrap().multipliers());
    let proven = proven(run, &certificate);
    assert!(is_close(sum.cost, optimum), "{} for {optimum}", sum.cost);
    assert!(
        is_close(sum.bound, optimum) && is_close(proven, optimum),
        "{} {proven} {optimum}",
        sum.bound
    );
}

fn prove_by_levels(sum: &mut Sum, multipliers: Vec<f64>) -> Certificate {
    let (mut certificate, watch) = (Certificate::default(), &mut Watch::default());
    let Run { instance, space, .. } = *sum.run;
    let prove = |index: &mut dyn Index| levels::prove(sum, index, (&multipliers, 0.0), watch);
    certificate.levels = with_index(instance, space, prove).unwrap();
    certificate
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_tree_on_sites_finds_and_proves_the_optimum(instance in instances(), task in tasks()) {
        check_sum(&instance, &task, |sum, multipliers| {
            let (bound, certificate) = sites::prove(sum, multipliers, &mut Watch::default()).unwrap();
            sum.bound = bound;
            certificate
        });
    }

    #[test]
    fn levels_find_and_prove_the_optimum(instance in instances(), task in tasks()) {
        // A cover has no row for a customer that pays nothing, even if it must be served.
        let weights = Vec::from_iter(instance.weights().iter().map(|weight| weight.max(0.5)));
        let instance = instance.with_weights(weights).unwrap();
        check_sum(&instance, &task, prove_by_levels);
    }

    #[test]
    fn a_median_of_independent_parts_is_proven(
        instance in islands(),
        (p, existing) in (3..9_usize, prop::sample::subsequence(Vec::from_iter(0..CANDIDATES), 0..3)),
    ) {
        check_sum(&instance, &Task::median(p, &existing), prove_by_levels);
    }

    #[test]
    fn a_subset_that_grows_from_one_customer_proves_the_shortest_radius(
        instance in instances(),
        (p, existing) in (1..5_usize, prop::sample::subsequence(Vec::from_iter(0..CANDIDATES), 0..2)),
    ) {
        let (buffers, mut task) = (&mut Buffers::default(), Task::median(p, &existing));
        task.problem = Problem::Center;
        let space = &space(&instance, buffers);
        let run = &Run { instance: &instance, space, task: &task, method: Method::Exact, is_stated: false };
        let Some([(radius, sites), (optimum, _)]) = extremes(run) else { return Ok(()) };
        let mut certificate = Certificate::default();
        let (radius, bound) = with_index(&instance, space, |index| {
            let positions = positions(index.orders()[1]);
            let [sites, existing] = [&sites, &existing].map(|it| it.iter().map(|&it| positions[it]).collect());
            let subset = Subset { customers: vec![0], ..Subset::new(index, sites, existing, radius) };
            let referee = &|radius| Box::new(referee(&instance, radius)) as _;
            let mut center = Center { referee, subset, gap: 0.0, seed: 0, bound: 0.0, proof: None };
            center.run(Method::Exact, true, &mut Watch::default())?;
            certificate.subset = center.proof;
            Ok((center.subset.radius, center.bound))
        })
        .unwrap();
        let proven = proven(run, &certificate);
        prop_assert!([radius, bound, proven].iter().all(|&it| is_close(it, optimum)), "{radius} {bound} {proven} {optimum}");
    }
}
