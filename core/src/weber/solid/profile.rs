//! A solid projected on an axis.
//!
//! The area of its cross-section is quadratic in each slab between two levels of vertices, so the
//! mean distance to a level is convex and piecewise quartic.
//!
//! Running sums of the triangles' coefficients would lose all digits where two levels nearly
//! coincide. So each quadratic is kept in Bernstein's form, whose coefficients are no larger than
//! its values, and is added to the O(log n) blocks of a binary tree that make up its range.

use super::Mesh;
use super::vector::{along, area, plus};
use crate::Real;
use crate::support::{Array, Sum};
use crate::weber::vector::clamp;
use crate::weber::watch::Watch;

/// A level, and the slab above it, as three rows so that it is plain data:
///
/// - `[level, share of the volume below it, the integral of that]`,
/// - the slab's cross-section over the volume,
/// - while the profile is built, the same for the block of slabs that has this level in its middle.
pub(super) type Knot<T> = [[T; 3]; 3];

const TOTALS: usize = 0;
const SLAB: usize = 1;
const BLOCK: usize = 2;

/// The steps of the arithmetic on one triangle, block or slab.
const PIECE_STEPS: usize = 6;

/// Fills in the profile along an axis, and gives the knots that it needs of one for each vertex.
#[inline(never)]
pub(super) fn build<'m, T: Real>(
    mesh: &Mesh<'_, T>,
    axis: usize,
    knots: &'m mut [Knot<T>],
    watch: &Watch<T>,
) -> &'m [Knot<T>] {
    let level = |vertex: [T; 3]| along(vertex, axis) - along(mesh.origin, axis);
    for (knot, vertex) in watch.each(1, knots.iter_mut().zip(mesh.vertices)) {
        // A vertex that no triangle has may be anywhere.
        let level = clamp(level(*vertex), T::ZERO, along(mesh.size, axis));
        *knot = [[level, T::ZERO, T::ZERO], [T::ZERO; 3], [T::ZERO; 3]];
    }
    let mut tree = Tree::of(knots, watch);
    for triangle @ [a, b, c] in watch.each(PIECE_STEPS, mesh.triangles()) {
        // A cross-section closes off all that is below it, so it has the opposite area.
        let share = -along(area(triangle), axis) / mesh.volume();
        if share != T::ZERO {
            tree.add_triangle([level(a), level(b), level(c)], share, watch);
        }
    }
    tree.push_down(watch);
    let knots = tree.0.into_slice();
    integrate(knots, watch);
    knots
}

/// The knots, by rising level. A block has 2ᵏ slabs, and starts at a multiple of that.
struct Tree<'m, T>(Array<'m, Knot<T>>);

impl<'m, T: Real> Tree<'m, T> {
    fn of(knots: &'m mut [Knot<T>], watch: &Watch<T>) -> Self {
        watch.sort(knots, |a, b| a[TOTALS][0] < b[TOTALS][0]);
        let (mut knots, mut len) = (Array::from(knots), 0);
        for index in watch.each(1, 0..knots.len()) {
            if len == 0 || knots[index][TOTALS][0] > knots[len - 1][TOTALS][0] {
                knots[len] = knots[index];
                len += 1;
            }
        }
        Self(knots.into_slice().get_mut(..len).unwrap_or_default().into())
    }

    fn level(&self, index: usize) -> T {
        self.0[index][TOTALS][0]
    }

