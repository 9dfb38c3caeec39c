//! A result as typed values, and as the JSON that stores it. Nothing in it is trusted.

mod capacity;
mod claims;
mod cover;
mod directory;
mod format;
mod keys;
mod locate;
mod names;
mod ratio;
mod rollout;
mod settings;
mod site;
mod solid;
mod status;
mod stored;
mod stream;
mod sweep;
mod weber;

pub use capacity::{CapacityOptions, Source};
pub use claims::{Claims, Job};
pub use cover::{Cover, CoverOptions, CoverTask};
pub use locate::{Locate, LocateOptions, Problem, Task};
pub use names::Names;
pub use ratio::{Against, Bracket, Evidence, Ratio, Witness};
pub use rollout::{Rollout, RolloutCertificate, RolloutOptions, Step};
pub use settings::ROADS_DIGEST;
pub use site::Site;
pub use solid::{Solid, SolidCost, SolidExact, Term};
pub use status::{Status, gap};
pub use stored::{RawCertificate, Stored};
pub use stream::{Model, Stream};
pub use sweep::{Sweep, Unsolved};
pub use weber::{Distance, Euclidean, Exact, Weber, WeberCertificate, WeberOptions};
