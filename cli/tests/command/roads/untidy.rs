//! Where places join, on maps with gaps, stubs, scraps and islands.

use minisum::instance::{Distances, Unit};
use minisum::read::Options;
use minisum::read::TravelMode::{Car, Walk};

use super::{Osm, STEP, STREET, assert_near, assert_says, on, table, trips};

/// A street of 100 steps along the equator.
fn main_street() -> Osm {
    Osm::default().way(STREET, &[(0.0, 0.0), (40.0, 0.0), (60.0, 0.0), (100.0, 0.0)])
}

#[test]
fn a_trip_is_a_leg_a_route_and_a_leg() {
    let places = [(10.0, 1.0), (25.0, -2.0), (25.0, 3.0), (103.0, 4.0), (10.0, 1.0)];
    let steps = main_street().steps(Car, &places);
    for (to, expected) in
        [0.0, 1.0 + 15.0 + 2.0, 1.0 + 15.0 + 3.0, 1.0 + 90.0 + 5.0, 0.0].into_iter().enumerate()
    {
        assert_near(steps[0][to], expected);
    }
    assert_near(steps[1][2], 2.0 + 3.0);
}

#[test]
fn chains_are_contracted_and_lengths_are_whole_grains() {
    let path = Vec::from_iter((0..=50).map(|x| (f64::from(x), f64::from(x % 2))));
    let osm = Osm::default().way(STREET, &path[..=20]).way("highway=primary", &path[20..]);
    for (unit, grains) in [(Unit::Min, 65_536.0), (Unit::M, 1024.0), (Unit::Km, 1_048_576.0)] {
        let instance = osm.read(Car, unit, &[(-1.0, -1.0), (10.3, 0.5)]).unwrap();
        let Distances::Network(network) = instance.distances() else { panic!("no network") };
        // The street's two ends, the point at which the second place joins, and the places.
        assert_eq!((network.nodes(), network.edges().len(), network.is_directed()), (5, 4, false));
        assert!(network.edges().iter().all(|edge| (edge.length * grains).fract() == 0.0));
        assert!(instance.unit() == Some(unit) && instance.candidates_are_customers());
    }
}

#[test]
fn a_trip_is_the_same_whichever_other_places_there_are() {
    let mut places = vec![(3.3, 1.0), (91.7, -1.0)];
    let alone = main_street().steps(Car, &places)[0][1];
    places.extend((0..40).map(|at| (f64::from(at) * 2.37, 0.5)));
    assert_eq!(main_street().steps(Car, &places)[0][1], alone);
}

#[test]
fn the_way_back_on_a_roundabout_is_the_rest_of_it() {
    let ring = [(0.0, 0.0), (10.0, 0.0), (10.0, 10.0), (0.0, 10.0), (0.0, 0.0)];
    let osm = Osm::default().way("highway=primary,junction=roundabout", &ring);
    let steps = osm.steps(Car, &[(2.0, -1.0), (5.0, -1.0)]);
    assert_near(steps[0][1], 1.0 + 3.0 + 1.0);
    assert_near(steps[1][0], 1.0 + 37.0 + 1.0);
}

#[test]
fn a_way_is_split_where_a_node_is_missing() {
    let osm = Osm::default()
        .way(STREET, &[(0.0, 0.0), (4.0, 0.0), (5.0, 0.0), (6.0, 0.0), (10.0, 0.0)])
        .way(STREET, &[(0.0, 0.0), (0.0, 7.0), (10.0, 7.0), (10.0, 0.0)]);
    let text = osm.text().replace("<node id='3'", "<node id='333'");
    let places = table(&[(4.0, 0.0), (6.0, 0.0)]);
    let instance = on(text, &places, Options::default().unit(Unit::M)).unwrap();
    assert_near(trips(&instance)[0][1] / STEP, 4.0 + 24.0 + 4.0);
    assert_says(
        &instance.warnings()[0],
        &["roads: the file lacks 1 node of 1 road, such as way 1"],
    );
}

#[test]
fn a_place_passes_over_the_roads_that_it_cannot_use() {
    let beside = [(40.0, 0.0), (40.0, 3.0), (60.0, 3.0), (60.0, 0.0)];
    for osm in [
        main_street().way("highway=service", &[(49.0, 3.0), (51.0, 3.0)]),
        main_street().way("highway=primary,oneway=yes", &beside[..3]),
        main_street().way("highway=primary,oneway=-1", &beside[..3]),
        main_street().way("highway=motorway,oneway=no", &beside),
        main_street().way("highway=primary,tunnel=yes", &beside),
        main_street().way("route=ferry,motorcar=yes", &beside),
        // An estate behind a private drive.
        main_street()
            .way("highway=service,access=private", &beside[..2])
            .way(STREET, &beside[1..3]),
    ] {
        assert_near(osm.steps(Car, &[(50.0, 3.5), (0.0, 0.0)])[0][1], 3.5 + 50.0);
    }
    let usable = main_street().way("highway=primary,tunnel=building_passage", &beside);
    assert_near(usable.steps(Car, &[(50.0, 3.5), (0.0, 0.0)])[0][1], 0.5 + 10.0 + 3.0 + 40.0);
}

