//! Sites anywhere on the globe, against symmetry and a search of a grid.

use std::f64::consts::PI;

use minisum::instance::{Metric, Places, Rounding, Unit};
use minisum::locate::{self, Options, Problem};
use minisum::{Instance, Point, Report, Status};
use minisum_core::anywhere::{self, sphere};
use minisum_core::space::Sphere;
use minisum_core::{Customer, Real};
use minisum_tests::{cases, close, scattered};
use minisum_verifier::locate::{Certificate, Plane};
use minisum_verifier::space::{self, Ruler, Space};
use proptest::prelude::*;

use crate::guarded;

const RADIUS: f64 = 6371.0088;
const DEGREE: f64 = RADIUS * PI / 180.0;

/// Longitude, latitude and weight.
type Town = [f64; 3];

fn haversine([lon, lat]: [f64; 2], [to_lon, to_lat]: [f64; 2]) -> f64 {
    let square = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let shrink = lat.to_radians().cos() * to_lat.to_radians().cos();
    2.0 * RADIUS * (square(lat - to_lat) + shrink * square(lon - to_lon)).sqrt().min(1.0).asin()
}

fn cost(towns: &[Town], sites: &[[f64; 2]]) -> f64 {
    let trip = |at| sites.iter().map(|site| haversine(at, *site)).fold(f64::MAX, f64::min);
    towns.iter().map(|&[lon, lat, weight]| weight * trip([lon, lat])).sum()
}

/// The least cost of one more site: among the towns, and on a grid of 4° that is then refined
/// around its best points.
fn searched(towns: &[Town], existing: &[[f64; 2]]) -> f64 {
    let priced = |at: [f64; 2]| (cost(towns, &[existing, &[at]].concat()), at);
    let grid = (0..90 * 46).map(|k| [k % 90 * 4 - 180, k / 90 * 4 - 90].map(f64::from));
    let mut starts = Vec::from_iter(grid.chain(towns.iter().map(|it| [it[0], it[1]])).map(priced));
    starts.sort_by(|a, b| a.0.total_cmp(&b.0));
    let refined = starts[..4].iter().map(|&(mut least, mut at)| {
        for halvings in 0..30 {
            let (step, [lon, lat]) = (2.0 * 0.5_f64.powi(halvings), at);
            for [x, y] in (0..25).map(|k| [k % 5 - 2, k / 5 - 2].map(f64::from)) {
                let tried = priced([lon + x * step, (lat + y * step).clamp(-90.0, 90.0)]);
                (least, at) = if tried.0 < least { tried } else { (least, at) };
            }
        }
        least
    });
    refined.fold(f64::MAX, f64::min)
}

fn instance(towns: &[Town]) -> Instance {
    let places = Places::at(Vec::from_iter(towns.iter().map(|it| Point::new(it[0], it[1]))));
    let metric = Metric::GreatCircle(Unit::default());
    let instance = Instance::from_points(places, None, metric, Rounding::None).unwrap();
    instance.with_weights(towns.iter().map(|it| it[2]).collect()).unwrap()
}

#[track_caller]
fn solve(instance: &Instance, p: usize) -> Report {
    let answer = guarded::sites(instance, &Options::new(Problem::Median).p(p).anywhere(true));
    let report = answer.unwrap().report().clone();
    assert!(report.verified && locate::verify(instance, &report).unwrap().holds());
    report
}

/// One site and its cost, which must be proven optimal.
#[track_caller]
fn centre(towns: &[Town]) -> ([f64; 2], f64) {
    let report = solve(&instance(towns), 1);
    assert_eq!(report.status, Some(Status::Optimal), "{:?} {:?}", report.cost, report.lower_bound);
    let site = report.sites[0].point().unwrap();
    ([site.x, site.y], report.cost.unwrap())
}

/// Towns that are spread evenly over the globe, as if at random.
fn everywhere(count: usize) -> Vec<Town> {
    let town = |[x, y]: [f64; 2]| [360.0 * x - 180.0, (2.0 * y - 1.0).asin().to_degrees(), 1.0];
    scattered(count).map(town).collect()
}

#[test]
fn a_cross_of_towns_is_served_from_its_middle_at_any_size() {
    // From 3 cm to half a continent, on the equator, and across the antimeridian.
    for (lon, power) in [(0.0, -22), (-71.0, -11), (180.0, -11), (180.0, 2), (23.0, 5)] {
        let arm = 2_f64.powi(power);
        let ends = [[-arm, 0.0], [arm / 2.0, 0.0], [0.0, arm], [0.0, -arm / 4.0]];
        let wrapped = |lon: f64| if lon > 180.0 { lon - 360.0 } else { lon };
        let (site, cost) = centre(&ends.map(|[x, y]| [wrapped(lon + x), y, 1.0]));
        assert!(close(cost, 2.75 * arm * DEGREE), "{lon} {power}: {cost}");
        assert!(haversine(site, [lon, 0.0]) < 1e-4 * cost);
    }
}

