//! Each customer's nearest site, among sites that are given.
//!
//! A block of customers looks for sites through the index, within about the radius that the last
//! block needed. The answer is exact. With coordinates it takes O(n log n) time on evenly spread
//! sites, and on a matrix O(customers × sites). Memory is O(customers + candidates).

use super::error::{Error, check_candidates};
use crate::space::routed::{Diagram, Router};
use crate::space::{Layout, NONE, Size, Space, TwoNearest};
use crate::support::{Arena, BitSet, Bytes, Float, LANES, Vectors, vectorised};

/// The memory for [`assign`]. Without `candidates`, they are the customers; a matrix always has
/// its own.
pub const fn bytes_needed<S: Space>(customers: usize, candidates: Option<usize>) -> usize {
    bytes::<S>(Size::new(customers, candidates)).total()
}

const fn bytes<S: Space>(size: Size) -> Bytes {
    let own = BitSet::bytes(size.candidates).times(2).and(TwoNearest::<S::Real>::BYTES);
    Layout::<S>::bytes(size).and(own.or(Layout::<S>::scratch_bytes(size)))
}

/// Writes, for each customer, the nearest of the candidates in `sites`, or `None` if it has no
/// route to any.
///
/// Ties go as in [`Plan::assignments`](super::Plan::assignments), whatever the order of `sites`.
///
/// ```
/// use minisum_core::Customer;
/// use minisum_core::locate::nearest;
/// use minisum_core::space::Plane;
///
/// let towns = [0.0, 1.0, 9.0].map(|x| Customer::new(x, 0.0, 1.0_f32));
/// let (mut sites, mut memory) = ([None; 3], [0; nearest::bytes_needed::<Plane<f32>>(3, None)]);
/// nearest::assign(&Plane::new(&towns)?, &[2, 0], &mut sites, &mut memory)?;
/// assert_eq!(sites, [Some(0), Some(0), Some(2)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn assign<S: Space>(
    space: &S,
    sites: &[usize],
    nearest: &mut [Option<usize>],
    memory: &mut [u8],
) -> Result<(), Error> {
    check_candidates(sites, space.candidate_count())?;
    let arena = &mut Arena::new(memory, bytes::<S>(Size::of(space)))?;
    let layout = &Layout::new(space, arena);
    let mut open = BitSet::new(layout.size.candidates, arena);
    layout.mark(sites, &mut open, &mut BitSet::new(layout.size.candidates, arena));
    let fits = nearest.len() == space.customer_count();
    let mut found = TwoNearest::new(arena).filter(|_| fits).ok_or(Error::Shape)?;
    let (cap, vectors, mut radius) = (layout.properties.cap(), Vectors::new(true), Float::ZERO);
    let mut diagram = space.router().map(|router| router.diagram(true));
    diagram.iter_mut().for_each(|diagram| diagram.load(&mut open.iter(), cap));
    for (block, customers) in layout.customers.order.chunks(LANES).enumerate() {
        match &diagram {
            Some(diagram) => found.read(layout, diagram, block, cap),
            None => _ = vectorised!(vectors, found.find(layout, &open, block, radius, cap)),
        }
        radius = found.distances[1].greatest();
        for (&customer, site) in customers.iter().zip(found.sites[0].0) {
            if let Some(slot) = nearest.get_mut(customer as usize) {
                *slot = (site != NONE).then(|| layout.candidates.index(site as usize));
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::vec;
    use std::vec::Vec;

    use super::*;
    use crate::locate::{Method, Options, median};
    use crate::space::{Matrix, Metric, Plane, Sphere};
    use crate::support::random::Random;
    use crate::{Customer, Point};

    fn assigned<S: Space>(space: &S, sites: &[usize]) -> Result<Vec<Option<usize>>, Error> {
        let own = (!space.properties().shared).then(|| space.candidate_count());
        let mut memory = vec![0xa5; bytes_needed::<S>(space.customer_count(), own)];
        let mut nearest = vec![Some(usize::MAX); space.customer_count()];
        assign(space, sites, &mut nearest, &mut memory).map(|()| nearest)
    }

    fn check<S: Space<Real = f64>>(space: &S, random: &mut Random) {
        let (customers, candidates) = (space.customer_count(), space.candidate_count());
        let one_in = 1 + random.below(30);
        let sites = Vec::from_iter((0..candidates).rev().filter(|_| random.below(one_in) == 0));
        let nearest = assigned(space, &sites).unwrap();
        for (customer, site) in nearest.iter().enumerate() {
            let distance = |&site: &usize| space.distance(customer, site);
            let least = sites.iter().map(distance).filter(|it| it.is_finite()).reduce(f64::min);
            assert_eq!(site.is_some_and(|site| sites.contains(&site)), least.is_some());
            assert!(site.zip(least).is_none_or(|(site, least)| distance(&site) < least + 1e-9));
        }
        let options = Options::default().method(Method::Quick).effort(0).existing(&sites);
        let mut memory = vec![0; median::bytes_needed::<S>(customers, Some(candidates))];
        match median::solve(space, sites.len(), &options, &mut memory) {
            Ok(plan) => assert!(plan.assignments().map(Some).eq(nearest)),
            Err(_) => assert!(nearest.contains(&None)),
        }
    }

    #[test]
    fn sites_are_the_nearest_by_brute_force_and_ties_go_as_in_a_plan() {
        let random = &mut Random::new(1);
        for _ in 0..40 {
            let (count, own) = (1 + random.below(400), 1 + random.below(100));
            let mut point = || Point::new(random.below(20) as f64, random.below(20) as f64);
            let towns = Vec::from_iter((0..count).map(|_| Customer { at: point(), weight: 1.0 }));
            let plots = Vec::from_iter((0..own).map(|_| point()));
            let plane = Plane::new(&towns).unwrap();
            check(&plane, random);
            check(&plane.with_metric(Metric::Manhattan).with_candidates(&plots).unwrap(), random);
            check(&Sphere::new(&towns).unwrap(), random);
            let trip = |_| [0.0, 1.0, 2.0, f64::INFINITY][random.below(4)];
            let trips = Vec::from_iter((0..count * own).map(trip));
            check(&Matrix::new(&vec![1.0; count], &trips).unwrap(), random);
        }
    }

    #[test]
    fn an_unknown_site_a_wrong_length_and_too_little_memory_are_errors() {
        let towns = [Customer::new(0.0, 0.0, 1.0); 2];
        let plane = Plane::new(&towns).unwrap();
        assert_eq!(assigned(&plane, &[0, 2]), Err(Error::Candidate(2)));
        assert_eq!(assign(&plane, &[0], &mut [None; 3], &mut [0; 9999]), Err(Error::Shape));
        assert!(matches!(assign(&plane, &[0], &mut [None; 2], &mut []), Err(Error::Memory(_))));
    }
}
