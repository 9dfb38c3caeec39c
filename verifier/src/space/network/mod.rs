//! Shortest paths, in time and memory that follow the graph.
//!
//! Dijkstra's method needs only that adding an edge keeps the order of lengths and shortens none.
//! That also holds when each sum is rounded down, or up, so two runs enclose the true distances.
//! Who is within a radius is found with exact sums instead.

mod batches;
mod lanes;
mod pairs;
mod runs;
mod search;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::ops::{Add, ControlFlow};
use std::sync::{Mutex, MutexGuard, PoisonError};

pub(crate) use lanes::{LANES, Lanes, Reach};
use runs::Runs;
use search::{Reached, in_doubles};

use super::rational;
use crate::{Enclosure, Error, error};

/// About the most customers, of four bytes each, that [`Network::is_within`] remembers.
const REMEMBERED: usize = 1 << 23;

/// A link between two nodes, which count from 0: `(from, to, length)`.
pub type Edge = (usize, usize, f64);

#[derive(Clone, Copy, Debug, Default)]
struct Link {
    to: u32,
    length: f64,
}

/// For each node, its neighbours and how far they are, nearest first.
type Links = Runs<Link>;

#[derive(Debug)]
pub(crate) struct Network {
    nodes: usize,
    forward: Links,
    /// `None` where edges go both ways.
    backward: Option<Links>,
    customers: Vec<u32>,
    candidates: Vec<u32>,
    /// For each node, the customers that are there.
    residents: Runs<u32>,
    /// For each node, the candidates that stand there.
    standing: Runs<u32>,
    /// A power of two that divides every length.
    unit: f64,
    /// No shortest path is longer.
    longest: f64,
    /// The tables of searches that have ended.
    spare: Mutex<Vec<Reached>>,
    known: Mutex<Known>,
}

/// The searches that [`Network::is_within`] has made lately.
#[derive(Debug, Default)]
struct Known {
    /// For a candidate and the bits of a radius, the customers within it.
    customers: HashMap<(usize, u64), Within>,
    size: usize,
}

/// A set of customers, in whichever form is smaller.
#[derive(Debug)]
enum Within {
    Rising(Vec<u32>),
    Marks(Vec<u32>),
}

impl Within {
    fn new(mut customers: Vec<u32>, all: usize) -> Self {
        if customers.len() < all.div_ceil(32) {
            customers.sort_unstable();
            customers.shrink_to_fit();
            return Self::Rising(customers);
        }
        let mut marks = vec![0; all.div_ceil(32)];
        customers.iter().for_each(|it| marks[*it as usize / 32] |= 1 << (it % 32));
        Self::Marks(marks)
    }

    fn contains(&self, customer: usize) -> bool {
        match self {
            Self::Rising(customers) => customers.binary_search(&(customer as u32)).is_ok(),
            Self::Marks(marks) => marks[customer / 32] >> (customer % 32) & 1 == 1,
        }
    }

    fn size(&self) -> usize {
        let (Self::Rising(words) | Self::Marks(words)) = self;
        words.len()
    }
}

impl Network {
    pub(super) fn new(
        nodes: usize,
        edges: &[Edge],
        directed: bool,
        customers: Vec<usize>,
        candidates: Vec<usize>,
    ) -> Result<Self, Error> {
        if u32::try_from(nodes.max(customers.len()).max(candidates.len())).is_err() {
            return Err(Error::Input("there must be fewer than 2^32 nodes and places".into()));
        }
        let ends = edges.iter().flat_map(|(from, to, _)| [from, to]);
        if let Some(node) = ends.chain(&customers).chain(&candidates).find(|&&node| node >= nodes) {
            return Err(Error::Input(format!("there is no node {node}")));
        }
        let lengths = edges.iter().map(|edge| edge.2);
        error::amounts("length", lengths.clone())?;
        let links = |along: bool, against: bool| {
            let link = |from, to: usize, length: f64| (from, Link { to: to as u32, length });
            let along = edges.iter().filter(|_| along).map(|it| link(it.0, it.1, it.2));
            let against = edges.iter().filter(|_| against).map(|it| link(it.1, it.0, it.2));
            let mut links = Runs::new(nodes, along.chain(against));
            // Without its sign, −0 is sorted as 0.
            links.sort_each_by_key(|link| link.length.abs().to_bits());
            links
        };
        let by_node = |places: &[usize]| Runs::new(nodes, places.iter().copied().zip(0..));
        let narrow = |places: &[usize]| places.iter().map(|&node| node as u32).collect();
        Ok(Self {
            nodes,
            forward: links(true, !directed),
            backward: directed.then(|| links(false, true)),
            residents: by_node(&customers),
            standing: by_node(&candidates),
            customers: narrow(&customers),
            candidates: narrow(&candidates),
            unit: lengths.clone().filter(|&it| it > 0.0).map(lowest_bit).fold(1.0, f64::min),
            longest: lengths.map(Enclosure::from).sum::<Enclosure>().high(),
            spare: Mutex::default(),
            known: Mutex::default(),
        })
    }

