//! The p-median: `quick` beside FasterPAM, the default against known optima, and large instances.

use std::fmt::Write;

use minisum::instance::Rounding;
use minisum::{Instance, locate as job, read};
use minisum_bench::{
    Random, Run, Towns, data, file, mean, most, number, rows, timed, tsplib, wanted,
};
use minisum_core::Customer;
use minisum_core::locate::{self, Options, median};
use minisum_core::space::Plane;
use tempfile::TempPath;

/// They range from tight clusters, as in fl3795, to near grids, as in u1432.
const INSTANCES: [&str; 15] = [
    "dsj1000", "u1060", "rl1304", "fl1400", "u1432", "vm1748", "u1817", "rl1889", "d2103",
    "pr2392", "pcb3038", "fl3795", "fnl4461", "rl5934", "usa13509",
];
const SIZES: [usize; 7] = [5, 10, 20, 50, 100, 200, 500];
const SEEDS: [u64; 5] = [1, 2, 3, 4, 5];

fn main() {
    let parts: [(&str, fn()); 5] = [
        ("quick", quick),
        ("default", default),
        ("scale", scale),
        ("threads", threads),
        ("vectors", vectors),
    ];
    parts.iter().filter(|part| wanted(part.0)).for_each(|part| part.1());
}

fn points(name: &str) -> Vec<[f64; 2]> {
    let text = std::fs::read_to_string(tsplib(name)).unwrap();
    let point = |line: &str| match Vec::from_iter(line.split_whitespace().map(str::parse::<f64>))[..]
    {
        [Ok(_), Ok(x), Ok(y)] => Some([x, y]),
        _ => None,
    };
    text.lines().filter_map(point).collect()
}

/// FasterPAM's fastest layout.
struct ByColumn(usize, Vec<f32>);

impl kmedoids::ArrayAdapter<f32> for ByColumn {
    fn len(&self) -> usize {
        self.0
    }

    fn is_square(&self) -> bool {
        true
    }

    fn get(&self, row: usize, column: usize) -> f32 {
        self.1[column * self.0 + row]
    }
}

fn matrix(points: &[[f64; 2]]) -> ByColumn {
    let distance = |a: &[f64; 2], b: &[f64; 2]| {
        ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt().floor() as f32
    };
    let columns = points.iter().flat_map(|b| points.iter().map(move |a| distance(a, b)));
    ByColumn(points.len(), columns.collect())
}

/// The mean cost and seconds of a search from each seed.
fn over_seeds(search: impl FnMut(u64) -> (f64, f64)) -> [f64; 2] {
    let runs = SEEDS.map(search);
    [mean(&runs.map(|run| run.0)), mean(&runs.map(|run| run.1))]
}

/// How many times as fast as FasterPAM a call and a process are, and their cost beside its in percent.
fn beside_faster_pam(name: &str, (matrix, instance): (&ByColumn, &Instance), p: usize) -> [f64; 3] {
    let [their_cost, theirs] = over_seeds(|seed| {
        let (mut random, mut sites) = (Random(seed), Vec::from_iter(0..matrix.0));
        sites.sort_by_cached_key(|_| random.uniform().to_bits());
        timed(|| kmedoids::fasterpam::<_, f32, f64>(matrix, &mut sites[..p], 100).0)
    });
    let [_, call] = over_seeds(|seed| {
        let options = job::Options::new(job::Problem::Median).method(job::Method::Quick);
        let options = options.p(p).seed(seed);
        timed(|| job::solve(instance, &options).unwrap().report().cost.unwrap())
    });
    let [cost, process] = over_seeds(|seed| {
        let flags = format!("-p {p} --round floor --method quick --seed {seed}");
        let run = Run::new("median", &tsplib(name), &flags);
        (run.figure("/cost"), run.seconds)
    });
    [theirs / call, theirs / process, 100.0 * (cost / their_cost - 1.0)]
}

fn quick() {
    println!("\n| Instance | A call: times as fast | A process | Cost beside FasterPAM's, % |");
    println!("|---|---|---|---|");
    for name in INSTANCES {
        let options = read::Options::default().round(Rounding::Floor);
        let input = (&matrix(&points(name)), &read::instance(tsplib(name), &options).unwrap());
        let figures = SIZES.map(|p| beside_faster_pam(name, input, p));
        let [call, process, above] = [0, 1, 2].map(|column| {
            let mut column = figures.map(|row| row[column]);
            column.sort_by(f64::total_cmp);
            (column[0], column[SIZES.len() / 2], column[SIZES.len() - 1])
        });
        let [call, process] = [call, process].map(|(a, b, c)| format!("{a:.1}, {b:.1}, {c:.1}"));
        println!(
            "| {name} | {call} | {process} | {:+.2}, {:+.2}, {:+.2} |",
            above.0, above.1, above.2
        );
    }
}

