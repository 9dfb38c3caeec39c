//! What is asked, and what is answered.

use core::ops::ControlFlow;

use super::directions::Directions;
use super::region::{in_range, ring_area};
use super::vector::{Rect, Vector};
use super::watch::Watch;
use super::{Error, Region};
use crate::locate::Progress;
use crate::support::{Sum, USUAL_INTERVAL, by_reference, setters};
use crate::{Customer, Point, Real};

/// A bound is lowered by this many ε for rounding. It is an allowance: only the verifier proves.
pub(super) const ROUNDING: f64 = 256.0;

/// A bound less that allowance.
pub(super) fn lowered<T: Real>(bound: T) -> T {
    (bound * (T::ONE - T::of(ROUNDING) * T::EPSILON)).greater(T::ZERO)
}

/// Demand, the places where a site may stand, and the directions of travel.
///
/// ```
/// use minisum_core::weber::{Problem, Region, straight};
/// use minisum_core::{Customer, Point};
/// let square = [(0.0, 0.0), (2.0, 0.0), (2.0, 2.0), (0.0, 2.0)].map(|(x, y)| Point::new(x, y));
/// let school = [Customer::new(9.0, 1.0, 2.0)];
/// let problem = Problem::weighted(Region::new(&square, &[4])?, &[1.0], &school)?;
/// let solution = straight::solve(&problem, &mut [0; straight::bytes_needed::<f64>(5, 2)])?;
/// assert_eq!(solution.site(), Point::new(1.5, 1.0));
/// # Ok::<(), minisum_core::weber::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a, T> {
    pub(super) region: Region<'a, T>,
    pub(super) densities: Option<&'a [T]>,
    pub(super) customers: &'a [Customer<T>],
    pub(super) allowed: Option<Region<'a, T>>,
    pub(super) directions: Directions<T>,
    /// Around the region and the customers.
    pub(super) bounds: Rect<T>,
    total: T,
    pub(super) interval: u32,
    pub(super) is_assumed_valid: bool,
}

impl<'a, T: Real> Problem<'a, T> {
    /// Demand spread evenly over a region, in which the site must stand. Travel is along the axes.
    pub fn new(region: Region<'a, T>) -> Result<Self, Error> {
        Self::pose(region, None, &[], &Watch::silent())
    }

    /// Demand with a density for each ring, and at points.
    ///
    /// A hole has the density of its outline, and overlaps add up. The site must stand in the
    /// region, whatever the density there, or anywhere if it is [`Region::EMPTY`].
    pub fn weighted(
        region: Region<'a, T>,
        densities: &'a [T],
        customers: &'a [Customer<T>],
    ) -> Result<Self, Error> {
        Self::pose(region, Some(densities), customers, &Watch::silent())
    }

    /// As [`Problem::weighted`], or with neither densities nor customers as [`Problem::new`].
    ///
    /// Those take linear time. The callback runs at this [interval](Self::interval), which the
    /// problem keeps, and cannot stop it.
    pub fn new_with(
        region: Region<'a, T>,
        densities: &'a [T],
        customers: &'a [Customer<T>],
        interval: u32,
        callback: impl FnMut(&Progress<T>) -> ControlFlow<()>,
    ) -> Result<Self, Error> {
        let densities = (!densities.is_empty() || !customers.is_empty()).then_some(densities);
        let callback = by_reference(callback);
        let problem = Self::pose(region, densities, customers, &Watch::start(interval, &callback))?;
        Ok(problem.interval(interval))
    }

    /// Lets the site stand in this region instead.
    pub fn allowed(self, region: Region<'a, T>) -> Result<Self, Error> {
        self.allowed_with(region, |_| ControlFlow::Continue(()))
    }

    /// As [`Problem::allowed`]. The callback runs at the [interval](Self::interval), and cannot
    /// stop it.
    pub fn allowed_with(
        self,
        region: Region<'a, T>,
        callback: impl FnMut(&Progress<T>) -> ControlFlow<()>,
    ) -> Result<Self, Error> {
        let area = region.measure(&Watch::start(self.interval, &by_reference(callback)));
        if area > T::ZERO { Ok(Self { allowed: Some(region), ..self }) } else { Err(Error::NoArea) }
    }

    /// Travels along `count` evenly spaced directions, the first at `degrees` from the x axis.
    ///
    /// Only [`straight`](super::straight) takes any but the default, which is 2 and 0.
    pub fn directions(self, count: usize, degrees: T) -> Result<Self, Error> {
        let valid = count >= 2 && degrees.abs() <= T::of(360.0);
        let directions = Directions { count, rotation: degrees };
        valid.then_some(Self { directions, ..self }).ok_or(Error::Directions)
    }

    setters! {
        /// Sets the most steps between two calls of a solver's callback. A step is at most about
        /// 1,000 instructions on a Cortex-M0 in `f32`. The default is 10,000. It changes no result.
        interval(steps: u32) => interval = steps;
    }

    /// Spares the solvers their check of the rings, for a caller that has made its own.
    ///
    /// If the rings are not valid after all, the figures mean nothing.
    #[must_use]
    pub const fn assume_valid(mut self) -> Self {
        self.is_assumed_valid = true;
        self
    }

    /// The number of vertices, allowed ones too, and customers: what `bytes_needed` takes.
    pub fn size(&self) -> usize {
        let allowed = self.allowed.map_or(0, |allowed| allowed.vertices().len());
        self.region.vertices().len() + allowed + self.customers.len()
    }

