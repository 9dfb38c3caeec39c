//! A median, facility location or a cover with p under capacities, on a few points of a line.

use minisum_fuzz::Choices;
use num_rational::BigRational as Q;
use num_traits::{One, Signed, Zero};
use serde_json::{Value, json};

use crate::oracle::exact;
use crate::{Case, EXTREMES, Truth, number};

struct Town {
    x: f64,
    weight: f64,
    load: f64,
}

pub fn case(choices: &mut Choices) -> Case {
    let scale = choices.one_of(&[1.0, 0.1, 5e-324, 1e-300, 1e-9, 1e15, 1e98]);
    let amount = |choices: &mut Choices| choices.one_of(&[1.0, 3.0, 0.0, 0.1, 0.2, 1e-300, 1e99]);
    let town = |choices: &mut Choices| Town {
        x: choices.below(4) as f64 * scale,
        weight: amount(choices),
        load: amount(choices),
    };
    let towns = Vec::from_iter((0..=choices.below(3)).map(|_| town(choices)));
    let input = towns.iter().fold("x,y,weight,need\n".to_owned(), |text, it| {
        text + &format!("{:e},0,{:e},{:e}\n", it.x, it.weight, it.load)
    });

    let problem = choices.one_of(&["median", "facility", "cover"]);
    let (p, split) = (1 + choices.below(towns.len()), choices.below(2) == 1);
    let mut options = json!({"metric": "manhattan", "load": "need", "split": split});
    match problem {
        "facility" => options["open_cost"] = amount(choices).into(),
        _ => options["p"] = p.into(),
    }
    if problem == "cover" || choices.below(3) == 1 {
        options["within"] = (choices.one_of(&[3.0, 1.0, 2.0]) * scale).into();
    }
    if problem != "cover" && choices.below(3) == 1 {
        options["unserved_cost"] = (choices.one_of(&[3.0, 1.0, 0.0]) * scale).into();
    }

    let mut used = vec![0.0; p];
    let assign = |town: &Town| {
        let [first, second] = [(); 2].map(|()| choices.below(p));
        let parts = match choices.below(5) {
            4 => return Value::Null,
            2 | 3 if split => vec![(first, town.load / 2.0), (second, town.load / 2.0)],
            _ => vec![(first, town.load)],
        };
        parts.iter().for_each(|&(site, load)| used[site] += load);
        if parts.len() > 1 { json!(parts) } else { json!(first) }
    };
    let assignments = Vec::from_iter(towns.iter().map(assign));
    // The fullest site meets it exactly, or misses it by a rounding.
    options["capacity"] = used.into_iter().fold(0.0, f64::max).into();

    let node = |choices: &mut Choices| {
        let multiplier = |town: &Town| match choices.below(8) {
            7 => choices.one_of(&EXTREMES),
            share => {
                town.weight * share as f64 / 2.0 * if problem == "cover" { 1.0 } else { scale }
            }
        };
        let multipliers = Vec::from_iter(towns.iter().map(multiplier));
        json!({"multipliers": multipliers, "fractional": choices.below(2) == 1})
    };
    let mut tree = vec![node(choices)];
    if choices.below(2) == 1 {
        tree[0]["branch"] = choices.below(towns.len()).into();
        if !split && choices.below(2) == 1 {
            tree[0]["customer"] = choices.below(towns.len()).into();
        }
        tree.extend([node(choices), node(choices)]);
    }
    let result = json!({
        "problem": problem, "options": options, "sites": Vec::from_iter(0..p),
        "assignments": assignments, "certificate": {"tree": tree},
    });
    Case { input, result, truth: Box::new(move |result| truth(&towns, result)) }
}

fn truth(towns: &[Town], result: &Value) -> Option<Truth> {
    let count = towns.len();
    let sites: Vec<usize> = serde_json::from_value(result["sites"].clone()).ok()?;
    let own = cost(towns, result, &sites, result["assignments"].as_array()?)?;
    // Under a split, the optimum is at most that of whole customers.
    let mut optimum = own.clone();
    for bits in 0..1 << count {
        let sites = Vec::from_iter((0..count).filter(|site| bits >> site & 1 == 1));
        let homes = Vec::from_iter(sites.iter().map(|site| json!(site)).chain([Value::Null]));
        for way in 0..homes.len().pow(count as u32) {
            let home = |i| homes[way / homes.len().pow(i) % homes.len()].clone();
            let assignments = Vec::from_iter((0..count as u32).map(home));
            optimum = cost(towns, result, &sites, &assignments).into_iter().fold(optimum, Q::min);
        }
    }
    Some(Truth { cost: own, optimum, figures: Vec::new(), ratio: None })
}

/// What these sites and assignments cost, if they are a plan for the result's problem.
fn cost(towns: &[Town], result: &Value, sites: &[usize], assignments: &[Value]) -> Option<Q> {
    let (options, is_cover) = (&result["options"], result["problem"] == "cover");
    let option = |key: &str| options[key].as_f64().map(exact);
    let is_new = |at: usize| sites[at] < towns.len() && !sites[..at].contains(&sites[at]);
    let has_p = options["p"].as_u64().is_none_or(|p| p == sites.len() as u64);
    (has_p && (0..sites.len()).all(is_new)).then_some(())?;

    let mut rooms = vec![option("capacity")?; towns.len()];
    let mut total = option("open_cost").unwrap_or_default() * exact(sites.len() as f64);
    for (town, assignment) in towns.iter().zip(assignments) {
        let parts = match assignment {
            Value::Null => Vec::new(),
            Value::Array(parts) => parts.iter().map(|it| (&it[0], number(&it[1]))).collect(),
            site => vec![(site, town.load)],
        };
        let mut rest = Q::one();
        for (site, load) in parts {
            let site = Some(site.as_u64()? as usize).filter(|site| sites.contains(site))?;
            let distance = (exact(town.x) - exact(towns[site].x)).abs();
            let is_near = option("within").is_none_or(|radius| distance <= radius);
            (is_near && load >= 0.0).then_some(())?;
            let share = if load == town.load { Q::one() } else { ratio(load, town.load)? };
            rooms[site] -= exact(load);
            rest -= &share;
            total += if is_cover { Q::zero() } else { share * distance * exact(town.weight) };
        }
        if !rest.is_zero() {
            let price = if is_cover { Q::one() } else { option("unserved_cost")? };
            total += Some(rest).filter(Q::is_positive)? * price * exact(town.weight);
        }
    }
    (!rooms.iter().any(Q::is_negative)).then_some(total)
}

fn ratio(part: f64, whole: f64) -> Option<Q> {
    (whole > 0.0).then(|| exact(part) / exact(whole))
}
