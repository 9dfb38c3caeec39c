//! An assignment for programs: as the rows of a CSV file, and as layers.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::assignment::id;
use super::csv::{Csv, CsvValue};
use super::layers::{Layer, Layers, system_of};
use super::{Assignment, Portion, Trip};
use crate::{Instance, Site};

impl<'a> Assignment<'a> {
    /// Writes a row for each customer or, where they may be split, for each portion.
    pub(crate) fn csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let customers = self.instance.customers();
        let named = customers.names.len() > 0;
        let axes = if self.instance.is_geographic() { ["lon", "lat"] } else { ["x", "y"] };
        let placed = self.sites.iter().any(|site| site.index.is_none());
        let (has_loads, split) = (self.loading.is_some(), self.loading.is_some_and(|it| it.split));
        let mut header = vec!["id"];
        header.extend(named.then_some("name"));
        header.extend(customers.points().into_iter().flat_map(|_| axes));
        header.push("weight");
        header.extend(has_loads.then_some("load"));
        header.extend(split.then_some("share"));
        header.push("site");
        header.extend_from_slice(if placed { &["site_x", "site_y"] } else { &["site_index"] });
        header.push("distance");
        header.extend(self.service.is_marked.then_some("served"));
        header.extend(has_loads.then_some("passes_nearer"));
        let mut csv = Csv::new(out, &header)?;
        let ids = Vec::from_iter(self.sites.iter().enumerate().map(|(at, site)| id(site, at)));
        let truth = |is_true| CsvValue::Text(if is_true { "true" } else { "false" });
        let mut row = Vec::new();
        for Portion { customer, trip, weight, load, share, passes } in self.portions() {
            let at = customers.points().map(|all| all[customer]);
            row.clear();
            row.push(CsvValue::Text(customers.id(customer)));
            row.extend(named.then(|| CsvValue::Text(customers.label(customer))));
            row.extend(at.into_iter().flat_map(|at| [at.x, at.y]).map(CsvValue::Number));
            row.push(CsvValue::Number(weight));
            row.extend(has_loads.then_some(CsvValue::Number(load)));
            row.extend(split.then_some(CsvValue::Number(share)));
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
            row.extend(self.service.is_marked.then(|| truth(trip.is_served())));
            row.extend(has_loads.then(|| truth(passes)));
            csv.row(&row)?;
        }
        csv.finish()
    }

    /// A layer of the sites, one of the customers and, under a split, one of the portions.
    pub(crate) fn layers(self) -> io::Result<Layers<'a>> {
        let loads = self.loads().0;
        let Self { instance, sites, trips, existing, property, service, loading } = self;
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
            if let Some(capacity) = loading.map(|loading| loading.capacities[position]) {
                // Rounding in the sum must not make a full site look overfull.
                properties["load"] = load.load.min(capacity).into();
                properties["capacity"] = capacity.into();
            }
            properties
        };
        let of_customer = move |index: usize| {
            let weight = instance.weights()[index];
            let mut properties =
                of_trip("customer", (instance, sites), index, trips[index], weight);
            let portions = loading.map(|loading| loading.of(index));
            if service.is_marked {
                let last = portions.and_then(<[_]>::last).map_or(trips[index], |it| it.trip);
                properties["served"] = last.is_served().into();
            }
            if let Some(portions) = portions {
                properties["load"] = instance.loads_or_weights()[index].into();
                properties["passes_nearer"] = portions.iter().any(|it| it.passes).into();
            }
            properties
        };
        let point = |customer: usize| instance.customers().points().map(|all| all[customer]);
        let mut layers = vec![
            Layer::new("sites", sites.iter().map(Site::point), of_site)?,
            Layer::new("customers", (0..trips.len()).map(point), of_customer)?
                .typed_as(trips.iter().position(Trip::is_served).unwrap_or(0)),
        ];
        if let Some(portions) = loading.filter(|it| it.split).map(|it| &it.portions) {
            let of_portion = move |index: usize| {
                let Portion { customer, trip, weight, load, share, passes } = portions[index];
                let mut properties = of_trip("part", (instance, sites), customer, trip, weight);
                if service.is_marked {
                    properties["served"] = trip.is_served().into();
                }
                properties["load"] = load.into();
                properties["share"] = share.into();
                properties["passes_nearer"] = passes.into();
                properties
            };
            let typical = portions.iter().position(|it| it.trip.is_served()).unwrap_or(0);
            let points = portions.iter().map(|it| point(it.customer));
            layers.push(Layer::new("parts", points, of_portion)?.typed_as(typical));
        }
        Ok(Layers { system: system_of(&instance.origin, instance.is_geographic()), layers })
    }
}

/// The properties of a customer, or of a part of one.
fn of_trip(
    kind: &str,
    (instance, sites): (&Instance, &[Site]),
    customer: usize,
    Trip { site: position, distance }: Trip,
    weight: f64,
) -> Value {
    let (customers, site) = (instance.customers(), sites.get(position));
    json!({
        "kind": kind, "id": customers.id(customer), "name": customers.label(customer),
        "site": site.map(|site| id(site, position)),
        "site_index": site.and_then(|site| site.index),
        "weight": weight, "distance": site.map(|_| distance),
    })
}
