//! How far each customer could be tempted, which lets a scan pass over the rest.

use super::Space;
use super::router::Router;
use super::sealed::Geometry;
use crate::support::MaxTree;

type RouterOf<S> = <S as Geometry<<S as Space>::Real>>::Router;
pub(super) type RowOf<S, T> = <<S as Geometry<T>>::Router as Router<T>>::Row;
pub(crate) type DiagramOf<S> = <RouterOf<S> as Router<<S as Space>::Real>>::Diagram;
pub(crate) type EnvelopeOf<S> = <RouterOf<S> as Router<<S as Space>::Real>>::Envelope;

#[derive(Debug)]
pub(crate) struct Radii<'m, T, G> {
    /// The greatest radius of each block.
    pub(crate) blocks: MaxTree<'m, T>,
    /// The router's own account of them, in a space that has one.
    pub(crate) guide: Option<G>,
}
