//! Which problem to solve, and how hard to try.

use std::time::Duration;

use minisum_core::locate as core;
use minisum_verifier::result::{Locate, LocateOptions, Problem, Stored, Task};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::base::{Limit, setters};
use crate::engine::{anywhere, capacity_options};
use crate::instance::check;
use crate::{Deadline, Error, Instance, Message, Report, Result};

/// How a problem is solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// A good answer, with no bound
    Quick,
    /// A bounded, repeatable effort on the answer and its bound
    #[default]
    Default,
    /// Go on until the answer is proven optimal
    Exact,
    /// Centdian only: open the candidates with the largest values in the linear relaxation
    LpTop,
    /// Centdian only: open the candidates with the smallest values in the linear relaxation
    LpBottom,
}

/// A problem and the effort to spend on it.
///
/// ```
/// # use minisum_toolkit as minisum;
/// use minisum::locate::{Method, Options, Problem};
///
/// let options = Options::new(Problem::Median).p(10).method(Method::Exact).existing("Boston, MA");
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
#[non_exhaustive]
pub struct Options {
    pub(super) stated: LocateOptions,
    pub(super) method: Method,
    pub(super) seed: u64,
    pub(super) gap: f64,
    pub(super) limit: Limit,
    pub(super) verify: bool,
}

impl Options {
    /// The default method with seed 0, no limits, and an exact check.
    pub fn new(problem: Problem) -> Self {
        Self::stating(LocateOptions::new(problem))
    }

    pub(super) fn stating(stated: LocateOptions) -> Self {
        Self {
            stated,
            method: Method::Default,
            seed: 0,
            gap: 0.0,
            limit: Limit::None,
            verify: true,
        }
    }

    /// The problem that a report claims to solve. If it states no `p`, that is its number of sites.
    pub fn from_report(report: &Report) -> Result<Self> {
        Ok(Self::stating(LocateOptions::take(&mut report.stored())?))
    }

    /// As [`Options::from_report`], but a report that states no `p` gets that of its file, if there
    /// is one, or else may have sites anywhere, if it is a median with one that is no candidate.
    pub fn posed(instance: &Instance, report: &Report) -> Result<Self> {
        Ok(Self::claimed(instance, report)?.0)
    }

    /// The same options, the report's job, and the rest of it.
    pub(super) fn claimed(instance: &Instance, report: &Report) -> Result<(Self, Locate, Stored)> {
        let mut stored = report.stored();
        if let Some(p) = instance.origin.p.filter(|_| report.problem != Problem::Facility.name())
            && stored.options.get("p").is_none_or(Value::is_null)
        {
            stored.options.insert("p".into(), p.into());
        }
        capacity_options::assume(instance, &mut stored);
        let job = Locate::take(&mut stored)?;
        let anywhere = job.is_anywhere(&stored.sites, instance.candidates());
        Ok((Self::stating(job.options.clone()).anywhere(anywhere), job, stored))
    }

    setters! {
        /// Sets the number of sites, which an OR-Library file otherwise gives.
        p(p: usize) => stated.p = Some(p);
        /// Sets what a unit of the largest distance costs in a centdian problem. The default is 1.
        center_weight(center_weight: f64) => stated.center_weight = center_weight;
        /// Sets the cost of opening any site in facility location, in place of the instance's own.
        open_cost(cost: f64) => stated.open_cost = Some(cost);
        /// Allows no trip longer than this, in a median or facility location.
        within(radius: f64) => stated.within = Some(radius);
        /// Lets a customer of a median or of facility location go unserved, at its weight times
        /// this. It does so if it has no site [`within`](Self::within) reach, or none within this.
        /// With capacities, it may also do so for want of room.
        unserved_cost(cost: f64) => stated.unserved_cost = Some(cost);
        /// Lets no site of a median or of facility location take more load than this. An instance
        /// may instead have [its own capacities](Instance::with_capacities).
        capacity(capacity: f64) => stated.capacity.capacity = Some(capacity);
        /// Lets a customer be divided among sites that have capacities.
        split(split: bool) => stated.capacity.split = split;
        /// Lets the sites of a median stand anywhere in the plane, or on the globe.
        anywhere(anywhere: bool) => stated.anywhere = anywhere;
        /// Sets the method.
        method(method: Method) => method = method;
        /// Sets the seed of the search.
        seed(seed: u64) => seed = seed;
        /// Stops once the bound is within this fraction of the cost.
        gap(gap: f64) => gap = gap;
        /// Stops after this long, with the best answer and bound so far, as a [`Deadline`] does.
        time_limit(limit: Duration) => limit = Limit::After(limit);
        /// Sets a limit that began earlier, or that another thread may bring forward.
        deadline(deadline: Deadline) => limit = Limit::At(deadline);
        /// Sets whether the answer is checked in exact arithmetic.
        verify(verify: bool) => verify = verify;
    }

