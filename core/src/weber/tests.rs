use core::ops::ControlFlow::{Break, Continue};
use std::vec;
use std::vec::Vec;

use super::*;
use crate::locate::Progress;
use crate::{Customer, Point};

type Ring = Vec<(f64, f64)>;

fn square(x: f64, y: f64, side: f64) -> Ring {
    vec![(x, y), (x + side, y), (x + side, y + side), (x, y + side)]
}

fn hole(x: f64, y: f64, side: f64) -> Ring {
    square(x, y, side).into_iter().rev().collect()
}

/// Its two parts differ in size, so it has some area.
fn bow_tie() -> Ring {
    vec![(0.0, 0.0), (6.0, 3.0), (6.0, 1.0), (0.0, 5.0)]
}

struct Rings(Vec<Point<f64>>, Vec<u32>);

impl Rings {
    fn of(rings: &[Ring]) -> Self {
        let vertices = rings.iter().flatten().map(|&(x, y)| Point::new(x, y));
        let ends = (1..=rings.len()).map(|count| rings[..count].concat().len() as u32);
        Self(vertices.collect(), ends.collect())
    }

    fn region(&self) -> Region<'_, f64> {
        Region::new(&self.0, &self.1).unwrap()
    }

    fn problem(&self) -> Problem<'_, f64> {
        Problem::new(self.region()).unwrap()
    }
}

fn straight_cost(problem: &Problem<f64>) -> Result<f64, Error> {
    let memory = &mut vec![0xff; straight::bytes_needed::<f64>(problem.size(), 2)];
    straight::solve(problem, memory).map(|solution| solution.cost())
}

/// What each solver makes of a problem, in the least memory.
fn costs(problem: &Problem<f64>) -> [Result<f64, Error>; 3] {
    let (size, mut sites) = (problem.size(), [Point::new(0.0, 0.0), Point::new(1.0, 1.0)]);
    let around = geodesic::solve(problem, &mut vec![0xff; geodesic::bytes_needed::<f64>(size)]);
    let memory = &mut vec![0xff; several::bytes_needed::<f64>(size, 2)];
    [
        straight_cost(problem),
        around.map(|it| it.cost()),
        several::improve(problem, &mut sites, memory),
    ]
}

#[test]
fn a_result_asks_for_weights_where_polygons_may_overlap() {
    for (other, is_weighted) in [
        (square(1.0, 1.0, 2.0), true),
        (hole(1.0, 1.0, 2.0), false),
        (square(9.0, 1.0, 2.0), false),
    ] {
        assert_eq!(Rings::of(&[square(0.0, 0.0, 9.0), other]).problem().is_weighted(), is_weighted);
    }
}

#[test]
fn every_solver_refuses_a_bow_tie() {
    let (tie, field) = (Rings::of(&[bow_tie()]), Rings::of(&[square(0.0, 0.0, 8.0)]));
    for problem in [tie.problem(), field.problem().allowed(tie.region()).unwrap()] {
        for cost in costs(&problem) {
            assert!(matches!(cost, Err(Error::Crossing(0, 2) | Error::Crossing(2, 0))), "{cost:?}");
        }
        let memory = &mut [0; straight::bytes_needed::<f64>(8, 2)];
        assert!(matches!(straight::Costs::new(&problem, memory), Err(Error::Crossing(..))));
    }
}

#[test]
fn every_solver_refuses_a_clockwise_outline_and_a_hole_that_sticks_out() {
    let field = Rings::of(&[square(0.0, 0.0, 30.0)]);
    for second in [hole(20.0, 0.0, 2.0), hole(3.0, 1.0, 2.0), hole(1.0, 3.0, 2.0)] {
        let rings = Rings::of(&[square(0.0, 0.0, 4.0), second]);
        for problem in [rings.problem(), field.problem().allowed(rings.region()).unwrap()] {
            for cost in costs(&problem) {
                assert!(matches!(cost, Err(Error::InsideOut(_))), "{cost:?}");
            }
        }
    }
}

#[test]
fn every_solver_refuses_a_hole_of_another_density_than_its_outline() {
    let rings = Rings::of(&[square(0.0, 0.0, 4.0), hole(1.0, 1.0, 1.0)]);
    for densities in [[1.0, 5.0], [1.0, 0.0]] {
        for cost in costs(&Problem::weighted(rings.region(), &densities, &[]).unwrap()) {
            assert!(matches!(cost, Err(Error::InsideOut(_))), "{cost:?}");
        }
    }
}

#[test]
fn a_hole_may_be_listed_anywhere() {
    // A frame of area 12 whose mean distance from its middle is 7/3, and a far square with no demand.
    let (outline, inner, other) =
        (square(0.0, 0.0, 4.0), hole(1.0, 1.0, 2.0), square(9.0, 0.0, 1.0));
    let anywhere = Rings::of(&[square(0.0, 0.0, 4.0)]);
    for (rings, densities) in [
        ([outline.clone(), inner.clone(), other.clone()], [2.0, 2.0, 0.0]),
        ([outline.clone(), other.clone(), inner.clone()], [2.0, 0.0, 2.0]),
        ([inner, other, outline], [2.0, 0.0, 2.0]),
    ] {
        let rings = Rings::of(&rings);
        let problem = Problem::weighted(rings.region(), &densities, &[]).unwrap();
        let cost = straight_cost(&problem.allowed(anywhere.region()).unwrap()).unwrap();
        assert!((cost - 7.0 / 3.0).abs() < 1e-12, "{cost}");
    }
}

