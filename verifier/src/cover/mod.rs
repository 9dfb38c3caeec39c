//! The cost of a cover, and the bound that a certificate proves.
//!
//! A certificate takes the steps of an integer programming solver: it makes the problem smaller,
//! splits it into independent parts, adds rounding cuts, bounds it with multipliers, and branches.
//! Each step is checked on its own, in time that is about linear in the pairs that are left.
//! `docs/cover-certificates.md` has the arguments.
//!
//! ```
//! use minisum_verifier::cover::{Bound, Certificate, Coverage, Cut, Goal, Problem, Step};
//! use minisum_verifier::space::Space;
//!
//! // Each of three candidates covers two of three customers.
//! let space = Space::matrix(vec![1.0, 1.0, 9.0, 9.0, 1.0, 1.0, 1.0, 9.0, 1.0], 3)?;
//! let coverage = Coverage::new(&space, 1.0)?;
//! let problem = Problem::new(&coverage, &[1.0; 3], Goal::Everyone)?;
//! assert_eq!(problem.check(&[0, 1])?.cost, 2.0.into());
//!
//! // Half the sum of their rows, rounded up, asks for two sites.
//! let mut bound = Bound::default();
//! bound.cuts = vec![(0, 1.0)];
//! let cuts = Step::Cuts(vec![Cut::new(vec![0, 1, 2], vec![], 2)]);
//! let proof = Certificate::new(vec![cuts, Step::Bound(bound.into()), Step::End]);
//! assert_eq!(problem.bound(&proof)?, 2.0);
//! # Ok::<(), minisum_verifier::Error>(())
//! ```

mod certificate;
mod coverage;
mod lists;
mod program;
mod reductions;
mod relaxation;
#[cfg(test)]
mod tests;
mod tree;

pub use certificate::{Bound, Certificate, Cut, Reduction, Step};
pub use coverage::Coverage;
pub(crate) use coverage::Groups;
pub(crate) use lists::Lists;

use malachite::Rational;

use crate::space::rational;
use crate::{Enclosure, Error, error, sites};

/// What a share may fall short by. Neither 0.9 nor most weights are doubles, and yet nine of ten
/// equal customers must be enough for it.
const SHARE_SLACK: f64 = 1e-15;

/// What is asked of the sites.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Goal {
    /// Cover every customer, whatever its weight, at the least opening cost.
    Everyone,
    /// Cover this share of the weight, less 10⁻¹⁵, at the least opening cost.
    Share(f64),
    /// Leave out the least weight with this many sites, the existing ones included.
    Sites(usize),
}

/// A covering problem.
#[derive(Clone, Debug)]
pub struct Problem<'a> {
    coverage: &'a Coverage<'a>,
    weights: &'a [f64],
    goal: Goal,
    open_costs: Option<&'a [f64]>,
    existing: &'a [usize],
}

/// What some sites achieve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// What the goal minimises.
    pub cost: Enclosure,
    /// The weight that they cover.
    pub covered: Enclosure,
    /// The other customers, in rising order.
    pub unserved: Vec<usize>,
}

impl<'a> Problem<'a> {
    /// Takes a weight for each customer. Each site costs 1 to open.
    pub fn new(coverage: &'a Coverage<'a>, weights: &'a [f64], goal: Goal) -> Result<Self, Error> {
        error::count("weights", weights.len(), coverage.space.customer_count())?;
        error::amounts("weight", weights.iter().copied())?;
        let most = coverage.space.candidate_count();
        match goal {
            Goal::Share(share) if !(share > 0.0 && share <= 1.0) => Err(Error::Input(format!(
                "the share is {share}, but must be above 0 and at most 1"
            ))),
            Goal::Sites(p) if p == 0 || p > most => Err(Error::Input(format!(
                "p is {p}, but must be from 1 to {most}, the number of candidates"
            ))),
            _ => Ok(Self { coverage, weights, goal, open_costs: None, existing: &[] }),
        }
    }

    /// Sets what it costs to open each candidate. [`Goal::Sites`] has no such costs.
    pub fn with_open_costs(self, costs: &'a [f64]) -> Result<Self, Error> {
        if matches!(self.goal, Goal::Sites(_)) {
            return Err(Error::Input("a given number of sites has no opening costs".into()));
        }
        error::count("opening costs", costs.len(), self.coverage.space.candidate_count())?;
        error::amounts("opening cost", costs.iter().copied())?;
        Ok(Self { open_costs: Some(costs), ..self })
    }

