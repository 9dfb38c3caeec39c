//! The stream rules: the tables of Anagnostopoulos and others, weighted towns against the offline
//! optimum, speed, and precision in `f32`.

use std::collections::BTreeMap;
use std::fmt::Write;

use kiddo::{MutableKdTree, SquaredEuclidean};
use minisum_bench::{Random, Run, Towns, file, mean, most, number, rows, timed, wanted};
use minisum_core::Customer;
use minisum_core::stream::{self, Options, Placement, Rule, Stream};

const SIZES: [usize; 4] = [1000, 5000, 10_000, 100_000];

fn main() {
    let parts: [(&str, fn()); 5] = [
        ("tables", tables),
        ("towns", towns),
        ("speed", speed),
        ("ratio", ratio),
        ("precision", precision),
    ];
    parts.iter().filter(|part| wanted(part.0)).for_each(|part| part.1());
}

fn arrival_cost(options: Options<f64>, customers: &[[f64; 2]]) -> f64 {
    let options = options.max_sites(customers.len().min(200_000)).max_remembered(customers.len());
    let mut memory = vec![0; stream::bytes_needed(&options)];
    let mut stream = Stream::new(&options, &mut memory).unwrap();
    customers.iter().for_each(|&[x, y]| _ = stream.serve(Customer::new(x, y, 1.0)).unwrap());
    stream.arrival_cost()
}

fn uniform(random: &mut Random) -> [f64; 2] {
    [random.uniform(), random.uniform()]
}

/// With this deviation the paper's figures are met; it states 0.25.
fn gaussian(random: &mut Random) -> [f64; 2] {
    let mut draws = std::iter::repeat_with(|| random.around([0.5; 2], 0.25 / 2_f64.sqrt()));
    draws.find(|at| at.iter().all(|it| (0.0..1.0).contains(it))).unwrap()
}

fn tables() {
    let [england, island] =
        ["", ", RI"].map(|state| Towns::of("points/new_england_towns.csv", state));
    type Draw<'a> = &'a dyn Fn(&mut Random) -> [f64; 2];
    let tables: [(f64, Draw); 6] = [
        (0.1, &uniform),
        (1.0, &uniform),
        (0.1, &gaussian),
        (1.0, &gaussian),
        (10.0, &|random| england.draw(random, 0.1)),
        (100.0, &|random| island.draw(random, 0.1)),
    ];
    for (number, (open_cost, draw)) in (1..).zip(tables) {
        let base = Options::new(open_cost);
        let rules = [
            ("`meyerson`", base.rule(Rule::Meyerson)),
            ("`fotakis`", base.rule(Rule::Fotakis)),
            ("`quadtree --place centre`", base),
            ("`quadtree --place mean`", base.placement(Placement::Mean)),
            ("`quadtree`", base.placement(Placement::Last)),
            ("`savings`", base.rule(Rule::Savings)),
        ];
        println!(
            "\n| Table {number} | 10³ | 5·10³ | 10⁴ | 10⁵ | Sorted: 10³ | 5·10³ | 10⁴ | 10⁵ |"
        );
        println!("|---|---|---|---|---|---|---|---|---|");
        for (name, options) in rules {
            let cell = |is_sorted: bool, count: usize| {
                let costs = (0..if count > 10_000 { 2 } else { 10 }).map(|seed| {
                    let mut random = Random(seed);
                    let mut customers = Vec::from_iter((0..count).map(|_| draw(&mut random)));
                    if is_sorted {
                        customers.sort_by(|a, b| a[0].total_cmp(&b[0]));
                    }
                    arrival_cost(options.seed(seed + 100), &customers)
                });
                format!("{:.1}", mean(&Vec::from_iter(costs)))
            };
            let cells = [false, true].map(|is_sorted| SIZES.map(|count| cell(is_sorted, count)));
            println!("| {name} | {} |", cells.concat().join(" | "));
        }
    }
}

/// Longitude, latitude and population.
type Town = [f64; 3];

const EARTH_RADIUS: f64 = 6371.0088;

