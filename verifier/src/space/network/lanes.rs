//! Searches from many customers at once.
//!
//! Neighbours reach nearly the same nodes in nearly the same order, so they share one queue, and a
//! node has a length for each of them: a *lane*. A node is queued whenever a lane of it falls, so
//! when the queue is empty no link shortens any lane. By induction along a shortest path, each
//! lane is then at most its distance. Neither the groups nor the order of the queue matter to that.
//!
//! A node is queued by the least lane that fell, which is final when its turn comes. So it has at
//! most one turn for each lane, and among neighbours only a few in all.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::{Add, ControlFlow};

use super::search::{Reached, in_doubles};
use super::{Links, Network};
use crate::Stop;

/// How many customers share a search. It is a power of two.
pub(crate) const LANES: usize = 32;

/// A number for each customer of a search.
pub(crate) type Lanes = [f64; LANES];

/// A customer, and the positive distance from which candidates are of no interest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reach {
    pub(crate) customer: usize,
    pub(crate) radius: f64,
}

impl Network {
    /// Splits the indexes of `reaches` into groups of at most [`LANES`] neighbours.
    pub(crate) fn neighbours(&self, reaches: &[Reach], stop: &Stop) -> Vec<Vec<usize>> {
        // Those that have no group yet, as a linked list for each node.
        let (mut first, mut next) = (vec![None; self.nodes], vec![None; reaches.len()]);
        let nodes = || reaches.iter().map(|reach| self.customers[reach.customer]);
        for (index, node) in nodes().enumerate() {
            next[index] = first[node as usize].replace(index as u32);
        }
        let mut groups = Vec::new();
        for seed in nodes() {
            while let Some(index) = first[seed as usize].filter(|_| !stop.is_due()) {
                let mut group = Vec::new();
                let extend = in_doubles(f64::add, reaches[index as usize].radius);
                self.search(&self.forward, &[seed], extend, |node, _| {
                    while let Some(index) = first[node as usize] {
                        first[node as usize] = next[index as usize];
                        group.push(index as usize);
                        if group.len() == LANES {
                            return ControlFlow::Break(());
                        }
                    }
                    ControlFlow::Continue(())
                });
                groups.push(group);
            }
        }
        groups
    }

    /// Hands `visit` the candidates near a group, with a lower bound on each customer's distance.
    /// A lane is infinite where that is not below the customer's radius, or where the distance is
    /// beyond `within`, which is decided exactly. No radius is above the next double after `within`.
    pub(crate) fn near(&self, group: &[Reach], within: f64, mut visit: impl FnMut(usize, &Lanes)) {
        // A lane that no customer has reaches nothing.
        let (mut radii, mut sources) = ([0.0; LANES], Vec::new());
        for (lane, reach) in group.iter().enumerate() {
            radii[lane] = reach.radius;
            sources.push(self.customers[reach.customer]);
        }
        self.with_reached(|reached| {
            let spread = Spread { links: &self.forward, sources: &sources, radii, reached };
            // Wider instructions round each operation just as the plain ones do.
            let mut lengths = pulp::Arch::new().dispatch(spread);
            if within.is_finite() && !self.is_exact_up_to(within) {
                for (lane, &source) in sources.iter().enumerate() {
                    self.decide_close_calls((lane, source), within, reached, &mut lengths);
                }
            }
            for (place, found) in lengths.iter().enumerate().skip(1) {
                for &candidate in self.standing.of(reached.node(place)) {
                    let low = |k: usize| if found[k] < radii[k] { found[k] } else { f64::INFINITY };
                    visit(candidate as usize, &std::array::from_fn(low));
                }
            }
        });
    }

    /// Makes one lane infinite at the nodes that only rounding has brought `within` reach.
    fn decide_close_calls(
        &self,
        (lane, source): (usize, u32),
        within: f64,
        reached: &Reached,
        lengths: &mut [Lanes],
    ) {
        // Rounding down at each of 2³² nodes would lose less than this margin.
        let close = within * (1.0 - 1e-6)..lengths[0][lane];
        if !lengths.iter().any(|lanes| close.contains(&lanes[lane])) {
            return;
        }
        let mut is_within = vec![false; lengths.len()];
        for node in self.nodes_within(&self.forward, &[source], within) {
            is_within[reached.place(node)] = true;
        }
        for place in (1..lengths.len()).filter(|&place| !is_within[place]) {
            lengths[place][lane] = f64::INFINITY;
        }
    }
}

