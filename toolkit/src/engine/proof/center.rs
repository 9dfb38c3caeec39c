//! When a center goes on as covers, and the way there and back.

use minisum_core::locate::{Method, Options};
use minisum_verifier::locate::Certificate;

use super::bisection::Center;
use super::subset::Subset;
use super::tuning::*;
use crate::Result;
use crate::base::Watch;
use crate::engine::index::{positions, with_index};
use crate::engine::referee::referee;
use crate::engine::run::{Found, Run};

/// Whether each site has so many customers that the core would take long, and the sites are few.
pub(super) fn is_for_subsets(run: &Run) -> bool {
    run.task.p.is_some_and(|p| p <= SUBSET_SITES && pairs(run) / p > DENSE_PAIRS)
}

/// Whether covers give the bound, and the core only a start.
pub(super) fn replaces_bound(run: &Run) -> bool {
    let is_sparse = pairs(run) / run.task.p.unwrap_or(1) <= DENSE_PAIRS;
    is_for_subsets(run) || run.method == Method::Exact && is_sparse && pairs(run) > SMALL_PAIRS
}

fn pairs(Run { instance, .. }: &Run) -> usize {
    let all = instance.customers().len().saturating_mul(instance.candidates().len());
    instance.trips().map_or(all, |trips| trips.len())
}

pub(super) fn solve(
    run: &Run,
    mut found: Found,
    options: Options<f64>,
    watch: &mut Watch,
) -> Result<Found> {
    let (bound, mut certificate) = found.proof.take().unwrap_or_default();
    let (sites, bound, proof) = with_index(run.instance, run.space, |index| {
        let positions = positions(index.orders()[1]);
        let place = |sites: &[usize]| Vec::from_iter(sites.iter().map(|&it| positions[it]));
        let mut center = Center {
            referee: &|radius| Box::new(referee(run.instance, radius)),
            subset: Subset::new(index, place(&found.sites), place(&run.task.existing), found.cost),
            gap: options.stated_gap(),
            seed: options.stated_seed(),
            bound,
            proof: None,
        };
        center.run(run.method, replaces_bound(run), watch)?;
        let sites = center.subset.sites.iter().map(|&it| center.subset.order()[it] as usize);
        Ok((Vec::from_iter(sites), center.bound, center.proof))
    })?;
    if proof.is_some() {
        certificate = Certificate::default();
        certificate.subset = proof;
    }
    if sites != found.sites {
        found = run.evaluate(&sites, options)?;
    }
    let proof = (run.method != Method::Quick).then_some((bound.min(found.cost), certificate));
    Ok(Found { proof, ..found })
}
