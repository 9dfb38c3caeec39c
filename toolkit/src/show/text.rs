//! Numbers, tables and users' text, as people read them.

use std::fmt::{self, Display};
use std::path::Path;

use unicode_width::UnicodeWidthStr;

pub(crate) use crate::base::text::{
    aligned, coordinates, count, decimals, fixed, point, rounded, sizes,
};
pub use crate::base::text::{number, percent, safe};
use crate::instance::crs::System;
use crate::instance::{Metric, Provenance, Rounding, Table, Travel};
use crate::{Instance, Report, Status};

/// Rows in columns, of which the first `left` are flush left and the others flush right.
pub(crate) fn table(rows: &[Vec<String>], left: usize) -> String {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = safe(cell).width().max(*width);
        }
    }
    let mut text = String::new();
    for row in rows {
        for (column, (width, cell)) in widths.iter().zip(row).enumerate() {
            let cell = safe(cell);
            let padding = " ".repeat(width - cell.width());
            text.extend(if column < left { [&*cell, &padding] } else { [&*padding, &cell] });
            text.push_str("  ");
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    text
}

/// Figures for people, each beside its name.
#[derive(Default)]
pub(crate) struct Rows(Vec<Vec<String>>);

impl Rows {
    /// The rows for a file and what its reader noted.
    pub(crate) fn of_source(file: Option<&Path>, notes: &[String]) -> Self {
        let name = file.map(|file| match file.to_str() {
            Some("-") => "standard input".to_owned(),
            _ => file.display().to_string(),
        });
        let titles = std::iter::once("Input").chain(std::iter::repeat(""));
        let lines = name.into_iter().chain(notes.iter().cloned());
        Self(titles.zip(lines).map(|(title, line)| vec![title.to_owned(), line]).collect())
    }

    /// The rows that say what was read, from which columns, and how distance is measured.
    pub(crate) fn of_input(instance: &Instance) -> Self {
        let mut rows = Self::of_source(instance.file(), &instance.origin.notes);
        if !instance.candidates_are_customers() {
            rows.add("Candidates", number(instance.candidates().len() as f64));
        }
        let system = rows.add_system(&instance.origin);
        if let Some(streets) = instance.streets() {
            rows.add("Distance", &streets.description);
            rows.add("", &streets.snapping);
            return rows;
        }
        let distance = match instance.travel() {
            &Travel::Points(metric, rounding) => distance(metric, rounding, &system),
            Travel::Matrix(Table::Sparse(trips)) => {
                format!("from {}, which do not chain", count(trips.len(), "trip"))
            }
            Travel::Matrix(Table::Dense(_)) => "from a matrix".to_owned(),
            Travel::Network(network) => {
                let noun = if network.is_directed() { "one-way edge" } else { "edge" };
                format!("shortest paths over {}", count(network.edges().len(), noun))
            }
        };
        rows.add("Distance", distance);
        rows
    }

    /// Names the coordinate system, if it has a name, and returns it.
    pub(crate) fn add_system(&mut self, origin: &Provenance) -> System {
        let system = origin.system.clone().unwrap_or_default();
        if system.is_named() {
            self.add("System", &system);
        }
        system
    }

    pub(crate) fn add(&mut self, name: &str, value: impl Display) {
        self.0.push(vec![name.to_owned(), value.to_string()]);
    }

    /// Adds the existing sites, if there are any: those that are named, and the instance's own.
    pub(crate) fn add_existing(&mut self, instance: &Instance, named: &[String]) {
        let all = Vec::from_iter(named.iter().cloned().chain(instance.existing_source()));
        if !all.is_empty() {
            self.add("Existing", all.join("; "));
        }
    }

    /// Adds a report's bound, its gap and whether it was checked.
    pub(crate) fn add_proof(&mut self, report: &Report) {
        self.add("Lower bound", report.lower_bound.map_or("none".into(), number));
        if let Some(gap) = gap(report) {
            self.add("Gap", gap);
        }
        let proven =
            if report.lower_bound.is_some() { "the cost and the bound" } else { "the cost" };
        self.add_verified(report, proven);
    }

    /// Says that these figures of a report were confirmed, or why they were not.
    pub(crate) fn add_verified(&mut self, report: &Report, figures: &str) {
        let why = report.extra.get("unverified_because").and_then(|why| why.as_str());
        match (report.verified, why) {
            (true, _) => self.add("Verified", format!("yes: exact arithmetic confirms {figures}")),
            (false, Some(why)) => self.add("Verified", format!("no: {why}")),
            (false, None) => self.add("Verified", "no"),
        }
    }
}

impl Display for Rows {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&table(&self.0, 2))
    }
}

