//! Proofs and answers on the hard public sets: TSPLIB's centers and medians, and UflLib.

use std::fmt::Write;

use minisum_bench::{Run, data, file, mean, most, number, rows, tsplib, wanted};

const EXACT: &str = "--method exact --time-limit 60";

fn main() {
    let parts: [(&str, fn()); 6] = [
        ("centers", centers),
        ("large", large),
        ("search", search),
        ("medians", medians),
        ("facility", facility),
        ("ghosh", ghosh),
    ];
    parts.iter().filter(|part| wanted(part.0)).for_each(|part| part.1());
}

/// Prints each run of an instance, and then how many are proven. Each comes with its p.
fn summary(name: &str, runs: impl Iterator<Item = (String, Run)>) {
    let (mut seconds, mut count) = (Vec::new(), 0);
    for (p, run) in runs {
        run.show(&format!("{name}, p = {p}{}", if run.is_proven() { "" } else { ", not proven" }));
        seconds.extend(run.is_proven().then_some(run.seconds));
        count += 1;
    }
    let (proven, usual, longest) = (seconds.len(), mean(&seconds), most(&seconds));
    println!(
        "{name}: {proven} of {count} proven, in {usual:.1} s on average and {longest:.1} s at most"
    );
}

fn center_cases(name: &str) -> impl Iterator<Item = Vec<String>> {
    rows("reference/tsplib_center.csv").into_iter().filter(move |row| row[0] == name)
}

fn center(row: &[String], flags: &str) -> Run {
    Run::new("center", &tsplib(&row[0]), &format!("-p {} --round none {flags}", row[1]))
}

fn centers() {
    println!("{}", Run::HEAD);
    for name in ["u1060", "rl1323", "u1817"] {
        let run = |row: Vec<String>| {
            let run = center(&row, EXACT);
            // The reference has two decimals, and some are cut off where others are rounded.
            assert!(
                !run.is_proven() || (run.figure("/cost") - number(&row[2])).abs() < 0.011,
                "{row:?}"
            );
            (row[1].clone(), run)
        };
        summary(name, center_cases(name).map(run));
    }
}

fn large() {
    println!("{}", Run::HEAD);
    for (name, path) in [
        ("usa13509", tsplib("usa13509")),
        ("US towns", data("points/us_towns.csv")),
        ("pla85900", tsplib("pla85900")),
    ] {
        let run = |p: usize| (p.to_string(), Run::new("center", &path, &format!("-p {p} {EXACT}")));
        summary(name, (1..=10).map(run));
    }
}

fn search() {
    println!(
        "\n| Instance | `--method` | Above the best known: mean, % | Worst, % | Longest, s |\n|---|---|---|---|---|"
    );
    let quick = ["u1060", "rl1323", "u1817", "pcb3038"].map(|name| (name, "quick"));
    for (name, method) in quick.into_iter().chain([("pcb3038", "default")]) {
        let run = |row: Vec<String>| {
            let run = center(&row, &format!("--method {method}"));
            (run.above(number(&row[2])), run.seconds)
        };
        let (above, seconds): (Vec<_>, Vec<_>) = center_cases(name).map(run).unzip();
        let (usual, worst, longest) = (mean(&above), most(&above), most(&seconds));
        println!("| {name} | `{method}` | {usual:.2} | {worst:.2} | {longest:.1} |");
    }
}

fn medians() {
    println!("{}", Run::HEAD);
    let mut cases = rows("reference/tsplib_median.csv");
    cases.retain(|row| number(&row[1]) <= 6000.0 && row[5] == "yes");
    for cases in cases.chunk_by(|a, b| a[0] == b[0]) {
        let run = |row: &Vec<String>| {
            let flags = format!("-p {} --round floor {EXACT}", row[2]);
            let run = Run::new("median", &tsplib(&row[0]), &flags);
            assert!(!run.is_proven() || run.figure("/cost") == number(&row[3]), "{row:?}");
            (row[2].clone(), run)
        };
        summary(&cases[0][0], cases.iter().map(run));
    }
}

/// Solves a file of UflLib, as a matrix with a table of candidates.
fn ufllib(name: &str, flags: &str) -> Run {
    let text =
        std::fs::read_to_string(data(&format!("ufllib/{name}"))).expect("the data is readable");
    // All but the set M start with a line that names the file, and have a line for each candidate.
    let is_by_customer = name.starts_with("M/");
    let lines = text.lines().skip(usize::from(!is_by_customer));
    let words = Vec::from_iter(lines.flat_map(str::split_whitespace));
    let [candidates, customers] = [0, 1].map(|at| number(words[at]) as usize);
    let open_cost =
        |j: usize| words[if is_by_customer { 3 + 2 * j } else { 4 + j * (customers + 2) }];
    let cost = |i: usize, j: usize| match is_by_customer {
        true => words[3 + 2 * candidates + i * (candidates + 1) + j],
        false => words[5 + j * (customers + 2) + i],
    };
    let (mut sites, mut matrix) = ("id,open_cost\n".to_owned(), "id".to_owned());
    for j in 0..candidates {
        writeln!(sites, "s{j},{}", open_cost(j)).expect("room in memory");
        write!(matrix, ",s{j}").expect("room in memory");
    }
    for i in 0..customers {
        let row = Vec::from_iter((0..candidates).map(|j| cost(i, j)));
        write!(matrix, "\nc{i},{}", row.join(",")).expect("room in memory");
    }
    let sites = file(&sites);
    Run::new("facility", &file(&matrix), &format!("--candidates {} {flags}", sites.display()))
}

fn facility() {
    println!(
        "\n| Set | Cases | Optimal | Above the optimum: worst, % | Longest, s |\n|---|---|---|---|---|"
    );
    let set = |row: &[String]| row[0].split('/').next().unwrap_or_default().to_owned();
    for cases in rows("reference/ufllib.csv").chunk_by(|a, b| set(a) == set(b)) {
        let run = |row: &Vec<String>| {
            let run = ufllib(&row[0], "");
            (run.above(number(&row[3])), run.seconds)
        };
        let (above, seconds): (Vec<_>, Vec<_>) = cases.iter().map(run).unzip();
        let optimal = above.iter().filter(|&&it| it < 1e-6).count();
        let (name, worst, longest) = (set(&cases[0]), most(&above), most(&seconds));
        println!("| {name} | {} | {optimal} | {worst:.3} | {longest:.1} |", cases.len());
    }
}

fn ghosh() {
    println!("\n| Case | Published, s | s | MB | Gap, % |\n|---|---|---|---|---|");
    for row in rows("reference/ufllib.csv").iter().filter(|row| row[0].starts_with("KoerkelGhosh"))
    {
        let run = ufllib(&row[0], &format!("--method exact --time-limit {}", row[5]));
        assert!(!run.is_proven() || run.figure("/cost") == number(&row[3]), "{row:?}");
        let Run { seconds, megabytes, .. } = run;
        println!("| {} | {} | {seconds:.1} | {megabytes:.0} | {:.3} |", row[0], row[5], run.gap());
    }
}
