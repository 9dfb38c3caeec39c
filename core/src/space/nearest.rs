//! Finding the nearest sites or candidates, in radii that widen until they hold the answer.

use super::Space;
use super::bundles::Bundles;
use super::layout::{Anchor, Layout};
use super::router::{Diagram, Router};
use crate::Real;
use crate::support::{Arena, BitSet, Bytes, LANES, Lanes, lanes_in, mask};

/// In place of a site.
pub(crate) const NONE: u32 = u32::MAX;

/// A guessed radius is widened by this factor, as one that is too short costs a second pass.
const GUESS_MARGIN: f64 = 1.25;

/// The share of the cap that a radius grows to at least, as doubling would never leave 0.
const LEAST_RADIUS: f64 = 1.0 / 4096.0;

/// A customer's nearest candidate is first sought within 4⁻⁶ of the cap, as nothing tells how near
/// it is, and a radius that is too short costs only a walk down the index.
pub(super) const WIDENINGS: u32 = 6;

/// The two nearest sites of a block of customers. Of equally near ones, the first by position wins,
/// or in a space that lists its routes the first in the block's list.
///
/// It lies in lent memory, as it is too much for a device's stack.
pub(crate) struct TwoNearest<'a, T> {
    /// At most the cap.
    pub(crate) distances: &'a mut [Lanes<T>; 2],
    pub(crate) sites: &'a mut [Lanes<u32>; 2],
}

impl<'a, T: Real> TwoNearest<'a, T> {
    pub(crate) const BYTES: Bytes = Bytes::NONE.array::<Lanes<T>>(2).array::<Lanes<u32>>(2);

    pub(crate) fn new(arena: &mut Arena<'a>) -> Option<Self> {
        let distances = arena.dirty(1).into_slice().first_mut()?;
        Some(Self { distances, sites: arena.dirty(1).into_slice().first_mut()? })
    }

    /// Takes one more site into account, which is at these distances.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn offer(&mut self, site: u32, to: &Lanes<T>) {
        let Self { distances: [first, second], sites: [nearest, next] } = self;
        for k in 0..LANES {
            // Without vectors, a branch is cheaper than four choices.
            if !cfg!(feature = "std") && to[k] >= second[k] {
                continue;
            }
            let demoted = if to[k] < first[k] { nearest[k] } else { site };
            next[k] = if to[k] < second[k] { demoted } else { next[k] };
            nearest[k] = if to[k] < first[k] { site } else { nearest[k] };
            second[k] = to[k].greater(first[k]).lesser(second[k]);
            first[k] = to[k].lesser(first[k]);
        }
    }

    /// Finds them among the `open` sites, from a guess at the greatest second distance. Returns the
    /// work that it took.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(crate) fn find<S: Space<Real = T>>(
        &mut self,
        layout: &Layout<S>,
        open: &BitSet,
        block: usize,
        guess: T,
        cap: T,
    ) -> u64 {
        if let Some(bundles) = layout.space.bundles() {
            return self.find_listed(layout, bundles, open, block, cap);
        }
        if !S::INDEXED {
            return self.find_among_all(layout, open, block, cap);
        }
        let most = cap.lesser(layout.horizon);
        let mut radius = (guess * T::of(GUESS_MARGIN)).lesser(most);
        let mut work = 0_u32;
        loop {
            self.clear(cap);
            let mut scan = layout.around(Anchor::Block(block), radius);
            while let Some((near, lanes)) = layout.nearby(&mut scan, Some(open)) {
                self.offer_all(layout, near, lanes, block);
                work = work.saturating_add(1 + lanes.count_ones());
            }
            radius = match self.distances[1].greatest().lesser(most) {
                needed if needed <= radius => return work.into(),
                needed if needed < most => needed,
                _ => (radius * T::TWO).greater(most * T::of(LEAST_RADIUS)).greater(T::MIN_POSITIVE),
            };
        }
    }

    /// Offers the sites in some `lanes` of a block of candidates to a block of customers.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn offer_all<S: Space<Real = T>>(
        &mut self,
        layout: &Layout<S>,
        near: usize,
        lanes: u16,
        block: usize,
    ) {
        let to = &mut Lanes::<T>::zeros();
        for site in lanes_in(lanes).map(|lane| near * LANES + lane) {
            layout.measure(&layout.origin(site), block, to);
            self.offer(site as u32, to);
        }
    }

    #[inline(always)]
    fn find_among_all<S: Space<Real = T>>(
        &mut self,
        layout: &Layout<S>,
        open: &BitSet,
        block: usize,
        cap: T,
    ) -> u64 {
        self.clear(cap);
        let (to, mut work, mut last) = (&mut Lanes::<T>::zeros(), 0_u32, usize::MAX);
        for site in open.iter() {
            layout.measure(&layout.origin(site), block, to);
            self.offer(site as u32, to);
            // As with an index, each block of sites counts too.
            work += 1 + u32::from(core::mem::replace(&mut last, site / LANES) != site / LANES);
        }
        work.into()
    }

    #[cfg_attr(feature = "std", inline(always))]
    fn find_listed<S: Space<Real = T>>(
        &mut self,
        layout: &Layout<S>,
        bundles: &Bundles<T>,
        open: &BitSet,
        block: usize,
        cap: T,
    ) -> u64 {
        self.clear(cap);
        let (to, mut seen, mut offered) = (&mut Lanes::<T>::zeros(), 0, 0);
        for (site, bundle) in bundles.of_block(block) {
            seen += 1;
            if open.contains(site) {
                if bundle.shortest() >= self.distances[1].greatest()
                    || bundle.shortest() > layout.horizon
                {
                    break;
                }
                bundles.unpack(bundle, block, to);
                layout.trim(site, block, to);
                self.offer(site as u32, to);
                offered += 1;
            }
        }
        (1 + seen / LANES + offered) as u64
    }

    /// Reads them from a router's diagram.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn read<S: Space<Real = T>>(
        &mut self,
        layout: &Layout<S>,
        diagram: &impl Diagram<T>,
        block: usize,
        cap: T,
    ) {
        let Self { distances: [first, second], sites: [nearest, next] } = self;
        diagram.nearest(block, [&mut nearest.0, &mut next.0], [&mut first.0, &mut second.0]);
        for (to, sites) in [(&mut *first, &mut *nearest), (&mut *second, &mut *next)] {
            layout.trim_each(sites, block, to);
            sites.update(|k, site| if to[k] < cap { site } else { NONE });
            to.update(|_, it| it.lesser(cap));
        }
        // Of two close calls, a referee may have allowed only the second.
        for k in lanes_in(mask(|k| second[k] < first[k])) {
            (first[k], nearest[k], second[k], next[k]) = (second[k], next[k], cap, NONE);
        }
    }

    #[inline(always)]
    fn clear(&mut self, cap: T) {
        self.distances.iter_mut().for_each(|lanes| lanes.0.fill(cap));
        self.sites.iter_mut().for_each(|lanes| lanes.0.fill(NONE));
    }
}

