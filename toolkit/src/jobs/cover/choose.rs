//! Finds who covers whom, and then sites for any number of goals.

use std::time::{Duration, Instant};

use minisum_core::cover as core;
use minisum_core::locate::Method as Effort;
use minisum_verifier::Stop;
use minisum_verifier::cover::{Certificate, Goal};
use minisum_verifier::result::CoverTask;

use super::{Method, Options};
use crate::base::Watch;
use crate::engine::capacity::{self, Allocation, Plan, Proof, Relaxed, Search, Solution};
use crate::engine::cover_paths::{self, Nearby};
use crate::engine::covering::{Covered, Coverer, with_coverer};
use crate::engine::figures::weight_of;
use crate::engine::paths::Paths;
use crate::engine::{AnySpace, Buffers, MATRIX_PAIRS, nearest, stranded};
use crate::instance::{Network, Travel};
use crate::show::{Trip, text};
use crate::{Deadline, Error, ErrorKind, Instance, Message, Result};

/// How many times as long as finding the pairs it takes to assign the customers and check a cover.
const AFTERWARDS: u32 = 5;

/// A cover before its check.
pub(super) struct Chosen {
    pub(super) sites: Vec<usize>,
    pub(super) unserved: Vec<usize>,
    pub(super) cost: f64,
    pub(super) bound: Option<f64>,
    pub(super) certificate: Option<Proof<Certificate>>,
    /// What capacities add, if there are any.
    pub(super) limited: Option<Limited>,
}

pub(super) struct Limited {
    pub(super) plan: Plan,
    pub(super) allocation: Allocation,
    warning: Option<Message>,
}

/// What the next size of a sweep takes from the one before.
pub(super) struct Last {
    sites: Vec<usize>,
    cost: f64,
    plan: Option<Plan>,
}

impl Last {
    pub(super) fn of(Chosen { sites, cost, limited, .. }: &Chosen) -> Self {
        Self { sites: sites.clone(), cost: *cost, plan: limited.as_ref().map(|it| it.plan.clone()) }
    }
}

/// Chooses sites for tasks that have one radius and the same existing sites.
pub(super) struct Chooser<'a> {
    instance: &'a Instance,
    options: &'a Options,
    /// The instance that `space` is of, which may be a table of a network's nearby trips.
    solved: &'a Instance,
    space: &'a AnySpace<'a>,
    coverer: &'a Coverer<'a>,
    /// The network, if the time ran out before all of its candidates had their trips.
    unfinished: Option<&'a Network>,
    miss: Option<(usize, usize)>,
}

/// Prepares for tasks like this one, and hands the means to solve them to `work`.
pub(super) fn with_chooser<R>(
    instance: &Instance,
    task: &CoverTask,
    options: &Options,
    watch: &mut Watch,
    work: impl FnOnce(&Chooser, &mut Watch) -> Result<R>,
) -> Result<R> {
    let (start, mut work) = (Instant::now(), Some(work));
    let mut solve = |space: &AnySpace, nearby: Option<&Nearby>, stop: &Stop, watch: &mut Watch| {
        let solved = nearby.map_or(instance, |nearby| &nearby.instance);
        let unfinished = network_of(instance).filter(|_| nearby.is_some_and(|it| !it.is_complete));
        let done = with_coverer(solved, (space, task.within), stop, watch, |coverer, watch| {
            if options.verify {
                leave_time(&watch.deadline, start.elapsed() * AFTERWARDS);
            }
            let miss = nearby.and_then(|it| it.miss).or(coverer.miss);
            let chooser = Chooser { instance, options, solved, space, coverer, unfinished, miss };
            work.take().map(|work| work(&chooser, watch)).ok_or(AnySpace::stopped(instance))?
        });
        (done, work.is_none())
    };
    let check = watch.deadline.check.clone();
    let Some(network) = network_of(instance) else {
        let buffers = &mut Buffers::default();
        return solve(&AnySpace::watched(instance, buffers, watch)?, None, &check, watch).0;
    };
    // A table of nearby trips is found faster, but takes ten times the memory for each pair.
    if network.customers().len().saturating_mul(network.candidates().len()) > MATRIX_PAIRS {
        let (stop, buffers) = (cover_paths::share_of_time(watch), &mut Buffers::default());
        let space =
            Paths::new(network).and_then(|it| AnySpace::routed(it, instance.weights(), buffers));
        let (done, has_pairs) = solve(&space.map_err(|it| instance.blame(it))?, None, &stop, watch);
        if has_pairs || !stop.is_due() {
            return done;
        }
    }
    let nearby = cover_paths::of_all(instance, (network, task.within), &task.existing, watch)?;
    solve(&AnySpace::new(&nearby.instance, &mut Buffers::default())?, Some(&nearby), &check, watch)
        .0
}

