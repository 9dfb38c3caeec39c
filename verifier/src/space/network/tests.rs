//! Searches and bounds, against Floyd and Warshall's method in fractions.

use malachite::Rational;
use proptest::prelude::*;

use super::lanes::add_down;
use super::{Edge, LANES, Network, Reach, lowest_bit};
use crate::Stop;
use crate::locate::{Band, Certificate, Kind, Limits, Node, Numbers, Problem};
use crate::space::{Space, rational};

const NODES: usize = 24;

/// Enough for several full groups, with more than one customer at a node.
const CUSTOMERS: usize = 3 * LANES + 5;

/// Lengths whose sums are whole, exact, rounded, beyond 2⁵³, and of very different sizes.
const LENGTHS: [[f64; 4]; 5] = [
    [-0.0, 1.0, 2.0, 3.0],
    [0.125, 0.75, 1.5, 2.0],
    [0.1, 0.2, 0.3, 0.7],
    [1.0, 3.0, 4e15 + 1.0, 4e15],
    [1e-300, 0.1, 0.2, 1.0],
];

#[derive(Debug)]
struct Case {
    edges: Vec<Edge>,
    directed: bool,
    customers: Vec<usize>,
    candidates: Vec<usize>,
    /// It is as near to the length of some paths as a double can be.
    radius: f64,
}

fn case() -> impl Strategy<Value = Case> {
    let edges = prop::collection::vec((0..NODES, 0..NODES, 0..4_usize), 20..70);
    let nodes = |count| prop::collection::vec(0..NODES, count);
    let parts = (edges, prop::sample::select(&LENGTHS), any::<bool>(), nodes(CUSTOMERS), nodes(20));
    parts.prop_map(|(edges, lengths, directed, customers, candidates)| Case {
        edges: edges.into_iter().map(|(from, to, at)| (from, to, lengths[at])).collect(),
        directed,
        customers,
        candidates,
        radius: lengths[2] + lengths[2] + lengths[3],
    })
}

impl Case {
    fn network(&self) -> Network {
        let (from, to) = (self.customers.clone(), self.candidates.clone());
        Network::new(NODES, &self.edges, self.directed, from, to).unwrap()
    }

    fn space(&self) -> Space<'static> {
        let (from, to) = (self.customers.clone(), self.candidates.clone());
        Space::network(NODES, &self.edges, self.directed, from, to).unwrap()
    }

    /// A row for each customer.
    fn distances(&self) -> Vec<Vec<Option<Rational>>> {
        let mut table = vec![vec![None; NODES]; NODES];
        let lower = |known: &mut Option<Rational>, length| {
            *known = known.take().into_iter().chain([length]).min();
        };
        (0..NODES).for_each(|node| lower(&mut table[node][node], rational(0.0)));
        for &(from, to, length) in &self.edges {
            lower(&mut table[from][to], rational(length));
            if !self.directed {
                lower(&mut table[to][from], rational(length));
            }
        }
        for step in 0..NODES.pow(3) {
            let (via, from, to) = (step / NODES / NODES, step / NODES % NODES, step % NODES);
            if let (Some(first), Some(second)) = (&table[from][via], &table[via][to]) {
                let length = first + second;
                lower(&mut table[from][to], length);
            }
        }
        let row = |&i: &usize| self.candidates.iter().map(|&j| table[i][j].clone()).collect();
        self.customers.iter().map(row).collect()
    }
}

