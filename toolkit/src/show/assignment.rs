//! Which customer goes to which site, as a table, a layer and a picture.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::csv::{Csv, CsvValue};
use super::geojson::Features;
use super::svg::{self, Coordinates, Panel, Territories};
use super::text;
use crate::{Instance, Point, Site};

/// A customer's way to its site.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Trip {
    /// A position in the report's sites.
    pub(crate) site: usize,
    pub(crate) distance: f64,
}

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
    fn add(&mut self, weight: f64, distance: f64) {
        self.customers += 1;
        self.weight += weight;
        self.travel += weight * distance;
        self.longest = self.longest.max(distance);
    }

    /// The mean distance, by weight.
    pub(crate) fn mean(&self) -> f64 {
        if self.weight > 0.0 { self.travel / self.weight } else { 0.0 }
    }
}

/// The customers of an instance, each with a trip to one of `sites`.
pub(crate) struct Assignment<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) sites: &'a [Site],
    pub(crate) trips: &'a [Trip],
    /// The positions in `sites` of those that were already open.
    pub(crate) existing: Vec<usize>,
    /// A further property of each site in a layer, and its name.
    pub(crate) property: Option<(&'static str, Vec<u64>)>,
}

impl Assignment<'_> {
    /// The load of each site, and of all together.
    pub(crate) fn loads(&self) -> (Vec<Totals>, Totals) {
        let (mut loads, mut total) = (vec![Totals::default(); self.sites.len()], Totals::default());
        for (trip, &weight) in self.trips.iter().zip(self.instance.weights()) {
            loads[trip.site].add(weight, trip.distance);
            total.add(weight, trip.distance);
        }
        (loads, total)
    }

    /// What people call a site.
    pub(crate) fn label(&self, site: usize) -> String {
        match self.sites[site].index {
            Some(index) => self.instance.candidates().label(index).to_owned(),
            None => self.id(site),
        }
    }

    fn id(&self, site: usize) -> String {
        self.sites[site].id.clone().unwrap_or_else(|| format!("site {}", site + 1))
    }

    /// A table for people, with a row for each site.
    pub(crate) fn table(&self) -> String {
        let (loads, total) = self.loads();
        let unit = self.instance.unit().map_or("trip", |unit| unit.symbol());
        let placed = self.sites.iter().any(|site| site.index.is_none());
        let header = ["Customers", "Weight", "Share"].map(String::from).into_iter();
        let header = header.chain([format!("Mean {unit}"), format!("Longest {unit}")]);
        let first = ["Site", "At"].into_iter().take(1 + usize::from(placed)).map(String::from);
        let mut rows = vec![first.chain(header).collect()];
        let distance = |value| text::aligned(value, text::decimals(total.longest, 4));
        let whole = loads.iter().all(|load| load.weight.fract() == 0.0);
        let weight_decimals = if whole { 0 } else { text::decimals(total.weight, 5) };
        for (site, load) in loads.iter().enumerate() {
            let mark = if self.existing.contains(&site) { " (existing)" } else { "" };
            let mut row = vec![self.label(site) + mark];
            if placed {
                row.push(self.sites[site].point().map(text::point).unwrap_or_default());
            }
            row.extend([
                text::fixed(load.customers as f64, 0),
                text::aligned(load.weight, weight_decimals),
                format!("{:.1}%", 100.0 * load.weight / total.weight.max(f64::MIN_POSITIVE)),
                distance(load.mean()),
                distance(load.longest),
            ]);
            rows.push(row);
        }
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
        let mut csv = Csv::new(out, &header)?;
        let ids: Vec<_> = (0..self.sites.len()).map(|site| self.id(site)).collect();
        let mut row = Vec::new();
        for (index, (trip, &weight)) in self.trips.iter().zip(self.instance.weights()).enumerate() {
            let (site, at) = (&self.sites[trip.site], customers.points().map(|all| all[index]));
            row.clear();
            row.push(CsvValue::Text(customers.id(index)));
            row.extend(named.then(|| CsvValue::Text(customers.label(index))));
            row.extend(at.into_iter().flat_map(|at| [at.x, at.y]).map(CsvValue::Number));
            row.extend([CsvValue::Number(weight), CsvValue::Text(&ids[trip.site])]);
            match placed {
                true => row
                    .extend([site.x, site.y].map(|c| c.map_or(CsvValue::Empty, CsvValue::Number))),
                false => row.push(site.index.map_or(CsvValue::Empty, CsvValue::Count)),
            }
            row.push(CsvValue::Number(trip.distance));
            csv.row(&row)?;
        }
        csv.finish()
    }

    /// Writes a feature for each site, and then one for each customer.
    pub(crate) fn geojson(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut features = Features::new(out)?;
        let mut add = |at: Option<Point<f64>>, properties: &Value| match at {
            Some(at) => features.point(at, properties),
            None => features.feature(&Value::Null, properties),
        };
        for (position, (site, load)) in self.sites.iter().zip(self.loads().0).enumerate() {
            let mut properties = json!({
                "kind": "site", "id": self.id(position), "name": self.label(position),
                "site": self.id(position), "site_index": site.index, "weight": load.weight,
                "customers": load.customers, "existing": self.existing.contains(&position),
            });
            if let Some((name, values)) = &self.property {
                properties[name] = values[position].into();
            }
            add(site.point(), &properties)?;
        }
        let customers = self.instance.customers();
        for (index, (trip, weight)) in self.trips.iter().zip(self.instance.weights()).enumerate() {
            let properties = json!({
                "kind": "customer", "id": customers.id(index), "name": customers.label(index),
                "site": self.id(trip.site), "site_index": self.sites[trip.site].index,
                "weight": weight, "distance": trip.distance,
            });
            add(customers.points().map(|all| all[index]), &properties)?;
        }
        features.finish()
    }

    /// A map with these labels for the sites or, without coordinates, a chart of their loads.
    pub(crate) fn panel(&self, labels: &[String]) -> Panel {
        self.map(labels).map(Panel::from).unwrap_or_else(|| {
            let loads = self.loads().0.into_iter().map(|load| load.weight);
            svg::bars("Weight served by each site", labels.iter().cloned().zip(loads).collect())
        })
    }

    /// A map with these labels for the sites, if there are coordinates.
    pub(crate) fn map(&self, labels: &[String]) -> Option<svg::Map> {
        let customers = self.instance.customers().points()?;
        let sites: Vec<_> = self.sites.iter().map(Site::point).collect::<Option<_>>()?;
        let assigned: Vec<_> = self.trips.iter().map(|trip| trip.site).collect();
        let (weights, existing) = (self.instance.weights(), &self.existing);
        let plan = Territories {
            customers,
            weights,
            assigned: &assigned,
            sites: &sites,
            labels,
            existing,
        };
        let mut map = svg::Map::new(Coordinates::of(self.instance), plan.extent());
        map.plan(&plan);
        Some(map)
    }
}
