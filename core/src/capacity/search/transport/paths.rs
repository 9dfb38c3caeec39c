//! Successive shortest paths among the sites, along which parts of customers move.

use super::{Flow, Label, Transport};
use crate::Real;
use crate::capacity::load::Load;
use crate::capacity::program::Program;
use crate::capacity::search::choices::{Choice, Choices};

impl<T: Real> Transport<'_, T> {
    /// Moves load from a site with too much to the nearest with room, and says whether it could.
    pub(super) fn relieve(
        &mut self,
        program: &Program<T>,
        choices: &Choices<T>,
        site: usize,
        work: &mut u64,
    ) -> bool {
        self.forget_paths();
        self.reach(site, Label { distance: T::ZERO, ..Self::UNREACHED });
        let Some((end, length)) = self.find_path(program, choices, -T::ONE, work) else {
            return false;
        };
        for &site in self.reached.iter() {
            let rise = length - self.labels[site as usize].distance;
            self.prices[site as usize] += rise.greater(T::ZERO);
        }
        self.augment(choices, end, Load::ZERO - self.rooms[site])
    }

    /// Lowers prices until a site with a price and room has drawn load from one without a price, or
    /// has lost its own. Says whether there may be more to do.
    pub(super) fn fill(
        &mut self,
        program: &Program<T>,
        choices: &Choices<T>,
        work: &mut u64,
    ) -> bool {
        let is_short = |site: usize| self.rooms[site] > Load::ZERO && self.prices[site] > T::ZERO;
        if !(0..self.prices.len()).any(is_short) {
            return false;
        }
        self.forget_paths();
        for site in 0..self.prices.len() {
            self.reach(site, Label { distance: self.prices[site], ..Self::UNREACHED });
        }
        *work += 8 * self.prices.len() as u64;
        let Some((end, length)) = self.find_path(program, choices, T::ZERO, work) else {
            return false;
        };
        for (price, label) in self.prices.iter_mut().zip(self.labels.iter()) {
            *price = (*price - length.lesser(label.distance)).greater(T::ZERO);
        }
        self.augment(choices, end, Load::ALL)
    }

    fn forget_paths(&mut self) {
        self.heap.clear();
        while let Some(site) = self.reached.pop() {
            self.labels[site as usize] = Self::UNREACHED;
        }
    }

    /// Dijkstra's method, to the nearest site with room and more than this `price`.
    fn find_path(
        &mut self,
        program: &Program<T>,
        choices: &Choices<T>,
        price: T,
        work: &mut u64,
    ) -> Option<(usize, T)> {
        let mut limit = T::INFINITY;
        loop {
            let (site, distance) = self.heap.pop()?;
            if self.rooms[site] > Load::ZERO && self.prices[site] > price {
                return Some((site, distance));
            }
            let mut flow = self.heads[site];
            while let Some(&Flow { customer, choice: own, next, .. }) =
                self.flows.get(flow as usize)
            {
                let size = program.customers.demands.sizes[customer as usize];
                let (here, per_size) = (choices.all[own as usize].cost, T::ONE / size);
                *work += 12;
                let others = choices.of(customer as usize).take_while(|_| size > T::ZERO);
                for (choice, Choice { cost, site: to, .. }) in others {
                    let (to, change) = (to as usize, (cost - here) * per_size - self.prices[site]);
                    if distance + change > limit {
                        break;
                    }
                    *work += 3;
                    let distance =
                        (distance + (change + self.prices[to]).greater(T::ZERO)).lesser(T::MAX);
                    if distance < limit && distance < { self.labels[to].distance } {
                        self.reach(to, Label { distance, flow, choice });
                        let is_end = self.rooms[to] > Load::ZERO && self.prices[to] > price;
                        limit = if is_end { distance } else { limit };
                    }
                }
                flow = next;
            }
        }
    }

    fn reach(&mut self, site: usize, label: Label<T>) {
        if { self.labels[site].distance } == T::INFINITY {
            _ = self.reached.push(site as u32);
        }
        self.labels[site] = label;
        self.heap.push(site, label.distance);
    }

    /// Moves as much along the path as it can take, up to `most`. It is false if there is no room to
    /// note that.
    fn augment(&mut self, choices: &Choices<T>, end: usize, most: Load) -> bool {
        let site_of = |flow: Flow| choices.all[flow.choice as usize].site as usize;
        let (mut load, mut site) = (self.rooms[end].min(most), end);
        while let Some(&flow) = self.flows.get(self.labels[site].flow as usize) {
            (load, site) = (load.min(flow.load), site_of(flow));
        }
        // From the end, so that no site has too much if this stops halfway.
        let mut label = self.labels[end];
        while let Some(&flow) = self.flows.get(label.flow as usize) {
            if !self.shift(choices, label.flow, label.choice, load) {
                return false;
            }
            label = self.labels[site_of(flow)];
        }
        true
    }
}
