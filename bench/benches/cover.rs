//! Covering: proofs beside spopt, the US towns, and a million customers.

use std::fmt::Write;
use std::process::Command;

use minisum_bench::{Random, Run, Towns, data, file, mean, number, rows, wanted};

const NEW_ENGLAND: &str = "points/new_england_towns.csv";
const US: &str = "points/us_towns.csv";

const HEAD: &str = "\n| Run | s | MB | Cost | Bound | Gap, % | Could cover more, % |\n|---|---|---|---|---|---|---|";

fn main() {
    if wanted("proofs") {
        proofs();
    }
    if wanted("towns") {
        println!("{HEAD}");
        for flags in ["-p 100", "-p 100 --method quick", "", "--method quick", "--share 0.9"] {
            let flags = format!("--within 50 {flags}");
            show(&flags, &Run::new("cover", &data(US), &flags));
        }
    }
    if wanted("million") {
        let (towns, random) = (Towns::of(US, ""), &mut Random(1));
        million("around towns", "lon,lat", &[50.0, 100.0, 300.0], || towns.draw(random, 0.2));
        // At 0.08, the area of 50 circles is that of the square.
        let radii = [0.05, 0.07, 0.08, 0.09, 0.1];
        million("uniform", "x,y", &radii, || [random.uniform(), random.uniform()]);
    }
}

/// With `PYTHON` set to an interpreter that has spopt and highspy, that runs beside.
fn proofs() {
    println!("| Arguments | Proven | s | spopt, s | Times as fast |\n|---|---|---|---|---|");
    let mut ratios = Vec::new();
    for row in rows("reference/cover.csv") {
        let (command, flags) = row[1].split_once(' ').expect("a command and its flags");
        let exact = format!("{flags} --method exact --threads 1");
        let run = Run::new(command, &data(&format!("points/{}", row[0])), &exact);
        let is_proven = run.is_proven() && run.above(number(&row[2])).abs() < 1e-7;
        print!("| {} | {is_proven} | {:.2} |", row[1], run.seconds);
        match spopt(command, flags) {
            Some([seconds, cost]) => {
                assert!(run.above(cost).abs() < 1e-4, "spopt gives {cost}");
                println!(" {seconds:.1} | {:.0} |", seconds / run.seconds);
                ratios.push((seconds / run.seconds).ln());
            }
            None => println!(" | |"),
        }
    }
    if !ratios.is_empty() {
        println!("Geometric mean: {:.0} times as fast", mean(&ratios).exp());
    }
    let trips = data("trips/SF_network_distance_candidateStore_16_censusTract_205_new.csv");
    let columns = "--format od --from DestinationName --to name --length distance --weight demand";
    for (flags, key, truth) in [("", "/cost", 8.0), ("-p 4", "/covered", 875_247.0)] {
        let run = Run::new("cover", &trips, &format!("{columns} --within 5000 {flags}"));
        let is_proven = run.is_proven() && run.figure(key) == truth;
        println!("| San Francisco {flags} | {is_proven} | {:.2} | | |", run.seconds);
    }
}

/// Its seconds and its optimum, for the two problems that it has.
fn spopt(command: &str, flags: &str) -> Option<[f64; 2]> {
    let python =
        std::env::var_os("PYTHON").filter(|_| command == "cover" && !flags.contains("share"))?;
    let mut peer = Command::new(python);
    peer.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/peers/highs.py")).arg("cover");
    peer.arg(data(NEW_ENGLAND)).args(flags.split(' ').filter(|word| !word.starts_with('-')));
    let printed = String::from_utf8(peer.output().expect("Python starts").stdout).expect("text");
    let (seconds, cost) = printed.trim().split_once(' ').expect("two figures from the peer");
    Some([seconds, cost].map(number))
}

fn million(name: &str, header: &str, radii: &[f64], mut draw: impl FnMut() -> [f64; 2]) {
    let [customers, candidates] = [1_000_000, 1000].map(|count| {
        let mut text = format!("{header}\n");
        for [x, y] in std::iter::repeat_with(&mut draw).take(count) {
            writeln!(text, "{x:.6},{y:.6}").expect("room in memory");
        }
        file(&text)
    });
    println!("{HEAD}");
    for radius in radii {
        let flags = format!("--within {radius} -p 50 --candidates {}", candidates.display());
        show(&format!("{name}, within {radius}"), &Run::new("cover", &customers, &flags));
    }
}

fn show(name: &str, run: &Run) {
    assert!(run.result["verified"] == true, "{name} is not verified");
    let [cost, bound, covered] = ["/cost", "/lower_bound", "/covered"].map(|key| run.figure(key));
    let has_p = run.result["options"]["p"].is_number();
    let more =
        if has_p { format!("{:.3}", 100.0 * (cost - bound) / covered) } else { String::new() };
    let Run { seconds, megabytes, .. } = run;
    println!(
        "| {name} | {seconds:.1} | {megabytes:.0} | {cost} | {bound} | {:.2} | {more} |",
        run.gap()
    );
}
