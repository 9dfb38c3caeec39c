//! Points in the plane.

use super::no_router::NoRouter;
use super::places::{Map, Ruler};
use super::point_set::PointSet;
use super::sealed::{Geometry, Origin, Properties, TreeScan};
use super::{Error, Rounding, Space};
use crate::fixed::{Euclidean, Manhattan};
use crate::support::{LANES, Lanes, Sum, lanes_in, mask};
use crate::{Customer, Point, Real};

/// How distance is measured in a [`Plane`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Metric {
    /// √(dx² + dy²).
    #[default]
    Euclidean,
    /// |dx| + |dy|.
    Manhattan,
    /// √((dx² + dy²) / 10), which TSPLIB calls `ATT`.
    PseudoEuclidean,
}

/// How a [`Plane`] knows its metric: as a [`Metric`], or as one of the types [`Euclidean`] and
/// [`Manhattan`]. The trait is sealed.
pub trait PlaneMetric: sealed::PlaneMetric {}

impl PlaneMetric for Metric {}
impl PlaneMetric for Euclidean {}
impl PlaneMetric for Manhattan {}

mod sealed {
    use super::{Euclidean, Manhattan, Metric};

    pub trait PlaneMetric: Copy + Sync {
        const MAY_ROUND: bool = false;
        fn get(self) -> Metric;
    }

    impl PlaneMetric for Metric {
        const MAY_ROUND: bool = true;

        #[inline(always)]
        fn get(self) -> Metric {
            self
        }
    }

    impl PlaneMetric for Euclidean {
        #[inline(always)]
        fn get(self) -> Metric {
            Metric::Euclidean
        }
    }

    impl PlaneMetric for Manhattan {
        #[inline(always)]
        fn get(self) -> Metric {
            Metric::Manhattan
        }
    }
}

/// Customers and candidates in the plane.
///
/// ```
/// use minisum_core::Customer;
/// use minisum_core::space::{Metric, Plane, Space};
///
/// let customers = [Customer::new(0.0, 0.0, 1.0), Customer::new(3.0, 4.0, 1.0)];
/// let plane = Plane::new(&customers)?;
/// assert_eq!(plane.distance(0, 1), 5.0);
/// assert_eq!(plane.with_metric(Metric::Manhattan).distance(0, 1), 7.0);
/// # Ok::<(), minisum_core::space::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Plane<'a, T, M = Metric> {
    places: PointSet<'a, T>,
    metric: M,
    rounding: Rounding,
    /// Coordinates are multiplied by this power of two, so that their squares stay in range.
    scale: T,
    unscale: T,
    /// Width plus height.
    extent: T,
    /// All coordinates are whole numbers.
    whole: bool,
    /// They are also close enough for squared distances to be exact.
    exact: bool,
}

fn is_valid<T: Real>(point: &Point<T>) -> bool {
    point.x.is_finite() && point.y.is_finite()
}

impl<'a, T: Real> Plane<'a, T> {
    /// A Euclidean plane in which every customer is a candidate.
    pub fn new(customers: &'a [Customer<T>]) -> Result<Self, Error> {
        Self::fixed(Metric::Euclidean, customers)
    }

    /// Measures distance this way.
    #[must_use]
    pub fn with_metric(self, metric: Metric) -> Self {
        Self { metric, ..self }
    }

    /// Rounds each distance.
    #[must_use]
    pub fn with_rounding(self, rounding: Rounding) -> Self {
        Self { rounding, ..self }
    }

    /// The metric, if sites may stand anywhere under it.
    pub(crate) fn free_metric(&self) -> Option<Metric> {
        Some(self.metric)
            .filter(|&metric| metric != Metric::PseudoEuclidean && self.rounding == Rounding::None)
    }
}

impl<'a, T: Real, M: PlaneMetric> Plane<'a, T, M> {
    /// A plane in which every customer is a candidate. With a metric from [`fixed`](crate::fixed),
    /// a program links no other, and no rounding.
    pub fn fixed(metric: M, customers: &'a [Customer<T>]) -> Result<Self, Error> {
        Ok(Self::of(PointSet::new(customers, is_valid)?, metric))
    }

    /// Allows sites only at these points.
    pub fn with_candidates(self, candidates: &'a [Point<T>]) -> Result<Self, Error> {
        let plane = Self::of(self.places.with_candidates(candidates, is_valid)?, self.metric);
        Ok(Self { rounding: self.rounding, ..plane })
    }

