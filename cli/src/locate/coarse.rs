//! A median with many customers for each site, solved first on groups of them.
//!
//! Neighbours are merged into one customer. That instance's sites are the start of the search, and
//! its multipliers, shared out by weight, are the start of the bound. The final answer and bound
//! are those of the whole instance, so nothing here needs to be trusted.

use minisum_core::locate as core;
use minisum_core::space::Space;
use rayon::prelude::*;

use super::Problem;
use super::options::Task;
use super::run::{Found, run};
use crate::instance::check::LARGEST;
use crate::instance::{Distances, Ground, Places, Store, on_ground};
use crate::progress::Watch;
use crate::{Instance, Point, Progress, Result};

/// How many customers make a group.
const GROUP: usize = 4;
/// With more customers than this for each site, a site moves only near its group.
const THRONG: usize = 240;
/// Unless more than one site in this many may have to move to a customer that a group hid.
const FEW_HIDDEN: usize = 50;

/// Whether to solve on groups first. Multipliers suffer more from that than sites do.
fn pays(method: core::Method, count: usize, p: usize) -> bool {
    let (few, crowd) = if method == core::Method::Quick { (500, 60) } else { (20_000, 100) };
    p > 0 && count > few && count / crowd > p
}

/// As [`run`], by way of coarser instances where that pays.
pub(super) fn solve(
    instance: &Instance,
    ground: &Ground,
    task: &Task,
    (method, options, gap): (core::Method, core::Options<f64>, f64),
    watch: Watch,
) -> Result<Found> {
    let (count, p) = (instance.customers().len(), task.p.unwrap_or(0));
    let is_plain = task.problem == Problem::Median
        && task.existing.is_empty()
        && instance.candidates_are_customers();
    let is_light = instance.weights().iter().all(|weight| weight * GROUP as f64 <= LARGEST);
    let (Distances::Points { customers, metric, rounding, .. }, true) =
        (instance.distances(), is_plain && is_light && pays(method, count, p))
    else {
        return run(instance, ground, task, (method, options.gap(gap)), watch);
    };
    let (weights, mut places) =
        (instance.weights(), Vec::from_iter(customers.iter().copied().zip(0..)));
    arrange(&mut places);
    let totals = Vec::from_iter(
        places.chunks(GROUP).map(|group| group.iter().map(|it| weights[it.1]).sum::<f64>()),
    );
    let heads = Vec::from_iter(places.chunks(GROUP).map(|group| head(group, weights)));
    let points = Places::at(Vec::from_iter(heads.iter().map(|head| head.0)));
    let coarse =
        Instance::from_points(points, None, metric, rounding)?.with_weights(totals.clone())?;

    let rough = if method == core::Method::Exact { core::Method::Bounded } else { method };
    let how = (rough, options, (gap / 3.0).max(2e-3));
    let mut store = Store::default();

    let found = solve(&coarse, &Ground::new(&coarse, &mut store)?, task, how, &mut |_| {
        watch(&Progress::default())
    })?;

    let start = Vec::from_iter(found.sites.iter().map(|&site| heads[site].1));
    let distance = |customer, site| on_ground!(ground, |space| space.distance(customer, site));
    let around = |&site: &usize| places.chunks(4 * GROUP).nth(site / 4).into_iter().flatten();
    let mut shortlist = Vec::new();
    if method != core::Method::Quick || count / THRONG > p {
        // A group hides a customer far from its head, who may be worth a site.
        let much = found.cost / (8 * p) as f64;
        shortlist.par_extend(places.par_iter().enumerate().filter_map(|(at, &(_, index))| {
            (weights[index] * distance(index, heads[at / GROUP].1) > much).then_some(index)
        }));
        match shortlist.len() <= p / FEW_HIDDEN {
            true => shortlist.extend(found.sites.iter().flat_map(around).map(|place| place.1)),
            false => shortlist.clear(),
        }
    }
    // The quick method has done its kicks on the groups.
    let options = if method == core::Method::Quick { options.effort(0) } else { options };
    let mut multipliers = vec![0.0; if found.proof.is_some() { count } else { 0 }];
    // For each unit of weight, a multiplier rises about half as fast as the trip to the site.
    for (at, (group, multiplier)) in places.chunks(GROUP).zip(found.multipliers()).enumerate() {
        let site = heads[found.assignments[at]].1;
        let trip = |customer: usize| distance(customer, site);
        let base = multiplier / totals[at] - trip(heads[at].1) / 2.0;
        for &(_, index) in group.iter().filter(|_| totals[at] > 0.0) {
            multipliers[index] = weights[index] * (base + trip(index) / 2.0).max(0.0);
        }
    }
    let options = options.gap(gap).start(&start).shortlist(&shortlist).multipliers(&multipliers);
    run(instance, ground, task, (method, options), watch)
}

type Place = (Point<f64>, usize);

/// Orders places so that each group, and each run of two, four and so on, is compact.
fn arrange(places: &mut [Place]) {
    if places.len() <= GROUP {
        return;
    }
    let extent = |of: fn(&Place) -> f64| {
        let values = || places.iter().step_by(places.len() / 64 + 1).map(of);
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    };
    let is_wide = extent(|place| place.0.x) > extent(|place| place.0.y);
    let key = |place: &Place| if is_wide { place.0.x } else { place.0.y };
    let half = places.len().div_ceil(GROUP).next_power_of_two() / 2 * GROUP;
    places.select_nth_unstable_by(half, |a, b| key(a).total_cmp(&key(b)));
    let (low, high) = places.split_at_mut(half);
    rayon::join(|| arrange(low), || arrange(high));
}

/// The member of a group that is nearest to its centre of weight.
fn head(group: &[Place], weights: &[f64]) -> Place {
    let pull = |(at, _): &Place| {
        let along = |of: fn(Point<f64>) -> f64| {
            group.iter().map(|it| weights[it.1] * (of(it.0) - of(*at))).sum::<f64>()
        };
        along(|it| it.x).abs() + along(|it| it.y).abs()
    };
    let pulls = group.iter().map(|place| (pull(place), *place));
    pulls.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(group[0], |best| best.1)
}
