//! The rules against plain versions of themselves, and the promises that they all share.

use std::vec;
use std::vec::Vec;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::{Point, fixed};

const RULES: [Rule; 4] = [Rule::Quadtree, Rule::Meyerson, Rule::Fotakis, Rule::Savings];
const PLACEMENTS: [Placement; 3] = [Placement::Centre, Placement::Mean, Placement::Last];
const ORIGIN: Point<f64> = Point::new(0.0, 0.0);
const ONE: Point<f64> = Point::new(1.0, 1.0);

fn uniform(count: usize, seed: u64) -> Vec<Customer<f64>> {
    let mut random = Random::new(seed);
    (0..count).map(|_| Customer::new(random.fraction(), random.fraction(), 1.0)).collect()
}

fn apart(a: Point<f64>, b: Point<f64>) -> f64 {
    ((a.x - b.x).powi(2) + (a.y - b.y).powi(2)).sqrt()
}

fn run<R>(
    options: &Options<f64>,
    customers: &[Customer<f64>],
    look: impl FnOnce(&Stream<f64>) -> R,
) -> R {
    let mut memory = vec![0xa5; bytes_needed(options)];
    let mut stream = Stream::new(options, &mut memory).unwrap();
    customers.iter().for_each(|customer| _ = stream.serve(*customer).unwrap());
    look(&stream)
}

fn points(stream: &Stream<f64>) -> Vec<Point<f64>> {
    stream.sites().map(|site| site.point()).collect()
}

fn bytes_of(stream: &Stream<f64>) -> Vec<u8> {
    stream.snapshot(&mut vec![0; stream.snapshot_len()]).unwrap().to_vec()
}

/// Every rule, model, placement and metric, with and without bounds.
fn variants(open_cost: f64, candidates: &[Point<f64>]) -> Vec<Options<'_, f64>> {
    let base = Options::new(open_cost).max_sites(200).max_remembered(40);
    let quadtrees = PLACEMENTS.iter().flat_map(|placement| {
        let free = base.placement(*placement);
        [free, free.bounds(ORIGIN, ONE), free.bounds(ORIGIN, Point::new(1.0, 0.3))]
    });
    let rules = quadtrees.chain(RULES[1..].iter().map(|rule| base.rule(*rule)));
    let models = rules.flat_map(|it| {
        [it.model(Model::Region), it.model(Model::Customers), it.candidates(candidates)]
    });
    models.flat_map(|it| [it, it.manhattan(), it.great_circle(57.3)]).collect()
}

fn assert_served_by_the_nearest(options: &Options<f64>, customers: &[Customer<f64>]) {
    let mut memory = vec![0xa5; bytes_needed(options)];
    let mut stream = Stream::new(options, &mut memory).unwrap();
    let (mut sites, mut travel) = (Vec::new(), 0.0);
    for (number, customer) in customers.iter().enumerate() {
        let decision = stream.serve(*customer).unwrap();
        for site in decision.opened().map(|site| stream.site(site).unwrap()) {
            assert_eq!(site.opened_at(), number as u64);
            assert!(!sites.contains(&site.point()), "a site opened twice: {options:?}");
            let named = site.index().map(|index| match options.chosen_model() {
                Model::Fixed => options.candidates[index as usize],
                _ => customers[..=number][index as usize].at,
            });
            assert_eq!(named, (options.chosen_model() != Model::Region).then(|| site.point()));
            sites.push(site.point());
        }
        let distance = |site: &Point<f64>| options.metric.distance(customer.at, *site);
        let least = sites.iter().map(distance).fold(f64::INFINITY, f64::min);
        assert_eq!(decision.distance(), distance(&sites[decision.site()]), "{options:?}");
        assert!(decision.distance() <= least + 1e-13, "customer {number}: {options:?}");
        travel += customer.weight * least;
    }
    let expected = travel + sites.len() as f64 * options.open_cost;
    assert!((stream.arrival_cost() - expected).abs() <= 1e-9 * expected);
}

/// Customers in tight clusters, on the borders of tiles, far away, and of any weight.
fn awkward(count: usize) -> impl Strategy<Value = Vec<Customer<f64>>> {
    let coordinate = || {
        prop_oneof![
            4 => 0.0..1.0,
            3 => (0..=16).prop_map(|step| f64::from(step) / 16.0),
            3 => 0.3..0.31,
            1 => -90.0..90.0,
        ]
    };
    let weight = prop_oneof![8 => Just(1.0), 1 => Just(0.0), 2 => 0.0..40.0];
    let customer =
        (coordinate(), coordinate(), weight).prop_map(|(x, y, w)| Customer::new(x, y, w));
    prop::collection::vec(customer, 1..count)
}

