//! A start for a median with many customers for each site, from a median on groups of them.
//!
//! Neighbours in k-d order are merged into one customer. The caller solves that smaller instance,
//! by way of groups again if it likes. Its sites are the start of the search. There is no guarantee,
//! and none is needed: the final answer and bound are those of the whole instance. It takes
//! O(n log n) time and O(n) memory.
//!
//! ```
//! use minisum_core::locate::coarse::{self, Groups};
//! use minisum_core::locate::{Method, Options, median};
//! use minisum_core::space::Plane;
//! use minisum_core::{Customer, Serial};
//!
//! let towns = Vec::from_iter((0..1001).map(|x| Customer::new(f64::from(x), 0.0, 1.0)));
//! let (plane, mut options) = (Plane::new(&towns)?, Options::default().method(Method::Quick));
//! let mut memory = vec![0; median::bytes_needed::<Plane<f64>>(towns.len(), None)];
//! let mut start = vec![0; coarse::bytes_needed::<Plane<f64>>(towns.len(), None)];
//! if let Some(groups) = Groups::new(&plane, 1, &options, &mut start, &Serial)? {
//!     let merged = groups.customers().map(|(head, weight)| Customer { at: towns[head].at, weight });
//!     let merged = Vec::from_iter(merged);
//!     let plan = median::solve(&Plane::new(&merged)?, 1, &groups.options(), &mut memory)?;
//!     options = groups.refine(&plan)?;
//! }
//! assert!(median::solve(&plane, 1, &options, &mut memory)?.cost() < 250_600.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use super::limits::Limits;
use super::tuning::*;
use super::{Error, Method, Options, Plan};
use crate::space::routed::Router;
use crate::space::{Radius, SortKey, Space, UNIT_PLACES, sort_kd};
use crate::support::{Arena, Bytes, swap};
use crate::{Real, Workers};

/// The memory for [`Groups`]. It takes the counts that the solvers' size functions take.
pub const fn bytes_needed<S: Space>(customers: usize, _candidates: Option<usize>) -> usize {
    bytes(customers).total()
}

/// The keys, and two lists. Those take under 18 entries a site, and so under half
/// an entry a customer.
const fn bytes(count: usize) -> Bytes {
    Bytes::NONE.array::<SortKey>(count).array::<usize>(count / 2)
}

/// The customers of a median, in groups of neighbours.
#[derive(Debug)]
pub struct Groups<'m, S: Space> {
    space: &'m S,
    p: usize,
    options: Options<'m, S::Real>,
    /// The effort on the whole instance, and whether its first search may keep to a short list.
    effort: u32,
    shortlists: bool,
    /// Group after group, each with its head first.
    keys: &'m [SortKey],
    arena: Arena<'m>,
}

impl<'m, T: Real, S: Space<Real = T>> Groups<'m, S> {
    /// Groups the customers, if that pays for a median of `p` sites with these options.
    ///
    /// When it pays may change. At present the customers must be many, be in no table and be the
    /// candidates, and the options must name no sites and no multipliers.
    pub fn new(
        space: &'m S,
        p: usize,
        options: &Options<'m, T>,
        memory: &'m mut [u8],
        workers: &impl Workers,
    ) -> Result<Option<Self>, Error> {
        let count = space.customer_count();
        let Options { existing, start, shortlist, multipliers, .. } = options;
        // In a network the best site is often some streets away from the best head. And groups hide
        // the customers at the edge of a site's reach, who decide where it may stand.
        let shortlists = count / SHORTLIST_CUSTOMERS > p
            && space.router().is_none()
            && !options.limits.is_strict();
        // The quick method does its kicks on the groups.
        let effort = if options.method == Method::Quick { 0 } else { options.effort };
        let is_plain = existing.len() + start.len() + shortlist.len() + multipliers.len() == 0;
        // A group is formed by coordinates or by a router, and stands at a customer that is a candidate.
        let can_merge = S::INDEXED && space.properties().shared;
        if !(is_plain
            && can_merge
            && count > COARSE_CUSTOMERS
            && (1..count / COARSE_PER_SITE).contains(&p))
        {
            return Ok(None);
        }
        let mut arena = Arena::new(memory, bytes(count))?;
        let keys = arena.dirty(count).into_slice();
        SortKey::fill(keys, &|index| space.embed_customer(index), workers, &mut |_| ());
        match space.router() {
            Some(router) => group_in_order(space, router.orders()[0], keys),
            None => group_by_place(space, keys, workers),
        }
        Ok(Some(Self { space, p, options: *options, effort, shortlists, keys, arena }))
    }

    /// The customers of the smaller instance, which are also its candidates: for each group, the
    /// customer that heads it, and its weight. A group may stand at its head's place, but the centre
    /// of weight of its [`members`](Self::members) gives a better start.
    pub fn customers(&self) -> impl ExactSizeIterator<Item = (usize, T)> {
        (0..self.keys.len().div_ceil(GROUP)).map(|group| (self.head(group), self.weight(group)))
    }

