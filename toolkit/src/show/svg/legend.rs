//! The column that says what each mark means.

use super::{INK, Layer, RIGHT, Style, WIDTH, shorten};

/// A sample of a mark.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Key<'a> {
    /// A site of this colour.
    Site(&'a str),
    /// A site of this colour that was already open.
    Existing(&'a str),
    /// A dot of this colour and radius.
    Dot(&'a str, f64),
    /// A hollow dot of this radius.
    Ring(f64),
    Line(Style<'a>),
    Area(Style<'a>),
    /// No mark: the text is a heading.
    Heading,
    /// No mark: the text is a remark.
    Note,
}

impl Key<'_> {
    pub(super) fn draw(self, [x, y]: [f64; 2], size: f64, layer: &mut Layer) {
        let outline = |colour| Style::line(INK, (size / 4.0).min(1.6)).filled(colour);
        let square = |r: f64| [[x - r, y - r], [x + r, y - r], [x + r, y + r], [x - r, y + r]];
        match self {
            Self::Site(colour) => {
                let diamond = |r: f64| [[x, y - r], [x + r, y], [x, y + r], [x - r, y]];
                layer.path([diamond(size)], true, Style::line("white", size / 1.7));
                layer.path([diamond(size)], true, outline(colour));
            }
            Self::Existing(colour) => layer.path([square(0.8 * size)], true, outline(colour)),
            Self::Dot(colour, r) => {
                writeln!(layer, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{r:.1}" fill="{colour}"/>"#);
            }
            Self::Ring(r) => {
                let style = Style::line(INK, 1.0).filled("white");
                writeln!(layer, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{r:.1}" {style}/>"#);
            }
            Self::Line(style) => layer.path([[[x - 11.0, y], [x + 11.0, y]]], false, style),
            Self::Area(style) => layer.path([square(size)], true, style),
            Self::Heading | Self::Note => {}
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Legend {
    pub(super) layer: Layer,
    pub(super) height: f64,
}

impl Legend {
    /// Adds a row, with `figure` flush right.
    pub(super) fn add(&mut self, key: Key<'_>, text: &str, figure: &str) {
        let left = RIGHT + 18.0;
        let (indent, font) = match key {
            Key::Heading => (0.0, r#"font-weight="bold""#),
            Key::Note => (0.0, r#"font-style="italic""#),
            _ => (34.0, ""),
        };
        if matches!(key, Key::Heading) && self.height > 0.0 {
            self.height += 12.0;
        }
        let row = if let Key::Dot(_, radius) = key { (2.0 * radius + 4.0).max(20.0) } else { 20.0 };
        let y = self.height + row / 2.0;
        key.draw([left + 13.0, y], 7.0, &mut self.layer);
        let room = if indent > 0.0 { 30usize } else { 36 }.saturating_sub(figure.len() * 3 / 2);
        self.layer.text([left + indent, y + 4.0], font, &shorten(text, room));
        if !figure.is_empty() {
            self.layer.text([WIDTH - 16.0, y + 4.0], r#"text-anchor="end""#, figure);
        }
        self.height += row;
    }
}
