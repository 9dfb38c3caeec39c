//! Lines of equal value, by marching squares.

use crate::Point;

/// Values on a grid. A missing value is outside the region.
pub(crate) struct Field {
    columns: usize,
    samples: Vec<(Point<f64>, Option<f64>)>,
}

impl Field {
    /// Samples a box at about so many points.
    pub(crate) fn sample<E>(
        [[west, east], [south, north]]: [[f64; 2]; 2],
        count: usize,
        mut value: impl FnMut(Point<f64>) -> Result<Option<f64>, E>,
    ) -> Result<Self, E> {
        let columns = (count as f64 * (east - west) / (north - south)).sqrt() as usize;
        let columns = columns.clamp(2, count / 2);
        let rows = count / columns;
        let between = |low: f64, high: f64, at: usize, of: usize| {
            low + (high - low) * at as f64 / (of - 1) as f64
        };
        let samples = (0..rows * columns).map(|index| {
            let at = Point::new(
                between(west, east, index % columns, columns),
                between(south, north, index / columns, rows),
            );
            Ok((at, value(at)?))
        });
        Ok(Self { columns, samples: samples.collect::<Result<_, E>>()? })
    }

    pub(crate) fn contour(&self, level: f64) -> Vec<[Point<f64>; 2]> {
        let mut segments = Vec::new();
        for corner in
            (0..self.samples.len() - self.columns).filter(|at| (at + 1) % self.columns > 0)
        {
            let square =
                [0, 1, self.columns + 1, self.columns].map(|step| self.samples[corner + step]);
            let crossing = |side: usize| {
                let ((a, from), (b, to)) = (square[side], square[(side + 1) % 4]);
                let (from, to) = (from? - level, to? - level);
                let share = ((from < 0.0) != (to < 0.0)).then(|| from / (from - to))?;
                Some(Point::new(a.x + share * (b.x - a.x), a.y + share * (b.y - a.y)))
            };
            segments.extend(Vec::from_iter((0..4).filter_map(crossing)).as_chunks::<2>().0);
        }
        segments
    }
}
