//! The most that a site gains on the part of a sphere that is in a box.
//!
//! Let c be the point of the unit sphere under the box's centre, and θ a customer's arc to it. A
//! site in the box is at t along the tangent at c that leads away from the customer, and at s across
//! it. Let t² + s² ≤ ρ² < ¼, so that the site is within an arc R = ρ + ρ³/2 of c. Then its own arc
//! d to the customer has three bounds, which `docs/certificates.md` derives:
//!
//! | If | d is at least |
//! |---|---|
//! | sin θ > 2R | θ + t − ρ³/2 + K·s²/2, where K is about cot θ |
//! | θ ≤ 90° | θ + t − ρ³/2 |
//! | always | θ − R |
//!
//! Without the terms in s² the gain is convex in the tangent plane, and so greatest at a corner of
//! a rectangle there. Those terms add up to one quadratic form, in which near customers make up for
//! far ones. `highest` bounds the two together.

use rayon::prelude::*;

use super::search::{BLOCK, Bid, Cell, Gain, Surface};
use crate::Enclosure;
use crate::space::{Frame, Point, angle_of, embed, hypotenuse, unembed};

type Vector = [f64; 3];

/// 900 u, where u is 2⁻⁵³. An arc is computed to within 500 u of the distances of its two ends from
/// the frame's origin: 200 u from the frame, 50 u from c and its tangents, and the rest from taking
/// the angle.
const ARC_ERROR: f64 = 1e-13;

/// As a share of ρ, far more than rounding changes t, R and the term in s².
const TANGENT_ERROR: f64 = 1e-10;

/// The square of a shorter length may underflow.
const TINY: f64 = 1e-150;

/// A box with a longer way from its centre to a corner gets only the last of the three bounds.
const SMALL: f64 = 0.49;

/// So many bids are enough work for a thread.
const BATCH: usize = 2048;

/// The corners of a rectangle in the tangent plane, in the order that `tally` sums them.
const CORNERS: [[f64; 2]; 4] = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];

pub(super) struct Globe {
    frame: Frame,
    /// Each multiplier has been raised by what the error of its place may cost.
    bids: Vec<Bid<3>>,
}

impl Globe {
    /// The bids are at longitudes and latitudes, and their weights are for each radian.
    pub(super) fn new(bids: &[Bid<2>]) -> Self {
        let frame = Frame::at(middle(bids));
        let placed = |&Bid { at, multiplier, weight }: &Bid<2>| {
            let at = frame.embed(at);
            let allowance = Enclosure::from(weight) * (ARC_ERROR * length(at) + TINY).into();
            Bid { at, multiplier: (allowance + multiplier.into()).high(), weight }
        };
        Self { frame, bids: bids.iter().map(placed).collect() }
    }

    fn tally(&self, patch: &Patch, among: &[u32]) -> Tally {
        let (mut sums, mut seen, mut size, mut near) = ([Enclosure::ZERO; 7], 0.0, 0.0, Vec::new());
        for block in among.chunks(BLOCK) {
            let mut parts = [0.0; 7];
            for &index in block {
                let Bid { at, multiplier, weight } = self.bids[index as usize];
                let Arc { angle, least, slope: [east, north], bend } = patch.arc(at);
                let scale = multiplier + weight * (angle + 4.0 * patch.radius);
                let (offer, bend) = (multiplier - weight * least, weight * bend);
                let [x, y] = [weight * (east * patch.reach[0]), weight * (north * patch.reach[1])];
                let tilt = x.abs() + y.abs();
                if offer + tilt - bend.min(0.0) < -16.0 * f64::EPSILON * scale - f64::MIN_POSITIVE {
                    continue;
                }
                for (part, tilt) in parts.iter_mut().zip([x + y, y - x, x - y, -x - y]) {
                    *part += (offer + tilt).max(0.0);
                }
                // A longer arc takes nothing from a gain that has already fallen to 0.
                let bend = if offer - tilt >= bend { bend } else { bend.min(0.0) };
                parts[4] += bend * north * north;
                parts[5] -= bend * east * north;
                parts[6] += bend * east * east;
                (seen, size) = (seen + (multiplier - weight * angle).max(0.0), size + scale);
                near.push(index);
            }
            sums.iter_mut().zip(parts).for_each(|(sum, part)| *sum = *sum + part.into());
        }
        Tally { sums, seen, size, near }
    }
}

