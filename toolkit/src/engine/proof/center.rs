//! The center, as covers of some of its customers.
//!
//! A search shortens the radius. Sites that cover the subset but leave others out add those to it. A
//! radius at which the subset needs more than p sites is a bound for all. An exact solve grows the tree
//! of the radius just below the best, and in between proves lower ones, so that the bound rises.

use minisum_core::locate::{Method, Options};
use minisum_verifier::locate::{self as exact, Certificate};

use super::positions;
use super::radii::{Effort, Question, Reply};
use super::subset::Subset;
use super::tuning::*;
use crate::base::Watch;
use crate::engine::index::with_index;
use crate::engine::referee::referee;
use crate::engine::run::{Found, Run};
use crate::{Instance, Progress, Result};

/// Whether covers give the bound, and the core only a start.
pub(super) fn replaces_bound(run: &Run) -> bool {
    let pairs = run.instance.customers().len().saturating_mul(run.instance.candidates().len());
    let (pairs, p) = (run.instance.trips().map_or(pairs, |it| it.len()), run.task.p.unwrap_or(1));
    let is_dense = pairs / p > ALL_PAIRS;
    if is_dense { p <= SUBSET_SITES } else { run.method == Method::Exact && pairs > SMALL_PAIRS }
}

pub(super) fn solve(
    run: &Run,
    mut found: Found,
    options: Options<f64>,
    watch: &mut Watch,
) -> Result<Found> {
    let (bound, mut certificate) = found.proof.take().unwrap_or_default();
    let (sites, bound, proof) = with_index(run.instance, run.space, |index| {
        let order = index.orders()[1].to_vec();
        let positions = positions(&order);
        let place = |sites: &[usize]| Vec::from_iter(sites.iter().map(|&it| positions[it]));
        let mut center = Center {
            instance: run.instance,
            subset: Subset::new(index, place(&found.sites), place(&run.task.existing), found.cost),
            order,
            gap: options.stated_gap(),
            seed: options.stated_seed(),
            bound,
            proof: None,
        };
        center.run(run.method, replaces_bound(run), watch)?;
        let sites = center.subset.sites.iter().map(|&it| center.order[it] as usize);
        Ok((Vec::from_iter(sites), center.bound, center.proof))
    })?;
    if proof.is_some() {
        certificate = Certificate::default();
        certificate.subset = proof;
    }
    if sites != found.sites {
        found = run.evaluate(&sites, options)?;
    }
    let proof = (run.method != Method::Quick).then_some((bound.min(found.cost), certificate));
    Ok(Found { proof, ..found })
}

struct Center<'a> {
    instance: &'a Instance,
    subset: Subset<'a>,
    /// The index of each candidate.
    order: Vec<u32>,
    gap: f64,
    /// It changes with each use.
    seed: u64,
    bound: f64,
    /// `None` while the bound is the core's.
    proof: Option<exact::Subset>,
}

