//! Finds the pairs of points that count, by passing customers down the tree of candidates.
//!
//! A box keeps only the customers that can reach it, and hands those on to its halves.

use super::gains::{Column, raise};
use crate::Stop;
use crate::space::Points;
use crate::space::sketch::{Embedded, Sketch, positive};
use crate::space::tree::Subtree;

/// Below this many pairs, a box is not worth a second thread.
const PARALLEL: usize = 1 << 16;

/// How many customers the vectorised loops take at a time.
const BLOCK: usize = 64;

/// A customer with a positive multiplier: it offers a candidate that, less what the trip costs.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bid {
    pub(crate) customer: usize,
    pub(crate) multiplier: f64,
    pub(crate) weight: f64,
    /// It adds nothing to a candidate at this distance or more.
    pub(crate) radius: f64,
}

/// A bid as the sketch sees it.
#[derive(Clone, Copy, Default)]
struct Reach {
    point: Embedded,
    /// The square of separation beyond which it adds nothing.
    square: f64,
}

pub(crate) struct PairFinder<'a> {
    points: &'a Points,
    stop: &'a Stop,
    /// A column has no pair beyond this, which may be infinite.
    within: f64,
    pub(super) bids: Vec<Bid>,
    reaches: Vec<Reach>,
}

impl<'a> PairFinder<'a> {
    pub(crate) fn new(points: &'a Points, stop: &'a Stop, within: f64, bids: Vec<Bid>) -> Self {
        let reach = |bid: &Bid| Reach {
            point: points.sketch.embed(points.customers[bid.customer]),
            square: points.sketch.beyond_distance(bid.radius),
        };
        Self { points, stop, within, reaches: bids.iter().map(reach).collect(), bids }
    }

    /// For each of these candidates, at least the length of its column.
    pub(super) fn sizes(&self, of: &[usize]) -> Vec<usize> {
        self.run(of, |near, leaf| vec![near.len(); leaf.len()])
    }

    /// Hands each candidate and its column to `finish`. Its entries name bids by their index.
    pub(crate) fn columns<R: Send + Default>(
        &self,
        of: &[usize],
        finish: impl Fn(usize, Column) -> R + Sync,
    ) -> Vec<R> {
        let Points { ruler, sketch, customers, candidates, .. } = self.points;
        let column = |near: &[usize], [x, y, z]: Embedded, candidate: usize| {
            let entry = |&index: &usize| {
                let Reach { point, square } = self.reaches[index];
                if sketch.square([x - point[0], y - point[1], z - point[2]]) > square {
                    return None;
                }
                let (from, to) = (customers[self.bids[index].customer], candidates[candidate]);
                let distance = ruler.measure(from, to);
                let counts =
                    distance.high() <= self.within || ruler.is_within(from, to, self.within);
                counts.then_some((index, distance.low()))
            };
            finish(candidate, near.iter().filter_map(entry).collect())
        };
        self.run(of, |near, leaf| leaf.iter().map(|&(point, j)| column(near, point, j)).collect())
    }

    /// Quick upper bounds on the gains of these candidates.
    pub(super) fn rough_gains(&self, of: &[usize]) -> Vec<f64> {
        // Wider instructions round each operation just as the plain ones do.
        let vectors = pulp::Arch::new();
        self.run(of, |near, leaf| {
            let mut gains = vec![0.0; leaf.len()];
            vectors.dispatch(RoughGains { finder: self, near, leaf, gains: &mut gains });
            gains.into_iter().map(|gain| raise(gain, BLOCK + near.len() / BLOCK)).collect()
        })
    }

    /// Hands each candidate to `finish`, with quick upper bounds on the offers that may be
    /// positive, but for one rounding. They name bids by their index.
    pub(crate) fn rough_offers(
        &self,
        of: &[usize],
        finish: impl Fn(usize, &[(usize, f64)]) -> f64 + Sync,
    ) -> Vec<f64> {
        let (vectors, sketch) = (pulp::Arch::new(), &self.points.sketch);
        self.run(of, |near, leaf| {
            let blocks = Vec::from_iter(near.chunks(BLOCK).map(|it| Block::new(self, it)));
            let mut offers = vec![(0, 0.0); near.len()];
            let each = |&(point, candidate): &(Embedded, usize)| {
                let list =
                    RoughOffers { sketch, near, blocks: &blocks, point, offers: &mut offers };
                let count = vectors.dispatch(list);
                finish(candidate, &offers[..count])
            };
            leaf.iter().map(each).collect()
        })
    }

    /// Calls `visit` with the bids that may reach a leaf and the wanted candidates in it, for a
    /// result for each. The results come back in the order of `of`.
    fn run<R: Send + Default>(
        &self,
        of: &[usize],
        visit: impl Fn(&[usize], &[(Embedded, usize)]) -> Vec<R> + Sync,
    ) -> Vec<R> {
        let root = self.points.tree().root();
        let mut places = vec![usize::MAX; root.entries.len()];
        of.iter().enumerate().for_each(|(place, &j)| places[j] = place);
        let wanted: Vec<_> = root.entries.iter().map(|&(_, j)| places[j] != usize::MAX).collect();
        let all: Vec<_> = (0..self.bids.len()).collect();
        let found = self.descend(root, &wanted, &all, &visit);
        let mut results: Vec<_> = of.iter().map(|_| R::default()).collect();
        let order = root.entries.iter().map(|&(_, j)| places[j]).filter(|&p| p != usize::MAX);
        order.zip(found).for_each(|(place, result)| results[place] = result);
        results
    }

