//! Which column is which, in a table with a place in each row.

use std::collections::HashSet;

use super::survey::{SAMPLE, are_distinct};
use crate::read::reading::Reading;
use crate::read::record::Layout;
use crate::read::table::names::{hint_of, is_among, is_key, plain};
use crate::read::table::{Header, Ids, Purpose, Row, Table, is_number, magnitude};
use crate::read::{Options, Role, geometry, limits};
use crate::{Error, Message, Result};

pub(super) const POSITION: [Role; 5] = [Role::X, Role::Y, Role::Lon, Role::Lat, Role::Wkt];

/// What programs call the numbers that they give rows.
const COUNTERS: &str = "fid gid oid objectid index unnamed0";

/// What routers call the two ends of a trip.
const ENDS: &str = "fromid toid inputid targetid originid destinationid";

/// `rows` holds the first row, and any others that are at hand.
pub(in crate::read) fn places<'a>(
    header: &Header,
    rows: impl Iterator<Item = Row<'a>> + Clone,
    options: &Options,
    purpose: Purpose,
) -> Result<Reading> {
    limits::check("columns", header.width, limits::COLUMNS)?;
    // A column that an option names need only be in one of the files.
    let is_main = purpose == Purpose::Customers;
    let may_lack = !is_main || options.other_files().next().is_some();
    let mut reading = position(header, options, may_lack)?;
    for role in [Role::Id, Role::Name] {
        reading.set(role, header.find(role, options, may_lack)?);
    }
    if purpose.has_sites(options) || purpose.is_existing() {
        let may_lack = options.has_own_capacities || purpose.is_existing();
        reading.set(Role::Capacity, header.given(Role::Capacity, options, may_lack)?);
    }
    if purpose.has_weights() {
        let taken = reading.get(Role::Capacity);
        reading.set(Role::Weight, header.find_but(Role::Weight, options, !is_main, taken)?);
        reading.set(Role::Load, header.given(Role::Load, options, options.has_own_loads)?);
    }
    if purpose.has_sites(options) {
        for role in [Role::OpenCost, Role::Existing] {
            reading.set(role, header.find(role, options, false)?);
        }
    }
    let mut guess = Guess { header, rows, options, reading };
    match purpose.ids() {
        Some(ids) => guess.join(ids, purpose)?,
        None => {
            guess.position()?;
            guess.id();
        }
    }
    let mut reading = guess.reading;
    if reading.get(Role::Id).is_none() && options.named(Role::Id) != Some("none") {
        // The name stays one, since an option may have asked for it.
        let is_asked = options.named(Role::Name).is_some();
        reading.set(Role::Id, reading.get(Role::Name));
        reading.set(Role::Name, reading.get(Role::Name).filter(|_| is_asked));
    }
    Ok(reading)
}

/// Whether the names or the first row show coordinates. A line is the course of an edge.
pub(super) fn has_position(table: &Table, options: &Options) -> bool {
    let (header, first) = (&table.header, table.rows().next());
    let has = |role| header.has(role, options);
    let is_line = |text: &str| {
        text.split('(').next().is_some_and(|it| it.to_ascii_uppercase().contains("LINE"))
    };
    let texts = first.iter().flat_map(|row| (0..header.width).map(|at| row.cell(at).text));
    match texts.into_iter().find(|text| geometry::is_wkt(text)) {
        _ if header.has_coordinates(options) => true,
        Some(geometry) => !is_line(geometry),
        None => has(Role::Wkt) && !(has(Role::From) && has(Role::To)),
    }
}

/// Options come first, then a layer's geometry, then degrees, the plane and well-known text.
fn position(header: &Header, options: &Options, may_lack: bool) -> Result<Reading> {
    let kinds: [&[Role]; 3] = [&[Role::Lon, Role::Lat], &[Role::X, Role::Y], &[Role::Wkt]];
    let mut asked = Vec::new();
    for kind in kinds {
        for &role in kind {
            asked.extend(header.given(role, options, may_lack)?.map(|_| kind));
        }
    }
    let tried = match asked.last() {
        Some(kind) => std::slice::from_ref(kind),
        None if header.geometry.is_some() => &[],
        None => &kinds[..],
    };
    let mut reading = Reading::new(Layout::Points);
    for kind in tried {
        let columns = kind.iter().map(|&role| header.find(role, options, may_lack));
        let columns = columns.collect::<Result<Vec<_>>>()?;
        if columns.iter().all(Option::is_some) {
            kind.iter().zip(columns).for_each(|(&role, column)| reading.set(role, column));
            return Ok(reading);
        }
    }
    if asked.is_empty() { Ok(reading) } else { Err(no_position(header)) }
}

