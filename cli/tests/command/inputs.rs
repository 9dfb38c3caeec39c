//! Tables that could be taken for another problem.

use serde_json::{Value, json};

use crate::{Desk, assert_close};

/// What the six towns cost with two sites, by the haversine formula and enumeration.
const TOWNS: f64 = 2_441_669.434_847;

pub(crate) fn inputs() -> Desk {
    Desk::of_folder("inputs")
}

/// Solves a median, and has it checked without flags. Returns the result and the warnings.
#[track_caller]
pub(crate) fn solved(desk: &Desk, arguments: &str, cost: f64) -> (Value, String) {
    let run = desk.run(&format!("median {arguments} --json"));
    let result = run.json();
    assert_close(&result["cost"], cost);
    let check = desk.verify(arguments.split(' ').next().unwrap(), &result);
    assert_eq!(check.done().err, run.err, "{arguments}");
    (result, run.err)
}

#[test]
fn tables_that_have_one_right_reading_get_it() {
    let desk = inputs();
    for (arguments, cost, site) in [
        ("01_edges_as_matrix.csv -p 1", 21.0, "4"),
        ("01_points_as_matrix.csv -p 2 --lat lat_wgs84 --lon lon_wgs84", TOWNS, "Dunn"),
        ("02_points_as_edges.csv -p 2 --lat lat --lon lon", TOWNS, "Dunn"),
        ("02_points_as_edges.csv -p 2 --format points", TOWNS, "Dunn"),
        ("02_matrix_as_points.csv -p 1", 18.0, "Y"),
        ("04_first_row_lost.csv -p 2 --lat 2 --lon 3 --weight 4", TOWNS, "4"),
        ("04_first_row_lost_matrix.csv -p 1", 18.0, "C"),
        ("05_row_ids_as_candidate.csv -p 1", 18.0, "S3"),
        ("05_header_as_customer.csv -p 1 --format matrix", 18.0, "103"),
        ("05_header_as_customer.csv -p 1", 18.0, "103"),
        ("05_candidate_as_weight.csv -p 1", 18.0, "W"),
        ("08_dot_thousands.csv -p 2 --decimal comma", TOWNS, "Dunn"),
        ("09_weight_flag.vrp -p 1 --weight demand", 45.0, "2"),
        ("09_weight_kg.csv -p 2 --weight demand", TOWNS, "Dunn"),
        ("09_demand_as_length.csv -p 1", 21.0, "4"),
        ("10_date_nodes.xlsx -p 1", 4.0, "C"),
        ("20_header_newline.csv -p 2", TOWNS, "Dunn"),
        ("20_address_newline.csv -p 2", TOWNS, "Dunn"),
        ("20_matrix_offset.xlsx -p 1", 18.0, "C"),
        ("20_times.xlsx -p 1", 72.0, "B"),
        ("20_title_words.csv -p 2", TOWNS, "Dunn"),
        ("20_long_dd.csv -p 2", TOWNS, "Dunn"),
        ("20_edges_no_header.csv -p 1 --format edges", 21.0, "D"),
        ("20_array.json -p 2", TOWNS, "Dunn"),
        ("20_demand_order.vrp -p 1", 45.0, "2"),
        ("pandas_matrix.csv -p 1 --id zone", 1400.0, "South"),
        ("pandas_matrix.csv -p 1", 1400.0, "South"),
        ("matrix_numeric_ids.csv -p 1 --format matrix", 7.0, "101"),
        ("inf_first_row.csv -p 1", 11.0, "B"),
        ("three_people.csv -p 1 --nodes odd_header_nodes.csv", 124.0, "A"),
        ("durations.xlsx -p 1 --sheet Drive", 80.0, "North"),
        ("oneway.csv -p 1 --nodes osm_nodes.csv --directed", 30.0, "3"),
    ] {
        let (result, warnings) = solved(&desk, arguments, cost);
        assert_eq!((&result["sites"][0]["id"], &*warnings), (&json!(site), ""), "{arguments}");
        assert_eq!(result["format"], 1);
    }
}

