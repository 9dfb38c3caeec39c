//! All that a result claims.

use std::collections::BTreeSet;

use serde_json::{Map, Value};

use super::{Cover, Locate, Rollout, Site, Solid, Status, Stored, Stream, Sweep, Weber};
use crate::Error;

/// An answer and the claims made about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claims {
    /// The problem, and the claims and the certificate that are particular to it.
    pub job: Job,
    /// The answer.
    pub sites: Vec<Site>,
    /// The cost of the sites.
    pub cost: Option<f64>,
    /// A figure that no answer can beat.
    pub lower_bound: Option<f64>,
    /// How the bound compares with the cost.
    pub status: Option<Status>,
    /// Whether the run that made the result checked it. No check relies on that.
    pub verified: Option<bool>,
    /// The options that are not the job's: how the input was read, and by which method solved.
    pub settings: Map<String, Value>,
    /// The keys that no check reads.
    pub remarks: Map<String, Value>,
    /// The same, within the keys that are read.
    pub(crate) unread: BTreeSet<String>,
}

/// The kind of a result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Job {
    /// Median, center, centdian or facility location.
    Locate(Locate),
    /// An order of sites.
    Rollout(Rollout),
    /// Sites that opened as customers arrived.
    Stream(Stream),
    /// Sites that serve an area.
    Weber(Box<Weber>),
    /// Sites that have customers within a radius.
    Cover(Cover),
    /// Results for several numbers of sites.
    Sweep(Sweep),
    /// A site that serves a solid.
    Solid(Box<Solid>),
}

impl Job {
    /// Its `problem`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Locate(job) => job.options.problem.name(),
            Self::Rollout(_) => Rollout::NAME,
            Self::Stream(_) => Stream::NAME,
            Self::Weber(_) | Self::Solid(_) => Weber::NAME,
            Self::Cover(_) => Cover::NAME,
            Self::Sweep(_) => Sweep::NAME,
        }
    }

    pub(crate) fn has_capacities(&self) -> bool {
        match self {
            Self::Locate(job) => job.options.capacity.is_set(),
            Self::Cover(job) => job.options.capacity.is_set(),
            _ => false,
        }
    }
}

impl Claims {
    /// An answer of which nothing is claimed yet.
    pub fn new(job: Job, sites: impl IntoIterator<Item = impl Into<Site>>) -> Self {
        let sites = sites.into_iter().map(Into::into).collect();
        Self { sites, ..Self::with_job(job, Stored::default()) }
    }

    /// Reads a result of any job from its JSON.
    pub fn parse(json: &str) -> Result<Self, Error> {
        Self::of(Stored::parse(json)?)
    }

    /// The same, from what is stored.
    pub fn of(mut stored: Stored) -> Result<Self, Error> {
        let job = match stored.problem.as_str() {
            Rollout::NAME => Job::Rollout(Rollout::take(&mut stored)?),
            Stream::NAME => Job::Stream(Stream::take(&mut stored)?),
            _ if Solid::is_stated_by(&stored) => Job::Solid(Solid::take(&mut stored)?.into()),
            Weber::NAME => Job::Weber(Weber::take(&mut stored)?.into()),
            Cover::NAME => Job::Cover(Cover::take(&mut stored)?),
            Sweep::NAME => Job::Sweep(Sweep::take(&mut stored, Self::of)?),
            _ => Job::Locate(Locate::take(&mut stored)?),
        };
        Ok(Self::with_job(job, stored))
    }

    /// What is left of a stored result, with the job that was taken out of it.
    pub fn with_job(job: Job, rest: Stored) -> Self {
        let Stored { sites, cost, lower_bound, status, verified, unread, .. } = rest;
        let (settings, remarks) = (rest.options, rest.extra);
        Self { job, sites, cost, lower_bound, status, verified, settings, remarks, unread }
    }

    /// Claims a cost and a bound, and the status that they earn.
    pub fn claim(&mut self, cost: Option<f64>, lower_bound: Option<f64>) {
        (self.cost, self.lower_bound) = (cost, lower_bound);
        self.status = Some(Status::of(cost, lower_bound));
    }

    /// The result as it is stored.
    pub fn store(self) -> Result<Stored, Error> {
        let Self { job, sites, cost, lower_bound, status, verified, settings, remarks, .. } = self;
        let (options, extra, blank) = (settings, remarks, Stored::default());
        let mut stored =
            Stored { sites, cost, lower_bound, status, verified, options, extra, ..blank };
        stored.problem = job.name().into();
        match job {
            Job::Locate(job) => job.store(&mut stored),
            Job::Rollout(job) => job.store(&mut stored),
            Job::Stream(job) => job.store(&mut stored),
            Job::Weber(job) => job.store(&mut stored),
            Job::Solid(job) => job.store(&mut stored),
            Job::Cover(job) => job.store(&mut stored),
            Job::Sweep(job) => job.store(&mut stored),
        }?;
        Ok(stored)
    }
}