    pub(super) fn is_whole(&self) -> bool {
        self.unit == 1.0
    }

    /// Whether doubles add up all paths to this length exactly, and no longer path to so little.
    /// Each whole number of units up to 2⁵³ is a double, and rounding keeps the order.
    fn is_exact_up_to(&self, length: f64) -> bool {
        length < self.unit * (1u64 << 53) as f64
    }

    fn backward(&self) -> &Links {
        self.backward.as_ref().unwrap_or(&self.forward)
    }

    fn nodes_of(&self, sites: &[usize]) -> Vec<u32> {
        sites.iter().map(|&site| self.candidates[site]).collect()
    }

    /// Each customer's distance to the nearest of these candidates.
    pub(super) fn nearest(&self, sites: &[usize]) -> Vec<Enclosure> {
        let run = |end: fn(Enclosure) -> f64| {
            let add = |a: f64, b: f64| end(Enclosure::from(a) + b.into());
            let (extend, sources) = (in_doubles(add, f64::INFINITY), self.nodes_of(sites));
            let mut lengths = vec![f64::INFINITY; self.nodes];
            self.search(self.backward(), &sources, extend, |node, &bits| {
                lengths[node as usize] = f64::from_bits(bits);
                ControlFlow::Continue(())
            });
            lengths
        };
        let low = run(Enclosure::low);
        let is_exact = low.iter().all(|&it| it == f64::INFINITY || self.is_exact_up_to(it));
        let high = (!is_exact).then(|| run(Enclosure::high));
        let high = high.as_ref().unwrap_or(&low);
        let enclose = |&node: &u32| Enclosure::between(low[node as usize], high[node as usize]);
        self.customers.iter().map(enclose).collect()
    }

    /// Whether a customer is within a finite `radius` of a candidate.
    pub(super) fn is_within(&self, customer: usize, candidate: usize, radius: f64) -> bool {
        let key = (candidate, radius.to_bits());
        let holds = |customers: &Within| customers.contains(customer);
        if let Some(is_within) = lock(&self.known).customers.get(&key).map(holds) {
            return is_within;
        }
        let customers = Within::new(self.within(&[candidate], radius), self.customers.len());
        let is_within = holds(&customers);
        let mut known = lock(&self.known);
        if known.size > REMEMBERED {
            *known = Known::default();
        }
        // An entry takes as much room as some sixteen customers.
        known.size += customers.size() + 16;
        known.customers.insert(key, customers);
        is_within
    }

    /// The customers within a finite `radius` of any of these candidates.
    pub(super) fn within(&self, sites: &[usize], radius: f64) -> Vec<u32> {
        let nodes = self.nodes_within(self.backward(), &self.nodes_of(sites), radius);
        nodes.into_iter().flat_map(|node| self.residents.of(node)).copied().collect()
    }

    /// The candidates within a finite `radius` of a customer.
    pub(super) fn candidates_within(&self, customer: usize, radius: f64) -> Vec<usize> {
        let nodes = self.nodes_within(&self.forward, &[self.customers[customer]], radius);
        nodes.into_iter().flat_map(|node| self.standing.of(node)).map(|&it| it as usize).collect()
    }

    /// The nodes within a finite `radius` of the sources, exactly.
    fn nodes_within(&self, links: &Links, sources: &[u32], radius: f64) -> Vec<u32> {
        let radius = radius.min(self.longest);
        if self.is_exact_up_to(radius) {
            self.settled(links, sources, in_doubles(f64::add, radius))
        } else if radius / self.unit < (1u128 << 126) as f64 {
            // Lengths are whole numbers of units, so the radius may be cut down to one.
            self.settled(links, sources, exactly(|length| (length / self.unit) as u128, radius))
        } else {
            self.settled(links, sources, exactly(rational, radius))
        }
    }

    fn settled<L: Ord + Clone + Default>(
        &self,
        links: &Links,
        sources: &[u32],
        extend: impl Fn(&L, f64) -> Option<L>,
    ) -> Vec<u32> {
        let mut nodes = Vec::new();
        self.search(links, sources, extend, |node, _| {
            nodes.push(node);
            ControlFlow::Continue(())
        });
        nodes
    }
}

/// Adds links up to `radius`. `exact` gives a length of at most that in a type whose sums are not
/// rounded.
fn exactly<L: Ord + Clone + Add<Output = L>>(
    exact: impl Fn(f64) -> L,
    radius: f64,
) -> impl Fn(&L, f64) -> Option<L> {
    let limit = exact(radius);
    move |so_far, length| {
        (length <= radius).then(|| so_far.clone() + exact(length)).filter(|total| *total <= limit)
    }
}

/// The greatest power of two that divides a positive double.
fn lowest_bit(length: f64) -> f64 {
    // The leading bit is not stored, and stands just above the 52 that are.
    let zeros = (length.to_bits() | 1 << 52).trailing_zeros();
    (length.next_up() - length) * (1u64 << zeros) as f64
}

/// Nothing here is left half written by a panic.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
