//! The certificate: the best multipliers, and a tree on the candidates that they leave.

use core::marker::PhantomData;

use super::{Shared, Solver, end_bytes};
use crate::capacity::Certificate;
use crate::capacity::certificate::Log;
use crate::capacity::program::{FREE, Size};
use crate::capacity::tree::Tree;
use crate::capacity::tuning::*;
use crate::capacity::working_set::Rows;
use crate::locate::Method;
use crate::space::NONE;
use crate::support::tape::Tape;
use crate::support::{Bytes, copy};
use crate::{Real, Workers};

impl<'m, T: Real, W: Workers> Solver<'_, 'm, T, W> {
    /// Branches if that may pay and the memory allows, and writes the certificate.
    #[inline(never)]
    pub(super) fn prove(&mut self) -> Certificate<'m, T> {
        let problem = self.shared.problem;
        if self.bound == T::ZERO && !self.is_closed() {
            self.price(T::ZERO);
        }
        let mut tree = self.plan_tree();
        let mut log = self.begin_log(&mut tree);
        let mut bound = -T::INFINITY;
        if let Some((size, least)) = tree {
            let deadline = match self.options.method {
                Method::Exact => u64::MAX,
                _ => self.shared.clock.work + self.effort(TREE_WORK),
            };
            bound = self.shared.with_engine(
                size,
                true,
                self.scratch.scratch(),
                &mut |engine, mut arena, clock| {
                    engine.relaxation.is_whole = !problem.rules.is_split;
                    Tree::new(size, &mut arena)
                        .prove(engine, &mut log, deadline, clock)
                        .lesser(least)
                },
            );
        }
        if bound <= self.bound {
            log.truncate(0);
            log.multipliers(&self.proven, self.shared.is_whole);
            log.leaf();
        }
        self.bound = self.bound.greater(bound);
        Certificate {
            words: log.0.unwrap_or_default().into_words(),
            orders: problem.orders,
            real: PhantomData,
        }
    }

    /// Takes the memory that a tree and the last steps leave, and writes what comes before the tree. If
    /// that is too little, there is no tree.
    #[inline(never)]
    fn begin_log(&mut self, tree: &mut Option<(Size, T)>) -> Log<'m> {
        let (customers, candidates) = (self.proven.len(), self.shared.problem.sites.len());
        let root = Log::node_words::<T>(customers, candidates);
        let needed = tree.map_or(Bytes::NONE, |(size, _)| {
            Rows::<T>::bytes(size, true).and(Tree::<T>::bytes(size))
        });
        let needed = needed.or(end_bytes::<T>(customers, candidates));
        let words = (self.scratch.bytes_left().saturating_sub(needed.net()) / 8 * 2).max(root);
        let mut log = Log(Some(Tape::new(self.scratch.dirty(words).into_slice())));
        *tree = tree.filter(|_| words >= 3 * root);

        let is_closed = |&site: &u32| self.shared.set.is_member[site as usize] == 0;
        let closed = || (0..candidates as u32).filter(is_closed);
        if tree.is_some()
            && let Some(first) = closed().next()
        {
            // The multipliers that close these are the root's. Its branch has no first case.
            log.multipliers(&self.proven, self.shared.is_whole);
            closed().for_each(|site| log.fix(site, false));
            log.branch(first, NONE);
            log.leaf();
        }
        log
    }

    /// Keeps as members the candidates that the bound does not close. Gives the size of their whole
    /// program if a tree on it is worth trying, and the least bound of the others.
    #[inline(never)]
    fn plan_tree(&mut self) -> Option<(Size, T)> {
        let is_exact = self.options.method == Method::Exact;
        let problem = self.shared.problem;
        if self.is_closed()
            || !self.shared.clock.proceed()
            || !is_exact && problem.customers.len() > TREE_CUSTOMERS
        {
            return None;
        }
        copy(&mut self.shared.multipliers, &self.proven);
        let priced = self.price(T::INFINITY)?;
        let Shared { set, best, survey, .. } = &mut self.shared;
        let (cutoff, mut least) = (problem.rules.cutoff(best.score.cost), T::INFINITY);
        for site in 0..problem.sites.len() {
            let (is_chosen, sum) = self.selection.flip(site);
            let is_free = problem.sites.states[site] == FREE && best.is_open[site] == 0;
            let closes = is_free && !is_chosen && priced.base + sum >= cutoff;
            set.is_member[site] = u8::from(!closes);
            least = if closes { least.lesser(priced.base + sum) } else { least };
        }
        set.radii.fill(T::INFINITY);
        let most = if is_exact { self.scratch.bytes_left() / 32 } else { SMALL_ARCS }
            .min(NONE as usize / 2);
        let size = set.count(problem, *survey, best, most);
        let root =
            Bytes::NONE.array::<u32>(Log::node_words::<T>(size.customers, problem.sites.len()));
        let bytes = Rows::<T>::bytes(size, true).and(Tree::<T>::bytes(size)).and(root.times(4));
        (size.arcs <= most && size.sites > 0 && self.scratch.holds(bytes)).then_some((size, least))
    }
}
