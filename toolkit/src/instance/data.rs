//! The data of a problem on customers and candidates.

use std::path::Path;
use std::sync::Arc;

use minisum_verifier::result::Names;
use serde_json::{Map, Value};

use super::check::{self, same_count};
use super::matrix::Matrix;
use super::{Metric, Network, Places, Provenance, Rounding, Streets, Trip, Trips, Unit};
use crate::base::{memory, text};
use crate::{Error, Message, Point, Result, Site};

/// What a problem is posed on.
///
/// It has at least one customer and one candidate. Every number in it is finite, but for a
/// matrix's missing routes, and none is negative but for coordinates.
///
/// ```
/// # use minisum_toolkit as minisum;
/// use minisum::instance::{Metric, Places, Rounding};
/// use minisum::{Instance, Point};
///
/// let towns = Places::at([Point::new(0.0, 0.0), Point::new(3.0, 4.0)]).named(["A", "B"]);
/// let instance = Instance::from_points(towns, None, Metric::Euclidean, Rounding::None)?
///     .with_weights(vec![10.0, 25.0])?;
/// assert_eq!(instance.candidates().id(1), "B");
/// # Ok::<(), minisum::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Instance {
    customers: Places,
    weights: Vec<f64>,
    candidates: Option<Places>,
    open_costs: Option<Vec<f64>>,
    pub(super) capacities: Option<Vec<f64>>,
    pub(super) loads: Option<Vec<f64>>,
    /// The candidates that the input itself marks as open.
    existing: Vec<usize>,
    travel: Travel,
    streets: Option<Arc<Streets>>,
    pub(crate) origin: Provenance,
}

/// [`Distances`], as they are kept.
#[derive(Clone, Debug)]
pub(crate) enum Travel {
    Points(Metric, Rounding),
    Matrix(Table),
    Network(Network),
}

/// Distances that are given one by one.
#[derive(Clone, Debug)]
pub(crate) enum Table {
    Dense(Arc<Matrix>),
    Sparse(Arc<Trips>),
}

