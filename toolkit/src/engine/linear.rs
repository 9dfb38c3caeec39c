//! The centdian by rounding its linear relaxation (Wang, Chen and Zhu).
//!
//! Minimise Σ wᵢ·dᵢⱼ·xᵢⱼ + α·z, where Σⱼ xᵢⱼ = 1, Σⱼ dᵢⱼ·xᵢⱼ ≤ z, 0 ≤ xᵢⱼ ≤ yⱼ ≤ 1 and Σ yⱼ = p.
//! The program starts with the near pairs, and takes in others while the dual prices them below
//! cost. The rounding has no guarantee. The duals of the first two rows are the certificate.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, SupportedConeT};
use minisum_core::locate::centdian::{self, Pick};
use minisum_verifier::Stop;
use minisum_verifier::locate::{Certificate, Numbers};
use minisum_verifier::result::Task;

use super::routes::Routes;
use super::{AnySpace, Found, exact, nearest};
use crate::base::{Watch, memory};
use crate::{Error, ErrorKind, Instance, Message, Result};

/// Values of y that are this close are tied.
const RESOLUTION: f64 = 1e-5;

/// The least that a column of the program takes, here and in the solver.
const COLUMN_BYTES: usize = 500;

struct Program<'a> {
    routes: &'a Routes<'a>,
    weights: &'a [f64],
    candidates: usize,
    task: &'a Task,
    /// Each customer has the pairs within its radius.
    radii: Vec<f64>,
    /// The units of distance and of cost, which keep the program's numbers near 1.
    length: f64,
    price: f64,
}

struct Relaxation {
    usage: Vec<f64>,
    multipliers: Vec<f64>,
    shares: Vec<f64>,
    was_stopped: bool,
}

/// Solves the relaxation and rounds it. `start` is any answer, which keeps the program feasible,
/// and stands if the time runs out.
pub(crate) fn solve(
    instance: &Instance,
    space: &AnySpace,
    task: &Task,
    pick: Pick,
    start: &Found,
    watch: &mut Watch,
) -> Result<Found> {
    let routes = Routes::new(instance, space).map_err(|error| instance.blame(error))?;
    let mut program = Program::new(instance, space, &routes, task, start);
    let solution = loop {
        let Some(solution) = program.solve(watch).map_err(|error| instance.blame(error))? else {
            return Ok(start.clone());
        };
        if solution.was_stopped || !program.widen(&solution) {
            break solution;
        }
    };
    let usage: Vec<_> = solution.usage.iter().map(|y| (y / RESOLUTION).round()).collect();
    let mut order = vec![0; usage.len()];
    let sites = centdian::round(&usage, task.p.unwrap_or(0), pick, &task.existing, &mut order);
    let sites = sites.map_err(Error::new)?.to_vec();

    let (mut assignments, mut sum, mut longest) = (Vec::new(), 0.0, 0.0_f64);
    for (customer, site) in nearest::sites(instance, space, &sites)?.into_iter().enumerate() {
        let Some(site) = site else {
            let name = instance.customers().label(customer);
            let cause = format!("rounding leaves customer {name:?} with no route to a site");
            let error = Error::from(Message::plain(cause).advise("; use another `method`"));
            return Err(instance.blame(error.with_kind(ErrorKind::Infeasible)));
        };
        assignments.push(site);
        let length = space.distance(customer, site);
        (sum, longest) = (sum + program.weights[customer] * length, longest.max(length));
    }
    let mut certificate = Certificate::from_multipliers(solution.multipliers);
    certificate.bands[0].shares = Some(Numbers::compact(solution.shares));
    let whole = exact::instance(instance, &watch.deadline.check)?;
    let bound = exact::in_time(whole.pose(task)?.bound(&certificate))?;
    let cost = sum + task.center_weight * longest;
    Ok(Found { sites, assignments, cost, proof: bound.map(|bound| (bound.min(cost), certificate)) })
}

impl<'a> Program<'a> {
    fn new(
        instance: &'a Instance,
        space: &AnySpace,
        routes: &'a Routes<'a>,
        task: &'a Task,
        start: &Found,
    ) -> Self {
        let weights = instance.weights();
        let trips = start.assignments.iter().enumerate().map(|(i, &site)| space.distance(i, site));
        let longest = trips.fold(0.0, f64::max);
        let mut is_open = vec![false; instance.candidates().len()];
        start.sites.iter().for_each(|&site| is_open[site] = true);
        let second = |(i, &own): (usize, &usize)| {
            let others = routes.of(i).filter(|&(site, _)| is_open[site] && site != own);
            others.map(|route| route.1).fold(f64::MAX, f64::min)
        };
        let unit = |value: f64| if value > 0.0 { value } else { 1.0 };
        Self {
            routes,
            weights,
            candidates: instance.candidates().len(),
            task,
            radii: start.assignments.iter().enumerate().map(second).collect(),
            length: unit(longest),
            price: unit(start.cost / weights.len() as f64),
        }
    }

