//! STL. The normals that it states are not read, as the order of the corners says the same.

use std::io::Cursor;

use crate::read::mesh::detect::STL_TITLE;
use crate::read::mesh::polygons::Polygons;
use crate::{Error, Result};

pub(super) fn binary(mut bytes: Vec<u8>) -> Result<Polygons> {
    // `stl_io` would take a title that starts with "solid" for text.
    bytes[..STL_TITLE].fill(0);
    let (mut polygons, mut bytes) = (Polygons::new("triangle"), Cursor::new(bytes));
    for (triangle, number) in stl_io::create_stl_reader(&mut bytes)?.zip(1..) {
        polygons.add_loose(&triangle?.vertices.map(|vertex| vertex.0.map(f64::from)), number)?;
    }
    Ok(polygons)
}

/// Where in the nesting of a text file a line is.
#[derive(Clone, Copy, PartialEq)]
enum Within {
    File,
    Solid,
    Facet,
    Loop,
    EndedLoop,
}

/// `stl_io` rounds text to `f32`, which can move a surveyed point by a metre, and it stops at the
/// first `endsolid` without a word. So text is read here.
pub(super) fn ascii(text: &str) -> Result<Polygons> {
    let (mut polygons, mut within) = (Polygons::new("line"), Within::File);
    let (mut corners, mut start, mut last) = (Vec::new(), 0, 0);
    for (line, number) in text.lines().zip(1..) {
        let mut words = line.split_whitespace();
        let Some(word) = words.next() else { continue };
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
        let refuse = |cause: &str| Error::new(cause).at_line(number as u64);
        last = number;
        within = match within {
            Within::File if is("solid") => Within::Solid,
            Within::Solid if is("endsolid") => Within::File,
            Within::Solid if is("facet") => {
                start = number;
                Within::Facet
            }
            Within::Facet if is("outer") => Within::Loop,
            Within::Loop if is("vertex") => {
                let numbers: Option<Vec<f64>> = words.map(|word| word.parse().ok()).collect();
                let corner = numbers.and_then(|numbers| numbers.try_into().ok());
                corners.push(corner.ok_or_else(|| refuse("a vertex needs three numbers"))?);
                Within::Loop
            }
            Within::Loop if is("endloop") && corners.len() >= 3 => Within::EndedLoop,
            Within::EndedLoop if is("endfacet") => {
                polygons.add_loose(&std::mem::take(&mut corners), start)?;
                Within::Solid
            }
            _ => return Err(refuse(&format!("expected {}, not {word:.40}", expected(within)))),
        };
    }
    match within {
        Within::File => Ok(polygons),
        _ => {
            Err(Error::new("the file ends before its endsolid; is it cut short?")
                .at_line(last as u64))
        }
    }
}

fn expected(within: Within) -> &'static str {
    match within {
        Within::File => "solid",
        Within::Solid => "facet or endsolid",
        Within::Facet => "outer loop",
        Within::Loop => "three vertices and then endloop",
        Within::EndedLoop => "endfacet",
    }
}
