//! A result of any problem, at extreme magnitudes, with its keys changed in turn. Whatever the
//! verifier confirms or works out must be true by the plain oracle.

#![no_main]

mod capacities;
#[expect(dead_code, reason = "only its costs and optima are needed")]
#[path = "../../../verifier/tests/locate/oracle.rs"]
mod oracle;
mod places;
mod regions;

use minisum::{Report, Verdict, read, verify};
use minisum_fuzz::Choices;
use num_rational::BigRational as Q;
use num_traits::Signed;
use oracle::exact;
use serde_json::{Value, json};

const EXTREMES: [f64; 14] =
    [0.0, 1.0, 2.0, 3.0, -1.0, 0.5, 5e-324, 1e-300, 1e-160, 1e-15, 1e18, 1e99, 1e280, 1.7e308];

/// What is true of a result, by the oracle.
struct Truth {
    cost: Q,
    /// The optimum that its bound is about is at most this.
    optimum: Q,
    /// Other keys that must be close to a number, by their JSON pointers.
    figures: Vec<(String, Q)>,
    /// The ratio is at least the first, and at most the second if that is known.
    ratio: Option<(Q, Option<Q>)>,
}

/// What is true of a result, or `None` if it is no answer.
type Oracle = Box<dyn Fn(&Value) -> Option<Truth>>;

/// An input, a result for it, and the oracle that judges changes to the result.
struct Case {
    input: String,
    result: Value,
    truth: Oracle,
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let choices = &mut Choices(bytes);
    let mut case = match choices.below(5) {
        0 => regions::case(choices),
        4 => capacities::case(choices),
        _ => places::case(choices),
    };
    // The verifier's own figures become the claims, so that the result starts out true.
    let Some(verdict) = judge(&case, &case.result) else { return };
    (case.result["cost"], case.result["lower_bound"]) =
        (json!(verdict.cost), json!(verdict.lower_bound));
    for key in ["ratio", "arrival_cost"].into_iter().filter(|key| verdict.extra.contains_key(*key))
    {
        case.result[key] = verdict.extra[key].clone();
    }
    case.result["status"] = json!(choices.one_of(&["feasible", "optimal", "bounded"]));
    judge(&case, &case.result);

    let mut keys = Vec::new();
    numbers(&case.result, String::new(), &mut keys);
    for _ in 0..choices.below(5) {
        let mut result = case.result.clone();
        let value = result.pointer_mut(&keys[choices.below(keys.len())]).unwrap();
        let factor = choices.one_of(&[0.0, 1.0 + 3e-9, 1.0 - 3e-9, 2.0, 0.5, 1e30]);
        let changed =
            if factor == 0.0 { choices.one_of(&EXTREMES) } else { number(value) * factor };
        *value = if value.is_u64() {
            json!(changed as u64)
        } else {
            json!(changed.clamp(-1.7e308, 1.7e308))
        };
        if is_quick(&result) {
            judge(&case, &result);
        }
    }
});

/// Thousands of directions take seconds to check, which are better spent on other results.
fn is_quick(result: &Value) -> bool {
    result["options"]["orientations"].as_u64().is_none_or(|count| !(9..=4096).contains(&count))
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// The JSON pointer of each number.
fn numbers(value: &Value, at: String, found: &mut Vec<String>) {
    match value {
        Value::Number(_) => found.push(at),
        Value::Array(all) => {
            (0..).zip(all).for_each(|(k, it)| numbers(it, format!("{at}/{k}"), found))
        }
        Value::Object(all) => {
            all.iter().for_each(|(k, it)| numbers(it, format!("{at}/{k}"), found))
        }
        _ => {}
    }
}

/// The verdict, if it holds, after holding it against the oracle.
fn judge(case: &Case, result: &Value) -> Option<Verdict> {
    let input = read::Options::default().in_memory("input", case.input.as_bytes());
    let report = Report::parse(&result.to_string()).ok()?;
    let verdict =
        verify::run("input", &report, &verify::Options::default().input(input)).ok()?.verdict;
    if !verdict.holds() {
        return None;
    }
    let about = format!("{result} on {}: {verdict:?}", case.input);
    let truth = (case.truth)(result).unwrap_or_else(|| panic!("no answer: {about}"));
    // Next to zero, doubles are too sparse for a relative error.
    let is_near = |a: &Q, b: &Q, share| (a - b).abs() <= b * exact(share) + exact(3e-308);
    let is_at_most = |a: &Q, b: &Q, share| a <= b || is_near(a, b, share);
    let stated = |pointer: &str| result.pointer(pointer).and_then(Value::as_f64).map(exact);

    let mut costs = [stated("/cost"), Some(exact(verdict.cost.unwrap()))].into_iter().flatten();
    assert!(costs.all(|cost| is_near(&cost, &truth.cost, 1.001e-9)), "cost: {about}");
    let mut bounds = [stated("/lower_bound"), verdict.lower_bound.map(exact)].into_iter().flatten();
    // The oracle rounds roots and sines.
    assert!(bounds.all(|bound| is_at_most(&bound, &truth.optimum, 1e-14)), "bound: {about}");
    let is_best = is_at_most(&truth.cost, &truth.optimum, 1.001e-9);
    assert!(result["status"] != "optimal" || is_best, "status: {about}");
    for (pointer, figure) in &truth.figures {
        assert!(
            stated(pointer).is_none_or(|it| is_near(&it, figure, 1.001e-9)),
            "{pointer}: {about}"
        );
    }
    if let Some((least, most)) = &truth.ratio {
        assert!(
            stated("/ratio/high").is_none_or(|it| is_at_most(least, &it, 2e-9)),
            "ratio: {about}"
        );
        let low = stated("/ratio/low").zip(most.as_ref());
        assert!(low.is_none_or(|(low, most)| is_at_most(&low, most, 2e-9)), "ratio: {about}");
    }
    Some(verdict)
}
