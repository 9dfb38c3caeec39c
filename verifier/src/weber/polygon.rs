//! Cutting polygons, and integrating over them.
//!
//! A polygon need not be convex. Its parts may then run back and forth along a cut, which changes
//! no integral. One that runs clockwise counts negatively.

use super::number::{Number, least};
use crate::Stop;

/// Cutting a polygon with fewer corners and sources takes too little time to ask the clock.
const SMALL: usize = 16;

#[derive(Clone, Debug, Default)]
pub(super) struct Polygon<N>(pub(super) Vec<[N; 2]>);

/// A point from which travel goes on, and what it cost to get there.
#[derive(Clone, Debug)]
pub(super) struct Source<N> {
    pub(super) at: [N; 2],
    pub(super) cost: N,
}

impl<N: Number> Source<N> {
    pub(super) fn to(&self, [x, y]: &[N; 2]) -> N {
        self.cost.clone() + self.at[0].apart(x) + self.at[1].apart(y)
    }
}

impl<N: Number> Polygon<N> {
    /// The least and the greatest coordinate along an axis.
    pub(super) fn span(&self, axis: usize) -> [N; 2] {
        let values = || self.0.iter().map(|corner| &corner[axis]);
        let low = least(values());
        let high = values().reduce(|a, b| if b > a { b } else { a });
        [low, high].map(|end| end.cloned().unwrap_or_default())
    }

    /// The closed parts where a linear function is not positive, and not negative.
    pub(super) fn split(&self, height: impl Fn(&[N; 2]) -> N) -> [Self; 2] {
        self.split_then(height, |_| {})
    }

    /// The parts on either side of a line across an axis.
    pub(super) fn split_at(&self, axis: usize, place: &N) -> [Self; 2] {
        self.split_then(|corner| corner[axis].minus(place), |cut| cut[axis] = place.clone())
    }

    fn split_then(&self, height: impl Fn(&[N; 2]) -> N, mend: impl Fn(&mut [N; 2])) -> [Self; 2] {
        let (mut parts, zero) = ([Self::default(), Self::default()], N::default());
        let Some(mut last) = self.0.last().map(|corner| (corner, height(corner))) else {
            return parts;
        };
        for corner in &self.0 {
            let ((start, from), to) = (last, height(corner));
            if (from < zero && to > zero) || (from > zero && to < zero) {
                let share = from.clone() / from.minus(&to);
                let mut cut = [0, 1].map(|k| {
                    let (a, b) = (&start[k], &corner[k]);
                    let place = a.clone() + b.minus(a) * share.clone();
                    // If rounding took it past an end, it would undo an earlier cut, for ever.
                    if a < b { place.within(a, b) } else { place.within(b, a) }
                });
                mend(&mut cut);
                parts.iter_mut().for_each(|part| part.0.push(cut.clone()));
            }
            for (part, is_in) in parts.iter_mut().zip([to <= zero, to >= zero]) {
                part.0.extend(is_in.then(|| corner.clone()));
            }
            last = (corner, to);
        }
        parts
    }

    /// The integral of a linear function.
    pub(super) fn integral(&self, value: impl Fn(&[N; 2]) -> N) -> N {
        let Some((first, rest)) = self.0.split_first() else { return N::default() };
        let (base, mut sum) = (value(first), N::default());
        let mut spokes = rest.iter().map(|at| ([0, 1].map(|k| at[k].minus(&first[k])), value(at)));
        let mut last = spokes.next().unwrap_or_default();
        for next in spokes {
            let ([ax, ay], a) = std::mem::replace(&mut last, next.clone());
            let ([bx, by], b) = next;
            sum = sum + (ax * by - ay * bx) * (base.clone() + a + b);
        }
        sum / N::of(6.0)
    }

    /// Integrates the least cost from any of the sources, and gives the result in pieces.
    pub(super) fn cheapest(&self, sources: &[Source<N>], stop: &Stop, add: &mut dyn FnMut(N)) {
        if self.0.len() < 3 || self.0.len() + sources.len() > SMALL && stop.is_due() {
            return;
        }
        let spans @ [[west, east], [south, north]] = &[0, 1].map(|axis| self.span(axis));
        let nearest =
            |it: &Source<N>| it.to(&[it.at[0].within(west, east), it.at[1].within(south, north)]);
        let farthest = |it: &Source<N>| {
            let far = |k: usize| {
                let [low, high] = &spans[k];
                (if it.at[k].apart(low) > it.at[k].apart(high) { low } else { high }).clone()
            };
            it.to(&[far(0), far(1)])
        };
        let enough = least(sources.iter().map(farthest));
        let rivals =
            Vec::from_iter(sources.iter().filter(|it| Some(nearest(it)) <= enough).cloned());
        for (axis, [low, high]) in spans.iter().enumerate() {
            let places = rivals.iter().map(|source| &source.at[axis]);
            let inside = Vec::from_iter(places.filter(|place| low < *place && *place < high));
            if let Some(place) = inside.get(inside.len() / 2) {
                let parts = self.split_at(axis, place);
                return parts.iter().for_each(|part| part.cheapest(&rivals, stop, add));
            }
        }
        if let Some((first, rest)) = rivals.split_first() {
            self.lower_envelope(first, rest, add);
        }
    }

    /// As `cheapest`, where the cost from each source is linear.
    fn lower_envelope(&self, best: &Source<N>, rest: &[Source<N>], add: &mut dyn FnMut(N)) {
        let Some((rival, rest)) = rest.split_first() else {
            return add(self.integral(|at| best.to(at)));
        };
        // What is the same at every corner is rounded once. Otherwise a tie may come out both ways
        // at will, and the two parts overlap.
        let along = |axis: usize, at: &N| best.at[axis].apart(at) - rival.at[axis].apart(at);
        let (mut fixed, mut varies) = (best.cost.minus(&rival.cost), Vec::new());
        for axis in 0..2 {
            let [low, _] = self.span(axis);
            match (best.at[axis] <= low) == (rival.at[axis] <= low) {
                true => fixed = fixed + along(axis, &low),
                false => varies.push(axis),
            }
        }
        let lead =
            |at: &[N; 2]| varies.iter().fold(fixed.clone(), |sum, &k| sum + along(k, &at[k]));
        if self.0.iter().all(|at| lead(at) <= N::default()) {
            return self.lower_envelope(best, rest, add);
        }
        for (part, winner) in self.split(lead).iter().zip([best, rival]) {
            if part.0.len() > 2 {
                part.lower_envelope(winner, rest, add);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_square_is_served_once_by_two_sources_that_tie_all_over_it() {
        for step in 0..200 {
            let shift = f64::from(step) / 70.0;
            let square = Polygon(vec![[1.1, 1.3], [2.1, 1.3], [2.1, 2.3], [1.1, 2.3]]);
            let sources = [[-shift, 0.0], [0.0, -shift]].map(|at| Source { at, cost: 0.7 });
            let mut sum = 0.0;
            square.cheapest(&sources, &Stop::default(), &mut |piece| sum += piece);
            assert!((sum - (0.7 + shift + 1.6 + 1.8)).abs() < 1e-12, "{sum} at {shift}");
        }
    }

    #[test]
    fn a_cut_never_widens_a_polygon() {
        // 0.7 + (0.1 − 0.7) is below 0.1 in doubles.
        let triangle = Polygon(vec![[-1.0, 0.7], [1e-20, 0.1], [1e-20, 0.7]]);
        for part in triangle.split_at(0, &0.0) {
            assert_eq!(part.span(1), [0.1, 0.7]);
        }
    }
}
