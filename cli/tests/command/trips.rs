//! Routers' tables, as they come.

use serde_json::json;

use crate::inputs::{inputs, solved};
use crate::{Desk, assert_close};

#[test]
fn trips_do_not_chain_and_their_two_sides_are_apart() {
    let desk = inputs();
    for (arguments, cost, site) in [
        ("od_shortcut.csv -p 1 --nodes od_people.csv --candidates od_sites.csv", 41.0, "T"),
        ("od_shared_ids.csv -p 1", 22.0, "2"),
        ("od_weight.csv -p 1 --format od --weight demand --candidates od_sites.csv", 109.0, "T"),
        ("od_blank.csv -p 1", 12.0, "S"),
        ("od_rownames.csv -p 1", 300.0, "2"),
    ] {
        let (result, warnings) = solved(&desk, arguments, cost);
        assert_eq!((&result["sites"][0]["id"], &*warnings), (&json!(site), ""), "{arguments}");
        assert_eq!((&result["format"], &result["options"]["format"]), (&json!(2), &json!("od")));
    }
    desk.run("median od_weight.csv -p 1 --weight demand").fails(2, &["--format od"]);
}

#[test]
fn a_router_s_other_columns_do_not_get_in_the_way() {
    for (header, row, other) in [
        ("from_id,to_id,travel_time_p25,travel_time_p50", "FROM,TO,1,TIME", "travel_time_p25"),
        (
            "year,origin,destination,walk_distance,travel_time,boardings",
            "2015,FROM,TO,80.5,TIME,1",
            "walk_distance",
        ),
        (
            "origin_id,destination_id,entry_cost,network_cost,exit_cost,total_cost",
            "FROM,TO,1,1,1,TIME",
            "",
        ),
        (
            "ObjectID,Name,OriginID,DestinationID,DestinationRank,Total_TravelTime,Shape_Length",
            "1,A - B,FROM,TO,1,TIME,9",
            "",
        ),
        (
            "OriginOID,DestinationOID,Total_Kilometers,Total_Minutes",
            "FROM,TO,1,TIME",
            "Total_Kilometers",
        ),
    ] {
        let rows = [["1", "1", "5"], ["1", "2", "NULL"], ["2", "1", "7"], ["2", "2", "3"]].map(
            |[from, to, time]| row.replace("FROM", from).replace("TO", to).replace("TIME", time),
        );
        let desk = Desk::new().with("a.csv", format!("{header}\n{}\n", rows.join("\n")));
        let (_, warnings) = solved(&desk, "a.csv -p 1", 12.0);
        assert!(warnings.contains(other) && warnings.is_empty() == other.is_empty(), "{warnings}");
    }
}

#[test]
fn the_geometry_of_a_router_s_layer_is_only_a_drawing() {
    for (kind, [from, to, length], flags) in [
        ("MultiPoint", ["InputID", "TargetID", "Distance"], ""),
        ("LineString", ["origin_id", "destination_id", "total_cost"], ""),
        ("LineString", ["from", "to", "length"], "--format od"),
    ] {
        let features = [(1, 1, 5), (2, 1, 7), (2, 2, 3)].map(|trip| {
            let geometry = json!({"type": kind, "coordinates": [[0, 0], [1, 1]]});
            json!({"type": "Feature", "geometry": geometry, "properties": {from: trip.0, to: trip.1, length: trip.2}})
        });
        let layer = json!({"type": "FeatureCollection", "features": features});
        solved(
            &Desk::new().with("a.geojson", layer.to_string()),
            &format!("a.geojson -p 1 {flags}"),
            12.0,
        );
    }
}

#[test]
fn a_plain_header_is_an_edge_list_with_a_warning_where_that_matters() {
    let desk = inputs()
        .with("metric.csv", "from,to,length\na,a,0\na,b,2\nb,a,2\nb,b,0\n")
        .with("detour.csv", "from,to,length\na,a,0\na,b,9\nb,a,2\nb,b,0\n")
        .with("roads.csv", "from_id,to_id,travel_time\na,b,1\nb,c,2\nc,d,3\n");
    assert!(solved(&desk, "od_weight.csv -p 1", 20.0).1.contains("--format od"));
    assert!(solved(&desk, "detour.csv -p 1", 2.0).1.contains("--format od"));
    assert_eq!(solved(&desk, "detour.csv -p 1 --format edges", 2.0).1, "");
    assert_eq!(solved(&desk, "metric.csv -p 1", 2.0).1, "");
    desk.run("median roads.csv -p 1").fails(2, &["--format od", "--format edges"]);
    solved(&desk, "roads.csv -p 1 --format edges", 8.0);
}

#[test]
fn a_router_s_header_does_not_make_trips_of_places_or_roads() {
    let places = "id,x,y,IN_FID,NEAR_FID,NEAR_DIST\nA,0,0,1,7,3\nB,30,40,2,7,4\n";
    solved(&Desk::new().with("a.csv", places), "a.csv -p 1", 50.0);
    for rows in
        ["1,2,3\n1,3,4\n1,4,5\n2,5,1\n", "1,2,3\n2,1,3\n2,3,4\n3,2,4\n3,4,5\n4,3,5\n4,4,1\n"]
    {
        let run = Desk::new().pipe("median - -p 2", &format!("from_id,to_id,cost\n{rows}"));
        run.fails(2, &["--format edges"]);
    }
}

