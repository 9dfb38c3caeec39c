//! How far a search from a candidate must go, when each customer has a radius of its own.
//!
//! One search from all customers finds, for each node, the most that any has left of its radius on
//! coming there. A path from a candidate that is longer than that leads to nobody. So one far
//! customer costs a search only the way to it, and not the whole circle.

use std::fmt;

use minisum_core::space::routed::{self, Block, Guide};

use super::graph::LANES;
use super::router::Router;
use super::rows::Row;

/// A radius that has outgrown the envelope raises it by this factor more, as it may grow again.
const HEADROOM: f64 = 1.05;

/// The envelope only rises in between, and is made anew after so many fits.
const FITS: usize = 32;

pub(crate) struct Envelope<'r> {
    router: &'r Router,
    /// By block of customers.
    radii: Vec<Block<f64>>,
    /// By cell, at least what anyone has left. It is negative where nobody comes.
    left: Vec<Block<f64>>,
    fits: usize,
    /// How many rows the last fit was for.
    rows: usize,
}

impl<'r> Envelope<'r> {
    pub(super) fn new(router: &'r Router) -> Self {
        Self { router, radii: Vec::new(), left: Vec::new(), fits: 0, rows: 0 }
    }
}

impl routed::Envelope<f64> for Envelope<'_> {
    fn fit(&mut self, radii: &dyn Fn(usize) -> Block<f64>, rows: usize) {
        let (router, customers) = (self.router, self.router.customers());
        // A pass over many more candidates than the last is worth a tight envelope.
        let is_new = self.fits == FITS || rows > 2 * self.rows || self.left.is_empty();
        (self.fits, self.rows) = (if is_new { 0 } else { self.fits + 1 }, rows);
        if is_new {
            self.left = vec![[-1.0; LANES]; router.graph().cells()];
        }
        self.radii.clear();
        self.radii.extend((0..customers.slots.len()).map(radii));
        // The spare lanes are nobody.
        self.radii.as_flattened_mut()[customers.order.len()..].fill(-1.0);

        let headroom = if is_new { 1.0 } else { HEADROOM };
        router.searches().with(|search| {
            // Paths start below 0 by their radius, so that the shortest has the most left.
            let left = self.left.as_flattened();
            for (&slot, &radius) in
                customers.slots.as_flattened().iter().zip(self.radii.as_flattened())
            {
                if radius.min(router.diameter()) > left[slot as usize] {
                    search.offer(slot, -router.round_up(radius * headroom));
                }
            }
            search.run(router.graph().forward(), |slot| -left[slot].max(0.0));
            for cell in search.reached.iter().map(|&cell| cell as usize) {
                for (left, length) in self.left[cell].iter_mut().zip(search.lengths[cell]) {
                    *left = left.max(-length);
                }
            }
        });
    }
}

impl Guide<f64> for Envelope<'_> {
    type Row = Row;

    #[inline(always)]
    fn radii(&self, block: usize) -> &Block<f64> {
        &self.radii[block]
    }

    fn row(&self, candidate: usize) -> Row {
        let left = self.left.as_flattened();
        self.router.row_under(candidate, |slot| left[slot])
    }
}

impl fmt::Debug for Envelope<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Envelope").finish_non_exhaustive()
    }
}
