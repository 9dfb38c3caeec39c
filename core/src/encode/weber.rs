//! The results of Weber problems. They need no certificate, as the verifier finds the optimum itself.

use super::{Encoder, Error};
use crate::weber::Problem;
use crate::{Point, Real};

/// How a Weber problem was solved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Travel {
    /// By [`straight`](crate::weber::straight) or [`several`](crate::weber::several).
    Straight,
    /// By [`geodesic`](crate::weber::geodesic).
    Geodesic,
}

impl Encoder<'_> {
    /// Writes the sites of a Weber problem, as one line. The figures are the mean distance that was
    /// found, and any bound on it.
    ///
    /// An overlap counts twice here, but once in a file without weights. So the result also names the
    /// property `weight` if the boxes around two outlines overlap.
    pub fn weber<T: Real>(
        &mut self,
        problem: &Problem<T>,
        travel: Travel,
        sites: &[Point<T>],
        (cost, bound): (T, Option<T>),
    ) -> Result<(), Error> {
        self.start_result(1, "weber");
        self.key("p").count(sites.len()).key("planar").bare("true");
        if travel == Travel::Geodesic {
            self.key("distance").word("geodesic");
        }
        let (orientations, degrees) = problem.orientations();
        if (orientations, degrees) != (2, T::ZERO) {
            self.key("orientations").count(orientations).key("rotate").real(degrees);
        }
        if problem.is_weighted() {
            self.key("weight").word("weight");
        }
        if problem.has_allowed_region() {
            self.key("allowed").word("allowed.wkt");
        }
        self.close("}").points(sites);
        self.figures(cost, bound);
        self.end_result()
    }

    /// The same for the site in a [solid](crate::weber::solid).
    pub fn solid<T: Real>(
        &mut self,
        [x, y, z]: [T; 3],
        (cost, bound): (T, T),
    ) -> Result<(), Error> {
        self.start_result(2, "weber");
        self.key("dimensions").count(3).close("}").key("sites").open(b'[');
        self.open(b'[').real(x).real(y).real(z).close("]]").figures(cost, Some(bound));
        self.end_result()
    }
}
