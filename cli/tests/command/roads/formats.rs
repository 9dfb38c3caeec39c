//! Each format of roads, sound and damaged.

use minisum::instance::Unit;
use minisum::read::Options;
use minisum::read::TravelMode::{Bike, Car, Walk};
use serde_json::json;

use super::{Osm, STEP, STREET, assert_near, assert_says, on, table, trips};
use crate::Desk;

const BAUTZEN: &[u8] = include_bytes!("../../roads/bautzen.osm.pbf");
const IN_BAUTZEN: &str = include_str!("../../roads/bautzen.csv");

fn plain() -> Options {
    Options::default()
}

#[test]
fn every_encoding_of_an_extract_gives_one_network() {
    let desk = Desk::of_folder("roads");
    for travel in ["car", "bike", "walk"] {
        let files = ["osm.gz", "osm.pbf", "plain.osm.pbf", "located.osm.pbf"];
        let digests = files.map(|file| {
            let line = format!("median bautzen.csv -p 1 --roads bautzen.{file} --travel {travel}");
            desk.json(&line)["options"]["roads_digest"].as_str().unwrap().to_owned()
        });
        assert!(digests.iter().all(|it| *it == digests[0]), "{travel}: {digests:?}");
    }
}

/// A stored result verifies only while its network is built bit for bit, on any platform.
#[test]
fn a_stored_result_still_verifies() {
    let desk = Desk::of_folder("roads");
    for travel in ["car", "bike", "walk"] {
        desk.run(&format!("verify bautzen.csv {travel}.json")).prints(&["options.roads_digest"]);
    }
}

