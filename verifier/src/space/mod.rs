//! Distances from customers to candidates.

mod frame;
mod network;
mod pairs;
mod points;
mod ruler;
pub(crate) mod sketch;
mod sphere;
pub(crate) mod tree;
mod trips;
mod within;

use std::borrow::Cow;

pub(crate) use frame::Frame;
pub use network::Edge;
pub(crate) use network::{LANES, Lanes, Network, Reach};
pub(crate) use points::Points;
pub use ruler::{Metric, Point, Rounding, Ruler};
pub(crate) use ruler::{bits, hypotenuse, rational};
pub(crate) use sphere::{angle, angle_of, embed, sine, unembed};
use trips::Trips;

use crate::{Enclosure, Error, Stop, error};

/// Customers, candidates, and how far each of the one is from each of the other.
///
/// ```
/// use minisum_verifier::space::Space;
///
/// // A one-way ring of three nodes.
/// let edges = [(0, 1, 1.0), (1, 2, 2.0), (2, 0, 4.0)];
/// let ring = Space::network(3, &edges, true, vec![0, 1, 2], vec![0, 1, 2])?;
/// assert_eq!(ring.nearest(&[0])?, [0.0.into(), 6.0.into(), 4.0.into()]);
/// # Ok::<(), minisum_verifier::Error>(())
/// ```
#[derive(Debug)]
pub struct Space<'a> {
    pub(crate) form: Form<'a>,
    customers: usize,
    candidates: usize,
    pub(crate) stop: Stop,
}