#[test]
fn a_join_does_not_go_by_row_numbers() {
    let desk = Desk::new()
        .with("a.csv", "from_id,to_id,cost\n1,1,0\n1,2,5\n2,1,5\n2,2,0\n")
        .with("people.csv", "fid,from_id,population\n1,2,100\n2,1,1\n")
        .with("both.csv", "id,from_id,population\n1,2,100\n2,1,1\n")
        .with("open.csv", "\"\",\"x\"\n\"1\",2\n");
    for flag in ["--nodes people.csv", "--existing-file open.csv"] {
        assert_eq!(solved(&desk, &format!("a.csv -p 1 {flag}"), 5.0).0["sites"][0]["id"], "2");
    }
    desk.run("median a.csv -p 1 --nodes both.csv").fails(2, &["--id"]);
}

#[test]
fn every_row_is_used_or_counted() {
    let trips =
        |rows: &str| format!("from_id,to_id,travel_time\na,S,5\na,T,1\nb,S,7\nb,T,3\n{rows}");
    let desk = Desk::new()
        .with("a.csv", trips(""))
        .with("again.csv", trips("a,S,5\n"))
        .with("other.csv", trips("a,S,6\n"))
        .with("cut.csv", trips("c,S"))
        .with("late.csv", "from_id;to_id;travel_time\na;S;1,500\nb;S;2,5\n")
        .with("sites.csv", "id\nS\nU\n")
        .with("few.csv", "id,pop\na,1\n")
        .with("more.csv", "id,pop\na,1\nb,1\nc,1\n")
        .with("names.csv", "id,tract_code,pop\n1,b,10\n2,a,1\n");
    assert!(solved(&desk, "again.csv -p 1", 4.0).1.contains("left out 1 row"));
    let (_, warnings) = solved(&desk, "a.csv -p 1 --candidates sites.csv", 12.0);
    assert!(warnings.contains("left out 2 trips") && warnings.contains("\"U\""), "{warnings}");
    solved(&desk, "late.csv -p 1", 4.0);
    solved(&desk, "a.csv -p 1 --nodes names.csv", 31.0);
    for (arguments, words) in [
        ("other.csv", ["line 6", "line 2"]),
        ("cut.csv", ["line 6", "ends before"]),
        ("a.csv --nodes few.csv", ["\"b\"", "not listed"]),
        ("a.csv --nodes more.csv", ["customer c", "no route"]),
    ] {
        desk.run(&format!("median {arguments} -p 1")).fails(2, &words);
    }
}

#[test]
fn routers_json_gives_times_unless_distances_are_asked_for() {
    let (times, distances) = (json!([[5, null], [7, 3]]), json!([[1, 2], [9, 4]]));
    let entry = |from: usize, to: usize| json!({"from_index": from, "to_index": to, "time": times[from][to], "distance": distances[from][to]});
    let at = json!([{"location": [8.5, 47.0]}, {"location": [7.5, 46.0]}]);
    for answer in [
        json!({"code": "Ok", "durations": times, "distances": distances, "sources": at, "destinations": at}),
        json!({"sources_to_targets": {"durations": times, "distances": distances}, "units": "miles"}),
        json!({"sources_to_targets": ([0, 1].map(|from| [entry(from, 0), entry(from, 1)]))}),
    ] {
        let desk =
            Desk::new().with("a.json", answer.to_string()).with("b.json", format!("{answer:#}"));
        assert!(solved(&desk, "a.json -p 1", 12.0).1.contains("--length distance"));
        assert_eq!(solved(&desk, "b.json -p 1 --length distance", 6.0).0["sites"][0]["id"], "1");
    }
    for (answer, words) in [
        (r#"{"code": "TooBig", "message": "Too many"}"#, "TooBig"),
        (r#"{"durations": [[1, 2], [3]]}"#, "source 1"),
        (r#"{"durations": [[1, -2]]}"#, "negative"),
        (r#"{"durations": [[1]], "sources": []}"#, "sources"),
        (r#"{"durations": [[1, 2], [3"#, "not valid JSON"),
    ] {
        Desk::new().pipe("median - -p 1", answer).fails(2, &[words]);
    }
}

#[test]
fn san_francisco_and_helsinki_give_the_published_figures() {
    let Some(data) = std::env::var_os("MINISUM_DATA") else {
        use std::io::Write;
        // Written past the test harness, which hides the output of a test that passes.
        return drop(writeln!(std::io::stderr(), "skipped: set MINISUM_DATA to test real trips"));
    };
    let read =
        |name: &str| std::fs::read(std::path::Path::new(&data).join("trips").join(name)).unwrap();
    let desk = Desk::new()
        .with("sf.csv", read("SF_network_distance_candidateStore_16_censusTract_205_new.csv"))
        .with("tracts.csv", read("SF_demand_205_centroid_uniform_weight.csv"))
        .with("stores.csv", read("SF_store_site_16_longlat.csv"))
        .with("helsinki.csv", read("r5py_helsinki_walking_times.csv"));
    let flags = "--format od --from DestinationName --to name --length distance";
    desk.run("median sf.csv -p 4").fails(2, &[flags]);
    solved(&desk, &format!("sf.csv -p 4 {flags}"), 2_848_268_129.714_5);
    let places = "--nodes tracts.csv --candidates stores.csv --weight POP2000";
    solved(&desk, &format!("sf.csv -p 4 {flags} {places}"), 2_848_268_129.714_5);
    let center = desk.json(&format!("center sf.csv -p 4 {flags}"))["cost"].as_f64().unwrap();
    assert_close(&json!((center * 1e4).round()), 74_030_638.0);
    solved(&desk, "helsinki.csv -p 3", 1144.0);
}
