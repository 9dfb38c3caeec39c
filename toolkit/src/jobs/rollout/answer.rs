//! A roll-out, and how it is shown.

use std::borrow::Cow;
use std::io::{self, Write};

use minisum_verifier::result::{RolloutOptions, Step};

use super::options::USUAL_STEPS;
use crate::engine::{anywhere, streets};
use crate::show::svg::{Axis, Chart, INK, PALETTE, Picture, Style};
use crate::show::text::Rows;
use crate::show::{Assignment, Service, Show, Trip, labels, text};
use crate::{Against, Instance, Message, Ratio, Report, Site, Spelling, Verdict};

fn cost(step: &Step) -> f64 {
    step.cost.unwrap_or_default()
}

fn bound(step: &Step) -> f64 {
    step.lower_bound.unwrap_or_default()
}

/// The most by which a step can be worse than the best plan, in percent.
fn excess(step: &Step) -> f64 {
    let (cost, bound) = (cost(step), bound(step));
    if cost > bound * (1.0 + 1e-9) { 100.0 * (cost / bound - 1.0) } else { 0.0 }
}

/// An order of sites, and what is proven about it.
#[derive(Clone, Debug)]
pub struct Answer<'a> {
    pub(super) instance: Cow<'a, Instance>,
    pub(super) stated: RolloutOptions,
    pub(super) report: Report,
    pub(super) steps: Vec<Step>,
    pub(super) ratio: Ratio,
    /// Once all sites are open.
    pub(super) trips: Vec<Trip>,
    pub(super) existing: usize,
    pub(super) has_usual_steps: bool,
    pub(super) verdict: Option<Verdict>,
    pub(super) warnings: Vec<Message>,
}

impl Answer<'_> {
    /// The same answer with its own copy of the instance, so that it can outlive the original.
    pub fn into_owned(self) -> Answer<'static> {
        Answer {
            instance: Cow::Owned(self.instance.into_owned()),
            stated: self.stated,
            report: self.report,
            steps: self.steps,
            ratio: self.ratio,
            trips: self.trips,
            existing: self.existing,
            has_usual_steps: self.has_usual_steps,
            verdict: self.verdict,
            warnings: self.warnings,
        }
    }

    /// The result: the sites in order, each step's cost and bound, the ratio and its certificate.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// What the exact check found, unless it was skipped.
    pub fn verdict(&self) -> Option<&Verdict> {
        self.verdict.as_ref()
    }

    /// The competitive ratio.
    pub fn ratio(&self) -> &Ratio {
        &self.ratio
    }

    /// Shows who goes where in the end. Each site has its `step`.
    fn assignment(&self) -> Assignment<'_> {
        let (sites, existing) = (&self.report.sites, Vec::from_iter(0..self.existing));
        let property = Some(("step", Vec::from_iter(1..=sites.len() as u64)));
        Assignment {
            instance: &self.instance,
            sites,
            trips: &self.trips,
            existing,
            property,
            service: Service::default(),
            loading: None,
        }
    }

    fn labels(&self) -> Vec<String> {
        let sites = &self.report.sites;
        let label = |(site, label): (&Site, String)| match (site.index, site.point()) {
            (None, Some(at)) => text::point(at),
            _ => label,
        };
        sites.iter().zip(labels(&self.instance, sites)).map(label).collect()
    }

    fn promise(&self) -> String {
        match self.ratio.high.map(|high| high - 1.0) {
            Some(..1e-9) => "wherever you stop, you have the best plan of that size".into(),
            // Rounded up, as it is a promise.
            Some(excess) => format!(
                "wherever you stop, you are within {}% of the best plan of that size",
                text::number((excess * 1e4).ceil() / 100.0)
            ),
            None => {
                "at some step no bound above 0 is proven, so the best plan may cost nothing".into()
            }
        }
    }
}

fn title(instance: &Instance, report: &Report) -> String {
    format!(
        "Roll-out: {} for {}",
        text::count(report.sites.len(), "step"),
        text::count(instance.customers().len(), "customer")
    )
}

