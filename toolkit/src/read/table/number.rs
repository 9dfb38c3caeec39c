//! Numbers with either decimal mark, and with their thousands grouped.
//!
//! Only a number such as `1,234` or `1.234` can mean two things. The other numbers of its column
//! decide it, or else those of the other columns. A distance may also be a time, as `1:05:30`.

use super::Cell;
use crate::instance::check;
use crate::read::Decimal;
use crate::{Error, Message, Result};

const GAPS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

/// Which decimal marks some numbers have shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Seen {
    point: bool,
    comma: bool,
}

/// What one column has shown.
#[derive(Clone, Copy, Debug, Default)]
struct Column {
    seen: Seen,
    /// Whether it counts people, who do not come in thousandths.
    is_count: bool,
    /// It has a number such as `12.500`, whose zeros a fraction would not need.
    has_padded: bool,
    /// It has a number without a mark, and below 1,000.
    has_short: bool,
    /// It has a number without a mark, and not below 1,000.
    has_long: bool,
    /// How a doubtful number of it was read.
    taken: Option<Decimal>,
    has_times: bool,
    has_plain_distances: bool,
}

/// How a file writes its numbers, as far as it has shown.
#[derive(Clone, Debug)]
pub(crate) struct Notation {
    given: Option<Decimal>,
    /// Whether `1.234` is what it seems, if nothing speaks against that.
    trusts_points: bool,
    /// Whether a column that looks like thousands outweighs the other columns.
    is_wary: bool,
    columns: Vec<Column>,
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
    if !digits.starts_with(|c: char| c.is_ascii_digit() || c == mark) {
        return None;
    }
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
    format!("{sign}{}{point}{fraction}", groups.concat()).parse().ok()
}

