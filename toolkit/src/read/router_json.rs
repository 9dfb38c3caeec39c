//! The answers of OSRM's table service and of Valhalla's matrix service.
//!
//! Sources are customers, and destinations or targets are candidates. Both have ids from 0, as the
//! routers count them.

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::content::{Content, Listing};
use super::table::records::invalid;
use super::{Format, Options, Role, limits, trips};
use crate::base::memory;
use crate::base::text::count;
use crate::instance::crs::System;
use crate::instance::{Places, Provenance, Trip, check};
use crate::{Error, Message, Point, Result};

/// A router says in fewer bytes that a request failed.
const ERROR_BYTES: usize = 4096;

/// The members that matter, unparsed.
#[derive(Deserialize)]
struct Answer<'a> {
    #[serde(rename = "type")]
    kind: Option<Value>,
    code: Option<Value>,
    message: Option<Value>,
    units: Option<Value>,
    fallback_speed_cells: Option<Vec<serde::de::IgnoredAny>>,
    #[serde(borrow)]
    durations: Option<&'a RawValue>,
    #[serde(borrow)]
    distances: Option<&'a RawValue>,
    #[serde(borrow)]
    sources_to_targets: Option<&'a RawValue>,
    #[serde(borrow)]
    sources: Option<&'a RawValue>,
    #[serde(borrow, alias = "targets")]
    destinations: Option<&'a RawValue>,
}