    fn of(places: PointSet<'a, T>, metric: M) -> Self {
        let (mut low, mut high) = (Point::new(T::MAX, T::MAX), Point::new(-T::MAX, -T::MAX));
        let (mut largest, mut whole) = (T::ZERO, true);
        for Point { x, y } in places.points() {
            low = Point::new(low.x.lesser(x), low.y.lesser(y));
            high = Point::new(high.x.greater(x), high.y.greater(y));
            largest = largest.greater(x.abs().greater(y.abs()));
            whole = whole && x.is_whole() && y.is_whole();
        }
        let limit = T::MAX.sqrt() * T::of(1.0 / 16.0);
        let mut scale = T::ONE;
        while largest * scale > limit {
            scale *= T::HALF;
        }
        while largest * scale < T::ONE && scale < T::MAX * T::EPSILON {
            scale *= T::TWO;
        }
        let extent = (high.x - low.x) + (high.y - low.y);
        let exact = whole && extent * extent * T::EPSILON < T::of(1.0 / 16.0);
        let rounding = Rounding::None;
        Self { places, metric, rounding, scale, unscale: T::ONE / scale, extent, whole, exact }
    }

    #[inline(always)]
    fn rounding(&self) -> Rounding {
        if M::MAY_ROUND { self.rounding } else { Rounding::None }
    }

    pub(crate) fn customer(&self, customer: usize) -> Customer<T> {
        self.places.customers.get(customer).copied().unwrap_or_default()
    }

    /// Any point, as the start of many distances.
    pub(crate) fn origin(&self, point: Point<T>) -> Origin<T> {
        Origin { at: self.embed(point), position: 0 }
    }

    fn embed(&self, point: Point<T>) -> [T; 3] {
        [point.x * self.scale, point.y * self.scale, T::ZERO]
    }

    #[inline(always)]
    fn length(&self, metric: Metric, dx: T, dy: T) -> T {
        self.unscale
            * match metric {
                Metric::Euclidean => (dx * dx + dy * dy).sqrt(),
                Metric::Manhattan => dx.abs() + dy.abs(),
                Metric::PseudoEuclidean => ((dx * dx + dy * dy) / T::of(10.0)).sqrt(),
            }
    }

    #[cfg_attr(feature = "std", inline(always))]
    fn rounds_inexactly(&self) -> bool {
        self.rounding() != Rounding::None && !self.exact
    }

    /// Whether floating-point error could decide which way `length` is rounded.
    #[cfg_attr(feature = "std", inline(always))]
    fn is_close_call(&self, length: T) -> bool {
        (length - self.rounding().border(length)).abs() < length * (T::EPSILON * T::of(4.0))
    }

    #[inline(never)]
    fn round_close_calls(
        &self,
        mut lengths: Lanes<T>,
        close: u16,
        [x, y]: [&Lanes<T>; 2],
        to: [T; 2],
    ) -> Lanes<T> {
        lanes_in(close).for_each(|k| lengths[k] = self.round_exactly(lengths[k], [x[k], y[k]], to));
        lengths
    }

    /// The rounded distance between embedded points.
    #[inline(always)]
    fn between(&self, from: [T; 2], to: [T; 2]) -> T {
        match self.rounding() {
            Rounding::None => self.length(self.metric.get(), from[0] - to[0], from[1] - to[1]),
            _ => self.rounded(from, to),
        }
    }

    fn rounded(&self, from: [T; 2], to: [T; 2]) -> T {
        let length = self.length(self.metric.get(), from[0] - to[0], from[1] - to[1]);
        if self.rounds_inexactly() && self.is_close_call(length) {
            return self.round_exactly(length, from, to);
        }
        self.rounding().apply(length)
    }

    /// Writes a candidate's distances from a block of customers in the caller's order. Spare lanes
    /// repeat the last.
    pub(super) fn measure_given(&self, origin: &Origin<T>, block: usize, out: &mut Lanes<T>) {
        let [to_x, to_y, _] = origin.at;
        let customers = self.places.customers.get(block * LANES..).unwrap_or_default();
        let (used, spare) =
            out.0.split_at_mut_checked(customers.len().min(LANES)).unwrap_or_default();
        let (plane, mut length) = (*self, T::ZERO);
        for (slot, Customer { at, .. }) in used.iter_mut().zip(customers) {
            length = plane.between([at.x * plane.scale, at.y * plane.scale], [to_x, to_y]);
            *slot = length;
        }
        spare.fill(length);
    }