/// The values with a decimal point and with a decimal comma.
fn values(text: &str) -> [Option<f64>; 2] {
    if let Ok(plain) = text.parse() {
        // Most numbers are settled by where their point is.
        match text.bytes().rev().position(|byte| byte == b'.') {
            None => return [Some(plain); 2],
            // As thousands, its digits are a whole number.
            Some(3) if text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') => {
                let is_grouped = (5..=7).contains(&text.len()) && !text.starts_with('0');
                return [Some(plain), is_grouped.then(|| f64::round(plain * 1000.0))];
            }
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

/// The size of a number, for weighing a reading before the notation is settled.
pub(in crate::read) fn magnitude(text: &str) -> Option<f64> {
    let [point, comma] = values(text);
    point.or(comma).or_else(|| minutes(text)).filter(|value| value.is_finite())
}

pub(in crate::read) fn is_distance(text: &str) -> bool {
    magnitude(text).is_some()
}

/// Whether this is how some tool writes that there is no value.
pub(in crate::read) fn is_no_route(text: &str) -> bool {
    const WORDS: [&str; 11] =
        ["", "na", "n/a", "<na>", "nan", "null", "<null>", "none", "inf", "+inf", "infinity"];
    !text.starts_with(|c: char| c.is_ascii_digit())
        && WORDS.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// Whether a cell says yes or no. A blank says no.
pub(in crate::read) fn truth(text: &str) -> Option<bool> {
    match text.to_ascii_lowercase().as_str() {
        "1" | "1.0" | "true" | "t" | "yes" | "y" => Some(true),
        "0" | "0.0" | "false" | "f" | "no" | "n" | "" | "na" | "nan" | "null" => Some(false),
        _ => None,
    }
}

/// The minutes in `h:mm` or `h:mm:ss`.
fn minutes(text: &str) -> Option<f64> {
    let (hours, rest) = text.split_once(':')?;
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let (whole, fraction) = seconds.split_once('.').unwrap_or((seconds, ""));
    if minutes.len() != 2
        || whole.len() != 2
        || ![hours, minutes, whole, fraction].map(is_digits).iter().all(|&it| it)
    {
        return None;
    }
    let [hours, minutes, seconds] = [hours, minutes, seconds].map(|part| part.parse::<f64>().ok());
    let (minutes, seconds) = (minutes.filter(|&it| it < 60.0)?, seconds.filter(|&it| it < 60.0)?);
    Some(60.0 * hours? + minutes + seconds / 60.0)
}

impl Notation {
    pub(crate) fn new(given: Option<Decimal>, trusts_points: bool) -> Self {
        Self { given, trusts_points, is_wary: true, columns: Vec::new(), all: Seen::default() }
    }

    pub(super) fn wary(self, is_wary: bool) -> Self {
        Self { is_wary, ..self }
    }

    fn column(&mut self, column: usize) -> &mut Column {
        if self.columns.len() <= column {
            self.columns.resize(column + 1, Column::default());
        }
        &mut self.columns[column]
    }

    /// Says that a column counts people.
    pub(in crate::read) fn expect_counts(&mut self, column: usize) {
        self.column(column).is_count = true;
    }

    /// Learns from a cell. If it `is_small`, it cannot have thousands.
    pub(crate) fn observe(&mut self, column: usize, cell: Cell, is_small: bool) {
        let text = cell.text;
        let count = |mark| text.bytes().filter(|&byte| byte == mark).count();
        let (points, comma) = (count(b'.'), count(b',') > 0);
        let known = self.column(column);
        if cell.is_typed || !comma && points == 1 && known.seen.point {
            return;
        } else if !comma && points == 0 {
            if text.bytes().all(|byte| byte.is_ascii_digit()) {
                known.has_short |= (1..=3).contains(&text.len()) && text != "0";
                known.has_long |= text.len() > 3;
            }
            return;
        }
        let seen = match values(text) {
            _ if is_small => Seen { point: points > 0, comma },
            [Some(_), Some(_)] => return known.has_padded |= points > 0 && text.ends_with('0'),
            [point, comma] => Seen { point: point.is_some(), comma: comma.is_some() },
        };
        for known in [&mut self.columns[column].seen, &mut self.all] {
            *known = Seen { point: known.point || seen.point, comma: known.comma || seen.comma };
        }
    }

    /// The decimal mark of a column, if what has been seen settles it.
    fn settled(&self, own: &Column, has_point: bool) -> Option<Decimal> {
        // No program writes fractions as 12.500 beside 870.
        let looks_grouped = own.has_padded && own.has_short || own.is_count && !self.trusts_points;
        match if own.seen == Seen::default() { self.all } else { own.seen } {
            Seen { point: false, comma: true } => Some(Decimal::Comma),
            Seen { comma: true, .. } => None,
            _ if has_point && self.is_wary && looks_grouped && !own.seen.point && !own.has_long => {
                None
            }
            Seen { point, .. } => {
                (point || self.trusts_points && has_point).then_some(Decimal::Point)
            }
        }
    }

    /// The number in a cell, which is called `name` in an error.
    pub(crate) fn number(&mut self, column: usize, cell: Cell, name: &str) -> Result<f64> {
        let text = cell.text;
        let fault = |cause: &str| {
            Err(Message::plain(format!("{name} {:?} ", format!("{text:.40}"))).advise(cause).into())
        };
        let own = *self.column(column);
        let readings = if cell.is_typed { [text.parse().ok(); 2] } else { values(text) };
        // Rows that are read as they come may show too late what an earlier number meant.
        let is_belied = own.taken.is_some_and(|taken| {
            self.settled(&own, own.has_padded || self.trusts_points) != Some(taken)
        });
        let decimal = match (readings, self.given) {
            _ if text.is_empty() => return Err(Error::new(format!("{name} is missing"))),
            ([None, None], _) => return fault("is not a number"),
            _ if is_belied => {
                return fault(
                    "puts in doubt how an earlier number was read; use `decimal` point or comma",
                );
            }
            ([Some(a), Some(b)], _) if a.to_bits() == b.to_bits() => return Ok(a),
            (_, Some(given)) => given,
            _ if own.seen.point && own.seen.comma => {
                return fault(
                    "is in a column with both decimal marks; use `decimal` point or comma",
                );
            }
            ([Some(only), None] | [None, Some(only)], _) => return Ok(only),
            _ => match self.settled(&own, text.contains('.')) {
                Some(decimal) => *self.columns[column].taken.insert(decimal),
                None => {
                    return fault("could be a fraction or thousands; use `decimal` point or comma");
                }
            },
        };
        let reading = readings[usize::from(decimal == Decimal::Comma)];
        reading.map_or_else(|| fault("does not have the decimal mark that `decimal` names"), Ok)
    }

    /// As [`Notation::number`], for a distance. A time is taken in minutes.
    pub(in crate::read) fn distance(
        &mut self,
        column: usize,
        cell: Cell,
        name: &str,
    ) -> Result<f64> {
        // On texts this short, a loop is faster than a search.
        let time = cell.text.bytes().any(|byte| byte == b':').then(|| minutes(cell.text)).flatten();
        let value = time.map_or_else(|| self.number(column, cell, name), Ok)?;
        let own = self.column(column);
        own.has_times |= time.is_some();
        own.has_plain_distances |= time.is_none() && value != 0.0;
        if own.has_times && own.has_plain_distances {
            let cause = "is among both times and plain numbers, whose unit is unknown";
            return Err(Error::new(format!("{name} {:?} {cause}", format!("{:.40}", cell.text))));
        }
        check::amount(name, value)
    }

    /// Whether some distance was a time.
    pub(in crate::read) fn has_times(&self) -> bool {
        self.columns.iter().any(|column| column.has_times)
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
    fn zeros_that_no_fraction_needs_put_a_column_in_doubt() {
        assert!(column(&["12.500", "870"], true).unwrap_err().cause().contains("`decimal`"));
        assert_eq!(column(&["12.500", "870.000", "0"], true), Ok(vec![12.5, 870.0, 0.0]));
        assert_eq!(column(&["12.125", "870"], true), Ok(vec![12.125, 870.0]));
        assert_eq!(column(&["12.500", "870", "0.25"], true), Ok(vec![12.5, 870.0, 0.25]));
    }

    #[test]
    fn a_time_is_taken_in_minutes() {
        let times = ["1:05", "0:00:30", "26:00:00", "0:60", "1:5", ":10", "-1:00"].map(minutes);
        assert_eq!(times, [Some(65.0), Some(0.5), Some(1560.0), None, None, None, None]);
    }

    #[test]
    fn broken_groups_are_not_numbers() {
        for text in ["1 2", "1,2,3", "12.34.5", "--1", ",", "1e", "+-1"] {
            assert!(column(&[text], true).is_err(), "{text}");
        }
    }
}
