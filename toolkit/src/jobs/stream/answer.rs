//! A finished stream, and how it is shown.

use std::io::{self, Write};
use std::path::Path;

use minisum_verifier::result::Claims;
use serde_json::{Value, json};

use super::outcome::Outcome;
use crate::engine::exact;
use crate::instance::crs::System;
use crate::instance::{Metric, Rounding};
use crate::show::svg::{Coordinates, Key, Map, PALETTE, Picture, Style};
use crate::show::text::Rows;
use crate::show::{
    Assignment, Csv, CsvValue, Layer, Layers, Service, Show, Trip, labels, system_of, text,
};
use crate::{Against, Instance, Message, Point, Report, Result, Site, Spelling, Verdict};

/// How many sites the text lists.
const LISTED: usize = 30;

/// The sites that a stream opened, and what is proven about them.
#[derive(Clone, Debug)]
pub struct Answer {
    pub(super) outcome: Outcome,
    pub(super) report: Report,
    /// The customers, if they could be read again, and their trips to the final sites.
    pub(super) replay: Option<(Instance, Vec<Trip>)>,
    pub(super) verdict: Option<Verdict>,
    pub(super) warnings: Vec<Message>,
}

impl Answer {
    /// An answer without a second look at the customers.
    pub(super) fn unchecked(outcome: Outcome, claims: Claims) -> Result<Self> {
        let report = exact::report(claims, None)?;
        Ok(Self { outcome, report, replay: None, verdict: None, warnings: Vec::new() })
    }

    /// The result: the sites in order of opening, and both costs.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// What the exact check found, unless it was skipped or the customers are no longer at hand.
    pub fn verdict(&self) -> Option<&Verdict> {
        self.verdict.as_ref()
    }

    /// Whether the stream was stopped before the end of its input. The result is then about the
    /// customers so far, and has no final cost, no check and no certificate.
    pub fn is_cut_short(&self) -> bool {
        self.outcome.is_cut_short
    }

    fn title(&self) -> String {
        let title = title(&self.report, Some(self.outcome.customers));
        if self.is_cut_short() { title + ", cut short" } else { title }
    }

    fn assignment(&self) -> Option<Assignment<'_>> {
        let (instance, trips) = self.replay.as_ref()?;
        let property = Some(("opened_at", self.outcome.opened_at.clone()));
        Some(Assignment {
            instance,
            sites: &self.report.sites,
            trips,
            existing: vec![],
            property,
            service: Service::default(),
            loading: None,
        })
    }

    fn labels(&self) -> Vec<String> {
        match &self.replay {
            Some((instance, _)) => labels(instance, &self.report.sites),
            None => (0..self.report.sites.len()).map(|position| self.id(position)).collect(),
        }
    }

    fn id(&self, position: usize) -> String {
        self.report.sites[position].id.clone().unwrap_or_else(|| format!("site {}", position + 1))
    }

    /// Without the customers, there is only a layer of sites.
    fn layers(&self) -> io::Result<Layers<'_>> {
        let Outcome { origin, metric, opened_at, .. } = &self.outcome;
        let layers = match self.assignment() {
            Some(assignment) => assignment.layers()?.layers,
            None => vec![Layer::new(
                "sites",
                self.report.sites.iter().map(Site::point),
                |at| json!({"kind": "site", "id": self.id(at), "opened_at": opened_at[at]}),
            )?],
        };
        Ok(Layers { system: system_of(origin, matches!(metric, Metric::GreatCircle(_))), layers })
    }

    /// The figures that sum the stream up, each with its name.
    fn figures(&self) -> Rows {
        let (report, outcome, mut rows) = (&self.report, &self.outcome, Rows::default());

        let paid = text::number(outcome.arrival_cost);
        rows.add(
            "Arrival cost",
            format!("{paid} (the sites, and each customer's trip as it arrived)"),
        );
        let cost = report.cost.map(text::number);
        let cost = cost.map(|cost| cost + " (the sites, and each trip to the final ones)");
        rows.add("Cost", cost.unwrap_or("unknown".into()));
        if let (Some(ratio), Some(bound)) = (&outcome.ratio, report.lower_bound) {
            let among = match outcome.against {
                Some(Against::Plane) => "anywhere",
                _ => "among the candidates",
            };
            rows.add("Lower bound", format!("{} (for sites {among})", text::number(bound)));
            rows.add("Ratio", format!("{ratio} (the cost, to the offline optimum)"));
        }
        if outcome.saturated {
            rows.add("Saturated", "yes: there is no room for more sites, so customers go to these");
        }
        if let Some(skipped) = outcome.skipped {
            rows.add("Bad lines", format!("{} skipped", text::number(skipped as f64)));
        }
        rows.add_verified(report, "these figures");
        rows
    }
}

pub(super) fn title(report: &Report, customers: Option<usize>) -> String {
    let customers = customers.map(|count| format!(" for {}", text::count(count, "customer")));
    format!("Stream: {}{}", text::count(report.sites.len(), "site"), customers.unwrap_or_default())
}

