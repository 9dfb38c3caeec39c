//! The answer to a covering problem.

use super::goal::Posed;
use super::program::Limit;
use super::pulse::Pulse;
use super::{Certificate, Coverage};
use crate::Real;
use crate::support::{Arena, Sum};

/// Chosen sites, their cost, and a bound with its proof. It lives in the memory that was lent.
#[derive(Clone, Copy, Debug)]
pub struct Plan<'m, T> {
    sites: &'m [u32],
    group_of: &'m [u32],
    /// For each group.
    is_covered: &'m [u8],
    cost: T,
    covered: T,
    proof: Option<(T, Certificate<'m, T>)>,
}

impl<'m, T: Real> Plan<'m, T> {
    /// Works out what the candidates at these positions achieve.
    #[inline(never)]
    pub(super) fn new(
        coverage: &Coverage<'m, T>,
        posed: &Posed<T>,
        answer: &[u32],
        proof: Option<(T, Certificate<'m, T>)>,
        pulse: &Pulse<T>,
        mut arena: Arena<'m>,
    ) -> Self {
        const OPEN: u8 = 1;
        const EXISTING: u8 = 2;
        let index =
            |position: u32| coverage.candidates.get(position as usize).map_or(0, |&it| it as usize);
        let mut marks = arena.filled(coverage.candidates.len(), 0);
        answer.iter().for_each(|&site| marks[index(site)] = OPEN);
        posed.existing.iter().for_each(|&site| marks[site] = EXISTING);
        // Fewer than p sites may cover all that can be.
        let closed = marks.iter_mut().filter(|mark| **mark == 0);
        closed.take(posed.p.saturating_sub(answer.len())).for_each(|mark| *mark = OPEN);

        let mut is_covered = arena.dirty(coverage.weights.len());
        let (mut covered, mut lost) = (Sum::default(), Sum::default());
        for (group, &weight) in coverage.weights.iter().enumerate() {
            let has_site = coverage.of(group).iter().any(|&it| marks[index(it)] != 0);
            is_covered[group] = u8::from(has_site);
            pulse.count_terms(coverage.of(group).len());
            *(if has_site { &mut covered } else { &mut lost }) += weight;
        }
        let sites = || (0..marks.len()).filter(|&site| marks[site] != 0);
        let opening = Sum::of(sites().map(|site| posed.amount(site, marks[site] == EXISTING)));
        pulse.count(marks.len());
        let cost = if posed.limit == Limit::Sites { lost.value() } else { opening };
        Self {
            sites: arena.collect(marks.len(), sites().map(|site| site as u32)),
            group_of: coverage.group_of,
            is_covered: is_covered.into_slice(),
            cost,
            covered: covered.value(),
            proof: proof.map(|(bound, proof)| (bound.lesser(cost).greater(T::ZERO), proof)),
        }
    }

    /// The open candidates, existing ones included, in rising order.
    pub fn sites(&self) -> impl ExactSizeIterator<Item = usize> + use<'m, T> {
        self.sites.iter().map(|&site| site as usize)
    }

    /// The customers that no site covers, in rising order.
    pub fn unserved(&self) -> impl Iterator<Item = usize> + use<'m, T> {
        let (groups, is_covered) = (self.group_of.iter().enumerate(), self.is_covered);
        groups.filter(move |it| is_covered.get(*it.1 as usize) == Some(&0)).map(|it| it.0)
    }

    /// What the goal minimises: the opening costs, or the weight that is left out.
    pub fn cost(&self) -> T {
        self.cost
    }

    /// The weight that the sites cover.
    pub fn covered(&self) -> T {
        self.covered
    }

    /// A cost that no answer can beat, if the method looked for one.
    pub fn lower_bound(&self) -> Option<T> {
        self.proof.map(|proof| proof.0)
    }

    /// The proof of the lower bound.
    pub fn certificate(&self) -> Option<Certificate<'m, T>> {
        self.proof.map(|proof| proof.1)
    }
}