/// How far each customer is from each candidate.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Distances<'a> {
    /// A metric between points.
    Points {
        /// Where the customers are.
        customers: &'a [Point<f64>],
        /// Where the candidates are.
        candidates: &'a [Point<f64>],
        /// How distance is measured.
        metric: Metric,
        /// How each distance is then rounded.
        rounding: Rounding,
    },
    /// A row for each customer, with an entry for each candidate. Infinity means no route.
    Matrix(&'a [f64]),
    /// Shortest paths.
    Network(&'a Network),
    /// A length for each pair that has a route.
    Trips(&'a Trips),
}

impl Instance {
    /// Customers of weight 1 at points. Without `candidates`, the customers are the candidates.
    pub fn from_points(
        customers: Places,
        candidates: Option<Places>,
        metric: Metric,
        rounding: Rounding,
    ) -> Result<Self> {
        if std::iter::once(&customers).chain(&candidates).any(|all| all.points().is_none()) {
            return Err(Error::new("a metric needs coordinates for customers and candidates"));
        }
        if let Metric::GreatCircle(unit) = metric {
            unit.of_length()?;
        }
        Self::new(customers, candidates, Travel::Points(metric, rounding))
    }

    /// Customers of weight 1, with distances as in [`Distances::Matrix`].
    pub fn from_matrix(
        customers: Places,
        candidates: Option<Places>,
        mut distances: Vec<f64>,
    ) -> Result<Self> {
        let columns = candidates.as_ref().unwrap_or(&customers).len();
        same_count("distances", distances.len(), customers.len().saturating_mul(columns))?;
        for (index, distance) in distances.iter_mut().enumerate() {
            if *distance != f64::INFINITY {
                *distance = check::amount("distance", *distance).map_err(|error| {
                    error.at(format_args!("row #{}, column #{}", index / columns, index % columns))
                })?;
            }
        }
        let matrix = Matrix::from_rows(distances, columns)?;
        Self::new(customers, candidates, Travel::Matrix(Table::Dense(matrix.into())))
    }

    /// Customers of weight 1, with trips in any order. Time and memory follow their number.
    ///
    /// A pair that is missing, or has an infinite length, has no route. One that is given twice is
    /// an error.
    ///
    /// ```
    /// # use minisum_toolkit as minisum;
    /// use minisum::Instance;
    /// use minisum::instance::{Places, Trip};
    ///
    /// let trips = [(0, 0, 4.0), (1, 0, 9.0), (1, 1, 2.5)];
    /// let trips = trips.map(|(customer, candidate, length)| Trip { customer, candidate, length });
    /// let instance = Instance::from_trips(Places::numbered(2), Places::numbered(2), trips.into())?;
    /// # Ok::<(), minisum::Error>(())
    /// ```
    pub fn from_trips(customers: Places, candidates: Places, trips: Vec<Trip>) -> Result<Self> {
        let trips = Trips::new(trips, customers.len(), candidates.len())?;
        Self::new(customers, Some(candidates), Travel::Matrix(Table::Sparse(trips.into())))
    }

    /// Customers of weight 1 in a network, with an entry of `nodes` for each of its nodes.
    pub fn from_network(mut nodes: Places, network: Network) -> Result<Self> {
        nodes.validate("node", false)?;
        same_count("node ids", nodes.len(), network.nodes())?;
        let differ = network.customers() != network.candidates();
        let candidates = differ.then(|| nodes.select(network.candidates())).transpose()?;
        Self::new(nodes.select(network.customers())?, candidates, Travel::Network(network))
    }

    /// Customers of weight 1 on roads, at the nodes that `network` gives them.
    #[cfg(feature = "roads")]
    pub(crate) fn from_roads(
        customers: Places,
        candidates: Option<Places>,
        network: Network,
        streets: Streets,
    ) -> Result<Self> {
        let instance = Self::new(customers, candidates, Travel::Network(network))?;
        Ok(Self { streets: Some(Arc::new(streets)), ..instance })
    }

    fn new(mut customers: Places, mut candidates: Option<Places>, travel: Travel) -> Result<Self> {
        let geographic = matches!(travel, Travel::Points(Metric::GreatCircle(_), _));
        customers.validate("customer", geographic)?;
        if let Some(candidates) = &mut candidates {
            candidates.validate("candidate", geographic)?;
        }
        let mut origin = Provenance::default();
        origin.geographic = geographic;
        let weights = memory::filled(1.0, customers.len())?;
        let (open_costs, existing) = (None, Vec::new());
        Ok(Self {
            customers,
            weights,
            candidates,
            open_costs,
            capacities: None,
            loads: None,
            existing,
            travel,
            streets: None,
            origin,
        })
    }

    /// Gives each customer a weight.
    pub fn with_weights(mut self, weights: Vec<f64>) -> Result<Self> {
        self.weights = amounts(("weight", "weights"), weights, self.customers.len())?;
        Ok(self)
    }

    /// Gives each candidate a cost of opening.
    pub fn with_open_costs(mut self, costs: Vec<f64>) -> Result<Self> {
        let count = self.candidates().len();
        self.open_costs = Some(amounts(("opening cost", "opening costs"), costs, count)?);
        Ok(self)
    }

    /// Marks candidates, by index, as open already. Every job counts them together with those that
    /// its option `existing` names. A repeat counts once.
    pub fn with_existing(mut self, mut candidates: Vec<usize>) -> Result<Self> {
        let count = self.candidates().len();
        if let Some(index) = candidates.iter().find(|&&index| index >= count) {
            return Err(Error::new(format!(
                "unknown candidate {index}: there are {count}, from 0"
            )));
        }
        let mut is_marked = memory::filled(false, count)?;
        candidates.retain(|&index| !std::mem::replace(&mut is_marked[index], true));
        self.existing = candidates;
        Ok(self)
    }

    /// The same customers and metric, with these candidates in place of its own.
    pub(crate) fn with_sites_at(&self, candidates: Vec<Point<f64>>) -> Result<Self> {
        let Travel::Points(metric, rounding) = self.travel else {
            return Err(
                self.blame(Error::new("in a matrix or a network, sites must be candidates"))
            );
        };
        let placed = Self::from_points(
            self.customers.clone(),
            Some(Places::at(candidates)),
            metric,
            rounding,
        )?;
        Ok(Self { weights: self.weights.clone(), origin: self.origin.clone(), ..placed })
    }

    /// The customers.
    pub fn customers(&self) -> &Places {
        &self.customers
    }

    /// The weight of each customer.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The candidates.
    pub fn candidates(&self) -> &Places {
        self.candidates.as_ref().unwrap_or(&self.customers)
    }

    /// Whether candidate `i` is customer `i`, for all of them.
    pub fn candidates_are_customers(&self) -> bool {
        self.candidates.is_none()
    }

    /// The cost of opening each candidate, if the input gave them.
    pub fn open_costs(&self) -> Option<&[f64]> {
        self.open_costs.as_deref()
    }

    /// The candidates that the input marks as open already.
    pub fn existing_sites(&self) -> &[usize] {
        &self.existing
    }

    pub(crate) fn travel(&self) -> &Travel {
        &self.travel
    }

    /// The streets, if the network was built from roads.
    pub(crate) fn streets(&self) -> Option<&Streets> {
        self.streets.as_deref()
    }

    /// Whether distances are great circles.
    pub(crate) fn is_on_sphere(&self) -> bool {
        matches!(self.travel, Travel::Points(Metric::GreatCircle(_), _))
    }

    /// The trips, if the distances are those.
    pub(crate) fn trips(&self) -> Option<&Trips> {
        if let Travel::Matrix(Table::Sparse(trips)) = &self.travel { Some(trips) } else { None }
    }

    /// The metric and its rounding, if the distances are between points.
    pub(crate) fn rule(&self) -> Option<(Metric, Rounding)> {
        if let Travel::Points(metric, rounding) = self.travel {
            Some((metric, rounding))
        } else {
            None
        }
    }

    /// The distances. A matrix is kept by candidate, so the first call copies it into rows.
    pub fn distances(&self) -> Distances<'_> {
        match &self.travel {
            &Travel::Points(metric, rounding) => Distances::Points {
                customers: self.customers.coordinates(),
                candidates: self.candidates().coordinates(),
                metric,
                rounding,
            },
            Travel::Matrix(Table::Dense(matrix)) => Distances::Matrix(matrix.rows()),
            Travel::Matrix(Table::Sparse(trips)) => Distances::Trips(trips),
            Travel::Network(network) => Distances::Network(network),
        }
    }

    /// Whether the coordinates are longitude and latitude, and not taken as planar.
    pub fn is_geographic(&self) -> bool {
        self.origin.geographic
    }

    /// The unit of distance, where it is known: of great circles, or of trips on roads.
    pub fn unit(&self) -> Option<Unit> {
        match self.travel {
            Travel::Points(Metric::GreatCircle(unit), _) => Some(unit),
            _ => self.streets()?.unit,
        }
    }

    /// The file that the instance was read from.
    pub fn file(&self) -> Option<&Path> {
        self.origin.file.as_deref()
    }

    /// Guesses of the reader that the user should see even when only JSON is printed.
    pub fn warnings(&self) -> &[String] {
        self.origin.warning_texts()
    }

    /// The same warnings, with the options that they name.
    pub fn messages(&self) -> &[Message] {
        self.origin.warnings()
    }

    /// The part of a report's `options` that says how to read the file and measure distance.
    pub fn options(&self) -> Map<String, Value> {
        let rule = self.rule().map(|(metric, rounding)| metric.record(rounding));
        let mut options = rule.unwrap_or_default();
        options.extend(self.origin.options.clone());
        options
    }

    /// A candidate, as a report names it.
    pub fn site(&self, index: usize) -> Site {
        let candidates = self.candidates();
        let point = candidates.points().and_then(|points| points.get(index));
        let mut site = point.map_or_else(Site::default, |point| Site::at(*point));
        site.index = Some(index);
        site.id = Some(candidates.id(index).to_owned());
        site
    }

    /// The candidate that a report's site names, or `None` for bare coordinates at which there is
    /// none. An unknown or ambiguous name is an error, and so are keys that disagree.
    pub fn candidate_of(&self, site: &Site) -> Result<Option<usize>> {
        let candidates: &dyn Names = self.candidates();
        Ok(candidates.find_site(&site.clone().into())?)
    }

    /// The candidates that the option `existing` names, and then its own existing sites.
    pub(crate) fn existing(&self, names: &[String]) -> Result<Vec<usize>> {
        let candidates: &dyn Names = self.candidates();
        let found = candidates.find_existing(names, &self.existing);
        found.map_err(|error| self.blame(Message::advice("`existing`: ").and(error)))
    }

    /// How many existing sites it has of its own and where they came from, in words, if it has any.
    pub(crate) fn existing_source(&self) -> Option<String> {
        let options = &self.origin.options;
        let column = options.get("columns").and_then(|columns| columns["existing"].as_str());
        let source = match (column, options.get("existing_file").and_then(Value::as_str)) {
            (Some(column), Some(file)) => format!("the column {column} and {file}"),
            (Some(column), None) => format!("the column {column}"),
            (None, Some(file)) => file.to_owned(),
            (None, None) => "the input".to_owned(),
        };
        let sites = text::count(self.existing.len(), "existing site");
        (!self.existing.is_empty()).then(|| format!("{sites} from {source}"))
    }

    /// An error, with this instance's file if it has one.
    pub(crate) fn blame(&self, error: impl Into<Error>) -> Error {
        error.into().in_any_file(self.file())
    }
}

pub(super) fn amounts(
    (what, plural): (&str, &str),
    mut values: Vec<f64>,
    count: usize,
) -> Result<Vec<f64>> {
    same_count(plural, values.len(), count)?;
    for (index, value) in values.iter_mut().enumerate() {
        *value = check::amount(what, *value).map_err(|e| e.at(format_args!("entry #{index}")))?;
    }
    Ok(values)
}
