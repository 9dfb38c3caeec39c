//! The p-median: `quick` beside FasterPAM, the default against known optima, and large instances.

use std::fmt::Write;

use minisum_bench::{
    Random, Run, Towns, data, file, mean, most, number, rows, timed, tsplib, wanted,
};
use minisum_core::Customer;
use minisum_core::locate::{self, Options, median};
use minisum_core::space::Plane;

const CASES: [(&str, usize); 12] = [
    ("fl1400", 100),
    ("pcb3038", 10),
    ("pcb3038", 100),
    ("pcb3038", 500),
    ("rl5934", 200),
    ("usa13509", 10),
    ("usa13509", 100),
    ("usa13509", 1000),
    ("rl5934", 10),
    ("rl5934", 50),
    ("rl5934", 1000),
    ("usa13509", 5000),
];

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

/// The mean cost and seconds of three searches, without the time to make the matrix.
fn faster_pam(points: &[[f64; 2]], p: usize) -> [f64; 2] {
    let distance = |a: &[f64; 2], b: &[f64; 2]| {
        ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt().floor() as f32
    };
    let columns = points.iter().flat_map(|b| points.iter().map(move |a| distance(a, b)));
    let matrix = ByColumn(points.len(), columns.collect());
    let runs = [1, 2, 3].map(|seed| {
        let (mut random, mut sites) = (Random(seed), Vec::from_iter(0..points.len()));
        sites.sort_by_cached_key(|_| random.uniform().to_bits());
        timed(|| kmedoids::fasterpam::<_, f32, f64>(&matrix, &mut sites[..p], 100).0)
    });
    [mean(&runs.map(|run| run.0)), mean(&runs.map(|run| run.1))]
}

fn quick() {
    println!(
        "\n| Instance | p | FasterPAM, s | `quick`, s | Times as fast | Cost beside FasterPAM's, % |"
    );
    println!("|---|---|---|---|---|---|");
    let mut logarithms = Vec::new();
    for (name, p) in CASES {
        let [cost, seconds] = faster_pam(&points(name), p);
        let flags = |seed| format!("-p {p} --round floor --method quick --threads 1 --seed {seed}");
        let runs = [1, 2, 3].map(|seed| Run::new("median", &tsplib(name), &flags(seed)));
        let (ours, above) =
            (mean(&runs.each_ref().map(|it| it.seconds)), mean(&runs.map(|it| it.above(cost))));
        println!(
            "| {name} | {p} | {seconds:.3} | {ours:.3} | {:.1} | {above:+.2} |",
            seconds / ours
        );
        logarithms.push((seconds / ours).ln());
    }
    println!("Geometric mean of the first eight: {:.1}", mean(&logarithms[..8]).exp());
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
    let (towns, mut random) = (Towns::of("points/us_towns.csv", ""), Random(1));
    for count in [100_000, 1_000_000] {
        let mut text = String::from("lon,lat\n");
        for [x, y] in (0..count).map(|_| towns.draw(&mut random, 0.05)) {
            writeln!(text, "{x:.6},{y:.6}").unwrap();
        }
        let path = file(&text);
        for how in ["--method quick", "--gap 0.01"] {
            let flags = format!("-p {} {how}", count / 1000);
            Run::new("median", &path, &flags).show(&format!("{count} points `{flags}`"));
        }
    }
}

fn threads() {
    println!("\n| usa13509 | Threads | Solving, s | Verifying, s |\n|---|---|---|---|");
    for (p, threads) in [(10, 1), (10, 2), (1000, 1), (1000, 2)] {
        let flags = format!("-p {p} --round floor --no-verify --threads {threads}");
        let solved = Run::new("median", &tsplib("usa13509"), &flags);
        let result = file(&solved.result.to_string());
        let checked = Run::new(
            "verify",
            &tsplib("usa13509"),
            &format!("{} --threads {threads}", result.display()),
        );
        println!("| p = {p} | {threads} | {:.2} | {:.2} |", solved.seconds, checked.seconds);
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