/// The position of a customer's nearest candidate below `limit`, and its distance; or else
/// [`NONE`] and the limit.
///
/// The radius grows fourfold, and reaches the limit after `widenings`. `rank` gives nothing for a
/// candidate to pass over, and of equally near ones the lowest rank wins.
#[inline(always)]
pub(crate) fn nearest_candidate<T: Real, S: Space<Real = T>>(
    layout: &Layout<S>,
    customer: usize,
    limit: T,
    widenings: u32,
    rank: impl Fn(usize) -> Option<usize>,
) -> (u32, T) {
    let (mut best, mut key) = (NONE, (limit, 0));
    if let Some(bundles) = layout.space.bundles() {
        for (site, bundle) in bundles.of_block(customer / LANES) {
            if bundle.shortest() > key.0 {
                break;
            }
            if let Some(offer) = bundles.length(bundle, customer).zip(rank(site))
                && offer < key
            {
                (best, key) = (site as u32, offer);
            }
        }
        return (best, key.0);
    }
    let widenings = if S::INDEXED { widenings } else { 0 };
    let mut radius = limit * (T::ONE / T::count(1 << (2 * widenings)));
    for _ in 0..widenings + 1 {
        let mut weigh = |site: usize, offer| {
            if offer < key {
                (best, key) = (site as u32, offer);
            }
        };
        if let Some(router) = layout.space.router() {
            router.near_customer(customer, radius, &mut |site, distance| {
                rank(site).into_iter().for_each(|rank| weigh(site, (distance, rank)));
            });
        } else if !S::INDEXED {
            for site in 0..layout.size.candidates.places {
                let Some(rank) = rank(site) else { continue };
                weigh(site, (layout.distance(customer, site), rank));
            }
        } else {
            let mut scan = layout.around(Anchor::Customer(customer), radius);
            while let Some((block, lanes)) = layout.nearby(&mut scan, None) {
                for site in lanes_in(lanes).map(|lane| block * LANES + lane) {
                    let Some(rank) = rank(site) else { continue };
                    weigh(site, (layout.distance(customer, site), rank));
                }
            }
        }
        if key.0 <= radius {
            break;
        }
        radius *= T::of(4.0);
    }
    (best, key.0)
}
