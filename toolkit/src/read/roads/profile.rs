//! Who may use which way of OpenStreetMap, in which direction, and how fast.
//!
//! `docs/roads.md` has these tables for people, and says where they differ from OSRM's profiles.
//! A change here changes the digest of a network, so that stored results on it no longer verify.

use super::tags::{self, Tags};
use crate::read::TravelMode::{self, Bike, Car, Walk};

/// Speeds, in km/h.
const WALKING: f64 = 5.0;
const CYCLING: f64 = 15.0;
const PUSHING: f64 = 4.0;
/// Of a car on a service road, and so on its way from a place to the road.
const DRIVEWAY: f64 = 15.0;
/// Of a ferry that states no duration.
pub(super) const FERRY: f64 = 5.0;

/// The share of the speed limit that a car averages.
const OF_LIMIT: f64 = 0.8;

/// How a kind of highway may be used by one way of travel, with the speed.
#[derive(Clone, Copy)]
enum Use {
    Yes(f64),
    /// Only where a tag for this very way of travel allows it.
    Ask(f64),
    /// A bike is pushed at this speed, unless a tag allows riding it.
    Push(f64),
    No,
}

use Use::{Ask, No, Push, Yes};

/// Each value of `highway`, and its use by car, by bike and on foot. No other is a road.
const HIGHWAYS: [(&str, [Use; 3]); 26] = [
    ("motorway", [Yes(90.0), Ask(CYCLING), Ask(WALKING)]),
    ("motorway_link", [Yes(45.0), Ask(CYCLING), Ask(WALKING)]),
    ("trunk", for_all(85.0)),
    ("trunk_link", for_all(40.0)),
    ("primary", for_all(65.0)),
    ("primary_link", for_all(30.0)),
    ("secondary", for_all(55.0)),
    ("secondary_link", for_all(25.0)),
    ("tertiary", for_all(40.0)),
    ("tertiary_link", for_all(20.0)),
    ("unclassified", for_all(25.0)),
    ("residential", for_all(25.0)),
    ("road", for_all(25.0)),
    ("service", for_all(DRIVEWAY)),
    ("living_street", for_all(10.0)),
    ("track", [Ask(10.0), Yes(12.0), Yes(WALKING)]),
    ("path", [No, Yes(12.0), Yes(WALKING)]),
    ("cycleway", [No, Yes(CYCLING), Ask(WALKING)]),
    ("bridleway", [No, Ask(12.0), Ask(WALKING)]),
    ("busway", [Ask(25.0), Ask(CYCLING), Ask(WALKING)]),
    ("pedestrian", [Ask(10.0), Push(PUSHING), Yes(WALKING)]),
    ("footway", FOOTWAY),
    ("platform", FOOTWAY),
    ("corridor", FOOTWAY),
    ("elevator", FOOTWAY),
    ("steps", [No, Push(2.0), Yes(WALKING)]),
];

const FOOTWAY: [Use; 3] = [No, Push(PUSHING), Yes(WALKING)];

const fn for_all(by_car: f64) -> [Use; 3] {
    [Yes(by_car), Yes(CYCLING), Yes(WALKING)]
}

/// Values of an access tag. Any other says nothing.
const ALLOWED: [&str; 7] =
    ["yes", "designated", "official", "permissive", "destination", "customers", "dismount"];
const FORBIDDEN: [&str; 12] = [
    "no",
    "private",
    "permit",
    "residents",
    "agricultural",
    "forestry",
    "delivery",
    "emergency",
    "military",
    "bus",
    "psv",
    "taxi",
];

/// Values of `barrier` that stop everyone, and those that stop only cars, unless a tag allows them.
const WALLS: [&str; 2] = ["fence", "wall"];
const POSTS: [&str; 12] = [
    "block",
    "bollard",
    "bus_trap",
    "chain",
    "cycle_barrier",
    "full-height_turnstile",
    "jersey_barrier",
    "kissing_gate",
    "planter",
    "stile",
    "sump_buster",
    "turnstile",
];

/// The endings of keys that hold along a way, and against it.
const DIRECTIONS: [&str; 2] = [":forward", ":backward"];

