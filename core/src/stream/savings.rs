//! The savings rule for online facility location: open at a customer when the customers so far
//! would together save a·f.
//!
//! No bound on its competitive ratio is claimed, and it follows no paper, but its costs are among
//! the lowest of the rules here. A customer takes time in proportion to the remembered customers
//! around it. Memory holds the sites and the [`History`].

use super::history::{History, WEIGHT};
use super::index::REACH;
use super::metric::Metric;
use super::sites::{Nearest, Sites};
use crate::{Customer, Real};

#[inline(never)]
pub(super) fn serve<T: Real>(
    metric: impl Metric<T>,
    history: &mut History<T>,
    sites: &mut Sites<T>,
    customer: Customer<T>,
) -> Nearest<T> {
    let Customer { at, weight } = customer;
    let mut nearest = sites.nearest(metric, at);
    if sites.is_full() || nearest.distance == T::ZERO {
        return nearest;
    }
    let location = sites.location_for(metric, at, sites.customers);
    let gain = nearest.distance - metric.distance(at, location.at);
    let mut duplicate = None;
    if gain > T::ZERO {
        let mut savings = weight * gain;
        history.attracted(metric, metric.embed(location.at), |position, row, distance| {
            savings += row[WEIGHT] * (row[REACH] - distance);
            if distance == T::ZERO && location.at == at {
                duplicate = Some(position);
            }
        });
        if sites.len() == 0 || savings >= sites.options.threshold_cost() {
            nearest = history.open(metric, sites, location, at, nearest);
        }
    }
    match duplicate {
        Some(position) => history.reinforce(position, weight),
        None => history.remember(metric, sites, customer, nearest.distance),
    }
    nearest
}
