//! Which customer goes to which site, as a table, a layer and a picture.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use serde_json::json;

use super::csv::{Csv, CsvValue};
use super::layers::{Layer, Layers, system_of};
use super::svg::{self, Coordinates, Panel, Reach, Roads, Territories, Way};
use super::{Service, text};
use crate::{Instance, Point, Site};

/// A customer's way to its site.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Trip {
    /// A position in the report's sites.
    pub(crate) site: usize,
    pub(crate) distance: f64,
}

impl Trip {
    /// Stands for the trip of a customer that no site serves.
    pub(crate) const UNSERVED: Self = Self { site: usize::MAX, distance: f64::INFINITY };

    pub(crate) fn is_served(&self) -> bool {
        self.site != Self::UNSERVED.site
    }
}

/// More existing sites share one row of the table, so that the new ones can be found.
const LISTED_EXISTING: usize = 30;

/// What some customers add up to.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Totals {
    pub(crate) customers: usize,
    pub(crate) weight: f64,
    /// The sum of weight times distance.
    pub(crate) travel: f64,
    pub(crate) longest: f64,
}

impl Totals {
    pub(super) fn add(&mut self, weight: f64, distance: f64) {
        self.customers += 1;
        self.weight += weight;
        self.travel += weight * distance;
        self.longest = self.longest.max(distance);
    }

    fn merge(&mut self, other: Self) {
        self.customers += other.customers;
        self.weight += other.weight;
        self.travel += other.travel;
        self.longest = self.longest.max(other.longest);
    }

    /// The mean distance, by weight.
    pub(crate) fn mean(&self) -> f64 {
        if self.weight > 0.0 { self.travel / self.weight } else { 0.0 }
    }
}

/// The customers of an instance, each with a trip to one of `sites` or with [`Trip::UNSERVED`].
pub(crate) struct Assignment<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) sites: &'a [Site],
    pub(crate) trips: &'a [Trip],
    /// The positions in `sites` of those that were already open, rising.
    pub(crate) existing: Vec<usize>,
    /// A further property of each site in a layer, and its name.
    pub(crate) property: Option<(&'static str, Vec<u64>)>,
    pub(crate) service: Service,
}

/// What people call each of these sites. Where candidates share a name, it has the id too or, where
/// they share that as well, the index.
pub(crate) fn labels(instance: &Instance, sites: &[Site]) -> Vec<String> {
    let candidates = instance.candidates();
    let key = |index| (candidates.label(index), candidates.id(index));
    let chosen = sites.iter().filter_map(|site| site.index);
    let mut by_label: HashMap<_, usize> = chosen.clone().map(|index| (key(index).0, 0)).collect();
    let mut by_both: HashMap<_, usize> = chosen.map(|index| (key(index), 0)).collect();
    for key in (0..candidates.len()).map(key) {
        if let Some(count) = by_label.get_mut(key.0) {
            *count += 1;
            by_both.entry(key).and_modify(|count| *count += 1);
        }
    }
    let label = |(position, site): (usize, &Site)| match site.index.map(|index| (index, key(index)))
    {
        None => id(site, position),
        Some((_, (label, _))) if by_label[label] <= 1 => label.to_owned(),
        Some((_, (label, id))) if by_both[&(label, id)] <= 1 => format!("{label} ({id})"),
        Some((index, (label, _))) => format!("{label} (#{index})"),
    };
    sites.iter().enumerate().map(label).collect()
}

/// The positions in `sites` of these candidates, in rising order.
pub(crate) fn positions(sites: &[Site], candidates: &[usize]) -> Vec<usize> {
    let wanted = HashSet::<_>::from_iter(candidates.iter().copied());
    let is_wanted = |&at: &usize| sites[at].index.is_some_and(|it| wanted.contains(&it));
    (0..sites.len()).filter(is_wanted).collect()
}

pub(super) fn id(site: &Site, position: usize) -> String {
    site.id.clone().unwrap_or_else(|| format!("site {}", position + 1))
}

