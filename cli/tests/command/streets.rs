//! Maps and tables of places on streets.

use crate::Desk;

/// A street along the equator, of which the 2,224 m between the two homes are in view.
const STREET: &str = r#"<osm version="0.6">
<node id="1" lon="9" lat="0"/><node id="2" lon="10.004" lat="0"/><node id="3" lon="11" lat="0"/>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="residential"/></way>
</osm>"#;
const HOMES: &str = "id,lon,lat\nA,10,0\nB,10.02,0\n";

const BLUE: &str = "#0072b2";
const ORANGE: &str = "#e69f00";
const GREY: &str = "#cccccc";

fn map(command: &str, flags: &str) -> String {
    let desk = Desk::new().with("a.csv", HOMES).with("a.osm", STREET);
    desk.run(&format!("{command} a.csv --roads a.osm {flags} -o a.svg")).done();
    desk.read("a.svg")
}

/// The metres of street that are drawn in a colour, as measured by the distance between the homes.
fn metres(map: &str, colour: &str) -> f64 {
    let number = |text: &str| text.split('"').next().unwrap().parse::<f64>().unwrap();
    let (scale, streets) = map.split_once("scale(").unwrap().1.split_once(')').unwrap();
    let [a, b] = [1, 2].map(|home| number(streets.split(r#"<circle cx=""#).nth(home).unwrap()));
    let paths = streets.split("</g>").next().unwrap().lines().filter(|it| it.contains(colour));
    let mut steps = 0.0;
    for path in paths.map(|line| line.split(r#" d=""#).nth(1).unwrap().replace('-', " -")) {
        for part in path.split('m') {
            // Each pair after the move is a step, and none leads north or south.
            steps += part.split_whitespace().skip(2).map(number).map(f64::abs).sum::<f64>();
        }
    }
    steps * number(scale) * 2224.0 / (a - b).abs()
}

/// The map goes on for 28 of its pixels beyond each home, and they are 666 apart.
const BEYOND: f64 = 2224.0 * 28.0 / 666.0;

#[track_caller]
fn assert_drawn(map: &str, expected: [f64; 3]) {
    let found = [BLUE, ORANGE, GREY].map(|colour| metres(map, colour));
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 3.0), "{found:?} in {map}");
}

#[test]
fn two_sites_share_the_street_between_them() {
    for (command, flags) in [("median", "-p 2"), ("center", "-p 2"), ("rollout", "--steps 2")] {
        let map = map(command, flags);
        assert_drawn(&map, [1112.0 + BEYOND, 1112.0 + BEYOND, 0.0]);
        assert!(map.contains("© OpenStreetMap contributors"));
    }
}

#[test]
fn a_street_is_grey_beyond_the_radius_and_there_is_no_circle() {
    for (command, flags) in [("cover", ""), ("median", "-p 2")] {
        let map = map(command, &format!("--unit m --within 500 {flags}"));
        assert_drawn(&map, [500.0 + BEYOND, 500.0 + BEYOND, 1224.0]);
        assert!(map.contains("within 500 m") && map.contains("out of reach"));
        assert!(!map.contains(">Reach<"));
    }
}

#[test]
fn trips_in_minutes_are_shown_over_a_scale_of_length() {
    let desk = Desk::new().with("a.csv", HOMES).with("a.osm", STREET);
    let run = desk.run("median a.csv --roads a.osm --travel walk -p 1 -o a.svg");
    run.prints(&["on foot", "Mean min", "from a road"]);
    assert!(desk.read("a.svg").contains(">0.5 km<"));
}

#[test]
fn the_table_of_a_town_has_the_optimum_of_its_streets() {
    let desk = Desk::new();
    let samples = concat!(env!("CARGO_MANIFEST_DIR"), "/samples");
    let town = format!("'{samples}/monaco_homes.csv' --roads '{samples}/monaco.osm.gz' --within 2");
    desk.run(&format!("trips {town} -o trips.csv")).done();
    let costs = [town.as_str(), "trips.csv --within 2"].map(|input| {
        let result = desk.json(&format!("cover {input} -p 2"));
        assert_eq!(result["status"], "optimal");
        result["cost"].as_f64().unwrap()
    });
    assert!(costs[0] == costs[1] && costs[0] > 0.0, "{costs:?}");
}
