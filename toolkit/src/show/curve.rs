//! Cost or coverage against the number of sites, as a table, a chart and a layer.

use std::io::{self, Write};

use minisum_verifier::result::gap;
use serde_json::json;

use super::svg::{Axis, Chart, INK, PALETTE, Picture, Style};
use super::{Csv, CsvValue, Layer, Layers, loading, system_of, text};
use crate::{Instance, Report, Status};

/// The results of a sweep, by rising size.
pub(crate) struct Curve<'a> {
    instance: &'a Instance,
    rows: Vec<Row<'a>>,
    /// The weight of all customers.
    total: f64,
    /// The cost is the weight that is left out, which people read as the weight that is covered.
    is_coverage: bool,
}

struct Row<'a> {
    report: &'a Report,
    p: usize,
    cost: f64,
    covered: Option<f64>,
    /// What each site beyond the row before takes off the cost.
    gain: Option<f64>,
}

impl<'a> Curve<'a> {
    pub(crate) fn new(instance: &'a Instance, results: &'a [Report], is_coverage: bool) -> Self {
        let mut rows: Vec<Row> = Vec::new();
        for report in results {
            let (p, cost) = (report.sites.len(), report.cost.unwrap_or(f64::NAN));
            let gain = rows.last().map(|last| (last.cost - cost).max(0.0) / (p - last.p) as f64);
            let covered = report.extra.get("covered").and_then(|covered| covered.as_f64());
            rows.push(Row { report, p, cost, covered, gain });
        }
        Self { instance, rows, total: instance.weights().iter().sum(), is_coverage }
    }

    /// The figure that people compare, and its proven bound.
    fn figures(&self, row: &Row) -> (f64, Option<f64>) {
        let bound = row.report.lower_bound;
        match row.covered.filter(|_| self.is_coverage) {
            Some(covered) => (covered, bound.map(|bound| covered + (row.cost - bound).max(0.0))),
            None => (row.cost, bound),
        }
    }

    /// How far the figure is from its bound, as a share of the larger.
    fn gap(&self, row: &Row) -> Option<f64> {
        let (figure, bound) = self.figures(row);
        bound.map(|bound| gap(figure.max(bound), figure.min(bound)))
    }

    /// A table for people, with a row for each size.
    pub(crate) fn table(&self) -> String {
        let has_share = self.total > 0.0 && self.rows.iter().any(|row| row.covered.is_some());
        let (figure, bound) = self.names();
        let share = if self.is_coverage { "Share" } else { "Covered" };
        let mut header = vec!["Sites", figure];
        header.extend(has_share.then_some(share));
        header.extend([bound, "Gap", "Last site gains"]);
        let mut lines = vec![Vec::from_iter(header.into_iter().map(String::from))];

        let figures = || self.rows.iter().map(|row| self.figures(row).0);
        let is_whole = figures().all(|figure| figure.fract() == 0.0);
        let decimals = if is_whole { 0 } else { text::decimals(figures().fold(0.0, f64::max), 7) };
        let number = |value| text::aligned(value, decimals);
        for row in &self.rows {
            let (figure, bound) = self.figures(row);
            let mut line = vec![text::number(row.p as f64), number(figure)];
            let share = row.covered.map(|covered| text::aligned_share(covered, self.total));
            line.extend(has_share.then(|| share.unwrap_or_default()));
            line.push(bound.map_or("none".into(), number));
            line.push(match row.report.status {
                Some(Status::Optimal) => "optimal".into(),
                _ => self.gap(row).map(text::percent).unwrap_or_default(),
            });
            line.push(row.gain.map(number).unwrap_or_default());
            lines.push(line);
        }
        text::table(&lines, 0)
    }

    fn names(&self) -> (&'static str, &'static str) {
        if self.is_coverage { ("Covered", "Upper bound") } else { ("Cost", "Lower bound") }
    }

