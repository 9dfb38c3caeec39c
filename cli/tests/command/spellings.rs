//! Random instances in every layout and spelling give the cost that enumeration does, or a refusal.

use std::cell::Cell;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::{Map, Value, json};

use crate::formats::workbook;
use crate::{Desk, assert_close};

/// A table, and the least cost of one site.
#[derive(Clone, Debug)]
struct Sheet {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    /// Whether the order of the columns means nothing.
    may_turn: bool,
    flags: &'static str,
    cost: f64,
}

fn least(weights: &[f64], candidates: usize, distance: impl Fn(usize, usize) -> f64) -> f64 {
    let cost = |site| (0..weights.len()).map(|at| weights[at] * distance(at, site)).sum::<f64>();
    (0..candidates).map(cost).fold(f64::INFINITY, f64::min)
}

fn names(line: &str) -> Vec<String> {
    line.split(',').map(String::from).collect()
}

/// Whole numbers, or eighths, whose three decimals could be thousands.
fn numbers(count: usize, most: u32) -> impl Strategy<Value = Vec<f64>> {
    (prop::collection::vec(1..most, count), select(&[1.0, 1.0, 2.0, 8.0]))
        .prop_map(|(all, parts)| all.into_iter().map(|it| f64::from(it) / parts).collect())
}

fn ids() -> impl Strategy<Value = fn(usize) -> String> {
    let ids: [fn(usize) -> String; 5] = [
        |at| (at + 1).to_string(),
        |at| (101 + 7 * at).to_string(),
        |at| format!("S{at}"),
        |at| "VWXYZUT"[at..=at].to_owned(),
        |at| {
            ["Long Beach", "North", "East", "Madrid", "Å, Moskenes", "Of", "Site 7"][at].to_owned()
        },
    ];
    select(ids.to_vec())
}

fn points() -> impl Strategy<Value = Sheet> {
    let headers = select(&[
        ("name,x,y,weight", "--metric manhattan"),
        ("id,Easting,Northing,Population", "--metric manhattan"),
        ("name,lon,lat,pop_2020", "--metric manhattan"),
        ("Ort,R,H,Zahl", "--metric manhattan --x R --y H --weight Zahl"),
        ("customer,gps_x,gps_y,demand", ""),
        ("Ort,laenge,breite,einwohner", ""),
    ]);
    (3..7_usize).prop_flat_map(move |n| {
        (headers.clone(), ids(), numbers(n, 80), numbers(n, 80), numbers(n, 3000)).prop_map(
            move |((header, flags), id, x, y, weights)| Sheet {
                header: names(header),
                rows: Vec::from_iter((0..n).map(|at| {
                    vec![id(at), x[at].to_string(), y[at].to_string(), weights[at].to_string()]
                })),
                may_turn: true,
                flags,
                cost: least(&weights, n, |a, b| (x[a] - x[b]).abs() + (y[a] - y[b]).abs()),
            },
        )
    })
}

/// Distances as a matrix, or under a router's header.
fn distances() -> impl Strategy<Value = Sheet> {
    let headers = select(&[
        ("", ""),
        ("", "--format matrix"),
        ("customer", ""),
        ("zone", ""),
        ("zone", "--format matrix"),
        ("from_id,to_id,travel_time", ""),
        ("from_id,to_id,travel_time_p50", ""),
        ("from_id,to_id,cost", ""),
        ("origin,destination,travel_time", ""),
        ("InputID,TargetID,Distance", ""),
        ("origin_id,destination_id,total_cost", ""),
        ("OriginID,DestinationID,Total_TravelTime", ""),
        ("from,to,length", "--format od"),
        ("wer,wohin,Dauer", "--format od --from wer --to wohin --length Dauer"),
    ]);
    let gaps = select(&["", "NA", "NaN", "null", "inf"]);
    (2..7_usize, 2..6_usize).prop_flat_map(move |(n, m)| {
        let table = (numbers(n * m, 2000), numbers(n, 50), any::<bool>(), 0..3 * n);
        (headers.clone(), ids(), ids(), table, gaps.clone()).prop_map(
            move |((header, flags), customer, site, (lengths, weights, is_weighted, cut), gap)| {
                let weights = if is_weighted { weights } else { vec![1.0; n] };
                let length =
                    |i, j| if (i, j) == (cut, m - 1) { f64::INFINITY } else { lengths[i * m + j] };
                let cell = |i, j| {
                    if length(i, j).is_finite() { length(i, j).to_string() } else { gap.into() }
                };
                let weight = |i: usize| is_weighted.then(|| weights[i].to_string());
                let (mut header, may_turn) = (names(header), header.contains(','));
                let rows = if may_turn {
                    let row = |i, j| {
                        [customer(i), site(j), cell(i, j)].into_iter().chain(weight(i)).collect()
                    };
                    Vec::from_iter((0..n * m).map(|at| row(at / m, at % m)))
                } else {
                    header.extend((0..m).map(site));
                    let row = |i| {
                        [customer(i)]
                            .into_iter()
                            .chain((0..m).map(|j| cell(i, j)))
                            .chain(weight(i))
                            .collect()
                    };
                    Vec::from_iter((0..n).map(row))
                };
                header.extend(is_weighted.then(|| "demand".into()));
                Sheet { header, rows, may_turn, flags, cost: least(&weights, m, length) }
            },
        )
    })
}

