//! Joins what a file holds with its candidates, nodes and existing sites.

use std::path::Path;

use serde_json::{Map, Value, json};

use super::content::{Content, Listing};
use super::joins::{self, Joined, Sites, Unknown, pick};
#[cfg(feature = "roads")]
use super::roads::instance as on_roads;
use super::source::Source;
use super::table::Purpose;
use super::{Format, Options, Role, capacities, detect, doubts, existing, misfit, systems, trips};
use crate::base::memory;
use crate::base::text::count;
use crate::instance::{Edge, Metric, Network, Places, Provenance, Rounding, Trip};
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

struct Assembly<'a> {
    options: &'a Options,
    origin: Provenance,
    weights: Option<Vec<f64>>,
    open_costs: Option<Vec<f64>>,
    capacities: Option<Vec<f64>>,
    loads: Option<Vec<f64>>,
    /// The candidates that a column marks as open.
    marked: Option<Vec<usize>>,
    /// Those that the file of existing sites lists.
    listed: Vec<usize>,
    /// Whether the main file has candidates apart from its customers.
    has_own_sites: bool,
}

fn from_source(source: Source, file: Option<&Path>, options: &Options) -> Result<Instance> {
    let mut instance = assemble(source, file, options)?;
    misfit::unheeded(options, &mut instance.origin)?;
    Ok(instance)
}

/// The instance, though some options may still be waiting for a file to obey them.
pub(super) fn assemble(source: Source, file: Option<&Path>, options: &Options) -> Result<Instance> {
    let mut origin = Provenance::default();
    origin.file = file.map(Path::to_owned);
    let content = detect::content(source, options, Purpose::Customers, &mut origin)?;
    misfit::before_joining(&content, options)?;
    let has_own_weights = matches!(content, Content::Network { weight_is_length: true, .. });
    let is_trips = matches!(content, Content::Trips { .. });
    let mut assembly = Assembly {
        options,
        origin,
        weights: None,
        open_costs: None,
        capacities: None,
        loads: None,
        marked: None,
        listed: Vec::new(),
        has_own_sites: is_trips || matches!(content, Content::Matrix { columns: Some(_), .. }),
    };
    let mut instance = match content {
        Content::Points(listing, rule) => assembly.points(listing, rule),
        Content::Matrix { rows, columns, distances } => {
            assembly.matrix(rows, columns.map(|all| *all), distances)
        }
        Content::Trips { customers, candidates, trips } => {
            assembly.trips(customers, *candidates, trips)
        }
        Content::Network { nodes, edges, .. } => assembly.network(nodes, edges),
    }?;
    let Assembly { mut origin, weights, open_costs, capacities, mut loads, marked, listed, .. } =
        assembly;
    let found = [
        has_own_weights || weights.is_some(),
        open_costs.is_some(),
        marked.is_some(),
        capacities.is_some(),
        loads.is_some(),
    ];
    misfit::after_joining(options, found)?;
    if let Some(weights) = weights {
        doubts::of_weights(instance.customers(), &weights, &mut origin);
        instance = instance.with_weights(weights)?;
    }
    if let Some(costs) = open_costs {
        instance = instance.with_open_costs(costs)?;
    }
    if let Some(capacities) = capacities {
        instance = instance.with_capacities(capacities)?;
    }
    if options.named(Role::Load) == Some("none") {
        loads = Some(memory::filled(1.0, instance.customers().len())?);
    }
    if let Some(loads) = loads {
        instance = instance.with_loads(loads)?;
    }
    if marked.as_ref().is_some_and(Vec::is_empty) {
        origin.warn(Message::advice("`existing_column` marks no candidate as open"));
    }
    // Roads have left what they settled, such as the default unit.
    let settled = std::mem::take(&mut origin.options);
    origin.options = record(options, &mut origin);
    origin.options.extend(settled);
    if is_trips {
        origin.options.insert("format".into(), json!(Format::Od));
    }
    instance.origin = origin;
    let mut open = [marked.unwrap_or_default(), listed].concat();
    open.sort_unstable();
    instance = instance.with_existing(open)?;
    systems::review(&mut instance, options);
    Ok(instance)
}

