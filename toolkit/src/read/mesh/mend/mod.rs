//! From faces as a file has them to a solid. Each step says in a warning what it changed.
//!
//! No step is trusted to have succeeded: the verifier proves that the final triangles bound a solid.

mod copies;
mod holes;
mod overlay;
mod seams;
mod shells;
mod slivers;
mod soup;
mod steps;
mod triangulate;
mod union;

pub(super) use steps::solid;
