//! The shapes of a shapefile. The crate `shapefile` decodes them, once their counts are known to
//! fit the bytes.

use std::io::{Cursor, Read, Seek, SeekFrom};

use shapefile::header::Header;
use shapefile::record::ConcreteReadableShape;
use shapefile::{Multipoint, Polyline, ReadableShape, ShapeReader, ShapeType};

use crate::base::memory;
use crate::instance::crs::Spread;
use crate::instance::{Ring, edges};
use crate::read::geometry::{Shape, winding};
use crate::read::limits;
use crate::{Error, Point, Result};

const HEADER: usize = 100;
const RECORD_HEADER: usize = 8;

/// The bytes of a shape's bounding box, which its counts follow.
const BOX: usize = 32;

/// Boxes and edges that are looked at to find the outlines of one shape's holes.
const MOST_STEPS: usize = 1_000_000_000;

/// Where a record's content lies. Decoding waits, since the `.dbf` may mark it as deleted.
struct Span {
    start: usize,
    length: usize,
}

impl ReadableShape for Span {
    fn read_from<T: Read + Seek>(source: &mut T, size: i32) -> Result<Self, shapefile::Error> {
        let length = usize::try_from(size).or(Err(shapefile::Error::InvalidShapeRecordSize))?;
        let end = source.seek(SeekFrom::Current(size.into()))?;
        Ok(Self { start: end as usize - length, length })
    }
}

fn damaged(extension: &str) -> Error {
    Error::new(format!("the .{extension} file is cut short or damaged"))
}

/// A file up to the length that its header states, by which the crate sets memory aside.
fn stated<'a>(file: &'a [u8], extension: &str) -> Result<&'a [u8]> {
    let length = Header::read_from(&mut &*file).ok().map(|it| 2 * it.file_length as usize);
    let whole = length.filter(|length| *length >= HEADER).and_then(|length| file.get(..length));
    whole.ok_or_else(|| damaged(extension))
}

/// The content of each record. An editor may leave gaps between them, which only the index shows.
pub(super) fn records<'a>(shp: &'a [u8], shx: Option<&[u8]>) -> Result<Vec<&'a [u8]>> {
    let shp = stated(shp, "shp")?;
    let Some(shx) = shx else {
        let mut reader = ShapeReader::new(Cursor::new(shp)).map_err(|_| damaged("shp"))?;
        return contents(shp, reader.iter_shapes_as());
    };
    let reader = ShapeReader::with_shx(Cursor::new(shp), stated(shx, "shx")?);
    let mut reader = reader.map_err(|error| failure(error, damaged("shx")))?;
    // The crate's iterator stops at the file's last record, even if the index names it first.
    contents(shp, (0..).map_while(|index| reader.read_nth_shape_as(index)))
}

fn contents(
    shp: &[u8],
    spans: impl Iterator<Item = Result<Span, shapefile::Error>>,
) -> Result<Vec<&[u8]>> {
    let mut records = Vec::new();
    // Counting the bytes keeps an index from naming one long record over and over.
    let mut used = HEADER;
    for span in spans {
        let span = span.ok().filter(|span| span.start >= HEADER + RECORD_HEADER);
        let record = span.and_then(|span| shp.get(span.start..)?.get(..span.length));
        used += RECORD_HEADER + record.map_or(0, <[u8]>::len);
        let Some(record) = record.filter(|_| used <= shp.len()) else {
            let error = Error::new("the .shp file is damaged, or the .shx file is another's");
            return Err(error.at(format_args!("feature {}", records.len() + 1)));
        };
        limits::check("features", records.len() + 1, limits::PLACES)?;
        memory::push(&mut records, record)?;
    }
    Ok(records)
}

/// `None` for a null shape. Heights and measures follow the points, so every type is read as its
/// flat one. A polygon's rings are laid out as a line's parts.
pub(super) fn shape(record: &[u8]) -> Result<Option<Shape>> {
    use ShapeType as Type;
    let (code, content) = record.split_first_chunk().ok_or_else(cut_short)?;
    let (code, mut shape) = (i32::from_le_bytes(*code), Shape::default());
    match Type::from(code) {
        Some(Type::NullShape) => return Ok(None),
        Some(Type::Point | Type::PointM | Type::PointZ) => {
            shape.points.push(point(&decode(content)?));
        }
        Some(Type::Multipoint | Type::MultipointM | Type::MultipointZ) => {
            count(content, BOX, 16)?;
            let points = decode::<Multipoint>(content)?;
            shape.points = memory::collect(points.points().iter().map(point))?;
        }
        Some(Type::Polyline | Type::PolylineM | Type::PolylineZ) => shape.lines = parts(content)?,
        Some(Type::Polygon | Type::PolygonM | Type::PolygonZ) => {
            shape.polygons = polygons(parts(content)?)?;
        }
        Some(Type::Multipatch) => {
            return Err(Error::new("a multipatch is not read; save its footprint as a polygon"));
        }
        None => return Err(Error::new(format!("the shape is of the unknown type {code}"))),
    }
    Ok(Some(shape))
}

fn cut_short() -> Error {
    Error::new("the geometry is cut short")
}

/// A lack of memory, or else the `damage` that any other error of the crate means.
fn failure(error: shapefile::Error, damage: Error) -> Error {
    match error {
        shapefile::Error::AllocationLimitExceeded { .. } => {
            limits::exceeded("the shapefile does not fit in memory".to_owned())
        }
        _ => damage,
    }
}

fn decode<S: ConcreteReadableShape>(content: &[u8]) -> Result<S> {
    let size = i32::try_from(content.len()).map_err(|_| cut_short())?;
    S::read_shape_content(&mut Cursor::new(content), size).map_err(|it| failure(it, cut_short()))
}

fn point(point: &shapefile::Point) -> Point<f64> {
    Point::new(point.x, point.y)
}

/// The count `at` an offset, if `size` bytes follow for each item.
fn count(content: &[u8], at: usize, size: usize) -> Result<usize> {
    let found = content.get(at..).and_then(<[u8]>::split_first_chunk);
    let (count, rest) = found.ok_or_else(cut_short)?;
    let count = u32::from_le_bytes(*count) as usize;
    if count <= rest.len() / size { Ok(count) } else { Err(cut_short()) }
}

fn parts(content: &[u8]) -> Result<Vec<Ring>> {
    let (parts, points) = (count(content, BOX, 4)?, count(content, BOX + 4, 16)?);
    // The crate sets memory aside by the starts' differences, and takes the first to be 0.
    let starts = content[BOX + 8..].as_chunks().0.iter().take(parts);
    let starts = starts.map(|start| u32::from_le_bytes(*start) as usize);
    if starts.clone().next().is_some_and(|first| first != 0) || !starts.chain([points]).is_sorted()
    {
        return Err(Error::new("the parts of the shape are out of order"));
    }
    let mut rings = memory::with_capacity(parts)?;
    for part in decode::<Polyline>(content)?.into_inner() {
        rings.push(memory::collect(part.iter().map(point))?);
    }
    Ok(rings)
}

/// Gives each hole to the smallest outline around it. The crate only goes by the rings' order,
/// which the format leaves open.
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
