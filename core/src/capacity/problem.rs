//! The caller's problem, checked and put in the solver's terms.

use super::certificate::INDEX_BITS;
use super::load::{Load, Scale};
use super::program::{Customers, OPEN, Rules, Service, Sites};
use super::tuning::*;
use super::{Capacity, Error, Goal, Options};
use crate::cover::pulse::Pulse;
use crate::locate::facility::OpenCost;
use crate::space::{Layout, Space};
use crate::support::grain::grain;
use crate::support::{Arena, Bytes, Sum};
use crate::{Real, cover};

/// The steps of putting one customer or candidate on a scale.
const PLACE_STEPS: usize = 6;

/// All customers and candidates, by position.
pub(super) struct Problem<'m, T> {
    pub(super) rules: Rules<T>,
    pub(super) customers: Customers<'m, T>,
    pub(super) sites: Sites<'m, T>,
    /// The caller's index of each position, for customers and for candidates.
    pub(super) orders: [&'m [u32]; 2],
    pub(super) scale: Scale<T>,
    /// No trip is longer.
    pub(super) longest: T,
    /// Whether trips are free up to a radius, so that no site within it is nearer than another.
    pub(super) is_cover: bool,
}

/// What the problem needs to know of its space.
#[derive(Clone, Copy)]
pub(super) struct Facts<'a, 'm, T> {
    orders: [&'m [u32]; 2],
    weight: &'a dyn Fn(usize) -> T,
    longest: T,
    is_whole: bool,
}

impl<'a, 'm, T: Real> Facts<'a, 'm, T> {
    pub(super) fn of<S: Space<Real = T>>(
        layout: &Layout<'_, 'm, S>,
        weight: &'a dyn Fn(usize) -> T,
    ) -> Self {
        let (orders, properties) =
            ([layout.customers.order, layout.candidates.order], layout.properties);
        Self { orders, weight, longest: properties.cap(), is_whole: properties.whole }
    }
}

impl<'m, T: Real> Problem<'m, T> {
    pub(super) const fn bytes(customers: usize, candidates: usize) -> Bytes {
        Customers::<T>::bytes(customers).and(Sites::<T>::bytes(candidates))
    }

    #[inline(never)]
    pub(super) fn new(
        facts: Facts<'_, 'm, T>,
        goal: Goal<T>,
        capacity: Capacity<T>,
        options: &Options<T>,
        pulse: &Pulse<T>,
        arena: &mut Arena<'m>,
    ) -> Result<Self, Error> {
        let Facts { orders, weight, longest, .. } = facts;
        let [count, candidates] = orders.map(<[u32]>::len);
        let (p, open_cost) = match goal {
            Goal::Median(p) | Goal::Fit(p) | Goal::Cover(cover::Goal::Sites(p)) => {
                (Some(p), OpenCost::Same(T::ZERO))
            }
            Goal::Facility(cost)
            | Goal::Cover(cover::Goal::Everyone(cost) | cover::Goal::Share(_, cost)) => {
                (None, cost)
            }
        };
        let capacities = match &capacity {
            Capacity::Same(capacity) => OpenCost::Same(*capacity),
            Capacity::Each(capacities) => OpenCost::Each(capacities),
        };
        check(goal, [open_cost, capacities], options, [count, candidates])?;
        let load = |customer: usize| {
            options
                .loads
                .map_or(weight(customer), |it| it.get(customer).copied().unwrap_or_default())
        };
        let [total_load, total_weight] =
            [&load, weight].map(|amount| Sum::of((0..count).map(amount)));
        if !(total_load + total_weight).is_finite() {
            return Err(Error::Overflow);
        }

        let (scale, weight_scale) = (Scale::new(total_load), Scale::new(total_weight));
        let mut customers = Customers::new(count, arena);
        for (position, &index) in orders[0].iter().enumerate() {
            let index = index as usize;
            customers.demands.set(position, scale.load(load(index)));
            customers.weights.set(position, weight_scale.load(weight(index)));
            customers.rates[position] =
                if matches!(goal, Goal::Fit(_)) { T::ONE } else { weight(index) };
            customers.total += customers.demands.loads[position];
            pulse.count(PLACE_STEPS);
        }
        let mut sites = Sites::new(candidates, arena);
        // The positions of the caller's candidates are in `outer` until they have marked the existing.
        orders[1]
            .iter()
            .zip(0..)
            .for_each(|(&index, position)| sites.outer[index as usize] = position);
        options.existing.iter().for_each(|&index| sites.states[sites.outer[index] as usize] = OPEN);
        for (position, &index) in orders[1].iter().enumerate() {
            let own = |all: OpenCost<T>| {
                all.values()
                    .get(index as usize)
                    .or(all.values().first())
                    .copied()
                    .unwrap_or_default()
            };
            sites.capacities.set(position, scale.capacity(own(capacities)).min(customers.total));
            sites.costs[position] =
                if sites.states[position] == OPEN { T::ZERO } else { own(open_cost) };
            sites.outer[position] = position as u32;
            pulse.count(PLACE_STEPS);
        }
        let existing = sites.states.iter().filter(|&&state| state == OPEN).count();
        if p.is_some_and(|p| p == 0 || p > candidates || p < existing) {
            return Err(Error::SiteCount);
        }

        let service = match goal {
            Goal::Cover(cover::Goal::Share(share, _)) => {
                let total: Load = customers.weights.loads.iter().copied().sum();
                let slack = T::of(SHARE_SLACK).greater(T::EPSILON * T::HALF);
                Service::Share(Load::below((T::ONE - share + slack) * total.size()).0)
            }
            Goal::Fit(_) | Goal::Cover(cover::Goal::Sites(_)) => Service::Priced,
            _ if options.unserved_cost.is_some() => Service::Priced,
            _ => Service::Everyone,
        };
        let all_capacities = capacities.values().iter().copied().cycle().take(candidates);
        let rules = Rules {
            p,
            service,
            is_split: options.is_split,
            is_travel_free: matches!(goal, Goal::Cover(_) | Goal::Fit(_)),
            grain: T::ZERO,
            most: T::ZERO,
            floor: options.known_bound,
            slack: scale.slack(
                (0..count).map(load).chain(all_capacities).inspect(|_| pulse.count(PLACE_STEPS)),
            ),
            gap: options.gap.greater(T::of(OPTIMAL_GAP)).greater(T::EPSILON * T::of(OPTIMAL_STEPS)),
        };
        let is_cover = rules.is_travel_free && options.within.is_some();
        let mut problem = Self { rules, customers, sites, orders, scale, longest, is_cover };
        problem.set_costs(options.unserved_cost, facts.is_whole)?;
        pulse.count(PLACE_STEPS * count);
        Ok(problem)
    }

