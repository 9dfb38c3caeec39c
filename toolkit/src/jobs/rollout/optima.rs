//! The best plan of each size, which an order is held against.

use minisum_core::locate::Method;
use minisum_core::rollout::best::PROVEN;
use minisum_verifier::Enclosure;
use minisum_verifier::result::{RolloutCertificate, Task};

use super::Options;
use crate::base::Watch;
use crate::engine::{AnySpace, Estimate, Estimator};
use crate::{Against, Instance, Progress, Result};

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
        watch: Watch,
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
        let mut estimates = Vec::new();
        for k in 1..=count {
            let mut watch =
                |progress: &Progress| watch(&Progress { steps: Some((k - 1, count)), ..*progress });
            // Multipliers change too much from one small size to the next.
            let like = estimates.last().filter(|_| k > existing.len() + 4);
            let next = estimator.estimate(&Task::median(k, existing), like, &mut watch)?;
            estimates.push(next);
        }
        Ok(Self { estimator, existing, estimates, may_sharpen: !is_exact && options.gap.is_none() })
    }

    /// Bounds again the optima whose steps have the highest ratio.
    pub(super) fn sharpen(&mut self, costs: &[Enclosure], watch: Watch) -> Result<()> {
        let (estimator, mut done) = (Estimator { gap: 0.0, ..self.estimator }, Vec::new());
        while self.may_sharpen && done.len() < DECIDING {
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