fn no_position(header: &Header) -> Error {
    let cause = match header.names.is_empty() {
        true => {
            "so the columns are unknown: name them by number, as in `lat` 2 `lon` 3 or `x` 1 `y` 2 `weight` 3"
        }
        false => {
            "but x and y, or lat and lon, are missing: name them with `x` and `y` or `lat` and `lon`"
        }
    };
    Message::plain(header.list() + ", ").advise(cause).into()
}

/// Fills in, from the rows, what the header does not say.
struct Guess<'a, R> {
    header: &'a Header,
    rows: R,
    options: &'a Options,
    reading: Reading,
}

impl<'a, R: Iterator<Item = Row<'a>> + Clone> Guess<'_, R> {
    fn first(&self, column: usize) -> &'a str {
        self.rows.clone().next().map_or("", |row| row.cell(column).text)
    }

    fn texts(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows.clone().map(move |row| row.cell(column).text)
    }

    /// The columns that have no role, and something in the first row.
    fn unused(&self) -> impl Iterator<Item = usize> {
        self.header.attributes().filter(|&at| !self.reading.uses(at) && !self.first(at).is_empty())
    }

    fn position(&mut self) -> Result<()> {
        if self.header.geometry.is_some()
            || POSITION.iter().any(|&it| self.reading.get(it).is_some())
        {
            return Ok(());
        }
        for role in POSITION {
            self.header.given(role, self.options, false)?;
        }
        let (numbers, texts): (Vec<_>, Vec<_>) =
            self.unused().partition(|&at| is_number(self.first(at)));
        let could_be_degrees = |&at: &usize| {
            magnitude(self.first(at)).is_some_and(|it| it.abs() <= 180.0 && it.fract() != 0.0)
        };
        // Named places with such coordinates are likelier to be on a globe.
        let is_planar = texts.is_empty() || !numbers.iter().all(could_be_degrees);
        match (texts.iter().find(|&&at| geometry::is_wkt(self.first(at))), &numbers[..]) {
            (Some(&column), _) => self.reading.set(Role::Wkt, Some(column)),
            (None, &[x, y]) if self.header.names.is_empty() && is_planar => {
                self.reading.set(Role::X, Some(x));
                self.reading.set(Role::Y, Some(y));
            }
            _ => return Err(no_position(self.header)),
        }
        Ok(())
    }

    /// The first column of text, unless that tells the rows apart badly and a key does it well.
    fn id(&mut self) {
        if self.reading.get(Role::Id).or(self.reading.get(Role::Name)).is_some()
            || self.options.named(Role::Id) == Some("none")
        {
            return;
        }
        let is_text = |&at: &usize| !is_number(self.first(at)) && !geometry::is_wkt(self.first(at));
        if self.options.is_unrecorded {
            let text = self.unused().find(is_text);
            return self.reading.set(Role::Id, text);
        }
        let text = self.unused().filter(is_text).find(|&at| !is_date(self.first(at)));
        let key = self.unused().find(|&at| {
            self.header.names.get(at).is_some_and(|name| may_be_key(name))
                && !self.first(at).contains('.')
                && are_distinct(self.texts(at))
        });
        let is_poor = |&at: &usize| {
            let texts = self.texts(at).take(SAMPLE);
            texts.clone().any(str::is_empty)
                || 2 * HashSet::<&str>::from_iter(texts.clone()).len() <= texts.count()
        };
        let id = text.filter(|text| !is_poor(text)).or(key).or(text);
        self.reading.set(Role::Id, id);
    }

    /// Takes as the id the column that holds the main file's ids.
    fn join(&mut self, ids: &Ids, purpose: Purpose) -> Result<()> {
        let named = self.reading.get(Role::Id).or(self.reading.get(Role::Name));
        let mut id = named.or(self.unused().next());
        let is_given = self.header.given(Role::Id, self.options, true)?.is_some();
        if let Some(usual) = id.filter(|_| !is_given && !self.options.is_unrecorded) {
            id = Some(self.key(usual, ids, purpose)?);
        }
        if self.reading.get(Role::Name) == id && self.options.named(Role::Name).is_none() {
            self.reading.set(Role::Name, None);
        }
        if id.is_none() && self.header.geometry.is_some() {
            let cause = Message::plain(self.header.list());
            return Err(cause
                .advise(", but none holds ids; name it with `id`, as a GeoPackage's fid")
                .into());
        }
        self.reading.set(Role::Id, id.or(Some(0)));
        let lacks_weight = purpose.has_weights()
            && self.reading.get(Role::Weight).is_none()
            && self.options.named(Role::Weight).is_none();
        if lacks_weight && self.header.width == 2 && !self.reading.bars_weight(1) {
            let is_weight = self.header.names.get(1).is_none_or(|name| {
                hint_of(name) == Some(Role::Weight) && !self.options.is_unrecorded
            });
            self.reading.set(Role::Weight, is_weight.then_some(1));
        }
        Ok(())
    }

    /// The `usual` column of ids, unless the main file knows another better.
    fn key(&self, usual: usize, ids: &Ids, purpose: Purpose) -> Result<usize> {
        let (header, rows) = (self.header, self.rows.clone().take(SAMPLE).count());
        let known = |at: usize| self.texts(at).take(SAMPLE).filter(|id| ids.contains(id)).count();
        // Programs number the rows, and those numbers may match by chance.
        let is_counter = |at: usize| {
            header
                .names
                .get(at)
                .is_some_and(|name| name.is_empty() || is_among(&plain(name), COUNTERS))
        };
        let is_name = |at| self.reading.get(Role::Name) == Some(at);
        let is_label = |&at: &usize| {
            !is_number(self.first(at))
                || is_name(at)
                || header.names.get(at).is_some_and(|name| may_be_key(name))
                || is_counter(usual) && header.width == 2 && !purpose.has_weights()
        };
        let is_weak = is_counter(usual) || known(usual) == 0;
        let is_rival = |&at: &usize| {
            let least = if is_weak { rows / 2 + 1 } else { rows };
            known(at) >= least
                && are_distinct(self.texts(at))
                && !self.texts(at).eq(self.texts(usual))
        };
        let is_free = |&at: &usize| at != usual && (!self.reading.uses(at) || is_name(at));
        let mut rivals =
            Vec::from_iter(header.attributes().filter(is_free).filter(is_label).filter(is_rival));
        if rivals.iter().any(|&at| !is_counter(at)) || !is_weak {
            rivals.retain(|&at| !is_counter(at));
        }
        // A column called id is the id, whatever else matches too.
        let is_own = header.role(usual) == Some((Role::Id, true));
        match rivals[..] {
            [only] if is_weak => Ok(only),
            [other, ..] if is_weak || !is_own || is_among(&plain(&header.name(other)), ENDS) => {
                let [first, second] =
                    [if is_weak { rivals[1] } else { usual }, other].map(|at| header.name(at));
                let cause = format!(
                    "both {first:?} and {second:?} match the main file's ids; choose one with "
                );
                Err(Message::plain(cause).advise("`id`").into())
            }
            _ => Ok(usual),
        }
    }
}

/// As [`is_key`], and for names that are written as one word, such as `storenum`.
fn may_be_key(name: &str) -> bool {
    is_key(name) || ["id", "num", "code"].iter().any(|end| plain(name).ends_with(end))
}

/// Whether a text starts as `7/1/62`, `1.7.1962` or `1962-07-01` does.
fn is_date(text: &str) -> bool {
    let day = text.split([' ', 'T']).next().unwrap_or(text);
    let parts = Vec::from_iter(day.split(['/', '.', '-']));
    let is_part =
        |part: &&str| matches!(part.len(), 1 | 2 | 4) && part.bytes().all(|it| it.is_ascii_digit());
    parts.len() == 3 && parts.iter().all(is_part) && parts[1].len() <= 2
}
