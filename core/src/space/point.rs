//! Points and weighted points.

/// A place. On the sphere, `x` is longitude and `y` is latitude, in degrees.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(C)]
pub struct Point<T> {
    /// Easting or longitude.
    pub x: T,
    /// Northing or latitude.
    pub y: T,
}

impl<T> Point<T> {
    /// The point at `x`, `y`.
    pub const fn new(x: T, y: T) -> Self {
        Self { x, y }
    }
}

/// A place with demand.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(C)]
pub struct Customer<T> {
    /// Where the customer is.
    pub at: Point<T>,
    /// What each unit of its distance costs.
    pub weight: T,
}

impl<T> Customer<T> {
    /// A customer at `x`, `y`.
    pub const fn new(x: T, y: T, weight: T) -> Self {
        Self { at: Point::new(x, y), weight }
    }
}
