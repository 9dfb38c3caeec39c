//! What a solve can meet, as far as that is known at compile time.
//!
//! Every part of a solver is generic over its space, so the space carries this knowledge. A test
//! of a constant that is false leaves no code behind.

use core::marker::PhantomData;

use super::Space;
use super::bundles::Bundles;
use super::router::{Guide, Router};
use super::sealed::{Geometry, Origin, Properties, Reach};
use super::tree::KdTree;
use crate::Real;
use crate::support::{Lanes, MaxTree, Shape};

#[derive(Clone, Copy, Debug)]
pub struct Scope {
    /// The method may look for a bound.
    pub(crate) bounds: bool,
    /// The problem may put a cap on trips, as a center does.
    pub(crate) caps: bool,
    /// The number of sites may be free, and opening them may cost something.
    pub(crate) opening: bool,
    /// The options may set a radius, or a cost of going unserved.
    pub(crate) limits: bool,
    /// It may use the steps that pay off only on large instances, or with memory to spare.
    pub(crate) extras: bool,
}

impl Scope {
    pub(crate) const ALL: Self =
        Self { bounds: true, caps: true, opening: true, limits: true, extras: true };
}

/// A type that stands for a [`Scope`].
pub trait Scoped {
    const SCOPE: Scope;
}

/// The same space, in the scope `K`.
pub struct Narrowed<'a, S, K>(&'a S, PhantomData<fn() -> K>);

impl<'a, S, K> Narrowed<'a, S, K> {
    pub(crate) fn new(space: &'a S) -> Self {
        Self(space, PhantomData)
    }
}

/// Writes methods that pass their arguments on to the space.
macro_rules! passed_on {
    ($(fn $name:ident(&self $(, $argument:ident: $kind:ty)*) $(-> $result:ty)?;)*) => {$(
        #[inline(always)]
        fn $name(&self $(, $argument: $kind)*) $(-> $result)? {
            self.0.$name($($argument),*)
        }
    )*};
}

impl<S: Space, K: Scoped> Space for Narrowed<'_, S, K> {
    type Real = S::Real;

    passed_on! {
        fn customer_count(&self) -> usize;
        fn candidate_count(&self) -> usize;
        fn weight(&self, customer: usize) -> S::Real;
        fn distance(&self, customer: usize, candidate: usize) -> S::Real;
    }
}

impl<T: Real, S: Geometry<T>, K: Scoped> Geometry<T> for Narrowed<'_, S, K> {
    const AXES: usize = S::AXES;
    const INDEXED: bool = S::INDEXED;
    const IS_MAP: bool = S::IS_MAP;
    const MAY_LACK_ROUTES: bool = S::MAY_LACK_ROUTES;
    const OWN_CANDIDATES: bool = S::OWN_CANDIDATES;
    const NOISE_SHARE: Option<f64> = S::NOISE_SHARE;
    const STEPS: u32 = S::STEPS;
    const SCOPE: Scope = K::SCOPE;
    type Reach = NarrowedScan<S::Reach>;
    type Router = S::Router;

    passed_on! {
        fn properties(&self) -> Properties<T>;
        fn embed_customer(&self, customer: usize) -> [T; 3];
        fn embed_candidate(&self, candidate: usize) -> [T; 3];
        fn span(&self, distance: T) -> T;
        fn measure(&self, origin: &Origin<T>, axes: &[Lanes<T>], block: usize, out: &mut Lanes<T>);
        fn remeasure(&self, customer: (usize, [T; 3]), candidate: (usize, [T; 3])) -> Option<T>;
        fn error(&self, length: T) -> T;
        fn in_doubt(&self, origin: &Origin<T>, axes: &[Lanes<T>]) -> u16;
        fn is_within(&self, customer: usize, candidate: usize, length: T) -> Option<bool>;
        fn bundles(&self) -> Option<&Bundles<'_, T>>;
        fn router(&self) -> Option<&Self::Router>;
    }
}

/// The space's own [`Reach`].
pub struct NarrowedScan<R>(R);

impl<'a, T: Real, S: Geometry<T>, K: Scoped> Reach<T, Narrowed<'a, S, K>>
    for NarrowedScan<S::Reach>
{
    #[inline(always)]
    fn new(origin: Origin<T>, customers: Shape) -> Self {
        Self(S::Reach::new(origin, customers))
    }

    #[inline(always)]
    fn origin(&self) -> &Origin<T> {
        self.0.origin()
    }

    #[inline(always)]
    fn next_in(
        &mut self,
        space: &Narrowed<'a, S, K>,
        tree: &KdTree<T>,
        radii: &MaxTree<T>,
        guide: Option<&impl Guide<T, Row = <S::Router as Router<T>>::Row>>,
    ) -> Option<usize> {
        self.0.next_in(space.0, tree, radii, guide)
    }

    #[inline(always)]
    fn next_within(
        &mut self,
        space: &Narrowed<'a, S, K>,
        tree: &KdTree<T>,
        radius: T,
    ) -> Option<usize> {
        self.0.next_within(space.0, tree, radius)
    }

    #[inline(always)]
    fn recall(&self, space: &Narrowed<'a, S, K>, out: &mut Lanes<T>) -> bool {
        self.0.recall(space.0, out)
    }
}
