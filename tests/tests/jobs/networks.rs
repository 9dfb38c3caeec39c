//! Networks that are too large for a table of their paths.

use minisum::instance::{Edge, Network, Places};
use minisum::locate::{self, Method, Options, Problem};
use minisum::show::Show;
use minisum::{Instance, Report, Status, cover};

fn instance(nodes: usize, edges: impl Iterator<Item = Edge>, is_directed: bool) -> Instance {
    let network = Network::new(nodes, edges.collect(), is_directed).unwrap();
    Instance::from_network(Places::numbered(nodes), network).unwrap()
}

/// Rings of 1,001 nodes, which no edge joins.
fn rings(count: usize, length: f64, is_directed: bool) -> Instance {
    let edge = |from| Edge { from, to: from / 1001 * 1001 + (from + 1) % 1001, length };
    instance(count * 1001, (0..count * 1001).map(edge), is_directed)
}

fn solve(instance: &Instance, options: Options) -> Report {
    let answer = locate::solve(instance, &options).unwrap();
    assert!(answer.report().verified && answer.warnings().is_empty());
    answer.report().clone()
}

#[test]
fn the_bound_and_the_cost_enclose_the_optimum_of_rings() {
    // Seven sites on a ring serve 143 nodes each: 71 on either side, or 142 behind.
    for (length, is_directed, steps) in [(1.0, false, 71 * 72), (0.1, true, 142 * 143 / 2)] {
        let options = Options::new(Problem::Median).p(21).gap(0.02);
        let report = solve(&rings(3, length, is_directed), options);
        let best = 21.0 * f64::from(steps) * length;
        let (bound, cost) = (report.lower_bound.unwrap(), report.cost.unwrap());
        assert!(bound <= best * (1.0 + 1e-12) && best <= cost * (1.0 + 1e-12), "{bound} {cost}");
        assert!(bound >= 0.98 * cost, "{bound} {cost}");
    }
}

#[test]
fn a_cover_counts_a_trip_of_just_the_radius() {
    // As doubles, three times 0.1 is more than 0.3, and four times is 0.4.
    let rings = rings(3, 0.1, false);
    for (radius, covered) in [(0.3, 5.0), (0.4, 9.0)] {
        let answer = cover::solve(&rings, &cover::Options::new(radius).p(2)).unwrap();
        let report = answer.report();
        assert_eq!(report.cost, Some(3003.0 - 2.0 * covered));
        assert_eq!((report.status, report.verified), (Some(Status::Optimal), true));
    }
}

#[test]
fn trips_keep_their_digits_beside_an_edge_of_any_length() {
    for far in [1.7, 999_999_999.0, 1e15, 1e30] {
        // A star with 3,000 spokes of 0.3, and one more node beyond the last of them.
        let spokes = (1..=3000).map(|to| Edge { from: 0, to, length: 0.3 });
        let star =
            instance(3002, spokes.chain([Edge { from: 3000, to: 3001, length: far }]), false);
        let options = Options::new(Problem::Median).p(2).method(Method::Quick);
        let answer = locate::solve(&star, &options).unwrap();
        assert!(answer.report().verified && answer.warnings().is_empty(), "{far}");
        let trips = Vec::from_iter(answer.trips().map(|trip| trip.1));
        assert_eq!(trips, [&[0.0], &[0.3; 3000][..], &[0.0]].concat(), "{far}");
    }
}

#[test]
fn a_part_with_no_weight_still_gets_its_site() {
    let weights = (0..3003).map(|node| f64::from(node < 2002 && node % 1001 < 3)).collect();
    let rings = rings(3, 1.0, false).with_weights(weights).unwrap();
    let report = solve(&rings, Options::new(Problem::Median).p(3).method(Method::Quick));
    assert_eq!(report.cost, Some(4.0));
}

#[test]
fn the_result_does_not_depend_on_the_threads() {
    let street =
        |(from, to): (usize, usize)| Edge { from, to, length: (from * to % 97) as f64 / 7.0 };
    let east = (0..3600).filter(|node| node % 60 < 59).map(|node| (node, node + 1));
    let grid = instance(3600, east.chain((60..3600).map(|it| (it - 60, it))).map(street), false);
    let [alone, together] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let report = pool.install(|| solve(&grid, Options::new(Problem::Median).p(40).gap(0.01)));
        serde_json::to_string(&report).unwrap()
    });
    assert!(alone == together);
}
