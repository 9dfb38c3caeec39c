//! Who is within a given distance of a candidate.
//!
//! A computed distance says so, unless it is within its own error of the radius. Such a pair is a
//! *close call*, which the caller's referee decides, or else the space as well as it can.

use core::fmt;
use core::panic::RefUnwindSafe;

use super::Space;
use super::layout::{Layout, Scan};
use super::sealed::Reach;
use crate::Real;
use crate::support::{LANES, Lanes, lanes_in, mask};

type Referee<'a> = &'a (dyn Fn(usize, usize) -> bool + Sync + RefUnwindSafe);

/// The longest trip that counts as within reach. A trip of just this length is within.
///
/// ```
/// use minisum_core::space::Radius;
///
/// // Where floating point cannot tell, whole centimetres do.
/// let centimetres = [[10, 30], [31, 0]];
/// let referee = |customer: usize, candidate: usize| centimetres[customer][candidate] <= 30;
/// let radius = Radius::new(0.3).with_referee(&referee);
/// # let _: Radius<f64> = radius;
/// ```
#[derive(Clone, Copy)]
pub struct Radius<'a, T> {
    pub(crate) length: T,
    referee: Option<Referee<'a>>,
}

impl<'a, T: Real> Radius<'a, T> {
    /// A solver refuses a length that is negative or not finite.
    pub const fn new(length: T) -> Self {
        Self { length, referee: None }
    }

    /// Lets `referee` say whether a customer is within this radius of a candidate, wherever the
    /// error of their computed distance leaves that in doubt. It may be asked often, from any
    /// thread, and must always give the same answer.
    ///
    /// Without one, the plane decides in twice the precision, and other spaces by
    /// [`Space::distance`]. Distances that are given one by one are never in doubt.
    #[must_use]
    pub const fn with_referee(
        self,
        referee: &'a (dyn Fn(usize, usize) -> bool + Sync + RefUnwindSafe),
    ) -> Self {
        Self { referee: Some(referee), ..self }
    }

    pub(crate) fn is_valid(&self) -> bool {
        self.length.is_amount()
    }
}

impl<T: fmt::Debug> fmt::Debug for Radius<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Radius").field("length", &self.length).finish_non_exhaustive()
    }
}

impl<'s, T: Real, S: Space<Real = T>> Layout<'s, '_, S> {
    /// From now on, shows no route between pairs that are not within `radius`.
    pub(crate) fn limit(&mut self, radius: Radius<'s, T>) {
        let (length, error) = (radius.length, self.space.error(radius.length));
        if length - error < self.properties.diameter {
            (self.limit, self.horizon) = (Some(radius), length + error);
            // A cap must be above it, which a multiple of a subnormal number may not be.
            let longest = if length > T::ZERO { length.greater(T::MIN_POSITIVE) } else { length };
            (self.properties.diameter, self.properties.lacks_routes) = (longest, true);
        }
    }

    #[inline(always)]
    pub(crate) fn is_limited(&self) -> bool {
        S::SCOPE.limits && self.limit.is_some()
    }

    /// Makes a block's distances to a candidate infinite beyond the limit, and at most that within.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn trim(&self, candidate: usize, block: usize, to: &mut Lanes<T>) {
        let (true, Some(radius)) = (S::SCOPE.limits, &self.limit) else { return };
        let (length, horizon) = (radius.length, self.horizon);
        let sure = length - (horizon - length);
        let close = mask(|k| (to[k] > sure) & (to[k] <= horizon));
        if close == 0 {
            return to.update(|_, it| if it <= length { it } else { T::INFINITY });
        }
        let within = self.decide(candidate, block, close, mask(|k| to[k] <= length), radius);
        to.update(|k, it| if within >> k & 1 == 1 { it.lesser(length) } else { T::INFINITY });
    }

    /// The same, where each lane has a site of its own.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn trim_each(&self, sites: &Lanes<u32>, block: usize, to: &mut Lanes<T>) {
        let Some(radius) = &self.limit else { return };
        let sure = radius.length - (self.horizon - radius.length);
        for lane in lanes_in(mask(|k| (to[k] > sure) & (to[k] < T::INFINITY))) {
            let own = &mut Lanes::each(|k| if k == lane { to[k] } else { T::INFINITY });
            self.trim(sites[lane] as usize, block, own);
            to[lane] = own[lane];
        }
    }

    /// The next block of a scan with customers within `radius`, and their lanes.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn covered(&self, scan: &mut Scan<S>, radius: &Radius<T>) -> Option<(usize, u16)> {
        let (error, to) = (self.space.error(radius.length), &mut Lanes::<T>::zeros());
        let (sure, possible) = (radius.length - error, radius.length + error);
        loop {
            let block = self.within(scan, possible, to)?;
            let used = self.size.customers.lanes(block);
            let mut lanes = mask(|k| to[k] <= radius.length) & used;
            let close = mask(|k| (to[k] > sure) & (to[k] <= possible)) & used;
            if close != 0 {
                lanes = self.decide(scan.origin().position, block, close, lanes, radius);
            }
            if lanes != 0 {
                return Some((block, lanes));
            }
        }
    }

    /// Corrects the lanes that seem to be `within`, among those that are `close` to the radius.
    #[cold]
    #[inline(never)]
    fn decide(
        &self,
        candidate: usize,
        block: usize,
        mut close: u16,
        mut within: u16,
        radius: &Radius<T>,
    ) -> u16 {
        // Sparing the referee saves only time, so a device saves the flash instead.
        if cfg!(feature = "std") {
            let axes = self.customers.axes(S::AXES, block);
            close &= self.space.in_doubt(&self.origin(candidate), axes);
        }
        let (candidate, length) = (self.candidates.index(candidate), radius.length);
        let last = self.size.customers.places.saturating_sub(1);
        for lane in lanes_in(close) {
            // Spare lanes repeat the last customer.
            let customer = self.customers.index((block * LANES + lane).min(last));
            let is_within = match radius.referee {
                Some(referee) => referee(customer, candidate),
                None => (self.space.is_within(customer, candidate, length))
                    .unwrap_or_else(|| self.space.distance(customer, candidate) <= length),
            };
            within = within & !(1 << lane) | u16::from(is_within) << lane;
        }
        within
    }
}