fn candidates() -> Vec<Point<f64>> {
    uniform(70, 9).iter().map(|customer| customer.at).collect()
}

/// The paper's algorithm in the unit square, with every quadrant and its ancestors in a list.
fn plain_quadtree(customers: &[Customer<f64>], threshold_cost: f64, last: bool) -> Vec<Point<f64>> {
    struct Quadrant {
        centre: Point<f64>,
        half: f64,
        cost: f64,
        ancestors: Vec<(Point<f64>, Point<f64>)>,
    }
    let root = Quadrant { centre: Point::new(0.5, 0.5), half: 0.5, cost: 0.0, ancestors: vec![] };
    let (mut quadrants, mut sites) = (vec![root], vec![]);
    let across = |a: Point<f64>, b: Point<f64>| [(a.x - b.x).abs(), (a.y - b.y).abs()];
    for Customer { at, .. } in customers {
        loop {
            let holds = |it: &Quadrant| across(it.centre, *at).iter().all(|gap| *gap <= it.half);
            let index = quadrants.iter().position(holds).unwrap();
            let it = &mut quadrants[index];
            let corners = it.ancestors.iter().filter(|a| across(a.0, it.centre) == [it.half; 2]);
            it.cost += corners.map(|a| apart(a.1, *at)).fold(f64::INFINITY, f64::min);
            if it.cost <= threshold_cost {
                break;
            }
            let Quadrant { centre, half, mut ancestors, .. } = quadrants.swap_remove(index);
            sites.push(if last { *at } else { centre });
            ancestors.push((centre, sites[sites.len() - 1]));
            for (east, north) in [(-0.5, -0.5), (0.5, -0.5), (-0.5, 0.5), (0.5, 0.5)] {
                let centre = Point::new(centre.x + east * half, centre.y + north * half);
                let ancestors = ancestors.clone();
                quadrants.push(Quadrant { centre, half: half / 2.0, cost: 0.0, ancestors });
            }
            // Only the customer that opens the root goes on to support a quadrant.
            if ancestors.len() > 1 {
                break;
            }
        }
    }
    sites
}

/// The unit square as one tile.
fn one_tile() -> Options<'static, f64> {
    Options::new(2_f64.sqrt()).bounds(ORIGIN, ONE).max_sites(2000)
}

#[test]
fn the_quadtree_opens_the_sites_of_the_papers_pseudocode() {
    let customers = uniform(4000, 1);
    for (placement, last) in [(Placement::Centre, false), (Placement::Last, true)] {
        let options = one_tile().placement(placement).threshold(0.5);
        let expected = plain_quadtree(&customers, options.threshold_cost(), last);
        assert!(expected.len() > 50);
        assert_eq!(run(&options, &customers, points), expected);
    }
}

#[test]
fn savings_opens_where_a_sum_over_all_customers_says() {
    let customers = uniform(1500, 2);
    let (mut expected, mut distances) = (vec![], Vec::<f64>::new());
    for Customer { at, .. } in &customers {
        distances.push(expected.iter().map(|site| apart(*site, *at)).fold(f64::INFINITY, f64::min));
        let after = || customers.iter().map(|other| apart(other.at, *at));
        if distances.iter().zip(after()).map(|(a, b)| (a - b).max(0.0)).sum::<f64>() >= 0.2 {
            expected.push(*at);
            distances.iter_mut().zip(after()).for_each(|(a, b)| *a = a.min(b));
        }
    }
    let options = Options::new(0.25).rule(Rule::Savings).threshold(0.8).max_sites(500);
    assert_eq!(run(&options, &customers, points), expected);
}

#[test]
fn fotakis_opens_at_the_core_of_a_cluster() {
    let xs = [0.0, 1.0, 1.001, 0.999, 1.08];
    let customers = xs.map(|x| Customer::new(x, 0.0, 1.0));
    let options = Options::new(4.0).rule(Rule::Fotakis).threshold(1.0);
    let site = run(&options, &customers, |stream| stream.site(1).unwrap());
    assert_eq!((site.point().x, site.index(), site.opened_at()), (1.0, Some(1), 4));
}

