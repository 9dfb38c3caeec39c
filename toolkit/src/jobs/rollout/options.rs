//! Which order to find, and what to hold it against.

use std::time::Duration;

use minisum_verifier::result::RolloutOptions;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::base::{Limit, setters};
use crate::engine::anywhere;
use crate::instance::check;
use crate::{Against, Deadline, Error, Instance, Message, Report, Result};

/// Without a number of steps, there is one for every candidate up to this many.
pub(super) const USUAL_STEPS: usize = 100;

/// However many sites exist already, the default adds so many.
const USUAL_NEW_STEPS: usize = 20;

/// How the order is chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// The heaviest customer, then always the largest weighted distance
    Mwd,
    /// Always the site that saves most
    Greedy,
    /// Nested subsets of the best plans
    Checkpoints,
    /// The constant-ratio method of Mettu and Plaxton
    MettuPlaxton,
    /// A search over orders that is never worse than the other four
    #[default]
    Best,
}

/// A roll-out and the effort to spend on it.
///
/// ```
/// # use minisum_toolkit as minisum;
/// use minisum::rollout::{Method, Options};
///
/// let options = Options::default().steps(20).method(Method::Greedy).existing("Boston, MA");
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
#[non_exhaustive]
pub struct Options {
    pub(super) steps: Option<usize>,
    pub(super) against: Against,
    existing: Vec<String>,
    pub(super) method: Method,
    pub(super) factor: f64,
    pub(super) moves_weights: bool,
    pub(super) exact_ratio: bool,
    pub(super) seed: u64,
    pub(super) gap: Option<f64>,
    pub(super) limit: Limit,
    pub(super) verify: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            steps: None,
            against: Against::Sites,
            existing: Vec::new(),
            method: Method::Best,
            factor: 2.0,
            moves_weights: false,
            exact_ratio: false,
            seed: 0,
            gap: None,
            limit: Limit::None,
            verify: true,
        }
    }
}

impl Options {
    /// The problem that a report claims to solve. If it states no `steps`, that is its number of sites.
    pub fn from_report(report: &Report) -> Result<Self> {
        let RolloutOptions { steps, against, existing, .. } =
            RolloutOptions::take(&mut report.stored())?;
        Ok(Self { steps: Some(steps), against, existing, ..Self::default() })
    }

    setters! {
        /// Sets how many sites to order, existing ones included. The default is all, up to 100 or,
        /// if that is more, up to 20 new ones, but none once all are served at no cost.
        steps(steps: usize) => steps = Some(steps);
        /// Sets where the sites of the optima may stand.
        against(against: Against) => against = against;
        /// Sets the method.
        method(method: Method) => method = method;
        /// Sets q, the factor above 1 by which cost falls between checkpoints. The default is 2.
        factor(factor: f64) => factor = factor;
        /// Chooses the checkpoints' subsets against moved weights, as Dai and Li do.
        moves_weights(moves_weights: bool) => moves_weights = moves_weights;
        /// Proves each optimum, so that the ends of the ratio meet.
        exact_ratio(exact_ratio: bool) => exact_ratio = exact_ratio;
        /// Sets the seed of the searches.
        seed(seed: u64) => seed = seed;
        /// Bounds each optimum only to within this fraction.
        gap(gap: f64) => gap = Some(gap);
        /// Hurries through what is left after this long, as under a [`Deadline`].
        time_limit(limit: Duration) => limit = Limit::After(limit);
        /// Sets a limit that began earlier, or that another thread may bring forward.
        deadline(deadline: Deadline) => limit = Limit::At(deadline);
        /// Sets whether the bounds are checked in exact arithmetic.
        verify(verify: bool) => verify = verify;
    }

    /// Adds a site that is already open, named as for [`crate::instance::Places::find`].
    pub fn existing(mut self, name: impl Into<String>) -> Self {
        self.existing.push(name.into());
        self
    }

    /// Checks the options, and gives the problem as a result states it, and the existing candidates.
    pub(super) fn pose(&self, instance: &Instance) -> Result<(RolloutOptions, Vec<usize>)> {
        instance.refuse_capacities("a roll-out")?;
        if self.against == Against::Plane {
            anywhere::check_plane(instance, "`against` plane")?;
        }
        check::option("gap", self.gap.unwrap_or(0.0))?;
        if check::option("factor", self.factor)? <= 1.0 {
            return Err(Error::advice("`factor` must be above 1"));
        }
        let (existing, most) = (instance.existing(&self.existing)?, instance.candidates().len());
        let least = existing.len().max(1);
        let steps =
            self.steps.unwrap_or(most.min(USUAL_STEPS.max(existing.len() + USUAL_NEW_STEPS)));
        if !(least..=most).contains(&steps) {
            let cause = Message::advice(&format!(
                "`steps` is {steps}, but must be from {least} to {most}, the number of \
                 candidates; it counts existing sites"
            ));
            let source = instance.existing_source().map(|source| format!(", such as the {source}"));
            return Err(instance.blame(cause.and(source.unwrap_or_default())));
        }
        let mut stated = RolloutOptions::default();
        (stated.steps, stated.against, stated.existing) =
            (steps, self.against, self.existing.clone());
        Ok((stated, existing))
    }

    /// The options of a result that are not the problem's: the instance's, then the method.
    pub(super) fn settings(&self, instance: &Instance) -> Map<String, Value> {
        let mut settings = instance.options();
        settings.insert("method".into(), json!(self.method));
        if matches!(self.method, Method::Checkpoints | Method::Best) {
            settings.insert("factor".into(), self.factor.into());
            settings.extend(self.moves_weights.then(|| ("moves_weights".into(), true.into())));
        }
        settings.insert("seed".into(), self.seed.into());
        settings
    }
}
