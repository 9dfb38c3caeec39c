//! Each customer's nearest site, among sites that are given.
//!
//! A block of customers looks for sites through the index, within about the radius that the last
//! block needed. The answer is exact. With coordinates it takes O(n log n) time on evenly spread
//! sites, and on a matrix O(customers × sites). Memory is O(customers + candidates).

use super::error::{Error, check_candidates};
use crate::space::{Index, Size, Space};

/// The memory for [`assign`]. Without `candidates`, they are the customers; a matrix always has
/// its own.
pub const fn bytes_needed<S: Space>(customers: usize, candidates: Option<usize>) -> usize {
    Index::<S>::bytes(Size::new(customers, candidates)).total()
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
    let mut index = Index::new(space, memory)?;
    if nearest.len() != space.customer_count() {
        return Err(Error::Shape);
    }
    let (customers, candidates) = (index.layout.customers, index.layout.candidates);
    index.assign_marked(
        |layout, open, spare| layout.mark(sites, open, spare),
        &mut |customer, site| {
            if let Some(slot) = nearest.get_mut(customers.index(customer)) {
                *slot = site.map(|(site, _)| candidates.index(site));
            }
        },
    );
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
