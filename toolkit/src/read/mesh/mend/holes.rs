//! Fills each hole whose rim is flat, as where a building has no floor. No other has just one filling.

use std::collections::BTreeMap;

use minisum_verifier::weber::solid::geometry::Side;

use super::soup::{Soup, Triangle};
use super::triangulate;
use crate::Result;
use crate::base::text;

pub(super) fn fill(soup: &mut Soup) -> Result<()> {
    let mut at_vertex = BTreeMap::<u32, Vec<Side>>::new();
    for edge in soup.open_edges() {
        if edge.len() > 1 {
            return Err(soup.refuse_edge(edge[0], |it| {
                format!("{} faces meet at {it}, so one of them bounds nothing", edge.len())
            }));
        }
        edge[0].0.iter().for_each(|end| at_vertex.entry(*end).or_default().push(edge[0]));
    }
    let open = |soup: &Soup, side: Side, why: &str| {
        soup.refuse_edge(side, |edge| format!("the mesh is open at {edge}, and {why}"))
    };
    if let Some(sides) = at_vertex.values().find(|sides| sides.len() != 2) {
        return Err(open(soup, sides[0], "several holes meet there"));
    }
    let mut places = Vec::new();
    while let Some((start, sides)) = at_vertex.pop_first() {
        let (mut ring, mut side) = (vec![start], sides[0]);
        loop {
            let next = if ring.last() == Some(&side.0[0]) { side.0[1] } else { side.0[0] };
            let Some(sides) = at_vertex.remove(&next) else { break };
            side = if sides[0] == side { sides[1] } else { sides[0] };
            ring.push(next);
        }
        if !soup.is_flat(&ring) {
            return Err(open(
                soup,
                side,
                &format!("the hole's {} edges are not in one plane", ring.len()),
            ));
        }
        let Some(filling) = triangulate::cut(&soup.vertices, &ring) else {
            return Err(open(soup, side, "the hole's rim crosses itself"));
        };
        let place = soup.triangles[side.2].place;
        let filling = filling.into_iter().map(|corners| Triangle::new(corners, place));
        soup.triangles.extend(filling.map(|triangle| Triangle { fills_hole: true, ..triangle }));
        places.push(place);
    }
    soup.warn(&places, |count| format!("filled {}", text::count(count, "flat hole")));
    Ok(())
}
