//! Shortest paths.
//!
//! Dijkstra's method needs only that adding an edge keeps the order of lengths and shortens none.
//! That also holds when each sum is rounded down, or up, so two runs enclose the true distances.
//! Who is within a radius is found with exact sums instead.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Add;
use std::sync::{Mutex, OnceLock, PoisonError};

use super::rational;
use crate::{Enclosure, Error, error};

/// A link between two nodes, which count from 0: `(from, to, length)`.
pub type Edge = (usize, usize, f64);

/// For each node, its neighbours and how far they are, nearest first.
type Links = Vec<Vec<(usize, f64)>>;

#[derive(Debug)]
pub(crate) struct Network {
    forward: Links,
    /// `None` where edges go both ways.
    backward: Option<Links>,
    pub(super) customers: Vec<usize>,
    pub(super) candidates: Vec<usize>,
    /// For each node, the candidates that stand there.
    standing: Vec<Vec<usize>>,
    exact: OnceLock<Exact>,
}

/// What exact searches share.
#[derive(Debug)]
struct Exact {
    /// A power of two that divides every length.
    unit: f64,
    /// No shortest path is longer.
    longest: f64,
    /// For each node, the customers that are there.
    residents: Vec<Vec<u32>>,
    /// For each candidate, the last radius that was asked about, and its customers in order.
    known: Vec<Mutex<(f64, Vec<u32>)>>,
}

impl Network {
    pub(super) fn new(
        nodes: usize,
        edges: &[Edge],
        directed: bool,
        customers: Vec<usize>,
        candidates: Vec<usize>,
    ) -> Result<Self, Error> {
        let ends = edges.iter().flat_map(|(from, to, _)| [from, to]);
        if let Some(node) = ends.chain(&customers).chain(&candidates).find(|&&node| node >= nodes) {
            return Err(Error::Input(format!("there is no node {node}")));
        }
        error::amounts("length", edges.iter().map(|edge| edge.2))?;
        let links = |along: bool, against: bool| {
            let mut links: Links = vec![Vec::new(); nodes];
            for &(from, to, length) in edges {
                links[from].extend(along.then_some((to, length)));
                links[to].extend(against.then_some((from, length)));
            }
            links.iter_mut().for_each(|list| list.sort_unstable_by(|a, b| a.1.total_cmp(&b.1)));
            links
        };
        let mut standing = vec![Vec::new(); nodes];
        candidates.iter().enumerate().for_each(|(index, &node)| standing[node].push(index));
        let (forward, backward) = (links(true, !directed), directed.then(|| links(false, true)));
        Ok(Self { forward, backward, customers, candidates, standing, exact: OnceLock::new() })
    }

    pub(super) fn is_whole(&self) -> bool {
        self.forward.iter().flatten().all(|(_, length)| length.fract() == 0.0)
    }

    /// Each customer's distance to the nearest of these candidates.
    pub(super) fn nearest(&self, sites: &[usize]) -> Vec<Enclosure> {
        let links = self.backward.as_ref().unwrap_or(&self.forward);
        let [low, high] = [Enclosure::low, Enclosure::high].map(|end| {
            let sources = sites.iter().map(|&site| self.candidates[site]);
            let mut lengths = self.unreached();
            search(links, sources, f64::INFINITY, end, &mut lengths);
            lengths
        });
        self.customers.iter().map(|&node| Enclosure::between(low[node], high[node])).collect()
    }

    /// Whether a customer is within a finite `radius` of a candidate.
    pub(super) fn is_within(&self, customer: usize, candidate: usize, radius: f64) -> bool {
        let known = self.exact().known[candidate].lock();
        let mut known = known.unwrap_or_else(PoisonError::into_inner);
        if known.0 != radius {
            let mut customers = self.within(&[candidate], radius);
            customers.sort_unstable();
            *known = (radius, customers);
        }
        known.1.binary_search(&(customer as u32)).is_ok()
    }

    /// False only if a pair, whose distance is at least `low`, is beyond `radius`. Rounding down
    /// at each of 2³² nodes would lose less than the margin, so only close calls are searched for.
    pub(crate) fn may_be_within(&self, pair: [usize; 2], low: f64, radius: f64) -> bool {
        low <= radius * (1.0 - 1e-6) || self.is_within(pair[0], pair[1], radius)
    }