/// What some bids add to the gain in a patch.
#[derive(Default)]
struct Tally {
    /// The gains at four corners, and then xx, xy and yy of the quadratic form.
    sums: [Enclosure; 7],
    seen: f64,
    /// What the rounding errors are a share of.
    size: f64,
    near: Vec<u32>,
}

impl Tally {
    fn sum(batches: Vec<Self>) -> Self {
        let mut all = Self::default();
        for Self { sums, seen, size, near } in batches {
            all.sums = std::array::from_fn(|k| all.sums[k] + sums[k]);
            (all.seen, all.size) = (all.seen + seen, all.size + size);
            all.near.extend(near);
        }
        all
    }
}

/// A point among most of the weight, where a frame loses least. Any other would be as sound.
fn middle(bids: &[Bid<2>]) -> Point {
    let mut places = Vec::from_iter(bids.iter().map(|bid| (embed(bid.at), bid.weight)));
    let half = bids.iter().map(|bid| bid.weight).sum::<f64>() / 2.0;
    unembed([0, 1, 2].map(|axis| {
        places.sort_by(|a, b| a.0[axis].total_cmp(&b.0[axis]));
        let mut passed = 0.0;
        let median = places.iter().find(|(_, weight)| {
            passed += weight;
            passed >= half
        });
        median.map_or(0.0, |(at, _)| at[axis])
    }))
}

impl Surface<3> for Globe {
    /// More than a plane's, as customers all over the globe leave the cost nearly level.
    const PASSES: usize = 16_000;

    fn bid_count(&self) -> usize {
        self.bids.len()
    }

    /// No bid reaches beyond this box, so nothing is gained there.
    fn whole(&self) -> [Vector; 2] {
        let reach = |bid: &Bid<3>| length(bid.at) + bid.multiplier / bid.weight;
        let chord = self.bids.iter().map(reach).fold(0.0, f64::max) * (1.0 + ARC_ERROR) + TINY;
        let (side, depth) = (chord.min(1.0), (chord * chord / 2.0).min(2.0));
        [[-side, -side, -depth], [side, side, 0.0]]
    }

    fn around(&self, point: Point) -> [Vector; 2] {
        let at = self.frame.embed(point);
        let error = ARC_ERROR * length(at) + TINY;
        [at.map(|it| it - error), at.map(|it| it + error)]
    }

    fn point(&self, at: Vector) -> Point {
        self.frame.unembed(at)
    }

    fn gain(&self, cell: &Cell<3>, among: &[u32]) -> Gain {
        if !meets_sphere(cell.corners) {
            return Gain::default();
        }
        let patch = Patch::under(cell);
        let tally = |among: &[u32]| self.tally(&patch, among);
        // The batches are added in order, so the threads change no bit.
        let Tally { sums, seen, size, near } = match among.len() > BATCH {
            true => Tally::sum(among.par_chunks(BATCH).map(tally).collect()),
            false => tally(among),
        };
        let [corners @ .., xx, xy, yy] = sums;
        let sides = patch.reach.map(|it| Enclosure::from(it) / patch.radius.into());
        // As in the plane for the corners, and as much again for each entry of the form.
        let error = 128.0 * f64::EPSILON * size + f64::MIN_POSITIVE * (near.len() + 1) as f64;
        let ceiling = (highest(corners, sides, [xx, xy, yy]) + error.into()).high();
        Gain { seen, ceiling, near }
    }
}

