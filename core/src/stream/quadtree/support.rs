//! What a quadrant keeps of its customers to place a site, and how it then does.

use super::tiling::{GridCell, Tiling, clamp, shifted};
use super::tree::Leaf;
use crate::stream::history::{join_number, split_number};
use crate::stream::metric::Metric;
use crate::stream::sites::{Location, Sites};
use crate::stream::{Model, Options, Placement};
use crate::{Customer, Point, Real};

/// The customers' weight, their unwrapped mean, and the `x`, `y` and number of the one to open at.
pub(super) type Support<T> = [T; 7];

pub(super) const fn is_needed<T: Real>(options: &Options<T>) -> bool {
    let choices = (options.placement, options.chosen_model());
    matches!(choices, (Placement::Mean, _) | (Placement::Centre, Model::Customers))
}

pub(super) fn is_sound<T: Real>(
    metric: impl Metric<T>,
    support: &Support<T>,
    sites: &Sites<T>,
) -> bool {
    let [weight, .., x, y, high, low] = *support;
    let is_past = metric.admits(Point::new(x, y)) && join_number(high, low) < sites.customers;
    support.iter().all(|value| value.is_finite()) && weight >= T::ZERO && is_past
}

/// A quadrant with its place in the world.
pub(super) struct Quadrant<'t, T, M> {
    metric: M,
    tiling: &'t Tiling<T>,
    corner: GridCell,
    side: i64,
}

impl<'t, T: Real, M: Metric<T>> Quadrant<'t, T, M> {
    pub(super) fn new(metric: M, tiling: &'t Tiling<T>, leaf: &Leaf, inside: GridCell) -> Self {
        Self { metric, tiling, corner: leaf.corner(inside), side: leaf.side() }
    }

    /// The point at this many steps along the diagonal.
    fn along(&self, steps: i64) -> Point<T> {
        self.tiling.point(self.metric, shifted(self.corner, steps), self.corner[1])
    }

    /// Adds a customer to the support. Of it and the one kept so far, the one nearer to the
    /// centre, or to the mean so far, is kept.
    pub(super) fn note(&self, support: &mut Support<T>, sites: &Sites<T>, customer: Customer<T>) {
        let [before, mean_x, mean_y, x, y, high, low] = support;
        let (weight, at) =
            (*before + customer.weight, self.tiling.unwrapped(self.metric, customer.at));
        let share = if *before > T::ZERO { customer.weight / weight } else { T::ONE };
        *mean_x += (at.x - *mean_x) * share;
        *mean_y += (at.y - *mean_y) * share;
        if sites.options.chosen_model() == Model::Customers {
            let target = match sites.options.placement {
                Placement::Mean => Point::new(*mean_x, *mean_y),
                _ => self.along(self.side / 2),
            };
            let distance = |from| self.metric.distance(from, target);
            if *before == T::ZERO || distance(customer.at) < distance(Point::new(*x, *y)) {
                (*x, *y) = (customer.at.x, customer.at.y);
                [*high, *low] = split_number(sites.customers);
            }
        }
        *before = weight;
    }

    /// Where its site goes, or `None` in the fixed model if no candidate is near enough.
    ///
    /// `last` is the arriving customer, which is all the support that a new tile has.
    #[inline(never)]
    pub(super) fn location(
        &self,
        support: Option<&Support<T>>,
        sites: &mut Sites<T>,
        last: Point<T>,
    ) -> Option<Location<T>> {
        let centre = self.along(self.side / 2);
        let valid = |at| self.tiling.confine(self.metric, at, last);
        let target = match (sites.options.placement, support) {
            (Placement::Centre, _) => valid(centre),
            (Placement::Mean, Some(&[_, x, y, ..])) => valid(Point::new(x, y)),
            _ => last,
        };
        match (sites.options.chosen_model(), support) {
            (Model::Region, _) => Some(Location::anywhere(target)),
            (Model::Customers, Some(&[.., x, y, high, low])) => {
                Some(Location { at: Point::new(x, y), index: join_number(high, low) })
            }
            (Model::Customers, None) => Some(Location { at: last, index: sites.customers }),
            (Model::Fixed, _) => self.candidate(sites, target),
        }
    }

    /// The candidate nearest to the quadrant, and then to `target`, if it is within two diagonals.
    fn candidate(&self, sites: &mut Sites<T>, target: Point<T>) -> Option<Location<T>> {
        let (metric, corners) = (self.metric, [self.along(0), self.along(self.side)]);
        let diagonal = self.tiling.diagonal(metric, self.side);
        let nearest = sites.location_for(metric, target, 0).at;
        let distance = metric.distance(target, nearest);
        // The target is in the quadrant, so no candidate is then within two diagonals of that.
        if distance > diagonal * T::of(3.0) {
            return None;
        }
        let rank = |at: Point<T>| {
            let unwrapped = self.tiling.unwrapped(self.metric, at);
            [metric.distance(unwrapped, clamp(unwrapped, corners)), metric.distance(at, target)]
        };
        let (location, gap) = sites.best_candidate(metric, target, distance + diagonal, rank)?;
        (gap <= diagonal * T::TWO).then_some(location)
    }
}