/// The options that were given, and what was decided about each file.
pub(super) fn record(options: &Options, origin: &mut Provenance) -> Map<String, Value> {
    let mut record = options.record();
    origin.decisions.entry(Purpose::Customers.key()).or_insert(json!({}));
    record.insert("reading".into(), origin.decisions.clone().into());
    record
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
        (self.loads, self.capacities) = (customers.loads, customers.capacities);
        self.marked = customers.existing;
        let mut candidates = None;
        if let Some(file) = &options.candidates {
            let listing = joins::listing(file, options, Purpose::Candidates, &mut self.origin)?;
            (candidates, self.open_costs) = (Some(listing.places), listing.open_costs);
            (self.marked, self.capacities) = (listing.existing, listing.capacities);
        }
        if let Some(file) = &options.existing_file {
            let all = candidates.as_ref().unwrap_or(&customers.places);
            let (open, more) =
                existing::at_points(file, (all, &mut self.capacities), options, &mut self.origin)?;
            if !more.is_empty() {
                candidates = Some(existing::append(all, &more, &mut self.open_costs)?);
            }
            self.listed = open;
        }
        match &options.roads {
            Some(file) => on_roads(file, customers.places, candidates, options, &mut self.origin),
            None => Instance::from_points(customers.places, candidates, metric, rounding),
        }
    }

    fn matrix(
        &mut self,
        mut rows: Listing,
        mut columns: Option<Places>,
        mut distances: Vec<f64>,
    ) -> Result<Instance> {
        self.take_customers(&mut rows)?;
        self.capacities = rows.capacities.take();
        if let Some((file, Joined { listing, positions })) =
            self.nodes(&rows.places, "customer", Unknown::Refused)?
        {
            let order = joins::all_listed(&positions, &rows.places, file)?;
            self.weights = pick(listing.weights, &order)?.or(self.weights.take());
            self.loads = pick(listing.loads, &order)?.or(self.loads.take());
            if columns.is_none() {
                self.capacities = pick(listing.capacities, &order)?.or(self.capacities.take());
                self.open_costs = pick(listing.open_costs, &order)?;
                self.marked = joins::marked(listing.existing, &positions);
            }
            rows.places = listing.places.select(&order)?;
        }
        let all = columns.as_ref().unwrap_or(&rows.places);
        if let Some(Sites { places, positions }) = self.sites(all, "candidate", Unknown::Refused)? {
            keep_columns(&mut distances, all.len(), &positions)?;
            columns =
                Some(if places.points().is_some() { places } else { all.select(&positions)? });
        }
        let rounding = self.options.round.unwrap_or_default();
        distances.iter_mut().for_each(|distance| *distance = rounding.apply(*distance));
        Instance::from_matrix(rows.places, columns, distances)
    }

    /// Files of nodes and of candidates set the order, and may list places that have no trip.
    fn trips(
        &mut self,
        mut customers: Listing,
        Listing { places: mut candidates, capacities, .. }: Listing,
        mut trips: Vec<Trip>,
    ) -> Result<Instance> {
        self.capacities = capacities;
        self.take_customers(&mut customers)?;
        if let Some((file, Joined { listing, positions })) =
            self.nodes(&customers.places, "customer", Unknown::Kept)?
        {
            let order = joins::all_listed(&positions, &customers.places, file)?;
            if let Some(row) = positions.iter().position(|&at| at >= order.len()) {
                let id = listing.places.id(row);
                let amounts = [
                    ("weight", &listing.weights, &self.weights),
                    ("load", &listing.loads, &self.loads),
                ];
                for (what, listed, own) in amounts {
                    if listed.is_none() && own.is_some() {
                        let cause = format!(
                            "customer {id:?} has no route, and so no {what} from its trips; give \
                             the {what}s in this file"
                        );
                        return Err(Error::new(cause).in_file(file));
                    }
                }
                self.origin.warn(Message::plain(format!(
                    "{} has {} at which no trip starts, such as {id:?}",
                    file.display(),
                    count(positions.len() - order.len(), "customer"),
                )));
            }
            trips.iter_mut().for_each(|trip| trip.customer = order[trip.customer as usize] as u32);
            self.weights = match listing.weights {
                None => pick(self.weights.take(), &positions)?,
                listed => listed,
            };
            self.loads = match listing.loads {
                None => pick(self.loads.take(), &positions)?,
                listed => listed,
            };
            customers.places = joins::placed(listing.places, &customers.places, &positions)?;
        }
        if let Some(Sites { places, positions }) =
            self.sites(&candidates, "candidate", Unknown::Kept)?
        {
            let (order, before) = (joins::inverse(&positions, candidates.len())?, trips.len());
            trips.retain_mut(|trip| {
                order[trip.candidate as usize].inspect(|&at| trip.candidate = at as u32).is_some()
            });
            if let Some(first) = order.iter().position(Option::is_none) {
                self.origin.warn(Message::plain(format!(
                    "left out {} to places that are no candidates, such as {:?}",
                    count(before - trips.len(), "trip"),
                    candidates.id(first)
                )));
            }
            candidates = joins::placed(places, &candidates, &positions)?;
        }
        let rounding = self.options.round.unwrap_or_default();
        trips.iter_mut().for_each(|trip| trip.length = rounding.apply(trip.length));
        trips::sort(&mut trips);
        Instance::from_trips(customers.places, candidates, trips)
    }

    fn network(&mut self, mut nodes: Places, edges: Vec<Edge>) -> Result<Instance> {
        // A network lists its nodes as customers and as candidates.
        memory::probe::<[usize; 2]>(nodes.len())?;
        let mut network = Network::new(nodes.len(), edges, self.options.directed)?;
        if let Some((file, Joined { listing, positions })) =
            self.nodes(&nodes, "node", Unknown::Refused)?
        {
            self.marked = joins::marked(listing.existing, &positions);
            let order = joins::inverse(&positions, nodes.len())?;
            if let Some(first) = order.iter().position(Option::is_none) {
                if listing.capacities.is_some() {
                    let cause = format!("node {:?} is not listed, so it has no ", nodes.id(first));
                    let advice = "capacity; list the sites, with their capacities, in `candidates`";
                    return Err(Error::from(Message::plain(cause).advise(advice)).in_file(file));
                }
                self.origin.warn(Message::plain(format!(
                    "{} lacks {}, such as {:?}; they are junctions and candidates, but not customers",
                    file.display(),
                    count(nodes.len() - positions.len(), "node"),
                    nodes.id(first)
                )));
                (self.weights, self.origin.geographic) = (listing.weights, false);
                self.loads = listing.loads;
                network = network.with_customers(positions)?;
            } else {
                // All nodes are listed, so they keep the network's order.
                let order = joins::all_listed(&positions, &nodes, file)?;
                self.weights = pick(listing.weights, &order)?;
                self.open_costs = pick(listing.open_costs, &order)?;
                self.loads = pick(listing.loads, &order)?;
                self.capacities = pick(listing.capacities, &order)?;
                nodes = listing.places.select(&order)?;
            }
        }
        if let Some(sites) = self.sites(&nodes, "node", Unknown::Refused)? {
            network = network.with_candidates(sites.positions)?;
        }
        Instance::from_network(nodes, network)
    }

    /// Takes what a table of distances says about its customers.
    fn take_customers(&mut self, customers: &mut Listing) -> Result<()> {
        systems::adopt(customers, false, self.options, &mut self.origin)?;
        (self.weights, self.loads) = (customers.weights.take(), customers.loads.take());
        self.origin.geographic =
            customers.places.points().is_some() && customers.system.is_degrees();
        Ok(())
    }
}

