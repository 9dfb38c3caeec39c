//! Covering, against brute force and known optima.

use minisum::cover::{self, Method, Options};
use minisum::instance::{Edge, Metric, Network, Places, Rounding, Unit};
use minisum::{Deadline, ErrorKind, Instance, Point, Report, Status, read};
use minisum_tests::{close, reference, sample};
use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::json;

use crate::brute::{self, Small};
use crate::guarded;

#[derive(Clone, Copy, Debug)]
enum Goal {
    Everyone,
    /// In hundredths.
    Share(u32),
    Sites(usize),
}

/// A radius on which brute force in doubles can be trusted: a distance that is a whole number, and
/// so a tie, or else one that no distance is near.
fn radius(small: &Small, pick: prop::sample::Index) -> f64 {
    let all = Vec::from_iter(small.distances.concat().into_iter().filter(|it| it.is_finite()));
    let radius = if all.is_empty() { 1.0 } else { *pick.get(&all) };
    let is_network = matches!(small.instance.distances(), minisum::instance::Distances::Network(_));
    let is_whole = all.iter().all(|it| it.fract() == 0.0);
    if radius.fract() == 0.0 && (is_whole || !is_network) { radius } else { radius + 1e-6 }
}

fn unserved(small: &Small, sites: &[usize], radius: f64) -> Vec<usize> {
    let is_left_out = |&i: &usize| sites.iter().all(|&j| small.distances[i][j] > radius);
    (0..small.distances.len()).filter(is_left_out).collect()
}

proptest! {
    #![proptest_config(minisum_tests::cases(300))]

    #[test]
    fn a_cover_is_the_brute_force_optimum(
        small in brute::small(7),
        pick: prop::sample::Index,
        goal in prop_oneof![Just(Goal::Everyone), (1..=100_u32).prop_map(Goal::Share), (1..8_usize).prop_map(Goal::Sites)],
        costs in prop::option::of(vec((0..9).prop_map(|cost| f64::from(cost) / 4.0), 7)),
        existing in prop_oneof![Just(0), 0..3_usize],
        method in prop::sample::select(vec![Method::Quick, Method::Default, Method::Exact]),
    ) {
        let (all, radius, weights) = (small.candidates(), radius(&small, pick), small.instance.weights());
        let (existing, mut instance) = (existing.min(all), small.instance.clone());
        if let Some(costs) = &costs {
            instance = instance.with_open_costs(costs[..all].into()).unwrap();
        }
        let options = (0..existing).fold(Options::new(radius), |it, j| it.existing(format!("#{j}")));
        let options = match goal {
            Goal::Everyone => options,
            Goal::Share(share) => options.share(f64::from(share) / 100.0),
            Goal::Sites(p) => options.p(p.clamp(existing, all)),
        };
        let cost = |sites: &[usize]| {
            let out = unserved(&small, sites, radius);
            let (lost, total) = (out.iter().map(|&i| weights[i]).sum::<f64>(), weights.iter().sum::<f64>());
            let new = sites.iter().filter(|&&j| j >= existing);
            let opening = new.map(|&j| costs.as_ref().map_or(1.0, |costs| costs[j])).sum::<f64>();
            match goal {
                _ if !(0..existing).all(|j| sites.contains(&j)) => None,
                Goal::Everyone => out.is_empty().then_some(opening),
                Goal::Share(share) => (100.0 * lost <= f64::from(100 - share) * total).then_some(opening),
                Goal::Sites(p) => (sites.len() == p.clamp(existing, all)).then_some(lost),
            }
        };
        let optimum = small.subsets().chain([vec![]]).filter_map(|sites| cost(&sites)).reduce(f64::min);
        let answer = cover::solve(&instance, &options.method(method));
        let Some(optimum) = optimum else {
            prop_assert_eq!(answer.unwrap_err().kind(), ErrorKind::Infeasible);
            return Ok(());
        };
        let answer = guarded::answer(answer).unwrap();
        let report = answer.report();
        let sites = Vec::from_iter(report.sites.iter().map(|site| site.index.unwrap()));
        prop_assert!(report.verified, "{:?}", answer.verdict());
        prop_assert!(close(report.cost.unwrap(), cost(&sites).unwrap()));
        prop_assert_eq!(&report.extra["unserved"], &json!(unserved(&small, &sites, radius)));
        prop_assert!(report.lower_bound.unwrap_or(0.0) <= optimum * (1.0 + 1e-12));
        if method == Method::Exact {
            prop_assert!(close(report.cost.unwrap(), optimum) && report.status == Some(Status::Optimal));
        }
        for (row, trip) in small.distances.iter().zip(answer.trips()) {
            let nearest = sites.iter().map(|&j| row[j]).filter(|it| *it <= radius).reduce(f64::min);
            prop_assert_eq!(trip.is_some(), nearest.is_some());
            prop_assert!(trip.zip(nearest).is_none_or(|(trip, it)| (row[sites[trip.0]] - it).abs() < 1e-9));
        }
    }
}

proptest! {
    #![proptest_config(minisum_tests::cases(40))]

    #[test]
    fn each_size_of_a_sweep_leaves_out_the_least(small in brute::small(6), pick: prop::sample::Index) {
        let (options, weights) = (Options::new(radius(&small, pick)), small.instance.weights());
        let lost = |sites: Vec<usize>| unserved(&small, &sites, radius(&small, pick)).iter().map(|&i| weights[i]).sum();
        let sweep = cover::sweep(&small.instance, &options.method(Method::Exact), 1..=small.candidates());
        let sweep = guarded::answer(sweep).unwrap();
        prop_assert!(sweep.report().verified && sweep.report().results().len() == small.candidates());
        for (result, p) in sweep.report().results().iter().zip(1..) {
            let least = small.subsets().filter(|sites| sites.len() == p).map(lost).reduce(f64::min);
            prop_assert!(close(result.cost.unwrap(), least.unwrap()));
        }
    }
}

