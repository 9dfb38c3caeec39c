//! The error for a table that has no clear reading: each that is possible, with its options.

use std::collections::{HashMap, HashSet};

use super::survey::{SAMPLE, Survey};
use crate::read::table::names::{hint_of, is_key};
use crate::read::table::{Header, Table, is_number};
use crate::read::{Options, Role};
use crate::{Error, Message};

/// Only so many columns are looked at for a suggestion.
const LOOKED_AT: usize = 64;

/// `problem` goes on from "the table".
pub(super) fn ask(table: &Table, options: &Options, problem: &str) -> Error {
    let header = &table.header;
    let surveys = Vec::from_iter((0..header.width.min(LOOKED_AT)).map(|at| Survey::of(table, at)));
    let pairs = pairs(table, &surveys);
    // Beside its ids, a matrix may have a column of remarks.
    let texts = surveys
        .iter()
        .skip(header.attributes().start + 1)
        .filter(|it| it.texts > it.numbers)
        .count();
    let may_be_matrix = texts <= usize::from(pairs.is_none());
    let offers = [
        ("places", places(header, options, &surveys)),
        ("trips", pairs.clone().map(|it| Message::advice("`format` od").then(it))),
        ("edges", pairs.map(|it| Message::advice("`format` edges").then(it))),
        ("a matrix", may_be_matrix.then(|| Message::advice("`format` matrix"))),
    ];
    let mut cause = Message::plain(format!("{}; the table {problem}", header.list()));
    for (what, offer) in offers.into_iter().filter_map(|(what, it)| Some((what, it?))) {
        cause = cause.and(format!(". For {what}, use ")).then(offer);
    }
    cause.into()
}

pub(in crate::read) fn ask_trips_or_edges() -> Error {
    Error::advice(
        "the header is a router's, but the rows look like roads. For trips, which do not chain, \
         use `format` od. For edges, use `format` edges",
    )
}

/// An option with a column, as it can be typed.
fn naming(header: &Header, role: Role, column: usize) -> Message {
    let is_word = |name: &&String| name.chars().all(|c| c.is_alphanumeric() || "_.".contains(c));
    let name = header.names.get(column).filter(|name| !name.is_empty()).filter(is_word);
    let name = name.filter(|name| !header.names[..column].contains(name));
    let name = name.filter(|name| !is_number(name));
    let name = name.cloned().unwrap_or_else(|| (column + 1).to_string());
    Message::plain(" ").then(role.option()).and(format!(" {name}"))
}

fn hinted(header: &Header, role: Role) -> Option<usize> {
    header.names.iter().position(|name| hint_of(name) == Some(role))
}

fn places(header: &Header, options: &Options, surveys: &[Survey]) -> Option<Message> {
    if header.geometry.is_some() || header.has_points(options) {
        return Some(Message::advice("`format` points"));
    }
    for [first, second] in [[Role::Lat, Role::Lon], [Role::X, Role::Y]] {
        if let Some((a, b)) = hinted(header, first).zip(hinted(header, second)) {
            let offer = Message::plain("the columns").then(naming(header, first, a));
            return Some(offer.then(naming(header, second, b)));
        }
    }
    let offer = match header.names.is_empty() {
        true => "the numbers of the columns, as in `lat` 2 `lon` 3 or `x` 1 `y` 2 `weight` 3",
        false => "`lat` and `lon`, or `x` and `y`",
    };
    let is_possible = surveys.iter().filter(|it| it.is_numeric()).count() >= 2;
    (is_possible || !header.names.is_empty()).then(|| Message::advice(offer))
}

/// The options that name two columns of ids and one of lengths.
fn pairs(table: &Table, surveys: &[Survey]) -> Option<Message> {
    let header = &table.header;
    if header.names.is_empty() && header.width == 3 {
        return surveys[2].is_numeric().then(Message::default);
    }
    let weight = hinted(header, Role::Weight);
    let last = || (0..surveys.len()).rfind(|&at| surveys[at].is_numeric());
    let length = hinted(header, Role::Length).or_else(last)?;
    let texts = |at| table.rows().take(SAMPLE).map(move |row| row.cell(at).text);
    let distinct = |at| HashSet::<&str>::from_iter(texts(at)).len();
    let hint = |at: usize| header.names.get(at).and_then(|name| hint_of(name));
    let is_end = |&at: &usize| {
        let is_id = !surveys[at].is_numeric() || surveys[at].is_whole() || is_key(&header.name(at));
        at != length
            && Some(at) != weight
            && (matches!(hint(at), Some(Role::From | Role::To))
                || is_id && distinct(at) < texts(at).count())
    };
    let mut ends = Vec::from_iter((header.attributes().start..surveys.len()).filter(is_end));
    ends.sort_by_key(|&at| !matches!(hint(at), Some(Role::From | Role::To)));
    let [mut from, mut to] = *ends.first_chunk()?;
    // The customer is the end that has one weight, whatever its column is called.
    let has_one_weight = |at: usize| {
        let mut weights = HashMap::new();
        weight.is_some_and(|weight| {
            texts(at).zip(texts(weight)).all(|(id, it)| *weights.entry(id).or_insert(it) == it)
        })
    };
    let is_reversed = match [from, to].map(has_one_weight) {
        [first, second] if first != second => second,
        _ => hint(from) == Some(Role::To) || hint(to) == Some(Role::From),
    };
    if is_reversed {
        std::mem::swap(&mut from, &mut to);
    }
    // Only a matrix is expected to have numbers for names.
    let mut start = Message::default();
    if header.above.is_some() && header.names.iter().any(|name| is_number(name)) {
        start = Message::advice(" `header` ").and(header.line);
    }
    let roles = [(Role::From, from), (Role::To, to), (Role::Length, length)];
    Some(roles.into_iter().fold(start, |all, (role, at)| all.then(naming(header, role, at))))
}
