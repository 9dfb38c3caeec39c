//! What a column holds, and the options that name columns.

use serde::{Deserialize, Serialize};

use crate::Message;

/// What a column of a table holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Easting.
    X,
    /// Northing.
    Y,
    /// Longitude.
    Lon,
    /// Latitude.
    Lat,
    /// A geometry in well-known text.
    Wkt,
    /// A customer's weight.
    Weight,
    /// What identifies a place.
    Id,
    /// What people call a place.
    Name,
    /// The cost of opening a candidate.
    OpenCost,
    /// The node that an edge leaves, or the customer of a trip.
    From,
    /// The node that an edge enters, or the candidate of a trip.
    To,
    /// The length of an edge or a trip.
    Length,
    /// Whether a candidate is open already.
    Existing,
    /// The most load that a candidate takes. No column has this role unless it is named.
    Capacity,
    /// What a customer uses of a capacity, or with `none` 1 for each. No column has this role
    /// unless it is named.
    Load,
}

impl Role {
    pub(super) const ALL: [Self; 15] = [
        Self::X,
        Self::Y,
        Self::Lon,
        Self::Lat,
        Self::Wkt,
        Self::Weight,
        Self::Id,
        Self::Name,
        Self::OpenCost,
        Self::From,
        Self::To,
        Self::Length,
        Self::Existing,
        Self::Capacity,
        Self::Load,
    ];

    /// These change the problem, so only an option gives them a column. A result has those options
    /// beside `capacity`, and not among its `columns`.
    pub(super) const OF_CAPACITY: [Self; 2] = [Self::Capacity, Self::Load];

    /// Its key among a result's `columns`.
    pub(super) fn key(self) -> &'static str {
        match self {
            Self::X => "x",
            Self::Y => "y",
            Self::Lon => "lon",
            Self::Lat => "lat",
            Self::Wkt => "wkt",
            Self::Weight => "weight",
            Self::Id => "id",
            Self::Name => "name",
            Self::OpenCost => "open_cost",
            Self::From => "from",
            Self::To => "to",
            Self::Length => "length",
            Self::Existing => "existing",
            Self::Capacity => "capacity",
            Self::Load => "load",
        }
    }

    /// The option that names its column.
    pub(super) fn option_name(self) -> &'static str {
        match self {
            Self::OpenCost => "open_costs",
            Self::Existing => "existing_column",
            Self::Capacity => "capacities",
            other => other.key(),
        }
    }

    pub(super) fn option(self) -> Message {
        Message::advice(&format!("`{}`", self.option_name()))
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[cfg_attr(feature = "clap", command(next_help_heading = "Columns, by name or by number from 1"))]
#[serde(default)]
pub(super) struct ColumnNames {
    /// Planar x
    #[cfg_attr(feature = "clap", arg(long, value_name = "COLUMN", conflicts_with_all = ["lon", "lat"]))]
    x: Option<String>,
    /// Planar y
    #[cfg_attr(feature = "clap", arg(long, value_name = "COLUMN", conflicts_with_all = ["lon", "lat"]))]
    y: Option<String>,
    /// Longitude
    #[cfg_attr(feature = "clap", arg(long, value_name = "COLUMN"))]
    lon: Option<String>,
    /// Latitude
    #[cfg_attr(feature = "clap", arg(long, value_name = "COLUMN"))]
    lat: Option<String>,
    /// Geometry as well-known text
    #[cfg_attr(feature = "clap", arg(long, value_name = "COLUMN"))]
    wkt: Option<String>,
    /// Weight, or none to give every customer 1
    #[cfg_attr(feature = "clap", arg(long, value_name = "COLUMN"))]
    weight: Option<String>,
    /// The id of a place
    #[cfg_attr(feature = "clap", arg(long, value_name = "COLUMN"))]
    id: Option<String>,
    /// The name of a place, to show in place of its id
    #[cfg_attr(feature = "clap", arg(long, value_name = "COLUMN"))]
    name: Option<String>,
    /// The cost of opening each candidate
    #[cfg_attr(
        feature = "clap",
        arg(long = "open-costs", id = "open_costs", value_name = "COLUMN")
    )]
    open_cost: Option<String>,
    /// The node that an edge leaves, or the customer of a trip
    #[cfg_attr(feature = "clap", arg(long, value_name = "COLUMN"))]
    from: Option<String>,
    /// The node that an edge enters, or the candidate of a trip
    #[cfg_attr(feature = "clap", arg(long, value_name = "COLUMN"))]
    to: Option<String>,
    /// The length of an edge or a trip
    #[cfg_attr(feature = "clap", arg(long, value_name = "COLUMN"))]
    length: Option<String>,
    /// Marks the candidates that are open already with 1, true or yes
    #[cfg_attr(
        feature = "clap",
        arg(long = "existing-column", id = "existing_column", value_name = "COLUMN")
    )]
    existing: Option<String>,
    // Only some commands take these two, so they have flags of their own for them.
    #[cfg_attr(feature = "clap", arg(skip))]
    #[serde(skip)]
    capacity: Option<String>,
    #[cfg_attr(feature = "clap", arg(skip))]
    #[serde(skip)]
    load: Option<String>,
}

impl ColumnNames {
    pub(super) fn slot(&mut self, role: Role) -> &mut Option<String> {
        match role {
            Role::X => &mut self.x,
            Role::Y => &mut self.y,
            Role::Lon => &mut self.lon,
            Role::Lat => &mut self.lat,
            Role::Wkt => &mut self.wkt,
            Role::Weight => &mut self.weight,
            Role::Id => &mut self.id,
            Role::Name => &mut self.name,
            Role::OpenCost => &mut self.open_cost,
            Role::From => &mut self.from,
            Role::To => &mut self.to,
            Role::Length => &mut self.length,
            Role::Existing => &mut self.existing,
            Role::Capacity => &mut self.capacity,
            Role::Load => &mut self.load,
        }
    }

    pub(super) fn get(&self, role: Role) -> Option<&str> {
        let name = match role {
            Role::X => &self.x,
            Role::Y => &self.y,
            Role::Lon => &self.lon,
            Role::Lat => &self.lat,
            Role::Wkt => &self.wkt,
            Role::Weight => &self.weight,
            Role::Id => &self.id,
            Role::Name => &self.name,
            Role::OpenCost => &self.open_cost,
            Role::From => &self.from,
            Role::To => &self.to,
            Role::Length => &self.length,
            Role::Existing => &self.existing,
            Role::Capacity => &self.capacity,
            Role::Load => &self.load,
        };
        name.as_deref()
    }
}
