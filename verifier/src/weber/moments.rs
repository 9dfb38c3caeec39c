//! The exact mass and moment under a run of edges.

use malachite::Integer;

use super::number::Grid;
use crate::space::Point;

/// How many neighbouring edges are taken together.
pub(super) const RUN: usize = 64;

/// Twice the integral of y, and six times that of xy, along the edges and on the grid.
pub(super) fn under(edges: &[[Point; 2]], grid: Grid) -> [Integer; 2] {
    in_words(edges, grid).unwrap_or_else(|| in_integers(edges, grid))
}

fn in_integers(edges: &[[Point; 2]], grid: Grid) -> [Integer; 2] {
    let [mut mass, mut moment] = [Integer::default(), Integer::default()];
    for edge in edges {
        let [[ax, ay], [bx, by]] = edge.map(|end| end.map(|value| grid.whole(value)));
        let (width, height) = (&bx - &ax, &ay + &by);
        moment += (ax * (ay + &height) + bx * (by + &height)) * &width;
        mass += width * height;
    }
    [mass, moment]
}

/// Neighbouring coordinates are mostly alike in size, and so fit in 62 bits on grids of their own.
fn in_words(edges: &[[Point; 2]], grid: Grid) -> Option<[Integer; 2]> {
    let own = [0, 1].map(|axis| Grid::of(edges.iter().flatten().map(|end| end[axis])));
    let word = |end: Point| Some([own[0].word(end[0])?, own[1].word(end[1])?].map(i128::from));
    let [mut mass, mut moment] = [Wide::default(), Wide::default()];
    for &[a, b] in edges {
        let ([ax, ay], [bx, by]) = (word(a)?, word(b)?);
        let (width, height) = ((bx - ax) as i64, ay + by);
        moment.add_product(ax * (ay + height) + bx * (by + height), width);
        mass.add_product(height, width);
    }
    let [x, y] = own.map(|own| grid.shift - own.shift);
    Some([mass.total() << (x + y), moment.total() << (2 * x + y)])
}

/// A sum in three digits of base 2⁶⁴, each with room for its carries.
#[derive(Default)]
struct Wide([i128; 3]);

impl Wide {
    fn add_product(&mut self, long: i128, short: i64) {
        let digits = |value: i128| [i128::from(value as u64), value >> 64];
        for (place, digit) in digits(long).into_iter().enumerate() {
            let [low, high] = digits(digit * i128::from(short));
            self.0[place] += low;
            self.0[place + 1] += high;
        }
    }

    fn total(&self) -> Integer {
        self.0.iter().rev().fold(Integer::default(), |sum, it| (sum << 64u32) + Integer::from(*it))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_slope_has_its_closed_form() {
        // Along y = x from 0 to 3, the integrals of y and xy are 9/2 and 9.
        assert_eq!(under(&[[[0.0, 0.0], [3.0, 3.0]]], Grid { shift: 0 }), [9, 54]);
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn words_agree_with_integers_up_to_their_limit(
            parts in prop::collection::vec((1.0..2.0_f64, any::<bool>(), 0..10), 4..256),
            scale in -900..200,
        ) {
            let value = |&(digits, is_negative, power): &(f64, bool, i32)| {
                (if is_negative { -digits } else { digits }) * 2_f64.powi(power + scale)
            };
            let values = Vec::from_iter(parts.iter().map(value));
            let edges = Vec::from_iter(values.chunks_exact(4).map(|v| [[v[0], v[1]], [v[2], v[3]]]));
            let grid = Grid::of(values.into_iter());
            prop_assert_eq!(in_words(&edges, grid), Some(in_integers(&edges, grid)));
        }
    }
}