    fn slabs(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    fn add_to_block(&mut self, start: usize, len: usize, more: [T; 3]) {
        let knot = &mut self.0[start + len / 2];
        let sum = if len == 1 { &mut knot[SLAB] } else { &mut knot[BLOCK] };
        *sum = plus(*sum, more);
    }

    /// Adds a quadratic to some slabs. It is given by its blossom: the symmetric function that is
    /// linear in each of two levels, and equals it where they are one.
    fn add(&mut self, mut start: usize, end: usize, blossom: &dyn Fn(T, T) -> T, watch: &Watch<T>) {
        while start < end {
            watch.count(PIECE_STEPS);
            let fits = usize::BITS - 1 - (end - start).leading_zeros();
            let len = 1 << start.trailing_zeros().min(fits);
            let (low, high) = (self.level(start), self.level(start + len));
            let more = [blossom(low, low), blossom(low, high), blossom(high, high)];
            self.add_to_block(start, len, more);
            start += len;
        }
    }

    /// Adds `whole` times the share of a triangle that is below each level.
    fn add_triangle(&mut self, [a, b, c]: [T; 3], whole: T, watch: &Watch<T>) {
        let (low, high) = (a.lesser(b).lesser(c), a.greater(b).greater(c));
        let middle = clamp(c, a.lesser(b), a.greater(b));
        let index = |level: T| self.0.partition_point(|knot| knot[TOTALS][0] < level);
        let (first, second, third) = (index(low), index(middle), index(high));
        // The share that a level cuts off at a corner is the product of those of its two edges.
        let corner =
            |tip: T, far: T, p: T, q: T| (p - tip) / (middle - tip) * ((q - tip) / (far - tip));
        self.add(first, second, &|p, q| whole * corner(low, high, p, q), watch);
        self.add(second, third, &|p, q| whole * (T::ONE - corner(high, low, p, q)), watch);
        self.add(third, self.slabs(), &|_, _| whole, watch);
    }

    /// Hands each block's quadratic to its halves, by de Casteljau's rule.
    fn push_down(&mut self, watch: &Watch<T>) {
        for height in (1..usize::BITS - self.slabs().leading_zeros()).rev() {
            let (half, mut start) = (1 << (height - 1), 0);
            while start + 2 * half <= self.slabs() {
                watch.count(PIECE_STEPS);
                let (low, middle) = (self.level(start), start + half);
                let share = (self.level(middle) - low) / (self.level(middle + half) - low);
                let mix = |from: T, to: T| from + (to - from) * share;
                let [a, b, c] = self.0[middle][BLOCK];
                let (left, right) = (mix(a, b), mix(b, c));
                self.add_to_block(start, half, [a, left, mix(left, right)]);
                self.add_to_block(middle, half, [mix(left, right), right, c]);
                start += 2 * half;
            }
        }
    }
}

fn integrate<T: Real>(knots: &mut [Knot<T>], watch: &Watch<T>) {
    let (mut below, mut integral) = (Sum::default(), Sum::default());
    let mut last: Option<Knot<T>> = None;
    for knot in knots {
        watch.count(PIECE_STEPS);
        let level = knot[TOTALS][0];
        if let Some(last) = &last {
            let (more_below, more_integral) = growth(last, level, level);
            below += more_below;
            integral += more_integral;
        }
        knot[TOTALS] = [level, below.value(), integral.value()];
        last = Some(*knot);
    }
}

/// How the share below and its integral grow from a knot to a level, in a slab that ends at `top`.
fn growth<T: Real>(&[[start, below, _], [a, b, c], _]: &Knot<T>, top: T, level: T) -> (T, T) {
    let step = level - start;
    let share = step / (top - start);
    let (linear, square) = ((b - a) * share, (a - b - b + c) * share * share);
    let more = a + linear + T::of(1.0 / 3.0) * square;
    let twice_more = T::HALF * a + T::of(1.0 / 3.0) * linear + T::of(1.0 / 12.0) * square;
    (step * more, step * (below + step * twice_more))
}

/// The mean distance from a level to the solid, and its derivative.
pub(super) fn distance<T: Real>(profile: &[Knot<T>], level: T) -> (T, T) {
    let [end, total, whole] = profile.last().map_or([T::ZERO; 3], |knot| knot[TOTALS]);
    // Below the first knot, the index wraps round and finds none.
    let index = profile.partition_point(|knot| knot[TOTALS][0] <= level);
    let (below, integral) = match (profile.get(index.wrapping_sub(1)), profile.get(index)) {
        (Some(knot), Some(next)) => {
            let (more_below, more_integral) = growth(knot, next[TOTALS][0], level);
            (knot[TOTALS][1] + more_below, knot[TOTALS][2] + more_integral)
        }
        (Some(_), None) => (total, whole + total * (level - end)),
        (None, _) => (T::ZERO, T::ZERO),
    };
    (T::TWO * integral + (total * (end - level) - whole), T::TWO * below - total)
}

/// A level with half of the volume on either side.
pub(super) fn median<T: Real>(profile: &[Knot<T>], watch: &Watch<T>) -> T {
    let (mut low, mut high) = (T::ZERO, profile.last().map_or(T::ZERO, |knot| knot[TOTALS][0]));
    // It ends at neighbouring numbers, since the median may be tiny beside the solid.
    loop {
        watch.count(PIECE_STEPS);
        let middle = T::HALF * (low + high);
        if !(low < middle && middle < high) {
            return high;
        }
        *(if distance(profile, middle).1 < T::ZERO { &mut low } else { &mut high }) = middle;
    }
}
