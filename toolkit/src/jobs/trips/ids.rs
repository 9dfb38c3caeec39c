//! Ids as the cells of a table, in which they alone tell places apart.

use std::collections::HashMap;

use crate::instance::Places;
use crate::read::trim;
use crate::show::{inert, quoted};
use crate::{Message, Result};

const REMEDY: &str = "; a table of trips needs an id for each, so name another column with `id`, \
                      or none to number them";

#[derive(Debug)]
pub(super) struct Ids {
    cells: Vec<String>,
    /// The first id that a reader will find changed, and what it will find.
    changed: Option<[String; 2]>,
}

impl Ids {
    /// Each place is a `what`.
    pub(super) fn new(places: &Places, what: &str) -> Result<Self> {
        let (mut cells, mut changed) = (Vec::new(), None);
        let mut seen = HashMap::new();
        let place = |index: usize| match places.lines.get(index) {
            Some(line) => format!("line {line}"),
            None => format!("#{index}"),
        };
        for (index, id) in places.ids.iter().enumerate() {
            let cell = inert(trim(id));
            if cell.is_empty() {
                let cause = format!("a {what} has no id ({})", place(index));
                return Err(Message::plain(cause).advise(REMEDY).into());
            }
            if let Some(earlier) = seen.insert(cell.clone(), index) {
                let [first, second] = [earlier, index].map(place);
                let cause = format!("two {what}s have the id {cell:?} ({first} and {second})");
                return Err(Message::plain(cause).advise(REMEDY).into());
            }
            if cell != id && changed.is_none() {
                changed = Some([id.to_owned(), cell.clone()]);
            }
            cells.push(quoted(cell));
        }
        Ok(Self { cells, changed })
    }

    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn cell(&self, index: usize) -> &str {
        &self.cells[index]
    }

    pub(super) fn warning(&self) -> Option<Message> {
        let [id, cell] = self.changed.as_ref()?;
        Some(Message::plain(format!(
            "an id such as {id:?} is written as {cell:?}, so that it stays plain text; other files \
             will not match it"
        )))
    }
}
