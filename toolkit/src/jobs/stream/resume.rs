//! Takes a resumed stream's settings from its snapshot.

use minisum_core::stream::{self as core, Settings};
use serde::Serialize;
use serde_json::{Value, json};

use super::{Method, Model, Options, Place};
use crate::instance::{Metric, Unit};
use crate::{Error, Point, Result, read};

/// The options with all that the snapshot holds. One that was set to something else is an error.
pub(super) fn options(given: &Options, stored: &Settings<f64>) -> Result<Options> {
    let method = match stored.rule {
        core::Rule::Meyerson => Method::Meyerson,
        core::Rule::Fotakis => Method::Fotakis,
        core::Rule::Savings => Method::Savings,
        _ => Method::Quadtree,
    };
    let model = match stored.model {
        core::Model::Customers => Model::Customers,
        core::Model::Fixed => Model::Fixed,
        _ => Model::Region,
    };
    let place = match stored.placement {
        core::Placement::Mean => Place::Mean,
        core::Placement::Last => Place::Last,
        _ => Place::Centre,
    };
    let corners = |[low, high]: [Point<f64>; 2]| [low.x, low.y, high.x, high.y];
    agree("open_cost", given.has_open_cost.then_some(given.open_cost), stored.open_cost)?;
    agree("method", given.method, method)?;
    agree("model", given.model, model)?;
    agree("place", given.place, place)?;
    agree("threshold", given.threshold, stored.threshold)?;
    agree("bounds", given.bounds.map(|bounds| Some(corners(bounds))), stored.bounds.map(corners))?;
    agree("seed", given.seed, stored.seed)?;

    let mut options = given.clone().method(method).model(model).place(place).seed(stored.seed);
    (options.open_cost, options.has_open_cost) = (stored.open_cost, true);
    options.bounds = stored.bounds;
    Ok(options.threshold(stored.threshold))
}

/// The reader's options with the snapshot's metric, unless they contradict it or its model.
pub(super) fn input(given: &read::Options, stored: &Settings<f64>) -> Result<read::Options> {
    let metric = match stored.radius {
        Some(radius) => {
            let mut units = [Unit::Km, Unit::M, Unit::Mi].into_iter();
            let unit = units.find(|unit| unit.earth_radius() == radius);
            let foreign = format!("the snapshot was made on a sphere of radius {radius}");
            Metric::GreatCircle(unit.ok_or_else(|| Error::new(foreign + ", not on the Earth"))?)
        }
        None if stored.is_manhattan => Metric::Manhattan,
        None => Metric::Euclidean,
    };
    let (name, unit) = metric.name_and_unit();
    agree("metric", given.metric, name)?;
    agree("unit", given.unit.map(Some), unit)?;
    let is_fixed = stored.model == core::Model::Fixed;
    let made_with = match given.candidates {
        _ if given.planar && unit.is_some() => "with `metric` great-circle, not `planar`",
        None if is_fixed => "with `candidates`, which must be given again",
        Some(_) if !is_fixed => "without `candidates`",
        _ => return Ok(given.clone().metric(metric)),
    };
    Err(Error::advice(&format!("the snapshot was made {made_with}")))
}

fn agree<T: PartialEq + Serialize>(option: &str, given: Option<T>, stored: T) -> Result<()> {
    let Some(given) = given.filter(|given| *given != stored) else { return Ok(()) };
    let [stored, given] = [stored, given].map(|value| written(&json!(value)));
    Err(Error::advice(&format!(
        "the snapshot was made with other options: its `{option}` is {stored}, not {given}"
    )))
}

/// A value as a user would give it.
fn written(value: &Value) -> String {
    match value {
        Value::Null => "none".into(),
        Value::String(name) => name.clone(),
        Value::Array(items) => Vec::from_iter(items.iter().map(written)).join(","),
        number => number.to_string().trim_end_matches(".0").into(),
    }
}