    /// Rounds a close call as exact arithmetic would, by working in twice the precision.
    #[cold]
    fn round_exactly(&self, length: T, from: [T; 2], to: [T; 2]) -> T {
        let border = self.rounding().border(length);
        let nudge = match self.excess(from, to, border) {
            excess if excess > T::ZERO => T::of(0.25),
            excess if excess < T::ZERO => T::of(-0.25),
            _ => T::ZERO,
        };
        self.rounding().apply(border + nudge)
    }

    /// A number with the sign of the unrounded distance less `length`, in twice the precision.
    fn excess(&self, from: [T; 2], to: [T; 2], length: T) -> T {
        let scaled = length * self.scale;
        // On a grid most close calls lie along an axis, where no square is needed.
        if self.metric.get() != Metric::PseudoEuclidean && (from[0] == to[0] || from[1] == to[1]) {
            let (from, to) = if from[0] == to[0] { (from[1], to[1]) } else { (from[0], to[0]) };
            return Sum::of([from.greater(to), -from.lesser(to), -scaled]);
        }
        let mut excess = Sum::default();
        for (from, to) in from.into_iter().zip(to) {
            let (low, high) = (from.lesser(to), from.greater(to));
            if self.metric.get() == Metric::Manhattan {
                excess += high;
                excess += -low;
            } else {
                let side = high - low;
                let lost = Sum::of([high, -low, -side]);
                excess.add_product(side, side);
                excess += lost * (side + side + lost);
            }
        }
        match self.metric.get() {
            Metric::Euclidean => excess.add_product(scaled, -scaled),
            Metric::Manhattan => excess += -scaled,
            Metric::PseudoEuclidean => excess.add_product(scaled, -scaled * T::of(10.0)),
        }
        excess.value()
    }

    /// Several times what a distance can be off by before it is rounded. The square of a very
    /// short one underflows.
    fn unrounded_error(&self, length: T) -> T {
        let underflow = T::MIN_POSITIVE.sqrt() * self.unscale + T::MIN_POSITIVE;
        length * (T::EPSILON * T::of(16.0)) + underflow
    }
}

impl<T: Real, M: PlaneMetric> Space for Plane<'_, T, M> {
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
        let ([x, y, _], [to_x, to_y, _]) = (self.embed(from), self.embed(to));
        self.between([x, y], [to_x, to_y])
    }
}

