//! Every search is held against Floyd and Warshall's method, and the solvers against brute force.

use std::ops::ControlFlow;

use minisum_core::locate::facility::{self, OpenCost};
use minisum_core::locate::{Method, Options, bytes_wanted, centdian, center, median};
use minisum_core::rollout;
use minisum_core::space::routed::{Diagram, Envelope, Guide, Routed, Router as _, Row};
use minisum_core::space::{Radius, Space};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::graph::LANES;
use super::*;
use crate::instance::Edge;

const NEVER: f64 = f64::INFINITY;

/// Networks of several cells, with ties, loops, islands, edges of no length, and shared nodes.
fn networks(most_candidates: usize) -> impl Strategy<Value = Network> {
    (2..70_usize).prop_flat_map(move |nodes| {
        let edge = (0..nodes, 0..nodes, 0..12_u8).prop_map(|(from, to, quarters)| Edge {
            from,
            to,
            length: f64::from(quarters) / 4.0,
        });
        let places = move |most| prop::collection::vec(0..nodes, 1..most);
        let edges = prop::collection::vec(edge, nodes / 2..4 * nodes);
        let choices = (edges, any::<[bool; 2]>(), places(60), places(most_candidates));
        choices.prop_map(move |(edges, [is_directed, is_shared], homes, sites)| {
            let homes = if is_shared { sites.clone() } else { homes };
            let network = Network::new(nodes, edges, is_directed).unwrap();
            network.with_customers(homes).unwrap().with_candidates(sites).unwrap()
        })
    })
}

/// From each node to each candidate.
fn truth(network: &Network) -> Vec<Vec<f64>> {
    let nodes = network.nodes();
    let mut all = vec![vec![NEVER; nodes]; nodes];
    (0..nodes).for_each(|node| all[node][node] = 0.0);
    for &Edge { from, to, length } in network.edges() {
        all[from][to] = all[from][to].min(length);
        if !network.is_directed() {
            all[to][from] = all[from][to].min(all[to][from]);
        }
    }
    for step in 0..nodes.pow(3) {
        let (via, from, to) = (step / nodes / nodes, step / nodes % nodes, step % nodes);
        all[from][to] = all[from][to].min(all[from][via] + all[via][to]);
    }
    all.iter().map(|row| network.candidates().iter().map(|&site| row[site]).collect()).collect()
}

/// From each customer to each candidate.
fn trips(network: &Network) -> Vec<Vec<f64>> {
    let truth = truth(network);
    network.customers().iter().map(|&node| truth[node].clone()).collect()
}

/// A router, and the true trips by its positions.
fn routed(network: &Network) -> (Router, Vec<Vec<f64>>) {
    let (router, trips) = (Router::new(Paths::new(network).unwrap()).unwrap(), trips(network));
    let row = |&i: &u32| {
        router.candidates().order.iter().map(|&j| trips[i as usize][j as usize]).collect()
    };
    let trips = router.customers().order.iter().map(row).collect();
    (router, trips)
}

/// Each row must be exact within each customer's radius, and show nobody else there.
fn assert_rows(guide: &impl Guide<f64, Row: Row<f64>>, trips: &[Vec<f64>]) {
    for candidate in 0..trips[0].len() {
        let row = guide.row(candidate);
        assert!(row.bundles().is_sorted_by(|a, b| a.block < b.block));
        for (customer, trips) in trips.iter().enumerate() {
            let (block, lane) = (customer / LANES, customer % LANES);
            let bundle = row.bundles().iter().find(|bundle| bundle.block == block);
            let shown = |length: f64| Some(length).filter(|it| *it <= guide.radii(block)[lane]);
            assert_eq!(bundle.and_then(|it| shown(it.lengths[lane])), shown(trips[candidate]));
        }
    }
}

