//! Reads a place from a row, once it is settled which column is which.

use super::content::Entry;
use super::reading::Reading;
use super::record::Layout;
use super::table::names::{is_among, is_key, plain};
use super::table::{Header, Notation, Purpose, Row, degrees, is_number, is_split_number, truth};
use super::{Options, Role, geometry, systems};
use crate::instance::crs::System;
use crate::instance::{Metric, Provenance, check};
use crate::{Error, Message, Point, Result};

/// So many rows show whether an unused column holds numbers.
const SAMPLE: usize = 100;

/// So many unused columns are named.
const NAMED: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Position {
    Plane([usize; 2]),
    /// Longitude, then latitude.
    Degrees([usize; 2]),
    Wkt(usize),
    Unknown,
}

#[derive(Clone, Debug)]
pub(super) struct Columns {
    pub(super) reading: Reading,
    position: Position,
    names: Vec<String>,
    pub(super) notation: Notation,
    pub(super) system: System,
    /// The first geometry that states its system. A stream's later rows must agree with it.
    stated: Option<String>,
    /// Whether the coordinates are taken as longitude and latitude, and so must be in range.
    on_sphere: bool,
}

impl Columns {
    /// `sample` holds the first row, and any others that are at hand.
    pub(super) fn new<'a>(
        header: &Header,
        reading: &Reading,
        sample: impl Iterator<Item = Row<'a>> + Clone,
        options: &Options,
        purpose: Purpose,
    ) -> Result<Self> {
        let (position, system) = if let Some(both) = reading.pair([Role::Lon, Role::Lat]) {
            (Position::Degrees(both), systems::of_columns(true, options)?)
        } else if let Some(both) = reading.pair([Role::X, Role::Y]) {
            (Position::Plane(both), systems::of_columns(false, options)?)
        } else if let Some(column) = reading.get(Role::Wkt) {
            let texts = sample.map(|row| row.cell(column).text);
            (Position::Wkt(column), systems::of_geometries(texts, options)?)
        } else if let Some(declared) = &header.geometry {
            (Position::Plane([0, 1]), systems::of_layer(declared, options)?)
        } else if purpose.is_by_id() || reading.layout == Layout::Matrix {
            (Position::Unknown, System::default())
        } else {
            return Err(Error::new("the result's record of the columns has no coordinates"));
        };
        let mut notation = header.notation(options);
        if let Some(column) = reading.get(Role::Weight) {
            let name = plain(&header.name(column));
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            if !is_among(stem, "weight weights w demand column") {
                notation.expect_counts(column);
            }
        }
        Ok(Self {
            reading: reading.clone(),
            position,
            names: (0..header.width).map(|column| header.name(column)).collect(),
            notation,
            stated: None,
            // A projected system is brought into degrees later.
            on_sphere: matches!(
                options.metric_for(system.is_degrees()),
                Ok(Metric::GreatCircle(_))
            ) && (system.is_degrees() || system == System::default()),
            system,
        })
    }

    fn coordinates(&self) -> &[usize] {
        match &self.position {
            Position::Plane(both) | Position::Degrees(both) => both,
            Position::Wkt(column) => std::slice::from_ref(column),
            Position::Unknown => &[],
        }
    }

    /// Learns how numbers are written.
    pub(super) fn observe(&mut self, row: &Row) {
        if let Position::Plane(both) | Position::Degrees(both) = self.position {
            both.into_iter().for_each(|at| self.notation.observe(at, row.cell(at), self.on_sphere));
        }
        let amounts = [Role::Weight, Role::OpenCost, Role::Capacity, Role::Load];
        for column in amounts.map(|role| self.reading.get(role)).into_iter().flatten() {
            self.notation.observe(column, row.cell(column), false);
        }
    }

    pub(super) fn place<'a>(&mut self, row: &Row<'a>) -> Result<Entry<'a>> {
        let Self { reading, names, notation, .. } = self;
        let mut number = |at: usize| notation.number(at, row.cell(at), &names[at]);
        let angle = |at: usize, letters| degrees(row.cell(at).text, letters, &names[at]);
        let at = match self.position {
            Position::Degrees([x, y]) => Some(Point::new(angle(x, "EW")?, angle(y, "NS")?)),
            Position::Plane([x, y]) if self.on_sphere => {
                Some(Point::new(angle(x, "EW")?, angle(y, "NS")?))
            }
            Position::Plane([x, y]) => Some(Point::new(number(x)?, number(y)?)),
            Position::Wkt(column) => {
                let text = row.cell(column).text;
                if let Some((prefix, _)) = text.split_once(';') {
                    let first = self.stated.get_or_insert_with(|| format!("{prefix};"));
                    if !text.starts_with(first.as_str()) {
                        geometry::common_srid([first.as_str(), text].into_iter())?;
                    }
                }
                Some(geometry::wkt_point(text)?)
            }
            Position::Unknown => None,
        };
        let mut amount = |at: usize| check::amount(&names[at], number(at)?);
        let mark = |at: usize| {
            let text = row.cell(at).text;
            let cause = || {
                format!(
                    "{} {:?} is not 1, true or yes, nor 0, false, no or blank",
                    names[at],
                    format!("{text:.40}")
                )
            };
            truth(text).ok_or_else(|| Error::new(cause()))
        };
        Ok(Entry {
            id: reading.get(Role::Id).map(|at| row.cell(at).text),
            name: reading.get(Role::Name).map(|at| row.cell(at).text),
            at: at.map(|at| check::point(at, self.on_sphere)).transpose()?,
            weight: reading.get(Role::Weight).map(&mut amount).transpose()?,
            open_cost: reading.get(Role::OpenCost).map(&mut amount).transpose()?,
            is_existing: reading.get(Role::Existing).map(mark).transpose()?,
            capacity: reading.get(Role::Capacity).map(&mut amount).transpose()?,
            load: reading.get(Role::Load).map(&mut amount).transpose()?,
        })
    }

    /// The columns without a role that hold numbers, or sums of money, and are no keys.
    pub(super) fn unused_numbers<'a>(
        &self,
        header: &Header,
        sample: impl Iterator<Item = Row<'a>> + Clone,
    ) -> Vec<usize> {
        let is_amount = |text: &str| is_number(text.trim_matches(|c: char| "$€£¥% ".contains(c)));
        let is_numeric = |&at: &usize| {
            let texts = sample
                .clone()
                .take(SAMPLE)
                .map(|row| row.cell(at).text)
                .filter(|it| !it.is_empty());
            let numbers = texts.clone().filter(|text| is_amount(text)).count();
            numbers > 0 && 2 * numbers >= texts.count()
        };
        let is_label =
            |at: usize| header.names.get(at).is_some_and(|name| name.is_empty() || is_key(name));
        let unused = header.attributes().filter(|&at| !self.reading.uses(at) && !is_label(at));
        unused.filter(is_numeric).take(NAMED).collect()
    }

    /// Says which columns are used, and warns of guesses.
    pub(super) fn describe<'a>(
        &self,
        header: &Header,
        sample: impl Iterator<Item = Row<'a>> + Clone,
        options: &Options,
        purpose: Purpose,
        origin: &mut Provenance,
    ) {
        let name = |at: &usize| self.names[*at].as_str();
        let coordinates: Vec<_> = self.coordinates().iter().map(name).collect();
        let mut parts = vec![match self.coordinates() {
            [] => "no coordinates".to_owned(),
            [first, ..] if !self.reading.uses(*first) => "coordinates from the geometry".to_owned(),
            _ => format!("coordinates from {}", coordinates.join(" and ")),
        }];
        let roles = [
            ("id", Role::Id),
            ("name", Role::Name),
            ("weight", Role::Weight),
            ("load", Role::Load),
            ("capacity", Role::Capacity),
            ("opening cost", Role::OpenCost),
            ("existing sites", Role::Existing),
        ];
        for (words, role) in roles {
            parts.extend(self.reading.get(role).map(|at| format!("{words} from {}", name(&at))));
        }
        if purpose.has_weights() && self.reading.get(Role::Weight).is_none() {
            parts.push(if options.has_own_weights { "no weight" } else { "every weight 1" }.into());
            let unused = self.unused_numbers(header, sample.clone());
            if !unused.is_empty()
                && options.named(Role::Weight).is_none()
                && !options.has_own_weights
            {
                let noun = if unused.len() == 1 { "column" } else { "columns" };
                let list =
                    Vec::from_iter(unused.iter().map(|at| format!("{:?}", name(at)))).join(", ");
                parts.push(format!("numeric {noun} {list} not used"));
                let advice = "no weight was found, so each customer counts 1; `weight` can name";
                origin.warn(Message::advice(advice).and(format!(" the numeric {noun} {list}")));
            }
        }
        let is_guess = [Role::X, Role::Lon].iter().all(|&role| options.named(role).is_none());
        if header.names.is_empty() && coordinates.len() == 2 && is_guess {
            origin.warn(Message::advice(
                "there is no header, so the numbers are taken as planar x and y; `lat` and `lon` \
                 can name columns by number",
            ));
        }
        origin.notes.push(parts.join(", "));
        if let Position::Wkt(at) = self.position
            && sample.clone().any(|row| geometry::is_area(row.cell(at).text))
        {
            origin.notes.push(geometry::CENTROIDS.into());
        }
        self.warn_of_split_weights(header, sample, origin);
    }

    /// If every row has `12,500` without quotes, only an empty field too many shows it.
    fn warn_of_split_weights<'a>(
        &self,
        header: &Header,
        sample: impl Iterator<Item = Row<'a>>,
        origin: &mut Provenance,
    ) {
        let Some(at) = self.reading.get(Role::Weight).filter(|_| header.delimiter == Some(b','))
        else {
            return;
        };
        let is_split = |row: &Row| {
            row.fields() > header.width && is_split_number(row.cell(at).text, row.cell(at + 1).text)
        };
        let mut sample = sample.take(SAMPLE).peekable();
        if let Some(first) = sample.peek().cloned()
            && sample.all(|row| is_split(&row))
        {
            let [left, right] = [at, at + 1].map(|at| first.cell(at).text);
            origin.warn(Message::plain(format!(
                "the rows have more fields than the header; the first weight is read as {left}, and {left},{right} would need quotes"
            )));
        }
    }
}