#[test]
fn a_table_with_two_readings_or_a_fault_is_refused_with_the_way_on() {
    let desk = inputs();
    for (arguments, words) in [
        ("01_points_as_matrix.csv", &["--lat lat_wgs84 --lon lon_wgs84", "--format matrix"][..]),
        ("01_customer_as_matrix.csv", &["--lat gps_lat --lon gps_lon"]),
        ("02_points_as_edges.csv", &["--format points", "--format edges"]),
        ("03_open_quote.csv", &["line 3", "a quote is not closed"]),
        ("08_dot_thousands.csv", &["12.500", "--decimal"]),
        ("08_unquoted_thousands.csv", &["line 2", "12,500"]),
        ("09_weight_kg.csv", &["demand", "Weight (kg)", "--weight"]),
        ("10_other_sheet.xlsx", &["Customers", "Depots", "--sheet"]),
        ("20_edge_data.tsp", &["EDGE_DATA_SECTION"]),
        ("20_edges_no_header.csv", &["--format edges", "--format od"]),
        ("pandas_points.csv", &["--lat breite --lon laenge"]),
        ("na_first_row.csv --format matrix", &["c1", "no route"]),
        ("blank_first_row.csv --format matrix", &["c1", "no route"]),
    ] {
        desk.run(&format!("median {arguments} -p 1")).fails(2, words);
    }
    desk.run("stream 03_open_quote.csv --open-cost 1").fails(2, &["line 3", "quote"]);
    desk.run("stream 08_stream_thousands.csv --open-cost 1e9").fails(2, &["line 3", "--decimal"]);
}

#[test]
fn what_is_probably_not_meant_gets_a_warning() {
    let desk = inputs()
        .with("seats.csv", "name,x,y,capacity,is_existing\na,0,0,5,no\n")
        .with("sum.csv", "x,y,pop\n0,0,2\n1,0,3\n2,0,4\n3,0,5\n0,0,14\n")
        .with("accents.csv", "from,to,length\nZ\u{fc}rich,Bern,1\nBern,Zu\u{308}rich,2\n")
        .with("back.csv", "source,target,cost,reverse_cost\n1,2,3,9\n")
        .with("costs.csv", ",A,B\nu,1,2\nfixed_cost,50,60\n")
        .with("half.csv", ",a,b,c\na,0,,\nb,1,0,\nc,2,3,0\n")
        .with("once.csv", "u,v,length,oneway\n1,2,5,False\n2,3,5,True\n")
        .with("split.csv", "x,y,pop,notes\n0,0,12,500,\n1,0,3,400,\n");
    for (arguments, words) in [
        ("06_totals_row.csv", "\"Total\" is read as a customer"),
        ("06_totals_row_matrix.csv", "\"Total\" is read as a customer"),
        ("sum.csv", "is the sum of the others"),
        ("09_weight_no_warning.csv", "\"orders\""),
        ("09_weight_missing.jsonl", "line 4"),
        ("10_formulas_uncomputed.xlsx", "every weight is 0"),
        ("10_node_case.csv", "\"Borg\" and \"borg\""),
        ("accents.csv", "are two nodes"),
        ("20_side_note.xlsx", "to the right of the table"),
        ("20_title_numbers.csv", "left out 1 line"),
        ("oneway.csv --nodes osm_nodes.csv", "--directed"),
        ("once.csv --directed", "no row back"),
        ("seats.csv", "\"capacity\" is not used"),
        ("seats.csv", "--existing-column"),
        ("back.csv", "\"reverse_cost\" is not used"),
        ("costs.csv", "the row \"fixed_cost\""),
        ("seats.csv --existing-file seats.csv", "every site in this file is open"),
        ("half.csv", "fill them in"),
        ("split.csv", "12,500"),
    ] {
        desk.run(&format!("median {arguments} -p 1")).fails(0, &[words]);
    }
    solved(&desk, "20_side_note.xlsx -p 2", TOWNS);
    solved(&desk, "20_title_numbers.csv -p 2", TOWNS);
}

