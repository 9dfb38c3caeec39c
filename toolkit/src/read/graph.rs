//! A table with an edge in each row. Nodes are numbered as they first appear.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::content::Content;
use super::table::Table;
use super::{Options, Role};
use crate::base::memory::{self, Room};
use crate::instance::{Edge, Places, Provenance, check};
use crate::{Error, Message, Result};

pub(super) fn read(table: &Table, options: &Options, origin: &mut Provenance) -> Result<Content> {
    let header = &table.header;
    let [from, to, length] =
        columns(table, options).map_err(|error| header.locate(error, header.line))?;
    let names = [from, to, length].map(|column| header.name(column));
    origin.notes.push(format!("edges from {} to {}, length from {}", names[0], names[1], names[2]));
    let mut notation = header.notation(options);
    table.rows().for_each(|row| notation.observe(length, row.cell(length), false));

    let (mut nodes, mut numbers) = (Places::default(), HashMap::new());
    let mut edges = memory::with_capacity(table.len())?;
    table.each_row(|row| {
        let mut node = |column: usize| {
            let id = row.cell(column).text;
            if id.is_empty() {
                return Err(Error::new(format!("the node in {} is missing", header.name(column))));
            }
            numbers.make_room(1)?;
            match numbers.entry(id) {
                Entry::Occupied(known) => Ok(*known.get()),
                Entry::Vacant(new) => nodes.ids.try_push(id).map(|()| *new.insert(nodes.len() - 1)),
            }
        };
        let (from, to) = (node(from)?, node(to)?);
        let length = notation.number(length, row.cell(length), &names[2])?;
        edges.push(Edge { from, to, length: check::amount(&names[2], length)? });
        Ok(())
    })?;
    let weight_is_length = header.given(Role::Weight, options, true)? == Some(length);
    Ok(Content::Network { nodes, edges, weight_is_length })
}

fn columns(table: &Table, options: &Options) -> Result<[usize; 3]> {
    let header = &table.header;
    let find = |role| header.find(role, options, false);
    // Graph libraries call an edge's length its weight.
    let weight = || header.find(Role::Weight, &Options::default(), true).ok().flatten();
    match (find(Role::From)?, find(Role::To)?, find(Role::Length)?.or_else(weight)) {
        (Some(from), Some(to), Some(length)) => Ok([from, to, length]),
        (None, None, None) if header.names.is_empty() && header.width == 3 => Ok([0, 1, 2]),
        _ => Err(Message::plain(header.list())
            .advise(", but an edge list needs from, to and length; name them with `from`, `to` and `length`")
            .into()),
    }
}
