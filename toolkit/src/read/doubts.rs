//! Warnings about what can be read, but is probably not meant.

use std::hash::{DefaultHasher, Hash, Hasher};

use unicode_normalization::UnicodeNormalization;

use super::reading::Reading;
use super::record::Layout;
use super::table::names::{is_among, is_total, plain, words};
use super::table::{Header, Purpose};
use super::{Options, Role};
use crate::base::memory;
use crate::base::text::count;
use crate::instance::{Places, Provenance};
use crate::{Message, Result};

/// So many weights do not add up to the next one by chance.
const SUMMANDS: usize = 4;

/// The lines above a table, and columns that sound as if they should change the problem.
pub(super) fn of_header(
    header: &Header,
    reading: &Reading,
    options: &Options,
    purpose: Purpose,
    origin: &mut Provenance,
) {
    if let Some(above) = header.above {
        origin.obeyed.extend((purpose == Purpose::Customers).then_some("header"));
        let lines = count(above.lines, header.row_name);
        match (above.lines, above.like_data) {
            (0, _) => {}
            (_, 0) => origin.notes.push(format!("{lines} of title above the table")),
            (_, rows) => origin.warn(Message::plain(format!(
                "left out {lines} above {} {}, of which {rows} with numbers",
                header.row_name, header.line
            ))),
        }
    }
    if let Some(at) = reading.get(Role::Capacity)
        && matches!(header.role(at), Some((Role::Weight, _)))
        && purpose.has_weights()
        && options.named(Role::Weight).is_none()
    {
        let cause = format!("the column {:?} holds the capacities, so it is not ", header.name(at));
        origin.warn(Message::plain(cause).advise("taken as the weight; `weight` can name it too"));
    }
    if reading.layout == Layout::Matrix {
        return;
    }
    for (_, name) in header.names.iter().enumerate().filter(|column| !reading.uses(column.0)) {
        let has_word = |list| words(name).iter().any(|word| is_among(word, list));
        let is_pairs = reading.layout != Layout::Points;
        let marks_sites = has_word("existing")
            || is_among(&plain(name), "open isopen alreadyopen exists")
            || options.named(Role::Existing) == Some(name);
        let is_capacity = has_word("capacity capacities kapazität kapazitaet capacidad capacité");
        let may_limit = reading.layout == Layout::Trips || !is_pairs && purpose.has_sites(options);
        let remedy = if is_capacity && may_limit && options.named(Role::Capacity).is_none() {
            "it limits no site; for median, facility and cover, `capacities` can name it"
        } else if is_capacity {
            "it limits no site"
        } else if plain(name) == "oneway" && reading.layout == Layout::Edges && !options.directed {
            "every edge is two-way; for one-way edges, use `directed`"
        } else if plain(name) == "reversecost" && reading.layout == Layout::Edges {
            "no edge has another length on the way back; give each way a row, with `directed`"
        } else if marks_sites && purpose.is_existing() {
            "every site in this file is open"
        } else if marks_sites
            && options.named(Role::Existing).is_none()
            && (is_pairs || purpose.has_sites(options))
        {
            "it opens no site; `existing_column` can name it"
        } else {
            continue;
        };
        origin.warn(Message::plain(format!("the column {name:?} is not used, so ")).advise(remedy));
    }
}

/// Rows or columns of totals, and ids that are nearly the same. Each place is a `what`.
pub(super) fn of_places(places: &Places, what: &str, origin: &mut Provenance) -> Result<()> {
    let total = places.ids.iter().chain(places.names.iter()).find(|label| is_total(label));
    if let Some(label) = total {
        origin.warn(Message::plain(format!(
            "{label:?} is read as a {what}; if it holds the totals of the others, delete it"
        )));
    }
    if let Some([first, second]) = twins(places)? {
        origin.warn(Message::plain(format!(
            "{first:?} and {second:?} are two {what}s, though they differ only in case or in how \
             an accent is stored"
        )));
    }
    Ok(())
}

/// Two ids that a person would take for one.
fn twins(places: &Places) -> Result<Option<[&str; 2]>> {
    let (mut hashes, mut text) = (Vec::new(), String::new());
    for (at, id) in places.ids.iter().enumerate().filter(|id| id.1.contains(char::is_alphabetic)) {
        let mut hasher = DefaultHasher::new();
        text.clear();
        fold(id, &mut text);
        text.hash(&mut hasher);
        memory::push(&mut hashes, (hasher.finish(), at))?;
    }
    hashes.sort_unstable();
    let alike = hashes.windows(2).filter(|pair| pair[0].0 == pair[1].0);
    let mut ids = alike.map(|pair| [places.id(pair[0].1), places.id(pair[1].1)]);
    Ok(ids.find(|[first, second]| first != second))
}

/// Adds an id in lower case, with each accent in one form.
fn fold(id: &str, text: &mut String) {
    if id.is_ascii() {
        text.push_str(id);
        text.make_ascii_lowercase();
    } else {
        text.extend(id.to_lowercase().nfc());
    }
}

/// Weights that make every plan equal, or whose last is the sum of the others.
pub(super) fn of_weights(places: &Places, weights: &[f64], origin: &mut Provenance) {
    let Some((&last, others)) = weights.split_last() else { return };
    let label = places.label(others.len());
    if weights.iter().all(|&weight| weight == 0.0) {
        origin.warn(Message::plain(
            "every weight is 0, so no trip counts in a sum; if they are formulas, open the \
             workbook and save it again",
        ));
    } else if others.iter().filter(|&&weight| weight > 1.0).count() >= SUMMANDS
        && (others.iter().sum::<f64>() - last).abs() <= 1e-9 * last
        && !is_total(label)
    {
        origin.warn(Message::plain(format!(
            "the weight of the last customer, {label:?}, is the sum of the others; if that row \
             holds totals, delete it"
        )));
    }
}
