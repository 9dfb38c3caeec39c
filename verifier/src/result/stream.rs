//! A result whose sites opened as customers arrived.

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::stored::prepend;
use super::{Against, Evidence, Ratio, RawCertificate, Site, Stored};
use crate::Error;

/// Where sites may stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Model {
    /// Anywhere
    Region,
    /// At customers that have arrived
    Customers,
    /// At the candidates
    Fixed,
}

/// What a stream adds to the claims of any result, whose cost is that of the final sites.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stream {
    /// The cost of opening a site. A result cannot be checked without it.
    pub open_cost: Option<f64>,
    /// Where its sites may stand. `None` is anywhere.
    pub model: Option<Model>,
    /// Where the sites of the offline optimum may stand. `None` is at candidates.
    pub against: Option<Against>,
    /// How many customers arrived.
    pub customers: Option<usize>,
    /// For each site, the customer at whose arrival it opened, counted from 0.
    pub opened_at: Vec<Option<u64>>,
    /// The cost of the sites, and of each customer's trip as it arrived.
    pub arrival_cost: Option<f64>,
    /// The cost over the offline optimum.
    pub ratio: Option<Ratio>,
    /// The evidence for that optimum, or why it cannot be read.
    pub certificate: Option<Result<Evidence, Error>>,
}

impl Stream {
    /// Its `problem`.
    pub const NAME: &str = "stream";

    /// Takes the job's keys out of a stored result.
    pub fn take(stored: &mut Stored) -> Result<Self, Error> {
        let opened_at = |site: &mut Site| site.extra.shift_remove("opened_at")?.as_u64();
        Ok(Self {
            open_cost: stored.take_option("open_cost")?,
            model: stored.take_option("model")?,
            against: stored.take_option("against")?,
            customers: stored.take("customers")?,
            opened_at: stored.sites.iter_mut().map(opened_at).collect(),
            arrival_cost: stored.take("arrival_cost")?,
            ratio: Ratio::take(stored)?,
            certificate: stored.certificate.read(),
        })
    }

    pub(super) fn store(&self, stored: &mut Stored) -> Result<(), Error> {
        let Self { open_cost, model, against, customers, arrival_cost, .. } = self;
        let keys =
            [("open_cost", json!(open_cost)), ("model", json!(model)), ("against", json!(against))];
        prepend(&mut stored.options, keys);
        let keys = [("customers", json!(customers)), ("arrival_cost", json!(arrival_cost))];
        prepend(&mut stored.extra, keys);
        stored.extra.extend(self.ratio.as_ref().map(|ratio| ("ratio".into(), json!(ratio))));
        for (site, opened_at) in stored.sites.iter_mut().zip(&self.opened_at) {
            prepend(&mut site.extra, [("opened_at", json!(opened_at))]);
        }
        stored.problem = Self::NAME.into();
        stored.certificate = RawCertificate::of(self.certificate.as_ref())?;
        Ok(())
    }
}
