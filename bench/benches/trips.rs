//! A router's table of ten million trips: reading, solving and checking.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::num::NonZeroUsize;

use kiddo::{MutableKdTree, SquaredEuclidean};
use minisum_bench::{Random, Run, wanted};
use tempfile::{NamedTempFile, TempPath};

const CUSTOMERS: usize = 200_000;
const CANDIDATES: usize = 20_000;
/// How many of its nearest candidates each customer lists.
const LISTED: NonZeroUsize = NonZeroUsize::new(50).unwrap();
/// The side of the square, in minutes.
const SIDE: f64 = 1000.0;
const TOWNS: usize = 100;

/// How a table is written.
#[derive(Clone, Copy)]
struct Layout {
    /// 0 gives whole minutes, with many ties.
    decimals: usize,
    /// How many candidates everyone reaches besides.
    hubs: usize,
}

fn main() {
    let minutes = Layout { decimals: 0, hubs: 0 };
    let quick = [
        "median -p 800 --method quick",
        "median -p 2000 --method quick",
        "median -p 10000 --method quick",
        "facility --open-cost 500 --method quick",
    ];
    println!("{}", Run::HEAD);
    if wanted("quick") {
        show("minutes", minutes, &quick);
        show("fractions", Layout { decimals: 3, ..minutes }, &quick);
        let few = ["median -p 10 --method quick", "median -p 200 --method quick"];
        show("5 hubs", Layout { hubs: 5, ..minutes }, &few);
    }
    if wanted("others") {
        let others = [
            "median -p 2000 --gap 0.01",
            "facility --open-cost 500 --gap 0.01",
            "center -p 2000 --method quick",
            "centdian -p 2000 --method quick",
        ];
        show("minutes", minutes, &others);
    }
}

fn show(name: &str, layout: Layout, jobs: &[&str]) {
    let table = table(layout).expect("room for a temporary file");
    for job in jobs {
        let (command, flags) = job.split_once(' ').expect("a command and its flags");
        let run = Run::new(command, &table, flags);
        assert_eq!(run.result["verified"], true);
        run.show(&format!("{name}, `{job}`"));
    }
}

/// Half of all places lie around towns, and the rest anywhere. Their ids say nothing about where.
fn table(layout: Layout) -> io::Result<TempPath> {
    let random = &mut Random(1);
    let anywhere = |random: &mut Random| [SIDE * random.uniform(), SIDE * random.uniform()];
    let towns = [(); TOWNS].map(|()| anywhere(random));
    let place = |random: &mut Random| {
        let town = towns.get((random.uniform() * 2.0 * TOWNS as f64) as usize);
        match town {
            Some(&town) => random.around(town, SIDE / 60.0),
            None => anywhere(random),
        }
    };
    let candidates = Vec::from_iter((0..CANDIDATES).map(|_| place(random)));
    let mut tree = MutableKdTree::<f64, 2>::default();
    for (candidate, index) in candidates.iter().zip(0..).skip(layout.hubs) {
        tree.add(candidate, index).expect("distinct points");
    }

    let path = NamedTempFile::new()?.into_temp_path();
    let mut out = BufWriter::new(File::create(&path)?);
    writeln!(out, "from_id,to_id,travel_time")?;
    for customer in 0..CUSTOMERS {
        let [x, y] = place(random);
        let near = tree.query(&[x, y]).nearest_n::<SquaredEuclidean<f64>>(LISTED).execute();
        for candidate in near.iter().map(|found| found.item as usize).chain(0..layout.hubs) {
            let [to_x, to_y] = candidates[candidate];
            let time = (to_x - x).hypot(to_y - y);
            writeln!(out, "h{customer},s{candidate},{time:.*}", layout.decimals)?;
        }
    }
    out.flush()?;
    Ok(path)
}