#[test]
fn the_mean_is_weighted() {
    let customers = [(0.0, 0.0, 1.0), (1.0, 2.0, 3.0), (3.0, 2.0, 1.0)];
    let options = Options::new(10.0).placement(Placement::Mean).threshold(1.0);
    let sites = run(&options, &customers.map(|(x, y, w)| Customer::new(x, y, w)), points);
    assert_eq!(sites, [ORIGIN, Point::new(6.0 / 5.0, 8.0 / 5.0)]);
}

#[test]
fn a_weight_counts_as_that_many_customers() {
    let light = uniform(60, 3);
    let heavy: Vec<_> = light.iter().map(|it| Customer { weight: 37.0, ..*it }).collect();
    let copies: Vec<_> = light.iter().flat_map(|it| [*it; 37]).collect();
    assert_eq!(run(&one_tile(), &heavy, points), run(&one_tile(), &copies, points));
}

#[test]
fn customers_in_a_corner_open_a_site_for_each_doubling() {
    // The quadrant at depth d pays f / 2^d for each customer, so with a = 1 it takes 2^d + 1.
    for depth in [4, 9, 14] {
        let customers = vec![Customer::new(0.0, 0.0, 1.0); 3 << depth];
        let sites = run(&one_tile().threshold(1.0), &customers, points);
        let diagonal = (1..=depth + 1).map(|k| Point::new(0.5_f64.powi(k), 0.5_f64.powi(k)));
        assert_eq!(sites, diagonal.collect::<Vec<_>>());
    }
}

#[test]
fn the_lattice_finds_the_nearest_site_where_density_changes() {
    let mut customers = uniform(12_000, 4);
    customers.iter_mut().for_each(|it| it.at = Point::new(it.at.x.powi(3), it.at.y.powi(2)));
    let free = Options::new(0.2).threshold(0.5).max_sites(5000);
    for options in [free, free.manhattan(), free.bounds(ORIGIN, Point::new(1.0, 0.45))] {
        assert_served_by_the_nearest(&options, &customers);
    }
}

#[test]
fn the_sphere_has_no_seam_at_the_antimeridian_or_the_poles() {
    let mut customers = uniform(600, 5);
    for (number, Customer { at, .. }) in customers.iter_mut().enumerate() {
        *at = match number % 3 {
            0 => Point::new((179.0 + 2.0 * at.x + 180.0) % 360.0 - 180.0, at.y),
            1 => Point::new(360.0 * at.x - 180.0, 90.0 - at.y),
            _ => Point::new(360.0 * at.x, -90.0),
        };
    }
    for (rule, open_cost) in RULES.iter().flat_map(|rule| [(*rule, 60.0), (*rule, 1e5)]) {
        let options = Options::new(open_cost).rule(rule).great_circle(6371.0).max_sites(600);
        assert_served_by_the_nearest(&options, &customers);
        assert_served_by_the_nearest(&options.placement(Placement::Mean), &customers);
    }
}

#[test]
fn a_far_outlier_gets_a_site_of_its_own() {
    for (rule, far) in RULES.iter().flat_map(|rule| [1e6, 1e15, 1e100].map(|far| (*rule, far))) {
        let mut customers = uniform(200, 6);
        customers[100] = Customer::new(far, -far, 1.0);
        let options = Options::new(1.0).rule(rule);
        assert_served_by_the_nearest(&options, &customers);
        assert!(run(&options, &customers, |stream| stream.arrival_cost()) < 100.0);
    }
}

#[test]
fn free_sites_open_at_every_new_point() {
    for rule in RULES {
        let cost = run(&Options::new(0.0).rule(rule), &uniform(50, 7), |it| it.arrival_cost());
        assert_eq!(cost, 0.0);
    }
}

#[test]
fn a_saturated_stream_keeps_its_sites_and_goes_on_serving() {
    let customers = uniform(2000, 8);
    for rule in RULES {
        let roomy = Options::new(0.1).rule(rule).max_sites(1000).max_remembered(2000);
        let expected = run(&roomy, &customers, |it| (it.is_saturated(), points(it)[..20].to_vec()));
        let found = run(&roomy.max_sites(20), &customers, |it| (!it.is_saturated(), points(it)));
        assert_eq!(found, expected);
        assert!(!expected.0);
        assert_served_by_the_nearest(&roomy.max_sites(20), &customers);
    }
}

#[test]
fn merging_customers_costs_little() {
    let customers = uniform(6000, 10);
    let options = Options::new(1.0).rule(Rule::Savings).max_sites(400);
    let cost = |room| run(&options.max_remembered(room), &customers, |it| it.arrival_cost());
    assert!(cost(1000) != cost(6000) && cost(1000) < 1.03 * cost(6000));
}

