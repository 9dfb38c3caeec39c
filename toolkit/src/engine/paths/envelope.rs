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

/// The lasting envelope is this much wider than the radii that raise it, as they may grow again.
const HEADROOM: f64 = 1.1;

/// It only rises, and so is made anew after so many fits.
const FITS: usize = 256;

pub(crate) struct Envelope<'r> {
    router: &'r Router,
    /// By block of customers.
    radii: Vec<Block<f64>>,
    /// By cell, at least what anyone has left, which is negative where nobody comes. It lasts
    /// through the many small steps of an ascent, which then seldom take a search.
    lasting: Vec<Block<f64>>,
    /// The same with nothing to spare, for a pass over far more candidates. Otherwise empty.
    tight: Vec<Block<f64>>,
    fits: usize,
    /// How many rows the last fit was for.
    rows: usize,
}

impl<'r> Envelope<'r> {
    pub(super) fn new(router: &'r Router) -> Self {
        let (radii, lasting, tight) = Default::default();
        Self { router, radii, lasting, tight, fits: 0, rows: 0 }
    }
}

impl routed::Envelope<f64> for Envelope<'_> {
    fn fit(&mut self, radii: &dyn Fn(usize) -> Block<f64>, rows: usize) {
        let customers = self.router.customers();
        self.radii.clear();
        self.radii.extend((0..customers.slots.len()).map(radii));
        // The spare lanes are nobody.
        self.radii.as_flattened_mut()[customers.order.len()..].fill(-1.0);
        self.tight.clear();
        if rows > 2 * std::mem::replace(&mut self.rows, rows) {
            return raise(self.router, &mut self.tight, &self.radii, 1.0);
        }
        self.fits += 1;
        if self.fits.is_multiple_of(FITS) {
            self.lasting.clear();
        }
        raise(self.router, &mut self.lasting, &self.radii, HEADROOM);
    }
}

/// Raises an envelope, which may be empty, around the radii that it does not hold.
fn raise(router: &Router, envelope: &mut Vec<Block<f64>>, radii: &[Block<f64>], headroom: f64) {
    envelope.resize(router.graph().cells(), [-1.0; LANES]);
    router.searches().with(|search| {
        let (left, slots) = (envelope.as_flattened(), router.customers().slots.as_flattened());
        for (&slot, &radius) in slots.iter().zip(radii.as_flattened()) {
            if radius >= 0.0 && router.round_up(radius) > left[slot as usize] {
                // Paths start below 0 by their radius, so that the shortest has the most left.
                search.offer(slot, -router.round_up(radius * headroom));
            }
        }
        search.run(router.graph().forward(), |slot| -left[slot].max(0.0));
        for cell in search.reached().iter().map(|&cell| cell as usize) {
            for (left, length) in envelope[cell].iter_mut().zip(search.lengths[cell]) {
                *left = left.max(-length);
            }
        }
    });
}

impl Guide<f64> for Envelope<'_> {
    type Row = Row;

    #[inline(always)]
    fn radii(&self, block: usize) -> &Block<f64> {
        &self.radii[block]
    }

    fn row(&self, candidate: usize) -> Row {
        let left = if self.tight.is_empty() { &self.lasting } else { &self.tight }.as_flattened();
        self.router.row_under(candidate, |slot| left[slot])
    }
}

impl fmt::Debug for Envelope<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Envelope").finish_non_exhaustive()
    }
}
