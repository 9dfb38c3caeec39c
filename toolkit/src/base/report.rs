//! The result of any job, in the form that is stored.
//!
//! The verifier defines the format and the typed claims that the jobs work with. A [`Report`] is
//! its [`Stored`], with the toolkit's own sites and errors.

use std::io::{self, Write};

use minisum_verifier::result::{RawCertificate, Stored, Sweep, gap};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize, Serializer};
use serde_json::{Map, Value};

use crate::{Error, Result, Site, Status};

/// An answer and the claims made about it. It is a plain record: nothing in it is trusted.
///
/// ```
/// # use minisum_toolkit as minisum;
/// let report = minisum::Report::parse(r#"{"problem": "median", "sites": [4, "Salem"]}"#)?;
/// assert_eq!(report.sites[0].index, Some(4));
/// assert_eq!(report.sites[1].id.as_deref(), Some("Salem"));
/// # Ok::<(), minisum::Error>(())
/// ```
#[derive(Clone, Debug, Deserialize)]
#[serde(from = "Stored")]
#[non_exhaustive]
pub struct Report {
    /// The name of the problem, such as `median`.
    pub problem: String,
    /// All that defines the problem besides the file.
    pub options: Map<String, Value>,
    /// The answer.
    pub sites: Vec<Site>,
    /// The cost of the sites.
    pub cost: Option<f64>,
    /// A figure that no answer can beat.
    pub lower_bound: Option<f64>,
    /// How the bound compares with the cost. Another solver's answer may have none.
    pub status: Option<Status>,
    /// Whether the run that made this report checked it.
    pub verified: bool,
    /// The keys that a job adds, in the order in which they are written.
    pub extra: Map<String, Value>,
    certificate: RawCertificate,
    results: Vec<Self>,
    /// Another solver's answer may lack the key `verified`, which is then not listed as unchecked.
    has_verified: bool,
}

impl Report {
    /// An unverified report whose status follows from `cost` and `lower_bound`.
    pub fn new(
        problem: &str,
        options: Map<String, Value>,
        sites: Vec<Site>,
        cost: Option<f64>,
        lower_bound: Option<f64>,
    ) -> Self {
        Self {
            problem: problem.to_owned(),
            options,
            sites,
            cost,
            lower_bound,
            status: Some(Status::of(cost, lower_bound)),
            verified: false,
            extra: Map::new(),
            certificate: RawCertificate::default(),
            results: Vec::new(),
            has_verified: true,
        }
    }

    /// A report that holds others, and claims nothing of its own.
    pub(crate) fn of_results(problem: &str, results: Vec<Self>) -> Self {
        let verified = results.iter().all(|result| result.verified);
        let blank = Self::new(problem, Map::new(), Vec::new(), None, None);
        Self { status: None, verified, results, has_verified: false, ..blank }
    }

    /// The results of a sweep, by rising number of sites. Any other report has none.
    pub fn results(&self) -> &[Self] {
        &self.results
    }

    pub(crate) fn results_mut(&mut self) -> &mut [Self] {
        &mut self.results
    }

    /// The report that states the problem: this one, or the first result of a sweep.
    pub(crate) fn first(&self) -> &Self {
        self.results.first().unwrap_or(self)
    }

    /// Parses a result. Only `problem` and `sites` are required, or in a sweep `results`.
    pub fn parse(json: &str) -> Result<Self> {
        Ok(Stored::parse(json)?.into())
    }

    /// Writes the report as JSON, with a final newline.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        serde_json::to_writer_pretty(&mut *out, self)?;
        writeln!(out)
    }

    /// The share of the cost that a better answer could save at most.
    pub fn gap(&self) -> Option<f64> {
        Some(gap(self.cost?, self.lower_bound?))
    }

    /// The value of a key of `options`, or `None` if it is absent or null.
    pub fn option<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>> {
        typed(&self.options, key).map_err(|error| error.at(format_args!("options.{key}")))
    }

    /// The value of a key that a job added, or `None` if it is absent or null.
    pub fn get<T: DeserializeOwned>(&self, key: &str) -> Result<Option<T>> {
        typed(&self.extra, key).map_err(|error| error.at(key))
    }

    /// Adds a key of the job's own.
    pub fn set(&mut self, key: &str, value: impl Serialize) -> Result<()> {
        self.extra.insert(key.to_owned(), serde_json::to_value(value).map_err(Error::new)?);
        Ok(())
    }

    /// The certificate, or `None` if it is absent, null or `{}`.
    pub fn certificate<T: DeserializeOwned>(&self) -> Result<Option<T>> {
        self.certificate.read().transpose().map_err(|error| Error::new(error).at("certificate"))
    }

    /// Stores the certificate.
    pub fn set_certificate(&mut self, certificate: &impl Serialize) -> Result<()> {
        self.certificate = RawCertificate::new(certificate)?;
        Ok(())
    }

    /// A copy from which the verifier's typed claims can be taken.
    pub(crate) fn stored(&self) -> Stored {
        self.clone().into()
    }
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, json: S) -> Result<S::Ok, S::Error> {
        match self.problem == Sweep::NAME {
            true => Sweep::write((&self.options, &self.extra), &self.results, json),
            false => self.stored().serialize(json),
        }
    }
}

fn typed<T: DeserializeOwned>(map: &Map<String, Value>, key: &str) -> Result<Option<T>> {
    map.get(key).map_or(Ok(None), |value| Option::deserialize(value).map_err(Error::new))
}

impl From<Stored> for Report {
    fn from(stored: Stored) -> Self {
        let Stored { problem, options, sites, cost, lower_bound, status, verified, .. } = stored;
        let (extra, certificate) = (stored.extra, stored.certificate);
        let sites = sites.into_iter().map(Site::from).collect();
        let results = Vec::from_iter(stored.results.into_iter().map(Self::from));
        let are_verified = !results.is_empty() && results.iter().all(|result| result.verified);
        let (has_verified, verified) = (verified.is_some(), verified.unwrap_or(are_verified));
        Self {
            problem,
            options,
            sites,
            cost,
            lower_bound,
            status,
            verified,
            extra,
            certificate,
            results,
            has_verified,
        }
    }
}

impl From<Report> for Stored {
    fn from(report: Report) -> Self {
        let mut it = Self::default();
        (it.problem, it.options, it.extra) = (report.problem, report.options, report.extra);
        (it.cost, it.lower_bound, it.status) = (report.cost, report.lower_bound, report.status);
        let is_stated = report.has_verified || report.verified && report.results.is_empty();
        it.verified = is_stated.then_some(report.verified);
        it.results = report.results.into_iter().map(Into::into).collect();
        it.certificate = report.certificate;
        it.sites = report.sites.into_iter().map(Into::into).collect();
        it
    }
}
