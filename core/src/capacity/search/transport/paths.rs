//! Successive shortest paths among the sites, along which parts of customers move.

use bytemuck::{Pod, Zeroable};

use super::{Flow, Transport};
use crate::Real;
use crate::capacity::heap::Heap;
use crate::capacity::load::Load;
use crate::capacity::program::Program;
use crate::capacity::search::choices::{Choice, Choices};
use crate::capacity::tuning::*;
use crate::space::NONE;
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes};

/// How a search came to a site.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, packed)]
struct Label<T> {
    distance: T,
    flow: u32,
    choice: u32,
}

impl<T: Real> Label<T> {
    const UNREACHED: Self = Self { distance: T::INFINITY, flow: NONE, choice: NONE };
}

/// What a search has found.
pub(super) struct Paths<'m, T> {
    labels: Array<'m, Label<T>>,
    reached: List<'m, u32>,
    heap: Heap<'m, T>,
    /// The sites that are as near as the one that was left last, in the order of their finding.
    ties: List<'m, u32>,
    /// The number of the search that last looked at each customer, and of the present one.
    scanned: Array<'m, u32>,
    search: u32,
}

impl<'m, T: Real> Paths<'m, T> {
    pub(super) const fn bytes(customers: usize, nodes: usize) -> Bytes {
        let lists = Bytes::NONE.array::<u32>(nodes).times(2).array::<u32>(customers);
        lists.array::<Label<T>>(nodes).and(Heap::<T>::bytes(nodes))
    }

    #[inline(never)]
    pub(super) fn new(customers: usize, nodes: usize, arena: &mut Arena<'m>) -> Self {
        Self {
            labels: arena.filled(nodes, Label::UNREACHED),
            reached: List::new(nodes, arena),
            heap: Heap::new(nodes, arena),
            ties: List::new(nodes, arena),
            scanned: arena.filled(customers, 0),
            search: 0,
        }
    }

    fn forget(&mut self) {
        self.heap.clear();
        while let Some(site) = self.reached.pop() {
            self.labels[site as usize] = Label::UNREACHED;
        }
    }

    /// Labels a site. If it `is_tied` with the one that is being left, it comes before all others.
    fn reach(&mut self, site: usize, label: Label<T>, is_tied: bool) {
        if { self.labels[site].distance } == T::INFINITY {
            _ = self.reached.push(site as u32);
        }
        self.labels[site] = label;
        match is_tied {
            // An entry that it has in the heap will find all its customers scanned.
            true => _ = self.ties.push(site as u32),
            false => self.heap.push(site, label.distance),
        }
    }
}

