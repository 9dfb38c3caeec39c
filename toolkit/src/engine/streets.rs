//! What a map of streets needs to know about a plan.

use std::io;

use super::paths::nearest_sites;
use crate::instance::Travel;
use crate::show::Assignment;
use crate::show::svg::Way;

/// For each node of an instance's streets, the way to the nearest site. It is empty if there are no
/// streets, or if capacities keep customers from going that way.
pub(crate) fn ways(
    Assignment { instance, sites, loading, .. }: &Assignment,
) -> io::Result<Vec<Option<Way>>> {
    let (Some(_), Travel::Network(network), None) =
        (instance.streets(), instance.travel(), loading)
    else {
        return Ok(Vec::new());
    };
    // In a network every site is a candidate.
    let sites = Vec::from_iter(sites.iter().filter_map(|site| site.index));
    let nearest = nearest_sites(network, &sites).map_err(io::Error::other)?;
    let way =
        |(site, distance): (usize, f64)| distance.is_finite().then_some(Way { site, distance });
    Ok(nearest.into_iter().map(way).collect())
}
