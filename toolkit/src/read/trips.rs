//! A long table with a trip in each row, from a customer to a candidate.
//!
//! The two sides are numbered apart, as they first appear. Memory follows the rows.

use rayon::slice::ParallelSliceMut;

use super::content::{Content, Listing};
use super::numbering::Numbering;
use super::reading::Reading;
use super::repeated::Repeated;
use super::table::names::hint_of;
use super::table::{Header, Notation, Row, Rows, is_no_route, routers};
use super::{Options, Role, doubts, limits};
use crate::base::memory;
use crate::base::text::{count, number};
use crate::instance::{Provenance, Trip};
use crate::{Error, ErrorKind, Message, Result};

/// The rows so far.
struct Reader<'a> {
    header: &'a Header,
    /// Of the customer, the candidate and the length.
    columns: [usize; 3],
    length_name: String,
    notation: Notation,
    customers: Numbering,
    candidates: Numbering,
    repeated: Vec<Repeated>,
    /// A pair without a route is infinitely long.
    trips: Vec<Trip>,
}

pub(super) fn read(
    rows: &dyn Rows,
    reading: &Reading,
    options: &Options,
    origin: &mut Provenance,
) -> Result<Content> {
    let header = rows.header();
    let mut reader = Reader::new(header, reading, header.notation(options))?;
    // One pass will do, unless a late number shows how the early ones are written.
    match rows.visit(&mut |row| reader.observe(row).add(row)) {
        Err(error)
            if error.kind() == ErrorKind::Input && error.options().any(|it| it == "decimal") =>
        {
            reader = Reader::new(header, reading, header.notation(options))?;
            rows.visit(&mut |row| Ok(_ = reader.observe(row)))?;
            rows.visit(&mut |row| reader.add(row))?;
        }
        outcome => outcome?,
    }
    reader.remove_repeats(rows, origin)?;
    reader.describe(reading, options, origin);
    let [weights, loads, capacities] =
        [Role::Weight, Role::Load, Role::Capacity].map(|role| reader.take(role));
    let Reader { customers, candidates, mut trips, .. } = reader;
    trips.retain(|trip| trip.length.is_finite());
    let customers = Listing { weights, loads, ..customers.places.into() };
    let candidates = Listing { capacities, ..candidates.places.into() };
    doubts::of_places(&customers.places, "customer", origin)?;
    doubts::of_places(&candidates.places, "candidate", origin)?;
    Ok(Content::Trips { customers, candidates: Box::new(candidates), trips })
}

/// Puts trips in the order in which an instance keeps them.
pub(super) fn sort(trips: &mut [Trip]) {
    trips.par_sort_unstable_by_key(|trip| {
        u64::from(trip.candidate) << 32 | u64::from(trip.customer)
    });
}

impl<'a> Reader<'a> {
    fn new(header: &'a Header, reading: &Reading, notation: Notation) -> Result<Self> {
        let columns = reading.ends_and_length()?;
        Ok(Self {
            header,
            columns,
            length_name: header.name(columns[2]),
            notation,
            customers: Numbering::default(),
            candidates: Numbering::default(),
            repeated: Repeated::all(reading),
            trips: Vec::new(),
        })
    }

    fn observe(&mut self, row: &Row) -> &mut Self {
        for column in [self.columns[2]].into_iter().chain(self.repeated.iter().map(|it| it.column))
        {
            self.notation.observe(column, row.cell(column), false);
        }
        self
    }

    fn add(&mut self, row: &Row) -> Result<()> {
        let [from, to, length] = self.columns;
        // A file that was cut off must not pass for one with a pair that has no route.
        if self.header.delimiter.is_some() && row.fields() <= length {
            return Err(Error::new(format!("the row ends before {}", self.length_name)));
        }
        let customer = self.customers.of(self.header, row, from, "customer")?;
        let candidate = self.candidates.of(self.header, row, to, "candidate")?;
        let length = match row.cell(length) {
            cell if is_no_route(cell.text) => f64::INFINITY,
            cell => self.notation.distance(length, cell, &self.length_name)?,
        };
        for repeated in &mut self.repeated {
            let place = match repeated.role {
                Role::Capacity => (&self.candidates.places, candidate as usize),
                _ => (&self.customers.places, customer as usize),
            };
            repeated.add(place, row, self.header, &mut self.notation)?;
        }
        limits::check("trips", self.trips.len() + 1, limits::TRIPS)?;
        memory::push(&mut self.trips, Trip { customer, candidate, length })
    }

