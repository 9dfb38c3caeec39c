//! A result of one of the four site problems.

use serde_json::{Map, Value, json};

use super::capacity::Keys;
use super::stored::{prepend, present};
use super::{CapacityOptions, Names, RawCertificate, Site, Stored};
use crate::Error;
use crate::capacity::{self, Assignment};
use crate::locate::{self, Certificate, Limits};
use crate::space::Space;

/// What is minimised.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Problem {
    /// The sum of weight times distance, with p sites.
    Median,
    /// The largest distance, with p sites. Weights are ignored.
    Center,
    /// The median cost plus a multiple of the center cost, with p sites.
    Centdian,
    /// The median cost plus the cost of opening any number of sites.
    Facility,
}

impl Problem {
    /// Its name, which is a result's `problem`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Median => "median",
            Self::Center => "center",
            Self::Centdian => "centdian",
            Self::Facility => "facility",
        }
    }

    /// The problem with this name.
    pub fn from_name(name: &str) -> Option<Self> {
        let all = [Self::Median, Self::Center, Self::Centdian, Self::Facility];
        all.into_iter().find(|problem| problem.name() == name)
    }
}

/// What a result of a site problem adds to the claims of any.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Locate {
    /// The problem.
    pub options: LocateOptions,
    /// Its own certificate, then any others for the same problem. The best bound counts.
    pub certificates: Vec<Result<Certificate, Error>>,
    /// The weight that is served, where trips or loads are limited.
    pub covered: Option<f64>,
    /// The customers that are not.
    pub unserved: Option<Vec<usize>>,
    /// Where each customer goes, if there are capacities.
    pub assignments: Option<Vec<Assignment>>,
    /// Certificates that use the capacities. They count beside `certificates`, which are of the
    /// problem without them. If there are any, the first is the one that is stored.
    pub trees: Vec<Result<capacity::Certificate, Error>>,
    /// It states neither `p` nor `anywhere`, as another solver's answer may not.
    is_bare: bool,
}

impl Locate {
    /// A result with at most one certificate.
    pub fn new(options: LocateOptions, certificate: Option<Certificate>) -> Self {
        let certificates = Vec::from_iter(certificate.map(Ok));
        let (covered, unserved, assignments, trees) = Default::default();
        Self { options, certificates, covered, unserved, assignments, trees, is_bare: false }
    }

    /// Takes the job's keys out of a stored result.
    pub fn take(stored: &mut Stored) -> Result<Self, Error> {
        let is_bare =
            ["p", "anywhere"].iter().all(|key| stored.options.get(*key).is_none_or(Value::is_null));
        let options = LocateOptions::take(stored)?;
        let (covered, unserved) = match options.is_limited() {
            true => (stored.take("covered")?, stored.take("unserved")?),
            false => (None, None),
        };
        let Keys { assignments, trees } = Keys::take(stored, &options.capacity)?;
        let certificates = Vec::from_iter(stored.take_certificate());
        Ok(Self { options, certificates, covered, unserved, assignments, trees, is_bare })
    }

    /// Whether the sites may stand anywhere. A median that states no `p` and has a site at which
    /// there is no candidate is taken to allow that.
    pub fn is_anywhere(&self, sites: &[Site], candidates: &dyn Names) -> bool {
        let is_open =
            self.is_bare && self.options.problem == Problem::Median && !self.options.is_limited();
        let found = || candidates.find_sites(sites).map_while(Result::ok);
        self.options.anywhere || is_open && found().any(|place| place.is_none())
    }

    pub(super) fn store(&self, stored: &mut Stored) -> Result<(), Error> {
        prepend(&mut stored.options, self.options.record());
        if self.is_bare {
            stored.options.shift_remove("p");
        }
        let keys = [
            ("covered", json!(self.covered)),
            ("unserved", json!(self.unserved)),
            ("assignments", json!(self.assignments)),
        ];
        prepend(&mut stored.extra, present(keys));
        stored.certificate = match self.trees.first() {
            None => RawCertificate::of(self.certificates.first())?,
            tree => RawCertificate::of(tree)?,
        };
        Ok(())
    }
}