    /// Takes in the pairs that would lower the cost, and says whether there are any.
    fn widen(&mut self, solution: &Relaxation) -> bool {
        let mut widened = false;
        for (i, radius) in self.radii.iter_mut().enumerate() {
            let reach = solution.multipliers[i] / (self.weights[i] + solution.shares[i]);
            let is_missing = |d: f64| d > *radius && d < reach * (1.0 - 1e-7);
            if self.routes.of(i).map(|route| route.1).any(is_missing) {
                (*radius, widened) = ((1.2 * reach).min(f64::MAX), true);
            }
        }
        widened
    }

    /// The columns are y, z and x. The rows are the equations, the trips, and the rest.
    fn build(&self, stop: &Stop) -> Result<Option<impl FnOnce() -> Result<DefaultSolver> + use<>>> {
        let (n, m) = (self.weights.len(), self.candidates);
        let mut entries = (Vec::new(), Vec::new(), Vec::new());
        let mut put = |row, column, value| {
            entries.0.push(row);
            entries.1.push(column);
            entries.2.push(value);
        };
        let mut costs = vec![0.0; m];
        costs.push(self.task.center_weight * self.length / self.price);
        let mut limits = vec![1.0; n];
        limits.push(self.task.p.unwrap_or(0) as f64);
        limits.resize(2 * n + 1, 0.0);
        let existing = HashSet::<&usize>::from_iter(&self.task.existing);
        for j in 0..m {
            put(n, j, 1.0);
            put(limits.len(), j, 1.0);
            put(limits.len() + 1, j, -1.0);
            limits.extend([1.0, if existing.contains(&j) { -1.0 } else { 0.0 }]);
        }
        let mut probed = 0;
        for i in 0..n {
            if stop.is_due() {
                return Ok(None);
            }
            if costs.len() > 2 * probed {
                probed = costs.len();
                memory::probe::<u8>(2 * probed * COLUMN_BYTES)?;
            }
            put(n + 1 + i, m, -1.0);
            for (j, distance) in self.routes.of(i).filter(|route| route.1 <= self.radii[i]) {
                let (row, x) = (limits.len(), costs.len());
                put(i, x, 1.0);
                put(n + 1 + i, x, distance / self.length);
                put(row, x, -1.0);
                put(row + 1, x, 1.0);
                put(row + 1, j, -1.0);
                costs.push(self.weights[i] * distance / self.price);
                limits.extend([0.0; 2]);
            }
        }
        let (rows, columns) = (limits.len(), costs.len());
        Ok(Some(move || {
            let (at_rows, at_columns, values) = entries;
            let matrix = CscMatrix::new_from_triplets(rows, columns, at_rows, at_columns, values);
            let cones =
                [SupportedConeT::ZeroConeT(n + 1), SupportedConeT::NonnegativeConeT(rows - n - 1)];
            let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
            let none = CscMatrix::zeros((columns, columns));
            DefaultSolver::new(&none, &costs, &matrix, &limits, &cones, settings)
                .map_err(Error::new)
        }))
    }

    /// `None` if the time ran out.
    fn solve(&self, watch: &mut Watch) -> Result<Option<Relaxation>> {
        let Some(prepare) = self.build(&watch.deadline.preparation)? else { return Ok(None) };
        let stop = Arc::new(AtomicBool::new(false));
        let (seen, (sender, solved)) = (Arc::clone(&stop), mpsc::channel());
        // A factorisation cannot be stopped, so the solver has a thread that can be left behind.
        std::thread::Builder::new().spawn(move || {
            let _ = sender.send(prepare().map(|mut solver| {
                let is_stopped = move |_: &DefaultInfo<f64>| seen.load(Ordering::Relaxed);
                solver.set_termination_callback(is_stopped);
                solver.solve();
                solver
            }));
        })?;
        let solver = loop {
            match solved.recv_timeout(Duration::from_millis(50)) {
                Ok(solver) => break solver?,
                Err(RecvTimeoutError::Timeout) => stop.store(watch.is_stopped(), Ordering::Relaxed),
                Err(_) => return Err(Error::new("the solver of the linear program failed")),
            }
            if stop.load(Ordering::Relaxed) && watch.deadline.preparation.is_due() {
                return Ok(None);
            }
        };

        let (n, primal, dual) = (self.weights.len(), &solver.solution.x, &solver.solution.z);
        if !primal.iter().chain(dual).all(|value| value.is_finite()) {
            return Err(Error::new("the linear program is too ill-conditioned to solve"));
        }
        // Any multipliers give a bound, but the shares must not exceed the center weight.
        let shares = dual[n + 1..=2 * n].iter().map(|share| share.max(0.0));
        let total = shares.clone().sum::<f64>().max(f64::MIN_POSITIVE);
        let available = self.task.center_weight * (1.0 - (n + 4) as f64 * f64::EPSILON);
        Ok(Some(Relaxation {
            usage: primal[..self.candidates].to_vec(),
            multipliers: dual[..n].iter().map(|value| (-value * self.price).max(0.0)).collect(),
            shares: shares.map(|share| share / total * available).collect(),
            was_stopped: stop.load(Ordering::Relaxed),
        }))
    }
}
