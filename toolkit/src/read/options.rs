//! How to read a file. With the feature `clap`, a command can take these options as they are.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::base::setters;
use crate::instance::{Metric, MetricName, Rounding, Unit};
use crate::{Error, Report, Result};

/// A kind of input file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// A table of points, an edge list or a matrix, told apart by its header
    Csv,
    /// A table with a place in each row
    Points,
    /// A table with the columns from, to and length
    Edges,
    /// A table of distances, customers by candidates
    Matrix,
    /// An Excel workbook
    Xlsx,
    /// GeoJSON
    Geojson,
    /// JSON Lines, for stream
    Jsonl,
    /// Well-known text, for weber
    Wkt,
    /// TSPLIB
    Tsplib,
    /// An OR-Library p-median network
    Orlib,
    /// A table of trips from customers to candidates, which do not chain
    Od,
}

/// The mark between the whole and the fractional part of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Decimal {
    /// 1,234.5
    #[cfg_attr(feature = "clap", value(alias = "."))]
    Point,
    /// 1.234,5
    #[cfg_attr(feature = "clap", value(alias = ","))]
    Comma,
}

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
    /// The node that an edge leaves.
    From,
    /// The node that an edge enters.
    To,
    /// The length of an edge.
    Length,
    /// Whether a candidate is open already.
    Existing,
}

/// How to read a file. By default, all is recognised from its content.
///
/// ```
/// # use minisum_toolkit as minisum;
/// use minisum::instance::Rounding;
/// use minisum::read::{Options, Role};
///
/// let options = Options::default().column(Role::Weight, "households").round(Rounding::Floor);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::Args))]
#[cfg_attr(feature = "clap", command(next_help_heading = "Input", about = None, long_about = None))]
#[cfg_attr(feature = "clap", group(id = "reading"))]
#[serde(default)]
#[must_use]
#[non_exhaustive]
pub struct Options {
    /// The allowed sites [default: the customers]
    #[cfg_attr(feature = "clap", arg(long, value_name = "FILE"))]
    pub(crate) candidates: Option<PathBuf>,
    /// Sites that are open already; they need not be candidates
    #[cfg_attr(feature = "clap", arg(long, value_name = "FILE"))]
    pub(crate) existing_file: Option<PathBuf>,
    /// [default: great-circle for longitude and latitude, else euclidean]
    #[cfg_attr(feature = "clap", arg(long))]
    pub(crate) metric: Option<MetricName>,
    /// Take longitude and latitude as plain x and y
    #[cfg_attr(feature = "clap", arg(long))]
    pub(crate) planar: bool,
    /// Round each distance [default: none, or a TSPLIB file's own rule]
    #[cfg_attr(
        feature = "clap",
        arg(long, hide_possible_values = true, value_name = "floor|nearest|up|none")
    )]
    pub(crate) round: Option<Rounding>,
    /// The unit of great-circle distances [default: km]
    #[cfg_attr(feature = "clap", arg(long, hide_possible_values = true, value_name = "km|m|mi"))]
    pub(crate) unit: Option<Unit>,
    /// Edges are one-way, and trips go from customer to site
    #[cfg_attr(feature = "clap", arg(long))]
    pub(crate) directed: bool,
    /// The customers of a network or matrix: their ids, weights and, for maps, coordinates
    #[cfg_attr(feature = "clap", arg(long, value_name = "FILE", aliases = ["weights", "node-weights"]))]
    pub(crate) nodes: Option<PathBuf>,
    /// The kind of file [default: recognised by content]
    #[cfg_attr(feature = "clap", arg(long))]
    pub(crate) format: Option<Format>,
    /// The sheet of a workbook [default: the only one with data]
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME"))]
    pub(crate) sheet: Option<String>,
    /// The layer of a file that has several [default: the only one]
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME"))]
    pub(crate) layer: Option<String>,
    /// The coordinate system of the files that declare none
    #[cfg_attr(feature = "clap", arg(long, value_name = "EPSG:N"))]
    pub(crate) crs: Option<String>,
    /// The text encoding, such as shift_jis [default: UTF-8, UTF-16 or Windows-1252]
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME"))]
    pub(crate) encoding: Option<String>,
    /// The character between columns, or tab
    #[cfg_attr(feature = "clap", arg(long, value_name = "CHAR", value_parser = delimiter))]
    pub(crate) delimiter: Option<char>,
    /// The decimal mark, where 1,234 or 1.234 could mean either
    #[cfg_attr(
        feature = "clap",
        arg(long, hide_possible_values = true, value_name = "point|comma")
    )]
    pub(crate) decimal: Option<Decimal>,
    #[cfg_attr(feature = "clap", command(flatten))]
    #[serde(rename = "columns")]
    pub(super) columns: ColumnNames,
    #[cfg_attr(feature = "clap", arg(skip))]
    #[serde(skip)]
    pub(crate) in_memory: BTreeMap<PathBuf, Arc<[u8]>>,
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
    /// The node that an edge leaves
    #[cfg_attr(feature = "clap", arg(long, value_name = "COLUMN"))]
    from: Option<String>,
    /// The node that an edge enters
    #[cfg_attr(feature = "clap", arg(long, value_name = "COLUMN"))]
    to: Option<String>,
    /// The length of an edge
    #[cfg_attr(feature = "clap", arg(long, value_name = "COLUMN"))]
    length: Option<String>,
    /// Marks the candidates that are open already with 1, true or yes
    #[cfg_attr(
        feature = "clap",
        arg(long = "existing-column", id = "existing_column", value_name = "COLUMN")
    )]
    existing: Option<String>,
}

