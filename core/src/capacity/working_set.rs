//! Which candidates a program has, and how far each customer's row goes.
//!
//! A small problem has them all. Otherwise a row ends after a few open sites, or a little beyond
//! where its multiplier reaches, and the candidates are those that the bound or the search asks for.

use super::engine::Engine;
use super::problem::Problem;
use super::program::{Arc, Customers, OPEN, Sites, Size, accumulate, span};
use super::solution::{Part, Solution};
use super::survey::{Survey, for_each};
use super::tuning::*;
use crate::Real;
use crate::cover::pulse::Pulse;
use crate::space::NONE;
use crate::support::{Arena, Array, Bytes, Random};

/// Marks a member that the relaxation has lately opened.
pub(super) const USED: u8 = 3;

pub(super) struct WorkingSet<'m, T> {
    pulse: &'m Pulse<'m, T>,
    pub(super) is_member: Array<'m, u8>,
    /// A row has every member within its radius, which may be infinite.
    pub(super) radii: Array<'m, T>,
    /// The radius that each customer needs, by what it pays in the best answer.
    pub(super) needs: Array<'m, T>,
    /// How many arcs each row has, and later where it starts.
    counts: Array<'m, u32>,
    /// Each member's number in the program.
    pub(super) numbers: Array<'m, u32>,
}

/// The lists that a program borrows.
pub(super) struct Rows<'a, T> {
    pub(super) sites: Sites<'a, T>,
    pub(super) starts: &'a [u32],
    pub(super) arcs: &'a [Arc<T>],
}

impl<T: Real> Rows<'_, T> {
    /// With an engine for them.
    pub(super) const fn bytes(size: Size, has_tree: bool) -> Bytes {
        let sites = Sites::<T>::bytes(size.sites).array::<u32>(size.sites);
        let rows = sites.array::<u32>(size.customers.saturating_add(1)).array::<Arc<T>>(size.arcs);
        rows.and(Engine::<T>::bytes(size, has_tree))
    }
}

impl<'m, T: Real> WorkingSet<'m, T> {
    pub(super) const fn bytes(customers: usize, candidates: usize) -> Bytes {
        let lists = Bytes::NONE.array::<u8>(candidates).array::<u32>(candidates);
        lists.array::<T>(customers).array::<T>(customers).array::<u32>(customers)
    }

    pub(super) fn new<'a: 'm>(
        customers: usize,
        candidates: usize,
        pulse: &'m Pulse<'m, T>,
        arena: &mut Arena<'a>,
    ) -> Self {
        Self {
            pulse,
            is_member: arena.filled(candidates, 0),
            radii: arena.filled(customers, T::INFINITY),
            needs: arena.filled(customers, T::ZERO),
            counts: arena.dirty(customers),
            numbers: arena.dirty(candidates),
        }
    }

    pub(super) fn members(&self) -> impl Iterator<Item = usize> {
        self.is_member.iter().enumerate().filter(|it| *it.1 != 0).map(|it| it.0)
    }

    /// Sets each radius to about the least that holds so many of the open sites, and what it needs.
    pub(super) fn reach(
        &mut self,
        problem: &Problem<T>,
        survey: &mut dyn Survey<T>,
        best: &Solution<T>,
        sites: usize,
    ) -> u64 {
        let (open, mut work) = (best.sites().count(), 0);
        self.radii.fill(T::INFINITY);
        let mut radius = problem.longest * T::of(FIRST_RADIUS);
        let widens = sites < open && !problem.is_cover;
        while widens
            && radius < problem.longest
            && radius > T::MIN_POSITIVE
            && self.radii.contains(&T::INFINITY)
        {
            survey.set_radii(&|it| if self.radii[it].is_finite() { -T::ONE } else { radius }, open);
            self.counts.fill(0);
            best.sites()
                .for_each(|site| for_each(survey, site, self.pulse, |it, _| self.counts[it] += 1));
            for (own, &count) in self.radii.iter_mut().zip(self.counts.iter()) {
                *own = if count as usize >= sites { radius } else { *own };
                work += 4 + 4 * u64::from(count);
            }
            self.pulse.count(self.radii.len());
            radius *= T::of(RADIUS_GROWTH);
        }
        self.radii
            .iter_mut()
            .zip(self.needs.iter())
            .for_each(|(own, &need)| *own = own.greater(need));
        work
    }

