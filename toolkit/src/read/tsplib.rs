//! TSPLIB files, with every layout of a matrix and the distance rules of Reinelt's TSPLIB 95.

use super::content::{Content, Listing};
use super::table::Ids;
use super::{Options, Role, limits};
use crate::base::memory::{self, Room};
use crate::base::text::count;
use crate::instance::crs::System;
use crate::instance::{Metric, Places, Provenance, Rounding, Texts, check};
use crate::{Error, Message, Point, Result};

/// Whether one of the first lines starts as only TSPLIB's do.
pub(super) fn recognises(text: &str) -> bool {
    text.lines().filter(|line| !line.trim().is_empty()).take(30).any(|line| {
        let (key, value) = entry(line);
        key == "NODE_COORD_SECTION"
            || (["DIMENSION", "EDGE_WEIGHT_TYPE"].contains(&&*key)
                && line.contains(':')
                && !value.contains([',', ';']))
    })
}

/// Whether a TSPLIB file may start with this line.
pub(super) fn may_start(line: &str) -> bool {
    line.contains(':') && ["NAME", "TYPE", "COMMENT", "DIMENSION"].contains(&&*entry(line).0)
}

/// A line of the specification, as its key in capitals and its value.
fn entry(line: &str) -> (String, &str) {
    let line = line.trim();
    let (key, value) = line.split_once([':', ' ', '\t']).unwrap_or((line, ""));
    (key.to_ascii_uppercase(), value.trim_start_matches([':', ' ', '\t']))
}

#[derive(Default)]
struct File {
    /// With the line that states it.
    dimension: Option<(usize, u64)>,
    kind: String,
    layout: String,
    /// From the section of nodes or, failing that, of display data.
    places: Places,
    heights: Vec<f64>,
    entries: Vec<f64>,
    demand_ids: Texts,
    demands: Vec<f64>,
}

pub(super) fn read(text: &str, options: &Options, origin: &mut Provenance) -> Result<Content> {
    let mut file = File::default();
    let mut section = String::new();
    for (number, line) in (1..).zip(text.lines()) {
        let outcome = match line.trim_start().bytes().next() {
            None => Ok(()),
            Some(first) if first.is_ascii_alphabetic() && !starts_with_number(line) => {
                let (key, value) = entry(line);
                section = key;
                if section == "EDGE_WEIGHT_SECTION" {
                    file.expect_entries(text.len())?;
                }
                file.specify(&section, value, number)
            }
            Some(_) => file.add(&section, line, number),
        };
        outcome.map_err(|error| error.at_line(number))?;
    }
    origin.notes.push(format!("TSPLIB {}", file.kind).trim_end().to_owned());
    file.content(options, origin)
}

fn starts_with_number(line: &str) -> bool {
    line.split_ascii_whitespace().next().is_some_and(|word| word.parse::<f64>().is_ok())
}

fn number(word: &str) -> Result<f64> {
    word.parse().map_err(|_| Error::new(format!("{word:?} is not a number")))
}

impl File {
    fn specify(&mut self, key: &str, value: &str, line: u64) -> Result<()> {
        match key {
            "DIMENSION" => {
                let nodes = value.parse::<u128>().map_err(|_| {
                    Error::new(format!("DIMENSION {value:?} is not a whole number"))
                })?;
                let nodes = nodes.try_into().unwrap_or(usize::MAX);
                self.dimension = Some((limits::check("nodes", nodes, limits::PLACES)?, line));
            }
            "EDGE_WEIGHT_TYPE" => self.kind = value.to_ascii_uppercase(),
            "EDGE_WEIGHT_FORMAT" => self.layout = value.to_ascii_uppercase(),
            _ => {}
        }
        Ok(())
    }

    /// Takes room for the full matrix at once, if a file of this many bytes could fill half of it.
    fn expect_entries(&mut self, bytes: usize) -> Result<()> {
        if let Some((n, line)) = self.dimension
            && self.kind == "EXPLICIT"
            && self.entries.is_empty()
            && n.saturating_mul(n.saturating_sub(1)) <= bytes
        {
            self.entries = room_for_matrix(n).map_err(|error| error.at_line(line))?;
        }
        Ok(())
    }

    fn add(&mut self, section: &str, line: &str, line_number: u64) -> Result<()> {
        let mut words = line.split_ascii_whitespace();
        match section {
            "NODE_COORD_SECTION" => self.add_node(line, line_number)?,
            "DISPLAY_DATA_SECTION" if self.kind == "EXPLICIT" => {
                self.add_node(line, line_number)?
            }
            "EDGE_WEIGHT_SECTION" => {
                for word in words {
                    memory::push(&mut self.entries, check::amount("distance", number(word)?)?)?;
                }
            }
            "DEMAND_SECTION" => {
                let (Some(id), Some(demand), None) = (words.next(), words.next(), words.next())
                else {
                    return Err(Error::new("expected a node and its demand"));
                };
                memory::push(&mut self.demands, check::amount("demand", number(demand)?)?)?;
                self.demand_ids.try_push(id)?;
            }
            "EDGE_DATA_SECTION" => {
                return Err(Error::new(
                    "EDGE_DATA_SECTION says that only some nodes are joined, which is not \
                     supported; give the edges as a table with from, to and length",
                ));
            }
            other if other.ends_with("_SECTION") => {}
            _ => return Err(Error::new("expected a keyword, such as NODE_COORD_SECTION")),
        }
        Ok(())
    }

