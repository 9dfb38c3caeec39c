//! Points on a sphere.

use super::arc::{self, SHORT, TINY, angle, arcsine, embed, tiny_arcsine};
use super::no_router::NoRouter;
use super::places::{Map, Ruler};
use super::point_set::PointSet;
use super::sealed::{Geometry, Origin, Properties, TreeScan};
use super::{Error, Rounding, Space};
use crate::support::Lanes;
use crate::{Customer, Point, Real};

/// The Earth's mean radius in kilometres.
pub(crate) const EARTH: f64 = 6371.0088;

/// Customers and candidates by longitude (`x`) and latitude (`y`), with great-circle distances.
///
/// ```
/// use minisum_core::Customer;
/// use minisum_core::space::{Space, Sphere};
///
/// // One degree of the equator, across the antimeridian.
/// let customers = [Customer::new(179.5, 0.0, 1.0), Customer::new(-179.5, 0.0, 1.0)];
/// let kilometres: f64 = Sphere::new(&customers)?.distance(0, 1);
/// assert!((kilometres - 111.195).abs() < 0.001);
/// # Ok::<(), minisum_core::space::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Sphere<'a, T> {
    places: PointSet<'a, T>,
    radius: T,
    rounding: Rounding,
}

impl<'a, T: Real> Sphere<'a, T> {
    /// The Earth, with a radius of 6371.0088 km, where every customer is a candidate.
    pub fn new(customers: &'a [Customer<T>]) -> Result<Self, Error> {
        let places = PointSet::new(customers, Self::is_valid)?;
        Ok(Self { places, radius: T::of(EARTH), rounding: Rounding::None })
    }

    /// Allows sites only at these points.
    pub fn with_candidates(self, candidates: &'a [Point<T>]) -> Result<Self, Error> {
        Ok(Self { places: self.places.with_candidates(candidates, Self::is_valid)?, ..self })
    }

    /// Sets the radius, and with it the unit of distance.
    pub fn with_radius(self, radius: T) -> Result<Self, Error> {
        let valid = radius > T::ZERO && radius.is_finite();
        if valid { Ok(Self { radius, ..self }) } else { Err(Error::Radius) }
    }

    /// Rounds each distance.
    #[must_use]
    pub fn with_rounding(self, rounding: Rounding) -> Self {
        Self { rounding, ..self }
    }

    pub(crate) fn is_valid(point: &Point<T>) -> bool {
        point.x.is_finite() && point.y.abs() <= T::of(90.0)
    }

    pub(crate) fn is_unrounded(&self) -> bool {
        self.rounding == Rounding::None
    }

    pub(crate) fn radius(&self) -> T {
        self.radius
    }

    pub(crate) fn customer(&self, customer: usize) -> Customer<T> {
        self.places.customers.get(customer).copied().unwrap_or_default()
    }

    /// Any point, as the start of many distances. It is no candidate, so the short ones are not
    /// measured again, and keep the index's noise.
    pub(crate) fn origin(point: Point<T>) -> Origin<T> {
        Origin { at: embed(point), position: usize::MAX }
    }

    /// Several times what a distance can be off by before it is rounded.
    fn unrounded_error(&self, length: T) -> T {
        (self.radius + length * T::of(4.0)) * (T::EPSILON * T::of(16.0))
    }
}

impl<T: Real> Space for Sphere<'_, T> {
    type Real = T;

    fn customer_count(&self) -> usize {
        self.places.customers.len()
    }

    fn candidate_count(&self) -> usize {
        self.places.candidate_count()
    }

    fn weight(&self, customer: usize) -> T {
        self.places.weight(customer)
    }

    fn distance(&self, customer: usize, candidate: usize) -> T {
        let pair = self.places.customer(customer).zip(self.places.candidate(candidate));
        let Some((from, to)) = pair else { return T::INFINITY };
        self.rounding.apply(arc::half_angle(from, to) * (self.radius * T::TWO))
    }
}