    /// The values of the column that has this role, if one has.
    fn take(&mut self, role: Role) -> Option<Vec<f64>> {
        let repeated = self.repeated.iter_mut().find(|it| it.role == role)?;
        Some(std::mem::take(&mut repeated.values))
    }

    /// A pair may be there twice only with the same length.
    fn remove_repeats(&mut self, rows: &dyn Rows, origin: &mut Provenance) -> Result<()> {
        sort(&mut self.trips);
        let ends = |trip: &Trip| (trip.customer, trip.candidate);
        let differ =
            |pair: &&[Trip]| ends(&pair[0]) == ends(&pair[1]) && pair[0].length != pair[1].length;
        if let Some([trip, _]) = self.trips.windows(2).find(differ) {
            return Err(self.conflict(rows, trip));
        }
        let before = self.trips.len();
        self.trips.dedup_by_key(|trip| ends(trip));
        if before > self.trips.len() {
            let rows = count(before - self.trips.len(), "row");
            origin.warn(Message::plain(format!(
                "left out {rows} with the same trip as an earlier one"
            )));
        }
        Ok(())
    }

    /// Finds the two rows again, since the trips keep no lines.
    fn conflict(&self, rows: &dyn Rows, trip: &Trip) -> Error {
        let ids = [
            self.customers.places.id(trip.customer as usize),
            self.candidates.places.id(trip.candidate as usize),
        ];
        let ([from, to, length], mut first) = (self.columns, None);
        let error = |other: String| {
            Error::new(format!(
                "the trip from {:?} to {:?} has another length {other}; keep one row for each pair",
                ids[0], ids[1]
            ))
        };
        let found = rows.visit(&mut |row| {
            if [row.cell(from).text, row.cell(to).text] != ids {
                return Ok(());
            }
            let text = row.cell(length).text;
            match first.get_or_insert_with(|| (row.line, text.to_owned())) {
                (line, known) if known != text => {
                    Err(error(format!("in {} {line}", self.header.row_name)))
                }
                _ => Ok(()),
            }
        });
        found.err().unwrap_or_else(|| error("elsewhere".into()))
    }

    fn describe(&self, reading: &Reading, options: &Options, origin: &mut Provenance) {
        let header = self.header;
        let [from, to, length] = self.columns.map(|column| header.name(column));
        let router = routers::recognise(&header.names).and_then(|found| found.router);
        let writer = router.map_or(String::new(), |router| format!(", as {router} writes them,"));
        let unit = if self.notation.has_times() { ", in minutes" } else { "" };
        let amounts = reading.amounts(header);
        origin.notes.push(format!(
            "trips{writer} from the customer in {from} to the candidate in {to}, length from {length}{unit}{amounts}"
        ));
        let pairs = self.customers.places.len() as f64 * self.candidates.places.len() as f64;
        let missing =
            pairs - self.trips.iter().filter(|trip| trip.length.is_finite()).count() as f64;
        if missing > 0.0 {
            origin.notes.push(format!(
                "no route for {} of {} pairs",
                number(missing),
                number(pairs)
            ));
        }
        let is_free =
            |&at: &usize| !self.columns.contains(&at) && reading.get(Role::Capacity) != Some(at);
        let others = || (0..header.names.len()).filter(is_free);
        // These are parts of the length, or of the drawing.
        let is_part = |name: &str| {
            ["entry", "exit", "network", "shape"]
                .iter()
                .any(|it| name.to_lowercase().starts_with(it))
        };
        let hinted = |role| {
            others()
                .map(|at| &header.names[at])
                .find(|name| hint_of(name) == Some(role) && !is_part(name))
        };
        if let Some(other) = hinted(Role::Length).filter(|_| options.named(Role::Length).is_none())
        {
            let warning = Message::plain(format!("the length is from {length:?}; "));
            origin.warn(
                warning
                    .advise("`length` can name another column, such as ")
                    .and(format!("{other:?}")),
            );
        }
        let has_weights = reading.get(Role::Weight).is_some()
            || options.nodes.is_some()
            || options.named(Role::Weight).is_some();
        if let Some(other) = hinted(Role::Weight).filter(|_| !has_weights) {
            let warning = Message::advice(
                "no weight was found, so each customer counts 1; `weight` can name",
            );
            origin.warn(warning.and(format!(" the column {other:?}")));
        }
    }
}
