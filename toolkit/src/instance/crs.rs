//! Coordinate systems.

/// What is known of the system that coordinates are in. By default, it is some plane.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct System {
    is_degrees: bool,
}

impl System {
    /// Longitude and latitude if `is_degrees`, or else a plane, with no more said.
    pub(crate) fn unnamed(is_degrees: bool) -> Self {
        Self { is_degrees }
    }

    pub(crate) fn is_degrees(&self) -> bool {
        self.is_degrees
    }
}
