//! The figures that a result states: the core's, as far as the verifier confirms them.

use minisum_verifier::Enclosure;
use minisum_verifier::result::Claims;

use crate::{Instance, Message, Status, Verdict};

/// The core's cost may be off by this share through rounding alone, as in a very thin region.
const LOST_DIGITS: f64 = 1e-6;

/// Its bound may be above the proven one by this share of the cost, as both allow for rounding.
const BOUND_SLACK: f64 = 2e-9;

/// The core's figure if it is true, or else the verifier's, where that has one.
pub(crate) fn confirmed(own: f64, proven: Option<Enclosure>) -> f64 {
    proven.filter(|it| !it.agrees_with(own)).and_then(Enclosure::figure).unwrap_or(own)
}

/// The weight of some customers, added as the verifier adds it.
pub(crate) fn weight_of(instance: &Instance, customers: impl IntoIterator<Item = usize>) -> f64 {
    let weights =
        customers.into_iter().map(|customer| Enclosure::from(instance.weights()[customer]));
    weights.sum::<Enclosure>().middle()
}

/// Claims a cost and a bound, as the verdict corrects them, with a warning if the core claimed
/// more. `bound` is replaced by the proven one, unless the check did not come to that.
pub(crate) fn claim(
    claims: &mut Claims,
    (cost, bound): (f64, Option<f64>),
    verdict: Option<&Verdict>,
) -> Vec<Message> {
    let Some(verdict) = verdict.filter(|verdict| !verdict.is_cut_short()) else {
        claims.claim(Some(cost), bound);
        return Vec::new();
    };
    let truth = verdict.proven().cost.filter(|it| it.figure().is_some());
    let figure = confirmed(cost, truth);
    claims.claim(Some(figure), verdict.lower_bound.map(|proven| proven.min(figure)));
    // As the verifier will judge it.
    claims.status = Some(Status::of(truth.map(Enclosure::high), claims.lower_bound));
    let too_low = (cost < figure * (1.0 - LOST_DIGITS)).then(|| warning("cost", cost, figure));
    let too_high = bound.and_then(|own| unproven(own, verdict.lower_bound.unwrap_or(0.0), figure));
    too_low.into_iter().chain(too_high).collect()
}

/// States the verifier's cost in any case, where that is the exact one rounded once.
pub(crate) fn take_cost(claims: &mut Claims, verdict: &Verdict) {
    claims.cost = verdict.cost;
    claims.lower_bound = claims.lower_bound.zip(verdict.cost).map(|(bound, it)| bound.min(it));
}

/// A warning if the core's bound for an answer of this cost is above the proven one.
pub(crate) fn unproven(own: f64, proven: f64, cost: f64) -> Option<Message> {
    (own > proven + BOUND_SLACK * cost).then(|| warning("lower bound", own, proven))
}

fn warning(what: &str, own: f64, proven: f64) -> Message {
    Message::plain(format!(
        "the solver claimed more than is proven: its {what} was {own}, and the result has the \
         verifier's, {proven}"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::exact;
    use crate::{Deadline, read};

    /// What is stated of one site for two customers 5 apart, whose certificate proves 4.
    fn stated(cost: f64, bound: f64) -> (Option<f64>, Option<f64>, usize) {
        let instance = read::instance_from_bytes(b"x,y\n0,0\n3,4\n", &Default::default()).unwrap();
        let mut claims = Claims::parse(
            r#"{"problem": "median", "sites": [0], "certificate":
                {"bands": [{"kind": "cost", "nodes": [{"multipliers": [4, 4]}]}]}}"#,
        )
        .unwrap();
        let verdict = exact::verify(&instance, &claims, &Deadline::default()).unwrap();
        let warnings = claim(&mut claims, (cost, Some(bound)), Some(&verdict));
        (claims.cost, claims.lower_bound.map(f64::round), warnings.len())
    }

    #[test]
    fn lost_digits_are_mended_and_a_claim_beyond_the_proof_gets_a_warning() {
        assert_eq!(stated(5.0, 4.0), (Some(5.0), Some(4.0), 0));
        assert_eq!(stated(5.0 - 1e-7, 3.0), (Some(5.0), Some(4.0), 0));
        assert_eq!(stated(5.0, 4.001), (Some(5.0), Some(4.0), 1));
        assert_eq!(stated(4.9, 4.9), (Some(5.0), Some(4.0), 2));
    }
}
