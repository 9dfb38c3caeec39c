//! How to read a file. With the feature `clap`, a command can take these options as they are.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::record::{Decisions, Layout};
use super::role::{ColumnNames, Role};
use super::source::split;
use crate::base::setters;
use crate::instance::{Metric, MetricName, Rounding, Unit};
use crate::{Error, Report, Result};

/// A kind of input file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// A table of points, edges or trips, or a matrix, told apart by its header and values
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

impl Format {
    /// What it says that a table holds. `None` if it says how a file is written.
    pub(super) fn layout(self) -> Option<Layout> {
        match self {
            Self::Points => Some(Layout::Points),
            Self::Edges => Some(Layout::Edges),
            Self::Od => Some(Layout::Trips),
            Self::Matrix => Some(Layout::Matrix),
            _ => None,
        }
    }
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

/// A way of travel on roads, which says who may use which road, which way and how fast.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TravelMode {
    /// By car
    #[default]
    Car,
    /// By bike
    Bike,
    /// On foot
    Walk,
}

#[cfg(feature = "roads")]
impl TravelMode {
    /// Its name as the value of an option.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Car => "car",
            Self::Bike => "bike",
            Self::Walk => "walk",
        }
    }

    pub(super) fn phrase(self) -> &'static str {
        match self {
            Self::Car => "by car",
            Self::Bike => "by bike",
            Self::Walk => "on foot",
        }
    }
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
    /// Travel on these roads: OpenStreetMap (.osm.pbf, .osm), GraphML, or a layer of lines
    #[cfg_attr(feature = "clap", arg(long, value_name = "FILE"))]
    pub(crate) roads: Option<PathBuf>,
    /// Who may use which road, which way and how fast [default: car]
    #[cfg_attr(
        feature = "clap",
        arg(long, hide_possible_values = true, value_name = "car|bike|walk")
    )]
    pub(crate) travel: Option<TravelMode>,
    /// Name the places that are farther than this from a road [default: 500]
    #[cfg_attr(feature = "clap", arg(long, value_name = "METRES", allow_negative_numbers = true))]
    pub(crate) max_snap: Option<f64>,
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
    /// The unit of great circles [default: km], or of trips on roads [default: min, or a layer's own]
    #[cfg_attr(
        feature = "clap",
        arg(long, hide_possible_values = true, value_name = "min|km|m|mi")
    )]
    pub(crate) unit: Option<Unit>,
    /// Edges are one-way, and trips go from customer to site
    #[cfg_attr(feature = "clap", arg(long))]
    pub(crate) directed: bool,
    /// The customers of a network, a matrix or trips: their ids, weights and, for maps, coordinates
    #[cfg_attr(feature = "clap", arg(long, value_name = "FILE", aliases = ["weights", "node-weights"]))]
    pub(crate) nodes: Option<PathBuf>,
    /// The kind of file [default: recognised by content]
    #[cfg_attr(feature = "clap", arg(long))]
    pub(crate) format: Option<Format>,
    /// The sheet of a workbook [default: the only one with data]
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME"))]
    pub(crate) sheet: Option<String>,
    /// The line that names the columns, or none [default: recognised by content]
    #[cfg_attr(feature = "clap", arg(long, value_name = "LINE", value_parser = header))]
    pub(crate) header: Option<u64>,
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
    /// What a stored result says was decided about each file.
    #[cfg_attr(feature = "clap", arg(skip))]
    pub(super) reading: Option<BTreeMap<String, Decisions>>,
    /// Whether these are the options of a result of the first release, which recorded no
    /// decisions. A doubt is then settled as that release did.
    #[cfg_attr(feature = "clap", arg(skip))]
    #[serde(skip)]
    pub(super) is_unrecorded: bool,
    /// Whether the main file gave weights, so that a file of nodes need not.
    #[cfg_attr(feature = "clap", arg(skip))]
    #[serde(skip)]
    pub(super) has_own_weights: bool,
    /// Whether its candidates are other places than its customers.
    #[cfg_attr(feature = "clap", arg(skip))]
    #[serde(skip)]
    pub(super) has_own_sites: bool,
    /// Whether it gave loads, so that a file of nodes need not.
    #[cfg_attr(feature = "clap", arg(skip))]
    #[serde(skip)]
    pub(super) has_own_loads: bool,
    /// Whether it gave capacities, so that a file of nodes or candidates need not.
    #[cfg_attr(feature = "clap", arg(skip))]
    #[serde(skip)]
    pub(super) has_own_capacities: bool,
}

#[cfg(feature = "clap")]
fn delimiter(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        "space" => Ok(' '),
        _ => text.parse().map_err(|_| "expected one character, tab or space"),
    }
}

