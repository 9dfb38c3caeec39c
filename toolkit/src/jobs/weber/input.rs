//! Reading a district under the options of its job.

use std::path::Path;

use super::{Distance, District, Options};
use crate::Result;
use crate::read::region::{self, Demand};

impl District {
    /// Reads WKT or a layer from a file, or from standard input for `-`.
    ///
    /// Solve it with the same options, since they also say how to read it.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        options.check()?;
        let path = path.as_ref();
        let mut district = Self::of(Demand::File(path), options).map_err(|e| e.in_file(path))?;
        district.origin.file = Some(path.to_owned());
        Ok(district)
    }

    /// As [`District::read`], from a file's content.
    pub fn from_bytes(bytes: &[u8], options: &Options) -> Result<Self> {
        Self::of(Demand::Bytes(bytes), options)
    }

    /// As [`District::read`], from WKT or GeoJSON as text.
    pub fn parse(text: &str, options: &Options) -> Result<Self> {
        Self::of(Demand::Text(text), options)
    }

    fn of(demand: Demand, options: &Options) -> Result<Self> {
        region::read(demand, &options.region, options.stated.distance == Distance::Geodesic)
    }
}
