//! The three Weber cases, several sites, and sites anywhere.

use core::hint::black_box;

use minisum_core::encode::{self, Travel};
use minisum_core::space::{Plane, Space, Sphere};
use minisum_core::weber::{self, Problem, Region, Solution, geodesic};
use minisum_core::{Customer, Point, anywhere};

use crate::sites::towns;
use crate::watch::{INTERVAL, feed};
use crate::{Job, Real, customer, customers, print};

const TEETH: usize = if cfg!(double) { 100 } else { 200 };
static LONG: [Point<Real>; TEETH] = valley();
static SHORT: [Point<Real>; 12] = valley();
static CITIES: [Customer<Real>; 12] = customers();
static HALL: [Point<Real>; 11] = [
    Point::new(0.0, 0.0),
    Point::new(9.0, 0.5),
    Point::new(8.0, 7.0),
    Point::new(0.0, 6.0),
    Point::new(3.0, 2.0),
    Point::new(3.5, 5.0),
    Point::new(5.5, 4.0),
    Point::new(5.0, 1.5),
    Point::new(6.5, 2.0),
    Point::new(7.0, 5.0),
    Point::new(7.5, 3.0),
];

pub const STRAIGHT: Job = Job(weber::straight::bytes_needed::<Real>(TEETH, 2), straight);
pub const SIMPLE: Job = Job(geodesic::bytes_needed::<Real>(12), simple);
pub const HOLES: Job = Job(geodesic::bytes_needed::<Real>(11), holes);
pub const SEVERAL: Job = Job(weber::several::bytes_needed::<Real>(4, 2), several);
pub const ANYWHERE: Job = Job(anywhere::bytes_needed::<Real>(24, 3), anywhere);
pub const GLOBE: Job = Job(anywhere::sphere::bytes_needed::<Real>(CITIES.len(), 3), globe);

/// A ragged band that is bent so far that its median lies outside it.
const fn valley<const N: usize>() -> [Point<Real>; N] {
    let (mut ring, mut at) = ([Point::new(0.0, 0.0); N], 0);
    while at < N / 2 {
        let x = (4 * at) as Real / (N - 2) as Real - 1.0;
        ring[at] = Point::new(x, 3.0 * x * x - customer(at).at.x / 400.0);
        ring[N - 1 - at] = Point::new(x, 3.0 * x * x + 0.1 + customer(at).at.y / 400.0);
        at += 1;
    }
    ring
}

#[inline(never)]
fn pose(vertices: &'static [Point<Real>], ends: &'static [u32]) -> Option<Problem<'static, Real>> {
    let mut before = "POLYGON ((";
    for (vertex, count) in vertices.iter().zip(1..) {
        print::number(before, vertex.x);
        print::number(" ", vertex.y);
        before = if ends.contains(&count) { "), (" } else { ", " };
    }
    print::text("))");
    let region =
        Region::new_with(black_box(vertices), black_box(ends), INTERVAL, |_| feed()).ok()?;
    Problem::new_with(region, &[], &[], INTERVAL, |_| feed()).ok().map(black_box)
}

fn report(problem: &Problem<Real>, travel: Travel, solution: Solution<Real>) -> Option<()> {
    let figures = (solution.cost(), Some(solution.lower_bound()));
    print::result(|to| to.weber(problem, travel, &[solution.site()], figures))
}

fn straight(memory: &mut [u8]) -> Option<()> {
    let problem = pose(&LONG, &[TEETH as u32]);
    let problem = problem.as_ref()?;
    report(
        problem,
        Travel::Straight,
        weber::straight::solve_with(problem, memory, |_| feed()).ok()?,
    )
}

fn around(problem: &Problem<Real>, memory: &mut [u8]) -> Option<()> {
    report(problem, Travel::Geodesic, geodesic::solve_with(problem, memory, |_| feed()).ok()?)
}

fn simple(memory: &mut [u8]) -> Option<()> {
    around(pose(&SHORT, &[12]).as_ref()?, memory)
}

fn holes(memory: &mut [u8]) -> Option<()> {
    around(pose(&HALL, &[4, 8, 11]).as_ref()?, memory)
}

fn several(memory: &mut [u8]) -> Option<()> {
    let (problem, mut sites) = (pose(&HALL[..4], &[4])?, [HALL[0], HALL[2]]);
    Region::new(black_box(&HALL[..]), &[4, 8, 11]).ok()?.check(memory).ok()?;
    let cost =
        weber::several::improve_with(&problem, black_box(&mut sites[..]), memory, |_| feed())
            .ok()?;
    print::result(|to| to.weber(&problem, Travel::Straight, &sites, (cost, None)))
}

fn anywhere(memory: &mut [u8]) -> Option<()> {
    let (towns, mut sites): (Plane<Real>, _) = (towns(24)?, [Point::default(); 3]);
    let options = black_box(anywhere::Options::default().effort(1).interval(INTERVAL));
    let places = black_box(&mut sites[..]);
    anywhere::greedy_with(&towns, &options, places, memory, &|| feed().is_break()).ok()?;
    let cost = anywhere::improve_with(&towns, &options, places, memory, |_| feed()).ok()?;
    report_free(&towns, &sites, cost)
}

fn globe(memory: &mut [u8]) -> Option<()> {
    let (cities, mut sites) = (Sphere::new(black_box(&CITIES[..])).ok()?, [Point::default(); 3]);
    let options = black_box(anywhere::Options::default().effort(1).interval(INTERVAL));
    let places = black_box(&mut sites[..]);
    anywhere::sphere::greedy_with(&cities, &options, places, memory, &|| feed().is_break()).ok()?;
    let cost =
        anywhere::sphere::improve_with(&cities, &options, places, memory, |_| feed()).ok()?;
    report_free(&cities, &sites, cost)
}

/// Points have no figures of their own, so the cost follows for the check.
fn report_free(space: &impl Space<Real = Real>, sites: &[Point<Real>], cost: Real) -> Option<()> {
    print::answer(|| encode::Problem::anywhere(space, sites.len()), sites)?;
    print::number("cost ", cost);
    print::text("\n");
    Some(())
}