fn default() {
    println!(
        "\n| Instance | Cases | Above the best known: mean, % | Worst, % | Bound below the LP's: worst, % | Longest, s |"
    );
    println!("|---|---|---|---|---|---|");
    for cases in rows("reference/tsplib_median.csv").chunk_by(|a, b| a[0] == b[0]) {
        let (name, mut columns) = (&cases[0][0], [const { Vec::new() }; 3]);
        for case in cases.iter().filter(|_| name != "pla85900") {
            let run = Run::new("median", &tsplib(name), &format!("-p {} --round floor", case[2]));
            columns[0].push(run.above(number(&case[3])));
            columns[1].push(100.0 * (1.0 - run.figure("/lower_bound") / number(&case[4])));
            columns[2].push(run.seconds);
        }
        if !columns[0].is_empty() {
            let (usual, [above, below, seconds]) = (mean(&columns[0]), columns.map(|it| most(&it)));
            println!(
                "| {name} | {} | {usual:.3} | {above:.3} | {below:.3} | {seconds:.1} |",
                cases.len()
            );
        }
    }
}

fn scale() {
    println!("{}", Run::HEAD);
    Run::new("median", &data("points/new_england_towns.csv"), "-p 10").show("New England, p = 10");
    Run::new("median", &data("points/us_towns.csv"), "-p 50").show("US towns, p = 50");
    for (name, flags) in [
        ("usa13509", "-p 100 --method quick"),
        ("usa13509", "-p 100 --gap 0.001"),
        ("usa13509", "-p 500 --gap 0.001"),
        ("usa13509", "-p 1000 --gap 0.001"),
        ("pla85900", "-p 10000 --gap 0.004"),
    ] {
        Run::new("median", &tsplib(name), &format!("{flags} --round floor"))
            .show(&format!("{name} `{flags}`"));
    }
    for (count, p, how) in [
        (100_000, 100, "--method quick"),
        (1_000_000, 1000, "--method quick"),
        (10_000_000, 1000, "--method quick"),
        (100_000, 100, "--gap 0.01"),
        (1_000_000, 1000, "--gap 0.01"),
    ] {
        let flags = format!("-p {p} {how}");
        Run::new("median", &around_towns(count), &flags).show(&format!("{count} points `{flags}`"));
    }
    for count in [100_000, 1_000_000] {
        let (mut random, flags) = (Random(1), format!("-p {} --gap 0.01", count / 1000));
        let path = table("x,y", count, || [random.uniform(), random.uniform()]);
        Run::new("median", &path, &flags).show(&format!("{count} uniform points `{flags}`"));
    }
}

fn table(header: &str, count: usize, mut draw: impl FnMut() -> [f64; 2]) -> TempPath {
    let mut text = format!("{header}\n");
    for [x, y] in (0..count).map(|_| draw()) {
        writeln!(text, "{x:.6},{y:.6}").unwrap();
    }
    file(&text)
}

fn around_towns(count: usize) -> TempPath {
    let (towns, mut random) = (Towns::of("points/us_towns.csv", ""), Random(1));
    table("lon,lat", count, || towns.draw(&mut random, 0.05))
}

fn threads() {
    println!("\n| Run | One thread, s | Two, s | Times as fast |\n|---|---|---|---|");
    let (cities, million) = (tsplib("usa13509"), around_towns(1_000_000));
    for (name, path, flags) in [
        ("usa13509", &*cities, "-p 10 --round floor"),
        ("usa13509", &cities, "-p 1000 --round floor"),
        ("pcb3038", &tsplib("pcb3038"), "-p 200 --round floor --method exact"),
        ("10⁶ points", &million, "-p 1000 --gap 0.01"),
        ("10⁶ points", &million, "-p 1000 --method quick"),
    ] {
        let [one, two] =
            [1, 2].map(|it| Run::new("median", path, &format!("{flags} --threads {it}")));
        assert_eq!(one.result, two.result, "{name} {flags}");
        let (one, two) = (one.seconds, two.seconds);
        println!("| {name} `{flags}` | {one:.2} | {two:.2} | {:.2} |", one / two);
    }
}

fn vectors() {
    let customers =
        Vec::from_iter(points("usa13509").iter().map(|&[x, y]| Customer::new(x, y, 1.0)));
    let plane = Plane::new(&customers).unwrap();
    let mut memory = vec![0; locate::bytes_wanted::<Plane<f64>>(customers.len(), None)];
    println!(
        "\n| usa13509, p = 100, one thread | Baseline instructions, s | Widest, s |\n|---|---|---|"
    );
    for method in [locate::Method::Quick, locate::Method::Bounded] {
        let [narrow, wide] = [false, true].map(|vectors| {
            let options = Options::default().method(method).gap(0.001).vectors(vectors);
            timed(|| median::solve(&plane, 100, &options, &mut memory).unwrap().cost()).1
        });
        println!("| {method:?} | {narrow:.2} | {wide:.2} |");
    }
}
