//! OR-Library p-median networks: `nodes edges p`, then `from to length` for each edge.

use std::collections::HashMap;

use super::content::Content;
use super::limits;
use crate::base::memory::{self, Room};
use crate::instance::{Edge, Places, Provenance, check};
use crate::{Error, Result};

/// The lines that are not empty, with their numbers.
fn lines(text: &str) -> impl Iterator<Item = (u64, &str)> {
    (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty())
}

fn three(line: &str) -> Option<[&str; 3]> {
    let mut words = line.split_ascii_whitespace();
    let three = [words.next()?, words.next()?, words.next()?];
    words.next().is_none().then_some(three)
}

/// The counts of nodes, edges and sites.
fn header(line: &str) -> Option<[usize; 3]> {
    let count = |word: &str| {
        word.bytes().all(|b| b.is_ascii_digit()).then(|| word.parse().unwrap_or(usize::MAX))
    };
    let [nodes, edges, p] = three(line)?.map(count);
    Some([nodes?, edges?, p?])
}

/// Whether the text starts with three whole numbers.
pub(super) fn recognises(text: &str) -> bool {
    lines(text).next().is_some_and(|(_, line)| header(line).is_some())
}

pub(super) fn read(text: &str, origin: &mut Provenance) -> Result<Content> {
    let mut lines = lines(text);
    let (first, line) = lines.next().unwrap_or((1, ""));
    let at_header = |error: Error| error.at_line(first);
    let [nodes, promised, p] = header(line)
        .ok_or_else(|| at_header(Error::new("expected the numbers of nodes, edges and sites")))?;
    limits::check("nodes", nodes, limits::PLACES).map_err(at_header)?;
    let mut edges: Vec<Edge> = Vec::new();
    let mut positions = HashMap::new();
    // Only a guess, as edges may repeat.
    let _ = positions.try_reserve(promised.min(text.len() / 6));
    let mut found = 0;
    for (number, line) in lines {
        let edge = edge(line, nodes).map_err(|error| error.at_line(number))?;
        found += 1;
        // The published optima take the last length of an edge that repeats.
        let ends = (edge.from.min(edge.to), edge.from.max(edge.to));
        positions.make_room(1)?;
        let position = *positions.entry(ends).or_insert(edges.len());
        match edges.get_mut(position) {
            Some(earlier) => *earlier = edge,
            None => memory::push(&mut edges, edge)?,
        }
    }
    if found != promised {
        return Err(at_header(Error::advice(&format!(
            "the OR-Library header promises {promised} edges, but there are {found}; if the file \
             is a table, give it a header or use `format`"
        ))));
    }
    let lonely = nodes.saturating_sub(2 * edges.len());
    limits::check("nodes without an edge", lonely, limits::LONELY_NODES).map_err(at_header)?;
    origin.p = Some(p);
    origin.notes.push("OR-Library network".into());
    Ok(Content::Network { nodes: Places::try_numbered(nodes)?, edges, weight_is_length: false })
}

fn edge(line: &str, nodes: usize) -> Result<Edge> {
    let [from, to, length] =
        three(line).ok_or_else(|| Error::new("expected two nodes and a length"))?;
    let node = |word: &str| match word.parse::<usize>() {
        Ok(node) if (1..=nodes).contains(&node) => Ok(node - 1),
        _ => Err(Error::new(format!("unknown node {word}: the nodes are 1 to {nodes}"))),
    };
    let number =
        length.parse().map_err(|_| Error::new(format!("length {length:?} is not a number")));
    Ok(Edge { from: node(from)?, to: node(to)?, length: check::amount("length", number?)? })
}
