//! Numbers and users' text, as people read them.

use std::borrow::Cow;

pub(crate) use minisum_verifier::text::{count, decimals, fixed, rounded, sizes};

use crate::Point;

/// Text for one line, with control codes and changes of direction written as escapes.
///
/// ```
/// # use minisum_toolkit as minisum;
/// assert_eq!(minisum::show::text::safe("a\u{1b}[2J"), r"a\u{1b}[2J");
/// ```
pub fn safe(text: &str) -> Cow<'_, str> {
    let is_unsafe = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let mut safe = String::new();
    for c in text.chars() {
        if is_unsafe(c) { safe.extend(c.escape_default()) } else { safe.push(c) }
    }
    safe.into()
}

/// A number to seven digits or to the unit, whichever is finer, with its thousands grouped.
///
/// ```
/// # use minisum_toolkit as minisum;
/// use minisum::show::text::number;
/// assert_eq!(number(1407834499.04), "1,407,834,499");
/// assert_eq!(number(414.32667732), "414.3267");
/// ```
pub fn number(value: f64) -> String {
    rounded(value, 7)
}

/// As [`fixed`], for a column, unless the number is too large or too small for that.
pub(crate) fn aligned(value: f64, decimals: usize) -> String {
    if value.abs() >= 1e18 || decimals > 9 { rounded(value, 4) } else { fixed(value, decimals) }
}

/// Coordinates, with no commas but the one between them.
pub(crate) fn point(at: Point<f64>) -> String {
    coordinates([at.x, at.y])
}

/// The same, for any number of them.
pub(crate) fn coordinates<const N: usize>(at: [f64; N]) -> String {
    at.map(|value| number(value).replace(',', "")).join(", ")
}

/// A fraction as a percentage, to three digits.
pub fn percent(fraction: f64) -> String {
    minisum_verifier::text::percent(fraction)
}