#[test]
fn a_damaged_pbf_file_is_an_error_that_names_the_byte() {
    for length in [20, 60, BAUTZEN.len() / 2, BAUTZEN.len() - 1] {
        let error = on(&BAUTZEN[..length], IN_BAUTZEN, plain()).unwrap_err();
        assert_says(error, &["roads, byte ", "cut short"]);
    }
    assert_says(on([BAUTZEN, b"\0\0"].concat(), IN_BAUTZEN, plain()).unwrap_err(), &["cut short"]);
    let mut flipped = BAUTZEN.to_vec();
    flipped[BAUTZEN.len() / 3] ^= 0x55;
    assert_says(on(flipped, IN_BAUTZEN, plain()).unwrap_err(), &["roads, byte ", "damaged"]);

    let mut unknown = include_bytes!("../../roads/bautzen.plain.osm.pbf").to_vec();
    let at = unknown.windows(4).position(|it| it == b"V0.6").unwrap();
    unknown[at + 3] = b'7';
    assert_says(on(unknown, IN_BAUTZEN, plain()).unwrap_err(), &[r#"needs "OsmSchema-V0.7""#]);
}

#[test]
fn bad_xml_is_an_error_that_names_the_place() {
    let text = Osm::default().way(STREET, &[(0.0, 0.0), (5.0, 0.0)]).text();
    let with = |more: &str| text.replace("</osm>", &format!("{more}</osm>"));
    for (text, words) in [
        (
            text.replace("lon='0.005'", "lon='east'"),
            r#"line 3: expected a number as the lon of <node>"#,
        ),
        (text.replace("lon='0.005'", "lon='500'"), "node 2: lon 500, lat 0 is not on the globe"),
        (text.replace("lon='0.005'", "lon='NaN'"), "node 2: lon NaN"),
        (text.replace("</osm>", ""), "cut short"),
        (text.repeat(2), "line 6: not valid XML: there is more after the root"),
        (with("<node id='2' lon='1' lat='1'/>"), "node 2: the file has two versions"),
        (
            with("<way id='1'><tag k='highway' v='trunk'/></way>"),
            "way 1: the file has two versions",
        ),
        (with("<way id='1'><tag k='access' v='no'/></way>"), "way 1: the file has two versions"),
        (with("<way id='1' visible='false'/>"), "way 1: the file has two versions"),
        (with("<node id='2' visible='false'/>"), "node 2: the file has two versions"),
        (with("<remark>runtime error: Query timed out</remark>"), "the download is incomplete"),
    ] {
        assert_says(on(text, &table(&[(0.0, 0.0)]), plain()).unwrap_err(), &["roads, ", words]);
    }
}

#[test]
fn files_of_editors_and_of_overpass_are_read() {
    let road = "<tag k='highway' v='residential'/></way>";
    let text = format!(
        "<?xml version='1.0'?><osm><way id='-1'><nd ref='-1'/><nd ref='-2' lon='0' lat='0.003'/><nd \
         ref='-3'/>{road}<way id='7' action='delete'><nd ref='-1'/><nd ref='-3'/>{road}<node id='-1' \
         lon='0' lat='0'/><node id='-3' lon='0.004' lat='0'/><node id='9' visible='false'/></osm>"
    );
    let instance = on(text, &table(&[(0.0, 0.0), (4.0, 0.0)]), plain().unit(Unit::M)).unwrap();
    assert_near(trips(&instance)[0][1] / STEP, 3.0 + 5.0);
}

/// Its source, its target, and its keys with their values.
type Edge<'a> = (usize, usize, &'a [(&'a str, &'a str)]);

/// A graph with these nodes and edges, whose keys are called as their ids.
fn graphml(crs: &str, nodes: &[(f64, f64)], edges: &[Edge]) -> String {
    let keys = [
        "x",
        "y",
        "crs",
        "highway",
        "maxspeed",
        "length",
        "geometry",
        "travel_time",
        "speed_kph",
        "oneway",
    ];
    let keys =
        keys.map(|key| format!("<key id='{key}' attr.name='{key}' attr.type='string'/>")).concat();
    let data = |(key, value): &(&str, &str)| format!("<data key='{key}'>{value}</data>");
    let nodes = String::from_iter(nodes.iter().enumerate().map(|(id, (x, y))| {
        format!("<node id='{id}'><data key='x'>{x}</data><data key='y'>{y}</data></node>\n")
    }));
    let edges = String::from_iter(edges.iter().map(|(from, to, values)| {
        let values = String::from_iter(values.iter().map(data));
        format!("<edge source='{from}' target='{to}'>{values}</edge>\n")
    }));
    let crs = data(&("crs", crs));
    format!("<graphml>{keys}<graph edgedefault='directed'>\n{nodes}{edges}{crs}</graph></graphml>")
}

const ENDS: [(f64, f64); 2] = [(0.0, 0.0), (0.01, 0.0)];

#[test]
fn a_place_beside_two_opposite_edges_leaves_in_both_directions() {
    let street = ("highway", "residential");
    let there = [street, ("geometry", "LINESTRING (0 0, 0 0.005, 0.01 0.005, 0.01 0)")];
    let back = [street, ("geometry", "LINESTRING (0.01 0, 0.01 0.005, 0 0.005, 0 0)")];
    let text = graphml("epsg:4326", &ENDS, &[(0, 1, &there), (1, 0, &back)]);
    let trips = trips(&on(text, &table(&[(3.0, 6.0), (7.0, 6.0)]), plain().unit(Unit::M)).unwrap());
    assert_near(trips[0][1] / STEP, 1.0 + 4.0 + 1.0);
    assert_near(trips[1][0] / STEP, 1.0 + 4.0 + 1.0);
}

#[test]
fn a_graph_that_has_lost_its_one_way_streets_gets_a_warning() {
    let text = graphml("epsg:4326", &ENDS, &[(0, 1, &[("oneway", "True")])]);
    let instance =
        on(text.replace("directed", "undirected"), &table(&[(0.0, 0.0)]), plain().unit(Unit::M));
    assert_says(instance.unwrap().warnings().concat(), &["no direction to 1 edge marked oneway"]);
}

#[test]
fn an_edge_takes_its_travel_time_or_else_its_speed_or_else_its_tags() {
    let all = [
        ("travel_time", "90.0"),
        ("speed_kph", "60.0"),
        ("maxspeed", "['50', '25']"),
        ("highway", "['tertiary', 'residential']"),
        ("length", "2000.0"),
    ];
    let trip = |values: &[_], options| {
        let text = graphml("epsg:4326", &ENDS, &[(0, 1, values), (1, 0, values)]);
        on(text, &table(&[(0.0, 0.0), (10.0, 0.0)]), options).map(|it| trips(&it)[0][1])
    };
    for (first, minutes) in [1.5, 2.0, 6.0, 4.8].into_iter().enumerate() {
        assert_near(trip(&all[first..], plain()).unwrap(), minutes);
    }
    assert_says(trip(&all[4..], plain()).unwrap_err(), &["roads, line 4", "no speed; use `unit`"]);
    assert_near(trip(&all[4..], plain().unit(Unit::Km)).unwrap(), 2.0);
    assert_near(trip(&all, plain().travel(Walk)).unwrap(), 24.0);
    assert_says(trip(&[("length", "-1")], plain()).unwrap_err(), &["length -1 is negative"]);
    assert_says(trip(&[("length", "far")], plain()).unwrap_err(), &["expected a number as length"]);
}

#[test]
fn a_graph_keeps_cars_off_its_footways_and_lets_walkers_go_either_way() {
    let way = |highway, length| [("highway", highway), ("length", length)];
    let [there, back, path] =
        [way("primary", "3000"), way("primary", "5000"), way("footway", "2000")];
    let text = graphml("epsg:4326", &ENDS, &[(0, 1, &there), (1, 0, &back), (0, 1, &path)]);
    for (travel, expected) in [(Car, [3.0, 5.0]), (Bike, [2.0, 5.0]), (Walk, [2.0, 2.0])] {
        let options = plain().travel(travel).unit(Unit::Km);
        let trips = trips(&on(&text, &table(&[(0.0, 0.0), (10.0, 0.0)]), options).unwrap());
        assert_eq!([trips[0][1], trips[1][0]], expected);
    }
}

#[test]
fn a_projected_graph_meets_places_in_degrees() {
    // Zone 31 of UTM has 3° E, 0° N at (500000, 0).
    let nodes = [(500_000.0, 0.0), (500_000.0, 2000.0)];
    let values = [("length", "2500")];
    let read = |crs, options: Options| {
        let text = graphml(crs, &nodes, &[(0, 1, &values), (1, 0, &values)]);
        on(text, "lon,lat\n3.001,0\n3,-0.002\n", options.unit(Unit::M))
    };
    for crs in ["EPSG:32631", "+proj=utm +zone=31 +ellps=WGS84 +datum=WGS84 +units=m +no_defs"] {
        assert_near(trips(&read(crs, plain()).unwrap())[0][1] / STEP, 3.0);
    }
    assert_says(read("", plain()).unwrap_err(), &["name it with `crs`"]);
    assert_near(trips(&read("", plain().crs("EPSG:32631")).unwrap())[0][1] / STEP, 3.0);
    let lost = graphml("epsg:4326", &ENDS, &[(0, 7, &values)]);
    assert_says(
        on(lost, &table(&[(0.0, 0.0)]), plain().unit(Unit::M)).unwrap_err(),
        &[r#"no node "7""#],
    );
}

/// A bridge from (500, -300) to (500, 400) crosses the first line, and shares no vertex with it.
const LINES: &str = "LINESTRING (0 0, 800 0, 1000 0)\n\
                     MULTILINESTRING ((800 0, 800 400), (800 400, 500 400, 500 -300))\n";
const BESIDE_LINES: &str = "id,x,y\nA,100,30\nB,460,-200\n";
const ON_LINES: f64 = 30.0 + 700.0 + 400.0 + 300.0 + 600.0 + 40.0;

#[test]
fn lines_are_joined_only_where_they_share_a_vertex() {
    let instance = on(LINES, BESIDE_LINES, plain()).unwrap();
    assert_eq!((trips(&instance)[0][1], instance.unit()), (ON_LINES, None));
}

#[test]
fn a_line_that_ends_on_another_without_a_vertex_is_named() {
    let warnings = |more: &str| {
        let instance =
            on(LINES.to_owned() + more, BESIDE_LINES, plain().crs("EPSG:32631")).unwrap();
        assert_eq!(trips(&instance)[0][1], ON_LINES);
        instance.warnings().concat()
    };
    let loose = warnings("LINESTRING (500 400, 200 0.5)\nLINESTRING (800 400, 900 0)");
    assert_says(loose, &["2 line ends are on or beside another line", "(200, 0.5)"]);
    assert_eq!(warnings("LINESTRING (500 400, 200 2.2, 200 2.1, 200 2)"), "");
}

#[test]
fn a_layer_is_measured_in_its_own_unit_unless_another_is_asked_for() {
    let feet = || plain().crs("EPSG:2263");
    assert_eq!(trips(&on(LINES, BESIDE_LINES, feet()).unwrap())[0][1], ON_LINES);
    let metres = on(LINES, BESIDE_LINES, feet().unit(Unit::M)).unwrap();
    assert!((trips(&metres)[0][1] - ON_LINES * 1200.0 / 3937.0).abs() < 0.005);

    let degrees = json!({"type": "LineString", "coordinates": [[0, 0], [0.01, 0]]}).to_string();
    let instance = on(degrees, &table(&[(1.0, 1.0), (9.0, 0.0)]), plain()).unwrap();
    assert_eq!(instance.unit(), Some(Unit::Km));
    assert_near(trips(&instance)[0][1], 9.0 * STEP / 1000.0);
}

#[test]
fn mercator_is_measured_on_the_globe_once_a_unit_is_asked_for() {
    // This northing is 60° N, where the projection doubles lengths.
    let line = "SRID=3857;LINESTRING (0 8399737.89, 1000 8399737.89)";
    let read = |options: Options| {
        on(line, "x,y\n0,8399737.89\n1000,8399737.89\n", options.crs("EPSG:3857")).unwrap()
    };
    assert_says(&read(plain()).warnings()[0], &["2 times as long", "`unit` m"]);
    assert!(
        (trips(&read(plain().unit(Unit::M)))[0][1] - 500.0 * 6_371_008.8 / 6_378_137.0).abs()
            < 0.01
    );
}

#[test]
fn what_a_layer_cannot_obey_is_refused_or_named() {
    let error = |roads: &str, places, options| on(roads, places, options).unwrap_err();
    assert_says(error(LINES, BESIDE_LINES, plain().travel(Walk)), &["has only lengths"]);
    assert_says(error(LINES, BESIDE_LINES, plain().unit(Unit::Min)), &["has only lengths"]);
    assert_says(error(LINES, BESIDE_LINES, plain().unit(Unit::Km)), &["`unit` needs the unit"]);
    assert_says(error(LINES, BESIDE_LINES, plain().max_snap(9.0)), &["`max_snap` is in metres"]);
    assert_says(error(LINES, "lon,lat\n1,1\n", plain()), &["roads are in an unknown plane"]);
    assert_says(error(LINES, "x,y\n1e6,1e6\n", plain()), &["lie outside the roads"]);
    assert_says(error(LINES, "x,y\n0,0\n1e30,0\n", plain()), &["too long to add up exactly"]);
    assert_says(error("POINT (1 1)", BESIDE_LINES, plain()), &["line 1: a point is no road"]);
    assert_says(error("from,to,length\n1,2,3\n", BESIDE_LINES, plain()), &["expected roads"]);

    let line = json!({"type": "LineString", "coordinates": [[0, 0], [0.01, 0]]});
    let features = [line, json!(null)]
        .map(|it| json!({"type": "Feature", "geometry": it, "properties": {"ONE_WAY": "F"}}));
    let layer = json!({"type": "FeatureCollection", "features": features}).to_string();
    let warnings = on(layer, &table(&[(0.0, 0.0)]), plain()).unwrap().warnings().concat();
    assert_says(warnings, &[r#""ONE_WAY" is not read"#, "left out 1 feature with no line"]);
}

#[test]
fn places_in_a_plane_meet_roads_on_the_globe() {
    let osm = Osm::default().way(STREET, &[(3000.0, 0.0), (3000.0, 20.0)]).text();
    let places = "x,y\n500000,0\n500000,1000\n";
    let instance = on(&osm, places, plain().crs("EPSG:32631").unit(Unit::M)).unwrap();
    // UTM shrinks its meridian by 0.9996, and WGS 84's radius along it is 6,335,439 m here.
    assert!((trips(&instance)[0][1] - 1000.0 / 0.9996 * 6_371_008.8 / 6_335_439.3).abs() < 0.01);
    assert_eq!(instance.customers().points().unwrap()[1].y, 1000.0);
    assert!(!instance.is_geographic());
    assert_says(
        on(&osm, places, plain()).unwrap_err(),
        &["places are in an unknown plane", "`crs`"],
    );

    let assumed = on(&osm, "x,y\n3,0.001\n", plain()).unwrap();
    assert!(assumed.is_geographic());
    assert_says(&assumed.warnings()[0], &["is taken to be in the other's", "`crs`"]);
}
