//! Loads and parts in the text, the tables, the layers and the pictures.

use serde_json::{Value, json};

use crate::Desk;

/// S and T hold 8 each. B sends 2 to S and 6 to T, and its other 2 go unserved.
const SPLIT: &str =
    "median homes.csv --candidates sites.csv -p 2 --capacity 8 --split --unserved-cost 20";

fn desk() -> Desk {
    Desk::new()
        .with("homes.csv", "id,x,y,weight\nA,0,0,6\nB,1,0,10\nC,10,0,2\n")
        .with("sites.csv", "id,x,y\nS,0,0\nT,10,0\n")
        .with("times.csv", ",S,T,weight\nA,0,10,6\nB,1,9,3\n")
}

#[test]
fn the_text_has_each_load_against_its_capacity() {
    let run = desk().run(SPLIT);
    let text = Vec::from_iter(run.done().out.split_whitespace()).join(" ");
    for words in [
        "Capacity 8 at each site Load the weight; a customer may be split among sites",
        "Site Customers Load Capacity Used",
        "S 2 8 8 100%",
        "(unserved) 1 2",
        "Left out 1 customer (1 only in part), of weight 2 B (2 of 10)",
        "Pass a nearer site 1 customer, of weight 6",
        "Divided 1 customer",
        "Cost 96 ",
    ] {
        assert!(text.contains(words), "{words} in {}", run.out);
    }
}

#[test]
fn a_table_has_a_row_for_each_part_and_for_the_rest() {
    let desk = desk();
    desk.run(&format!("{SPLIT} -o plan.csv")).done();
    assert_eq!(
        desk.read("plan.csv"),
        "id,x,y,weight,load,share,site,site_index,distance,served,passes_nearer\n\
         A,0,0,6,6,1,S,0,0,true,false\n\
         B,1,0,6,6,0.6,T,1,9,true,true\n\
         B,1,0,2,2,0.2,S,0,1,true,false\n\
         B,1,0,2,2,0.2,,,,false,false\n\
         C,10,0,2,2,1,T,1,0,true,false\n"
    );
    desk.run("median times.csv -p 2 --capacity 1 --load none -o whole.csv").done();
    let rows = "id,weight,load,site,site_index,distance,passes_nearer\n\
                A,6,1,S,0,0,false\nB,3,1,T,1,9,true\n";
    assert_eq!(desk.read("whole.csv"), rows);
}

#[test]
fn layers_have_loads_and_one_of_them_the_parts() {
    let desk = desk();
    desk.run(&format!("{SPLIT} -o plan.geojson -o plan.gpkg")).done();
    let layer: Value = serde_json::from_str(&desk.read("plan.geojson")).unwrap();
    let of = |kind: &str, key: &str| {
        let all = layer["features"].as_array().unwrap().iter().map(|it| &it["properties"]);
        Value::from_iter(all.filter(|it| it["kind"] == kind).map(|it| it[key].clone()))
    };
    assert_eq!(
        [of("site", "load"), of("site", "capacity")],
        [json!([8.0, 8.0]), json!([8.0, 8.0])]
    );
    assert_eq!(of("customer", "load"), json!([6.0, 10.0, 2.0]));
    assert_eq!(of("customer", "served"), json!([true, false, true]));
    assert_eq!(of("customer", "passes_nearer"), json!([false, true, false]));
    assert_eq!(of("part", "site"), json!(["S", "T", "S", null, "T"]));
    for file in ["plan.geojson", "plan.gpkg"] {
        desk.run(&format!("median {file}:parts -p 1")).prints(&["5 customers"]);
        let again =
            format!("median homes.csv --candidates {file}:sites -p 2 --capacities capacity");
        assert_eq!(desk.json(&format!("{again} --split --unserved-cost 20"))["cost"], 96.0);
    }
}

#[test]
fn pictures_show_how_full_each_site_is() {
    let desk = desk();
    desk.run(&format!("{SPLIT} -o map.svg")).done();
    let map = desk.read("map.svg");
    for words in ["how full they are", "a smaller part goes there", "1 not fully served"] {
        assert!(map.contains(words), "{words}");
    }
    desk.run("median times.csv -p 2 --capacity 7 -o bars.svg").done();
    assert!(["6 of 7", "3 of 7"].iter().all(|words| desk.read("bars.svg").contains(words)));
}

#[test]
fn streets_are_not_coloured_by_the_nearest_site() {
    let street = json!({"type": "LineString", "coordinates": [[7.0, 50.0], [7.01, 50.0]]});
    let desk = Desk::new()
        .with("street.geojson", street.to_string())
        .with("homes.csv", "lon,lat\n7.0,50.0\n7.001,50.0\n7.002,50.0\n7.01,50.0\n");
    let run = desk.run("median homes.csv --roads street.geojson -p 2 --capacity 2 -o map.svg");
    run.prints(&["optimal"]);
    assert!(!desk.read("map.svg").contains("Streets, in their site"));
}
