//! The competitive ratio of an order of sites.

use malachite::Rational;
use malachite::base::num::arithmetic::traits::Square;

use crate::Enclosure;
use crate::algebraic::{Surd, quotient};
use crate::locate::Problem;
use crate::space::{Form, Metric, Point, Rounding, rational};

/// The most candidates and customers for which [`closed_form`] is tried.
const SMALL: (usize, usize) = (16, 40);
/// The most bits of radicands that it multiplies to decide ties: a few seconds' work.
const EFFORT: u64 = 1 << 31;

/// Encloses a cost divided by an optimum that lies from `bound` up to the cost of a `witness`.
///
/// Against an optimum of 0, a cost of 0 has the ratio 1, and any other an infinite one.
///
/// ```
/// let ratio = minisum_verifier::rollout::ratio(6.0.into(), 3.0, 4.0.into());
/// assert_eq!((ratio.low(), ratio.high()), (1.5, 2.0));
/// ```
pub fn ratio(cost: Enclosure, bound: f64, witness: Enclosure) -> Enclosure {
    let divide = |cost: f64, optimum: f64| match (cost > 0.0, optimum > 0.0) {
        (_, true) => Enclosure::from(cost) / optimum.into(),
        (true, false) => Enclosure::INFINITY,
        (false, false) => 1.0.into(),
    };
    Enclosure::between(divide(cost.low(), witness.high()).low(), divide(cost.high(), bound).high())
}

/// The exact ratio of an order against sites among the candidates, such as
/// `(201 + 200*sqrt(2))/400`. It is given for up to 16 candidates and 40 customers in the Euclidean
/// plane, where it tries every set of sites, and decides ties between sums of roots exactly. It
/// gives up where very many sets tie, with very long roots.
pub fn closed_form(problem: &Problem, order: &[usize]) -> Option<String> {
    let Form::Points(points) = &problem.space.form else { return None };
    let is_small = points.candidates.len() <= SMALL.0 && points.customers.len() <= SMALL.1;
    let is_euclidean =
        points.ruler.metric == Metric::Euclidean && points.ruler.rounding == Rounding::None;
    if !(is_small && is_euclidean && problem.marks(order).is_ok()) {
        return None;
    }
    // For each customer, its trips from the shortest to the longest.
    let trips_of = |(&from, &weight): (&Point, &f64)| {
        let mut trips: Vec<_> =
            points.candidates.iter().map(|&to| square(from, to)).zip(0..).collect();
        trips.sort();
        let trip = |(square, site): (Rational, usize)| {
            let rough = points.ruler.measure(from, points.candidates[site]) * weight.into();
            (site, rough, root(square).scaled(&rational(weight)))
        };
        trips.into_iter().map(trip).collect::<Vec<_>>()
    };
    let trips: Vec<_> = points.customers.iter().zip(&problem.weights).map(trips_of).collect();
    let taken = |set: u32| {
        trips.iter().filter_map(move |all| all.iter().find(|trip| set >> trip.0 & 1 == 1))
    };
    let rough = |set| taken(set).map(|trip| trip.1).sum::<Enclosure>();
    let exact = |set| taken(set).fold(Surd::default(), |sum, trip| &sum + &trip.2);
    let set_of = |sites: &[usize]| sites.iter().fold(0_u32, |set, site| set | 1 << site);

    let one = Surd::from(Rational::from(1u32));
    let (mut worst, mut effort) = ((one.clone(), one), EFFORT);
    for size in problem.existing.len() + 1..=order.len() {
        let is_allowed =
            |set: &u32| set.count_ones() as usize == size && !set & set_of(problem.existing) == 0;
        let sets: Vec<_> = (0..1 << points.candidates.len())
            .filter(is_allowed)
            .map(|set| (set, rough(set)))
            .collect();
        let least = sets.iter().map(|set| set.1.high()).fold(f64::INFINITY, f64::min);
        let mut optimum: Option<Surd> = None;
        for (set, _) in sets.iter().filter(|set| set.1.low() <= least) {
            let cost = exact(*set);
            problem.space.stop.check().ok()?;
            effort = effort.checked_sub(cost.root_count() * cost.radicand_bits())?;
            optimum = optimum.into_iter().chain([cost]).min_by(Surd::compare);
        }
        let optimum = optimum?;
        let cost = exact(set_of(&order[..size]));
        if optimum.sign().is_eq() && cost.sign().is_gt() {
            return Some("infinite".into());
        }
        if is_larger([&cost, &optimum], [&worst.0, &worst.1], &mut effort)? {
            worst = (cost, optimum);
        }
    }
    quotient(&worst.0, &worst.1)
}

/// Whether a/b > c/d, if `effort` is enough to tell.
fn is_larger([a, b]: [&Surd; 2], [c, d]: [&Surd; 2], effort: &mut u64) -> Option<bool> {
    if a.compare(b).is_le() {
        return Some(false);
    }
    // The products have many roots, so intervals are asked first.
    let product = |x: &Surd, y: &Surd| &x.enclose(200) * &y.enclose(200);
    if let Some(order) = product(a, d).order(&product(c, b)) {
        return Some(order.is_gt());
    }
    for (x, y) in [(a, d), (c, b)] {
        let bits = x.root_count() * y.radicand_bits() + y.root_count() * x.radicand_bits();
        *effort = effort.checked_sub(x.root_count() * y.root_count() * bits)?;
    }
    Some((a * d).compare(&(c * b)).is_gt())
}

fn square(from: Point, to: Point) -> Rational {
    (0..2).map(|k| (rational(from[k]) - rational(to[k])).square()).sum()
}

fn root(square: Rational) -> Surd {
    let (numerator, denominator) = square.into_numerator_and_denominator();
    Surd::sqrt(numerator * &denominator)
        .scaled(&(Rational::from(1u32) / Rational::from(denominator)))
}
