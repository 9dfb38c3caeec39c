//! Holds the claims about a Weber point against the verifier.

use minisum_verifier::algebraic::{Algebraic, Record};
use minisum_verifier::weber::{Optimum, Problem, Tract};
use minisum_verifier::{self as verifier, Enclosure};
use serde::{Deserialize, Serialize};

use super::features::Feature;
use super::solve::shares;
use super::{Distance, District, Options};
use crate::locate::check::{judge_bound, judge_cost, judge_status};
use crate::show::text::{self, percent};
use crate::{Error, Report, Result, Site, Status, Verdict};

/// The certificate for several sites: a grid, and a multiplier for each lump of demand on it.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Proof {
    pub(super) cells: u32,
    pub(super) multipliers: Vec<f64>,
}

/// A report's `exact`.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Exact {
    pub(super) x: Record,
    pub(super) y: Record,
    pub(super) cost: Record,
}

/// A report's `euclidean`.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Euclidean {
    pub(super) low: f64,
    pub(super) high: f64,
}

/// What the verifier finds for a report's sites.
struct Truth {
    cost: Enclosure,
    bound: f64,
    exact_cost: Option<Algebraic>,
    optimum: Option<Optimum>,
    euclidean: Option<Enclosure>,
}

pub(super) fn pose(district: &District, options: &Options) -> Result<Problem> {
    let rings = |features: &[Feature]| {
        let rings = features.iter().flat_map(Feature::rings);
        rings.map(|ring| ring.iter().map(|at| [at.x, at.y]).collect()).collect()
    };
    let features = &district.features;
    let groups = features.chunks(if options.weight.is_some() { 1 } else { features.len() });
    let tracts = groups.filter(|group| !group[0].polygons.is_empty());
    let tracts = tracts.map(|group| Tract::new(rings(group), group[0].weight.unwrap_or(1.0)));
    let customers = features.iter().flat_map(shares).map(|(at, weight)| ([at.x, at.y], weight));
    let (count, degrees) = options.directions();
    let problem = Problem::new(tracts.collect(), customers.collect())
        .and_then(|it| {
            district.allowed.iter().try_fold(it, |it, plots| it.with_allowed(rings(plots)))
        })
        .and_then(|problem| problem.with_directions(count, degrees))
        .map_err(|error| district.error(error))?;
    Ok(if options.distance == Distance::Geodesic { problem.geodesic() } else { problem })
}

/// The inner error is a claim to reject.
fn find(
    problem: &Problem,
    district: &District,
    options: &Options,
    report: &Report,
) -> Result<Result<Truth, String>> {
    let place = |site: &Site| site.point().map(|at| district.to_plane(at)).map(|at| [at.x, at.y]);
    let Some(sites) = report.sites.iter().map(place).collect::<Option<Vec<_>>>() else {
        return Ok(Err("sites: each needs x and y".into()));
    };
    let truth = match (&sites[..], report.certificate::<Proof>()) {
        _ if sites.len() != options.p => {
            return Ok(Err(format!("sites: there are {}, not {}", sites.len(), options.p)));
        }
        (_, Err(error)) => return Ok(Err(error.to_string())),
        (&[site], _) => problem.check(site).map(|it| Truth {
            euclidean: (options.distance == Distance::Straight && options.orientations > 2)
                .then(|| problem.euclidean(it.lower_bound, it.cost)),
            cost: it.cost,
            bound: it.lower_bound,
            exact_cost: it.exact_cost,
            optimum: it.optimum,
        }),
        (_, Ok(proof)) => several(problem, &sites, proof.as_ref()),
    };
    match truth {
        Ok(truth) => Ok(Ok(truth)),
        Err(verifier::Error::Certificate(cause)) => Ok(Err(format!("certificate: {cause}"))),
        Err(verifier::Error::Sites(cause)) if district.projection.is_some() => {
            Ok(Err(format!("sites: once projected, {cause}")))
        }
        Err(verifier::Error::Sites(cause)) => Ok(Err(format!("sites: {cause}"))),
        Err(error) => Err(district.error(error)),
    }
}

fn several(
    problem: &Problem,
    sites: &[[f64; 2]],
    proof: Option<&Proof>,
) -> Result<Truth, verifier::Error> {
    let by_lumps = |it: &Proof| {
        problem.bound_by_lumps(sites.len(), &problem.lumps(it.cells)?, &it.multipliers)
    };
    let (cost, bound) = rayon::join(|| problem.cost(sites), || proof.map_or(Ok(0.0), by_lumps));
    let (cost, bound) = (cost?, bound?.max(problem.bound_by_area(sites.len())));
    Ok(Truth { cost, bound, exact_cost: None, optimum: None, euclidean: None })
}

