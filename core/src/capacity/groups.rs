//! A smaller problem to start from, where each site has very many customers.
//!
//! Neighbours in the order of the space become one divisible customer, which stands at the one in
//! their middle. Where the order has no neighbourhoods, that makes a sample.

use core::ops::Range;

use super::load::Load;
use super::problem::Problem;
use super::program::{Customers, OPEN, Rules, Sites};
use super::solution::Solution;
use super::survey::{Survey, Visit};
use crate::Real;
use crate::cover::pulse::Pulse;
use crate::support::list::List;
use crate::support::{Arena, Array, Bytes, LANES, Lanes, lanes_in, parts_of};

/// The steps that a customer takes in the search for its group's middle.
const MEMBER_STEPS: usize = 8;

/// The groups, as a space.
pub(super) struct Groups<'a, T> {
    survey: &'a mut dyn Survey<T>,
    /// A group has 2 to this power customers.
    pub(super) bits: u32,
    /// The customer that each group stands at.
    heads: &'a [u32],
    /// The candidates that are kept.
    pub(super) candidates: &'a [u32],
}

impl<'a, T: Real> Groups<'a, T> {
    pub(super) const fn bytes(groups: usize, candidates: usize) -> Bytes {
        Problem::<T>::bytes(groups, candidates).array::<u32>(groups).array::<u32>(candidates)
    }

    /// Makes the groups, and their problem. It has the `start`'s sites, and about as many other
    /// candidates as groups.
    pub(super) fn new(
        problem: &Problem<T>,
        survey: &'a mut dyn Survey<T>,
        start: &Solution<T>,
        bits: u32,
        pulse: &Pulse<T>,
        arena: &mut Arena<'a>,
    ) -> (Self, Problem<'a, T>) {
        let (all, count) = (&problem.customers, parts_of(problem.customers.len(), 1 << bits));
        let (mut customers, mut heads) = (Customers::new(count, arena), arena.dirty(count));
        for group in 0..count {
            let members = || group << bits..all.len().min((group + 1) << bits);
            let sum = |of: &Array<T>| members().fold(T::ZERO, |sum, it| sum + of[it]);
            customers.demands.set(group, members().map(|it| all.demands.loads[it]).sum::<Load>());
            customers.weights.set(group, members().map(|it| all.weights.loads[it]).sum::<Load>());
            (customers.rates[group], customers.penalties[group]) =
                (sum(&all.rates), sum(&all.penalties));
            heads[group] = middle(survey, &all.rates, members()) as u32;
            pulse.count(MEMBER_STEPS << bits);
        }
        customers.total = all.total;
        let heads = &*heads.into_slice();
        let candidates = pick_candidates(&problem.sites, start, heads, bits, all.len(), arena);
        let sites = problem.sites.among(candidates, all.total, arena);
        let rules = Rules { is_split: true, grain: T::ZERO, floor: T::ZERO, ..problem.rules };
        let Problem { scale, longest, is_cover, .. } = *problem;
        (
            Self { survey, bits, heads, candidates },
            Problem { rules, customers, sites, orders: [&[]; 2], scale, longest, is_cover },
        )
    }
}

/// The heaviest customer, or the one nearest to the centre of weight if that is nearer to all.
fn middle<T: Real>(survey: &dyn Survey<T>, weights: &Array<T>, members: Range<usize>) -> usize {
    let (mut centre, mut total) = (survey.point(members.start), T::ZERO);
    for member in members.clone().filter(|&it| weights[it] > T::ZERO) {
        total += weights[member];
        let share = weights[member] / total;
        centre
            .iter_mut()
            .zip(survey.point(member))
            .for_each(|(mean, at)| *mean += (at - *mean) * share);
    }
    let distance = |from: [T; 3], member: usize| {
        let squares =
            from.iter().zip(survey.point(member)).map(|(&from, to)| (to - from) * (to - from));
        squares.fold(T::ZERO, |sum, it| sum + it).sqrt()
    };
    let least = |key: &dyn Fn(usize) -> T| {
        members.clone().reduce(|a, b| if key(b) < key(a) { b } else { a })
    };
    let [central, heaviest] =
        [least(&|it| distance(centre, it)), least(&|it| -weights[it])].map(|it| it.unwrap_or(0));
    let travel = |head: usize| {
        members
            .clone()
            .fold(T::ZERO, |sum, it| sum + weights[it] * distance(survey.point(head), it))
    };
    if travel(central) < travel(heaviest) { central } else { heaviest }
}

/// The start's sites, and from each run of candidates the one whose capacity is cheapest, or
/// largest. Of equal ones a head is taken, which is in the middle if candidates are customers.
fn pick_candidates<'a, T: Real>(
    sites: &Sites<T>,
    start: &Solution<T>,
    heads: &[u32],
    bits: u32,
    customers: usize,
    arena: &mut Arena<'a>,
) -> &'a [u32] {
    let run = if sites.len() == customers { 1 << bits } else { parts_of(sites.len(), heads.len()) };
    let mut picked = List::new(sites.len(), arena);
    for (group, first) in (0..sites.len()).step_by(run.max(1)).enumerate() {
        let key = |site: usize| {
            let (size, is_head) =
                (sites.capacities.sizes[site], heads.get(group) == Some(&(site as u32)));
            (sites.costs[site] / size.greater(T::EPSILON), -size, !is_head)
        };
        let members = first..sites.len().min(first + run);
        let best = members.clone().reduce(|a, b| if key(b) < key(a) { b } else { a });
        let is_kept = |&site: &usize| {
            Some(site) == best || start.is_open[site] == 1 || sites.states[site] == OPEN
        };
        members.filter(is_kept).for_each(|site| _ = picked.push(site as u32));
    }
    picked.into_slice()
}

impl<T: Real> Survey<T> for Groups<'_, T> {
    fn set_radii(&mut self, radius: &dyn Fn(usize) -> T, columns: usize) {
        let (heads, bits) = (self.heads, self.bits);
        let is_head = |customer: usize| heads.get(customer >> bits) == Some(&(customer as u32));
        self.survey
            .set_radii(&|it| if is_head(it) { radius(it >> bits) } else { -T::ONE }, columns);
    }

    fn column(&self, candidate: usize, visit: Visit<T>) {
        let Some(&candidate) = self.candidates.get(candidate) else { return };
        self.survey.column(candidate as usize, &mut |block, lanes, to| {
            for lane in lanes_in(lanes) {
                let group = (block * LANES + lane) >> self.bits;
                visit(group / LANES, 1 << (group % LANES), &Lanes::all(to[lane]));
            }
        });
    }

    fn point(&self, group: usize) -> [T; 3] {
        self.survey.point(self.heads.get(group).map_or(0, |&head| head as usize))
    }
}
