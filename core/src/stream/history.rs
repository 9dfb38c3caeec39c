//! The customers that a rule remembers, each with its distance to the nearest site.
//!
//! When they outgrow their allowance, close pairs are merged: the heavier customer of a pair
//! takes the weight of both. The allowance grows with the sites, up to the lent memory, which
//! keeps both the memory and the time for each customer from growing with the stream.

use super::codec::{Decoder, Encoder};
use super::index::{KdForest, REACH, place};
use super::metric::{Embedded, Metric, is_amount};
use super::sites::{Location, Nearest, Sites};
use super::{Error, Options, Rule};
use crate::support::{Arena, Array, Bytes, sort};
use crate::{Customer, Point, Real};

/// An embedded point, its weight, its distance to the nearest site, `x`, `y`, and its number.
pub(super) type Row<T> = [T; 9];

pub(super) const WEIGHT: usize = 3;

/// The allowance before the first site, so that a short stream is remembered whole.
const FIRST_ALLOWANCE: usize = 8192;
/// What each site adds to the allowance. It bounds the rows that a customer of `Savings` visits.
const SAVINGS_ALLOWANCE: usize = 256;
/// Fotakis's rule looks at a small part of a site's customers, so it needs finer detail.
const FOTAKIS_ALLOWANCE: usize = 2048;

/// A customer's number as two, each of which `f32` holds exactly up to 2⁴⁸ customers.
pub(super) fn split_number<T: Real>(number: u64) -> [T; 2] {
    [T::of_i64((number >> 24) as i64), T::of_i64((number & 0xff_ffff) as i64)]
}

pub(super) fn join_number<T: Real>(high: T, low: T) -> u64 {
    (high.to_i64() as u64) << 24 | low.to_i64() as u64
}

/// Where a remembered customer is, and its number.
pub(super) fn origin<T: Real>(&[.., x, y, high, low]: &Row<T>) -> (Point<T>, u64) {
    (Point::new(x, y), join_number(high, low))
}

#[derive(Debug)]
pub(super) struct History<'m, T> {
    pub(super) rows: KdForest<'m, T, 9>,
    /// A number for each row, which no two calls share.
    pub(super) scratch: Array<'m, T>,
    allowance_per_site: usize,
}

impl<'m, T: Real> History<'m, T> {
    /// What a customer takes in a snapshot.
    pub(super) const STORED: usize = 6 * size_of::<T>();

    pub(super) const fn bytes(options: &Options<T>) -> Bytes {
        KdForest::<T, 9>::bytes(options.history_room()).array::<T>(options.history_room())
    }

    pub(super) fn new(options: &Options<T>, arena: &mut Arena<'m>) -> Self {
        let room = options.history_room();
        let allowance_per_site =
            if options.rule == Rule::Fotakis { FOTAKIS_ALLOWANCE } else { SAVINGS_ALLOWANCE };
        Self { rows: KdForest::new(room, arena), scratch: arena.dirty(room), allowance_per_site }
    }

    /// Adds the arriving customer, at `distance` from the nearest site. Rows may move.
    pub(super) fn remember(
        &mut self,
        metric: impl Metric<T>,
        sites: &Sites<T>,
        customer: Customer<T>,
        distance: T,
    ) {
        if customer.weight == T::ZERO || distance == T::ZERO {
            return;
        }
        let allowance = self.allowance_per_site.saturating_mul(sites.len());
        if self.rows.len() >= allowance.saturating_add(FIRST_ALLOWANCE).min(self.rows.room()) {
            self.shrink(metric);
        }
        let Customer { at, weight } = customer;
        let ([x, y, z], [high, low]) = (metric.embed(at), split_number(sites.customers));
        self.rows.push([x, y, z, weight, distance, at.x, at.y, high, low]);
        self.rows.rebuild();
    }

    /// Adds weight to a row.
    pub(super) fn reinforce(&mut self, position: usize, weight: T) {
        self.rows.change(position, |row| row[WEIGHT] += weight);
    }

