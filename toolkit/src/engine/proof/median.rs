//! Proving a median or facility location: by cuts on its levels, or else by a tree on its sites.

use minisum_core::locate::Options;

use super::sum::{Sum, has_whole_costs};
use super::tuning::*;
use super::{levels, sites};
use crate::Result;
use crate::base::Watch;
use crate::engine::index::with_index;
use crate::engine::run::{Found, Run};

pub(super) fn prove(
    run: &Run,
    mut found: Found,
    options: Options<f64>,
    watch: &mut Watch,
) -> Result<Found> {
    let Run { instance, space, task, .. } = *run;
    let multipliers = found.multipliers();
    let (bound, mut certificate) = found.proof.take().unwrap_or_default();
    let (sites, cost) = (found.sites.clone(), found.cost);
    let sum = &mut Sum { run, options, is_whole: false, sites, cost, bound };
    with_index(instance, space, |index| {
        sum.is_whole = has_whole_costs(run, index);
        // A result has a format for its own proof, and none for those of the optima that it cites.
        let has_many = run.is_stated && sum.sites.len() >= task.existing.len() + LEVEL_SITES;
        if has_many && !multipliers.is_empty() {
            certificate.levels = levels::prove(sum, index, (&multipliers, LEVEL_GAIN), watch)?;
        }
        Ok(())
    })?;
    if sum.bound < sum.goal() && !watch.is_stopped() {
        let (bound, tree) = sites::prove(sum, multipliers, watch)?;
        if bound > sum.bound {
            (sum.bound, certificate) = (bound, tree);
        }
    }
    if sum.cost < found.cost {
        found = run.evaluate(&sum.sites, options)?;
    }
    Ok(Found { proof: Some((sum.bound.min(found.cost), certificate)), ..found })
}
