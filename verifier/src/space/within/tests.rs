//! The three ways to ask who is within a radius, against plain fractions.

use num_rational::BigRational;
use proptest::prelude::*;

use crate::space::{Metric, Point, Rounding, Ruler, Space};

fn exact(value: f64) -> BigRational {
    BigRational::from_float(value).unwrap()
}

fn agree(space: &Space, radius: f64, expected: impl Fn(usize, usize) -> bool) {
    let (customers, candidates) = (0..space.customer_count(), 0..space.candidate_count());
    let pairs = |j| Vec::from_iter(customers.clone().map(|i| expected(i, j)));
    let expected = Vec::from_iter(candidates.clone().map(pairs));
    for j in candidates.clone() {
        let mut found = space.within(j, radius);
        found.sort_unstable();
        assert!(customers.clone().filter(|&i| expected[j][i]).map(|i| i as u32).eq(found));
        assert!(customers.clone().all(|i| space.is_within(i, j, radius) == expected[j][i]));
    }
    let sites = Vec::from_iter(candidates.step_by(2));
    let unserved = customers.filter(|&i| !sites.iter().any(|&j| expected[j][i]));
    assert_eq!(space.unserved(&sites, radius).unwrap(), Vec::from_iter(unserved));
}

fn grid(cells: Vec<(i8, i8)>, step: f64) -> Vec<Point> {
    cells.into_iter().map(|(x, y)| [f64::from(x) * step, f64::from(y) * step]).collect()
}

fn cells(most: usize) -> impl Strategy<Value = Vec<(i8, i8)>> {
    prop::collection::vec((-4..5_i8, -4..5_i8), 1..most)
}

fn rounding() -> impl Strategy<Value = Rounding> {
    prop::sample::select(vec![Rounding::None, Rounding::Floor, Rounding::Nearest, Rounding::Up])
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, ..crate::seeded() })]

    #[test]
    fn the_plane_agrees_with_fractions(
        (customers, candidates) in (cells(60), cells(4)),
        step in prop::sample::select(vec![1.0, 0.1, 0.5, 1e-170, 1e17 / 3.0]),
        metric in prop::sample::select(vec![Metric::Euclidean, Metric::Manhattan, Metric::Att]),
        rounding in rounding(),
        steps in 0..6_u8,
    ) {
        let (from, to) = (grid(customers, step), grid(candidates, step));
        let radius = f64::from(steps) * step;
        let space = Space::points(Ruler::new(metric, rounding)?, from.clone(), to.clone())?;
        let border = match rounding {
            Rounding::None => exact(radius),
            _ => exact(radius.floor()) + exact(rounding.loss()),
        };
        agree(&space, radius, |i, j| {
            let side = |k: usize| exact(from[i][k].max(to[j][k])) - exact(from[i][k].min(to[j][k]));
            let square = match metric {
                Metric::Manhattan => (side(0) + side(1)).pow(2),
                Metric::Att => (side(0).pow(2) + side(1).pow(2)) / exact(10.0),
                _ => side(0).pow(2) + side(1).pow(2),
            };
            if rounding.loss() > 0.0 { square < border.pow(2) } else { square <= border.pow(2) }
        });
    }

    /// Along the equator a distance is a fraction of π, which lies between two known fractions.
    #[test]
    fn the_sphere_agrees_with_fractions_of_pi(
        customers in prop::collection::vec(0..9_u8, 1..30),
        step in prop::sample::select(vec![22.5, 1.0, 0.125, 1e-9]),
        rounding in rounding(),
        steps in 0..10_u8,
    ) {
        let from = Vec::from_iter(customers.iter().map(|&x| [f64::from(x) * step, 0.0]));
        let (size, radius) = (180.0 / std::f64::consts::PI, f64::from(steps) * step);
        let ruler = Ruler::new(Metric::GreatCircle { radius: size }, rounding)?;
        let space = Space::points(ruler, from.clone(), vec![[0.0; 2]])?;
        let pi = exact(std::f64::consts::PI) + exact(1.224_646_799_147_353_2e-16);
        let border = if rounding == Rounding::None { radius } else { radius.floor() + rounding.loss() };
        agree(&space, radius, |i, _| exact(from[i][0]) * &pi * exact(size) <= exact(border) * exact(180.0));
    }

    #[test]
    fn networks_matrices_and_trips_agree_with_fractions(
        edges in prop::collection::vec((0..7_usize, 0..7_usize, 0..7_usize), 0..16),
        directed: bool,
        radius in prop::sample::select(vec![0.0, 0.2, 0.3, 0.1 + 0.2, 0.5, 0.6, f64::INFINITY]),
    ) {
        let lengths = [0.0, 0.1, 0.1, 0.2, 0.2, 0.3, 1e-40];
        let edges = Vec::from_iter(edges.into_iter().map(|(a, b, at)| (a, b, lengths[at])));
        let back = edges.iter().filter(|_| !directed).map(|&(a, b, length)| (b, a, length));
        let arcs = Vec::from_iter(edges.iter().copied().chain(back));
        let paths = Vec::from_iter((0..3).map(|site| {
            let mut paths = Vec::from_iter((0..7).map(|it| exact(if it == site { 0.0 } else { 99.0 })));
            for &(from, to, length) in arcs.iter().cycle().take(6 * arcs.len()) {
                paths[from] = paths[from].clone().min(&paths[to] + exact(length));
            }
            paths
        }));
        let customers = Vec::from_iter((0..9).map(|it| it % 7));
        let network = Space::network(7, &edges, directed, customers, vec![0, 1, 2])?;
        for radius in [radius, 0.1] {
            agree(&network, radius, |i, j| paths[j][i % 7] <= exact(radius.min(50.0)));
        }

        let mut entries = vec![f64::INFINITY; 49];
        edges.iter().for_each(|&(i, j, length)| entries[j * 7 + i] = length);
        let listed = |end: usize| (0..end).filter(|&at| entries[at].is_finite());
        let trips = Space::trips(
            7,
            Vec::from_iter((0..8).map(|j| listed(j * 7).count() as u32)),
            Vec::from_iter(listed(49).map(|at| at as u32 % 7)),
            Vec::from_iter(listed(49).map(|at| entries[at])),
        )?;
        for space in [trips, Space::matrix_by_candidate(&entries, 7)?] {
            agree(&space, radius, |i, j| entries[j * 7 + i] <= radius.min(50.0));
        }
    }
}

#[test]
fn what_is_no_pair_or_no_radius_is_not_within() {
    let space = Space::matrix(vec![0.0], 1).unwrap();
    assert!(
        space.is_within(0, 0, 0.0) && !space.is_within(1, 0, 1.0) && !space.is_within(0, 1, 1.0)
    );
    for radius in [-1.0, f64::NAN] {
        assert!(!space.is_within(0, 0, radius) && space.unserved(&[0], radius).is_err());
    }
    assert!(space.unserved(&[1], 1.0).is_err());
    assert_eq!(space.unserved(&[], 1.0).unwrap(), [0]);
}