    /// Notes how far each customer would go, for what it pays in trips and prices. Where that is
    /// without end, since a whole region lacks room, its row grows step by step.
    pub(super) fn note_needs(&mut self, problem: &Problem<T>, best: &Solution<T>) {
        let Customers { rates, demands, penalties, .. } = &problem.customers;
        self.needs.fill(T::ZERO);
        self.pulse.count(2 * best.parts.len());
        for &Part { customer, site, distance, .. } in best.parts.iter() {
            let customer = customer as usize;
            let price = best.prices.get(site as usize);
            let fee = price.map_or(penalties[customer], |&price| price * demands.sizes[customer]);
            let radius = self.radii[customer].greater(problem.longest * T::of(FIRST_RADIUS));
            let far = if fee > T::ZERO { distance + fee / rates[customer] } else { distance };
            let need = (far * T::of(NEED_MARGIN)).lesser(radius * T::of(NEED_GROWTH));
            self.needs[customer] = self.needs[customer].greater(need);
        }
    }

    /// Widens the rows for these multipliers.
    pub(super) fn admit(&mut self, problem: &Problem<T>, multipliers: &[T]) {
        let rates = problem.customers.rates.iter().filter(|_| !problem.rules.is_travel_free);
        for ((radius, &multiplier), &rate) in self.radii.iter_mut().zip(multipliers).zip(rates) {
            if rate > T::ZERO {
                *radius = radius.greater(multiplier / rate * T::of(HEADROOM));
            }
        }
    }

    /// Adds about so many candidates, evenly along their order.
    pub(super) fn spread(&mut self, count: usize, random: &mut Random) {
        let run = (self.is_member.len() / count.max(1)).max(1);
        for members in self.is_member.chunks_mut(run) {
            members.get_mut(random.below(run)).into_iter().for_each(|it| *it = 1);
        }
    }

    /// Cuts the candidates into so many `runs`. Each keeps the members that are in use and its best,
    /// and gains its best candidate if that undercuts the threshold. The best of all would be
    /// neighbours, and multipliers would then rise in the gaps between the members.
    pub(super) fn renew(&mut self, values: &[T], threshold: T, runs: usize) {
        let run = (values.len() / runs.max(1)).max(1);
        for (values, members) in values.chunks(run).zip(self.is_member.chunks_mut(run)) {
            let best = |is_member: bool| {
                let own = values
                    .iter()
                    .zip(members.iter())
                    .enumerate()
                    .filter(|it| (*it.1.1 != 0) == is_member);
                own.map(|(at, (&value, _))| (at, value))
                    .reduce(|a, b| if b.1 < a.1 { b } else { a })
            };
            let kept = best(true);
            let added = best(false).filter(|it| kept.is_none() || it.1 <= threshold);
            for (at, is_member) in members.iter_mut().enumerate() {
                let is_best = kept.into_iter().chain(added).any(|it| it.0 == at);
                *is_member = u8::from(is_best || *is_member == USED);
            }
        }
    }

    /// Adds about so many of the candidates around each open site. They are those near its nearest
    /// customer, by a `share` of the mean trip to it. Some of the unserved get as many.
    pub(super) fn surround(
        &mut self,
        survey: &mut dyn Survey<T>,
        best: &Solution<T>,
        (count, share): (usize, T),
        random: &mut Random,
        mut scratch: Arena,
    ) {
        let (candidates, customers) = (self.is_member.len(), self.radii.len());
        // For each site: its nearest customer's trip, the sum of the trips, and their number.
        let mut trips = scratch.filled(candidates, [T::INFINITY, T::ZERO, T::ZERO]);
        let mut radii = scratch.filled(customers, -T::ONE);
        for part in best.parts.iter().filter(|part| part.site != NONE) {
            let [least, sum, parts] = &mut trips[part.site as usize];
            if { part.distance } < *least {
                (*least, self.numbers[part.site as usize]) = (part.distance, part.customer);
            }
            (*sum, *parts) = (*sum + part.distance, *parts + T::ONE);
        }
        for (&[least, sum, parts], &customer) in trips.iter().zip(self.numbers.iter()) {
            if parts > T::ZERO {
                radii[customer as usize] = least + sum / parts * share;
            }
        }
        let unserved = || {
            best.parts.iter().filter(|part| part.site == NONE).map(|part| part.customer as usize)
        };
        let (all, wanted) = (
            unserved().count(),
            NEEDY_A_SITE * best.sites().count().max(LEAST_MEMBERS / MEMBERS_A_SITE),
        );
        unserved().filter(|_| random.below(all) < wanted).for_each(|it| radii[it] = self.radii[it]);
        survey.set_radii(&|customer| radii[customer], candidates);
        self.counts.fill(0);
        (0..candidates)
            .for_each(|site| for_each(survey, site, self.pulse, |it, _| self.counts[it] += 1));
        for site in 0..candidates {
            for_each(survey, site, self.pulse, |it, _| {
                self.is_member[site] |= u8::from(random.below(self.counts[it] as usize) < count);
            });
        }
    }