#[cfg(feature = "clap")]
fn header(text: &str) -> Result<u64, &'static str> {
    if text == "none" {
        Ok(0)
    } else {
        text.parse().map_err(|_| "expected the number of a line, or none")
    }
}

impl Options {
    /// Restores the options that a report records. Keys that are not about reading are ignored.
    pub fn from_report(report: &Report) -> Result<Self> {
        let mut options =
            Self::deserialize(&report.options).map_err(|error| Error::new(error).at("options"))?;
        for role in Role::OF_CAPACITY {
            // It is `true` if a program gave the values, which then are in no column.
            let column = report.options.get(role.option_name()).and_then(Value::as_str);
            *options.columns.slot(role) = column.map(String::from);
        }
        // Only our own results say whether they were verified.
        let is_unrecorded = options.reading.is_none() && report.stored().verified.is_some();
        Ok(Self { is_unrecorded, ..options })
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
        let [candidates, nodes, existing_file, roads] =
            [&self.candidates, &self.nodes, &self.existing_file, &self.roads].map(lossy);
        let options = Self { candidates, nodes, existing_file, roads, ..self.clone() };
        let mut record = match without_defaults(json!(options)) {
            Some(Value::Object(keys)) => keys,
            _ => Map::new(),
        };
        for role in Role::OF_CAPACITY {
            record
                .extend(self.named(role).map(|column| (role.option_name().into(), column.into())));
        }
        record
    }

    /// Looks beside `files` for a file of candidates, nodes, existing sites or roads that is not
    /// where its path says.
    pub fn near(mut self, files: &[&Path]) -> Self {
        let named =
            [&mut self.candidates, &mut self.nodes, &mut self.existing_file, &mut self.roads]
                .into_iter()
                .flatten();
        for path in named.filter(|path| !self.in_memory.contains_key(&**path)) {
            *path = moved(path, files);
        }
        self
    }

    /// `file` and the other files that are read with it.
    pub fn files<'a>(&'a self, file: &'a Path) -> impl Iterator<Item = &'a Path> {
        std::iter::once(file).chain(self.other_files()).chain(self.roads.as_deref())
    }

    /// The other files of places.
    pub(super) fn other_files(&self) -> impl Iterator<Item = &Path> {
        [&self.candidates, &self.nodes, &self.existing_file]
            .into_iter()
            .filter_map(Option::as_deref)
    }

    /// Lets bytes stand for the file of this name, as the input or any other.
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
        /// Sets the file of the customers of a network, a matrix or trips, with their weights.
        nodes(file: impl Into<PathBuf>) => nodes = Some(file.into());
        /// Makes trips follow the roads in a file: OpenStreetMap, GraphML, or a layer of lines.
        roads(file: impl Into<PathBuf>) => roads = Some(file.into());
        /// Sets the way of travel on the roads.
        travel(travel: TravelMode) => travel = Some(travel);
        /// Sets the unit of trips on roads, or of great circles. Minutes take the quickest route,
        /// and a length the shortest.
        unit(unit: Unit) => unit = Some(unit);
        /// Sets how many metres from a road a place may be without a warning.
        max_snap(metres: f64) => max_snap = Some(metres);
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
        /// Sets the line that names the columns, counted from 1, or 0 if there is none.
        header(line: u64) => header = Some(line);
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
    pub(crate) fn named(&self, role: Role) -> Option<&str> {
        self.columns.get(role)
    }

    /// The unit of great circles. Where one is given, the coordinates must be degrees.
    pub(super) fn sphere_unit(&self) -> Option<Unit> {
        self.unit.filter(|_| self.roads.is_none())
    }

    /// The metric for coordinates that are, or are not, longitude and latitude.
    pub(crate) fn metric_for(&self, geographic: bool) -> Result<Metric> {
        let unit = self.sphere_unit().map(Unit::of_length).transpose()?;
        let metric = match self.metric {
            Some(MetricName::GreatCircle) if self.planar => {
                return Err(Error::advice(
                    "`planar` and the great-circle metric exclude each other",
                ));
            }
            Some(MetricName::GreatCircle) => Metric::GreatCircle(unit.unwrap_or_default()),
            None if geographic && !self.planar => Metric::GreatCircle(unit.unwrap_or_default()),
            Some(MetricName::Euclidean) | None => Metric::Euclidean,
            Some(MetricName::Manhattan) => Metric::Manhattan,
            Some(MetricName::Att) => Metric::Att,
        };
        if unit.is_some() && !matches!(metric, Metric::GreatCircle(_)) {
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
    let exists = |path: &Path| split(path).0.exists();
    beside.find(|place| !exists(path) && exists(place)).unwrap_or_else(|| path.to_owned())
}
