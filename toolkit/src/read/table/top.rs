//! Which of the first rows of a table is its header, and where its data starts.

use std::collections::HashSet;

use super::degrees::is_angle;
use super::header::Above;
use super::names::{is_corner, is_key};
use super::{Header, Ids, Purpose, is_distance, is_no_route, is_number, magnitude, routers};
use crate::read::record::Column;
use crate::read::{Format, Options, Role, geometry};
use crate::{Error, Message, Result};

/// A row near the top, without the empty cells at its end.
#[derive(Debug)]
pub(super) struct Line {
    pub(super) number: u64,
    pub(super) cells: Vec<String>,
}

impl Line {
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// How many cells hold what only data has.
    pub(super) fn values(&self) -> usize {
        let count = |cell: &String| if geometry::is_wkt(cell) { 2 } else { is_value(cell).into() };
        self.cells.iter().map(count).sum()
    }

    fn is_comment(&self) -> bool {
        self.cell(0).starts_with('#') && self.values() == 0 || self.cell(0).starts_with("# ")
    }
}

fn is_value(cell: &str) -> bool {
    is_distance(cell) || is_angle(cell) || geometry::is_wkt(cell)
}

/// How sure the header is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Basis {
    /// Its names say what the table holds.
    Names,
    /// It is text above numbers, or there is none.
    Shape,
    /// The first row could be data, or the numbers that name a matrix's columns.
    Doubtful,
}

/// Positions among the lines.
#[derive(Clone, Copy, Debug)]
pub(super) struct Top {
    header: Option<usize>,
    pub(super) body: usize,
    pub(super) basis: Basis,
}

impl Top {
    fn at(header: usize, basis: Basis) -> Self {
        Self { header: Some(header), body: header + 1, basis }
    }

    fn without_header(body: usize) -> Self {
        Self { header: None, body, basis: Basis::Shape }
    }

    /// The header, or else the first row.
    pub(super) fn first(self) -> usize {
        self.header.unwrap_or(self.body)
    }

    pub(super) fn header(self, lines: &[Line], row_name: &'static str) -> Result<Header> {
        let Line { number, cells } = &lines[self.first()];
        if self.basis == Basis::Doubtful {
            let cause = Message::advice("these numbers could name the columns, with `header` ")
                .and(number)
                .advise(", or be the first row, with `header` none");
            return Err(Error::from(cause).at(format_args!("{row_name} {number}")));
        }
        let mut header = match self.header {
            Some(_) => Header::new(cells.clone(), *number, row_name),
            None => {
                // A row of a matrix may end in blanks.
                let widths = lines[self.body..].iter().map(|line| line.cells.len());
                let mut widths = Vec::from_iter(widths);
                widths.sort_unstable();
                Header::absent(cells.len().max(widths[(widths.len() - 1) / 2]), *number, row_name)
            }
        };
        let above = &lines[..self.first()];
        let is_like_data =
            |line: &&Line| line.values() >= if line.cells.len() >= header.width { 1 } else { 2 };
        let like_data = above.iter().filter(is_like_data).filter(|line| !line.is_comment());
        header.above = Some(Above { lines: above.len(), like_data: like_data.count() });
        Ok(header)
    }
}

/// `None` if no line is a header or data.
pub(super) fn find(lines: &[Line], options: &Options, purpose: Purpose) -> Option<Top> {
    let numbered = |number| lines.iter().position(|line| line.number == number);
    match options.header.filter(|_| purpose == Purpose::Customers) {
        Some(0) => return Body::of(lines).and_then(|body| body.start()).map(Top::without_header),
        Some(number) => return numbered(number).map(|at| Top::at(at, Basis::Names)),
        None => {}
    }
    // A record is the claimant's word, so it may not make a title or a header of rows.
    let is_words = |line: &Line| {
        line.values() == 0
            && !purpose.ids().is_some_and(|ids| line.cells.iter().any(|it| ids.contains(it)))
    };
    if let Some(recorded) = purpose.recorded(options)
        && let Some(at) = recorded.header.and_then(numbered)
        && lines[..=at].iter().all(is_words)
        && !recorded.columns.is_empty()
        && recorded.columns.values().all(|column| match column {
            Column::Name(name) => lines[at].cells.contains(name),
            Column::Number(_) => false,
        })
        && lines[..at].iter().all(|title| title.cells.len() < lines[at].cells.len())
    {
        return Some(Top::at(at, Basis::Names));
    }
    match purpose.ids() {
        Some(ids) => by_ids(lines, ids, options),
        None => {
            by_names(lines, options, purpose).or_else(|| Body::of(lines)?.top(options, purpose))
        }
    }
}

