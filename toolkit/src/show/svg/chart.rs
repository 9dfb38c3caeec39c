//! Line charts and bar charts.

use super::legend::{Key, Legend};
use super::{FAINT, INK, Layer, MARGIN, PALETTE, Panel, RIGHT, Style, round_number, shorten};
use crate::base::span;
use crate::show::text;

const LEFT: f64 = 96.0;
const TOP: f64 = 28.0;
const BOTTOM: f64 = 260.0;

/// What one direction of a chart measures.
#[derive(Clone, Debug)]
pub(crate) struct Axis {
    title: String,
    low: f64,
    high: f64,
    whole: bool,
}

impl Axis {
    /// An axis that reaches all finite `values`. Chain a 0 to them to start from zero.
    pub(crate) fn new(title: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let [low, high] = span(values);
        let flat = high - low <= 1e-9 * high.abs();
        let high = if flat { low + if low == 0.0 { 1.0 } else { 0.1 * low.abs() } } else { high };
        Self { title: title.to_owned(), low, high, whole: false }
    }

    /// Puts ticks at whole numbers only.
    pub(crate) fn whole(self) -> Self {
        Self { whole: true, ..self }
    }

    fn fraction(&self, value: f64) -> f64 {
        (value - self.low) / (self.high - self.low)
    }

    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let step = round_number((self.high - self.low) / 3.5);
        let step = if self.whole { step.max(1.0) } else { step };
        let first = (self.low / step - 1e-9).ceil();
        let values = (0..12).map(move |count| (first + f64::from(count)) * step);
        values.filter(move |value| *value <= self.high + step * 1e-9).map(|v| (v, compact(v)))
    }
}

/// A round number in few characters.
fn compact(value: f64) -> String {
    let scale = [(1e12, "T"), (1e9, "G"), (1e6, "M")].into_iter().find(|at| value.abs() >= at.0);
    match scale {
        _ if value.abs() >= 1e15 => format!("{value:.2e}"),
        Some((scale, prefix)) => format!("{} {prefix}", text::number(value / scale)),
        None => text::rounded(value, 10),
    }
}

/// Lines over a grid, with a legend.
pub(crate) struct Chart {
    x: Axis,
    y: Axis,
    layer: Layer,
    legend: Legend,
}

impl Chart {
    pub(crate) fn new(x: Axis, y: Axis) -> Self {
        let mut layer = Layer::default();
        let legend = Legend { height: TOP, ..Legend::default() };
        layer.text([MARGIN, 12.0], r#"font-weight="bold""#, &y.title);
        layer.text([LEFT.midpoint(RIGHT), BOTTOM + 36.0], r#"text-anchor="middle""#, &x.title);
        let mut chart = Self { x, y, layer: Layer::default(), legend };
        for (value, label) in chart.y.ticks() {
            let [_, y] = chart.pixel((0.0, value));
            layer.path([[[LEFT, y], [RIGHT, y]]], false, Style::line(FAINT, 0.6));
            layer.text([LEFT - 8.0, y + 4.0], r#"text-anchor="end""#, &label);
        }
        for (value, label) in chart.x.ticks() {
            let [x, _] = chart.pixel((value, 0.0));
            layer.path([[[x, BOTTOM], [x, BOTTOM + 5.0]]], false, Style::line(INK, 1.0));
            layer.text([x, BOTTOM + 18.0], r#"text-anchor="middle""#, &label);
        }
        layer.path([[[LEFT, TOP], [LEFT, BOTTOM], [RIGHT, BOTTOM]]], false, Style::line(INK, 1.0));
        chart.layer = layer;
        chart
    }

    fn pixel(&self, (x, y): (f64, f64)) -> [f64; 2] {
        [LEFT + (RIGHT - LEFT) * self.x.fraction(x), BOTTOM - (BOTTOM - TOP) * self.y.fraction(y)]
    }

    /// Draws a named line through the finite points, and marks them if they are few.
    pub(crate) fn line(
        &mut self,
        name: &str,
        points: impl IntoIterator<Item = (f64, f64)>,
        style: Style<'_>,
    ) {
        let finite = points.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite());
        let pixels: Vec<_> = finite.map(|point| self.pixel(point)).collect();
        for at in pixels.iter().filter(|_| pixels.len() <= 30) {
            Key::Dot(style.stroke, 2.5).draw(*at, 0.0, &mut self.layer);
        }
        self.layer.path([pixels], false, style);
        self.legend.add(Key::Line(style), name, "");
    }
}

impl From<Chart> for Panel {
    fn from(mut chart: Chart) -> Self {
        chart.layer.0 += &chart.legend.layer.0;
        Self { layer: chart.layer, height: BOTTOM + 40.0 }
    }
}

pub(crate) struct Bar {
    pub(crate) name: String,
    pub(crate) value: f64,
    /// The most that it could be, which is drawn as a frame.
    pub(crate) limit: Option<f64>,
}

/// The bars, longest first. Past 50, the rest are summed up in a line.
/// A hollow bar for the `unserved` comes last.
pub(crate) fn bars(title: &str, mut bars: Vec<Bar>, unserved: Option<f64>) -> Panel {
    const SHOWN: usize = 50;
    const START: f64 = 220.0;
    bars.sort_by(|a, b| b.value.total_cmp(&a.value));
    let lengths = bars.iter().take(SHOWN).map(|bar| bar.limit.unwrap_or(bar.value));
    let longest = lengths.chain(unserved).fold(f64::MIN_POSITIVE, f64::max);
    // A limit makes the figure twice as long.
    let room = if bars.iter().any(|bar| bar.limit.is_some()) { 580.0 } else { 640.0 };
    let mut layer = Layer::default();
    layer.text([MARGIN, 12.0], r#"font-weight="bold""#, title);
    let draw = |layer: &mut Layer, y: f64, Bar { name, value, limit }: &Bar, style| {
        let mut rectangle = |length: f64, style| {
            let end = START + room * (length / longest);
            layer.path([[[START, y], [end, y], [end, y + 15.0], [START, y + 15.0]]], true, style);
            end
        };
        let (mut end, mut figure) = (rectangle(*value, style), text::number(*value));
        if let Some(limit) = *limit {
            end = rectangle(limit, Style::line(INK, 1.0));
            figure += &format!(" of {}", text::number(limit));
        }
        layer.text([START - 8.0, y + 12.0], r#"text-anchor="end""#, &shorten(name, 28));
        layer.text([end + 6.0, y + 12.0], "", &figure);
    };
    let mut y = TOP;
    for bar in bars.iter().take(SHOWN) {
        draw(&mut layer, y, bar, Style::line(PALETTE[0], 0.5).filled(PALETTE[0]));
        y += 20.0;
    }
    if let Some(rest) = bars.get(SHOWN..).filter(|rest| !rest.is_empty()) {
        let sum = text::number(rest.iter().map(|bar| bar.value).sum());
        let note = format!("and {} more, with {sum} in all", text::number(rest.len() as f64));
        layer.text([START, y + 12.0], r#"font-style="italic""#, &note);
        y += 20.0;
    }
    if let Some(value) = unserved {
        let bar = Bar { name: "(unserved)".into(), value, limit: None };
        draw(&mut layer, y + 8.0, &bar, Style::line(INK, 1.0));
        y += 28.0;
    }
    Panel { layer, height: y }
}
