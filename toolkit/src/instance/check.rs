//! The rules for single values, which readers also apply so that they can name the line.

use crate::{Error, Message, Point, Result};

/// No value may be larger, so that no square, product or sum of them overflows.
pub(crate) const LARGEST: f64 = 1e100;

const NOT_DEGREES: &str = "if these are not degrees, use `planar`, or name their system with `crs`";

/// A weight, length or cost, with negative zero made plain.
pub(crate) fn amount(what: &str, value: f64) -> Result<f64> {
    if value < 0.0 {
        return Err(Error::new(format!("{what} {value} is negative")));
    }
    bounded(what, value)
}

/// As [`amount`], for the value of an option.
pub(crate) fn option(name: &str, value: f64) -> Result<f64> {
    amount(&format!("`{name}`"), value).map_err(|error| Error::advice(error.cause()))
}

/// A point, with negative zero made plain.
pub(crate) fn point(point: Point<f64>, geographic: bool) -> Result<Point<f64>> {
    let Point { x, y } = Point::new(bounded("x", point.x)?, bounded("y", point.y)?);
    if geographic && y.abs() > 90.0 {
        let hint = if x.abs() <= 90.0 && y.abs() <= 180.0 {
            "are lat and lon swapped?"
        } else {
            NOT_DEGREES
        };
        let cause = Message::plain(format!("latitude {y} is outside -90 to 90; "));
        return Err(cause.advise(hint).into());
    }
    if geographic && !(-180.0..=360.0).contains(&x) {
        let cause = Message::plain(format!("longitude {x} is outside -180 to 360; "));
        return Err(cause.advise(NOT_DEGREES).into());
    }
    Ok(Point::new(x, y))
}

/// A finite number within the limit, with negative zero made plain.
pub(crate) fn bounded(what: &str, value: f64) -> Result<f64> {
    if value.abs() <= LARGEST {
        Ok(value + 0.0)
    } else if value.is_finite() {
        Err(Error::new(format!("{what} {value:e} is beyond the limit of {LARGEST:e}")))
    } else {
        Err(Error::new(format!("{what} {value} is not a finite number")))
    }
}

pub(super) fn same_count(what: &str, found: usize, expected: usize) -> Result<()> {
    if found == expected {
        return Ok(());
    }
    Err(Error::new(format!("expected {expected} {what}, but found {found}")))
}
