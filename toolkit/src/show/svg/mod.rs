//! Pictures: a heading above maps and charts, in colours that colour-blind readers can tell apart.
//!
//! A job fills a [`Map`], a [`Chart`] or [`bars`] in its own coordinates, adds each to a
//! [`Picture`] and writes that. All text is escaped here.

mod chart;
mod frame;
mod labels;
mod legend;
mod map;
mod plan;
mod reach;
mod streets;

use std::fmt::{self, Display};
use std::io::{self, Write};

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

pub(crate) use chart::{Axis, Bar, Chart, bars};
pub(crate) use frame::Coordinates;
pub(crate) use legend::Key;
pub(crate) use map::Map;
pub(crate) use plan::{Filling, Territories};
pub(crate) use reach::Reach;
pub(crate) use streets::{Roads, Way};

use super::text;

const WIDTH: f64 = 1000.0;
const MARGIN: f64 = 24.0;
/// Where maps and charts end, and their legends begin.
const RIGHT: f64 = 750.0;

/// The colour of text and outlines.
pub(crate) const INK: &str = "#222222";
/// The colour of grids and other background.
pub(crate) const FAINT: &str = "#cccccc";
/// Six of Okabe and Ito's colours for colour-blind readers, then an indigo and a grey.
pub(crate) const PALETTE: [&str; 8] =
    ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288", "#999999"];

/// A colour from pale at 0 to dark blue at 1, for ordered values.
pub(crate) fn ramp(fraction: f64) -> String {
    let mix = |from: f64, to: f64| (from + (to - from) * fraction.clamp(0.0, 1.0)) as u8;
    format!("#{:02x}{:02x}{:02x}", mix(222.0, 8.0), mix(235.0, 48.0), mix(247.0, 107.0))
}

/// How a line or an area is drawn. Colours are ours, never a user's.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style<'a> {
    fill: &'a str,
    stroke: &'a str,
    width: f64,
    dashed: bool,
}

impl<'a> Style<'a> {
    /// A line, whose width is in pixels.
    pub(crate) const fn line(stroke: &'a str, width: f64) -> Self {
        Self { fill: "none", stroke, width, dashed: false }
    }

    pub(crate) const fn filled(self, fill: &'a str) -> Self {
        Self { fill, ..self }
    }

    pub(crate) const fn dashed(self) -> Self {
        Self { dashed: true, ..self }
    }
}

impl Display for Style<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { fill, stroke, width, dashed } = self;
        write!(f, r#"fill="{fill}" stroke="{stroke}" stroke-width="{width}""#)?;
        f.write_str(if *dashed { r#" stroke-dasharray="6 4""# } else { "" })
    }
}

/// SVG elements as text.
#[derive(Clone, Debug, Default)]
struct Layer(String);

impl Layer {
    /// The target of `write!`, which cannot fail here.
    fn write_fmt(&mut self, arguments: fmt::Arguments<'_>) {
        let _ = fmt::Write::write_fmt(&mut self.0, arguments);
    }

    fn text(&mut self, [x, y]: [f64; 2], attributes: &str, text: &str) {
        writeln!(self, r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#, escape(text));
    }

    /// One element for lines through pixels, leaving out steps too small to see.
    fn path(
        &mut self,
        lines: impl IntoIterator<Item = impl IntoIterator<Item = [f64; 2]>>,
        closed: bool,
        style: Style<'_>,
    ) {
        write!(self, r#"<path {style} d=""#);
        for line in lines {
            let mut last: Option<[f64; 2]> = None;
            for [x, y] in line.into_iter().filter(|at| at.iter().all(|c| c.is_finite())) {
                if last.is_none_or(|[a, b]| (x - a).abs() + (y - b).abs() >= 0.3) {
                    write!(self, "{}{x:.1} {y:.1}", if last.is_none() { 'M' } else { 'L' });
                    last = Some([x, y]);
                }
            }
            write!(self, "{}", if closed && last.is_some() { "Z" } else { "" });
        }
        writeln!(self, r#""/>"#);
    }
}

/// A finished map or chart.
pub(crate) struct Panel {
    layer: Layer,
    height: f64,
}

/// A page of panels, one below another.
pub(crate) struct Picture {
    title: String,
    body: Layer,
    height: f64,
}

impl Picture {
    /// A picture with a title and, under it, a line of `facts`, which wraps between them.
    pub(crate) fn new(title: &str, facts: &[String]) -> Self {
        let mut body = Layer::default();
        body.text([MARGIN, 38.0], r#"font-size="20" font-weight="bold""#, &shorten(title, 84));
        let mut lines: Vec<String> = Vec::new();
        for fact in facts {
            match lines.last_mut().filter(|line| line.width() + fact.width() < 128) {
                Some(line) => line.extend([" · ", fact]),
                None => lines.push(fact.clone()),
            }
        }
        let mut height = 42.0;
        for line in lines {
            height += 20.0;
            body.text([MARGIN, height], r#"font-size="14""#, &line);
        }
        Self { title: title.to_owned(), body, height: height + 16.0 }
    }

    pub(crate) fn add(&mut self, panel: impl Into<Panel>) {
        let Panel { layer, height } = panel.into();
        writeln!(self.body, "<g transform=\"translate(0 {:.0})\">\n{}</g>", self.height, layer.0);
        self.height += height + MARGIN;
    }

    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (height, title, body) = (self.height.ceil(), escape(&self.title), &self.body.0);
        write!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img">
<title>{title}</title>
<rect width="100%" height="100%" fill="white"/>
<g font-family="Helvetica, Arial, sans-serif" font-size="12" fill="{INK}" fill-rule="evenodd" stroke-linejoin="round">
{body}</g>
</svg>
"#
        )
    }
}

fn escape(text: &str) -> String {
    let safe = text::safe(text);
    safe.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Text that is at most so many characters wide.
fn shorten(text: &str, most: usize) -> String {
    let text = text::safe(text);
    if text.width() <= most {
        return text.into_owned();
    }
    let mut width = 0;
    let fits = |c: &char| {
        width += c.width().unwrap_or(0);
        width < most
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

/// The largest of 1, 2 and 5 times a power of ten that is at most `value`.
fn round_number(value: f64) -> f64 {
    let power = 10f64.powf(value.log10().floor());
    [5.0, 2.0].into_iter().map(|digit| digit * power).find(|n| *n <= value).unwrap_or(power)
}
