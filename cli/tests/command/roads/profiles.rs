//! Who may use which way, in which direction, and how fast.

use minisum::instance::Unit;
use minisum::read::TravelMode::{self, Bike, Car, Walk};

use super::{Osm, STEP, STREET, assert_near, trips};

/// A way of ten steps between two streets, with a node in its middle, and a very long way round.
fn between_streets(tags: &str, node: &str) -> Osm {
    Osm::default()
        .way(STREET, &[(0.0, 0.0), (0.0, 9000.0), (10.0, 9000.0), (10.0, 0.0)])
        .way(tags, &[(0.0, 0.0), (4.0, 0.0), (10.0, 0.0)])
        .node(node, (4.0, 0.0))
}

/// The speeds in km/h along that way and against it, which are 0 where the long way is taken.
fn speeds(osm: &Osm, travel: TravelMode) -> [f64; 2] {
    let minutes = trips(&osm.read(travel, Unit::Min, &[(0.0, 0.0), (10.0, 0.0)]).unwrap());
    [minutes[0][1], minutes[1][0]].map(|it| if it > 1000.0 { 0.0 } else { 0.6 * STEP / it })
}

#[track_caller]
fn assert_speeds(tags: &str, node: &str, travel: TravelMode, expected: [f64; 2]) {
    let found = speeds(&between_streets(tags, node), travel);
    let is_near = |way: usize| (found[way] - expected[way]).abs() < 0.01;
    assert!(is_near(0) && is_near(1), "{tags} {node} {travel:?}: {found:?} is not {expected:?}");
}

#[test]
fn each_kind_of_way_is_open_to_those_whom_the_manual_names() {
    for (tags, expected) in [
        ("highway=motorway,oneway=no", [90, 0, 0]),
        ("highway=motorway_link", [45, 0, 0]),
        ("highway=trunk", [85, 15, 5]),
        ("highway=trunk,motorroad=yes", [85, 0, 0]),
        ("highway=primary", [65, 15, 5]),
        ("highway=secondary", [55, 15, 5]),
        ("highway=tertiary", [40, 15, 5]),
        ("highway=residential", [25, 15, 5]),
        ("highway=service", [15, 15, 5]),
        ("highway=service,service=emergency_access", [0, 15, 5]),
        ("highway=service,area=yes", [0, 15, 5]),
        ("highway=living_street", [10, 15, 5]),
        ("highway=track", [0, 12, 5]),
        ("highway=path", [0, 12, 5]),
        ("highway=cycleway", [0, 15, 0]),
        ("highway=footway", [0, 4, 5]),
        ("highway=steps", [0, 2, 5]),
        ("highway=bridleway", [0, 0, 0]),
        ("man_made=pier", [0, 4, 5]),
        ("highway=construction,access=yes,foot=yes", [0, 0, 0]),
        ("highway=primary,impassable=yes", [0, 0, 0]),
        ("waterway=river", [0, 0, 0]),
        ("route=ferry", [0, 5, 5]),
        ("route=ferry,ferry=primary", [5, 5, 5]),
        ("route=ferry,motorcar=yes,bicycle=no", [5, 0, 5]),
    ] {
        for (travel, speed) in [Car, Bike, Walk].into_iter().zip(expected) {
            assert_speeds(tags, "", travel, [f64::from(speed); 2]);
        }
    }
}

#[test]
fn the_most_specific_access_tag_decides() {
    for (tags, expected) in [
        ("highway=primary,access=private", [0, 0, 0]),
        ("highway=primary,access=destination", [65, 15, 5]),
        ("highway=primary,access=no,foot=yes", [0, 0, 5]),
        ("highway=primary,access=no,vehicle=yes", [65, 15, 0]),
        ("highway=primary,vehicle=no,bicycle=yes", [0, 15, 5]),
        ("highway=primary,motor_vehicle=no,motorcar=yes", [65, 15, 5]),
        ("highway=primary,motor_vehicle=yes,motorcar=no", [0, 15, 5]),
        ("highway=primary,motor_vehicle=agricultural;forestry", [0, 15, 5]),
        ("highway=primary,motor_vehicle=agricultural; destination", [65, 15, 5]),
        ("highway=primary,access=no,motorcar=unknown", [0, 0, 0]),
        ("highway=primary,bicycle=use_sidepath,foot=no", [65, 0, 0]),
        ("highway=primary,bicycle=dismount", [65, 4, 5]),
        ("highway=footway,access=yes", [0, 4, 5]),
        ("highway=footway,bicycle=yes", [0, 15, 5]),
        ("highway=footway,bicycle=no", [0, 0, 5]),
        ("highway=footway,foot=no", [0, 0, 0]),
        ("highway=steps,bicycle=yes,motorcar=yes", [0, 2, 5]),
        ("highway=cycleway,foot=designated", [0, 15, 5]),
        ("highway=track,motor_vehicle=yes", [10, 12, 5]),
    ] {
        for (travel, speed) in [Car, Bike, Walk].into_iter().zip(expected) {
            assert_speeds(tags, "", travel, [f64::from(speed); 2]);
        }
    }
}