#[test]
fn polygons_whose_edges_cross_add_up_under_straight_travel() {
    // Both are centred on the origin. The square has area 16 and cost 2, and the diamond 18 and 2.
    let diamond = vec![(3.0, 0.0), (0.0, 3.0), (-3.0, 0.0), (0.0, -3.0)];
    let rings = Rings::of(&[square(-2.0, -2.0, 4.0), diamond]);
    assert!((straight_cost(&rings.problem()).unwrap() - 2.0).abs() < 1e-12);
    assert!(matches!(
        rings.region().check(&mut [0; 1000]),
        Err(Error::Crossing(..) | Error::Overlap(_))
    ));
}

#[test]
fn rings_that_are_assumed_valid_are_not_checked() {
    assert!(straight_cost(&Rings::of(&[bow_tie()]).problem().assume_valid()).is_ok());
}

#[test]
fn the_checks_take_no_memory_beyond_the_first_release() {
    for size in 3..2000 {
        let knots = |real: usize| (4 * real + 10 * real * size).next_multiple_of(8) + 7;
        assert_eq!(straight::bytes_needed::<f32>(size, 2), knots(4));
        assert_eq!(straight::bytes_needed::<f64>(size, 2), knots(8));
    }
    assert_eq!([11, 12].map(geodesic::bytes_needed::<f32>), [7055, 7687]);
}

#[test]
fn the_least_memory_holds_the_search_of_the_smallest_problems() {
    let corners = [(0.0, 0.0), (8.0, 0.0), (0.0, 8.0), (1.0, 1.0), (2.0, 1.0), (1.0, 2.0)];
    let corners = corners.map(|(x, y)| Point::new(x as f32, y as f32));
    let [outline, plot] = [&corners[..3], &corners[3..]].map(|it| Region::new(it, &[3]).unwrap());
    let school = [Customer::new(3.0, 3.0, 1.0)];
    let problem = Problem::weighted(outline, &[0.0], &school).unwrap();
    let on_plot = Problem::new(outline).unwrap().allowed(plot).unwrap();
    for (problem, is_allowed) in [(problem, outline), (on_plot, plot)] {
        let memory = &mut vec![0xff; geodesic::bytes_needed::<f32>(problem.size())];
        let solution = geodesic::solve(&problem, memory).unwrap();
        assert!(is_allowed.contains(solution.site()));
        assert!((solution.cost() - straight::cost(&problem, solution.site())).abs() < 1e-5);
    }
}

#[test]
fn a_start_that_is_no_number_is_an_error() {
    let (rings, sites) = (Rings::of(&[square(0.0, 0.0, 4.0)]), &mut [Point::new(f64::NAN, 0.0)]);
    assert_eq!(several::improve(&rings.problem(), sites, &mut [0; 9999]), Err(Error::Coordinate));
}

#[test]
fn a_start_that_is_outside_ends_inside_with_its_true_cost() {
    let (rings, mut sites) = (Rings::of(&[square(0.0, 0.0, 4.0)]), [Point::new(-1e6, 3e5)]);
    assert_eq!(several::improve(&rings.problem(), &mut sites, &mut [0; 9999]), Ok(2.0));
    assert_eq!(sites, [Point::new(2.0, 2.0)]);
}

/// The answer of one of the solvers, and how often it called back.
fn run(solver: usize, interval: u32, stops: bool) -> (Vec<Point<f64>>, f64, usize) {
    let rings = Rings::of(&[square(0.0, 0.0, 9.0), hole(3.0, 2.5, 3.0)]);
    let (problem, memory) = (rings.problem().interval(interval), &mut vec![0; 1 << 16]);
    let (mut sites, mut calls) = (vec![Point::new(0.0, 0.0), Point::new(1.0, 2.0)], 0);
    let callback = |_: &Progress<f64>| {
        calls += 1;
        if stops { Break(()) } else { Continue(()) }
    };
    let solution = match solver {
        0 => straight::solve_with(&problem, memory, callback).unwrap(),
        1 => geodesic::solve_with(&problem, memory, callback).unwrap(),
        _ => {
            let cost = several::improve_with(&problem, &mut sites, memory, callback).unwrap();
            return (sites, cost, calls);
        }
    };
    (vec![solution.site()], solution.cost(), calls)
}

#[test]
fn a_shorter_interval_gives_more_calls_and_the_same_answer_even_after_a_stop() {
    for (solver, stops) in (0..3).flat_map(|solver| [(solver, false), (solver, true)]) {
        let [rare, often, always] = [u32::MAX, 50, 0].map(|interval| run(solver, interval, stops));
        assert_eq!((&rare.0, rare.1), (&often.0, often.1));
        assert_eq!((&rare.0, rare.1), (&always.0, always.1));
        assert!(rare.2 + 10 < often.2 && often.2 < always.2, "{solver}");
    }
}

#[test]
fn posing_calls_back_at_the_interval() {
    let arc = (0..1000).map(|x| (f64::from(x), f64::from(x * x)));
    let (rings, mut calls) = (Rings::of(&[arc.collect()]), [0; 3]);
    let mut count = |stage: usize| {
        calls[stage] += 1;
        Continue(())
    };
    let region = Region::new_with(&rings.0, &rings.1, 100, |_| count(0)).unwrap();
    let problem = Problem::new_with(region, &[], &[], 100, |_| count(1)).unwrap();
    let problem = problem.allowed_with(region, |_| count(2)).unwrap();
    // A host counts the first stage's one short loop at once.
    assert!(calls[0] >= 1 && calls[1] >= 10 && calls[2] >= 10, "{calls:?}");
    assert_eq!(straight_cost(&problem), straight_cost(&rings.problem()));
}
