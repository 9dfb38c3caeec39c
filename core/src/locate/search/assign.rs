//! Opening and closing sites, which moves the customers around them.

use core::ops::Range;

use super::{Move, NONE, SwapSearch, pay, penalties_of, scatter};
use crate::Real;
use crate::locate::tuning::*;
use crate::space::routed::Diagram;
use crate::space::{Scan, Space, TwoNearest};
use crate::support::{BitSet, LANES, Lanes, copy, mask, vectorised};

impl<T: Real, S: Space<Real = T>> SwapSearch<'_, S> {
    /// Starts from `sites` and the existing ones, with nothing active.
    #[inline(never)]
    pub(crate) fn load(&mut self, sites: &BitSet) -> &mut Self {
        let model = self.model;
        self.open.join(sites);
        self.open.join(model.existing);
        self.count = self.open.count();
        self.stale.join(&self.open);
        if model.is_capped() {
            self.reset_penalties();
        }
        self.distances.as_flattened_mut().iter_mut().for_each(|lanes| lanes.0.fill(model.cap));
        self.sites.as_flattened_mut().iter_mut().for_each(|lanes| lanes.0.fill(NONE));
        if let Some(diagram) = &mut self.reach.guide {
            diagram.load(&mut self.open.iter(), model.reach());
            self.follow(0..self.sites.len());
        } else {
            self.reassign(NONE);
        }
        self.refresh_savings();
        self.active.clear();
        self
    }

    #[inline(never)]
    fn reset_penalties(&mut self) {
        let penalty = self.model.penalty();
        for (block, penalties) in self.penalties.iter_mut().enumerate() {
            *penalties = self.model.for_customers(block, penalty);
        }
    }

    /// Makes a move, and returns what it adds to the cost.
    pub(super) fn apply(&mut self, [opened, closed]: Move) -> T {
        let mut change = T::ZERO;
        if opened != NONE {
            self.open.insert(opened as usize);
            self.stale.insert(opened as usize);
            self.count += 1;
            change += self.model.opening(opened as usize) + self.attract(opened);
            self.activate_around(opened as usize);
        }
        if closed != NONE {
            self.open.remove(closed as usize);
            self.count -= 1;
            change += self.reassign(closed) - self.model.opening(closed as usize);
            self.losses[closed as usize] = T::ZERO;
            self.stale.insert(closed as usize);
            self.activate_around(closed as usize);
        }
        vectorised!(self.model.vectors, self.refresh_savings());
        change
    }

    /// Takes from the router's diagram the sites of these blocks, and of those that have changed.
    fn follow(&mut self, mut blocks: Range<usize>) -> T {
        let Some(mut nearest) = self.nearest.take() else { return T::ZERO };
        let change = vectorised!(self.model.vectors, {
            let mut change = T::ZERO;
            while let Some(diagram) = &mut self.reach.guide
                && let Some(block) = blocks.next().or_else(|| diagram.next_change())
            {
                nearest.read(self.model.layout, diagram, block, self.model.cap);
                change += self.commit(block, &mut nearest);
            }
            change
        });
        self.nearest = Some(nearest);
        change
    }

    /// Offers a new site to the customers that have it within reach.
    #[inline(never)]
    fn attract(&mut self, site: u32) -> T {
        if let Some(diagram) = &mut self.reach.guide {
            self.work += diagram.open(site as usize);
            return self.follow(0..0);
        }
        let layout = self.model.layout;
        let Some(mut nearest) = self.nearest.take() else { return T::ZERO };
        let change = vectorised!(self.model.vectors, {
            let (mut scan, mut change) = (layout.scan(site as usize), T::ZERO);
            while let Some(block) = self.next_attracted(&mut scan, site, &mut nearest) {
                change += self.commit(block, &mut nearest);
            }
            change
        });
        self.nearest = Some(nearest);
        change
    }

    /// The next block in which a new site is someone's first or second. It gets those in `nearest`.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn next_attracted(
        &mut self,
        scan: &mut Scan<S>,
        site: u32,
        nearest: &mut TwoNearest<T>,
    ) -> Option<usize> {
        let to = &mut Lanes::<T>::zeros();
        loop {
            let block = self.model.layout.reached(scan, &self.reach, to)?;
            self.work += 1;
            let (distances, sites) = (self.distances.get(block)?, self.sites.get(block)?);
            if mask(|lane| to[lane] < distances[1][lane]) != 0 {
                copy(nearest.distances, distances);
                copy(nearest.sites, sites);
                nearest.offer(site, to);
                return Some(block);
            }
        }
    }

    /// Finds new sites for the customers that relied on `closed`, or for all if that is `NONE`.
    fn reassign(&mut self, closed: u32) -> T {
        if let Some(diagram) = &mut self.reach.guide {
            self.work += diagram.close(closed as usize);
            return self.follow(0..0);
        }
        let (layout, cap) = (self.model.layout, self.model.cap);
        let Some(mut nearest) = self.nearest.take() else { return T::ZERO };
        let change = vectorised!(self.model.vectors, {
            let mut scan = (closed != NONE).then(|| layout.scan(closed as usize));
            let (mut all, mut radius, mut change) = (0..self.sites.len(), T::ZERO, T::ZERO);
            loop {
                let block = match &mut scan {
                    Some(scan) => layout.next_block(scan, &self.reach),
                    None => all.next(),
                };
                let Some(block) = block else { return change };
                let Some([_, second]) = self.distances.get(block) else { return change };
                let Some([own, next]) = self.sites.get(block) else { return change };
                if mask(|lane| (own[lane] == closed) | (next[lane] == closed)) != 0 {
                    let guess = if closed == NONE { radius } else { second.greatest() };
                    let guess = if self.count < FEW_SITES { cap } else { guess };
                    self.work += nearest.find(layout, &self.open, block, guess, cap);
                    radius = nearest.distances[1].greatest();
                    change += self.commit(block, &mut nearest);
                }
            }
        });
        self.nearest = Some(nearest);
        change
    }

    /// Stores a block's new sites, and returns what its customers pay more. `new` is overwritten.
    #[cfg_attr(feature = "std", inline(always))]
    fn commit(&mut self, block: usize, new: &mut TwoNearest<T>) -> T {
        let (weights, penalties, cap) =
            (self.model.weights(block), penalties_of(self.penalties, block), self.model.cap);
        let Some(distances) = self.distances.get_mut(block) else { return T::ZERO };
        let Some(sites) = self.sites.get_mut(block) else { return T::ZERO };
        let pays = |k: usize, distance: T| pay::<T, S>(weights[k], penalties[k], cap, distance);
        let changed = mask(|k| (sites[0][k] != new.sites[0][k]) | (sites[1][k] != new.sites[1][k]));
        let change = exchange(distances, &sites[0], new, pays);
        // Each customer's part in the losses is taken from its old site, and given to its new one.
        let [taken, given] = &*new.distances;
        for (sites, amounts) in [(&sites[0], taken), (&new.sites[0], given)] {
            scatter(
                sites,
                amounts,
                #[inline(always)]
                |site, amount| {
                    if let Some(loss) = self.losses.get_mut(site) {
                        *loss += amount;
                        if !self.stale.contains(site) {
                            self.stale.insert(site);
                        }
                    }
                },
            );
        }
        copy(sites, new.sites);
        let old_reach = self.reach.blocks.get(block);
        self.reach.blocks.set(block, distances[1].greatest().lesser(self.model.layout.horizon));
        if self.model.is_capped() {
            let unserved = mask(|k| (distances[0][k] >= cap) & (penalties[k] > T::ZERO));
            self.unserved.set_block(block, unserved);
        }
        if self.model.layout.properties.shared {
            self.activate(block, changed & self.model.layout.size.candidates.lanes(block));
        }
        if self.model.layout.space.bundles().is_some() {
            self.activate_listed(block, changed, old_reach.greater(self.reach.blocks.get(block)));
        }
        self.work += 4;
        self.beat();
        change
    }
}

