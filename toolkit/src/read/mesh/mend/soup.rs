//! Triangles that may not be a solid yet.

use std::collections::HashMap;
use std::fmt::Display;

use minisum_verifier::weber::solid::geometry::{self, Bounds, Fault, Flaw, Mesh, Side};

use super::triangulate;
use crate::base::{memory, text};
use crate::read::mesh::polygons::Polygons;
use crate::{Error, Result};

/// No coordinate may be larger, so that no cost overflows.
const LARGEST: f64 = 1e30;
/// A smaller one is taken as 0, so that no exact product underflows.
const SMALLEST: f64 = 1e-40;
/// Points that are closer than this share of the mesh's size may be one but for the file's rounding.
/// Text often has six digits.
pub(super) const TOLERANCE: f64 = 1e-5;
/// A mesh's size is at most so many times the root of its area, so that a stray object far away does
/// not make whole walls count as cracks.
const MOST_SPREAD: f64 = 10.0;
/// About how many bytes mending and checking take for each corner of a face.
const BYTES_PER_CORNER: usize = 400;

pub(super) type Vertex = [f64; 3];

#[derive(Clone)]
pub(super) struct Soup {
    pub(super) vertices: Vec<Vertex>,
    pub(super) triangles: Vec<Triangle>,
    /// The longest side of the box around it, or less if that is nearly empty.
    pub(super) size: f64,
    /// What places count, such as `line`.
    pub(super) unit: &'static str,
    pub(super) warnings: Vec<String>,
}

#[derive(Clone, Copy)]
pub(super) struct Triangle {
    pub(super) corners: [u32; 3],
    /// That of its face in the file, or of a face beside it if it fills a hole.
    pub(super) place: usize,
    pub(super) fills_hole: bool,
    /// Whether it faces the other way than in the file.
    pub(super) is_turned: bool,
}

impl Triangle {
    pub(super) fn new(corners: [u32; 3], place: usize) -> Self {
        Self { corners, place, fills_hole: false, is_turned: false }
    }

    pub(super) fn turn(&mut self) {
        self.corners.swap(1, 2);
        self.is_turned = !self.is_turned;
    }

    pub(super) fn is_collapsed(&self) -> bool {
        geometry::edges(self.corners).iter().any(|[a, b]| a == b)
    }
}

impl Soup {
    /// Joins the vertices that are at one point, and cuts the faces into triangles that have area.
    pub(super) fn of(mut polygons: Polygons) -> Result<Self> {
        memory::probe::<[u8; BYTES_PER_CORNER]>(polygons.faces.iter().map(|it| it.0.len()).sum())?;
        let (vertices, triangles, warnings) = Default::default();
        let mut soup = Self { vertices, triangles, size: 0.0, unit: polygons.unit, warnings };
        soup.weld(&mut polygons)?;
        let sides = Bounds::around(soup.vertices.iter().copied()).size();
        let area =
            |(ring, _): &(Vec<u32>, usize)| length(triangulate::normal(&soup.vertices, ring));
        let area = polygons.faces.iter().map(area).sum::<f64>() / 2.0;
        soup.size = sides.into_iter().fold(0.0, f64::max).min(MOST_SPREAD * area.sqrt());
        soup.cut(polygons.faces)?;
        if soup.triangles.is_empty() {
            return Err(Error::new("there is no solid: the file has no face with any area"));
        }
        Ok(soup)
    }

    fn weld(&mut self, polygons: &mut Polygons) -> Result<()> {
        let mut by_point = HashMap::new();
        let (mut numbers, mut repeats, mut tiny) = (vec![None; polygons.vertices.len()], 0, 0);
        for (corners, place) in &mut polygons.faces {
            for corner in corners {
                let (given, number) =
                    (polygons.vertices[*corner as usize], &mut numbers[*corner as usize]);
                if number.is_none() {
                    if !given.iter().all(|value| value.abs() <= LARGEST) {
                        let cause = format!("a coordinate is not a number within ±{LARGEST:e}");
                        return Err(self.refuse(*place, cause));
                    }
                    let point = given.map(|value| if value.abs() < SMALLEST { 0.0 } else { value });
                    let next = self.vertices.len() as u32;
                    *number = Some(*by_point.entry(point.map(f64::to_bits)).or_insert(next));
                    self.vertices.extend((*number == Some(next)).then_some(point));
                    repeats += usize::from(*number != Some(next));
                    tiny += usize::from(point != given);
                }
                *corner = number.unwrap_or_default();
            }
        }
        if repeats > 0 && polygons.is_indexed {
            self.warnings
                .push(format!("joined {} to others at the same points", vertices(repeats)));
        }
        if tiny > 0 {
            self.warnings
                .push(format!("took coordinates below {SMALLEST:e} as 0, in {}", vertices(tiny)));
        }
        Ok(())
    }

    fn cut(&mut self, faces: Vec<(Vec<u32>, usize)>) -> Result<()> {
        let (mut cutter, mut empty, mut bent) =
            (triangulate::Cutter::default(), Vec::new(), Vec::new());
        for (ring, place) in faces {
            let Some(mut triangles) = cutter.cut(&self.vertices, &ring) else {
                let at = text::coordinates(self.vertices[ring[0] as usize]);
                return Err(
                    self.refuse(place, format!("the face that starts at ({at}) crosses itself"))
                );
            };
            triangles.retain(|corners| geometry::has_area(self.points(*corners)));
            if triangles.is_empty() {
                empty.push(place);
            } else if !self.is_flat(&ring) {
                bent.push(place);
            }
            self.triangles
                .extend(triangles.into_iter().map(|corners| Triangle::new(corners, place)));
        }
        self.warn(&empty, |count| format!("left out {} without area", text::count(count, "face")));
        self.warn(&bent, |count| {
            format!(
                "cut {} into triangles, which another program may choose otherwise",
                text::count(count, "bent face")
            )
        });
        Ok(())
    }

