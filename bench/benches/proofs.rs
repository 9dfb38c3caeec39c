//! Proofs of optimality, and the roundings of the centdian's linear program.

use std::process::Command;

use minisum_bench::{Run, data, mean, most, number, rows, wanted};

fn main() {
    let parts: [(&str, fn()); 5] = [
        ("orlib", orlib),
        ("centdian", centdian),
        ("rounding", rounding),
        ("large", large),
        ("peers", peers),
    ];
    parts.iter().filter(|part| wanted(part.0)).for_each(|part| part.1());
}

const EXACT: &str = "--method exact --time-limit 120";

fn summary(name: &str, runs: &[(Run, f64)]) {
    let proven =
        runs.iter().filter(|(run, optimum)| run.is_proven() && run.figure("/cost") == *optimum);
    let seconds = Vec::from_iter(runs.iter().map(|run| run.0.seconds));
    let (quick, total) =
        (seconds.iter().filter(|it| **it < 1.0).count(), seconds.iter().sum::<f64>());
    println!(
        "{name}: {} of {} proven, {quick} within 1 s, the longest {:.2} s, {total:.2} s in all",
        proven.count(),
        runs.len(),
        most(&seconds)
    );
}

fn orlib() {
    for (problem, column) in [("median", 3), ("center", 4)] {
        let run = |row: Vec<String>| {
            (
                Run::new(problem, &data(&format!("orlib/{}.txt", row[0])), EXACT),
                number(&row[column]),
            )
        };
        summary(problem, &Vec::from_iter(rows("reference/orlib.csv").into_iter().map(run)));
    }
}

fn solve_centdian(row: &[String], flags: &str) -> Run {
    Run::new(
        "centdian",
        &data(&format!("tsplib/{}.tsp", row[0])),
        &format!("-p {} {flags}", row[2]),
    )
}

fn centdian() {
    let run =
        |row: Vec<String>| (solve_centdian(&row, &format!("{EXACT} --threads 1")), number(&row[3]));
    summary(
        "centdian",
        &Vec::from_iter(rows("reference/tsplib_centdian.csv").into_iter().map(run)),
    );
}

fn rounding() {
    println!(
        "\n| p | `lp-top`: mean ratio | Worst | `lp-bottom`: mean ratio | Worst | Bound below the LP's: worst, % |"
    );
    println!("|---|---|---|---|---|---|");
    for p in 2..=6 {
        let (mut ratios, mut below) = ([Vec::new(), Vec::new()], Vec::new());
        for row in
            rows("reference/tsplib_centdian.csv").iter().filter(|row| row[2] == p.to_string())
        {
            for (ratios, method) in ratios.iter_mut().zip(["lp-top", "lp-bottom"]) {
                let run = solve_centdian(row, &format!("--method {method}"));
                ratios.push(run.figure("/cost") / number(&row[3]));
                below.push(100.0 * (1.0 - run.figure("/lower_bound") / number(&row[4])));
            }
        }
        let [top, bottom] =
            ratios.map(|ratios| format!("{:.3} | {:.2}", mean(&ratios), most(&ratios)));
        println!("| {p} | {top} | {bottom} | {:.3} |", most(&below));
    }
}

fn large() {
    println!("{}", Run::HEAD);
    let towns = data("points/new_england_towns.csv");
    for (problem, flags) in [
        ("median", "-p 10"),
        ("center", "-p 10"),
        ("centdian", "-p 10"),
        ("facility", "--open-cost 2e7"),
    ] {
        Run::new(problem, &towns, &format!("{flags} {EXACT}"))
            .show(&format!("New England, {problem}"));
    }
    Run::new("center", &data("tsplib/usa13509.tsp"), "-p 100")
        .show("usa13509, center, p = 100, default");
}

/// The seconds and the optimum that `peers/highs.py` gives.
fn highs(arguments: &[&str]) -> [f64; 2] {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/peers/highs.py");
    let output = Command::new("python3").arg(script).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let figures =
        Vec::from_iter(String::from_utf8_lossy(&output.stdout).split_whitespace().map(number));
    [figures[0], figures[1]]
}

fn peers() {
    println!("\n| Case | HiGHS, s | minisum, s | Times as fast |\n|---|---|---|---|");
    let compare = |name: &str, [seconds, optimum]: [f64; 2], run: Run| {
        assert!(run.is_proven() && (run.figure("/cost") - optimum).abs() < 0.5, "{name}");
        println!("| {name} | {seconds:.2} | {:.3} | {:.0} |", run.seconds, seconds / run.seconds);
    };
    for name in ["pmed1", "pmed2", "pmed6", "pmed7"] {
        let file = data(&format!("orlib/{name}.txt"));
        let run = Run::new("median", &file, &format!("{EXACT} --threads 1"));
        compare(name, highs(&["median", file.to_str().unwrap()]), run);
    }
    for row in rows("reference/tsplib_centdian.csv").iter().filter(|row| {
        ["berlin52", "kroA100", "ch130"].contains(&&*row[0]) && ["3", "6"].contains(&&*row[2])
    }) {
        let file = data(&format!("tsplib/{}.tsp", row[0]));
        let run = solve_centdian(row, &format!("{EXACT} --threads 1"));
        compare(
            &format!("{}, centdian, p = {}", row[0], row[2]),
            highs(&["centdian", file.to_str().unwrap(), &row[2]]),
            run,
        );
    }
}
