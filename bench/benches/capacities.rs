//! Capacities: proofs of published optima, large medians, covers, and HiGHS side by side.
//!
//! A word that names no part keeps only the instances that start with it, as in `large SJC`.

use std::fmt::Write;
use std::process::Command;

use minisum_bench::{Random, Run, Towns, data, file, mean, most, number, rows};

const PARTS: [(&str, fn()); 7] = [
    ("pmedcap", || prove("pmedcap", pmedcap())),
    ("holmberg", || prove("Holmberg", holmberg())),
    ("split", || prove("cap, split", split())),
    ("large", large),
    ("points", points),
    ("covers", covers),
    ("highs", highs),
];

/// Beside HiGHS, a run that reaches this limit counts as so many seconds.
const LIMIT: f64 = 60.0;

fn main() {
    let named = arguments().0;
    let is_wanted = |name: &str| named.is_empty() || named.iter().any(|it| it == name);
    PARTS.iter().filter(|part| is_wanted(part.0)).for_each(|part| part.1());
}

/// The parts that the command line names, and its other words.
fn arguments() -> (Vec<String>, Vec<String>) {
    let words = std::env::args().skip(1).filter(|word| !word.starts_with('-'));
    words.partition(|word| PARTS.iter().any(|part| part.0 == word))
}

fn is_kept(name: &str) -> bool {
    let starts = arguments().1;
    starts.is_empty() || starts.iter().any(|start| name.starts_with(start))
}

/// The layout of a published file. In each, a load uses capacity but does not weight the cost.
#[derive(Clone, Copy)]
enum Layout {
    Pmedcap,
    Lorena,
    Holmberg,
    Orlib,
}

struct Case {
    name: String,
    layout: Layout,
    /// Its file among the data.
    path: String,
    /// The optimum, or the best known cost.
    best: f64,
}

/// The instances of a file of reference figures, for which `layout` gives a layout and a path.
fn cases(
    reference: &str,
    column: usize,
    layout: impl Fn(&str) -> Option<(Layout, String)>,
) -> Vec<Case> {
    let case = |row: Vec<String>| {
        let name = row[0].trim_start_matches("holmberg/");
        let (layout, path) = layout(name).filter(|_| is_kept(name))?;
        let (path, best) = (format!("capacitated/{path}"), number(&row[column]));
        Some(Case { name: name.into(), layout, path, best })
    };
    rows(&format!("reference/{reference}.csv")).into_iter().filter_map(case).collect()
}

fn pmedcap() -> Vec<Case> {
    cases("capacitated_median", 3, |name| {
        name.starts_with("pmedcap").then(|| (Layout::Pmedcap, format!("median/{name}.txt")))
    })
}

fn holmberg() -> Vec<Case> {
    cases("holmberg", 3, |name| Some((Layout::Holmberg, format!("holmberg/{name}"))))
}

fn split() -> Vec<Case> {
    cases("orlib_cap", 1, |name| Some((Layout::Orlib, format!("orlib/{name}.txt"))))
}

impl Case {
    /// Converts the file, which is not timed, and solves it.
    fn run(&self, flags: &str) -> Run {
        let bytes = std::fs::read(data(&self.path)).expect("the data is readable");
        // One of Holmberg's files ends in junk.
        let text = String::from_utf8_lossy(&bytes);
        let figures = Vec::from_iter(text.split_whitespace().map_while(|it| it.parse().ok()));
        let flags = format!("--capacities capacity --load load {flags}");
        match self.layout {
            Layout::Pmedcap => {
                let towns = figures[5..].chunks(4).map(|it| [it[1], it[2], figures[4], it[3]]);
                median(towns, &format!("-p {} --round floor {flags}", figures[3]))
            }
            Layout::Lorena => {
                let towns = figures[2..].as_chunks().0.iter().copied();
                median(towns.take(figures[0] as usize), &format!("-p {} {flags}", figures[1]))
            }
            Layout::Holmberg => {
                let (sites, customers) = (figures[0] as usize, figures[1] as usize);
                let (pairs, rest) = figures[2..].split_at(2 * sites);
                let (loads, costs) = rest.split_at(customers);
                facility(pairs, loads, |i, j| costs[j * customers + i], &flags)
            }
            Layout::Orlib => {
                let sites = figures[0] as usize;
                let (pairs, rest) = figures[2..].split_at(2 * sites);
                let loads = Vec::from_iter(rest.iter().copied().step_by(sites + 1));
                let cost = |i, j| rest[i * (sites + 1) + 1 + j];
                facility(pairs, &loads, cost, &format!("--split {flags}"))
            }
        }
    }

