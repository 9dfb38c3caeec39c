//! Results for one problem, each with another number of sites.

use std::ops::RangeInclusive;

use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::format::{self, Known};
use super::{Claims, Stored};
use crate::Error;

/// The keys of a single result, which beside a list of results could be taken to be about them.
const SINGLE: [&str; 5] = ["sites", "cost", "lower_bound", "status", "certificate"];

/// What a sweep claims: its results, and nothing else.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Sweep {
    /// By rising number of sites.
    pub results: Vec<Claims>,
    /// The sizes that were asked for, and have no result.
    pub unsolved: Vec<Unsolved>,
    /// The sizes that it must account for, if its option `p` states them, as in `"1..20"`.
    pub sizes: Option<RangeInclusive<usize>>,
}

/// A size of a sweep that has no result.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Unsolved {
    /// The number of sites.
    pub p: usize,
    /// Why, in words, which no check reads.
    #[serde(default)]
    pub because: String,
}

impl Unsolved {
    /// A size, and why it has no result.
    pub fn new(p: usize, because: String) -> Self {
        Self { p, because }
    }
}

impl Sweep {
    /// Its `problem`.
    pub const NAME: &str = "sweep";

    /// Takes the job's keys out of a stored sweep. `read` gives the claims of each result.
    pub fn take<E: From<Error>>(
        stored: &mut Stored,
        read: impl FnMut(Stored) -> Result<Claims, E>,
    ) -> Result<Self, E> {
        let refuse = |key: &str, cause: &str| Error::Key { key: key.into(), cause: cause.into() };
        let is_given = |key: &&str| stored.extra.get(*key).is_some_and(|it| !it.is_null());
        if let Some(key) = SINGLE.into_iter().find(is_given) {
            return Err(refuse(key, "in a sweep, this belongs to each result").into());
        }
        if stored.results.iter().any(|result| result.problem == Self::NAME) {
            return Err(refuse("results", "a sweep cannot hold a sweep").into());
        }
        let range = |p| range(&p).ok_or(refuse("options.p", r#"expected a range, as in "1..20""#));
        let sizes = stored.take_option("p")?.map(range).transpose()?;
        let unsolved = stored.take("unsolved")?.unwrap_or_default();
        let results = std::mem::take(&mut stored.results).into_iter().map(read);
        Ok(Self { results: results.collect::<Result<_, _>>()?, unsolved, sizes })
    }

    /// The sizes as the option `p` states them.
    pub(crate) fn record(&self) -> Option<(String, Value)> {
        let sizes = self.sizes.as_ref()?;
        Some(("p".into(), format!("{}..{}", sizes.start(), sizes.end()).into()))
    }

    // Shared with the toolkit, which writes its own results without a copy. It is no part of the API.
    #[doc(hidden)]
    pub fn write<S: Serializer>(
        (options, extra): (&Map<String, Value>, &Map<String, Value>),
        results: &[impl Serialize],
        json: S,
    ) -> Result<S::Ok, S::Error> {
        let mut keys = json.serialize_map(None)?;
        keys.serialize_entry("format", &format::OF_SWEEP)?;
        keys.serialize_entry("problem", Self::NAME)?;
        if !options.is_empty() {
            keys.serialize_entry("options", options)?;
        }
        extra.iter().try_for_each(|(key, value)| keys.serialize_entry(key, value))?;
        keys.serialize_entry("results", results)?;
        keys.end()
    }

    pub(super) fn store(self, stored: &mut Stored) -> Result<(), Error> {
        stored.options.extend(self.record());
        if !self.unsolved.is_empty() {
            stored.extra.insert("unsolved".into(), json!(self.unsolved));
        }
        stored.results = self.results.into_iter().map(Claims::store).collect::<Result<_, _>>()?;
        Ok(())
    }
}

/// `"1..20"`, or a number for that size alone.
fn range(p: &Value) -> Option<RangeInclusive<usize>> {
    if let Some(only) = p.as_u64() {
        return usize::try_from(only).ok().map(|only| only..=only);
    }
    let (first, last) = p.as_str()?.split_once("..")?;
    Some(first.parse().ok()?..=last.parse().ok()?).filter(|range| !range.is_empty())
}

/// A sweep as JSON has it.
#[derive(Deserialize)]
pub(super) struct Keys {
    #[serde(default, rename = "format")]
    _format: Known,
    problem: String,
    options: Option<Map<String, Value>>,
    results: Vec<Stored>,
    #[serde(flatten)]
    extra: Map<String, Value>,
}

impl From<Keys> for Stored {
    fn from(Keys { problem, options, results, extra, .. }: Keys) -> Self {
        Self { problem, options: options.unwrap_or_default(), results, extra, ..Self::default() }
    }
}
