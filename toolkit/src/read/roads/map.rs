//! What the reader of any format of roads gives.

use std::ops::Range;

use super::ground::Ground;
use super::profile;
use crate::base::memory::{self, Room};
use crate::instance::Unit;
use crate::instance::crs::System;
use crate::read::{Options, TravelMode};
use crate::{Error, Point, Result};

/// The attribution that OpenStreetMap's licence asks for.
pub(super) const OSM_CREDIT: &str = "© OpenStreetMap contributors";

/// The longest step in which lengths are counted, in metres.
const GRAIN_METRES: f64 = 0.001;
/// The step in which times are counted: 2⁻¹⁶ minutes, which is just under a millisecond.
const GRAIN_MINUTES: f64 = 1.0 / 65_536.0;

/// Roads, as lines through vertices that they share.
pub(super) struct Map {
    pub(super) system: System,
    pub(super) ground: Ground,
    pub(super) scale: Scale,
    /// The way of travel, unless the roads are the same for all.
    pub(super) travel: Option<TravelMode>,
    pub(super) credit: Option<&'static str>,
    pub(super) vertices: Vec<Point<f64>>,
    pub(super) roads: Vec<Road>,
    /// The vertices of all roads, one road after the other.
    pub(super) paths: Vec<usize>,
}

pub(super) struct Road {
    /// Where its vertices are in [`Map::paths`].
    pub(super) path: Range<usize>,
    /// Along the path and against it. `None` is a direction that may not be travelled.
    pub(super) lengths: [Option<Length>; 2],
    /// Whether a place may join it, as none can join a tunnel.
    pub(super) is_joinable: bool,
}

/// How long a road is, in the unit of trips.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Length {
    /// So much for each unit of its length on the ground.
    Rate(f64),
    /// So much from end to end.
    Whole(f64),
}

/// The unit of trips, and how it relates to lengths on the ground.
pub(super) struct Scale {
    pub(super) unit: Option<Unit>,
    /// The value of the option `unit` that gives this scale, unless it is a layer's own.
    pub(super) option: Option<Unit>,
    pub(super) symbol: Option<&'static str>,
    /// The unit, to follow the word "in".
    pub(super) name: String,
    /// The metres in a unit of length on the ground, if that is known.
    pub(super) metres: Option<f64>,
    /// What a unit of length on the ground counts for in a straight leg.
    pub(super) leg_rate: f64,
    /// Every length is a whole multiple of this power of two, so that sums of them are exact.
    pub(super) grain: f64,
}

impl Scale {
    /// Trips in `unit`, on a ground whose own unit is so many `metres`.
    pub(super) fn new(unit: Unit, metres: f64, travel: TravelMode) -> Self {
        let (leg_rate, grain) = match unit.metres() {
            Some(own) => (metres / own, grain_below(GRAIN_METRES / own)),
            None => (metres * minutes_a_metre(profile::leg_speed(travel)), GRAIN_MINUTES),
        };
        Self {
            unit: Some(unit),
            option: Some(unit),
            symbol: Some(unit.symbol()),
            name: unit.symbol().to_owned(),
            metres: Some(metres),
            leg_rate,
            grain,
        }
    }

    /// Trips in the unit of a plane's coordinates, on roads that span `size` of them.
    pub(super) fn of_plane(system: &System, size: f64) -> Self {
        /// Where the unit is unknown, a step is this share of the size: a millimetre in 10 km.
        const GRAIN_SHARE: f64 = 1e-7;
        let (symbol, metres) = (system.unit_symbol(), system.metres());
        Self {
            unit: [Unit::M, Unit::Km].into_iter().find(|unit| Some(unit.symbol()) == symbol),
            option: None,
            symbol,
            name: system.unit_name(),
            metres,
            leg_rate: 1.0,
            grain: grain_below(metres.map_or(size * GRAIN_SHARE, |metres| GRAIN_METRES / metres)),
        }
    }

    pub(super) fn is_time(&self) -> bool {
        self.unit == Some(Unit::Min)
    }

    /// What a metre on the globe counts for, at a speed in km/h.
    pub(super) fn rate(&self, speed: f64) -> f64 {
        if self.is_time() { minutes_a_metre(speed) } else { self.leg_rate }
    }
}

/// The largest power of two that is not above `step`.
fn grain_below(step: f64) -> f64 {
    libm::scalbn(1.0, libm::ilogb(step.max(f64::MIN_POSITIVE)))
}

/// At a speed in km/h.
fn minutes_a_metre(speed: f64) -> f64 {
    60.0 / (1000.0 * speed)
}

impl Map {
    pub(super) fn new(system: System, ground: Ground, scale: Scale) -> Self {
        let (vertices, roads, paths) = Default::default();
        Self { system, ground, scale, travel: None, credit: None, vertices, roads, paths }
    }

    /// An empty map for the roads of OpenStreetMap.
    pub(super) fn of_osm(options: &Options) -> Result<Self> {
        if options.planar {
            return Err(Error::advice("`planar` is not for these roads, which lie on the globe"));
        }
        let travel = options.travel.unwrap_or_default();
        let scale = Scale::new(options.unit.unwrap_or(Unit::Min), 1.0, travel);
        let map = Self::new(System::wgs84(), Ground::Sphere, scale);
        Ok(Self { travel: Some(travel), credit: Some(OSM_CREDIT), ..map })
    }

    /// The way of travel, on roads that depend on one.
    pub(super) fn mode(&self) -> TravelMode {
        self.travel.unwrap_or_default()
    }

    pub(super) fn add_vertex(&mut self, at: Point<f64>) -> Result<usize> {
        memory::push(&mut self.vertices, at)?;
        Ok(self.vertices.len() - 1)
    }

    /// Adds a road through these vertices, if they are at least two.
    pub(super) fn add_road(
        &mut self,
        vertices: &[usize],
        lengths: [Option<Length>; 2],
        is_joinable: bool,
    ) -> Result<()> {
        if vertices.len() < 2 {
            return Ok(());
        }
        let path = self.paths.len()..self.paths.len() + vertices.len();
        self.paths.make_room(vertices.len())?;
        self.paths.extend(vertices);
        memory::push(&mut self.roads, Road { path, lengths, is_joinable })
    }
}
