//! Whether p sites can have a subset of the customers within one radius.

use minisum_core::cover::stepwise::Errand;
use minisum_core::cover::{Goal, Options};
use minisum_core::locate::facility::OpenCost;
use minisum_verifier::cover::{Reduction, Step};
use minisum_verifier::locate as exact;

use super::covers::{self, Cover, Host, Rows};
use super::frontier::Tree;
use super::subset::Subset;
use super::tuning::*;
use crate::base::Watch;
use crate::{Progress, Result};

/// Unit costs need few digits, and `f32` has twice the lanes.
type Count = f32;

/// The cover of one radius.
pub(super) struct Question {
    radius: f64,
    rows: Rows,
    weights: Vec<Count>,
    /// The indexes of its customers.
    customers: Vec<usize>,
    existing: Vec<usize>,
    start: Vec<usize>,
    candidates: usize,
    /// How many sites may open besides the existing ones.
    allowed: usize,
}

pub(super) enum Reply {
    /// These sites do, by position.
    Yes(Vec<usize>),
    No(exact::Subset),
    Unknown,
}

/// What a question is asked with.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    pub(super) seed: u64,
    /// The most work of the search, or of the tree's root.
    pub(super) work: u64,
    /// What the user is shown meanwhile.
    pub(super) shown: Progress,
}

impl Question {
    /// `None` if it would have too many pairs.
    pub(super) fn new(
        subset: &Subset,
        radius: f64,
        referee: &(dyn Fn(usize, usize) -> bool + Sync),
    ) -> Option<Self> {
        let order = subset.index.orders()[0];
        Some(Self {
            radius,
            rows: subset.rows(radius, referee)?,
            weights: vec![1.0; subset.customers.len()],
            customers: subset.customers.iter().map(|&it| order[it] as usize).collect(),
            existing: subset.existing.clone(),
            start: subset.sites.clone(),
            candidates: subset.candidates(),
            allowed: subset.p - subset.existing.len(),
        })
    }

    pub(super) fn pairs(&self) -> u64 {
        self.rows.terms() as u64
    }

    /// Starts the search from other sites than the best.
    pub(super) fn start_from(&mut self, sites: Vec<usize>) {
        self.start = sites;
    }

    /// Looks for sites. Returns them, and the work that it took.
    pub(super) fn search(
        &self,
        effort: Effort,
        watch: &mut Watch,
    ) -> Result<(Option<Vec<usize>>, u64)> {
        self.with_cover(effort, watch, |cover, watch| {
            cover.start((Errand::Search, effort.work), &mut |_, _| {
                watch.see(&effort.shown).is_continue()
            })?;
            Ok((cover.host.sites.take(), cover.work + self.pairs() * PAIR_WORK))
        })
    }

    /// Grows a tree for as long as `goes_on` says so, when it is told the work so far. `order` has
    /// the index of each candidate. Returns the work too.
    pub(super) fn decide(
        &self,
        (effort, order): (Effort, &[u32]),
        watch: &mut Watch,
        goes_on: &mut dyn FnMut(u64, &mut Progress, &mut Watch) -> Result<bool>,
    ) -> Result<(Reply, u64)> {
        self.with_cover(effort, watch, |cover, watch| {
            let enough = self.allowed as f64;
            let proceed = &mut |_: &_, it: &Progress| {
                it.cost.is_none_or(|cost| cost > enough) && watch.see(&effort.shown).is_continue()
            };
            let mut tree = Tree::new(cover.start((Errand::Root, effort.work), proceed)?);
            let is_open = |tree: &Tree<_>, host: &Sites| tree.bound() < host.goal();
            while is_open(&tree, &cover.host) && goes_on(cover.work, &mut cover.host.shown, watch)?
            {
                if !tree.grow(cover, tree.len() + 1, watch)? {
                    break;
                }
            }
            let reply = match cover.host.sites.take() {
                Some(sites) => Reply::Yes(sites),
                None if is_open(&tree, &cover.host) => Reply::Unknown,
                None => Reply::No(self.proof(covers::certificate(tree), order)),
            };
            Ok((reply, cover.work + self.pairs() * PAIR_WORK))
        })
    }

    fn with_cover<R>(
        &self,
        Effort { seed, shown, .. }: Effort,
        watch: &mut Watch,
        work: impl FnOnce(&mut Cover<Count, Sites>, &mut Watch) -> Result<R>,
    ) -> Result<R> {
        let (stop, lent) = (watch.deadline.search.clone(), &mut Vec::new());
        let is_due = || stop.is_due();
        let options = Options::default().seed(seed).give_up(&is_due);
        let mut cover = Cover {
            coverage: self.rows.coverage((self.candidates, &self.weights), lent)?,
            goal: Goal::Everyone(OpenCost::Same(1.0)),
            options: options.existing(&self.existing).start(&self.start),
            host: Sites { allowed: self.allowed as f64, sites: None, shown },
            work: 0,
        };
        work(&mut cover, watch)
    }

    fn proof(&self, mut steps: Vec<Step>, order: &[u32]) -> exact::Subset {
        let rename = |candidate: &mut usize| *candidate = order[*candidate] as usize;
        for step in &mut steps {
            match step {
                Step::Branch(candidate) => rename(candidate),
                Step::Bound(bound) => {
                    bound.close.iter_mut().chain(&mut bound.open).for_each(rename)
                }
                Step::Reduce(reductions) => {
                    for reduction in reductions {
                        if let Reduction::Dominated(worse, better) = reduction {
                            [worse, better].into_iter().for_each(rename);
                        }
                    }
                }
                _ => {}
            }
        }
        let mut proof = exact::Subset::default();
        (proof.within, proof.customers, proof.steps) = (self.radius, self.customers.clone(), steps);
        proof
    }
}

/// Wants any cover with the sites that are allowed.
struct Sites {
    allowed: f64,
    sites: Option<Vec<usize>>,
    shown: Progress,
}

impl Host for Sites {
    fn cutoff(&self) -> f64 {
        self.allowed + 1.0
    }

    fn goal(&self) -> f64 {
        // The bounds are whole numbers.
        if self.sites.is_some() { f64::NEG_INFINITY } else { self.allowed + 0.5 }
    }

    fn offer(&mut self, sites: Vec<usize>, _: f64) {
        self.sites.get_or_insert(sites);
    }

    fn progress(&self, _: f64) -> Progress {
        self.shown
    }
}
