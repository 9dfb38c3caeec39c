//! Angles between points of a sphere.
//!
//! The system's trigonometry promises no accuracy, so this sums Taylor series: in doubles with a
//! bound on the error, and in long integers for close calls. Below, u is 2⁻⁵³, the relative
//! error of one operation.

use std::cmp::Ordering;
use std::f64::consts::PI;

use malachite::base::num::arithmetic::traits::{Abs, Floor};
use malachite::{Integer, Rational};

use super::ruler::{Point, hypotenuse, rational};
use crate::Enclosure;
use crate::enclosure::two_sum;

/// 256 u. The errors noted in `angle` come to less than 150 u.
const RELATIVE_ERROR: f64 = 128.0 * f64::EPSILON;

/// More than underflow can add to an angle.
const UNDERFLOW: f64 = 1e-300;

/// The sine of −90° to 90°, within 10 u.
///
/// The conversion to radians costs 2 u. The series alternates, its tail is below u/100, and the
/// outermost step subtracts at most 0.37 from 1, so Horner's rule adds less than 8 u.
pub(crate) fn sine(degrees: f64) -> f64 {
    const STEPS: [f64; 11] = {
        let (mut steps, mut k) = ([0.0; 11], 0);
        while k < steps.len() {
            steps[k] = 1.0 / ((2 * k + 2) * (2 * k + 3)) as f64;
            k += 1;
        }
        steps
    };
    let x = degrees * (PI / 180.0);
    x * STEPS.iter().rev().fold(1.0, |sum, step| 1.0 - sum * (x * x * step))
}

/// The cosine of −180° to 180°: within 11 u up to 90°, relatively, and absolutely beyond.
pub(super) fn cosine(degrees: f64) -> f64 {
    sine(90.0 - degrees.abs())
}

/// The arctangent of 0 to about 1. It adds at most 20 u, and does not magnify a relative error.
fn arctangent(mut tangent: f64) -> f64 {
    let mut factor = 1.0;
    // Halves the angle until ten terms of the series are enough.
    while tangent > 0.125 {
        tangent /= 1.0 + (1.0 + tangent * tangent).sqrt();
        factor *= 2.0;
    }
    let terms = [19.0, 17.0, 15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0].map(f64::recip);
    factor * tangent * terms.iter().fold(0.0, |sum, term| term - sum * (tangent * tangent))
}

/// The angle from 0 to π with this sine and cosine. It adds at most 30 u, relatively, and at most
/// doubles their absolute errors.
#[inline]
pub(crate) fn angle_of(sin: f64, cos: f64) -> f64 {
    let acute = 2.0 * arctangent(sin / (1.0 + cos.abs()));
    if cos < 0.0 { PI - acute } else { acute }
}

/// How far east one longitude is of another, from −180° to 180°, within u even across the
/// antimeridian.
pub(super) fn eastward(from: f64, to: f64) -> f64 {
    let (gap, error) = two_sum(to, -from);
    // Taking away the nearest multiple of 360 is exact.
    (gap - 360.0 * (gap / 360.0).round()) + error
}

fn longitude_gap(from: f64, to: f64) -> f64 {
    eastward(from, to).abs()
}

fn coincide(from: Point, to: Point) -> bool {
    from[1] == to[1] && (from[1].abs() == 90.0 || longitude_gap(from[0], to[0]) == 0.0)
}

/// The angle θ between two points, in radians.
pub(crate) fn angle(from: Point, to: Point) -> Enclosure {
    if coincide(from, to) {
        return Enclosure::ZERO;
    }
    let east = longitude_gap(from[0], to[0]) / 2.0;
    let shrink = (cosine(from[1]) * cosine(to[1])).sqrt(); // 13 u
    let length = |a: f64, b: f64| match a * a + b * b {
        // A smaller square may have lost digits to underflow.
        square if square > 1e-240 => square.sqrt(),
        _ => hypotenuse(a.abs().into(), b.abs().into()).middle(),
    };
    // The haversine formula gives sin(θ/2) within 28 u.
    let sin = length(sine((from[1] - to[1]) / 2.0), shrink * sine(east));
    // cos(θ/2) is within 45 u, absolutely. Near the antipode it needs a formula of its own.
    let cos = match sin < 0.7 {
        true => (1.0 - sin * sin).sqrt(),
        false => length(sine((from[1] + to[1]) / 2.0), shrink * cosine(east)),
    };
    let angle = 4.0 * arctangent(sin / (1.0 + cos));
    let error = angle * RELATIVE_ERROR + UNDERFLOW;
    Enclosure::between((angle - error).max(0.0), angle + error)
}

/// The point on the unit sphere. Each coordinate is within 25 u, absolutely.
pub(crate) fn embed([longitude, latitude]: Point) -> [f64; 3] {
    let east = longitude - 360.0 * (longitude / 360.0).round();
    let folded = if east.abs() > 90.0 { 180f64.copysign(east) - east } else { east };
    let ring = cosine(latitude);
    [ring * cosine(east), ring * sine(folded), sine(latitude)]
}

/// About the longitude and latitude in the direction of a point. No proof depends on it.
pub(crate) fn unembed([x, y, z]: [f64; 3]) -> Point {
    let degrees = |rise: f64, run: f64| {
        let tangent = (rise.abs() / run.abs().max(f64::MIN_POSITIVE)).min(1e100);
        let acute = (arctangent(tangent) * (180.0 / PI)).min(90.0);
        (if run < 0.0 { 180.0 - acute } else { acute }).copysign(rise)
    };
    [degrees(y, x), degrees(z, (x * x + y * y).sqrt())]
}

