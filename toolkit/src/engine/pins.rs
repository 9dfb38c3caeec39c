//! Holds what a result states against what its checker asks for, or its reader knows.

use minisum_verifier::result::{Cover, ROADS_DIGEST, Rollout, Sweep, Weber};
use serde_json::{Map, Value};

use super::capacity_options::SOURCES;
use crate::{Message, Report, Verdict};

/// These say where a file is.
const PATHS: [&str; 5] = ["allowed", "candidates", "existing_file", "nodes", "roads"];

/// These say how a table is spelt, and cannot change what a region is.
const OF_TABLES: [&str; 7] =
    ["decimal", "delimiter", "encoding", "format", "header", "reading", "sheet"];

/// Whether an option is about a file or a warning alone, and so may change while the problem does not.
fn is_of_file(option: &str) -> bool {
    PATHS.contains(&option) || OF_TABLES.contains(&option) || option == "max_snap"
}

/// Takes out the pins that a region has no use for, with a warning for each.
///
/// They are no error, so that a script may check the results of every job with the same flags.
pub(crate) fn drop_idle(report: &Report, pins: &mut Map<String, Value>) -> Vec<Message> {
    if report.problem != Weber::NAME {
        return Vec::new();
    }
    let idle = OF_TABLES.into_iter().filter(|option| pins.shift_remove(*option).is_some());
    let warning =
        |option| Message::advice(&format!("`{option}` is not used for a region or a solid"));
    idle.map(warning).collect()
}

/// A warning for each option that eases the problem, where other pins state it.
pub(crate) fn unasked(report: &Report, pins: &Map<String, Value>) -> Vec<Message> {
    let stated = |option: &str| {
        report.first().options.get(option).filter(|it| !it.is_null() && **it != false)
    };
    let is_cover = report.first().problem == Cover::NAME;
    let easing: &[&str] = if is_cover {
        &["share", "p", "split", "load"]
    } else {
        &["unserved_cost", "split", "load"]
    };
    let states_problem =
        ["p", "within", "capacity", "capacities"].iter().any(|option| pins.contains_key(*option));
    let unpinned = easing.iter().filter(|option| states_problem && !pins.contains_key(**option));
    let warn = |option: &&str| {
        stated(option)?;
        let what = match *option {
            "split" => "be divided",
            "load" => "use other room than their weight",
            _ => "go unserved",
        };
        let text =
            format!("the result lets customers {what} by its own `{option}`, which is not pinned");
        Some(Message::advice(&text))
    };
    unpinned.filter_map(warn).collect()
}

/// Gives a report the pinned options that it leaves out, and words each that it contradicts.
pub(crate) fn apply(report: &mut Report, mut pins: Map<String, Value>) -> Vec<String> {
    if report.problem == Sweep::NAME {
        return apply_to_sweep(report, pins);
    }
    let mut clashes = Vec::new();
    if let Some(range) = pins.get("p").and_then(Value::as_str).filter(|p| p.contains("..")) {
        clashes.push(format!("options.p: it must be {range}, but the result is no sweep"));
        pins.shift_remove("p");
    }
    // These flags have another name in the job's options.
    let renamed = match report.problem.as_str() {
        Rollout::NAME => pins.shift_remove("p").map(|p| ("steps".to_owned(), p)),
        Weber::NAME => {
            let columns = pins.get_mut("columns").and_then(Value::as_object_mut);
            let weight = columns.and_then(|columns| columns.shift_remove("weight"));
            pins.retain(|_, pin| pin.as_object().is_none_or(|keys| !keys.is_empty()));
            weight.map(|weight| ("weight".to_owned(), weight))
        }
        _ => None,
    };
    // Existing sites have an order only in a roll-out.
    if report.problem != Rollout::NAME
        && let Some((Value::Array(pinned), Value::Array(stated))) =
            pins.get_mut("existing").zip(report.options.get("existing"))
        && sorted(pinned) == sorted(stated)
    {
        pinned.clone_from(stated);
    }
    for (option, pin) in pins.into_iter().chain(renamed) {
        let stated = report.options.entry(&option).or_insert(Value::Null);
        // Where a program gave the values, the pin says in which column they are now.
        if is_of_file(&option) || SOURCES.contains(&&*option) && *stated == true {
            *stated = pin;
        } else {
            merge(&format!("options.{option}"), stated, pin, &mut clashes);
        }
    }
    clashes
}

