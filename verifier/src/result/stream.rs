//! A result whose sites opened as customers arrived.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::site::whole;
use super::stored::{prepend, present};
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
    /// The most sites that may open.
    pub max_sites: Option<usize>,
    /// Whether there was no room for more sites in the end.
    pub saturated: Option<bool>,
    /// How many customers arrived.
    pub customers: Option<usize>,
    /// For each site, the customer at whose arrival it opened, counted from 0. A value that is
    /// no such number is kept as an error, to be refuted.
    pub opened_at: Vec<Option<Result<u64, Value>>>,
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
        let opened_at = |site: &mut Site| {
            let value = site.extra.shift_remove("opened_at").filter(|it| !it.is_null())?;
            Some(whole(&value).ok_or(value))
        };
        Ok(Self {
            open_cost: stored.take_option("open_cost")?,
            model: stored.take_option("model")?,
            against: stored.take_option("against")?,
            max_sites: stored.take_option("max_sites")?,
            saturated: stored.take("saturated")?,
            customers: stored.take("customers")?,
            opened_at: stored.sites.iter_mut().map(opened_at).collect(),
            arrival_cost: stored.take("arrival_cost")?,
            ratio: Ratio::take(stored)?,
            certificate: stored.take_certificate(),
        })
    }

    /// The options as a result states them.
    pub(crate) fn record(&self) -> Map<String, Value> {
        present([
            ("open_cost", json!(self.open_cost)),
            ("model", json!(self.model)),
            ("against", json!(self.against)),
            ("max_sites", json!(self.max_sites)),
        ])
    }

    pub(super) fn store(&self, stored: &mut Stored) -> Result<(), Error> {
        prepend(&mut stored.options, self.record());
        let keys = [
            ("customers", json!(self.customers)),
            ("arrival_cost", json!(self.arrival_cost)),
            ("saturated", json!(self.saturated)),
        ];
        prepend(&mut stored.extra, present(keys));
        stored.extra.extend(present([("ratio", json!(self.ratio))]));
        for (site, opened_at) in stored.sites.iter_mut().zip(&self.opened_at) {
            let value = opened_at.clone().map(|time| time.map_or_else(|it| it, Value::from));
            prepend(&mut site.extra, present([("opened_at", value.into())]));
        }
        stored.certificate = RawCertificate::of(self.certificate.as_ref())?;
        Ok(())
    }
}
