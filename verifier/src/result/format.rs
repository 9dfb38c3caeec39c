//! The versions of the result format.
//!
//! A result has the oldest version that can state its problem and its proof. An older verifier then reads all
//! that it can, and refuses the rest instead of checking another problem.

use serde::Deserialize;
use serde_json::{Map, Value};

use super::settings::ROADS;
use super::solid::DIMENSIONS;
use super::{RawCertificate, capacity};

const LATEST: u8 = 2;

/// The version of a sweep.
pub(super) const OF_SWEEP: u8 = 2;

/// The options that format 1 does not have, besides those of roads and of capacities.
const OPTIONS_SINCE_2: [&str; 7] =
    ["crs", DIMENSIONS, "existing_file", "header", "layer", "unserved_cost", "within"];
/// The same, within the option `columns`.
const COLUMNS_SINCE_2: [&str; 1] = ["existing"];
/// Options that it has, with a value that it does not.
const VALUES_SINCE_2: [(&str, &str); 1] = [("format", "od")];

/// The version of a result with these options and this certificate.
pub(super) fn needed_for(options: &Map<String, Value>, certificate: &RawCertificate) -> u8 {
    let option = |name: &str| options.get(name).unwrap_or(&Value::Null);
    let mut newer = OPTIONS_SINCE_2.iter().chain(&ROADS).chain(&capacity::OPTIONS);
    let is_newer = newer.any(|name| !option(name).is_null())
        || COLUMNS_SINCE_2.iter().any(|name| !option("columns")[name].is_null())
        || VALUES_SINCE_2.iter().any(|(name, value)| option(name) == value);
    if is_newer || certificate.has_cover() { 2 } else { 1 }
}

/// Any version that this program reads. The options alone say what the problem is.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(try_from = "Value")]
pub(super) struct Known;

impl TryFrom<Value> for Known {
    type Error = String;

    fn try_from(value: Value) -> Result<Self, String> {
        if value.is_null() || (1..=LATEST).any(|it| value.as_f64() == Some(it.into())) {
            return Ok(Self);
        }
        Err(format!(
            "format {value} is unknown; this version of minisum reads formats 1 to {LATEST}"
        ))
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use crate::result::Stored;

    #[test]
    fn a_result_is_written_in_the_oldest_format_that_can_state_it() {
        let cases = [
            (json!({"p": 1, "format": "edges", "reading": {"kind": "edges"}, "crs": null}), 1),
            (json!({"columns": {"x": "east"}, "existing": ["A"]}), 1),
            (json!({"format": "od"}), 2),
            (json!({"columns": {"existing": "open"}}), 2),
            (json!({"existing_file": "open.csv"}), 2),
            (json!({"crs": "EPSG:27700"}), 2),
            (json!({"layer": "homes"}), 2),
            (json!({"header": 3}), 2),
            (json!({"within": 0}), 2),
            (json!({"roads": "city.osm.pbf"}), 2),
            (json!({"unserved_cost": 0}), 2),
            (json!({"capacity": 0}), 2),
            (json!({"capacities": true}), 2),
            (json!({"load": "pupils"}), 2),
            (json!({"dimensions": 3}), 2),
            (json!({"split": true}), 2),
        ];
        for (options, version) in cases {
            for stated in [json!(null), json!(1), json!(2)] {
                let result =
                    json!({"format": stated, "problem": "median", "options": options, "sites": []});
                let stored = Stored::parse(&result.to_string()).unwrap();
                assert_eq!(json!(stored)["format"], version, "{options}");
            }
        }
    }

    #[test]
    fn a_later_format_is_refused() {
        let error =
            Stored::parse(r#"{"format": 3, "problem": "median", "sites": []}"#).unwrap_err();
        assert!(error.to_string().contains("format 3 is unknown"), "{error}");
    }
}
