//! When a search has found no plan: sites that have one, or a proof that none do.

use std::ops::ControlFlow;

use minisum_core::locate::Method;
use minisum_verifier::capacity::Certificate;
use minisum_verifier::cover;

use super::obstacles::apart;
use super::run::{Found, Hints};
use super::{Effort, Goal, Problem};
use crate::base::{Limit, Watch};
use crate::engine::figures::weight_of;
use crate::show::text;
use crate::{Error, ErrorKind, Message, Progress, Result};

/// What a share may fall short by, as the verifier allows.
const SHARE_SLACK: f64 = 1e-15;

/// A bound settles the question once it is over what may be left out by this share of everything.
/// Less might be lost to rounding in its check.
const CLEARLY: f64 = 1e-7;

impl Problem<'_> {
    /// Sites that have a plan, found by leaving as little unserved as can be.
    pub(super) fn sites_that_fit(
        &self,
        effort: Effort,
        start: &[usize],
        watch: &mut Watch,
    ) -> Result<Vec<usize>> {
        let exact = (effort.method == Method::Exact).then_some(Method::Exact);
        let (mut start, mut error) = (start.to_vec(), self.none_found());
        for method in [Method::Bounded].into_iter().chain(exact) {
            if watch.is_stopped() {
                break;
            }
            let effort = Effort { method, gap: 0.0, ..effort };
            let Some(Found { plan, proof }) = self.least_unserved(effort, &start, watch)? else {
                break;
            };
            let is_enough = match self.share() {
                Some(_) => plan.cost <= self.may_leave().0,
                None => plan.serves_everyone(&self.limits.loads),
            };
            if is_enough {
                return Ok(plan.sites);
            }
            if let Some(cause) = self.refutation(&proof.unwrap_or_default().1, watch)? {
                error = self.infeasible(cause);
                break;
            }
            start = plan.sites;
        }
        let roomier = self.as_written().filter(|_| !watch.was_stopped());
        if roomier.map(|it| it.brief(effort, &start, watch)).transpose()?.flatten().is_some() {
            let note = Message::plain(". Note that one plan is over a capacity by only a hair");
            error = error.reword(|cause| cause.then(note).then(self.as_rounded()));
        }
        Err(error)
    }

    fn share(&self) -> Option<f64> {
        if let Goal::Cover(cover::Goal::Share(share), _) = self.goal { Some(share) } else { None }
    }

    /// How much may go unserved and how much there is: in weight for a share, or else in customers.
    fn may_leave(&self) -> (f64, f64) {
        let customers = self.limits.loads.len();
        let Some(share) = self.share() else { return (0.0, customers as f64) };
        let total = weight_of(self.instance, 0..customers);
        ((1.0 - share + SHARE_SLACK) * total, total)
    }

    /// It is sought only until the question is settled.
    fn least_unserved(
        &self,
        effort: Effort,
        start: &[usize],
        watch: &mut Watch,
    ) -> Result<Option<Found>> {
        let goal = match self.share() {
            Some(_) => Goal::Cover(cover::Goal::Sites(self.most_sites()), None),
            None => Goal::Fit(self.most_sites()),
        };
        let ((allowed, all), limit) = (self.may_leave(), Limit::At(watch.deadline.clone()));
        let mut tell = |progress: &Progress| {
            let is_enough = progress.cost.is_some_and(|left| left <= allowed);
            // A bounded effort goes on, to say better how large a share can be covered.
            let is_refuted = (effort.method == Method::Exact || self.share().is_none())
                && progress.lower_bound.is_some_and(|left| left > allowed + CLEARLY * all);
            match watch.is_stopped() || is_enough || is_refuted {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        let problem = Self { goal, ..self.clone() };
        problem.run(effort, Hints { start, ..Hints::default() }, &mut Watch::new(&limit, &mut tell))
    }

    /// Why there is no plan, if the verifier finds that a certificate proves it.
    fn refutation(&self, proof: &Certificate, watch: &Watch) -> Result<Option<Message>> {
        if proof.tree.is_empty() {
            return Ok(None);
        }
        let least = self.exactly(&watch.deadline.check, |problem| match self.share() {
            Some(_) => problem.least_weight_unserved().bound(proof),
            None => problem.fewest_unserved().bound(proof),
        })?;
        let (allowed, all) = self.may_leave();
        // The figure that is allowed has been rounded.
        let Some(least) = least.filter(|&least| least > allowed * (1.0 + 1e-12)) else {
            return Ok(None);
        };
        let cause = match self.share() {
            Some(share) => {
                let most = 100.0 * (1.0 - least / all).max(0.0);
                let figures = apart(most, 100.0 * share);
                let Some([most, share]) = figures else { return Ok(None) };
                format!(
                    "all candidates together have room for at most {most}% of the weight{}, and \
                     not {share}%",
                    self.reach()
                )
            }
            None => format!(
                "it is proven that no choice of {} has room for everyone{}",
                self.sites(),
                self.reach()
            ),
        };
        Ok(Some(
            Message::plain(cause).then(self.remedies(self.may_add_sites(), !self.limits.split)),
        ))
    }

    pub(super) fn none_found(&self) -> Error {
        let who = if self.share().is_some() { "that share" } else { "everyone" };
        let cause = Message::plain(format!(
            "the search ended before it found {} with room for {who}{}. Such a plan may exist, and \
             a longer search may find it",
            self.sites(),
            self.reach()
        ));
        let cause = cause.then(self.remedies(self.may_add_sites(), !self.limits.split));
        self.instance.blame(Error::from(cause).with_kind(ErrorKind::Limit))
    }

    fn sites(&self) -> String {
        self.p().map_or("sites".into(), |p| text::count(p, "site"))
    }

    fn reach(&self) -> String {
        let words = |radius| format!(" within {}", text::length(self.instance, radius));
        self.within.map(words).unwrap_or_default()
    }
}
