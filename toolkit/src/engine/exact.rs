//! The way to the verifier, which decides every verdict, and back to a report.

use minisum_verifier::result::Claims;
use minisum_verifier::space::{self, Ruler, Space};
use minisum_verifier::{self as verifier, Input};

use crate::instance::{Metric, Rounding, Travel, pairs};
use crate::{Instance, Report, Result, Verdict};

/// An instance as the verifier takes it.
pub(crate) fn instance(instance: &Instance) -> Result<verifier::Instance<'_>> {
    let (customers, candidates) = (instance.customers(), instance.candidates());
    let space = match instance.travel() {
        &Travel::Points(metric, rounding) => ruler(metric, rounding).and_then(|ruler| {
            Space::points(ruler, pairs(customers.coordinates()), pairs(candidates.coordinates()))
        }),
        Travel::Matrix(matrix) => Space::matrix_by_candidate(matrix.entries(), customers.len()),
        Travel::Network(network) => {
            let edges: Vec<_> = network.edges().iter().map(|e| (e.from, e.to, e.length)).collect();
            let (from, to) = (network.customers().into(), network.candidates().into());
            Space::network(network.nodes(), &edges, network.is_directed(), from, to)
        }
    };
    let exact = space.and_then(|space| {
        verifier::Instance::new(space, instance.weights(), customers, candidates)
    });
    Ok(exact.map_err(|error| instance.blame(error))?.with_open_costs(instance.open_costs()))
}

/// Checks a result's claims about an instance.
pub(crate) fn verify(of: &Instance, claims: &Claims) -> Result<Verdict> {
    verifier::verify(Input::Places(&instance(of)?), claims).map_err(|error| of.blame(error))
}

/// The report of a solver's claims, which are verified if they were checked and hold.
pub(crate) fn report(mut claims: Claims, verdict: Option<&Verdict>) -> Result<Report> {
    claims.verified = verdict.is_some_and(Verdict::holds);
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
