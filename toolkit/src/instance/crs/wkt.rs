//! A system in well-known text: Esri's, as in a `.prj` file, and versions 1 and 2 of the OGC's.
//!
//! Its kind and unit are read here, so that they are known even if its projection is not.

use super::epsg::{GEOCENTRIC, GRADS, WEB_MERCATOR};
use super::system::{Datum, Definition, System};
use crate::{Error, Result};

/// Plain x and y, in no known unit and at no known place.
pub(super) const UNKNOWN_PLANE: &str = r#"LOCAL_CS["Unknown plane",UNIT["unknown",1]]"#;

const MOST_BYTES: usize = 64 << 10;
const MOST_LEVELS: usize = 16;

const UNITS: [&str; 3] = ["UNIT", "LENGTHUNIT", "ANGLEUNIT"];

/// `KEYWORD[value, …, CHILD[…], …]`.
struct Node<'a> {
    keyword: String,
    values: Vec<&'a str>,
    children: Vec<Node<'a>>,
}

impl<'a> Node<'a> {
    /// Reads what follows a keyword's opening bracket, and moves `rest` past the closing one.
    fn parse(keyword: &str, rest: &mut &'a str, level: usize) -> Option<Self> {
        let keyword = keyword.trim().to_ascii_uppercase();
        let mut node = Self { keyword, values: Vec::new(), children: Vec::new() };
        loop {
            let at = rest.find(['"', '[', '(', ']', ')', ','])?;
            let (word, mark) = (rest[..at].trim(), rest.as_bytes()[at]);
            *rest = &rest[at + 1..];
            match mark {
                b'"' => {
                    let (text, after) = rest.split_once('"')?;
                    node.values.push(text);
                    *rest = after;
                }
                b'[' | b'(' if level == MOST_LEVELS => return None,
                b'[' | b'(' => node.children.push(Self::parse(word, rest, level + 1)?),
                _ => node.values.extend(Some(word).filter(|word| !word.is_empty())),
            }
            if matches!(mark, b']' | b')') {
                return Some(node);
            }
        }
    }

    fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children.iter().find(|child| keywords.contains(&&*child.keyword))
    }

    #[cfg(feature = "gis")]
    fn descendant(&self, keywords: &[&str]) -> Option<&Self> {
        self.child(keywords)
            .or_else(|| self.children.iter().find_map(|child| child.descendant(keywords)))
    }

    fn name(&self) -> &'a str {
        self.values.first().copied().unwrap_or_default()
    }

    /// The positive number after its name.
    fn size(&self) -> Option<f64> {
        self.values.get(1)?.parse().ok().filter(|size| (1e-9..1e9).contains(size))
    }

    /// The system of the map, without any heights or shift that it is wrapped in.
    fn horizontal(&self) -> &Self {
        let wrappers = ["COMPD_CS", "COMPOUNDCRS", "BOUNDCRS", "SOURCECRS"];
        match self.children.first() {
            Some(first) if wrappers.contains(&&*self.keyword) => first.horizontal(),
            _ => self,
        }
    }

    fn code(&self) -> Option<(&'static str, u32)> {
        let id = self.child(&["AUTHORITY", "ID"])?;
        let authority = ["EPSG", "ESRI"].into_iter().find(|it| it.eq_ignore_ascii_case(id.name()));
        Some((authority?, id.values.get(1)?.parse().ok()?))
    }

    fn unit(&self) -> Option<&Self> {
        self.child(&UNITS).or_else(|| self.child(&["AXIS"])?.child(&UNITS))
    }

    /// Several programs define Web Mercator as if it were on the ellipsoid, so the name decides.
    fn is_web_mercator(&self) -> bool {
        let name = self.name().to_ascii_lowercase().replace([' ', '_', '-'], "");
        ["webmercator", "pseudomercator", "popularvisualisation", "googlemaps"]
            .iter()
            .any(|known| name.contains(known))
    }
}

