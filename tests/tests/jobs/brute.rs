//! Small random instances, with distances and optima that owe nothing to the code under test.

use minisum::instance::{Edge, Metric, Network, Places, Rounding, Trip, Unit};
use minisum::{Instance, Point};
use proptest::collection::vec;
use proptest::prelude::*;

#[derive(Clone, Debug)]
pub struct Small {
    pub instance: Instance,
    /// A row for each customer.
    pub distances: Vec<Vec<f64>>,
}

impl Small {
    pub fn candidates(&self) -> usize {
        self.distances[0].len()
    }

    /// The weighted sum and the largest of the trips.
    pub fn travel(&self, sites: &[usize]) -> (f64, f64) {
        let trip = |row: &Vec<f64>| sites.iter().map(|&j| row[j]).fold(f64::INFINITY, f64::min);
        let trips = self.distances.iter().map(trip).zip(self.instance.weights());
        trips.fold((0.0, 0.0), |(sum, most), (trip, weight)| (sum + weight * trip, trip.max(most)))
    }

    /// Every set of sites that is not empty.
    pub fn subsets(&self) -> impl Iterator<Item = Vec<usize>> {
        let count = self.candidates();
        (1..1_u32 << count).map(move |bits| (0..count).filter(|j| bits >> j & 1 == 1).collect())
    }
}

fn distance(metric: Metric, a: Point<f64>, b: Point<f64>) -> f64 {
    let (dx, dy) = (a.x - b.x, a.y - b.y);
    match metric {
        Metric::Manhattan => dx.abs() + dy.abs(),
        Metric::GreatCircle(_) => {
            let half = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
            let shrink = a.y.to_radians().cos() * b.y.to_radians().cos();
            2.0 * 6371.0088 * (half(dy) + shrink * half(dx)).sqrt().asin()
        }
        _ => (dx * dx + dy * dy).sqrt(),
    }
}

/// Lattice points, which are full of ties, and others.
pub fn points(most: usize) -> impl Strategy<Value = Vec<Point<f64>>> {
    let lattice = (0..5, 0..5).prop_map(|(x, y)| Point::new(f64::from(x), f64::from(y)));
    let free = (-60.0..60.0, -60.0..60.0).prop_map(|(x, y)| Point::new(x, y));
    prop_oneof![vec(lattice, 1..=most), vec(free, 1..=most)]
}

pub fn at_points(
    customers: &[Point<f64>],
    candidates: Option<&[Point<f64>]>,
    metric: Metric,
    rounding: Rounding,
) -> Small {
    let row = |&a| {
        candidates
            .unwrap_or(customers)
            .iter()
            .map(|&b| rounding.apply(distance(metric, a, b)))
            .collect()
    };
    let instance =
        Instance::from_points(Places::at(customers), candidates.map(Places::at), metric, rounding);
    Small { instance: instance.unwrap(), distances: customers.iter().map(row).collect() }
}

fn geometric(most: usize) -> impl Strategy<Value = Small> {
    let metrics = vec![Metric::Euclidean, Metric::Manhattan, Metric::GreatCircle(Unit::Km)];
    let roundings = vec![Rounding::None, Rounding::None, Rounding::Floor, Rounding::Nearest];
    let rule = (prop::sample::select(metrics), prop::sample::select(roundings));
    let separate = (points(40), points(most).prop_map(Some));
    (prop_oneof![(points(most), Just(None)), separate], rule).prop_map(
        |((customers, candidates), (metric, rounding))| {
            at_points(&customers, candidates.as_deref(), metric, rounding)
        },
    )
}

fn matrix(most: usize) -> impl Strategy<Value = Small> {
    let entries = prop_oneof![
        Just((0..30).prop_map(f64::from).boxed()),
        Just((0.0..9.0).boxed()),
        Just(prop_oneof![2 => (0..4).prop_map(f64::from), 1 => Just(f64::INFINITY)].boxed()),
    ];
    (entries, 1..=most).prop_flat_map(|(entry, columns)| vec(vec(entry, columns), 1..24)).prop_map(
        |distances| {
            let (rows, columns) =
                (Places::numbered(distances.len()), Places::numbered(distances[0].len()));
            Small {
                instance: Instance::from_matrix(rows, Some(columns), distances.concat()).unwrap(),
                distances,
            }
        },
    )
}

/// The finite entries of a row for each customer, as trips.
pub fn listed(distances: &[Vec<f64>]) -> Instance {
    let mut trips = Vec::new();
    for (row, customer) in distances.iter().zip(0..) {
        let routes = row.iter().zip(0..).filter(|route| route.0.is_finite());
        trips.extend(routes.map(|(&length, candidate)| Trip { customer, candidate, length }));
    }
    let [customers, candidates] = [distances.len(), distances[0].len()].map(Places::numbered);
    Instance::from_trips(customers, candidates, trips).unwrap()
}

fn trips(most: usize) -> impl Strategy<Value = Small> {
    matrix(most).prop_map(|small| Small { instance: listed(&small.distances), ..small })
}

fn network(most: usize) -> impl Strategy<Value = Small> {
    let edges = |nodes| {
        (Just(nodes), vec((0..nodes, 0..nodes, 0..40), 0..3 * nodes), any::<bool>(), any::<bool>())
    };
    (1..=most).prop_flat_map(edges).prop_map(|(nodes, edges, directed, whole)| {
        let unit = if whole { 1.0 } else { 0.1 };
        let edges: Vec<_> = edges
            .into_iter()
            .map(|(from, to, length)| Edge { from, to, length: f64::from(length) * unit })
            .collect();
        let mut distances = vec![vec![f64::INFINITY; nodes]; nodes];
        (0..nodes).for_each(|node| distances[node][node] = 0.0);
        for _ in 0..nodes {
            for (row, edge) in (0..nodes).flat_map(|row| edges.iter().map(move |edge| (row, edge)))
            {
                let row = &mut distances[row];
                row[edge.to] = row[edge.to].min(row[edge.from] + edge.length);
                if !directed {
                    row[edge.from] = row[edge.from].min(row[edge.to] + edge.length);
                }
            }
        }
        let network = Network::new(nodes, edges, directed).unwrap();
        Small {
            instance: Instance::from_network(Places::numbered(nodes), network).unwrap(),
            distances,
        }
    })
}

pub fn weighted(small: impl Strategy<Value = Small>) -> impl Strategy<Value = Small> {
    let weights =
        prop_oneof![vec(Just(1.0), 40), vec((0..4).prop_map(f64::from), 40), vec(0.0..1e4, 40)];
    (small, weights).prop_map(|(small, weights)| {
        let instance = small.instance.with_weights(weights[..small.distances.len()].to_vec());
        Small { instance: instance.unwrap(), ..small }
    })
}

/// Any kind of instance, with at most this many candidates.
pub fn small(most: usize) -> impl Strategy<Value = Small> {
    weighted(
        prop_oneof![2 => geometric(most), 1 => matrix(most), 1 => trips(most), 1 => network(most)],
    )
}
