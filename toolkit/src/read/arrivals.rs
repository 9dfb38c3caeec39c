//! Customers one at a time, without reading ahead of the one that is asked for.

use std::io::{BufRead, Cursor, Read};
use std::path::{Path, PathBuf};

use super::columns::Columns;
use super::content::Entry;
use super::decode::Text;
use super::joins::SecondFile;
use super::json_lines::JsonLines;
use super::source::Source;
use super::table::{Cells, Delimited, Header, Purpose, Row, is_json_line, records};
use super::{
    Format, Options, assemble, doubts, layout, limits, misfit, source, systems, tsplib, weigh,
};
use crate::instance::crs::Spread;
use crate::instance::{Metric, Places, Provenance, Rounding};
use crate::{Error, Instance, Message, Point, Result};

type Rest = std::io::Chain<Cursor<String>, Box<Text>>;

/// A customer of a stream.
#[derive(Clone, Debug)]
pub(crate) struct Arrival {
    pub(crate) id: Option<String>,
    pub(crate) at: Point<f64>,
    pub(crate) weight: f64,
    pub(crate) line: u64,
}

enum Reader {
    Table(Box<(Delimited<Rest>, Option<Columns>, Cells)>),
    Lines(Box<(Rest, JsonLines<'static>)>, u64),
    /// A format that cannot be read in part, its rule for distance, and the next customer.
    Whole(Box<Instance>, (Metric, Rounding), usize),
}

pub(crate) struct Arrivals {
    reader: Reader,
    options: Options,
    file: PathBuf,
    pub(crate) origin: Provenance,
}

/// Reads a stream's file of candidates, which must not wait for the first customer.
pub(crate) fn candidates(options: &Options) -> Result<Option<SecondFile>> {
    let Some(file) = &options.candidates else { return Ok(None) };
    // These are for the stream, if it is a workbook or has layers.
    let own = Options { sheet: None, layer: None, ..options.clone() };
    let read = |options| SecondFile::read(file, options, Purpose::Candidates);
    let may_choose = |error: &Error| error.options().any(|it| ["sheet", "layer"].contains(&it));
    match read(&own) {
        Err(error) if may_choose(&error) => read(options).map(Some),
        file => file.map(Some),
    }
}

/// Joins the candidates with a stream whose first customer has come, and completes its `origin`.
pub(crate) fn join(
    candidates: Option<SecondFile>,
    options: &Options,
    origin: &mut Provenance,
) -> Result<Option<Places>> {
    let has_started = origin.system.is_some();
    let listing = candidates.map(|file| file.join(options, origin)).transpose()?;
    // A snapshot may be resumed without a customer, and so without a file to obey the options.
    if has_started {
        misfit::unheeded(options, origin)?;
    }
    origin.options = assemble::record(options, origin);
    Ok(listing.map(|listing| listing.places))
}

/// The doubts that only the whole of a stream raises.
pub(crate) fn review(instance: &mut Instance, options: &Options) -> Result<Vec<Message>> {
    let mut origin = std::mem::take(&mut instance.origin);
    let told = origin.warnings().to_vec();
    doubts::of_places(instance.customers(), "customer", &mut origin)?;
    doubts::of_weights(instance.customers(), instance.weights(), &mut origin);
    instance.origin = origin;
    systems::review(instance, options);
    Ok(instance.messages().iter().filter(|it| !told.contains(it)).cloned().collect())
}

/// Settles the columns of a table by its first row.
fn first_row(
    header: &Header,
    row: &Row,
    options: &Options,
    origin: &mut Provenance,
) -> Result<Columns> {
    let (sample, purpose) = (std::iter::once(row.clone()), Purpose::Customers);
    let fresh = weigh::places(header, sample.clone(), options, purpose);
    let reading = layout::settle(fresh, header, options, purpose, origin)?;
    let columns = Columns::new(header, &reading, sample.clone(), options, purpose);
    let columns = columns.map_err(|error| error.at_line(header.line))?;
    columns.describe(header, sample, options, purpose, origin);
    origin.obeyed.insert("delimiter");
    systems::of_stream(&columns.system, options, origin)?;
    layout::conclude(&reading, header, options, purpose, origin);
    Ok(columns)
}

impl Arrivals {
    pub(crate) fn open(path: &Path, options: &Options) -> Result<Self> {
        let reader = Self::reader(path, options).map_err(|error| error.in_file(path))?;
        let mut origin = match &reader {
            Reader::Whole(instance, ..) => instance.origin.clone(),
            _ => Provenance::default(),
        };
        origin.obeyed.extend((!matches!(reader, Reader::Whole(..))).then_some("encoding"));
        Ok(Self { reader, options: options.clone(), file: path.to_owned(), origin })
    }

    fn reader(path: &Path, options: &Options) -> Result<Reader> {
        misfit::for_stream(options)?;
        let whole = |source| {
            let alone = Options { candidates: None, ..options.clone() };
            let instance = assemble::assemble(source, Some(path), &alone)?;
            match instance.rule() {
                Some(rule) => Ok(Reader::Whole(Box::new(instance), rule, 0)),
                None => Err(Error::new("a stream needs points, not a network or a matrix")),
            }
        };
        let mut text = match Source::stream(path, options)? {
            Source::Text(text) => Box::new(text.with_longest_line(limits::LINE_BYTES)),
            workbook => return whole(workbook),
        };
        let mut start = String::new();
        while start.trim().is_empty()
            && start.len() < limits::LINE_BYTES
            && text.read_line(&mut start)? > 0
        {}
        let first = start.trim();
        let format = options.format.unwrap_or(match first {
            _ if records::is_list(first) || first == "[" => Format::Geojson,
            // A feature that states its system is part of a layer.
            _ if first.starts_with('{')
                && first.contains("\"crs\"")
                && first.contains("\"Feature\"") =>
            {
                Format::Geojson
            }
            _ if is_json_line(first) || first.is_empty() => Format::Jsonl,
            _ if first.starts_with('{') => Format::Geojson,
            _ if tsplib::may_start(first) => Format::Tsplib,
            _ => Format::Csv,
        });
        let rest = Cursor::new(start).chain(text);
        Ok(match format {
            Format::Jsonl => {
                Reader::Lines(Box::new((rest, JsonLines::new(options, Purpose::Customers))), 0)
            }
            Format::Csv | Format::Points => Reader::Table(Box::new((
                Delimited::new(
                    rest,
                    source::can_reread(path, options),
                    options,
                    Purpose::Customers,
                )?,
                None,
                Cells::default(),
            ))),
            _ => whole(Source::Text(Box::new(Text::new(Box::new(rest), None)?)))?,
        })
    }

    /// How distance is measured. It is known once a customer has been read.
    pub(crate) fn rule(&self) -> Result<(Metric, Rounding)> {
        let geographic = match &self.reader {
            Reader::Table(table) => {
                table.1.as_ref().is_some_and(|columns| columns.system.is_degrees())
            }
            Reader::Lines(lines, _) => lines.1.system().is_degrees(),
            Reader::Whole(_, rule, _) => return Ok(*rule),
        };
        Ok((self.options.metric_for(geographic)?, self.options.round.unwrap_or_default()))
    }

    /// The next customer. The inner error is a bad line, after which the rest can still be read.
    pub(crate) fn next(&mut self) -> Result<Option<Result<Arrival>>> {
        let next = self.read().map_err(|error| error.in_file(&self.file))?;
        if let Some(Ok(first)) = &next {
            self.origin.spread.get_or_insert_with(|| Spread::from_iter([first.at]));
        }
        Ok(next.map(|arrival| arrival.map_err(|error| error.in_file(&self.file))))
    }

    fn read(&mut self) -> Result<Option<Result<Arrival>>> {
        let arrival = |place: Result<Entry>, line| {
            let place = place.map_err(|error| error.at_line(line))?;
            Ok(Arrival {
                id: place.name.or(place.id).map(String::from),
                at: place.at.unwrap_or_default(),
                weight: place.weight.unwrap_or(1.0),
                line,
            })
        };
        Ok(match &mut self.reader {
            Reader::Table(table) => {
                let (rows, columns, cells) = &mut **table;
                cells.clear();
                let Some(line) = rows.next(cells)? else { return Ok(None) };
                let (header, row) = (&rows.header, cells.as_row(line));
                let columns = match columns {
                    Some(columns) => columns,
                    None => {
                        columns.insert(first_row(header, &row, &self.options, &mut self.origin)?)
                    }
                };
                columns.observe(&row);
                Some(arrival(header.check_width(&row).and_then(|()| columns.place(&row)), line))
            }
            Reader::Lines(lines, number) => {
                let mut line = String::new();
                while line.trim().is_empty() {
                    line.clear();
                    if lines.0.read_line(&mut line)? == 0 {
                        return Ok(None);
                    }
                    *number += 1;
                }
                let had_gap = lines.1.unweighted().is_some();
                let place =
                    arrival(lines.1.place(line.trim_end(), *number, &mut self.origin), *number);
                if place.is_ok() && self.origin.system.is_none() {
                    systems::of_stream(&lines.1.system(), &self.options, &mut self.origin)?;
                }
                if let Some((first, _)) = lines.1.unweighted().filter(|_| !had_gap) {
                    let words = format!(
                        "line {first} has no weight, though others do; each such line counts 1"
                    );
                    self.origin.warn(Message::plain(words));
                }
                Some(place)
            }
            Reader::Whole(instance, _, next) => {
                let index = std::mem::replace(next, *next + 1);
                let at = instance.customers().points().and_then(|points| points.get(index));
                let line = instance.customers().lines.get(index).copied().unwrap_or(*next as u64);
                at.map(|&at| {
                    Ok(Arrival {
                        id: Some(instance.customers().label(index).into()),
                        at,
                        weight: instance.weights()[index],
                        line,
                    })
                })
            }
        })
    }
}
