//! Areas on a grid of pixels, so that the size of a picture does not follow that of its data.

use std::collections::BTreeMap;

use crate::Point;

/// The pixels that some closed lines wind around. Its lower left corner is at the origin.
pub(crate) struct Raster {
    pixel: f64,
    /// For each row, how the winding number changes at each pixel.
    steps: Vec<Vec<i32>>,
}

impl Raster {
    pub(crate) fn new(size: [f64; 2], pixel: f64) -> Self {
        // What is thinner than a pixel is drawn as one.
        let [columns, rows] = size.map(|side| ((side / pixel).round() as usize).max(1));
        Self { pixel, steps: vec![vec![0; columns + 1]; rows] }
    }

    /// Adds an edge of a closed line. The edges may come in any order.
    pub(crate) fn add(&mut self, [from, to]: [[f64; 2]; 2]) {
        // Both directions must round alike, or an edge that two areas share would leave a streak.
        let (low, high, step) = if from[1] < to[1] { (from, to, -1) } else { (to, from, 1) };
        let row = |y: f64| (y / self.pixel).round() as usize;
        let rows = row(low[1])..row(high[1]).min(self.steps.len());
        let slope = (high[0] - low[0]) / (high[1] - low[1]);
        for row in rows {
            let x = low[0] + slope * ((row as f64 + 0.5) * self.pixel - low[1]);
            let steps = &mut self.steps[row];
            let column = ((x / self.pixel + 0.5) as usize).min(steps.len() - 1);
            steps[column] += step;
        }
    }

    /// Rectangles that make up the area, each as high as its run of pixels stays the same.
    pub(crate) fn rectangles(&self) -> Vec<[Point<f64>; 4]> {
        let (mut done, mut growing) = (Vec::new(), BTreeMap::new());
        for (row, steps) in self.steps.iter().map(Vec::as_slice).chain([&[][..]]).enumerate() {
            let grown =
                runs(steps).into_iter().map(|run| (run, growing.remove(&run).unwrap_or(row)));
            let grown = BTreeMap::from_iter(grown);
            for ([left, right], bottom) in std::mem::replace(&mut growing, grown) {
                let corners = [[left, bottom], [right, bottom], [right, row], [left, row]];
                done.push(
                    corners.map(|[x, y]| Point::new(x as f64 * self.pixel, y as f64 * self.pixel)),
                );
            }
        }
        done
    }
}

fn runs(steps: &[i32]) -> Vec<[usize; 2]> {
    let (mut runs, mut start, mut winding) = (Vec::new(), 0, 0);
    for (column, step) in steps.iter().enumerate().filter(|(_, step)| **step != 0) {
        if winding == 0 {
            start = column;
        }
        winding += step;
        if winding == 0 {
            runs.push([start, column]);
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_is_four_rectangles_of_its_area() {
        let mut raster = Raster::new([3.0, 3.0], 0.1);
        for ring in [[[0, 0], [3, 0], [3, 3], [0, 3]], [[1, 1], [1, 2], [2, 2], [2, 1]]] {
            (0..4).for_each(|at| raster.add([at, (at + 1) % 4].map(|it| ring[it].map(f64::from))));
        }
        let areas = raster.rectangles().into_iter().map(|[a, _, c, _]| (c.x - a.x) * (c.y - a.y));
        assert_eq!(Vec::from_iter(areas.map(f64::round)), [3.0, 1.0, 1.0, 3.0]);
    }
}