/// Adds a rule, its model, the opening cost and the threshold, where those are known.
fn add_rule(rows: &mut Rows, values: [Value; 4]) {
    for (name, value) in ["Rule", "Model", "Opening cost", "Threshold"].into_iter().zip(values) {
        if let Some(value) = value.as_f64().map(text::number).or(value.as_str().map(String::from)) {
            rows.add(name, value);
        }
    }
}

/// The problem that a report is about, as lines for people.
pub fn describe(file: &Path, report: &Report) -> String {
    let stated = |key: &str| report.options.get(key).cloned().unwrap_or_default();
    let mut rows = Rows::of_source(Some(file), &[]);
    if let Value::String(metric) = stated("metric") {
        rows.add("Distance", metric);
    }
    add_rule(&mut rows, ["method", "model", "open_cost", "threshold"].map(stated));
    format!("{}\n{rows}", title(report, report.get("customers").ok().flatten()))
}

impl Show for Answer {
    fn report(&self) -> &Report {
        &self.report
    }

    fn text(&self) -> String {
        self.text_spelled(|option| format!("`{option}`"))
    }

    fn text_spelled(&self, spelling: Spelling) -> String {
        let Outcome { origin, method, model, open_cost, threshold, opened_at, .. } = &self.outcome;
        let mut head = Rows::of_source(origin.file.as_deref(), &origin.notes);
        let system = head.add_system(origin);
        head.add("Distance", text::distance(self.outcome.metric, Rounding::None, &system));
        add_rule(&mut head, [json!(method), json!(model), json!(open_cost), json!(threshold)]);

        let mut rows = vec![["Site", "At", "Opened at customer"].map(String::from).to_vec()];
        let listed = self.report.sites.iter().zip(self.labels()).zip(opened_at).take(LISTED);
        for ((site, label), &time) in listed {
            let at = site.point().map(text::point).unwrap_or_default();
            rows.push(vec![label, at, text::number(time as f64)]);
        }
        if let more @ 1.. = opened_at.len().saturating_sub(LISTED) {
            rows.push(vec![
                format!("and {more} more"),
                format!("({} lists all)", spelling("json")),
            ]);
        }
        format!("{}\n{head}\n{}\n{}", self.title(), text::table(&rows, 2), self.figures())
    }

    fn warnings(&self) -> &[Message] {
        &self.warnings
    }

    /// Without the customers, it lists the sites.
    fn csv(&self, out: &mut dyn Write) -> io::Result<()> {
        if let Some(assignment) = self.assignment() {
            return assignment.csv(out);
        }
        let mut csv = Csv::new(out, &["site", "x", "y", "opened_at"])?;
        for (position, site) in self.report.sites.iter().enumerate() {
            let [x, y] =
                [site.x, site.y].map(|value| value.map_or(CsvValue::Empty, CsvValue::Number));
            csv.row(&[
                CsvValue::Text(&self.id(position)),
                x,
                y,
                CsvValue::Count(self.outcome.opened_at[position] as usize),
            ])?;
        }
        csv.finish()
    }

    fn geojson(&self, out: &mut dyn Write) -> io::Result<()> {
        self.layers()?.geojson(out)
    }

    fn gpkg(&self, out: &mut dyn Write) -> io::Result<()> {
        self.layers()?.geopackage(out)
    }

    fn svg(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut facts = text::facts(&self.report);
        facts.push(format!("arrival cost {}", text::number(self.outcome.arrival_cost)));
        facts.extend(self.outcome.ratio.as_ref().map(|ratio| format!("ratio {ratio}")));
        let labels = self.labels();
        let mut map =
            self.assignment().and_then(|all| all.map(&labels, &[])).unwrap_or_else(|| {
                let sites = self.report.sites.iter().filter_map(Site::point);
                let coordinates = if let Metric::GreatCircle(unit) = self.outcome.metric {
                    Coordinates::Globe(unit)
                } else {
                    Coordinates::Plane(
                        self.outcome.origin.system.as_ref().and_then(System::unit_symbol),
                    )
                };
                let mut map = Map::new(coordinates, sites.clone());
                sites.zip(&labels).for_each(|(at, label)| map.site(at, label, PALETTE[0], false));
                map.key(Key::Site(PALETTE[0]), "Site");
                map
            });
        if !self.outcome.squares.is_empty() {
            let style = Style::line("#888888", 0.6);
            let lines = self.outcome.squares.iter().flat_map(|&[low, high]| {
                let across = [low.x, low.x.midpoint(high.x), high.x]
                    .map(|x| [Point::new(x, low.y), Point::new(x, high.y)]);
                let along = [low.y, low.y.midpoint(high.y), high.y]
                    .map(|y| [Point::new(low.x, y), Point::new(high.x, y)]);
                across.into_iter().chain(along)
            });
            map.lines(lines, style);
            map.key(Key::Line(style), "Quadtree");
        }
        let mut picture = Picture::new(&self.title(), &facts);
        picture.add(map);
        picture.write(out)
    }
}