/// The options that define a site problem.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LocateOptions {
    /// What is minimised.
    pub problem: Problem,
    /// The number of sites, existing ones included. Facility location ignores it.
    pub p: Option<usize>,
    /// What a unit of the largest distance costs in a centdian.
    pub center_weight: f64,
    /// The cost of opening any site in facility location, in place of the instance's own.
    pub open_cost: Option<f64>,
    /// The names of the sites that are open already.
    pub existing: Vec<String>,
    /// Whether the sites of a median may stand anywhere in the plane or on the globe.
    pub anywhere: bool,
    /// The longest trip that a median or facility location allows.
    pub within: Option<f64>,
    /// What a unit of weight pays there to go unserved, if it may.
    pub unserved_cost: Option<f64>,
    /// What limits a site's load.
    pub capacity: CapacityOptions,
}

impl LocateOptions {
    /// A problem with no option set.
    pub fn new(problem: Problem) -> Self {
        let existing = Vec::new();
        Self {
            problem,
            p: None,
            center_weight: 1.0,
            open_cost: None,
            existing,
            anywhere: false,
            within: None,
            unserved_cost: None,
            capacity: CapacityOptions::default(),
        }
    }

    /// Whether trips or loads are limited.
    pub(crate) fn is_limited(&self) -> bool {
        self.within.is_some() || self.unserved_cost.is_some() || self.capacity.is_set()
    }

    /// Takes the options out of a stored result. If it states no `p`, that is its number of sites.
    pub fn take(stored: &mut Stored) -> Result<Self, Error> {
        let unknown = || Error::Input(format!("unknown problem {:?}", stored.problem));
        let mut options = Self::new(Problem::from_name(&stored.problem).ok_or_else(unknown)?);
        // What the problem does not use stays in the result, where the check refuses it.
        match options.problem {
            Problem::Facility => options.open_cost = stored.take_option("open_cost")?,
            _ => options.p = Some(stored.take_option("p")?.unwrap_or(stored.sites.len())),
        }
        if options.problem == Problem::Centdian {
            options.center_weight = stored.take_option("center_weight")?.unwrap_or(1.0);
        }
        if matches!(options.problem, Problem::Median | Problem::Facility) {
            options.within = stored.take_option("within")?;
            options.unserved_cost = stored.take_option("unserved_cost")?;
            options.capacity = CapacityOptions::take(stored)?;
        }
        options.existing = stored.take_option("existing")?.unwrap_or_default();
        options.anywhere = stored.take_option("anywhere")?.unwrap_or(false);
        Ok(options)
    }

    /// The options as a result states them.
    pub(crate) fn record(&self) -> Map<String, Value> {
        let Self {
            problem,
            p,
            center_weight,
            open_cost,
            existing,
            anywhere,
            within,
            unserved_cost,
            capacity,
        } = self;
        let mut record = present([
            ("p", json!(p.filter(|_| *problem != Problem::Facility))),
            ("center_weight", json!((*problem == Problem::Centdian).then_some(center_weight))),
            ("open_cost", json!(open_cost.filter(|_| *problem == Problem::Facility))),
            ("within", json!(within)),
            ("unserved_cost", json!(unserved_cost)),
            ("existing", json!((!existing.is_empty()).then_some(existing))),
            ("anywhere", json!(anywhere.then_some(true))),
        ]);
        record.extend(capacity.record());
        record
    }

    /// Fits the options to an instance's candidates and their opening costs.
    pub fn task(&self, candidates: &dyn Names, open_costs: Option<&[f64]>) -> Result<Task, Error> {
        self.task_with_existing(candidates, open_costs, &[])
    }