    /// The options for the smaller instance.
    pub fn options(&self) -> Options<'m, T> {
        // A referee knows only the whole instance, and a start need not serve everyone.
        let Limits { within, unserved_cost } = self.options.limits;
        let within = within.map(|radius| Radius::new(radius.length));
        let stray_cost = within.map(|radius| radius.length * T::of(STRAY_COST));
        let limits = Limits { within, unserved_cost: unserved_cost.or(stray_cost) };
        Options { limits, ..self.options }.method(Method::Quick)
    }

    /// The options for the whole instance, which start it from a plan for the smaller one.
    pub fn refine(mut self, plan: &Plan<T>) -> Result<Options<'m, T>, Error> {
        let mut arena = core::mem::take(&mut self.arena);
        if plan.assignments.len() != self.customers().len() || plan.sites.len() != self.p {
            return Err(Error::Shape);
        }
        let start = arena.collect(self.p, plan.sites().map(|site| self.head(site)));
        let shortlist = if self.shortlists { self.shortlist(plan, &mut arena) } else { &[] };
        Ok(Options { effort: self.effort, start, shortlist, ..self.options })
    }

    /// The customers near each site, and those that a group hid, who are far from its head and may
    /// be worth a site. It is empty if there are more than a few of these.
    fn shortlist(&self, plan: &Plan<T>, arena: &mut Arena<'m>) -> &'m [usize] {
        let much = plan.cost / T::count(HIDDEN_PARTS * self.p);
        let (few, mut count) = (self.p / SITES_PER_HIDDEN, 0);
        let cost = |it, head| self.space.weight(it) * self.space.distance(it, head);
        let all = self.keys.iter().map(|key| key.index as usize).enumerate();
        let hidden = all.filter(|&(at, it)| cost(it, self.head(at / GROUP)) > much).take(few + 1);
        let run = |site: usize| self.keys.chunks(NEAR_GROUPS * GROUP).nth(site / NEAR_GROUPS);
        let near = plan.sites().filter_map(run).flatten().map(|key| key.index as usize);
        let most = few + 1 + self.p * NEAR_GROUPS * GROUP;
        let list = arena.collect(most, hidden.inspect(|_| count += 1).map(|it| it.1).chain(near));
        if count <= few { list } else { &[] }
    }

    /// The customers in a group, which is counted from 0.
    pub fn members(&self, group: usize) -> impl Iterator<Item = usize> {
        self.keys.chunks(GROUP).nth(group).unwrap_or_default().iter().map(|key| key.index as usize)
    }

    fn head(&self, group: usize) -> usize {
        self.keys.get(group * GROUP).map_or(0, |key| key.index as usize)
    }

    fn weight(&self, group: usize) -> T {
        self.members(group).fold(T::ZERO, |sum, it| sum + self.space.weight(it))
    }
}

fn group_by_place(space: &impl Space, keys: &mut [SortKey], workers: &impl Workers) {
    sort_kd(keys, workers, &mut |_| ());
    workers.spread(keys.chunks_mut(UNIT_PLACES), |cell| {
        cell.chunks_mut(GROUP).for_each(|group| swap(group, 0, most_central(space, group)));
    });
}

/// With no coordinates to find a centre by, a group's head is its heaviest member.
fn group_in_order(space: &impl Space, order: &[u32], keys: &mut [SortKey]) {
    keys.iter_mut().zip(order).for_each(|(key, &index)| key.index = index);
    for group in keys.chunks_mut(GROUP) {
        let weight = |member: usize| group.get(member).map(|key| space.weight(key.index as usize));
        // Among equals, one from the middle is nearer to the others.
        let heavier = |best, member| if weight(member) > weight(best) { member } else { best };
        let head = (0..group.len()).fold(group.len() / 2, heavier);
        swap(group, 0, head);
    }
}

/// Which member of a group is nearest to its centre of weight.
fn most_central<T: Real>(space: &impl Space<Real = T>, group: &[SortKey]) -> usize {
    let mut best = (T::INFINITY, 0);
    for (member, from) in group.iter().enumerate() {
        let mut pull = [T::ZERO; 3];
        for to in group {
            let weight = space.weight(to.index as usize);
            for ((pull, to), from) in pull.iter_mut().zip(to.at).zip(from.at) {
                *pull += weight * T::of(f64::from(to - from));
            }
        }
        let pull = pull[0].abs() + pull[1].abs() + pull[2].abs();
        best = if pull < best.0 { (pull, member) } else { best };
    }
    best.1
}

#[cfg(test)]
mod tests {
    use std::vec;
    use std::vec::Vec;

    use super::*;
    use crate::locate::median;
    use crate::space::{Matrix, Plane};
    use crate::support::random::Random;
    use crate::{Customer, Point, Serial};

    type Flat<'a> = Plane<'a, f64>;

    struct Backwards;

