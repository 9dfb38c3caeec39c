//! A bound on the cost over a solid's surface.
//!
//! A plane that touches the convex cost anywhere is below it everywhere, and over a triangle it is
//! lowest at a corner. That is the whole proof, in enclosures. The bound is tight if the plane touches
//! at the triangle's cheapest point, which a search in plain doubles looks for.

use rayon::prelude::*;

use super::mesh::{Face, Mesh};
use super::predicate::{Triangle, Vertex, dot, minus};
use super::profile::Profile;
use crate::{Enclosure, Error, Stop};

/// A search ends once its plane is within this share of the cost. Within 10⁻⁹ a result is optimal.
const SLACK: f64 = 1e-13;
/// A search along a line takes no more steps. Every third halves its range.
const MOST_STEPS: usize = 3 * f64::MANTISSA_DIGITS as usize;
/// The clock is read once for so many triangles.
const BATCH: usize = 256;

/// No point of any triangle costs less than this.
pub(super) fn bound(mesh: &Mesh, profiles: &[Profile; 3], stop: &Stop) -> Result<f64, Error> {
    let origin = profiles.each_ref().map(|profile| profile.origin);
    let local = |face: &Face| mesh.triangle(face).map(|corner| minus(&corner, &origin));
    let costs = mesh.vertices.par_iter().map(|at| Guess::at(profiles, minus(at, &origin)).cost);
    let cheapest = costs.reduce(|| f64::INFINITY, f64::min);
    let of_batch = |faces: &[Face]| {
        stop.check()?;
        let (mut ceiling, mut bound) = (cheapest, f64::INFINITY);
        for triangle in faces.iter().map(local) {
            let guess = lowest(profiles, triangle, ceiling);
            ceiling = ceiling.min(guess.cost);
            bound = bound.min(proven(profiles, guess.at, triangle));
        }
        Ok(bound)
    };
    mesh.faces.par_chunks(BATCH).map(of_batch).try_reduce(|| f64::INFINITY, |a, b| Ok(a.min(b)))
}

/// The least height over a triangle of the plane that touches the cost near a point.
fn proven(profiles: &[Profile; 3], near: Vertex, triangle: Triangle) -> f64 {
    let mut heights = [Enclosure::ZERO; 3];
    for (k, profile) in profiles.iter().enumerate() {
        let [low, high] = profile.ends();
        let level = near[k].max(low).min(high);
        let (cost, slope) = profile.at(level);
        for (height, corner) in heights.iter_mut().zip(triangle) {
            *height = *height + cost + slope * (Enclosure::from(corner[k]) - level.into());
        }
    }
    heights.into_iter().map(Enclosure::low).fold(f64::INFINITY, f64::min)
}

/// About the cost at a point, and its gradient.
#[derive(Clone, Copy)]
struct Guess {
    at: Vertex,
    cost: f64,
    slope: Vertex,
}

impl Guess {
    fn at(profiles: &[Profile; 3], at: Vertex) -> Self {
        let [x, y, z] = [0, 1, 2].map(|k| profiles[k].near(at[k]));
        Self { at, cost: x.0 + y.0 + z.0, slope: [x.1, y.1, z.1] }
    }

    fn least(&self, triangle: Triangle) -> f64 {
        let rises = triangle.map(|corner| dot(self.slope, minus(&corner, &self.at)));
        self.cost + rises.into_iter().fold(f64::INFINITY, f64::min)
    }
}

/// A point of a triangle whose plane is about as high as the least cost there, or reaches `ceiling`.
fn lowest(profiles: &[Profile; 3], triangle @ [a, b, c]: Triangle, ceiling: f64) -> Guess {
    let mix = |p: Vertex, q: Vertex, share: f64| [0, 1, 2].map(|k| p[k] + share * (q[k] - p[k]));
    let is_done = |guess: &Guess| guess.least(triangle) >= ceiling.min(guess.cost) * (1.0 - SLACK);
    let mut guess = Guess::at(profiles, mix(a, mix(b, c, 0.5), 2.0 / 3.0));
    if is_done(&guess) {
        return guess;
    }
    // The least cost on each line that is parallel to bc is convex too.
    find_root(|out| {
        let mut far = b;
        find_root(|across| {
            far = mix(b, c, across);
            guess = Guess::at(profiles, mix(a, far, out));
            let rise = dot(guess.slope, minus(&c, &b));
            if is_done(&guess) || 8.0 * rise.abs() < SLACK * guess.cost { 0.0 } else { rise }
        });
        if is_done(&guess) { 0.0 } else { dot(guess.slope, minus(&far, &a)) }
    });
    guess
}

/// Calls a rising function, last at its root from 0 to 1, or at the end that is nearest to one.
fn find_root(mut rising: impl FnMut(f64) -> f64) {
    let mut low = (0.0, rising(0.0));
    if low.1 >= 0.0 {
        return;
    }
    let mut high = (1.0, rising(1.0));
    let (mut before, mut last) = (low, high);
    for step in 1..=MOST_STEPS {
        let secant = last.0 - last.1 * (last.0 - before.0) / (last.1 - before.1);
        let is_within = |at: f64| low.0 < at && at < high.0;
        let at =
            if step % 3 > 0 && is_within(secant) { secant } else { f64::midpoint(low.0, high.0) };
        if high.1 <= 0.0 || !is_within(at) {
            return;
        }
        (before, last) = (last, (at, rising(at)));
        *(if last.1 < 0.0 { &mut low } else { &mut high }) = last;
    }
}
