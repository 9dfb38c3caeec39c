//! Sites that take a limited load: the cost of a plan, and the bound that a certificate proves.
//!
//! One model covers the median, facility location and the three goals of a cover. A plan says who
//! goes where, and no site's load may be above its capacity, exactly. A bound is the least
//! Lagrangian bound over the cases of a tree, in which a candidate's gain is a knapsack over the
//! customers that it tempts. `docs/certificates.md` has the argument.
//!
//! ```
//! use minisum_verifier::Instance;
//! use minisum_verifier::capacity::{Assignment::Whole, Certificate};
//! use minisum_verifier::result::{Names, Task};
//! use minisum_verifier::space::Space;
//!
//! struct Ids(&'static [&'static str]);
//!
//! impl Names for Ids {
//!     fn count(&self) -> usize {
//!         self.0.len()
//!     }
//!     fn id(&self, index: usize) -> &str {
//!         self.0[index]
//!     }
//! }
//!
//! // Both pupils live nearer to the first school, which has one seat.
//! let (pupils, schools) = (Ids(&["Ann", "Ben"]), Ids(&["North", "South"]));
//! let space = Space::matrix(vec![1.0, 5.0, 1.0, 3.0], 2)?;
//! let instance = Instance::new(space, &[1.0, 1.0], &pupils, &schools)?;
//! let mut task = Task::median(2, &[]);
//! task.capacity.capacity = Some(1.0);
//! let median = instance.pose_capacitated(&task)?;
//!
//! assert!(median.check(&[0, 1], &[Whole(0), Whole(0)]).is_err());
//! assert_eq!(median.check(&[0, 1], &[Whole(0), Whole(1)])?.cost, 4.0.into());
//! assert_eq!(median.bound(&Certificate::from_multipliers(vec![3.0, 3.0], false))?, 4.0);
//! # Ok::<(), minisum_verifier::Error>(())
//! ```

mod assignment;
mod cases;
mod certificate;
mod choice;
mod fractional;
mod gains;
mod knapsack;
mod obstacle;
mod plan;
mod problem;
mod sums;
mod tree;
mod units;

pub use assignment::Assignment;
pub use certificate::{Certificate, Node};
pub use obstacle::Obstacle;
pub use plan::Outcome;
pub use problem::{Capacities, Problem};
pub(crate) use problem::{Labels, Unserved};
