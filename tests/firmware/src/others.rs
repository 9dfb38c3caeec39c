//! The other spaces and solvers, so that the linker sees all of the core.

use core::hint::black_box;

use minisum_core::encode::Problem;
use minisum_core::locate::{center, median};
use minisum_core::space::{Edge, Matrix, Network, Sphere, Trips};
use minisum_core::{Customer, Serial};

use crate::sites::options;
use crate::watch::feed;
use crate::{Job, Real, customer, customers, print};

static CITIES: [Customer<Real>; 24] = customers();
static ROADS: [Edge<Real>; 6] = [
    Edge { from: 0, to: 1, length: 2.0 },
    Edge { from: 1, to: 2, length: 3.5 },
    Edge { from: 2, to: 3, length: 1.0 },
    Edge { from: 3, to: 4, length: 4.0 },
    Edge { from: 4, to: 0, length: 7.0 },
    Edge { from: 1, to: 3, length: 4.25 },
];

/// Customers on a line, of whom each candidate is reached by a stretch that overlaps the next.
const HOMES: usize = 20;
const STOPS: usize = 7;
const STRETCH: usize = 8;
static STARTS: [u32; STOPS + 1] = [0, 8, 16, 24, 32, 40, 48, 56];
static TRAVELLERS: [u32; STOPS * STRETCH] = {
    let (mut all, mut at) = ([0; STOPS * STRETCH], 0);
    while at < all.len() {
        all[at] = (at / STRETCH * 2 + at % STRETCH) as u32;
        at += 1;
    }
    all
};
static LENGTHS: [Real; STOPS * STRETCH] = {
    let (mut all, mut at) = ([0.0; STOPS * STRETCH], 0);
    while at < all.len() {
        all[at] = customer(at).at.x;
        at += 1;
    }
    all
};
static WEIGHTS: [Real; HOMES] = [1.0; HOMES];
const TRIPS_BYTES: usize = Trips::<Real>::bytes_needed(HOMES, STOPS, STOPS * STRETCH);

pub const SPHERE: Job = Job(median::bytes_needed::<Sphere<Real>>(24, None), sphere);
pub const NETWORK: Job = Job(1024 * size_of::<Real>(), network);
pub const TRIPS: Job =
    Job(TRIPS_BYTES + median::bytes_needed::<Trips<Real>>(HOMES, Some(STOPS)), trips);

fn sphere(memory: &mut [u8]) -> Option<()> {
    let (globe, p) = (&Sphere::new(black_box(&CITIES[..])).ok()?, black_box(3));
    let plan = median::solve_with(black_box(globe), p, options(), memory, &Serial, |_| feed());
    print::answer(|| Problem::median(globe, p, options()), plan.as_ref().ok()?)
}

fn network(memory: &mut [u8]) -> Option<()> {
    let (paths, rest) =
        memory.split_at_mut_checked(const { Network::<Real>::bytes_needed(5, 6, 5, 5) })?;
    let (matrix, p) = (&shortest_paths(paths)?, black_box(2));
    let plan = center::solve_with(matrix, p, options(), rest, &Serial, |_| feed());
    // The verifier is given the roads, so that it finds the paths for itself.
    print::text("from,to,length");
    for road in &ROADS {
        print::number("\n", road.from);
        print::number(",", road.to);
        print::number(",", road.length);
    }
    let plan = plan.as_ref().ok()?;
    print::result(|to| to.result(&Problem::center(matrix, p, options()), plan))
}

#[inline(never)]
fn shortest_paths(memory: &mut [u8]) -> Option<Matrix<'_, Real>> {
    let (nodes, weights): (&[u32], &[Real]) = black_box((&[0, 1, 2, 3, 4], &[1.0; 5]));
    let roads = Network::undirected(black_box(5), black_box(&ROADS[..])).ok()?;
    roads.matrix(nodes, weights, nodes, memory, &Serial).ok()
}

fn trips(memory: &mut [u8]) -> Option<()> {
    let (own, rest) = memory.split_at_mut_checked(TRIPS_BYTES)?;
    let (weights, starts) = black_box((&WEIGHTS[..], &STARTS[..]));
    let (customers, lengths) = black_box((&TRAVELLERS[..], &LENGTHS[..]));
    let trips = Trips::new(weights, starts, customers, lengths, own);
    let (trips, p) = (trips.as_ref().ok()?, black_box(4));
    let plan = median::solve_with(trips, p, options(), rest, &Serial, |_| feed());
    print::answer_on_table(trips, || Problem::median(trips, p, options()), plan.as_ref().ok()?)
}
