//! An optimum to hold a cost against: an answer near it, and a bound below it.

use minisum_core::locate as core;
use minisum_verifier::result::{Evidence, Task, Witness};

use super::{AnySpace, anywhere, run};
use crate::base::Watch;
use crate::instance::pairs;
use crate::{Against, Instance, Result};

/// An optimum as the solvers see it, before any check.
#[derive(Clone, Debug)]
pub(crate) struct Estimate {
    pub(crate) evidence: Evidence,
    pub(crate) bound: f64,
    pub(crate) cost: f64,
    /// The best answer among the candidates, and its multipliers.
    pub(crate) sites: Vec<usize>,
    pub(crate) multipliers: Vec<f64>,
}

impl Estimate {
    /// An answer with no bound.
    pub(crate) fn unbounded(sites: Vec<usize>, cost: f64) -> Self {
        let evidence = Evidence::new(Witness::Candidates(sites.clone()), Default::default());
        Self { evidence, bound: 0.0, cost, sites, multipliers: Vec::new() }
    }
}

/// How to estimate an optimum.
#[derive(Clone, Copy)]
pub(crate) struct Estimator<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) space: &'a AnySpace<'a>,
    pub(crate) against: Against,
    pub(crate) method: core::Method,
    pub(crate) seed: u64,
    pub(crate) gap: f64,
}

impl Estimator<'_> {
    /// Solves a task, starting from what was found for a like one.
    pub(crate) fn estimate(
        &self,
        task: &Task,
        like: Option<&Estimate>,
        watch: &mut Watch,
    ) -> Result<Estimate> {
        let mut options = core::Options::default().seed(self.seed).gap(self.gap);
        if let Some(like) = like {
            options = options.start(&like.sites).multipliers(&like.multipliers);
        }
        let found = run(self.instance, self.space, task, self.method, options, watch)?;
        let (sites, multipliers) = (found.sites.clone(), found.multipliers());
        let (witness, cost, bound, proof) = if self.against == Against::Plane {
            let effort = anywhere::Effort { seed: self.seed, gap: self.gap, percent: 5 };
            let free = anywhere::solve(self.instance, task, found, effort, watch)?;
            let bound = free.proof.as_ref().map(|proof| proof.0);
            (Witness::Points(pairs(&free.sites)), free.cost, bound, free.proof)
        } else {
            (Witness::Candidates(sites.clone()), found.cost, found.unchecked_bound(), found.proof)
        };
        let evidence = Evidence::new(witness, proof.unwrap_or_default().1);
        Ok(Estimate { evidence, bound: bound.unwrap_or(0.0), cost, sites, multipliers })
    }
}