impl Center<'_> {
    fn run(&mut self, method: Method, needs_bound: bool, watch: &mut Watch) -> Result<()> {
        if method != Method::Exact && !self.subset.is_all() && self.subset.p > SUBSET_SITES {
            return Ok(());
        }
        self.shorten(QUICK_SEARCH, watch)?;
        if method == Method::Quick {
            return Ok(());
        }
        // The answer is often the best already, and a root proves that sooner than a search fails.
        let has_bound = needs_bound || method == Method::Exact;
        if has_bound {
            self.try_radius(self.top(), RUNG_WORK, watch)?;
        }
        self.shorten(FULL_SEARCH, watch)?;
        if has_bound {
            self.raise_bound(RUNG_WORK, BOUND_WORK, watch)?;
        }
        while method == Method::Exact && self.is_open(watch) && self.prove_top(watch)? {}
        Ok(())
    }

    /// The radius that ends the solve if it is proven too short.
    fn top(&self) -> f64 {
        let radius = self.subset.radius;
        self.subset.under(radius).min(self.subset.under(radius * (1.0 - self.gap * 0.999)))
    }

    /// Whether there is a gap to close, and time to do so.
    fn is_open(&self, watch: &mut Watch) -> bool {
        let is_whole = self.subset.index.is_whole();
        let is_proven = if is_whole { self.bound > self.top() } else { self.bound >= self.top() };
        !is_proven && self.subset.radius > 0.0 && watch.see(&self.progress()).is_continue()
    }

    fn progress(&self) -> Progress {
        let lower_bound = (self.bound > 0.0).then_some(self.bound);
        Progress { cost: Some(self.subset.radius), lower_bound, ..Progress::default() }
    }

    fn effort(&mut self, work: u64) -> Effort {
        self.seed = self.seed.wrapping_add(1);
        Effort { seed: self.seed, work, shown: self.progress() }
    }

    /// Searches at ever smaller cuts of the radius, with so much work for each pair and at most.
    fn shorten(&mut self, (each, most): (u64, u64), watch: &mut Watch) -> Result<()> {
        let mut left = most * SEARCHES;
        for (cut, share) in CUTS {
            let mut start = None;
            while left > 0 && self.is_open(watch) {
                let radius = self.subset.under(self.subset.radius * (1.0 - cut));
                // Nothing is proven here, so a close call may go either way.
                let question = Question::new(&self.subset, radius, &|_, _| false);
                let Some(mut question) = question.filter(|_| radius >= self.bound) else { break };
                start.into_iter().for_each(|sites| question.start_from(sites));
                let work = (question.pairs().saturating_mul(each).min(most) as f64 * share) as u64;
                let (sites, work) = question.search(self.effort(work), watch)?;
                left = left.saturating_sub(work);
                start = sites.filter(|sites| self.subset.offer(sites.clone(), radius));
                if start.is_none() {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Bisects between the bound and the best radius, with so much work for each radius and in all.
    fn raise_bound(&mut self, each: u64, mut left: u64, watch: &mut Watch) -> Result<()> {
        let (mut high, mut gap) = (f64::INFINITY, FIRST_GAP);
        while left > 0 && self.is_open(watch) {
            high = high.min(self.top());
            let (low, best) = (self.bound, self.subset.radius);
            let radius = ((low + high) / 2.0).max(high * (1.0 - gap));
            let radius = if self.subset.index.is_whole() { radius.floor() } else { radius };
            if high - low < (best - low) * LAST_RUNG || radius >= high {
                break;
            }
            let (is_decided, work) = self.try_radius(radius, each, watch)?;
            left = left.saturating_sub(work);
            if !is_decided {
                (high, gap) = (radius, 2.0 * gap);
            }
        }
        Ok(())
    }

    /// Spends about so much work on a radius. Returns whether that told anything, and what it took.
    fn try_radius(&mut self, radius: f64, work: u64, watch: &mut Watch) -> Result<(bool, u64)> {
        let Some(question) = self.ask(radius).filter(|_| self.is_open(watch)) else {
            return Ok((false, work));
        };
        let effort = self.effort(work);
        let (reply, work) =
            question.decide((effort, &self.order), watch, &mut |done, _, _| Ok(done < work))?;
        Ok((self.learn(radius, reply), work))
    }

    /// Grows the tree of the top radius. Returns whether that told anything.
    fn prove_top(&mut self, watch: &mut Watch) -> Result<bool> {
        let (radius, effort, order) = (self.top(), self.effort(u64::MAX), self.order.clone());
        let Some(question) = self.ask(radius) else { return Ok(false) };
        let (best, mut pause) = (self.subset.radius, RUNG_WORK * TOP_PARTS * 2);
        let goes_on = &mut |done: u64, shown: &mut Progress, watch: &mut Watch| {
            if done > pause {
                let work = pause / TOP_PARTS / 2;
                self.raise_bound(work, work, watch)?;
                (pause, *shown) = (2 * pause, self.progress());
            }
            Ok(self.subset.radius == best)
        };
        let (reply, _) = question.decide((effort, &order), watch, goes_on)?;
        let is_news = self.learn(radius, reply) || self.subset.radius < best;
        if is_news {
            self.shorten(QUICK_SEARCH, watch)?;
        }
        Ok(is_news)
    }

    /// The question, with exactly the verifier's pairs.
    fn ask(&self, radius: f64) -> Option<Question> {
        Question::new(&self.subset, radius, &referee(self.instance, radius))
            .filter(|_| radius >= 0.0)
    }

    /// Returns whether the reply was news.
    fn learn(&mut self, radius: f64, reply: Reply) -> bool {
        match reply {
            Reply::Yes(sites) => self.subset.offer(sites, radius),
            Reply::No(proof) => {
                let bound =
                    if self.subset.index.is_whole() { radius.floor() + 1.0 } else { radius };
                let is_news = bound > self.bound;
                if is_news {
                    (self.bound, self.proof) = (bound, Some(proof));
                }
                is_news
            }
            Reply::Unknown => false,
        }
    }
}
