//! `minisum trips`, and reading its table again.

use std::io::{BufRead, BufReader};

use crate::{Desk, LINE, assert_close};

const HEADER: &str = "from_id,to_id,cost\n";

/// The rows that `trips` prints for a file, with a space between them.
#[track_caller]
fn rows(file: &str, flags: &str) -> String {
    let run = Desk::new().with("a.csv", file).run(&format!("trips a.csv {flags}"));
    run.done().out.strip_prefix(HEADER).unwrap().trim_end().replace('\n', " ")
}

#[test]
fn each_kind_of_distances_is_written() {
    let points = "id,x,y\nA,0,0\nB,3,4\n";
    assert_eq!(rows(points, ""), "A,A,0 B,A,5 A,B,5 B,B,0");
    assert_eq!(rows(points, "--metric manhattan --within 7"), "A,A,0 B,A,7 A,B,7 B,B,0");
    let edges = "from,to,length\nA,B,1.5\nB,C,2\n";
    assert_eq!(rows(edges, "--directed"), "A,A,0 A,B,1.5 B,B,0 A,C,3.5 B,C,2 C,C,0");
    assert_eq!(rows(edges, "--directed --within 2"), "A,A,0 A,B,1.5 B,B,0 B,C,2 C,C,0");
    let matrix = "id,S,T\nA,1,inf\nB,3,4\n";
    assert_eq!(rows(matrix, "--format matrix"), "A,S,1 B,S,3 B,T,4");
    let trips = "from_id,to_id,travel_time\nA,S,1\nA,T,9\nB,T,4\n";
    assert_eq!(rows(trips, "--within 4"), "A,S,1 B,T,4");
}

/// As doubles, 0.1 + 0.2 is above 0.3, and so is the way from (0, 0) to (0.3, 10⁻¹⁰).
#[test]
fn the_radius_is_decided_exactly() {
    let edges = "from,to,length\nA,B,0.1\nB,C,0.2\nD,C,0.3\n";
    let near = rows(edges, "--directed --within 0.3");
    assert!(near.contains("D,C,0.3") && !near.contains("A,C"), "{near}");
    let near = rows("id,x,y\nA,0,0\nB,0.3,0\nC,0.3,1e-10\n", "--within 0.3");
    assert!(near.contains("B,A,0.3") && !near.contains("C,A"), "{near}");
}

#[test]
fn the_table_is_read_back_with_every_digit() {
    let lengths = ["1.125", "2.375", "0.30000000000000004", "1e-320", "1e100", "1234567.125"];
    for lengths in [&lengths[..2], &lengths] {
        let rows = lengths.iter().enumerate().map(|(at, length)| format!("c{at},S,{length}\n"));
        let desk = Desk::new().with("a.csv", format!("{HEADER}{}", String::from_iter(rows)));
        desk.run("trips a.csv --decimal point -o b.csv").done();
        let again = desk.run("trips b.csv");
        let found = again.done().out.lines().skip(1).map(|row| row.rsplit(',').next().unwrap());
        let number = |text: &str| text.parse::<f64>().unwrap();
        assert!(found.map(number).eq(lengths.iter().copied().map(number)), "{}", again.out);
        assert_eq!(again.err, "");
    }
}

#[test]
fn the_table_has_the_optimum_of_its_input() {
    let desk = Desk::new().with("a.csv", LINE);
    let run = desk.run("trips a.csv -o b.csv");
    run.prints(&["Trips: 25 of 25 pairs"]);
    assert!(run.err.contains("no weights") && run.err.contains("--nodes"), "{run:?}");
    for flags in ["", "--format od"] {
        assert_close(&desk.json(&format!("median b.csv --nodes a.csv -p 2 {flags}"))["cost"], 6.0);
    }
}