impl ColumnNames {
    fn slot(&mut self, role: Role) -> &mut Option<String> {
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
        }
    }
}

#[cfg(feature = "clap")]
fn delimiter(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "expected one character, tab or space"),
    }
}

impl Options {
    /// Restores the options that a report records. Keys that are not about reading are ignored.
    pub fn from_report(report: &Report) -> Result<Self> {
        Self::deserialize(&report.options).map_err(|error| Error::new(error).at("options"))
    }

    /// The options that were set, as a report records them.
    pub fn record(&self) -> Map<String, Value> {
        fn without_defaults(value: Value) -> Option<Value> {
            match value {
                Value::Null | Value::Bool(false) => None,
                Value::Object(keys) => {
                    let set = keys.into_iter().filter_map(|(k, v)| Some((k, without_defaults(v)?)));
                    Some(set.collect::<Map<_, _>>()).filter(|set| !set.is_empty()).map(Value::from)
                }
                other => Some(other),
            }
        }
        // JSON cannot hold a path that is not Unicode.
        let lossy = |path: &Option<PathBuf>| Some(path.as_ref()?.to_string_lossy().as_ref().into());
        let (candidates, nodes) = (lossy(&self.candidates), lossy(&self.nodes));
        match without_defaults(json!(Self { candidates, nodes, ..self.clone() })) {
            Some(Value::Object(keys)) => keys,
            _ => Map::new(),
        }
    }

    /// Looks beside `files` for a file of candidates or nodes that is not where its path says.
    pub fn near(mut self, files: &[&Path]) -> Self {
        let named = [&mut self.candidates, &mut self.nodes].into_iter().flatten();
        for path in named.filter(|path| !self.in_memory.contains_key(&**path)) {
            *path = moved(path, files);
        }
        self
    }

    /// `file` and the other files that are read with it.
    pub fn files<'a>(&'a self, file: &'a Path) -> impl Iterator<Item = &'a Path> {
        [Some(file), self.candidates.as_deref(), self.nodes.as_deref()].into_iter().flatten()
    }

    /// Lets bytes stand for the file of this name, as the input, the candidates or the nodes.
    ///
    /// ```
    /// # use minisum_toolkit as minisum;
    /// use minisum::read::{self, Options};
    ///
    /// let options = Options::default().in_memory("lots.csv", *b"x,y\n1,1\n").candidates("lots.csv");
    /// let instance = read::instance_from_bytes(b"x,y\n0,0\n3,4\n", &options)?;
    /// assert_eq!((instance.customers().len(), instance.candidates().len()), (2, 1));
    /// # Ok::<(), minisum::Error>(())
    /// ```
    pub fn in_memory(mut self, name: impl Into<PathBuf>, bytes: impl Into<Arc<[u8]>>) -> Self {
        self.in_memory.insert(name.into(), bytes.into());
        self
    }