    pub(super) fn is_flat(&self, ring: &[u32]) -> bool {
        let (normal, first) =
            (triangulate::normal(&self.vertices, ring), self.vertices[ring[0] as usize]);
        let height =
            |it: &u32| geometry::dot(normal, geometry::minus(&self.vertices[*it as usize], &first));
        ring.len() == 3
            || ring.iter().all(|it| height(it).abs() <= TOLERANCE * self.size * length(normal))
    }

    pub(super) fn points<const N: usize>(&self, corners: [u32; N]) -> [Vertex; N] {
        corners.map(|corner| self.vertices[corner as usize])
    }

    pub(super) fn corners(&self) -> Vec<[u32; 3]> {
        self.triangles.iter().map(|triangle| triangle.corners).collect()
    }

    /// The edges of all triangles. [`same_edge`] divides them into those between the same vertices.
    pub(super) fn sides(&self) -> Vec<Side> {
        geometry::sides(self.triangles.iter().map(|triangle| triangle.corners))
    }

    /// The edges that an odd number of triangles have, each with those.
    pub(super) fn open_edges(&self) -> Vec<Vec<Side>> {
        self.sides().chunk_by(same_edge).filter(|edge| edge.len() % 2 == 1).map(Vec::from).collect()
    }

    /// About the volume within a closed mesh.
    pub(super) fn volume(&self) -> f64 {
        let origin = self.triangles.first().map_or([0.0; 3], |it| self.points(it.corners)[0]);
        let cone = |triangle: [Vertex; 3]| {
            geometry::dot(geometry::normal(triangle), geometry::minus(&triangle[0], &origin)) / 6.0
        };
        self.triangles.iter().map(|triangle| cone(self.points(triangle.corners))).sum()
    }

    pub(super) fn mesh(&self) -> Result<Mesh> {
        Mesh::new(&self.vertices, &self.corners()).map_err(|fault| self.explain(fault))
    }

    /// Says what was done at some places, given their number, and names the first.
    pub(super) fn warn(&mut self, places: &[usize], done: impl FnOnce(usize) -> String) {
        if let Some(first) = places.iter().min() {
            let which = if places.len() > 1 { "the first at" } else { "at" };
            self.warnings.push(format!("{}; {which} {} {first}", done(places.len()), self.unit));
        }
    }

    pub(super) fn warn_of_turns(&mut self) {
        let own = || self.triangles.iter().filter(|triangle| !triangle.fills_hole);
        let turned = Vec::from_iter(own().filter(|it| it.is_turned).map(|it| it.place));
        if turned.len() == own().count() {
            self.warnings.push("turned the mesh, which was inside out".into());
        } else {
            self.warn(&turned, |count| {
                format!("turned {} that faced the wrong way", text::count(count, "triangle"))
            });
        }
    }

    pub(super) fn refuse(&self, place: usize, cause: impl Display) -> Error {
        Error::new(cause).at(format_args!("{} {place}", self.unit))
    }

    /// An error at an edge, whose cause is given the words for that.
    pub(super) fn refuse_edge(
        &self,
        (ends, _, triangle): Side,
        cause: impl FnOnce(String) -> String,
    ) -> Error {
        let [from, to] = self.points(ends).map(text::coordinates);
        self.refuse(
            self.triangles[triangle].place,
            cause(format!("the edge from ({from}) to ({to})")),
        )
    }

    pub(super) fn explain(&self, fault: Fault) -> Error {
        let (triangle, at, flaw) = match fault {
            Fault::At(index, at, flaw) => (self.triangles[index], text::coordinates(at), flaw),
            Fault::Other(error) => return error.into(),
        };
        let face = if triangle.fills_hole { "the face that is missing here" } else { "this face" };
        let cause = match flaw {
            Flaw::Open => format!("the faces that meet at ({at}) disagree on which side is inside"),
            Flaw::Crossing(other) => {
                let other = self.triangles[other];
                let which = if other.fills_hole { "that is missing beside" } else { "at" };
                format!("{face} crosses the one {which} {} {}, near ({at})", self.unit, other.place)
            }
            Flaw::Winding(..0) => format!(
                "the mesh is inside out beside {face}, near ({at}), but not as a whole; does a void \
                 reach out of the solid, or into another void?"
            ),
            Flaw::Winding(_) => format!("the mesh overlaps itself beside {face}, near ({at})"),
            Flaw::Sheet => format!("there is solid on neither side of {face}, near ({at})"),
        };
        self.refuse(triangle.place, cause)
    }
}

pub(super) fn same_edge(one: &Side, other: &Side) -> bool {
    one.0 == other.0
}

pub(super) fn length(way: Vertex) -> f64 {
    geometry::dot(way, way).sqrt()
}

/// `1 vertex` or `12 vertices`.
pub(super) fn vertices(count: usize) -> String {
    format!("{} {}", text::number(count as f64), if count == 1 { "vertex" } else { "vertices" })
}

/// Sets of numbers, which are joined.
pub(super) struct Sets(Vec<usize>);

impl Sets {
    pub(super) fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The least number of a set.
    pub(super) fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    pub(super) fn join(&mut self, one: usize, other: usize) {
        let (one, other) = (self.find(one), self.find(other));
        self.0[one.max(other)] = one.min(other);
    }
}