/// What a way is to one way of travel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rules {
    /// In km/h, along the way and against it. At least one direction is open.
    pub(super) speeds: [Option<f64>; 2],
    pub(super) is_joinable: bool,
    pub(super) is_ferry: bool,
    /// A ferry's minutes from end to end.
    pub(super) duration: Option<f64>,
    /// Whether a car takes the default speed because `maxspeed` states none that is understood.
    pub(super) has_unread_limit: bool,
}

/// The speed in km/h on the straight leg between a place and its road.
pub(super) fn leg_speed(travel: TravelMode) -> f64 {
    match travel {
        Car => DRIVEWAY,
        Bike => CYCLING,
        Walk => WALKING,
    }
}

/// `None` if the way is no road for this way of travel.
pub(super) fn rules(tags: Tags, travel: TravelMode) -> Option<Rules> {
    let is_ferry = tags.is_any("route", &["ferry"]);
    let usage = if is_ferry { ferry(tags, travel) } else { highway(tags, travel)? };
    let is_open = directions(tags, travel);
    let speeds = [0, 1].map(|way| {
        let (speed, is_pushed) = speed(tags, travel, usage, DIRECTIONS[way])?;
        let speed = if is_ferry { FERRY } else { speed };
        // Whoever pushes a bike along a footway is on foot, and no one-way sign is for them.
        let is_walked = is_pushed && matches!(usage, Push(_));
        (is_open[way] || is_walked).then_some(speed)
    });
    let limit = tags.get("maxspeed").filter(|_| travel == Car && !is_ferry);
    // A passage under a building is at the level of the street.
    let is_tunnel = tags.get("tunnel").is_some_and(|it| !["no", "building_passage"].contains(&it));
    speeds.iter().any(Option::is_some).then(|| Rules {
        speeds,
        is_joinable: !(is_ferry || is_tunnel || is_motorway(tags)),
        is_ferry,
        duration: tags.get("duration").filter(|_| is_ferry).and_then(tags::duration),
        has_unread_limit: limit.is_some_and(|it| tags::speed_limit(it).is_none()),
    })
}

/// Whether a node cannot be passed.
pub(super) fn is_barrier(tags: Tags, travel: TravelMode) -> bool {
    let Some(barrier) = tags.get("barrier") else { return false };
    let is_post = POSTS.contains(&barrier) && !tags.is_any("bollard", &["rising"]);
    let stops = WALLS.contains(&barrier) || is_post && travel == Car;
    match access(tags, travel, "") {
        Access::Forbidden => true,
        Access::Named => false,
        Access::Usual => stops,
    }
}

fn is_motorway(tags: Tags) -> bool {
    tags.is_any("highway", &["motorway", "motorway_link"]) || tags.is_any("motorroad", &["yes"])
}

fn use_of(highway: &str, travel: TravelMode) -> Option<Use> {
    let [by_car, by_bike, on_foot] = HIGHWAYS.iter().find(|it| it.0 == highway)?.1;
    Some(match travel {
        Car => by_car,
        Bike => by_bike,
        Walk => on_foot,
    })
}

fn highway(tags: Tags, travel: TravelMode) -> Option<Use> {
    // These lead to ferries and trains, and are often mapped without a highway.
    let is_footway = || tags.is_any("man_made", &["pier"]) || tags.is_any("railway", &["platform"]);
    let usage = use_of(tags.get("highway").or_else(|| is_footway().then_some("footway"))?, travel)?;
    Some(match (travel, usage) {
        _ if tags.is_any("impassable", &["yes"]) || tags.is_any("smoothness", &["impassable"]) => {
            No
        }
        // An area is drawn as its outline, which one can walk along, but not drive.
        (Car, _) if tags.is_any("area", &["yes"]) => No,
        (Car, _) if tags.is_any("service", &["emergency_access"]) => No,
        (Bike | Walk, Yes(speed)) if is_motorway(tags) => Ask(speed),
        _ => usage,
    })
}

/// Many a ferry with no tag for cars is a small boat.
fn ferry(tags: Tags, travel: TravelMode) -> Use {
    let class = tags.get("ferry").and_then(|class| use_of(class, Car));
    let takes_cars = matches!(class, Some(Yes(_))) || tags.is_any("vehicle", &["yes"]);
    if travel == Car && !takes_cars { Ask(FERRY) } else { Yes(FERRY) }
}