    /// Turns the weights, which stand in for the rates, into rates and penalties.
    fn set_costs(
        &mut self,
        unserved_cost: Option<T>,
        has_whole_distances: bool,
    ) -> Result<(), Error> {
        let Self { rules, customers, sites, longest, .. } = self;
        let (count, total) = (T::count(customers.len()), Sum::of(customers.rates.iter().copied()));
        let opening = Sum::of(sites.costs.iter().copied());
        let worst_trip = match rules.is_travel_free {
            true => T::count((rules.service == Service::Priced).into()),
            false => longest.greater(unserved_cost.unwrap_or_default()),
        };
        rules.most = opening + total * worst_trip;
        rules.most = if rules.most > T::ZERO { rules.most } else { T::ONE };
        if !(rules.most * T::of(RAY_LIMIT) * count * T::of(4.0)).is_finite() {
            return Err(Error::Overflow);
        }

        let rates = || customers.rates.iter().copied();
        let is_whole =
            rates().chain(sites.costs.iter().copied()).chain(unserved_cost).all(T::is_whole);
        rules.grain = match rules.is_travel_free {
            true if rules.p.is_none() && is_uniform(sites) => grain(sites.costs.iter().copied()),
            true if rules.p.is_none() => {
                T::count(sites.costs.iter().all(|it| it.is_whole()).into())
            }
            true => T::count((is_whole && !rules.is_split).into()),
            false => T::count((is_whole && has_whole_distances && !rules.is_split).into()),
        };

        let per_weight = if total > T::ZERO { count / total } else { T::ZERO };
        let per_size = count / customers.total.size::<T>().greater(T::of(0.25));
        let tie = T::of(TIE_SHARE) / *longest;
        for customer in 0..customers.len() {
            let (weight, size) = (customers.rates[customer], customers.demands.sizes[customer]);
            customers.penalties[customer] = match rules.service {
                Service::Priced => weight * unserved_cost.unwrap_or(T::ONE),
                Service::Share(_) => rules.most * T::of(PENALTY_TIMES) * (weight * per_weight),
                Service::Everyone => {
                    rules.most * T::of(PENALTY_TIMES) * (T::of(0.125) + size * per_size)
                }
            };
            if rules.is_travel_free {
                let site = rules.most / T::count(sites.len());
                let stake =
                    if rules.p.is_some() { weight } else { site * (weight * per_weight) / count };
                customers.rates[customer] = (stake * tie).lesser(T::MAX);
            }
        }
        Ok(())
    }
}

/// Whether all new sites cost the same.
fn is_uniform<T: Real>(sites: &Sites<T>) -> bool {
    let mut costs =
        sites.costs.iter().zip(sites.states.iter()).filter(|it| *it.1 != OPEN).map(|it| it.0);
    costs.next().is_none_or(|first| costs.all(|cost| cost == first))
}

fn check<T: Real>(
    goal: Goal<T>,
    of_sites: [OpenCost<T>; 2],
    options: &Options<T>,
    [customers, candidates]: [usize; 2],
) -> Result<(), Error> {
    if customers.max(candidates) >= 1 << INDEX_BITS {
        return Err(Error::Overflow);
    }
    let is_short = |it: &OpenCost<T>| matches!(it, OpenCost::Each(all) if all.len() != candidates);
    if of_sites.iter().any(is_short) || options.loads.is_some_and(|it| it.len() != customers) {
        return Err(Error::Shape);
    }
    let single = [options.gap, options.known_bound, options.unserved_cost.unwrap_or_default()];
    let lists =
        of_sites.iter().map(OpenCost::values).chain([options.loads.unwrap_or_default(), &single]);
    if !lists.flatten().all(|it| it.is_amount()) || options.within.is_some_and(|it| !it.is_valid())
    {
        return Err(Error::Amount);
    }
    if let Some(&site) = options.existing.iter().chain(options.start).find(|&&it| it >= candidates)
    {
        return Err(Error::Candidate(site));
    }
    match goal {
        Goal::Cover(cover::Goal::Share(share, _)) if !(share > T::ZERO && share <= T::ONE) => {
            Err(Error::Share)
        }
        Goal::Cover(_) | Goal::Fit(_) if options.unserved_cost.is_some() => Err(Error::Limits),
        _ => Ok(()),
    }
}
