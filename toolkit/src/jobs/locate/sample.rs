//! An answer for a network whose shortest paths could not all be found in time.

use minisum_verifier::result::Task;

use super::solve::Chosen;
use crate::base::Watch;
use crate::engine::{AnySpace, Buffers, nearest, run_among};
use crate::{Instance, Result};

/// How many candidates there are to choose each site from, where there is time for that.
const FOR_EACH_SITE: usize = 8;

/// Chooses among a few of the candidates, and so gives no bound. `done` candidates' paths were
/// found in the time so far.
pub(super) fn choose(
    instance: &Instance,
    task: &Task,
    done: usize,
    watch: &mut Watch,
) -> Result<Chosen> {
    let (sample, mut buffers) = (pick(instance, task, done), Buffers::default());
    let space = AnySpace::among(instance, &sample, &mut buffers, watch)?;
    choose_in(instance, &space, &sample, task, watch)
}

/// The candidates to choose among, rising.
pub(super) fn pick(instance: &Instance, task: &Task, done: usize) -> Vec<usize> {
    let (all, p) = (instance.candidates().len(), task.p.unwrap_or(1));
    let wanted = (done / 8).max(p.saturating_mul(FOR_EACH_SITE).min(done)).max(p).min(all);
    let mut sample = Vec::from_iter((0..wanted).map(|at| (2 * at + 1) * all / (2 * wanted)));
    sample.extend(&task.existing);
    sample.sort_unstable();
    sample.dedup();
    sample
}

/// As [`choose`], in a space that has the candidates of `sample`.
pub(super) fn choose_in(
    instance: &Instance,
    space: &AnySpace,
    sample: &[usize],
    task: &Task,
    watch: &mut Watch,
) -> Result<Chosen> {
    let mut task = task.clone();
    task.existing.iter_mut().for_each(|site| *site = sample.partition_point(|it| it < site));
    task.open_costs = sample.iter().filter_map(|&it| task.open_costs.get(it).copied()).collect();
    let found = run_among(instance, space, sample, &task, watch)?;
    Ok(Chosen {
        sites: found.sites.iter().map(|&site| instance.site(sample[site])).collect(),
        trips: nearest::trips(space, &found.sites, &found.assignments),
        cost: found.cost,
        ..Chosen::default()
    })
}
