//! What a map of streets needs to know about a plan.

use std::io;

use super::paths::nearest_sites;
use crate::instance::Travel;
use crate::show::Trip;
use crate::{Instance, Site};

/// For each node of an instance's streets, the way to the nearest of these sites. It is empty if
/// there are no streets.
pub(crate) fn trips(instance: &Instance, sites: &[Site]) -> io::Result<Vec<Trip>> {
    let (Some(_), Travel::Network(network)) = (instance.streets(), instance.travel()) else {
        return Ok(Vec::new());
    };
    // In a network every site is a candidate.
    let sites = Vec::from_iter(sites.iter().filter_map(|site| site.index));
    let nearest = nearest_sites(network, &sites).map_err(io::Error::other)?;
    Ok(nearest.into_iter().map(|(site, distance)| Trip { site, distance }).collect())
}