/// Its upper end bounds a convex function less a quadratic form, where the unit disc meets a
/// rectangle around 0. That reaches `sides` along each axis, and has these values at its `CORNERS`.
fn highest(corners: [Enclosure; 4], sides: [Enclosure; 2], form: [Enclosure; 3]) -> Enclosure {
    let ([xx, xy, yy], half) = (form, Enclosure::from(0.5));
    let eigenvalue = (xx + yy) * half - hypotenuse(((xx - yy) * half).abs(), xy.abs());
    // Taking this from its diagonal makes the form convex, and raises it by no more in the disc.
    let shift = Enclosure::from(eigenvalue.low().min(0.0));
    let (xx, yy) = (xx - shift, yy - shift);

    // It then lies above its tangent at any point. One on the ridge suits a cost that is level
    // along an arc, as between two equal customers, where boxes would otherwise have to be tiny.
    let rise = |k: usize| (0..4).map(|it| CORNERS[it][k] * corners[it].middle()).sum::<f64>();
    let [x, y] = [0, 1].map(|k| rise(k) / (4.0 * sides[k].middle()));
    let bend = xx.middle() * x * x + 2.0 * xy.middle() * x * y + yy.middle() * y * y;
    let square = x * x + y * y;
    let step = (square / (2.0 * bend.abs())).min(1.0 / square.sqrt());
    let [x, y] = [x, y].map(|it| Enclosure::from(it * step));
    let pull = [xx * x + xy * y, xy * x + yy * y];
    let tilted = corners.iter().zip(CORNERS).map(|(&value, signs)| {
        let fall = |k: usize| pull[k] * sides[k] * (2.0 * signs[k]).into();
        value - fall(0) - fall(1) + pull[0] * x + pull[1] * y
    });
    let level = corners.into_iter().fold(Enclosure::ZERO, Enclosure::max);
    level.min(tilted.fold(Enclosure::ZERO, Enclosure::max)) - shift
}

/// Whether a box may have points both within the sphere and without.
fn meets_sphere([low, high]: [Vector; 2]) -> bool {
    // Each axis adds to the square of the distance from the sphere's centre, less 1.
    let excess = |axis: usize, at: f64| {
        let at = Enclosure::from(at);
        if axis == 2 { at * (at + 2.0.into()) } else { at * at }
    };
    let nearest = |k: usize| excess(k, [0.0, 0.0, -1.0_f64][k].max(low[k]).min(high[k]));
    let farthest = |k: usize| excess(k, low[k]).max(excess(k, high[k]));
    (nearest(0) + nearest(1) + nearest(2)).low() <= 0.0
        && (farthest(0) + farthest(1) + farthest(2)).high() >= 0.0
}

/// The part of the sphere in a box, as seen from its point c.
struct Patch {
    /// That is c.
    middle: Vector,
    up: Vector,
    tangents: [Vector; 2],
    /// How far the box reaches along each tangent.
    reach: [f64; 2],
    /// That is ρ.
    radius: f64,
    /// That is R.
    arc_radius: f64,
    is_small: bool,
    /// The error of any arc to c, on c's account.
    error: f64,
}

/// A bound on the arcs from a customer to the points of a patch.
struct Arc {
    /// About that to its middle.
    angle: f64,
    /// The bound there.
    least: f64,
    /// How it rises along each tangent.
    slope: [f64; 2],
    /// What it adds at s = ρ.
    bend: f64,
}

impl Patch {
    fn under(&Cell { centre, reach, .. }: &Cell<3>) -> Self {
        let outward = [centre[0], centre[1], centre[2] + 1.0];
        let distance = length(outward);
        let up = if distance > TINY { outward.map(|it| it / distance) } else { [0.0, 0.0, 1.0] };
        // This is the distance less 1, without the loss of digits.
        let height = (dot(centre, centre) + 2.0 * centre[2]) / (distance + 1.0);
        let middle = [0, 1, 2].map(|k| centre[k] - height * up[k]);

        // Of two axes, one is far from upright. Boxes near the origin fit its tangents exactly.
        let axis = usize::from(up[0].abs() > 0.8);
        let level = [0, 1, 2].map(|k| f64::from(k == axis) - up[axis] * up[k]);
        let first = level.map(|it| it / length(level));
        let second = [(1, 2), (2, 0), (0, 1)].map(|(j, k)| up[j] * first[k] - up[k] * first[j]);
        let tangents = [first, second];

        let diagonal = length(reach) + TINY;
        let reach = tangents.map(|it| dot(it.map(f64::abs), reach) + TANGENT_ERROR * diagonal);
        let radius = length([reach[0], reach[1], 0.0]).min(diagonal) + TANGENT_ERROR * diagonal;
        let is_small = diagonal <= SMALL;
        // In a large box c is within a diagonal of the centre, and so a chord of two from a site.
        let arc_radius = if is_small { radius + radius.powi(3) / 2.0 } else { 3.2 * diagonal };
        let error = ARC_ERROR * length(centre) + TANGENT_ERROR * diagonal + TINY;
        Self { middle, up, tangents, reach, radius, arc_radius, is_small, error }
    }

