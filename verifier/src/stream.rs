//! What a stream's customers paid on arrival.

use rayon::prelude::*;

use crate::space::{Point, Ruler, Space};
use crate::{Enclosure, Error, Stop, error};

/// Each customer's distance to the nearest site that was open once it had arrived.
///
/// A site comes with the customer, counted from 0, at whose arrival it opened.
///
/// ```
/// use minisum_verifier::space::{Metric, Rounding, Ruler};
///
/// let ruler = Ruler::new(Metric::Manhattan, Rounding::None)?;
/// let customers = [[0.0, 0.0], [4.0, 0.0], [5.0, 0.0]];
/// let sites = [([0.0, 0.0], 0), ([5.0, 0.0], 2)];
/// let distances = minisum_verifier::stream::on_arrival(ruler, &customers, &sites)?;
/// assert_eq!(distances, [0.0.into(), 4.0.into(), 0.0.into()]);
/// # Ok::<(), minisum_verifier::Error>(())
/// ```
pub fn on_arrival(
    ruler: Ruler,
    customers: &[Point],
    sites: &[(Point, usize)],
) -> Result<Vec<Enclosure>, Error> {
    trips(ruler, customers, sites, &Stop::default())
}

pub(crate) fn trips(
    ruler: Ruler,
    customers: &[Point],
    sites: &[(Point, usize)],
    stop: &Stop,
) -> Result<Vec<Enclosure>, Error> {
    if sites.first().is_none_or(|first| first.1 > 0) {
        return Err(Error::Sites("no site is open for the first customer".into()));
    }
    if !sites.is_sorted_by_key(|site| site.1) || sites.iter().any(|site| site.1 >= customers.len())
    {
        return Err(Error::Sites("the sites must open in order, and each at a customer".into()));
    }
    // A prefix of the sites is a few runs of 2ᵏ, as in a Fenwick tree, and each run serves
    // customers that arrive together.
    let arrival = |count: usize| sites.get(count - 1).map_or(customers.len(), |site| site.1);
    let mut distances = vec![Enclosure::INFINITY; customers.len()];
    for end in 1..=sites.len() {
        let length = 1 << end.trailing_zeros();
        let served = arrival(end)..arrival(end + length);
        if !served.is_empty() {
            let run: Vec<_> = sites[end - length..end].iter().map(|site| site.0).collect();
            let space = Space::points(ruler, customers[served.clone()].to_vec(), run.clone())?;
            let nearest = space.with_stop(stop.clone()).nearest_among(&run)?;
            let pairs = distances[served].par_iter_mut().zip(nearest).with_min_len(4096);
            pairs.for_each(|(distance, nearest)| *distance = distance.min(nearest));
        }
    }
    Ok(distances)
}

/// The cost of `sites` sites, plus the sum of weight times distance.
pub fn cost(
    open_cost: f64,
    sites: usize,
    weights: &[f64],
    distances: &[Enclosure],
) -> Result<Enclosure, Error> {
    error::count("weights", weights.len(), distances.len())?;
    error::amounts("weight or cost", weights.iter().copied().chain([open_cost]))?;
    Ok(Enclosure::from(open_cost) * (sites as f64).into()
        + Enclosure::weighted_sum(weights, distances))
}
