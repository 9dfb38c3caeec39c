//! Checks a stored result with the verifier alone: no solver and no reader of ours is linked.
//!
//! ```text
//! cargo run -p minisum-verifier --example check -- points.csv plan.json
//! ```
//!
//! The points are planar, under the header `id,x,y,weight`, and each is a customer and a candidate.
//! Reading is the one step that a verdict must trust, so this refuses what it does not understand.

use std::error::Error;
use std::process::ExitCode;

use minisum_verifier::result::{Claims, Names};
use minisum_verifier::space::{Metric, Point, Rounding, Ruler, Space};
use minisum_verifier::{Input, Instance, Verdict, verify};

/// The options that say how a result was found, which changes nothing about what is true of it.
const METHOD: [&str; 7] =
    ["method", "seed", "factor", "moves_weights", "place", "threshold", "max_sites"];

#[derive(Default)]
struct Table {
    ids: Vec<String>,
    points: Vec<Point>,
    weights: Vec<f64>,
}

impl Names for Table {
    fn count(&self) -> usize {
        self.ids.len()
    }

    fn id(&self, index: usize) -> &str {
        &self.ids[index]
    }

    fn point(&self, index: usize) -> Option<Point> {
        Some(self.points[index])
    }
}

fn read(csv: &str) -> Result<Table, Box<dyn Error>> {
    let (mut lines, mut table) = (csv.lines(), Table::default());
    if lines.next() != Some("id,x,y,weight") {
        return Err("expected the header id,x,y,weight".into());
    }
    for line in lines {
        let [id, x, y, weight] = Vec::from_iter(line.split(','))[..] else {
            return Err(format!("expected four values in {line:?}").into());
        };
        table.ids.push(id.into());
        table.points.push([x.parse()?, y.parse()?]);
        table.weights.push(weight.parse()?);
    }
    Ok(table)
}

/// The distance that a result's options state.
fn ruler(claims: &Claims) -> Result<Ruler, Box<dyn Error>> {
    let mut metric = Metric::Euclidean;
    for (key, value) in &claims.settings {
        match (key.as_str(), value.as_str()) {
            ("metric", Some("euclidean")) | ("round", Some("none")) => {}
            ("metric", Some("manhattan")) => metric = Metric::Manhattan,
            (key, _) if METHOD.contains(&key) => {}
            _ => return Err(format!("this example cannot follow the option {key}: {value}").into()),
        }
    }
    Ok(Ruler::new(metric, Rounding::None)?)
}

pub(crate) fn check(csv: &str, json: &str) -> Result<Verdict, Box<dyn Error>> {
    let (table, claims) = (read(csv)?, Claims::parse(json)?);
    let space = Space::points(ruler(&claims)?, table.points.clone(), table.points.clone())?;
    let instance = Instance::new(space, &table.weights, &table, &table)?;
    Ok(verify(Input::Places(&instance), &claims)?)
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let [points, result] = &Vec::from_iter(std::env::args_os().skip(1))[..] else {
        return Err("usage: check POINTS.csv RESULT.json".into());
    };
    let verdict = check(&std::fs::read_to_string(points)?, &std::fs::read_to_string(result)?)?;
    verdict.confirmed().iter().for_each(|claim| println!("confirmed: {claim}"));
    verdict.rejected().iter().for_each(|claim| println!("rejected: {claim}"));
    Ok(if verdict.holds() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
