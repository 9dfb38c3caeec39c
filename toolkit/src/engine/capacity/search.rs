//! From the problem without capacities to a plan with them.

use minisum_core::locate::Method;

use super::plan::Allocation;
use super::run::{Found, Hints};
use super::{Effort, Plan, Problem, Proof};
use crate::base::{Limit, Watch};
use crate::show::Trip;
use crate::{ErrorKind, Message, Progress, Result};

/// The share of the time that is left for the first solve without capacities, which is a start.
const START_SHARE: f64 = 0.1;
/// The same for a further one. It follows one that fits, and so is likely to be the answer.
const ANSWER_SHARE: f64 = 0.8;

/// An answer to the problem without its capacities.
pub(crate) struct Relaxed<C> {
    pub(crate) sites: Vec<usize>,
    pub(crate) trips: Vec<Trip>,
    pub(crate) cost: f64,
    /// A bound that the certificate is meant to prove.
    pub(crate) proof: Option<(f64, C)>,
}

/// An answer before its check.
pub(crate) struct Solution<C> {
    pub(crate) plan: Plan,
    pub(crate) allocation: Allocation,
    pub(crate) proof: Option<(f64, Proof<C>)>,
    pub(crate) warning: Option<Message>,
}

/// A problem, and how it is to be solved.
pub(crate) struct Search<'a> {
    pub(crate) problem: Problem<'a>,
    pub(crate) effort: Effort,
    /// The method of the first solve without capacities.
    pub(crate) first: Method,
    /// A plan with fewer sites, than which the answer must cost no more.
    pub(crate) last: Option<&'a Plan>,
}

/// What is known so far.
struct Best<C> {
    plan: Option<Plan>,
    proof: Option<(f64, Proof<C>)>,
    /// Where the next search can start.
    start: Vec<usize>,
}

impl<C> Best<C> {
    fn offer(&mut self, plan: Plan) {
        if self.plan.as_ref().is_none_or(|best| plan.cost <= best.cost) {
            self.plan = Some(plan);
        }
    }

    fn prove(&mut self, proof: Option<(f64, Proof<C>)>) {
        if let Some(proof) = proof.filter(|new| self.bound().is_none_or(|bound| new.0 > bound)) {
            self.proof = Some(proof);
        }
    }

    fn bound(&self) -> Option<f64> {
        self.proof.as_ref().map(|proof| proof.0)
    }

    fn cost(&self) -> Option<f64> {
        self.plan.as_ref().map(|plan| plan.cost)
    }
}

type Relax<'a, C> = &'a mut dyn FnMut(Method, &mut Watch) -> Result<Relaxed<C>>;

impl Search<'_> {
    /// `relax` solves the problem without its capacities, by a method.
    pub(crate) fn solve<C>(&self, relax: Relax<C>, watch: &mut Watch) -> Result<Solution<C>> {
        let Self { problem, effort, .. } = self;
        problem.refuse_obstacles(watch)?;
        let mut best = Best { plan: None, proof: None, start: Vec::new() };
        let is_loose = self.without_capacities(relax, &mut best, watch)?;
        if !is_loose {
            self.with_capacities(&mut best, watch)?;
        }
        self.keep_up_with_last(&mut best, watch)?;
        let Best { plan, proof, .. } = best;
        let mut plan = plan.ok_or_else(|| problem.none_found())?;
        let warning = match is_loose {
            true => None,
            false => problem.near_miss(&mut plan, *effort, watch)?,
        };
        let proof = proof.map(|(bound, proof)| (bound.min(plan.cost), proof));
        Ok(Solution { allocation: problem.allocation(&plan)?, plan, proof, warning })
    }

    /// Goes on to the user's method for as long as the answers fit. It says whether the last did.
    fn without_capacities<C>(
        &self,
        relax: Relax<C>,
        best: &mut Best<C>,
        watch: &mut Watch,
    ) -> Result<bool> {
        let further =
            (self.effort.method != self.first).then_some((self.effort.method, ANSWER_SHARE));
        for (method, share) in [(self.first, START_SHARE)].into_iter().chain(further) {
            let (limit, cost) = (Limit::At(watch.deadline.part(share)), best.cost());
            // Its bound holds with capacities too, but its cost does not.
            let mut tell = |progress: &Progress| watch.see(&Progress { cost, ..*progress });
            let own = &mut Watch::new(&limit, &mut tell);
            let Relaxed { sites, trips, cost, proof } = match relax(method, own) {
                // The search with capacities may yet find what this one did not.
                Err(error) if error.kind() == ErrorKind::Limit => return Ok(false),
                relaxed => relaxed?,
            };
            let is_cut_short = own.was_stopped();
            let plan = Plan::whole(&sites, &trips, &self.problem.limits.loads, cost);
            best.prove(proof.map(|(bound, certificate)| (bound, Proof::Plain(certificate))));
            best.start = sites;
            if !plan.fits(&self.problem.limits.capacities) {
                return Ok(false);
            }
            best.offer(plan);
            if watch.was_stopped() || method == self.effort.method {
                return Ok(watch.was_stopped() || !is_cut_short);
            }
        }
        Ok(false)
    }

    fn with_capacities<C>(&self, best: &mut Best<C>, watch: &mut Watch) -> Result<()> {
        let Self { problem, effort, .. } = self;
        let hints = Hints { start: &best.start, bound: best.bound(), is_brief: false };
        let mut found = problem.run(*effort, hints, watch)?;
        if found.is_none() {
            let known = best.plan.as_ref().or(self.last).map(|plan| plan.sites.clone());
            let start = match known {
                Some(sites) => sites,
                None => problem.sites_that_fit(*effort, &best.start, watch)?,
            };
            found = problem.run(*effort, Hints { start: &start, ..hints }, watch)?;
        }
        if let Some(Found { plan, proof }) = found {
            best.offer(plan);
            best.prove(proof.map(|(bound, tree)| (bound, Proof::Tree(tree))));
        }
        Ok(())
    }

    /// Adds to the last plan's sites, if the best so far costs more.
    fn keep_up_with_last<C>(&self, best: &mut Best<C>, watch: &mut Watch) -> Result<()> {
        let Some(last) = self.last.filter(|last| best.cost().is_none_or(|cost| cost > last.cost))
        else {
            return Ok(());
        };
        best.offer(last.padded(self.problem.most_sites()));
        let extended = Problem { existing: &last.sites, ..self.problem.clone() };
        if let Some(found) = extended.run(self.effort.quick(), Hints::default(), watch)? {
            best.offer(found.plan);
        }
        Ok(())
    }
}
