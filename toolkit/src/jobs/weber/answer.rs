//! A Weber point, and how it is shown.

use std::borrow::Cow;
use std::io::{self, Write};

use minisum_verifier::result::{Euclidean, Weber};
use serde_json::json;

use super::{Distance, District, Options, picture};
use crate::instance::Feature;
use crate::show::svg::Picture;
use crate::show::text::Rows;
use crate::show::{Csv, CsvValue, Layer, Layers, Show, system_of, text};
use crate::{Message, Point, Report, Site, Verdict};

/// Sites in a region, and what is proven about them.
#[derive(Clone, Debug)]
pub struct Answer<'a> {
    pub(super) district: Cow<'a, District>,
    pub(super) job: Box<Weber>,
    pub(super) options: Options,
    pub(super) report: Report,
    pub(super) verdict: Option<Verdict>,
    pub(super) warnings: Vec<Message>,
    /// Whether the time limit had been reached by the end.
    pub(super) is_late: bool,
}

impl Answer<'_> {
    /// The same answer with its own copy of the district, so that it can outlive the original.
    pub fn into_owned(self) -> Answer<'static> {
        let Self { district, job, options, report, verdict, warnings, is_late } = self;
        Answer {
            district: Cow::Owned(district.into_owned()),
            job,
            options,
            report,
            verdict,
            warnings,
            is_late,
        }
    }

    /// The result: the sites, the mean distance, its bound, and the optimum in closed form.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// What the exact check found, unless it was skipped.
    pub fn verdict(&self) -> Option<&Verdict> {
        self.verdict.as_ref()
    }

    fn sites(&self) -> impl Iterator<Item = Point<f64>> {
        self.report.sites.iter().filter_map(Site::point)
    }

    fn layers(&self) -> io::Result<Layers<'_>> {
        let properties =
            |at: usize| json!({"kind": "site", "site": at + 1, "mean_distance": self.report.cost});
        let sites = Layer::new("sites", self.report.sites.iter().map(Site::point), properties)?;
        let system = system_of(&self.district.origin, self.district.projection.is_some());
        Ok(Layers { system, layers: vec![sites] })
    }
}

fn title(options: &Options) -> String {
    match options.stated.p {
        1 => "Weber point of a region".to_owned(),
        p => format!("{} in a region", text::count(p, "site")),
    }
}

/// The problem that options pose on a district, as lines for people.
pub fn describe(district: &District, options: &Options) -> String {
    let count = |part: fn(&Feature) -> usize| district.features.iter().map(part).sum::<usize>();
    let mut content = text::count(count(|feature| feature.polygons.len()), "polygon");
    content += &format!(
        " with {} vertices",
        text::number(count(|it| it.rings().flatten().count()) as f64)
    );
    if let points @ 1.. = count(|feature| feature.points.len()) {
        content += &format!(", and {}", text::count(points, "point"));
    }
    let origin = &district.origin;
    let mut rows =
        Rows::of_source(origin.file.as_deref(), &[&[content], &origin.notes[..]].concat());
    let system = rows.add_system(origin);

    rows.add(
        "Demand",
        options
            .region
            .weight
            .as_ref()
            .map_or("even".into(), |key| format!("each feature's {key:?}")),
    );
    if let Some(file) = &options.region.allowed {
        rows.add("Allowed", file.display());
    }
    let mut travel = match (options.stated.distance, options.stated.orientations) {
        (Distance::Geodesic, _) => "L1, within the region".to_owned(),
        (_, 2) => "L1, straight".to_owned(),
        (_, count) => format!("straight, along {count} directions"),
    };
    if options.stated.rotate != 0.0 {
        travel += &format!(", turned by {}°", text::number(options.stated.rotate));
    }
    let unit = district.projection.map_or(system.unit_name(), |it| it.unit.symbol().to_owned());
    rows.add("Distance", format!("{travel}, in {unit}"));
    if let Some(projection) = district.projection {
        let centre = text::point(Point::new(projection.longitude, projection.latitude));
        let about = format!("equirectangular about ({centre})");
        rows.add("Projection", about + "; the proof is for the projected region");
        let distortion = text::percent(projection.distortion);
        rows.add("", format!("it distorts east–west lengths by up to {distortion}"));
    }
    format!("{}\n{rows}", title(options))
}

impl Show for Answer<'_> {
    fn report(&self) -> &Report {
        &self.report
    }

    fn text(&self) -> String {
        let (report, mut rows) = (&self.report, Rows::default());

        for (site, number) in self.sites().zip(1..) {
            let name = if self.options.stated.p == 1 {
                "Site".to_owned()
            } else {
                format!("Site {number}")
            };
            rows.add(&name, text::point(site));
        }
        let unit = self.district.unit().map_or(String::new(), |unit| format!(" {unit}"));
        rows.add("Mean distance", text::number(report.cost.unwrap_or_default()) + &unit);
        let plane = if self.district.projection.is_some() { ", projected" } else { "" };
        let exact = self.job.exact.iter();
        for (key, plane, number) in
            exact.flat_map(|it| [("x", plane, &it.x), ("y", plane, &it.y), ("cost", "", &it.cost)])
        {
            if let Some(form) = &number.text {
                rows.add(&format!("Exact {key}{plane}"), form);
            }
        }
        if let Some(Euclidean { low, high, .. }) = self.job.euclidean {
            rows.add(
                "Euclidean optimum",
                format!("from {} to {}{unit}", text::number(low), text::number(high)),
            );
        }
        rows.add_proof(report);
        format!("{}\n{rows}", describe(&self.district, &self.options))
    }

    fn warnings(&self) -> &[Message] {
        &self.warnings
    }

    fn csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut csv = Csv::new(out, &["site", "x", "y", "mean_distance"])?;
        let cost = self.report.cost.map_or(CsvValue::Empty, CsvValue::Number);
        for (at, number) in self.sites().zip(1..) {
            csv.row(&[
                CsvValue::Count(number),
                CsvValue::Number(at.x),
                CsvValue::Number(at.y),
                cost,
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
        let mut picture = Picture::new(&title(&self.options), &text::facts(&self.report));
        let (sites, cost) = (Vec::from_iter(self.sites()), self.report.cost.unwrap_or_default());
        picture.add(
            picture::map(&self.district, &self.options, &sites, cost, self.is_late)
                .map_err(io::Error::other)?,
        );
        picture.write(out)
    }
}
