//! How a stream ended.

use minisum_verifier::result::{Claims, Job, Stream};
use serde_json::json;

use super::{Method, Model};
use crate::instance::{Metric, Provenance};
use crate::{Against, Point, Ratio, Site};

#[derive(Clone, Debug)]
pub(super) struct Outcome {
    pub(super) origin: Provenance,
    pub(super) metric: Metric,
    pub(super) method: Method,
    pub(super) model: Model,
    pub(super) open_cost: f64,
    pub(super) threshold: f64,
    pub(super) customers: usize,
    /// For each site, the customer at whose arrival it opened.
    pub(super) opened_at: Vec<u64>,
    pub(super) arrival_cost: f64,
    pub(super) max_sites: usize,
    pub(super) saturated: bool,
    /// How many bad lines there were, if they are skipped.
    pub(super) skipped: Option<u64>,
    pub(super) is_cut_short: bool,
    pub(super) unverified_because: Option<&'static str>,
    pub(super) against: Option<Against>,
    pub(super) ratio: Option<Ratio>,
    /// The corners of each square that the quadtree has split.
    pub(super) squares: Vec<[Point<f64>; 2]>,
}

impl Outcome {
    /// What can be claimed without a second look at the customers.
    pub(super) fn claims(&self, sites: Vec<Site>) -> Claims {
        let mut job = Stream::default();
        (job.open_cost, job.model, job.against) =
            (Some(self.open_cost), Some(self.model), self.against);
        (job.customers, job.arrival_cost) = (Some(self.customers), Some(self.arrival_cost));
        job.opened_at = self.opened_at.iter().map(|&time| Some(Ok(time))).collect();
        (job.max_sites, job.saturated) = (Some(self.max_sites), Some(self.saturated));
        let mut claims = Claims::new(Job::Stream(job), sites);
        claims.claim(None, None);
        let remarks = &mut claims.remarks;
        remarks.extend(self.skipped.map(|count| ("skipped".into(), json!(count))));
        remarks
            .extend(self.unverified_because.map(|why| ("unverified_because".into(), json!(why))));
        claims
    }
}