impl<'a> Assignment<'a> {
    /// The load of each site, and of all together, which is without the unserved.
    pub(crate) fn loads(&self) -> (Vec<Totals>, Totals) {
        let (mut loads, mut total) = (vec![Totals::default(); self.sites.len()], Totals::default());
        for (trip, &weight) in self.trips.iter().zip(self.instance.weights()) {
            if trip.is_served() {
                loads[trip.site].add(weight, trip.distance);
                total.add(weight, trip.distance);
            }
        }
        (loads, total)
    }

    fn id(&self, site: usize) -> String {
        id(&self.sites[site], site)
    }

    /// A table for people, with a row for each site.
    pub(crate) fn table(&self) -> String {
        let (loads, total) = self.loads();
        let unit = text::unit(self.instance).unwrap_or("trip");
        let placed = self.sites.iter().any(|site| site.index.is_none());
        let header = ["Customers", "Weight", "Share"].map(String::from).into_iter();
        let header = header.chain([format!("Mean {unit}"), format!("Longest {unit}")]);
        let first = ["Site", "At"].into_iter().take(1 + usize::from(placed)).map(String::from);
        let mut rows = vec![first.chain(header).collect()];
        let distance = |value| text::aligned(value, text::decimals(total.longest, 4));
        let left_out = self.left_out();
        let all_weight = total.weight + left_out.weight;
        let whole = loads.iter().chain([&left_out]).all(|load| load.weight.fract() == 0.0);
        let weight_decimals = if whole { 0 } else { text::decimals(all_weight, 5) };
        let is_folded = self.existing.len() > LISTED_EXISTING;
        let (mut lines, mut folded) = (Vec::new(), Totals::default());
        for (site, (&load, label)) in
            loads.iter().zip(labels(self.instance, self.sites)).enumerate()
        {
            let at = self.sites[site].point();
            match self.existing.binary_search(&site) {
                Ok(_) if is_folded => folded.merge(load),
                Ok(_) => lines.push((label + " (existing)", at, load)),
                Err(_) => lines.push((label, at, load)),
            }
        }
        lines.extend(
            is_folded.then(|| (text::count(self.existing.len(), "existing site"), None, folded)),
        );
        let row = |label, at: Option<Point<f64>>, load: Totals| {
            let mut row = vec![label];
            if placed {
                row.push(at.map(text::point).unwrap_or_default());
            }
            row.extend([
                text::fixed(load.customers as f64, 0),
                text::aligned(load.weight, weight_decimals),
                format!("{:.1}%", 100.0 * load.weight / all_weight.max(f64::MIN_POSITIVE)),
            ]);
            row
        };
        for (label, at, load) in lines {
            let trips = [load.mean(), load.longest].map(distance);
            rows.push([row(label, at, load), trips.into()].concat());
        }
        rows.extend((left_out.customers > 0).then(|| row("(unserved)".into(), None, left_out)));
        text::table(&rows, 1 + usize::from(placed))
    }

