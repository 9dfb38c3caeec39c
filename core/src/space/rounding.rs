//! Rounding distances to whole numbers.

use crate::Real;
use crate::support::{Lanes, mask};

/// How each distance is rounded to a whole number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Rounding {
    /// Not at all.
    #[default]
    None,
    /// Down.
    Floor,
    /// To the nearest, with halves going up.
    Nearest,
    /// Up.
    Up,
}

impl Rounding {
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn apply<T: Real>(self, distance: T) -> T {
        match self {
            Self::None => distance,
            Self::Floor => distance.floor(),
            Self::Nearest => (distance + T::HALF).floor(),
            Self::Up => distance.ceil(),
        }
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn apply_to_lanes<T: Real>(self, distances: &mut Lanes<T>) {
        // A host takes the choice out of the loop, so that the loop vectorises.
        match self {
            _ if !cfg!(feature = "std") => distances.update(|_, it| self.apply(it)),
            Self::None => {}
            Self::Floor => distances.update(|_, it| Self::Floor.apply(it)),
            Self::Nearest => distances.update(|_, it| Self::Nearest.apply(it)),
            Self::Up => distances.update(|_, it| Self::Up.apply(it)),
        }
    }

    /// The most by which rounding changes a distance.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn slack<T: Real>(self) -> T {
        if self == Self::None { T::ZERO } else { T::ONE }
    }

    /// The lanes of unrounded `distances` that are within their `error` of a border.
    pub(super) fn near_borders<T: Real>(self, distances: &Lanes<T>, error: impl Fn(T) -> T) -> u16 {
        mask(|k| (distances[k] - self.border(distances[k])).abs() <= error(distances[k]))
    }

    /// The nearest distance at which the rounded value jumps.
    #[cfg_attr(feature = "std", inline(always))]
    pub(super) fn border<T: Real>(self, distance: T) -> T {
        let offset = if self == Self::Nearest { T::HALF } else { T::ZERO };
        (distance + (T::HALF - offset)).floor() + offset
    }
}
