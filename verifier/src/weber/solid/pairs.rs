//! All pairs of triangles that meet along a line, without trying every pair.
//!
//! Planes divide the triangles into ever smaller groups, so that any two that share a segment stay
//! together in at least one. Boxes would not do: those of a fan, or of slanting slivers, all overlap.
//! The proof rests only on [`sides`]; which planes are tried affects nothing but the time.

use std::cmp::Ordering::{Equal, Greater, Less};

use super::boxes::Bounds;
use super::contact::{Contact, contact, crossing};
use super::fault::{Fault, Flaw};
use super::mesh::{Mesh, edges};
use super::predicate::{Plane, Triangle, Vertex, dot, minus, normal};
use crate::Stop;

/// In a group of no more triangles than this, trying all pairs is quicker than finding a plane.
const SMALL: usize = 48;
/// A plane is judged by so many triangles of the group.
const SAMPLE: usize = 32;
/// A plane that leaves no more than this share of the pairs ends the search for a better one.
const GOOD: f64 = 0.65;
/// One that leaves more than this is of no use. It also keeps the depth logarithmic.
const USELESS: f64 = 0.92;
/// One more plane is tried for every so many triangles, so that trying takes linear time.
const TRIANGLES_PER_TRY: usize = 12;
/// The halves of a smaller group are not worth handing to another thread.
const PARALLEL: usize = 4096;

/// Two faces, by their places in the mesh.
pub(super) type Pair = [usize; 2];

/// The pairs that touch or cross. It is a fault if two cross that `may_cross` does not allow to.
pub(super) fn meeting(
    mesh: &Mesh,
    may_cross: &(dyn Fn(usize, usize) -> bool + Sync),
    stop: &Stop,
) -> Result<Vec<Pair>, Fault> {
    let mut around = vec![Vec::new(); mesh.vertices.len()];
    for (place, face) in mesh.faces.iter().enumerate() {
        face.corners.iter().for_each(|&corner| around[corner as usize].push(place));
    }
    let mut pairs =
        Search { mesh, around, may_cross, stop }.within((0..mesh.faces.len()).collect())?;
    pairs.sort_unstable();
    pairs.dedup();
    Ok(pairs)
}

/// Whether a triangle belongs behind a plane, and whether in front.
///
/// A segment that two triangles share has a part on one side, where both then have a corner, or lies
/// in the plane. In that case each has corners on both sides or an edge in the plane, and is put behind.
#[inline]
fn sides(triangle: Triangle, plane: &Plane) -> [bool; 2] {
    let sides = triangle.map(|corner| plane.clear_side(corner));
    let has = |side| sides.iter().any(|it| it.is_none_or(|it| it == side));
    [has(Less) || sides.iter().filter(|it| **it == Some(Equal)).count() >= 2, has(Greater)]
}

/// The share of a group's pairs that are left in parts of these sizes.
fn share_left([behind, ahead]: [usize; 2], all: usize) -> f64 {
    ((behind as f64).powi(2) + (ahead as f64).powi(2)) / (all as f64).powi(2)
}

struct Search<'a> {
    mesh: &'a Mesh,
    /// The faces at each vertex.
    around: Vec<Vec<usize>>,
    may_cross: &'a (dyn Fn(usize, usize) -> bool + Sync),
    stop: &'a Stop,
}

