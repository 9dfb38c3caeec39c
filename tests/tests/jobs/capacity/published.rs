//! Published optima. In these files a load uses capacity, but does not weight the cost.

use minisum::instance::{Metric, Places, Rounding};
use minisum::locate::{self, Method, Options, Problem};
use minisum::{Instance, Point, Status};
use minisum_tests::{close, data};

fn figures(name: &str) -> Option<Vec<f64>> {
    let text = std::fs::read_to_string(data(&format!("capacitated/{name}"))?).unwrap();
    Some(text.split_whitespace().map_while(|word| word.parse().ok()).collect())
}

/// `pairs` has each candidate's capacity and opening cost.
fn depots(pairs: &[f64], loads: Vec<f64>, cost: impl Fn(usize, usize) -> f64) -> Instance {
    let (capacities, open_costs) = pairs.chunks(2).map(|pair| (pair[0], pair[1])).unzip();
    let (customers, sites) = (loads.len(), pairs.len() / 2);
    let costs = (0..customers * sites).map(|at| cost(at / sites, at % sites)).collect();
    Instance::from_matrix(Places::numbered(customers), Some(Places::numbered(sites)), costs)
        .and_then(|it| it.with_loads(loads)?.with_capacities(capacities))
        .and_then(|it| it.with_open_costs(open_costs))
        .unwrap()
}

#[track_caller]
fn assert_proves(instance: &Instance, options: Options, optimum: f64) {
    let answer = locate::solve(instance, &options.method(Method::Exact)).unwrap();
    let report = answer.report();
    assert!(close(report.cost.unwrap(), optimum), "{:?} is not {optimum}", report.cost);
    assert!(report.verified && report.status == Some(Status::Optimal));
}

#[test]
fn the_optima_of_pmedcap_are_proven() {
    for (name, optimum) in [("01", 713.0), ("02", 740.0)] {
        let Some(figures) = figures(&format!("median/pmedcap{name}.txt")) else { return };
        let (points, loads): (Vec<_>, _) =
            figures[5..].chunks(4).map(|it| (Point::new(it[1], it[2]), it[3])).unzip();
        let towns =
            Instance::from_points(Places::at(points), None, Metric::Euclidean, Rounding::Floor);
        let options = Options::new(Problem::Median).p(figures[3] as usize).capacity(figures[4]);
        assert_proves(&towns.unwrap().with_loads(loads).unwrap(), options, optimum);
    }
}

#[test]
fn the_optima_of_holmberg_are_proven() {
    for (name, optimum) in [("p1", 8848.0), ("p3", 9314.0)] {
        let Some(figures) = figures(&format!("holmberg/{name}")) else { return };
        let (pairs, rest) = figures[2..].split_at(2 * figures[0] as usize);
        let (loads, costs) = rest.split_at(figures[1] as usize);
        let instance = depots(pairs, loads.into(), |i, j| costs[j * loads.len() + i]);
        assert_proves(&instance, Options::new(Problem::Facility), optimum);
    }
}

#[test]
fn the_optima_of_cap_with_split_customers_are_proven() {
    for (name, optimum) in [("41", 1_040_444.375), ("42", 1_098_000.45)] {
        let Some(figures) = figures(&format!("orlib/cap{name}.txt")) else { return };
        let (pairs, rest) = figures[2..].split_at(2 * figures[0] as usize);
        let rows = Vec::from_iter(rest.chunks(figures[0] as usize + 1));
        let instance =
            depots(pairs, rows.iter().map(|row| row[0]).collect(), |i, j| rows[i][j + 1]);
        assert_proves(&instance, Options::new(Problem::Facility).split(true), optimum);
    }
}
