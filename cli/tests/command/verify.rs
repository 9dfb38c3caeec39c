//! Checking results, ours and others'.

use serde_json::{Value, json};

use crate::{Desk, LINE};

fn scale(value: &mut Value, factor: f64) {
    *value = json!(value.as_f64().unwrap() * factor);
}

#[test]
fn each_kind_of_tampering_is_named() {
    let desk = Desk::new();
    let honest = desk.json("median TOWNS -p 7 --gap 0.02");
    assert_eq!(honest["status"], "bounded");
    desk.verify("TOWNS", &honest).prints(&["Median: 7 sites", "every claim holds"]);
    let refutes = |claim, change: &dyn Fn(&mut Value)| {
        let mut result = honest.clone();
        change(&mut result);
        desk.verify("TOWNS", &result).fails(1, &[claim]);
    };
    refutes("cost:", &|result| scale(&mut result["cost"], 1.0 + 1e-7));
    refutes("cost:", &|result| scale(&mut result["cost"], 1.0 - 1e-7));
    refutes("lower_bound:", &|result| scale(&mut result["lower_bound"], 1.0 + 1e-7));
    refutes("lower_bound:", &|result| result["certificate"] = Value::Null);
    refutes("cost:", &|result| result["sites"][0] = json!({"index": 1200}));
    refutes("sites:", &|result| result["sites"][0]["index"] = json!(1200));
    refutes("sites:", &|result| result["sites"].as_array_mut().unwrap().push(json!(1200)));
    refutes("status:", &|result| result["status"] = json!("optimal"));
}

#[test]
fn another_solvers_sites_get_their_cost_and_a_bound() {
    let desk = Desk::new().with("a.csv", LINE);
    let theirs =
        json!({"problem": "median", "sites": [{"id": "A"}, {"x": 10, "y": 0}]}).to_string();
    let plain = desk.pipe("verify a.csv - --json", &theirs).json();
    assert_eq!((&plain["cost"], &plain["lower_bound"]), (&json!(11.0), &Value::Null));
    let bounded = desk.pipe("verify a.csv - --json --bound", &theirs).json();
    assert!((5.999..=6.0).contains(&bounded["lower_bound"].as_f64().unwrap()));
}

#[test]
fn a_file_that_is_no_result_is_bad_input() {
    let desk = Desk::new().with("a.csv", LINE);
    for text in [
        "[]",
        "{",
        r#"{"problem": "tsp", "sites": []}"#,
        r#"{"format": 3, "problem": "median", "sites": [0]}"#,
    ] {
        desk.pipe("verify a.csv -", text).fails(2, &["standard input"]);
    }
}
