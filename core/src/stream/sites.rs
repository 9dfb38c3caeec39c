//! The open sites and the candidates, which every rule shares.

use super::codec::{Reader, Writer};
use super::gauge::Gauge;
use super::index::{Index, place};
use super::{Error, Model, Options};
use crate::support::memory::{Arena, Array, Bytes};
use crate::{Customer, Point, Real};

/// The index of a site that is no candidate.
const NO_INDEX: u64 = u64::MAX;

/// An open site.
#[derive(Clone, Copy, Debug, PartialEq)]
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
pub(super) struct Spot<T> {
    pub(super) at: Point<T>,
    pub(super) index: u64,
}

impl<T> Spot<T> {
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
    records: Array<'m, [u64; 2]>,
    open: Index<'m, T, 4>,
    candidates: Index<'m, T, 4>,
}

impl<'m, T: Real> Sites<'m, T> {
    /// What a site takes in a snapshot.
    pub(super) const STORED: usize = 2 * size_of::<T>() + 16;

    pub(super) const fn bytes(options: &Options<T>) -> Bytes {
        let room = options.max_sites;
        let indexes =
            Index::<T, 4>::bytes(room).and(Index::<T, 4>::bytes(options.candidates.len()));
        indexes.array::<[T; 2]>(room).array::<[u64; 2]>(room)
    }

    #[inline(never)]
    pub(super) fn new(options: &Options<'m, T>, arena: &mut Arena<'m>) -> Self {
        let mut candidates = Index::new(options.candidates.len(), arena);
        options.candidates.iter().for_each(|at| candidates.add(options.gauge.embed(*at)));
        let room = options.max_sites;
        let (points, records, open) =
            (arena.dirty(room), arena.dirty(room), Index::new(room, arena));
        Self { options: *options, customers: 0, points, records, open, candidates }
    }

    #[inline]
    pub(super) fn gauge(&self) -> Gauge<T> {
        self.options.gauge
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
        let [index, opened_at] = self.records[site];
        Site { at: self.point(site), index, opened_at }
    }

    #[inline]
    pub(super) fn way(&self, from: Point<T>, site: usize) -> Nearest<T> {
        Nearest { site, distance: self.gauge().distance(from, self.point(site)) }
    }

    /// The nearest open site. Before the first opens, its distance is infinite.
    pub(super) fn nearest(&mut self, at: Point<T>) -> Nearest<T> {
        if self.len() == 0 {
            return Nearest { site: 0, distance: T::INFINITY };
        }
        let site = self.open.nearest(self.gauge(), self.gauge().embed(at));
        self.way(at, site)
    }

    /// The spot nearest to a customer that the model allows.
    pub(super) fn spot_for(&mut self, at: Point<T>, customer: u64) -> Spot<T> {
        match self.options.chosen_model() {
            Model::Region => Spot::anywhere(at),
            Model::Customers => Spot { at, index: customer },
            Model::Fixed => {
                let index = self.candidates.nearest(self.gauge(), self.gauge().embed(at));
                self.candidate(index)
            }
        }
    }

    fn candidate(&self, index: usize) -> Spot<T> {
        let at = self.options.candidates.get(index).copied().unwrap_or_default();
        Spot { at, index: index as u64 }
    }

    /// Of the candidates within `radius` of `at`, the one of least `rank`.
    #[inline(never)]
    pub(super) fn best_candidate<R: PartialOrd + Copy>(
        &mut self,
        at: Point<T>,
        radius: T,
        rank: impl Fn(Point<T>) -> R,
    ) -> Option<(Spot<T>, R)> {
        let (gauge, all) = (self.gauge(), self.options.candidates);
        let (from, limit) = (gauge.embed(at), gauge.key_above(radius));
        let mut best = None;
        self.candidates.tidy();
        let wanted = |_: &Option<(R, usize)>, key, _| key <= limit;
        self.candidates.search(gauge, from, &mut best, wanted, |best, _, items| {
            for item in items.iter().filter(|item| gauge.key(from, place(item)) <= limit) {
                let index = item[3].to_usize();
                let found = (rank(all.get(index).copied().unwrap_or_default()), index);
                if best.is_none_or(|best| found < best) {
                    *best = Some(found);
                }
            }
        });
        best.map(|(rank, index)| (self.candidate(index), rank))
    }

    /// The site at a spot, which is opened if there is none. There must be room.
    pub(super) fn site_at(&mut self, spot: Spot<T>) -> usize {
        let nearest = self.nearest(spot.at);
        if nearest.distance == T::ZERO { nearest.site } else { self.open(spot) }
    }

    /// Opens a site at a spot that has none. There must be room.
    pub(super) fn open(&mut self, spot: Spot<T>) -> usize {
        self.push(Site { at: spot.at, index: spot.index, opened_at: self.customers })
    }

    fn push(&mut self, Site { at, index, opened_at }: Site<T>) -> usize {
        let site = self.len();
        (self.points[site], self.records[site]) = ([at.x, at.y], [index, opened_at]);
        self.open.add(self.gauge().embed(at));
        site
    }

    /// Serves a customer, and first opens the spot nearest to it if `is_worth` what it would save.
    pub(super) fn offer(
        &mut self,
        Customer { at, weight }: Customer<T>,
        is_worth: impl FnOnce(T) -> bool,
    ) -> Nearest<T> {
        let nearest = self.nearest(at);
        if self.is_full() {
            return nearest;
        }
        let spot = self.spot_for(at, self.customers);
        let distance = self.gauge().distance(at, spot.at);
        let gain = nearest.distance - distance;
        if self.len() == 0 || (gain > T::ZERO && is_worth(weight * gain)) {
            return Nearest { site: self.site_at(spot), distance };
        }
        nearest
    }

    pub(super) fn save(&self, out: &mut Writer) {
        for (point, record) in self.points.iter().zip(self.records.iter()).take(self.len()) {
            out.all(point);
            out.all(record);
        }
    }

    pub(super) fn load(&mut self, count: usize, from: &mut Reader) -> Result<(), Error> {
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
            Reader::require(is_allowed && is_in_order && self.gauge().admits(at))?;
            self.push(Site { at, index, opened_at });
            earliest = opened_at;
        }
        Reader::require((count == 0) == (self.customers == 0))
    }
}
