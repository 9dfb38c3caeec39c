//! Triangles that the file has more than once.
//!
//! Copies may be a slip, both sides of one face, or the wall that two shells share. The edges around
//! them tell which: a wall can go without leaving the mesh open.

use std::collections::HashSet;

use minisum_verifier::weber::solid::geometry;

use super::soup::{Sets, Soup, same_edge};
use crate::Result;
use crate::base::text;

/// The triangles that have the same three vertices.
struct Stack {
    members: Vec<usize>,
    /// How many more of them face as the first does than the other way.
    surplus: isize,
}

/// What is around stacks that are joined edge to edge.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
enum Rim {
    /// They are a whole shell.
    None,
    /// The mesh is closed without them.
    Closed,
    /// It needs them, once.
    Open,
}

/// Takes out needless copies, and says whether any were walls.
pub(super) fn remove(soup: &mut Soup) -> Result<bool> {
    let stacks = stacks(soup);
    if stacks.len() == soup.triangles.len() {
        return Ok(false);
    }
    let is_all_double = stacks.iter().all(|stack| stack.members.len() > 1);
    let (mut walls, mut repeats) = (Vec::new(), Vec::new());
    for (stack, rim) in stacks.iter().zip(rims(soup, &stacks)).filter(|it| it.0.members.len() > 1) {
        match rim {
            Rim::None if stack.surplus == 0 && !is_all_double => {
                let first = soup.triangles[stack.members[0]];
                let at = text::coordinates(soup.points(first.corners)[0]);
                return Err(soup.refuse(first.place, format!(
                    "the shell at ({at}) is given from both sides, so it may be solid, a void or neither"
                )));
            }
            Rim::Closed if stack.surplus == 0 && !is_all_double => walls.extend(&stack.members),
            // Shells that face the same way here overlap, and each needs its own.
            Rim::Closed if !is_all_double => {}
            _ => repeats.extend(&stack.members[1..]),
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
    Ok(!of_walls.is_empty())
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
    let (mut sets, mut own) = (Sets::new(stacks.len()), vec![Rim::None; stacks.len()]);
    for edge in sides.chunk_by(same_edge) {
        let singles = edge.iter().filter(|side| stacks[side.2].members.len() == 1).count();
        if let ([one, other], 0) = (edge, singles) {
            sets.join(one.2, other.2);
            continue;
        }
        let rim = if edge.len() > 2 && singles % 2 == 0 { Rim::Closed } else { Rim::Open };
        edge.iter().for_each(|side| own[side.2] = own[side.2].max(rim));
    }
    let mut joint = vec![Rim::None; stacks.len()];
    for (index, rim) in own.into_iter().enumerate() {
        let set = sets.find(index);
        joint[set] = joint[set].max(rim);
    }
    (0..stacks.len()).map(|index| joint[sets.find(index)]).collect()
}
