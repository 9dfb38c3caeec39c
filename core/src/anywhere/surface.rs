//! What the search needs of a space in which a site may stand at any point.

use bytemuck::Pod;

use super::{Workspace, geometric};
use crate::space::{Metric, Origin, Plane, Space};
use crate::support::Watch;
use crate::{Customer, Point, Real};

pub(super) trait Surface<T: Real>: Space<Real = T> + Sized {
    /// A customer, as [`Self::median`] takes it.
    type Member: Pod;

    /// The steps that the index takes for one distance, and to take in a point.
    const DISTANCE_STEPS: usize;
    const POINT_STEPS: usize;

    /// Whether its distances are of a kind under which sites may stand anywhere.
    fn is_free(&self) -> bool;

    fn has(&self, point: Point<T>) -> bool;

    fn customer_at(&self, customer: usize) -> Customer<T>;

    /// Any point, as the start of many distances.
    fn origin_at(&self, point: Point<T>) -> Origin<T>;

    /// `embedded` is where the index has the customer.
    fn member(customer: Customer<T>, embedded: [T; 3]) -> Self::Member;

    /// A point from which no short move lowers the weighted distance to the members. They may be
    /// reordered. With no weight at all, it gives `start`.
    fn median(&self, members: &mut [Self::Member], start: Point<T>, watch: &Watch<T>) -> Point<T>;

    /// Whether such a point is surely the best for all customers, if none is farther from it.
    fn is_convex_within(&self, distance: T) -> bool;

    /// The cost of sites, given what the index makes of it.
    fn cost(workspace: &mut Workspace<T, Self>, sites: &[Point<T>], indexed: T) -> T;
}

impl<T: Real> Surface<T> for Plane<'_, T> {
    /// That is x, y and weight.
    type Member = [T; 3];

    const DISTANCE_STEPS: usize = 2;
    const POINT_STEPS: usize = 1;

    fn is_free(&self) -> bool {
        self.free_metric().is_some()
    }

    fn has(&self, point: Point<T>) -> bool {
        point.x.is_finite() && point.y.is_finite()
    }

    fn customer_at(&self, customer: usize) -> Customer<T> {
        self.customer(customer)
    }

    fn origin_at(&self, point: Point<T>) -> Origin<T> {
        self.origin(point)
    }

    fn member(customer: Customer<T>, _: [T; 3]) -> [T; 3] {
        [customer.at.x, customer.at.y, customer.weight]
    }

    fn median(&self, members: &mut [[T; 3]], start: Point<T>, watch: &Watch<T>) -> Point<T> {
        geometric::median(self.free_metric().unwrap_or(Metric::Euclidean), members, start, watch)
    }

    fn is_convex_within(&self, _: T) -> bool {
        true
    }

    fn cost(_: &mut Workspace<T, Self>, _: &[Point<T>], indexed: T) -> T {
        indexed
    }
}
