//! Brings points from one system into another, by `proj4rs`.

use super::system::{Datum, System};
use crate::base::{memory, text};
use crate::{Error, Point, Result};

/// Metres in a degree of latitude, about.
const DEGREE: f64 = 111_000.0;

/// Two definitions that put no point farther apart, in metres, spell the same system.
const SAME: f64 = 0.001;

/// A point that does not come back within so many metres is outside a projection's domain.
const RETURN: f64 = 1.0;

impl System {
    /// The points in the system `to`, or `None` if it is this one. `place` names a point in errors.
    ///
    /// They are rounded to about a millimetre, which hides that machines differ in the last bit of
    /// a sine: a result must verify on any of them.
    pub(crate) fn transform(
        &self,
        to: &Self,
        points: &[Point<f64>],
        place: &dyn Fn(usize) -> String,
    ) -> Result<Option<Vec<Point<f64>>>> {
        if self.is_plainly(to) {
            return Ok(None);
        }
        let way = Way::new(self, to).map_err(|cause| {
            Error::new(format!(
                "cannot bring {self} into {to}: {cause}; save all layers in one system"
            ))
        })?;
        let mut moved = memory::with_capacity(points.len())?;
        for (index, &at) in points.iter().enumerate() {
            let returns = |there: &Point<f64>| {
                way.back(*there).is_some_and(|back| self.metres_between(at, back) <= RETURN)
            };
            moved.push(way.forth(at).filter(returns).ok_or_else(|| {
                let at = text::point(at);
                Error::new(format!(
                    "({at}) in {self} has no place in {to}; is the system right, and are x and y \
                     in that order?"
                ))
                .at(place(index))
            })?);
        }
        let stays = |(old, new): (&_, &_)| self.metres_between(*old, *new) <= SAME;
        if self.is_degrees() == to.is_degrees() && points.iter().zip(&moved).all(stays) {
            return Ok(None);
        }
        let steps = match to.metres() {
            Some(metres) if metres > 1.0 => 1e6,
            Some(_) => 1e3,
            None => 1e8,
        };
        let round = |value: f64| (value * steps).round() / steps + 0.0;
        moved.iter_mut().for_each(|at| *at = Point::new(round(at.x), round(at.y)));
        Ok(Some(moved))
    }

    /// Whether the definitions alone show that there is nothing to transform.
    pub(crate) fn is_plainly(&self, other: &Self) -> bool {
        let is_wgs84 = |system: &Self| {
            let proj = system.proj().unwrap_or_default();
            system.is_degrees() && system.datum() == Datum::Wgs84 && !proj.contains("+pm=")
        };
        self == other
            || self.code().is_some() && self.code() == other.code()
            || self.proj().is_some() && self.proj() == other.proj()
            || is_wgs84(self) && is_wgs84(other)
    }

    fn proj(&self) -> Option<&str> {
        match &self.definition {
            Some(definition) => definition.proj.as_deref(),
            None => self.is_degrees().then_some("+proj=longlat +datum=WGS84"),
        }
    }

    /// Roughly how far apart two near points are.
    fn metres_between(&self, a: Point<f64>, b: Point<f64>) -> f64 {
        let (east, north) = ((a.x - b.x).abs(), (a.y - b.y).abs());
        match self.metres() {
            Some(metres) => (east + north) * metres,
            None => {
                let east = (east - 360.0 * (east / 360.0).round()).abs();
                (east * libm::cos(a.y.to_radians()).abs() + north) * DEGREE
            }
        }
    }
}

#[cfg(feature = "gis")]
struct Way([proj4rs::Proj; 2]);

#[cfg(feature = "gis")]
impl Way {
    fn new(from: &System, to: &System) -> Result<Self, String> {
        let end = |system: &System| {
            // `proj4rs` takes Miller's projection on another sphere than PROJ, kilometres away.
            let proj = system
                .proj()
                .filter(|proj| !proj.contains("+proj=mill"))
                .ok_or_else(|| format!("{system} is not supported"))?;
            proj4rs::Proj::from_proj_string(proj)
                .map_err(|error| format!("the projection of {system} is not supported ({error})"))
        };
        Ok(Self([end(from)?, end(to)?]))
    }

    fn forth(&self, at: Point<f64>) -> Option<Point<f64>> {
        Self::go(&self.0[0], &self.0[1], at)
    }

    fn back(&self, at: Point<f64>) -> Option<Point<f64>> {
        Self::go(&self.0[1], &self.0[0], at)
    }

    fn go(from: &proj4rs::Proj, to: &proj4rs::Proj, at: Point<f64>) -> Option<Point<f64>> {
        let mut at = (at.x, at.y, 0.0);
        if from.is_latlong() {
            at = (at.0.to_radians(), at.1.to_radians(), 0.0);
        }
        proj4rs::transform::transform(from, to, &mut at).ok()?;
        if to.is_latlong() {
            at = (at.0.to_degrees(), at.1.to_degrees(), 0.0);
        }
        (at.0.is_finite() && at.1.is_finite()).then_some(Point::new(at.0, at.1))
    }
}

#[cfg(not(feature = "gis"))]
enum Way {}

#[cfg(not(feature = "gis"))]
impl Way {
    fn new(_: &System, _: &System) -> Result<Self, String> {
        Err("minisum was built without the feature gis".to_owned())
    }

    fn forth(&self, _: Point<f64>) -> Option<Point<f64>> {
        match *self {}
    }

    fn back(&self, _: Point<f64>) -> Option<Point<f64>> {
        match *self {}
    }
}
