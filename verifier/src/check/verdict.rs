//! What checking a result found, and the claims that every job makes.

use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::Enclosure;
use crate::result::{Bracket, Claims, Ratio, Status, gap};
use crate::text::percent;
use crate::weber::Optimum;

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
    #[serde(skip)]
    pub(super) proven: Proven,
}

/// The exact figures behind a verdict, where the check came as far as them.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Proven {
    /// The cost of the sites.
    pub cost: Option<Enclosure>,
    /// The optimum of each size, in a roll-out.
    pub brackets: Vec<Bracket>,
    /// A best site of a Weber problem, where it has a closed form.
    pub optimum: Option<Optimum>,
    /// The optimum of a Weber problem under Euclidean distance.
    pub euclidean: Option<Enclosure>,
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

    /// Whether no claim was rejected.
    pub fn holds(&self) -> bool {
        self.rejected.is_empty()
    }

    /// The claims that hold.
    pub fn confirmed(&self) -> &[String] {
        &self.confirmed
    }

    /// The claims that are refuted or unproven.
    pub fn rejected(&self) -> &[String] {
        &self.rejected
    }

    /// The exact figures, from which a solver can fill in its result.
    pub fn proven(&self) -> &Proven {
        &self.proven
    }

    /// A verdict on a result whose first fault leaves nothing else to check.
    pub(super) fn rejecting(claim: String) -> Self {
        Self { rejected: vec![claim], ..Self::default() }
    }

    pub(super) fn check_cost(&mut self, claims: &Claims, cost: Enclosure) {
        let truth = cost.middle();
        (self.cost, self.proven.cost) = (Some(truth), Some(cost));
        match claims.cost.filter(|claim| !cost.agrees_with(*claim)) {
            Some(claim) => {
                self.reject(format!("cost: {claim} is claimed, but the sites cost {truth}"))
            }
            None => self.confirm(format!("cost: the sites cost {truth}")),
        }
    }

    /// Holds the claimed bound against this verdict's own.
    pub(super) fn check_bound(&mut self, claims: &Claims) {
        // No cost is negative, so a bound of 0 needs no certificate.
        match (claims.lower_bound.filter(|claim| *claim > 0.0 || claim.is_nan()), self.lower_bound)
        {
            (Some(claim), None) => self
                .reject(format!("lower_bound: {claim} is unproven: there is no valid certificate")),
            (Some(claim), Some(proven)) if claim > proven || claim.is_nan() => self.reject(
                format!("lower_bound: {claim} is above the {proven} that the certificate proves"),
            ),
            (_, Some(proven)) => {
                self.confirm(format!("lower_bound: no answer costs less than {proven}"));
            }
            (None, None) => {}
        }
    }

    /// Holds the claimed status against this verdict's cost and bound.
    pub(super) fn check_status(&mut self, claims: &Claims) {
        // Sites without a cost have been rejected.
        let Some(cost) = self.proven.cost.map(Enclosure::high) else { return };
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

    pub(super) fn check_ratio(&mut self, claim: Option<&Ratio>, proven: &Ratio) {
        let ([low, high], slack) = (proven.ends(), 1.0 + Enclosure::TOLERANCE);
        match claim.map(|claim| (claim.ends(), &claim.text)) {
            Some(([from, to], _)) if from > low * slack || to * slack < high => {
                self.reject(format!(
                    "ratio: {from} to {to} is claimed, but what is proven is {low} to {high}"
                ));
            }
            Some((_, Some(text))) if proven.text.as_ref() != Some(text) => {
                self.reject(format!("ratio: {text} is claimed, but it is {proven}"));
            }
            _ => self.confirm(format!("ratio: it is {proven}")),
        }
        self.extra.insert("ratio".into(), json!(proven));
    }
}
