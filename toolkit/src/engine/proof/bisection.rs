//! The center, as covers of some of its customers.
//!
//! A search shortens the radius. Sites that cover the subset but leave others out add those to it. A
//! radius at which the subset needs more than p sites is a bound for all. An exact solve grows the tree
//! of the radius just below the best, and in between proves lower ones, so that the bound rises.

use minisum_core::locate::Method;
use minisum_verifier::locate as exact;

use super::radii::{Effort, Question, Reply};
use super::subset::Subset;
use super::tuning::*;
use crate::base::Watch;
use crate::{Progress, Result};

/// Says whether a customer is within some radius of a candidate, by index.
pub(super) type Referee<'a> = Box<dyn Fn(usize, usize) -> bool + Sync + 'a>;

pub(super) struct Center<'a> {
    pub(super) referee: &'a dyn Fn(f64) -> Referee<'a>,
    pub(super) subset: Subset<'a>,
    pub(super) gap: f64,
    /// It changes with each use.
    pub(super) seed: u64,
    pub(super) bound: f64,
    /// `None` while the bound is the core's.
    pub(super) proof: Option<exact::Subset>,
}

impl Center<'_> {
    /// An exact solve always gets a bound, and the default method if it `needs_bound`.
    pub(super) fn run(
        &mut self,
        method: Method,
        needs_bound: bool,
        watch: &mut Watch,
    ) -> Result<()> {
        if method != Method::Exact && !self.subset.is_all() && self.subset.p > SUBSET_SITES {
            return Ok(());
        }
        self.shorten(QUICK_SEARCH, watch)?;
        if method == Method::Quick {
            return Ok(());
        }
        // Where a radius is soon decided, that ends the solve long before a full search would fail.
        let has_bound = needs_bound || method == Method::Exact;
        let work = if method == Method::Exact { u64::MAX } else { BOUND_WORK };
        if has_bound {
            // Whenever the time ends, there should be some bound.
            for share in FIRST_RADII {
                if self.bound == 0.0 && self.is_open(watch) {
                    self.try_radius(
                        self.subset.under(self.subset.radius * share),
                        RUNG_WORK / 4,
                        watch,
                    )?;
                }
            }
            self.bisect(RUNG_WORK, work, true, watch)?;
        }
        self.shorten(FULL_SEARCH, watch)?;
        if has_bound {
            self.bisect(RUNG_WORK, work, false, watch)?;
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
            while left > 0 && self.is_open(watch) {
                let radius = self.subset.under(self.subset.radius * (1.0 - cut));
                if radius < self.bound {
                    break;
                }
                // Nothing is proven here, so a close call may go either way.
                let Some(question) = Question::new(&self.subset, radius, &|_, _| false) else {
                    break;
                };
                let work = (question.pairs().saturating_mul(each).min(most) as f64 * share) as u64;
                let (sites, work) = question.search(self.effort(work), watch)?;
                left = left.saturating_sub(work);
                if !sites.is_some_and(|sites| self.subset.offer(sites, radius)) {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Decides radii between the bound and the best, with so much work for each and in all. If it
    /// `is_hopeful`, it tries the top first and after each proof, and ends at a radius that it cannot decide.
    fn bisect(
        &mut self,
        each: u64,
        mut left: u64,
        is_hopeful: bool,
        watch: &mut Watch,
    ) -> Result<()> {
        let (mut high, mut gap, mut tries_top) = (f64::INFINITY, FIRST_GAP, is_hopeful);
        while left > 0 && self.is_open(watch) {
            high = high.min(self.top());
            let (low, best) = (self.bound, self.subset.radius);
            let middle = ((low + high) / 2.0).max(high * (1.0 - gap));
            let middle = if self.subset.index.is_whole() { middle.floor() } else { middle };
            if !is_hopeful
                && (best - low < best * NARROW_GAP || high - low < (best - low) * LAST_RUNG)
            {
                break;
            }
            let radius = if tries_top { high } else { middle };
            let (is_decided, work) = self.try_radius(radius, each, watch)?;
            left = left.saturating_sub(work);
            match is_decided {
                false if is_hopeful || radius >= high => break,
                false => (high, gap) = (radius, 2.0 * gap),
                true if self.subset.radius < best => tries_top = false,
                true => tries_top |= is_hopeful && self.bound > low,
            }
        }
        Ok(())
    }

    /// Spends about so much work on a radius. Returns whether that told anything, and what it took.
    fn try_radius(&mut self, radius: f64, work: u64, watch: &mut Watch) -> Result<(bool, u64)> {
        let Some(question) = self.ask(radius) else { return Ok((false, work)) };
        let (each, most) = QUICK_SEARCH;
        let effort = self.effort(question.pairs().saturating_mul(each).min(most));
        let (sites, searched) = question.search(effort, watch)?;
        let (reply, work) = match sites {
            Some(sites) => (Reply::Yes(sites), 0),
            None => {
                let effort = (self.effort(work), self.subset.order());
                question.decide(effort, watch, &mut |done, _, _| Ok(done < work))?
            }
        };
        Ok((self.learn(radius, reply), searched + work))
    }

    /// Grows the tree of the top radius. Returns whether that told anything.
    fn prove_top(&mut self, watch: &mut Watch) -> Result<bool> {
        let (radius, effort, order) =
            (self.top(), self.effort(u64::MAX), self.subset.order().to_vec());
        let Some(question) = self.ask(radius) else { return Ok(false) };
        let (best, mut pause) = (self.subset.radius, RUNG_WORK * TOP_PARTS * 2);
        let goes_on = &mut |done: u64, shown: &mut Progress, watch: &mut Watch| {
            if done > pause {
                let work = pause / TOP_PARTS / 2;
                self.bisect(work, work, false, watch)?;
                (pause, *shown) = (2 * pause, self.progress());
            }
            Ok(self.subset.radius == best)
        };
        let (reply, _) = question.decide((effort, &order), watch, goes_on)?;
        let is_news = self.learn(radius, reply) || self.subset.radius < best;
        if is_news {
            self.bisect(RUNG_WORK, u64::MAX, true, watch)?;
        }
        Ok(is_news)
    }

    /// The question, with exactly the verifier's pairs.
    fn ask(&self, radius: f64) -> Option<Question> {
        Question::new(&self.subset, radius, &(self.referee)(radius)).filter(|_| radius >= 0.0)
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
