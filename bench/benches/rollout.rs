//! Roll-out by each method, and sites anywhere in the plane and on the globe.

use minisum_bench::{Random, Run, data, file, number, rows, timed, wanted};
use minisum_core::Customer;
use minisum_core::rollout::mwd;
use minisum_core::space::Plane;

fn main() {
    let show = |name: &str, run: Run| {
        let [low, high] = ["/ratio/low", "/ratio/high"].map(|end| run.figure(end));
        println!("| {name} | {low:.4} | {high:.4} | {:.1} |", run.seconds);
    };
    println!("| Run | Ratio, low | High | s |\n|---|---|---|---|");
    for method in ["mwd", "greedy", "checkpoints", "mettu-plaxton", "best"]
        .iter()
        .filter(|_| wanted("methods"))
    {
        show(
            method,
            Run::new(
                "rollout",
                &data("points/new_england_towns.csv"),
                &format!("--steps 50 --method {method}"),
            ),
        );
    }
    if wanted("large") {
        show("usa13509, 100 steps", Run::new("rollout", &data("tsplib/usa13509.tsp"), ""));
    }
    if wanted("mwd") {
        let mut random = Random(1);
        let customers = Vec::from_iter(
            (0..1_000_000).map(|_| Customer::new(random.uniform(), random.uniform(), 1.0)),
        );
        let mut memory = vec![0; mwd::bytes_needed::<Plane<f64>>(customers.len(), None)];
        let order = || {
            mwd::Steps::new(&Plane::new(&customers).unwrap(), &[], &mut memory).unwrap().nth(999)
        };
        println!("mwd, 10⁶ points, 1,000 steps: {:.2} s", timed(order).1);
    }
    for row in rows("reference/p654_plane.csv").iter().filter(|_| wanted("anywhere")) {
        let run = Run::new(
            "median",
            &data("tsplib/p654.tsp"),
            &format!("-p {} --anywhere --round none", row[0]),
        );
        let (above, gap) = (run.above(number(&row[1])), run.gap());
        println!(
            "p654, p = {}: {above:.3}% above the best known, a gap of {gap:.2}%, {:.1} s",
            row[0], run.seconds
        );
    }
    if wanted("globe") {
        println!("{}", Run::HEAD);
        for (name, count, share) in
            [("a country", 1_000_000, 0.05), ("the globe", 1_000, 1.0), ("the globe", 100_000, 1.0)]
        {
            let run = Run::new("median", &file(&places(count, share)), "-p 1 --anywhere");
            run.show(&format!("{count} customers over {name}"));
        }
    }
}

/// A table of places that are spread evenly over this share of the globe's width and height.
fn places(count: usize, share: f64) -> String {
    let mut random = Random(1);
    let row = |_| {
        let [x, y] = [(); 2].map(|()| share * (2.0 * random.uniform() - 1.0));
        format!("{},{}\n", 180.0 * x, y.asin().to_degrees())
    };
    format!("lon,lat\n{}", String::from_iter((0..count).map(row)))
}
