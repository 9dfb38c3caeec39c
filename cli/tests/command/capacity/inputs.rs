//! Capacities and loads from each kind of file.

use serde_json::{Value, json};

use crate::{Desk, assert_close};

/// S holds 5 and T 9. A uses 4 and B 3, so B goes on to T, and the cost is 1 + 8.
fn desk() -> Desk {
    Desk::new()
        .with("homes.csv", "id,x,y,kids\nA,-1,0,4\nB,2,0,3\n")
        .with("schools.csv", "id,x,y,seats\nS,0,0,5\nT,10,0,9\n")
        .with("kids.csv", "id,kids\nB,3\nA,4\n")
        .with("seats.csv", "id,seats\nT,9\nS,5\n")
        .with("trips.csv", "from_id,to_id,cost\nA,S,1\nA,T,11\nB,S,2\nB,T,8\n")
        .with(
            "long.csv",
            "from_id,to_id,cost,kids,seats\nA,S,1,4,5\nA,T,11,4,9\nB,S,2,3,5\nB,T,8,3,9\n",
        )
        .with("matrix.csv", ",S,T\nA,1,11\nB,2,8\n")
        .with("wide.csv", ",S,T,kids\nA,1,11,4\nB,2,8,3\n")
        .with("edges.csv", "from,to,length\nA,S,1\nS,B,2\nB,T,8\n")
}

const FLAGS: &str = "-p 2 --capacities seats --load kids";

#[track_caller]
fn costs(desk: &Desk, input: &str, cost: f64) -> Value {
    let result = desk.json(&format!("median {input}"));
    assert_close(&result["cost"], cost);
    desk.verify(input.split(' ').next().unwrap(), &result).done();
    result
}

#[test]
fn every_kind_of_input_has_loads_and_capacities() {
    let feature = |id, x, key: &str, value| {
        let geometry = json!({"type": "Point", "coordinates": [x, 0]});
        json!({"type": "Feature", "geometry": geometry, "properties": {"id": id, key: value}})
    };
    let layer = |features| json!({"type": "FeatureCollection", "features": features}).to_string();
    let desk = desk()
        .with("homes.geojson", layer([feature("A", -1, "kids", 4), feature("B", 2, "kids", 3)]))
        .with(
            "schools.geojson",
            layer([feature("S", 0, "seats", 5), feature("T", 10, "seats", 9)]),
        );
    for input in [
        "homes.csv --candidates schools.csv",
        "homes.geojson --candidates schools.geojson --planar",
        "trips.csv --nodes kids.csv --candidates seats.csv",
        "long.csv",
        "long.csv --nodes homes.csv --candidates schools.csv",
        "matrix.csv --nodes kids.csv --candidates seats.csv",
        "wide.csv --candidates seats.csv",
        "edges.csv --nodes kids.csv --candidates seats.csv",
    ] {
        let options = &costs(&desk, &format!("{input} {FLAGS}"), 9.0)["options"];
        assert_eq!((&options["capacities"], &options["load"]), (&json!("seats"), &json!("kids")));
    }
}

#[test]
fn places_that_are_their_own_candidates_have_both_in_one_table() {
    let desk = Desk::new()
        .with("points.csv", "id,x,y,kids,seats\nA,0,0,2,1\nB,1,0,1,1\nC,5,0,1,4\n")
        .with("square.csv", ",A,B,C,kids,seats\nA,0,1,5,2,1\nB,1,0,4,1,1\nC,5,4,0,1,4\n")
        .with("edges.csv", "from,to,length\nC,B,4\nB,A,1\n");
    for input in ["points.csv", "square.csv", "edges.csv --nodes points.csv"] {
        costs(&desk, &format!("{input} {FLAGS}"), 5.0);
    }
}

#[test]
fn demands_of_tsplib_can_be_loads_without_being_weights() {
    let file =
        "DIMENSION: 3\nNODE_COORD_SECTION\n1 0 0\n2 1 0\n3 5 0\nDEMAND_SECTION\n1 3\n2 2\n3 1\n";
    costs(
        &Desk::new().with("a.vrp", file),
        "a.vrp -p 2 --capacity 3 --load demand --weight none",
        4.0,
    );
}

#[test]
fn no_column_has_these_roles_unless_it_is_named() {
    let desk = Desk::new().with("a.csv", "id,x,y,weight,load,capacity\nA,0,0,1,9,0\nB,1,0,1,9,0\n");
    desk.run("median a.csv -p 1")
        .fails(0, &["\"capacity\" is not used", "--capacities can name it"]);
    costs(&desk, "a.csv -p 1 --capacity 2", 1.0);
    // Nor does a result's record of the columns give them one.
    let mut result = desk.json("median a.csv -p 1 --capacity 2");
    result["options"]["reading"]["input"]["columns"]["load"] = json!("load");
    desk.verify("a.csv", &result).fails(0, &["not read as the result records"]);
}

#[test]
fn a_column_of_loads_stays_the_weight_and_one_of_capacities_does_not() {
    let desk = Desk::new().with("a.csv", "id,x,y,demand\nA,0,0,5\nB,1,0,3\n");
    let run = desk.run("median a.csv -p 1 --capacity 8 --load demand");
    run.prints(&["weight from demand, load from demand"]);
    costs(&desk, "a.csv -p 1 --capacity 2 --load none", 3.0);
    costs(&desk, "a.csv -p 1 --capacities demand", 1.0);
    desk.run("median a.csv -p 1 --capacities demand").fails(0, &["not taken as the weight"]);
    costs(&desk, "a.csv -p 2 --capacities demand --weight demand", 0.0);
}