impl<'a> Assembly<'a> {
    /// The file of nodes, if there is one, matched with `all` the places that may be customers.
    fn nodes(
        &mut self,
        all: &Places,
        what: &str,
        unknown: Unknown,
    ) -> Result<Option<(&'a Path, Joined)>> {
        let Some(file) = &self.options.nodes else { return Ok(None) };
        let options = &Options {
            has_own_weights: self.weights.is_some(),
            has_own_sites: self.has_own_sites,
            has_own_loads: self.loads.is_some(),
            has_own_capacities: self.capacities.is_some(),
            ..self.options.clone()
        };
        let was_asked_for = self.origin.obeyed.remove("weight");
        let mut joined = joins::by_id(
            file,
            all,
            |ids| Purpose::Nodes(ids),
            (what, unknown),
            options,
            &mut self.origin,
        )?;
        // A column that an option names beats one that is only called a weight.
        if was_asked_for && self.origin.obeyed.insert("weight") {
            joined.listing.weights = None;
        }
        if self.weights.is_some() {
            let source = if joined.listing.weights.is_some() {
                "the file of nodes"
            } else {
                "the table of distances"
            };
            self.origin.notes.push(format!("the weights that count are those of {source}"));
        }
        let Listing { loads, capacities, .. } = &joined.listing;
        for (what, own, listed) in
            [("loads", &self.loads, loads), ("capacities", &self.capacities, capacities)]
        {
            if own.is_some() && listed.is_some() {
                let note = format!("the {what} that count are those of the file of nodes");
                self.origin.notes.push(note);
            }
        }
        if joined.listing.places.points().is_some() {
            self.origin.geographic = self.origin.system.as_ref().is_some_and(|it| it.is_degrees());
        }
        Ok(Some((file, joined)))
    }

