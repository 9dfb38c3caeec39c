//! A site, as a result names it.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::space::Point;

/// What another solver may call x, and y.
const AXES: [&[&str]; 2] = [&["x", "lon", "lng", "longitude"], &["y", "lat", "latitude"]];

/// A site in a result, named by any of index, id and coordinates.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Value")]
#[non_exhaustive]
pub struct Site {
    /// Its position among the candidates, from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub index: Option<usize>,
    /// The candidate's id.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// Easting or longitude.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub x: Option<f64>,
    /// Northing or latitude.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub y: Option<f64>,
    /// The keys that a job adds.
    #[serde(flatten)]
    pub extra: Map<String, Value>,
}

impl Site {
    /// Its coordinates, if it has both.
    pub fn point(&self) -> Option<Point> {
        Some([self.x?, self.y?])
    }

    /// Its height, which a site in a solid has among its further keys.
    pub fn z(&self) -> Option<f64> {
        self.extra.get("z")?.as_f64()
    }

    /// Whether a further key, such as `lon` beside `x`, agrees with the coordinate that it repeats.
    /// `None` if it repeats none.
    pub(crate) fn repeats(&self, key: &str, value: &Value) -> Option<bool> {
        let axis = AXES.iter().position(|names| names.contains(&key))?;
        Some(value.is_null() || value.as_f64().is_some_and(|it| Some(it) == [self.x, self.y][axis]))
    }

    fn from_keys(mut keys: Map<String, Value>) -> Result<Self, String> {
        let mut take = |names: &[&str]| {
            names.iter().find_map(|name| keys.shift_remove(*name).filter(|it| !it.is_null()))
        };
        let id = take(&["id", "name"]).map(|id| match id {
            Value::String(id) => Ok(id),
            Value::Number(id) => Ok(id.to_string()),
            other => Err(format!("a site's id must be text, not {other}")),
        });
        let site = Self {
            index: take(&["index"]).as_ref().map(index).transpose()?,
            id: id.transpose()?,
            x: take(AXES[0]).as_ref().map(coordinate).transpose()?,
            y: take(AXES[1]).as_ref().map(coordinate).transpose()?,
            extra: keys,
        };
        if site.x.is_some() != site.y.is_some() {
            return Err("a site has only one of x and y".into());
        }
        if site.index.is_none() && site.id.is_none() && site.x.is_none() {
            return Err("a site needs an index, an id, or x and y".into());
        }
        Ok(site)
    }
}

/// A whole number from 0, which some programs write as `3.0`.
pub(super) fn whole(value: &Value) -> Option<u64> {
    value.as_f64().filter(|it| *it >= 0.0 && it.fract() == 0.0).map(|it| it as u64)
}

fn index(value: &Value) -> Result<usize, String> {
    let index = whole(value).and_then(|index| index.try_into().ok());
    index.ok_or_else(|| format!("a site's index must be a whole number from 0, not {value}"))
}

fn coordinate(value: &Value) -> Result<f64, String> {
    value.as_f64().ok_or_else(|| format!("a site's coordinate must be a number, not {value}"))
}

/// Besides an object, a bare number is an index, a string an id, and a pair `[x, y]`.
impl TryFrom<Value> for Site {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        match value {
            Value::Object(keys) => Self::from_keys(keys),
            Value::Number(_) => Ok(Self { index: Some(index(&value)?), ..Self::default() }),
            Value::String(id) => Ok(Self { id: Some(id), ..Self::default() }),
            Value::Array(pair) if pair.len() == 2 => {
                let (x, y) = (Some(coordinate(&pair[0])?), Some(coordinate(&pair[1])?));
                Ok(Self { x, y, ..Self::default() })
            }
            other => Err(format!("{other} is not a site")),
        }
    }
}
