//! A table with an edge in each row. Nodes are numbered as they first appear.

use std::collections::HashSet;

use super::content::Content;
use super::numbering::Numbering;
use super::reading::Reading;
use super::table::names::plain;
use super::table::{Rows, truth};
use super::{Options, Role, doubts};
use crate::base::memory;
use crate::base::text::count;
use crate::instance::{Edge, Provenance};
use crate::{Message, Result};

pub(super) fn read(
    rows: &dyn Rows,
    reading: &Reading,
    options: &Options,
    origin: &mut Provenance,
) -> Result<Content> {
    let header = rows.header();
    let [from, to, length] = reading.ends_and_length()?;
    let names = [from, to, length].map(|column| header.name(column));
    let mut notation = header.notation(options);
    rows.visit(&mut |row| {
        notation.observe(length, row.cell(length), false);
        Ok(())
    })?;

    let one_way = header.names.iter().position(|name| plain(name) == "oneway");
    let (mut nodes, mut edges, mut two_way) = (Numbering::default(), Vec::new(), Vec::new());
    rows.visit(&mut |row| {
        let mut node = |column| nodes.of(header, row, column, "node").map(|node| node as usize);
        let (from, to) = (node(from)?, node(to)?);
        if options.directed && one_way.is_some_and(|at| truth(row.cell(at).text) == Some(false)) {
            memory::push(&mut two_way, (from, to))?;
        }
        let length = notation.distance(length, row.cell(length), &names[2])?;
        memory::push(&mut edges, Edge { from, to, length })
    })?;
    let unit = if notation.has_times() { ", in minutes" } else { "" };
    origin
        .notes
        .push(format!("edges from {} to {}, length from {}{unit}", names[0], names[1], names[2]));
    doubts::of_places(&nodes.places, "node", origin)?;
    warn_of_missing_returns(&edges, &two_way, origin)?;
    let weight_is_length = reading.get(Role::Weight).is_some();
    Ok(Content::Network { nodes: nodes.places, edges, weight_is_length })
}

/// OSMnx lists a two-way street once in each direction, but other tools only once.
fn warn_of_missing_returns(
    edges: &[Edge],
    two_way: &[(usize, usize)],
    origin: &mut Provenance,
) -> Result<()> {
    memory::probe::<[usize; 4]>(two_way.len())?;
    let mut missing = HashSet::<_>::from_iter(two_way.iter().map(|&(from, to)| (to, from)));
    edges.iter().for_each(|edge| _ = missing.remove(&(edge.from, edge.to)));
    if !missing.is_empty() {
        origin.warn(Message::advice("`directed` makes every row one-way, but for ").and(format!(
            "{} not marked oneway there is no row back; add those rows",
            count(missing.len(), "edge")
        )));
    }
    Ok(())
}
