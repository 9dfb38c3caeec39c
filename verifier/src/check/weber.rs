//! The claims about sites that serve an area.

use super::Verdict;
use crate::Error;
use crate::algebraic::{Algebraic, Record};
use crate::result::{Claims, Distance, Exact, Site, Weber, WeberCertificate, WeberOptions};
use crate::space::Point;
use crate::text::{count, percent};
use crate::weber::{Finding, Optimum, Problem};

pub(super) fn check(
    demand: Problem,
    project: Option<&dyn Fn(Point) -> Point>,
    claims: &Claims,
    job: &Weber,
) -> Result<Verdict, Error> {
    let (problem, p) = (pose(demand, &job.options)?, job.options.p);
    let place = |site: &Site| site.point().map(|at| project.map_or(at, |project| project(at)));
    let Some(sites) = claims.sites.iter().map(place).collect::<Option<Vec<_>>>() else {
        return Ok(Verdict::rejecting("sites: each needs x and y".into()));
    };
    if sites.len() != p {
        return Ok(Verdict::rejecting(format!("sites: there are {}, not {p}", sites.len())));
    }
    let certificate = job.certificate.as_ref().map(Result::as_ref).transpose();
    let finding = certificate.map_err(Error::clone).and_then(|certificate| match sites[..] {
        [site] => problem.check(site),
        _ => several(&problem, &sites, certificate),
    });
    let Finding { cost, exact_cost, lower_bound, optimum } = match finding {
        Ok(finding) => finding,
        Err(Error::Certificate(cause)) => {
            return Ok(Verdict::rejecting(format!("certificate: {cause}")));
        }
        Err(Error::Sites(cause)) => {
            let when = if project.is_some() { "once projected, " } else { "" };
            return Ok(Verdict::rejecting(format!("sites: {when}{cause}")));
        }
        Err(error) => return Err(error),
    };

    let mut verdict = Verdict::new();
    verdict.confirm(format!("sites: {} in the region", count(p, "site")));
    verdict.check_cost(claims, cost);
    if let Some(cost) = exact_cost.as_ref().map(Algebraic::to_string) {
        verdict.confirm(format!("cost: exactly, that is {cost}"));
        verdict.extra.insert("exact_cost".into(), cost.into());
    }
    verdict.lower_bound = Some(lower_bound);
    verdict.check_bound(claims);
    verdict.check_status(claims);
    let excess = cost.middle() / lower_bound - 1.0;
    if p == 1 && excess > 1e-9 {
        verdict
            .confirm(format!("status: the site costs {} more than the optimum", percent(excess)));
    }
    if let Some(exact) = &job.exact {
        check_exact(&mut verdict, exact, optimum.as_ref());
    }
    let euclidean = (job.options.orientations > 2).then(|| problem.euclidean(lower_bound, cost));
    match (job.euclidean, euclidean) {
        (Some(claim), Some(range)) if claim.low <= range.low() && claim.high >= range.high() => {
            verdict.confirm("euclidean: it encloses the Euclidean optimum");
        }
        (Some(_), _) => verdict.reject("euclidean: it is narrower than what is proven"),
        (None, _) => {}
    }
    (verdict.proven.optimum, verdict.proven.euclidean) = (optimum, euclidean);
    Ok(verdict)
}

/// The demand under the travel that the options state, if a proof exists for that.
fn pose(mut demand: Problem, options: &WeberOptions) -> Result<Problem, Error> {
    if demand.is_geodesic || !demand.is_along_axes() {
        return Err(Error::Input("travel is for the result's options to state".into()));
    }
    demand.is_geodesic = options.distance == Distance::Geodesic;
    let is_known = match options.p {
        1 => options.is_along_axes() || !demand.is_geodesic,
        _ => options.is_along_axes() && !demand.is_geodesic,
    };
    if !is_known || options.p == 0 || options.orientations > WeberOptions::MOST_ORIENTATIONS {
        return Err(Error::Input("no check is known for these options together".into()));
    }
    demand.with_directions(options.orientations, options.degrees())
}

fn several(
    problem: &Problem,
    sites: &[Point],
    certificate: Option<&WeberCertificate>,
) -> Result<Finding, Error> {
    let by_lumps = |it: &WeberCertificate| {
        problem.bound_by_lumps(sites.len(), &problem.lumps(it.cells)?, &it.multipliers)
    };
    let (cost, bound) =
        rayon::join(|| problem.cost(sites), || certificate.map_or(Ok(0.0), by_lumps));
    let (cost, lower_bound) = (cost?, bound?.max(problem.bound_by_area(sites.len())));
    Ok(Finding { cost, exact_cost: None, lower_bound, optimum: None })
}

fn check_exact(verdict: &mut Verdict, claim: &Exact, optimum: Option<&Optimum>) {
    let Some(optimum) = optimum else {
        return verdict.reject("exact: it is unproven, as no closed form is known for this case");
    };
    let fault = |(key, claim, truth): (&str, &Record, &Algebraic)| {
        let own = truth.record();
        // Reading a long record takes far longer than writing one.
        let is_same = (&claim.polynomial, &claim.interval) == (&own.polynomial, &own.interval)
            || match Algebraic::try_from(claim) {
                Ok(number) => number == *truth,
                Err(error) => return Some(format!("exact.{key}: {error}")),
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
