//! Exact facts about meshes, for a reader that must not ask the solver.

pub use super::boxes::{Bounds, Boxes};
pub use super::fault::{Fault, Flaw};
pub use super::mesh::{Mesh, Side, edges, sides};
pub use super::predicate::{cross, dot, has_area, minus, normal, seen, view};
pub use super::survey::Piece;
