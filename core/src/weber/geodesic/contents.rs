//! The demand in each face, and what it costs to serve from some sources.

use super::Chart;
use super::map::{STRIP_STEPS, TrapezoidMap};
use crate::support::{Arena, Array, Bytes};
use crate::weber::convex::{Convex, Source, divide, via};
use crate::weber::status::NONE;
use crate::weber::vector::Vector;
use crate::weber::watch::Watch;
use crate::{Point, Real};

/// The steps that each source adds to the integral over a strip.
const SOURCE_STEPS: usize = 6;

/// A linked list for each face. Its items count the strips, and then the customers.
pub(super) struct Contents<'m> {
    first: Array<'m, u32>,
    next: Array<'m, u32>,
}

impl<'m> Contents<'m> {
    pub(super) const fn bytes(faces: usize, customers: usize) -> Bytes {
        Bytes::NONE.array::<u32>(faces).array::<u32>(faces.saturating_add(customers))
    }

    pub(super) fn new<T: Real>(Chart { map, watch, .. }: &Chart<T>, arena: &mut Arena<'m>) -> Self {
        let mut first = arena.filled(map.faces() as usize, NONE);
        let mut next = arena.dirty(map.strips.len() + map.homes.len());
        for (item, &face) in map.strip_faces.iter().chain(map.homes.iter()).enumerate() {
            watch.count(1);
            next[item] = core::mem::replace(&mut first[face as usize], item as u32);
        }
        Self { first, next }
    }

    /// Each part of a face's demand goes to its cheapest source. The sources must be in order of
    /// height, and none may be redundant.
    pub(super) fn cost<T: Real>(
        &self,
        &Chart { map, problem, watch, .. }: &Chart<T>,
        face: u32,
        sources: &[Source<T>],
    ) -> T {
        let is_on = |portal: u32| sources.iter().all(|it| it[0] == map.portal(portal)[0].x);
        let is_one_sided = is_on(2 * face) || is_on(2 * face + 1);
        let (mut item, mut sum) = (self.first[face as usize], T::ZERO);
        while item != NONE {
            watch.count_on_device(STRIP_STEPS + SOURCE_STEPS * sources.len());
            if let Some(customer) = (item as usize).checked_sub(map.strips.len()) {
                let (at, share) = problem.share(customer);
                let costs = sources.iter().map(|source| via(*source, at.minus(map.origin)));
                sum += share * costs.fold(T::MAX, T::lesser);
            } else {
                let integral = match is_one_sided {
                    true => from_one_side(map, item, sources),
                    false => from_anywhere(&map.strip_corners(item), sources, watch),
                };
                sum += map.density(item) * integral;
            }
            item = self.next[item as usize];
        }
        sum
    }
}

#[inline(never)]
fn from_anywhere<T: Real>(corners: &[Point<T>], sources: &[Source<T>], watch: &Watch<T>) -> T {
    let mut sum = T::ZERO;
    let mut add = |index: usize, part: &Convex<T>| {
        sum += sources.get(index).map_or(T::ZERO, |source| part.integral(*source));
    };
    divide(corners, sources, &mut add, watch);
    sum
}

/// The integral over a strip, where all sources are on one portal.
///
/// Along the portal, the least cost is a zigzag: a constant, plus the distance to each source's
/// height, less that to each height between two where their costs are equal. So nothing is cut.
#[cfg_attr(not(feature = "std"), inline(never))]
fn from_one_side<T: Real>(map: &TrapezoidMap<T>, strip: u32, sources: &[Source<T>]) -> T {
    let (_, [[a, b], [d, c]], _) = map.strip(strip);
    let (Some(first), Some(last)) = (sources.first(), sources.last()) else { return T::ZERO };
    let (left, right) = (d.y - a.y, c.y - b.y);
    let [to_left, to_right] = [a.x, b.x].map(|x| (x - first[0]).abs());
    let to_level = |y: T| signed_square(d.y - y, c.y - y) - signed_square(a.y - y, b.y - y);
    let constant = T::HALF * (first[2] + last[2] - (last[1] - first[1]));
    // Six times the mean over x.
    let mut sum = to_left * (left + left + right) + to_right * (left + right + right);
    sum += T::of(3.0) * (left + right) * constant + to_level(first[1]);
    for (below, above) in sources.iter().zip(sources.iter().skip(1)) {
        let tie = T::HALF * (below[1] + above[1] + (above[2] - below[2]));
        sum += to_level(above[1]) - to_level(tie);
    }
    sum * (b.x - a.x) * T::of(1.0 / 6.0)
}

/// Three times the mean of h·|h|, as h goes from one value to another.
fn signed_square<T: Real>(from: T, to: T) -> T {
    let squares = from * from + from * to + to * to;
    if from.lesser(to) >= T::ZERO {
        squares
    } else if from.greater(to) <= T::ZERO {
        -squares
    } else {
        (to * to * to.abs() - from * from * from.abs()) / (to - from)
    }
}
