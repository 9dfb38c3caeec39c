//! What a result is checked against.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use crate::capacity::{self, Capacities, Labels, Unserved};
use crate::cover::{Coverage, Goal, Groups};
use crate::locate::Problem;
use crate::result::{self, CapacityOptions, CoverTask, Names, Site, Task};
use crate::space::{Point, Space};
use crate::{Error, error};

/// Customers and candidates: their distances, weights and names.
pub struct Instance<'a> {
    pub(crate) space: Space<'a>,
    pub(crate) weights: &'a [f64],
    pub(crate) open_costs: Option<&'a [f64]>,
    capacities: Option<&'a [f64]>,
    loads: Option<&'a [f64]>,
    /// The candidates that the input marks as open already.
    pub(crate) existing: &'a [usize],
    pub(crate) customers: &'a dyn Names,
    pub(crate) candidates: &'a dyn Names,
    /// The first radius that a cover was checked with, and its pairs, which a sweep needs again.
    pairs: OnceLock<(f64, Arc<OnceLock<Groups>>)>,
}

impl<'a> Instance<'a> {
    /// Takes a weight for each customer, and names for the customers and candidates of `space`.
    pub fn new(
        space: Space<'a>,
        weights: &'a [f64],
        customers: &'a dyn Names,
        candidates: &'a dyn Names,
    ) -> Result<Self, Error> {
        error::count("names of customers", customers.count(), space.customer_count())?;
        error::count("names of candidates", candidates.count(), space.candidate_count())?;
        // A site's coordinates are held against the names, and its cost comes from the space.
        let is_astray =
            |&j: &usize| space.candidate(j).is_some_and(|at| candidates.point(j) != Some(at));
        if let Some(index) = (0..candidates.count()).find(is_astray) {
            return Err(Error::Input(format!("the names do not say where candidate {index} is")));
        }
        let (open_costs, capacities, loads, existing, pairs) = Default::default();
        Ok(Self {
            space,
            weights,
            open_costs,
            capacities,
            loads,
            existing,
            customers,
            candidates,
            pairs,
        })
    }

    /// Gives each candidate a cost of opening, for results that state none.
    #[must_use]
    pub fn with_open_costs(self, open_costs: Option<&'a [f64]>) -> Self {
        Self { open_costs, ..self }
    }

    /// Gives each candidate a capacity, for results that state `capacities`.
    #[must_use]
    pub fn with_capacities(self, capacities: Option<&'a [f64]>) -> Self {
        Self { capacities, ..self }
    }

    /// Gives each customer a load, for results that state `load`.
    #[must_use]
    pub fn with_loads(self, loads: Option<&'a [f64]>) -> Self {
        Self { loads, ..self }
    }

    /// The capacities and loads that these options mean here, or `None` if they state none.
    pub fn capacities(&self, options: &CapacityOptions) -> Result<Option<Capacities>, Error> {
        options.resolve(self.space.candidate_count(), self.weights, self.capacities, self.loads)
    }

    /// Marks candidates as open already, besides those that a result names. A result that leaves one
    /// closed is refuted. In a roll-out they follow the named ones, in this order.
    pub fn with_existing(self, existing: &'a [usize]) -> Result<Self, Error> {
        self.candidates.find_existing(&[], existing)?;
        Ok(Self { existing, ..self })
    }

    /// The problem that a task poses here. It is an error if the task has capacities.
    pub fn pose<'t>(&'t self, task: &'t Task) -> Result<Problem<'t>, Error> {
        task.pose(&self.space, self.weights)
    }

    /// The problem that a median or facility location with capacities poses here.
    pub fn pose_capacitated<'t>(&'t self, task: &'t Task) -> Result<capacity::Problem<'t>, Error> {
        if !matches!(task.problem, result::Problem::Median | result::Problem::Facility) {
            return Err(Error::Input(format!("a {} has no capacities", task.problem.name())));
        }
        Ok(capacity::Problem {
            space: &self.space,
            weights: self.weights,
            labels: self,
            limits: self.required_capacities(&task.capacity)?,
            pays_travel: true,
            within: task.within.unwrap_or(f64::INFINITY),
            unserved: task.unserved_cost.map_or(Unserved::Never, Unserved::ByWeight),
            open_costs: self.pose(&task.without_capacities())?.costs_to_open(),
            site_count: task.p,
            existing: &task.existing,
        })
    }

