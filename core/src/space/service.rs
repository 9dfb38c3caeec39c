//! Each customer's distance to a set of sites that only grows.

use super::Space;
use super::layout::{Layout, Size};
use super::nearest::{WIDENINGS, nearest_candidate};
use super::radii::{DiagramOf, Radii};
use super::router::{Diagram, Guide, Router};
use super::sealed::Origin;
use crate::Real;
use crate::support::{
    Arena, Array, BitSet, Bytes, GiveUp, LANES, Lanes, MaxTree, Sum, Vectors, lanes_in, mask,
    vectorised,
};

/// Customers are named by position, and candidates by the caller's index.
#[derive(Debug)]
pub(crate) struct Service<'m, S: Space> {
    pub(crate) layout: Layout<'m, 'm, S>,
    pub(crate) weights: &'m mut [Lanes<S::Real>],
    /// At most the cap.
    pub(crate) distances: &'m mut [Lanes<S::Real>],
    reach: Radii<'m, S::Real, DiagramOf<S>>,
    pub(crate) open: BitSet<'m>,
    /// Of each candidate in its tree.
    pub(crate) positions: Array<'m, u32>,
    /// Stands for the distance to a site that is not there.
    pub(crate) cap: S::Real,
    pub(crate) vectors: Vectors,
    /// Blocks of distances computed so far.
    pub(crate) work: u64,
    /// Once it is due no site saves anything, which soon ends any method.
    pub(crate) give_up: GiveUp<'m>,
}

impl<'m, T: Real, S: Space<Real = T>> Service<'m, S> {
    /// For a service, and for `more` that is taken after it.
    pub(crate) const fn bytes(size: Size, more: Bytes) -> Bytes {
        let lanes = Bytes::NONE.array::<Lanes<T>>(size.customers.blocks()).times(2);
        let own =
            lanes.and(MaxTree::<T>::bytes(size.customers)).and(BitSet::bytes(size.candidates));
        let own = own.array::<u32>(size.candidates.places).and(more);
        Layout::<S>::bytes(size).and(own.or(Layout::<S>::scratch_bytes(size)))
    }

    /// Lays out the memory. [`Self::load`] comes next, as a step of its own to spare a device's
    /// stack. It tells `count` of the steps that building the index takes.
    #[inline(never)]
    pub(crate) fn new(space: &'m S, arena: &mut Arena<'m>, count: &mut dyn FnMut(usize)) -> Self {
        let layout = Layout::new(space, arena, &crate::Serial, count);
        let size = layout.size;
        Self {
            weights: arena.dirty(size.customers.blocks()).into_slice(),
            distances: arena.dirty(size.customers.blocks()).into_slice(),
            reach: Radii {
                blocks: MaxTree::new(size.customers, arena),
                guide: space.router().map(|router| router.diagram(false)),
            },
            open: BitSet::new(size.candidates, arena),
            positions: arena.dirty(size.candidates.places),
            cap: layout.properties.cap(),
            vectors: Vectors::new(true),
            work: 0,
            give_up: GiveUp::default(),
            layout,
        }
    }

    /// Starts with no site, and says whether the costs are safe from overflow.
    #[must_use]
    pub(crate) fn load(&mut self) -> bool {
        for (position, &index) in self.layout.candidates.order.iter().enumerate() {
            self.positions[index as usize] = position as u32;
        }
        self.load_weights();
        self.reset(&[]);
        (self.total() * T::of(4.0)).is_finite()
    }

    pub(crate) fn customers(&self) -> usize {
        self.layout.size.customers.places
    }