/// Along a path, with its first node as the only candidate.
fn path(lengths: &[f64]) -> Instance {
    let edges = lengths.iter().zip(0..).map(|(&length, from)| Edge { from, to: from + 1, length });
    let network = Network::new(lengths.len() + 1, edges.collect(), false).unwrap();
    let network = network.with_candidates(vec![0]).unwrap();
    Instance::from_network(Places::numbered(lengths.len() + 1), network).unwrap()
}

#[test]
fn a_distance_that_doubles_round_across_the_radius_is_decided_exactly() {
    let left_out = |instance: &Instance, radius: f64| {
        let answer = cover::solve(instance, &Options::new(radius).p(1)).unwrap();
        assert!(answer.report().verified);
        answer.report().cost.unwrap()
    };
    // In doubles the first sum is 1, and the second is above 0.6.
    assert_eq!(left_out(&path(&[1.0, 1e-17]), 1.0), 1.0);
    assert_eq!(left_out(&path(&[0.1, 0.2, 0.3]), 0.6_f64.next_up()), 0.0);
    assert_eq!(
        left_out(&path(&[1.0 + f64::EPSILON, 1.5e-16, 1.5e-16, 1.3e-16]), 1.0 + 3.0 * f64::EPSILON),
        0.0
    );

    let pair = |at, metric| {
        let towns = Places::at([Point::new(0.0, 0.0), at]);
        Instance::from_points(towns, None, metric, Rounding::None).unwrap()
    };
    assert_eq!(left_out(&pair(Point::new(1.0, 1e-9), Metric::Euclidean), 1.0), 1.0);
    let poles = pair(Point::new(0.0, 90.0), Metric::GreatCircle(Unit::Km));
    let quarter = Unit::Km.earth_radius() * std::f64::consts::FRAC_PI_2;
    assert_eq!([quarter.next_down(), quarter.next_up()].map(|it| left_out(&poles, it)), [1.0, 0.0]);
}

#[test]
fn a_network_whose_paths_run_out_of_time_gives_a_checked_cover_without_a_bound() {
    let edges = (0..2999).map(|from| Edge { from, to: from + 1, length: 1.0 });
    let network = Network::new(3000, edges.collect(), false).unwrap();
    let instance = Instance::from_network(Places::numbered(3000), network).unwrap();
    let late = || {
        let deadline = Deadline::default();
        deadline.interrupt();
        std::thread::sleep(std::time::Duration::from_millis(220));
        Options::new(2.0).deadline(deadline)
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let answer = pool.install(|| cover::solve(&instance, &late().p(30))).unwrap();
    assert_eq!((answer.report().verified, answer.report().lower_bound), (true, None));
    let error = pool.install(|| cover::solve(&instance, &late())).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}

#[test]
fn a_false_claim_about_a_cover_is_refuted() {
    let towns = b"id,x,y,weight\nA,0,0,1\nB,1,0,1\nC,2,0,1\nD,10,0,1\nE,14,0,6\n";
    let instance = read::instance_from_bytes(towns, &Default::default()).unwrap();
    let cases = [
        (json!({"options": {"within": 4}, "sites": ["B", "E"], "cost": 2}), None),
        (json!({"options": {"within": 3.9}, "sites": ["B", "E"]}), Some("sites: customer \"D\"")),
        (json!({"options": {"within": 1, "share": 0.9}, "sites": ["B", "E"]}), None),
        (json!({"options": {"within": 1, "share": 0.91}, "sites": ["B", "E"]}), Some("sites")),
        (json!({"options": {"within": 1, "p": 1}, "sites": ["B", "E"]}), Some("sites")),
        (json!({"options": {"within": 1, "p": 1}, "sites": ["E"], "cost": 3}), Some("cost")),
        (json!({"options": {"within": 1, "p": 1}, "sites": ["E"], "covered": 7}), Some("covered")),
        (
            json!({"options": {"within": 1, "p": 1}, "sites": ["B"], "unserved": [3]}),
            Some("unserved"),
        ),
        (json!({"options": {"within": 4, "existing": ["A"]}, "sites": ["B", "E"]}), Some("sites")),
        (
            json!({"options": {"within": 4}, "sites": ["B", "E"], "lower_bound": 2}),
            Some("lower_bound"),
        ),
        (
            json!({"options": {"within": 4}, "sites": ["B", "E"], "status": "optimal"}),
            Some("status"),
        ),
    ];
    for (mut result, fault) in cases {
        result["problem"] = json!("cover");
        let verdict =
            cover::verify(&instance, &Report::parse(&result.to_string()).unwrap()).unwrap();
        match fault {
            Some(key) => assert!(verdict.rejected()[0].starts_with(key), "{result}: {verdict:?}"),
            None => assert!(verdict.holds(), "{result}: {verdict:?}"),
        }
    }
}

#[test]
fn the_quick_reference_covers_of_new_england_are_proven() {
    let towns = read::instance(sample("new_england_towns.csv"), &Default::default()).unwrap();
    for row in reference("cover.csv") {
        let options = match &*row[1] {
            "cover --within 60" => Options::new(60.0),
            "cover --within 15 -p 20" => Options::new(15.0).p(20),
            _ => continue,
        };
        let answer = guarded::answer(cover::solve(&towns, &options.method(Method::Exact))).unwrap();
        let Report { cost, status, verified, .. } = *answer.report();
        assert_eq!((cost, status, verified), (row[2].parse().ok(), Some(Status::Optimal), true));
    }
}
