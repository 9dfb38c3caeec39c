//! Meyerson's rule for online facility location: open at a customer with a probability in
//! proportion to what it would pay.
//!
//! Its expected cost is within O(log n) of the optimum, and within a constant factor when customers
//! come in random order. It takes one search of the sites for each customer, and keeps only the
//! sites.
//!
//! Source: the rule and its threshold as described in sections 2 and 8 of Anagnostopoulos, Bent,
//! Upfal and Van Hentenryck, "A simple and deterministic competitive algorithm for online facility
//! location".

use super::metric::Metric;
use super::sites::{Nearest, Sites};
use crate::support::Random;
use crate::{Customer, Real};

pub(super) fn serve<T: Real>(
    metric: impl Metric<T>,
    random: &mut Random,
    sites: &mut Sites<T>,
    customer: Customer<T>,
) -> Nearest<T> {
    // One draw has 24 bits, which would round a tiny probability up.
    let draw = random.fraction::<T>() + random.fraction::<T>() * T::of(1.0 / 16_777_216.0);
    let price = draw * sites.options.threshold_cost();
    sites.offer(metric, customer, |saving| saving > price)
}