fn is_just_below(low: f64, exact: &Rational) -> bool {
    rational(low) <= *exact && *exact <= rational(low * (1.0 + 1e-13))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, ..crate::seeded() })]

    #[test]
    fn a_shared_search_finds_each_customers_pairs_once(case in case(), is_limited: bool) {
        let (network, distances) = (case.network(), case.distances());
        let within = if is_limited { case.radius } else { f64::INFINITY };
        let radius = |i: usize| [0.37 * case.radius, within.next_up(), 0.71 * case.radius][i % 3];
        let reaches = Vec::from_iter((0..CUSTOMERS).map(|i| Reach { customer: i, radius: radius(i) }));
        let mut found = vec![vec![None; case.candidates.len()]; CUSTOMERS];
        for group in network.neighbours(&reaches, &Stop::default()) {
            network.near(&Vec::from_iter(group.iter().map(|&i| reaches[i])), within, |j, lengths| {
                for (lane, &low) in lengths.iter().enumerate().filter(|it| it.1.is_finite()) {
                    assert_eq!(found[group[lane]][j].replace(low), None);
                }
            });
        }
        for (i, (found, distances)) in found.iter().zip(&distances).enumerate() {
            for (low, distance) in found.iter().zip(distances) {
                match distance.as_ref().filter(|&it| *it <= radius(i).min(within)) {
                    Some(distance) if *distance == radius(i) => {}
                    Some(distance) => prop_assert!(low.is_some_and(|it| is_just_below(it, distance))),
                    None => prop_assert_eq!(*low, None),
                }
            }
        }
    }

    #[test]
    fn the_nearest_site_is_enclosed_and_a_radius_is_exact(case in case()) {
        let (network, distances, sites) = (case.network(), case.distances(), [0, 1, 2]);
        let (nearest, within) = (network.nearest(&sites), network.within(&sites, case.radius));
        for (i, row) in distances.iter().enumerate() {
            let distance = row[..3].iter().flatten().min();
            let is_within = |distance: Option<&Rational>| distance.is_some_and(|it| *it <= case.radius);
            prop_assert_eq!(within.contains(&(i as u32)), is_within(distance));
            prop_assert_eq!(network.is_within(i, 4, case.radius), is_within(row[4].as_ref()));
            let is_enclosed = match distance {
                Some(it) => is_just_below(nearest[i].low(), it) && *it <= nearest[i].high(),
                None => nearest[i].low() == f64::INFINITY,
            };
            prop_assert!(is_enclosed);
        }
    }

    /// One list of multipliers is searched for, and the pairs of four are kept.
    #[test]
    fn a_bound_is_just_below_its_definition(case in case(), is_limited: bool) {
        let (space, distances) = (case.space(), case.distances());
        let weights = Vec::from_iter((0..CUSTOMERS).map(|i| [1.0, 0.3, 0.0, 2.5][i % 4]));
        let multipliers = Vec::from_iter((0..CUSTOMERS).map(|i| (i % 7) as f64 * case.radius / 5.0));
        let limits = Limits { within: is_limited.then_some(case.radius), unserved_cost: None };
        let problem = Problem::new(&space, &weights)?.with_site_count(1).with_limits(limits)?;
        let gain = |j: usize| -> Rational {
            let offer = |i: usize| {
                let distance = distances[i][j].as_ref().filter(|&it| !is_limited || *it <= case.radius)?;
                Some((rational(multipliers[i]) - rational(weights[i]) * distance).max(rational(0.0)))
            };
            (0..CUSTOMERS).filter_map(offer).sum()
        };
        let total: Rational = multipliers.iter().map(|&it| rational(it)).sum();
        let expected = &total - (0..case.candidates.len()).map(gain).max().unwrap();
        let node = |branch| {
            Node { multipliers: Some(Numbers::compact(multipliers.clone())), branch, ..Node::default() }
        };
        let tree = vec![node(Some(0)), node(None), node(Some(1)), node(None), node(None)];
        for nodes in [vec![node(None)], tree] {
            let bound = rational(problem.bound(&Certificate::new(vec![Band::new(Kind::Cost, nodes)]))?);
            prop_assert!(bound <= expected && &expected - bound <= &total * rational(1e-13));
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, ..crate::seeded() })]

    #[test]
    fn a_sum_is_rounded_down_to_the_next_double(a in 0.0..9.0, b in 0.0..9.0, scale in -320..20) {
        for (a, b) in [(a, b), (a * 10f64.powi(scale), b), (a * 1e-308, b * 1e-309), (a, 0.0)] {
            let exact = rational(a) + rational(b);
            for sum in [add_down(a, b), add_down(b, a)] {
                prop_assert!(sum <= exact && exact < sum.next_up());
            }
        }
    }
}

#[test]
fn the_lowest_bit_divides_a_length() {
    let lengths = [1.0, 12.0, 0.375, 0.1, 5e-324, 3e-323, f64::MIN_POSITIVE];
    let bits = [1.0, 4.0, 0.125, 0.5f64.powi(55), 5e-324, 1e-323, f64::MIN_POSITIVE];
    assert_eq!(lengths.map(lowest_bit), bits);
}