    pub(crate) fn candidates(&self) -> usize {
        self.layout.size.candidates.places
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn weights(&self, block: usize) -> &Lanes<T> {
        self.weights.get(block).unwrap_or(T::ZEROS)
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn distances(&self, block: usize) -> &Lanes<T> {
        self.distances.get(block).unwrap_or(T::ZEROS)
    }

    pub(crate) fn load_weights(&mut self) {
        self.layout.arrange(self.weights, &|customer| self.layout.space.weight(customer));
    }

    /// Leaves only these candidates open.
    pub(crate) fn reset(&mut self, sites: &[usize]) {
        let cap = self.cap;
        self.distances.iter_mut().for_each(|lanes| lanes.0.fill(cap));
        self.reach.blocks.set_all(|_| cap);
        if let Some(diagram) = &mut self.reach.guide {
            diagram.load(&mut core::iter::empty(), cap);
        }
        self.open.clear();
        sites.iter().for_each(|&site| _ = self.add(site));
    }

    pub(crate) fn origin(&self, candidate: usize) -> Origin<T> {
        self.layout.origin(self.positions[candidate] as usize)
    }

    /// Returns what it saves.
    pub(crate) fn add(&mut self, candidate: usize) -> T {
        self.open.insert(candidate);
        self.add_at(self.origin(candidate), &mut |_, _| {})
    }

    /// Opens a site, and tells `moved` of each block with customers that it wins, and their lanes.
    /// Returns what it saves.
    pub(crate) fn add_at(&mut self, origin: Origin<T>, moved: &mut dyn FnMut(usize, u16)) -> T {
        if let Some(diagram) = &mut self.reach.guide {
            self.work += diagram.open(origin.position);
        }
        vectorised!(self.vectors, {
            let (mut scan, mut saved) = (self.layout.scan_from(origin), Lanes::all(T::ZERO));
            let to = &mut Lanes::all(T::ZERO);
            loop {
                let block = match &mut self.reach.guide {
                    // A customer's radius is the distance to its site.
                    Some(diagram) => diagram.next_change().inspect(|&it| to.0 = *diagram.radii(it)),
                    None => self.layout.reached(&mut scan, &self.reach, to),
                };
                let Some(block) = block else { break };
                let Some(now) = self.distances.get_mut(block) else { break };
                let won = mask(|k| to[k] < now[k]);
                if won != 0 {
                    let weights = self.weights.get(block).unwrap_or(T::ZEROS);
                    saved.update(|k, it| it + weights[k] * (now[k] - to[k]).greater(T::ZERO));
                    now.update(|k, now| to[k].lesser(now));
                    self.reach.blocks.set(block, now.greatest());
                    moved(block, won);
                }
                self.work += 2;
            }
            saved.sum()
        })
    }

    /// What opening a candidate would save.
    pub(crate) fn gain(&mut self, candidate: usize) -> T {
        self.gain_at(self.origin(candidate))
    }

    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(crate) fn gain_at(&mut self, origin: Origin<T>) -> T {
        self.work += 4;
        if self.give_up.is_due() {
            return T::ZERO;
        }
        vectorised!(self.vectors, {
            let (mut scan, mut gain) = (self.layout.scan_from(origin), Lanes::all(T::ZERO));
            let to = &mut Lanes::all(T::ZERO);
            while let Some(block) = self.layout.reached(&mut scan, &self.reach, to) {
                let (now, weights) = (self.distances(block), self.weights(block));
                gain.update(|k, gain| gain + weights[k] * (now[k] - to[k]).greater(T::ZERO));
                self.work += 1;
            }
            gain.sum()
        })
    }

    /// Calls `visit` with each customer that is no nearer to its site than to `origin`, and the
    /// distance to that.
    pub(crate) fn attracted(&self, origin: Origin<T>, visit: &mut dyn FnMut(usize, T)) {
        let mut scan = self.layout.scan_from(origin);
        let to = &mut Lanes::all(T::ZERO);
        while let Some(block) = self.layout.reached(&mut scan, &self.reach, to) {
            let near = mask(|k| to[k] <= self.distances(block)[k])
                & self.layout.size.customers.lanes(block);
            lanes_in(near).for_each(|lane| visit(block * LANES + lane, to[lane]));
        }
    }

    /// Each customer's weight times its distance.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn costs(&self, block: usize) -> Lanes<T> {
        let (weights, distances) = (self.weights(block), self.distances(block));
        Lanes::each(|k| weights[k] * distances[k])
    }

    /// The cost, with the cap for customers that have no site.
    pub(crate) fn total(&self) -> T {
        vectorised!(self.vectors, {
            let mut total = Sum::default();
            for block in 0..self.distances.len() {
                total += self.costs(block).sum();
            }
            total.value()
        })
    }

    /// The longest distance, or the cap.
    pub(crate) fn farthest(&self) -> T {
        self.reach.blocks.greatest()
    }

    /// Where the index has a customer.
    pub(crate) fn embedded(&self, customer: usize) -> [T; 3] {
        self.layout.customers.point(S::AXES, customer)
    }

    /// The cost, which is infinite if a customer has no site.
    pub(crate) fn cost(&self) -> T {
        if self.farthest() < self.cap { self.total() } else { T::INFINITY }
    }

    /// A customer's nearest candidate, and its distance. It is the customer itself if that is one,
    /// and the first candidate, at the cap, if it has no route.
    #[inline(never)]
    pub(crate) fn nearest_candidate(&self, customer: usize) -> (usize, T) {
        let layout = &self.layout;
        if layout.properties.shared {
            return (layout.customers.index(customer), T::ZERO);
        }
        let rank = |site| Some(layout.candidates.index(site));
        let (site, distance) = nearest_candidate(layout, customer, self.cap, WIDENINGS, rank);
        (layout.candidates.order.get(site as usize).map_or(0, |&index| index as usize), distance)
    }

    /// The first candidate that is not open.
    pub(crate) fn any_closed(&self) -> Option<usize> {
        let closed =
            |block| lanes_in(!self.open.block(block)).map(move |lane| block * LANES + lane);
        let first = (0..self.layout.size.candidates.blocks()).flat_map(closed).next();
        first.filter(|&candidate| candidate < self.candidates())
    }
}
