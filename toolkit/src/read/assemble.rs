//! Joins what a file holds with its candidates and nodes.

use std::collections::HashMap;
use std::path::Path;

use super::content::{Content, Listing};
use super::source::Source;
use super::table::Purpose;
use super::{Options, detect, misfit, systems};
use crate::base::memory::{self, Room};
use crate::base::text::count;
use crate::instance::{Edge, Metric, Network, Places, Provenance, Rounding};
use crate::{Error, Instance, Message, Result};

/// Reads an instance from a file, or from standard input for `-`.
///
/// ```
/// # use minisum_toolkit as minisum;
/// let towns = minisum::read::instance("../cli/samples/new_england_towns.csv", &Default::default())?;
/// assert_eq!(towns.customers().len(), 1208);
/// # Ok::<(), minisum::Error>(())
/// ```
pub fn instance(path: impl AsRef<Path>, options: &Options) -> Result<Instance> {
    let path = path.as_ref();
    Source::open(path, options)
        .and_then(|source| from_source(source, Some(path), options))
        .map_err(|error| error.in_file(path))
}

/// As [`instance`], from a file's content. [`Options::in_memory`] also gives that a name.
pub fn instance_from_bytes(bytes: &[u8], options: &Options) -> Result<Instance> {
    from_source(Source::from_bytes(bytes, options)?, None, options)
}

/// Reads the file of candidates that the options name.
pub(crate) fn candidates(options: &Options) -> Result<Option<Places>> {
    let Some(file) = &options.candidates else { return Ok(None) };
    Ok(Some(listing(file, options, Purpose::Candidates, &mut Provenance::default())?.places))
}

struct Assembly<'a> {
    options: &'a Options,
    origin: Provenance,
    weights: Option<Vec<f64>>,
    open_costs: Option<Vec<f64>>,
}

pub(super) fn from_source(
    source: Source,
    file: Option<&Path>,
    options: &Options,
) -> Result<Instance> {
    let mut origin = Provenance::default();
    (origin.file, origin.options) = (file.map(Path::to_owned), options.record());
    let content = detect::content(source, options, Purpose::Customers, &mut origin)?;
    misfit::before_joining(&content, options, &mut origin)?;
    let has_own_weights = matches!(content, Content::Network { weight_is_length: true, .. });
    let mut assembly = Assembly { options, origin, weights: None, open_costs: None };
    let mut instance = match content {
        Content::Points(listing, rule) => assembly.points(listing, rule),
        Content::Matrix { rows, columns, distances } => {
            assembly.matrix(rows, columns.map(|all| *all), distances)
        }
        Content::Network { nodes, edges, .. } => assembly.network(nodes, edges),
    }?;
    let has_weights = has_own_weights || assembly.weights.is_some();
    misfit::after_joining(options, has_weights, assembly.open_costs.is_some())?;
    instance.origin = assembly.origin;
    if let Some(weights) = assembly.weights {
        instance = instance.with_weights(weights)?;
    }
    if let Some(costs) = assembly.open_costs {
        instance = instance.with_open_costs(costs)?;
    }
    systems::review(&mut instance, options);
    Ok(instance)
}

impl Assembly<'_> {
    fn points(
        &mut self,
        mut customers: Listing,
        rule: Option<(Metric, Rounding)>,
    ) -> Result<Instance> {
        let options = self.options;
        systems::adopt(&mut customers, true, options, &mut self.origin)?;
        let metric = match rule {
            Some((metric, _)) if options.metric.is_none() && options.unit.is_none() => metric,
            _ => options.metric_for(customers.system.is_degrees())?,
        };
        let rounding = options.round.or(rule.map(|rule| rule.1)).unwrap_or_default();
        self.origin.geographic = matches!(metric, Metric::GreatCircle(_));
        (self.weights, self.open_costs) = (customers.weights, customers.open_costs);
        let mut candidates = None;
        if let Some(file) = &options.candidates {
            let listing = self.listing(file, Purpose::Candidates)?;
            (candidates, self.open_costs) = (Some(listing.places), listing.open_costs);
        }
        Instance::from_points(customers.places, candidates, metric, rounding)
    }

    fn matrix(
        &mut self,
        mut rows: Listing,
        mut columns: Option<Places>,
        mut distances: Vec<f64>,
    ) -> Result<Instance> {
        let options = self.options;
        (self.weights, self.origin.geographic) = (rows.weights, rows.system.is_degrees());
        if let Some(file) = &options.nodes {
            let listing = self.listing(file, Purpose::Nodes)?;
            let found = positions(&listing.places, &rows.places, "customer", file)?;
            let order = inverse(&found, rows.places.len())?.map_err(|missing| {
                Error::new(format!("customer {:?} is not listed", rows.places.id(missing)))
                    .in_file(file)
            })?;
            self.weights = pick(listing.weights, &order)?.or(self.weights.take());
            self.open_costs = pick(listing.open_costs.filter(|_| columns.is_none()), &order)?;
            self.origin.geographic = listing.system.is_degrees();
            rows.places = listing.places.select(&order)?;
        }
        if let Some(file) = &options.candidates {
            let listing = self.listing(file, Purpose::CandidateNodes)?;
            let all = columns.as_ref().unwrap_or(&rows.places);
            let kept = positions(&listing.places, all, "candidate", file)?;
            keep_columns(&mut distances, all.len(), &kept)?;
            let placed = listing.places.points().is_some();
            columns = Some(if placed { listing.places } else { all.select(&kept)? });
            self.open_costs = listing.open_costs;
        }
        let rounding = options.round.unwrap_or_default();
        distances.iter_mut().for_each(|distance| *distance = rounding.apply(*distance));
        Instance::from_matrix(rows.places, columns, distances)
    }

    fn network(&mut self, mut nodes: Places, edges: Vec<Edge>) -> Result<Instance> {
        let options = self.options;
        // A network lists its nodes as customers and as candidates.
        memory::probe::<[usize; 2]>(nodes.len())?;
        let mut network = Network::new(nodes.len(), edges, options.directed)?;
        if let Some(file) = &options.nodes {
            let listing = self.listing(file, Purpose::Nodes)?;
            let customers = positions(&listing.places, &nodes, "node", file)?;
            match inverse(&customers, nodes.len())? {
                // All nodes are listed, so they keep the network's order.
                Ok(order) => {
                    self.weights = pick(listing.weights, &order)?;
                    self.open_costs = pick(listing.open_costs, &order)?;
                    self.origin.geographic = listing.system.is_degrees();
                    nodes = listing.places.select(&order)?;
                }
                Err(first) => {
                    self.origin.warn(Message::plain(format!(
                        "{} lacks {}, such as {:?}; they are junctions and candidates, but not customers",
                        file.display(),
                        count(nodes.len() - customers.len(), "node"),
                        nodes.id(first)
                    )));
                    self.weights = listing.weights;
                    network = network.with_customers(customers)?;
                }
            }
        }
        if let Some(file) = &options.candidates {
            let listing = self.listing(file, Purpose::CandidateNodes)?;
            network = network.with_candidates(positions(&listing.places, &nodes, "node", file)?)?;
            self.open_costs = listing.open_costs;
        }
        Instance::from_network(nodes, network)
    }

    fn listing(&mut self, file: &Path, purpose: Purpose) -> Result<Listing> {
        listing(file, self.options, purpose, &mut self.origin)
    }
}