#[test]
fn a_key_is_a_better_id_than_a_date_or_a_tag() {
    let desk = inputs();
    assert_eq!(
        desk.json("median date_id.csv -p 1")["options"]["reading"]["input"]["columns"]["id"],
        "storenum"
    );
    let id = desk.json("median xy_degrees.csv -p 1")["sites"][0]["id"].take();
    assert!(["11", "12", "13", "14"].map(Value::from).contains(&id), "{id}");
}

#[test]
fn a_matrix_needs_evidence() {
    for (text, flag) in [
        (",szer,dl,ludnosc\n0,52.5,13.4,900\n1,48.1,11.6,100\n2,53.6,10.1,800\n", "--lat"),
        (",rw,hw\n0,3500000,5400000\n1,3500100,5400900\n", "--x"),
        (",0,1\n0,1.5,2\n1,3,1\n2,2,2.5\n", "--x"),
        ("customer,street,Tonnen\na,High St,2\nb,Low St,4\n", "--format matrix"),
        (",Var1,Var2,value\n1,1,1,1\n2,2,1,6\n3,1,2,5\n4,2,2,2\n", "--format od"),
        (",i,j,d\n0,1,1,1\n1,1,2,6\n2,2,1,5\n3,2,2,2\n", "--format od --from i --to j --length d"),
        (",,0\na,s,1\na,t,6\nb,s,5\nb,t,2\n", "--format od --header 1 --from 1 --to 2 --length 3"),
        ("id,x,y,a,b,c\na,0,0,0,5,7\nb,1,0,5,0,4\nc,2,0,7,4,0\n", "--format points"),
        ("id,2019,2020\na,1,2\nb,3,4\n", "--format matrix"),
        (",W,X,Y,Z\na,0,4,9,7\nb,4,0,6,12\n", "--format points"),
        ("customer,S1,S2,orders\na,1,2,3\nb,3,4,2\n", "--weight orders"),
        (",gebiet,Nord,Sued\n0,101,500,900\n1,102,700,300\n2,103,800,200\n", "--id 2"),
    ] {
        Desk::new().pipe("median - -p 1", text).fails(2, &[flag]);
    }
    for (text, flag) in [
        ("gebiet,Nord,Sued\n1,5,9\n2,7,3\n3,8,2\n", "--id 1"),
        ("gebiet,101,102\na,5,9\nb,7,3\nc,8,2\n", "--header 1"),
    ] {
        let desk = Desk::new().with("a.csv", text);
        desk.run("median a.csv -p 1 --format matrix").fails(2, &[flag]);
        solved(&desk, &format!("a.csv -p 1 --format matrix {flag}"), 14.0);
    }
    for text in [
        ",North,South,East,West\na,5,9,20,30\nb,7,3,20,30\nc,8,2,20,30\n",
        "customer,Long Beach,Madrid,Aberdeen\na,5,9,150\nb,7,3,160\nc,8,2,170\n",
        "customer,A,B,existing,open_cost\na,5,9,1,0\nb,7,3,0,0\nc,8,2,0,0\n",
        "B,A,customer\n9,5,a\n3,7,b\n2,8,c\n",
        "customer,A,B,Remarks\na,5,9,new\nb,7,3,\nc,8,2,old\n",
        "Times, in minutes\n,101,102,103\na,5,9,9\nb,7,3,9\nc,8,2,9\n",
        "customer,A,B\na,0:05,0:09\nb,0:07,0:03\nc,0:08,0:02\n",
    ] {
        solved(&Desk::new().with("a.csv", text), "a.csv -p 1", 14.0);
    }
}