#[test]
fn an_island_is_used_and_its_places_are_named() {
    let osm = main_street().way(STREET, &[(0.0, 20.0), (30.0, 20.0)]);
    let places = [(1.0, 21.0), (0.0, 0.0), (50.0, 0.0), (9.0, 0.0), (7.0, 21.0)];
    let instance = osm.read(Walk, Unit::M, &places).unwrap();
    assert_near(trips(&instance)[0][4] / STEP, 1.0 + 6.0 + 1.0);
    assert_eq!(trips(&instance)[0][1], f64::INFINITY);
    assert_says(&instance.warnings()[0], &["2 customers are cut off", r#""p0", "p4""#]);

    let with_ferry = osm.way("route=ferry", &[(0.0, 0.0), (0.0, 20.0)]);
    assert!(with_ferry.read(Walk, Unit::M, &places).unwrap().warnings().is_empty());
    assert_near(with_ferry.steps(Walk, &places)[0][1], 1.0 + 1.0 + 20.0);
}

#[test]
fn an_island_beside_a_continent_needs_25_km_of_road() {
    let trip = |length: f64| {
        let continent = Osm::default().way(STREET, &[(0.0, 0.0), (0.0, -5000.0)]);
        let osm = continent.way(STREET, &[(0.0, 20.0), (length / STEP, 20.0)]);
        let instance = osm.read(Walk, Unit::M, &[(0.0, 0.0), (0.0, 20.0)]).unwrap();
        (trips(&instance)[0][1] / STEP, instance.warnings().concat())
    };
    assert_eq!(trip(25_100.0).0, f64::INFINITY);
    assert_near(trip(24_900.0).0, 20.0);
    assert_says(trip(24_900.0).1, &["from a usable road", r#""p1" (2,224 m)"#]);
}

#[test]
fn a_one_way_route_between_two_towns_is_kept() {
    let osm = main_street()
        .way(STREET, &[(0.0, 2.0), (-50.0, 2.0)])
        .way("highway=primary,oneway=yes", &[(0.0, 0.0), (0.0, 1.0), (0.0, 2.0)]);
    let steps = osm.steps(Car, &[(5.0, 0.0), (-6.0, 2.0)]);
    assert_near(steps[0][1], 5.0 + 2.0 + 6.0);
    assert_eq!(steps[1][0], f64::INFINITY);
}

#[test]
fn far_places_are_named_from_the_farthest() {
    let places = table(&[(0.0, 1.0), (10.0, 5.0), (20.0, 9.0)]);
    let warnings =
        |options| on(main_street().text(), &places, options).unwrap().warnings().to_vec();
    let named = [r#"2 customers are more than 500 m"#, r#""p2" (1,001 m), "p1" (556 m);"#];
    assert_says(&warnings(Options::default())[0], &named);
    assert_says(&warnings(Options::default().max_snap(100.0))[0], &["3 customers", "(111 m)"]);
    assert!(warnings(Options::default().max_snap(1002.0)).is_empty());
}

#[test]
fn places_outside_the_roads_are_refused_with_both_extents() {
    let osm = Osm::default().way(STREET, &[(2000.0, 48_000.0), (2010.0, 48_010.0)]);
    let error = |places: &[_]| osm.read(Car, Unit::M, places).unwrap_err();
    let extents = ["customers lie outside", "(5, 6) to (7, 8)", "(2, 48) to (2.01, 48.01)"];
    assert_says(error(&[(5000.0, 8000.0), (7000.0, 6000.0)]), &extents);
    assert_says(error(&[(48_005.0, 2005.0)]), &["are lat and lon swapped?"]);

    let options =
        Options::default().in_memory("lots", table(&[(0.0, 0.0)]).as_bytes()).candidates("lots");
    let error = on(osm.text(), &table(&[(2000.0, 48_000.0)]), options).unwrap_err();
    assert_says(error, &["lots: the candidates lie outside"]);
}

#[test]
fn a_street_may_cross_the_antimeridian() {
    let osm = Osm::default().way(STREET, &[(179_990.0, 0.0), (-179_990.0, 0.0)]);
    let steps = osm.steps(Car, &[(179_995.0, 1.0), (-179_998.0, 1.0), (180_006.0, 1.0)]);
    assert_near(steps[0][1], 1.0 + 7.0 + 1.0);
    assert_near(steps[0][2], 1.0 + 11.0 + 1.0);
}

#[test]
fn places_far_from_roads_that_cross_the_antimeridian_are_outside_them() {
    let osm = Osm::default().way(STREET, &[(179_990.0, -5.0), (-179_990.0, 5.0)]);
    assert_says(
        osm.read(Car, Unit::M, &[(10_000.0, 0.0)]).unwrap_err(),
        &["lie outside the roads"],
    );
}

#[test]
fn lines_that_are_split_at_the_antimeridian_are_joined() {
    let lines = r#"{"type": "MultiLineString",
        "coordinates": [[[179.99, 0], [180, 0]], [[-180, 0], [-179.99, 0]]]}"#;
    let places = table(&[(179_995.0, 0.0), (-179_998.0, 0.0)]);
    let instance = on(lines, &places, Options::default().unit(Unit::M)).unwrap();
    assert_near(trips(&instance)[0][1] / STEP, 7.0);
}

#[test]
fn a_file_with_no_road_to_join_is_refused() {
    let error = |tags| {
        let osm = Osm::default().way(tags, &[(0.0, 0.0), (1.0, 0.0)]);
        osm.read(Car, Unit::M, &[(0.0, 0.0)]).unwrap_err()
    };
    assert_says(error("highway=footway"), &["roads: there are no roads for `travel` car"]);
    assert_says(error("highway=primary,oneway=yes"), &["no place can join these roads"]);
}
