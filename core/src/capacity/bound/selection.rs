//! The cheapest allowed set of sites, when each has a value of its own.
//!
//! Values start as lower bounds, and are made exact only for the sites that may be chosen.

use crate::Real;
use crate::capacity::heap::Heap;
use crate::capacity::knapsack::{Knapsack, Offer};
use crate::capacity::load::Load;
use crate::capacity::program::{Customers, FREE, OPEN, Rules, Service, Sites};
use crate::cover::pulse::Pulse;
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes, Sum, select};

/// Gives a site's exact value.
pub(crate) type Refine<'a, T> = &'a mut dyn FnMut(usize) -> T;

/// Which sets of sites are allowed.
pub(crate) struct Allowed<'a, T> {
    pub(crate) rules: &'a Rules<T>,
    pub(crate) sites: &'a Sites<'a, T>,
    pub(crate) states: &'a [u8],
    pub(crate) customers: &'a Customers<'a, T>,
    pub(crate) pulse: &'a Pulse<'a, T>,
}

pub(crate) struct Selection<'m, T> {
    pub(crate) values: Array<'m, T>,
    pub(crate) is_exact: Array<'m, u8>,
    /// With the open ones.
    pub(crate) chosen: List<'m, u32>,
    /// The value that leaves if another free site is forced in, but for the total capacity.
    pub(crate) last_in: T,
    /// The value that enters if a chosen one is forced out.
    pub(crate) first_out: T,
    /// The sum of the values that would be chosen, but for the total capacity.
    pub(crate) plain: T,
    heap: Heap<'m, T>,
    offers: Array<'m, Offer<T>>,
    pub(crate) knapsack: Knapsack<'m, T>,
}

impl<'m, T: Real> Selection<'m, T> {
    pub(crate) const fn bytes(sites: usize) -> Bytes {
        let lists = Bytes::NONE.array::<T>(sites).array::<u8>(sites).array::<u32>(sites);
        lists.array::<Offer<T>>(sites).and(Heap::<T>::bytes(sites)).and(Knapsack::<T>::bytes(sites))
    }

    pub(crate) fn new(sites: usize, arena: &mut Arena<'m>) -> Self {
        Self {
            values: arena.filled(sites, T::ZERO),
            is_exact: arena.filled(sites, 0),
            chosen: List::new(sites, arena),
            last_in: T::ZERO,
            first_out: T::ZERO,
            plain: T::ZERO,
            heap: Heap::new(sites, arena),
            offers: arena.dirty(sites),
            knapsack: Knapsack::new(sites, arena),
        }
    }

    /// The least sum of values, which is infinite if no set is allowed.
    pub(crate) fn choose(&mut self, allowed: &Allowed<T>, refine: Refine<T>) -> T {
        let Allowed { rules, states, pulse, .. } = *allowed;
        self.chosen.clear();
        self.heap.clear();
        self.knapsack.work += 8 * states.len() as u64;
        // Each site may enter the heap, and leave it.
        pulse.count(2 * states.len());
        for (site, &state) in states.iter().enumerate() {
            if state == OPEN {
                self.make_exact(site, refine);
                _ = self.chosen.push(site as u32);
            } else if state == FREE {
                self.heap.push(site, self.values[site]);
            }
        }
        let open = self.chosen.len();
        (self.last_in, self.first_out) = (T::ZERO, T::ZERO);
        if let Some(p) = rules.p {
            self.last_in = -T::INFINITY;
            while self.chosen.len() < p
                && let Some(value) = self.take_next(T::INFINITY, refine)
            {
                self.last_in = value;
            }
            self.first_out = self.heap.least();
        } else {
            while self.take_next(T::ZERO, refine).is_some() {}
        }
        let is_sized = rules.p.is_none_or(|p| p == self.chosen.len());
        self.plain = if is_sized { self.sum() } else { T::INFINITY };
        if !is_sized || rules.service != Service::Everyone {
            return self.plain;
        }
        self.hold_everyone(allowed, open, refine)
    }