    setters! {
        /// Sets the file of allowed sites.
        candidates(file: impl Into<PathBuf>) => candidates = Some(file.into());
        /// Sets the file of a network's or a matrix's customers and their weights.
        nodes(file: impl Into<PathBuf>) => nodes = Some(file.into());
        /// Takes longitude and latitude as plain x and y.
        planar(planar: bool) => planar = planar;
        /// Sets how each distance is rounded.
        round(rounding: Rounding) => round = Some(rounding);
        /// Makes the edges of a network one-way.
        directed(directed: bool) => directed = directed;
        /// Sets the kind of file.
        format(format: Format) => format = Some(format);
        /// Sets the sheet of a workbook.
        sheet(name: impl Into<String>) => sheet = Some(name.into());
        /// Sets the file of sites that are open already.
        existing_file(file: impl Into<PathBuf>) => existing_file = Some(file.into());
        /// Sets the layer of a file that has several.
        layer(name: impl Into<String>) => layer = Some(name.into());
        /// Sets the coordinate system of the files that declare none, such as `EPSG:27700`.
        crs(name: impl Into<String>) => crs = Some(name.into());
        /// Sets the text encoding, by a label of the WHATWG Encoding Standard.
        encoding(label: impl Into<String>) => encoding = Some(label.into());
        /// Sets the character between columns.
        delimiter(delimiter: char) => delimiter = Some(delimiter);
        /// Sets the decimal mark.
        decimal(decimal: Decimal) => decimal = Some(decimal);
    }

    /// Sets the metric. Any but the great circle takes longitude and latitude as plain x and y.
    pub fn metric(self, metric: Metric) -> Self {
        let (name, unit) = metric.name_and_unit();
        Self { metric: Some(name), unit, ..self }
    }

    /// Leaves distances unrounded, whatever a file's own rule is, unless a rounding was set.
    pub fn unrounded(self) -> Self {
        Self { round: self.round.or(Some(Rounding::None)), ..self }
    }

    /// Says which column holds something, by its name or its number from 1, or `none`.
    pub fn column(mut self, role: Role, column: impl Into<String>) -> Self {
        *self.columns.slot(role) = Some(column.into());
        self
    }

    /// The column that was named for a role.
    pub(crate) fn named(&self, role: Role) -> Option<String> {
        self.columns.clone().slot(role).take()
    }

    /// The metric for coordinates that are, or are not, longitude and latitude.
    pub(crate) fn metric_for(&self, geographic: bool) -> Result<Metric> {
        let metric = match self.metric {
            Some(MetricName::GreatCircle) if self.planar => {
                return Err(Error::advice(
                    "`planar` and the great-circle metric exclude each other",
                ));
            }
            Some(MetricName::GreatCircle) => Metric::GreatCircle(self.unit.unwrap_or_default()),
            None if geographic && !self.planar => {
                Metric::GreatCircle(self.unit.unwrap_or_default())
            }
            Some(MetricName::Euclidean) | None => Metric::Euclidean,
            Some(MetricName::Manhattan) => Metric::Manhattan,
            Some(MetricName::Att) => Metric::Att,
        };
        if self.unit.is_some() && !matches!(metric, Metric::GreatCircle(_)) {
            return Err(Error::advice(
                "`unit` is for great circles; other distances are in the unit of the coordinates",
            ));
        }
        Ok(metric)
    }
}

/// Where a file that a result names is now: at its path, or else beside one of `files`.
pub(crate) fn moved(path: &Path, files: &[&Path]) -> PathBuf {
    let folders = files.iter().filter_map(|file| file.parent());
    let name = path.file_name().unwrap_or_default();
    let mut beside = folders.flat_map(|folder| [folder.join(path), folder.join(name)]);
    beside.find(|place| !path.exists() && place.exists()).unwrap_or_else(|| path.to_owned())
}
