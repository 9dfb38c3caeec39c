//! Numbers with either decimal mark, and with their thousands grouped.
//!
//! Only a number such as `1,234` or `1.234` can mean two things. The other numbers of its column
//! decide it, or else those of the other columns.

use super::Cell;
use crate::read::Decimal;
use crate::{Error, Message, Result};

const GAPS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// Which decimal marks some numbers have shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Seen {
    point: bool,
    comma: bool,
}

/// How a file writes its numbers, as far as it has shown.
#[derive(Clone, Debug)]
pub(crate) struct Notation {
    given: Option<Decimal>,
    /// Whether `1.234` is what it seems, if nothing speaks against that.
    trusts_points: bool,
    columns: Vec<Seen>,
    all: Seen,
}

/// The value of a number with this decimal mark, if it is one.
fn value(text: &str, decimal: Decimal) -> Option<f64> {
    let (mark, other) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    if let (Decimal::Point, Ok(value)) = (decimal, text.parse()) {
        return Some(value);
    }
    let (sign, digits) = match text.strip_prefix(['-', '−']) {
        Some(digits) => ("-", digits),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
    let groups: Vec<_> = whole.split(|c| c == other || GAPS.contains(&c)).collect();
    if let [first, middle @ .., last] = &groups[..] {
        // Groups of two are Indian.
        let is_grouped = (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && middle.iter().all(|group| matches!(group.len(), 2 | 3))
            && last.len() == 3;
        if !is_grouped || !groups.iter().all(|group| group.bytes().all(|b| b.is_ascii_digit())) {
            return None;
        }
    }
    let point = if digits.contains(mark) { "." } else { "" };
    let is_plain = digits.starts_with(|c: char| c.is_ascii_digit() || c == mark);
    format!("{sign}{}{point}{fraction}", groups.concat()).parse().ok().filter(|_| is_plain)
}

/// The values with a decimal point and with a decimal comma.
fn values(text: &str) -> [Option<f64>; 2] {
    if let Ok(plain) = text.parse() {
        // Most numbers are settled by where their point is.
        match text.bytes().rev().position(|byte| byte == b'.') {
            None => return [Some(plain); 2],
            Some(3) => {}
            Some(_) => return [Some(plain), None],
        }
    }
    [value(text, Decimal::Point), value(text, Decimal::Comma)]
}

pub(in crate::read) fn is_number(text: &str) -> bool {
    values(text).iter().flatten().any(|value| value.is_finite())
}

/// A number that is known to be below 1,000, so that any mark in it is a decimal one.
pub(super) fn small(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| text.replacen(',', ".", 1).replacen('−', "-", 1).parse().ok())
}

impl Notation {
    pub(crate) fn new(given: Option<Decimal>, trusts_points: bool) -> Self {
        Self { given, trusts_points, columns: Vec::new(), all: Seen::default() }
    }

    /// Learns from a cell. If it `is_small`, it cannot have thousands.
    pub(crate) fn observe(&mut self, column: usize, cell: Cell, is_small: bool) {
        let (point, comma) = (cell.text.contains('.'), cell.text.contains(','));
        if self.columns.len() <= column {
            self.columns.resize(column + 1, Seen::default());
        }
        let known = &mut self.columns[column];
        if cell.is_typed || !comma && (!point || known.point && cell.text.matches('.').count() == 1)
        {
            return;
        }
        let seen = match values(cell.text) {
            _ if is_small => Seen { point, comma },
            [Some(_), Some(_)] => return,
            [point, comma] => Seen { point: point.is_some(), comma: comma.is_some() },
        };
        for known in [known, &mut self.all] {
            *known = Seen { point: known.point || seen.point, comma: known.comma || seen.comma };
        }
    }

    /// The number in a cell, which is called `name` in an error.
    pub(crate) fn number(&self, column: usize, cell: Cell, name: &str) -> Result<f64> {
        let text = cell.text;
        let fault = |cause: &str| {
            Err(Message::plain(format!("{name} {:?} ", format!("{text:.40}"))).advise(cause).into())
        };
        let own = self.columns.get(column).copied().unwrap_or_default();
        let readings = if cell.is_typed { [text.parse().ok(); 2] } else { values(text) };
        let decimal = match (readings, self.given) {
            _ if text.is_empty() => return Err(Error::new(format!("{name} is missing"))),
            ([None, None], _) => return fault("is not a number"),
            ([Some(a), Some(b)], _) if a.to_bits() == b.to_bits() => return Ok(a),
            (_, Some(given)) => given,
            _ if own.point && own.comma => {
                return fault(
                    "is in a column with both decimal marks; use `decimal` point or comma",
                );
            }
            ([Some(only), None] | [None, Some(only)], _) => return Ok(only),
            _ => match if own == Seen::default() { self.all } else { own } {
                Seen { point: true, comma: false } => Decimal::Point,
                Seen { point: false, comma: true } => Decimal::Comma,
                Seen { comma: false, .. } if self.trusts_points && text.contains('.') => {
                    Decimal::Point
                }
                _ => {
                    return fault("could be a fraction or thousands; use `decimal` point or comma");
                }
            },
        };
        let reading = readings[usize::from(decimal == Decimal::Comma)];
        reading.map_or_else(|| fault("does not have the decimal mark that `decimal` names"), Ok)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn column(texts: &[&str], trusts_points: bool) -> Result<Vec<f64>> {
        let mut notation = Notation::new(None, trusts_points);
        let cells = texts.iter().map(|text| Cell { text, is_typed: false });
        cells.clone().for_each(|cell| notation.observe(0, cell, false));
        cells.map(|cell| notation.number(0, cell, "weight")).collect()
    }

    #[test]
    fn the_rest_of_a_column_settles_a_doubtful_number() {
        assert_eq!(column(&["1,234", "0,5"], true), Ok(vec![1.234, 0.5]));
        assert_eq!(column(&["1,234", "1,234,567.5"], true), Ok(vec![1234.0, 1234567.5]));
        assert_eq!(column(&["1.234", "1.234.567"], true), Ok(vec![1234.0, 1234567.0]));
        assert_eq!(column(&["1 234,5", "−1,5e3", "1'000"], true), Ok(vec![1234.5, -1500.0, 1e3]));
        assert_eq!(column(&["1.234"], true), Ok(vec![1.234]));
    }

    #[test]
    fn a_number_that_stays_doubtful_names_the_flag() {
        for (texts, trusts) in
            [(&["1,234"][..], true), (&["1.234"], false), (&["1.5", "2,5"], true)]
        {
            assert!(column(texts, trusts).unwrap_err().cause().contains("`decimal`"));
        }
    }

    #[test]
    fn broken_groups_are_not_numbers() {
        for text in ["1 2", "1,2,3", "12.34.5", "--1", ",", "1e", "+-1"] {
            assert!(column(&[text], true).is_err(), "{text}");
        }
    }
}
