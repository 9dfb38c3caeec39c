//! Which columns of a table describe a place, and reading one from a row.

use super::degrees::degrees;
use super::{Header, Notation, Purpose, Row, is_number};
use crate::instance::crs::System;
use crate::instance::{Metric, Provenance, check};
use crate::read::{Options, Role, geometry, limits, systems};
use crate::{Error, Message, Point, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Position {
    Plane([usize; 2]),
    /// Longitude, then latitude.
    Degrees([usize; 2]),
    Wkt(usize),
    Unknown,
}

/// What a row says.
#[derive(Clone, Copy, Debug)]
pub(in crate::read) struct Entry<'a> {
    pub(in crate::read) id: Option<&'a str>,
    pub(in crate::read) name: Option<&'a str>,
    pub(in crate::read) at: Option<Point<f64>>,
    pub(in crate::read) weight: Option<f64>,
    pub(in crate::read) open_cost: Option<f64>,
}

#[derive(Clone, Debug)]
pub(in crate::read) struct Columns {
    position: Position,
    id: Option<usize>,
    name: Option<usize>,
    weight: Option<usize>,
    open_cost: Option<usize>,
    names: Vec<String>,
    notation: Notation,
    pub(in crate::read) system: System,
    /// Whether the coordinates are taken as longitude and latitude, and so must be in range.
    on_sphere: bool,
}