fn gap(report: &Report) -> Option<String> {
    let is_optimal = report.status == Some(Status::Optimal);
    report.gap().map(|gap| if is_optimal { "0% (optimal)".into() } else { percent(gap) })
}

/// A report's cost, gap and check in a few words each, for the heading of a picture.
pub(crate) fn facts(report: &Report) -> Vec<String> {
    let gap = gap(report).map_or("no bound".into(), |gap| format!("gap {gap}"));
    let cost = report.cost.map(|cost| format!("Cost {}", number(cost)));
    cost.into_iter().chain([gap, checked(report).into()]).collect()
}

/// Whether a report was checked, in a few words.
pub(crate) fn checked(report: &Report) -> &'static str {
    if report.verified { "verified in exact arithmetic" } else { "not verified" }
}

/// The symbol of the unit of distance, where it is known.
pub(crate) fn unit(instance: &Instance) -> Option<&'static str> {
    if let Some(streets) = instance.streets() {
        return streets.symbol;
    }
    match instance.rule()?.0 {
        Metric::GreatCircle(unit) => Some(unit.symbol()),
        Metric::Att => None,
        _ => instance.origin.system.as_ref()?.unit_symbol(),
    }
}

/// A distance, with its unit where that is known.
pub(crate) fn length(instance: &Instance, value: f64) -> String {
    unit(instance).map_or_else(|| number(value), |unit| format!("{} {unit}", number(value)))
}

/// A part of a total as a percentage, which is 0% or 100% only if it is so exactly.
pub(crate) fn share(part: f64, total: f64) -> String {
    match 100.0 * (part / total) {
        _ if part >= total => "100%".into(),
        percent if percent > 99.99 => "over 99.99%".into(),
        percent => format!("{}%", rounded(percent, 4)),
    }
}

/// The same with two decimals, for a column.
pub(crate) fn aligned_share(part: f64, total: f64) -> String {
    let percent = if part >= total { 100.0 } else { (100.0 * (part / total)).min(99.99) };
    format!("{percent:.2}%")
}

/// How full a site is, for a column. It is 100% only if there is no room left but for rounding.
pub(crate) fn used(load: f64, capacity: f64) -> String {
    match 100.0 * (load / capacity) {
        _ if capacity == 0.0 => String::new(),
        percent if percent > 100.0 - 1e-9 => "100%".into(),
        percent => format!("{:.1}%", percent.min(99.9)),
    }
}

/// `3 sites`, or for a sweep `1 to 20 sites`.
pub(crate) fn sites_of(report: &Report) -> String {
    match report.results() {
        [first, .., last] => {
            format!("{} to {}", number(first.sites.len() as f64), count(last.sites.len(), "site"))
        }
        _ => count(report.first().sites.len(), "site"),
    }
}

/// How distance between points is measured, and in which unit.
pub(crate) fn distance(metric: Metric, rounding: Rounding, system: &System) -> String {
    let unit = match metric {
        Metric::GreatCircle(_) => String::new(),
        _ => format!(", in {}", system.unit_name()),
    };
    let rounding = match rounding {
        Rounding::None => "",
        Rounding::Floor => ", rounded down",
        Rounding::Nearest => ", rounded to the nearest",
        Rounding::Up => ", rounded up",
    };
    format!("{metric}{unit}{rounding}")
}
