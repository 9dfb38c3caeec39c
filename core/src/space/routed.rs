//! A network whose shortest paths a host finds when they are asked for, so that no table of them
//! is kept.
//!
//! Its searches need memory for each thread, and its cache needs locks, which the core has not. So
//! this is the seam between the core and the toolkit, and no part of the API.

pub use super::router::{Block, Bundle, Diagram, Envelope, Facts, Guide, Router, Row};

use super::sealed::{Geometry, Origin, Properties, Reach};
use super::tree::KdTree;
use super::{Error, Space, error};
use crate::Real;
use crate::support::{LANES, Lanes, MaxTree, Shape, mask};

/// The space of a [`Router`].
#[derive(Clone, Copy, Debug)]
pub struct Routed<'a, T, R> {
    weights: &'a [T],
    router: R,
}

impl<'a, T: Real, R: Router<T>> Routed<'a, T, R> {
    /// Takes each customer's weight.
    pub fn new(weights: &'a [T], router: R) -> Result<Self, Error> {
        let [customers, candidates] = router.orders().map(<[u32]>::len);
        error::check_count(customers)?;
        error::check_count(candidates)?;
        error::check_each(weights, |weight| weight.is_amount(), Error::Weight)?;
        if weights.len() == customers { Ok(Self { weights, router }) } else { Err(Error::Shape) }
    }

    /// The router that it was made with.
    pub fn host(&self) -> &R {
        &self.router
    }
}

impl<T: Real, R: Router<T>> Space for Routed<'_, T, R> {
    type Real = T;

    fn customer_count(&self) -> usize {
        self.weights.len()
    }

    fn candidate_count(&self) -> usize {
        self.router.orders()[1].len()
    }

    fn weight(&self, customer: usize) -> T {
        self.weights.get(customer).copied().unwrap_or_default()
    }

    fn distance(&self, customer: usize, candidate: usize) -> T {
        let is_pair = customer < self.customer_count() && candidate < self.candidate_count();
        if is_pair { self.router.distance(customer, candidate) } else { T::INFINITY }
    }
}

impl<T: Real, R: Router<T>> Geometry<T> for Routed<'_, T, R> {
    const AXES: usize = 0;
    const INDEXED: bool = true;
    const MAY_LACK_ROUTES: bool = true;
    type Reach = RowScan<T, R::Row>;
    type Router = R;

    fn properties(&self) -> Properties<T> {
        let Facts { diameter, is_whole, lacks_routes, is_shared, .. } = self.router.facts();
        // A length that is too short makes no bound untrue.
        Properties { diameter, noise: T::ZERO, whole: is_whole, lacks_routes, shared: is_shared }
    }

    fn embed_customer(&self, _: usize) -> [T; 3] {
        [T::ZERO; 3]
    }

    fn embed_candidate(&self, _: usize) -> [T; 3] {
        [T::ZERO; 3]
    }

    fn span(&self, distance: T) -> T {
        distance
    }

    fn measure(&self, origin: &Origin<T>, _: &[Lanes<T>], block: usize, out: &mut Lanes<T>) {
        let [customers, candidates] = self.router.orders();
        let index = |order: &[u32], at| order.get(at).or(order.last()).map_or(0, |&it| it as usize);
        let candidate = index(candidates, origin.position);
        out.update(|lane, _| self.distance(index(customers, block * LANES + lane), candidate));
    }

    fn error(&self, length: T) -> T {
        let Facts { error, drift, .. } = self.router.facts();
        error + length * drift
    }

    #[inline(always)]
    fn router(&self) -> Option<&R> {
        Some(&self.router)
    }
}

/// A pass over the customers that a candidate reaches, which follows its row.
///
/// A row may go farther than was asked, by what the host had at hand. All beyond a customer's
/// radius is hidden, so that results do not depend on that.
pub struct RowScan<T, R> {
    origin: Origin<T>,
    /// It is fetched by the first step, which tells the radii.
    row: Option<R>,
    passed: usize,
    current: Lanes<T>,
}

impl<T: Real, R: Row<T>> RowScan<T, R> {
    #[inline(always)]
    fn next(
        &mut self,
        fetch: impl FnOnce() -> R,
        radii: impl Fn(usize) -> Lanes<T>,
    ) -> Option<usize> {
        let bundles = self.row.get_or_insert_with(fetch).bundles();
        loop {
            let Bundle { block, lengths } = bundles.get(self.passed)?;
            self.passed += 1;
            let (lengths, radii) = (Lanes(*lengths), radii(*block));
            if mask(|k| lengths[k] <= radii[k]) != 0 {
                let shown = |k| if lengths[k] <= radii[k] { lengths[k] } else { T::INFINITY };
                self.current = Lanes::each(shown);
                return Some(*block);
            }
        }
    }
}

impl<'a, T: Real, R: Router<T>> Reach<T, Routed<'a, T, R>> for RowScan<T, R::Row> {
    #[inline(always)]
    fn new(origin: Origin<T>, _: Shape) -> Self {
        Self { origin, row: None, passed: 0, current: Lanes::all(T::ZERO) }
    }

    #[inline(always)]
    fn origin(&self) -> &Origin<T> {
        &self.origin
    }

    #[inline(always)]
    fn next_in(
        &mut self,
        _: &Routed<T, R>,
        _: &KdTree<T>,
        _: &MaxTree<T>,
        guide: Option<&impl Guide<T, Row = R::Row>>,
    ) -> Option<usize> {
        let (guide, candidate) = (guide?, self.origin.position);
        self.next(
            || guide.row(candidate),
            #[inline(always)]
            |block| Lanes(*guide.radii(block)),
        )
    }

    #[inline(always)]
    fn next_within(&mut self, space: &Routed<T, R>, _: &KdTree<T>, radius: T) -> Option<usize> {
        let (candidate, radius) = (self.origin.position, radius.lesser(T::MAX));
        self.next(|| space.router.row(candidate, radius), |_| Lanes::all(radius))
    }

    #[inline(always)]
    fn recall(&self, _: &Routed<T, R>, out: &mut Lanes<T>) -> bool {
        *out = self.current;
        true
    }
}