    fn add_node(&mut self, line: &str, line_number: u64) -> Result<()> {
        let solid = self.kind.ends_with("_3D");
        let wrong =
            || Error::new(format!("expected a node and {} coordinates", 2 + u8::from(solid)));
        let mut words = line.split_ascii_whitespace();
        let id = words.next().ok_or_else(wrong)?;
        let mut coordinate = || number(words.next().ok_or_else(wrong)?);
        let point = check::point(Point::new(coordinate()?, coordinate()?), false)?;
        if solid {
            memory::push(&mut self.heights, check::bounded("z", coordinate()?)?)?;
        }
        if words.next().is_some() {
            return Err(wrong());
        }
        self.places.ids.try_push(id)?;
        memory::push(&mut self.places.lines, line_number)?;
        memory::push(self.places.points.get_or_insert_default(), point)
    }

    fn content(mut self, options: &Options, origin: &mut Provenance) -> Result<Content> {
        let listed = self.places.len();
        let (nodes, line) = self.dimension.unwrap_or((listed, 1));
        let explicit = self.kind == "EXPLICIT";
        if listed != nodes && !(explicit && listed == 0) {
            let cause = format!("DIMENSION is {nodes}, but {listed} nodes have coordinates");
            return Err(Error::new(cause).at_line(line));
        }
        let rounding = options.round.unwrap_or(Rounding::Nearest);
        let points = self.places.points().unwrap_or_default();
        let offsets = |i: usize, j: usize| {
            let dz = self.heights.get(i).map_or(0.0, |z| z - self.heights[j]);
            [points[i].x - points[j].x, points[i].y - points[j].y, dz].map(f64::abs)
        };
        let by_offsets = |norm: fn([f64; 3]) -> f64| {
            symmetric(nodes, |i, j| rounding.apply(norm(offsets(i, j)))).map(Measure::Matrix)
        };
        let overridden =
            options.metric.is_some() || options.planar || options.sphere_unit().is_some();
        let measure = match self.kind.as_str() {
            "EUC_2D" | "" => Measure::Rule(Metric::Euclidean, Rounding::Nearest),
            "CEIL_2D" => Measure::Rule(Metric::Euclidean, Rounding::Up),
            "MAN_2D" => Measure::Rule(Metric::Manhattan, Rounding::Nearest),
            "ATT" => Measure::Rule(Metric::Att, Rounding::Up),
            "GEO" if overridden => Measure::Chosen,
            "GEO" => Measure::Matrix(geo(points, options.round)?),
            "EUC_3D" => by_offsets(|[x, y, z]| (x * x + y * y + z * z).sqrt())?,
            "MAN_3D" => by_offsets(|[x, y, z]| x + y + z)?,
            "MAX_2D" | "MAX_3D" => by_offsets(|[x, y, z]| x.max(y).max(z))?,
            "EXPLICIT" => Measure::Matrix(self.matrix(nodes).map_err(|e| e.at_line(line))?),
            other => {
                return Err(Error::new(format!(
                    "EDGE_WEIGHT_TYPE {other} is not supported; give its distances as EXPLICIT"
                )));
            }
        };
        let geographic = self.kind == "GEO";
        for point in self.places.points.iter_mut().flatten().filter(|_| geographic) {
            *point = Point::new(degrees(point.y), degrees(point.x));
        }
        if listed == 0 {
            self.places = Places::try_numbered(nodes)?;
        }
        let is_demand = |name: &str| {
            ["demand", "demands", "demand_section"].iter().any(|it| name.eq_ignore_ascii_case(it))
        };
        let is_asked = options.named(Role::Weight).map(is_demand);
        let unweighted = self.demands.is_empty() || is_asked == Some(false);
        origin.obeyed.extend((!unweighted && is_asked.is_some()).then_some("weight"));
        let has_loads =
            !self.demands.is_empty() && options.named(Role::Load).is_some_and(is_demand);
        let demands = (!unweighted || has_loads).then(|| self.weights()).transpose()?;
        let loads = demands.as_ref().filter(|_| has_loads).cloned();
        let weights = demands.filter(|_| !unweighted);
        origin.notes.extend(weights.as_ref().map(|_| "weights from DEMAND_SECTION".to_owned()));
        origin.notes.extend(loads.as_ref().map(|_| "loads from DEMAND_SECTION".to_owned()));
        let rows = Listing {
            places: self.places,
            weights,
            loads,
            system: System::unnamed(geographic),
            ..Listing::default()
        };
        Ok(match measure {
            Measure::Rule(metric, rounding) => Content::Points(rows, Some((metric, rounding))),
            Measure::Chosen => Content::Points(rows, None),
            Measure::Matrix(distances) => Content::Matrix { rows, columns: None, distances },
        })
    }

