//! The claims about a site that serves a solid.

use malachite::{Integer, Rational};

use super::Verdict;
use super::weber::{note_excess, record_fault};
use crate::Error;
use crate::algebraic::{Algebraic, Polynomial};
use crate::result::{Claims, Site, Solid, SolidExact, Term};
use crate::weber::solid::{Finding, Optimum, Problem, Quartic};

const ANSWERS: &str = "1 site in the solid";

pub(super) fn check(
    problem: &Problem,
    claims: &Claims,
    job: &Solid,
    verdict: &mut Verdict,
) -> Result<(), Error> {
    verdict.options = Solid::options();
    // One site needs no certificate.
    verdict.unchecked.extend(job.has_certificate.then(|| "certificate".to_owned()));
    let finding = place(&claims.sites).and_then(|site| problem.check(site));
    let Some(Finding { cost, lower_bound, optimum }) = verdict.accept("sites", finding)? else {
        return Ok(());
    };
    verdict.confirm(format!("sites: {ANSWERS}"));
    verdict.check_cost(claims, cost);
    verdict.lower_bound = Some(lower_bound);
    verdict.check_bound(claims, ANSWERS);
    verdict.check_status(claims);
    note_excess(verdict, optimum.is_some());
    match (&job.exact, &optimum) {
        (Some(exact), Some(optimum)) => match fault(exact, optimum) {
            Some(fault) => verdict.reject(fault),
            None => verdict.confirm(format!("exact: the optimum costs {}", optimum.cost_text)),
        },
        (Some(_), None) => {
            verdict.reject("exact: it is unproven, as no closed form is known on the surface");
        }
        (None, _) => {}
    }
    verdict.proven.solid_optimum = optimum;
    Ok(())
}

fn place(sites: &[Site]) -> Result<[f64; 3], Error> {
    let [site] = sites else {
        return Err(Error::Sites(format!("there are {}, not 1", sites.len())));
    };
    let place = site.point().zip(site.z()).map(|([x, y], z)| [x, y, z]);
    place.ok_or(Error::Sites("a site in a solid needs x, y and z".into()))
}

/// The first part of a closed form that does not hold.
fn fault(claim: &SolidExact, optimum: &Optimum) -> Option<String> {
    let coordinates =
        [("x", &claim.x, &optimum.x), ("y", &claim.y, &optimum.y), ("z", &claim.z, &optimum.z)];
    let (of_site, are_true) = rayon::join(
        || coordinates.into_iter().find_map(record_fault),
        || (0..3).all(|k| is_term(&claim.cost.terms[k], &optimum.terms[k], coordinates[k].2)),
    );
    let is_worded = claim.cost.text.as_ref().is_none_or(|text| *text == optimum.cost_text);
    let of_cost = || format!("exact.cost: the optimum has {}, in other terms", optimum.cost_text);
    of_site.or_else(|| (!are_true || !is_worded).then(of_cost))
}

/// Whether a term is known to have the true one's value at a coordinate.
fn is_term(claim: &Term, truth: &Quartic, at: &Algebraic) -> bool {
    let own = Term::from(truth);
    // Reading a long term takes far longer than writing one.
    if *claim == own {
        return true;
    }
    let length =
        |it: &Term| it.polynomial.iter().chain([&it.divisor]).map(String::len).sum::<usize>();
    if claim.polynomial.len() > truth.coefficients.len() || length(claim) > 4 * length(&own) + 4096
    {
        return false;
    }
    let coefficients: Result<Vec<Integer>, ()> =
        claim.polynomial.iter().map(|c| c.parse()).collect();
    let (Ok(coefficients), Ok(divisor)) = (coefficients, claim.divisor.parse::<Integer>()) else {
        return false;
    };
    let times =
        |it: &[Integer], by: &Integer| Polynomial::from_integers(it).scaled(&Rational::from(by));
    let difference = &times(&coefficients, &truth.divisor) - &times(&truth.coefficients, &divisor);
    divisor != 0u32 && at.is_root_of(&difference)
}
