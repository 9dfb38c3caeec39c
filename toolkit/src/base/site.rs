//! A site in a report: the verifier's, with the core's points.

use minisum_verifier::result;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::Point;

/// A site in a report, named by any of index, id and coordinates.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "result::Site", into = "result::Site")]
#[non_exhaustive]
pub struct Site {
    /// Its position among the candidates, from 0.
    pub index: Option<usize>,
    /// The candidate's id.
    pub id: Option<String>,
    /// Easting or longitude.
    pub x: Option<f64>,
    /// Northing or latitude.
    pub y: Option<f64>,
    /// The keys that a job adds.
    pub extra: Map<String, Value>,
}

impl Site {
    /// A site that is not a candidate. [`crate::Instance::site`] gives one that is.
    pub fn at(point: Point<f64>) -> Self {
        Self { x: Some(point.x), y: Some(point.y), ..Self::default() }
    }

    /// Its coordinates, if it has both.
    pub fn point(&self) -> Option<Point<f64>> {
        Some(Point::new(self.x?, self.y?))
    }

    /// Its height, which a site in a solid has among its further keys.
    pub fn z(&self) -> Option<f64> {
        self.extra.get("z")?.as_f64()
    }
}

impl From<result::Site> for Site {
    fn from(result::Site { index, id, x, y, extra, .. }: result::Site) -> Self {
        Self { index, id, x, y, extra }
    }
}

impl From<Site> for result::Site {
    fn from(Site { index, id, x, y, extra }: Site) -> Self {
        let mut site = Self::default();
        (site.index, site.id, site.x, site.y, site.extra) = (index, id, x, y, extra);
        site
    }
}

/// Besides an object, a bare number is an index, a string an id, and a pair `[x, y]`.
impl TryFrom<Value> for Site {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        result::Site::try_from(value).map(Self::from)
    }
}
