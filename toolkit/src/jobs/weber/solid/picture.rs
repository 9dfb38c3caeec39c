//! A solid and its site in three views to one scale, laid out as in a technical drawing.
//!
//! Each has the solid's shadow, its cross-section through the site, and contours of the cost there.

use std::collections::BTreeSet;
use std::convert::Infallible;

use minisum_core::weber::solid::Costs;
use minisum_verifier::weber::solid::geometry::{Bounds, edges, minus, normal};

use super::posed;
use crate::instance::solid::Solid;
use crate::show::svg::{Coordinates, INK, Key, Map, PALETTE, Style};
use crate::show::{Field, Raster, text};
use crate::{Point, Result};

const SHADOW: Style = Style::line("none", 0.0).filled("#e8e8e8");
const SECTION: Style = Style::line("none", 0.0).filled("#b9d5ec");
const OUTLINE: Style = Style::line(INK, 1.0);
/// How much more than the site a contour costs, from light to dark.
const CONTOURS: [(f64, &str); 4] =
    [(0.01, "#fdae61"), (0.03, "#f98e3c"), (0.1, "#d2530a"), (0.3, "#852d03")];
/// The cost is sampled at so many points of a view. It is smooth, so few are needed.
const SAMPLES: usize = 6_000;
/// The room between two views, as a share of the whole.
const GAP: f64 = 0.1;
const NAMES: [&str; 3] = ["x", "y", "z"];

type Segment = [[f64; 2]; 2];

/// The solid as seen along one axis. Its points count from the lowest corner of the solid's box.
struct View {
    /// The axes that run to the right, upward, and through the page.
    axes: [usize; 3],
    /// Where its lower left corner is on the sheet.
    corner: [f64; 2],
}

pub(super) fn views(solid: &Solid, site: [f64; 3]) -> Result<Map> {
    let points = |corners: &[u32; 3]| corners.map(|corner| solid.vertices[corner as usize]);
    let bounds = Bounds::around(solid.triangles.iter().flat_map(points));
    let local = |at: [f64; 3]| minus(&at, &bounds.low);
    let triangles =
        Vec::from_iter(solid.triangles.iter().map(|corners| points(corners).map(local)));
    let size @ [width, depth, height] = bounds.size();
    let gap = GAP * (depth + width.max(height));
    let views = [
        View { axes: [0, 1, 2], corner: [0.0, height + gap] },
        View { axes: [0, 2, 1], corner: [0.0, 0.0] },
        View { axes: [1, 2, 0], corner: [width + gap, 0.0] },
    ];
    let sheet = [Point::new(0.0, 0.0), Point::new(width + gap + depth, height + gap + depth)];
    let mut map = Map::new(Coordinates::Plane(None), sheet);
    map.key(Key::Site(PALETTE[1]), "Site");
    map.key(Key::Area(OUTLINE.filled("#b9d5ec")), "Solid, cut through the site");
    map.key(Key::Area(SHADOW), "Solid, beyond the cut");
    for view in &views {
        view.draw(&mut map, &triangles, size, local(site));
        let [right, up, _] = view.axes;
        // A label has the digits that the picture can show.
        let decimals = text::decimals(map.pixel_size(), 1);
        let label = view.flat(site).map(|it| text::aligned(it, decimals).replace(',', ""));
        map.site(view.place(view.flat(local(site))), &label.join(", "), PALETTE[1], false);
        map.caption(view.place([0.0, size[up]]), &format!("{} →  {} ↑", NAMES[right], NAMES[up]));
    }

    let (mesh, mut memory) = (posed::mesh(solid)?, posed::memory(solid)?);
    let costs = Costs::new(&mesh, &mut memory).map_err(|error| posed::explain(solid, error))?;
    let fields = views.each_ref().map(|view| view.field(&costs, &bounds, site));
    map.key(Key::Heading, "Mean distance from a site there");
    for (more, colour) in CONTOURS {
        let (level, style) = (costs.at(site) * (1.0 + more), Style::line(colour, 1.4));
        let lines = Vec::from_iter(fields.iter().flat_map(|field| field.contour(level)));
        if !lines.is_empty() {
            map.key(
                Key::Line(style),
                &format!("{} (+{})", text::rounded(level, 4), text::percent(more)),
            );
            map.lines(lines, style);
        }
    }
    Ok(map)
}

impl View {
    fn flat(&self, at: [f64; 3]) -> [f64; 2] {
        [at[self.axes[0]], at[self.axes[1]]]
    }

    fn place(&self, [x, y]: [f64; 2]) -> Point<f64> {
        Point::new(self.corner[0] + x, self.corner[1] + y)
    }

    fn draw(&self, map: &mut Map, triangles: &[[[f64; 3]; 3]], size: [f64; 3], site: [f64; 3]) {
        let (pixel, through) = (map.pixel_size(), self.axes[2]);
        let facing = triangles.iter().filter(|triangle| normal(**triangle)[through] > 0.0);
        let shadow = facing.flat_map(|triangle| edges(triangle.map(|corner| self.flat(corner))));
        let section = self.section(triangles, site[through]);
        let mut fill = |segments: &mut dyn Iterator<Item = Segment>, style| {
            let mut raster = Raster::new(self.flat(size), pixel);
            segments.for_each(|segment| raster.add(segment));
            map.area(
                raster.rectangles().into_iter().map(|it| it.map(|at| self.place([at.x, at.y]))),
                style,
            );
        };
        fill(&mut { shadow }, SHADOW);
        fill(&mut section.iter().copied(), SECTION);
        // On half pixels, a fine outline has no more segments than the picture can show.
        let snapped = section
            .iter()
            .map(|ends| ends.map(|at| at.map(|it| (2.0 * it / pixel).round() as i64)));
        let outline = BTreeSet::from_iter(snapped.filter(|[from, to]| from != to)).into_iter();
        map.lines(
            outline.map(|ends| ends.map(|at| self.place(at.map(|it| it as f64 * pixel / 2.0)))),
            OUTLINE,
        );
    }

    /// The edges of the cross-sections just to either side of a level, as a face may be at it.
    fn section(&self, triangles: &[[[f64; 3]; 3]], level: f64) -> Vec<Segment> {
        let through = self.axes[2];
        let cut = |triangle: [[f64; 3]; 3], is_below: fn(&f64, &f64) -> bool| {
            let piercing = |[low, high]: [[f64; 3]; 2]| {
                let share = (level - low[through]) / (high[through] - low[through]);
                let passes = is_below(&low[through], &level) && !is_below(&high[through], &level);
                passes.then(|| self.flat([0, 1, 2].map(|k| low[k] + share * (high[k] - low[k]))))
            };
            let up = edges(triangle).into_iter().find_map(piercing)?;
            Some([up, edges(triangle).into_iter().find_map(|[a, b]| piercing([b, a]))?])
        };
        triangles.iter().flat_map(|it| [cut(*it, f64::lt), cut(*it, f64::le)]).flatten().collect()
    }

    /// The cost in the plane of the cut, by places on the sheet.
    fn field(&self, costs: &Costs<f64>, bounds: &Bounds, site: [f64; 3]) -> Field {
        let ([right, up, _], [x, y], size) = (self.axes, self.corner, bounds.size());
        let Ok(field) = Field::sample([[x, x + size[right]], [y, y + size[up]]], SAMPLES, |at| {
            let mut point = site;
            (point[right], point[up]) =
                (bounds.low[right] + (at.x - x), bounds.low[up] + (at.y - y));
            Ok::<_, Infallible>(Some(costs.at(point)))
        });
        field
    }
}
