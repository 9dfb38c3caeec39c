//! The problem that a result says it answers.

use super::{Encoder, Error};
use crate::Real;
use crate::capacity::Capacity;
use crate::locate::facility::OpenCost;
use crate::space::places::{Places, Ruler};
use crate::space::{EARTH, Metric, Rounding};

/// The file that a result names for its candidates.
pub(super) const CANDIDATES: &str = "candidates.csv";

/// A problem among customers and candidates. Each constructor takes what its solver was given.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a, T> {
    /// Unless no result can state it.
    pub(super) name: Option<&'static str>,
    pub(super) family: Family,
    pub(super) places: Places<'a, T>,
    pub(super) p: Option<usize>,
    pub(super) existing: &'a [usize],
    pub(super) open_cost: Option<OpenCost<'a, T>>,
    pub(super) center_weight: Option<T>,
    pub(super) share: Option<T>,
    pub(super) within: Option<T>,
    pub(super) unserved_cost: Option<T>,
    pub(super) capacity: Option<Capacity<'a, T>>,
    pub(super) loads: Option<&'a [T]>,
    pub(super) is_split: bool,
}

/// Which solver answers it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
    Locate,
    Rollout,
    Anywhere,
    Cover,
    Capacity,
}

impl<'a, T: Real> Problem<'a, T> {
    pub(super) fn new(name: &'static str, family: Family, places: Places<'a, T>) -> Self {
        Self {
            name: Some(name),
            family,
            places,
            p: None,
            existing: &[],
            open_cost: None,
            center_weight: None,
            share: None,
            within: None,
            unserved_cost: None,
            capacity: None,
            loads: None,
            is_split: false,
        }
    }

    /// The values that each candidate has, with their columns.
    pub(super) fn candidates_columns(&self) -> [(&'static str, Option<&'a [T]>); 2] {
        let costs = if let Some(OpenCost::Each(all)) = self.open_cost { Some(all) } else { None };
        let rooms = if let Some(Capacity::Each(all)) = self.capacity { Some(all) } else { None };
        [("open_cost", costs), ("capacity", rooms)]
    }

    /// Whether the result names `candidates.csv`, which [`Encoder::candidates`] writes.
    pub fn has_candidates_file(&self) -> bool {
        match self.places.map {
            Some(map) => map.candidates.is_some(),
            None => self.candidates_columns().iter().any(|column| column.1.is_some()),
        }
    }

    /// Starts the result, up to the end of its options.
    #[inline(never)]
    pub(super) fn write(&self, to: &mut Encoder) -> Result<(), Error> {
        let ruler = self.places.map.map(|map| map.ruler.words()).transpose()?;
        let name = self.name.ok_or(Error::Unstatable)?;
        let is_newer =
            self.within.is_some() || self.unserved_cost.is_some() || self.capacity.is_some();
        to.start_result(1 + usize::from(is_newer), name);
        if let Some(p) = self.p {
            to.key(if self.family == Family::Rollout { "steps" } else { "p" }).count(p);
        }
        if self.family == Family::Anywhere {
            to.key("anywhere").bare("true");
        }
        if !self.existing.is_empty() {
            to.key("existing").open(b'[');
            for &site in self.existing {
                to.open(b'"').put("#");
                to.count(site).close("\"");
            }
            to.close("]");
        }
        to.option("center_weight", self.center_weight).option("share", self.share);
        to.option("within", self.within).option("unserved_cost", self.unserved_cost);
        self.write_amounts(to);
        ruler.into_iter().for_each(|ruler| to.ruler(ruler));
        match self.places.map.map_or(Rounding::None, |map| map.rounding) {
            Rounding::None => {}
            Rounding::Floor => _ = to.key("round").word("floor"),
            Rounding::Nearest => _ = to.key("round").word("nearest"),
            Rounding::Up => _ = to.key("round").word("up"),
        }
        if self.has_candidates_file() {
            to.key("candidates").word(CANDIDATES);
        }
        to.close("}");
        Ok(())
    }

    /// Costs, capacities and loads: a number for all, or the name of a column.
    fn write_amounts(&self, to: &mut Encoder) {
        match self.open_cost {
            Some(OpenCost::Same(cost)) => _ = to.key("open_cost").real(cost),
            Some(OpenCost::Each(_)) => _ = to.key("columns").bare(r#"{"open_cost":"open_cost"}"#),
            None => {}
        }
        match self.capacity {
            Some(Capacity::Same(capacity)) => _ = to.key("capacity").real(capacity),
            Some(Capacity::Each(_)) => _ = to.key("capacities").word("capacity"),
            None => {}
        }
        if self.loads.is_some() {
            to.key("load").word("load");
        }
        if self.is_split {
            to.key("split").bare("true");
        }
    }
}

/// A metric's name, and on a sphere its unit.
pub(super) type RulerWords = (&'static str, Option<&'static str>);

impl<T: Real> Ruler<T> {
    pub(super) fn words(self) -> Result<RulerWords, Error> {
        let radius = match self {
            Self::Plane(Metric::Euclidean) => return Ok(("euclidean", None)),
            Self::Plane(Metric::Manhattan) => return Ok(("manhattan", None)),
            Self::Plane(Metric::PseudoEuclidean) => return Ok(("att", None)),
            Self::Sphere(radius) => radius,
        };
        // The caller may have rounded twice on the way to another unit.
        let is = |earth: T| (radius - earth).abs() <= earth * T::EPSILON * T::TWO;
        let unit = match () {
            () if is(T::of(EARTH)) => "km",
            () if is(T::of(EARTH * 1000.0)) => "m",
            () if is(T::of(EARTH / 1.609344)) => "mi",
            () => return Err(Error::Unstatable),
        };
        Ok(("great-circle", Some(unit)))
    }
}

impl Encoder<'_> {
    pub(super) fn ruler(&mut self, (metric, unit): RulerWords) {
        self.key("metric").word(metric);
        if let Some(unit) = unit {
            self.key("unit").word(unit);
        }
    }
}
