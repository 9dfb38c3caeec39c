//! The options that state capacities, which are partly a job's and partly its instance's.

use minisum_verifier::result::{CapacityOptions, Source, Stored};
use serde_json::{Map, Value};

use crate::instance::check;
use crate::{Error, Instance, Result, Verdict};

/// These say where an instance's own values came from: a column's name, or `true`.
pub(crate) const SOURCES: [&str; 2] = ["capacities", "load"];

fn sources(instance: &Instance) -> [Option<Source>; 2] {
    SOURCES.map(|option| instance.origin.options.get(option)?.clone().try_into().ok())
}

/// Checks a job's options against an instance, and completes them as a result states them.
pub(crate) fn pose(instance: &Instance, given: &CapacityOptions) -> Result<CapacityOptions> {
    let (mut stated, [capacities, load]) = (given.clone(), sources(instance));
    for (option, claimed, own) in
        [("capacities", &given.capacities, &capacities), ("load", &given.load, &load)]
    {
        if claimed.is_some() && own.is_none() {
            let cause =
                format!("the result states `{option}`, but the input has none; name the column");
            return Err(instance.blame(Error::advice(&cause)));
        }
    }
    stated.capacity = given.capacity.map(|it| check::option("capacity", it)).transpose()?;
    (stated.capacities, stated.load) = (capacities, load);
    Err(Error::advice(match (stated.capacity, &stated.capacities) {
        (Some(_), Some(_)) => "`capacity` and `capacities` exclude each other",
        (None, None) if stated.load.is_some() => "`load` needs `capacity` or `capacities`",
        (None, None) if stated.split => "`split` needs `capacity` or `capacities`",
        _ => return Ok(stated),
    }))
}

/// The first of these options that is set, to name in an error.
pub(crate) fn first_set(instance: &Instance, given: &CapacityOptions) -> Option<&'static str> {
    let all = [
        ("capacity", given.capacity.is_some()),
        ("capacities", instance.capacities().is_some()),
        ("load", instance.loads().is_some()),
        ("split", given.split),
    ];
    all.into_iter().find(|option| option.1).map(|option| option.0)
}

/// An instance's options, but for those that [`pose`] has stated.
pub(crate) fn others(instance: &Instance) -> Map<String, Value> {
    let mut options = instance.options();
    options.retain(|option, _| !SOURCES.contains(&option.as_str()));
    options
}

/// Holds a result to the instance's capacities and loads, though it may not mention them.
pub(crate) fn assume(instance: &Instance, stored: &mut Stored) {
    for (option, source) in SOURCES.into_iter().zip(sources(instance)) {
        if let Some(source) =
            source.filter(|_| stored.options.get(option).is_none_or(Value::is_null))
        {
            stored.options.insert(option.into(), source.into());
        }
    }
}

/// Rejects a result that names another column than the instance was read with.
pub(crate) fn hold(verdict: &mut Verdict, stated: &CapacityOptions, instance: &Instance) {
    let stated = [&stated.capacities, &stated.load];
    for ((option, stated), used) in SOURCES.into_iter().zip(stated).zip(sources(instance)) {
        if let (Some(Source::Column(stated)), Some(Source::Column(used))) = (stated, used)
            && *stated != used
        {
            verdict.reject(format!(
                "options.{option}: the result has {stated:?}, where it must be {used:?}"
            ));
        }
    }
}
