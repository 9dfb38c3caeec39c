//! The site problems, roll-outs and streams, on a few points or the trips between them.

use minisum_fuzz::Choices;
use minisum_verifier::space::{Metric, Point, Rounding};
use num_rational::BigRational as Q;
use num_traits::Zero;
use serde_json::{Value, json};

use crate::oracle::{self, Model, exact};
use crate::{Case, EXTREMES, Truth, number};

#[derive(Clone)]
struct Towns {
    points: Vec<Point>,
    weights: Vec<f64>,
    metric: Metric,
    /// A place to try a site at, besides the customers and the result's own.
    elsewhere: Point,
    /// A row for each customer, if these take the place of the metric.
    trips: Option<Vec<Vec<Option<f64>>>>,
}

pub fn case(choices: &mut Choices) -> Case {
    let scale = choices.one_of(&[1.0, 0.1, 5e-324, 1e-300, 1e-160, 1e-9, 1e15, 1e98]);
    let offset = choices.one_of(&[0.0, 0.0, -2.0, 1e15]) * f64::min(scale, 1e80);
    let point = |choices: &mut Choices| [(); 2].map(|()| choices.below(4) as f64 * scale + offset);
    let weight = |choices: &mut Choices| choices.one_of(&[1.0, 1.0, 3.0, 0.0, 0.1, 1e-300, 1e99]);
    let count = 1 + choices.below(4);
    let (name, metric) =
        choices.one_of(&[("euclidean", Metric::Euclidean), ("manhattan", Metric::Manhattan)]);
    let mut towns = Towns {
        points: (0..count).map(|_| point(choices)).collect(),
        weights: (0..count).map(|_| weight(choices)).collect(),
        metric,
        elsewhere: point(choices),
        trips: None,
    };
    let rows = towns.points.iter().zip(&towns.weights);
    let mut input = rows.fold("x,y,weight\n".to_owned(), |text, ([x, y], w)| {
        text + &format!("{x:e},{y:e},{w:e}\n")
    });

    let problem =
        choices.one_of(&["median", "center", "centdian", "facility", "rollout", "stream"]);
    let is_anywhere = ["median", "rollout", "stream"].contains(&problem) && choices.below(2) == 0;
    let (p, first) = (1 + choices.below(count.min(3)), choices.below(count));
    let indices = |size: usize| Vec::from_iter((0..size).map(|k| (first + k) % count));
    let mut sites = Vec::from_iter(indices(p).into_iter().map(|index| json!(index)));
    for site in sites.iter_mut().filter(|_| is_anywhere) {
        *site = if choices.below(2) == 0 { json!(point(choices)) } else { site.take() };
    }
    let existing = indices(if problem == "stream" { 0 } else { choices.below(p + 1) });
    let price = weight(choices) * choices.one_of(&[1.0, f64::min(scale, 1.0)]);
    let against = if is_anywhere { "plane" } else { "sites" };
    let mut options = match problem {
        "facility" => json!({"open_cost": price}),
        "centdian" => json!({"p": p, "center_weight": price}),
        "rollout" => json!({"steps": p, "against": against}),
        "stream" => {
            let model = if is_anywhere { "region" } else { "fixed" };
            json!({"open_cost": price, "model": model, "against": against})
        }
        _ => json!({"p": p, "anywhere": is_anywhere}),
    };
    if problem != "stream" && !is_anywhere && choices.below(3) == 1 {
        input = towns.list_trips(choices, scale);
        options["format"] = "od".into();
        options["columns"] = json!({"weight": "weight"});
    } else {
        options["metric"] = name.into();
    }
    if !existing.is_empty() {
        options["existing"] = existing.iter().map(|index| format!("#{index}")).collect();
    }

    let mut proof = || {
        // Multipliers of about the right size prove something, and others test the arithmetic.
        let mut multiplier = |weight: &f64| match choices.below(8) {
            0 => choices.one_of(&EXTREMES),
            share => weight * scale * share as f64 / 2.0 + choices.one_of(&[0.0, price]),
        };
        let multipliers = Vec::from_iter(towns.weights.iter().map(&mut multiplier));
        let nodes = json!([{"multipliers": multipliers}]);
        let bands = match choices.below(4) {
            0 => json!([{"kind": "uncovered", "below": scale, "nodes": nodes}]),
            _ => json!([{"kind": "cost", "nodes": nodes}]),
        };
        let plane = is_anywhere.then(|| json!({"multipliers": multipliers, "tolerance": 0.01}));
        json!({"bands": bands, "plane": plane})
    };
    let mut evidence = |size| json!({"witness": indices(size), "bound": proof()});
    let certificate = match problem {
        "rollout" => json!({"steps": Vec::from_iter((1..=p).map(evidence))}),
        "stream" => evidence(p),
        _ => evidence(p)["bound"].take(),
    };
    if problem == "stream" {
        for (time, site) in sites.iter_mut().enumerate() {
            *site = match site.as_array() {
                Some(at) => json!({"x": at[0], "y": at[1], "opened_at": time}),
                None => json!({"index": site, "opened_at": time}),
            };
        }
    }
    let result =
        json!({"problem": problem, "options": options, "sites": sites, "certificate": certificate});
    Case {
        input,
        result,
        truth: Box::new(move |result| towns.truth(result, &existing, is_anywhere)),
    }
}

