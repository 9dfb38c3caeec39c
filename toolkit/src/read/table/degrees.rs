//! Latitudes and longitudes as `42.36`, `42.36 N` or `42°21'30"N`.

use super::number::small;
use crate::{Error, Result};

const MARKS: [char; 11] = ['°', 'º', '˚', '\'', '′', '’', '"', '″', '”', ':', ' '];

/// The size of an angle with its sign, and the letter of its hemisphere.
fn parse(text: &str) -> Option<(f64, Option<char>)> {
    let letter = text.chars().next().into_iter().chain(text.chars().next_back());
    let letter = letter.into_iter().find(|c| "NSEWnsew".contains(*c));
    let strip = |c| text.strip_prefix(c).or_else(|| text.strip_suffix(c));
    let rest = letter.and_then(strip).unwrap_or(text).trim();
    let unsigned = rest.strip_prefix(['-', '−']);
    let parts = unsigned.unwrap_or(rest).split(MARKS).filter(|part| !part.is_empty());
    let parts: Vec<f64> = parts.map(small).collect::<Option<_>>()?;
    let (_, leading) = parts.split_last()?;
    let is_valid = parts.len() <= 3
        && leading.iter().all(|part| part.fract() == 0.0)
        && parts[0] >= 0.0
        && parts[1..].iter().all(|part| (0.0..=60.0).contains(part))
        && !(unsigned.is_some() && letter.is_some_and(|c| "NEne".contains(c)));
    let size = parts.iter().rev().fold(0.0, |smaller, part| part + smaller / 60.0);
    let is_negative = unsigned.is_some() || letter.is_some_and(|c| "SWsw".contains(c));
    is_valid.then_some((if is_negative { -size } else { size }, letter))
}

/// Whether this can only be an angle.
pub(super) fn is_angle(text: &str) -> bool {
    text.contains(['°', '.']) && parse(text).is_some()
}

/// An angle in the hemispheres with these two letters. It is called `name` in an error.
pub(in crate::read) fn degrees(text: &str, hemispheres: &str, name: &str) -> Result<f64> {
    let fault =
        |cause: &str| Err(Error::new(format!("{name} {:?} {cause}", format!("{text:.40}"))));
    match small(text).map(|value| (value, None)).or_else(|| parse(text)) {
        Some((_, Some(letter))) if !hemispheres.contains(letter.to_ascii_uppercase()) => {
            fault("is in the wrong hemisphere; are lat and lon swapped?")
        }
        Some((value, _)) => Ok(value),
        None if text.is_empty() => Err(Error::new(format!("{name} is missing"))),
        None => fault("is not a number of degrees"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_spellings_give_the_same_angle() {
        for text in ["-42.375", "42.375 S", "S42,375", "42°22'30\"S", "-42° 22.5′", "42 22 30 s"]
        {
            assert_eq!(degrees(text, "NS", "lat"), Ok(-42.375), "{text}");
        }
        assert_eq!(degrees("-0°30'", "NS", "lat"), Ok(-0.5));
    }

    #[test]
    fn contradictions_are_refused() {
        for text in ["42.3 E", "-42 N", "42°75'", "42.5°30'", "N", "1 2 3 4"] {
            assert!(degrees(text, "NS", "lat").is_err(), "{text}");
        }
    }
}
