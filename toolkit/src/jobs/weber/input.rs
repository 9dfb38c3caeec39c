//! Reading a district under the options of its job.

use std::path::Path;

use super::{Distance, District, Options};
use crate::{Result, read};

impl District {
    /// Reads WKT or GeoJSON from a file, or from standard input for `-`.
    ///
    /// Solve it with the same options, since they also say how to read it.
    pub fn read(path: impl AsRef<Path>, options: &Options) -> Result<Self> {
        options.check()?;
        let path = path.as_ref();
        let district = Self::parse(&read::text(path, &options.region.files)?, options);
        Ok(Self { file: Some(path.to_owned()), ..district.map_err(|error| error.in_file(path))? })
    }

    /// As [`District::read`], from a file's content.
    pub fn from_bytes(bytes: &[u8], options: &Options) -> Result<Self> {
        Self::parse(&read::text_from_bytes(bytes)?, options)
    }

    /// As [`District::read`], from text.
    pub fn parse(text: &str, options: &Options) -> Result<Self> {
        read::region::parse(text, &options.region, options.stated.distance == Distance::Geodesic)
    }
}
