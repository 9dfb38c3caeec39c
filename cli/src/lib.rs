//! Facility location with answers that come with a proof.
//!
//! Data moves one way:
//!
//! 1. [`read`] turns a file into an [`Instance`], which can also be built in memory.
//! 2. A job ([`locate`], [`cover`], [`rollout`], [`stream`] or [`weber`]) solves it in floating
//!    point, checks the answer in exact arithmetic, and gives a [`Report`].
//! 3. [`show`] writes the answer as text, JSON, CSV, GeoJSON or a picture.
//!
//! [`verify`] checks a report again, ours or another solver's, and gives a [`Verdict`].
//! [`trips`] writes an instance's distances for other tools.
//!
//! | Feature, on by default | Adds |
//! |---|---|
//! | `command` | the program `minisum`, and `clap` |
//! | `clap` | `clap::Args` for [`read::Options`], and `clap::ValueEnum` for the options' enums |
//! | `gis` | shapefiles, GeoPackage, KML, zip archives and transformations; it compiles SQLite |
//! | `lp` | the centdian's methods that round a linear program |
//! | `meshes` | reading solids from OBJ and STL |
//! | `roads` | travel on OpenStreetMap, GraphML and layers of lines; it includes `gis` |
//! | `xlsx` | reading Excel workbooks |

#[doc(inline)]
pub use minisum_toolkit::*;