    /// The optima of `cap` are published to three places.
    fn is_met_by(&self, cost: f64) -> bool {
        (cost - self.best).abs() < 2e-3
    }
}

/// Each town is x, y, its capacity and its load.
fn median(towns: impl Iterator<Item = [f64; 4]>, flags: &str) -> Run {
    let mut text = "x,y,capacity,load,weight\n".to_owned();
    for [x, y, capacity, load] in towns {
        writeln!(text, "{x},{y},{capacity},{load},1").expect("room in memory");
    }
    Run::new("median", &file(&text), &format!("--weight weight {flags}"))
}

/// `pairs` has each candidate's capacity and opening cost.
fn facility(pairs: &[f64], loads: &[f64], cost: impl Fn(usize, usize) -> f64, flags: &str) -> Run {
    let mut sites = "id,capacity,open_cost\n".to_owned();
    let mut trips = "from_id,to_id,cost,load,weight\n".to_owned();
    for (j, [capacity, open_cost]) in pairs.as_chunks().0.iter().enumerate() {
        writeln!(sites, "s{j},{capacity},{open_cost}").expect("room in memory");
        for (i, load) in loads.iter().enumerate() {
            writeln!(trips, "c{i},s{j},{},{load},1", cost(i, j)).expect("room in memory");
        }
    }
    let sites = file(&sites);
    let flags = format!("--weight weight --candidates {} {flags}", sites.display());
    Run::new("facility", &file(&trips), &flags)
}

fn prove(set: &str, cases: Vec<Case>) {
    if cases.is_empty() {
        return;
    }
    println!("\n| Instance | Optimum | Cost | Gap, % | Proven | s |\n|---|---|---|---|---|---|");
    let (mut found, mut proven, mut seconds) = (0, 0, Vec::new());
    for case in &cases {
        let run = case.run("--method exact --time-limit 30");
        let (Case { name, best, .. }, cost) = (case, run.figure("/cost"));
        let (gap, is_proven) = (run.gap(), run.is_proven());
        println!("| {name} | {best} | {cost:.3} | {gap:.3} | {is_proven} | {:.2} |", run.seconds);
        assert!(case.is_met_by(cost) || cost > *best && !is_proven, "{name} has another optimum");
        found += usize::from(case.is_met_by(cost));
        proven += usize::from(is_proven);
        seconds.push(run.seconds);
    }
    println!(
        "{set}: of {} optima, {found} found and {proven} proven, the longest {:.2} s, {:.2} s in all",
        cases.len(),
        most(&seconds),
        seconds.iter().sum::<f64>()
    );
}

fn large() {
    println!("\n| Instance | Above the best known, % | Gap, % | Verified | s | MB |");
    println!("|---|---|---|---|---|---|");
    let (mut all, mut families) = (Vec::new(), Vec::new());
    for (family, extension) in [
        ("SJC", "dat"),
        ("u724", "txt"),
        ("rl1304", "txt"),
        ("pr2392", "txt"),
        ("p3038", "dat"),
        ("fnl4461", "txt"),
    ] {
        let layout = |name: &str| {
            name.starts_with(family).then(|| (Layout::Lorena, format!("median/{name}.{extension}")))
        };
        let first = all.len();
        for case in cases("capacitated_median", 3, layout) {
            let run = case.run("--time-limit 60");
            let (above, gap, verified) = (run.above(case.best), run.gap(), &run.result["verified"]);
            let (name, Run { seconds, megabytes, .. }) = (case.name, &run);
            println!(
                "| {name} | {above:.3} | {gap:.3} | {verified} | {seconds:.1} | {megabytes:.0} |"
            );
            all.push([above, gap, *seconds, f64::from(*verified == true)]);
        }
        families.push((family, first..all.len()));
    }
    families.push(("all", 0..all.len()));
    println!(
        "\n| Family | Verified | Above: mean, % | Worst | Gap: mean, % | Worst | Longest, s |"
    );
    println!("|---|---|---|---|---|---|---|");
    for (family, runs) in families.into_iter().filter(|family| !family.1.is_empty()) {
        let column = |at: usize| Vec::from_iter(all[runs.clone()].iter().map(|run| run[at]));
        let [above, gap] =
            [0, 1].map(column).map(|it| format!("{:.3} | {:.3}", mean(&it), most(&it)));
        let (longest, verified) = (most(&column(2)), column(3).iter().sum::<f64>());
        println!("| {family} | {verified} of {} | {above} | {gap} | {longest:.1} |", runs.len());
    }
}