#[test]
fn a_flag_that_no_file_obeys_is_an_error() {
    let desk = inputs().with("a.csv", "x,y\n0,0\n300,400\n").with("a.jsonl", "[0, 0]\n");
    for (arguments, flag) in [
        ("a.csv", "--sheet One"),
        ("a.csv", "--layer one"),
        ("a.csv", "--length x"),
        ("a.csv", "--existing-column open"),
        ("a.jsonl", "--delimiter ;"),
        ("a.jsonl", "--header 1"),
        ("20_matrix_offset.xlsx", "--encoding latin1"),
        ("20_demand_order.vrp", "--weight people"),
        ("20_demand_order.vrp", "--decimal comma"),
        ("20_demand_order.vrp", "--id node"),
        ("three_people.csv", "--planar"),
        ("three_people.csv", "--wkt shape"),
        ("three_people.csv --nodes odd_header_nodes.csv", "--name town"),
        ("od_blank.csv", "--open-costs rent"),
        ("od_weight.csv", "--weight no_such_column"),
    ] {
        let name = flag.split(' ').next().unwrap();
        desk.run(&format!("median {arguments} -p 1 {flag}")).fails(2, &[name]);
    }
    for flag in ["--sheet", "--length", "--layer", "--existing-file"] {
        desk.run(&format!("stream a.csv --open-cost 1 {flag} x")).fails(2, &[flag]);
    }
}

#[test]
fn a_check_follows_the_recorded_reading() {
    let desk = Desk::new()
        .with("a.csv", "name,x,y,pop\na,0,0,1\nb,3,4,2\n")
        .with("more.csv", "name,x,y,households,pop\na,0,0,7,1\nb,3,4,9,2\n")
        .with("renamed.csv", "name;x;y;demand\na;0;0;1\nb;3;4;2\n");
    let (mut result, _) = solved(&desk, "a.csv -p 1", 5.0);
    let columns = json!({"id": "name", "weight": "pop", "x": "x", "y": "y"});
    assert_eq!(
        result["options"]["reading"],
        json!({"input": {"format": "points", "header": 1, "columns": columns}})
    );
    desk.run("median more.csv -p 1").fails(2, &["--weight"]);
    assert_eq!(desk.verify("more.csv", &result).done().err, "");
    desk.verify("renamed.csv", &result).fails(0, &["not read as the result records"]);
    desk.pipe("verify more.csv - --weight households", &result.to_string()).fails(1, &["cost"]);

    // The two customers' weights are 1 and 2, so the cost is the same without them.
    result["options"]["reading"]["input"]["columns"].as_object_mut().unwrap().remove("weight");
    desk.verify("a.csv", &result).fails(0, &["with weight from no column, not \"pop\""]);
}

#[test]
fn the_first_release_s_results_are_checked_as_it_read_their_files() {
    let stored = |options: Value, site: Value, cost: f64| json!({"format": 1, "problem": "median", "options": options, "sites": [site], "cost": cost, "verified": true});
    let desk = inputs()
        .with("roads.csv", "from_id,to_id,travel_time\na,b,1\nb,c,2\n")
        .with("apart.csv", ",Leeds,York\na,3.5,40.5\nb,5.5,50.5\n")
        .with("keyed.csv", "osmid,x,y\n70,0,0\n80,3,4\n");
    for (file, result) in [
        ("roads.csv", stored(json!({}), json!({"index": 1, "id": "b"}), 3.0)),
        ("apart.csv", stored(json!({}), json!({"index": 0, "id": "Leeds"}), 9.0)),
        ("keyed.csv", stored(json!({"sheet": "One"}), json!({"index": 0, "id": "1"}), 5.0)),
    ] {
        desk.verify(file, &result).done();
    }
    let result = stored(json!({}), json!("Leeds"), 9.0);
    desk.verify("apart.csv", &result).fails(0, &["as a matrix, which is not the only way"]);
    // That was the cost of another problem, in which trips chain.
    let chained =
        stored(json!({"nodes": "od_people.csv", "candidates": "od_sites.csv"}), json!("S"), 24.0);
    desk.verify("od_shortcut.csv", &chained).fails(1, &["cost"]);
}

