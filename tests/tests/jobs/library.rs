//! What a program needs of the library: errors that it can match, bytes, and answers that it owns.

use minisum::instance::{Distances, Places};
use minisum::locate::{self, Options, Problem};
use minisum::show::Show;
use minisum::weber::{self, Distance, District};
use minisum::{Error, ErrorKind, Instance, Report, read, rollout, stream, verify};
use proptest::prelude::*;

/// Five customers on a line, whose best two sites are B and E, at a cost of 6.
const LINE: &[u8] = b"name,x,y,weight\nA,0,0,1\nB,1,0,1\nC,2,0,1\nD,10,0,1\nE,14,0,2\n";
const SQUARE: &[u8] = b"POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))";

fn parse(bytes: &[u8]) -> Result<Instance, Error> {
    read::instance_from_bytes(bytes, &Default::default())
}

fn median(p: usize) -> Options {
    Options::new(Problem::Median).p(p)
}

#[test]
fn each_kind_of_error_can_be_matched() {
    let apart = parse(b"from,to,length\na,b,1\nc,d,1\n").unwrap();
    let geodesic = weber::Options::default().distance(Distance::Geodesic);
    let islands = "MULTIPOLYGON (((0 0, 1 0, 0 1)), ((5 5, 6 5, 5 6)))";
    let islands = District::parse(islands, &geodesic).unwrap();
    let line = parse(LINE).unwrap();
    let answer = locate::solve(&line, &median(1)).unwrap();
    let nested = format!("POLYGON {}", "(".repeat(200));
    for (error, kind) in [
        (parse(b"x,y,weight\n0,0,-1\n").unwrap_err(), ErrorKind::Input),
        (locate::solve(&line, &median(9)).unwrap_err(), ErrorKind::Input),
        (locate::solve(&apart, &median(1)).unwrap_err(), ErrorKind::Infeasible),
        (rollout::solve(&apart, &Default::default()).unwrap_err(), ErrorKind::Infeasible),
        (weber::solve(&islands, &geodesic).unwrap_err(), ErrorKind::Infeasible),
        (District::parse(&nested, &geodesic).unwrap_err(), ErrorKind::Limit),
        (read::instance("no/such.csv", &Default::default()).unwrap_err(), ErrorKind::Io),
        (minisum::show::save(&answer, "no/such.csv").unwrap_err(), ErrorKind::Io),
    ] {
        assert_eq!(error.kind(), kind, "{error}");
    }
}

#[test]
fn an_error_names_its_option_and_a_front_end_spells_it() {
    let line = parse(LINE).unwrap();
    let error = locate::solve(&line, &Options::new(Problem::Facility).open_cost(-1.0)).unwrap_err();
    assert_eq!(error.to_string(), "`open_cost` -1 is negative");
    assert_eq!(Vec::from_iter(error.options()), ["open_cost"]);
    assert_eq!(error.spelled(str::to_uppercase).to_string(), "OPEN_COST -1 is negative");
}

#[test]
fn users_text_that_looks_like_an_option_stays_text() {
    let options = read::Options::default().column(read::Role::Weight, "`weight`");
    let error = read::instance_from_bytes(b"x,y,`planar`\n0,0,1\n", &options).unwrap_err();
    assert_eq!(
        error.spelled(str::to_uppercase).cause(),
        "WEIGHT names no column \"`weight`\"; the columns are x, y, `planar`"
    );
    let instance = parse(b"x,y,`planar`\n0,0,1\n").unwrap();
    let warning = instance.messages()[0].spelled(str::to_uppercase);
    assert!(warning.ends_with("WEIGHT can name the numeric column \"`planar`\""), "{warning}");
}

#[test]
fn every_reader_takes_bytes() {
    let utf16 = |text: &[u8]| Vec::from_iter(text.iter().flat_map(|&byte| [byte, 0]));
    let input = read::Options::default().in_memory("line.csv", LINE);
    let with_lots = input.clone().in_memory("lots.csv", *b"x,y\n2,0\n").candidates("lots.csv");
    let instance = read::instance_from_bytes(&utf16(LINE), &with_lots).unwrap();
    assert_eq!(locate::solve(&instance, &median(1)).unwrap().report().cost, Some(35.0));

    let streamed = stream::run("line.csv", &input, &stream::Options::new(5.0)).unwrap();
    assert!(streamed.report().verified);

    let report =
        Report::from_bytes(&utf16(br#"{"problem": "median", "sites": ["B", "E"]}"#)).unwrap();
    let checked = verify::run("line.csv", &report, &verify::Options::default().input(input));
    assert_eq!(checked.unwrap().verdict.cost, Some(6.0));

    let plot = b"POLYGON ((2 0, 3 0, 3 2, 2 2))";
    let options = weber::Options::default().in_memory("plot.wkt", *plot).allowed("plot.wkt");
    let square = District::from_bytes(&utf16(SQUARE), &options).unwrap();
    assert_eq!(weber::solve(&square, &options).unwrap().report().cost, Some(1.5));
}

#[test]
fn an_error_in_bytes_gives_the_name_that_they_stand_for() {
    let input = read::Options::default().in_memory("upload.csv", *b"x,y\n0,0\n1,east\n");
    let error = read::instance("upload.csv", &input).unwrap_err();
    assert!(error.to_string().starts_with("upload.csv, line 3: "), "{error}");
}

#[test]
fn a_sliver_whose_area_rounds_away_is_refused_with_its_place() {
    let layer = r#"{"type": "Feature", "properties": {"w": 1}, "geometry":
        {"type": "Polygon", "coordinates": [[[7.1, 0.1], [8.6, 1.6], [9.6, 2.6]]]}}"#;
    let error = District::parse(layer, &weber::Options::default().planar(true).weight("w"));
    assert_eq!(error.unwrap_err().to_string(), "feature 1: it has zero area");
}

#[test]
fn an_owned_answer_outlives_its_instance() {
    let (line, options) = (parse(LINE).unwrap(), weber::Options::default());
    let square = District::from_bytes(SQUARE, &options).unwrap();
    let sites = locate::solve(&line, &median(2)).unwrap();
    let order = rollout::solve(&line, &Default::default()).unwrap();
    let point = weber::solve(&square, &options).unwrap();
    let texts = [sites.text(), order.text(), point.text()];
    let owned = (sites.into_owned(), order.into_owned(), point.into_owned());
    drop((line, square));
    let shown = std::thread::spawn(move || [owned.0.text(), owned.1.text(), owned.2.text()]);
    assert_eq!(shown.join().unwrap(), texts);
}

proptest! {
    #![proptest_config(minisum_tests::cases(64))]

    #[test]
    fn a_matrix_of_any_shape_keeps_its_rows(
        (columns, entries) in (1..6_usize, 1..20_usize).prop_flat_map(|(columns, rows)| {
            (Just(columns), prop::collection::vec((0..50_u8).prop_map(f64::from), columns * rows))
        })
    ) {
        let (customers, candidates) = (entries.len() / columns, Places::numbered(columns));
        let instance =
            Instance::from_matrix(Places::numbered(customers), Some(candidates), entries.clone())?;
        prop_assert!(matches!(instance.distances(), Distances::Matrix(rows) if rows == entries));
        let total = |column: usize| entries[column..].iter().step_by(columns).sum::<f64>();
        let least = (0..columns).map(total).reduce(f64::min);
        let report = locate::solve(&instance, &median(1))?.report().clone();
        prop_assert_eq!((report.cost, report.verified), (least, true));
    }
}
