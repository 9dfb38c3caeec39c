//! Numbers, tables and users' text, as people read them.

use std::path::Path;

use unicode_width::UnicodeWidthStr;

pub(crate) use crate::base::text::{aligned, count, decimals, fixed, point, rounded};
pub use crate::base::text::{number, percent, safe};
use crate::instance::{Metric, Rounding, Travel};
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

/// The rows for a report's bound, its gap and whether it was checked.
pub(crate) fn proof_rows(report: &Report) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    let mut row = |name: &str, value: String| rows.push(vec![name.to_owned(), value]);
    row("Lower bound", report.lower_bound.map_or("none".into(), number));
    match (report.gap(), report.status) {
        (Some(_), Some(Status::Optimal)) => row("Gap", "0% (optimal)".into()),
        (Some(gap), _) => row("Gap", percent(gap)),
        (None, _) => {}
    }
    let verified = match (report.verified, report.lower_bound) {
        (true, Some(_)) => "yes: exact arithmetic confirms the cost and the bound",
        (true, None) => "yes: exact arithmetic confirms the cost",
        (false, _) => "no",
    };
    row("Verified", verified.into());
    rows
}

/// A report's cost, gap and check in a few words each, for the heading of a picture.
pub(crate) fn facts(report: &Report) -> Vec<String> {
    let gap = match (report.gap(), report.status) {
        (Some(_), Some(Status::Optimal)) => "gap 0% (optimal)".into(),
        (Some(gap), _) => format!("gap {}", percent(gap)),
        (None, _) => "no bound".into(),
    };
    let checked = if report.verified { "verified in exact arithmetic" } else { "not verified" };
    let cost = report.cost.map(|cost| format!("Cost {}", number(cost)));
    cost.into_iter().chain([gap, checked.into()]).collect()
}

/// The rows that say what was read, from which columns, and how distance is measured.
pub(crate) fn input_rows(instance: &Instance) -> Vec<Vec<String>> {
    let distance = match instance.travel() {
        &Travel::Points(metric, rounding) => distance(metric, rounding),
        Travel::Matrix(_) => "from a matrix".to_owned(),
        Travel::Network(network) => format!(
            "shortest paths over {}",
            count(
                network.edges().len(),
                if network.is_directed() { "one-way edge" } else { "edge" }
            )
        ),
    };
    let mut rows = source_rows(instance.file(), &instance.origin.notes);
    if !instance.candidates_are_customers() {
        rows.push(vec!["Candidates".into(), number(instance.candidates().len() as f64)]);
    }
    rows.push(vec!["Distance".into(), distance]);
    rows
}

/// The rows for a file and what its reader noted.
pub(crate) fn source_rows(file: Option<&Path>, notes: &[String]) -> Vec<Vec<String>> {
    let name = file.map(|file| match file.to_str() {
        Some("-") => "standard input".to_owned(),
        _ => file.display().to_string(),
    });
    let titles = std::iter::once("Input").chain(std::iter::repeat(""));
    let lines = name.into_iter().chain(notes.iter().cloned());
    titles.zip(lines).map(|(title, line)| vec![title.to_owned(), line]).collect()
}

/// How distance between points is measured, and in which unit.
pub(crate) fn distance(metric: Metric, rounding: Rounding) -> String {
    let unit = match metric {
        Metric::GreatCircle(_) => "",
        _ => ", in the unit of the coordinates",
    };
    let rounding = match rounding {
        Rounding::None => "",
        Rounding::Floor => ", rounded down",
        Rounding::Nearest => ", rounded to the nearest",
        Rounding::Up => ", rounded up",
    };
    format!("{metric}{unit}{rounding}")
}