    /// The candidates among `all` places, if a file lists them, with any existing sites added.
    fn sites(&mut self, all: &Places, what: &str, unknown: Unknown) -> Result<Option<Sites>> {
        let own = self.capacities.take();
        let options = &Options { has_own_capacities: own.is_some(), ..self.options.clone() };
        let (origin, mut sites) = (&mut self.origin, None);
        if let Some(file) = &options.candidates {
            let Joined { listing, positions } = joins::by_id(
                file,
                all,
                |ids| Purpose::CandidateNodes(ids),
                (what, unknown),
                options,
                origin,
            )?;
            let mut unreached = (0..positions.len()).filter(|&row| positions[row] >= all.len());
            if let Some(first) = unreached.next() {
                origin.warn(Message::plain(format!(
                    "{}: no trip leads to {}, such as {:?}",
                    file.display(),
                    count(1 + unreached.count(), "candidate"),
                    listing.places.id(first)
                )));
            }
            (self.open_costs, self.marked) = (listing.open_costs, listing.existing);
            self.capacities = listing.capacities;
            match (&own, &self.capacities) {
                (Some(own), None) => {
                    let picked = capacities::pick(own, &positions)?;
                    capacities::require(&picked, &listing.places, file)?;
                    self.capacities = Some(picked);
                }
                (Some(_), Some(_)) => {
                    let note = "the capacities that count are those of the file of candidates";
                    origin.notes.push(note.into());
                }
                (None, _) => {}
            }
            sites = Some(Sites { places: listing.places, positions });
        } else {
            self.capacities.clone_from(&own);
        }
        if let Some(file) = &options.existing_file {
            let open = joins::by_id(
                file,
                all,
                |ids| Purpose::ExistingNodes(ids),
                (what, Unknown::Refused),
                options,
                origin,
            )?;
            self.listed = match &mut sites {
                Some(sites) => existing::among(sites, &open, &mut self.open_costs)?,
                None => open.positions,
            };
            if let (Some(sites), Some(own), Some(known)) = (&sites, &own, &mut self.capacities) {
                // The table of distances knows the sites that were just added.
                known.extend(capacities::pick(own, &sites.positions[known.len()..])?);
            }
            let listed = (&open.listing, &self.listed[..]);
            capacities::of_existing(&mut self.capacities, listed, file, origin)?;
        }
        Ok(sites)
    }
}

#[cfg(not(feature = "roads"))]
fn on_roads(
    _: &Path,
    _: Places,
    _: Option<Places>,
    _: &Options,
    _: &mut Provenance,
) -> Result<Instance> {
    Err(Error::advice("`roads` cannot be used, as minisum was built without the feature roads"))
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
