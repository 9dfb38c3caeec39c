//! Travel along evenly spaced directions.
//!
//! With K directions, the length of the shortest path along a vector v is tan(π/2K) Σ |n·v|, over
//! the K unit normals n of the directions: both sides are linear between two neighbouring
//! directions, and agree on each.

use crate::{Point, Real};

/// The steps that a normal takes to work out.
pub(super) const NORMAL_STEPS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Directions<T> {
    pub(super) count: usize,
    /// The angle of the first, in degrees.
    pub(super) rotation: T,
}

impl<T: Real> Directions<T> {
    pub(super) const AXES: Self = Self { count: 2, rotation: T::ZERO };

    pub(super) fn normal(&self, index: usize) -> Point<T> {
        unit(self.rotation + T::of(180.0) * T::count(index) / T::count(self.count) - T::of(90.0))
    }

    /// What the sum over the normals is multiplied by.
    pub(super) fn factor(&self) -> T {
        let half_step = unit(T::of(90.0) / T::count(self.count));
        if self.count == 2 { T::ONE } else { half_step.y / half_step.x }
    }
}

/// The unit vector at an angle. It is exact on the axes, and needs no `f64` when `T` is `f32`.
fn unit<T: Real>(degrees: T) -> Point<T> {
    let quarters = (degrees / T::of(90.0) + T::HALF).floor();
    let angle = (degrees - quarters * T::of(90.0)) * T::of(core::f64::consts::PI / 180.0);
    let (mut cos, mut sin) = (T::ONE, T::ONE);
    // Taylor's series by Horner's rule. Within 45°, nine terms reach the precision of `f64`.
    for term in (1..10).rev() {
        cos = T::ONE - cos * angle * angle / T::count((2 * term - 1) * 2 * term);
        sin = T::ONE - sin * angle * angle / T::count((2 * term + 1) * 2 * term);
    }
    let turns = (quarters - T::of(4.0) * (quarters / T::of(4.0)).floor()).to_usize();
    (0..turns.min(3)).fold(Point::new(cos, sin * angle), |unit, _| Point::new(-unit.y, unit.x))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unit_vectors_agree_with_the_standard_library() {
        for degrees in (-400..400).map(f64::from) {
            let (sin, cos) = degrees.to_radians().sin_cos();
            assert!((unit(degrees).x - cos).abs() + (unit(degrees).y - sin).abs() < 2e-15);
        }
    }
}
