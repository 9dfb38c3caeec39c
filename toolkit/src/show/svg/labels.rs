//! Names beside marks, placed so that none covers another.

use unicode_width::UnicodeWidthStr;

use super::{Layer, shorten};

/// More would hide the map.
const MOST: usize = 60;
const LINE: f64 = 14.0;
const CHARACTER: f64 = 6.9;

/// Left, top, right and bottom.
type Rectangle = [f64; 4];

fn overlap(a: &Rectangle, b: &Rectangle) -> bool {
    a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3]
}

/// Labels the marks in order, where there is room, and returns how many got none.
pub(super) fn place(
    marks: &[([f64; 2], &str)],
    radius: f64,
    bounds: Rectangle,
    layer: &mut Layer,
) -> usize {
    let around = |[x, y]: [f64; 2]| [x - radius, y - radius, x + radius, y + radius];
    // Among very many marks there is no free room, so labels may cover them.
    let avoided = if marks.len() <= 5 * MOST { marks } else { &[] };
    let mut taken: Vec<_> = avoided.iter().map(|mark| around(mark.0)).collect();
    let named = || marks.iter().filter(|mark| !mark.1.is_empty());
    let mut placed = 0;
    for &([x, y], name) in named().take(if avoided.is_empty() { MOST / 2 } else { MOST }) {
        let name = shorten(name, 28);
        let width = CHARACTER * name.width() as f64;
        let is_free = |spot: &(Rectangle, f64)| {
            let [left, top, right, bottom] = spot.0;
            (left >= bounds[0] && top >= bounds[1] && right <= bounds[2] && bottom <= bounds[3])
                && !taken.iter().any(|other| overlap(&spot.0, other))
        };
        let sides = [(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)];
        let spot = |(dx, dy): (i8, i8)| {
            let (dx, dy, gap) = (f64::from(dx), f64::from(dy), radius + 2.0);
            let left = x + dx * gap + (dx - 1.0) * width / 2.0;
            let top = y + dy * gap + (dy - 1.0) * LINE / 2.0;
            ([left, top, left + width, top + LINE], dx)
        };
        let Some((spot, dx)) = sides.map(spot).into_iter().find(is_free) else { continue };
        let anchor = ["end", "middle", "start"][(dx + 1.0) as usize];
        let at = [x + dx * (radius + 2.0), spot[3] - 3.0];
        let font = format!(r#"text-anchor="{anchor}" font-weight="bold""#);
        layer.text(at, &format!(r#"{font} stroke="white" stroke-width="3.5" opacity=".9""#), &name);
        layer.text(at, &font, &name);
        taken.push(spot);
        placed += 1;
    }
    named().count() - placed
}