    impl Workers for Backwards {
        fn spread<U: Send>(&self, units: impl Iterator<Item = U> + Send, work: impl Fn(U) + Sync) {
            Vec::from_iter(units).into_iter().rev().for_each(work);
        }
    }

    fn towns(count: usize) -> Vec<Customer<f64>> {
        let mut random = Random::new(count as u64);
        let town = |_| Customer::new(random.fraction(), random.fraction(), random.below(4) as f64);
        (0..count).map(town).collect()
    }

    fn quick() -> Options<'static, f64> {
        Options::default().method(Method::Quick)
    }

    /// The sites and the cost of a median that starts from groups.
    fn solve(towns: &[Customer<f64>], p: usize, options: Options<f64>) -> (Vec<usize>, f64) {
        let plane = Plane::new(towns).unwrap();
        let mut start = vec![0xa5; bytes_needed::<Flat>(towns.len(), None)];
        let mut memory = vec![0; median::bytes_needed::<Flat>(towns.len(), None)];
        let groups = Groups::new(&plane, p, &options, &mut start, &Serial).unwrap().unwrap();
        let merged = groups.customers().map(|(head, weight)| Customer { weight, ..towns[head] });
        let merged = Vec::from_iter(merged);
        let plan = median::solve(&Plane::new(&merged).unwrap(), p, &groups.options(), &mut memory);
        let options = groups.refine(&plan.unwrap()).unwrap();
        let plan = median::solve(&plane, p, &options, &mut memory).unwrap();
        (plan.sites().collect(), plan.cost())
    }

    #[test]
    fn groups_follow_the_order_of_the_index_on_any_threads() {
        for count in [501, 1024, 2 * UNIT_PLACES + 3] {
            let towns = towns(count);
            let plane = Plane::new(&towns).unwrap();
            let mut memory = vec![0; bytes_needed::<Flat>(count, None)];
            let mut arena = Arena::new(&mut memory, Bytes::NONE).unwrap();
            let embed = |at: usize| [towns[at].at.x, towns[at].at.y, 0.0];
            let keys = arena.dirty(count).into_slice();
            SortKey::fill(keys, &embed, &Serial, &mut |_| ());
            sort_kd(keys, &Serial, &mut |_| ());
            let order = Vec::from_iter(keys.iter().map(|key| key.index as usize));
            let groups =
                Groups::new(&plane, 2, &quick(), &mut memory, &Backwards).unwrap().unwrap();
            assert_eq!(groups.customers().len(), count.div_ceil(GROUP));
            for ((head, weight), members) in groups.customers().zip(order.chunks(GROUP)) {
                assert!(members.contains(&head));
                assert_eq!(weight, members.iter().map(|&it| towns[it].weight).sum::<f64>());
            }
        }
    }

    #[test]
    fn one_site_is_near_the_brute_force_optimum() {
        let towns = towns(700);
        let plane = Plane::new(&towns).unwrap();
        let cost = |site| (0..700).map(|it| towns[it].weight * plane.distance(it, site)).sum();
        let least = (0..700).map(cost).fold(f64::INFINITY, f64::min);
        assert!(solve(&towns, 1, quick()).1 < least * 1.002);
    }

    #[test]
    fn a_far_customer_that_a_group_hides_gets_its_site() {
        let mut towns = towns(1500);
        towns[7] = Customer::new(9000.0, 0.5, 0.5);
        assert!(solve(&towns, 3, quick()).0.contains(&7));
    }

    #[test]
    fn nothing_is_grouped_where_that_does_not_pay() {
        fn groups<S: Space<Real = f64>>(space: &S, p: usize, options: Options<f64>) -> bool {
            Groups::new(space, p, &options, &mut [], &Serial).map(|it| it.is_some()) != Ok(false)
        }
        let (towns, plots) = (towns(600), [Point::new(0.0, 0.0); 9]);
        let plane = Plane::new(&towns).unwrap();
        assert!(groups(&plane, 9, quick()));
        assert!(!groups(&plane, 10, quick()) && !groups(&plane, 0, quick()));
        assert!(
            groups(&plane, 2, Options::default()) && !groups(&plane, 2, quick().existing(&[1]))
        );
        assert!(!groups(&plane.with_candidates(&plots).unwrap(), 2, quick()));
        assert!(!groups(&Matrix::new(&[1.0; 600], &[1.0; 1800]).unwrap(), 2, quick()));
    }

    #[test]
    fn a_plan_for_another_instance_is_an_error() {
        let towns = towns(600);
        let plane = Plane::new(&towns).unwrap();
        let mut start = vec![0; bytes_needed::<Flat>(600, None)];
        let mut memory = vec![0; median::bytes_needed::<Flat>(600, None)];
        let groups = Groups::new(&plane, 2, &quick(), &mut start, &Serial).unwrap().unwrap();
        let plan = median::solve(&plane, 2, &quick(), &mut memory).unwrap();
        assert_eq!(groups.refine(&plan).unwrap_err(), Error::Shape);
    }
}