#[test]
fn a_ring_around_a_pole_is_served_from_the_pole() {
    for latitude in [89.999, 80.0, 30.0, -45.0_f64] {
        let towns = [0.0, 72.0, 144.0, -144.0, -72.0].map(|lon| [lon, latitude, 2.0]);
        let ([_, found], cost) = centre(&towns);
        assert!(close(cost, 10.0 * (90.0 - latitude.abs()) * DEGREE), "{latitude}: {cost}");
        assert!((found - 90_f64.copysign(latitude)).abs() < 1e-5);
    }
}

#[test]
fn a_town_with_most_of_the_weight_gets_the_site_exactly() {
    for (others, weight) in [
        (vec![[2.35, 48.85, 1.0], [151.2, -33.9, 1.0], [108.7, -42.3, 1.0]], 3.5),
        (vec![[2.35, 48.85, 1.0], [-71.3001, 42.3, 1.0]], 1e12),
        (vec![[-71.300001, 42.3, 1.0], [-71.3, 42.300002, 1.0]], 1.5),
    ] {
        let towns = [others, vec![[-71.3, 42.3, weight]]].concat();
        assert_eq!(centre(&towns).0, [-71.3, 42.3]);
    }
    assert_eq!(centre(&[[10.0, 90.0, 1.0], [-20.0, 90.0, 1.0]]).1, 0.0);
}

#[test]
fn opposite_towns_cost_half_a_circle_wherever_the_site_is() {
    let half = 180.0 * DEGREE;
    // The second pair is opposite but for rounding, and the third but for 11 m.
    assert!(close(centre(&[[0.0, 90.0, 1.0], [0.0, -90.0, 1.0]]).1, half));
    assert!(close(centre(&[[10.1, 20.3, 1.0], [-169.9, -20.3, 1.0]]).1, half));
    assert!(close(centre(&[[0.0, 0.0, 1.0], [179.9999, 0.0, 1.0]]).1, 179.9999 * DEGREE));

    let pair = |[lon, lat, _]: Town| [[lon, lat, 1.0], [lon - 180_f64.copysign(lon), -lat, 1.0]];
    let mut towns = Vec::from_iter(everywhere(30).into_iter().flat_map(pair));
    assert!(close(centre(&towns).1, 30.0 * half));
    // The slightest of towns then decides.
    towns.push([12.0, 34.0, 1e-3]);
    assert!(haversine(centre(&towns).0, [12.0, 34.0]) < 1.0);
}

#[test]
fn two_equal_towns_are_served_from_anywhere_between_them() {
    for [from, to] in [[[10.0, 20.0], [60.0, 50.0]], [[170.0, 20.0], [-160.0, -50.0]]] {
        let (_, cost) = centre(&[from, to].map(|[lon, lat]| [lon, lat, 1.0]));
        assert!(close(cost, haversine(from, to)));
    }
}

#[test]
fn towns_all_over_the_globe_have_a_proven_centre() {
    let towns = everywhere(200);
    assert!(centre(&towns).1 <= searched(&towns, &[]) * (1.0 + 1e-9));
}

#[test]
fn many_towns_have_the_same_proof_on_any_number_of_threads() {
    // Each has its mirror image beyond the pole, which is therefore the centre.
    let pair =
        |[x, y]: [f64; 2]| [0.0, -180.0].map(|turn| [180.0 * x + turn, 60.0 + 20.0 * y, 1.0]);
    let towns = Vec::from_iter(scattered(1100).flat_map(pair));
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| solve(&instance(&towns), 1))
    });
    let optimum = towns.iter().map(|town| (90.0 - town[1]) * DEGREE).sum::<f64>();
    assert!(close(one.lower_bound.unwrap(), optimum) && one.lower_bound.unwrap() <= optimum);
    assert_eq!((one.cost, one.lower_bound), (three.cost, three.lower_bound));
}

#[test]
fn rings_around_both_poles_get_a_site_each() {
    let ring = |lat: f64| [0.0, 120.0, -120.0].map(|lon| [lon, lat, 1.0]);
    let report = solve(&instance(&[ring(80.0), ring(-70.0)].concat()), 2);
    assert!(close(report.cost.unwrap(), 90.0 * DEGREE));
    assert!(report.lower_bound.unwrap() > 0.9999 * 90.0 * DEGREE);
}

fn towns(most: usize) -> impl Strategy<Value = Vec<Town>> {
    let around = (-180.0..180.0, -90.0..90.0, prop_oneof![Just(180.0), 0.001..60.0]);
    let ways = prop::collection::vec([-1.0..1.0, -1.0..1.0, 0.1..1.0], 2..most);
    (around, ways).prop_map(|((lon, lat, size), ways): ((f64, f64, f64), Vec<Town>)| {
        // A latitude beyond a pole comes back on this side.
        let folded = |lat: f64| lat.to_radians().sin().asin().to_degrees();
        let town = |&[x, y, weight]: &Town| {
            [(lon + x * size + 180.0).rem_euclid(360.0) - 180.0, folded(lat + y * size), weight]
        };
        ways.iter().map(town).collect()
    })
}

