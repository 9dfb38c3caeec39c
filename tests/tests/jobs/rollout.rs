//! Roll-outs, and sites anywhere in the plane.

use minisum::instance::{Metric, Places, Rounding};
use minisum::rollout::{self, Method, Options, Step};
use minisum::{Against, Instance, Point, Ratio, Report, Status, locate, read};
use minisum_core::Customer;
use minisum_core::rollout::{self as core, Reference, checkpoints};
use minisum_core::space::Plane;
use minisum_tests::{cases, close, data, reference, sample, scattered};
use proptest::prelude::*;

use crate::brute::{Small, at_points, points, small, weighted};
use crate::guarded;

const METHODS: [Method; 5] =
    [Method::Mwd, Method::Greedy, Method::Checkpoints, Method::MettuPlaxton, Method::Best];

fn plane(customers: &[(f64, f64, f64)]) -> Instance {
    let places =
        Places::at(customers.iter().map(|&(x, y, _)| Point::new(x, y)).collect::<Vec<_>>());
    let instance = Instance::from_points(places, None, Metric::Euclidean, Rounding::None).unwrap();
    instance.with_weights(customers.iter().map(|customer| customer.2).collect()).unwrap()
}

/// A checked result, and the ends of its ratio.
fn solve(instance: &Instance, options: &Options) -> (Report, [f64; 2]) {
    let answer = guarded::order(instance, options).unwrap();
    let verdict = rollout::verify(instance, answer.report()).unwrap();
    assert!(answer.report().verified && verdict.holds(), "{verdict:?}");
    (
        answer.report().clone(),
        [answer.ratio().low, answer.ratio().high].map(|end| end.unwrap_or(f64::INFINITY)),
    )
}

fn order(report: &Report) -> Vec<usize> {
    report.sites.iter().map(|site| site.index.unwrap()).collect()
}

/// The ratio of a set of sites to the best of its size that has the first `existing` candidates.
fn set_ratio(small: &Small, existing: usize) -> impl Fn(&[usize]) -> f64 {
    let mut optima = vec![f64::INFINITY; small.candidates() + 1];
    for sites in small
        .subsets()
        .filter(|sites| (0..existing.min(sites.len())).all(|site| sites.contains(&site)))
    {
        optima[sites.len()] = optima[sites.len()].min(small.travel(&sites).0);
    }
    move |sites| (small.travel(sites).0 / optima[sites.len()]).max(1.0)
}

fn connected(most: usize) -> impl Strategy<Value = Small> {
    small(most)
        .prop_filter("has a route", |small| small.distances.concat().iter().all(|d| d.is_finite()))
}