    /// Adds a site that is already open, named as for [`crate::instance::Places::find`].
    pub fn existing(mut self, name: impl Into<String>) -> Self {
        self.stated.existing.push(name.into());
        self
    }

    /// Checks the options against an instance, and gives the problem as a result states it.
    pub(super) fn pose(&self, instance: &Instance) -> Result<(LocateOptions, Task)> {
        let mut stated = self.stated.clone();
        stated.p = stated.p.or(instance.origin.p);
        let problem = stated.problem;
        let needs_lp = matches!(self.method, Method::LpTop | Method::LpBottom);
        if needs_lp && !cfg!(feature = "lp") {
            return Err(Error::advice("this `method` needs minisum built with the feature lp"));
        }
        if needs_lp && problem != Problem::Centdian {
            return Err(Error::new("the methods lp-top and lp-bottom are for centdian only"));
        }
        if stated.anywhere && problem != Problem::Median {
            return Err(Error::advice("`anywhere` is for median only"));
        }
        let limits = [("within", &mut stated.within), ("unserved_cost", &mut stated.unserved_cost)];
        let allow = |name: &str, problems: &str| {
            if !matches!(problem, Problem::Median | Problem::Facility) {
                return Err(Error::advice(&format!("`{name}` is for {problems} only")));
            }
            if stated.anywhere {
                return Err(Error::advice(&format!("`{name}` cannot be used with `anywhere`")));
            }
            Ok(())
        };
        for (name, limit) in limits {
            let Some(value) = limit else { continue };
            *value = check::option(name, *value)?;
            allow(name, "median and facility")?;
        }
        if let Some(name) = capacity_options::first_set(instance, &stated.capacity) {
            allow(name, "median, facility and cover")?;
        }
        stated.capacity = capacity_options::pose(instance, &stated.capacity)?;
        if stated.anywhere {
            anywhere::check_plane(instance, "`anywhere`")?;
        }
        check::option("gap", self.gap)?;
        stated.center_weight = check::option("center_weight", stated.center_weight)?;
        let existing = instance.existing(&stated.existing)?.len();
        let missing = |advice| Err(instance.blame(Message::advice(advice)));
        match (problem, stated.open_cost) {
            (Problem::Facility, Some(cost)) => {
                stated.open_cost = Some(check::option("open_cost", cost)?);
            }
            (Problem::Facility, None) if instance.open_costs().is_none() => {
                return missing(
                    "say what a site costs, with `open_cost` or a column called open_cost",
                );
            }
            (Problem::Facility, None) => {}
            _ if stated.p.is_none() => return missing("say how many sites to open, with `p`"),
            _ => {}
        }
        if let Some(p) = stated.p.filter(|&p| problem != Problem::Facility && p < existing)
            && let Some(source) = instance.existing_source()
        {
            let cause = format!("`p` is {p}, but must be at least {existing}, as it counts the ");
            let named = if existing > instance.existing_sites().len() {
                " and those of `existing`"
            } else {
                ""
            };
            return Err(instance.blame(Message::advice(&cause).and(source).advise(named)));
        }
        let (candidates, marked) = (instance.candidates(), instance.existing_sites());
        let task = stated.task_with_existing(candidates, instance.open_costs(), marked);
        Ok((stated, task.map_err(|error| instance.blame(error))?))
    }

    /// What the core is asked for.
    pub(super) fn core_method(&self) -> core::Method {
        match self.method {
            Method::Quick | Method::LpTop | Method::LpBottom => core::Method::Quick,
            Method::Exact if !self.stated.anywhere => core::Method::Exact,
            Method::Exact | Method::Default => core::Method::Bounded,
        }
    }

    /// The options of a result that are not the problem's: the instance's, then the method.
    pub(super) fn settings(&self, instance: &Instance) -> Map<String, Value> {
        let mut settings = capacity_options::others(instance);
        settings.extend([("method".into(), json!(self.method)), ("seed".into(), json!(self.seed))]);
        settings
    }
}