#[test]
fn a_place_without_a_trip_is_not_lost() {
    let desk = Desk::new()
        .with("a.csv", "id,x,y\nA,50,0\nB,0,0\nC,90,0\n")
        .with("sites.csv", "id,x,y\nS,20,0\nT,1,0\n");
    let run = desk.run("trips a.csv --candidates sites.csv --within 2 -o b.csv");
    assert!(run.done().err.contains("no candidate within 2 for 2 customers"), "{run:?}");
    assert_eq!(desk.read("b.csv"), format!("{HEADER}A,S,\nB,T,1\nC,S,\n"));
    assert_eq!(desk.json("cover b.csv --within 2 -p 2")["cost"], 2.0);
}

#[test]
fn ids_stay_apart_and_stay_text() {
    let ids = ["\"a,\"\"b\"\"\"", "007", "7", "NA", "#1", "a;b", "-3", "'q", "1e3"];
    let file = String::from_iter(ids.iter().zip(0..).map(|(id, x)| format!("{id},{x},0\n")));
    let desk = Desk::new().with("a.csv", format!("id,x,y\n{file}"));
    assert_eq!(desk.run("trips a.csv -o b.csv").done().err, "");
    assert_eq!(desk.run("trips b.csv").done().out, desk.read("b.csv"));
    assert_eq!(desk.json("median b.csv --nodes a.csv -p 1")["cost"], 20.0);

    let run = desk.pipe("trips -", "id,x,y\n=1+1,0,0\n\u{1b}[2J,1,0\n");
    assert!(run.done().out.contains("\n'=1+1,'=1+1,0\n") && !run.out.contains('\u{1b}'));
    assert!(run.err.contains("is written as \"'=1+1\""), "{run:?}");
    for twins in ["id,x,y\nA,0,0\nA,1,0\n", "id,x,y\n=A,0,0\n'=A,1,0\n"] {
        desk.pipe("trips -", twins).fails(2, &["two customers", "line 2 and line 3", "--id"]);
        desk.pipe("trips - --id none", twins).prints(&["\n1,2,1\n"]);
    }
}

#[test]
fn bad_usage_is_refused_and_loses_no_file() {
    let desk = Desk::new().with("a.csv", LINE).with("b.csv", "earlier");
    for (flags, words) in [
        ("-o ./a.csv", "this is an input"),
        ("-o b.json", "must end in .csv"),
        ("-o b.csv --within -1", "--within"),
        ("-o b.csv --within inf", "--within"),
        ("-o b.csv --open-costs weight", "--open-costs has no use"),
        ("-o b.csv --existing-column weight", "--existing-column has no use"),
        ("-o b.csv -p 2", "unexpected argument"),
        ("-o b.csv --json", "unexpected argument"),
    ] {
        desk.run(&format!("trips a.csv {flags}")).fails(2, &[words]);
    }
    assert_eq!([desk.read("a.csv"), desk.read("b.csv")], [LINE, "earlier"]);
}

/// A table that would take terabytes.
fn endless() -> Desk {
    Desk::new().with("a.csv", String::from_iter((0..300_000).map(|x| format!("{x},0\n"))))
}

#[test]
fn rows_come_at_once_and_a_closed_pipe_ends_them() {
    let desk = endless();
    let mut child = desk.command("trips a.csv").spawn().unwrap();
    let row = BufReader::new(child.stdout.take().unwrap()).lines().nth(3);
    assert_eq!(row.unwrap().unwrap(), "3,1,2");
    let run = crate::Run::from(child.wait_with_output().unwrap());
    assert!(!run.done().err.contains("error"), "{run:?}");
}

#[cfg(unix)]
#[test]
fn an_interrupted_table_replaces_nothing() {
    let desk = endless().with("b.csv", "earlier");
    let mut child = desk.command("trips a.csv -o b.csv").spawn().unwrap();
    let files = || std::fs::read_dir(desk.path("")).unwrap().flatten();
    let is_draft = |file: std::fs::DirEntry| {
        file.file_name().to_string_lossy().starts_with(".minisum-")
            && file.metadata().is_ok_and(|it| it.len() > 0)
    };
    while !files().any(is_draft) {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::yield_now();
    }
    let kill = format!("kill -TERM {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    crate::Run::from(child.wait_with_output().unwrap()).fails(130, &["before the table was whole"]);
    assert_eq!((desk.read("b.csv").as_str(), files().count()), ("earlier", 2));
}