impl System {
    pub(crate) fn from_wkt(text: &str) -> Result<Self> {
        let invalid = || Error::new("this is no coordinate system in well-known text");
        let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\0' || c == '\u{feff}');
        let opened = text.split_once(['[', '(']).filter(|_| text.len() <= MOST_BYTES);
        let (keyword, mut rest) = opened.ok_or_else(invalid)?;
        let root = Node::parse(keyword, &mut rest, 1).ok_or_else(invalid)?;
        let node = root.horizontal();
        let coded = node.code().map(|(authority, code)| Self::coded(authority, code));
        if let Some(system) = coded.filter(Self::is_understood) {
            return Ok(system);
        }

        let unit = node.unit().ok_or_else(invalid)?;
        let mut definition = Definition {
            name: Some(node.name().to_owned()),
            code: node.code(),
            wkt: Some(text.to_owned()),
            ..Definition::default()
        };
        let is_cartesian =
            node.child(&["CS"]).is_some_and(|axes| axes.name().eq_ignore_ascii_case("Cartesian"));
        let mut is_degrees = false;
        match &*node.keyword {
            "LOCAL_CS" | "ENGCRS" | "ENGINEERINGCRS" => {
                if unit.name().eq_ignore_ascii_case("unknown") {
                    return Ok(Self::unnamed(false));
                }
                definition.metres = Some(unit.size().ok_or_else(invalid)?);
                return Ok(Self::defined(false, definition));
            }
            "PROJCS" | "PROJCRS" | "PROJECTEDCRS" => {
                definition.metres = Some(unit.size().ok_or_else(invalid)?);
                if node.is_web_mercator() && definition.metres == Some(1.0) {
                    return Ok(Self::coded("EPSG", WEB_MERCATOR));
                }
            }
            "GEOCCS" => definition.flaw = Some(GEOCENTRIC),
            "GEODCRS" | "GEODETICCRS" if is_cartesian => definition.flaw = Some(GEOCENTRIC),
            "GEOGCS" | "GEOGCRS" | "GEOGRAPHICCRS" | "GEODCRS" | "GEODETICCRS" => {
                is_degrees = (unit.size().ok_or_else(invalid)?.to_degrees() - 1.0).abs() < 1e-6;
                definition.flaw = (!is_degrees).then_some(GRADS);
            }
            _ => return Err(invalid()),
        }
        // Esri appends a system of heights, which the converter does not expect.
        let first = &text[..text.len() - rest.len()];
        if definition.flaw.is_none()
            && let Some((proj, datum)) = parameters(first, node)
        {
            (definition.proj, definition.datum) = (Some(proj), datum);
        }
        Ok(Self::defined(is_degrees, definition))
    }
}

/// The system in PROJ's notation, with its datum's shift if that is known.
#[cfg(feature = "gis")]
fn parameters(text: &str, node: &Node) -> Option<(String, Datum)> {
    use super::epsg;

    let proj = proj4wkt::wkt_to_projstring(text).ok()?;
    if node.descendant(&["TOWGS84"]).is_some() {
        return Some(epsg::with_datum(&proj));
    }
    // The converter takes any datum on the modern ellipsoid for WGS 84, though some are 300 m off.
    let words = proj.split(' ').filter(|word| !word.starts_with("+towgs84="));
    let mut words = Vec::from_iter(words.map(String::from));
    let datum = node.descendant(&["DATUM", "GEODETICDATUM", "ENSEMBLE"])?;
    let radius = datum.child(&["SPHEROID", "ELLIPSOID"])?.size()?;
    let base = node.child(&["GEOGCS", "BASEGEOGCRS", "BASEGEODCRS"]).unwrap_or(node);
    words.extend(epsg::shift_of([datum.name(), base.name()], radius));
    Some(epsg::with_datum(&words.join(" ")))
}

#[cfg(not(feature = "gis"))]
fn parameters(_: &str, _: &Node) -> Option<(String, Datum)> {
    None
}