    /// Writes a row for each customer.
    pub(crate) fn csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let customers = self.instance.customers();
        let named = customers.names.len() > 0;
        let axes = if self.instance.is_geographic() { ["lon", "lat"] } else { ["x", "y"] };
        let placed = self.sites.iter().any(|site| site.index.is_none());
        let mut header = vec!["id"];
        header.extend(named.then_some("name"));
        header.extend(customers.points().into_iter().flat_map(|_| axes));
        header.extend(["weight", "site"]);
        header.extend_from_slice(if placed { &["site_x", "site_y"] } else { &["site_index"] });
        header.push("distance");
        header.extend(self.service.is_marked.then_some("served"));
        let mut csv = Csv::new(out, &header)?;
        let ids: Vec<_> = (0..self.sites.len()).map(|site| self.id(site)).collect();
        let mut row = Vec::new();
        for (index, (trip, &weight)) in self.trips.iter().zip(self.instance.weights()).enumerate() {
            let at = customers.points().map(|all| all[index]);
            row.clear();
            row.push(CsvValue::Text(customers.id(index)));
            row.extend(named.then(|| CsvValue::Text(customers.label(index))));
            row.extend(at.into_iter().flat_map(|at| [at.x, at.y]).map(CsvValue::Number));
            row.push(CsvValue::Number(weight));
            if let Some(site) = self.sites.get(trip.site) {
                row.push(CsvValue::Text(&ids[trip.site]));
                let number = |c: Option<f64>| c.map_or(CsvValue::Empty, CsvValue::Number);
                match placed {
                    true => row.extend([site.x, site.y].map(number)),
                    false => row.push(site.index.map_or(CsvValue::Empty, CsvValue::Count)),
                }
                row.push(CsvValue::Number(trip.distance));
            } else {
                row.resize(row.len() + 3 + usize::from(placed), CsvValue::Empty);
            }
            let served = if trip.is_served() { "true" } else { "false" };
            row.extend(self.service.is_marked.then_some(CsvValue::Text(served)));
            csv.row(&row)?;
        }
        csv.finish()
    }

    /// A layer of the sites, and one of the customers.
    pub(crate) fn layers(self) -> io::Result<Layers<'a>> {
        let loads = self.loads().0;
        let Self { instance, sites, trips, existing, property, service } = self;
        let of_site = move |position: usize| {
            let (site, load) = (&sites[position], loads[position]);
            let id = id(site, position);
            let name = site.index.map_or(&*id, |index| instance.candidates().label(index));
            let mut properties = json!({
                "kind": "site", "id": id, "name": name,
                "site": id, "site_index": site.index, "weight": load.weight,
                "customers": load.customers, "existing": existing.binary_search(&position).is_ok(),
            });
            if let Some((name, values)) = &property {
                properties[name] = values[position].into();
            }
            properties
        };
        let customers = instance.customers();
        let of_customer = move |index: usize| {
            let Trip { site: position, distance } = trips[index];
            let site = sites.get(position);
            let mut properties = json!({
                "kind": "customer", "id": customers.id(index), "name": customers.label(index),
                "site": site.map(|site| id(site, position)),
                "site_index": site.and_then(|site| site.index),
                "weight": instance.weights()[index], "distance": site.map(|_| distance),
            });
            if service.is_marked {
                properties["served"] = site.is_some().into();
            }
            properties
        };
        let points = (0..trips.len()).map(|index| customers.points().map(|all| all[index]));
        let layers = vec![
            Layer::new("sites", sites.iter().map(Site::point), of_site)?,
            Layer::new("customers", points, of_customer)?
                .typed_as(trips.iter().position(Trip::is_served).unwrap_or(0)),
        ];
        Ok(Layers { system: system_of(&instance.origin, instance.is_geographic()), layers })
    }

    /// A map with these labels for the sites or, without coordinates, a chart of their loads.
    pub(crate) fn panel(&self, labels: &[String], nodes: &[Option<Way>]) -> Panel {
        self.map(labels, nodes).map(Panel::from).unwrap_or_else(|| {
            let loads = self.loads().0.into_iter().map(|load| load.weight);
            let left_out = Some(self.left_out()).filter(|left_out| left_out.customers > 0);
            let bars = labels.iter().cloned().zip(loads).collect();
            svg::bars("Weight served by each site", bars, left_out.map(|it| it.weight))
        })
    }

    /// A map with these labels for the sites, if there are coordinates. If the instance has streets,
    /// `nodes` has the way from each of their nodes to its nearest site.
    pub(crate) fn map(&self, labels: &[String], nodes: &[Option<Way>]) -> Option<svg::Map> {
        let customers = self.instance.customers().points()?;
        let sites: Vec<_> = self.sites.iter().map(Site::point).collect::<Option<_>>()?;
        let assigned: Vec<_> =
            self.trips.iter().map(|trip| trip.is_served().then_some(trip.site)).collect();
        let (weights, existing) = (self.instance.weights(), &self.existing);
        let plan = Territories {
            customers,
            weights,
            assigned: &assigned,
            sites: &sites,
            labels,
            existing,
            reach: self.service.within.map(|within| Reach::of(self.instance, within)),
            roads: self.instance.streets().map(|streets| Roads {
                streets,
                nodes,
                within: self.service.within.unwrap_or(f64::INFINITY),
            }),
        };
        let mut map = svg::Map::new(Coordinates::of(self.instance), plan.extent());
        map.plan(&plan);
        Some(map)
    }
}