    fn weights(&mut self) -> Result<Vec<f64>> {
        if self.demand_ids.iter().eq(self.places.ids.iter()) {
            return Ok(std::mem::take(&mut self.demands));
        }
        let fault =
            |cause| Error::new(format!("DEMAND_SECTION must list every node once, but {cause}"));
        let (ids, mut weights) =
            (Ids::new(&self.places)?, memory::filled(f64::NAN, self.places.len())?);
        for (id, &demand) in self.demand_ids.iter().zip(&self.demands) {
            match ids.position(id) {
                Some(at) if weights[at].is_nan() => weights[at] = demand,
                Some(_) => return Err(fault(format!("has {id} twice"))),
                None => return Err(fault(format!("{id} is no node"))),
            }
        }
        match weights.iter().position(|weight| weight.is_nan()) {
            Some(at) => Err(fault(format!("lacks {}", self.places.id(at)))),
            None => Ok(weights),
        }
    }

    /// The entries as a full matrix with a zero diagonal.
    fn matrix(&mut self, n: usize) -> Result<Vec<f64>> {
        limits::check("distances", n.saturating_mul(n), limits::MATRIX_ENTRIES)?;
        // A triangle by columns is the other triangle by rows.
        let columns: fn(usize, usize) -> std::ops::Range<usize> = match self.layout.as_str() {
            "FULL_MATRIX" => |_, n| 0..n,
            "UPPER_ROW" | "LOWER_COL" => |i, n| i + 1..n,
            "LOWER_ROW" | "UPPER_COL" => |i, _| 0..i,
            "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |i, n| i..n,
            "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |i, _| 0..i + 1,
            other => return Err(Error::new(format!("unknown EDGE_WEIGHT_FORMAT {other:?}"))),
        };
        let (expected, found) =
            ((0..n).map(|i| columns(i, n).len()).sum::<usize>(), self.entries.len());
        if found != expected {
            let layout = &self.layout;
            return Err(Error::new(format!(
                "a {layout} of DIMENSION {n} has {expected} distances, but there are {found}"
            )));
        }
        let mut matrix = std::mem::take(&mut self.entries);
        matrix.make_room(n * n - found)?;
        matrix.resize(n * n, 0.0);
        if self.layout != "FULL_MATRIX" {
            // From the last row up, none lands on one that has yet to move.
            let mut end = found;
            for i in (0..n).rev() {
                let start = end - columns(i, n).len();
                matrix.copy_within(start..end, i * n + columns(i, n).start);
                end = start;
            }
            for (i, j) in (0..n).flat_map(|i| columns(i, n).map(move |j| (i, j))) {
                matrix[j * n + i] = matrix[i * n + j];
            }
        }
        (0..n).for_each(|i| matrix[i * n + i] = 0.0);
        Ok(matrix)
    }
}

enum Measure {
    Rule(Metric, Rounding),
    /// By the options, in place of the file's rule.
    Chosen,
    Matrix(Vec<f64>),
}

/// An empty list with room for the distances between `n` nodes.
fn room_for_matrix(n: usize) -> Result<Vec<f64>> {
    let entries = limits::check("distances", n.saturating_mul(n), limits::MATRIX_ENTRIES)?;
    let why =
        |cause: Message| cause.and(format!(" for the distances between {}", count(n, "node")));
    memory::with_capacity(entries).map_err(|error| error.reword(why))
}

fn symmetric(n: usize, distance: impl Fn(usize, usize) -> f64) -> Result<Vec<f64>> {
    let mut matrix = room_for_matrix(n)?;
    matrix.resize(n * n, 0.0);
    for (i, j) in (0..n).flat_map(|i| (0..i).map(move |j| (i, j))) {
        matrix[i * n + j] = distance(i, j);
        matrix[j * n + i] = matrix[i * n + j];
    }
    Ok(matrix)
}

/// GEO writes degrees and minutes as `DDD.MM`.
fn degrees(value: f64) -> f64 {
    value.trunc() + 5.0 * value.fract() / 3.0
}

/// The GEO distances between points that are written latitude first.
fn geo(points: &[Point<f64>], rounding: Option<Rounding>) -> Result<Vec<f64>> {
    #[expect(clippy::approx_constant, reason = "published optima depend on this very value")]
    const PI: f64 = 3.141592;
    const RADIUS: f64 = 6378.388;
    let radians = |value| PI * degrees(value) / 180.0;
    let angles = memory::collect(points.iter().map(|at| (radians(at.x), radians(at.y))))?;
    symmetric(points.len(), |i, j| {
        let ((lat_i, lon_i), (lat_j, lon_j)) = (angles[i], angles[j]);
        // `libm` gives the same bits on every platform.
        let [q1, q2, q3] = [lon_i - lon_j, lat_i - lat_j, lat_i + lat_j].map(libm::cos);
        let cosine = 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3);
        let distance = RADIUS * libm::acos(cosine.clamp(-1.0, 1.0));
        rounding.map_or((distance + 1.0).floor(), |rounding| rounding.apply(distance))
    })
}