/// The sweep takes `p`, and each of its results the other pins.
fn apply_to_sweep(sweep: &mut Report, mut pins: Map<String, Value>) -> Vec<String> {
    let mut clashes = Vec::new();
    if let Some(p) = pins.shift_remove("p") {
        merge("options.p", sweep.options.entry("p").or_insert(Value::Null), p, &mut clashes);
    }
    for clash in sweep.results_mut().iter_mut().flat_map(|result| apply(result, pins.clone())) {
        if !clashes.contains(&clash) {
            clashes.push(clash);
        }
    }
    clashes
}

fn sorted(names: &[Value]) -> Vec<Option<&str>> {
    let mut names = Vec::from_iter(names.iter().map(Value::as_str));
    names.sort_unstable();
    names
}

fn merge(key: &str, stated: &mut Value, pin: Value, clashes: &mut Vec<String>) {
    match (stated, pin) {
        (stated @ Value::Null, pin) => *stated = pin,
        (Value::Object(stated), Value::Object(pins)) => {
            for (name, pin) in pins {
                let stated = stated.entry(&name).or_insert(Value::Null);
                merge(&format!("{key}.{name}"), stated, pin, clashes);
            }
        }
        (stated, pin) => clashes.extend(clash(key, stated, &pin)),
    }
}

/// Says so, if a key's stated value is not the one that it must have.
fn clash(key: &str, stated: &Value, truth: &Value) -> Option<String> {
    // To JSON, 2 and 2.0 are two values.
    let is_same = stated == truth || stated.as_f64().is_some_and(|it| Some(it) == truth.as_f64());
    (!is_same).then(|| format!("{key}: the result has {stated}, where it must be {truth}"))
}

/// Rejects each option that a result states otherwise than it was checked with.
pub(crate) fn hold_options(
    verdict: &mut Verdict,
    stated: &Map<String, Value>,
    used: &Map<String, Value>,
) {
    if stated.get("reading").is_some_and(|it| !it.is_null() && Some(it) != used.get("reading")) {
        verdict.leave_unchecked("options.reading".to_owned());
    }
    if let Some(digest) = stated.get(ROADS_DIGEST).filter(|it| !it.is_null()) {
        hold_digest(verdict, digest, used.get(ROADS_DIGEST));
    }
    for (option, truth) in used.iter().filter(|it| !is_of_file(it.0) && it.0 != ROADS_DIGEST) {
        let stated = stated.get(option).filter(|it| !it.is_null());
        let clash = stated.and_then(|it| clash(&format!("options.{option}"), it, truth));
        clash.into_iter().for_each(|clash| verdict.reject(clash));
    }
}

/// Rejects a result that was found on another network than the one that was `built` to check it.
fn hold_digest(verdict: &mut Verdict, stated: &Value, built: Option<&Value>) {
    match built {
        Some(built) if built == stated => verdict.confirm(format!(
            "options.{ROADS_DIGEST}: the roads and the places make the network that was solved"
        )),
        _ => verdict.reject(format!(
            "options.{ROADS_DIGEST}: the result is for another network; the roads, the places or \
             minisum's rules for roads have changed since, so give the files that it was made from, \
             or solve again"
        )),
    }
}

/// Holds a key that only the reader can judge, such as `skipped`, against what that found.
pub(crate) fn hold_fact(verdict: &mut Verdict, key: &str, stated: Option<Value>, truth: &Value) {
    let Some(stated) = stated.filter(|it| !it.is_null()) else { return };
    let mut clashes = Vec::new();
    match &stated {
        Value::Object(parts) if truth.is_object() => {
            for (name, part) in parts {
                let key = format!("{key}.{name}");
                match truth.get(name) {
                    Some(truth) => clashes.extend(clash(&key, part, truth)),
                    None => verdict.leave_unchecked(key),
                }
            }
        }
        _ => clashes.extend(clash(key, &stated, truth)),
    }
    if clashes.is_empty() {
        verdict.confirm(format!("{key}: it is as the reader found it"));
    }
    clashes.into_iter().for_each(|clash| verdict.reject(clash));
}