#[test]
fn a_bad_customer_is_refused_and_changes_nothing() {
    let options = Options::new(1.0).great_circle(1.0);
    let mut memory = vec![0; bytes_needed(&options)];
    let mut stream = Stream::new(&options, &mut memory).unwrap();
    let before = bytes_of(&stream);
    assert_eq!(stream.serve(Customer::new(f64::NAN, 0.0, 1.0)), Err(Error::Point));
    assert_eq!(stream.serve(Customer::new(0.0, 91.0, 1.0)), Err(Error::Point));
    assert_eq!(stream.serve(Customer::new(0.0, 0.0, -1.0)), Err(Error::Weight));
    assert_eq!(bytes_of(&stream), before);
}

#[test]
fn a_changed_or_cut_snapshot_is_refused() {
    let options = Options::new(0.5).max_sites(8);
    let (good, mut memory) = (run(&options, &uniform(30, 11), bytes_of), vec![0; 1 << 14]);
    for position in 0..good.len() {
        let mut bad = good.clone();
        bad[position] ^= 4;
        for bad in [&bad, &good[..position]] {
            assert_eq!(Stream::restore(&options, bad, &mut memory).err(), Some(Error::Damaged));
        }
    }
    let others = [options.threshold(2.0), options.manhattan(), options.bounds(ORIGIN, ONE)];
    for other in others {
        assert_eq!(Stream::restore(&other, &good, &mut memory).err(), Some(Error::OtherOptions));
    }
    let single = Options::new(0.5_f32).max_sites(8);
    assert_eq!(Stream::restore(&single, &good, &mut memory).err(), Some(Error::OtherOptions));
    let small = options.max_sites(2);
    assert_eq!(Stream::restore(&small, &good, &mut memory).err(), Some(Error::TooLarge));
}

/// The decisions and the last snapshot of a fixed stream are those of one that chooses at run
/// time, also after it has taken over from that.
fn assert_fixed_is_the_same(
    rule: impl FixedRule,
    metric: impl FixedMetric,
    options: &Options<f64>,
) {
    let customers = uniform(120, 3);
    let [mut first, mut second] = [0, 0xa5].map(|byte| vec![byte; bytes_needed(options)]);
    let mut chosen = Stream::new(options, &mut first).unwrap();
    let mut fixed = Stream::fixed(rule, metric, options, &mut second).unwrap();
    for (number, customer) in customers.iter().enumerate() {
        if number == customers.len() / 2 {
            let saved = bytes_of(&chosen);
            assert_eq!(bytes_of(&fixed), saved, "{options:?}");
            fixed = Stream::restore_fixed(rule, metric, options, &saved, &mut second).unwrap();
        }
        assert_eq!(fixed.serve(*customer), chosen.serve(*customer), "{options:?}");
    }
    assert_eq!(bytes_of(&fixed), bytes_of(&chosen), "{options:?}");
    assert!(fixed.squares().eq(chosen.squares()), "{options:?}");
}

#[test]
fn fixing_the_rule_and_the_metric_changes_nothing() {
    fn with_rule(rule: impl FixedRule, options: &Options<f64>) {
        match options.metric {
            StreamMetric::Euclidean => assert_fixed_is_the_same(rule, fixed::Euclidean, options),
            StreamMetric::Manhattan => assert_fixed_is_the_same(rule, fixed::Manhattan, options),
            StreamMetric::Sphere(_) => assert_fixed_is_the_same(rule, fixed::GreatCircle, options),
        }
    }
    for options in variants(0.3, &candidates()) {
        match options.rule {
            Rule::Quadtree => with_rule(fixed::Quadtree, &options),
            Rule::Meyerson => with_rule(fixed::Meyerson, &options),
            Rule::Fotakis => with_rule(fixed::Fotakis, &options),
            Rule::Savings => with_rule(fixed::Savings, &options),
        }
    }
}

#[test]
fn options_of_another_rule_or_metric_than_the_fixed_one_are_refused() {
    let options = Options::new(1.0).rule(Rule::Meyerson);
    let (saved, mut memory) = (run(&options, &[], bytes_of), vec![0; 1 << 20]);
    for other in [options.rule(Rule::Savings), options.manhattan(), options.great_circle(1.0)] {
        let (rule, metric) = (fixed::Meyerson, fixed::Euclidean);
        assert_eq!(Stream::fixed(rule, metric, &other, &mut memory).err(), Some(Error::Mismatch));
        let restored = Stream::restore_fixed(rule, metric, &other, &saved, &mut memory);
        assert_eq!(restored.err(), Some(Error::Mismatch));
    }
    let round = Stream::fixed(fixed::Meyerson, fixed::GreatCircle, &options, &mut memory);
    assert_eq!(round.err(), Some(Error::Mismatch));
}