    /// The same for a cover.
    pub fn pose_capacitated_cover<'t>(
        &'t self,
        task: &'t CoverTask,
    ) -> Result<capacity::Problem<'t>, Error> {
        let (coverage, relaxed) = (self.coverage(task.within)?, task.without_capacities());
        let mut open_costs = relaxed.pose(&coverage, self.weights)?.costs_to_open();
        let (unserved, site_count) = match task.goal {
            Goal::Everyone => (Unserved::Never, None),
            Goal::Share(share) => (Unserved::BeyondShare(share), None),
            Goal::Sites(p) => {
                open_costs.fill(0.0);
                (Unserved::ByWeight(1.0), Some(p))
            }
        };
        Ok(capacity::Problem {
            space: &self.space,
            weights: self.weights,
            labels: self,
            limits: self.required_capacities(&task.capacity)?,
            pays_travel: false,
            within: task.within,
            unserved,
            open_costs,
            site_count,
            existing: &task.existing,
        })
    }

    fn required_capacities(&self, options: &CapacityOptions) -> Result<Capacities, Error> {
        self.capacities(options)?.ok_or_else(|| Error::Input("the task has no capacities".into()))
    }

    /// Who covers whom within a radius.
    pub(crate) fn coverage(&self, radius: f64) -> Result<Coverage<'_>, Error> {
        let mut coverage = Coverage::new(&self.space, radius)?;
        let (known, groups) = self.pairs.get_or_init(|| (radius, Arc::default()));
        if *known == radius {
            coverage.groups = groups.clone();
        }
        Ok(coverage)
    }

    /// The candidates that a result's sites name.
    pub(crate) fn candidates_of(&self, sites: &[Site]) -> Result<Vec<usize>, Error> {
        let candidate = |(at, found): (usize, Result<Option<usize>, Error>)| {
            found?.ok_or_else(|| Error::Sites(format!("site #{at} is not at a candidate")))
        };
        self.look_up(sites).enumerate().map(candidate).collect()
    }

    /// Names an existing site of the input that is not among these candidates. The result does not
    /// list it, so its number alone would say little.
    pub(crate) fn require_existing(&self, sites: Vec<usize>) -> Result<Vec<usize>, Error> {
        let open: HashSet<_> = sites.iter().collect();
        match self.existing.iter().find(|site| !open.contains(site)) {
            Some(&site) => Err(Error::Sites(format!(
                "{:?}, which the input marks as existing, is left out",
                self.candidates.label(site)
            ))),
            None => Ok(sites),
        }
    }

    /// Where a result's sites are, whether or not they are candidates.
    pub(crate) fn points_of(&self, sites: &[Site]) -> Result<Vec<Point>, Error> {
        let point = |(at, found): (usize, Result<Option<usize>, Error>)| {
            let point = found?.map_or(sites[at].point(), |index| self.candidates.point(index));
            point.ok_or_else(|| Error::Sites(format!("site #{at} has no coordinates")))
        };
        self.look_up(sites).enumerate().map(point).collect()
    }

    fn look_up(&self, sites: &[Site]) -> impl Iterator<Item = Result<Option<usize>, Error>> {
        let found = self.candidates.find_sites(sites).enumerate();
        found.map(|(at, it)| it.map_err(|error| Error::Sites(format!("site #{at}: {error}"))))
    }

    /// The same error, with a customer called by its name.
    pub(crate) fn explain(&self, error: Error) -> Error {
        self.explain_within(error, None)
    }

    /// The same, in a problem that may allow no trip beyond a radius.
    pub(crate) fn explain_within(&self, error: Error, radius: Option<f64>) -> Error {
        let Error::Unreached(customer) = error else { return error };
        let name = self.customers.label(customer);
        Error::Sites(match radius {
            Some(radius) => format!("customer {name:?} has no site within {radius}"),
            None => format!("customer {name:?} has no route to any site"),
        })
    }
}

impl Labels for Instance<'_> {
    fn customer(&self, index: usize) -> &str {
        self.customers.label(index)
    }

    fn candidate(&self, index: usize) -> &str {
        self.candidates.label(index)
    }
}