/// Whether the names of a line make it the header of places, edges or trips.
pub(super) fn is_known(line: &Line, options: &Options, purpose: Purpose) -> bool {
    let header = Header::new(line.cells.clone(), 0, "");
    let has = |role| header.has(role, options);
    // Nodes may be called u and v.
    let has_pairs = line.values() == 0 && has(Role::From) && has(Role::To)
        || routers::recognise(&line.cells).is_some();
    match (purpose, options.format) {
        (Purpose::Customers, Some(Format::Matrix)) => false,
        (Purpose::Customers, Some(Format::Edges | Format::Od)) => has_pairs,
        _ => has_pairs || header.has_points(options),
    }
}

fn by_names(lines: &[Line], options: &Options, purpose: Purpose) -> Option<Top> {
    // A title may hold numbers, but a header further down belongs to another table.
    let second_row = (0..lines.len()).filter(|&at| lines[at].values() >= 2).nth(1);
    let end = second_row.map_or(lines.len(), |at| at + 1);
    let known = (0..end).filter(|&at| is_known(&lines[at], options, purpose));
    let known = Vec::from_iter(known.filter(|&at| {
        lines[at].values() == 0 || lines[..at].iter().all(|above| above.values() < 2)
    }));
    // A title may also have a header's words.
    let last_of_run = known.iter().find(|&&at| !known.contains(&(at + 1)));
    last_of_run.map(|&at| Top::at(at, Basis::Names))
}

/// In a list of places that the main file knows, the data starts with the first that is known.
fn by_ids(lines: &[Line], ids: &Ids, options: &Options) -> Option<Top> {
    let is_header = |line: &Line| {
        let header = Header::new(line.cells.clone(), 0, "");
        let roles = [Role::Id, Role::Name, Role::Weight];
        let is_named = roles.iter().any(|&role| header.has(role, options))
            || line.values() == 0 && line.cells.iter().any(|name| is_key(name));
        is_named && !ids.contains(line.cell(0)) && !is_number(line.cell(0))
    };
    let is_listed = |line: &Line| !is_header(line) && line.cells.iter().any(|it| ids.contains(it));
    let listed = lines.iter().position(is_listed).unwrap_or(lines.len());
    let widest = lines[..listed].iter().map(|line| line.cells.len()).max().unwrap_or(0);
    let named = || (0..listed).filter(|&at| is_header(&lines[at]));
    if let Some(at) = named().find(|&at| lines[at].cells.len() == widest).or(named().next()) {
        return Some(Top::at(at, Basis::Names));
    }
    match Body::of(lines).and_then(|body| body.names()) {
        Some(at) if at < listed && lines[at].cells.len() > 1 => Some(Top::at(at, Basis::Shape)),
        _ => lines.iter().position(|line| !line.is_comment()).map(Top::without_header),
    }
}

/// The shape of the rows that hold numbers.
struct Body<'a> {
    lines: &'a [Line],
    width: usize,
    /// The columns that mostly hold values.
    numeric: Vec<usize>,
}

impl<'a> Body<'a> {
    fn of(lines: &'a [Line]) -> Option<Self> {
        let least = lines.iter().map(Line::values).max().filter(|&most| most > 0)?.min(2);
        let rows = Vec::from_iter(lines.iter().filter(|line| line.values() >= least));
        let mut widths = Vec::from_iter(rows.iter().map(|row| row.cells.len()));
        widths.sort_unstable();
        let width = widths[widths.len() / 2];
        let count = |column| rows.iter().filter(|row| is_value(row.cell(column))).count();
        let numeric = (0..width).filter(|&column| 2 * count(column) >= rows.len()).collect();
        Some(Self { lines, width, numeric })
    }

