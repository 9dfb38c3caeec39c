//! A cover, and how it is shown.

use std::borrow::Cow;
use std::io::{self, Write};

use minisum_verifier::cover::Goal;
use minisum_verifier::result::{CoverOptions, CoverTask};

use crate::engine::streets;
use crate::show::svg::Picture;
use crate::show::text::Rows;
use crate::show::{Assignment, Loading, Service, Show, Trip, labels, positions, text};
use crate::{Instance, Message, Part, Report, Status, Verdict};

/// The sites that were chosen, whom they cover, and what is proven about them.
#[derive(Clone, Debug)]
pub struct Answer<'a> {
    pub(super) instance: Cow<'a, Instance>,
    pub(super) task: CoverTask,
    pub(super) report: Report,
    pub(super) trips: Vec<Trip>,
    pub(super) loading: Option<Loading>,
    pub(super) verdict: Option<Verdict>,
    pub(super) warnings: Vec<Message>,
}

impl Answer<'_> {
    /// The same answer with its own copy of the instance, so that it can outlive the original.
    pub fn into_owned(self) -> Answer<'static> {
        let Self { instance, task, report, trips, loading, verdict, warnings } = self;
        let instance = Cow::Owned(instance.into_owned());
        Answer { instance, task, report, trips, loading, verdict, warnings }
    }

    /// The result: the sites, their cost, the bound and its certificate, `covered` and `unserved`.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// What the exact check found, unless it was skipped.
    pub fn verdict(&self) -> Option<&Verdict> {
        self.verdict.as_ref()
    }

    /// For each customer that is covered, the position of its nearest site in the report's sites,
    /// and the distance to it. With capacities it is the site that takes most of the customer.
    pub fn trips(&self) -> impl ExactSizeIterator<Item = Option<(usize, f64)>> {
        self.trips.iter().map(|trip| trip.is_served().then_some((trip.site, trip.distance)))
    }

    /// All that is covered, by customer. Only one that may be [split](super::Options::split) has
    /// several parts, of which the largest comes first.
    pub fn parts(&self) -> impl Iterator<Item = Part> {
        self.assignment().parts().into_iter()
    }

    fn assignment(&self) -> Assignment<'_> {
        let (instance, sites) = (&*self.instance, &self.report.sites);
        let existing = positions(sites, &self.task.existing);
        let service = Service { within: Some(self.task.within), is_marked: true };
        let (trips, loading) = (&self.trips, self.loading.as_ref());
        Assignment { instance, sites, trips, existing, property: None, service, loading }
    }

    /// The figures that sum the answer up, each with its name.
    fn figures(&self, assignment: &Assignment) -> Rows {
        let (mut rows, served) = (Rows::default(), assignment.loads().1);
        assignment.add_coverage(&mut rows);
        assignment.add_loading(&mut rows);
        if served.customers > 0 {
            rows.add("Mean distance", text::length(&self.instance, served.mean()));
            rows.add("Longest trip", text::length(&self.instance, served.longest));
        }
        let (all, existing) = (self.report.sites.len(), self.task.existing.len());
        if existing > 0 {
            let [all, new, existing] =
                [all, all - existing, existing].map(|it| text::number(it as f64));
            rows.add("Sites", format!("{all}: {new} new, and {existing} existing"));
        }
        let meaning = match (self.task.goal, &self.task.open_costs) {
            (Goal::Sites(_), _) => "the weight that is left out",
            (_, Some(_)) => "the opening costs",
            _ if existing > 0 => "the number of new sites",
            _ => "the number of sites",
        };
        rows.add("Cost", format!("{} ({meaning})", text::number(self.report.cost.unwrap_or(0.0))));
        rows.add_proof(&self.report);
        if let Some(promise) = self.promise(served.weight) {
            rows.add("Best possible", promise);
        }
        rows
    }

    /// What the bound says of all other plans, in the terms of the question.
    fn promise(&self, covered: f64) -> Option<String> {
        let (cost, bound) = (self.report.cost?, self.report.lower_bound?);
        let is_optimal = self.report.status == Some(Status::Optimal);
        let noun = if self.task.existing.is_empty() { "site" } else { "new site" };
        Some(match (self.task.goal, &self.task.open_costs) {
            (Goal::Sites(p), _) if is_optimal => {
                format!("no plan with {} covers more", text::count(p, "site"))
            }
            (Goal::Sites(p), _) => format!(
                "a plan with {} covers at most {} more, or {} in all",
                text::count(p, "site"),
                text::number(cost - bound),
                text::share(covered + cost - bound, covered + cost),
            ),
            _ if bound == 0.0 => return None,
            (_, Some(_)) if is_optimal => "no cheaper sites will do".into(),
            (_, Some(_)) => format!("sites that will do cost at least {}", text::number(bound)),
            (_, None) if is_optimal => format!("no fewer {noun}s will do"),
            (_, None) => format!("it takes at least {}", text::count(bound as usize, noun)),
        })
    }
}

fn title(instance: &Instance, report: &Report) -> String {
    let customers = text::count(instance.customers().len(), "customer");
    format!("Cover: {} for {customers}", text::sites_of(report))
}

/// The problem that a report is about, as lines for people.
pub fn describe(instance: &Instance, report: &Report) -> String {
    let mut rows = Rows::of_input(instance);
    let mut stored = minisum_verifier::result::Stored::default();
    stored.options.clone_from(&report.first().options);
    if let Ok(stated) = CoverOptions::take(&mut stored) {
        rows.add_existing(instance, &stated.existing);
        rows.add_capacity(&stated.capacity);
        rows.add("Goal", goal(instance, &stated));
    }
    format!("{}\n{rows}", title(instance, report))
}

fn goal(instance: &Instance, stated: &CoverOptions) -> String {
    let within = format!("within {}", text::length(instance, stated.within));
    let who = match stated.share {
        Some(share) => format!("{}% of the weight", text::rounded(100.0 * share, 12)),
        None => "everyone".into(),
    };
    let means = match (stated.open_cost, instance.open_costs()) {
        _ if stated.p.is_some() => return format!("the most weight {within}"),
        (Some(cost), _) => format!("at the least cost, of {} a site", text::number(cost)),
        (None, Some(_)) => "at the least of the candidates' opening costs".into(),
        (None, None) => "with the fewest sites".into(),
    };
    format!("{who} {within}, {means}")
}

impl Show for Answer<'_> {
    fn report(&self) -> &Report {
        &self.report
    }

    fn text(&self) -> String {
        let (assignment, heading) = (self.assignment(), describe(&self.instance, &self.report));
        format!("{heading}\n{}\n{}", assignment.table(), self.figures(&assignment))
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
        let within = text::length(&self.instance, self.task.within);
        let mut facts = vec![format!("Within {within}, {}", assignment.coverage_fact())];
        facts.extend(self.promise(assignment.loads().1.weight));
        facts.push(text::checked(&self.report).into());
        facts.extend(assignment.loading_fact());
        let mut picture = Picture::new(&title(&self.instance, &self.report), &facts);
        let nodes = streets::ways(&assignment)?;
        picture.add(assignment.panel(&labels(&self.instance, &self.report.sites), &nodes));
        picture.write(out)
    }
}
