//! The shapes of a shapefile, by Esri's "Shapefile Technical Description" of 1998.

use super::bytes::Bytes;
use crate::base::memory;
use crate::instance::crs::Spread;
use crate::instance::{Ring, edges};
use crate::read::geometry::{Shape, winding};
use crate::read::limits;
use crate::{Error, Point, Result};

const HEADER: usize = 100;

/// Boxes and edges that are looked at to find the outlines of one shape's holes.
const MOST_STEPS: usize = 1_000_000_000;

/// A big-endian count of 16-bit words, in bytes.
fn words(bytes: &[u8], at: usize) -> Option<usize> {
    (u32::from_be_bytes(*bytes.get(at..)?.first_chunk()?) as usize).checked_mul(2)
}

/// A file up to the length that its header states.
fn stated<'a>(file: &'a [u8], extension: &str) -> Result<&'a [u8]> {
    let length = words(file, 24).filter(|_| file.starts_with(&[0, 0, 0x27, 0x0a]));
    let whole = length.filter(|length| *length >= HEADER).and_then(|length| file.get(..length));
    whole.ok_or_else(|| Error::new(format!("the .{extension} file is cut short or damaged")))
}

/// The content of each record. An editor may leave gaps between them, which only the index shows.
pub(super) fn records<'a>(shp: &'a [u8], shx: Option<&[u8]>) -> Result<Vec<&'a [u8]>> {
    let shp = stated(shp, "shp")?;
    let mut records = Vec::new();
    // Counting the bytes keeps an index from naming one long record over and over.
    let mut used = HEADER;
    let index = shx.map(|shx| stated(shx, "shx")).transpose()?;
    loop {
        let start = match index {
            Some(index) => words(index, HEADER + 8 * records.len()),
            None => Some(used).filter(|used| *used < shp.len()),
        };
        let Some(start) = start else { return Ok(records) };
        let record = shp.get(start..).and_then(|rest| rest.get(8..)?.get(..words(rest, 4)?));
        used += 8 + record.map_or(0, <[u8]>::len);
        let Some(record) = record.filter(|_| start >= HEADER && used <= shp.len()) else {
            let error = Error::new("the .shp file is damaged, or the .shx file is another's");
            return Err(error.at(format_args!("feature {}", records.len() + 1)));
        };
        limits::check("features", records.len() + 1, limits::PLACES)?;
        memory::push(&mut records, record)?;
    }
}

/// `None` for a null shape. Heights and measures follow the points, and are left unread.
pub(super) fn shape(record: &[u8]) -> Result<Option<Shape>> {
    let (mut bytes, mut shape) = (Bytes::little_endian(record), Shape::default());
    match bytes.u32()? {
        0 => return Ok(None),
        1 | 11 | 21 => shape.points.push(bytes.point(0)?),
        8 | 18 | 28 => {
            bytes.take(32)?;
            let count = bytes.count(16)?;
            shape.points = bytes.points(count, 0)?;
        }
        3 | 13 | 23 => shape.lines = parts(bytes)?,
        5 | 15 | 25 => shape.polygons = polygons(parts(bytes)?)?,
        31 => return Err(Error::new("a multipatch is not read; save its footprint as a polygon")),
        other => return Err(Error::new(format!("the shape is of the unknown type {other}"))),
    }
    Ok(Some(shape))
}

fn parts(mut bytes: Bytes) -> Result<Vec<Ring>> {
    bytes.take(32)?;
    let (count, points) = (bytes.count(4)?, bytes.count(16)?);
    let mut starts = Bytes::little_endian(bytes.take(4 * count)?);
    let disorder = || Error::new("the parts of the shape are out of order");
    if count > 0 && starts.u32()? != 0 {
        return Err(disorder());
    }
    let (mut parts, mut start) = (memory::with_capacity(count)?, 0);
    for part in 1..=count {
        let end = if part < count { starts.u32()? as usize } else { points };
        if !(start..=points).contains(&end) {
            return Err(disorder());
        }
        parts.push(bytes.points(end - start, 0)?);
        start = end;
    }
    Ok(parts)
}

/// Gives each hole to the smallest outline around it.
///
/// Outlines should run clockwise, but some programs write the reverse, so the largest ring shows
/// which way they run. A hole that is in no outline is one itself.
fn polygons(rings: Vec<Ring>) -> Result<Vec<Vec<Ring>>> {
    let areas = memory::collect(rings.iter().map(|ring| winding(ring)))?;
    let largest = areas.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0);
    let (mut polygons, mut outlines, mut holes) = (Vec::new(), Vec::new(), Vec::new());
    for (ring, area) in rings.into_iter().zip(areas) {
        if area * largest < 0.0 {
            memory::push(&mut holes, ring)?;
        } else if !ring.is_empty() {
            let spread = Spread::from_iter(ring.iter().copied());
            memory::push(&mut outlines, (area.abs(), spread, polygons.len()))?;
            memory::push(&mut polygons, vec![ring])?;
        }
    }
    outlines.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut steps = 0;
    for hole in holes {
        // A hole may touch its outline at a vertex, but not along an edge.
        let [a, b] = edges(&hole).find(|[a, b]| a != b).unwrap_or_default();
        let at = Point::new(a.x.midpoint(b.x), a.y.midpoint(b.y));
        let size = winding(&hole).abs();
        let around = outlines.iter().find(|(area, Spread { low, high, .. }, polygon)| {
            let is_near = (low.x..=high.x).contains(&at.x) && (low.y..=high.y).contains(&at.y);
            let outline = &polygons[*polygon][0];
            steps += if is_near { outline.len() } else { 1 };
            is_near && *area > size && encloses(outline, at)
        });
        limits::check("steps to match holes with outlines", steps, MOST_STEPS)?;
        match around {
            Some(&(_, _, polygon)) => memory::push(&mut polygons[polygon], hole)?,
            None => memory::push(&mut polygons, vec![hole])?,
        }
    }
    Ok(polygons)
}

/// Whether a ray from a point crosses a ring an odd number of times.
fn encloses(ring: &[Point<f64>], at: Point<f64>) -> bool {
    let crosses = |[a, b]: &[Point<f64>; 2]| {
        (a.y > at.y) != (b.y > at.y) && at.x < a.x + (at.y - a.y) / (b.y - a.y) * (b.x - a.x)
    };
    edges(ring).filter(crosses).count() % 2 == 1
}
