//! The many ways to name a system: `EPSG:27700`, a URN, a URI, `CRS84` or well-known text.

use super::system::{Definition, System};

/// Endings of names, in capitals, and the EPSG codes that they mean.
const ALIASES: [(&str, u32); 7] = [
    ("CRS84", 4326),
    ("CRS84H", 4326),
    ("CRS:84", 4326),
    ("CRS83", 4269),
    ("CRS:83", 4269),
    ("CRS27", 4267),
    ("CRS:27", 4267),
];

impl System {
    /// The system that a name means. If it is not understood, only the name is known.
    pub(crate) fn named(name: &str) -> Self {
        let name = name.trim();
        let known = match name.contains('[') {
            true => Self::from_wkt(name).ok(),
            false => code(name).map(|(authority, code)| Self::coded(authority, code)),
        };
        known.unwrap_or_else(|| {
            Self::defined(false, Definition { name: Some(name.into()), ..Definition::default() })
        })
    }

    /// What [`System::named`] and GDAL both take to mean this system.
    pub(crate) fn identifier(&self) -> String {
        let name = self.definition.as_ref().and_then(|it| it.name.as_deref());
        match self.code() {
            Some((authority, code)) => format!("urn:ogc:def:crs:{authority}::{code}"),
            None => self.wkt().or(name).unwrap_or(super::wkt::UNKNOWN_PLANE).to_owned(),
        }
    }
}

fn code(name: &str) -> Option<(&'static str, u32)> {
    let name = name.to_ascii_uppercase();
    if let Some((_, code)) = ALIASES.iter().find(|alias| name.ends_with(alias.0)) {
        return Some(("EPSG", *code));
    }
    if name.replace([' ', '_', '-'], "").replace("1984", "84") == "WGS84" {
        return Some(("EPSG", super::epsg::WGS84));
    }
    let after = |authority| Some((authority, name.split_once(authority)?.1));
    let Some((authority, rest)) = after("EPSG").or_else(|| after("ESRI")) else {
        // Another authority's number means nothing here, but for that of WGS 84.
        let code = name.ends_with(":4326").then_some(super::epsg::WGS84);
        return Some(("EPSG", code.or(name.parse().ok())?));
    };
    // A version may come before the code, and a system of heights after it.
    let horizontal = rest.split(['+', ',', '&']).next()?;
    let mut words = horizontal.rsplit(|c: char| !c.is_ascii_alphanumeric());
    Some((authority, words.find_map(|word| word.parse().ok())?))
}
