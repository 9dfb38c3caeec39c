//! Distances given one by one.

use super::error::{check_count, check_each};
use super::no_router::NoRouter;
use super::sealed::{Geometry, Origin, Properties, TreeScan};
use super::{Error, Space};
use crate::Real;
use crate::support::{LANES, Lanes};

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
    type Reach = TreeScan<T>;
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
        let (blocks, rest) = self.row(origin.position).as_chunks::<LANES>();
        match blocks.get(block) {
            Some(distances) => out.0 = *distances,
            None => pad(rest, out),
        }
    }

    fn error(&self, length: T) -> T {
        length * self.error
    }
}

#[inline(never)]
fn pad<T: Real>(distances: &[T], out: &mut Lanes<T>) {
    out.update(|lane, _| distances.get(lane).or(distances.last()).copied().unwrap_or(T::INFINITY));
}