    /// The least sum if the sites must hold all load, when so many are `open`.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn hold_everyone(&mut self, allowed: &Allowed<T>, open: usize, refine: Refine<T>) -> T {
        let Allowed { rules, sites, customers, .. } = *allowed;
        let total = customers.total - rules.slack;
        let held: Load =
            self.chosen.iter().map(|&site| sites.capacities.loads[site as usize]).sum();
        match rules.p {
            _ if held >= total => self.plain,
            Some(p) if self.most_capacity(allowed, p - open) < total => T::INFINITY,
            Some(_) => self.plain,
            None => self.add_capacity(allowed, total - held, refine),
        }
    }

    /// The plain sum if a free site had to go the other way, and whether it is now chosen.
    pub(crate) fn flip(&self, site: usize) -> (bool, T) {
        let value = self.values[site];
        match value < self.first_out {
            true => (true, self.plain + (self.first_out - value)),
            false => (false, self.plain + (value - self.last_in)),
        }
    }

    /// The value that a site must undercut to be chosen, about.
    pub(crate) fn threshold(&self, states: &[u8]) -> T {
        let free = self.chosen.iter().filter(|&&site| states.get(site as usize) == Some(&FREE));
        free.fold(self.last_in, |most, &site| most.greater(self.values[site as usize]))
    }

    pub(crate) fn make_exact(&mut self, site: usize, refine: Refine<T>) {
        if core::mem::replace(&mut self.is_exact[site], 1) == 0 {
            self.values[site] = refine(site);
        }
    }

    fn sum(&self) -> T {
        Sum::of(self.chosen.iter().map(|&site| self.values[site as usize]))
    }

    /// Chooses the cheapest free site that is left, if it is below a limit, and gives its value.
    fn take_next(&mut self, limit: T, refine: Refine<T>) -> Option<T> {
        while self.heap.least() < limit {
            let (site, _) = self.heap.pop()?;
            self.make_exact(site, refine);
            let value = self.values[site];
            if value <= self.heap.least() && value < limit {
                _ = self.chosen.push(site as u32);
                return Some(value);
            }
            self.heap.push(site, value);
        }
        None
    }

    /// What the open sites hold, with the largest so many free ones.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn most_capacity(&mut self, &Allowed { sites, states, .. }: &Allowed<T>, count: usize) -> Load {
        let capacity = |site: u32| sites.capacities.loads[site as usize];
        let with = |state| (0..).zip(states).filter(move |it| *it.1 == state).map(|it| it.0);
        let len = self.offers.iter_mut().zip(with(FREE)).map(|(it, site)| it.owner = site).count();
        let free = self.offers.get_mut(..len).unwrap_or_default();
        select(free, count, |a, b| capacity(a.owner) > capacity(b.owner));
        with(OPEN).chain(free.iter().take(count).map(|it| it.owner)).map(capacity).sum()
    }

    /// Adds the cheapest sites that hold what is `missing`. Those that stay closed are a knapsack.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn add_capacity(&mut self, allowed: &Allowed<T>, mut missing: Load, refine: Refine<T>) -> T {
        let capacities = &allowed.sites.capacities;
        if capacities.loads.iter().all(|&it| it == capacities.loads[0]) {
            while missing > Load::ZERO && self.take_next(T::INFINITY, refine).is_some() {
                missing -= capacities.loads[0];
            }
            return if missing > Load::ZERO { T::INFINITY } else { self.sum() };
        }
        let (mut len, mut spare) = (0, Load::ZERO - missing);
        while let Some((site, profit)) = self.heap.pop() {
            self.offers[len] = Offer { profit, owner: site as u32, tag: 0 };
            (len, spare) = (len + 1, spare + capacities.loads[site]);
        }
        if spare < Load::ZERO {
            return T::INFINITY;
        }
        loop {
            let offers = self.offers.get_mut(..len).unwrap_or_default();
            let packing = self.knapsack.pack(offers, capacities, spare, true, allowed.pulse);
            let (first, mut is_final) = (packing.taken as usize, true);
            for at in first..len {
                let site = self.offers[at].owner as usize;
                is_final &= self.is_exact[site] != 0;
                self.make_exact(site, refine);
                self.offers[at].profit = self.values[site].greater(T::ZERO);
            }
            if is_final {
                (first..len).for_each(|at| _ = self.chosen.push(self.offers[at].owner));
                return self.sum() - packing.fraction * self.offers[first].profit;
            }
        }
    }
}