    /// Counts the arcs, with the sites that are open as members. It gives up beyond `most`.
    pub(super) fn count(
        &mut self,
        problem: &Problem<T>,
        survey: &mut dyn Survey<T>,
        best: &Solution<T>,
        most: usize,
    ) -> Size {
        for (site, is_member) in self.is_member.iter_mut().enumerate() {
            *is_member |= best.is_open[site] | u8::from(problem.sites.states[site] == OPEN);
        }
        let (sites, mut arcs) = (self.members().count(), 0_usize);
        survey.set_radii(&|customer| self.radii[customer], sites);
        self.counts.fill(0);
        for site in (0..self.is_member.len()).filter(|&site| self.is_member[site] != 0) {
            for_each(survey, site, self.pulse, |customer, _| {
                self.counts[customer] += 1;
                arcs = arcs.saturating_add(1);
            });
            if arcs > most {
                break;
            }
        }
        Size { customers: self.radii.len(), sites, arcs, choices: arcs }
    }

    /// Makes the program fit so many bytes: with fewer members, and at last with shorter rows.
    pub(super) fn fit(
        &mut self,
        problem: &Problem<T>,
        survey: &mut dyn Survey<T>,
        best: &Solution<T>,
        (bytes, is_all_open): (usize, bool),
        random: &mut Random,
    ) -> Size {
        let mut size = self.count(problem, survey, best, usize::MAX);
        let with = |size: Size, arcs: usize| Size {
            arcs,
            choices: if is_all_open { arcs } else { arcs.min(most_choices(size)) },
            ..size
        };
        let fits = |size: Size| {
            Rows::<T>::bytes(size, false).net() <= bytes && size.arcs < NONE as usize / 2
        };
        let open = best.sites().count();
        while !fits(with(size, size.arcs)) && size.sites > 2 * open + 2 {
            let before = size.sites;
            let kept = bytes / (Rows::<T>::bytes(with(size, size.arcs), false).net() / 128 + 1);
            self.is_member.iter_mut().for_each(|it| *it &= u8::from(random.below(144) < kept));
            size = self.count(problem, survey, best, usize::MAX);
            if size.sites == before {
                break;
            }
        }
        let mut longest = self.counts.iter().copied().max().unwrap_or(0);
        while !fits(with(size, size.arcs)) && longest > 1 {
            longest -= longest.div_ceil(8);
            self.counts.iter_mut().for_each(|count| *count = longest.min(*count));
            size.arcs = self.counts.iter().map(|&count| count as usize).sum();
        }
        with(size, size.arcs)
    }

    /// Lists the arcs that were counted last. A row that is too short keeps the open sites first.
    #[inline(never)]
    pub(super) fn rows<'a>(
        &mut self,
        problem: &Problem<T>,
        survey: &dyn Survey<T>,
        best: &Solution<T>,
        size: Size,
        arena: &mut Arena<'a>,
    ) -> Rows<'a, T> {
        let members = arena.collect(size.sites, self.members().map(|site| site as u32));
        members.iter().zip(0..).for_each(|(&site, number)| self.numbers[site as usize] = number);
        let sites = problem.sites.among(members, problem.customers.total, arena);
        let mut starts = arena.filled(size.customers + 1, 0);
        crate::support::copy(&mut starts, &self.counts);
        let mut arcs = arena.dirty::<Arc<T>>(accumulate(&mut starts));
        self.counts.fill(0);
        let is_open = |arc: &Arc<T>| best.is_open[sites.outer[arc.site as usize] as usize] == 1;
        let is_worse =
            |a: &Arc<T>, b: &Arc<T>| (!is_open(a), a.distance) > (!is_open(b), b.distance);
        for (&candidate, site) in members.iter().zip(0..) {
            for_each(survey, candidate as usize, self.pulse, |customer, distance| {
                let row = arcs.get_mut(span(&starts, customer)).unwrap_or_default();
                let mut arc = Arc { distance, site };
                if let Some(slot) = row.get_mut(self.counts[customer] as usize) {
                    (*slot, self.counts[customer]) = (arc, self.counts[customer] + 1);
                    return;
                }
                self.pulse.count_terms(row.len());
                let worst = row.iter_mut().reduce(|a, b| if is_worse(b, a) { b } else { a });
                if let Some(worst) = worst.filter(|worst| is_worse(worst, &arc)) {
                    arc = core::mem::replace(worst, arc);
                }
                self.radii[customer] = self.radii[customer].lesser(arc.distance);
            });
        }
        for customer in 0..size.customers {
            let row = arcs.get_mut(span(&starts, customer)).unwrap_or_default();
            self.pulse.sort_short(row, |a, b| { a.distance } < { b.distance });
        }
        Rows { sites, starts: starts.into_slice(), arcs: arcs.into_slice() }
    }
}

/// Where most members are closed, a search needs far fewer choices than there are arcs.
fn most_choices(size: Size) -> usize {
    size.customers.saturating_mul(CHOICES_A_CUSTOMER).max(size.arcs / 4).max(SMALL_ARCS)
}
