//! The Weber point of a region, recomputed from its rings.
//!
//! ```
//! use minisum_verifier::weber::{Problem, Tract};
//!
//! let triangle = Tract::new(vec![vec![[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]], 1.0);
//! let finding = Problem::new(vec![triangle], Vec::new())?.check([0.25, 0.25])?;
//! assert_eq!(finding.optimum.unwrap().x.to_string(), "1 - sqrt(2)/2");
//! assert!(finding.cost.low() > finding.lower_bound);
//! # Ok::<(), minisum_verifier::Error>(())
//! ```

// For the toolkit's reader. It is no part of the API.
#[doc(hidden)]
pub mod geometry;
pub mod solid;

mod cubic;
mod finger_set;
mod geodesic;
mod moments;
mod number;
mod polygon;
mod problem;
mod rings;
mod several;
mod slabs;
mod straight;
mod surface;
mod sweep;
mod turned;

pub use problem::{Finding, Optimum, Problem, Tract};
pub use several::Lump;

use crate::space::Point;
use crate::{Enclosure, Error};

impl Problem {
    /// The cost of a site, if it may stand there, and the optimum.
    pub fn check(&self, site: Point) -> Result<Finding, Error> {
        self.check_claim(site, 0.0)
    }

    /// The same, but a search that rounding holds back goes on while it may still prove `claim`.
    pub(crate) fn check_claim(&self, site: Point, claim: f64) -> Result<Finding, Error> {
        self.admit(site)?;
        self.stop.check()?;
        let finding = match self.is_geodesic {
            true => geodesic::check(self, site, claim),
            false => straight::check(self, site),
        };
        self.stop.check().and(finding)
    }

    /// Encloses the optimum under Euclidean distance, given a bound and a cost in these directions.
    pub fn euclidean(&self, lower_bound: f64, cost: Enclosure) -> Enclosure {
        let low = surface::half_step_cosine(self.directions.0) * lower_bound.into();
        Enclosure::between(low.low().max(0.0), cost.high())
    }
}