impl Search<'_> {
    fn triangle(&self, place: usize) -> Triangle {
        self.mesh.triangle(&self.mesh.faces[place])
    }

    fn within(&self, group: Vec<usize>) -> Result<Vec<Pair>, Fault> {
        self.stop.check()?;
        let Some([behind, ahead]) = self.divide(&group) else { return self.try_all(&group) };
        let (mut pairs, more) = if group.len() < PARALLEL {
            (self.within(behind)?, self.within(ahead)?)
        } else {
            let (one, other) = rayon::join(|| self.within(behind), || self.within(ahead));
            (one?, other?)
        };
        pairs.extend(more);
        Ok(pairs)
    }

    fn try_all(&self, group: &[usize]) -> Result<Vec<Pair>, Fault> {
        let boxes = Vec::from_iter(group.iter().map(|&place| Bounds::around(self.triangle(place))));
        let mut pairs = Vec::new();
        for (i, &first) in group.iter().enumerate() {
            if i >= SMALL {
                self.stop.check()?;
            }
            for second in (0..i).filter(|&j| boxes[i].meets(&boxes[j])).map(|j| group[j]) {
                let (one, other) = (&self.mesh.faces[first], &self.mesh.faces[second]);
                match contact(self.mesh, one, other) {
                    Contact::None => {}
                    Contact::Cross if !(self.may_cross)(one.index, other.index) => {
                        let at = crossing(self.triangle(first), self.triangle(second));
                        return Err(Fault::At(other.index, at, Flaw::Crossing(one.index)));
                    }
                    Contact::Touch | Contact::Cross => pairs.push([second, first]),
                }
            }
        }
        Ok(pairs)
    }

    fn divide(&self, group: &[usize]) -> Option<[Vec<usize>; 2]> {
        if group.len() <= SMALL {
            return None;
        }
        let dice = &mut Dice(group.len() as u64);
        let sample: [Triangle; SAMPLE] = std::array::from_fn(|i| {
            let stride = group.len() / SAMPLE;
            self.triangle(group[i * group.len() / SAMPLE + dice.below(stride)])
        });
        let mut best: Option<(f64, Plane)> = None;
        for attempt in 0..3 + group.len() / TRIANGLES_PER_TRY {
            let plane = match attempt {
                axis @ 0..3 => halfway(&sample, axis),
                _ => self.slanting(group[dice.below(group.len())], &sample, dice),
            };
            let mut counts = [0; 2];
            for [behind, ahead] in sample.map(|triangle| sides(triangle, &plane)) {
                counts = [counts[0] + usize::from(behind), counts[1] + usize::from(ahead)];
            }
            let share = share_left(counts, SAMPLE);
            if best.is_none_or(|best| share < best.0) {
                best = Some((share, plane));
            }
            if share <= GOOD {
                break;
            }
        }
        let (plane, mut parts) = (best?.1, [Vec::new(), Vec::new()]);
        for &place in group {
            for (part, belongs) in parts.iter_mut().zip(sides(self.triangle(place), &plane)) {
                part.extend(belongs.then_some(place));
            }
        }
        (share_left(parts.each_ref().map(Vec::len), group.len()) <= USELESS).then_some(parts)
    }

    /// A plane that suits a face, and so probably its like.
    fn slanting(&self, place: usize, sample: &[Triangle], dice: &mut Dice) -> Plane {
        let (face, triangle) = (&self.mesh.faces[place], self.triangle(place));
        let span = |a: &Vertex, b: &Vertex| dot(minus(a, b), minus(a, b));
        let vertex = |corner: u32| self.mesh.vertices[corner as usize];
        let mut sorted = edges(face.corners);
        let length = |&[a, b]: &[u32; 2]| span(&vertex(a), &vertex(b));
        sorted.sort_by(|one, other| length(other).total_cmp(&length(one)));
        let edge = sorted[dice.below(2)];
        let [a, b] = edge.map(vertex);
        let moved = |point: Vertex, way: Vertex, by: f64| [0, 1, 2].map(|k| point[k] + by * way[k]);
        let up = normal(triangle);
        let through = match dice.below(4) {
            // Upright on a long edge: between slivers, or through the hub of a fan.
            0 | 1 => [a, b, moved(a, up, (span(&a, &b) / dot(up, up)).sqrt())],
            // Along a long edge and one that goes on from it, where slivers meet at a crease.
            2 => {
                let around = &self.around[edge[dice.below(2)] as usize];
                let next = self.triangle(around[dice.below(around.len())]);
                let away = |it: &Vertex| span(it, &a).min(span(it, &b));
                [a, b, next.into_iter().max_by(|p, q| away(p).total_cmp(&away(q))).unwrap_or(a)]
            }
            // Parallel to it, halfway to another: between two sheets.
            _ => {
                let way = minus(&sample[dice.below(sample.len())][0], &a);
                triangle.map(|corner| moved(corner, way, 0.5))
            }
        };
        Plane::new(through)
    }
}

/// The plane across an axis that has half of the triangles' middles on either side.
fn halfway(sample: &[Triangle; SAMPLE], axis: usize) -> Plane {
    let mut places = sample.map(|[a, b, c]| (a[axis] + b[axis] + c[axis]) / 3.0);
    Plane::across(axis, *places.select_nth_unstable_by(SAMPLE / 2, f64::total_cmp).1)
}

/// Choices that look random and are the same in every run: a linear congruential generator.
struct Dice(u64);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 32) as usize % count
    }
}