#[derive(Clone, Copy, PartialEq)]
enum Access {
    Forbidden,
    /// A key for this very way of travel allows it.
    Named,
    /// No tag says more than the kind of highway does.
    Usual,
}

/// What the most specific access tag says, of those that are understood.
fn access(tags: Tags, travel: TravelMode, direction: &str) -> Access {
    let (own, general): (&[&str], &[&str]) = match travel {
        Car => (&["motorcar", "motor_vehicle"], &["vehicle", "access"]),
        Bike => (&["bicycle"], &["vehicle", "access"]),
        Walk => (&["foot"], &["access"]),
    };
    for key in own.iter().chain(general) {
        let Some(value) = tags.directed(key, direction) else { continue };
        let has = |values: &[&str]| value.split(';').any(|it| values.contains(&it.trim()));
        if has(&ALLOWED) {
            return if own.contains(key) { Access::Named } else { Access::Usual };
        } else if has(&FORBIDDEN) || travel == Bike && value == "use_sidepath" {
            return Access::Forbidden;
        }
    }
    Access::Usual
}

/// The speed in one direction, unless that is forbidden, and whether a bike is pushed.
fn speed(tags: Tags, travel: TravelMode, usage: Use, direction: &str) -> Option<(f64, bool)> {
    let must_dismount = travel == Bike && tags.directed("bicycle", direction) == Some("dismount");
    let usual = match (usage, access(tags, travel, direction)) {
        (No, _) | (_, Access::Forbidden) | (Ask(_), Access::Usual) => return None,
        (Push(speed), Access::Usual) => {
            return (access(tags, Walk, direction) != Access::Forbidden).then_some((speed, true));
        }
        // No tag lets anyone ride up steps.
        (Push(speed), _) if must_dismount || speed < PUSHING => return Some((speed, true)),
        _ if must_dismount => return Some((PUSHING, true)),
        (Push(_), Access::Named) => CYCLING,
        (Yes(speed) | Ask(speed), _) => speed,
    };
    let limit = tags.directed("maxspeed", direction).and_then(tags::speed_limit);
    let speed = match (travel, limit) {
        (Car, Some(limit)) => limit * OF_LIMIT,
        (Bike, Some(limit)) => usual.min(limit),
        _ => usual,
    };
    Some((speed, false))
}

/// Whether one-way rules allow travel along a way, and against it.
fn directions(tags: Tags, travel: TravelMode) -> [bool; 2] {
    let stated = |key: &str| match tags.get(key)? {
        "yes" | "true" | "1" => Some([true, false]),
        "-1" | "reverse" => Some([false, true]),
        "no" | "false" | "0" | "alternating" => Some([true, true]),
        // The direction changes with the time of day, so neither can be relied on.
        "reversible" => Some([false, false]),
        _ => None,
    };
    let is_implied = tags.is_any("junction", &["roundabout", "circular"])
        || tags.is_any("highway", &["motorway"]);
    let for_vehicles = || stated("oneway").unwrap_or([true, !is_implied]);
    match travel {
        Car => ["oneway:motorcar", "oneway:motor_vehicle"]
            .into_iter()
            .find_map(stated)
            .unwrap_or_else(for_vehicles),
        Bike => stated("oneway:bicycle").unwrap_or_else(|| with_cycle_lanes(tags, for_vehicles())),
        Walk => stated("oneway:foot").unwrap_or([true, true]),
    }
}

/// Adds the directions of a street's cycle lanes to those that are `open` to all vehicles.
fn with_cycle_lanes(tags: Tags, mut open: [bool; 2]) -> [bool; 2] {
    for side in ["cycleway", "cycleway:left", "cycleway:right", "cycleway:both"] {
        let Some(kind) = tags.get(side) else { continue };
        let oneway = tags.suffixed(side, ":oneway");
        let is_lane = ["lane", "track", "shared_lane", "share_busway"].contains(&kind);
        if kind.starts_with("opposite") || is_lane && oneway == Some("no") {
            return [true, true];
        }
        open[1] |= is_lane && oneway == Some("-1");
    }
    open
}
