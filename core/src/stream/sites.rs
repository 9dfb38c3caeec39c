//! The open sites and the candidates, which every rule shares.

use super::codec::{Decoder, Encoder};
use super::index::{KdForest, number, place};
use super::metric::{Metric, StreamMetric};
use super::{Error, Model, Options};
use crate::support::{Arena, Array, Bytes};
use crate::{Customer, Point, Real};

/// The index of a site that is no candidate.
const NO_INDEX: u64 = u64::MAX;

/// An open site.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Site<T> {
    at: Point<T>,
    index: u64,
    opened_at: u64,
}

impl<T: Copy> Site<T> {
    /// Where it stands.
    pub fn point(&self) -> Point<T> {
        self.at
    }

    /// The candidate in the fixed model, or the customer in the customers model, counted from 0.
    pub fn index(&self) -> Option<u64> {
        (self.index != NO_INDEX).then_some(self.index)
    }

    /// The customer at whose arrival it opened, counted from 0. That customer could use it.
    pub fn opened_at(&self) -> u64 {
        self.opened_at
    }
}

/// A place where a site could open, with what [`Site::index`] would be.
#[derive(Clone, Copy, Debug)]
pub(super) struct Location<T> {
    pub(super) at: Point<T>,
    pub(super) index: u64,
}

impl<T> Location<T> {
    pub(super) fn anywhere(at: Point<T>) -> Self {
        Self { at, index: NO_INDEX }
    }
}

/// A site and the distance to it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Nearest<T> {
    pub(super) site: usize,
    pub(super) distance: T,
}

#[derive(Debug)]
pub(super) struct Sites<'m, T> {
    pub(super) options: Options<'m, T>,
    /// How many customers have been served, and so the number of the one that is arriving.
    pub(super) customers: u64,
    points: Array<'m, [T; 2]>,
    /// `index` and `opened_at`.
    records: &'m mut [[u64; 2]],
    open: KdForest<'m, T, 4>,
    candidates: KdForest<'m, T, 4>,
}

impl<'m, T: Real> Sites<'m, T> {
    /// What a site takes in a snapshot.
    pub(super) const STORED: usize = 2 * size_of::<T>() + 16;

    pub(super) const fn bytes(options: &Options<T>) -> Bytes {
        let room = options.max_sites;
        let indexes =
            KdForest::<T, 4>::bytes(room).and(KdForest::<T, 4>::bytes(options.candidates.len()));
        indexes.array::<[T; 2]>(room).array::<[u64; 2]>(room)
    }

    pub(super) fn new(
        metric: impl Metric<T>,
        options: &Options<'m, T>,
        arena: &mut Arena<'m>,
    ) -> Self {
        let mut candidates = KdForest::new(options.candidates.len(), arena);
        options.candidates.iter().for_each(|at| candidates.add(metric.embed(*at)));
        let room = options.max_sites;
        let (points, records, open) =
            (arena.dirty(room), arena.dirty(room).into_slice(), KdForest::new(room, arena));
        Self { options: *options, customers: 0, points, records, open, candidates }
    }

    #[inline]
    pub(super) fn metric(&self) -> StreamMetric<T> {
        self.options.metric
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.open.len()
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.open.len() == self.open.room()
    }

    #[inline]
    pub(super) fn point(&self, site: usize) -> Point<T> {
        let [x, y] = self.points[site];
        Point::new(x, y)
    }

    pub(super) fn get(&self, site: usize) -> Site<T> {
        let [index, opened_at] = self.records.get(site).copied().unwrap_or_default();
        Site { at: self.point(site), index, opened_at }
    }

    #[inline]
    pub(super) fn trip(&self, metric: impl Metric<T>, from: Point<T>, site: usize) -> Nearest<T> {
        Nearest { site, distance: metric.distance(from, self.point(site)) }
    }

    /// The nearest open site. Before the first opens, its distance is infinite.
    pub(super) fn nearest(&mut self, metric: impl Metric<T>, at: Point<T>) -> Nearest<T> {
        if self.len() == 0 {
            return Nearest { site: 0, distance: T::INFINITY };
        }
        let site = self.open.nearest(metric, metric.embed(at));
        self.trip(metric, at, site)
    }

    /// The location nearest to a customer that the model allows.
    pub(super) fn location_for(
        &mut self,
        metric: impl Metric<T>,
        at: Point<T>,
        customer: u64,
    ) -> Location<T> {
        match self.options.chosen_model() {
            Model::Region => Location::anywhere(at),
            Model::Customers => Location { at, index: customer },
            Model::Fixed => {
                let index = self.candidates.nearest(metric, metric.embed(at));
                self.candidate(index)
            }
        }
    }

