//! A result of a covering problem.

use serde_json::{Map, Value, json};

use super::capacity::Keys;
use super::stored::{prepend, present};
use super::{CapacityOptions, Names, RawCertificate, Stored};
use crate::Error;
use crate::capacity::{self, Assignment};
use crate::cover::{self, Certificate, Coverage, Goal};

/// What a result of a covering problem adds to the claims of any.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cover {
    /// The problem.
    pub options: CoverOptions,
    /// The weight that has a site within the radius.
    pub covered: Option<f64>,
    /// The customers that have none.
    pub unserved: Option<Vec<usize>>,
    /// Its own certificate, then any others for the same problem. The best bound counts.
    pub certificates: Vec<Result<Certificate, Error>>,
    /// Where each customer goes, if there are capacities.
    pub assignments: Option<Vec<Assignment>>,
    /// Certificates that use the capacities. They count beside `certificates`, which are of the
    /// problem without them. If there are any, the first is the one that is stored.
    pub trees: Vec<Result<capacity::Certificate, Error>>,
}

impl Cover {
    /// Its `problem`.
    pub const NAME: &str = "cover";

    /// A result with at most one certificate, which says nothing yet of who is covered.
    pub fn new(options: CoverOptions, certificate: Option<Certificate>) -> Self {
        let certificates = Vec::from_iter(certificate.map(Ok));
        let (covered, unserved, assignments, trees) = Default::default();
        Self { options, covered, unserved, certificates, assignments, trees }
    }

    /// Takes the job's keys out of a stored result.
    pub fn take(stored: &mut Stored) -> Result<Self, Error> {
        let options = CoverOptions::take(stored)?;
        let Keys { assignments, trees } = Keys::take(stored, &options.capacity)?;
        Ok(Self {
            options,
            covered: stored.take("covered")?,
            unserved: stored.take("unserved")?,
            certificates: Vec::from_iter(stored.take_certificate()),
            assignments,
            trees,
        })
    }

    pub(super) fn store(&self, stored: &mut Stored) -> Result<(), Error> {
        prepend(&mut stored.options, self.options.record());
        let keys = [
            ("covered", json!(self.covered)),
            ("unserved", json!(self.unserved)),
            ("assignments", json!(self.assignments)),
        ];
        prepend(&mut stored.extra, present(keys));
        stored.certificate = match self.trees.first() {
            None => RawCertificate::of(self.certificates.first())?,
            tree => RawCertificate::of(tree)?,
        };
        Ok(())
    }
}

/// The options that define a covering problem. With neither `share` nor `p`, all must be covered.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CoverOptions {
    /// The radius: a site covers the customers that are at most this far away.
    pub within: f64,
    /// The share of the weight that must be covered.
    pub share: Option<f64>,
    /// The number of sites, existing ones included, with which the least weight is to be left out.
    pub p: Option<usize>,
    /// The cost of opening any site, in place of the instance's own or else of 1.
    pub open_cost: Option<f64>,
    /// The names of the sites that are open already.
    pub existing: Vec<String>,
    /// What limits a site's load.
    pub capacity: CapacityOptions,
}

impl CoverOptions {
    /// Covering everyone within a radius.
    pub fn new(within: f64) -> Self {
        let (share, p, open_cost, existing, capacity) = Default::default();
        Self { within, share, p, open_cost, existing, capacity }
    }

    /// Takes the options out of a stored result.
    pub fn take(stored: &mut Stored) -> Result<Self, Error> {
        let cause = "a cover needs its radius".into();
        let missing = Error::Key { key: "options.within".into(), cause };
        Ok(Self {
            within: stored.take_option("within")?.ok_or(missing)?,
            share: stored.take_option("share")?,
            p: stored.take_option("p")?,
            open_cost: stored.take_option("open_cost")?,
            existing: stored.take_option("existing")?.unwrap_or_default(),
            capacity: CapacityOptions::take(stored)?,
        })
    }

    /// The options as a result states them.
    pub(crate) fn record(&self) -> Map<String, Value> {
        let Self { within, share, p, open_cost, existing, capacity } = self;
        let mut record = present([
            ("within", json!(within)),
            ("share", json!(share)),
            ("p", json!(p)),
            ("open_cost", json!(open_cost)),
            ("existing", json!((!existing.is_empty()).then_some(existing))),
        ]);
        record.extend(capacity.record());
        record
    }

    /// Whether the opening costs of an input count, if it has any.
    pub(super) fn has_listed_costs(&self) -> bool {
        self.p.is_none() && self.open_cost.is_none()
    }

    /// Fits the options to an instance's candidates, their opening costs, and those of them that it
    /// has `marked` as open already.
    pub fn task(
        &self,
        candidates: &dyn Names,
        open_costs: Option<&[f64]>,
        marked: &[usize],
    ) -> Result<CoverTask, Error> {
        let existing = candidates.find_existing(&self.existing, marked)?;
        let refuse = |cause: &str| Err(Error::Input(cause.into()));
        self.capacity.validate()?;
        let goal = match (self.p, self.share) {
            (Some(_), Some(_)) => return refuse("a cover has a share or a p, but not both"),
            (Some(_), _) if self.open_cost.is_some() => {
                return refuse("a given number of sites has no opening costs");
            }
            (Some(p), _) if p < existing.len() => {
                let count = existing.len();
                return refuse(&format!(
                    "there are {count} existing sites, but p, which counts them, is {p}"
                ));
            }
            (Some(p), _) => Goal::Sites(p),
            (None, Some(share)) => Goal::Share(share),
            (None, None) => Goal::Everyone,
        };
        let listed = open_costs.filter(|_| self.has_listed_costs()).map(<[f64]>::to_vec);
        let open_costs = self.open_cost.map(|cost| vec![cost; candidates.count()]).or(listed);
        Ok(CoverTask {
            within: self.within,
            goal,
            open_costs,
            existing,
            capacity: self.capacity.clone(),
        })
    }
}

/// A covering problem whose options fit its instance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CoverTask {
    /// The radius.
    pub within: f64,
    /// What is asked of the sites.
    pub goal: Goal,
    /// One for each candidate. Without them each costs 1, unless the goal is a number of sites.
    pub open_costs: Option<Vec<f64>>,
    /// Distinct candidates.
    pub existing: Vec<usize>,
    /// What limits a site's load.
    pub capacity: CapacityOptions,
}

impl CoverTask {
    /// The same problem without its capacities. A bound on that holds for this one too.
    #[must_use]
    pub fn without_capacities(&self) -> Self {
        Self { capacity: CapacityOptions::default(), ..self.clone() }
    }

    pub(crate) fn pose<'a>(
        &'a self,
        coverage: &'a Coverage,
        weights: &'a [f64],
    ) -> Result<cover::Problem<'a>, Error> {
        self.capacity.refuse_any()?;
        let problem = cover::Problem::new(coverage, weights, self.goal)?;
        let problem = problem.with_existing(&self.existing)?;
        match &self.open_costs {
            Some(costs) => problem.with_open_costs(costs),
            None => Ok(problem),
        }
    }
}
