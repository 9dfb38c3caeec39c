//! A problem with capacities, whichever job poses it.

use minisum_verifier::capacity::{self, Capacities};
use minisum_verifier::result::{self, CoverTask, Task};
use minisum_verifier::{Stop, cover};

use crate::engine::{AnySpace, exact};
use crate::{Instance, Result};

/// What is minimised.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Goal<'a> {
    Median(usize),
    /// With each candidate's opening cost.
    Facility(&'a [f64]),
    /// Without opening costs, each site costs 1.
    Cover(cover::Goal, Option<&'a [f64]>),
    /// The number of customers that so many sites leave unserved.
    Fit(usize),
}

/// The task as its job has posed it.
#[derive(Clone, Copy)]
pub(super) enum Posed<'a> {
    Locate(&'a Task),
    Cover(&'a CoverTask),
}

#[derive(Clone)]
pub(crate) struct Problem<'a> {
    pub(super) instance: &'a Instance,
    /// The instance that `space` is of, which may be a table of a network's nearby trips.
    pub(super) solved: &'a Instance,
    pub(super) space: &'a AnySpace<'a>,
    pub(super) goal: Goal<'a>,
    pub(super) existing: &'a [usize],
    pub(super) within: Option<f64>,
    pub(super) unserved_cost: Option<f64>,
    pub(super) limits: Capacities,
    /// The option that gives the capacities.
    pub(super) option: &'static str,
    pub(super) posed: Posed<'a>,
}

impl<'a> Problem<'a> {
    /// The problem of a median or of facility location, if it has capacities.
    pub(crate) fn locate(
        instance: &'a Instance,
        space: &'a AnySpace<'a>,
        task: &'a Task,
    ) -> Result<Option<Self>> {
        let goal = match (task.problem, task.p) {
            (result::Problem::Median, Some(p)) => Goal::Median(p),
            _ => Goal::Facility(&task.open_costs),
        };
        let problem = Self::new(instance, space, goal, Posed::Locate(task))?;
        Ok(problem.map(|it| Self { within: task.within, unserved_cost: task.unserved_cost, ..it }))
    }

    /// The problem of a cover, if it has capacities. `space` is of `solved`.
    pub(crate) fn cover(
        instance: &'a Instance,
        (solved, space): (&'a Instance, &'a AnySpace<'a>),
        task: &'a CoverTask,
    ) -> Result<Option<Self>> {
        let goal = Goal::Cover(task.goal, task.open_costs.as_deref());
        let problem = Self::new(instance, space, goal, Posed::Cover(task))?;
        Ok(problem.map(|it| Self { solved, within: Some(task.within), ..it }))
    }

    fn new(
        instance: &'a Instance,
        space: &'a AnySpace<'a>,
        goal: Goal<'a>,
        posed: Posed<'a>,
    ) -> Result<Option<Self>> {
        let (existing, options) = match posed {
            Posed::Locate(task) => (&task.existing, &task.capacity),
            Posed::Cover(task) => (&task.existing, &task.capacity),
        };
        let (candidates, weights) = (instance.candidates().len(), instance.weights());
        let limits = options.resolve(candidates, weights, instance.capacities(), instance.loads());
        Ok(limits.map_err(|error| instance.blame(error))?.map(|limits| Self {
            instance,
            solved: instance,
            space,
            goal,
            existing,
            within: None,
            unserved_cost: None,
            limits,
            option: if options.capacity.is_some() { "capacity" } else { "capacities" },
            posed,
        }))
    }

    /// Asks the verifier about the job's own task. It is `None` if `stop` comes first.
    pub(super) fn exactly<T>(
        &self,
        stop: &Stop,
        ask: impl FnOnce(capacity::Problem) -> Result<T, minisum_verifier::Error>,
    ) -> Result<Option<T>> {
        let instance = exact::instance(self.instance, stop)?;
        let problem = match self.posed {
            Posed::Locate(task) => instance.pose_capacitated(task),
            Posed::Cover(task) => instance.pose_capacitated_cover(task),
        };
        exact::in_time(problem.and_then(ask)).map_err(|error| self.instance.blame(error))
    }

    /// The number of sites, if that is given.
    pub(super) fn p(&self) -> Option<usize> {
        match self.goal {
            Goal::Median(p) | Goal::Fit(p) | Goal::Cover(cover::Goal::Sites(p), _) => Some(p),
            _ => None,
        }
    }

    pub(super) fn most_sites(&self) -> usize {
        self.p().unwrap_or(self.instance.candidates().len())
    }

    /// Whether a plan must serve every customer in full.
    pub(super) fn needs_everyone(&self) -> bool {
        match self.goal {
            Goal::Median(_) | Goal::Facility(_) => self.unserved_cost.is_none(),
            Goal::Cover(goal, _) => goal == cover::Goal::Everyone,
            Goal::Fit(_) => false,
        }
    }
}
