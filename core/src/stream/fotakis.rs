//! Fotakis's rule for online facility location: open in a tight cluster of unsatisfied customers
//! who pay a·f in all.
//!
//! With d the distance from the arriving customer to its site, the cluster is the unsatisfied
//! customers within d / 10 of it. The rule is deterministic. Its published ratio of O(log n / log
//! log n) assumes that no customer is forgotten, but a full [`History`] merges some. A customer
//! takes one search of the sites and one of the unsatisfied customers; an opening takes time
//! quadratic in its cluster. Memory holds the sites and the history.
//!
//! Source: the rule and its threshold as described in sections 2 and 8 of Anagnostopoulos, Bent,
//! Upfal and Van Hentenryck, "A simple and deterministic competitive algorithm for online facility
//! location".

use super::history::{History, Row, WEIGHT, origin};
use super::index::{REACH, place};
use super::metric::Metric;
use super::sites::{Nearest, Sites};
use crate::{Customer, Real};

/// The distance to the nearest site over the cluster's radius, as in the paper's experiments.
const CLUSTER_DIVISOR: f64 = 10.0;

#[inline(never)]
pub(super) fn serve<T: Real>(
    metric: impl Metric<T>,
    history: &mut History<T>,
    sites: &mut Sites<T>,
    customer: Customer<T>,
) -> Nearest<T> {
    let Customer { at, weight } = customer;
    if sites.len() == 0 {
        return sites.offer(metric, customer, |_| true);
    }
    let nearest = sites.nearest(metric, at);
    if sites.is_full() || nearest.distance == T::ZERO {
        return nearest;
    }
    let radius = nearest.distance / T::of(CLUSTER_DIVISOR);
    let mut arriving: Row<T> = Default::default();
    [arriving[0], arriving[1], arriving[2]] = metric.embed(at);
    (arriving[WEIGHT], arriving[REACH]) = (weight, nearest.distance);
    let found = gather(history, metric, &arriving, radius);
    if found.potential < sites.options.threshold_cost() {
        match found.duplicate {
            Some(position) => history.reinforce(position, weight),
            None => history.remember(metric, sites, customer, nearest.distance),
        }
        return nearest;
    }

    let members = history.scratch.get(..found.count).unwrap_or_default();
    let mut centre = None;
    if nearest.distance < sites.options.open_cost {
        let rows = history.rows.items();
        let members = members.iter().filter_map(|position| rows.get(position.to_usize()));
        let cluster = core::iter::once(&arriving).chain(members);
        centre = densest_centre(cluster, metric, radius, found.potential)
            .filter(|row| !core::ptr::eq(*row, &arriving))
            .map(origin);
    }
    for position in members {
        // A row without reach is satisfied: searches pass it over, and it is dropped later.
        history.rows.change(position.to_usize(), |row| row[REACH] = T::ZERO);
    }
    let (centre, number) = centre.unwrap_or((at, sites.customers));
    let location = sites.location_for(metric, centre, number);
    history.open(metric, sites, location, at, nearest)
}

struct Cluster<T> {
    /// How many positions of members are in the history's scratch.
    count: usize,
    /// What the members and the arriving customer pay in all.
    potential: T,
    /// A member at the same point as the arriving customer.
    duplicate: Option<usize>,
}

fn gather<T: Real>(
    history: &mut History<T>,
    metric: impl Metric<T>,
    arriving: &Row<T>,
    radius: T,
) -> Cluster<T> {
    let (at, limit) = (place(arriving), metric.key_above(radius));
    let mut cluster = Cluster { count: 0, potential: pays(arriving), duplicate: None };
    let wanted = |_: &Cluster<T>, key, reach| key <= limit && reach > T::ZERO;
    history.rows.search(metric, at, &mut cluster, wanted, |cluster, start, rows| {
        for (offset, row) in rows.iter().enumerate() {
            let key = metric.key(at, place(row));
            if wanted(cluster, key, row[REACH]) {
                history.scratch[cluster.count] = T::count(start + offset);
                cluster.count += 1;
                cluster.potential += pays(row);
                if key == T::ZERO {
                    cluster.duplicate = Some(start + offset);
                }
            }
        }
    });
    cluster
}

fn pays<T: Real>(row: &Row<T>) -> T {
    row[WEIGHT] * row[REACH]
}

/// Halves the radius while some member's ball holds most of the potential, and gives the centre
/// of the last such ball.
fn densest_centre<'r, T: Real>(
    cluster: impl Iterator<Item = &'r Row<T>> + Clone,
    metric: impl Metric<T>,
    mut radius: T,
    potential: T,
) -> Option<&'r Row<T>> {
    let holds_most = |centre: &Row<T>, radius: T| {
        let (limit, mut outside) = (metric.key_above(radius), T::ZERO);
        cluster.clone().filter(|row| metric.key(place(centre), place(row)) > limit).all(|row| {
            outside += pays(row);
            outside < potential * T::HALF
        })
    };
    let mut centre = None;
    // A point that holds most by itself would do so at every radius.
    while radius > T::ZERO && !centre.is_some_and(|centre| holds_most(centre, T::ZERO)) {
        radius *= T::HALF;
        let found = centre.into_iter().chain(cluster.clone()).find(|row| holds_most(row, radius));
        if found.is_none() {
            break;
        }
        centre = found;
    }
    centre
}