/// What a customer's new distances change: the loss of its old site, that of its new one, and the
/// cost.
#[inline(always)]
fn changes<T: Real>(old: [T; 2], new: [T; 2], has_moved: bool, pays: impl Fn(T) -> T) -> [T; 3] {
    let (before, after) = (pays(old[0]), pays(new[0]));
    let loss = pays(old[1]) - before;
    let taken = if has_moved { -loss } else { T::ZERO };
    [taken, (pays(new[1]) - after) - (loss + taken), after - before]
}

/// Stores the `new` distances, and leaves the first two [`changes`] in their place. Returns the sum
/// of the third.
#[cfg(feature = "std")]
#[inline(always)]
fn exchange<T: Real>(
    old: &mut [Lanes<T>; 2],
    sites: &Lanes<u32>,
    new: &mut TwoNearest<T>,
    pays: impl Fn(usize, T) -> T,
) -> T {
    let [mut taken, mut given, mut change] = [*T::ZEROS; 3];
    for k in 0..LANES {
        let (was, is) = ([old[0][k], old[1][k]], [new.distances[0][k], new.distances[1][k]]);
        [taken[k], given[k], change[k]] =
            changes(was, is, sites[k] != new.sites[0][k], |to| pays(k, to));
    }
    *old = core::mem::replace(new.distances, [taken, given]);
    change.sum()
}

/// The same without vectors: in place, and only for the customers that change.
#[cfg(not(feature = "std"))]
#[inline(never)]
fn exchange<T: Real>(
    [first, second]: &mut [Lanes<T>; 2],
    sites: &Lanes<u32>,
    new: &mut TwoNearest<T>,
    pays: impl Fn(usize, T) -> T,
) -> T {
    let ([taken, given], change) = (&mut *new.distances, &mut Lanes::<T>::zeros());
    for k in 0..LANES {
        let (was, is) = ([first[k], second[k]], [taken[k], given[k]]);
        let has_moved = sites[k] != new.sites[0][k];
        (taken[k], given[k]) = (T::ZERO, T::ZERO);
        if has_moved || was[0] != is[0] || was[1] != is[1] {
            [taken[k], given[k], change[k]] = changes(was, is, has_moved, |to| pays(k, to));
            [first[k], second[k]] = is;
        }
    }
    change.sum()
}
