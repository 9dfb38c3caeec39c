//! What checking a result found, and the claims that every job makes.

use std::collections::BTreeSet;

use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::result::{Bracket, Claims, Job, Ratio, Status, gap};
use crate::text::percent;
use crate::weber::{Optimum, solid};
use crate::{Enclosure, Error};

/// The claims of a result that exact arithmetic confirmed, and those that it did not.
///
/// ```
/// let mut verdict = minisum_verifier::Verdict::new();
/// verdict.confirm("the cost is 12");
/// verdict.reject("lower_bound 13 is above the 12 that the certificate proves");
/// assert!(!verdict.holds());
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// The true cost of the sites, as a double, where it could be computed.
    pub cost: Option<f64>,
    /// The proven lower bound, rounded down.
    pub lower_bound: Option<f64>,
    /// Further figures that a job computed, such as a ratio.
    #[serde(flatten)]
    pub extra: Map<String, Value>,
    confirmed: Vec<String>,
    rejected: Vec<String>,
    pub(super) unchecked: BTreeSet<String>,
    pub(super) cut_short: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) results: Vec<Self>,
    #[serde(skip)]
    pub(super) options: Map<String, Value>,
    #[serde(skip)]
    pub(super) proven: Proven,
}

/// The exact figures behind a verdict, where the check came as far as them.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Proven {
    /// The cost of the sites.
    pub cost: Option<Enclosure>,
    /// What a stream cost as its customers arrived.
    pub arrival_cost: Option<Enclosure>,
    /// A stream's cost over the offline optimum.
    pub ratio: Option<Enclosure>,
    /// The optimum of each size, in a roll-out.
    pub brackets: Vec<Bracket>,
    /// A best site of a Weber problem, where it has a closed form.
    pub optimum: Option<Optimum>,
    /// The optimum of a Weber problem under Euclidean distance.
    pub euclidean: Option<Enclosure>,
    /// A best site in a solid, where it has a closed form.
    pub solid_optimum: Option<solid::Optimum>,
}

impl Verdict {
    /// A verdict on no claims yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Records a claim that holds.
    pub fn confirm(&mut self, claim: impl Into<String>) {
        self.confirmed.push(claim.into());
    }

    /// Records a claim that is refuted or unproven. The sentence names its key and says why.
    pub fn reject(&mut self, claim: impl Into<String>) {
        self.rejected.push(claim.into());
    }

    /// Records a key that nothing is said about.
    pub fn leave_unchecked(&mut self, key: impl Into<String>) {
        self.unchecked.insert(key.into());
    }

    /// Whether the check came to its end, and no claim was rejected.
    pub fn holds(&self) -> bool {
        self.rejected.is_empty() && !self.cut_short
    }

    /// Whether the check was stopped before it had come to every claim.
    pub fn is_cut_short(&self) -> bool {
        self.cut_short
    }

    /// The keys that the verdict says nothing about, such as `gap` or `sites[].colour`.
    pub fn unchecked(&self) -> impl Iterator<Item = &str> {
        self.unchecked.iter().map(String::as_str)
    }

    /// The options of the problem that was checked, with those that the result only implies.
    pub fn options(&self) -> &Map<String, Value> {
        &self.options
    }

    /// The claims that hold.
    pub fn confirmed(&self) -> &[String] {
        &self.confirmed
    }

    /// The claims that are refuted or unproven.
    pub fn rejected(&self) -> &[String] {
        &self.rejected
    }

    /// The verdict on each result of a sweep, but for any that is of another problem.
    pub fn results(&self) -> &[Self] {
        &self.results
    }

    /// The exact figures, from which a solver can fill in its result.
    pub fn proven(&self) -> &Proven {
        &self.proven
    }

    /// What a step found, or `None` if it failed, which rejects `key`. An error that is not the
    /// result's fault ends the check instead.
    pub(super) fn accept<T>(
        &mut self,
        key: &str,
        step: Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        match step {
            Err(error @ (Error::Stopped | Error::Memory(_))) => Err(error),
            step => Ok(step.map_err(|error| self.reject(format!("{key}: {error}"))).ok()),
        }
    }

    /// Takes the bound of a certificate, if it is the best so far.
    pub(super) fn add_bound(&mut self, bound: Result<f64, Error>) -> Result<(), Error> {
        if let Some(bound) = self.accept("certificate", bound)? {
            self.lower_bound = Some(bound.max(self.lower_bound.unwrap_or(0.0)));
        }
        Ok(())
    }

    /// Notes what a check that was stopped had yet to come to. The cost is always the first.
    pub(super) fn cut_short(&mut self, claims: &Claims) {
        (self.cut_short, self.lower_bound) = (true, None);
        let own: &[&str] = match &claims.job {
            job if job.has_capacities() && self.proven.cost.is_none() => {
                &["assignments", "covered", "unserved"]
            }
            Job::Locate(job) if job.options.is_limited() && self.proven.cost.is_none() => {
                &["covered", "unserved"]
            }
            Job::Cover(_) if self.proven.cost.is_none() => &["covered", "unserved"],
            Job::Locate(_) | Job::Cover(_) | Job::Sweep(_) => &[],
            Job::Rollout(_) => &["steps", "ratio"],
            Job::Stream(_) => &["arrival_cost", "ratio"],
            Job::Weber(_) => &["exact", "euclidean"],
            Job::Solid(_) => &["exact"],
        };
        let first: &[&str] = if self.proven.cost.is_none() { &["sites", "cost"] } else { &[] };
        let left = [first, own, &["lower_bound", "status"]].concat();
        self.unchecked.extend(left.into_iter().map(String::from));
    }

