//! Answers from a choice of sites: assign the customers, move the sites, and assign again.

mod chains;
mod choices;
mod exchange;
mod sites;
mod transport;

use super::bound::Relaxation;
use super::load::Load;
use super::program::{OPEN, Program, Service, Size};
use super::solution::{Members, Solution, keep};
use super::tuning::*;
use crate::Real;
use crate::cover::clock::Clock;
use crate::space::NONE;
use crate::support::{Arena, Array, Bytes, Random, copy};
use chains::{Chains, Market};
use choices::Choices;
use sites::Mover;
use transport::Transport;

/// How a transportation problem is solved.
#[derive(Clone, Copy, PartialEq)]
enum Division {
    /// Nearly, where that is quicker.
    Near,
    Exact,
    /// Exactly, and without the trips that only break ties.
    Plain,
}

pub(super) struct Search<'m, T> {
    pub(super) best: Solution<'m, T>,
    pub(super) trial: Solution<'m, T>,
    choices: Choices<'m, T>,
    transport: Transport<'m, T>,
    /// The memory of [`Chains`] and of a [`Mover`], which are on the stack only while they work.
    chains: Arena<'m>,
    mover: Arena<'m>,
    /// The site that each customer would like to start at.
    wishes: Array<'m, u32>,
}

impl<'m, T: Real> Search<'m, T> {
    pub(super) const fn bytes(size: Size) -> Bytes {
        let solutions = Solution::<T>::bytes(size.customers, size.sites).times(2);
        let methods = Transport::<T>::bytes(size).and(Chains::<T>::bytes(size));
        let lists = Choices::<T>::bytes(size).and(Mover::<T>::bytes(size));
        solutions.and(methods).and(lists).array::<u32>(size.customers)
    }

    #[inline(never)]
    pub(super) fn new(size: Size, arena: &mut Arena<'m>) -> Self {
        Self {
            best: Solution::new(size.customers, size.sites, arena),
            trial: Solution::new(size.customers, size.sites, arena),
            choices: Choices::new(size, arena),
            transport: Transport::new(size, arena),
            chains: arena.split(Chains::<T>::bytes(size)),
            mover: arena.split(Mover::<T>::bytes(size)),
            wishes: arena.dirty(size.customers),
        }
    }

    /// Starts from the sites of the best answer.
    pub(super) fn try_best(&mut self, program: &Program<T>, clock: &mut Clock<T>) {
        copy(&mut self.trial.is_open, &self.best.is_open);
        // Prices that stand for penalties are no start.
        if self.best.score.cost.is_finite() || self.best.parts.is_empty() {
            copy(&mut self.transport.prices, &self.best.prices);
        }
        self.try_sites(program, clock);
    }

    /// Starts from sites that are drawn by how far they are open, evenly along their order.
    pub(super) fn try_sample(
        &mut self,
        program: &Program<T>,
        openness: &[T],
        random: &mut Random,
        clock: &mut Clock<T>,
    ) {
        let (mut sum, mut count) = (random.fraction::<T>(), 0);
        let existing = program.sites.states.iter().filter(|&&state| state == OPEN).count();
        let free = program.sites.len() - existing;
        let mut left = free;
        for (site, &share) in openness.iter().enumerate() {
            self.trial.is_open[site] = 1;
            if program.sites.states[site] == OPEN {
                continue;
            }
            let wanted = program.rules.p.map(|p| p - existing - count);
            sum += share;
            let opens = wanted != Some(0) && (sum >= T::ONE || wanted == Some(left));
            sum -= T::count(opens.into());
            (self.trial.is_open[site], count, left) =
                (opens.into(), count + usize::from(opens), left - 1);
        }
        self.transport.prices.fill(T::ZERO);
        self.try_sites(program, clock);
    }

    /// Mends the last answer of the relaxation.
    pub(super) fn try_relaxed(
        &mut self,
        program: &Program<T>,
        relaxation: &Relaxation<T>,
        clock: &mut Clock<T>,
    ) {
        self.trial.is_open.fill(0);
        relaxation.selection.chosen.iter().for_each(|&site| self.trial.is_open[site as usize] = 1);
        self.transport.prices.fill(T::ZERO);
        if program.rules.is_split || !relaxation.is_whole {
            return self.try_sites(program, clock);
        }
        self.divide(program, Division::Near, clock);
        if !self.is_promising(program) {
            return;
        }
        self.wish_as(program, relaxation);
        self.assign(program, false, MOVING_ROUNDS, clock);
    }

