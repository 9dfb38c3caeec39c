//! Reads a long list within a JSON object one item at a time.

use std::fmt;

use serde::de::{
    DeserializeOwned, DeserializeSeed, Deserializer, Error as _, IgnoredAny, MapAccess, SeqAccess,
    Visitor,
};
use serde_json::{Map, Value};

use crate::{Error, Result};

/// An object's member `key`, if it is text. Nothing after it is read.
pub(super) fn text_member(json: &str, key: &str) -> Option<String> {
    member(json, key)
}

/// An object's member `key`, if it is of this type. Nothing after it is read.
pub(super) fn member<T: DeserializeOwned>(json: &str, key: &str) -> Option<T> {
    let mut found = None;
    // To stop early is an error to the parser.
    let _ =
        serde_json::Deserializer::from_str(json).deserialize_map(Find { key, found: &mut found });
    found
}

/// Hands `each` the items of an object's list `key`, and returns the object with that list empty.
///
/// The outer error is from `each`, and the inner one from the parser.
pub(super) fn drain<T: DeserializeOwned>(
    json: &str,
    key: &'static str,
    each: &mut dyn FnMut(T) -> Result<()>,
) -> Result<serde_json::Result<Value>> {
    let mut items = Items { each, failure: None };
    let mut parser = serde_json::Deserializer::from_str(json);
    let rest = parser.deserialize_map(Members { key, items: &mut items });
    match items.failure {
        Some(error) => Err(error),
        None => Ok(rest.and_then(|rest| parser.end().map(|()| rest))),
    }
}

struct Find<'a, T> {
    key: &'a str,
    found: &'a mut Option<T>,
}

impl<'de, T: DeserializeOwned> Visitor<'de> for Find<'_, T> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<(), A::Error> {
        while let Some(key) = members.next_key::<String>()? {
            if key == self.key {
                *self.found = Some(members.next_value()?);
                break;
            }
            members.next_value::<IgnoredAny>()?;
        }
        Ok(())
    }
}

struct Members<'a, 'e, T> {
    key: &'static str,
    items: &'a mut Items<'e, T>,
}

impl<'de, T: DeserializeOwned> Visitor<'de> for Members<'_, '_, T> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Value, A::Error> {
        let mut rest = Map::new();
        while let Some(key) = members.next_key::<String>()? {
            // A second of these would change what the items that were handed on mean.
            if let Some(known) = [self.key, "type", "crs"].into_iter().find(|&known| known == key)
                && rest.contains_key(known)
            {
                return Err(A::Error::duplicate_field(known));
            }
            let value = if key == self.key {
                members.next_value_seed(&mut *self.items)?;
                Value::Array(Vec::new())
            } else {
                members.next_value()?
            };
            rest.insert(key, value);
        }
        Ok(rest.into())
    }
}

struct Items<'a, T> {
    each: &'a mut dyn FnMut(T) -> Result<()>,
    failure: Option<Error>,
}

impl<'de, T: DeserializeOwned> DeserializeSeed<'de> for &mut Items<'_, T> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, list: D) -> Result<(), D::Error> {
        list.deserialize_seq(self)
    }
}

impl<'de, T: DeserializeOwned> Visitor<'de> for &mut Items<'_, T> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a sequence")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while let Some(item) = items.next_element()? {
            if let Err(error) = (self.each)(item) {
                self.failure = Some(error);
                return Err(A::Error::custom("stopped"));
            }
        }
        Ok(())
    }
}