impl Towns {
    /// Gives most pairs a trip, and returns their table. A blank keeps the places in order.
    fn list_trips(&mut self, choices: &mut Choices, scale: f64) -> String {
        let (mut table, mut rows) = ("from_id,to_id,cost,weight\n".to_owned(), Vec::new());
        for (customer, weight) in self.weights.iter().enumerate() {
            let trip = |_| Some(choices.below(5)).filter(|&it| it < 4).map(|it| it as f64 * scale);
            let row = Vec::from_iter(self.points.iter().map(trip));
            for (candidate, length) in row.iter().enumerate() {
                let length = length.map(|length| format!("{length:e}")).unwrap_or_default();
                table += &format!("c{customer},s{candidate},{length},{weight:e}\n");
            }
            rows.push(row);
        }
        self.trips = Some(rows);
        table
    }

    fn truth(&self, result: &Value, existing: &[usize], is_anywhere: bool) -> Option<Truth> {
        let (problem, options) = (result["problem"].as_str()?, &result["options"]);
        let sites = result["sites"].as_array()?;
        // Each site is a candidate: the existing one at its place, or one of its own.
        let (mut candidates, mut open) = (self.points.clone(), Vec::new());
        for site in sites {
            let at = match site.get("index").unwrap_or(site).as_u64() {
                Some(index) if !is_anywhere => {
                    open.push(usize::try_from(index).ok().filter(|it| *it < self.points.len())?);
                    continue;
                }
                Some(index) => *self.points.get(index as usize)?,
                None if site.is_array() => [number(&site[0]), number(&site[1])],
                None => [number(&site["x"]), number(&site["y"])],
            };
            let own = existing.iter().find(|it| self.points[**it] == at && !open.contains(*it));
            open.push(own.copied().unwrap_or(candidates.len()));
            candidates.extend(own.is_none().then_some(at));
        }
        candidates.extend(is_anywhere.then_some(self.elsewhere));
        let distance = |from, to| Some(oracle::distance(self.metric, Rounding::None, from, to));
        let row = |&from: &Point| candidates.iter().map(|&to| distance(from, to)).collect();
        let amount = |option: &str| options[option].as_f64().unwrap_or(0.0);
        let model = Model {
            distances: match &self.trips {
                Some(rows) => {
                    rows.iter().map(|row| row.iter().map(|it| it.map(exact)).collect()).collect()
                }
                None => self.points.iter().map(row).collect(),
            },
            weights: self
                .weights
                .iter()
                .map(|w| if problem == "center" { 0.0 } else { *w })
                .collect(),
            center_weight: if problem == "center" { 1.0 } else { amount("center_weight") },
            open_costs: vec![amount("open_cost"); candidates.len()],
            p: options["p"].as_u64().or(options["steps"].as_u64()).map(|p| p as usize),
            existing: existing.to_vec(),
        };
        let mut truth = Truth {
            cost: model.cost(&open)?,
            optimum: model.optimum()?,
            figures: Vec::new(),
            ratio: None,
        };
        let mut pairs = Vec::new();
        if problem == "stream" {
            truth.figures.push(("/arrival_cost".into(), arrival_cost(&model, sites, &open)?));
            pairs.push((truth.cost.clone(), truth.optimum.clone()));
        } else if !is_answer(&model, &open) {
            return None;
        }
        for size in (1..=open.len()).filter(|_| problem == "rollout") {
            let existing = existing[..size.min(existing.len())].to_vec();
            let step = Model { p: Some(size), existing, ..model.clone() };
            is_answer(&step, &open[..size]).then_some(())?;
            pairs.push((step.cost(&open[..size])?, step.optimum()?));
        }
        // Against an optimum of 0 there is no quotient, and anywhere the optimum may be lower.
        if pairs.iter().all(|pair| !pair.1.is_zero()) {
            let worst = pairs.into_iter().map(|(cost, optimum)| cost / optimum).max();
            truth.ratio = worst.map(|worst| (worst.clone(), (!is_anywhere).then_some(worst)));
        }
        Some(truth)
    }
}

fn is_answer(model: &Model, sites: &[usize]) -> bool {
    let mut sorted = sites.to_vec();
    sorted.sort_unstable();
    model.sets().any(|set| set == sorted)
}

fn arrival_cost(model: &Model, sites: &[Value], open: &[usize]) -> Option<Q> {
    let trip = |(customer, row): (usize, &Vec<Option<Q>>)| {
        let is_open = |site: &Value| site["opened_at"].as_u64() <= Some(customer as u64);
        let trips = sites.iter().zip(open).filter(|it| is_open(it.0)).map(|it| row[*it.1].clone());
        Some(trips.min()?? * exact(model.weights[customer]))
    };
    let travel: Option<Q> = model.distances.iter().enumerate().map(trip).sum();
    Some(travel? + exact(model.open_costs[0]) * exact(sites.len() as f64))
}
