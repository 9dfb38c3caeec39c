//! A GeoPackage's geometry: a short header, and then well-known binary.

use super::bytes::{Bytes, cut_short};
use crate::base::memory;
use crate::read::geometry::Shape;
use crate::read::limits;
use crate::{Error, Result};

pub(super) fn shape(blob: &[u8]) -> Result<Shape> {
    let [b'G', b'P', 0, flags, _, _, _, _, rest @ ..] = blob else {
        return Err(Error::new("the geometry is not in GeoPackage's format"));
    };
    let envelope = match flags >> 1 & 0b1_0111 {
        0 => 0,
        1 => 32,
        2 | 3 => 48,
        4 => 64,
        _ => return Err(Error::new("the geometry is of an extended kind, which is not read")),
    };
    let mut shape = Shape::default();
    add(&mut shape, &mut Bytes::little_endian(rest.get(envelope..).ok_or_else(cut_short)?), 0)?;
    Ok(shape)
}

fn add(shape: &mut Shape, bytes: &mut Bytes, level: usize) -> Result<()> {
    limits::check("levels of collections", level, limits::NESTING)?;
    bytes.is_big_endian = bytes.take(1)? == [0];
    let code = bytes.u32()?;
    // ISO adds 1000 for heights and 2000 for measures, while PostGIS sets the two highest bits.
    let (iso, marks) = (code & 0x3fff_ffff, code >> 30);
    let further = ((iso / 1000) | marks).count_ones() as usize;
    let line = |bytes: &mut Bytes| {
        let count = bytes.count(16)?;
        bytes.points(count, further)
    };
    match iso % 1000 {
        _ if iso >= 4000 => Err(Error::new(format!("the geometry is of the unknown type {code}"))),
        1 => match bytes.point(further)? {
            empty if empty.x.is_nan() && empty.y.is_nan() => Ok(()),
            point => memory::push(&mut shape.points, point),
        },
        2 => memory::push(&mut shape.lines, line(bytes)?),
        3 => {
            let mut rings = Vec::new();
            for _ in 0..bytes.count(4)? {
                memory::push(&mut rings, line(bytes)?)?;
            }
            memory::push(&mut shape.polygons, rings)
        }
        // The last two are sets of curves and of surfaces, whose members may well be straight.
        4..=7 | 11 | 12 => (0..bytes.count(9)?).try_for_each(|_| add(shape, bytes, level + 1)),
        8..=10 => Err(Error::new(
            "the geometry is of a curved type; make it straight, as with ogr2ogr -nlt \
             CONVERT_TO_LINEAR",
        )),
        _ => Err(Error::new(format!("the geometry is of the type {code}, which is not read"))),
    }
}