impl<T: Real, M: PlaneMetric> Geometry<T> for Plane<'_, T, M> {
    const AXES: usize = 2;
    type Reach = TreeScan<T>;
    type Router = NoRouter;

    fn properties(&self) -> Properties<T> {
        Properties {
            diameter: self.extent + self.rounding().slack(),
            noise: T::ZERO,
            whole: self.rounding() != Rounding::None
                || self.whole && self.metric.get() == Metric::Manhattan,
            lacks_routes: false,
            shared: self.places.candidates.is_none(),
        }
    }

    fn map(&self) -> Option<Map<'_, T>> {
        Some(self.places.map(Ruler::Plane(self.metric.get()), self.rounding()))
    }

    fn embed_customer(&self, customer: usize) -> [T; 3] {
        self.embed(self.places.customer(customer).unwrap_or_default())
    }

    fn embed_candidate(&self, candidate: usize) -> [T; 3] {
        self.embed(self.places.candidate(candidate).unwrap_or_default())
    }

    #[cfg_attr(feature = "std", inline(always))]
    fn span(&self, distance: T) -> T {
        // Each is a little over 1 or √10, to allow for floating-point error.
        let stretch = if self.metric.get() == Metric::PseudoEuclidean { 3.1623 } else { 1.00001 };
        (distance + self.rounding().slack()) * (self.scale * T::of(stretch))
    }

    #[cfg_attr(feature = "std", inline(always))]
    fn measure(&self, origin: &Origin<T>, axes: &[Lanes<T>], _: usize, out: &mut Lanes<T>) {
        let (x, y) = if let [x, y, ..] = axes { (x, y) } else { (T::ZEROS, T::ZEROS) };
        let [to_x, to_y, _] = origin.at;
        // A host takes the choice out of the loop, so that the loop vectorises.
        if cfg!(feature = "std") {
            let (dx, dy) = (Lanes::each(|k| x[k] - to_x), Lanes::each(|k| y[k] - to_y));
            let length = |metric, k: usize| self.length(metric, dx[k], dy[k]);
            *out = match self.metric.get() {
                Metric::Euclidean => Lanes::each(|k| length(Metric::Euclidean, k)),
                Metric::Manhattan => Lanes::each(|k| length(Metric::Manhattan, k)),
                Metric::PseudoEuclidean => Lanes::each(|k| length(Metric::PseudoEuclidean, k)),
            };
        } else {
            return out.update(|k, _| self.between([x[k], y[k]], [to_x, to_y]));
        }
        if self.rounds_inexactly() {
            let close = mask(|k| self.is_close_call(out[k]));
            if close != 0 {
                *out = self.round_close_calls(*out, close, [x, y], [to_x, to_y]);
            }
        }
        self.rounding().apply_to_lanes(out);
    }

    fn error(&self, length: T) -> T {
        let is_whole = self.rounding() != Rounding::None || self.metric.get() == Metric::Manhattan;
        // The root of an exact square is a whole number, or clearly none.
        if self.exact && (is_whole || length.is_whole()) {
            return T::ZERO;
        }
        self.unrounded_error(length) + self.rounding().slack()
    }

    fn in_doubt(&self, origin: &Origin<T>, axes: &[Lanes<T>]) -> u16 {
        if self.rounding() == Rounding::None {
            return u16::MAX;
        }
        let unrounded = &mut Lanes::<T>::zeros();
        Self { rounding: Rounding::None, ..*self }.measure(origin, axes, 0, unrounded);
        self.rounding().near_borders(unrounded, |length| self.unrounded_error(length))
    }

    fn is_within(&self, customer: usize, candidate: usize, length: T) -> Option<bool> {
        let ([x, y, _], [to_x, to_y, _]) =
            (self.embed_customer(customer), self.embed_candidate(candidate));
        // A rounded distance has been decided in this way already.
        (self.rounding() == Rounding::None)
            .then(|| self.excess([x, y], [to_x, to_y], length) <= T::ZERO)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn distance(from: [f64; 2], to: [f64; 2], metric: Metric, rounding: Rounding) -> f64 {
        let customers = [from, to].map(|[x, y]| Customer::new(x, y, 1.0));
        Plane::new(&customers).unwrap().with_metric(metric).with_rounding(rounding).distance(0, 1)
    }

    #[test]
    fn close_calls_round_as_in_exact_arithmetic() {
        for (metric, to, exact) in [
            (Metric::Euclidean, [3.0, 4.0], 5.0),
            (Metric::Manhattan, [3.0, 4.0], 7.0),
            (Metric::PseudoEuclidean, [2.0, 6.0], 2.0),
        ] {
            assert_eq!(distance([1e-20, 0.0], to, metric, Rounding::Floor), exact - 1.0);
            assert_eq!(distance([-1e-20, 0.0], to, metric, Rounding::Up), exact + 1.0);
            let shifted = to.map(|coordinate| coordinate + 0.5);
            assert_eq!(distance([0.5, 0.5], shifted, metric, Rounding::Floor), exact);
            assert_eq!(distance([0.5, 0.5], shifted, metric, Rounding::Up), exact);
        }
        assert_eq!(distance([1e-20, 0.0], [1.5, 2.0], Metric::Euclidean, Rounding::Nearest), 2.0);
        assert_eq!(distance([0.0, 0.0], [1.5, 2.0], Metric::Euclidean, Rounding::Nearest), 3.0);
    }

    #[test]
    fn huge_and_tiny_coordinates_keep_their_distances() {
        for unit in [2_f64.powi(900), 2_f64.powi(-900)] {
            let to = [3.0 * unit, 4.0 * unit];
            assert_eq!(distance([0.0; 2], to, Metric::Euclidean, Rounding::None), 5.0 * unit);
        }
    }

    #[test]
    fn a_bad_customer_is_named() {
        let good = Customer::new(0.0, 0.0, 1.0);
        let error = |bad| Plane::new(&[good, bad]).unwrap_err();
        assert_eq!(error(Customer::new(f64::NAN, 0.0, 1.0)), Error::Customer(1));
        assert_eq!(error(Customer::new(0.0, 0.0, -1.0)), Error::Weight(1));
    }
}
