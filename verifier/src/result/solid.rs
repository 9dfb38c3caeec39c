//! A result whose site serves a solid.

use std::borrow::Cow;

use malachite::Integer;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::stored::prepend;
use super::{Stored, Weber, WeberOptions};
use crate::Error;
use crate::algebraic::Record;
use crate::weber::solid::{Optimum, Quartic};

/// The option that tells a solid's result from a region's.
pub(super) const DIMENSIONS: &str = "dimensions";

/// What a Weber result in three dimensions adds to the claims of any. It has one site, and straight
/// travel along the axes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Solid {
    /// An optimum in closed form.
    pub exact: Option<SolidExact>,
    pub(crate) has_certificate: bool,
}

/// A best site in a solid, and its cost.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SolidExact {
    /// Its first coordinate.
    pub x: Record,
    /// Its second.
    pub y: Record,
    /// Its third.
    pub z: Record,
    /// The mean distance from it.
    pub cost: SolidCost,
}

/// A mean distance, as the sum of those along the axes.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SolidCost {
    /// One for each of x, y and z.
    pub terms: [Term; 3],
    /// A form for people.
    #[serde(default)]
    pub text: Option<String>,
}

/// The value of a polynomial at a coordinate, over a divisor.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Term {
    /// Integer coefficients in decimal, constant first.
    pub polynomial: Vec<String>,
    /// An integer in decimal.
    pub divisor: String,
}

impl From<&Quartic> for Term {
    fn from(Quartic { coefficients, divisor }: &Quartic) -> Self {
        let len = coefficients.iter().rposition(|c| *c != 0u32).map_or(1, |degree| degree + 1);
        let polynomial = coefficients[..len].par_iter().map(Integer::to_string).collect();
        Self { polynomial, divisor: divisor.to_string() }
    }
}

impl From<&Optimum> for SolidExact {
    fn from(Optimum { x, y, z, terms, cost_text }: &Optimum) -> Self {
        let ([x, y, z], terms) = rayon::join(
            || [x, y, z].map(|number| number.record()),
            || terms.each_ref().map(Term::from),
        );
        Self { x, y, z, cost: SolidCost { terms, text: Some(cost_text.clone()) } }
    }
}

impl Solid {
    /// Whether a stored result is for a solid: it states its `dimensions`, or a site has a `z`.
    pub fn is_stated_by(stored: &Stored) -> bool {
        let is_given =
            |keys: &Map<String, Value>, key| keys.get(key).is_some_and(|it| !it.is_null());
        stored.problem == Weber::NAME
            && (is_given(&stored.options, DIMENSIONS)
                || stored.sites.iter().any(|site| is_given(&site.extra, "z")))
    }

    /// Takes the job's keys out of a stored result. Options that only a region can have are errors.
    pub fn take(stored: &mut Stored) -> Result<Self, Error> {
        let dimensions = stored.take_option::<usize>(DIMENSIONS)?;
        let (stated, plain) = (WeberOptions::take(stored)?, WeberOptions::default());
        let options = [
            (DIMENSIONS, dimensions.is_none_or(|it| it == 3), "3"),
            ("p", stated.p == plain.p, "1"),
            ("distance", stated.distance == plain.distance, "straight"),
            ("orientations", stated.orientations == plain.orientations, "2"),
            ("rotate", stated.rotate == plain.rotate, "0"),
        ];
        if let Some((option, _, value)) = options.into_iter().find(|(_, is_plain, _)| !is_plain) {
            let cause = format!("for a solid it can only be {value}");
            return Err(Error::Key { key: format!("options.{option}"), cause });
        }
        let has_certificate = stored.take_certificate::<Value>().is_some();
        Ok(Self { exact: stored.take("exact")?, has_certificate })
    }

    /// The options as a result states them.
    pub(crate) fn options() -> Map<String, Value> {
        let mut options = WeberOptions::default().record();
        options.insert(DIMENSIONS.into(), 3.into());
        options
    }

    pub(super) fn store(&self, stored: &mut Stored) -> Result<(), Error> {
        prepend(&mut stored.options, Self::options());
        // Null says that the check found no closed form.
        if stored.verified == Some(true) || self.exact.is_some() {
            stored.extra.insert("exact".into(), json!(self.exact));
        }
        Ok(())
    }
}

/// A Weber result, with each site that is given as `[x, y, z]` written as an object. No other problem
/// takes that form, since none would check the third number.
pub(super) fn name_coordinates(json: &str) -> serde_json::Result<Cow<'_, str>> {
    #[derive(Deserialize)]
    struct Sites {
        sites: Vec<Value>,
    }
    let is_triple = |site: &Value| site.as_array().is_some_and(|numbers| numbers.len() == 3);
    if !serde_json::from_str(json).is_ok_and(|Sites { sites }| sites.iter().any(is_triple)) {
        return Ok(json.into());
    }
    let mut result: Value = serde_json::from_str(json)?;
    for site in result["sites"].as_array_mut().into_iter().flatten().filter(|it| is_triple(it)) {
        *site = json!({"x": site[0], "y": site[1], "z": site[2]});
    }
    Ok(result.to_string().into())
}
