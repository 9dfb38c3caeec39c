//! Nested subsets of good plans.
//!
//! A size is a checkpoint when its cost has fallen by a factor q since the last. Going backwards,
//! each checkpoint takes its sites from those of the next, by a swap search against the original
//! customers. Between checkpoints the best site comes first. With q = 2, and plans and subsets
//! within a factor c of the best, the ratio is at most 8c. A pass over K sites takes O(K²) scans.
//! Source: Dai and Li, on the online median in the plane; `docs/rollout.md` says why their subsets,
//! which are chosen against moved weights, do not give their ratio of 4√2.

use super::{Error, Options, Reference, prefix};
use crate::Real;
use crate::space::Space;
use crate::space::service::Service;
use crate::support::lanes::{LANES, Lanes};
use crate::support::memory::{Arena, Array, Bytes};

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
    super::run(space, options.existing, order, memory, |service, order, arena| {
        Reference::check_all(plans, options, order.len(), service)?;
        fill(service, plans, options, order, arena);
        Ok(())
    })
}

pub(super) fn fill<T: Real, S: Space<Real = T>>(
    service: &mut Service<S>,
    plans: &[Reference<T>],
    options: &Options<T>,
    order: &mut [usize],
    mut arena: Arena,
) {
    let (fixed, steps) = (options.existing.len(), order.len());
    let (mut sizes, mut count, mut last) = (arena.dirty::<u32>(steps), 0, T::INFINITY);
    for (size, plan) in (1..).zip(plans).skip(fixed.saturating_sub(1)) {
        service.reset(plan.sites);
        let cost = service.total();
        if cost * options.factor <= last && cost < last || size == steps {
            (sizes[count], count, last) = (size as u32, count + 1, cost);
        }
    }
    let whole = plans.last().map_or(&[][..], |plan| plan.sites);
    let new = whole.iter().filter(|site| !options.existing.contains(site));
    order.iter_mut().skip(fixed).zip(new).for_each(|(slot, &site)| *slot = site);

    let mut order = Array::from(order);
    for checkpoint in (1..count).rev() {
        let (size, among) = (sizes[checkpoint - 1] as usize, sizes[checkpoint] as usize);
        if options.moves_weights {
            move_weights(service, prefix(&order, among), arena.scratch());
        }
        best_first(service, &mut order, fixed..size, among);
        while exchange(service, &mut order, fixed..size, among) {}
        service.load_weights();
    }
    let mut done = fixed;
    for &size in sizes.iter().take(count) {
        best_first(service, &mut order, done..size as usize, size as usize);
        done = size as usize;
    }
}

/// The place from `from` to `among` whose site would save most, and that saving.
fn most_saving<T: Real, S: Space<Real = T>>(
    service: &mut Service<S>,
    order: &Array<usize>,
    from: usize,
    among: usize,
) -> (usize, T) {
    let gains = (from..among).map(|at| (at, service.gain(order[at])));
    gains.fold((from, -T::ONE), |best, next| if next.1 > best.1 { next } else { best })
}

/// Fills these places greedily, from the sites up to `among`.
fn best_first<S: Space>(
    service: &mut Service<S>,
    order: &mut Array<usize>,
    places: core::ops::Range<usize>,
    among: usize,
) {
    service.reset(prefix(order, places.start));
    for place in places {
        let best = most_saving(service, order, place, among).0;
        (order[place], order[best]) = (order[best], order[place]);
        service.add(order[place]);
    }
}

/// Swaps each of these places with a later one up to `among`, where that gains. Says if any did.
fn exchange<T: Real, S: Space<Real = T>>(
    service: &mut Service<S>,
    order: &mut Array<usize>,
    places: core::ops::Range<usize>,
    among: usize,
) -> bool {
    let (size, mut gained) = (places.end, false);
    for place in places {
        service.reset(&[]);
        (0..size).filter(|&other| other != place).for_each(|other| service.add(order[other]));
        let (best, gain) = most_saving(service, order, size, among);
        // The margin keeps rounding from swapping for ever.
        if gain > service.gain(order[place]) + service.total() * T::EPSILON.sqrt() {
            (order[place], order[best], gained) = (order[best], order[place], true);
        }
    }
    gained
}

/// Gives the customer nearest to each site all the weight that the site serves.
fn move_weights<T: Real, S: Space<Real = T>>(
    service: &mut Service<S>,
    sites: &[usize],
    mut arena: Arena,
) {
    let (mut hosts, mut loads) =
        (arena.dirty::<u32>(sites.len()), arena.filled(sites.len(), T::ZERO));
    service.reset(sites);
    let mut weights = Array::from(core::mem::take(&mut service.weights));
    for (at, &site) in sites.iter().enumerate() {
        let mut host = (T::INFINITY, 0);
        service.attracted(service.origin(site), &mut |customer, distance| {
            loads[at] += core::mem::take(&mut weights[customer / LANES][customer]);
            host = if distance < host.0 { (distance, customer) } else { host };
        });
        hosts[at] = host.1 as u32;
    }
    weights.fill(Lanes::all(T::ZERO));
    for (&host, &load) in hosts.iter().zip(loads.iter()) {
        weights[host as usize / LANES][host as usize] += load;
    }
    service.weights = weights.into_slice();
}
