//! Where a customer goes, as a result states it.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::result::whole;

/// An entry of a result's `assignments`. A site is its index among the candidates.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, try_from = "Value")]
#[non_exhaustive]
pub enum Assignment {
    /// None of it is served.
    Unserved,
    /// All of it goes to this site.
    Whole(usize),
    /// Sites, each with the load that it takes. Only a problem that may split has these.
    Parts(Vec<(usize, f64)>),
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
