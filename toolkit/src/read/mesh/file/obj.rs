//! Wavefront OBJ.
//!
//! `tobj` gets only the vertices and the faces, each on a line of its own. It would take a polyline
//! for a face, pass over curved surfaces in silence, and fail on a comment after a statement.

use std::io::Cursor;

use tobj::{LoadError, LoadOptions};

use crate::base::memory::{self, Room};
use crate::base::text;
use crate::instance::Provenance;
use crate::read::mesh::polygons::Polygons;
use crate::{Error, Message, Result};

/// Statements that say how faces look or are grouped, and so change nothing about the solid.
const IDLE: [&str; 17] = [
    "bevel",
    "c_interp",
    "d_interp",
    "g",
    "lod",
    "maplib",
    "mg",
    "mtllib",
    "o",
    "s",
    "shadow_obj",
    "trace_obj",
    "usemap",
    "usemtl",
    "vn",
    "vp",
    "vt",
];
/// Those of curves and curved surfaces.
const FREE_FORM: [&str; 5] = ["cstype", "curv", "curv2", "deg", "surf"];

/// The vertices and faces of a file.
#[derive(Default)]
struct Geometry {
    text: String,
    /// For each of its lines, the line of the file.
    lines: Vec<usize>,
    /// How many lines and points were left out.
    strokes: usize,
}

pub(super) fn read(text: &str, origin: &mut Provenance) -> Result<Polygons> {
    let geometry = Geometry::of(text)?;
    if geometry.strokes > 0 {
        let count = text::count(geometry.strokes, "statement");
        origin.warn(Message::plain(format!(
            "left out {count} of lines or points, which have no volume"
        )));
    }
    // `tobj` cannot report a lack of memory. It takes about so many bytes for a line.
    memory::probe::<[u8; 200]>(geometry.lines.len())?;
    let (mut source, options) = (Cursor::new(&geometry.text), LoadOptions::default());
    let models = tobj::load_obj_buf(&mut source, &options, |_| Ok(Default::default()))
        .map_err(|error| geometry.explain(error, source.position() as usize))?;
    let mut polygons = Polygons::new("line");
    // With no groups or materials left, there is one model.
    let mesh = models.0.into_iter().next().map(|model| model.mesh).unwrap_or_default();
    polygons.vertices = mesh.positions.as_chunks().0.to_vec();
    let mut corners = mesh.indices.into_iter();
    for (index, (_, line)) in geometry.faces().enumerate() {
        // If all are triangles, it lists no arities.
        let arity = mesh.face_arities.get(index).map_or(3, |arity| *arity as usize);
        polygons.add(corners.by_ref().take(arity), line)?;
    }
    Ok(polygons)
}

impl Geometry {
    fn of(text: &str) -> Result<Self> {
        let (mut geometry, mut words, mut start) = (Self::default(), Vec::new(), 1);
        for (line, number) in text.lines().chain([""]).zip(1..) {
            // Old Windows programs write a NaN as `1.#QNAN0`, which must not pass for 1.
            let comment = line.find('#').filter(|&at| !line[..at].ends_with('.'));
            let line = line[..comment.unwrap_or(line.len())].trim_end();
            if words.is_empty() {
                start = number;
            }
            words.extend(line.trim_end_matches('\\').split_whitespace());
            // The name of a file or a group may end in a backslash that continues nothing.
            if !line.ends_with('\\') || words.first().is_some_and(|word| IDLE.contains(word)) {
                geometry.add(&words, start).map_err(|error| error.at_line(start as u64))?;
                words.clear();
            }
        }
        Ok(geometry)
    }

    fn add(&mut self, words: &[&str], line: usize) -> Result<()> {
        let kept = match *words {
            ["v", _, _, _, weight] if weight.parse() != Ok(1.0) => {
                return Err(Error::new("a vertex has a fourth number, which is not 1"));
            }
            // Any further numbers are a colour.
            ["v", _, _, _, ..] => &words[..4],
            ["v", ..] => return Err(Error::new("a vertex needs three numbers")),
            ["f", _, _, _, ..] => words,
            ["f", ..] => return Err(Error::new("a face needs three vertices")),
            ["l" | "p", ..] => {
                self.strokes += 1;
                return Ok(());
            }
            [word, ..] if FREE_FORM.contains(&word) => {
                return Err(Error::new("curved surfaces are not read; export them as a mesh"));
            }
            [word, ..] if !IDLE.contains(&word) => {
                return Err(Error::new(format!("expected OBJ or STL, but found {word:.40}")));
            }
            _ => return Ok(()),
        };
        let statement = kept.join(" ") + "\n";
        self.text.make_room(statement.len())?;
        self.text += &statement;
        memory::push(&mut self.lines, line)
    }

    fn statements(&self) -> impl Iterator<Item = (&str, usize)> {
        self.text.lines().zip(self.lines.iter().copied())
    }

    fn faces(&self) -> impl Iterator<Item = (&str, usize)> {
        self.statements().filter(|(statement, _)| statement.starts_with('f'))
    }

    /// An error of `tobj`, which names no place, given how many bytes it had read.
    fn explain(&self, error: LoadError, read: usize) -> Error {
        let last = self.text[..read].lines().count().checked_sub(1).map(|index| self.lines[index]);
        let (cause, line) = match error {
            LoadError::PositionParseError => ("a vertex needs three numbers".into(), last),
            LoadError::FaceParseError => ("a face needs the numbers of its vertices".into(), last),
            LoadError::FaceVertexOutOfBounds => {
                ("a face names a vertex that the file does not have".into(), self.stray_face())
            }
            other => (other.to_string(), last),
        };
        line.into_iter().fold(Error::new(cause), |error, line| error.at_line(line as u64))
    }

    /// The line of the first face with an unknown vertex. Negative numbers count back from the face.
    fn stray_face(&self) -> Option<usize> {
        let (all, mut before) = ((self.lines.len() - self.faces().count()) as i64, 0);
        for (statement, line) in self.statements() {
            let is_known = |corner: &str| {
                let number = corner.split('/').next().and_then(|it| it.parse::<i64>().ok());
                number.is_some_and(|it| it != 0 && (-before..=all).contains(&it))
            };
            if statement.starts_with('v') {
                before += 1;
            } else if !statement.split(' ').skip(1).all(is_known) {
                return Some(line);
            }
        }
        None
    }
}
