//! Small instances that are full of ties and near ties, with distances in exact integers.

use minisum::instance::{Edge, Metric, Network, Places, Rounding};
use minisum::{Instance, Point};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::brute::{Small, at_points, listed, weighted};

/// Any small multiple of 0.1, as a double, is a whole number of these parts of 1.
const PARTS: f64 = (1_u64 << 56) as f64;
const NO_ROUTE: i128 = i128::MAX / 4;

/// An instance whose lengths are multiples of a step.
#[derive(Clone, Debug)]
pub struct Tied {
    pub small: Small,
    pub step: f64,
    /// For each customer and candidate, the square of their distance in parts, or else the distance.
    exact: Vec<Vec<i128>>,
    is_squared: bool,
}

impl Tied {
    pub fn is_within(&self, customer: usize, candidate: usize, radius: f64) -> bool {
        self.exact[customer][candidate] <= parts(radius).pow(1 + u32::from(self.is_squared))
    }
}

fn parts(length: f64) -> i128 {
    if length.is_finite() { (length * PARTS) as i128 } else { NO_ROUTE }
}

fn on_a_grid(step: f64) -> impl Strategy<Value = Tied> {
    let point = (0..6, 0..6).prop_map(move |(x, y)| Point::new(x as f64 * step, y as f64 * step));
    let places = (vec(point.clone(), 1..40), vec(point, 1..9), any::<bool>(), any::<bool>());
    places.prop_map(move |(customers, candidates, is_shared, is_squared)| {
        let customers = if is_shared { &candidates } else { &customers };
        let metric = if is_squared { Metric::Euclidean } else { Metric::Manhattan };
        let own = (!is_shared).then_some(&candidates[..]);
        let side = |a, b| (parts(a) - parts(b)).abs().pow(1 + u32::from(is_squared));
        let row =
            |a: &Point<f64>| candidates.iter().map(|b| side(a.x, b.x) + side(a.y, b.y)).collect();
        let small = at_points(customers, own, metric, Rounding::None);
        Tied { small, step, exact: customers.iter().map(row).collect(), is_squared }
    })
}

fn in_a_table(step: f64) -> impl Strategy<Value = Tied> {
    let entry = (0..9).prop_map(move |it| if it < 8 { it as f64 * step } else { f64::INFINITY });
    let rows = (1..9_usize).prop_flat_map(move |count| vec(vec(entry.clone(), count), 1..24));
    (rows, any::<bool>()).prop_map(move |(distances, is_sparse)| {
        let [rows, columns] = [distances.len(), distances[0].len()].map(Places::numbered);
        let instance = match is_sparse {
            true => listed(&distances),
            false => Instance::from_matrix(rows, Some(columns), distances.concat()).unwrap(),
        };
        let exact = distances.iter().map(|row| row.iter().copied().map(parts).collect()).collect();
        Tied { small: Small { instance, distances }, step, exact, is_squared: false }
    })
}

fn in_a_network(step: f64) -> impl Strategy<Value = Tied> {
    const NODES: usize = 8;
    (vec((0..NODES, 0..NODES, 0..4), 4..20), any::<bool>()).prop_map(move |(edges, directed)| {
        let edge = |(from, to, steps)| Edge { from, to, length: f64::from(steps) * step };
        let edges = Vec::from_iter(edges.into_iter().map(edge));
        let mut exact = vec![vec![NO_ROUTE; NODES]; NODES];
        for (node, row) in exact.iter_mut().enumerate() {
            row[node] = 0;
            for edge in edges.iter().cycle().take(NODES * edges.len()) {
                row[edge.to] = row[edge.to].min(row[edge.from] + parts(edge.length));
                if !directed {
                    row[edge.from] = row[edge.from].min(row[edge.to] + parts(edge.length));
                }
            }
        }
        let length = |&it: &i128| if it < NO_ROUTE { it as f64 / PARTS } else { f64::INFINITY };
        let distances = exact.iter().map(|row| row.iter().map(length).collect()).collect();
        let network = Network::new(NODES, edges, directed).unwrap();
        let instance = Instance::from_network(Places::numbered(NODES), network).unwrap();
        Tied { small: Small { instance, distances }, step, exact, is_squared: false }
    })
}

/// Points, a matrix, trips or a network, in steps of 1 or of 0.1.
pub fn tied() -> impl Strategy<Value = Tied> {
    let kinds = |step| prop_oneof![on_a_grid(step), in_a_table(step), in_a_network(step)];
    prop_oneof![kinds(1.0), kinds(0.1)].prop_flat_map(|tied| {
        weighted(Just(tied.small.clone())).prop_map(move |small| Tied { small, ..tied.clone() })
    })
}