proptest! {
    #![proptest_config(cases(60))]

    #[test]
    fn the_enclosure_holds_the_brute_force_ratio_and_best_has_the_least(small in connected(8), existing in 0..2_usize) {
        let of = set_ratio(&small, existing);
        // The least ratio of any order of each set, by its bits.
        let mut least = vec![1.0_f64];
        for sites in small.subsets() {
            let before = sites.iter().map(|site| least[least.len() ^ 1 << site]).fold(f64::INFINITY, f64::min);
            least.push(if sites[0] > 0 && existing > 0 { f64::INFINITY } else { before.max(of(&sites)) });
        }
        for method in METHODS {
            let options = (0..existing).fold(Options::default().method(method), |all, _| all.existing("#0"));
            let (report, [low, high]) = solve(&small.instance, &options);
            let (order, steps) = (order(&report), report.get::<Vec<Step>>("steps").unwrap().unwrap());
            prop_assert!(steps.is_sorted_by(|a, b| a.cost >= b.cost) && (existing == 0 || order[0] == 0));
            prop_assert!(steps.iter().all(|step| close(step.cost.unwrap(), small.travel(&order[..step.k]).0)));
            let ratio = (1..=order.len()).map(|k| of(&order[..k])).fold(1.0, f64::max);
            prop_assert!(low <= ratio * (1.0 + 1e-12) && ratio <= high * (1.0 + 1e-12) && high <= low * (1.0 + 1e-8));
            prop_assert!(method != Method::Best || ratio <= least[least.len() - 1] * (1.0 + 1e-9));
        }
    }

    #[test]
    fn mwd_and_greedy_follow_their_definitions(small in weighted(points(30).prop_map(|all| at_points(&all, None, Metric::Euclidean, Rounding::None)))) {
        let (count, weights) = (small.candidates(), small.instance.weights());
        let run = |method| order(&solve(&small.instance, &Options::default().method(method).steps(count.min(5))).0);
        let (mwd, greedy) = (run(Method::Mwd), run(Method::Greedy));
        for k in 0..mwd.len() {
            let pays = |i: usize| weights[i] * mwd[..k].iter().map(|&j| small.distances[i][j]).reduce(f64::min).unwrap_or(1.0);
            prop_assert!((0..count).all(|i| pays(i) <= pays(mwd[k]) * (1.0 + 1e-12)));
            let with = |site| small.travel(&[&greedy[..k], &[site]].concat()).0;
            prop_assert!((0..count).all(|site| with(site) >= with(greedy[k]) * (1.0 - 1e-9)));
        }
    }

    #[test]
    fn no_sampled_pair_of_points_beats_the_bound_in_the_plane(all in points(7), manhattan in any::<bool>()) {
        let metric = if manhattan { Metric::Manhattan } else { Metric::Euclidean };
        let small = at_points(&all, None, metric, Rounding::None);
        let options = locate::Options::new(locate::Problem::Median).p(all.len().min(2)).anywhere(true);
        let answer = guarded::sites(&small.instance, &options).unwrap();
        let (cost, bound) = (answer.report().cost.unwrap(), answer.report().lower_bound.unwrap());
        prop_assert!(answer.report().verified && locate::verify(&small.instance, answer.report()).unwrap().holds());
        let between = |(at, [s, t]): (usize, [f64; 2])| {
            let (a, b) = (all[at % all.len()], all[at / all.len() % all.len()]);
            Point::new(a.x + s * (b.x - a.x), a.y + t * (b.y - a.y))
        };
        let samples: Vec<_> = scattered(100).enumerate().map(between).chain(all.iter().copied()).collect();
        let sampled = at_points(&all, Some(&samples), metric, Rounding::None);
        let pairs = (0..samples.len()).flat_map(|a| (0..a).map(move |b| [a, b]));
        let least = pairs.map(|pair| sampled.travel(&pair).0).fold(f64::INFINITY, f64::min);
        prop_assert!(cost <= least * (1.0 + 1e-9) && (0.9 * cost..=cost).contains(&bound), "{} {} {}", bound, cost, least);
    }
}

#[test]
fn the_five_points_have_their_optima_and_their_best_ratio() {
    let instance = read::instance(sample("five_points.csv"), &Default::default()).unwrap();
    let (report, [low, high]) = solve(&instance, &Options::default().exact_ratio(true));
    let root = 2_f64.sqrt();
    let steps: Vec<Step> = report.get("steps").unwrap().unwrap();
    for (step, optimum) in
        steps.iter().zip([400.0, 200.0 * root + 1.0, 100.0 * root + 1.0, 1.0, 0.0])
    {
        assert!(close(step.lower_bound.unwrap(), optimum), "{step:?}");
    }
    assert!(close(low, (201.0 + 200.0 * root) / 400.0) && close(low, high));
    assert_eq!(
        report.get::<Ratio>("ratio").unwrap().unwrap().text.unwrap(),
        "(201 + 200*sqrt(2))/400"
    );
}

#[test]
fn on_the_seven_points_greedy_grows_without_bound_and_mwd_stays_under_2n() {
    for epsilon in [1e-2, 1e-3, 1e-4] {
        let pair = |turn: f64| {
            [1.0, 1.0 + epsilon]
                .map(|r| (r * turn.to_radians().cos(), r * turn.to_radians().sin(), 1.0))
        };
        let instance =
            plane(&[[0.0, 120.0, 240.0].map(pair).concat(), vec![(0.0, 0.0, epsilon)]].concat());
        let ratio = |method| {
            solve(&instance, &Options::default().steps(3).against(Against::Plane).method(method)).1
        };
        // Greedy leaves a pair 1 away, where the optimum pays ε for each pair and ε for the middle.
        assert!(ratio(Method::Greedy)[0] > 0.49 / epsilon);
        assert!(ratio(Method::Mwd)[1] < 14.0);
        assert!(ratio(Method::Best)[0] <= ratio(Method::Mwd)[1]);
    }
}