/// The problem that a report is about, as lines for people.
pub fn describe(instance: &Instance, report: &Report) -> String {
    heading(instance, report, &RolloutOptions::take(&mut report.stored()).unwrap_or_default())
}

fn heading(instance: &Instance, report: &Report, stated: &RolloutOptions) -> String {
    let mut rows = Rows::of_input(instance);
    let among = match stated.against {
        Against::Plane => anywhere::words(instance),
        _ => "among the candidates",
    };
    rows.add("Against", format!("the best sites {among}"));
    rows.add_existing(instance, &stated.existing);
    format!("{}\n{rows}", title(instance, report))
}

impl Show for Answer<'_> {
    fn report(&self) -> &Report {
        &self.report
    }

    fn text(&self) -> String {
        self.text_spelled(|option| format!("`{option}`"))
    }

    fn text_spelled(&self, spelling: Spelling) -> String {
        let mut rows = vec![
            ["Step", "Site", "Cost", "Lower bound", "At most above"].map(String::from).to_vec(),
        ];
        let decimals = text::decimals(cost(&self.steps[0]), 7);
        for (step, label) in self.steps.iter().zip(self.labels()) {
            let mark = if step.k <= self.existing { " (existing)" } else { "" };
            let [cost, bound] =
                [cost(step), bound(step)].map(|figure| text::aligned(figure, decimals));
            rows.push(vec![
                step.k.to_string(),
                label + mark,
                cost,
                bound,
                format!("{:.2}%", excess(step)),
            ]);
        }
        let mut figures = Rows::default();
        figures.add("Ratio", &self.ratio);
        figures.add("", self.promise());
        if self.has_usual_steps {
            let most = USUAL_STEPS.max(self.report.sites.len());
            let usual = match self.report.cost {
                Some(0.0) => "until all are served at no cost, by default".to_owned(),
                _ => format!("every candidate up to {most}, by default"),
            };
            figures.add("Steps", format!("{usual}; {} changes that", spelling("steps")));
        }
        figures.add_verified(&self.report, "each cost and bound");
        let heading = heading(&self.instance, &self.report, &self.stated);
        format!("{heading}\n{}\n{figures}", text::table(&rows, 2))
    }

    fn warnings(&self) -> &[Message] {
        &self.warnings
    }

    fn csv(&self, out: &mut dyn Write) -> io::Result<()> {
        self.assignment().csv(out)
    }

    fn geojson(&self, out: &mut dyn Write) -> io::Result<()> {
        self.assignment().layers()?.geojson(out)
    }

    fn gpkg(&self, out: &mut dyn Write) -> io::Result<()> {
        self.assignment().layers()?.geopackage(out)
    }

    fn svg(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut facts = text::facts(&self.report);
        facts.extend([format!("ratio {}", self.ratio), self.promise()]);
        let mut picture = Picture::new(&title(&self.instance, &self.report), &facts);
        let labels: Vec<_> =
            (1..).zip(self.labels()).map(|(k, label)| format!("{k}. {label}")).collect();
        let nodes = streets::ways(&self.assignment())?;
        picture.add(self.assignment().panel(&labels, &nodes));

        let line = |figure: fn(&Step) -> f64| {
            self.steps.iter().map(move |step| (step.k as f64, figure(step)))
        };
        let chart = |title, figure| {
            let sizes = Axis::new("Sites open", line(figure).map(|point| point.0)).whole();
            Chart::new(sizes, Axis::new(title, line(figure).map(|point| point.1).chain([0.0])))
        };
        let mut costs = chart("Cost", cost);
        costs.line("This order", line(cost), Style::line(PALETTE[0], 2.0));
        costs.line("Lower bound", line(bound), Style::line(INK, 1.2).dashed());
        picture.add(costs);
        let mut above = chart("Above the lower bound, in %", excess);
        above.line("This order", line(excess), Style::line(PALETTE[0], 2.0));
        picture.add(above);
        picture.write(out)
    }
}
