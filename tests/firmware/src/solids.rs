//! The Weber point of a solid.

use core::hint::black_box;

use minisum_core::weber::solid::{self, Mesh};

use crate::watch::{INTERVAL, feed};
use crate::{Job, Real, customer, print};

/// A lopsided box with a void around its median, so that the surface is searched.
static CORNERS: [[Real; 3]; 16] = corners();
static FACES: [[u32; 3]; 24] = faces();

pub const HOLLOW: Job = Job(solid::bytes_needed::<Real>(CORNERS.len(), FACES.len()), hollow);

const fn corners() -> [[Real; 3]; 16] {
    let (mut all, mut at) = ([[0.0; 3]; 16], 0);
    while at < all.len() {
        let (start, side) = if at < 8 { (0.0, 9.0) } else { (3.0, 3.0) };
        let mut axis = 0;
        while axis < 3 {
            let jitter = customer(3 * at + axis).at.x / 50.0;
            all[at][axis] = start + side * (at >> axis & 1) as Real + jitter;
            axis += 1;
        }
        at += 1;
    }
    all
}

const fn faces() -> [[u32; 3]; 24] {
    let sides =
        [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
    let (mut all, mut at) = ([[0; 3]; 24], 0);
    while at < 12 {
        let (side, half) = (sides[at / 2], at % 2);
        let [a, b, c] = [side[0], side[1 + half], side[2 + half]];
        (all[at], all[12 + at]) = ([a, b, c], [8 + a, 8 + c, 8 + b]);
        at += 1;
    }
    all
}

fn hollow(memory: &mut [u8]) -> Option<()> {
    for &[x, y, z] in &CORNERS {
        print::number("\nv ", x);
        print::number(" ", y);
        print::number(" ", z);
    }
    for face in &FACES {
        print::text("\nf");
        face.iter().for_each(|corner| print::number(" ", corner + 1));
    }
    let (corners, faces) = black_box((&CORNERS[..], &FACES[..]));
    let mesh = Mesh::new_with(corners, faces, INTERVAL, |_| feed()).ok()?;
    let solution = solid::solve_with(black_box(&mesh), memory, |_| feed()).ok()?;
    print::result(|to| to.solid(solution.site(), (solution.cost(), solution.lower_bound())))
}
