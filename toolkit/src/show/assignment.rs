//! Which customer goes to which site, what that adds up to, and its picture.

use std::collections::{HashMap, HashSet};

use super::svg::{self, Bar, Coordinates, Filling, Panel, Reach, Roads, Territories, Way};
use super::{Loading, Portion, Service};
use crate::{Instance, Site};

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

/// What some customers add up to.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Totals {
    pub(crate) customers: usize,
    pub(crate) weight: f64,
    pub(crate) load: f64,
    /// The sum of weight times distance.
    pub(crate) travel: f64,
    pub(crate) longest: f64,
    /// The customer that was added last, whose portions follow one another.
    last: Option<usize>,
}

impl Totals {
    fn add(&mut self, portion: &Portion) {
        let weight = portion.weight;
        let distance = if portion.trip.is_served() { portion.trip.distance } else { 0.0 };
        self.customers +=
            usize::from(self.last.replace(portion.customer) != Some(portion.customer));
        self.weight += weight;
        self.load += portion.load;
        self.travel += weight * distance;
        self.longest = self.longest.max(distance);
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
    /// With capacities, `trips` has only each customer's largest part.
    pub(crate) loading: Option<&'a Loading>,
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

impl Assignment<'_> {
    /// The portions of all customers, in their order. Without capacities each has one.
    pub(super) fn portions(&self) -> impl Iterator<Item = Portion> {
        let trips = if self.loading.is_some() { &[] } else { self.trips };
        let whole = trips.iter().zip(self.instance.weights()).enumerate().map(
            |(customer, (&trip, &weight))| Portion {
                customer,
                trip,
                weight,
                load: weight,
                share: 1.0,
                passes: false,
            },
        );
        whole.chain(self.loading.into_iter().flat_map(|it| it.portions.iter().copied()))
    }

    /// The load of each site, and of all together, which is without the unserved.
    pub(crate) fn loads(&self) -> (Vec<Totals>, Totals) {
        let (mut loads, mut total) = (vec![Totals::default(); self.sites.len()], Totals::default());
        for portion in self.portions().filter(|portion| portion.trip.is_served()) {
            loads[portion.trip.site].add(&portion);
            total.add(&portion);
        }
        (loads, total)
    }

    /// What some portions add up to, each customer counted once.
    pub(super) fn sum_of(&self, is_wanted: impl Fn(&Portion) -> bool) -> Totals {
        let mut totals = Totals::default();
        self.portions().filter(is_wanted).for_each(|portion| totals.add(&portion));
        totals
    }

    /// A map with these labels for the sites or, without coordinates, a chart of their loads.
    pub(crate) fn panel(&self, labels: &[String], nodes: &[Option<Way>]) -> Panel {
        self.map(labels, nodes).map_or_else(|| self.chart(labels), Panel::from)
    }

    fn chart(&self, labels: &[String]) -> Panel {
        let bar = |(site, (label, totals)): (usize, (&String, Totals))| Bar {
            name: label.clone(),
            value: totals.load,
            limit: self.loading.map(|loading| loading.capacities[site]),
        };
        let bars = labels.iter().zip(self.loads().0).enumerate().map(bar).collect();
        let title = match self.loading {
            Some(_) => "Load of each site, against its capacity",
            None => "Weight served by each site",
        };
        let left_out = Some(self.left_out()).filter(|left_out| left_out.customers > 0);
        svg::bars(title, bars, left_out.map(|it| it.load))
    }

    /// What capacities add to a map.
    fn filling(&self, loading: &Loading) -> Filling {
        let lesser = || loading.by_customer().flat_map(|portions| &portions[1..]);
        let (further, rests): (Vec<&Portion>, _) = lesser().partition(|it| it.trip.is_served());
        let loads = self.loads().0.into_iter().map(|totals| totals.load);
        Filling {
            loads: loads.zip(loading.capacities.iter().copied()).collect(),
            further: further.iter().map(|it| (it.customer, it.trip.site)).collect(),
            rests: rests.iter().map(|it| (it.customer, it.weight)).collect(),
        }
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
            filling: self.loading.map(|loading| self.filling(loading)),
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
