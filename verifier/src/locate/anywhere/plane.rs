//! The most that a site gains in a box of the plane.
//!
//! Distance is convex, and so lies above its tangent at the centre of a box. With tangents for
//! distances the gain is convex, so its greatest value in the box is at a corner.

use super::search::{BLOCK, Bid, Cell, Gain, Surface};
use crate::Enclosure;
use crate::space::tree::BoundingBox;
use crate::space::{Metric, Point, Points};

pub(super) struct Flat {
    bids: Vec<Bid<2>>,
    is_manhattan: bool,
    around_customers: [Point; 2],
}

impl Flat {
    pub(super) fn new(points: &Points, bids: Vec<Bid<2>>) -> Self {
        let all = points.customers.iter().map(|at| points.sketch.embed(*at));
        let BoundingBox { low, high } = BoundingBox::around(all);
        Self {
            bids,
            is_manhattan: points.ruler.metric == Metric::Manhattan,
            around_customers: [low, high].map(|[x, y, _]| [x, y]),
        }
    }

    /// The length of a trip, and how it changes as its end moves along each axis.
    #[inline]
    fn tangent(&self, trip @ [x, y]: [f64; 2]) -> (f64, [f64; 2]) {
        if self.is_manhattan {
            return (x.abs() + y.abs(), trip.map(f64::signum));
        }
        match (x * x + y * y).sqrt() {
            // The squares may have underflowed, and 0 is below any distance.
            ..1e-150 => (0.0, [0.0; 2]),
            distance => (distance, trip.map(|it| it / distance)),
        }
    }
}

impl Surface<2> for Flat {
    const PASSES: usize = 4000;

    fn bid_count(&self) -> usize {
        self.bids.len()
    }

    /// Moving a site into the box around the customers shortens every distance.
    fn whole(&self) -> [Point; 2] {
        self.around_customers
    }

    fn around(&self, point: Point) -> [Point; 2] {
        [point; 2]
    }

    fn point(&self, at: Point) -> Point {
        at
    }

    fn gain(&self, &Cell { centre, reach, .. }: &Cell<2>, among: &[u32]) -> Gain {
        let (mut sums, mut seen, mut size, mut near) = ([Enclosure::ZERO; 4], 0.0, 0.0, Vec::new());
        for block in among.chunks(BLOCK) {
            let mut parts = [0.0; 4];
            for &index in block {
                let Bid { at, multiplier, weight } = self.bids[index as usize];
                let (distance, slope) = self.tangent([0, 1].map(|k| centre[k] - at[k]));
                let scale = multiplier + weight * (distance + reach[0] + reach[1]);
                let offer = multiplier - weight * distance;
                let [x, y] = [0, 1].map(|k| weight * (slope[k] * reach[k]));
                if offer + x.abs() + y.abs() >= -16.0 * f64::EPSILON * scale - f64::MIN_POSITIVE {
                    for (part, tilt) in parts.iter_mut().zip([x + y, y - x, x - y, -x - y]) {
                        *part += (offer + tilt).max(0.0);
                    }
                    (seen, size) = (seen + offer.max(0.0), size + scale);
                    near.push(index);
                }
            }
            sums.iter_mut().zip(parts).for_each(|(sum, part)| *sum = *sum + part.into());
        }
        // A term is off by under 8ε of its scale, and its sum in a block by under 16ε more.
        let error = 32.0 * f64::EPSILON * size + f64::MIN_POSITIVE * (near.len() + 1) as f64;
        let ceiling =
            (sums.into_iter().fold(Enclosure::ZERO, Enclosure::max) + error.into()).high();
        Gain { seen, ceiling, near }
    }
}