    fn candidate(&self, index: usize) -> Location<T> {
        let at = self.options.candidates.get(index).copied().unwrap_or_default();
        Location { at, index: index as u64 }
    }

    /// Of the candidates within `radius` of `at`, the one of least `rank`, and that rank's first
    /// number. The second settles ties, and then the index does.
    #[inline(never)]
    pub(super) fn best_candidate(
        &mut self,
        metric: impl Metric<T>,
        at: Point<T>,
        radius: T,
        rank: impl Fn(Point<T>) -> [T; 2],
    ) -> Option<(Location<T>, T)> {
        let all = self.options.candidates;
        let (from, limit) = (metric.embed(at), metric.key_above(radius));
        let mut best = [T::INFINITY; 3];
        self.candidates.rebuild();
        let wanted = |_: &[T; 3], key, _| key <= limit;
        self.candidates.search(metric, from, &mut best, wanted, |best, _, items| {
            for item in items.iter().filter(|item| metric.key(from, place(item)) <= limit) {
                let [first, second] = rank(all.get(number(item[3])).copied().unwrap_or_default());
                let wins_tie = second < best[1] || second == best[1] && item[3] < best[2];
                if first < best[0] || first == best[0] && wins_tie {
                    *best = [first, second, item[3]];
                }
            }
        });
        (best[2] < T::INFINITY).then(|| (self.candidate(number(best[2])), best[0]))
    }

    /// The site at a location, which is opened if there is none. There must be room.
    pub(super) fn site_at(&mut self, metric: impl Metric<T>, location: Location<T>) -> usize {
        let nearest = self.nearest(metric, location.at);
        if nearest.distance == T::ZERO { nearest.site } else { self.open(metric, location) }
    }

    /// Opens a site at a location that has none. There must be room.
    pub(super) fn open(&mut self, metric: impl Metric<T>, location: Location<T>) -> usize {
        self.push(
            metric,
            Site { at: location.at, index: location.index, opened_at: self.customers },
        )
    }

    fn push(&mut self, metric: impl Metric<T>, Site { at, index, opened_at }: Site<T>) -> usize {
        let site = self.len();
        self.points[site] = [at.x, at.y];
        if let Some(record) = self.records.get_mut(site) {
            *record = [index, opened_at];
        }
        self.open.add(metric.embed(at));
        site
    }

    /// Serves a customer, and first opens the location nearest to it if `is_worth` what it would
    /// save.
    pub(super) fn offer(
        &mut self,
        metric: impl Metric<T>,
        Customer { at, weight }: Customer<T>,
        is_worth: impl FnOnce(T) -> bool,
    ) -> Nearest<T> {
        let nearest = self.nearest(metric, at);
        if self.is_full() {
            return nearest;
        }
        let location = self.location_for(metric, at, self.customers);
        let distance = metric.distance(at, location.at);
        let gain = nearest.distance - distance;
        if self.len() == 0 || (gain > T::ZERO && is_worth(weight * gain)) {
            return Nearest { site: self.site_at(metric, location), distance };
        }
        nearest
    }

    pub(super) fn save(&self, out: &mut Encoder) {
        for (point, record) in self.points.iter().zip(self.records.iter()).take(self.len()) {
            out.all(point);
            out.all(record);
        }
    }

    pub(super) fn load(
        &mut self,
        metric: impl Metric<T>,
        count: usize,
        from: &mut Decoder,
    ) -> Result<(), Error> {
        let mut earliest = 0;
        for _ in 0..count {
            let ([x, y], [index, opened_at]) = (from.array()?, from.array::<u64, 2>()?);
            let at = Point::new(x, y);
            let is_allowed = match self.options.chosen_model() {
                Model::Region => index == NO_INDEX,
                Model::Customers => index <= opened_at,
                Model::Fixed => {
                    let index = usize::try_from(index).unwrap_or(usize::MAX);
                    self.options.candidates.get(index) == Some(&at)
                }
            };
            let is_in_order = (earliest..self.customers).contains(&opened_at);
            Decoder::require(is_allowed && is_in_order && metric.admits(at))?;
            self.push(metric, Site { at, index, opened_at });
            earliest = opened_at;
        }
        Decoder::require((count == 0) == (self.customers == 0))
    }
}
