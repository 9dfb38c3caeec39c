//! Proofs that go on where the core's default ends.

use std::ops::ControlFlow;

use minisum::instance::{Places, Rounding};
use minisum::locate::{self, Method, Options, Problem};
use minisum::{Instance, Report, Status, read};
use minisum_tests::{close, data, reference, scattered};

use crate::guarded;

fn exact(problem: Problem) -> Options {
    Options::new(problem).method(Method::Exact)
}

/// The result, which must be proven, and hold when it is read again.
fn prove(instance: &Instance, options: &Options) -> Report {
    let report = guarded::sites(instance, options).unwrap().report().clone();
    assert_eq!((report.status, report.verified), (Some(Status::Optimal), true));
    let stored: Report = serde_json::from_str(&serde_json::to_string(&report).unwrap()).unwrap();
    assert!(locate::verify(instance, &stored).unwrap().holds());
    report
}

fn tsplib(name: &str, rounding: Rounding) -> Option<Instance> {
    let options = read::Options::default().round(rounding);
    Some(read::instance(data(&format!("tsplib/{name}.tsp"))?, &options).unwrap())
}

fn table(customers: usize, candidates: usize, length: impl Fn(usize, usize) -> f64) -> Instance {
    let entries = (0..customers * candidates).map(|at| length(at / candidates, at % candidates));
    let [customers, candidates] = [customers, candidates].map(Places::numbered);
    Instance::from_matrix(customers, Some(candidates), entries.collect()).unwrap()
}

/// Rings of three customers, each of whom is 100 from two of its ring's candidates, and 110 from the
/// third. The relaxation opens half of each, so every ring has a gap of its own.
fn rings(count: usize, apart: f64) -> Instance {
    table(3 * count, 3 * count, |i, j| match (i / 3 == j / 3, i == j) {
        (true, false) => 100.0,
        (true, true) => 110.0,
        _ => apart,
    })
}

/// Lengths with no geometry, whose relaxation is far below the optimum.
fn shapeless(count: usize) -> Instance {
    let lengths =
        Vec::from_iter(scattered(count * count).map(|[x, _]| (1000.0 * (1.0 + x)).floor()));
    table(count, count, |i, j| lengths[i * count + j])
}

#[test]
fn separate_gaps_are_closed_together() {
    // A tree would need 2⁶⁰ leaves. Half of the rings get a second site, and the others pay 10 more.
    let report = prove(&rings(60, 199.0), &exact(Problem::Median).p(90));
    assert_eq!(report.cost, Some(18_300.0));
    assert_eq!(serde_json::json!(report)["format"], 2);
    // A second site costs less than the trip that it saves.
    assert_eq!(
        prove(&rings(60, 199.0), &exact(Problem::Facility).open_cost(7.0)).cost,
        Some(18_840.0)
    );
}

#[test]
fn rings_far_apart_are_proven_one_by_one_at_what_a_second_site_saves() {
    // Beyond 90 sites the relaxation has no use for more, and so gives no hint of that price.
    for p in [90, 115] {
        let report = prove(&rings(60, 9999.0), &exact(Problem::Median).p(p));
        assert_eq!(report.cost, Some(18_000.0 + 10.0 * (120 - p) as f64));
        assert_eq!(serde_json::json!(report)["certificate"]["levels"]["price"], 10.0);
    }
}

#[test]
fn a_tree_that_is_stopped_later_proves_more() {
    let (instance, options) = (shapeless(90), exact(Problem::Median).p(7));
    let first = guarded::sites(&instance, &Options::new(Problem::Median).p(7)).unwrap();
    let (mut bound, cost) = (first.report().lower_bound.unwrap(), first.report().cost.unwrap());
    for _ in 0..2 {
        let enough = bound + (cost - bound) / 4.0;
        let answer = locate::solve_with(&instance, &options, |it| match it.lower_bound {
            Some(shown) if shown >= enough => ControlFlow::Break(()),
            _ => ControlFlow::Continue(()),
        });
        let report = guarded::answer(answer).unwrap().report().clone();
        bound = report.lower_bound.unwrap();
        assert!(report.verified && enough <= bound && bound < cost, "{enough} {bound} {cost}");
    }
}

#[test]
fn a_proof_does_not_depend_on_the_threads() {
    for (instance, options) in
        [(shapeless(70), exact(Problem::Median).p(6)), (shapeless(90), exact(Problem::Center).p(8))]
    {
        let [alone, together] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            serde_json::to_string(&pool.install(|| prove(&instance, &options))).unwrap()
        });
        assert!(
            alone == together
                && alone.matches("branch").count() + alone.matches("together").count() > 30
        );
    }
}

#[test]
fn a_few_of_many_customers_prove_the_center_of_a_lattice() {
    // One site in each quarter of 82 × 82 points is 20 steps each way from that quarter's corners.
    let points = Vec::from_iter(
        (0..82 * 82).map(|at| minisum::Point::new(f64::from(at / 82), f64::from(at % 82))),
    );
    let metric = minisum::instance::Metric::Euclidean;
    let lattice = Instance::from_points(Places::at(points), None, metric, Rounding::None).unwrap();
    let report = prove(&lattice, &exact(Problem::Center).p(1));
    assert!(close(report.cost.unwrap(), 41.0 * 2_f64.sqrt()));
    let report = prove(&lattice, &exact(Problem::Center).p(4));
    assert!(report.cost.unwrap() <= 800_f64.sqrt() * (1.0 + 1e-12));
    let subset = serde_json::json!(report)["certificate"]["subset"]["customers"].clone();
    assert!(subset.as_array().unwrap().len() < 500);
}

#[test]
fn a_center_of_no_length_is_optimal_however_many_share_its_place() {
    let places = Places::at(vec![minisum::Point::new(1.0, 2.0); 2100]);
    let crowd =
        Instance::from_points(places, None, minisum::instance::Metric::Euclidean, Rounding::None)
            .unwrap();
    for options in [Options::new(Problem::Center).p(1), exact(Problem::Center).p(5)] {
        assert_eq!(prove(&crowd, &options).lower_bound, Some(0.0));
    }
}

#[test]
fn published_medians_are_proven() {
    let wanted = [["rl1304", "100"], ["fl1400", "100"], ["fl1400", "300"], ["pcb3038", "400"]];
    for row in reference("tsplib_median.csv").iter().filter(|it| wanted.contains(&[&it[0], &it[2]]))
    {
        let instance = tsplib(&row[0], Rounding::Floor).unwrap();
        let report = prove(&instance, &exact(Problem::Median).p(row[2].parse().unwrap()));
        assert_eq!(report.cost, row[3].parse().ok(), "{row:?}");
    }
}

#[test]
fn published_centers_are_proven_and_quick_is_near_them() {
    let wanted = [["u1060", "50"], ["rl1323", "50"], ["u1817", "150"]];
    for row in reference("tsplib_center.csv").iter().filter(|it| wanted.contains(&[&it[0], &it[1]]))
    {
        let (instance, best) =
            (tsplib(&row[0], Rounding::None).unwrap(), row[2].parse::<f64>().unwrap());
        let options = exact(Problem::Center).p(row[1].parse().unwrap());
        assert!((prove(&instance, &options).cost.unwrap() - best).abs() < 0.0051, "{row:?}");
        let quick = guarded::sites(&instance, &options.method(Method::Quick)).unwrap();
        assert!(quick.report().cost.unwrap() < 1.025 * best, "{row:?}");
    }
}
