//! The Weber point of a solid, and how it is shown.

use std::borrow::Cow;
use std::io::{self, Write};

use super::{picture, posed};
use crate::instance::solid::Solid;
use crate::show::svg::Picture;
use crate::show::text::Rows;
use crate::show::{Csv, CsvValue, Show, text};
use crate::{Message, Report, Verdict};

const TITLE: &str = "Weber point of a solid";

/// A site in a solid, and what is proven about it.
#[derive(Clone, Debug)]
pub struct Answer<'a> {
    pub(super) solid: Cow<'a, Solid>,
    pub(super) site: [f64; 3],
    /// The closed forms of the optimum, each with its key.
    pub(super) forms: Vec<(&'static str, String)>,
    pub(super) report: Report,
    pub(super) verdict: Option<Verdict>,
    pub(super) warnings: Vec<Message>,
}

impl Answer<'_> {
    /// The same answer with its own copy of the solid, so that it can outlive the original.
    pub fn into_owned(self) -> Answer<'static> {
        let Self { solid, site, forms, report, verdict, warnings } = self;
        Answer { solid: Cow::Owned(solid.into_owned()), site, forms, report, verdict, warnings }
    }

    /// The site's x, y and z.
    pub fn site(&self) -> [f64; 3] {
        self.site
    }

    /// The result: the site, the mean distance, its bound, and a median in closed form.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// What the exact check found, unless it was skipped.
    pub fn verdict(&self) -> Option<&Verdict> {
        self.verdict.as_ref()
    }
}

/// The problem that a solid poses, as lines for people.
pub fn describe(solid: &Solid) -> String {
    let mut content = text::count(solid.triangles.len(), "triangle");
    if let Ok(mesh) = posed::mesh(solid) {
        content += &format!(" around a volume of {}", text::number(mesh.volume()));
    }
    let origin = &solid.origin;
    let mut rows =
        Rows::of_source(origin.file.as_deref(), &[&[content], &origin.notes[..]].concat());
    rows.add("Demand", "even");
    let system = rows.add_system(origin);
    rows.add("Distance", format!("L1, straight, in {}", system.unit_name()));
    format!("{TITLE}\n{rows}")
}

impl Show for Answer<'_> {
    fn report(&self) -> &Report {
        &self.report
    }

    fn text(&self) -> String {
        let mut rows = Rows::default();
        rows.add("Site", text::coordinates(self.site));
        rows.add("Mean distance", text::number(self.report.cost.unwrap_or_default()));
        self.forms.iter().for_each(|(key, form)| rows.add(&format!("Exact {key}"), form));
        rows.add_proof(&self.report);
        format!("{}\n{rows}", describe(&self.solid))
    }

    fn warnings(&self) -> &[Message] {
        &self.warnings
    }

    fn csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut csv = Csv::new(out, &["site", "x", "y", "z", "mean_distance"])?;
        let [x, y, z] = self.site.map(CsvValue::Number);
        let cost = self.report.cost.map_or(CsvValue::Empty, CsvValue::Number);
        csv.row(&[CsvValue::Count(1), x, y, z, cost])?;
        csv.finish()
    }

    fn geojson(&self, _: &mut dyn Write) -> io::Result<()> {
        Err(io::Error::new(io::ErrorKind::Unsupported, "a solid is on no map, and has no GeoJSON"))
    }

    fn svg(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut picture = Picture::new(TITLE, &text::facts(&self.report));
        picture.add(picture::views(&self.solid, self.site).map_err(io::Error::other)?);
        picture.write(out)
    }
}