/// The sets of towns, under the name of their group.
fn places() -> [(&'static str, Vec<Vec<Town>>); 5] {
    let town = |row: &Vec<String>| {
        let [lat, lon, people] = row.last_chunk().unwrap().each_ref().map(|it| number(it));
        [lon, lat, people]
    };
    let (country, mut states) = (rows("points/us_towns.csv"), BTreeMap::<_, Vec<_>>::new());
    for row in &country {
        states.entry(&row[row.len() - 4]).or_default().push(town(row));
    }
    let country = Vec::from_iter(country.iter().map(town));
    // The file starts with the largest cities.
    let cities = country[..5].iter().map(|&city| {
        Vec::from_iter(country.iter().copied().filter(|&town| kilometres(town, city) < 40.0))
    });
    [
        ("New England", vec![rows("points/new_england_towns.csv").iter().map(town).collect()]),
        ("The United States", vec![country.clone()]),
        ("Each state", states.into_values().collect()),
        ("Five cities", cities.collect()),
        ("Ten made-up countries", (0..10).map(made_up_country).collect()),
    ]
}

/// A thousand towns in twelve clusters, with sizes by Zipf's law.
fn made_up_country(seed: u64) -> Vec<Town> {
    let mut random = Random(seed);
    let middle = [300.0 * random.uniform() - 150.0, 100.0 * random.uniform() - 50.0];
    let (size, exponent) = (0.5 + 4.0 * random.uniform(), 0.8 + 0.4 * random.uniform());
    let clusters = [(); 12].map(|()| random.around(middle, size));
    let town = |rank| {
        let cluster = clusters[(12.0 * random.uniform()) as usize];
        let [lon, lat] = random.around(cluster, size / 5.0);
        [lon, lat, (5e6 / f64::from(rank).powf(exponent)).ceil()]
    };
    (1..=1000).map(town).collect()
}

fn kilometres(a: Town, b: Town) -> f64 {
    let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let narrowing = a[1].to_radians().cos() * b[1].to_radians().cos();
    2.0 * EARTH_RADIUS * (haversine(a[1] - b[1]) + narrowing * haversine(a[0] - b[0])).sqrt().asin()
}

/// As given, by falling and by rising weight, shuffled, and from west to east.
fn orders(towns: &[Town]) -> [Vec<Town>; 5] {
    let by = |key: &mut dyn FnMut(&Town) -> f64| {
        let mut keyed = Vec::from_iter(towns.iter().map(|town| (key(town), *town)));
        keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
        keyed.into_iter().map(|pair| pair.1).collect()
    };
    let mut random = Random(1);
    let shuffled = by(&mut |_| random.uniform());
    [towns.into(), by(&mut |it| -it[2]), by(&mut |it| it[2]), shuffled, by(&mut |it| it[0])]
}

fn final_cost(placement: Placement, open_cost: f64, towns: &[Town]) -> f64 {
    let options = Options::new(open_cost).placement(placement).great_circle(EARTH_RADIUS);
    let options = options.max_sites(20_000);
    let mut memory = vec![0; stream::bytes_needed(&options)];
    let mut stream = Stream::new(&options, &mut memory).unwrap();
    towns.iter().for_each(|&[x, y, weight]| _ = stream.serve(Customer::new(x, y, weight)).unwrap());
    let sites = Vec::from_iter(stream.sites().map(|site| [site.point().x, site.point().y, 0.0]));
    let trip = |town| sites.iter().map(|&site| kilometres(town, site)).fold(f64::MAX, f64::min);
    open_cost * sites.len() as f64 + towns.iter().map(|&town| town[2] * trip(town)).sum::<f64>()
}

/// The ratios of one set of towns at one opening cost, for each placement and order.
struct Trial {
    group: &'static str,
    has_one_site: bool,
    ratios: [[f64; 5]; 3],
}

fn trials(group: &'static str, towns: &[Town]) -> Vec<Trial> {
    let mut text = String::from("lon,lat,population\n");
    towns.iter().for_each(|[lon, lat, people]| writeln!(text, "{lon},{lat},{people}").unwrap());
    let (path, orders) = (file(&text), orders(towns));
    let travel = Run::new("median", &path, "-p 1 --gap 1% --no-verify").figure("/cost");
    let trial = |step| {
        let open_cost = travel * 10_f64.powf(f64::from(step) / 2.0);
        let flags = format!("--open-cost {open_cost} --no-verify");
        let offline = Run::new("facility", &path, &format!("{flags} --gap 1%"));
        let costs = [Placement::Last, Placement::Mean, Placement::Centre]
            .map(|placement| orders.each_ref().map(|it| final_cost(placement, open_cost, it)));
        let by_default = Run::new("stream", &path, &flags).figure("/cost");
        assert!((by_default / costs[0][0] - 1.0).abs() < 1e-9, "the default is another rule");
        Trial {
            group,
            has_one_site: offline.result["sites"].as_array().unwrap().len() == 1,
            ratios: costs.map(|costs| costs.map(|cost| cost / offline.figure("/lower_bound"))),
        }
    };
    (-8..=2).map(trial).collect()
}

fn towns() {
    let (places, mut all) = (places(), Vec::new());
    for (group, sets) in &places {
        all.extend(sets.iter().flat_map(|towns| trials(group, towns)));
    }
    let row = |name: &str, placement: usize, is_wanted: &dyn Fn(&Trial) -> bool| {
        let chosen = all.iter().filter(|trial| is_wanted(trial));
        let ratios = Vec::from_iter(chosen.map(|trial| trial.ratios[placement]));
        let cells = [0, 1, 2, 3, 4].map(|order| {
            let column = Vec::from_iter(ratios.iter().map(|ratios| ratios[order]));
            format!("{:.2}, {:.2}", mean(&column), most(&column))
        });
        let above = ratios.as_flattened().iter().filter(|&&ratio| ratio > 1.7).count();
        println!("| {name} | {} | {above} of {} |", cells.join(" | "), 5 * ratios.len());
    };
    let head = "As given | Largest first | Smallest first | Shuffled | West to east | Above 1.7 |";
    println!("\n| Towns | {head}\n|---|---|---|---|---|---|---|");
    for (group, _) in &places {
        row(group, 0, &|trial| trial.group == *group);
    }
    println!("\n| `--place`, and the optimum's sites | {head}\n|---|---|---|---|---|---|---|");
    for (placement, name) in ["last", "mean", "centre"].into_iter().enumerate() {
        row(&format!("`{name}`, several"), placement, &|trial| !trial.has_one_site);
        row(&format!("`{name}`, one"), placement, &|trial| trial.has_one_site);
    }
}

fn meyerson_on_kiddo(open_cost: f64, customers: &[[f64; 2]]) -> f64 {
    let (mut sites, mut random, mut cost) =
        (MutableKdTree::<f64, 2>::default(), Random(7), open_cost);
    sites.add(&customers[0], 0).unwrap();
    for (customer, number) in customers[1..].iter().zip(1..) {
        let distance =
            sites.query(customer).nearest_one::<SquaredEuclidean<f64>>().execute().distance.sqrt();
        if random.uniform() * 1.9 * open_cost < distance {
            sites.add(customer, number).unwrap();
            cost += open_cost;
        } else {
            cost += distance;
        }
    }
    cost
}

fn speed() {
    let mut random = Random(1);
    let customers = Vec::from_iter((0..10_000_000).map(|_| uniform(&mut random)));
    println!("\n| Customers | `quadtree`, ns each | Meyerson on `kiddo` |\n|---|---|---|");
    for count in [100_000, 1_000_000, 10_000_000] {
        let each = |work: &dyn Fn() -> f64| {
            [(); 3].map(|()| timed(work).1).into_iter().fold(f64::MAX, f64::min) * 1e9
                / count as f64
        };
        let ours = each(&|| arrival_cost(Options::new(0.1), &customers[..count]));
        println!(
            "| {count} | {ours:.0} | {:.0} |",
            each(&|| meyerson_on_kiddo(0.1, &customers[..count]))
        );
    }
    for rule in [Rule::Fotakis, Rule::Savings] {
        let seconds =
            timed(|| arrival_cost(Options::new(0.1).rule(rule), &customers[..1_000_000])).1;
        println!("{rule:?}, 10⁶ customers: {seconds:.1} s");
    }
}

fn ratio() {
    let (mut random, mut text) = (Random(1), String::from("x,y\n"));
    (0..10_000).map(|_| uniform(&mut random)).for_each(|[x, y]| writeln!(text, "{x},{y}").unwrap());
    let run = Run::new("stream", &file(&text), "--open-cost 1 --method savings --certify");
    println!(
        "savings, 10⁴ customers: a certified ratio of {:.3}, {:.1} s",
        run.figure("/ratio/high"),
        run.seconds
    );
}

fn precision() {
    let (options, mut random) = (Options::new(1.0_f32), Random(1));
    let mut memory = vec![0; stream::bytes_needed(&options)];
    let (mut stream, mut travel) = (Stream::new(&options, &mut memory).unwrap(), 0.0);
    for _ in 0..100_000_000 {
        let [x, y] = uniform(&mut random).map(|it| it as f32);
        let site = stream.serve(Customer::new(x, y, 1.0)).unwrap().site();
        let at = stream.site(site).unwrap().point();
        travel += ((f64::from(at.x) - f64::from(x)).powi(2)
            + (f64::from(at.y) - f64::from(y)).powi(2))
        .sqrt();
    }
    let error = f64::from(stream.arrival_cost()) / (travel + stream.sites().len() as f64) - 1.0;
    println!("f32, 10⁸ customers: the total is off by {error:.1e} of that in f64");
}
