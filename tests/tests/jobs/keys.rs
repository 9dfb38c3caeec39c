//! Each key of a true result of each problem, changed in turn.

use std::collections::BTreeMap;

use minisum::locate::{self, Problem};
use minisum::show::Show;
use minisum::weber::{self, Distance, District};
use minisum::{Against, Report, Verdict, cover, read, rollout, stream, verify};
use proptest::prelude::*;
use serde_json::{Value, json};

const YARD: &str = "POLYGON ((0 0, 9 0, 9 7, 0 7), (2 2, 2 4, 5 4, 5 2))";
const FIELD: &str =
    r#"{"type": "Polygon", "coordinates": [[[10, 50], [11, 50], [11, 51], [10, 50.5]]]}"#;

fn in_memory(input: &str) -> read::Options {
    read::Options::default().in_memory("input", input.as_bytes())
}

/// An input and a result for it, of each problem.
fn results(towns: &str) -> Vec<(&str, Value)> {
    let stored = |answer: &dyn Show| {
        assert!(answer.report().verified && answer.warnings().is_empty(), "{}", answer.text());
        json!(answer.report())
    };
    let instance = read::instance("input", &in_memory(towns)).unwrap();
    let sites = [
        locate::Options::new(Problem::Median).p(2).existing("t0"),
        locate::Options::new(Problem::Median).p(2).anywhere(true).gap(0.05),
        locate::Options::new(Problem::Center).p(2),
        locate::Options::new(Problem::Centdian).p(2).center_weight(3.0),
        locate::Options::new(Problem::Facility).open_cost(40.0),
        locate::Options::new(Problem::Median).p(2).within(20.5).unserved_cost(50.0),
    ];
    let mut all =
        Vec::from_iter(sites.map(|it| (towns, stored(&locate::solve(&instance, &it).unwrap()))));
    let near = || cover::Options::new(30.0);
    let covers = [near().existing("t0"), near().share(0.7).open_cost(2.5), near().p(1)];
    all.extend(covers.map(|it| (towns, stored(&cover::solve(&instance, &it).unwrap()))));
    let sweep = locate::sweep(&instance, &locate::Options::new(Problem::Median), 1..=2);
    all.push((towns, stored(&sweep.unwrap())));
    let order = rollout::Options::default().steps(3).exact_ratio(true);
    all.push((towns, stored(&rollout::solve(&instance, &order).unwrap())));
    for model in [stream::Model::Region, stream::Model::Customers] {
        let options = stream::Options::new(40.0).model(model).skip_bad(true).gap(0.05);
        let answer = stream::run("input", &in_memory(towns), &options.certify(Against::Plane));
        all.push((towns, stored(&answer.unwrap())));
    }
    let one = weber::Options::default;
    for (region, options) in [
        (FIELD, one()),
        (YARD, one().orientations(3).rotate(10.0)),
        (YARD, one().distance(Distance::Geodesic)),
    ] {
        let district = District::parse(region, &options).unwrap();
        all.push((region, stored(&weber::solve(&district, &options).unwrap())));
    }
    all
}

/// For each key, such as `steps[].k`, the JSON pointers of its values. Objects count too.
fn walk(value: &Value, key: String, pointer: String, found: &mut BTreeMap<String, Vec<String>>) {
    match value {
        Value::Array(items) => {
            for (at, item) in items.iter().enumerate() {
                walk(item, format!("{key}[]"), format!("{pointer}/{at}"), found);
            }
            return;
        }
        Value::Object(fields) => {
            for (name, field) in fields {
                let key = if key.is_empty() { name.clone() } else { format!("{key}.{name}") };
                walk(field, key, format!("{pointer}/{name}"), found);
            }
        }
        _ => {}
    }
    found.entry(key).or_default().push(pointer);
}

/// Another value, which claims more where a claim can be stronger or weaker, and the key that is new.
fn changed(key: &str, value: &Value, step: f64) -> (Value, String) {
    let is_ceiling = key.ends_with(".high");
    let other = match value {
        Value::Object(fields) => {
            let mut fields = fields.clone();
            fields.insert("novel".into(), 1.into());
            return (fields.into(), format!("{key}.novel").trim_start_matches('.').into());
        }
        // Format 2 can state all that format 1 can.
        Value::Number(_) if key.trim_start_matches("results[].") == "format" => json!(3),
        Value::Number(whole) if whole.is_u64() => json!(whole.as_u64().unwrap() + 1),
        Value::Number(number) => {
            let number = number.as_f64().unwrap();
            let step = step * number.abs().max(1.0);
            json!(if is_ceiling { number - step } else { number + step })
        }
        Value::Bool(truth) => json!(!truth),
        Value::String(_) if key.ends_with("status") => {
            json!(if value == "optimal" { "best" } else { "optimal" })
        }
        Value::String(text) => json!(format!("{text}1")),
        _ => json!(0.5),
    };
    (other, key.to_owned())
}

fn check(input: &str, result: &Value) -> Option<Verdict> {
    let report = Report::parse(&result.to_string()).ok()?;
    let options = verify::Options::default().input(in_memory(input));
    Some(verify::run("input", &report, &options).ok()?.verdict).filter(Verdict::holds)
}

proptest! {
    #![proptest_config(minisum_tests::cases(6))]

    #[test]
    fn a_changed_key_is_refused_or_noted(
        towns in prop::collection::btree_map((0..90, 0..90), 1..9, 5..8),
        step in prop::sample::select(vec![1e-3, 1.0, 1e300]),
        pick: prop::sample::Index,
    ) {
        let row = |(at, ((x, y), weight))| format!("t{at},{x},{y},{weight}\n");
        let towns = "id,x,y,weight\n".to_owned() + &String::from_iter(towns.into_iter().enumerate().map(row));
        for (input, honest) in results(&towns) {
            let (truth, mut keys) = (check(input, &honest).unwrap(), BTreeMap::new());
            walk(&honest, String::new(), String::new(), &mut keys);
            for (key, pointers) in keys {
                let (mut result, pointer) = (honest.clone(), pick.get(&pointers));
                let (value, key) = changed(&key, honest.pointer(pointer).unwrap(), step);
                *result.pointer_mut(pointer).unwrap() = value;
                let Some(verdict) = check(input, &result) else { continue };
                let is_noted = verdict.unchecked().any(|it| key.strip_prefix(it).is_some_and(|rest| ["", "[]"].contains(&rest) || it.ends_with("options.reading")));
                let key = key.trim_start_matches("results[].");
                // The verdict says which problem it is about.
                let is_shown = key.starts_with("options.") && verdict.options() != truth.options();
                // A proof is no claim, and neither is an interval around the same root.
                let is_proof = key.starts_with("certificate.") || key.ends_with(".interval[]");
                let is_other_proof = is_proof && !key.ends_with("novel") && verdict.cost == truth.cost;
                prop_assert!(is_noted || is_shown || is_other_proof, "{key} in {result}: {verdict:?}");
            }
        }
    }
}
