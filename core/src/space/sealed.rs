//! The part of [`Space`](super::Space) that only the solvers see.
//!
//! Users cannot name these items, which seals the trait and lets them change.

use super::bundles::Bundles;
use super::places::Map;
use super::router::{Guide, Router};
use super::scope::Scope;
use super::tree::{Aabb, KdTree};
use crate::Real;
use crate::support::{Lanes, MaxTree, Shape, Walk};

/// A candidate, as the start of many distances.
#[derive(Clone, Copy, Debug)]
pub struct Origin<T> {
    pub(crate) at: [T; 3],
    pub(crate) position: usize,
}

/// What solvers may assume about all distances in a space.
#[derive(Clone, Copy, Debug)]
pub struct Properties<T> {
    /// No finite distance is longer.
    pub(crate) diameter: T,
    /// An error that a distance may have however short it is, but see [`Geometry::NOISE_SHARE`].
    pub(crate) noise: T,
    /// Every distance is a whole number.
    pub(crate) whole: bool,
    /// Some distance is infinite.
    pub(crate) lacks_routes: bool,
    /// The candidates are the customers, and can share their index.
    pub(crate) shared: bool,
}

impl<T: Real> Properties<T> {
    /// A finite length well above every route's, which stands for the distance to no site.
    pub(crate) fn cap(&self) -> T {
        if self.diameter > T::ZERO { self.diameter * T::of(1.125) } else { T::ONE }
    }
}

/// A space as the spatial index sees it: points in up to three dimensions, where a long straight
/// line means a long distance. With no axes, everything is near everything.
pub trait Geometry<T>: Sync {
    /// How many coordinates the index keeps for a place.
    const AXES: usize;
    /// Whether the index can rule out far places, so that asking for a small radius saves time.
    const INDEXED: bool = Self::AXES > 0;
    /// Whether distances are those between points, so that answers change only locally.
    const IS_MAP: bool = Self::AXES > 0;
    /// Whether a customer may have no route to a candidate.
    const MAY_LACK_ROUTES: bool = false;
    /// Whether the candidates are never the customers, whatever a size function is told.
    const OWN_CANDIDATES: bool = false;
    /// If there is one, a distance is [remeasured](Self::remeasure) when the noise could be more
    /// than this share of it.
    const NOISE_SHARE: Option<f64> = None;
    /// How many steps of an interval a distance takes.
    const STEPS: u32 = 1;
    /// What a solve in it can meet.
    const SCOPE: Scope = Scope::ALL;

    /// How it finds the customers that a candidate reaches.
    type Reach: Reach<T, Self>;
    /// Who finds its distances, if they are searched for.
    type Router: Router<T>;

    fn properties(&self) -> Properties<T>;
    fn embed_customer(&self, customer: usize) -> [T; 3];
    fn embed_candidate(&self, candidate: usize) -> [T; 3];

    /// The longest straight line between points that are within `distance`.
    fn span(&self, distance: T) -> T;

    /// Writes the distances from the customers of a block, whose coordinates start `axes`.
    fn measure(&self, origin: &Origin<T>, axes: &[Lanes<T>], block: usize, out: &mut Lanes<T>);

    /// A short distance without the noise. Each end is the caller's index and its coordinates.
    fn remeasure(&self, _customer: (usize, [T; 3]), _candidate: (usize, [T; 3])) -> Option<T> {
        None
    }

    /// More than a measured distance of about this `length` can be off by, or 0 if it surely lies
    /// on the same side of `length` as the true one.
    fn error(&self, length: T) -> T;

    /// The lanes of a block whose distance may be off at all: where distances are rounded, those
    /// that lie close to a border.
    fn in_doubt(&self, _origin: &Origin<T>, _axes: &[Lanes<T>]) -> u16 {
        u16::MAX
    }

    /// Decides a close call, if it can do better than the pair's distance does.
    fn is_within(&self, _customer: usize, _candidate: usize, _length: T) -> Option<bool> {
        None
    }

    /// Its points, if it has any.
    fn map(&self) -> Option<Map<'_, T>> {
        None
    }

    /// Its routes, if it lists them. They then take the place of the index.
    #[inline(always)]
    fn bundles(&self) -> Option<&Bundles<'_, T>> {
        None
    }

    /// Its router, if it has one. That too takes the place of the index.
    #[inline(always)]
    fn router(&self) -> Option<&Self::Router> {
        None
    }
}

/// A pass over the blocks of customers that one candidate reaches, in rising order.
///
/// It may give blocks that are out of reach, but must miss none. A space with coordinates walks
/// the index; one that lists its routes can follow the candidate's list.
pub trait Reach<T, S: Geometry<T> + ?Sized> {
    fn new(origin: Origin<T>, customers: Shape) -> Self;

    fn origin(&self) -> &Origin<T>;

    /// The next block within its own `radii`, which the caller may change between calls. A
    /// space with a router goes by the `guide`.
    fn next_in(
        &mut self,
        space: &S,
        tree: &KdTree<T>,
        radii: &MaxTree<T>,
        guide: Option<&impl Guide<T, Row = <S::Router as Router<T>>::Row>>,
    ) -> Option<usize>;

    /// The next block within one `radius`.
    fn next_within(&mut self, space: &S, tree: &KdTree<T>, radius: T) -> Option<usize>;

    /// Writes the distances of the block that it gave last, if it has them at hand, and says so.
    #[inline(always)]
    fn recall(&self, _space: &S, _out: &mut Lanes<T>) -> bool {
        false
    }
}

/// The [`Reach`] that walks the k-d tree of the customers.
pub struct TreeScan<T> {
    origin: Origin<T>,
    walk: Walk,
}

impl<T: Real, S: Geometry<T>> Reach<T, S> for TreeScan<T> {
    #[inline(always)]
    fn new(origin: Origin<T>, customers: Shape) -> Self {
        Self { origin, walk: Walk::new(customers) }
    }

    #[inline(always)]
    fn origin(&self) -> &Origin<T> {
        &self.origin
    }

    #[inline(always)]
    fn next_in(
        &mut self,
        space: &S,
        tree: &KdTree<T>,
        radii: &MaxTree<T>,
        _: Option<&impl Guide<T>>,
    ) -> Option<usize> {
        let point = Aabb::point(self.origin.at);
        self.walk.next(
            #[inline(always)]
            |node| {
                let Some(radii) = radii.node(node) else { return 0 };
                tree.children_near(S::AXES, node, &point, u16::MAX, |k| space.span(radii[k]))
            },
        )
    }

    #[inline(always)]
    fn next_within(&mut self, space: &S, tree: &KdTree<T>, radius: T) -> Option<usize> {
        let (point, span) = (Aabb::point(self.origin.at), space.span(radius));
        let block =
            self.walk.next(|node| tree.children_near(S::AXES, node, &point, u16::MAX, |_| span));
        block.filter(|&block| block < tree.shape.blocks())
    }
}