#[test]
fn a_bad_value_is_an_error_with_its_place() {
    for bad in ["", "-1", "inf", "NaN", "many"] {
        let desk = desk()
            .with("few.csv", format!("id,x,y,seats\nS,0,0,5\nT,10,0,{bad}\n"))
            .with("odd.csv", format!("id,x,y,kids\nA,0,0,{bad}\n"))
            .with("long.csv", format!("from_id,to_id,cost,kids,seats\nA,S,1,4,5\nA,T,1,4,{bad}\n"));
        let run = |input: &str| desk.run(&format!("median {input} {FLAGS}"));
        run("homes.csv --candidates few.csv").fails(2, &["few.csv, line 3", "seats"]);
        run("odd.csv --candidates schools.csv").fails(2, &["odd.csv, line 2", "kids"]);
        run("long.csv").fails(2, &["long.csv, line 3", "capacity"]);
    }
}

#[test]
fn a_value_that_no_file_gives_is_an_error() {
    let desk = desk()
        .with("uneven.csv", "from_id,to_id,cost,kids,seats\nA,S,1,4,5\nB,S,2,3,6\n")
        .with("more.csv", "id\nS\nT\nU\n")
        .with("some.csv", "id,kids,seats\nA,4,9\nB,3,9\n")
        .with("rows.csv", ",S,T,kids,seats\nA,1,11,4,9\nB,2,8,3,9\n");
    for (input, words) in [
        ("homes.csv", "--capacities names no column \"seats\""),
        ("schools.csv", "--load names no column \"kids\""),
        ("uneven.csv", "line 3: candidate \"S\" has seats 6 here, but 5"),
        ("long.csv --candidates more.csv", "more.csv, line 4: no trip leads to candidate \"U\""),
        ("edges.csv --nodes some.csv", "node \"S\" is not listed, so it has no capacity"),
        ("edges.csv --candidates seats.csv", "--load names a column, but no table of customers"),
        ("wide.csv", "--capacities names a column, but no table of candidates"),
        ("rows.csv", "whose rows are not its candidates"),
    ] {
        desk.run(&format!("median {input} {FLAGS}")).fails(2, &[words]);
    }
}

#[test]
fn an_existing_site_has_the_capacity_of_its_own_file_or_else_of_its_candidate() {
    let desk = desk()
        .with("t.csv", "id,x,y,seats\nT,10,0,9\n")
        .with("s.csv", "id,x,y,seats\nS,0,0,5\n")
        .with("larger.csv", "id,x,y,seats\nS,0,0,7\n")
        .with("bare.csv", "id,x,y\nS,0,0\n");
    for input in ["homes.csv", "matrix.csv --nodes kids.csv"] {
        let with = |candidates: &str, existing: &str| {
            format!("{input} {FLAGS} --candidates {candidates} --existing-file {existing}")
        };
        costs(&desk, &with("t.csv", "s.csv"), 9.0);
        costs(&desk, &with("schools.csv", "bare.csv"), 9.0);
        costs(&desk, &with("schools.csv", "larger.csv"), 3.0);
        let run = desk.run(&format!("median {}", with("schools.csv", "larger.csv")));
        run.fails(0, &["larger.csv", "\"S\", with 7 in place of 5"]);
        let run = desk.run(&format!("median {}", with("t.csv", "bare.csv")));
        run.fails(2, &["bare.csv, line 2: site \"S\" has no capacity"]);
    }
    costs(&desk, &format!("long.csv {FLAGS} --candidates t.csv --existing-file bare.csv"), 9.0);
}

#[test]
fn sites_at_one_point_are_told_apart_by_their_ids() {
    let desk = desk()
        .with("c.csv", "id,x,y,weight\nA,0,0,5\nB,1,0,5\n")
        .with("twins.csv", "id,x,y,seats\nS,0,0,5\nT,0,0,20\nFar,100,0,20\n")
        .with("named.csv", "id,x,y\nT,0,0\n")
        .with("unnamed.csv", "x,y\n0,0\n")
        .with("annex.csv", "id,x,y,seats\nAnnex,0,0,5\nFar,100,0,20\n")
        .with("old.csv", "id,x,y,seats\nOld,0,0,5\n");
    let with = |p: usize, candidates: &str, existing: &str| {
        format!(
            "c.csv -p {p} --capacities seats --candidates {candidates} --existing-file {existing}"
        )
    };
    costs(&desk, &with(1, "twins.csv", "named.csv"), 5.0);
    let run = desk.run(&format!("median {}", with(1, "twins.csv", "unnamed.csv")));
    run.fails(2, &["unnamed.csv, line 2", "\"S\" and \"T\" are both at this point"]);
    costs(&desk, &with(2, "annex.csv", "old.csv"), 5.0);
    let run = desk.run(&format!("median {}", with(2, "annex.csv", "old.csv")));
    run.fails(0, &["\"Old\" and candidate \"Annex\" are at one point, and count as two"]);
}

#[test]
fn a_flag_names_the_column_of_values_that_a_program_gave() {
    let desk = desk();
    let mut result = costs(&desk, &format!("long.csv {FLAGS}"), 9.0);
    desk.verify("long.csv --capacities seats", &result).fails(0, &["--load, which is not pinned"]);
    desk.verify("long.csv --load seats", &result).fails(1, &["options.load"]);
    result["options"]["capacities"] = json!(true);
    desk.verify("long.csv", &result).fails(2, &["--capacities", "name the column"]);
    desk.verify("long.csv --capacities seats", &result).done();
}
