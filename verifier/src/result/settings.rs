//! The options that are not a job's own: how its input is read, and how it was solved.

use serde_json::{Map, Value};

use super::{Claims, Job, Problem};
use crate::Error;

/// The option that holds the digest of a network that was built from roads. Whoever builds the
/// network again must compare it.
pub const ROADS_DIGEST: &str = "roads_digest";

/// What a reader of roads obeys, besides `unit`.
pub(super) const ROADS: [&str; 4] = ["max_snap", "roads", ROADS_DIGEST, "travel"];
/// What a reader of places obeys.
const PLACES: [&str; 18] = [
    "candidates",
    "columns",
    "crs",
    "decimal",
    "delimiter",
    "directed",
    "encoding",
    "existing_file",
    "format",
    "header",
    "layer",
    "metric",
    "nodes",
    "planar",
    "reading",
    "round",
    "sheet",
    "unit",
];
const COLUMNS: [&str; 13] = [
    "existing",
    "from",
    "id",
    "lat",
    "length",
    "lon",
    "name",
    "open_cost",
    "to",
    "weight",
    "wkt",
    "x",
    "y",
];
/// What a reader of regions obeys.
const REGION: [&str; 6] = ["allowed", "crs", "layer", "planar", "unit", "weight"];

impl Job {
    fn is_read_by(&self, option: &str) -> bool {
        match self {
            Self::Weber(_) => REGION.contains(&option),
            Self::Solid(_) | Self::Sweep(_) => false,
            Self::Stream(_) if option == "skip_bad" => true,
            Self::Stream(_) if option == "existing_file" => false,
            Self::Stream(_) => PLACES.contains(&option),
            _ => PLACES.contains(&option) || ROADS.contains(&option),
        }
    }

    fn has_listed_costs(&self) -> bool {
        match self {
            Self::Locate(job) => {
                job.options.problem == Problem::Facility && job.options.open_cost.is_none()
            }
            Self::Cover(job) => job.options.has_listed_costs(),
            _ => false,
        }
    }

    /// Whether an option says how the answer was found, which changes nothing that is true of it.
    fn is_found_by(&self, option: &str) -> bool {
        let own: &[&str] = match self {
            Self::Rollout(_) => &["factor", "moves_weights"],
            Self::Stream(_) => &["place", "threshold", "bounds"],
            _ => &[],
        };
        ["method", "seed"].contains(&option) || own.contains(&option)
    }
}

impl Claims {
    /// The settings that the reader has to obey, and the names of those that no check reads.
    ///
    /// Any other is an error, since it may be meant to change the problem.
    pub(crate) fn sorted_settings(&self) -> Result<(Map<String, Value>, Vec<String>), Error> {
        let unknown = |option: &str| Error::Key {
            key: format!("options.{option}"),
            cause: match self.job {
                Job::Solid(_) => "a solid has no such option".into(),
                _ => format!("{} has no such option", self.job.name()),
            },
        };
        let (mut reading, mut unread) = (Map::new(), Vec::new());
        for (option, value) in &self.settings {
            if self.job.is_read_by(option) {
                reading.insert(option.clone(), value.clone());
            } else if self.job.is_found_by(option) || value.is_null() {
                unread.push(format!("options.{option}"));
            } else {
                return Err(unknown(option));
            }
        }
        let is_set = |option: &str| reading.get(option).is_some_and(|it| !it.is_null());
        if is_set(ROADS_DIGEST) && !is_set("roads") {
            let cause = "it is the digest of roads, but the result names none".into();
            return Err(Error::Key { key: format!("options.{ROADS_DIGEST}"), cause });
        }
        if let Some(Value::Object(columns)) = reading.get_mut("columns") {
            if let Some(column) = columns.keys().find(|it| !COLUMNS.contains(&it.as_str())) {
                return Err(unknown(&format!("columns.{column}")));
            }
            if matches!(self.job, Job::Stream(_))
                && columns.get("existing").is_some_and(|it| !it.is_null())
            {
                return Err(unknown("columns.existing"));
            }
            // The first release recorded this column for every problem.
            if !self.job.has_listed_costs() && columns.shift_remove("open_cost").is_some() {
                unread.push("options.columns.open_cost".into());
            }
        }
        Ok((reading, unread))
    }
}