impl Columns {
    /// `sample` holds the first row, and any others that are at hand.
    pub(in crate::read) fn new<'a>(
        header: &Header,
        sample: impl Iterator<Item = Row<'a>> + Clone,
        options: &Options,
        purpose: Purpose,
    ) -> Result<Self> {
        limits::check("columns", header.width, limits::COLUMNS)?;
        let is_candidates = matches!(purpose, Purpose::Candidates | Purpose::CandidateNodes);
        let find = |role| header.find(role, options, is_candidates);
        let has_costs = is_candidates || options.candidates.is_none();
        let mut columns = Self {
            position: position(header, options, is_candidates)?,
            id: find(Role::Id)?,
            name: find(Role::Name)?,
            weight: if is_candidates { None } else { find(Role::Weight)? },
            open_cost: if has_costs { header.find(Role::OpenCost, options, false)? } else { None },
            names: (0..header.width).map(|column| header.name(column)).collect(),
            notation: header.notation(options),
            system: System::default(),
            on_sphere: false,
        };
        if let Some(first) = sample.clone().next() {
            columns.guess(header, &first, purpose)?;
        }
        if columns.id.is_none() {
            columns.id = columns.name.take();
        }
        columns.system = match (columns.position, &header.geometry) {
            (Position::Unknown, _) if !purpose.is_by_id() => return Err(no_position(header)),
            (Position::Unknown, _) => System::default(),
            (Position::Wkt(column), _) => {
                systems::of_geometries(sample.map(|row| row.cell(column).text), options)?
            }
            (Position::Plane([0, 1]) | Position::Degrees([0, 1]), Some(layer)) => {
                systems::of_layer(layer, options)?
            }
            (position, _) => {
                systems::of_columns(matches!(position, Position::Degrees(_)), options)?
            }
        };
        let metric = options.metric_for(columns.system.is_degrees());
        columns.on_sphere = matches!(metric, Ok(Metric::GreatCircle(_)));
        Ok(columns)
    }

    /// Fills in, from the first row, what the header does not say.
    fn guess(&mut self, header: &Header, first: &Row, purpose: Purpose) -> Result<()> {
        let unused =
            (0..header.width).filter(|&at| !self.uses(at) && !first.cell(at).text.is_empty());
        let (numbers, texts): (Vec<_>, Vec<_>) =
            unused.partition(|&at| is_number(first.cell(at).text));
        let unnamed = self.id.or(self.name).is_none();
        if purpose.is_by_id() {
            self.id = self.id.or(unnamed.then_some(0));
            if header.names.is_empty() && header.width == 2 && purpose == Purpose::Nodes {
                self.weight = self.weight.or(Some(1));
            }
            return Ok(());
        }
        let wkt = texts.iter().copied().find(|&at| geometry::is_wkt(first.cell(at).text));
        let could_be_degrees = |&at: &usize| {
            super::number::small(first.cell(at).text)
                .is_some_and(|value| value.abs() <= 180.0 && value.fract() != 0.0)
        };
        match (self.position, wkt, &numbers[..]) {
            (Position::Unknown, Some(column), _) => self.position = Position::Wkt(column),
            (Position::Unknown, _, &[x, y]) if header.names.is_empty() => {
                // Named places with such coordinates are likelier to be on a globe.
                if !texts.is_empty() && numbers.iter().all(could_be_degrees) {
                    return Err(no_position(header));
                }
                self.position = Position::Plane([x, y]);
            }
            _ => {}
        }
        if unnamed {
            self.id = texts.into_iter().find(|&at| !self.uses(at) && Some(at) != wkt);
        }
        Ok(())
    }

    fn coordinates(&self) -> &[usize] {
        match &self.position {
            Position::Plane(both) | Position::Degrees(both) => both,
            Position::Wkt(column) => std::slice::from_ref(column),
            Position::Unknown => &[],
        }
    }

    fn uses(&self, column: usize) -> bool {
        let others = [self.id, self.name, self.weight, self.open_cost];
        self.coordinates().contains(&column) || others.contains(&Some(column))
    }

    /// Learns how numbers are written.
    pub(in crate::read) fn observe(&mut self, row: &Row) {
        if let Position::Plane(both) | Position::Degrees(both) = self.position {
            both.into_iter().for_each(|at| self.notation.observe(at, row.cell(at), self.on_sphere));
        }
        for column in self.weight.into_iter().chain(self.open_cost) {
            self.notation.observe(column, row.cell(column), false);
        }
    }

    pub(in crate::read) fn place<'a>(&self, row: &Row<'a>) -> Result<Entry<'a>> {
        let number = |at: usize| self.notation.number(at, row.cell(at), &self.names[at]);
        let angle = |at: usize, letters| degrees(row.cell(at).text, letters, &self.names[at]);
        let amount = |at: usize| check::amount(&self.names[at], number(at)?);
        let at = match self.position {
            Position::Degrees([x, y]) => Some(Point::new(angle(x, "EW")?, angle(y, "NS")?)),
            Position::Plane([x, y]) if self.on_sphere => {
                Some(Point::new(angle(x, "EW")?, angle(y, "NS")?))
            }
            Position::Plane([x, y]) => Some(Point::new(number(x)?, number(y)?)),
            Position::Wkt(column) => Some(geometry::wkt_point(row.cell(column).text)?),
            Position::Unknown => None,
        };
        Ok(Entry {
            id: self.id.map(|at| row.cell(at).text),
            name: self.name.map(|at| row.cell(at).text),
            at: at.map(|at| check::point(at, self.on_sphere)).transpose()?,
            weight: self.weight.map(amount).transpose()?,
            open_cost: self.open_cost.map(amount).transpose()?,
        })
    }

    /// Says which columns are used, and warns of guesses.
    pub(in crate::read) fn describe(
        &self,
        header: &Header,
        first: &Row,
        options: &Options,
        purpose: Purpose,
        origin: &mut Provenance,
    ) {
        let name = |at: &usize| self.names[*at].as_str();
        let coordinates: Vec<_> = self.coordinates().iter().map(name).collect();
        let mut parts = vec![match header.geometry {
            Some(_) => "coordinates from the geometry".to_owned(),
            None if coordinates.is_empty() => "no coordinates".to_owned(),
            None => format!("coordinates from {}", coordinates.join(" and ")),
        }];
        let roles = [
            ("id", self.id),
            ("name", self.name),
            ("weight", self.weight),
            ("opening cost", self.open_cost),
        ];
        parts.extend(
            roles.iter().filter_map(|(role, at)| Some(format!("{role} from {}", name(&(*at)?)))),
        );
        let is_customers = matches!(purpose, Purpose::Customers | Purpose::Nodes);
        if is_customers && self.weight.is_none() {
            parts.push("every weight 1".into());
            let unused =
                (0..header.width).filter(|&at| !self.uses(at) && is_number(first.cell(at).text));
            let unused: Vec<_> = unused.take(8).map(|at| format!("{:?}", name(&at))).collect();
            if !unused.is_empty() && options.named(Role::Weight).is_none() {
                let (noun, list) =
                    (if unused.len() == 1 { "column" } else { "columns" }, unused.join(", "));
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
    }
}

/// Options come first, then degrees, then the plane, then well-known text.
fn position(header: &Header, options: &Options, may_lack: bool) -> Result<Position> {
    let pair = |[x, y]: [Role; 2]| -> Result<_> {
        Ok(header
            .find(x, options, may_lack)?
            .zip(header.find(y, options, may_lack)?)
            .map(Into::into))
    };
    let is_given = |role| Ok::<_, Error>(header.given(role, options, may_lack)?.is_some());
    let (plane, degrees) = ([Role::X, Role::Y], [Role::Lon, Role::Lat]);
    let wkt = || Ok::<_, Error>(header.find(Role::Wkt, options, may_lack)?.map(Position::Wkt));
    let found = if is_given(Role::X)? || is_given(Role::Y)? {
        pair(plane)?.map(Position::Plane)
    } else if is_given(Role::Wkt)? {
        wkt()?
    } else if is_given(Role::Lon)? || is_given(Role::Lat)? {
        pair(degrees)?.map(Position::Degrees)
    } else if let Some(system) = &header.geometry {
        Some(if system.is_degrees() { Position::Degrees([0, 1]) } else { Position::Plane([0, 1]) })
    } else if let Some(both) = pair(degrees)? {
        Some(Position::Degrees(both))
    } else {
        pair(plane)?.map(Position::Plane).or(wkt()?)
    };
    Ok(found.unwrap_or(Position::Unknown))
}

fn no_position(header: &Header) -> Error {
    let cause = match header.names.is_empty() {
        true => {
            "so the columns are unknown: name them by number, as in `lat` 2 `lon` 3 or `x` 1 `y` 2 `weight` 3, or use `format` matrix or edges"
        }
        false => {
            "but x and y, or lat and lon, are missing: name them with `x` and `y` or `lat` and `lon`, or use `format` matrix"
        }
    };
    Message::plain(header.list() + ", ").advise(cause).into()
}
