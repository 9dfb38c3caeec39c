//! Any bytes, as roads: OpenStreetMap's PBF or XML, GraphML, or a layer of lines.
//!
//! They must give a clean error, or a network in which every place is a leaf and lengths add up
//! exactly.

#![no_main]

use minisum::instance::{Distances, Unit};
use minisum::read::{self, Options, TravelMode};

/// They are within the seeds' roads, and no roads are too far from them.
const PLACES: &[u8] = b"lon,lat\n0.001,0.001\n0.004,0\n0.004,0\n0.0021,-0.0003\n";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let roads = Options::default().in_memory("roads", bytes).roads("roads").max_snap(1e8);
    let by_bike = roads.clone().travel(TravelMode::Bike).unit(Unit::Km);
    for options in [by_bike, roads.clone().travel(TravelMode::Walk), roads] {
        let Ok(instance) = read::instance_from_bytes(PLACES, &options) else { continue };
        let Distances::Network(network) = instance.distances() else { panic!("no network") };
        let edges = network.edges();
        let (forth, back) = (edges.iter(), edges.iter().rev());
        let sums: [f64; 2] = [forth.map(|it| it.length).sum(), back.map(|it| it.length).sum()];
        assert_eq!(sums[0], sums[1]);
        for &place in network.customers() {
            let legs = edges.iter().filter(|edge| edge.from == place || edge.to == place).count();
            assert_eq!(legs, if network.is_directed() { 2 } else { 1 });
        }
    }
});