    fn descend<R: Send>(
        &self,
        subtree: Subtree,
        wanted: &[bool],
        outer: &[usize],
        visit: &(impl Fn(&[usize], &[(Embedded, usize)]) -> Vec<R> + Sync),
    ) -> Vec<R> {
        if !wanted.contains(&true) || outer.len() > BLOCK && self.stop.is_due() {
            return Vec::new();
        }
        let (mut near, mut count) = (vec![0; outer.len()], 0);
        for &index in outer {
            let Reach { point, square } = self.reaches[index];
            // Every index is written and only some are kept, which takes no branch.
            near[count] = index;
            count += usize::from(self.points.sketch.square(subtree.bounds().gaps(point)) <= square);
        }
        near.truncate(count);
        let Some([first, second]) = subtree.halves() else {
            let leaf = subtree.entries.iter().zip(wanted).filter(|(_, wanted)| **wanted);
            return visit(&near, &leaf.map(|(entry, _)| *entry).collect::<Vec<_>>());
        };
        let wanted = wanted.split_at(first.entries.len());
        let first = || self.descend(first, wanted.0, &near, visit);
        let second = || self.descend(second, wanted.1, &near, visit);
        let (mut results, rest) = match count * subtree.entries.len() > PARALLEL {
            true => rayon::join(first, second),
            false => (first(), second()),
        };
        results.extend(rest);
        results
    }
}

/// Adds the bids that are `near` to the gains of a leaf. It is a type, because a closure would not
/// be inlined into the code for wider instructions.
struct RoughGains<'a> {
    finder: &'a PairFinder<'a>,
    near: &'a [usize],
    leaf: &'a [(Embedded, usize)],
    gains: &'a mut [f64],
}

impl pulp::WithSimd for RoughGains<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        for indices in self.near.chunks(BLOCK) {
            let block = Block::new(self.finder, indices);
            for (gain, &(point, _)) in self.gains.iter_mut().zip(self.leaf) {
                *gain += block.gain(&self.finder.points.sketch, point);
            }
        }
    }
}

/// Lists the positive offers to a candidate, and counts them. It is a type for the same reason.
struct RoughOffers<'a> {
    sketch: &'a Sketch,
    near: &'a [usize],
    blocks: &'a [Block],
    point: Embedded,
    offers: &'a mut [(usize, f64)],
}

impl pulp::WithSimd for RoughOffers<'_> {
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> usize {
        let mut count = 0;
        for (block, indices) in self.blocks.iter().zip(self.near.chunks(BLOCK)) {
            for (&index, &offer) in indices.iter().zip(&block.offers(self.sketch, self.point)) {
                self.offers[count] = (index, offer);
                count += usize::from(offer > 0.0);
            }
        }
        count
    }
}

/// Bids side by side, padded with ones that add nothing.
struct Block {
    axes: [[f64; BLOCK]; 3],
    squares: [f64; BLOCK],
    multipliers: [f64; BLOCK],
    weights: [f64; BLOCK],
}

impl Block {
    #[inline(always)]
    fn new(finder: &PairFinder, indices: &[usize]) -> Self {
        let zeros = [0.0; BLOCK];
        let mut block =
            Self { axes: [zeros; 3], squares: zeros, multipliers: zeros, weights: zeros };
        for (k, &index) in indices.iter().enumerate() {
            let (reach, bid) = (&finder.reaches[index], &finder.bids[index]);
            (0..3).for_each(|axis| block.axes[axis][k] = reach.point[axis]);
            block.squares[k] = reach.square;
            (block.multipliers[k], block.weights[k]) = (bid.multiplier, bid.weight);
        }
        block
    }

    #[inline(always)]
    fn offers(&self, sketch: &Sketch, [x, y, z]: Embedded) -> [f64; BLOCK] {
        let [xs, ys, zs] = &self.axes;
        let mut squares = [0.0; BLOCK];
        for k in 0..BLOCK {
            squares[k] = sketch.square([xs[k] - x, ys[k] - y, zs[k] - z]);
        }
        let mut terms = squares;
        sketch.to_distances(&mut terms);
        for k in 0..BLOCK {
            let multiplier = if squares[k] <= self.squares[k] { self.multipliers[k] } else { 0.0 };
            terms[k] = positive(multiplier - self.weights[k] * terms[k]);
        }
        terms
    }

    #[inline(always)]
    fn gain(&self, sketch: &Sketch, point: Embedded) -> f64 {
        let terms = self.offers(sketch, point);
        // Eight sums side by side vectorise, which one sum in order cannot.
        let mut sums = [0.0; 8];
        for lanes in terms.as_chunks::<8>().0 {
            (0..8).for_each(|k| sums[k] += lanes[k]);
        }
        sums.iter().sum()
    }
}
