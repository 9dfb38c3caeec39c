//! From an instance to a checked cover, or to one for each of a range of sizes.

use std::borrow::Cow;
use std::ops::{ControlFlow, RangeInclusive};

use minisum_verifier::result::{Claims, Cover, CoverOptions, Job};
use serde_json::Value;

use super::choose::{Chosen, Last, with_chooser};
use super::{Answer, Options, describe};
use crate::base::{Watch, memory};
use crate::engine::sweep::{self, Sweep};
use crate::engine::{Solved, exact, figures};
use crate::{Instance, Progress, Result};

/// Chooses sites, and checks whom they cover, their cost and the bound in exact arithmetic.
///
/// It runs on the current `rayon` pool, and its answer does not depend on the pool's size.
///
/// ```
/// # use minisum_toolkit as minisum;
/// use minisum::cover::{self, Options};
///
/// let towns = minisum::read::instance("../cli/samples/new_england_towns.csv", &Default::default())?;
/// let answer = cover::solve(&towns, &Options::new(15.0).p(20))?;
/// assert_eq!((answer.report().cost, answer.report().verified), (Some(4_309_421.0), true));
/// # Ok::<(), minisum::Error>(())
/// ```
pub fn solve<'a>(instance: &'a Instance, options: &Options) -> Result<Answer<'a>> {
    solve_with(instance, options, |_| ControlFlow::Continue(()))
}

/// As [`solve`]. The callback runs often and may stop the search, whose best answer and bound so
/// far are then checked as usual.
pub fn solve_with<'a>(
    instance: &'a Instance,
    options: &Options,
    mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Answer<'a>> {
    let watch = &mut Watch::new(&options.limit, &mut watch);
    let (stated, task) = options.pose(instance)?;
    let (trips, near_miss, chosen) =
        with_chooser(instance, &task, options, watch, |chooser, watch| {
            let chosen = chooser.choose(&task, None, watch)?;
            Ok((chooser.trips(&chosen)?, chooser.near_miss(&chosen, watch), chosen))
        })?;
    let loading = chosen.limited.as_ref().map(|it| it.allocation.loading.clone());
    let checker = options.verify.then(|| exact::instance(instance, &watch.start_check().check));
    let Solved { report, verdict, mut warnings } =
        conclude(instance, options, stated, chosen, checker.transpose()?.as_ref(), watch)?;
    warnings.extend(near_miss);
    Ok(Answer {
        instance: Cow::Borrowed(instance),
        task,
        report,
        trips,
        loading,
        verdict,
        warnings,
    })
}

/// Finds the most that each of these numbers of sites can cover, in place of the options' own `p`.
/// The sizes share a time limit equally.
///
/// ```
/// # use minisum_toolkit as minisum;
/// use minisum::cover::{self, Options};
///
/// let towns = minisum::read::instance("../cli/samples/five_points.csv", &Default::default())?;
/// let sweep = cover::sweep(&towns, &Options::new(0.0), 1..=5)?;
/// assert_eq!(sweep.report().results()[4].cost, Some(0.0));
/// # Ok::<(), minisum::Error>(())
/// ```
pub fn sweep<'a>(
    instance: &'a Instance,
    options: &Options,
    sizes: RangeInclusive<usize>,
) -> Result<Sweep<'a>> {
    sweep_with(instance, options, sizes, |_| ControlFlow::Continue(()))
}

/// As [`sweep()`]. The callback runs often and may stop the search, which keeps the sizes so far.
pub fn sweep_with<'a>(
    instance: &'a Instance,
    options: &Options,
    sizes: RangeInclusive<usize>,
    mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Sweep<'a>> {
    let sizes = sweep::sizes(instance, sizes)?;
    solve_each(instance, options, &sizes, &mut Watch::new(&options.limit, &mut watch))
}

/// As [`sweep()`], for any rising sizes.
pub(super) fn solve_each<'a>(
    instance: &'a Instance,
    options: &Options,
    sizes: &[usize],
    watch: &mut Watch,
) -> Result<Sweep<'a>> {
    let pose = |p| options.clone().p(p).pose(instance);
    let (_, largest) = pose(sizes.last().copied().unwrap_or(0))?;
    let checker = options.verify.then(|| exact::instance(instance, &watch.deadline.check));
    let (checker, mut last) = (checker.transpose()?, None);
    let mut is_warned = false;
    with_chooser(instance, &largest, options, watch, |chooser, watch| {
        sweep::run(instance, sizes, largest.existing.len(), watch, describe, |p, watch| {
            let (stated, task) = pose(p)?;
            let chosen = chooser.choose(&task, last.as_ref(), watch)?;
            last = Some(Last::of(&chosen));
            let warning = if is_warned { None } else { chooser.near_miss(&chosen, watch) };
            let mut solved = conclude(instance, options, stated, chosen, checker.as_ref(), watch)?;
            is_warned |= warning.is_some();
            solved.warnings.extend(warning);
            Ok(solved)
        })
    })
}

/// States what was chosen as a result, which is checked if there is a `checker`.
fn conclude(
    instance: &Instance,
    options: &Options,
    stated: CoverOptions,
    Chosen { sites, unserved, cost, bound, certificate, limited }: Chosen,
    checker: Option<&minisum_verifier::Instance>,
    watch: &mut Watch,
) -> Result<Solved> {
    // The result and the verdict each list the unserved, and so does the copy that is written.
    memory::probe::<Value>(3 * unserved.len()).map_err(|error| instance.blame(error))?;
    let mut job = Cover::new(stated, None);
    certificate.into_iter().for_each(|it| it.add_to(&mut job.certificates, &mut job.trees));
    let served = (0..instance.weights().len()).filter(|it| unserved.binary_search(it).is_err());
    job.covered = Some(match &limited {
        Some(limited) => limited.allocation.covered(),
        None => figures::weight_of(instance, served),
    });
    job.assignments = limited.map(|limited| limited.allocation.assignments);
    job.unserved = Some(unserved);
    let mut claims = Claims::new(Job::Cover(job), sites.iter().map(|&site| instance.site(site)));
    claims.settings = options.settings(instance);
    Solved::new(instance, claims, (cost, bound), checker, watch)
}
