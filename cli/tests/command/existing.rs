//! Sites that are open already, from a column or a file.

use serde_json::{Value, json};

use crate::Desk;
use crate::inputs::solved;

fn desk() -> Desk {
    Desk::new()
        .with("line.csv", "name,x,y,built\nA,0,0,yes\nB,1,0,\nC,2,0,no\nD,10,0,0\nE,14,0,FALSE\n")
        .with("lots.csv", "id,x,y,built\nP,0,0,1\nQ,2,0,0\nR,12,0,0\n")
        .with("at_a.csv", "x,y\n0,0\n")
        .with("elsewhere.csv", "name,x,y\nOld,-1,0\n")
        .with("twice.csv", "id,x,y\nA,0,0\nA,0,0\n")
        .with("by_name.csv", "name\nA\n")
        .with("odd.csv", "id,rechts,hoch\nA,5,0\n")
        .with("roads.csv", "from,to,length\nA,B,1\nB,C,1\nC,D,8\nD,E,4\n")
        .with("nodes.csv", "id,built\nE,0\nD,0\nC,0\nB,0\nA,true\n")
        .with("others.csv", "id\nB\nD\n")
        .with("table.csv", ",A,B,D\nu,0,1,10\nv,2,1,8\nw,14,13,4\n")
        .with("trips.csv", "from_id,to_id,cost\nu,A,0\nu,B,1\nv,A,2\nv,B,1\nw,D,4\n")
}

#[test]
fn existing_sites_stay_open_and_count_towards_p() {
    let desk = desk();
    for (arguments, cost, open) in [
        ("line.csv --existing-column built", 7.0, "A"),
        ("line.csv --existing-file at_a.csv", 7.0, "A"),
        ("line.csv --existing-file by_name.csv", 7.0, "A"),
        ("line.csv --existing-file twice.csv", 7.0, "A"),
        ("line.csv --existing-file elsewhere.csv", 10.0, "Old"),
        ("line.csv --candidates lots.csv --existing-column built", 7.0, "P"),
        ("line.csv --candidates lots.csv --existing-file elsewhere.csv", 10.0, "Old"),
        ("roads.csv --nodes nodes.csv --existing-column built", 7.0, "A"),
        ("roads.csv --candidates others.csv --existing-file by_name.csv", 7.0, "A"),
        ("table.csv --existing-file by_name.csv", 6.0, "A"),
        ("table.csv --candidates others.csv --existing-file by_name.csv", 6.0, "A"),
        ("trips.csv --candidates others.csv --existing-file by_name.csv", 6.0, "A"),
    ] {
        let (result, _) = solved(&desk, &format!("{arguments} -p 2"), cost);
        let sites = result["sites"].as_array().unwrap();
        assert!(sites.iter().any(|site| site["id"] == open), "{arguments}: {result}");
        assert_eq!(result["format"], 2);
    }
}

#[test]
fn many_existing_sites_share_a_row_and_leave_room_for_new_ones() {
    let rows = String::from_iter((0..130).map(|at| format!("{at},0,{}\n", u8::from(at < 100))));
    let desk = Desk::new().with("a.csv", format!("x,y,built\n{rows}"));
    let run = desk.run("median a.csv -p 102 --existing-column built");
    run.prints(&["100 existing sites from the column built", "\n100 existing sites  "]);
    assert!(run.out.lines().count() < 30, "{}", run.out);
    let order = desk.json("rollout a.csv --existing-column built --method greedy");
    assert_eq!(order["options"]["steps"], 120);
}

#[test]
fn a_plan_that_closes_an_existing_site_is_refuted() {
    let plan: Value = json!({"problem": "median", "sites": ["B", "E"]});
    for flag in ["--existing-column built", "--existing-file at_a.csv"] {
        desk()
            .pipe(&format!("verify line.csv - {flag}"), &plan.to_string())
            .fails(1, &["existing"]);
    }
}

#[test]
fn faulty_marks_and_files_are_refused() {
    let desk = desk();
    for (arguments, words) in [
        ("line.csv --existing-column name", ["line 2", "true or yes"]),
        ("line.csv --existing-file odd.csv", ["odd.csv", "--x"]),
        ("lots.csv --existing-file by_name.csv", ["by_name.csv, line 2", "unknown candidate"]),
        ("table.csv --existing-column built", ["--existing-column", "--candidates"]),
        ("line.csv --existing-file at_a.csv -o at_a.csv", ["at_a.csv", "input"]),
    ] {
        desk.run(&format!("median {arguments} -p 2")).fails(2, &words);
    }
}
