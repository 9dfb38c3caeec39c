//! A result that orders sites.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::stored::{prepend, present};
use super::{Against, Evidence, Ratio, RawCertificate, Stored};
use crate::Error;

/// What a roll-out adds to the claims of any result, which are about its last step.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rollout {
    /// The problem.
    pub options: RolloutOptions,
    /// The cost and the bound of each prefix.
    pub steps: Option<Vec<Step>>,
    /// The competitive ratio.
    pub ratio: Option<Ratio>,
    /// The certificate, or why it cannot be read.
    pub certificate: Option<Result<RolloutCertificate, Error>>,
}

/// The options that define a roll-out.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RolloutOptions {
    /// How many sites are ordered, existing ones included.
    pub steps: usize,
    /// Where the sites of the optima may stand.
    pub against: Against,
    /// The names of the sites that are open already, and so come first.
    pub existing: Vec<String>,
}

/// An entry of a result's `steps`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// How many sites are open.
    pub k: usize,
    /// What they cost.
    pub cost: Option<f64>,
    /// What no plan of that size can beat.
    pub lower_bound: Option<f64>,
}

/// The evidence for each size's optimum.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RolloutCertificate {
    /// From one site up.
    pub steps: Vec<Evidence>,
}

impl FromIterator<Evidence> for RolloutCertificate {
    fn from_iter<I: IntoIterator<Item = Evidence>>(steps: I) -> Self {
        Self { steps: steps.into_iter().collect() }
    }
}

impl Rollout {
    /// Its `problem`.
    pub const NAME: &str = "rollout";

    /// A roll-out of which nothing is claimed yet.
    pub fn new(options: RolloutOptions, certificate: RolloutCertificate) -> Self {
        Self { options, steps: None, ratio: None, certificate: Some(Ok(certificate)) }
    }

    /// Takes the job's keys out of a stored result.
    pub fn take(stored: &mut Stored) -> Result<Self, Error> {
        Ok(Self {
            options: RolloutOptions::take(stored)?,
            steps: stored.take("steps")?,
            ratio: Ratio::take(stored)?,
            certificate: stored.take_certificate(),
        })
    }

    pub(super) fn store(&self, stored: &mut Stored) -> Result<(), Error> {
        prepend(&mut stored.options, self.options.record());
        let keys = [("steps", json!(self.steps)), ("ratio", json!(self.ratio))];
        prepend(&mut stored.extra, present(keys));
        stored.certificate = RawCertificate::of(self.certificate.as_ref())?;
        Ok(())
    }
}

impl RolloutOptions {
    /// Takes the options out of a stored result. Without `steps`, there is one for each site.
    pub fn take(stored: &mut Stored) -> Result<Self, Error> {
        Ok(Self {
            steps: stored.take_option("steps")?.unwrap_or(stored.sites.len()),
            against: stored.take_option("against")?.unwrap_or_default(),
            existing: stored.take_option("existing")?.unwrap_or_default(),
        })
    }

    /// The options as a result states them.
    pub(crate) fn record(&self) -> Map<String, Value> {
        let Self { steps, against, existing } = self;
        let existing = (!existing.is_empty()).then_some(existing);
        present([
            ("steps", json!(steps)),
            ("against", json!(against)),
            ("existing", json!(existing)),
        ])
    }
}