    /// The customers within a finite `radius` of any of these candidates.
    pub(super) fn within(&self, sites: &[usize], radius: f64) -> Vec<u32> {
        let Exact { unit, longest, residents, .. } = self.exact();
        let links = self.backward.as_ref().unwrap_or(&self.forward);
        let sources = Vec::from_iter(sites.iter().map(|&site| self.candidates[site]));
        let radius = radius.min(*longest);
        // Lengths are whole numbers of units, so the radius may be cut down to one.
        let nodes = match radius / unit < (1u128 << 126) as f64 {
            true => search_exactly(links, &sources, radius, |length| (length / unit) as u128),
            false => search_exactly(links, &sources, radius, rational),
        };
        nodes.into_iter().flat_map(|node| &residents[node]).copied().collect()
    }

    fn exact(&self) -> &Exact {
        self.exact.get_or_init(|| {
            let lengths = || self.forward.iter().flatten().map(|link| link.1);
            let least = lengths().filter(|&length| length > 0.0).fold(error::LARGEST, f64::min);
            let mut residents = vec![Vec::new(); self.forward.len()];
            self.customers.iter().zip(0..).for_each(|(&node, index)| residents[node].push(index));
            Exact {
                // From any double on, all are multiples of the step to the next one.
                unit: least.next_up() - least,
                longest: lengths().map(Enclosure::from).sum::<Enclosure>().high(),
                residents,
                known: self.candidates.iter().map(|_| Mutex::new((f64::NAN, Vec::new()))).collect(),
            }
        })
    }

    /// The scratch memory for [`Self::near`].
    pub(crate) fn unreached(&self) -> Vec<f64> {
        vec![f64::INFINITY; self.forward.len()]
    }

    /// The candidates that may be nearer to a customer than `radius`, with lower bounds.
    pub(crate) fn near(
        &self,
        customer: usize,
        radius: f64,
        lengths: &mut [f64],
    ) -> Vec<(usize, f64)> {
        let source = [self.customers[customer]].into_iter();
        let mut near = Vec::new();
        for node in search(&self.forward, source, radius, Enclosure::low, lengths) {
            let length = std::mem::replace(&mut lengths[node], f64::INFINITY);
            near.extend(self.standing[node].iter().map(|&candidate| (candidate, length)));
        }
        near
    }
}

/// Fills in the `lengths` below `radius`, taking one `end` of each sum, and lists their nodes.
fn search(
    links: &Links,
    sources: impl Iterator<Item = usize>,
    radius: f64,
    end: impl Fn(Enclosure) -> f64,
    lengths: &mut [f64],
) -> Vec<usize> {
    // Doubles that are not negative are in the order of their bits.
    let mut queue = BinaryHeap::new();
    for node in sources {
        if std::mem::replace(&mut lengths[node], 0.0) > 0.0 {
            queue.push(Reverse((0, node)));
        }
    }
    let mut settled = Vec::new();
    while let Some(Reverse((bits, node))) = queue.pop() {
        let so_far = f64::from_bits(bits);
        if so_far > lengths[node] {
            continue;
        }
        settled.push(node);
        for &(next, length) in &links[node] {
            let total = end(Enclosure::from(so_far) + length.into());
            if total >= radius {
                break;
            }
            if total < lengths[next] {
                lengths[next] = total;
                queue.push(Reverse((total.to_bits(), next)));
            }
        }
    }
    settled
}

/// The nodes within `radius` of the sources. `exact` gives a length of at most that in a type
/// whose sums are not rounded.
fn search_exactly<L: Ord + Clone + Add<Output = L>>(
    links: &Links,
    sources: &[usize],
    radius: f64,
    exact: impl Fn(f64) -> L,
) -> Vec<usize> {
    // For each node, 0 or its place in `lengths`, so that a short search writes little memory.
    let (mut places, mut lengths) = (vec![0; links.len()], vec![exact(0.0)]);
    let (limit, mut settled) = (exact(radius), Vec::new());
    let mut offer = |node: usize, length: L, queue: &mut BinaryHeap<_>| {
        if places[node] == 0 {
            places[node] = lengths.len();
            lengths.push(length.clone());
        } else if length < lengths[places[node]] {
            lengths[places[node]] = length.clone();
        } else {
            return;
        }
        queue.push(Reverse((length, node)));
    };
    let (mut queue, mut is_settled) = (BinaryHeap::new(), vec![false; links.len()]);
    sources.iter().for_each(|&node| offer(node, exact(0.0), &mut queue));
    while let Some(Reverse((so_far, node))) = queue.pop() {
        if std::mem::replace(&mut is_settled[node], true) {
            continue;
        }
        settled.push(node);
        for &(next, length) in links[node].iter().take_while(|link| link.1 <= radius) {
            let total = so_far.clone() + exact(length);
            if total > limit {
                break;
            }
            offer(next, total, &mut queue);
        }
    }
    settled
}
