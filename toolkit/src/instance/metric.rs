//! How distance between points is measured.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::{Error, Result};

/// The distance between two points.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Metric {
    /// `sqrt(dx² + dy²)`.
    Euclidean,
    /// `|dx| + |dy|`.
    Manhattan,
    /// Along a sphere of radius [`Unit::earth_radius`], with `x` and `y` in degrees. An instance
    /// refuses it in minutes.
    GreatCircle(Unit),
    /// TSPLIB's pseudo-Euclidean `sqrt((dx² + dy²) / 10)`, which its files round up.
    Att,
}

/// A metric without its unit, as an option states it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum MetricName {
    Euclidean,
    Manhattan,
    GreatCircle,
    #[cfg_attr(feature = "clap", value(hide = true))]
    Att,
}

impl Metric {
    pub(crate) fn name_and_unit(self) -> (MetricName, Option<Unit>) {
        match self {
            Self::Euclidean => (MetricName::Euclidean, None),
            Self::Manhattan => (MetricName::Manhattan, None),
            Self::GreatCircle(unit) => (MetricName::GreatCircle, Some(unit)),
            Self::Att => (MetricName::Att, None),
        }
    }

    /// The keys of a report's options that state the metric.
    pub(crate) fn record(self, rounding: Rounding) -> Map<String, Value> {
        let (name, unit) = self.name_and_unit();
        let mut keys = Map::from_iter([("metric".into(), json!(name))]);
        keys.extend((rounding != Rounding::None).then(|| ("round".into(), json!(rounding))));
        keys.extend(unit.map(|unit| ("unit".into(), json!(unit))));
        keys
    }
}

impl Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Euclidean => f.write_str("Euclidean"),
            Self::Manhattan => f.write_str("Manhattan"),
            Self::GreatCircle(unit) => write!(f, "great circle, in {}", unit.symbol()),
            Self::Att => f.write_str("pseudo-Euclidean (ATT)"),
        }
    }
}

/// The unit of distance, on a sphere or on roads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Unit {
    /// Kilometres
    #[default]
    Km,
    /// Metres
    M,
    /// Statute miles
    Mi,
    /// Minutes, on roads only
    Min,
}

impl Unit {
    /// The mean radius of the Earth in this unit. Distances are defined by this very double.
    ///
    /// It is not a number for minutes, which no [`Metric`] can be measured in.
    pub fn earth_radius(self) -> f64 {
        match self {
            Self::Km => 6371.0088,
            Self::M => 6_371_008.8,
            Self::Mi => 6371.0088 / 1.609344,
            Self::Min => f64::NAN,
        }
    }

    /// This unit, unless it is no length.
    pub(crate) fn of_length(self) -> Result<Self> {
        match self.metres() {
            Some(_) => Ok(self),
            None => Err(Error::advice("`unit` min is for travel on `roads`; use km, m or mi")),
        }
    }

    /// The metres in one, if it is a length.
    pub(crate) fn metres(self) -> Option<f64> {
        match self {
            Self::Km => Some(1000.0),
            Self::M => Some(1.0),
            Self::Mi => Some(1609.344),
            Self::Min => None,
        }
    }

    /// `km`, `m`, `mi` or `min`.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Km => "km",
            Self::M => "m",
            Self::Mi => "mi",
            Self::Min => "min",
        }
    }
}

/// How each distance is rounded to a whole number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Rounding {
    /// Not at all
    #[default]
    None,
    /// Down
    Floor,
    /// To the nearest, with halves up
    Nearest,
    /// Up
    #[cfg_attr(feature = "clap", value(alias = "ceil"))]
    Up,
}

impl Rounding {
    /// Rounds a distance that is not negative.
    pub fn apply(self, distance: f64) -> f64 {
        match self {
            Self::None => distance,
            Self::Floor => distance.floor(),
            Self::Nearest => distance.round(),
            Self::Up => distance.ceil(),
        }
    }
}