/// Compares the angle between two points with `radians`, which is not negative, exactly.
///
/// The cosine of the angle is algebraic, as the degrees are rational. That of a rational number
/// of radians is not, but for 0 (Lindemann). So enough digits always tell them apart.
pub(super) fn compare(from: Point, to: Point, radians: Rational) -> Ordering {
    if radians == 0u32 {
        return if coincide(from, to) { Ordering::Equal } else { Ordering::Greater };
    }
    let mut digits = Digits(128);
    loop {
        let (pi, limit) = (digits.pi(), digits.of(&radians));
        match digits.sign(&limit - &pi) {
            Some(Ordering::Greater) => return Ordering::Less,
            Some(_) => {
                let cos = |degrees: Rational| {
                    digits.cos(digits.times(&digits.of(&(degrees / rational(180.0))), &pi))
                };
                // 2 cos θ = cos(φ − φ′)(1 + cos Δλ) − cos(φ + φ′)(1 − cos Δλ)
                let [x, y, to_x, to_y] = [from[0], from[1], to[0], to[1]].map(rational);
                let east = cos(x - to_x);
                let twice = digits.times(&cos(&y - &to_y), &(digits.one() + &east))
                    - digits.times(&cos(y + to_y), &(digits.one() - east));
                if let Some(order) = digits.sign((digits.cos(limit) << 1u32) - twice) {
                    return order;
                }
            }
            None => {}
        }
        digits = Digits(2 * digits.0);
    }
}

/// Fixed-point arithmetic with this many bits after the point.
///
/// With b bits, a series has fewer than b terms, each off by a few units of the last place, and
/// an argument of at most 4π magnifies that by less than e¹³. So all errors stay far below
/// 2^(b/2) units.
struct Digits(u64);

impl Digits {
    fn one(&self) -> Integer {
        Integer::from(1u32) << self.0
    }

    fn of(&self, value: &Rational) -> Integer {
        (value << self.0).floor()
    }

    fn times(&self, a: &Integer, b: &Integer) -> Integer {
        (a * b) >> self.0
    }

    /// The sign, if the errors cannot have changed it.
    fn sign(&self, value: Integer) -> Option<Ordering> {
        ((&value).abs() >> (self.0 / 2) > 0u32).then(|| value.cmp(&Integer::from(0u32)))
    }

    /// Machin's formula.
    fn pi(&self) -> Integer {
        let arccot = |x: i64| {
            let (mut sum, mut power) = (Integer::from(0u32), self.one() / Integer::from(x));
            for odd in (1..self.0).step_by(2) {
                sum += &power / Integer::from(odd);
                power /= Integer::from(-x * x);
            }
            sum
        };
        (arccot(5) << 4u32) - (arccot(239) << 2u32)
    }

    fn cos(&self, x: Integer) -> Integer {
        let (square, mut term, mut sum) = (self.times(&x, &x), self.one(), self.one());
        for k in 1..self.0 {
            term = -self.times(&term, &square) / Integer::from((2 * k - 1) * 2 * k);
            sum += &term;
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn pair() -> impl Strategy<Value = (Point, Point)> {
        let longitude = prop_oneof![-180.0..360.0, Just(180.0), Just(0.0)];
        let latitude = prop_oneof![4 => -90.0..90.0, 1 => Just(90.0), 1 => Just(0.0)];
        (longitude, latitude, -1.0..1.0, -1.0..1.0, -14..3, 0..3u8).prop_map(
            |(x, y, dx, dy, scale, kind): (f64, f64, f64, f64, i32, u8)| {
                let [to_x, to_y] = [[x, y], [x - 360.0, y], [x - 180.0, -y]][usize::from(kind)];
                let near =
                    |at: f64, by: f64, most: f64| (at + by * 10f64.powi(scale)).clamp(-most, most);
                ([x, y], [near(to_x, dx, 360.0), near(to_y, dy, 90.0)])
            },
        )
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 1000, ..crate::seeded() })]

        #[test]
        fn the_true_angle_is_well_inside_its_enclosure((from, to) in pair()) {
            let middle = angle(from, to).middle();
            let [low, high] = [-1.0, 1.0].map(|side| middle * (1.0 + side * RELATIVE_ERROR / 16.0));
            prop_assert!(compare(from, to, rational(low)).is_ge());
            prop_assert!(compare(from, to, rational(high)).is_le());
        }

        #[test]
        fn the_embedding_agrees_with_the_standard_library((point, _) in pair()) {
            let [(y, x), (z, ring)] = point.map(|degrees| degrees.to_radians().sin_cos());
            for (ours, theirs) in embed(point).into_iter().zip([ring * x, ring * y, z]) {
                prop_assert!((ours - theirs).abs() < 2e-15);
            }
        }
    }

    #[test]
    fn antipodes_are_further_apart_than_the_double_below_pi() {
        let (from, to) = ([10.0, 20.0], [-170.0, -20.0]);
        assert!(compare(from, to, rational(PI)).is_gt());
        assert!(compare(from, to, rational(PI.next_up())).is_lt());
        assert!(angle(from, to).contains(PI));
    }
}
