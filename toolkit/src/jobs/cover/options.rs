//! What to cover, and how hard to try.

use std::time::Duration;

use minisum_verifier::result::{CoverOptions, CoverTask};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::base::{Limit, setters, text};
use crate::engine::capacity_options;
use crate::instance::check;
use crate::{Deadline, Error, Instance, Message, Result};

/// How a cover is found.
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
}

/// A covering problem and the effort to spend on it.
///
/// ```
/// # use minisum_toolkit as minisum;
/// use minisum::cover::{Method, Options};
///
/// let options = Options::new(25.0).share(0.95).method(Method::Exact).existing("Boston, MA");
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
#[non_exhaustive]
pub struct Options {
    pub(super) stated: CoverOptions,
    pub(super) method: Method,
    pub(super) seed: u64,
    pub(super) gap: f64,
    pub(super) limit: Limit,
    pub(super) verify: bool,
}

impl Options {
    /// Covers everyone `within` a radius, by the default method with seed 0, with no limits and an
    /// exact check.
    pub fn new(within: f64) -> Self {
        Self::stating(CoverOptions::new(within))
    }

    pub(super) fn stating(stated: CoverOptions) -> Self {
        let (method, limit) = (Method::Default, Limit::None);
        Self { stated, method, seed: 0, gap: 0.0, limit, verify: true }
    }

    setters! {
        /// Asks only for this share of the weight, which is above 0 and at most 1.
        share(share: f64) => stated.share = Some(share);
        /// Asks for the most weight that this many sites can cover, existing ones included.
        p(p: usize) => stated.p = Some(p);
        /// Sets the cost of opening any site, in place of the instance's own or else of 1.
        open_cost(cost: f64) => stated.open_cost = Some(cost);
        /// Lets no site take more load than this. An instance may instead have
        /// [its own capacities](Instance::with_capacities).
        capacity(capacity: f64) => stated.capacity.capacity = Some(capacity);
        /// Lets a customer be divided among sites that have capacities, and be covered in part.
        split(split: bool) => stated.capacity.split = split;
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
    pub(super) fn pose(&self, instance: &Instance) -> Result<(CoverOptions, CoverTask)> {
        let mut stated = self.stated.clone();
        stated.within = check::option("within", stated.within)?;
        stated.open_cost = stated.open_cost.map(|it| check::option("open_cost", it)).transpose()?;
        stated.capacity = capacity_options::pose(instance, &stated.capacity)?;
        check::option("gap", self.gap)?;
        if let Some(share) = stated.share.filter(|share| !(*share > 0.0 && *share <= 1.0)) {
            let cause = format!("`share` is {share}, but must be above 0 and at most 1");
            return Err(Error::advice(&cause));
        }
        let existing = instance.existing(&stated.existing)?.len();
        if let Some(p) = stated.p {
            self.check_size(instance, p, existing)?;
        }
        let (candidates, marked) = (instance.candidates(), instance.existing_sites());
        let task = stated.task(candidates, instance.open_costs(), marked);
        Ok((stated, task.map_err(|error| instance.blame(error))?))
    }

    fn check_size(&self, instance: &Instance, p: usize, existing: usize) -> Result<()> {
        let most = instance.candidates().len();
        let cause = if self.stated.share.is_some() {
            return Err(Error::advice(
                "`p` asks how much so many sites can cover, and `share` how many sites are needed; \
                 give one of them",
            ));
        } else if self.stated.open_cost.is_some() {
            return Err(Error::advice("`p` fixes the number of sites, so `open_cost` has no use"));
        } else if p == 0 || p > most {
            format!("must be from 1 to {most}, the number of candidates")
        } else if p < existing {
            format!("counts the {}", text::count(existing, "existing site"))
        } else {
            return Ok(());
        };
        Err(instance.blame(Message::advice(&format!("`p` is {p}, but {cause}"))))
    }

    /// The options of a result that are not the problem's: the instance's, then the method.
    pub(super) fn settings(&self, instance: &Instance) -> Map<String, Value> {
        let mut settings = capacity_options::others(instance);
        settings.extend([("method".into(), json!(self.method)), ("seed".into(), json!(self.seed))]);
        settings
    }
}
