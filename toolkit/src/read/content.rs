//! What the reader of one file gives.

use crate::base::memory;
use crate::instance::crs::System;
use crate::instance::{Edge, Metric, Places, Rounding, Trip};
use crate::{Error, Point, Result};

/// What one file holds.
pub(super) enum Content {
    /// Points, and the file's own rule for distance if it has one.
    Points(Listing, Option<(Metric, Rounding)>),
    /// Without `columns`, the rows are the candidates too.
    Matrix { rows: Listing, columns: Option<Box<Places>>, distances: Vec<f64> },
    /// The trips are sorted, and none repeats.
    Trips { customers: Listing, candidates: Box<Listing>, trips: Vec<Trip> },
    Network {
        nodes: Places,
        edges: Vec<Edge>,
        /// Whether the option `weight` names the column of lengths, as graph libraries would.
        weight_is_length: bool,
    },
}

/// What a row says.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry<'a> {
    pub(super) id: Option<&'a str>,
    pub(super) name: Option<&'a str>,
    pub(super) at: Option<Point<f64>>,
    pub(super) weight: Option<f64>,
    pub(super) open_cost: Option<f64>,
    pub(super) is_existing: Option<bool>,
    pub(super) capacity: Option<f64>,
    pub(super) load: Option<f64>,
}

/// Places, and what a file says about each.
#[derive(Debug, Default)]
pub(super) struct Listing {
    pub(super) places: Places,
    pub(super) weights: Option<Vec<f64>>,
    pub(super) open_costs: Option<Vec<f64>>,
    pub(super) capacities: Option<Vec<f64>>,
    pub(super) loads: Option<Vec<f64>>,
    /// The rows that are marked as open, if a column does that.
    pub(super) existing: Option<Vec<usize>>,
    pub(super) system: System,
    /// Whether the ids are the file's own, and not row numbers.
    pub(super) has_ids: bool,
    pub(super) has_unused_numbers: bool,
}

impl Listing {
    pub(super) fn push(&mut self, place: Entry, line: u64) -> Result<()> {
        let (count, places) = (self.places.len(), &mut self.places);
        match place.id.filter(|id| !id.is_empty()) {
            Some(id) => places.ids.try_push(id)?,
            None => places.ids.try_push_number(count + 1)?,
        }
        // Only in JSON Lines may some rows have a name or a weight, and others none.
        if place.name.is_some() || places.names.len() > 0 {
            (places.names.len()..count).try_for_each(|_| places.names.try_push(""))?;
            places.names.try_push(place.name.unwrap_or_default())?;
        }
        memory::push(&mut places.lines, line)?;
        if let Some(at) = place.at {
            memory::push(places.points.get_or_insert_default(), at)?;
        }
        if place.weight.is_some() && self.weights.is_none() {
            self.weights = Some(memory::filled(1.0, count)?);
        }
        if let Some(weights) = &mut self.weights {
            memory::push(weights, place.weight.unwrap_or(1.0))?;
        }
        if let Some(cost) = place.open_cost {
            memory::push(self.open_costs.get_or_insert_default(), cost)?;
        }
        push_to_all(&mut self.capacities, place.capacity, count, "capacity")?;
        push_to_all(&mut self.loads, place.load, count, "load")?;
        if let Some(is_existing) = place.is_existing {
            let rows = self.existing.get_or_insert_default();
            if is_existing {
                memory::push(rows, count)?;
            }
        }
        Ok(())
    }
}

impl From<Places> for Listing {
    fn from(places: Places) -> Self {
        Self { places, ..Self::default() }
    }
}

/// Adds the value of a row that follows `count` others. All of them must have one, or none.
fn push_to_all(
    values: &mut Option<Vec<f64>>,
    value: Option<f64>,
    count: usize,
    what: &str,
) -> Result<()> {
    match value {
        None if values.is_none() => Ok(()),
        Some(value) if values.is_some() || count == 0 => {
            memory::push(values.get_or_insert_default(), value)
        }
        _ => Err(Error::new(format!("some lines have a {what}, and others have none"))),
    }
}
