//! Each roll-out method gives an order that verifies, and `mwd` does so in any memory.

#![no_main]

use minisum::instance::{Metric, Places, Rounding, Trip};
use minisum::rollout::{self, Method, Options};
use minisum::{Against, Instance};
use minisum_core::rollout as core;
use minisum_core::space::{Plane, Space};
use minisum_fuzz::Choices;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut choices = Choices(bytes);
    let methods =
        [Method::Mwd, Method::Greedy, Method::Checkpoints, Method::MettuPlaxton, Method::Best];
    let (method, is_free) = (choices.one_of(&methods), choices.below(64) == 1);
    let customers = choices.customers(if is_free { 4 } else { 9 });
    let steps = 1 + choices.below(customers.len());

    let needed = core::bytes_needed::<Plane<f64>>(customers.len(), None, steps);
    let (mut memory, mut order) = (choices.memory(needed), vec![0; steps]);
    let plane = Plane::new(&customers).unwrap();
    let solved = core::mwd::solve(&plane, &core::Options::default(), &mut order, &mut memory);
    assert_eq!(solved.is_ok(), memory.len() >= needed);

    let places = Places::at(Vec::from_iter(customers.iter().map(|it| it.at)));
    let instance = Instance::from_points(places, None, Metric::Euclidean, Rounding::None)
        .and_then(|it| it.with_weights(customers.iter().map(|it| it.weight).collect()))
        .unwrap();
    let options = Options::default().steps(steps).method(method);
    let options = if is_free { options.against(Against::Plane).gap(0.05) } else { options };
    let report = rollout::solve(&instance, &options).unwrap().report().clone();
    let verdict = rollout::verify(&instance, &report).unwrap();
    assert!(report.verified && verdict.holds(), "{verdict:?}");
    if method == Method::Mwd && !is_free && solved.is_ok() {
        assert!(report.sites.iter().map(|site| site.index.unwrap()).eq(order));
    }

    // The same as trips. All reach the first candidate, which is open, and may lack other routes.
    let count = customers.len() as u32;
    let pairs = (0..count).flat_map(|customer| (0..count).map(move |to| (customer, to)));
    let trips =
        pairs.filter(|pair| pair.1 == 0 || choices.below(2) == 0).map(|(customer, candidate)| {
            Trip {
                customer,
                candidate,
                length: plane.distance(customer as usize, candidate as usize),
            }
        });
    let places = || Places::numbered(customers.len());
    let listed = Instance::from_trips(places(), places(), trips.collect())
        .and_then(|it| it.with_weights(instance.weights().into()))
        .and_then(|it| it.with_existing(vec![0]))
        .unwrap();
    let options = Options::default().steps(steps).method(method);
    assert!(rollout::solve(&listed, &options).unwrap().report().verified);
});
