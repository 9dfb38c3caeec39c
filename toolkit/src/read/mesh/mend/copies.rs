//! Triangles that the file has more than once.
//!
//! Copies may be a slip, both sides of one face, or the wall that two shells share. The edges around
//! them tell which: a wall can go without leaving the mesh open.

use std::collections::{BTreeMap, HashSet};

use minisum_verifier::weber::solid::geometry::{self, Mesh, Side};
use rayon::prelude::*;

use super::soup::{Sets, Soup, Vertex, same_edge};
use crate::base::text;
use crate::{Error, Result};

/// The triangles that have the same three vertices.
struct Stack {
    members: Vec<usize>,
    /// How many more of them face as the first does than the other way.
    surplus: isize,
}

/// The walls that were taken out.
#[derive(Default)]
pub(super) struct Walls {
    pub(super) were_found: bool,
    /// Those that may instead be part of a shell that is given from both sides.
    doubtful: Vec<Face>,
}

/// A triangle's corners, and its place in the file.
type Face = ([Vertex; 3], usize);

impl Walls {
    /// Refuses a doubtful wall that is not in the mended solid.
    pub(super) fn refuse_outside(&self, soup: &Soup, solid: &Mesh) -> Result<()> {
        let is_outside = |([a, b, c], _): &&Face| {
            // This way it is exactly in any plane across an axis that the wall is in.
            !solid.covers([0, 1, 2].map(|k| a[k].midpoint(b[k]).midpoint(c[k])))
        };
        self.doubtful
            .par_iter()
            .find_first(is_outside)
            .map_or(Ok(()), |wall| Err(two_sided(soup, wall)))
    }
}

/// What is around stacks that are joined edge to edge.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
enum Rim {
    /// They are a whole shell.
    None,
    /// The mesh is closed without them.
    Closed,
    /// The same, but they end in the open or at other copies.
    Doubtful,
    /// The faces there disagree on what is inside, so one of the copies may face the wrong way.
    Uneven,
    /// It needs them, once.
    Open,
}

/// Takes out needless copies, and notes those that were walls.
pub(super) fn remove(soup: &mut Soup, removed: &mut Walls) -> Result<()> {
    let stacks = stacks(soup);
    if stacks.len() == soup.triangles.len() {
        return Ok(());
    }
    let is_all_double = stacks.iter().all(|stack| stack.members.len() > 1);
    let (mut walls, mut repeats) = (Vec::new(), Vec::new());
    for (Stack { members, surplus }, rim) in stacks.iter().zip(rims(soup, &stacks)) {
        let first = soup.triangles[members[0]];
        let face = (soup.points(first.corners), first.place);
        match rim {
            _ if is_all_double || members.len() == 1 => repeats.extend(&members[1..]),
            Rim::None if *surplus == 0 => return Err(two_sided(soup, &face)),
            Rim::None | Rim::Open => repeats.extend(&members[1..]),
            Rim::Closed | Rim::Doubtful if *surplus == 0 => {
                walls.extend(members);
                removed.doubtful.extend((rim == Rim::Doubtful).then_some(face));
            }
            // Shells that face the same way here overlap, and each needs its own.
            Rim::Closed | Rim::Doubtful | Rim::Uneven => {}
        }
    }
    let places = |all: &[usize]| Vec::from_iter(all.iter().map(|&it| soup.triangles[it].place));
    let (of_walls, of_repeats) = (places(&walls), places(&repeats));
    soup.warn(&of_repeats, |count| format!("left out {}", text::count(count, "repeated triangle")));
    soup.warn(&of_walls, |count| {
        format!(
            "joined shells that touch, by leaving out the {} between them",
            text::count(count, "triangle")
        )
    });
    let (gone, mut indexes) = (HashSet::<usize>::from_iter(walls.into_iter().chain(repeats)), 0..);
    soup.triangles.retain(|_| indexes.next().is_some_and(|index| !gone.contains(&index)));
    removed.were_found |= !of_walls.is_empty();
    Ok(())
}

fn two_sided(soup: &Soup, (corners, place): &Face) -> Error {
    let at = text::coordinates(corners[0]);
    let cause = "is given from both sides, so it may be solid, a void or neither";
    soup.refuse(*place, format!("the shell at ({at}) {cause}"))
}

fn stacks(soup: &Soup) -> Vec<Stack> {
    let keyed = soup.triangles.iter().enumerate().map(|(index, triangle)| {
        let mut key = triangle.corners;
        key.sort_unstable();
        // Two of three edges rise if the corners run as in the key.
        let rising = geometry::edges(triangle.corners).iter().filter(|[a, b]| a < b).count();
        (key, index, rising)
    });
    let mut keyed = Vec::from_iter(keyed);
    keyed.sort_unstable();
    let stack = |same: &[([u32; 3], usize, usize)]| Stack {
        members: same.iter().map(|it| it.1).collect(),
        surplus: same.iter().map(|it| if it.2 == same[0].2 { 1 } else { -1 }).sum(),
    };
    keyed.chunk_by(|a, b| a.0 == b.0).map(stack).collect()
}

fn rims(soup: &Soup, stacks: &[Stack]) -> Vec<Rim> {
    let sides =
        geometry::sides(stacks.iter().map(|stack| soup.triangles[stack.members[0]].corners));
    let size = |side: &Side| stacks[side.2].members.len();
    let mut sets = Sets::new(stacks.len());
    for edge in sides.chunk_by(same_edge) {
        if let [one, other] = edge
            && size(one) > 1
            && size(other) > 1
        {
            sets.join(one.2, other.2);
        }
    }
    let mut rims = vec![Rim::None; stacks.len()];
    for edge in sides.chunk_by(same_edge) {
        // Stacks that pass through an edge do not end there.
        let mut ends_here = BTreeMap::new();
        for side in edge.iter().filter(|side| size(side) > 1) {
            *ends_here.entry(sets.find(side.2)).or_insert(false) ^= true;
        }
        let balance: isize = edge.iter().map(|side| side.1 as isize * stacks[side.2].surplus).sum();
        let rim = match edge.len() {
            1 if balance == 0 => Rim::Doubtful,
            count if count <= 2 || balance % 2 != 0 => Rim::Open,
            _ if balance != 0 => Rim::Uneven,
            _ if ends_here.len() > 1 => Rim::Doubtful,
            _ => Rim::Closed,
        };
        for (set, _) in ends_here.into_iter().filter(|(_, ends)| *ends) {
            rims[set] = rims[set].max(rim);
        }
    }
    (0..stacks.len()).map(|index| rims[sets.find(index)]).collect()
}
