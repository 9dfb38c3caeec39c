//! The claims about sites that serve an area.

use super::Verdict;
use crate::Error;
use crate::algebraic::{Algebraic, Record};
use crate::result::{Claims, Distance, Exact, Site, Weber, WeberCertificate, WeberOptions};
use crate::space::{Metric, Point, Rounding, Ruler};
use crate::text::{count, percent};
use crate::weber::{Finding, Optimum, Problem};

/// An optimum has degree 4 at most, and isolating a root takes long where the degree is high.
const MOST_COEFFICIENTS: usize = 9;

pub(super) fn check(
    demand: Problem,
    project: Option<&dyn Fn(Point) -> Point>,
    claims: &Claims,
    job: &Weber,
    verdict: &mut Verdict,
) -> Result<(), Error> {
    let (problem, p) = (pose(demand, &job.options)?, job.options.p);
    verdict.options = job.options.record();
    let Some(sites) = verdict.accept("sites", places(&claims.sites, project, p))? else {
        return Ok(());
    };
    let finding = if let [site] = sites[..] {
        // One site needs no certificate.
        verdict.unchecked.extend(job.certificate.as_ref().map(|_| "certificate".to_owned()));
        problem.check_claim(site, claims.lower_bound.unwrap_or(0.0))
    } else {
        several(&problem, &sites, job.certificate.as_ref())
    };
    let (key, finding) = match finding {
        Err(Error::Sites(cause)) if project.is_some() => {
            ("sites", Err(Error::Sites(format!("once projected, {cause}"))))
        }
        Err(error @ Error::Input(_)) => return Err(error),
        Err(error @ Error::Certificate(_)) => ("certificate", Err(error)),
        finding => ("sites", finding),
    };
    let Some(Finding { cost, exact_cost, lower_bound, optimum }) = verdict.accept(key, finding)?
    else {
        return Ok(());
    };

    let answers = format!("{} {}", count(p, "site"), problem.whereabouts());
    verdict.confirm(format!("sites: {answers}"));
    verdict.check_cost(claims, cost);
    if let Some(cost) = exact_cost.as_ref().map(Algebraic::to_string) {
        verdict.confirm(format!("cost: exactly, that is {cost}"));
        verdict.extra.insert("exact_cost".into(), cost.into());
    }
    verdict.lower_bound = Some(lower_bound);
    verdict.check_bound(claims, &answers);
    verdict.check_status(claims);
    if p == 1 {
        note_excess(verdict, optimum.is_some());
    }
    if let Some(exact) = &job.exact {
        check_exact(verdict, exact, optimum.as_ref());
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
    Ok(())
}

/// Says how far above the optimum the only site is, if it is not optimal.
pub(super) fn note_excess(verdict: &mut Verdict, is_optimum_known: bool) {
    let excess = verdict.cost.zip(verdict.lower_bound).map(|(cost, bound)| cost / bound - 1.0);
    if let Some(excess) = excess.filter(|it| *it > 1e-9 && it.is_finite()) {
        let (most, excess) = (if is_optimum_known { "" } else { "at most " }, percent(excess));
        verdict.confirm(format!("status: the site costs {most}{excess} more than the optimum"));
    }
}

/// Where `p` sites are, in the plane.
fn places(
    sites: &[Site],
    project: Option<&dyn Fn(Point) -> Point>,
    p: usize,
) -> Result<Vec<Point>, Error> {
    if sites.len() != p {
        return Err(Error::Sites(format!("there are {}, not {p}", sites.len())));
    }
    let place = |site: &Site| {
        let at = site.point().ok_or(Error::Sites("each needs x and y".into()))?;
        if site.extra.get("z").is_some_and(|z| !z.is_null()) {
            return Err(Error::Sites("one has a z, but the region is flat".into()));
        }
        let Some(project) = project else { return Ok(at) };
        // Taking whole turns off a huge longitude would leave none of its digits.
        Ruler::new(Metric::GreatCircle { radius: 1.0 }, Rounding::None)?
            .validate(&[at])
            .map_err(|error| Error::Sites(error.to_string()))?;
        Ok(project(at))
    };
    sites.iter().map(place).collect()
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
    certificate: Option<&Result<WeberCertificate, Error>>,
) -> Result<Finding, Error> {
    let by_lumps = |certificate: &Result<WeberCertificate, Error>| {
        let WeberCertificate { cells, multipliers } = certificate.as_ref().map_err(Error::clone)?;
        let lumps = problem.lumps_up_to(*cells, multipliers.len())?;
        problem.bound_by_lumps(sites.len(), &lumps, multipliers)
    };
    let (cost, bound) =
        rayon::join(|| problem.cost(sites), || certificate.map_or(Ok(0.0), by_lumps));
    let (cost, lower_bound) = (cost?, bound?.max(problem.bound_by_area(sites.len())));
    Ok(Finding { cost, exact_cost: None, lower_bound, optimum: None })
}

fn length(record: &Record) -> usize {
    record.polynomial.iter().chain(&record.interval).map(String::len).sum()
}

/// Why a part of `exact` does not hold, if it does not.
pub(super) fn record_fault((key, claim, truth): (&str, &Record, &Algebraic)) -> Option<String> {
    let own = truth.record();
    if claim.polynomial.len() > MOST_COEFFICIENTS || length(claim) > 4 * length(&own) + 4096 {
        return Some(format!("exact.{key}: it is unproven: its form is needlessly long"));
    }
    // Reading a long record takes far longer than writing one.
    let is_same = (&claim.polynomial, &claim.interval) == (&own.polynomial, &own.interval)
        || match Algebraic::try_from(claim) {
            Ok(number) => number == *truth,
            Err(error) => return Some(format!("exact.{key}: {error}")),
        };
    let is_worded = claim.text.is_none() || claim.text == own.text;
    (!is_same || !is_worded).then(|| format!("exact.{key}: the optimum has {truth}"))
}

fn check_exact(verdict: &mut Verdict, claim: &Exact, optimum: Option<&Optimum>) {
    let Some(optimum) = optimum else {
        return verdict.reject("exact: it is unproven, as no closed form is known for this case");
    };
    let pairs = [
        ("cost", &claim.cost, &optimum.cost),
        ("x", &claim.x, &optimum.x),
        ("y", &claim.y, &optimum.y),
    ];
    match pairs.into_iter().find_map(record_fault) {
        Some(fault) => verdict.reject(fault),
        None => verdict.confirm(format!("exact: the optimum costs {}", optimum.cost)),
    }
}