#[test]
fn one_way_rules_bind_cars_and_bikes_but_not_walkers() {
    let [along, against, both, neither] = [[1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [0.0, 0.0]];
    for (tags, expected) in [
        ("oneway=yes", [along, along, both]),
        ("oneway=1", [along, along, both]),
        ("oneway=-1", [against, against, both]),
        ("oneway=alternating", [both, both, both]),
        ("oneway=reversible", [neither, neither, both]),
        ("junction=roundabout", [along, along, both]),
        ("junction=roundabout,oneway=no", [both, both, both]),
        ("oneway=yes,oneway:bicycle=no", [along, both, both]),
        ("oneway=-1,cycleway=opposite_lane", [against, both, both]),
        ("oneway=yes,cycleway:left=lane,cycleway:left:oneway=-1", [along, both, both]),
        ("oneway=yes,cycleway:left:oneway=-1,cycleway:left=separate", [along, along, both]),
        ("oneway=yes,cycleway:right=lane", [along, along, both]),
        ("oneway:bicycle=yes,oneway:foot=-1", [both, along, against]),
        ("motor_vehicle:backward=no", [along, both, both]),
    ] {
        for ((travel, speed), open) in
            [(Car, 25.0), (Bike, 15.0), (Walk, 5.0)].into_iter().zip(expected)
        {
            assert_speeds(&format!("{STREET},{tags}"), "", travel, open.map(|it| it * speed));
        }
    }
    assert_speeds("highway=motorway", "", Car, [90.0, 0.0]);
    assert_speeds("highway=pedestrian,oneway=yes", "", Bike, [4.0, 4.0]);
}

#[test]
fn a_car_averages_four_fifths_of_the_limit() {
    for (tags, expected) in [
        ("maxspeed=50", [40.0; 2]),
        ("maxspeed=30 mph", [0.8 * 30.0 * 1.609344; 2]),
        ("maxspeed=DE:rural", [80.0; 2]),
        ("maxspeed=signals", [25.0; 2]),
        ("maxspeed=50,maxspeed:backward=30", [40.0, 24.0]),
    ] {
        assert_speeds(&format!("{STREET},{tags}"), "", Car, expected);
    }
    assert_speeds("highway=primary,maxspeed=100", "", Bike, [15.0; 2]);
    assert_speeds("highway=primary,maxspeed=10", "", Bike, [10.0; 2]);
}

#[test]
fn a_barrier_stops_those_whom_it_is_for() {
    for (node, expected) in [
        ("barrier=bollard", [0, 15, 5]),
        ("barrier=bollard,bollard=rising", [25, 15, 5]),
        ("barrier=bollard,motorcar=yes", [25, 15, 5]),
        ("barrier=gate", [25, 15, 5]),
        ("barrier=gate,access=private,foot=yes", [0, 0, 5]),
        ("barrier=wall", [0, 0, 0]),
        ("highway=crossing,bicycle=no", [25, 15, 5]),
    ] {
        for (travel, speed) in [Car, Bike, Walk].into_iter().zip(expected) {
            assert_speeds(STREET, node, travel, [f64::from(speed); 2]);
        }
    }
}

#[test]
fn a_ferry_takes_its_duration_whoever_is_on_it() {
    let osm = between_streets("route=ferry,motorcar=yes,duration=00:25", "");
    let places = [(0.0, 0.0), (10.0, 0.0)];
    for travel in [Car, Bike, Walk] {
        assert_eq!(trips(&osm.read(travel, Unit::Min, &places).unwrap())[1][0], 25.0);
        assert_near(osm.steps(travel, &places)[1][0], 10.0);
    }
}

#[test]
fn minutes_take_the_quickest_route_and_lengths_the_shortest() {
    let osm = Osm::default()
        .way("highway=living_street", &[(0.0, 0.0), (10.0, 0.0)])
        .way("highway=primary", &[(0.0, 0.0), (0.0, 2.0), (10.0, 2.0), (10.0, 0.0)]);
    let trip = |unit| trips(&osm.read(Car, unit, &[(-1.0, 0.0), (10.0, 0.0)]).unwrap())[0][1];
    assert_near(trip(Unit::Min), STEP * 0.06 * (1.0 / 15.0 + 14.0 / 65.0));
    assert_near(trip(Unit::Km), 11.0 * STEP / 1000.0);
    assert_near(trip(Unit::Mi), 11.0 * STEP / 1609.344);
}
