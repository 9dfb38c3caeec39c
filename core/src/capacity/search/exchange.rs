//! A search for covers, where many sites are equally good to the bound and it gives little guidance.
//!
//! Each step opens a site for an unserved customer, closes those that would be missed least, and
//! divides the customers anew. Whoever stays unserved counts for more each time, if all must be
//! served (row weighting). Otherwise a step that loses much is undone.

use super::{Division, Search};
use crate::Real;
use crate::capacity::load::Load;
use crate::capacity::program::{OPEN, Program, Service};
use crate::capacity::tuning::*;
use crate::cover::clock::Clock;
use crate::space::NONE;
use crate::support::{Arena, Array, Bytes, Random, copy};

/// What lasts from step to step.
struct Walk<'m, T> {
    /// How many times its penalty each customer counts for.
    boosts: Array<'m, T>,
    /// What each site would gain by opening, and the size of the customers that it is from.
    gains: Array<'m, [T; 2]>,
    losses: Array<'m, T>,
    /// The step from which each site may change again.
    free_from: Array<'m, u32>,
    /// The sites to go back to.
    kept: Array<'m, u8>,
    step: u32,
}

impl<T: Real> Search<'_, T> {
    /// Walks from the best answer until the deadline, or until it meets the `bound`. It does nothing
    /// without some memory.
    #[inline(never)]
    pub(in crate::capacity) fn exchange(
        &mut self,
        program: &Program<T>,
        (bound, deadline): (T, u64),
        random: &mut Random,
        mut arena: Arena,
        clock: &mut Clock<T>,
    ) {
        let (customers, sites, rules) =
            (program.customers.len(), program.sites.len(), program.rules);
        let lists = Bytes::NONE.array::<[T; 2]>(sites).array::<T>(sites).array::<u32>(sites);
        if !arena.holds(lists.array::<u8>(sites).array::<T>(customers)) {
            return;
        }
        let mut walk = Walk {
            boosts: arena.filled(customers, T::ONE),
            gains: arena.dirty(sites),
            losses: arena.dirty(sites),
            free_from: arena.filled(sites, 0),
            kept: arena.dirty(sites),
            step: 0,
        };
        let serves_all =
            rules.service == Service::Everyone || rules.p.is_some() && bound <= T::ZERO;
        copy(&mut self.trial.is_open, &self.best.is_open);
        // What the next step is measured against, and how many have not beaten the best.
        let (mut level, mut idle, open) = (T::INFINITY, 0, self.best.sites().count());
        while idle < EXCHANGE_PATIENCE * open
            && clock.is_before(deadline)
            && !rules.closes(bound, self.best.score.cost)
        {
            let before = self.best.score.cost;
            self.divide_boosted(program, &walk.boosts, clock);
            if self.trial.score.cost < before {
                self.finish(program, clock);
                level = T::INFINITY;
            }
            (walk.step, idle) =
                (walk.step + 1, if self.best.score.cost < before { 0 } else { idle + 1 });
            clock.show_cost(self.best.score.cost);

            let unserved = || self.trial.parts.iter().filter(|part| part.site == NONE);
            let guide = self.trial.score.guide;
            let slack = random.fraction::<T>() * T::of(EXCHANGE_SLACK) / T::count(open);
            if serves_all {
                unserved().for_each(|part| walk.boosts[part.customer as usize] += T::of(BOOST));
            } else if guide > level * (T::ONE + slack) {
                copy(&mut self.trial.is_open, &walk.kept);
                level = T::INFINITY;
                continue;
            }
            let is_enough = rules.p.is_none() && self.trial.score.cost.is_finite();
            level = if is_enough { T::INFINITY } else { guide };
            copy(&mut walk.kept, &self.trial.is_open);
            let needy = unserved().nth(random.below(unserved().count())).filter(|_| !is_enough);
            if let Some(part) = needy {
                self.open_for(program, part.customer as usize, &mut walk, random);
            }
            self.close_spare(program, &mut walk, random);
            clock.work += 6 * program.arcs.len() as u64;
        }
    }

    /// Solves the trial's transportation problem, with no regard for trips.
    fn divide_boosted(&mut self, program: &Program<T>, boosts: &[T], clock: &mut Clock<T>) {
        clock.work += self.choices.fill(program, &self.trial.is_open, false);
        self.choices.boost(boosts);
        self.transport.prices.fill(T::ZERO);
        self.transport.solve(program, &self.choices, false, clock);
        self.transport.export(program, &self.choices, &mut self.trial);
        self.trial.rate(program.rules, program.customers, program.sites, program.pulse);
    }

    /// Makes an answer of sites that may beat the best.
    fn finish(&mut self, program: &Program<T>, clock: &mut Clock<T>) {
        self.divide(program, Division::Near, clock);
        if !program.rules.is_split {
            self.round(program, 1, clock);
        }
    }

    /// Opens the candidate that gains most by the prices, among those of a customer if it has any.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn open_for(
        &mut self,
        program: &Program<T>,
        needy: usize,
        walk: &mut Walk<T>,
        random: &mut Random,
    ) {
        let (customers, sites) = (program.customers, program.sites);
        walk.gains.fill([T::ZERO; 2]);
        program.pulse.count(2 * sites.len());
        for part in self.trial.parts.iter() {
            let (customer, size) = (part.customer as usize, part.load.size::<T>());
            program.pulse.count(2 + program.row(customer).len() / 2);
            // Taking a customer from a full site makes room there, but perhaps not where it helps.
            let gain = match self.transport.prices.get(part.site as usize) {
                Some(&price) => price * size * T::of(INDIRECT_GAIN),
                None => {
                    customers.penalties[customer]
                        * walk.boosts[customer]
                        * customers.fraction(customer, part.load)
                }
            };
            for arc in program.row(customer).iter().take_while(|_| gain > T::ZERO) {
                let [sum, sizes] = &mut walk.gains[arc.site as usize];
                (*sum, *sizes) = (*sum + gain, *sizes + size);
            }
        }
        let is_closed =
            |&site: &usize| self.trial.is_open[site] == 0 && walk.free_from[site] <= walk.step;
        let mut worth = |site: usize| {
            let ([gain, size], room) = (walk.gains[site], sites.capacities.sizes[site]);
            let gain = if size > room { gain * (room / size) } else { gain };
            let noise = T::ONE + random.fraction::<T>() * T::of(EXCHANGE_NOISE);
            (site, noise * gain / (sites.costs[site] + program.rules.most * T::EPSILON))
        };
        let better = |a: (usize, T), b: (usize, T)| if b.1 > a.1 { b } else { a };
        let own = program
            .row(needy)
            .iter()
            .map(|arc| arc.site as usize)
            .filter(is_closed)
            .map(&mut worth)
            .reduce(better);
        if let Some((site, _)) =
            own.or_else(|| (0..sites.len()).filter(is_closed).map(worth).reduce(better))
        {
            (self.trial.is_open[site], self.transport.prices[site]) = (1, T::ZERO);
            walk.free_from[site] = walk.step + 2;
        }
    }

    /// Closes sites until there are p, or until they cost less than the best answer.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn close_spare(&mut self, program: &Program<T>, walk: &mut Walk<T>, random: &mut Random) {
        let (Program { customers, sites, rules, .. }, trial) = (program, &mut self.trial);
        loop {
            let cost = trial.sites().fold(T::ZERO, |sum, site| sum + sites.costs[site]);
            if rules
                .p
                .map_or(cost < rules.cutoff(self.best.score.cost), |p| trial.sites().count() <= p)
            {
                return;
            }
            walk.losses.fill(T::ZERO);
            program.pulse.count(sites.len());
            for part in trial.parts.iter().filter(|part| part.site != NONE) {
                let (customer, size) = (part.customer as usize, part.load.size::<T>());
                program.pulse.count(2 + program.row(customer).len() / 2);
                let stake = customers.penalties[customer]
                    * walk.boosts[customer]
                    * customers.fraction(customer, part.load);
                let row = program.row(customer).iter().map(|arc| arc.site as usize);
                // Even a site with no price may be full, and must then pass the load on.
                let exit = |site: usize| {
                    let is_full = walk.kept[site] == 1 && self.transport.room(site) <= Load::ZERO;
                    let risk = if is_full { T::of(FULL_RISK) } else { T::of(ROOMY_RISK) };
                    (self.transport.prices[site] * size).greater(stake * risk)
                };
                let others =
                    row.filter(|&site| site != part.site as usize && trial.is_open[site] == 1);
                walk.losses[part.site as usize] += others.map(exit).fold(stake, T::lesser);
            }
            let mut loss = |site: usize| {
                let noise = T::ONE + random.fraction::<T>() * T::of(EXCHANGE_NOISE);
                let loss =
                    noise * walk.losses[site] / (sites.costs[site] + rules.most * T::EPSILON);
                (walk.free_from[site] > walk.step, loss, site)
            };
            let spare = trial.sites().filter(|&site| sites.states[site] != OPEN).map(&mut loss);
            let Some((_, _, site)) = spare.reduce(|a, b| if b < a { b } else { a }) else { return };
            trial.is_open[site] = 0;
            walk.free_from[site] = walk.step + 2 + random.below(TENURE) as u32;
        }
    }
}