    #[inline]
    fn arc(&self, from: Vector) -> Arc {
        let Self { radius, arc_radius, .. } = *self;
        let chord = [self.middle[0] - from[0], self.middle[1] - from[1], self.middle[2] - from[2]];
        let (x, y) = (dot(self.tangents[0], chord), dot(self.tangents[1], chord));
        let (sin, cos) = ((x * x + y * y).sqrt(), 1.0 - dot(self.up, chord));
        let angle = angle_of(sin, cos);
        let square = radius * radius;
        let curvature = if self.is_small && sin > 2.0 * arc_radius + TINY {
            match cos - arc_radius {
                least @ 0.0.. => least / (sin + arc_radius),
                least => least * (1.0 + square) / (sin - arc_radius),
            }
        } else if self.is_small && cos > 0.0 && sin > TINY {
            0.0
        } else {
            let least = (angle - arc_radius - self.error).max(0.0);
            return Arc { angle, least, slope: [0.0; 2], bend: 0.0 };
        };
        let least = angle - (radius * square / 2.0 + self.error);
        Arc { angle, least, slope: [x / sin, y / sin], bend: curvature * square / 2.0 }
    }
}

#[inline]
fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn length(vector: Vector) -> f64 {
    dot(vector, vector).sqrt()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::space::angle;

    /// A place that is about 10^`scale` degrees from a point, or from its antipode.
    fn near([x, y]: Point, (way, scale, is_opposite): ([f64; 2], f64, bool)) -> Point {
        let [x, y] = if is_opposite { [x - 180_f64.copysign(x), -y] } else { [x, y] };
        let size = 10_f64.powf(scale);
        [x + way[0] * size, (y + way[1] * size).clamp(-90.0, 90.0)]
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 20_000, ..crate::seeded() })]

        #[test]
        fn no_point_of_the_rectangle_is_above_the_highest(
            [east, north] in [-1.0..1.0, -1.0..1.0_f64],
            form in [-1.0..3.0, -1.0..1.0, -1.0..3.0_f64],
            sides in [0.01..0.7, 0.01..0.7_f64],
            shares in [-1.0..1.0, -1.0..1.0_f64],
        ) {
            let at = |shares: [f64; 2]| [0, 1].map(|k| shares[k] * sides[k]);
            let convex = |[x, y]: [f64; 2]| (0.5 + east * x + north * y).max(0.0);
            let corners = CORNERS.map(|corner| convex(at(corner)).into());
            let bound = highest(corners, sides.map(Into::into), form.map(Into::into)).high();
            let ([x, y], [xx, xy, yy]) = (at(shares), form);
            prop_assert!(convex([x, y]) - xx * x * x - 2.0 * xy * x * y - yy * y * y <= bound + 1e-14);
        }

        #[test]
        fn no_site_in_a_box_gains_more_than_its_ceiling(
            site in (-180.0..180.0, prop_oneof![5 => -90.0..90.0, 1 => Just(90.0)]),
            customers in prop::collection::vec(
                (([-1.0..1.0, -1.0..1.0], prop_oneof![-9.0..2.2, 1.0..2.2], any::<bool>()), 0.0..1.0),
                1..4,
            ),
            // The site is at a corner, where the bounds are tight, of a box that may be flat.
            sides in [-1.0..1.0, -1.0..1.0, -1.0..1.0],
            scale in prop_oneof![-11.0..0.3, -2.0..0.3],
            surplus in prop_oneof![Just(4.0), -1.0..1.0],
        ) {
            let (site, size): (Point, f64) = (site.into(), 10_f64.powf(scale));
            let bids = Vec::from_iter(customers.into_iter().map(|(place, weight): (_, f64)| {
                let at = near(site, place);
                let reach = angle(at, site).middle() + size * surplus;
                Bid { at, multiplier: (weight * reach).max(1e-30), weight }
            }));
            let globe = Globe::new(&bids);
            let [mut low, mut high] = globe.around(site);
            for (k, side) in sides.into_iter().enumerate() {
                let side: f64 = side * side * side * size;
                (low[k], high[k]) = (low[k] + side.min(0.0), high[k] + side.max(0.0));
            }
            let gain = globe.gain(&Cell::between([low, high]), &[0, 1, 2][..bids.len()]);
            let own = |bid: &Bid<2>| {
                let trip = angle(bid.at, site) * bid.weight.into();
                (Enclosure::from(bid.multiplier) - trip).max(Enclosure::ZERO)
            };
            prop_assert!(bids.iter().map(own).sum::<Enclosure>().low() <= gain.ceiling);
        }
    }
}
