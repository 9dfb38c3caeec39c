//! Streets, in the colours of the sites that serve them.

use std::collections::HashSet;

use super::{FAINT, Key, Layer, Map, PALETTE, Style};
use crate::instance::{Street, Streets};

/// How many of the palette's colours a street may have. The last is a grey, which here means that
/// no site serves it.
pub(super) const COLOURS: usize = PALETTE.len() - 1;

/// Streets are written in whole steps, of which a pixel has so many.
const STEPS: f64 = 4.0;
/// A bend that is nearer than so many pixels to the last one is left out.
const DETAIL: f64 = 2.5;
/// The part of the map that streets should cover, and the widths in pixels that they may have.
const COVERED: f64 = 0.12;
const WIDTHS: [f64; 2] = [0.45, 1.4];

type Pixel = [f64; 2];

/// The way from a node of the streets to its nearest site.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Way {
    /// A position in the plan's sites.
    pub(crate) site: usize,
    pub(crate) distance: f64,
}

/// The streets of a plan.
pub(crate) struct Roads<'a> {
    pub(crate) streets: &'a Streets,
    /// For each node of the network, unless it has no route to a site. It is empty where the
    /// nearest site need not be the one that serves, and all streets are then grey.
    pub(crate) nodes: &'a [Option<Way>],
    /// The longest trip, which may be infinite.
    pub(crate) within: f64,
}

/// A part of a street between two fractions of its length, and the site that serves it.
#[derive(Debug, PartialEq)]
struct Stretch {
    span: [f64; 2],
    site: Option<usize>,
}

impl Roads<'_> {
    /// A trip from within a street leaves it by one of its ends. So the street has a stretch that is
    /// served through each end, and one between them that is out of reach. Any may be empty.
    fn stretches(&self, street: &Street) -> [Stretch; 3] {
        // The way from an end, and the length of the whole street towards it.
        let exit = |node: usize, length: Option<f64>| {
            (*self.nodes.get(node)?).filter(|way| way.distance <= self.within).zip(length)
        };
        let (back, ahead) = (exit(street.from, street.backward), exit(street.to, street.forward));
        let reach = |exit: Option<(Way, f64)>| match exit {
            Some((way, length)) if way.distance + length > self.within => {
                (self.within - way.distance) / length
            }
            Some(_) => 1.0,
            None => 0.0,
        };
        let (mut first, mut last) = (reach(back), 1.0 - reach(ahead));
        if let (Some((from, backward)), Some((to, forward))) = (back, ahead)
            && first > last
        {
            // Where both ways are equally long.
            let both = (forward + backward).max(f64::MIN_POSITIVE);
            first = ((to.distance + forward - from.distance) / both).clamp(last, first);
            last = first;
        }
        let site = |exit: Option<(Way, f64)>| exit.map(|(way, _)| way.site);
        if first == last && site(back) == site(ahead) {
            (first, last) = (1.0, 1.0);
        }
        [([0.0, first], site(back)), ([first, last], None), ([last, 1.0], site(ahead))]
            .map(|(span, site)| Stretch { span, site })
    }
}

