use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::vec::Vec;

use super::*;
use crate::space::Sphere;

const PAIR: [Customer<f64>; 2] = [Customer::new(0.0, 0.0, 1.0), Customer::new(0.0, 7.0, 2.0)];

#[test]
fn a_fixed_site_far_from_the_customers_has_its_true_cost() {
    let (plane, options) = (Plane::new(&PAIR).unwrap(), Options::default().fixed(1));
    let (sites, memory) = (&mut [Point::new(24.0, 0.0)], &mut [0; bytes_needed::<f64>(2, 1)]);
    assert_eq!(greedy(&plane, &options, sites, memory), Ok(24.0 + 2.0 * 25.0));
    assert_eq!(improve(&plane, &options, sites, memory), Ok(24.0 + 2.0 * 25.0));
}

#[test]
fn a_site_that_is_no_number_or_too_far_to_measure_is_an_error() {
    let (plane, options) = (Plane::new(&PAIR).unwrap(), Options::default().fixed(1));
    let memory = &mut [0; bytes_needed::<f64>(2, 1)];
    for (x, error) in [(f64::NAN, Error::Candidate(0)), (1e300, Error::Overflow)] {
        assert_eq!(improve(&plane, &options, &mut [Point::new(x, 0.0)], memory), Err(error));
    }
}

#[test]
fn a_shorter_interval_gives_more_calls_and_the_same_sites() {
    let towns = (0..50).map(|at| Customer::new(f64::from(at * at % 31), f64::from(at % 7), 1.0));
    let towns = Vec::from_iter(towns);
    let (plane, globe) = (Plane::new(&towns).unwrap(), Sphere::new(&towns).unwrap());
    let run = |is_flat: bool, interval: u32| {
        let options = &Options::default().effort(1).interval(interval);
        let (mut sites, memory) =
            ([Point::default(); 3], &mut [0; sphere::bytes_needed::<f64>(50, 3)]);
        let (asked, mut seen) = (AtomicUsize::new(0), 0);
        let give_up = &|| asked.fetch_add(1, Relaxed) == usize::MAX;
        let see = |_| {
            seen += 1;
            ControlFlow::Continue(())
        };
        let cost = if is_flat {
            greedy_with(&plane, options, &mut sites, memory, give_up).unwrap();
            improve_with(&plane, options, &mut sites, memory, see)
        } else {
            sphere::greedy_with(&globe, options, &mut sites, memory, give_up).unwrap();
            sphere::improve_with(&globe, options, &mut sites, memory, see)
        };
        ((sites, cost.unwrap()), asked.into_inner(), seen)
    };
    for is_flat in [true, false] {
        let (rare, often) = (run(is_flat, u32::MAX), run(is_flat, 100));
        assert_eq!(rare.0, often.0);
        assert!(often.1 > 2 * rare.1 && often.2 > 2 * rare.2);
    }
}