fn network_of(instance: &Instance) -> Option<&Network> {
    if let Travel::Network(network) = instance.travel() { Some(network) } else { None }
}

/// Ends the search so long before the check must end, if that leaves it a third of the time.
fn leave_time(deadline: &Deadline, needed: Duration) {
    if let Some(left) = deadline.check.time_left() {
        deadline.search.within(left.saturating_sub(needed).max(left / 3));
    }
}

impl Chooser<'_> {
    /// Solves a task, with an answer that costs no more than the `last`.
    pub(super) fn choose(
        &self,
        task: &CoverTask,
        last: Option<&Last>,
        watch: &mut Watch,
    ) -> Result<Chosen> {
        let effort = match self.options.method {
            Method::Default if self.unfinished.is_none() => Effort::Bounded,
            Method::Exact if self.unfinished.is_none() => Effort::Exact,
            _ => Effort::Quick,
        };
        let start = last.map_or(&[][..], |last| &last.sites);
        let options = core::Options::default().existing(&task.existing).start(start);
        if let Some(problem) =
            capacity::Problem::cover(self.instance, (self.solved, self.space), task)?
        {
            let Options { seed, gap, verify, .. } = *self.options;
            let search = Search {
                problem,
                effort: capacity::Effort { method: effort, seed, gap, verify },
                first: if effort == Effort::Quick { effort } else { Effort::Bounded },
                last: last.and_then(|last| last.plan.as_ref()),
            };
            return self.limit(task, &search, options, watch);
        }
        let chosen = self.run(task, effort, options, watch)?;
        if last.is_none_or(|last| chosen.cost <= last.cost) {
            return Ok(chosen);
        }
        // It keeps all of the last sites and adds to them, under the bound of the worse answer.
        let better =
            self.run(task, Effort::Quick, core::Options::default().existing(start), watch)?;
        let bound = chosen.bound.map(|bound| bound.min(better.cost));
        Ok(Chosen { bound, certificate: chosen.certificate, ..better })
    }

    /// Solves a task that has capacities. The `options` are for the same task without them.
    fn limit(
        &self,
        task: &CoverTask,
        search: &Search,
        options: core::Options<f64>,
        watch: &mut Watch,
    ) -> Result<Chosen> {
        let mut relax = |effort, watch: &mut Watch| {
            let chosen = self.run(task, effort, options, watch)?;
            let trips = self.trips(&chosen)?;
            let proof = chosen.bound.zip(chosen.certificate.and_then(Proof::plain));
            Ok(Relaxed { sites: chosen.sites, trips, cost: chosen.cost, proof })
        };
        let Solution { plan, allocation, proof, warning } = search.solve(&mut relax, watch)?;
        let (bound, certificate) = proof.unzip();
        Ok(Chosen {
            sites: plan.sites.clone(),
            unserved: allocation.unserved(),
            cost: plan.cost,
            bound,
            certificate,
            limited: Some(Limited { plan, allocation, warning }),
        })
    }

    fn run(
        &self,
        task: &CoverTask,
        effort: Effort,
        options: core::Options<f64>,
        watch: &mut Watch,
    ) -> Result<Chosen> {
        let options = options.seed(self.options.seed).gap(self.options.gap);
        let goal = (task.goal, task.open_costs.as_deref());
        let Covered { sites, unserved, cost, proof } =
            match self.coverer.solve(goal, effort, options, watch) {
                Err(error) if error.kind() == ErrorKind::Infeasible => {
                    return Err(self.obstacle(task, watch).unwrap_or(error));
                }
                covered => covered?,
            };
        // Room for what the verifier would round away.
        let loosen = |bound: f64| if bound.fract() == 0.0 { bound } else { bound * (1.0 - 1e-10) };
        let (bound, certificate) =
            proof.map(|(bound, proof)| (loosen(bound), Proof::Plain(proof))).unzip();
        let mut chosen = Chosen { sites, unserved, cost, bound, certificate, limited: None };
        if self.unfinished.is_some() {
            // A site whose trips were not known may cover more than the solver saw.
            let trips = self.trips(&chosen)?;
            chosen.unserved.retain(|&customer| !trips[customer].is_served());
            if let Goal::Sites(_) = task.goal {
                chosen.cost = weight_of(self.instance, chosen.unserved.iter().copied());
            }
        }
        Ok(chosen)
    }

    /// A warning if the rounding of decimal fractions may have changed the answer.
    pub(super) fn near_miss(
        &self,
        Chosen { sites, unserved, limited, .. }: &Chosen,
        watch: &Watch,
    ) -> Option<Message> {
        let (instance, radius) = (self.instance, self.options.stated.within);
        let own = match limited {
            Some(limited) => limited.warning.clone(),
            None => stranded::warn(
                instance,
                (sites, unserved),
                ("within", radius),
                &watch.deadline.bound,
            ),
        };
        own.or_else(|| stranded::note(instance, self.miss?, radius))
    }

    /// Why no sites meet a goal.
    fn obstacle(&self, task: &CoverTask, watch: &Watch) -> Option<Error> {
        let instance = self.instance;
        if self.unfinished.is_some() {
            return Some(AnySpace::stopped(instance));
        }
        let Goal::Share(share) = task.goal else {
            let remedy = Some("`share` or `p`");
            return stranded::refuse(instance, Some(task.within), remedy, &watch.deadline.check)
                .err();
        };
        let total = weight_of(instance, 0..instance.weights().len());
        let most = total - weight_of(instance, self.coverer.unreachable());
        // Rounded down, so that it can be asked for.
        let percent = text::number((1e6 * (most / total)).floor().min(999_999.0) / 1e4);
        let cause = format!(
            "all candidates together cover only {percent}% of the weight within {}, and not {}%; ",
            text::length(instance, task.within),
            text::rounded(100.0 * share, 12),
        );
        let cause = Message::plain(cause).advise("lower `share`, or raise `within`");
        Some(instance.blame(Error::from(cause).with_kind(ErrorKind::Infeasible)))
    }

    /// Each covered customer's trip to its site, which without capacities is the nearest.
    pub(super) fn trips(
        &self,
        Chosen { sites, unserved, limited, .. }: &Chosen,
    ) -> Result<Vec<Trip>> {
        if let Some(limited) = limited {
            return Ok(limited.allocation.loading.trips());
        }
        let radius = self.options.stated.within;
        let Some(network) = self.unfinished else {
            let mut trips = assign(self.solved, self.space, sites, radius)?;
            unserved.iter().for_each(|&customer| trips[customer] = Trip::UNSERVED);
            return Ok(trips);
        };
        let solved = cover_paths::of_sites(self.instance, (network, radius), sites)?;
        assign(&solved, &AnySpace::new(&solved, &mut Buffers::default())?, sites, radius)
    }
}

/// Each customer's trip to the nearest of these rising sites, if it has a route to one.
fn assign(
    instance: &Instance,
    space: &AnySpace,
    sites: &[usize],
    radius: f64,
) -> Result<Vec<Trip>> {
    let mut trips = nearest::all(instance, space, sites)?;
    for trip in trips.iter_mut().filter(|trip| trip.is_served()) {
        // Rounding may put a trip that is within the radius just beyond it.
        trip.distance = trip.distance.min(radius);
    }
    Ok(trips)
}
