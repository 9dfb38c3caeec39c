//! The keys that every stored result has.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::format::{self, Known};
use super::keys::{self, Distinct};
use super::{Site, Status, Sweep, Weber, solid, sweep};
use crate::Error;

/// A result as JSON has it, before the keys of its job are read. `docs/formats.md` defines them.
#[derive(Clone, Debug, Default, Deserialize)]
#[non_exhaustive]
pub struct Stored {
    #[serde(default, rename = "format")]
    pub(super) _format: Known,
    /// The name of the problem, such as `median`.
    pub problem: String,
    /// All that defines the problem besides the input.
    #[serde(default, deserialize_with = "or_default")]
    pub options: Map<String, Value>,
    /// The answer.
    pub sites: Vec<Site>,
    /// The cost of the sites.
    pub cost: Option<f64>,
    /// A figure that no answer can beat.
    pub lower_bound: Option<f64>,
    /// How the bound compares with the cost.
    pub status: Option<Status>,
    /// Whether the run that made the result checked it.
    pub verified: Option<bool>,
    /// The keys that a job adds, in the order in which they are written.
    #[serde(flatten)]
    pub extra: Map<String, Value>,
    /// The proof of the bound.
    #[serde(default)]
    pub certificate: RawCertificate,
    /// The results of a sweep, which only [`Stored::parse`] reads.
    #[serde(skip)]
    pub results: Vec<Self>,
    /// Within the keys that were taken out, those that mean nothing here.
    #[serde(skip)]
    pub(super) unread: BTreeSet<String>,
}

impl Stored {
    /// Parses a result. Only `problem` and `sites` are required, or in a sweep `results`.
    pub fn parse(json: &str) -> Result<Self, Error> {
        if !json.trim_start().starts_with('{') {
            return Err(Error::Input("not a result: expected a JSON object".into()));
        }
        #[derive(Deserialize)]
        struct Named {
            problem: Option<Value>,
        }
        let named = serde_json::from_str(json).and_then(|Distinct| serde_json::from_str(json));
        let parsed = named.and_then(|Named { problem }| match problem {
            Some(name) if name == Sweep::NAME => {
                serde_json::from_str::<sweep::Keys>(json).map(Self::from)
            }
            Some(name) if name == Weber::NAME => {
                serde_json::from_str(&solid::name_coordinates(json)?)
            }
            _ => serde_json::from_str(json),
        });
        parsed.map_err(|error| Error::Input(format!("not a result: {error}")))
    }

    /// Takes a key out of `options`. It is `None` if it is absent or null.
    pub(super) fn take_option<T: DeserializeOwned>(
        &mut self,
        key: &str,
    ) -> Result<Option<T>, Error> {
        let value = self.options.shift_remove(key);
        self.typed(value, &format!("options.{key}"))
    }

    /// Takes out a key that a job adds. It is `None` if it is absent or null.
    pub(super) fn take<T: DeserializeOwned>(&mut self, key: &str) -> Result<Option<T>, Error> {
        let value = self.extra.shift_remove(key);
        self.typed(value, key)
    }

    /// As [`RawCertificate::read`].
    pub(super) fn take_certificate<T: DeserializeOwned>(&mut self) -> Option<Result<T, Error>> {
        self.certificate.read_noting(&mut self.unread)
    }

    fn typed<T: DeserializeOwned>(
        &mut self,
        value: Option<Value>,
        key: &str,
    ) -> Result<Option<T>, Error> {
        keys::read(value.unwrap_or_default(), key, &mut self.unread)
            .map_err(|error| Error::Key { key: key.into(), cause: error.to_string() })
    }
}