impl<T: Real> Geometry<T> for Sphere<'_, T> {
    const AXES: usize = 3;
    const STEPS: u32 = 4;
    // A tenth of the gap that counts as optimal: distances under 28 m on the Earth. In `f32` the
    // noise is 1.5 m, which is about the spacing of the coordinates themselves.
    const NOISE_SHARE: Option<f64> = if T::MANTISSA_DIGITS > 24 { Some(1e-10) } else { None };
    type Reach = TreeScan<T>;
    type Router = NoRouter;

    fn properties(&self) -> Properties<T> {
        Properties {
            diameter: self.radius * T::of(3.2) + self.rounding.slack(),
            noise: self.radius * T::EPSILON * T::TWO,
            whole: self.rounding != Rounding::None,
            lacks_routes: false,
            shared: self.places.candidates.is_none(),
        }
    }

    fn map(&self) -> Option<Map<'_, T>> {
        Some(self.places.map(Ruler::Sphere(self.radius), self.rounding))
    }

    fn embed_customer(&self, customer: usize) -> [T; 3] {
        embed(self.places.customer(customer).unwrap_or_default())
    }

    fn embed_candidate(&self, candidate: usize) -> [T; 3] {
        embed(self.places.candidate(candidate).unwrap_or_default())
    }

    #[cfg_attr(feature = "std", inline(always))]
    fn span(&self, distance: T) -> T {
        // A chord is no longer than its arc. The factor is 1/2, and a little for rounding.
        let chord = (distance + self.rounding.slack()) * (T::of(0.500005) / self.radius);
        // The index has the noise that a remeasured distance is rid of.
        if Self::NOISE_SHARE.is_some() { chord + T::EPSILON * T::TWO } else { chord }
    }

    #[cfg_attr(feature = "std", inline(always))]
    fn measure(&self, origin: &Origin<T>, axes: &[Lanes<T>], _: usize, out: &mut Lanes<T>) {
        let [x, y, z] = axes.first_chunk().map_or([T::ZEROS; 3], |axes| axes.each_ref());
        let ([to_x, to_y, to_z], diameter) = (origin.at, self.radius * T::TWO);
        out.update(|k, _| square(x[k] - to_x, y[k] - to_y, z[k] - to_z));
        // The choice is made on the squares, so that it need not wait for their roots.
        let widest = out.greatest();
        *out = if widest <= T::of(TINY * TINY) {
            Lanes::each(
                #[inline(always)]
                |k| tiny_arcsine(out[k].sqrt()) * diameter,
            )
        } else if widest <= T::of(SHORT * SHORT) {
            Lanes::each(
                #[inline(always)]
                |k| arcsine(out[k].sqrt()) * diameter,
            )
        } else {
            let cos = |k: usize| square(x[k] + to_x, y[k] + to_y, z[k] + to_z).sqrt();
            Lanes::each(
                #[inline(always)]
                |k| angle(out[k].sqrt(), cos(k)) * diameter,
            )
        };
        self.rounding.apply_to_lanes(out);
    }

    #[cfg_attr(feature = "std", inline(always))]
    fn remeasure(&self, customer: (usize, [T; 3]), candidate: (usize, [T; 3])) -> Option<T> {
        let (from, to) = (self.places.customer(customer.0)?, self.places.candidate(candidate.0)?);
        if from == to {
            return Some(T::ZERO);
        }
        // An embedded point is half the cosine of its latitude from the axis.
        let from_axis = |[x, y, _]: [T; 3]| x * x + y * y;
        let shrink = (from_axis(customer.1) * from_axis(candidate.1)).sqrt() * T::of(4.0);
        Some(arc::tiny_half_angle(from, to, shrink) * (self.radius * T::TWO))
    }

    fn error(&self, length: T) -> T {
        self.unrounded_error(length) + self.rounding.slack()
    }

    fn in_doubt(&self, origin: &Origin<T>, axes: &[Lanes<T>]) -> u16 {
        if self.rounding == Rounding::None {
            return u16::MAX;
        }
        let unrounded = &mut Lanes::all(T::ZERO);
        self.with_rounding(Rounding::None).measure(origin, axes, 0, unrounded);
        self.rounding.near_borders(unrounded, |length| self.unrounded_error(length))
    }
}

#[cfg_attr(feature = "std", inline(always))]
fn square<T: Real>(x: T, y: T, z: T) -> T {
    x * x + y * y + z * z
}

#[cfg(test)]
mod tests {
    use core::f64::consts::PI;

    use super::*;

    #[test]
    fn antipodes_are_half_a_circle_apart() {
        let customers = [Customer::new(10.0, 20.0, 1.0), Customer::new(-170.0, -20.0, 1.0)];
        assert!((Sphere::new(&customers).unwrap().distance(0, 1) - PI * EARTH).abs() < 1e-10);
    }

    #[test]
    fn neighbours_across_a_seam_keep_their_digits() {
        fn error<T: Real>(from: f64, to: f64, degrees: f64) -> f64 {
            let customers = [from, to].map(|x| Customer::new(T::of(x), T::ZERO, T::ONE));
            let distance = Sphere::new(&customers).unwrap().distance(0, 1).to_f64();
            (distance / (degrees.to_radians() * EARTH) - 1.0).abs()
        }
        // The last digit of a longitude of 180, in each precision.
        let (double, single) = (2_f64.powi(-45), 2_f64.powi(-16));
        assert!(error::<f64>(180.0 - double, -180.0 + 2.0 * double, 3.0 * double) < 1e-15);
        assert!(error::<f32>(180.0 - single, -180.0 + 2.0 * single, 3.0 * single) < 1e-6);
        assert!(error::<f64>(-1e-9, 360.0, 1e-9) < 1e-15);
        assert!(error::<f64>(289.0, -71.0 - double / 2.0, double / 2.0) < 1e-15);
    }
}