    /// Holds a claim against a number, and gives a figure for that if it is known well enough.
    pub(super) fn check_figure(
        &mut self,
        key: &str,
        verb: &str,
        claim: Option<f64>,
        truth: Enclosure,
    ) -> Option<f64> {
        match (truth.figure(), claim.filter(|claim| !truth.agrees_with(*claim))) {
            (None, _) => self.reject(format!(
                "{key}: it is unproven: all that is known is that it is from {:e} to {:e}",
                truth.low(),
                truth.high()
            )),
            (Some(figure), Some(claim)) => {
                self.reject(format!("{key}: {claim} is claimed, but {verb} {figure}"))
            }
            (Some(figure), None) => self.confirm(format!("{key}: {verb} {figure}")),
        }
        truth.figure()
    }

    pub(super) fn check_cost(&mut self, claims: &Claims, cost: Enclosure) {
        self.cost = self.check_figure("cost", "the sites cost", claims.cost, cost);
        self.proven.cost = Some(cost);
    }

    /// Holds this verdict's bound against its cost, and the claimed bound against that. `answers`
    /// are those that the bound is about, and the result's sites must be one of them.
    pub(super) fn check_bound(&mut self, claims: &Claims, answers: &str) {
        if let Some((bound, cost)) = self.lower_bound.zip(self.proven.cost)
            && !is_at_most(bound, cost.high())
        {
            self.reject(format!("lower_bound: the proof gives {bound}, which the sites beat"));
            self.lower_bound = None;
        }
        self.check_claimed_bound(claims, answers);
    }

    pub(super) fn check_claimed_bound(&mut self, claims: &Claims, answers: &str) {
        // No cost is negative, so a bound of 0 needs no certificate.
        let proven = self.lower_bound.unwrap_or(0.0);
        match (claims.lower_bound.filter(|claim| !is_at_most(*claim, proven)), self.lower_bound) {
            (Some(claim), None) => self
                .reject(format!("lower_bound: {claim} is unproven: there is no valid certificate")),
            (Some(claim), Some(_)) => self.reject(format!(
                "lower_bound: {claim} is above the {proven} that the certificate proves"
            )),
            (None, Some(_)) => self.confirm(format!(
                "lower_bound: no answer costs less than {proven}, with {answers}"
            )),
            (None, None) => {}
        }
    }

    /// Holds the claimed status against this verdict's cost and bound.
    pub(super) fn check_status(&mut self, claims: &Claims) {
        // Sites without a known cost have been rejected.
        let Some(cost) = self.cost.and(self.proven.cost).map(Enclosure::high) else { return };
        let is_optimal = |bound: f64| Status::of(Some(cost), Some(bound)) == Status::Optimal;
        let gap = self.lower_bound.map(|bound| gap(cost, bound));
        self.extra.extend(gap.map(|gap| ("gap".to_owned(), gap.into())));
        let earned = is_optimal(self.lower_bound.unwrap_or(0.0));
        match (claims.status, gap) {
            (Some(Status::Optimal), None) if !earned => {
                self.reject("status: optimal is unproven: there is no valid certificate");
            }
            (Some(Status::Optimal), Some(gap)) if !earned => {
                self.reject(format!("status: optimal is unproven: the gap is {}", percent(gap)));
            }
            (Some(Status::Optimal), _) if !claims.lower_bound.is_none_or(is_optimal) => {
                self.reject("status: optimal needs a lower_bound within 1e-9 of the cost");
            }
            (Some(Status::Bounded), None) if claims.lower_bound.is_none() => {
                self.reject("status: bounded is unproven: there is no lower_bound");
            }
            _ if earned => self.confirm("status: the sites are optimal"),
            (_, Some(gap)) => self.confirm(format!(
                "status: the best answer saves at most {} of this cost",
                percent(gap)
            )),
            (_, None) => {}
        }
    }

    pub(super) fn check_ratio(&mut self, claim: Option<&Ratio>, proven: &Ratio, against: &str) {
        let ([low, high], slack) = (proven.ends(), 1.0 + Enclosure::TOLERANCE);
        match claim.map(|claim| (claim.ends(), &claim.text)) {
            Some(([from, to], _))
                if !(is_at_most(from, low * slack) && is_at_most(high, to * slack)) =>
            {
                self.reject(format!(
                    "ratio: {from} to {to} is claimed, but what is proven is {low} to {high}"
                ));
            }
            Some((_, Some(text))) if proven.text.as_ref() != Some(text) => {
                self.reject(format!("ratio: {text} is claimed, but it is {proven}"));
            }
            _ => self.confirm(format!("ratio: it is {proven}{against}")),
        }
        self.extra.insert("ratio".into(), json!(proven));
    }
}

/// False for NaN, so that its negation refuses one.
pub(super) fn is_at_most(value: f64, limit: f64) -> bool {
    value <= limit
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_proven_bound_above_a_proven_cost_is_a_refusal() {
        let claims = Claims::parse(r#"{"problem": "median", "sites": [0]}"#).unwrap();
        for (bound, holds) in
            [(81.0, true), (81.1, false), (f64::INFINITY, false), (f64::NAN, false)]
        {
            let mut verdict = Verdict { lower_bound: Some(bound), ..Verdict::new() };
            verdict.check_cost(&claims, 81.0.into());
            verdict.check_bound(&claims, "one site");
            assert_eq!((verdict.holds(), verdict.lower_bound.is_some()), (holds, holds));
        }
    }

    #[test]
    fn the_middle_of_a_wide_interval_is_no_cost() {
        let claims = Claims::parse(r#"{"problem": "median", "sites": [0]}"#).unwrap();
        let mut verdict = Verdict::new();
        verdict.check_cost(&claims, Enclosure::between(0.4, 0.6));
        assert_eq!((verdict.holds(), verdict.cost), (false, None));
    }
}
