//! Distances given one by one.

use super::error::{check_count, check_each};
use core::ops::Range;

use super::no_router::NoRouter;
use super::router::Guide;
use super::sealed::{Geometry, Origin, Properties, Reach};
use super::tree::KdTree;
use super::{Error, Space};
use crate::Real;
use crate::support::{LANES, Lanes, MaxTree, Shape};

/// A table of distances, which need be neither square nor symmetric.
///
/// ```
/// use minisum_core::space::{Matrix, Space};
///
/// // Three customers and two candidates.
/// let matrix = Matrix::new(&[1.0, 1.0, 2.0], &[0.0, 4.0, 9.0, 7.0, 3.0, 1.0])?;
/// assert_eq!(matrix.distance(2, 0), 9.0);
/// # Ok::<(), minisum_core::space::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Matrix<'a, T> {
    weights: &'a [T],
    distances: &'a [T],
    candidates: usize,
    properties: Properties<T>,
    /// The most, relatively, by which an entry is off. Only sums along a network's paths are.
    error: T,
}

impl<'a, T: Real> Matrix<'a, T> {
    /// Takes each customer's weight, and **one row for each candidate**, which holds its distance
    /// from each customer. Infinity means that there is no route.
    pub fn new(weights: &'a [T], distances: &'a [T]) -> Result<Self, Error> {
        let candidates = distances.len().checked_div(weights.len()).ok_or(Error::Empty)?;
        if candidates * weights.len() != distances.len() {
            return Err(Error::Shape);
        }
        check_count(weights.len())?;
        check_count(candidates)?;
        check_each(weights, |weight| weight.is_amount(), Error::Weight)?;
        check_each(distances, |&distance| distance >= T::ZERO, Error::Distance)?;
        let finite = || distances.iter().copied().filter(|distance| distance.is_finite());
        let properties = Properties {
            diameter: finite().fold(T::ZERO, T::greater),
            noise: T::ZERO,
            whole: finite().all(T::is_whole),
            lacks_routes: finite().count() < distances.len(),
            shared: false,
        };
        Ok(Self { weights, distances, candidates, properties, error: T::ZERO })
    }

    /// Allows for the rounding in entries that are sums along paths in a network of so many nodes.
    /// It is no part of the API.
    #[doc(hidden)]
    #[must_use]
    pub fn of_paths(mut self, nodes: usize, has_whole_edges: bool) -> Self {
        // Sums of fractions may round to whole numbers without being so.
        self.properties.whole = has_whole_edges;
        if !has_whole_edges || self.properties.diameter * T::EPSILON >= T::ONE {
            // A shortest path rounds once at each node, at most.
            self.error = T::count(nodes + 2) * T::EPSILON;
        }
        self
    }

    #[cfg_attr(feature = "std", inline(always))]
    fn row(&self, candidate: usize) -> &[T] {
        let len = self.weights.len();
        let rest = self.distances.get(candidate.saturating_mul(len)..);
        rest.and_then(|rest| rest.get(..len)).unwrap_or_default()
    }
}

impl<T: Real> Space for Matrix<'_, T> {
    type Real = T;

    fn customer_count(&self) -> usize {
        self.weights.len()
    }

    fn candidate_count(&self) -> usize {
        self.candidates
    }

    fn weight(&self, customer: usize) -> T {
        self.weights.get(customer).copied().unwrap_or_default()
    }

    fn distance(&self, customer: usize, candidate: usize) -> T {
        self.row(candidate).get(customer).copied().unwrap_or(T::INFINITY)
    }
}

impl<T: Real> Geometry<T> for Matrix<'_, T> {
    const AXES: usize = 0;
    const MAY_LACK_ROUTES: bool = true;
    const OWN_CANDIDATES: bool = true;
    type Reach = RowScan<T>;
    type Router = NoRouter;

    fn properties(&self) -> Properties<T> {
        self.properties
    }

    fn embed_customer(&self, _: usize) -> [T; 3] {
        [T::ZERO; 3]
    }

    fn embed_candidate(&self, _: usize) -> [T; 3] {
        [T::ZERO; 3]
    }

    #[cfg_attr(feature = "std", inline(always))]
    fn span(&self, distance: T) -> T {
        distance
    }

    #[cfg_attr(feature = "std", inline(always))]
    fn measure(&self, origin: &Origin<T>, _: &[Lanes<T>], block: usize, out: &mut Lanes<T>) {
        let (len, first) = (self.weights.len(), block * LANES);
        let start = origin.position.saturating_mul(len).saturating_add(first);
        let (rest, used) =
            (self.distances.get(start..).unwrap_or_default(), len.saturating_sub(first));
        // A row's last block is read with the start of the next row, as a whole one loads faster.
        let spare;
        let whole = match rest.first_chunk() {
            Some(whole) => whole,
            None => {
                spare = padded(rest);
                &spare
            }
        };
        out.0 = *whole;
        if used < LANES {
            let (last, used) = (whole[used.saturating_sub(1)], T::small(used as u8));
            out.update(|lane, it| if T::small(lane as u8) < used { it } else { last });
        }
    }

    fn error(&self, length: T) -> T {
        length * self.error
    }
}

#[cold]
#[inline(never)]
fn padded<T: Real>(distances: &[T]) -> [T; LANES] {
    Lanes::each(|lane| distances.get(lane).copied().unwrap_or(T::INFINITY)).0
}

/// The [`Reach`] that passes along a candidate's row.
pub struct RowScan<T> {
    origin: Origin<T>,
    blocks: Range<usize>,
}

impl<T: Real, S: Geometry<T>> Reach<T, S> for RowScan<T> {
    #[inline(always)]
    fn new(origin: Origin<T>, customers: Shape) -> Self {
        Self { origin, blocks: 0..customers.blocks() }
    }

    #[inline(always)]
    fn origin(&self) -> &Origin<T> {
        &self.origin
    }

    #[inline(always)]
    fn next_in(
        &mut self,
        _: &S,
        _: &KdTree<T>,
        _: &MaxTree<T>,
        _: Option<&impl Guide<T>>,
    ) -> Option<usize> {
        self.blocks.next()
    }

    #[inline(always)]
    fn next_within(&mut self, _: &S, _: &KdTree<T>, _: T) -> Option<usize> {
        self.blocks.next()
    }
}