    /// How many directions there are, and the first one's angle in degrees.
    pub(crate) fn orientations(&self) -> (usize, T) {
        (self.directions.count, self.directions.rotation)
    }

    /// Whether the demand may be other than even over the union of the polygons.
    pub(crate) fn is_weighted(&self) -> bool {
        self.densities.is_some() || self.region.may_overlap()
    }

    pub(crate) fn has_allowed_region(&self) -> bool {
        self.allowed.is_some()
    }

    fn pose(
        region: Region<'a, T>,
        densities: Option<&'a [T]>,
        customers: &'a [Customer<T>],
        watch: &Watch<T>,
    ) -> Result<Self, Error> {
        let weights = customers.iter().map(|customer| &customer.weight);
        let weights = densities.unwrap_or_default().iter().chain(weights);
        let is_valid = watch.each(1, weights).all(|weight| weight.is_amount());
        if !is_valid || densities.is_some_and(|all| all.len() != region.ends().len()) {
            return Err(Error::Weight);
        }
        let places = || watch.each(1, customers.iter()).map(|customer| customer.at);
        if !places().all(in_range) {
            return Err(Error::Coordinate);
        }
        let bounds = Rect::of(watch.over(1, region.vertices()).copied().chain(places()));
        let raw = Self {
            region,
            densities,
            customers,
            allowed: None,
            directions: Directions::AXES,
            bounds,
            total: T::ONE,
            interval: USUAL_INTERVAL,
            is_assumed_valid: false,
        };
        let spread = raw.rings().map(|(ring, density)| density * ring_area(ring, watch));
        match Sum::of(spread.chain(watch.each(1, raw.shares()).map(|(_, weight)| weight))) {
            total if total.is_finite() && total >= T::MIN_POSITIVE => Ok(Self { total, ..raw }),
            _ if densities.is_none() => Err(Error::NoArea),
            total if total.is_finite() => Err(Error::NoDemand),
            _ => Err(Error::Weight),
        }
    }

    /// Each ring with its density, scaled so that all demand adds up to 1.
    pub(super) fn rings(&self) -> impl Iterator<Item = (&'a [Point<T>], T)> {
        self.region.rings().enumerate().map(|(index, ring)| {
            let density = self.densities.and_then(|densities| densities.get(index));
            (ring, density.map_or(T::ONE, |density| *density) / self.total)
        })
    }

    /// The scaled density of the ring that has this vertex.
    pub(super) fn density_at(&self, vertex: u32) -> T {
        let ring = self.region.ends().partition_point(|end| *end <= vertex);
        self.densities.map_or(T::ONE, |all| all.get(ring).copied().unwrap_or_default()) / self.total
    }

    /// The allowed region, as a problem with the same origin.
    pub(super) fn without_demand(&self) -> Option<Self> {
        Some(Self { region: self.allowed?, densities: Some(&[]), customers: &[], ..*self })
    }

    /// Each customer with its share of all demand.
    pub(super) fn shares(&self) -> impl Iterator<Item = (Point<T>, T)> + Clone {
        self.customers.iter().map(|customer| (customer.at, customer.weight / self.total))
    }

    /// One of [`Problem::shares`].
    pub(super) fn share(&self, customer: usize) -> (Point<T>, T) {
        let customer = self.customers.get(customer);
        customer.map_or(Default::default(), |it| (it.at, it.weight / self.total))
    }

    /// The bounds of each ring of the allowed region, relative to the origin.
    pub(super) fn plots(&self, watch: &Watch<T>) -> impl Iterator<Item = Rect<T>> {
        let rings = self.allowed.iter().flat_map(Region::rings);
        let local = |vertex: &Point<T>| vertex.minus(self.origin());
        rings.map(move |ring| Rect::of(watch.each(1, ring.iter().map(local))))
    }

    /// Every vertex and customer.
    pub(super) fn points(&self) -> impl Iterator<Item = Point<T>> {
        let allowed = self.allowed.map_or(&[][..], |allowed| allowed.vertices());
        let places = self.customers.iter().map(|customer| customer.at);
        self.region.vertices().iter().chain(allowed).copied().chain(places)
    }

    /// Where a site may stand under straight distance, or `None` for anywhere.
    pub(super) fn feasible(&self) -> Option<Region<'a, T>> {
        self.allowed.or((!self.region.ends().is_empty()).then_some(self.region))
    }

    /// Solvers measure from here, so that large coordinates cost no precision.
    pub(super) fn origin(&self) -> Point<T> {
        self.bounds.low
    }

    pub(super) fn extent(&self) -> T {
        self.bounds.size().length()
    }

    pub(super) fn along_axes(&self) -> Result<(), Error> {
        (self.directions == Directions::AXES).then_some(()).ok_or(Error::Directions)
    }
}

/// A site, and how good it is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Solution<T> {
    site: Point<T>,
    cost: T,
    lower_bound: T,
}

impl<T: Real> Solution<T> {
    /// Lowers `bound` by an allowance for rounding.
    pub(super) fn new(site: Point<T>, cost: T, bound: T) -> Self {
        Self { site, cost, lower_bound: lowered(bound.lesser(cost)) }
    }

    /// The site. It is in the closed region where it may stand, exactly.
    pub fn site(&self) -> Point<T> {
        self.site
    }

    /// The mean distance from the site to the demand.
    pub fn cost(&self) -> T {
        self.cost
    }

    /// A mean distance that no site beats, as far as floating point can tell.
    pub fn lower_bound(&self) -> T {
        self.lower_bound
    }
}