    /// Allows only answers that include these candidates, which cost nothing to open.
    pub fn with_existing(self, existing: &'a [usize]) -> Result<Self, Error> {
        sites::marks(self.coverage.space.candidate_count(), existing).map_err(Error::Input)?;
        Ok(Self { existing, ..self })
    }

    /// What these candidates achieve, if they are an answer to the problem.
    pub fn check(&self, sites: &[usize]) -> Result<Outcome, Error> {
        let is_open =
            sites::marks(self.coverage.space.candidate_count(), sites).map_err(Error::Sites)?;
        let p = if let Goal::Sites(p) = self.goal { Some(p) } else { None };
        sites::admit((sites.len(), p), self.existing, |site| is_open[site])?;
        let unserved = self.coverage.space.unserved(sites, self.coverage.radius)?;
        let served = (0..self.weights.len()).filter(|it| unserved.binary_search(it).is_err());
        let (covered, lost) = (self.weight_of(served), self.weight_of(unserved.iter().copied()));
        let costs = self.costs_to_open();
        let opening = sites.iter().map(|&site| Enclosure::from(costs[site])).sum();
        let cost = match (self.goal, unserved.first()) {
            (Goal::Sites(_), _) => lost,
            (Goal::Everyone, Some(&customer)) => return Err(Error::Unreached(customer)),
            (Goal::Share(share), _) if !self.meets(share, lost, &unserved) => {
                let found = covered.middle() / (covered + lost).middle();
                let cause = format!("they cover {found} of the weight, and not {share}");
                return Err(Error::Sites(cause));
            }
            _ => opening,
        };
        Ok(Outcome { cost, covered, unserved })
    }

    /// A figure that the certificate proves no answer to cost less than. It is infinite if the
    /// certificate shows that there is no answer.
    pub fn bound(&self, certificate: &Certificate) -> Result<f64, Error> {
        let (program, stop) = (program::Program::new(self)?, &self.coverage.space.stop);
        tree::bound(program, self.grain(), &certificate.steps, stop)
    }

    fn meets(&self, share: f64, lost: Enclosure, unserved: &[usize]) -> bool {
        let exact = || unserved.iter().map(|&it| rational(self.weights[it])).sum();
        meets(self.weights, share, lost, exact)
    }

    /// How many sites may open, or how much weight may be left out.
    fn room(&self) -> Enclosure {
        match self.goal {
            Goal::Everyone => Enclosure::ZERO,
            Goal::Sites(p) => (p as f64).into(),
            Goal::Share(share) => spare_weight(self.weights, share),
        }
    }

    fn weight_of(&self, customers: impl Iterator<Item = usize>) -> Enclosure {
        customers.map(|customer| Enclosure::from(self.weights[customer])).sum()
    }

    pub(crate) fn costs_to_open(&self) -> Vec<f64> {
        let ones = || vec![1.0; self.coverage.space.candidate_count()];
        let mut costs = self.open_costs.map_or_else(ones, <[f64]>::to_vec);
        self.existing.iter().for_each(|&site| costs[site] = 0.0);
        costs
    }

    /// The greatest common divisor of all that a cost is made of.
    fn grain(&self) -> f64 {
        match self.goal {
            Goal::Sites(_) => common_divisor(self.weights.iter().copied()),
            _ => common_divisor(self.costs_to_open().into_iter()),
        }
    }
}

/// The weight that a share allows to be left out.
pub(crate) fn spare_weight(weights: &[f64], share: f64) -> Enclosure {
    let rest = Enclosure::from(1.0) - share.into() + SHARE_SLACK.into();
    rest * weights.iter().copied().map(Enclosure::from).sum()
}

/// Whether a share allows the weight that is `lost`. `exact` gives that weight for a close call.
pub(crate) fn meets(
    weights: &[f64],
    share: f64,
    lost: Enclosure,
    exact: impl FnOnce() -> Rational,
) -> bool {
    if lost.high() <= spare_weight(weights, share).low() {
        return true;
    }
    let total: Rational = weights.iter().map(|&weight| rational(weight)).sum();
    exact() <= (rational(1.0) - rational(share) + rational(SHARE_SLACK)) * total
}

/// The greatest common divisor, or 0 if all are 0. The remainder of doubles is exact.
pub(crate) fn common_divisor(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, |mut a, mut b| {
        while b > 0.0 {
            (a, b) = (b, a % b);
        }
        a
    })
}