#[test]
fn a_record_cannot_make_a_header_of_a_row() {
    let desk = Desk::new()
        .with("a.csv", "from_id,to_id,cost\na,s,90\na,t,1\nb,s,80\nc,s,1\nc,t,5\n")
        .with("open.csv", "s\nt\n");
    let columns = json!({"from": "b", "to": "s", "length": "80"});
    let input = json!({"input": {"format": "od", "header": 4, "columns": columns}});
    let result =
        json!({"problem": "median", "options": {"reading": input}, "sites": ["s"], "cost": 1});
    desk.verify("a.csv", &result).fails(1, &["cost"]);
    let file = json!({"existing_file": {"format": "points", "header": 1, "columns": {"id": "s"}}});
    let options = json!({"existing_file": "open.csv", "reading": file});
    let result = json!({"problem": "median", "options": options, "sites": ["t"]});
    assert_ne!(desk.verify("a.csv", &result).code, 0);
}

#[test]
fn a_formula_without_a_value_is_no_blank() {
    let text = |text| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#);
    let header = ["from_id", "to_id", "cost"].map(text).concat();
    let rows =
        format!("<row>{header}</row><row>{}{}<c><f>1+1</f><v/></c></row>", text("a"), text("s"));
    let desk = Desk::new().with("a.xlsx", crate::formats::archive(&rows, &[]));
    desk.run("median a.xlsx -p 1").fails(2, &["row 2", "formula"]);
}

#[test]
fn degrees_beside_a_grid_are_not_measured_as_one_plane_in_silence() {
    let desk = Desk::new()
        .with("grid.csv", "x,y\n987000,200000\n988000,201000\n")
        .with("xy.csv", "x,y\n-73.951,40.702\n")
        .with("named.csv", "lon,lat\n-73.951,40.702\n");
    for line in [
        "median grid.csv -p 1 --candidates xy.csv",
        "median grid.csv -p 1 --candidates named.csv --metric manhattan",
        "stream grid.csv --open-cost 1 --candidates xy.csv",
    ] {
        desk.run(line).fails(0, &["look like degrees and another's cannot be"]);
    }
    let line = "stream grid.csv --open-cost 1 --crs EPSG:2263 --state s";
    assert_eq!(desk.run(line).done().err, "");
    desk.run(line).fails(0, &["a snapshot has no coordinate system"]);
}

#[test]
fn a_layer_of_points_that_holds_distances_is_in_doubt() {
    let rows = [("a", "S", 5), ("a", "T", 1), ("b", "S", 7), ("b", "T", 3)];
    for [from, to] in [["customer", "site"], ["from", "to"]] {
        let features = rows.map(|row| {
            let geometry = json!({"type": "Point", "coordinates": [8, 47]});
            json!({"type": "Feature", "geometry": geometry, "properties": {from: row.0, to: row.1, "distance": row.2}})
        });
        let desk = Desk::new()
            .with("a", json!({"type": "FeatureCollection", "features": features}).to_string());
        desk.run("median a -p 1").fails(2, &["--format points", "--format od"]);
        solved(&desk, "a -p 1 --format od", 4.0);
    }
}

#[test]
fn a_stream_keeps_to_one_coordinate_system() {
    let rows = "wkt\nSRID=4326;POINT(1.5 2)\nSRID=27700;POINT(1.5 2)\n";
    Desk::new().pipe("stream - --open-cost 1", rows).fails(2, &["line 3", "SRID=27700"]);
}

#[test]
fn a_stray_quote_swallows_no_row() {
    for rows in ["a,0,0,\"Big\nb,1,0,x\nc,2,0,\"Small\n", "a,0,0,\"\nb,1,0,\"\nc,2,0,x\n"] {
        let text = format!("name,x,y,notes\n{rows}");
        Desk::new().pipe("median - -p 1", &text).fails(2, &["line 2", "quote"]);
    }
}