/// An entry of Valhalla's verbose form.
#[derive(Deserialize)]
struct Verbose {
    time: Option<f64>,
    distance: Option<f64>,
    from_index: Option<usize>,
    to_index: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Measure {
    Time,
    Distance,
}

/// `None` if the text is no such answer.
pub(super) fn read(
    text: &str,
    options: &Options,
    origin: &mut Provenance,
) -> Option<Result<Content>> {
    let has_key = |key: &&str| text.contains(key);
    let has_matrix =
        ["\"durations\"", "\"distances\"", "\"sources_to_targets\""].iter().any(has_key);
    let may_be_error = text.len() < ERROR_BYTES && has_key(&"\"message\"");
    if !(text.trim_start().starts_with('{') && (has_matrix || may_be_error)) {
        return None;
    }
    let answer = match serde_json::from_str::<Answer>(text) {
        Ok(answer) if answer.kind.is_none() => answer,
        Err(error) if has_matrix && !error.is_syntax() && !has_key(&"\"Feature\"") => {
            return Some(Err(invalid(error)));
        }
        _ => return None,
    };
    if let (Some(Value::String(code)), Some(message)) = (&answer.code, &answer.message)
        && code != "Ok"
    {
        return Some(Err(Error::new(format!("this is a router's error: {code}, {message}"))));
    }
    let is_table = |list: &RawValue| {
        list.get().trim_start_matches(|c: char| c == '[' || c.is_whitespace()).len() + 2
            <= list.get().len()
    };
    let has_table = [answer.durations, answer.distances].into_iter().flatten().any(is_table);
    (has_table || answer.sources_to_targets.is_some()).then(|| content(&answer, options, origin))
}

fn content(answer: &Answer, options: &Options, origin: &mut Provenance) -> Result<Content> {
    if !matches!(options.format, None | Some(Format::Od | Format::Matrix)) {
        return Err(Error::advice(
            "this is a router's matrix, which `format` can only call od or matrix",
        ));
    }
    let concise: Answer;
    let (router, tables) = match answer.sources_to_targets {
        None => ("OSRM", [answer.durations, answer.distances]),
        Some(verbose) if verbose.get().starts_with('[') => ("Valhalla", [Some(verbose); 2]),
        Some(object) => {
            concise = serde_json::from_str(object.get()).map_err(invalid)?;
            ("Valhalla", [concise.durations, concise.distances])
        }
    };
    let (measure, table) = choose(tables, options, origin)?;
    let (trips, [rows, columns]) = trips(table, measure)?;
    let what = match (measure, answer.units.as_ref().and_then(Value::as_str)) {
        (Measure::Time, _) => "times in seconds".to_owned(),
        (Measure::Distance, Some(units)) => format!("distances in {units}"),
        (Measure::Distance, None) if router == "OSRM" => "distances in metres".to_owned(),
        (Measure::Distance, None) => "distances".to_owned(),
    };
    origin
        .notes
        .push(format!("{router}'s {what}, from each source to each destination, with ids from 0"));
    if let Some(cells) = answer.fallback_speed_cells.as_ref().filter(|cells| !cells.is_empty()) {
        let trips = count(cells.len(), "trip");
        origin.warn(Message::plain(format!(
            "for {trips} the router found no route, and took a straight line"
        )));
    }
    let customers = Listing {
        places: places(answer.sources, rows).map_err(|error| error.at("sources"))?,
        system: System::unnamed(true),
        ..Listing::default()
    };
    let candidates =
        places(answer.destinations, columns).map_err(|error| error.at("destinations"))?;
    Ok(Content::Trips { customers, candidates: Box::new(candidates.into()), trips })
}

/// Time, unless there is none or the options ask for distance.
fn choose<'a>(
    [times, distances]: [Option<&'a RawValue>; 2],
    options: &Options,
    origin: &mut Provenance,
) -> Result<(Measure, &'a RawValue)> {
    let times = times.map(|table| (Measure::Time, table));
    let distances = distances.map(|table| (Measure::Distance, table));
    origin.obeyed.insert(Role::Length.option_name());
    let chosen = match options.named(Role::Length).map(str::to_ascii_lowercase).as_deref() {
        Some("time" | "times" | "duration" | "durations") => times,
        Some("distance" | "distances") => distances,
        Some(_) => {
            return Err(Error::advice("for a router's matrix, `length` is time or distance"));
        }
        None => {
            if times.is_some() && distances.is_some() {
                origin.warn(Message::advice(
                    "the times are used; for the distances, use `length` distance",
                ));
            }
            times.or(distances)
        }
    };
    chosen
        .ok_or_else(|| Error::advice("the router's answer lacks the table that `length` asks for"))
}

/// The trips that have a route, and how many rows and columns there are.
fn trips(table: &RawValue, measure: Measure) -> Result<(Vec<Trip>, [usize; 2])> {
    let (rows, mut trips, mut width) = (items(table)?, Vec::new(), None);
    limits::check("sources", rows.len(), limits::PLACES)?;
    for (source, row) in rows.iter().enumerate() {
        let locate = |error: Error| error.at(format_args!("source {source}"));
        let entries = items(row).map_err(locate)?;
        let expected =
            limits::check("destinations", *width.get_or_insert(entries.len()), limits::PLACES)?;
        if entries.len() != expected {
            return Err(locate(Error::new(format!(
                "there are {} entries, but {expected} for the first",
                entries.len()
            ))));
        }
        for (target, entry) in entries.iter().enumerate() {
            let locate =
                |error: Error| error.at(format_args!("source {source}, destination {target}"));
            if let Some(length) = length(entry, measure, [source, target]).map_err(locate)? {
                limits::check("trips", trips.len() + 1, limits::TRIPS)?;
                memory::push(
                    &mut trips,
                    Trip { customer: source as u32, candidate: target as u32, length },
                )?;
            }
        }
    }
    trips::sort(&mut trips);
    Ok((trips, [rows.len(), width.unwrap_or(0)]))
}

fn items(list: &RawValue) -> Result<Vec<&RawValue>> {
    memory::probe::<u8>(list.get().len())?;
    serde_json::from_str(list.get()).map_err(|_| Error::new("expected a list"))
}

fn length(entry: &RawValue, measure: Measure, place: [usize; 2]) -> Result<Option<f64>> {
    let wrong = |_| Error::new(format!("expected a length or null, not {:.40}", entry.get()));
    let length = if entry.get().starts_with('{') {
        let Verbose { time, distance, from_index, to_index } =
            serde_json::from_str(entry.get()).map_err(wrong)?;
        if [from_index, to_index]
            .iter()
            .zip(place)
            .any(|(stated, at)| stated.is_some_and(|it| it != at))
        {
            return Err(Error::new("from_index and to_index are out of order"));
        }
        if measure == Measure::Time { time } else { distance }
    } else {
        serde_json::from_str(entry.get()).map_err(wrong)?
    };
    length.map(|length| check::amount("length", length)).transpose()
}

/// Places with ids from 0 and, if the router gave them all, coordinates for a map.
fn places(list: Option<&RawValue>, count: usize) -> Result<Places> {
    let mut places = Places::default();
    (0..count).try_for_each(|id| places.ids.try_push_number(id))?;
    let Some(list) = list else { return Ok(places) };
    let mut all = items(list)?;
    // Old versions of Valhalla wrap the list in another.
    if let [only] = all[..]
        && only.get().starts_with('[')
    {
        all = items(only)?;
    }
    if all.len() != count {
        return Err(Error::new(format!("there are {}, but the table has {count}", all.len())));
    }
    let point = |place: &&RawValue| {
        let place: Value = serde_json::from_str(place.get()).ok()?;
        let [x, y] = [("/location/0", "/lon"), ("/location/1", "/lat")]
            .map(|(osrm, valhalla)| place.pointer(osrm).or(place.pointer(valhalla))?.as_f64());
        check::point(Point::new(x?, y?), true).ok()
    };
    places.points = all.iter().map(point).collect();
    Ok(places)
}