fn points() {
    let (towns, random) = (Towns::of("points/us_towns.csv", ""), &mut Random(1));
    println!("{}", Run::HEAD);
    for name in ["uniform", "clustered"] {
        let (mut text, mut total) = ("x,y,weight\n".to_owned(), 0.0);
        for _ in 0..100_000 {
            let [x, y] = match name {
                "uniform" => [(); 2].map(|()| 1000.0 * random.uniform()),
                // About kilometres, on a flat map.
                _ => towns.draw(random, 0.2).map(|degrees| 100.0 * degrees),
            };
            let weight = (100.0 * random.uniform()).floor() + 1.0;
            writeln!(text, "{x:.3},{y:.3},{weight}").expect("room in memory");
            total += weight;
        }
        if is_kept(name) {
            let flags =
                format!("-p 100 --capacity {} --time-limit 120", (total * 0.011_f64).ceil());
            show(&format!("100,000 points, {name}"), &Run::new("median", &file(&text), &flags));
        }
    }
}

fn covers() {
    println!("{}", Run::HEAD);
    let towns = data("points/new_england_towns.csv");
    for (name, goal) in [("everyone", ""), ("share", "--share 0.9"), ("p", "-p 15")] {
        for split in ["", "--split"].into_iter().filter(|_| is_kept(name)) {
            // The largest town just fits.
            let flags = format!("--within 30 --capacity 700000 {goal} {split}");
            show(flags.trim(), &Run::new("cover", &towns, &format!("{flags} --time-limit 60")));
        }
    }
}

fn show(name: &str, run: &Run) {
    run.show(&if run.result["verified"] == true {
        name.into()
    } else {
        format!("{name}, NOT VERIFIED")
    });
}

/// `PYTHON` may name the interpreter, which needs spopt and highspy.
fn highs() {
    println!("\n| Instance | HiGHS, s | minisum, s | Times as fast |\n|---|---|---|---|");
    let (mut all, mut summary) = (Vec::new(), String::new());
    for (set, cases) in [("pmedcap", pmedcap()), ("holmberg", holmberg())] {
        let (first, mut proven) = (all.len(), [0, 0]);
        for case in &cases {
            let (name, [theirs, optimum]) = (&case.name, peer(set, case));
            let run = case.run(&format!("--method exact --threads 1 --time-limit {LIMIT}"));
            assert!(optimum.is_nan() || case.is_met_by(optimum), "{name}: HiGHS gives {optimum}");
            assert!(!run.is_proven() || case.is_met_by(run.figure("/cost")), "{name}");
            let ours = if run.is_proven() { run.seconds.min(LIMIT) } else { LIMIT };
            println!("| {name} | {theirs:.2} | {ours:.3} | {:.1} |", theirs / ours);
            all.push((theirs / ours).ln());
            proven[0] += usize::from(!optimum.is_nan());
            proven[1] += usize::from(run.is_proven());
        }
        if !cases.is_empty() {
            let ([theirs, ours], count, ratio) = (proven, cases.len(), mean(&all[first..]).exp());
            summary += &format!(
                "{set}: of {count}, HiGHS proves {theirs} and minisum {ours}; {ratio:.1} times as fast\n"
            );
        }
    }
    println!("{summary}Geometric mean: {:.1} times as fast", mean(&all).exp());
}

/// The seconds and the optimum that `peers/highs.py` gives.
fn peer(set: &str, case: &Case) -> [f64; 2] {
    let mut peer = Command::new(std::env::var_os("PYTHON").unwrap_or("python3".into()));
    peer.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/peers/highs.py")).arg(set);
    let output = peer.arg(data(&case.path)).arg(LIMIT.to_string()).output().expect("Python starts");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let printed = String::from_utf8_lossy(&output.stdout);
    let (seconds, optimum) = printed.trim().split_once(' ').expect("two figures from the peer");
    [seconds, optimum].map(number)
}