/// One search. It is a type, because a closure would not be inlined into the code for wider
/// instructions.
struct Spread<'a> {
    links: &'a Links,
    /// The node of each lane.
    sources: &'a [u32],
    radii: Lanes,
    reached: &'a mut Reached,
}

impl pulp::WithSimd for Spread<'_> {
    /// The lanes at each place. They start at the radii, so only what is nearer gets in, and
    /// place 0 stands for all the nodes that were not reached.
    type Output = Vec<Lanes>;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Vec<Lanes> {
        let Self { links, sources, radii, reached } = self;
        let widest = radii.into_iter().fold(0.0, f64::max);
        // For each place, the least lane that has fallen since its last turn.
        let (mut lengths, mut fallen) = (vec![radii], vec![f64::INFINITY]);
        // Doubles that are not negative are in the order of their bits, and one integer is compared
        // faster than a pair.
        let entry =
            |key: f64, place: usize| Reverse(u128::from(key.to_bits()) << 64 | place as u128);
        let mut queue = BinaryHeap::new();
        for (lane, &node) in sources.iter().enumerate() {
            if reached.place(node) == 0 {
                queue.push(entry(0.0, reached.add(node)));
                lengths.push(radii);
                fallen.push(0.0);
            }
            lengths[reached.place(node)][lane] = 0.0;
        }
        while let Some(Reverse(first)) = queue.pop() {
            let (so_far, place) = (f64::from_bits((first >> 64) as u64), first as usize);
            if so_far != fallen[place] {
                continue;
            }
            fallen[place] = f64::INFINITY;
            let here = lengths[place];
            for link in links.of(reached.node(place)) {
                // The links that follow are no shorter, and the other lanes have had their turn.
                if so_far + link.length > widest {
                    break;
                }
                let mut next = reached.place(link.to);
                let gained = shorter(&here, link.length, &lengths[next]);
                let key = least(gained);
                if key == f64::INFINITY {
                    continue;
                }
                if next == 0 {
                    next = reached.add(link.to);
                    lengths.push(radii);
                    fallen.push(f64::INFINITY);
                }
                for (known, gained) in lengths[next].iter_mut().zip(gained) {
                    *known = lesser(*known, gained);
                }
                if key < fallen[next] {
                    fallen[next] = key;
                    queue.push(entry(key, next));
                }
            }
        }
        lengths
    }
}

/// Each lane of `from` with `length` added, if that is less than is `known`, and else infinity.
#[inline(always)]
fn shorter(from: &Lanes, length: f64, known: &Lanes) -> Lanes {
    let mut totals = [0.0; LANES];
    for k in 0..LANES {
        let total = add_down(from[k], length);
        totals[k] = if total < known[k] { total } else { f64::INFINITY };
    }
    totals
}

/// The greatest double that is not above a + b, where neither is negative.
///
/// Taking the larger from the rounded sum is exact (Dekker), so it shows a sum that was rounded up.
/// If the sum was not, then neither difference is above the other term, rounded or not.
#[inline(always)]
pub(super) fn add_down(a: f64, b: f64) -> f64 {
    let sum = a + b;
    let is_above = (sum - a > b) | (sum - b > a);
    f64::from_bits(sum.to_bits() - u64::from(is_above))
}

/// Halving vectorises, which a fold cannot.
#[inline(always)]
fn least(mut lanes: Lanes) -> f64 {
    let mut half = LANES / 2;
    while half > 0 {
        for k in 0..half {
            lanes[k] = lesser(lanes[k], lanes[k + half]);
        }
        half /= 2;
    }
    lanes[0]
}

/// Unlike `f64::min`, it is one instruction.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