/// The least `cost` of a set of candidates, given its size and each customer's distance to it.
fn brute_force(trips: &[Vec<f64>], cost: impl Fn(usize, &[f64]) -> f64) -> f64 {
    let of_set = |set: usize| {
        let nearest = |row: &Vec<f64>| {
            let open = row.iter().enumerate().filter(|(site, _)| set >> site & 1 == 1);
            open.map(|(_, &length)| length).fold(NEVER, f64::min)
        };
        cost(set.count_ones() as usize, &Vec::from_iter(trips.iter().map(nearest)))
    };
    (1..1 << trips[0].len()).map(of_set).fold(NEVER, f64::min)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn tables_hold_the_shortest_paths(network in networks(60), radius in 0..8_u8) {
        let (paths, trips) = (Paths::new(&network)?, trips(&network));
        let all = Vec::from_iter(0..network.candidates().len());
        let columns = all.iter().flat_map(|&site| trips.iter().map(move |row| row[site]));
        prop_assert_eq!(paths.matrix(|_, _| true)?, Some(columns.collect()));
        let (radius, mut seen) = (if radius == 0 { NEVER } else { radius.into() }, Vec::new());
        paths.each_row(&all, radius, |_, _| false, |site, row| {
            let column = (0..).zip(trips.iter().map(|row| row[site]));
            assert_eq!(row, Vec::from_iter(column.filter(|it| it.1 <= radius && it.1 < NEVER)));
            seen.push(site);
            Ok(ControlFlow::Continue(()))
        })?;
        prop_assert_eq!(seen, all);
    }

    #[test]
    fn every_node_gets_its_nearest_site(network in networks(60), step in 1..9_usize) {
        let sites = Vec::from_iter((0..network.candidates().len()).rev().step_by(step));
        for ((site, length), row) in nearest_sites(&network, &sites)?.into_iter().zip(truth(&network)) {
            prop_assert_eq!(length, sites.iter().map(|&site| row[site]).fold(NEVER, f64::min));
            prop_assert_eq!(sites.get(site).map_or(NEVER, |&site| row[site]), length);
        }
    }

    #[test]
    fn a_diagram_follows_sites_that_open_and_close(
        network in networks(30),
        toggles in prop::collection::vec(0..30_usize, 1..40),
        horizon in 1..12_u8,
    ) {
        let (router, trips) = routed(&network);
        let (horizon, mut open) = (f64::from(horizon), Vec::from_iter((0..trips[0].len()).step_by(toggles[0] + 1)));
        let mut diagram = (&router).diagram(true);
        diagram.load(&mut open.iter().copied(), horizon);
        let read = |diagram: &diagram::Diagram, block| {
            let ([mut a, mut b], [mut c, mut d]) = ([[0; LANES]; 2], [[0.0; LANES]; 2]);
            diagram.nearest(block, [&mut a, &mut b], [&mut c, &mut d]);
            ([c, d], [a, b])
        };
        let mut known = Vec::from_iter((0..trips.len().div_ceil(LANES)).map(|it| read(&diagram, it)));
        for site in toggles.into_iter().map(|it| it % trips[0].len()) {
            match open.iter().position(|&it| it == site) {
                Some(at) => _ = diagram.close(open.remove(at)),
                None => _ = (open.push(site), diagram.open(site)),
            }
            while let Some(block) = diagram.next_change() {
                known[block] = read(&diagram, block);
            }
            for (customer, row) in trips.iter().enumerate() {
                let mut all = Vec::from_iter(open.iter().map(|&site| (row[site], site as u32)));
                all.retain(|it| it.0 <= horizon);
                all.extend([(NEVER, u32::MAX); 2]);
                all.sort_by(|a, b| a.partial_cmp(b).unwrap());
                let ((lengths, sites), lane) = (&known[customer / LANES], customer % LANES);
                prop_assert_eq!([0, 1].map(|it| (lengths[it][lane], sites[it][lane])), [all[0], all[1]]);
            }
            assert_rows(&diagram, &trips);
        }
    }

    #[test]
    fn rows_reach_each_radius_whatever_the_cache_holds(
        network in networks(30),
        fits in prop::collection::vec(prop::collection::vec(0.0..1.0_f64, 64), 1..8),
    ) {
        let (router, trips) = routed(&network);
        let mut envelope = (&router).envelope();
        for shares in fits {
            // Most radii are short, and a few are long.
            let radius = |customer: usize| 9.0 * shares[customer].powi(6) * shares[63];
            envelope.fit(&|block| std::array::from_fn(|lane| radius(block * LANES + lane)), 1);
            assert_rows(&envelope, &trips);
        }
    }

    #[test]
    fn solvers_prove_the_brute_force_optimum(network in networks(9), p in 1..5_usize, limit in 1..5_u8) {
        let (mut router, trips) = (Router::new(Paths::new(&network)?)?, trips(&network));
        let weights = Vec::from_iter((0..trips.len()).map(|it| (it * 7 % 4) as f64));
        router.weigh(&weights);
        let (space, count) = (&Routed::new(&weights, &router)?, trips[0].len());
        let (p, limit, exact) = (p.min(count), f64::from(limit), Options::default().method(Method::Exact));
        let memory = &mut vec![0; bytes_wanted::<Routed<f64, &Router>>(trips.len(), Some(count))];
        let longest = |trips: &[f64]| trips.iter().copied().fold(0.0, f64::max);
        let travel = |trips: &[f64]| match longest(trips) {
            NEVER => NEVER,
            _ => trips.iter().zip(&weights).map(|(trip, weight)| trip * weight).sum(),
        };
        let of_p = |cost: &dyn Fn(&[f64]) -> f64| {
            brute_force(&trips, |size, trips| if size == p { cost(trips) } else { NEVER })
        };
        let holds = |plan: Result<minisum_core::locate::Plan<f64>, _>, best: f64| {
            let (cost, bound) = plan.map_or((NEVER, NEVER), |it| (it.cost(), it.lower_bound().unwrap()));
            assert_eq!(cost, best);
            assert!(bound <= best && bound >= best * (1.0 - 1e-8), "{bound} beside {best}");
        };
        holds(median::solve(space, p, &exact, memory), of_p(&travel));
        holds(center::solve(space, p, &exact, memory), of_p(&longest));
        holds(centdian::solve(space, p, 2.0, &exact, memory), of_p(&|it| travel(it) + 2.0 * longest(it)));
        let opened = brute_force(&trips, |size, trips| size as f64 * limit + travel(trips));
        holds(facility::solve(space, OpenCost::Same(limit), &exact, memory), opened);
        let capped = |trips: &[f64]| travel(&Vec::from_iter(trips.iter().map(|it| it.min(limit))));
        holds(median::solve(space, p, &exact.unserved_cost(limit), memory), of_p(&capped));
        let near = exact.within(Radius::new(limit)).unserved_cost(9.0);
        let charged = |trips: &[f64]| {
            travel(&Vec::from_iter(trips.iter().map(|&it| if it <= limit { it } else { 9.0 })))
        };
        holds(median::solve(space, p, &near, memory), of_p(&charged));
        prop_assert_eq!(space.distance(trips.len() / 2, count / 2), trips[trips.len() / 2][count / 2]);
    }

    #[test]
    fn lengths_of_any_size_get_a_true_cost_and_a_true_bound(network in networks(9), p in 1..5_usize) {
        let stretch = |edge: &Edge| {
            let scale = if (edge.from + edge.to).is_multiple_of(9) { 1e15 } else { 0.1 };
            Edge { length: edge.length * scale, ..*edge }
        };
        let edges = network.edges().iter().map(stretch).collect();
        let wide = Network::new(network.nodes(), edges, network.is_directed())?;
        let wide = wide.with_customers(network.customers().into())?.with_candidates(network.candidates().into())?;
        let (router, trips) = (Router::new(Paths::new(&wide)?)?, trips(&wide));
        let (weights, count) = (vec![1.0; trips.len()], trips[0].len());
        let best = brute_force(&trips, |size, it| if size == p.min(count) { it.iter().sum() } else { NEVER });
        let memory = &mut vec![0; bytes_wanted::<Routed<f64, &Router>>(trips.len(), Some(count))];
        let exact = Options::default().method(Method::Exact);
        match median::solve(&Routed::new(&weights, &router)?, p.min(count), &exact, memory) {
            Err(_) => prop_assert_eq!(best, NEVER),
            Ok(plan) => {
                let nearest = |row: &Vec<f64>| plan.sites().map(|it| row[it]).fold(NEVER, f64::min);
                let cost: f64 = trips.iter().map(nearest).sum();
                prop_assert!((plan.cost() - cost).abs() <= 1e-9 * cost, "{} is {cost}", plan.cost());
                prop_assert!(plan.lower_bound() <= Some(best * (1.0 + 1e-9)));
            }
        }
    }

    #[test]
    fn each_site_of_a_greedy_rollout_saves_most(network in networks(9)) {
        let (router, trips) = (Router::new(Paths::new(&network)?)?, trips(&network));
        if trips.iter().flatten().any(|&trip| trip == NEVER) {
            return Ok(());
        }
        let (weights, count) = (vec![1.0; trips.len()], trips[0].len());
        let bytes = rollout::bytes_needed::<Routed<f64, &Router>>(trips.len(), Some(count), count);
        let (space, mut order) = (Routed::new(&weights, &router)?, vec![0; count]);
        rollout::greedy::solve(&space, &Default::default(), &mut order, &mut vec![0; bytes])?;
        for step in 0..count {
            let cost = |last: usize| -> f64 {
                let nearest = |row: &Vec<f64>| order[..step].iter().fold(row[last], |a, &b| a.min(row[b]));
                trips.iter().map(nearest).sum()
            };
            prop_assert_eq!(cost(order[step]), (0..count).map(cost).fold(NEVER, f64::min));
        }
    }
}

#[test]
fn lengths_with_fractions_are_rounded_down_by_no_more_than_the_stated_error() {
    let edges = (0..99).map(|from| Edge { from, to: from + 1, length: 0.1 });
    let network = Network::new(100, edges.collect(), false).unwrap();
    let router = &Router::new(Paths::new(&network).unwrap()).unwrap();
    let (length, error) = (router.distance(0, 64), router.facts().error);
    // A product with a power of two is exact.
    assert!(
        length < 0.1 * 64.0 && length + error > 0.1 * 64.0 && error < 1e-12,
        "{length} {error}"
    );
}