impl Map {
    /// Draws the streets that are in view, and explains them in the legend. `colours` has each
    /// site's place in the palette, and `reach` the longest trip in words.
    pub(super) fn streets(&mut self, roads: &Roads<'_>, colours: &[usize], reach: Option<&str>) {
        let bounds = self.frame.bounds();
        let mut pens: [Pen; COLOURS + 1] = Default::default();
        for street in &roads.streets.pieces {
            let line =
                Vec::from_iter(roads.streets.line(street).iter().map(|at| self.frame.pixel(*at)));
            for Stretch { span, site } in roads.stretches(street) {
                let pen = &mut pens[site.map_or(COLOURS, |site| colours[site])];
                for ends in thinned(&part(&line, span)).windows(2) {
                    if !self.frame.is_cut_between(ends[0], ends[1])
                        && let Some(ends) = clipped([ends[0], ends[1]], bounds)
                    {
                        pen.draw(ends);
                    }
                }
            }
        }
        let area = (bounds[2] - bounds[0]) * (bounds[3] - bounds[1]);
        let length: f64 = pens.iter().map(|pen| pen.length).sum();
        let width = (COVERED * area / length).clamp(WIDTHS[0], WIDTHS[1]);
        let scale = 1.0 / STEPS;
        writeln!(self.below, r#"<g transform="scale({scale})" stroke-linecap="round">"#);
        // The grey lies lowest.
        for (colour, pen) in pens.iter().enumerate().rev() {
            if !pen.drawn.is_empty() {
                let name = if colour == COLOURS { FAINT } else { PALETTE[colour] };
                let style = Style::line(name, (10.0 * STEPS * width).round() / 10.0);
                writeln!(self.below, r#"<path {style} d="{}"/>"#, pen.path.0);
            }
        }
        writeln!(self.below, "</g>");

        self.credit = roads.streets.credit;
        if roads.nodes.is_empty() {
            return;
        }
        self.key(Key::Heading, "Streets, in their site's colour");
        let served = reach.map_or("by the nearest site".into(), |reach| format!("within {reach}"));
        self.key(Key::Line(Style::line(PALETTE[0], 2.0)), &served);
        if !pens[COLOURS].drawn.is_empty() {
            let unserved = if reach.is_some() { "out of reach" } else { "no route to a site" };
            self.key(Key::Line(Style::line(FAINT, 2.0)), unserved);
        }
    }
}

/// One path, in relative steps, which take far less room than coordinates.
#[derive(Default)]
struct Pen {
    path: Layer,
    at: [i32; 2],
    /// Each segment is drawn once, which bounds the file's size.
    drawn: HashSet<[[i32; 2]; 2]>,
    /// In pixels.
    length: f64,
}

impl Pen {
    fn draw(&mut self, ends: [Pixel; 2]) {
        let [from, to] = ends.map(|at| at.map(|it| (it * STEPS).round() as i32));
        if from == to || !self.drawn.insert([from.min(to), from.max(to)]) {
            return;
        }
        // After a move, further pairs of numbers are lines.
        if from != self.at || self.path.0.is_empty() {
            write!(self.path, "m{} {}", from[0] - self.at[0], from[1] - self.at[1]);
        }
        for step in [to[0] - from[0], to[1] - from[1]] {
            write!(self.path, "{}{step}", if step < 0 { "" } else { " " });
        }
        self.at = to;
        self.length += distance(ends[0], ends[1]);
    }
}

fn distance(from: Pixel, to: Pixel) -> f64 {
    let [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    (dx * dx + dy * dy).sqrt()
}

fn between(from: Pixel, to: Pixel, fraction: f64) -> Pixel {
    [0, 1].map(|axis| from[axis] + fraction * (to[axis] - from[axis]))
}

/// The part of a line between two fractions of its length.
fn part(line: &[Pixel], span: [f64; 2]) -> Vec<Pixel> {
    let total: f64 = line.windows(2).map(|ends| distance(ends[0], ends[1])).sum();
    let ([start, end], mut passed) = (span.map(|fraction| fraction * total), 0.0);
    let mut part = Vec::new();
    for ends in line.windows(2) {
        let length = distance(ends[0], ends[1]);
        let (first, last) = ((start - passed).max(0.0), (end - passed).min(length));
        if first < last {
            if part.is_empty() {
                part.push(between(ends[0], ends[1], first / length));
            }
            part.push(between(ends[0], ends[1], last / length));
        }
        passed += length;
    }
    part
}

/// A line with both its ends, but without bends that are too small to see.
fn thinned(line: &[Pixel]) -> Vec<Pixel> {
    let mut kept: Vec<Pixel> = Vec::new();
    for (index, &at) in line.iter().enumerate() {
        if index + 1 == line.len() || kept.last().is_none_or(|&last| distance(last, at) >= DETAIL) {
            kept.push(at);
        }
    }
    kept
}

/// What a box shows of a segment, by Liang and Barsky's method.
fn clipped([from, to]: [Pixel; 2], [left, top, right, bottom]: [f64; 4]) -> Option<[Pixel; 2]> {
    let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
    for (axis, low, high) in [(0, left, right), (1, top, bottom)] {
        let step = to[axis] - from[axis];
        if step != 0.0 {
            let [a, b] = [low, high].map(|side| (side - from[axis]) / step);
            (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
        } else if !(low..=high).contains(&from[axis]) {
            return None;
        }
    }
    (enters < leaves).then(|| [enters, leaves].map(|fraction| between(from, to, fraction)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The stretches of a street whose ends are 1 from site 0, and 3 from site 1.
    fn split(lengths: [Option<f64>; 2], within: f64) -> Vec<([f64; 2], Option<usize>)> {
        let nodes = [Way { site: 0, distance: 1.0 }, Way { site: 1, distance: 3.0 }].map(Some);
        let street =
            Street { from: 0, to: 1, forward: lengths[0], backward: lengths[1], line: 0..0 };
        let all = Roads { streets: &Streets::default(), nodes: &nodes, within }.stretches(&street);
        all.into_iter().filter(|it| it.span[0] < it.span[1]).map(|it| (it.span, it.site)).collect()
    }

    #[test]
    fn a_street_is_split_where_both_ways_are_equally_long() {
        let even = [([0.0, 0.625], Some(0)), ([0.625, 1.0], Some(1))];
        assert_eq!(split([Some(8.0); 2], f64::INFINITY), even);
        let uphill = [([0.0, 0.5], Some(0)), ([0.5, 1.0], Some(1))];
        assert_eq!(split([Some(2.0), Some(6.0)], f64::INFINITY), uphill);
    }

    #[test]
    fn a_street_is_grey_beyond_the_radius() {
        let both = [([0.0, 0.375], Some(0)), ([0.375, 0.875], None), ([0.875, 1.0], Some(1))];
        assert_eq!(split([Some(8.0); 2], 4.0), both);
        assert_eq!(split([Some(8.0); 2], 2.0), [([0.0, 0.125], Some(0)), ([0.125, 1.0], None)]);
        assert_eq!(split([Some(8.0); 2], 0.5), [([0.0, 1.0], None)]);
    }

    #[test]
    fn a_one_way_street_is_served_through_its_exit() {
        assert_eq!(split([Some(8.0), None], f64::INFINITY), [([0.0, 1.0], Some(1))]);
        assert_eq!(split([Some(8.0), None], 5.0), [([0.0, 0.75], None), ([0.75, 1.0], Some(1))]);
    }

    #[test]
    fn a_line_is_cut_by_length_and_at_the_edge_of_the_map() {
        let line = [[0.0, 0.0], [4.0, 0.0], [4.0, 4.0]];
        assert_eq!(part(&line, [0.25, 0.75]), [[2.0, 0.0], [4.0, 0.0], [4.0, 2.0]]);
        let bounds = [0.0, 0.0, 4.0, 4.0];
        assert_eq!(clipped([[-2.0, 0.0], [6.0, 4.0]], bounds), Some([[0.0, 1.0], [4.0, 3.0]]));
        assert_eq!(clipped([[5.0, 0.0], [5.0, 4.0]], bounds), None);
        assert_eq!(clipped([[3.0, -2.0], [6.0, 1.0]], bounds), None);
    }
}
