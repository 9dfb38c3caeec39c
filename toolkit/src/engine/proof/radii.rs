//! Whether p sites can have a subset of the customers within one radius.

use minisum_core::cover::stepwise::Errand;
use minisum_core::cover::{Goal, Options};
use minisum_core::locate::facility::OpenCost;
use minisum_verifier::cover::{Reduction, Step};
use minisum_verifier::locate as exact;

use super::covers::{self, Cover, Host};
use super::frontier::Tree;
use super::subset::Subset;
use super::thinning::Thinned;
use super::tuning::*;
use crate::base::Watch;
use crate::{Progress, Result};

/// Unit costs need few digits, and `f32` has twice the lanes.
type Count = f32;

/// The cover of one radius.
pub(super) struct Question {
    radius: f64,
    /// The indexes of its customers.
    customers: Vec<usize>,
    thinned: Thinned,
    /// How many pairs there were before.
    listed: u64,
    weights: Vec<Count>,
    start: Vec<usize>,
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
        let (customers, rows) = subset.rows(radius, referee)?;
        let (listed, weights) = (rows.terms() as u64, vec![1.0; rows.len()]);
        let thinned = Thinned::new(rows, subset.order().len());
        let (start, allowed) =
            (thinned.places_of(&subset.latest), subset.p - subset.existing.len());
        Some(Self { radius, customers, thinned, listed, weights, start, allowed })
    }

    pub(super) fn pairs(&self) -> u64 {
        self.thinned.rows.terms() as u64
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
            let sites = cover.host.sites.take().map(|sites| self.positions(sites));
            Ok((sites, cover.work + self.listed * PAIR_WORK))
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
                Some(sites) => Reply::Yes(self.positions(sites)),
                None if is_open(&tree, &cover.host) => Reply::Unknown,
                None => Reply::No(self.proof(covers::certificate(tree), order)),
            };
            Ok((reply, cover.work))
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
            coverage: self.thinned.rows.coverage((self.thinned.kept.len(), &self.weights), lent)?,
            goal: Goal::Everyone(OpenCost::Same(1.0)),
            options: options.start(&self.start),
            host: Sites { allowed: self.allowed as f64, sites: None, shown },
            work: 0,
        };
        work(&mut cover, watch)
    }

    fn positions(&self, places: Vec<usize>) -> Vec<usize> {
        places.into_iter().map(|place| self.thinned.kept[place]).collect()
    }

    fn proof(&self, mut steps: Vec<Step>, order: &[u32]) -> exact::Subset {
        let Thinned { kept, dominated, .. } = &self.thinned;
        let rename = |place: &mut usize| *place = order[kept[*place]] as usize;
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
        let reduction =
            |&(a, b): &(usize, usize)| Reduction::Dominated(order[a] as usize, order[b] as usize);
        if !dominated.is_empty() {
            steps.insert(0, Step::Reduce(dominated.iter().map(reduction).collect()));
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
