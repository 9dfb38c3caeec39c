//! What capacities add to a result of a median, of facility location or of a cover.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::site::whole;
use super::stored::present;
use super::{RawCertificate, Stored};
use crate::capacity::{Assignment, Capacities, Certificate};
use crate::{Error, error};

/// The options that state capacities.
pub(super) const OPTIONS: [&str; 4] = ["capacity", "capacities", "load", "split"];

/// Where an input's own capacities or loads came from. The check takes them from the
/// [`Instance`](crate::Instance), so its reader must obey a column's name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Value", into = "Value")]
#[non_exhaustive]
pub enum Source {
    /// The column with this name.
    Column(String),
    /// A program gave the values. A result states this as `true`.
    Given,
}

impl Source {
    /// The name of the column, if it is one.
    pub fn column(&self) -> Option<&str> {
        match self {
            Self::Column(name) => Some(name),
            Self::Given => None,
        }
    }
}

impl TryFrom<Value> for Source {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        match value {
            Value::String(name) => Ok(Self::Column(name)),
            Value::Bool(true) => Ok(Self::Given),
            other => Err(format!("expected the name of a column, or true, but found {other}")),
        }
    }
}

impl From<Source> for Value {
    fn from(source: Source) -> Self {
        source.column().map_or(true.into(), Self::from)
    }
}

/// The options that limit a site's load. By default there is no limit.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CapacityOptions {
    /// The most load that any site takes.
    pub capacity: Option<f64>,
    /// Each candidate has the instance's own capacity instead.
    pub capacities: Option<Source>,
    /// Each customer has the instance's own load, in place of its weight.
    pub load: Option<Source>,
    /// Whether a customer may be divided among sites.
    pub split: bool,
}

impl CapacityOptions {
    /// Whether any of them is set.
    pub fn is_set(&self) -> bool {
        *self != Self::default()
    }

    /// Takes the options out of a stored result.
    pub fn take(stored: &mut Stored) -> Result<Self, Error> {
        Ok(Self {
            capacity: stored.take_option("capacity")?,
            capacities: stored.take_option("capacities")?,
            load: stored.take_option("load")?,
            split: stored.take_option("split")?.unwrap_or(false),
        })
    }

    /// The options as a result states them.
    pub(super) fn record(&self) -> Map<String, Value> {
        let Self { capacity, capacities, load, split } = self;
        present([
            ("capacity", json!(capacity)),
            ("capacities", json!(capacities)),
            ("load", json!(load)),
            ("split", json!(split.then_some(true))),
        ])
    }

    /// Checks that they go together.
    pub(super) fn validate(&self) -> Result<(), Error> {
        let refuse = |cause: &str| Err(Error::Input(cause.into()));
        match (self.capacity, &self.capacities) {
            (Some(_), Some(_)) => refuse("a problem has a capacity or capacities, but not both"),
            (None, None) if self.load.is_some() => refuse("a load needs a capacity or capacities"),
            (None, None) if self.split => refuse("a split needs a capacity or capacities"),
            (capacity, _) => error::amounts("the capacity", capacity),
        }
    }

    /// Keeps code that knows no capacities from checking another problem.
    pub(super) fn refuse_any(&self) -> Result<(), Error> {
        match self.is_set() {
            true => Err(Error::Input("the problem has capacities, and must be posed so".into())),
            false => Ok(()),
        }
    }

    /// Fits the options to an instance with so many candidates and these weights, and with its own
    /// `capacities` and `loads` if it has any. It is `None` if no option is set.
    pub fn resolve(
        &self,
        candidates: usize,
        weights: &[f64],
        capacities: Option<&[f64]>,
        loads: Option<&[f64]>,
    ) -> Result<Option<Capacities>, Error> {
        self.validate()?;
        let lacks = |option: &str, what: &str| {
            Error::Input(format!("the options state `{option}`, but the input has no {what}"))
        };
        let capacities = match (self.capacity, &self.capacities) {
            (Some(capacity), _) => vec![capacity; candidates],
            (None, Some(_)) => {
                capacities.ok_or_else(|| lacks("capacities", "capacities"))?.to_vec()
            }
            (None, None) => return Ok(None),
        };
        let loads = match self.load {
            Some(_) => loads.ok_or_else(|| lacks("load", "loads"))?,
            None => weights,
        };
        let resolved = Capacities::new(capacities, loads.to_vec(), self.split);
        resolved.validate(weights.len(), candidates)?;
        Ok(Some(resolved))
    }
}

/// The keys that a result has only with capacities.
#[derive(Default)]
pub(super) struct Keys {
    pub(super) assignments: Option<Vec<Assignment>>,
    pub(super) trees: Vec<Result<Certificate, Error>>,
}

impl Keys {
    /// Takes them out of a stored result. An ordinary certificate stays there.
    pub(super) fn take(stored: &mut Stored, options: &CapacityOptions) -> Result<Self, Error> {
        if !options.is_set() {
            return Ok(Self::default());
        }
        let mut trees = Vec::new();
        if stored.certificate.is_tree() {
            trees.extend(stored.take_certificate());
            stored.certificate = RawCertificate::default();
        }
        Ok(Self { assignments: stored.take("assignments")?, trees })
    }
}

impl TryFrom<Value> for Assignment {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        let index = |value: &Value| usize::try_from(whole(value)?).ok();
        let part = |value: &Value| match value.as_array()?.as_slice() {
            [site, load] => Some((index(site)?, load.as_f64()?)),
            _ => None,
        };
        let read = match &value {
            Value::Null => Some(Self::Unserved),
            Value::Array(parts) => parts.iter().map(part).collect::<Option<_>>().map(Self::Parts),
            other => index(other).map(Self::Whole),
        };
        read.ok_or_else(|| {
            format!("{value} is not a site's index, null, or a list of [index, load]")
        })
    }
}
