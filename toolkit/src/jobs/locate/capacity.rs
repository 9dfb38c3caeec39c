//! A median or facility location with capacities.

use minisum_core::locate as core;
use minisum_verifier::result::Task;

use super::solve::{Chosen, Start, find};
use super::{Method, Options};
use crate::base::Watch;
use crate::engine::capacity::{Effort, Problem, Relaxed, Search, Solution};
use crate::engine::{AnySpace, nearest};
use crate::{Instance, Result};

/// Solves a task that has capacities. Its answer costs no more than the plan of `start`.
pub(super) fn choose(
    (instance, space): (&Instance, &AnySpace),
    (task, problem): (&Task, Problem),
    options: &Options,
    start: Option<&Start>,
    watch: &mut Watch,
) -> Result<Chosen> {
    let Options { seed, gap, verify, .. } = *options;
    let effort = Effort { method: options.core_method(), seed, gap, verify };
    let last = start.and_then(|start| start.plan.as_ref());
    let search = Search { problem, effort, first: core::Method::Quick, last };
    let (relaxed, mut next) = (task.without_capacities(), Start::default());
    let mut relax = |method, watch: &mut Watch| {
        let quick = options.clone().method(Method::Quick);
        let options = if method == core::Method::Quick { &quick } else { options };
        let found = find(instance, space, &relaxed, options, start, watch)?;
        next = Start::of(&found, task);
        let (trips, bound) =
            (nearest::trips(space, &found.sites, &found.assignments)?, found.unchecked_bound());
        let proof = bound.zip(found.proof.map(|proof| proof.1));
        Ok(Relaxed { sites: found.sites, trips, cost: found.cost, proof })
    };
    let Solution { plan, allocation, proof, warning } = search.solve(&mut relax, watch)?;
    let (bound, certificate) = proof.unzip();
    Ok(Chosen {
        sites: plan.sites.iter().map(|&site| instance.site(site)).collect(),
        trips: allocation.loading.trips(),
        cost: plan.cost,
        bound,
        certificate,
        allocation: Some(allocation),
        warning,
        start: Start { plan: Some(plan), ..next },
    })
}
