//! The most that a site gains in a box of the plane, or of the space around a sphere.
//!
//! Distance is convex, and so lies above its tangent at the centre of a box. With tangents for
//! distances the gain is convex, so its greatest value in the box is at a corner.
//!
//! No arc is shorter than its chord, so a bound for sites anywhere in space holds on a sphere.

use super::search::{BLOCK, Bid, Cell, Gain, Surface};
use crate::Enclosure;
use crate::space::tree::BoundingBox;
use crate::space::{Metric, Point, Points, unembed};

/// `D` is 2 for a plane, and 3 for a sphere.
pub(super) struct Flat<'a, const D: usize> {
    points: &'a Points,
    bids: Vec<Bid<D>>,
    is_manhattan: bool,
}

impl<'a, const D: usize> Flat<'a, D> {
    pub(super) fn new(points: &'a Points, bids: &[Bid<2>]) -> Self {
        let placed = |&Bid { at, multiplier, weight }: &Bid<2>| Bid {
            at: first_axes(points.sketch.embed(at)),
            multiplier,
            weight,
        };
        let is_manhattan = points.ruler.metric == Metric::Manhattan;
        Self { points, bids: bids.iter().map(placed).collect(), is_manhattan }
    }

    /// The length of a trip, and how it changes as its end moves along each axis.
    #[inline]
    fn tangent(&self, trip: [f64; D]) -> (f64, [f64; D]) {
        if self.is_manhattan {
            return (trip.iter().map(|it| it.abs()).sum(), trip.map(f64::signum));
        }
        match trip.iter().map(|it| it * it).sum::<f64>().sqrt() {
            // The squares may have underflowed, and 0 is below any distance.
            ..1e-150 => (0.0, [0.0; D]),
            distance => (distance, trip.map(|it| it / distance)),
        }
    }
}

fn first_axes<const D: usize>(at: [f64; 3]) -> [f64; D] {
    std::array::from_fn(|k| at[k])
}

impl<const D: usize> Surface<D> for Flat<'_, D> {
    const PASSES: usize = 4000;

    fn bid_count(&self) -> usize {
        self.bids.len()
    }

    /// Moving a site into the box around the customers shortens every distance.
    fn whole(&self) -> [[f64; D]; 2] {
        let all = self.points.customers.iter().map(|at| self.points.sketch.embed(*at));
        let BoundingBox { low, high } = BoundingBox::around(all);
        [low, high].map(first_axes)
    }

    fn around(&self, point: Point) -> [[f64; D]; 2] {
        [first_axes(self.points.sketch.embed(point)); 2]
    }

    fn point(&self, at: [f64; D]) -> Point {
        match at[..] {
            [x, y, z] => unembed([x, y, z]),
            _ => [at[0], at[1]],
        }
    }

    fn drift(&self) -> Enclosure {
        let noise = if D == 2 { 0.0 } else { self.points.sketch.noise() };
        self.bids.iter().map(|bid| Enclosure::from(bid.weight)).sum::<Enclosure>() * noise.into()
    }

    fn gain(&self, &Cell { centre, reach, .. }: &Cell<D>, among: &[u32]) -> Gain {
        let (mut sums, mut seen, mut size, mut near) = ([Enclosure::ZERO; 8], 0.0, 0.0, Vec::new());
        for block in among.chunks(BLOCK) {
            let mut parts = [0.0; 8];
            for &index in block {
                let Bid { at, multiplier, weight } = self.bids[index as usize];
                let (distance, slope) = self.tangent(std::array::from_fn(|k| centre[k] - at[k]));
                let scale = multiplier + weight * reach.iter().fold(distance, |sum, it| sum + it);
                let offer = multiplier - weight * distance;
                let tilts: [f64; D] = std::array::from_fn(|k| weight * (slope[k] * reach[k]));
                let most = tilts.iter().fold(offer, |sum, tilt| sum + tilt.abs());
                if most >= -16.0 * f64::EPSILON * scale - f64::MIN_POSITIVE {
                    // The bits of a corner's number say at which end of each axis it is.
                    for (corner, part) in parts[..1 << D].iter_mut().enumerate() {
                        let signed =
                            |k: usize| if corner >> k & 1 == 0 { tilts[k] } else { -tilts[k] };
                        *part += (offer + (0..D).map(signed).sum::<f64>()).max(0.0);
                    }
                    (seen, size) = (seen + offer.max(0.0), size + scale);
                    near.push(index);
                }
            }
            sums[..1 << D].iter_mut().zip(parts).for_each(|(sum, part)| *sum = *sum + part.into());
        }
        // A term is off by under 8ε of its scale, and its sum in a block by under 16ε more.
        let error = 32.0 * f64::EPSILON * size + f64::MIN_POSITIVE * (near.len() + 1) as f64;
        let ceiling =
            (sums.into_iter().fold(Enclosure::ZERO, Enclosure::max) + error.into()).high();
        Gain { seen, ceiling, near }
    }
}