/// A ring of roads.
fn edges() -> impl Strategy<Value = Sheet> {
    let headers =
        select(&["from,to,length", "u,v,weight", "origin,dest,miles", "from_id,to_id,travel_time"]);
    (4..8_usize).prop_flat_map(move |n| {
        (headers.clone(), ids(), numbers(n, 2000)).prop_map(move |(header, id, lengths)| {
            let distance = |a: usize, b: usize| {
                let one_way: f64 = lengths[a.min(b)..a.max(b)].iter().sum();
                one_way.min(lengths.iter().sum::<f64>() - one_way)
            };
            Sheet {
                header: names(header),
                rows: Vec::from_iter(
                    (0..n).map(|at| vec![id(at), id((at + 1) % n), lengths[at].to_string()]),
                ),
                may_turn: true,
                flags: "",
                cost: least(&vec![1.0; n], n, distance),
            }
        })
    })
}

#[derive(Clone, Copy, Debug)]
enum File {
    Text { separator: char, has_commas: bool, quotes_all: bool, ending: &'static str },
    Workbook,
    List,
    Lines,
}

#[derive(Clone, Copy, Debug)]
struct Spelling {
    file: File,
    title: &'static str,
    has_row_numbers: bool,
    turns: usize,
}

fn spellings() -> impl Strategy<Value = Spelling> {
    let text =
        (select(&[',', ';', '\t', '|']), any::<[bool; 2]>(), select(&["\n", "\r\n", "\n\n"]));
    let text = text.prop_map(|(separator, [has_commas, quotes_all], ending)| File::Text {
        separator,
        has_commas,
        quotes_all,
        ending,
    });
    let file =
        prop_oneof![6 => text, 1 => Just(File::Workbook), 1 => select(&[File::List, File::Lines])];
    let titles = select(&["", "", "Places and distances", "Latitude and longitude", "Survey 2024"]);
    (file, titles, prop::bool::weighted(0.3), 0..4_usize).prop_map(
        |(file, title, has_row_numbers, turns)| Spelling { file, title, has_row_numbers, turns },
    )
}

fn write(sheet: &Sheet, spelling: Spelling) -> Vec<u8> {
    let mut lines = [vec![sheet.header.clone()], sheet.rows.clone()].concat();
    for (number, line) in lines.iter_mut().enumerate() {
        let turns = if sheet.may_turn { spelling.turns % line.len() } else { 0 };
        line.rotate_left(turns);
        // A matrix whose corner is empty has its row names there already.
        if spelling.has_row_numbers && !sheet.header[0].is_empty() {
            line.insert(0, number.checked_sub(1).map_or(String::new(), |it| it.to_string()));
        }
    }
    let is_number = |cell: &str| cell.parse().is_ok_and(f64::is_finite);
    let record = |row: &Vec<String>| {
        let value = |cell: &String| {
            if is_number(cell) { serde_json::from_str(cell).unwrap() } else { json!(cell) }
        };
        Value::from(Map::from_iter(lines[0].iter().cloned().zip(row.iter().map(value))))
    };
    match spelling.file {
        File::Text { separator, has_commas, quotes_all, ending } => {
            let cell = |cell: &String| {
                let cell = if has_commas && is_number(cell) {
                    cell.replace('.', ",")
                } else {
                    cell.clone()
                };
                if quotes_all || cell.contains(separator) { format!("\"{cell}\"") } else { cell }
            };
            let line = |line: &Vec<String>| {
                Vec::from_iter(line.iter().map(cell)).join(&separator.to_string()) + ending
            };
            (spelling.title.to_owned() + ending + &String::from_iter(lines.iter().map(line))).into()
        }
        File::Workbook => {
            // A workbook has no number for these.
            let cell = |cell: &'_ String| {
                if ["inf", "NaN"].contains(&&**cell) { "NA".into() } else { cell.clone() }
            };
            let mut rows = vec![vec![spelling.title.to_owned()]];
            rows.extend(lines.iter().map(|line| line.iter().map(cell).collect()));
            let rows = Vec::from_iter(
                rows.iter().map(|row| Vec::from_iter(row.iter().map(String::as_str))),
            );
            workbook(&Vec::from_iter(rows.iter().map(Vec::as_slice)))
        }
        File::List => format!("{:#}", Value::from_iter(lines[1..].iter().map(record))).into(),
        File::Lines => {
            String::from_iter(lines[1..].iter().map(|row| format!("{}\n", record(row)))).into()
        }
    }
}

#[test]
fn every_layout_and_spelling_gives_the_same_cost_or_a_refusal() {
    let cases = std::env::var("PROPTEST_CASES").map_or(400, |count| count.parse().unwrap());
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let sheets = prop_oneof![2 => points(), 4 => distances(), 1 => edges()];
    let read = Cell::new(0);
    let outcome = TestRunner::new(config).run(&(sheets, spellings()), |(sheet, spelling)| {
        let desk = Desk::new().with("input", write(&sheet, spelling));
        let run = desk.run(&format!("median input -p 1 --threads 1 --json {}", sheet.flags));
        if run.code == 0 {
            assert_close(&run.json()["cost"], sheet.cost);
            read.set(read.get() + 1);
        } else {
            run.fails(2, &["input", "--"]);
        }
        Ok(())
    });
    outcome.unwrap();
    // Refusing everything would pass too.
    assert!(10 * read.get() >= 7 * cases, "only {} were read", read.get());
}
