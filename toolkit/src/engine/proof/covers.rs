//! A cover that another problem poses, and its tree.

use std::ops::ControlFlow;

use minisum_core::Real;
use minisum_core::cover::stepwise::{self, Errand, Order};
use minisum_core::cover::{self as core, Coverage};
use minisum_verifier::Stop;
use minisum_verifier::cover::Step;

use super::frontier::{Branch, Brancher, Place, Tree, Visited};
use crate::base::memory;
use crate::engine::steps;
use crate::{Error, ErrorKind, Progress, Result};

/// The candidates of each of a cover's customers, in rising order.
#[derive(Default)]
pub(super) struct Rows {
    ends: Vec<u32>,
    pairs: Vec<u32>,
}

impl Rows {
    pub(super) fn push(&mut self, row: impl IntoIterator<Item = u32>) {
        self.pairs.extend(row);
        self.ends.push(self.pairs.len() as u32);
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn terms(&self) -> usize {
        self.pairs.len()
    }

    pub(super) fn get(&self, row: usize) -> &[u32] {
        let start = row.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.pairs[start as usize..self.ends[row] as usize]
    }

    pub(super) fn coverage<'m, T: Real>(
        &'m self,
        (candidates, weights): (usize, &'m [T]),
        lent: &'m mut Vec<u8>,
    ) -> Result<Coverage<'m, T>> {
        *lent = memory::lend(Coverage::<T>::list_bytes_needed(self.len(), candidates))?;
        Coverage::from_lists(candidates, weights, &self.ends, &self.pairs, lent).map_err(explain)
    }
}

fn explain(error: core::Error) -> Error {
    Error::new(error).with_kind(ErrorKind::Limit)
}

/// The problem that a cover stands for.
pub(super) trait Host: Sync {
    /// Only a cover that costs less is of interest. It never rises.
    fn cutoff(&self) -> f64;

    /// The bound on the cover that is enough. It never rises.
    fn goal(&self) -> f64;

    /// Takes a cover that cost less than the cutoff when its visit began.
    fn offer(&mut self, sites: Vec<usize>, cost: f64);

    /// What the user is shown, when the cover has this bound.
    fn progress(&self, bound: f64) -> Progress;
}

pub(super) struct Cover<'a, T, H> {
    pub(super) coverage: Coverage<'a, T>,
    pub(super) goal: core::Goal<'a, T>,
    pub(super) options: core::Options<'a, T>,
    pub(super) host: H,
    /// The work of all visits so far.
    pub(super) work: u64,
}

pub(super) struct Finding {
    answer: Option<(Vec<usize>, f64)>,
    proof: Fragment,
    settled: f64,
    fork: Option<(Vec<u32>, f64)>,
    work: u64,
}

/// The steps of one visit, whose own cuts count from `first_cut`.
pub(super) struct Fragment {
    steps: Vec<Step>,
    first_cut: usize,
    bytes: usize,
}

/// Both of the core's floats, for a host that counts in `f64`.
pub(super) trait Figure: Real + Into<f64> {
    fn narrow(value: f64) -> Self;
}

impl Figure for f32 {
    fn narrow(value: f64) -> Self {
        value as Self
    }
}

impl Figure for f64 {
    fn narrow(value: f64) -> Self {
        value
    }
}

impl<T: Figure, H: Host> Cover<'_, T, H> {
    /// Runs an errand that is no side of a fork, for at most so much work. It ends early if `proceed`
    /// says so, when it is shown the cost of the best cover and the bound.
    pub(super) fn start(
        &mut self,
        (errand, work): (Errand<T>, u64),
        proceed: &mut dyn FnMut(&H, &Progress) -> bool,
    ) -> Result<Visited<Self>> {
        let memory = &mut memory::lend(self.bytes())?;
        let finding = self.run((errand, work), memory, &mut |it| proceed(&self.host, it))?;
        Ok(self.take(finding))
    }

    fn run(
        &self,
        (errand, work): (Errand<T>, u64),
        memory: &mut [u8],
        proceed: &mut dyn FnMut(&Progress) -> bool,
    ) -> Result<Finding> {
        let order = Order { errand, cutoff: T::narrow(self.host.cutoff()), work };
        let callback = &mut |state: &minisum_core::locate::Progress<T>| {
            let (cost, lower_bound) = (state.cost().map(T::into), state.lower_bound().map(T::into));
            match proceed(&Progress { cost, lower_bound, ..Progress::default() }) {
                true => ControlFlow::Continue(()),
                false => ControlFlow::Break(()),
            }
        };
        let problem = (&self.coverage, self.goal);
        let visit =
            stepwise::visit(problem, &self.options, order, memory, callback).map_err(explain)?;
        let sites = |sites: &[u32]| Vec::from_iter(sites.iter().map(|&site| site as usize));
        let (steps, mut items) = (visit.certificate.steps(), 0);
        let steps = steps::certificate(steps.inspect(|_| items += 1)).steps;
        Ok(Finding {
            answer: visit.answer.map(|(own, cost)| (sites(own), cost.into())),
            proof: Fragment { steps, first_cut: visit.first_cut, bytes: 20 * items },
            settled: visit.settled.into(),
            fork: visit.fork.map(|(words, bound)| (words.to_vec(), bound.into())),
            work: visit.work,
        })
    }
}

impl<T: Figure, H: Host> Brancher for Cover<'_, T, H> {
    type Fork = Vec<u32>;
    type Finding = Finding;
    type Proof = Fragment;

    fn bytes(&self) -> usize {
        core::bytes_wanted(&self.coverage).saturating_add(super::tuning::VISIT_BYTES)
    }

    fn visit(
        &self,
        (fork, is_first): (&Vec<u32>, bool),
        memory: &mut [u8],
        stop: &Stop,
    ) -> Result<Finding> {
        self.run((Errand::Side(fork, is_first), u64::MAX), memory, &mut |_| !stop.is_due())
    }

    fn take(&mut self, Finding { answer, proof, settled, fork, work }: Finding) -> Visited<Self> {
        self.work += work;
        answer.into_iter().for_each(|(sites, cost)| self.host.offer(sites, cost));
        let branch = fork.map(|(fork, bound)| Branch { bytes: 4 * fork.len(), fork, bound });
        Visited { bytes: proof.bytes, proof, settled, branch }
    }

    fn goal(&self) -> f64 {
        self.host.goal()
    }

    fn progress(&self, bound: f64) -> Progress {
        self.host.progress(bound)
    }
}

/// Joins the visits' steps, and numbers the cuts through all of them.
pub(super) fn certificate<T: Figure, H: Host>(tree: Tree<Cover<T, H>>) -> Vec<Step> {
    // For each cut on the way to the present step, its number in the whole.
    let (mut all, mut numbers, mut count) = (Vec::new(), Vec::new(), 0);
    for place in tree.into_preorder() {
        let Place::Node(Fragment { mut steps, first_cut, .. }, _) = place else {
            all.push(Step::End);
            continue;
        };
        numbers.truncate(first_cut);
        for step in &mut steps {
            match step {
                Step::Cuts(cuts) => {
                    for cut in cuts {
                        cut.cuts.iter_mut().for_each(|it| *it = numbers[*it]);
                        numbers.push(count);
                        count += 1;
                    }
                }
                Step::Forget(cuts) => cuts.iter_mut().for_each(|it| *it = numbers[*it]),
                Step::Bound(bound) => bound.cuts.iter_mut().for_each(|it| it.0 = numbers[it.0]),
                _ => {}
            }
        }
        all.extend(steps);
    }
    all
}
