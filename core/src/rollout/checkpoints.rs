//! Nested subsets of good plans.
//!
//! A size is a checkpoint when its cost has fallen by a factor q since the last. Going backwards,
//! each checkpoint takes its sites from those of the next, by a swap search against the original
//! customers. Between checkpoints the best site comes first. With q = 2, and plans and subsets
//! within a factor c of the best, the ratio is at most 8c. A pass over K sites takes O(K²) scans
//! of a site's customers, and memory is O(n + K).
//!
//! Source: Dai and Li, on the online median in the plane; `docs/rollout.md` says why their subsets,
//! which are chosen against moved weights, do not give their ratio of 4√2. The ratio of 8 is that
//! of Chrobak, Kenyon, Noga and Young, "Incremental medians via online bidding".

use core::ops::{ControlFlow, Range};

use super::paced::Caller;
use super::{Draft, Error, Options, Reference};
use crate::Real;
use crate::space::Space;
use crate::support::{Arena, Array, Bytes, LANES, Lanes, by_reference, swap};

pub(super) const fn bytes<T: Real>(steps: usize) -> Bytes {
    Bytes::NONE.array::<u32>(steps).times(2).array::<T>(steps)
}

/// Fills `order`, given a plan for each size from 1 to its length. The memory is that of
/// [`rollout::bytes_needed`](super::bytes_needed).
pub fn solve<S: Space>(
    space: &S,
    plans: &[Reference<S::Real>],
    options: &Options<S::Real>,
    order: &mut [usize],
    memory: &mut [u8],
) -> Result<(), Error> {
    solve_with(space, plans, options, order, memory, || ControlFlow::Continue(()))
}

/// As [`solve`]. The callback runs at the options' [interval](Options::interval). If it stops the
/// method, the order is valid but may be poor.
pub fn solve_with<S: Space>(
    space: &S,
    plans: &[Reference<S::Real>],
    options: &Options<S::Real>,
    order: &mut [usize],
    memory: &mut [u8],
    mut callback: impl FnMut() -> ControlFlow<()>,
) -> Result<(), Error> {
    let callback = &by_reference(|_| callback());
    let caller = &Caller::new::<S>(callback, options.interval);
    Draft::run(space, options, order, memory, caller, |draft, arena| {
        draft.check_plans(plans, options).map(|()| draft.nest(plans, options, arena))
    })?
}

impl<T: Real, S: Space<Real = T>> Draft<'_, '_, '_, S> {
    /// Fills the order from nested subsets of the plans.
    #[inline(never)]
    pub(super) fn nest(&mut self, plans: &[Reference<T>], options: &Options<T>, mut arena: Arena) {
        let (fixed, steps) = (self.fixed, self.order.len());
        let (mut sizes, mut count, mut last) = (arena.dirty::<u32>(steps), 0, T::INFINITY);
        for (size, plan) in (1..).zip(plans).skip(fixed.saturating_sub(1)) {
            if self.service.caller.is_in_haste() {
                break;
            }
            self.service.reset(plan.sites);
            let cost = self.service.total();
            if cost * options.factor <= last && cost < last || size == steps {
                (sizes[count], count, last) = (size as u32, count + 1, cost);
            }
        }
        let whole = plans.last().map_or(&[][..], |plan| plan.sites);
        let new = whole.iter().filter(|site| !options.existing.contains(site));
        self.order.iter_mut().skip(fixed).zip(new).for_each(|(slot, &site)| *slot = site);

        for checkpoint in (1..count).rev() {
            let (size, among) = (sizes[checkpoint - 1] as usize, sizes[checkpoint] as usize);
            if options.moves_weights {
                self.rewind(among);
                self.move_weights(among, arena.scratch());
            }
            self.best_first(fixed..size, among);
            while self.exchange(fixed..size, among) {}
            self.service.load_weights();
        }
        let mut done = fixed;
        for &size in sizes.iter().take(count) {
            self.best_first(done..size as usize, size as usize);
            done = size as usize;
        }
    }

    /// The one of these places whose site would save most, and that saving.
    fn most_saving(&mut self, places: Range<usize>) -> (usize, T) {
        let none = (places.start, -T::ONE);
        let gains = places.map(|at| (at, self.service.gain(self.order[at])));
        gains.fold(none, |best, next| if next.1 > best.1 { next } else { best })
    }

    /// Fills these places greedily, from the sites up to `among`.
    fn best_first(&mut self, places: Range<usize>, among: usize) {
        self.rewind(places.start);
        for place in places {
            let best = self.most_saving(place..among).0;
            swap(&mut self.order, place, best);
            self.service.add(self.order[place]);
        }
    }

    /// Swaps each of these places with a later one up to `among`, where that gains. Says if any
    /// did.
    fn exchange(&mut self, places: Range<usize>, among: usize) -> bool {
        let (size, mut gained) = (places.end, false);
        for place in places {
            if self.service.caller.is_in_haste() {
                return false;
            }
            self.rewind(place);
            (place + 1..size).for_each(|other| self.service.add(self.order[other]));
            let (best, gain) = self.most_saving(size..among);
            // The margin keeps rounding from swapping for ever.
            let margin = self.service.total() * T::EPSILON.sqrt();
            if gain > self.service.gain(self.order[place]) + margin {
                swap(&mut self.order, place, best);
                gained = true;
            }
        }
        gained
    }

    /// Gives the customer nearest to each of the first sites all the weight that the site serves.
    /// Just those sites must be open.
    #[inline(never)]
    fn move_weights(&mut self, sites: usize, mut arena: Arena) {
        let (mut hosts, mut loads) = (arena.dirty::<u32>(sites), arena.filled(sites, T::ZERO));
        let mut weights = Array::from(core::mem::take(&mut self.service.plain.weights));
        for at in 0..sites {
            let (origin, mut host) = (self.service.origin(self.order[at]), (T::INFINITY, 0));
            self.service.attracted(origin, &mut |customer, distance| {
                loads[at] += core::mem::take(&mut weights[customer / LANES][customer]);
                host = if distance < host.0 { (distance, customer) } else { host };
            });
            self.service.count_pass();
            hosts[at] = host.1 as u32;
        }
        weights.fill(Lanes::all(T::ZERO));
        for (&host, &load) in hosts.iter().zip(loads.iter()) {
            weights[host as usize / LANES][host as usize] += load;
        }
        self.service.plain.weights = weights.into_slice();
    }
}