    fn top(&self, options: &Options, purpose: Purpose) -> Option<Top> {
        if let Some(at) = self.names() {
            return Some(Top::at(at, Basis::Shape));
        }
        let start = self.start()?;
        let may_be_matrix = purpose == Purpose::Customers
            && matches!(options.format, None | Some(Format::Csv | Format::Xlsx | Format::Matrix));
        if let Some(basis) = self.numbers_as_names(start, options).filter(|_| may_be_matrix) {
            return Some(Top::at(start, basis));
        }
        // A header that is too short is still one, and its rows say what is wrong.
        let above = start.checked_sub(1).filter(|&above| {
            let line = &self.lines[above];
            line.cells.iter().filter(|cell| !cell.is_empty()).count() > 1 && self.is_names(line)
        });
        Some(above.map_or(Top::without_header(start), |at| Top::at(at, Basis::Shape)))
    }

    /// Whether a line has words where the rows have numbers.
    fn is_names(&self, line: &Line) -> bool {
        let cells = self.numeric.iter().map(|&at| line.cell(at)).filter(|it| !it.is_empty());
        let (data, words): (Vec<_>, Vec<_>) = cells.partition(|it| is_value(it) || is_no_route(it));
        words.len() > data.len() && !line.is_comment()
    }

    fn is_data(&self, line: &Line) -> bool {
        let mut cells = self.numeric.iter().map(|&at| line.cell(at));
        cells.any(|it| is_value(it) || !it.is_empty() && is_no_route(it))
            && line.cells.len() >= self.width.min(2)
            && !self.is_names(line)
            && !line.is_comment()
    }

    fn start(&self) -> Option<usize> {
        self.lines.iter().position(|line| self.is_data(line))
    }

    /// The first line of names that spans the table. A later one is a faulty row, and not a title.
    fn names(&self) -> Option<usize> {
        let spans = |at: &usize| self.lines[*at].cells.len() >= self.width;
        let mut spanning = (0..self.lines.len()).filter(spans);
        let first =
            spanning.find(|&at| self.is_names(&self.lines[at]) || self.is_data(&self.lines[at]));
        first.filter(|&at| self.is_names(&self.lines[at]))
    }

    /// Whether the first row holds the ids of a matrix's candidates, which are numbers.
    fn numbers_as_names(&self, start: usize, options: &Options) -> Option<Basis> {
        let (first, rows) = self.lines[start..].split_first()?;
        let filled = |line: &Line| line.cells.iter().position(|cell| !cell.is_empty());
        let left = self.lines[start..].iter().filter_map(filled).min()?;
        let (corner, names) = first.cells.get(left..)?.split_first()?;
        if names.is_empty() || HashSet::<&String>::from_iter(names).len() < names.len() {
            return None;
        }
        let is_square = rows.len() >= 2
            && names.len() >= 2
            && rows.iter().zip(names).all(|(row, name)| row.cell(left) == name);
        if is_number(corner) {
            return None;
        }
        let is_asked = options.format == Some(Format::Matrix);
        let is_id = |name: &String| !is_number(name) || name.bytes().all(|b| b.is_ascii_digit());
        let are_ids = names.iter().all(is_id) && (names.len() >= 2 || is_asked);
        let has_corner = is_corner(corner) || is_key(corner);
        let tops_numbers = rows.iter().all(|row| is_number(row.cell(left))) && !rows.is_empty();
        if is_square || has_corner && (are_ids || is_asked || !corner.is_empty()) {
            return Some(Basis::Shape);
        } else if !are_ids || !is_asked || options.is_unrecorded {
            return None;
        } else if tops_numbers {
            return Some(Basis::Shape);
        }
        let values = || rows.iter().flat_map(|row| row.cells.iter().skip(left + 1));
        let values = || values().filter_map(|cell| magnitude(cell));
        let least = names.iter().filter_map(|name| magnitude(name)).fold(f64::INFINITY, f64::min);
        let stands_out = names.len() >= 2 && values().all(|value| 2.0 * value < least)
            || values().all(|value| value.fract() != 0.0 || value == 0.0);
        (rows.len() >= 2 && stands_out || is_count(names)).then_some(Basis::Doubtful)
    }
}

/// Whether there are at least three numbers, each one more than the last.
fn is_count(names: &[String]) -> bool {
    let is_next = |pair: &[String]| {
        magnitude(&pair[0]).is_some_and(|it| Some(it + 1.0) == magnitude(&pair[1]))
    };
    names.len() >= 3 && names.windows(2).all(is_next)
}
