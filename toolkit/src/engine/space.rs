//! An instance as the core's solvers take it.

use minisum_core::Customer;
use minisum_core::space::routed::Routed;
use minisum_core::space::{self, Matrix, Plane, Space, Sphere};

use super::paths::{Paths, Router};
use crate::base::{Watch, memory};
use crate::instance::{Metric, Network, Rounding, Table, Travel, Trips};
use crate::{Error, Instance, Phase, Point, Progress, Result};

/// A network gets a table of its paths up to so many pairs, where that is faster than searching.
pub(crate) const MATRIX_PAIRS: usize = 1 << 23;

/// Or up to so many for each node, as searches pass mostly empty streets where places are few.
const PAIRS_A_NODE: usize = 32;

/// One of the core's spaces.
#[derive(Clone, Copy, Debug)]
pub(crate) enum AnySpace<'a> {
    Plane(Plane<'a, f64>),
    Sphere(Sphere<'a, f64>),
    Matrix(Matrix<'a, f64>),
    Trips(space::Trips<'a, f64>),
    Routed(Routed<'a, f64, &'a Router>),
}

/// Evaluates an expression, which is generic over the space, on a [`AnySpace`].
macro_rules! with_space {
    ($any:expr, |$space:ident| $work:expr) => {
        match $any {
            $crate::engine::AnySpace::Plane($space) => $work,
            $crate::engine::AnySpace::Sphere($space) => $work,
            $crate::engine::AnySpace::Matrix($space) => $work,
            $crate::engine::AnySpace::Trips($space) => $work,
            $crate::engine::AnySpace::Routed($space) => $work,
        }
    };
}
pub(crate) use with_space;

/// The data that a [`AnySpace`] borrows.
#[derive(Debug, Default)]
pub(crate) struct Buffers {
    customers: Vec<Customer<f64>>,
    memory: Vec<u8>,
    entries: Vec<f64>,
    router: Option<Router>,
}

impl<'a> AnySpace<'a> {
    pub(crate) fn new(instance: &'a Instance, buffers: &'a mut Buffers) -> Result<Self> {
        Self::watched(instance, buffers, &mut Watch::default())
    }

    /// The same, with word of the progress of a network's paths.
    pub(crate) fn watched(
        instance: &'a Instance,
        buffers: &'a mut Buffers,
        watch: &mut Watch,
    ) -> Result<Self> {
        let weights = instance.weights();
        let space = match instance.travel() {
            &Travel::Points(metric, rounding) => {
                buffers.customers =
                    weighted(instance.customers().coordinates(), instance.weights());
                let separate = (!instance.candidates_are_customers())
                    .then(|| instance.candidates().coordinates());
                Self::points(&buffers.customers, separate, metric, rounding).map_err(Error::new)
            }
            Travel::Matrix(Table::Sparse(trips)) => Self::trips(trips, weights, buffers),
            Travel::Matrix(Table::Dense(matrix)) => {
                Matrix::new(weights, matrix.entries()).map(Self::Matrix).map_err(Error::new)
            }
            Travel::Network(network) => Self::network(network, weights, buffers, watch),
        };
        space.map_err(|error| instance.blame(error))
    }

    /// A network with no table of its paths, however small it is.
    pub(crate) fn routed(
        paths: Paths,
        weights: &'a [f64],
        buffers: &'a mut Buffers,
    ) -> Result<Self> {
        Self::of_router(Router::new(paths)?, weights, buffers)
    }

    fn of_router(mut router: Router, weights: &'a [f64], buffers: &'a mut Buffers) -> Result<Self> {
        router.weigh(weights);
        Routed::new(weights, &*buffers.router.insert(router)).map(Self::Routed).map_err(Error::new)
    }

    /// Groups of its customers as their own candidates, with new weights. They are given by their
    /// heads in a network, and otherwise by their points.
    pub(super) fn among<'b>(
        &self,
        instance: &Instance,
        (customers, points): (&[usize], &[Point<f64>]),
        weights: &'b [f64],
        buffers: &'b mut Buffers,
    ) -> Result<AnySpace<'b>> {
        if let Self::Routed(space) = self {
            return AnySpace::of_router(space.host().among(customers)?, weights, buffers);
        }
        let (metric, _) = instance.rule().ok_or(Error::new("a table cannot be grouped"))?;
        buffers.customers = weighted(points, weights);
        // A group's trip stands for several, whose roundings even out.
        AnySpace::points(&buffers.customers, None, metric, Rounding::None).map_err(Error::new)
    }

    /// An instance's customers as their own candidates, if it is on points.
    pub(crate) fn of_customers(
        instance: &Instance,
        buffers: &'a mut Buffers,
    ) -> Result<Option<Self>> {
        let Some((metric, rounding)) = instance.rule() else { return Ok(None) };
        buffers.customers = weighted(instance.customers().coordinates(), instance.weights());
        let space = Self::points(&buffers.customers, None, metric, rounding);
        space.map(Some).map_err(|error| instance.blame(Error::new(error)))
    }

    pub(crate) fn stopped(instance: &Instance) -> Error {
        instance.blame(Error::stopped("finding shortest paths"))
    }

    /// The number of candidates, if they need an index of their own, as the core's sizes take it.
    pub(crate) fn separate_candidates(&self, instance: &Instance) -> Option<usize> {
        let is_shared = match self {
            Self::Matrix(_) => false,
            Self::Routed(space) => space.host().is_shared(),
            _ => instance.candidates_are_customers(),
        };
        (!is_shared).then(|| instance.candidates().len())
    }

    pub(crate) fn distance(&self, customer: usize, candidate: usize) -> f64 {
        with_space!(self, |space| space.distance(customer, candidate))
    }

    fn points(
        customers: &'a [Customer<f64>],
        candidates: Option<&'a [Point<f64>]>,
        metric: Metric,
        rounding: Rounding,
    ) -> Result<Self, space::Error> {
        let rounding = rounding.into();
        let metric = match metric {
            Metric::Euclidean => space::Metric::Euclidean,
            Metric::Manhattan => space::Metric::Manhattan,
            Metric::Att => space::Metric::PseudoEuclidean,
            Metric::GreatCircle(unit) => {
                let mut sphere = Sphere::new(customers)?.with_radius(unit.earth_radius())?;
                if let Some(candidates) = candidates {
                    sphere = sphere.with_candidates(candidates)?;
                }
                return Ok(Self::Sphere(sphere.with_rounding(rounding)));
            }
        };
        let mut plane = Plane::new(customers)?.with_metric(metric).with_rounding(rounding);
        if let Some(candidates) = candidates {
            plane = plane.with_candidates(candidates)?;
        }
        Ok(Self::Plane(plane))
    }

    fn trips(trips: &'a Trips, weights: &'a [f64], buffers: &'a mut Buffers) -> Result<Self> {
        let Trips { starts, customers, lengths } = trips;
        let needed =
            space::Trips::<f64>::bytes_needed(weights.len(), starts.len() - 1, trips.len());
        buffers.memory = memory::lend(needed)?;
        let space = space::Trips::new(weights, starts, customers, lengths, &mut buffers.memory);
        space.map(Self::Trips).map_err(Error::new)
    }

    /// A table of the paths if that is small and there is time to fill it, or else a router.
    fn network(
        network: &Network,
        weights: &'a [f64],
        buffers: &'a mut Buffers,
        watch: &mut Watch,
    ) -> Result<Self> {
        let paths = Paths::new(network)?;
        let pairs = network.customers().len().saturating_mul(network.candidates().len());
        let is_small = pairs <= MATRIX_PAIRS.max(network.nodes().saturating_mul(PAIRS_A_NODE));
        let proceed = |done, all| {
            let steps = Some((done, all));
            _ = watch.see(&Progress { phase: Phase::Paths, steps, ..Progress::default() });
            !watch.deadline.preparation.is_due()
        };
        let table = is_small && memory::probe::<f64>(pairs).is_ok();
        let Some(entries) = table.then(|| paths.matrix(proceed)).transpose()?.flatten() else {
            return Self::routed(paths, weights, buffers);
        };
        buffers.entries = entries;
        let matrix = Matrix::new(weights, &buffers.entries).map_err(Error::new)?;
        Ok(Self::Matrix(matrix.of_paths(network.nodes(), paths.has_whole_edges())))
    }
}

fn weighted(points: &[Point<f64>], weights: &[f64]) -> Vec<Customer<f64>> {
    points.iter().zip(weights).map(|(&at, &weight)| Customer { at, weight }).collect()
}

impl From<Rounding> for space::Rounding {
    fn from(rounding: Rounding) -> Self {
        match rounding {
            Rounding::None => Self::None,
            Rounding::Floor => Self::Floor,
            Rounding::Nearest => Self::Nearest,
            Rounding::Up => Self::Up,
        }
    }
}
