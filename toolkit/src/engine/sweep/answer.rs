//! A solved sweep, and how it is shown.

use std::borrow::Cow;
use std::io::{self, Write};

use minisum_verifier::result::Cover;

use crate::show::svg::Picture;
use crate::show::text::Rows;
use crate::show::{Curve, Show, text};
use crate::{Instance, Message, Report, Spelling, Verdict};

/// The answers to one problem for a range of numbers of sites. The cost never rises with the number.
#[derive(Clone, Debug)]
pub struct Sweep<'a> {
    pub(super) instance: Cow<'a, Instance>,
    /// A title, and then the problem in rows.
    pub(super) heading: String,
    pub(super) report: Report,
    pub(super) unsolved: Vec<(usize, Message)>,
    pub(super) verdicts: Vec<Verdict>,
    pub(super) warnings: Vec<Message>,
}

impl Sweep<'_> {
    /// The same sweep with its own copy of the instance, so that it can outlive the original.
    pub fn into_owned(self) -> Sweep<'static> {
        let Self { instance, heading, report, unsolved, verdicts, warnings } = self;
        let instance = Cow::Owned(instance.into_owned());
        Sweep { instance, heading, report, unsolved, verdicts, warnings }
    }

    /// The result, whose [`Report::results`] has one for each size that was solved.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// What the exact check found of each result, unless it was skipped.
    pub fn verdicts(&self) -> &[Verdict] {
        &self.verdicts
    }

    /// The sizes that have no result, each with the reason.
    pub fn unsolved(&self) -> impl Iterator<Item = (usize, &Message)> {
        self.unsolved.iter().map(|(p, why)| (*p, why))
    }

    fn curve(&self) -> Curve<'_> {
        let results = self.report.results();
        Curve::new(&self.instance, results, self.report.first().problem == Cover::NAME)
    }

    /// The unsolved sizes, with those that follow one another for one reason together.
    fn gaps(&self) -> impl Iterator<Item = (String, &Message)> {
        let runs = self.unsolved.chunk_by(|a, b| a.1 == b.1);
        runs.map(|run| (text::sizes(&Vec::from_iter(run.iter().map(|size| size.0))), &run[0].1))
    }

    fn capacity_fact(&self) -> Option<String> {
        let option = |name| self.report.first().options.get(name);
        let limit = match option("capacity").and_then(|it| it.as_f64()) {
            Some(capacity) => format!("capacity {}", text::number(capacity)),
            None => option("capacities").map(|_| "with capacities".to_owned())?,
        };
        Some(limit + if option("split").is_some() { ", split" } else { "" })
    }

    fn verified(&self) -> String {
        let results = self.report.results();
        let unverified = results.iter().filter(|result| !result.verified);
        let has_bounds = results.iter().any(|result| result.lower_bound.is_some());
        match Vec::from_iter(unverified.map(|result| result.sites.len())) {
            _ if self.verdicts.is_empty() => "no".into(),
            sizes if !sizes.is_empty() => format!("not for p = {}", text::sizes(&sizes)),
            _ if has_bounds => "yes: exact arithmetic confirms each cost and bound".into(),
            _ => "yes: exact arithmetic confirms each cost".into(),
        }
    }
}

impl Show for Sweep<'_> {
    fn report(&self) -> &Report {
        &self.report
    }

    fn text(&self) -> String {
        self.text_spelled(|option| format!("`{option}`"))
    }

    fn text_spelled(&self, spelling: Spelling) -> String {
        let mut rows = Rows::default();
        for (sizes, why) in self.gaps() {
            rows.add("No answer", format!("p = {sizes}: {}", why.spelled(spelling)));
        }
        rows.add("Verified", self.verified());
        format!("{}\n{}\n{rows}", self.heading, self.curve().table())
    }

    fn warnings(&self) -> &[Message] {
        &self.warnings
    }

    fn csv(&self, out: &mut dyn Write) -> io::Result<()> {
        self.curve().csv(&Vec::from_iter(self.unsolved().map(|size| size.0)), out)
    }

    fn geojson(&self, out: &mut dyn Write) -> io::Result<()> {
        self.curve().layers()?.geojson(out)
    }

    fn gpkg(&self, out: &mut dyn Write) -> io::Result<()> {
        self.curve().layers()?.geopackage(out)
    }

    fn svg(&self, out: &mut dyn Write) -> io::Result<()> {
        let within = self.report.first().options.get("within").and_then(|it| it.as_f64());
        let within = within.map(|it| format!("within {}", text::length(&self.instance, it)));
        let unsolved = text::sizes(&Vec::from_iter(self.unsolved().map(|size| size.0)));
        let mut facts = Vec::from_iter(within);
        facts.extend(self.capacity_fact());
        facts.push(text::checked(&self.report).into());
        facts.extend((!unsolved.is_empty()).then(|| format!("no answer for p = {unsolved}")));
        let mut picture = Picture::new(self.heading.lines().next().unwrap_or_default(), &facts);
        self.curve().draw(&mut picture);
        picture.write(out)
    }
}