    /// As [`Self::task`], for an input that has `marked` some candidates as open already.
    pub fn task_with_existing(
        &self,
        candidates: &dyn Names,
        open_costs: Option<&[f64]>,
        marked: &[usize],
    ) -> Result<Task, Error> {
        let Self { problem, center_weight, within, unserved_cost, .. } = *self;
        let (existing, most) =
            (candidates.find_existing(&self.existing, marked)?, candidates.count());
        let refuse = |cause: &str| Err(Error::Input(cause.into()));
        let capacity = self.capacity.clone();
        capacity.validate()?;
        let (p, open_costs) = match (problem, self.p) {
            _ if self.anywhere && problem != Problem::Median => {
                return refuse("only the sites of a median may stand anywhere");
            }
            (Problem::Center | Problem::Centdian, _) if capacity.is_set() => {
                return refuse("only a median, facility location or a cover may have capacities");
            }
            _ if self.anywhere && capacity.is_set() => {
                return refuse("sites with capacities must be candidates");
            }
            (Problem::Center | Problem::Centdian, _) if self.is_limited() => {
                return refuse("only a median or facility location may limit its trips");
            }
            _ if self.anywhere && self.is_limited() => {
                return refuse("where trips are limited, sites must be candidates");
            }
            (Problem::Facility, _) => match (self.open_cost, open_costs) {
                (Some(cost), _) => (None, vec![cost; most]),
                (None, Some(costs)) => (None, costs.to_vec()),
                (None, None) => return refuse("facility location needs opening costs"),
            },
            (_, None) => return refuse("the number of sites is missing"),
            (_, Some(p)) if p == 0 || p > most => {
                return refuse(&format!(
                    "p is {p}, but must be from 1 to {most}, the number of candidates"
                ));
            }
            (_, Some(p)) if existing.len() > p => {
                let count = existing.len();
                return refuse(&format!(
                    "there are {count} existing sites, but p, which counts them, is {p}"
                ));
            }
            (_, p) => (p, Vec::new()),
        };
        Ok(Task {
            problem,
            p,
            center_weight,
            open_costs,
            existing,
            within,
            unserved_cost,
            capacity,
        })
    }
}

/// A site problem whose options fit its instance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Task {
    /// What is minimised.
    pub problem: Problem,
    /// From 1 to the number of candidates. `None` in facility location.
    pub p: Option<usize>,
    /// What a unit of the largest distance costs in a centdian.
    pub center_weight: f64,
    /// One for each candidate in facility location. Otherwise empty.
    pub open_costs: Vec<f64>,
    /// Distinct candidates, at most `p` of them.
    pub existing: Vec<usize>,
    /// The longest trip that a median or facility location allows.
    pub within: Option<f64>,
    /// What a unit of weight pays there to go unserved, if it may.
    pub unserved_cost: Option<f64>,
    /// What limits a site's load.
    pub capacity: CapacityOptions,
}

impl Task {
    /// A median with `p` sites, of which as many as fit are the first `existing` ones.
    pub fn median(p: usize, existing: &[usize]) -> Self {
        let (existing, open_costs) = (existing[..existing.len().min(p)].to_vec(), Vec::new());
        Self {
            problem: Problem::Median,
            p: Some(p),
            center_weight: 0.0,
            open_costs,
            existing,
            within: None,
            unserved_cost: None,
            capacity: CapacityOptions::default(),
        }
    }

    /// Facility location with the same cost for each of so many candidates.
    pub fn facility(candidates: usize, open_cost: f64) -> Self {
        let open_costs = vec![open_cost; candidates];
        Self { problem: Problem::Facility, p: None, open_costs, ..Self::median(0, &[]) }
    }

    /// The longest trip that is made, if there is a limit: the lesser of `within` and
    /// `unserved_cost`. With capacities it is `within` alone.
    pub fn radius(&self) -> Option<f64> {
        if self.capacity.is_set() { self.within } else { self.limits().radius() }
    }

    /// The same problem without its capacities. A bound on that holds for this one too.
    #[must_use]
    pub fn without_capacities(&self) -> Self {
        Self { capacity: CapacityOptions::default(), ..self.clone() }
    }

    fn limits(&self) -> Limits {
        Limits { within: self.within, unserved_cost: self.unserved_cost }
    }

    pub(crate) fn pose<'a>(
        &'a self,
        space: &'a Space,
        weights: &[f64],
    ) -> Result<locate::Problem<'a>, Error> {
        self.capacity.refuse_any()?;
        let weighted = || locate::Problem::new(space, weights);
        let mut problem = match self.problem {
            Problem::Median => weighted()?,
            Problem::Center => locate::Problem::center(space),
            Problem::Centdian => weighted()?.with_center_weight(self.center_weight)?,
            Problem::Facility => weighted()?.with_open_costs(&self.open_costs)?,
        };
        if let Some(p) = self.p {
            problem = problem.with_site_count(p);
        }
        problem.with_limits(self.limits())?.with_existing(&self.existing)
    }
}
