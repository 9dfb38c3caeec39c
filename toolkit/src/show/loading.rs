//! Who goes where under capacities, and how full that makes each site.

use minisum_verifier::capacity;
use minisum_verifier::result::{CapacityOptions, Source};

use super::text::{self, Rows};
use super::{Assignment, Totals, Trip};
use crate::{Instance, Report, Result};

/// Some of a customer's load, and the site that takes it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// The customer's index.
    pub customer: usize,
    /// The position of the site in the report's sites.
    pub site: usize,
    /// How much of the customer's load goes there.
    pub load: f64,
    /// How far that is.
    pub distance: f64,
}

/// A part of a customer, or what is left of it unserved.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Portion {
    pub(crate) customer: usize,
    pub(crate) trip: Trip,
    pub(crate) weight: f64,
    pub(crate) load: f64,
    /// Its fraction of the customer.
    pub(crate) share: f64,
    /// Whether an open site is nearer than its own.
    pub(crate) passes: bool,
}

/// A plan with capacities.
#[derive(Clone, Debug)]
pub(crate) struct Loading {
    /// One for each of the plan's sites.
    pub(crate) capacities: Vec<f64>,
    pub(crate) split: bool,
    /// At least one for each customer, in their order. A customer's largest part comes first, and
    /// its unserved rest last.
    pub(crate) portions: Vec<Portion>,
}

impl Loading {
    /// The portions of each customer.
    pub(crate) fn by_customer(&self) -> impl Iterator<Item = &[Portion]> {
        self.portions.chunk_by(|a, b| a.customer == b.customer)
    }

    /// The portions of one customer.
    pub(super) fn of(&self, customer: usize) -> &[Portion] {
        let end = |customer| self.portions.partition_point(|it| it.customer < customer);
        &self.portions[end(customer)..end(customer + 1)]
    }

    /// The trip of each customer's largest part.
    pub(crate) fn trips(&self) -> Vec<Trip> {
        self.by_customer().map(|portions| portions[0].trip).collect()
    }
}

impl Assignment<'_> {
    /// The parts that are served, by customer.
    pub(crate) fn parts(&self) -> Vec<Part> {
        let part = |Portion { customer, trip: Trip { site, distance }, load, .. }| Part {
            customer,
            site,
            load,
            distance,
        };
        self.portions().filter(|it| it.trip.is_served()).map(part).collect()
    }

    /// Adds how full the sites are, and what that does to the customers.
    pub(crate) fn add_loading(&self, rows: &mut Rows) {
        let Some(loading) = self.loading else { return };
        let (load, room) = (self.loads().1.load, loading.capacities.iter().sum::<f64>());
        let figures = format!("{} of {}", text::number(load), text::number(room));
        match room {
            0.0 => rows.add("Capacity used", figures),
            _ => rows.add("Capacity used", format!("{}: {figures}", text::used(load, room))),
        }
        rows.add("Pass a nearer site", self.in_words(self.passing()));
        if loading.split {
            let divided = loading.by_customer().filter(|portions| portions.len() > 1).count();
            rows.add("Divided", text::count(divided, "customer"));
        }
    }

    /// The same in a few words, for the heading of a picture.
    pub(crate) fn loading_fact(&self) -> Option<String> {
        self.loading?;
        let customers = self.passing().customers;
        let verb = if customers == 1 { "passes" } else { "pass" };
        Some(format!("{} {verb} a nearer site", text::number(customers as f64)))
    }

    /// The customers of which some part passes a nearer site, and the weight of those parts.
    fn passing(&self) -> Totals {
        self.sum_of(|portion| portion.passes)
    }

    /// `3 customers, of weight 120`, without the weight if that says no more.
    fn in_words(&self, totals: Totals) -> String {
        let customers = text::count(totals.customers, "customer");
        match totals.weight == totals.customers as f64 {
            true => customers,
            false => format!("{customers}, of weight {}", text::number(totals.weight)),
        }
    }
}

/// The load and the capacity of each site of one of our results. It is empty without capacities.
pub(super) fn of_sites(instance: &Instance, report: &Report) -> Result<Vec<(f64, f64)>> {
    let Some(assignments) = report.get::<Vec<capacity::Assignment>>("assignments")? else {
        return Ok(Vec::new());
    };
    let mut loads = vec![0.0; instance.candidates().len()];
    for (assignment, load) in assignments.into_iter().zip(instance.loads_or_weights()) {
        match assignment {
            capacity::Assignment::Whole(site) => loads[site] += load,
            capacity::Assignment::Parts(parts) => {
                parts.iter().for_each(|&(site, load)| loads[site] += load)
            }
            _ => {}
        }
    }
    let same = report.option("capacity")?;
    let of =
        |site: usize| Some((loads[site], same.or_else(|| Some(instance.capacities()?[site]))?));
    Ok(report.sites.iter().filter_map(|site| of(site.index?)).collect())
}

impl Rows {
    /// Adds what a site holds and what a customer uses, if there are capacities.
    pub(crate) fn add_capacity(&mut self, options: &CapacityOptions) {
        let of = |source: &Source| match source.column() {
            Some(column) => format!("from the column {column}"),
            None => "from the input".to_owned(),
        };
        match (options.capacity, &options.capacities) {
            (Some(capacity), _) => {
                self.add("Capacity", format!("{} at each site", text::number(capacity)));
            }
            (None, Some(source)) => self.add("Capacity", of(source)),
            (None, None) => return,
        }
        let load = match &options.load {
            None => "the weight".to_owned(),
            Some(source) if source.column() == Some("none") => "1 for each customer".to_owned(),
            Some(source) => of(source),
        };
        let rule =
            if options.split { "may be split among sites" } else { "goes whole to one site" };
        self.add("Load", format!("{load}; a customer {rule}"));
    }
}