/// Checks a solver's report, and writes into it what the verifier found.
pub(super) fn complete(
    problem: &Problem,
    district: &District,
    options: &Options,
    report: &mut Report,
) -> Result<Verdict> {
    let mut verdict = Verdict::new();
    match find(problem, district, options, report)? {
        Ok(truth) => {
            judge_cost(&mut verdict, report.cost, truth.cost);
            (report.cost, verdict.lower_bound) = (Some(truth.cost.middle()), Some(truth.bound));
            report.lower_bound = Some(truth.bound.min(truth.cost.low()));
            report.status = Some(Status::of(Some(truth.cost.high()), report.lower_bound));
            let exact = truth.optimum.map(|Optimum { x, y, cost, .. }| {
                let ((x, y), cost) = rayon::join(|| (x.record(), y.record()), || cost.record());
                Exact { x, y, cost }
            });
            report.set("exact", exact)?;
            if let Some(range) = truth.euclidean {
                report.set("euclidean", Euclidean { low: range.low(), high: range.high() })?;
            }
        }
        Err(claim) => verdict.reject(claim),
    }
    report.verified = verdict.holds();
    Ok(verdict)
}

/// Checks every claim of a result, and says how far above the optimum its sites are.
pub fn verify(district: &District, options: &Options, report: &Report) -> Result<Verdict> {
    options.check()?;
    let mut verdict = Verdict::new();
    let truth = match find(&pose(district, options)?, district, options, report)? {
        Ok(truth) => truth,
        Err(claim) => {
            verdict.reject(claim);
            return Ok(verdict);
        }
    };
    verdict.confirm(format!("sites: {} in the region", text::count(options.p, "site")));
    judge_cost(&mut verdict, report.cost, truth.cost);
    if let Some(cost) = truth.exact_cost.as_ref().map(Algebraic::to_string) {
        verdict.confirm(format!("cost: exactly, that is {cost}"));
        verdict.extra.insert("exact_cost".into(), cost.into());
    }
    verdict.lower_bound = Some(truth.bound);
    judge_bound(&mut verdict, report.lower_bound);
    judge_status(&mut verdict, report, truth.cost);
    let excess = truth.cost.middle() / truth.bound - 1.0;
    if options.p == 1 && excess > 1e-9 {
        verdict
            .confirm(format!("status: the site costs {} more than the optimum", percent(excess)));
    }
    if let Some(exact) = report.get::<Exact>("exact")? {
        judge_exact(&mut verdict, &exact, truth.optimum.as_ref());
    }
    match (report.get::<Euclidean>("euclidean")?, truth.euclidean) {
        (Some(claim), Some(range)) if claim.low <= range.low() && claim.high >= range.high() => {
            verdict.confirm("euclidean: it encloses the Euclidean optimum");
        }
        (Some(_), _) => verdict.reject("euclidean: it is narrower than what is proven"),
        (None, _) => {}
    }
    Ok(verdict)
}

fn judge_exact(verdict: &mut Verdict, claim: &Exact, optimum: Option<&Optimum>) {
    let Some(optimum) = optimum else {
        return verdict.reject("exact: it is unproven, as no closed form is known for this case");
    };
    let fault = |(key, claim, truth): (&str, &Record, &Algebraic)| {
        let own = truth.record();
        // Reading a long record takes far longer than writing one.
        let is_same = (&claim.polynomial, &claim.interval) == (&own.polynomial, &own.interval)
            || match Algebraic::try_from(claim) {
                Ok(number) => number == *truth,
                Err(error) => return Some(format!("exact.{key}: {}", Error::new(error))),
            };
        let is_worded = claim.text.is_none() || claim.text == own.text;
        (!is_same || !is_worded).then(|| format!("exact.{key}: the optimum has {truth}"))
    };
    let pairs = [
        ("cost", &claim.cost, &optimum.cost),
        ("x", &claim.x, &optimum.x),
        ("y", &claim.y, &optimum.y),
    ];
    match pairs.into_iter().find_map(fault) {
        Some(fault) => verdict.reject(fault),
        None => verdict.confirm(format!("exact: the optimum costs {}", optimum.cost)),
    }
}