/// The cost that the core gives for its sites, and the true one.
fn moved<T: Real + Into<f64>>(towns: &[Town], p: usize, real: fn(f64) -> T) -> [f64; 2] {
    let customers = towns.iter().map(|town| town.map(real));
    let customers = Vec::from_iter(customers.map(|[x, y, weight]| Customer::new(x, y, weight)));
    let (globe, options) = (Sphere::new(&customers).unwrap(), anywhere::Options::default());
    let mut memory = vec![0; sphere::bytes_needed::<T>(towns.len(), p)];
    let mut sites = vec![customers[0].at; p];
    let first = sphere::greedy(&globe, &options, &mut sites, &mut memory).unwrap();
    let stated = sphere::improve(&globe, &options.effort(5), &mut sites, &mut memory).unwrap();
    assert!(stated.into() <= first.into() * (1.0 + 1e-5) + 1e-3);
    let towns = customers.iter().map(|it| [it.at.x, it.at.y, it.weight].map(Into::into));
    let sites = Vec::from_iter(sites.iter().map(|at| [at.x.into(), at.y.into()]));
    [stated.into(), cost(&Vec::from_iter(towns), &sites)]
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn no_point_of_a_fine_grid_beats_one_site(towns in towns(9)) {
        let (site, stated) = centre(&towns);
        prop_assert!(close(stated, cost(&towns, &[site])));
        prop_assert!(stated <= searched(&towns, &[]) * (1.0 + 1e-9));
    }

    #[test]
    fn no_second_site_beats_the_bound_beside_an_existing_one(towns in towns(7)) {
        let report = solve(&instance(&towns).with_existing(vec![0]).unwrap(), 2);
        let least = searched(&towns, &[[towns[0][0], towns[0][1]]]);
        prop_assert_eq!(report.sites[0].index, Some(0));
        prop_assert!(report.cost.unwrap() <= least * (1.0 + 1e-6));
        prop_assert!((0.99 * least..=least * (1.0 + 1e-9)).contains(&report.lower_bound.unwrap()));
    }

    #[test]
    fn no_multipliers_prove_more_than_a_site_costs(
        towns in towns(6),
        reaches in prop::collection::vec(prop_oneof![0.0..2.0, Just(1e3)], 7),
        arcs in prop::bool::weighted(0.8),
    ) {
        // An antipode, so that pairs are found too.
        let [lon, lat, _] = towns[0];
        let towns = [&towns[..], &[[lon - 180_f64.copysign(lon), -lat, 0.5]]].concat();
        let points = Vec::from_iter(towns.iter().map(|it| [it[0], it[1]]));
        let weights = Vec::from_iter(towns.iter().map(|it| it[2]));
        let ruler = Ruler::new(space::Metric::GreatCircle { radius: RADIUS }, space::Rounding::None);
        let space = Space::points(ruler.unwrap(), points.clone(), points).unwrap();
        let median = minisum_verifier::locate::Problem::new(&space, &weights).unwrap();
        let multipliers = weights.iter().zip(reaches).map(|(weight, it)| weight * it * PI * RADIUS);
        let mut certificate = Certificate::from_multipliers(vec![0.0; towns.len()]);
        certificate.plane.insert(Plane::new(multipliers.collect(), 1e-6)).arcs = arcs;
        let bound = median.with_site_count(1).bound_anywhere(&certificate).unwrap();
        // The haversine formula loses half its digits at an antipode.
        prop_assert!(bound <= searched(&towns, &[]) * (1.0 + 1e-7));
    }

    #[test]
    fn the_core_states_the_cost_of_its_sites_in_either_precision(towns in towns(40), p in 1..4_usize) {
        let [stated, truth] = moved(&towns, p, |value| value);
        prop_assert!(close(stated, truth));
        let [single, truth] = moved(&towns, p, |value| value as f32);
        prop_assert!((single - truth).abs() <= 1e-5 * truth);
        // One site in a convex cap is the optimum, to the few metres that a longitude resolves.
        let is_convex = towns.iter().all(|it| cost(&[[it[0], it[1], 1.0]], &[[towns[0][0], towns[0][1]]]) < 2000.0);
        prop_assert!(p > 1 || !is_convex || (single - stated).abs() <= 1e-5 * stated + 0.1);
    }
}

#[test]
fn the_core_refuses_what_is_no_sphere_for_free_sites() {
    let customers = [Customer::new(0.0, 0.0, 1.0), Customer::new(10.0, 0.0, 1.0)];
    let (globe, options) = (Sphere::new(&customers).unwrap(), anywhere::Options::default());
    let improve = |globe: &Sphere<f64>, latitude, lack| {
        let mut memory = vec![0; sphere::bytes_needed::<f64>(2, 1) - lack];
        sphere::improve(globe, &options, &mut [Point::new(0.0, latitude)], &mut memory)
    };
    assert!(close(improve(&globe, 90.0, 0).unwrap(), 10.0 * DEGREE));
    assert_eq!(improve(&globe, 91.0, 0), Err(anywhere::Error::Candidate(0)));
    assert!(matches!(improve(&globe, 0.0, 1), Err(anywhere::Error::Memory(_))));
    let rounded = globe.with_rounding(minisum_core::space::Rounding::Nearest);
    assert_eq!(improve(&rounded, 0.0, 0), Err(anywhere::Error::Metric));
}