#[test]
fn moving_the_weights_picks_the_site_of_the_counterexample() {
    let customers =
        [(-99.0, 1.0), (0.0, 101.0), (100.0, 100.0)].map(|(x, w)| Customer::new(x, 0.0, w));
    let plans = [Reference::new(&[1], 10_099.0), Reference::new(&[0, 2], 9_999.0)];
    let first = |moves_weights| {
        let (mut order, mut memory) = ([0; 2], [0; core::bytes_needed::<Plane<f64>>(3, None, 2)]);
        let options = core::Options::default().moves_weights(moves_weights);
        checkpoints::solve(
            &Plane::new(&customers).unwrap(),
            &plans,
            &options,
            &mut order,
            &mut memory,
        )
        .unwrap();
        customers
            .iter()
            .map(|c| c.weight * f64::abs(c.at.x - customers[order[0]].at.x))
            .sum::<f64>()
    };
    assert_eq!([first(true), first(false)], [29_899.0, 10_299.0]);
    assert!(first(true) > 9_999.0 + 2_f64.sqrt() * 10_099.0);
}

#[test]
fn the_search_over_orders_beats_the_other_methods() {
    let instance = plane(&scattered(120).map(|[x, y]| (x, y, 1.0)).collect::<Vec<_>>());
    let [others @ .., best] =
        METHODS.map(|method| solve(&instance, &Options::default().steps(8).method(method)).1);
    assert!(others.iter().all(|other| best[1] < other[0]), "{best:?} {others:?}");
    assert!(best[1] < best[0] * 1.01);
}

#[test]
fn the_geometric_median_has_its_closed_form() {
    let (root, line) = (3_f64.sqrt(), [0.0, 1.0, 2.0, 7.0, 90.0].map(|t| (3.0 * t, 4.0 * t, 1.0)));
    for (customers, at, cost) in [
        (&[(-1.0, 0.0, 1.0), (1.0, 0.0, 1.0), (0.0, root, 1.0)][..], (0.0, 1.0 / root), 2.0 * root),
        (&[(0.0, 0.0, 1.0), (4.0, 0.0, 1.0), (4.0, 3.0, 1.0), (0.0, 3.0, 1.0)], (2.0, 1.5), 10.0),
        (&[(3.0, 0.0, 1.0), (0.0, 4.0, 1.0), (0.0, 0.0, 1.5)], (0.0, 0.0), 7.0),
        (&[(1.0, 1.0, 1.0), (1.0, 1.0, 1.0), (4.0, 5.0, 1.0)], (1.0, 1.0), 5.0),
        (&line, (6.0, 8.0), 480.0),
    ] {
        let instance = plane(customers);
        let answer = guarded::sites(
            &instance,
            &locate::Options::new(locate::Problem::Median).p(1).anywhere(true),
        )
        .unwrap();
        let (report, site) = (answer.report(), answer.report().sites[0].point().unwrap());
        assert!(
            (site.x - at.0).hypot(site.y - at.1) < 1e-9 && close(report.cost.unwrap(), cost),
            "{report:?}"
        );
        assert_eq!(report.status, Some(Status::Optimal));
    }
}

#[test]
fn p654_comes_within_a_thousandth_of_the_best_known() {
    for row in reference("p654_plane.csv").iter().take(3) {
        let instance =
            read::instance(data("tsplib/p654.tsp").unwrap(), &read::Options::default().unrounded())
                .unwrap();
        let options =
            locate::Options::new(locate::Problem::Median).p(row[0].parse().unwrap()).anywhere(true);
        let (report, best) = (
            guarded::sites(&instance, &options).unwrap().report().clone(),
            row[1].parse::<f64>().unwrap(),
        );
        assert!(
            report.cost.unwrap() < best * 1.001
                && (best * 0.95..=best).contains(&report.lower_bound.unwrap()),
            "{row:?}"
        );
    }
}