// By hand, since `format` follows from the options, which are free to change.
impl Serialize for Stored {
    fn serialize<S: Serializer>(&self, json: S) -> Result<S::Ok, S::Error> {
        if self.problem == Sweep::NAME {
            return Sweep::write((&self.options, &self.extra), &self.results, json);
        }
        let mut keys = json.serialize_map(None)?;
        keys.serialize_entry("format", &format::needed_for(&self.options, &self.certificate))?;
        keys.serialize_entry("problem", &self.problem)?;
        keys.serialize_entry("options", &self.options)?;
        keys.serialize_entry("sites", &self.sites)?;
        keys.serialize_entry("cost", &self.cost)?;
        keys.serialize_entry("lower_bound", &self.lower_bound)?;
        keys.serialize_entry("status", &self.status)?;
        if let Some(verified) = &self.verified {
            keys.serialize_entry("verified", verified)?;
        }
        for (key, value) in &self.extra {
            keys.serialize_entry(key, value)?;
        }
        keys.serialize_entry("certificate", &self.certificate)?;
        keys.end()
    }
}

fn or_default<'de, D: Deserializer<'de>>(json: D) -> Result<Map<String, Value>, D::Error> {
    Ok(Option::deserialize(json)?.unwrap_or_default())
}

/// The keys that are not null.
pub(super) fn present<const N: usize>(keys: [(&str, Value); N]) -> Map<String, Value> {
    keys.into_iter().filter(|it| !it.1.is_null()).map(|(key, it)| (key.into(), it)).collect()
}

/// Puts keys before the others of a map.
pub(super) fn prepend(map: &mut Map<String, Value>, keys: Map<String, Value>) {
    for (key, value) in keys.into_iter().rev() {
        map.shift_insert(0, key, value);
    }
}

/// A certificate as text, since a tree of values would take many times the time and memory.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct RawCertificate(Option<Arc<RawValue>>);

impl RawCertificate {
    /// Writes a certificate down.
    pub fn new(certificate: &impl Serialize) -> Result<Self, Error> {
        let json = serde_json::value::to_raw_value(certificate);
        Ok(Self(Some(json.map_err(|error| Error::Certificate(error.to_string()))?.into())))
    }

    /// The certificate or why it cannot be read, or `None` if it is absent, null or `{}`.
    pub fn read<T: DeserializeOwned>(&self) -> Option<Result<T, Error>> {
        self.read_noting(&mut BTreeSet::new())
    }

    /// Whether it has the key `tree`, as a [`capacity::Certificate`](crate::capacity::Certificate)
    /// does.
    pub fn is_tree(&self) -> bool {
        #[derive(Deserialize)]
        struct Keys {
            tree: Option<IgnoredAny>,
        }
        let json = self.0.as_deref().map(RawValue::get).filter(|json| json.starts_with('{'));
        // A `tree` that is given twice is an error, which reading it reports.
        json.is_some_and(|json| !matches!(serde_json::from_str(json), Ok(Keys { tree: None })))
    }

    /// Whether it has one of the proofs by covers, which format 1 lacks.
    pub(super) fn has_cover(&self) -> bool {
        #[derive(Deserialize)]
        struct Keys {
            subset: Option<IgnoredAny>,
            levels: Option<IgnoredAny>,
        }
        // Looking for a word is many times faster than parsing.
        let json = self.0.as_deref().map(RawValue::get).filter(|json| json.contains("\"steps\""));
        let keys = json.and_then(|json| serde_json::from_str::<Keys>(json).ok());
        keys.is_some_and(|keys| keys.subset.is_some() || keys.levels.is_some())
    }

    fn read_noting<T: DeserializeOwned>(
        &self,
        unread: &mut BTreeSet<String>,
    ) -> Option<Result<T, Error>> {
        let is_empty = |json: &str| json.chars().filter(|c| !c.is_whitespace()).eq(['{', '}']);
        let json = self.0.as_deref().map(RawValue::get).filter(|json| !is_empty(json))?;
        let read = keys::read(&mut serde_json::Deserializer::from_str(json), "certificate", unread);
        Some(read.map_err(|error| Error::Certificate(error.to_string())))
    }

    /// The reverse of [`Self::read`].
    pub(super) fn of<T: Serialize>(certificate: Option<&Result<T, Error>>) -> Result<Self, Error> {
        match certificate {
            Some(certificate) => Self::new(certificate.as_ref().map_err(Error::clone)?),
            None => Ok(Self(None)),
        }
    }
}