    /// Each customer wishes for the nearest site that takes it in the relaxation.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn wish_as(&mut self, program: &Program<T>, relaxation: &Relaxation<T>) {
        copy(&mut self.wishes, &relaxation.decisions.forced);
        for &site in relaxation.selection.chosen.iter() {
            for (offer, _) in relaxation.served(site as usize) {
                // Rows have the nearest first.
                let wish = &mut self.wishes[offer.owner as usize];
                *wish = offer.tag.min(*wish);
            }
        }
        for wish in self.wishes.iter_mut() {
            *wish = program.arcs.get(*wish as usize).map_or(NONE, |arc| arc.site);
        }
    }

    /// Improves the best answer by chains that may reach across all of it.
    pub(super) fn polish(&mut self, program: &Program<T>, clock: &mut Clock<T>) {
        copy(&mut self.trial.is_open, &self.best.is_open);
        copy(&mut self.transport.prices, &self.best.prices);
        self.divide(program, Division::Near, clock);
        if !program.rules.is_split {
            self.best.parts.iter().for_each(|part| self.wishes[part.customer as usize] = part.site);
            self.assign(program, false, MOVING_ROUNDS, clock);
        }
    }

    /// Divides the customers among these sites in the best way, and writes what each then pays.
    pub(super) fn divide_exactly(
        &mut self,
        program: &Program<T>,
        is_open: &dyn Fn(usize) -> bool,
        payments: &mut [T],
        clock: &mut Clock<T>,
    ) {
        self.trial.is_open.iter_mut().enumerate().for_each(|(site, it)| *it = is_open(site).into());
        copy(&mut self.transport.prices, &self.best.prices);
        self.divide(program, Division::Exact, clock);
        if program.rules.is_travel_free {
            self.divide(program, Division::Plain, clock);
        }
        for (customer, payment) in payments.iter_mut().enumerate() {
            let size = program.customers.demands.sizes[customer];
            program.pulse.count_terms(self.choices.span(customer).len());
            *payment = self.choices.cheapest(customer, size, &self.transport.prices, NONE).1;
        }
    }

    /// A start for the bound: each customer's trip, half of the way to its next site, and its part
    /// of its site's cost. That goes by load, and what is spare is shared equally.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn guess_multipliers(&mut self, program: &Program<T>, multipliers: &mut Array<T>) {
        let (Program { customers, sites, rules, .. }, best) = (program, &self.best);
        for customer in 0..customers.len() {
            let mut open =
                program.row(customer).iter().filter(|arc| best.is_open[arc.site as usize] == 1);
            let first = open.next().map_or(T::ZERO, |arc| arc.distance);
            let second = open.next().map_or(first, |arc| arc.distance);
            program.pulse.count_terms(program.row(customer).len());
            multipliers[customer] = match rules.is_travel_free && rules.p.is_some() {
                true => customers.penalties[customer] * T::HALF,
                false => program.rate(customer) * (first + second) * T::HALF,
            };
        }
        let mut members = Members::new(customers.len(), sites.len(), &mut self.mover.scratch());
        members.index(best);
        for site in best.sites().filter(|&site| sites.capacities.sizes[site] > T::ZERO) {
            let parts = || members.of(site).iter().map(|&part| best.parts[part]);
            let fill = |load: Load| load.size::<T>() / sites.capacities.sizes[site];
            let spare =
                (T::ONE - fill(parts().map(|part| part.load).sum())) / T::count(parts().count());
            for part in parts() {
                program.pulse.count(2);
                multipliers[part.customer as usize] +=
                    sites.costs[site] * (fill(part.load) + spare * T::of(SPARE_SHARE));
            }
        }
    }

    /// Moves the trial's sites while that pays for divided customers, and then assigns them.
    fn try_sites(&mut self, program: &Program<T>, clock: &mut Clock<T>) {
        let (is_rough, mut last, mut is_divided) = (self.is_rough(program), T::INFINITY, false);
        for round in 0..MOVING_ROUNDS {
            if is_rough {
                clock.work += self.choices.fill(program, &self.trial.is_open, true);
                let rounds = if round == 0 { FIRST_BALANCING_ROUNDS } else { BALANCING_ROUNDS };
                self.transport.balance(program, &self.choices, rounds, clock);
                self.transport.export(program, &self.choices, &mut self.trial);
                self.trial.rate(program.rules, program.customers, program.sites, program.pulse);
            } else {
                self.divide(program, Division::Near, clock);
                is_divided = true;
            }
            let guide = self.trial.score.guide;
            let gains = (last - guide).abs() > guide * T::of(LEAST_MOVING_GAIN);
            last = guide;
            if !(gains && clock.proceed() && self.move_sites(program, clock)) {
                break;
            }
            is_divided = false;
        }
        if !is_divided {
            self.divide(program, Division::Near, clock);
        }
        if !program.rules.is_split && self.is_promising(program) {
            self.round(program, MOVING_ROUNDS, clock);
        }
    }

    /// Assigns whole customers, starting from those that the transportation problem leaves whole.
    fn round(&mut self, program: &Program<T>, rounds: usize, clock: &mut Clock<T>) {
        self.wish_as_divided(program);
        self.assign(program, true, rounds, clock);
    }

    #[cfg_attr(not(feature = "std"), inline(never))]
    fn wish_as_divided(&mut self, program: &Program<T>) {
        self.wishes.fill(NONE);
        for (customer, choice, load) in self.transport.flows() {
            if load == program.customers.demands.loads[customer] {
                self.wishes[customer] = self.choices.all[choice as usize].site;
            }
        }
    }

    /// Whether sites have so many customers that the last prices are worth starting from, and that
    /// nearly the right ones do while the sites move.
    fn is_rough(&self, program: &Program<T>) -> bool {
        program.customers.len() > ROUGH_CUSTOMERS * self.trial.sites().count()
    }

    /// Solves the transportation problem of the trial's sites.
    fn divide(&mut self, program: &Program<T>, division: Division, clock: &mut Clock<T>) {
        clock.work += self.choices.fill(program, &self.trial.is_open, division != Division::Plain);
        if self.is_rough(program) {
            self.transport.balance(program, &self.choices, FIRST_BALANCING_ROUNDS, clock);
        } else {
            self.transport.prices.fill(T::ZERO);
        }
        self.transport.solve(program, &self.choices, division != Division::Near, clock);
        self.transport.export(program, &self.choices, &mut self.trial);
        self.trial.rate(program.rules, program.customers, program.sites, program.pulse);
        if program.rules.is_split {
            record(&mut self.best, &self.trial, &self.transport.prices);
        }
    }

    /// Whether whole customers, which never cost less than divided ones, could beat the best answer.
    fn is_promising(&self, program: &Program<T>) -> bool {
        let (trial, best) = (self.trial.score, self.best.score);
        let lacks_sites = !trial.cost.is_finite() && program.rules.p.is_none();
        lacks_sites || trial.beats(best) || trial.guide < best.guide * T::of(HOPEFUL)
    }

    /// Assigns whole customers from their wishes, and moves the sites between so many rounds.
    fn assign(
        &mut self,
        program: &Program<T>,
        mut insist: bool,
        rounds: usize,
        clock: &mut Clock<T>,
    ) {
        for round in 1..=rounds {
            self.seat(program, core::mem::take(&mut insist), clock);
            let is_hopeless = self.trial.score.cost.is_finite()
                && self.trial.score.guide > self.best.score.guide * T::of(HOPEFUL);
            if is_hopeless
                || round == rounds
                || clock.give_up.is_due()
                || !self.move_sites(program, clock)
            {
                return;
            }
            self.trial
                .parts
                .iter()
                .for_each(|part| self.wishes[part.customer as usize] = part.site);
            clock.work += self.choices.fill(program, &self.trial.is_open, true);
        }
    }

    /// Seats whole customers from their wishes, and improves on that by chains.
    #[inline(never)]
    fn seat(&mut self, program: &Program<T>, insist: bool, clock: &mut Clock<T>) {
        let Self { best, trial, choices, transport: Transport { prices, .. }, .. } = self;
        let market = Market { program, choices, prices };
        let mut chains = Chains::new(program, &mut self.chains.scratch());
        let mut offer = |chains: &Chains<T>| {
            chains.export(market, trial);
            trial.rate(program.rules, program.customers, program.sites, program.pulse);
            record(best, trial, prices);
        };
        chains.begin(market, &self.wishes);
        if program.rules.service != Service::Everyone {
            // Serving more may push out a better choice of customers.
            offer(&chains);
        }
        chains.serve(market, insist, clock);
        let deadline = clock.work + CHAIN_WORK * program.customers.len() as u64;
        chains.improve(market, deadline, clock);
        offer(&chains);
    }

    /// Says whether any site has moved, opened or closed.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn move_sites(&mut self, program: &Program<T>, clock: &mut Clock<T>) -> bool {
        clock.work += 4 * program.arcs.len() as u64;
        let mut mover = Mover::new(program, &mut self.mover.scratch());
        let has_moved = mover.centre(program, &mut self.trial, &mut self.transport.prices);
        let is_short = match program.rules.service {
            Service::Everyone | Service::Priced => true,
            Service::Share(allowed) => self.trial.score.lost > allowed,
        };
        has_moved | (program.rules.p.is_none() && is_short && mover.add(program, &mut self.trial))
    }
}

/// Keeps a trial that beats the best answer, with its prices.
fn record<T: Real>(best: &mut Solution<T>, trial: &Solution<T>, prices: &[T]) {
    if trial.score.beats(best.score) {
        keep(best, trial);
        copy(&mut best.prices, prices);
    }
}
