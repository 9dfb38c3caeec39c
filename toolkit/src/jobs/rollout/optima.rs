//! The best plan of each size, which an order is held against.

use minisum_core::locate::Method;
use minisum_core::rollout::best::PROVEN;
use minisum_core::rollout::mwd;
use minisum_core::space::Space;
use minisum_verifier::Enclosure;
use minisum_verifier::result::{RolloutCertificate, Task};

use super::Options;
use crate::base::{Watch, memory};
use crate::engine::{AnySpace, Estimate, Estimator, with_space};
use crate::{Against, Error, Instance, Result};

/// How closely each optimum is bounded at first, against sites and against the plane.
const GAPS: [f64; 2] = [0.002, 0.005];

/// How many of the steps that decide the ratio are then bounded again, with full effort.
const DECIDING: usize = 6;

/// The best plan of each size, each found from the one before.
pub(super) struct Optima<'a> {
    estimator: Estimator<'a>,
    existing: &'a [usize],
    pub(super) estimates: Vec<Estimate>,
    may_sharpen: bool,
}

impl<'a> Optima<'a> {
    pub(super) fn find(
        instance: &'a Instance,
        space: &'a AnySpace,
        options: &Options,
        count: usize,
        existing: &'a [usize],
        watch: &mut Watch,
    ) -> Result<Self> {
        let is_exact = options.exact_ratio || instance.candidates().len() <= PROVEN;
        let usual =
            if is_exact { 0.0 } else { GAPS[usize::from(options.against == Against::Plane)] };
        let method = if is_exact { Method::Exact } else { Method::Bounded };
        let estimator = Estimator {
            instance,
            space,
            against: options.against,
            method,
            seed: options.seed,
            gap: options.gap.unwrap_or(usual),
        };
        // Each size keeps its multipliers, and the same again in its certificate.
        let multipliers = instance.customers().len().saturating_mul(2 * count);
        memory::probe::<f64>(multipliers).map_err(|error| instance.blame(error))?;
        let (mut estimates, mut hasty) = (Vec::new(), Vec::new());
        for k in 1..=count {
            watch.steps = Some((k - 1, count));
            if hasty.is_empty() && watch.deadline.preparation.is_due() {
                let separate = space.separate_candidates(instance);
                hasty = with_space!(space, |space| hasty_order(space, separate, existing, count))?;
            }
            // Where the hasty plan leaves someone out, only a search can find another.
            if let Some(&(_, cost)) = hasty.get(k - 1).filter(|step| step.1.is_finite()) {
                let sites = hasty[..k].iter().map(|step| step.0).collect();
                estimates.push(Estimate::unbounded(sites, cost));
                continue;
            }
            // Multipliers change too much from one small size to the next.
            let like = estimates.last().filter(|_| k > existing.len() + 4);
            let next = estimator.estimate(&Task::median(k, existing), like, watch)?;
            estimates.push(next);
        }
        watch.steps = None;
        Ok(Self { estimator, existing, estimates, may_sharpen: !is_exact && options.gap.is_none() })
    }

    /// Bounds again the optima whose steps have the highest ratio.
    pub(super) fn sharpen(&mut self, costs: &[Enclosure], watch: &mut Watch) -> Result<()> {
        let (estimator, mut done) = (Estimator { gap: 0.0, ..self.estimator }, Vec::new());
        while self.may_sharpen && done.len() < DECIDING && !watch.is_stopped() {
            let high =
                |&at: &usize| costs[at].high() / self.estimates[at].bound.max(f64::MIN_POSITIVE);
            let worst = (0..costs.len()).max_by(|a, b| high(a).total_cmp(&high(b)));
            let Some(at) = worst.filter(|at| !done.contains(at)) else { break };
            let old = &mut self.estimates[at];
            let new = estimator.estimate(&Task::median(at + 1, self.existing), Some(old), watch)?;
            if new.bound > old.bound {
                *old = new;
            }
            done.push(at);
        }
        Ok(())
    }

    pub(super) fn certificate(self) -> RolloutCertificate {
        self.estimates.into_iter().map(|step| step.evidence).collect()
    }
}

/// The order of `mwd`, with the cost after each site. That is infinite for all but the last of the
/// existing ones, where it is not known.
fn hasty_order<S: Space<Real = f64>>(
    space: &S,
    candidates: Option<usize>,
    existing: &[usize],
    count: usize,
) -> Result<Vec<(usize, f64)>> {
    let mut memory = memory::lend(mwd::bytes_needed::<S>(space.customer_count(), candidates))?;
    let mut steps = mwd::Steps::new(space, existing, &mut memory).map_err(Error::new)?;
    let mut order = Vec::from_iter(existing.iter().map(|&site| (site, f64::INFINITY)));
    order.last_mut().into_iter().for_each(|last| last.1 = steps.cost());
    while order.len() < count
        && let Some(site) = steps.next()
    {
        order.push((site, steps.cost()));
    }
    Ok(order)
}