#[cfg(test)]
mod tests {
    use std::vec;
    use std::vec::Vec;

    use super::*;
    use crate::space::{Edge, Matrix, Metric, Network, Plane, Rounding, Size, Sphere};
    use crate::support::Arena;
    use crate::{Customer, Serial};

    /// The customers within a radius of the first candidate.
    fn covered<S: Space<Real = f64>>(space: &S, radius: Radius<f64>) -> Vec<usize> {
        let size = Size::of(space);
        let bytes = Layout::<S>::bytes(size).and(Layout::<S>::scratch_bytes(size));
        let mut memory = vec![0; bytes.total()];
        let layout = Layout::new(
            space,
            &mut Arena::new(&mut memory, bytes).unwrap(),
            &crate::Serial,
            &mut |_| (),
        );
        let first = layout.candidates.order.iter().position(|&index| index == 0).unwrap();
        let (mut scan, mut found) = (layout.scan(first), Vec::new());
        while let Some((block, lanes)) = layout.covered(&mut scan, &radius) {
            found.extend(lanes_in(lanes).map(|lane| layout.customers.index(block * LANES + lane)));
        }
        found.sort_unstable();
        found
    }

    fn at<const N: usize>(points: [[f64; 2]; N]) -> [Customer<f64>; N] {
        points.map(|[x, y]| Customer::new(x, y, 1.0))
    }

    #[test]
    fn the_plane_tells_a_tie_from_a_near_one() {
        let towns = at([[1e-20, 0.0], [3.0, 4.0], [-3.0, 4.0], [1e-20, 5.0], [9.0, 9.0]]);
        let plane = Plane::new(&towns).unwrap();
        assert_eq!(covered(&plane, Radius::new(5.0)), [0, 1, 3]);
        assert_eq!(covered(&plane.with_metric(Metric::Manhattan), Radius::new(7.0)), [0, 1, 3]);
        assert_eq!(covered(&plane.with_rounding(Rounding::Floor), Radius::new(4.5)), [0, 1]);
        assert_eq!(covered(&plane, Radius::new(0.0)), [0]);
    }

    #[test]
    fn the_referee_decides_close_calls_and_no_others() {
        let refuses = |length| Radius::new(length).with_referee(&|_, _| false);
        let allows = |length| Radius::new(length).with_referee(&|_, _| true);
        let towns = at([[0.0, 0.0], [1.0, 0.0], [1.2, 0.0], [0.3, 0.0]]);
        let sphere = Sphere::new(&towns).unwrap().with_radius(360.0 / core::f64::consts::PI);
        let sphere = sphere.unwrap();
        assert_eq!(covered(&sphere, refuses(2.0)), [0, 3]);
        assert_eq!(covered(&sphere, allows(2.0)), [0, 1, 3]);
        assert_eq!(covered(&sphere.with_rounding(Rounding::Up), allows(2.5)), [0, 1, 3]);
        assert_eq!(covered(&sphere.with_rounding(Rounding::Floor), refuses(1.5)), [0, 3]);

        let edges = [(0, 1, 0.1), (1, 2, 0.2)].map(|(from, to, length)| Edge { from, to, length });
        let mut memory = [0; Network::<f64>::bytes_needed(3, 2, 3, 1)];
        let network = Network::undirected(3, &edges).unwrap();
        let paths = network.matrix(&[0, 1, 2], &[1.0; 3], &[0], &mut memory, &Serial).unwrap();
        assert_eq!(covered(&paths, Radius::new(0.3)), [0, 1]);
        assert_eq!(covered(&paths, allows(0.3)), [0, 1, 2]);
        let given = Matrix::new(&[1.0; 3], &[0.3, f64::INFINITY, 0.1]).unwrap();
        assert_eq!(covered(&given, refuses(0.3)), [0, 2]);
    }
}