impl<T: Real> Transport<'_, T> {
    /// Moves load from a site with too much to the nearest with room, and says whether it could.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn relieve(
        &mut self,
        paths: &mut Paths<T>,
        program: &Program<T>,
        choices: &Choices<T>,
        site: usize,
        work: &mut u64,
    ) -> bool {
        paths.forget();
        paths.reach(site, Label { distance: T::ZERO, ..Label::UNREACHED }, false);
        let Some((end, length)) = self.find_path(paths, program, choices, -T::ONE, work) else {
            return false;
        };
        for &site in paths.reached.iter() {
            let rise = length - paths.labels[site as usize].distance;
            self.prices[site as usize] += rise.greater(T::ZERO);
        }
        self.augment(paths, choices, end, Load::ZERO - self.rooms[site])
    }

    /// Lowers prices until a site with a price and room has drawn load from one without a price, or
    /// has lost its own. Says whether there may be more to do.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn fill(
        &mut self,
        paths: &mut Paths<T>,
        program: &Program<T>,
        choices: &Choices<T>,
        work: &mut u64,
    ) -> bool {
        let is_short = |site: usize| self.rooms[site] > Load::ZERO && self.prices[site] > T::ZERO;
        if !(0..self.prices.len()).any(is_short) {
            return false;
        }
        paths.forget();
        for site in 0..self.prices.len() {
            paths.reach(site, Label { distance: self.prices[site], ..Label::UNREACHED }, false);
        }
        *work += 8 * self.prices.len() as u64;
        program.pulse.count(self.prices.len());
        let Some((end, length)) = self.find_path(paths, program, choices, T::ZERO, work) else {
            return false;
        };
        for (price, label) in self.prices.iter_mut().zip(paths.labels.iter()) {
            *price = (*price - length.lesser(label.distance)).greater(T::ZERO);
        }
        self.augment(paths, choices, end, Load::ALL)
    }

    /// Dijkstra's method, to the nearest site with room and more than this `price`.
    ///
    /// Of equally short paths it takes one with the fewest moves, and no customer moves twice.
    /// Otherwise a sliver of a load could limit one path after another without end.
    fn find_path(
        &mut self,
        paths: &mut Paths<T>,
        program: &Program<T>,
        choices: &Choices<T>,
        price: T,
        work: &mut u64,
    ) -> Option<(usize, T)> {
        let is_end =
            |it: &Self, site: usize| it.rooms[site] > Load::ZERO && it.prices[site] > price;
        let (mut limit, mut next_tie) = (T::INFINITY, 0);
        paths.ties.clear();
        paths.search = paths.search.wrapping_add(1);
        loop {
            let (site, distance) = match paths.ties.get(next_tie).map(|&site| site as usize) {
                Some(site) => (site, paths.labels[site].distance),
                None => paths.heap.pop()?,
            };
            next_tie = paths.ties.len().min(next_tie + 1);
            program.pulse.count(1);
            if is_end(self, site) {
                return Some((site, distance));
            }
            let mut next = self.heads[site];
            while let Some(&Flow { customer, choice: own, next: after, .. }) =
                self.flows.get(next as usize)
            {
                let (flow, customer) = (core::mem::replace(&mut next, after), customer as usize);
                let size = program.customers.demands.sizes[customer];
                *work += 12;
                if core::mem::replace(&mut paths.scanned[customer], paths.search) == paths.search
                    || size <= T::ZERO
                {
                    continue;
                }
                program.pulse.count(1 + choices.span(customer).len());
                let (here, per_size) = (choices.all[own as usize].cost, T::ONE / size);
                let noise = (here * per_size + self.prices[site]) * T::EPSILON * T::of(TIE_STEPS);
                for (choice, Choice { cost, site: to, .. }) in choices.of(customer) {
                    let (to, change) = (to as usize, (cost - here) * per_size - self.prices[site]);
                    if distance + change > limit {
                        break;
                    }
                    *work += 3;
                    let length = change + self.prices[to];
                    let far =
                        if length > noise { (distance + length).lesser(T::MAX) } else { distance };
                    if far < limit && far < { paths.labels[to].distance } {
                        paths.reach(to, Label { distance: far, flow, choice }, far == distance);
                        limit = if is_end(self, to) { far } else { limit };
                    }
                }
            }
        }
    }

    /// Moves as much along the path as it can take, up to `most`. It is false if there is no room to
    /// note that.
    fn augment(&mut self, paths: &Paths<T>, choices: &Choices<T>, end: usize, most: Load) -> bool {
        let site_of = |flow: Flow| choices.all[flow.choice as usize].site as usize;
        let (mut load, mut site) = (self.rooms[end].min(most), end);
        while let Some(&flow) = self.flows.get(paths.labels[site].flow as usize) {
            (load, site) = (load.min(flow.load), site_of(flow));
        }
        // From the end, so that no site has too much if this stops halfway.
        let mut label = paths.labels[end];
        while let Some(&flow) = self.flows.get(label.flow as usize) {
            if !self.shift(choices, label.flow, label.choice, load) {
                return false;
            }
            label = paths.labels[site_of(flow)];
        }
        true
    }
}