#[derive(Debug)]
pub(crate) enum Form<'a> {
    Points(Points),
    /// A run for each candidate, with an entry for each customer.
    Matrix(Cow<'a, [f64]>),
    Trips(Trips<'a>),
    Network(Network),
}

impl<'a> Space<'a> {
    /// Points under a metric.
    pub fn points(
        ruler: Ruler,
        customers: Vec<Point>,
        candidates: Vec<Point>,
    ) -> Result<Self, Error> {
        let counts = (customers.len(), candidates.len());
        Self::new(Form::Points(Points::new(ruler, customers, candidates)?), counts)
    }

    /// A row for each customer, with an entry for each candidate. Infinity means no route.
    pub fn matrix(entries: impl Into<Cow<'a, [f64]>>, candidates: usize) -> Result<Self, Error> {
        let entries = entries.into();
        let customers = entries.len().checked_div(candidates).unwrap_or(0);
        error::count("distances", entries.len(), customers * candidates)?;
        let column = |j| entries.iter().skip(j).step_by(candidates).copied();
        let columns = (0..candidates.min(entries.len())).flat_map(column);
        Self::matrix_by_candidate(Vec::from_iter(columns), customers)
    }

    /// As [`Space::matrix`], from a row for each candidate with an entry for each customer. It
    /// makes no copy.
    pub fn matrix_by_candidate(
        entries: impl Into<Cow<'a, [f64]>>,
        customers: usize,
    ) -> Result<Self, Error> {
        let entries = entries.into();
        let candidates = entries.len().checked_div(customers).unwrap_or(0);
        error::count("distances", entries.len(), customers * candidates)?;
        error::amounts("distance", entries.iter().copied().filter(|&d| d != f64::INFINITY))?;
        Self::new(Form::Matrix(entries), (customers, candidates))
    }

    /// A length for each pair that has a route, as the columns of a compressed sparse matrix. It
    /// makes no copy.
    ///
    /// The trips to candidate `j` are entries `starts[j]..starts[j + 1]` of `customers` and
    /// `lengths`. A candidate's customers must rise, and lengths must be finite.
    ///
    /// ```
    /// use minisum_verifier::space::Space;
    ///
    /// // Customers 0 and 1 reach candidate 0, and customer 1 reaches candidate 1.
    /// let space = Space::trips(2, vec![0, 2, 3], vec![0, 1, 1], vec![4.0, 9.0, 2.5])?;
    /// assert_eq!(space.nearest(&[0, 1])?, [4.0.into(), 2.5.into()]);
    /// assert!(space.nearest(&[1]).is_err());
    /// # Ok::<(), minisum_verifier::Error>(())
    /// ```
    pub fn trips(
        customer_count: usize,
        starts: impl Into<Cow<'a, [u32]>>,
        customers: impl Into<Cow<'a, [u32]>>,
        lengths: impl Into<Cow<'a, [f64]>>,
    ) -> Result<Self, Error> {
        let trips = Trips::new(customer_count, starts.into(), customers.into(), lengths.into())?;
        let counts = (customer_count, trips.candidate_count());
        Self::new(Form::Trips(trips), counts)
    }

    /// Shortest paths from the nodes of the customers to those of the candidates.
    pub fn network(
        nodes: usize,
        edges: &[Edge],
        directed: bool,
        customers: Vec<usize>,
        candidates: Vec<usize>,
    ) -> Result<Self, Error> {
        let counts = (customers.len(), candidates.len());
        let network = Network::new(nodes, edges, directed, customers, candidates)?;
        Self::new(Form::Network(network), counts)
    }

    fn new(form: Form<'a>, (customers, candidates): (usize, usize)) -> Result<Self, Error> {
        if customers == 0 || candidates == 0 {
            return Err(Error::Input("there must be a customer and a candidate".into()));
        }
        if u32::try_from(customers).is_err() {
            return Err(Error::Input("there must be fewer than 2^32 customers".into()));
        }
        Ok(Self { form, customers, candidates, stop: Stop::default() })
    }

    /// Makes all work on this space end with [`Error::Stopped`], once `stop` has come.
    #[must_use]
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// How many customers there are.
    pub fn customer_count(&self) -> usize {
        self.customers
    }

    /// How many candidates there are.
    pub fn candidate_count(&self) -> usize {
        self.candidates
    }

    /// Each customer's distance to the nearest of these candidates. All must have a route.
    pub fn nearest(&self, sites: &[usize]) -> Result<Vec<Enclosure>, Error> {
        self.all_reached(self.distances(sites)?)
    }

    /// The same, but infinite for those that have none.
    pub(crate) fn distances(&self, sites: &[usize]) -> Result<Vec<Enclosure>, Error> {
        self.validate_sites(sites)?;
        let distances = match &self.form {
            Form::Points(points) => points
                .nearest(sites.iter().map(|&site| points.candidates[site]).collect(), &self.stop),
            Form::Matrix(entries) => {
                let mut least = vec![f64::INFINITY; self.customers];
                for site in sites {
                    let trips = least.iter_mut().zip(&entries[site * self.customers..]);
                    trips.for_each(|(least, &distance)| *least = least.min(distance));
                }
                least.into_iter().map(Enclosure::from).collect()
            }
            Form::Trips(trips) => {
                let mut least = vec![f64::INFINITY; self.customers];
                for (customer, length) in sites.iter().flat_map(|&site| trips.to(site)) {
                    least[customer] = least[customer].min(length);
                }
                least.into_iter().map(Enclosure::from).collect()
            }
            Form::Network(network) => network.nearest(sites),
        };
        self.stop.check().map(|()| distances)
    }

    /// Each customer's distance to the nearest of these points, which need not be candidates.
    pub fn nearest_among(&self, sites: &[Point]) -> Result<Vec<Enclosure>, Error> {
        let points = self.for_sites_anywhere()?;
        points.validate_sites(sites)?;
        self.all_reached(points.nearest(sites.to_vec(), &self.stop))
    }

    /// Its points, since only among those may a site be no candidate.
    pub(crate) fn for_sites_anywhere(&self) -> Result<&Points, Error> {
        match &self.form {
            Form::Points(points) => Ok(points),
            _ => Err(Error::Sites("in a matrix or a network, sites must be candidates".into())),
        }
    }

    /// Where such sites stand, in words.
    pub(crate) fn anywhere(&self) -> &'static str {
        match &self.form {
            Form::Points(points) if points.sketch.is_sphere() => "anywhere on the globe",
            _ => "anywhere in the plane",
        }
    }

    fn validate_sites(&self, sites: &[usize]) -> Result<(), Error> {
        match sites.iter().find(|&&site| site >= self.candidates) {
            Some(site) => Err(Error::Sites(format!("there is no candidate {site}"))),
            None => Ok(()),
        }
    }

    fn all_reached(&self, distances: Vec<Enclosure>) -> Result<Vec<Enclosure>, Error> {
        self.stop.check()?;
        match distances.iter().position(|distance| distance.high() == f64::INFINITY) {
            Some(customer) => Err(Error::Unreached(customer)),
            None => Ok(distances),
        }
    }

    /// Where a candidate is, if it is at a point.
    pub(crate) fn candidate(&self, index: usize) -> Option<Point> {
        let Form::Points(points) = &self.form else { return None };
        points.candidates.get(index).copied()
    }

    /// Whether every distance is known to be a whole number.
    pub(crate) fn is_whole(&self) -> bool {
        match &self.form {
            Form::Points(points) => points.is_whole(),
            Form::Matrix(entries) => entries.iter().all(|&entry| entry == entry.trunc()),
            Form::Trips(trips) => trips.is_whole,
            Form::Network(network) => network.is_whole(),
        }
    }
}
