//! Turns a solution into the caller's parts, whose loads are reals that still add up exactly.
//!
//! A divided load may have more digits than a real holds. The divided customers link the sites into
//! trees, so the digits that a part loses are passed along to a site with room for them.

use super::load::Load;
use super::plan::Stored;
use super::problem::Problem;
use super::solution::{Members, Part, Solution, most_parts};
use crate::Real;
use crate::cover::pulse::Pulse;
use crate::space::NONE;
use crate::support::list::List;
use crate::support::{Arena, Bytes, copy, runs};

pub(super) const fn bytes<T: Real>(customers: usize, candidates: usize) -> Bytes {
    let parts = most_parts(customers, candidates);
    let sites =
        Bytes::NONE.array::<Load>(candidates).array::<u8>(candidates).array::<u32>(candidates);
    let lists =
        sites.array::<u32>(parts).array::<u8>(customers).and(Members::bytes(customers, candidates));
    lists.or(Bytes::NONE.array::<Stored<T>>(parts.saturating_mul(2)))
}

/// Rounds the divided loads, as far as there is room for that. The parts must be by customer.
pub(super) fn round<T: Real>(
    problem: &Problem<T>,
    solution: &mut Solution<T>,
    pulse: &Pulse<T>,
    mut arena: Arena,
) {
    let (customers, candidates) = (problem.customers.len(), problem.sites.len());
    let mut members = Members::new(customers, candidates, &mut arena);
    members.index(solution);
    let (parts, mut rooms) = (&mut solution.parts, arena.dirty::<Load>(candidates));
    copy(&mut rooms, &problem.sites.capacities.loads);
    parts.iter().filter(|it| it.site != NONE).for_each(|it| rooms[it.site as usize] -= it.load);

    // A search from the sites with room finds, for each customer, the part that is nearest to one.
    let (mut is_reached, mut is_seen) =
        (arena.filled(candidates, 0_u8), arena.filled(customers, 0_u8));
    let (mut queue, mut leads) =
        (List::new(candidates, &mut arena), List::new(parts.len(), &mut arena));
    let spare = Load::below(T::EPSILON * T::of(4.0)).0;
    for site in (0..candidates).filter(|&site| rooms[site] >= spare) {
        (is_reached[site], _) = (1, queue.push(site as u32));
    }
    let siblings = |parts: &[Part<T>], lead: u32| {
        let customer = parts.get(lead as usize).map_or(0, |part| part.customer);
        let all = parts.partition_point(|it| it.customer < customer)
            ..parts.partition_point(|it| it.customer <= customer);
        all.map(|at| at as u32).filter(move |&at| at != lead)
    };
    let (mut next, mut own) = (0, members.of(candidates));
    loop {
        for &lead in own {
            pulse.count(1);
            if core::mem::replace(&mut is_seen[parts[lead].customer as usize], 1) == 0 {
                _ = leads.push(lead);
                for site in siblings(parts, lead).map(|at| parts[at].site).filter(|&it| it != NONE)
                {
                    if core::mem::replace(&mut is_reached[site as usize], 1) == 0 {
                        _ = queue.push(site);
                    }
                }
            }
        }
        let Some(&site) = queue.get(next) else { break };
        (next, own) = (next + 1, members.of(site as usize));
    }

    // From the far end, each site gives back what it has too much, and the digits that are lost.
    while let Some(lead) = leads.pop() {
        pulse.count(1);
        let whole = problem.customers.demands.loads[parts[lead].customer as usize];
        for at in siblings(parts, lead) {
            let Part { load, site, .. } = parts[at];
            let excess =
                rooms.get(site as usize).map_or(Load::ZERO, |&it| Load::ZERO - it.min(Load::ZERO));
            let moved = load - (load - excess).max(Load::ZERO).in_digits_of::<T>(whole);
            (parts[at].load, parts[lead].load) = (load - moved, parts[lead].load + moved);
            rooms.get_mut(site as usize).into_iter().for_each(|room| *room += moved);
            rooms.get_mut(parts[lead].site as usize).into_iter().for_each(|room| *room -= moved);
        }
    }
}

/// Whether no site has too much.
pub(super) fn fits<T: Real>(
    problem: &Problem<T>,
    solution: &Solution<T>,
    mut arena: Arena,
) -> bool {
    let mut rooms = arena.dirty::<Load>(problem.sites.len());
    copy(&mut rooms, &problem.sites.capacities.loads);
    solution
        .parts
        .iter()
        .filter(|it| it.site != NONE)
        .for_each(|it| rooms[it.site as usize] -= it.load);
    rooms.iter().all(|&room| room >= Load::ZERO)
}

/// The served parts, with the caller's numbers and its `load` for each customer.
pub(super) fn state<'m, T: Real>(
    problem: &Problem<T>,
    solution: &Solution<T>,
    load: &dyn Fn(usize) -> T,
    pulse: &Pulse<T>,
    arena: &mut Arena<'m>,
) -> &'m [Stored<T>] {
    let index = |order: &[u32], at: u32| order.get(at as usize).copied().unwrap_or(0);
    let mut stored = List::new(2 * most_parts(problem.customers.len(), problem.sites.len()), arena);
    for parts in runs(&solution.parts, |part| part.customer) {
        let Some(position) = parts.first().map(|part| part.customer) else { continue };
        let (customer, whole) = (
            index(problem.orders[0], position),
            problem.customers.demands.loads[position as usize],
        );
        // A load that was rounded up to the scale gives that back.
        let mut excess = problem.scale.amount(whole) - load(customer as usize);
        for part in parts
            .iter()
            .filter(|it| it.site != NONE && ({ it.load } > Load::ZERO || whole == Load::ZERO))
        {
            let (site, mut left) = (index(problem.orders[1], part.site), part.load);
            loop {
                pulse.count(2);
                let piece = left.in_digits_of::<T>(left);
                let amount = match piece == whole {
                    true => load(customer as usize),
                    false => problem.scale.amount(piece) - core::mem::take(&mut excess),
                };
                _ = stored.push(Stored { load: amount, distance: part.distance, customer, site });
                left -= piece;
                if left == Load::ZERO {
                    break;
                }
            }
        }
    }
    pulse.sort_short(&mut stored, |a, b| {
        (a.customer, a.site, b.load) < (b.customer, b.site, a.load)
    });
    stored.into_slice()
}
