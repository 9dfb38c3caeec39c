//! Reading JSON so that no key goes unnoticed.

use std::collections::{BTreeSet, HashSet};
use std::fmt;

use serde::de::{DeserializeOwned, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_ignored::Path;

/// Reads the value of `key`, and adds the keys in it that `T` has no use for to `unread`.
pub(super) fn read<'de, T: DeserializeOwned, D: Deserializer<'de>>(
    json: D,
    key: &str,
    unread: &mut BTreeSet<String>,
) -> Result<T, D::Error> {
    serde_ignored::deserialize(json, |path| _ = unread.insert(name(key, &path)))
}

/// Such as `steps[].gap`, which stands for that key of any step.
fn name(root: &str, path: &Path) -> String {
    match path {
        Path::Root => root.to_owned(),
        Path::Seq { parent, .. } => name(root, parent) + "[]",
        Path::Map { parent, key } => format!("{}.{key}", name(root, parent)),
        Path::Some { parent }
        | Path::NewtypeStruct { parent }
        | Path::NewtypeVariant { parent } => name(root, parent),
    }
}

/// Any JSON in which no object has a key twice. Parsers differ in which of the two they keep, so
/// a false claim could hide behind a true one.
pub(super) struct Distinct;

impl<'de> Deserialize<'de> for Distinct {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_any(Self)
    }
}

impl<'de> Visitor<'de> for Distinct {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Self, A::Error> {
        let mut seen = HashSet::new();
        while let Some(key) = object.next_key::<String>()? {
            // It is long, and its own types refuse a key that repeats.
            if key == "certificate" {
                object.next_value::<IgnoredAny>()?;
            } else {
                object.next_value::<Self>()?;
            }
            if let Some(key) = seen.replace(key) {
                return Err(A::Error::custom(format!("the key {key:?} is given twice")));
            }
        }
        Ok(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self, A::Error> {
        while list.next_element::<Self>()?.is_some() {}
        Ok(self)
    }

    fn visit_bool<E>(self, _: bool) -> Result<Self, E> {
        Ok(self)
    }

    fn visit_i64<E>(self, _: i64) -> Result<Self, E> {
        Ok(self)
    }

    fn visit_u64<E>(self, _: u64) -> Result<Self, E> {
        Ok(self)
    }

    fn visit_f64<E>(self, _: f64) -> Result<Self, E> {
        Ok(self)
    }

    fn visit_str<E>(self, _: &str) -> Result<Self, E> {
        Ok(self)
    }

    fn visit_unit<E>(self) -> Result<Self, E> {
        Ok(self)
    }
}
