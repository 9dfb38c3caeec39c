//! Alternating location and allocation, with kicks that are undone unless they gain.
//!
//! It ends at a local optimum. A round takes O(n log p) time, and memory is O(n + p).

use super::surface::Surface;
use super::tuning::*;
use super::{Options, Workspace};
use crate::space::Size;
use crate::support::{Arena, Array, Bytes, LANES, Random, copy, lanes_in};
use crate::{Point, Real};

pub(super) struct Allocation<'f, 'm, T: Real, S: Surface<T>> {
    space: &'f mut Workspace<'m, T, S>,
    fixed: usize,
    sites: Array<'m, [T; 2]>,
    owners: Array<'m, u32>,
    /// Where each site's customers end in the workspace's group.
    ends: Array<'m, u32>,
    /// For each site, a hash of the customers whose median it stands at.
    hashes: Array<'m, u64>,
    rounds: u64,
}

impl<'f, 'm, T: Real, S: Surface<T>> Allocation<'f, 'm, T, S> {
    pub(super) const fn bytes(size: Size, sites: usize) -> Bytes {
        let hashes = Bytes::NONE.array::<u64>(sites).times(2);
        let owners = size.customers.blocks() * LANES;
        hashes.array::<[T; 2]>(sites).array::<u32>(sites).array::<u32>(owners)
    }

    /// Searches from the sites in `best`, which it replaces, and returns their cost. That is
    /// infinite if they are too far from a customer for the index to measure.
    pub(super) fn search(
        space: &'f mut Workspace<'m, T, S>,
        options: &Options,
        best: &mut [Point<T>],
        arena: &mut Arena<'m>,
    ) -> T {
        let (count, fixed, mut random) = (best.len(), options.fixed, Random::new(options.seed));
        let each = if count > 1 { ROUNDS } else { ROUNDS_ALONE };
        let rounds =
            (each * (count - fixed) as u64).min(VISITS / space.service.customers().max(1) as u64);
        let rounds = rounds * u64::from(options.effort) / 100;
        let (hashes, mut best_hashes) = (arena.filled(count, 0), arena.filled(count, 0));
        let (sites, ends) = (arena.dirty(count), arena.dirty(count));
        let owners = arena.filled(space.service.distances.len() * LANES, 0);
        let mut trial = Self { space, fixed, sites, owners, ends, hashes, rounds: 0 };
        let (mut least, mut is_measured) = (None, false);
        loop {
            trial.sites.iter_mut().zip(best.iter()).for_each(|(site, at)| *site = [at.x, at.y]);
            copy(&mut trial.hashes, &best_hashes);
            if least.is_some() {
                trial.kick(&mut random);
            }
            let cost = trial.alternate(least);
            if least.is_none_or(|least| cost < least) {
                best.iter_mut().zip(&*trial.sites).for_each(|(at, &[x, y])| *at = Point::new(x, y));
                copy(&mut best_hashes, &trial.hashes);
                least = Some(cost);
                is_measured = trial.space.service.farthest() < trial.space.service.cap;
            }
            let least = least.unwrap_or(cost);
            let service = &trial.space.service;
            let is_best = least == T::ZERO
                || count == 1 && service.layout.space.is_convex_within(service.farthest());
            if trial.rounds >= rounds || is_best || !trial.space.watch.proceed(least) {
                return if is_measured { least } else { T::INFINITY };
            }
        }
    }

    /// Moves a site to a customer: its own site, or one from anywhere.
    fn kick(&mut self, random: &mut Random) {
        let customer = random.below(self.space.service.customers());
        let any = self.fixed + random.below(self.sites.len() - self.fixed);
        let own = Some(self.owners[customer] as usize)
            .filter(|&own| own >= self.fixed && random.below(LOCAL_ONE_IN) == 0);
        let Point { x, y } = Workspace::customer(&self.space.service, customer).at;
        (self.sites[own.unwrap_or(any)], self.hashes[own.unwrap_or(any)]) = ([x, y], 0);
    }

    /// Alternates until the cost stops falling, and returns it. `least` is that of earlier trials.
    fn alternate(&mut self, least: Option<T>) -> T {
        let mut before = T::INFINITY;
        loop {
            let cost = self.allocate();
            let is_stopped = || !self.space.watch.proceed(least.unwrap_or(cost));
            if cost >= before || before.is_finite() && is_stopped() || !self.locate() {
                return cost;
            }
            before = cost;
        }
    }

    fn allocate(&mut self) -> T {
        self.space.open_only(&[]);
        for (site, &[x, y]) in self.sites.iter().enumerate() {
            self.space.open(Point::new(x, y), &mut |block, won| {
                lanes_in(won).for_each(|lane| self.owners[block * LANES + lane] = site as u32);
            });
        }
        self.rounds += 1;
        self.space.total()
    }

    /// Moves each site whose customers have changed, and says whether there was one.
    #[inline(never)]
    fn locate(&mut self) -> bool {
        let owners = self.owners.get(..self.space.service.customers()).unwrap_or_default();
        let watch = self.space.watch;
        self.ends.fill(0);
        owners.iter().for_each(|&site| self.ends[site as usize] += 1);
        self.ends.iter_mut().fold(0, |start, end| start + core::mem::replace(end, start));
        for (customer, &site) in watch.over(1, owners).enumerate() {
            let end = &mut self.ends[site as usize];
            self.space.group[*end as usize] = Workspace::member(&self.space.service, customer);
            *end += 1;
        }
        let (mut start, mut moved) = (0, false);
        for site in 0..self.sites.len() {
            let end = self.ends[site] as usize;
            let range = core::mem::replace(&mut start, end)..end;
            let members = self.space.group.get_mut(range).unwrap_or_default();
            watch.count(1 + members.len());
            let mix = |hash: u64, &word: &u32| {
                (hash ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(23)
            };
            let hash = bytemuck::try_cast_slice(members).unwrap_or_default().iter().fold(1, mix);
            if site >= self.fixed && core::mem::replace(&mut self.hashes[site], hash) != hash {
                let [x, y] = self.sites[site];
                let median =
                    self.space.service.layout.space.median(members, Point::new(x, y), watch);
                (self.sites[site], moved) = ([median.x, median.y], true);
            }
        }
        moved
    }
}
