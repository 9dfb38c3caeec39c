//! A solved problem, and how it is shown.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::{self, Write};

use minisum_verifier::result::{LocateOptions, Problem, Task};

use crate::engine::{anywhere, streets};
use crate::show::svg::Picture;
use crate::show::text::Rows;
use crate::show::{Assignment, Loading, Service, Show, Totals, Trip, labels, positions, text};
use crate::{Instance, Message, Part, Report, Verdict};

/// The sites that were chosen, who goes to each, and what is proven about them.
#[derive(Clone, Debug)]
pub struct Answer<'a> {
    pub(super) instance: Cow<'a, Instance>,
    pub(super) stated: LocateOptions,
    pub(super) task: Task,
    pub(super) report: Report,
    pub(super) trips: Vec<Trip>,
    pub(super) loading: Option<Loading>,
    pub(super) verdict: Option<Verdict>,
    pub(super) warnings: Vec<Message>,
}

impl Answer<'_> {
    /// The same answer with its own copy of the instance, so that it can outlive the original.
    pub fn into_owned(self) -> Answer<'static> {
        let Self { instance, stated, task, report, trips, loading, verdict, warnings } = self;
        Answer {
            instance: Cow::Owned(instance.into_owned()),
            stated,
            task,
            report,
            trips,
            loading,
            verdict,
            warnings,
        }
    }

    /// The result: the sites, their cost, the bound and its certificate.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// What the exact check found, unless it was skipped.
    pub fn verdict(&self) -> Option<&Verdict> {
        self.verdict.as_ref()
    }

    /// For each customer, the position of its site in the report's sites, and the distance to it.
    /// For an unserved customer they are `usize::MAX` and infinity, and for one that is divided
    /// they are those of its largest part.
    pub fn trips(&self) -> impl ExactSizeIterator<Item = (usize, f64)> {
        self.trips.iter().map(|trip| (trip.site, trip.distance))
    }

    /// All that is served, by customer. Only one that may be [split](super::Options::split) has
    /// several parts, of which the largest comes first.
    pub fn parts(&self) -> impl Iterator<Item = Part> {
        self.assignment().parts().into_iter()
    }

    fn assignment(&self) -> Assignment<'_> {
        let sites = &self.report.sites;
        Assignment {
            instance: &self.instance,
            sites,
            trips: &self.trips,
            existing: positions(sites, &self.task.existing),
            property: None,
            loading: self.loading.as_ref(),
            service: Service {
                within: self.task.radius(),
                is_marked: self.stated.unserved_cost.is_some(),
            },
        }
    }

    /// The figures that sum the answer up, each with its name.
    fn figures(&self, total: &Totals) -> Rows {
        let unit = text::unit(&self.instance);
        let length = |value| text::length(&self.instance, value);
        let weighted = self.instance.weights().iter().any(|weight| *weight != 1.0);
        let times = if weighted { " × weight" } else { "" };
        let travel = |value| length(value) + if unit.is_some() { times } else { "" };
        let cost = self.report.cost.unwrap_or(total.travel);
        let problem = self.stated.problem;
        let mut rows = Rows::default();
        let assignment = self.assignment();
        if assignment.service.is_marked {
            assignment.add_coverage(&mut rows);
        }
        assignment.add_loading(&mut rows);
        let unserved_cost = self.stated.unserved_cost;
        let is_all = problem == Problem::Median && unserved_cost.is_none();
        let sum = if is_all { cost } else { total.travel };
        rows.add("Total distance", travel(sum));
        rows.add("Mean distance", length(total.mean()));
        rows.add("Longest trip", length(total.longest));
        let mut meaning = match problem {
            Problem::Center => "the longest trip".to_owned(),
            Problem::Centdian => {
                let weight = text::number(self.stated.center_weight);
                format!("the total distance + {weight} × the longest trip")
            }
            Problem::Facility => {
                rows.add("Opening costs", text::number(self.opening_costs()));
                "the total distance + the opening costs".to_owned()
            }
            _ => "the total distance".to_owned(),
        };
        if let Some(rate) = unserved_cost {
            rows.add("Unserved costs", text::number(rate * assignment.left_out().weight));
            meaning += " + the unserved costs";
        }
        rows.add("Cost", format!("{} ({meaning})", text::number(cost)));
        rows.add_proof(&self.report);
        rows
    }

    fn opening_costs(&self) -> f64 {
        let Task { existing, open_costs, .. } = &self.task;
        let existing = HashSet::<_>::from_iter(existing);
        let opened = self.report.sites.iter().filter_map(|site| site.index);
        opened.filter(|site| !existing.contains(site)).fold(0.0, |sum, site| sum + open_costs[site])
    }
}

fn title(instance: &Instance, report: &Report, problem: Option<Problem>) -> String {
    let name = match problem {
        Some(Problem::Median) => "Median",
        Some(Problem::Center) => "Center",
        Some(Problem::Centdian) => "Centdian",
        Some(Problem::Facility) => "Facility location",
        _ => &report.first().problem,
    };
    let sites = text::sites_of(report);
    format!("{name}: {sites} for {}", text::count(instance.customers().len(), "customer"))
}

/// The problem that a report is about, as lines for people.
pub fn describe(instance: &Instance, report: &Report) -> String {
    heading(instance, report, LocateOptions::take(&mut report.first().stored()).ok().as_ref())
}

fn heading(instance: &Instance, report: &Report, stated: Option<&LocateOptions>) -> String {
    let mut rows = Rows::of_input(instance);

    if let Some(stated) = stated {
        if stated.anywhere {
            rows.add("Sites", anywhere::words(instance));
        }
        rows.add_existing(instance, &stated.existing);
        rows.add_capacity(&stated.capacity);
        if let Some(radius) = stated.within {
            rows.add("Within", text::length(instance, radius));
        }
        if let Some(cost) = stated.unserved_cost {
            rows.add("Unserved cost", format!("as for a trip of {}", text::length(instance, cost)));
        }
        match (stated.problem, stated.open_cost) {
            (Problem::Facility, Some(cost)) => rows.add("Opening cost", text::number(cost)),
            (Problem::Centdian, _) => rows.add("Center weight", text::number(stated.center_weight)),
            _ => {}
        }
    }
    let title = title(instance, report, stated.map(|stated| stated.problem));
    format!("{title}\n{rows}")
}

impl Show for Answer<'_> {
    fn report(&self) -> &Report {
        &self.report
    }

    fn text(&self) -> String {
        let assignment = self.assignment();
        let heading = heading(&self.instance, &self.report, Some(&self.stated));
        format!("{heading}\n{}\n{}", assignment.table(), self.figures(&assignment.loads().1))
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
        let assignment = self.assignment();
        let total = assignment.loads().1;
        let unit = text::unit(&self.instance).map(|unit| format!(" {unit}"));
        let trip = |name, value| {
            format!(
                "{name} trip {}{}",
                text::rounded(value, 4),
                unit.as_deref().unwrap_or_default()
            )
        };
        let mut facts = text::facts(&self.report);
        facts.extend(assignment.service.is_marked.then(|| assignment.coverage_fact()));
        facts.extend([trip("mean", total.mean()), trip("longest", total.longest)]);
        facts.extend(assignment.loading_fact());
        let mut picture =
            Picture::new(&title(&self.instance, &self.report, Some(self.stated.problem)), &facts);
        let nodes = streets::ways(&assignment)?;
        picture.add(assignment.panel(&labels(&self.instance, &self.report.sites), &nodes));
        picture.write(out)
    }
}
