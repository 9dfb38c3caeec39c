//! Opening and closing sites, which moves the customers around them.

use core::ops::Range;

use super::{Move, NONE, SwapSearch, pay, penalties_of, scatter};
use crate::Real;
use crate::locate::tuning::*;
use crate::space::routed::Diagram;
use crate::space::{Space, TwoNearest};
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
        let penalty = model.penalty();
        for (block, penalties) in self.penalties.iter_mut().enumerate() {
            *penalties = model.for_customers(block, penalty);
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
                change += self.commit(block, &nearest);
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
            let to = &mut Lanes::<T>::zeros();
            while let Some(block) = layout.reached(&mut scan, &self.reach, to) {
                self.work += 1;
                let Some(distances) = self.distances.get(block) else { break };
                let Some(sites) = self.sites.get(block) else { break };
                if mask(|lane| to[lane] < distances[1][lane]) != 0 {
                    copy(nearest.distances, distances);
                    copy(nearest.sites, sites);
                    nearest.offer(site, to);
                    change += self.commit(block, &nearest);
                }
            }
            change
        });
        self.nearest = Some(nearest);
        change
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
                    change += self.commit(block, &nearest);
                }
            }
        });
        self.nearest = Some(nearest);
        change
    }

    /// Stores a block's new sites, and returns what its customers pay more.
    #[cfg_attr(feature = "std", inline(always))]
    fn commit(&mut self, block: usize, new: &TwoNearest<T>) -> T {
        let (weights, penalties, cap) =
            (self.model.weights(block), penalties_of(self.penalties, block), self.model.cap);
        let Some(distances) = self.distances.get_mut(block) else { return T::ZERO };
        let Some(sites) = self.sites.get_mut(block) else { return T::ZERO };
        // Each customer's part in the losses is taken from its old site, and given to its new one.
        let (taken, given) = (&mut Lanes::<T>::zeros(), &mut Lanes::<T>::zeros());
        let change = &mut Lanes::<T>::zeros();
        for k in 0..LANES {
            // Without vectors it is quicker to pass over a customer that stays as it is.
            let is_same = |rank: usize| sites[rank][k] == new.sites[rank][k];
            if !cfg!(feature = "std") && is_same(0) && is_same(1) && !self.model.is_routed() {
                continue;
            }
            let pays = |to: &Lanes<T>| pay::<T, S>(weights[k], penalties[k], cap, to[k]);
            let (before, after) = (pays(&distances[0]), pays(&new.distances[0]));
            let loss = pays(&distances[1]) - before;
            taken[k] = if sites[0][k] != new.sites[0][k] { -loss } else { T::ZERO };
            given[k] = (pays(&new.distances[1]) - after) - (loss + taken[k]);
            change[k] = after - before;
        }
        let changed = mask(|k| (sites[0][k] != new.sites[0][k]) | (sites[1][k] != new.sites[1][k]));
        for (sites, amounts) in [(&sites[0], &*taken), (&new.sites[0], &*given)] {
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
        copy(distances, new.distances);
        copy(sites, new.sites);
        let old_reach = self.reach.blocks.get(block);
        self.reach.blocks.set(block, new.distances[1].greatest().lesser(self.model.layout.horizon));
        if self.model.is_capped() {
            let unserved = mask(|k| (new.distances[0][k] >= cap) & (penalties[k] > T::ZERO));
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
        change.sum()
    }
}
