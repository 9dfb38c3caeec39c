//! The way to the verifier, which decides every verdict, and back to a report.

use minisum_verifier::result::{Claims, Job};
use minisum_verifier::space::{self, Ruler, Space};
use minisum_verifier::{self as verifier, Input, Stop};

use super::{capacity_options, pins};
use crate::instance::{Metric, Rounding, Table, Travel, pairs};
use crate::{Deadline, Error, Instance, Report, Result, Verdict};

/// An instance's distances as the verifier takes them.
pub(crate) fn space(instance: &Instance) -> Result<Space<'_>, verifier::Error> {
    let (customers, candidates) = (instance.customers(), instance.candidates());
    match instance.travel() {
        &Travel::Points(metric, rounding) => ruler(metric, rounding).and_then(|ruler| {
            Space::points(ruler, pairs(customers.coordinates()), pairs(candidates.coordinates()))
        }),
        Travel::Matrix(Table::Sparse(trips)) => {
            Space::trips(customers.len(), &trips.starts, &trips.customers, &trips.lengths)
        }
        Travel::Matrix(Table::Dense(matrix)) => {
            Space::matrix_by_candidate(matrix.entries(), customers.len())
        }
        Travel::Network(network) => {
            let edges: Vec<_> = network.edges().iter().map(|e| (e.from, e.to, e.length)).collect();
            let (from, to) = (network.customers().into(), network.candidates().into());
            Space::network(network.nodes(), &edges, network.is_directed(), from, to)
        }
    }
}

/// An instance as the verifier takes it.
pub(crate) fn instance<'a>(instance: &'a Instance, stop: &Stop) -> Result<verifier::Instance<'a>> {
    let (customers, candidates) = (instance.customers(), instance.candidates());
    let exact = space(instance).and_then(|space| {
        verifier::Instance::new(
            space.with_stop(stop.clone()),
            instance.weights(),
            customers,
            candidates,
        )
    });
    let exact = exact.and_then(|exact| exact.with_existing(instance.existing_sites()));
    let exact =
        exact.map_err(|error| instance.blame(error))?.with_open_costs(instance.open_costs());
    Ok(exact.with_capacities(instance.capacities()).with_loads(instance.loads()))
}

/// Checks a result's claims about an instance.
pub(crate) fn verify(of: &Instance, claims: &Claims, deadline: &Deadline) -> Result<Verdict> {
    verify_in(&instance(of, &deadline.check)?, of, claims)
}

/// The same, with the instance as the verifier takes it, which any number of checks may share.
pub(crate) fn verify_in(
    exact: &verifier::Instance,
    of: &Instance,
    claims: &Claims,
) -> Result<Verdict> {
    let verdict = verifier::verify(Input::Places(exact), claims);
    let mut verdict = verdict.map_err(|error| blame(error, |error| of.blame(error)))?;
    // A program may bring an instance that was not read as the result says.
    let mut used = of.options();
    if let Some((_, rounding)) = of.rule() {
        used.insert("round".into(), serde_json::json!(rounding));
    }
    let stated = match &claims.job {
        // The verifier has held the others against the first.
        Job::Sweep(sweep) => sweep.results.first().unwrap_or(claims),
        _ => claims,
    };
    pins::hold_options(&mut verdict, &stated.settings, &used);
    match &stated.job {
        Job::Locate(job) => capacity_options::hold(&mut verdict, &job.options.capacity, of),
        Job::Cover(job) => capacity_options::hold(&mut verdict, &job.options.capacity, of),
        _ => {}
    }
    Ok(verdict)
}

/// Names the input in an error, unless a key of the result is at fault.
pub(crate) fn blame(error: verifier::Error, input: impl FnOnce(Error) -> Error) -> Error {
    match error {
        verifier::Error::Key { .. } => error.into(),
        other => input(other.into()),
    }
}

/// What the verifier found, or `None` if it was stopped first.
pub(crate) fn in_time<T>(found: Result<T, verifier::Error>) -> Result<Option<T>> {
    match found {
        Err(verifier::Error::Stopped) => Ok(None),
        found => Ok(Some(found?)),
    }
}

/// The report of a solver's claims, which are verified if they were checked and hold.
pub(crate) fn report(mut claims: Claims, verdict: Option<&Verdict>) -> Result<Report> {
    claims.verified = Some(verdict.is_some_and(Verdict::holds));
    if let Some(verdict) = verdict.filter(|verdict| verdict.is_cut_short()) {
        let left =
            if verdict.cost.is_some() { "the bound is" } else { "the cost and the bound are" };
        let why = format!("the check was cut short, so {left} unchecked");
        claims.remarks.insert("unverified_because".into(), why.into());
    }
    Ok(claims.store()?.into())
}

fn ruler(metric: Metric, rounding: Rounding) -> Result<Ruler, verifier::Error> {
    let metric = match metric {
        Metric::Euclidean => space::Metric::Euclidean,
        Metric::Manhattan => space::Metric::Manhattan,
        Metric::Att => space::Metric::Att,
        Metric::GreatCircle(unit) => space::Metric::GreatCircle { radius: unit.earth_radius() },
    };
    let rounding = match rounding {
        Rounding::None => space::Rounding::None,
        Rounding::Floor => space::Rounding::Floor,
        Rounding::Nearest => space::Rounding::Nearest,
        Rounding::Up => space::Rounding::Up,
    };
    Ruler::new(metric, rounding)
}
