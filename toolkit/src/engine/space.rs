//! An instance as the core's solvers take it.

use std::ops::ControlFlow;

use minisum_core::Customer;
use minisum_core::space::{self, Matrix, Plane, Space, Sphere};
use minisum_verifier::Stop;

use crate::base::{Watch, memory};
use crate::instance::{Metric, Network, Rounding, Table, Travel, Trips};
use crate::{Error, Instance, Phase, Point, Progress, Result, Threads};

/// One of the core's spaces.
#[derive(Clone, Copy, Debug)]
pub(crate) enum AnySpace<'a> {
    Plane(Plane<'a, f64>),
    Sphere(Sphere<'a, f64>),
    Matrix(Matrix<'a, f64>),
    Trips(space::Trips<'a, f64>),
}

/// Evaluates an expression, which is generic over the space, on a [`AnySpace`].
macro_rules! with_space {
    ($any:expr, |$space:ident| $work:expr) => {
        match $any {
            $crate::engine::AnySpace::Plane($space) => $work,
            $crate::engine::AnySpace::Sphere($space) => $work,
            $crate::engine::AnySpace::Matrix($space) => $work,
            $crate::engine::AnySpace::Trips($space) => $work,
        }
    };
}
pub(crate) use with_space;

/// The data that a [`AnySpace`] borrows.
#[derive(Debug, Default)]
pub(crate) struct Buffers {
    customers: Vec<Customer<f64>>,
    memory: Vec<u8>,
}

impl<'a> AnySpace<'a> {
    pub(crate) fn new(instance: &'a Instance, buffers: &'a mut Buffers) -> Result<Self> {
        Self::watched(instance, buffers, &mut Watch::default())
    }

    /// As [`Self::in_time`], for a job that has no use for a part of the paths.
    pub(crate) fn watched(
        instance: &'a Instance,
        buffers: &'a mut Buffers,
        watch: &mut Watch,
    ) -> Result<Self> {
        Self::in_time(instance, buffers, watch)?.map_err(|_| Self::stopped(instance))
    }

    /// The space or, if the time ran out in a network, how many candidates' paths were found.
    pub(crate) fn in_time(
        instance: &'a Instance,
        buffers: &'a mut Buffers,
        watch: &mut Watch,
    ) -> Result<Result<Self, usize>> {
        let weights = instance.weights();
        let space = match instance.travel() {
            &Travel::Points(metric, rounding) => {
                buffers.customers = weighted(instance);
                let separate = (!instance.candidates_are_customers())
                    .then(|| instance.candidates().coordinates());
                Self::points(&buffers.customers, separate, metric, rounding).map_err(Error::new)
            }
            Travel::Matrix(Table::Sparse(trips)) => Self::trips(trips, weights, buffers),
            Travel::Matrix(Table::Dense(matrix)) => {
                Matrix::new(weights, matrix.entries()).map(Self::Matrix).map_err(Error::new)
            }
            Travel::Network(network) => {
                let (sites, stop) = (network.candidates(), watch.deadline.preparation.clone());
                let paths = Self::paths(network, sites, weights, buffers, watch, &stop);
                return paths.map_err(|error| instance.blame(error));
            }
        };
        space.map(Ok).map_err(|error| instance.blame(error))
    }

    /// An instance's customers as their own candidates, if it is on points.
    pub(crate) fn of_customers(
        instance: &Instance,
        buffers: &'a mut Buffers,
    ) -> Result<Option<Self>> {
        let Some((metric, rounding)) = instance.rule() else { return Ok(None) };
        buffers.customers = weighted(instance);
        let space = Self::points(&buffers.customers, None, metric, rounding);
        space.map(Some).map_err(|error| instance.blame(Error::new(error)))
    }

    /// A network's paths to some of its candidates, which may take the time of the check too.
    pub(crate) fn among(
        instance: &'a Instance,
        candidates: &[usize],
        buffers: &'a mut Buffers,
        watch: &mut Watch,
    ) -> Result<Self> {
        let Travel::Network(network) = instance.travel() else {
            return Err(Self::stopped(instance));
        };
        let sites = Vec::from_iter(candidates.iter().map(|&site| network.candidates()[site]));
        let stop = watch.deadline.check.clone();
        let paths = Self::paths(network, &sites, instance.weights(), buffers, watch, &stop);
        paths.map_err(|error| instance.blame(error))?.map_err(|_| Self::stopped(instance))
    }

    pub(crate) fn stopped(instance: &Instance) -> Error {
        instance.blame(Error::stopped("finding shortest paths"))
    }

    /// The number of candidates, if they need an index of their own, as the core's sizes take it.
    pub(crate) fn separate_candidates(&self, instance: &Instance) -> Option<usize> {
        let is_shared = instance.candidates_are_customers() && !matches!(self, Self::Matrix(_));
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

    fn paths(
        network: &Network,
        sites: &[usize],
        weights: &'a [f64],
        Buffers { memory, .. }: &'a mut Buffers,
        watch: &mut Watch,
        stop: &Stop,
    ) -> Result<Result<Self, usize>> {
        // The core refuses more nodes than 32 bits hold, before it looks at their numbers.
        let narrow = |nodes: &[usize]| nodes.iter().map(|&node| node as u32).collect::<Vec<_>>();
        let (customers, candidates) = (narrow(network.customers()), narrow(sites));
        let edges = network.edges().iter();
        let edges: Vec<_> = edges
            .map(|e| space::Edge { from: e.from as u32, to: e.to as u32, length: e.length })
            .collect();
        let nodes = network.nodes();
        let graph = match network.is_directed() {
            true => space::Network::directed(nodes, &edges),
            false => space::Network::undirected(nodes, &edges),
        };
        let needed = space::Network::<f64>::bytes_needed(
            nodes,
            edges.len(),
            customers.len(),
            candidates.len(),
        );
        let threads = rayon::current_num_threads();
        *memory =
            memory::lend(needed.saturating_add(threads * (16 * nodes + 64))).map_err(|error| {
                error.reword(|cause| cause.advise("; fewer `candidates` would need less"))
            })?;
        let mut done = 0;
        let tell = |count| {
            done = count;
            let steps = Some((count, sites.len()));
            _ = watch.see(&Progress { phase: Phase::Paths, steps, ..Progress::default() });
            if stop.is_due() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let matrix = graph.and_then(|graph| {
            graph.matrix_with(&customers, weights, &candidates, memory, &Threads, tell)
        });
        match matrix {
            Err(space::Error::Stopped) => Ok(Err(done)),
            matrix => Ok(Ok(Self::Matrix(matrix.map_err(Error::new)?))),
        }
    }
}

fn weighted(instance: &Instance) -> Vec<Customer<f64>> {
    let customers = instance.customers().coordinates().iter().zip(instance.weights());
    customers.map(|(&at, &weight)| Customer { at, weight }).collect()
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
