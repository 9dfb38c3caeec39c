//! A GeoPackage's geometry: a short header, and then well-known binary, which `geozero` decodes.

use geozero::GeomProcessor;
use geozero::error::{GeozeroError, Result as Step};
use geozero::wkb::{process_ewkb_geom, process_wkb_geom};

use crate::base::memory;
use crate::instance::Ring;
use crate::read::geometry::Shape;
use crate::read::limits;
use crate::{Error, Point, Result};

pub(super) fn shape(blob: &[u8]) -> Result<Shape> {
    let cut_short = || Error::new("the geometry is cut short");
    let mut wkb = after_header(blob)?;
    let code = match *wkb {
        [0, a, b, c, d, ..] => u32::from_be_bytes([a, b, c, d]),
        [_, a, b, c, d, ..] => u32::from_le_bytes([a, b, c, d]),
        _ => return Err(cut_short()),
    };
    let mut builder = Builder::default();
    // ISO adds 1000 for heights and 2000 for measures, while PostGIS sets the two highest bits.
    let outcome = match code {
        ..4000 => process_wkb_geom(&mut wkb, &mut builder),
        _ if code & 0x3fff_ffff < 256 => process_ewkb_geom(&mut wkb, &mut builder),
        _ => Err(GeozeroError::GeometryFormat),
    };
    match (outcome, builder.error) {
        (_, Some(error)) => Err(error),
        // `geozero` takes a multipoint's members for points, whatever their type, and so on. Bytes
        // that are left over show such a misreading.
        (Ok(()), _) if wkb.is_empty() => Ok(builder.shape),
        (Err(GeozeroError::IoError(_)), _) => Err(cut_short()),
        _ => Err(Error::new(format!("the geometry of the type {code} is unknown or damaged"))),
    }
}

/// `geozero` would read the geometry in the header's byte order, though each has its own.
fn after_header(blob: &[u8]) -> Result<&[u8]> {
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
    Ok(rest.get(envelope..).unwrap_or_default())
}

/// Gathers a shape. It grows with the points that arrive, and never by a stated count.
#[derive(Default)]
struct Builder {
    shape: Shape,
    /// The line or ring that is being read, and the rings of the polygon that is.
    line: Option<Ring>,
    rings: Option<Vec<Ring>>,
    level: usize,
    /// Why it stopped the reading. An error of `geozero` would lose the kind.
    error: Option<Error>,
}

impl Builder {
    fn check<T>(&mut self, outcome: Result<T>) -> Step<()> {
        outcome.map(drop).map_err(|error| {
            self.error = Some(error);
            GeozeroError::GeometryFormat
        })
    }

    fn refuse(&mut self, cause: &str) -> Step<()> {
        self.check::<()>(Err(Error::new(format!("the geometry is {cause}"))))
    }
}

const CURVED: &str = "of a curved type; make it straight, as with ogr2ogr -nlt CONVERT_TO_LINEAR";
const FACETED: &str = "a triangle or a surface of facets, which is not read";

impl GeomProcessor for Builder {
    fn xy(&mut self, x: f64, y: f64, _: usize) -> Step<()> {
        let pushed = match &mut self.line {
            Some(line) => memory::push(line, Point::new(x, y)),
            // An empty member of a multipoint.
            None if x.is_nan() && y.is_nan() => Ok(()),
            None => memory::push(&mut self.shape.points, Point::new(x, y)),
        };
        self.check(pushed)
    }

    fn empty_point(&mut self, _: usize) -> Step<()> {
        Ok(())
    }

    fn linestring_begin(&mut self, _: bool, _: usize, _: usize) -> Step<()> {
        self.line = Some(Vec::new());
        Ok(())
    }

    fn linestring_end(&mut self, _: bool, _: usize) -> Step<()> {
        let lines = self.rings.as_mut().unwrap_or(&mut self.shape.lines);
        let pushed = memory::push(lines, self.line.take().unwrap_or_default());
        self.check(pushed)
    }

    fn polygon_begin(&mut self, _: bool, _: usize, _: usize) -> Step<()> {
        self.rings = Some(Vec::new());
        Ok(())
    }

    fn polygon_end(&mut self, _: bool, _: usize) -> Step<()> {
        let pushed = memory::push(&mut self.shape.polygons, self.rings.take().unwrap_or_default());
        self.check(pushed)
    }

    // `geozero` recurses into collections without a limit.
    fn geometrycollection_begin(&mut self, _: usize, _: usize) -> Step<()> {
        self.level += 1;
        self.check(limits::check("levels of collections", self.level, limits::NESTING))
    }

    fn geometrycollection_end(&mut self, _: usize) -> Step<()> {
        self.level -= 1;
        Ok(())
    }

    // Sets of curves and of surfaces pass, since their members may well be straight.
    fn circularstring_begin(&mut self, _: usize, _: usize) -> Step<()> {
        self.refuse(CURVED)
    }

    fn compoundcurve_begin(&mut self, _: usize, _: usize) -> Step<()> {
        self.refuse(CURVED)
    }

    fn curvepolygon_begin(&mut self, _: usize, _: usize) -> Step<()> {
        self.refuse(CURVED)
    }

    fn triangle_begin(&mut self, _: bool, _: usize, _: usize) -> Step<()> {
        self.refuse(FACETED)
    }

    fn polyhedralsurface_begin(&mut self, _: usize, _: usize) -> Step<()> {
        self.refuse(FACETED)
    }

    fn tin_begin(&mut self, _: usize, _: usize) -> Step<()> {
        self.refuse(FACETED)
    }
}