    /// Writes a row for each size, with those that are `unsolved` in their places.
    pub(crate) fn csv(&self, unsolved: &[usize], out: &mut dyn Write) -> io::Result<()> {
        let has_covered = self.rows.iter().any(|row| row.covered.is_some());
        let mut header = vec!["p", "cost", "lower_bound"];
        header.extend(if has_covered { &["covered", "share"][..] } else { &[] });
        header.extend(self.is_coverage.then_some("upper_bound"));
        header.extend(["gap", "gain", "status", "verified"]);
        let mut csv = Csv::new(out, &header)?;
        let number = |value: Option<f64>| value.map_or(CsvValue::Empty, CsvValue::Number);
        let mut lines = Vec::new();
        for row in &self.rows {
            let mut figures = vec![row.report.cost, row.report.lower_bound];
            let share =
                row.covered.filter(|_| self.total > 0.0).map(|it| (it / self.total).min(1.0));
            figures.extend(has_covered.then_some([row.covered, share]).into_iter().flatten());
            figures.extend(self.is_coverage.then(|| self.figures(row).1));
            figures.extend([self.gap(row), row.gain]);
            let status = match row.report.status {
                Some(Status::Optimal) => "optimal",
                Some(Status::Bounded) => "bounded",
                _ => "feasible",
            };
            lines.push((row.p, figures, status, row.report.verified));
        }
        lines
            .extend(unsolved.iter().map(|&p| (p, vec![None; header.len() - 3], "unsolved", false)));
        lines.sort_by_key(|line| line.0);
        for (p, figures, status, is_verified) in lines {
            let mut line = vec![CsvValue::Count(p)];
            line.extend(figures.into_iter().map(number));
            line.extend([status, if is_verified { "true" } else { "false" }].map(CsvValue::Text));
            csv.row(&line)?;
        }
        csv.finish()
    }

    /// Adds a chart of the figure with its bound, and one of what each further site gains.
    pub(crate) fn draw(&self, picture: &mut Picture) {
        let is_share = self.is_coverage && self.total > 0.0;
        let scale = if is_share { 100.0 / self.total } else { 1.0 };
        let line = |value: &dyn Fn(&Row) -> Option<f64>| {
            let point = |row: &Row| Some((row.p as f64, scale * value(row)?));
            Vec::from_iter(self.rows.iter().filter_map(point))
        };
        let found = line(&|row| Some(self.figures(row).0));
        let (bounds, gains) = (line(&|row| self.figures(row).1), line(&|row| row.gain));
        let chart = |title: &str, values: &[(f64, f64)], top: Option<f64>| {
            let title = title.to_owned() + if is_share { ", in % of the weight" } else { "" };
            let sizes = Axis::new("Sites", found.iter().map(|point| point.0)).whole();
            let values = values.iter().map(|point| point.1).chain([0.0]).chain(top);
            Chart::new(sizes, Axis::new(&title, values))
        };
        let (figure, bound) = self.names();
        let mut main = chart(figure, &[&found[..], &bounds].concat(), is_share.then_some(100.0));
        main.line("Best plan found", found.iter().copied(), Style::line(PALETTE[0], 2.5));
        if !bounds.is_empty() {
            main.line(bound, bounds, Style::line(INK, 1.2).dashed());
        }
        picture.add(main);
        if !gains.is_empty() {
            let mut further = chart("What the last site gains", &gains, None);
            further.line("Over one site fewer", gains, Style::line(PALETTE[2], 2.5));
            picture.add(further);
        }
    }

    /// A layer with the sites of every size, which a filter on `p` tells apart.
    pub(crate) fn layers(self) -> io::Result<Layers<'a>> {
        let Self { instance, rows, .. } = self;
        let of_row = |row: &Row<'a>| {
            let (p, cost) = (row.p, row.cost);
            row.report.sites.iter().enumerate().map(move |(at, site)| (p, cost, at, site))
        };
        let sites = Vec::from_iter(rows.iter().flat_map(of_row));
        let points = Vec::from_iter(sites.iter().map(|entry| entry.3.point()));
        let mut fillings = Vec::new();
        for row in &rows {
            fillings.extend(loading::of_sites(instance, row.report).map_err(io::Error::other)?);
        }
        let properties = move |feature: usize| {
            let (p, cost, position, site) = sites[feature];
            let id = super::assignment::id(site, position);
            let name = site.index.map_or(&*id, |index| instance.candidates().label(index));
            let mut properties = json!({
                "kind": "site", "p": p, "id": id, "name": name, "site_index": site.index,
                "cost": cost,
            });
            if let Some(&(load, capacity)) = fillings.get(feature) {
                properties["load"] = load.min(capacity).into();
                properties["capacity"] = capacity.into();
            }
            properties
        };
        let layers = vec![Layer::new("sites", points.into_iter(), properties)?];
        Ok(Layers { system: system_of(&instance.origin, instance.is_geographic()), layers })
    }
}
