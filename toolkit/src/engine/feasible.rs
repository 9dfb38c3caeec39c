//! When a search has found no sites that serve everyone: a start that does, or a proof of none.

use std::ops::ControlFlow;

use minisum_core::cover::Options;
use minisum_core::locate::Method;
use minisum_verifier::cover::{self, Certificate, Coverage, Goal};
use minisum_verifier::result::Problem;

use super::covering::{Covered, Coverer, with_coverer};
use super::run::Run;
use super::{exact, stranded};
use crate::base::{Limit, Watch};
use crate::show::text;
use crate::{Error, ErrorKind, Message, Progress, Result};

/// A radius that holds every route, as it is more than all lengths of an instance add up to.
const ANY_ROUTE: f64 = 1e200;

/// What is known of the sites that serve everyone.
pub(super) enum Feasible {
    /// These do, and the task allows so many.
    From(Vec<usize>),
    /// The verifier has confirmed that it takes at least so many, which the task does not allow.
    Needs(usize),
    Unknown,
}

impl Run<'_> {
    /// Asks the covering solver. It is an error if a customer is beyond every candidate's reach.
    pub(super) fn feasible(&self, watch: &mut Watch) -> Result<Feasible> {
        let Self { instance, space, task, method, .. } = *self;
        stranded::refuse(instance, task.within, self.remedy(), &watch.deadline.check)?;
        if watch.is_stopped() {
            return Ok(Feasible::Unknown);
        }
        let radius = task.within.unwrap_or(ANY_ROUTE);
        with_coverer(
            instance,
            (space, radius),
            &watch.deadline.check.clone(),
            watch,
            |coverer, watch| {
                for method in
                    [Method::Bounded].into_iter().chain((method == Method::Exact).then_some(method))
                {
                    let Covered { sites, proof, .. } = self.cover(coverer, method, watch)?;
                    if sites.len() <= self.most_sites() {
                        return Ok(Feasible::From(sites));
                    }
                    let proof = proof.unwrap_or_default().1;
                    let needed = exact::in_time(self.needed(radius, &proof, watch))?.unwrap_or(0);
                    if needed > self.most_sites() {
                        return Ok(Feasible::Needs(needed));
                    }
                }
                Ok(Feasible::Unknown)
            },
        )
    }

    fn most_sites(&self) -> usize {
        self.task.p.unwrap_or(self.instance.candidates().len())
    }

    /// The fewest sites that serve everyone, sought only until the task's question is settled.
    fn cover(&self, coverer: &Coverer, method: Method, watch: &mut Watch) -> Result<Covered> {
        let (existing, limit) = (&self.task.existing, Limit::At(watch.deadline.clone()));
        let allowed = self.most_sites().saturating_sub(existing.len()) as f64;
        let mut tell = |progress: &Progress| {
            let is_enough = progress.cost.is_some_and(|count| count <= allowed);
            // A bounded effort goes on, to say better how many sites are needed.
            let is_refuted = method == Method::Exact
                && progress.lower_bound.is_some_and(|count| count >= allowed + 1.0);
            match watch.is_stopped() || is_enough || is_refuted {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        let (options, own) =
            (Options::default().existing(existing), &mut Watch::new(&limit, &mut tell));
        coverer.solve((Goal::Everyone, None), method, options, own)
    }

    /// How many sites a certificate proves that it takes, the existing ones included.
    fn needed(
        &self,
        radius: f64,
        proof: &Certificate,
        watch: &Watch,
    ) -> Result<usize, minisum_verifier::Error> {
        let space = exact::space(self.instance)?.with_stop(watch.deadline.check.clone());
        let (coverage, existing) = (Coverage::new(&space, radius)?, &self.task.existing);
        let problem = cover::Problem::new(&coverage, self.instance.weights(), Goal::Everyone)?;
        let new = problem.with_existing(existing)?.bound(proof)?;
        Ok((new.ceil() as usize).saturating_add(existing.len()))
    }

    /// The error, if no sites were found. One try left out `customer`, and so many may be `needed`.
    pub(super) fn shortfall(&self, customer: usize, needed: Option<usize>) -> Error {
        let Self { instance, task, .. } = *self;
        let sites = task.p.map_or("sites".into(), |p| text::count(p, "site"));
        let name = instance.customers().label(customer);
        let everyone = match task.within {
            Some(radius) => format!("everyone within {}", text::length(instance, radius)),
            None => format!("everyone: customer {name:?} has no route to one"),
        };
        let cause = Message::plain(match needed {
            Some(needed) => format!(
                "no choice of {sites} serves {everyone}. It is proven to take at least {needed}; \
                 allow more sites"
            ),
            None => format!(
                "the search ended before it found {sites} to serve {everyone}. Such a choice may \
                 exist; allow more sites or a longer search"
            ),
        });
        let remedy = self.remedy().map(|it| format!(", or let customers go unserved with {it}"));
        let kind = if needed.is_some() { ErrorKind::Infeasible } else { ErrorKind::Limit };
        instance.blame(Error::from(cause.advise(&remedy.unwrap_or_default())).with_kind(kind))
    }

    fn remedy(&self) -> Option<&'static str> {
        let is_sum = matches!(self.task.problem, Problem::Median | Problem::Facility);
        (self.is_stated && is_sum).then_some("`unserved_cost`")
    }
}