    /// Calls `visit` with each row that is nearer to `at` than to its site, and that distance.
    #[inline]
    pub(super) fn attracted(
        &mut self,
        metric: impl Metric<T>,
        at: Embedded<T>,
        mut visit: impl FnMut(usize, &mut Row<T>, T),
    ) {
        let wanted = |(): &(), key, reach| key < metric.key_above(reach);
        self.rows.search(metric, at, &mut (), wanted, |(), start, rows| {
            for (offset, row) in rows.iter_mut().enumerate() {
                let key = metric.key(at, place(row));
                if wanted(&(), key, row[REACH]) {
                    visit(start + offset, row, metric.length(key).lesser(row[REACH]));
                }
            }
        });
    }

    /// Opens a site, and gives the nearest one to the arriving customer, which was `before`.
    pub(super) fn open(
        &mut self,
        metric: impl Metric<T>,
        sites: &mut Sites<T>,
        location: Location<T>,
        customer: Point<T>,
        before: Nearest<T>,
    ) -> Nearest<T> {
        let site = sites.site_at(metric, location);
        self.attracted(metric, metric.embed(location.at), |_, row, distance| row[REACH] = distance);
        let after = sites.trip(metric, customer, site);
        if after.distance < before.distance { after } else { before }
    }

    /// Frees at least a quarter of the rows.
    #[inline(never)]
    fn shrink(&mut self, metric: impl Metric<T>) {
        let full = self.rows.len();
        let len = self.drop_satisfied();
        if len <= full - full.div_ceil(4) {
            return;
        }
        self.rows.pair_up();
        let pairs = self.rows.items_mut(0..len).as_chunks_mut::<2>().0;
        let harm = |[a, b]: &[Row<T>; 2]| {
            a[WEIGHT].lesser(b[WEIGHT]) * metric.length(metric.key(place(a), place(b)))
        };
        let harms = self.scratch.get_mut(..pairs.len()).unwrap_or_default();
        harms.iter_mut().zip(pairs.iter()).for_each(|(slot, pair)| *slot = harm(pair));
        // Merging the less harmful half of the pairs frees a quarter of the rows.
        let count = pairs.len().div_ceil(2);
        sort::select(harms, count, T::lt);
        let most = harms.iter().take(count).fold(T::ZERO, |most, harm| most.greater(*harm));
        for [a, b] in pairs.iter_mut().filter(|pair| harm(pair) <= most) {
            let (heavy, light) = if a[WEIGHT] < b[WEIGHT] { (b, a) } else { (a, b) };
            heavy[WEIGHT] += light[WEIGHT];
            light[REACH] = T::ZERO;
        }
        self.drop_satisfied();
    }

    /// Drops the rows with no reach, and counts the others.
    fn drop_satisfied(&mut self) -> usize {
        let len = sort::gather(self.rows.items_mut(0..self.rows.len()), |row| row[REACH] > T::ZERO);
        self.rows.truncate(len);
        len
    }

    pub(super) fn save(&self, out: &mut Encoder) {
        self.rows.items().iter().for_each(|[_, _, _, stored @ ..]| out.all(stored));
    }

    pub(super) fn load(
        &mut self,
        metric: impl Metric<T>,
        sites: &Sites<T>,
        count: usize,
        from: &mut Decoder,
    ) -> Result<(), Error> {
        for _ in 0..count {
            let [weight, reach, x, y, high, low]: [T; 6] = from.array()?;
            let at = Point::new(x, y);
            let has_amounts = [weight, reach].iter().all(|it| *it >= T::ZERO && it.is_finite());
            let is_past = is_amount(high) && join_number(high, low) < sites.customers;
            Decoder::require(metric.admits(at) && has_amounts && is_past)?;
            let embedded = metric.embed(at);
            self.rows.push([embedded[0], embedded[1], embedded[2], weight, reach, x, y, high, low]);
        }
        self.rows.measure_boxes();
        Ok(())
    }
}