/// Reads a second file.
fn listing(
    file: &Path,
    options: &Options,
    purpose: Purpose,
    origin: &mut Provenance,
) -> Result<Listing> {
    let mut own = Provenance::default();
    let content = Source::open(file, options)
        .and_then(|source| detect::content(source, options, purpose, &mut own));
    let Content::Points(mut listing, _) = content.map_err(|error| error.in_file(file))? else {
        return Err(Error::new("expected a list of places").in_file(file));
    };
    systems::adopt(&mut listing, !purpose.is_by_id(), options, origin)
        .map_err(|error| error.in_file(file))?;
    origin.obeyed.append(&mut own.obeyed);
    let prefix = format!("{}: ", file.display());
    origin.notes.extend(own.notes.iter().map(|note| prefix.clone() + note));
    for warning in own.warnings() {
        origin.warn(Message::plain(&prefix).then(warning.clone()));
    }
    Ok(listing)
}

/// Where each of the `listed` places is among `all`, by id.
fn positions(listed: &Places, all: &Places, what: &str, file: &Path) -> Result<Vec<usize>> {
    let mut known = HashMap::new();
    known.make_room(all.len())?;
    known.extend(all.ids.iter().enumerate().map(|(at, id)| (id, Some(at))));
    let mut position = |row: usize, id: &str| {
        let cause = match known.get_mut(id).map(Option::take) {
            Some(Some(at)) => return Ok(at),
            Some(None) => format!("{what} {id:?} is listed twice"),
            None => format!("unknown {what} {id:?}"),
        };
        let error = Error::new(cause).in_file(file);
        Err(if let Some(&line) = listed.lines.get(row) { error.at_line(line) } else { error })
    };
    let mut found = memory::with_capacity(listed.len())?;
    for (row, id) in listed.ids.iter().enumerate() {
        found.push(position(row, id)?);
    }
    Ok(found)
}

/// For each of `count` places its entry in `positions`, or else the first that has none.
fn inverse(positions: &[usize], count: usize) -> Result<Result<Vec<usize>, usize>> {
    const NONE: usize = usize::MAX;
    let mut entries = memory::filled(NONE, count)?;
    positions.iter().enumerate().for_each(|(entry, &at)| entries[at] = entry);
    Ok(match entries.iter().position(|&entry| entry == NONE) {
        Some(missing) => Err(missing),
        None => Ok(entries),
    })
}

/// The values, if there are any, in this order.
fn pick(values: Option<Vec<f64>>, order: &[usize]) -> Result<Option<Vec<f64>>> {
    values.map(|values| memory::collect(order.iter().map(|&at| values[at]))).transpose()
}

/// Cuts rows of `width` entries down to the columns `kept`, of which none repeats. It works in
/// place, since a second matrix may not fit.
fn keep_columns(entries: &mut Vec<f64>, width: usize, kept: &[usize]) -> Result<()> {
    let rows = entries.len().checked_div(width).unwrap_or(0);
    let mut picked = memory::with_capacity(kept.len())?;
    for row in 0..rows {
        picked.clear();
        picked.extend(kept.iter().map(|&at| entries[row * width + at]));
        entries[row * kept.len()..][..kept.len()].copy_from_slice(&picked);
    }
    entries.truncate(rows * kept.len());
    entries.shrink_to_fit();
    Ok(())
}
