//! What is known of a coordinate system.

use std::fmt::{self, Display};
use std::sync::Arc;

/// The units that have a name: metres in one, the symbol, and the plural.
const UNITS: [(f64, &str, &str); 4] = [
    (1.0, "m", "metres"),
    (1000.0, "km", "kilometres"),
    (0.3048, "ft", "feet"),
    (1200.0 / 3937.0, "ft", "US survey feet"),
];

/// What is known of the system that coordinates are in. By default, it is some plane.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct System {
    is_degrees: bool,
    pub(super) definition: Option<Arc<Definition>>,
}

/// A system that a file or an option names.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Definition {
    pub(super) name: Option<String>,
    /// An authority, such as `EPSG`, and its number for the system.
    pub(super) code: Option<(&'static str, u32)>,
    pub(super) wkt: Option<String>,
    /// The parameters in PROJ's notation.
    pub(super) proj: Option<String>,
    pub(super) datum: Datum,
    /// The unit of a plane, in metres.
    pub(super) metres: Option<f64>,
    /// Why its coordinates are neither degrees nor a plane.
    pub(super) flaw: Option<&'static str>,
}

/// How a system's datum lies to WGS 84.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Datum {
    /// Within about 2 m of it, as ETRS89 and NAD83 are.
    Wgs84,
    /// A Helmert transformation leads there.
    Shifted,
    #[default]
    Unknown,
}

impl System {
    /// Longitude and latitude if `is_degrees`, or else a plane, with no more said.
    pub(crate) fn unnamed(is_degrees: bool) -> Self {
        Self { is_degrees, definition: None }
    }

    pub(super) fn defined(is_degrees: bool, definition: Definition) -> Self {
        Self { is_degrees, definition: Some(Arc::new(definition)) }
    }

    pub(crate) fn is_degrees(&self) -> bool {
        self.is_degrees
    }

    pub(crate) fn is_named(&self) -> bool {
        self.definition.is_some()
    }

    /// Whether it is known to be a plane, with a known unit.
    pub(crate) fn is_projected(&self) -> bool {
        self.metres().is_some()
    }

    /// Whether it is known what its coordinates measure.
    pub(crate) fn is_understood(&self) -> bool {
        self.is_degrees || self.is_projected() || self.flaw().is_some()
    }

    /// Why its coordinates are neither degrees nor a plane, if so.
    pub(crate) fn flaw(&self) -> Option<&'static str> {
        self.definition.as_ref()?.flaw
    }

    pub(crate) fn code(&self) -> Option<(&'static str, u32)> {
        self.definition.as_ref()?.code
    }

    /// Its definition in well-known text.
    pub(crate) fn wkt(&self) -> Option<&str> {
        self.definition.as_ref()?.wkt.as_deref()
    }

    /// Degrees with no more said count as WGS 84.
    pub(crate) fn datum(&self) -> Datum {
        match &self.definition {
            Some(definition) => definition.datum,
            None if self.is_degrees => Datum::Wgs84,
            None => Datum::Unknown,
        }
    }

    fn is_web_mercator(&self) -> bool {
        self.code() == Some(("EPSG", super::epsg::WEB_MERCATOR))
    }

    /// How many times too long Mercator's projection makes a distance at this northing. `None` in any other
    /// system.
    pub(crate) fn mercator_stretch(&self, y: f64) -> Option<f64> {
        const WORLD_MERCATOR: u32 = 3395;
        (self.is_web_mercator() || self.code() == Some(("EPSG", WORLD_MERCATOR)))
            .then(|| libm::cosh(y / super::epsg::EQUATORIAL_RADIUS))
    }

    /// The unit of a plane, in metres.
    pub(crate) fn metres(&self) -> Option<f64> {
        self.definition.as_ref()?.metres
    }

    fn named_unit(&self) -> Option<(f64, &'static str, &'static str)> {
        let metres = self.metres().filter(|_| !self.is_web_mercator())?;
        UNITS.into_iter().find(|unit| (metres / unit.0 - 1.0).abs() < 1e-8)
    }

    /// The symbol of a plane's unit, if that is a length on the ground.
    pub(crate) fn unit_symbol(&self) -> Option<&'static str> {
        self.named_unit().map(|unit| unit.1)
    }

    /// The unit of the coordinates, to follow the word "in".
    pub(crate) fn unit_name(&self) -> String {
        match (self.named_unit(), self.metres()) {
            (Some(unit), _) => unit.2.to_owned(),
            _ if self.is_web_mercator() => "metres of the map, not of the ground".to_owned(),
            (None, Some(metres)) => format!("units of {metres} m"),
            (None, None) => "the unit of the coordinates".to_owned(),
        }
    }
}

impl Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.definition.as_ref().and_then(|it| it.name.as_deref());
        match (name, self.code()) {
            (Some(name), Some((authority, code))) => write!(f, "{name:.80} ({authority}:{code})"),
            (Some(name), None) => write!(f, "{name:.80}"),
            (None, Some((authority, code))) => write!(f, "{authority}:{code}"),
            (None, None) if self.is_degrees => f.write_str("longitude and latitude"),
            (None, None) => f.write_str("an unknown plane"),
        }
    }
}