#[test]
fn sixty_four_sites_fit_in_thirteen_kibibytes() {
    assert!(bytes_needed(&Options::new(1.0_f32).max_sites(64)) <= 13 << 10);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 12,
        rng_seed: RngSeed::Fixed(1),
        ..Default::default()
    })]

    #[test]
    fn every_customer_goes_to_the_nearest_open_site(customers in awkward(250), f in 0.02..3.0) {
        for options in variants(f, &candidates()) {
            assert_served_by_the_nearest(&options, &customers);
        }
    }

    #[test]
    fn resuming_at_every_position_changes_nothing(customers in awkward(90), f in 0.02..3.0) {
        for options in variants(f, &candidates()) {
            let mut memory = vec![0; bytes_needed(&options)];
            let mut state = run(&options, &[], bytes_of);
            for customer in &customers {
                let mut stream = Stream::restore(&options, &state, &mut memory).unwrap();
                stream.serve(*customer).unwrap();
                state = bytes_of(&stream);
            }
            prop_assert!(state.len() <= snapshot_bytes(&options));
            prop_assert!(state == run(&options, &customers, bytes_of), "{:?}", options);
        }
    }

    /// Lemma 1 of the paper.
    #[test]
    fn depth_is_at_most_the_logarithm_of_n_over_a(
        seed: u64, count in 100..5000_usize, power in 1..40, a in 0.2..4.0,
    ) {
        let mut customers = uniform(count, seed);
        customers.iter_mut().for_each(|it| it.at = Point::new(it.at.x.powi(power), it.at.y.powi(power)));
        for placement in PLACEMENTS {
            let options = one_tile().threshold(a).placement(placement);
            let depth = run(&options, &customers, |it| it.squares().map(|it| it.depth()).max());
            prop_assert!(f64::from(depth.unwrap()) <= (count as f64 / a).log2());
        }
    }

    /// Theorem 5 of the paper, with its constant.
    #[test]
    fn no_order_costs_much_more_than_another(seed: u64, power in 1..8, a in 0.2..4.0) {
        let mut customers = uniform(2000, seed);
        customers.iter_mut().for_each(|it| it.at.x = it.at.x.powi(power));
        let keys: [fn(Point<f64>) -> f64; 5] =
            [|_| 0.0, |at| at.x, |at| -at.x, |at| at.y, |at| apart(at, Point::new(0.5, 0.5))];
        let costs = keys.map(|key| {
            customers.sort_by(|a, b| key(a.at).total_cmp(&key(b.at)));
            run(&one_tile().threshold(a), &customers, |stream| {
                let sites = points(stream);
                let nearest = |at| sites.iter().map(|site| apart(*site, at)).fold(2.0, f64::min);
                let travel: f64 = customers.iter().map(|it| nearest(it.at)).sum();
                travel + sites.len() as f64 * 2_f64.sqrt()
            })
        });
        let least = costs.into_iter().fold(f64::INFINITY, f64::min);
        prop_assert!(costs.iter().all(|cost| *cost <= least * (10.0 * a + 4.0) / (a + 1.0)));
    }
}

#[test]
fn a_snapshot_tells_the_options_that_it_was_made_with() {
    for options in variants(0.3, &[ORIGIN, ONE]) {
        let options = options.seed(5 << 32 | 7);
        let bytes = run(&options, &uniform(5, 1), bytes_of);
        let told = Settings::<f64>::of(&bytes).unwrap();
        assert_eq!((told.open_cost, told.seed, told.bounds), (0.3, 5 << 32 | 7, options.bounds));
        assert_eq!((told.rule, told.placement), (options.rule, options.placement));
        assert_eq!(told.model, options.chosen_model());
        assert_eq!(told.threshold, options.chosen_threshold());
        let metric = match options.metric {
            metric::StreamMetric::Euclidean => (false, None),
            metric::StreamMetric::Manhattan => (true, None),
            metric::StreamMetric::Sphere(_) => (false, Some(57.3)),
        };
        assert_eq!((told.is_manhattan, told.radius), metric);
        assert_eq!(Settings::<f32>::of(&bytes), Err(Error::OtherOptions));
        assert_eq!(Settings::<f64>::of(&bytes[..bytes.len() - 1]), Err(Error::Damaged));
    }
}
