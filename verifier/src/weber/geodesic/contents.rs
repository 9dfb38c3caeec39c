//! The demand in each face, and what it costs to serve from some sources.

use rayon::prelude::*;

use super::DemandMap;
use super::map::{Strip, height};
use crate::Stop;
use crate::weber::number::{Number, least, relative};
use crate::weber::polygon::{Polygon, Source};

/// Demand in a face. As for its sources, x is counted from its left portal.
pub(super) enum Item<N> {
    /// The part of the face under a strip, with the sign of its density. The corners run
    /// counter-clockwise from the left end of the floor.
    Strip {
        ring: usize,
        sign: f64,
        corners: [[N; 2]; 4],
    },
    Customer {
        index: usize,
        at: [N; 2],
    },
}

/// The items, face after face.
pub(super) struct Contents<N> {
    items: Vec<Item<N>>,
    starts: Vec<usize>,
}

impl<N: Number> Contents<N> {
    pub(super) fn new(demand: &DemandMap) -> Self {
        let (map, base) = (&demand.map, demand.problem.origin[1]);
        let counts = |strip: &&Strip| {
            strip.edge.id != map.faces[strip.face].edges[0].id
                && *demand.densities[strip.ring] > 0u32
        };
        let strip = |&Strip { face, ref edge, ring, x }: &Strip| {
            let (left, floor) = (map.faces[face].x[0], &map.faces[face].edges[0]);
            let corners = [(x[0], floor), (x[1], floor), (x[1], edge), (x[0], edge)]
                .map(|(x, edge)| [N::of(x) - N::of(left), height(edge, x, base)]);
            (face, Item::Strip { ring, sign: f64::from(-edge.rise), corners })
        };
        let mut items: Vec<_> = map.strips.par_iter().filter(counts).map(strip).collect();
        items.extend(demand.places().enumerate().map(|(index, (face, at, _))| {
            (face, Item::Customer { index, at: relative(at, [map.faces[face].x[0], base]) })
        }));
        items.sort_by_key(|(face, _)| *face);
        let starts = (0..=map.faces.len()).map(|face| items.partition_point(|it| it.0 < face));
        Self { starts: starts.collect(), items: items.into_iter().map(|(_, item)| item).collect() }
    }

    pub(super) fn of(&self, face: usize) -> &[Item<N>] {
        &self.items[self.starts[face]..self.starts[face + 1]]
    }
}

impl<N: Number> Item<N> {
    /// The distance to a customer or its integral over a strip, without the weight or the density;
    /// and in how many pieces that was taken. The sources must be in order of height, and none may
    /// be redundant.
    pub(super) fn cost(&self, sources: &[Source<N>], stop: &Stop) -> (N, usize) {
        let (corners, sign) = match self {
            Self::Strip { corners, sign, .. } => (corners, N::of(*sign)),
            Self::Customer { at, .. } => {
                return (least(sources.iter().map(|it| it.to(at))).unwrap_or_default(), 1);
            }
        };
        if let [first, rest @ ..] = sources
            && rest.iter().all(|source| source.at[0] == first.at[0])
            && (first.at[0] <= corners[0][0] || first.at[0] >= corners[1][0])
        {
            return (from_one_side(corners, first, rest) * sign, 1 + 2 * rest.len());
        }
        let (mut sum, mut pieces) = (N::default(), 1);
        Polygon(corners.to_vec()).cheapest(sources, stop, &mut |piece| {
            (sum, pieces) = (sum.clone() + piece, pieces + 1)
        });
        (sum * sign, pieces)
    }
}

/// The integral over a trapezoid from sources on one vertical line beside it.
///
/// On that line, the least cost has a valley at each source and a ridge between each two. So it is
/// a constant, plus the distance to each valley, less that to each ridge.
fn from_one_side<N: Number>(
    [a, b, c, d]: &[[N; 2]; 4],
    first: &Source<N>,
    rest: &[Source<N>],
) -> N {
    // Each term is six times a mean over x.
    let to_level = |y: &N| {
        signed_square(d[1].minus(y), c[1].minus(y)) - signed_square(a[1].minus(y), b[1].minus(y))
    };
    let (mut sum, mut below) = (to_level(&first.at[1]), first);
    for above in rest {
        let ridge = below.at[1].clone() + above.at[1].clone() + above.cost.minus(&below.cost);
        sum = sum + to_level(&above.at[1]) - to_level(&(ridge * N::of(0.5)));
        below = above;
    }
    let twice_constant = first.cost.clone() + below.cost.clone() - below.at[1].minus(&first.at[1]);
    let (left, right) = (d[1].minus(&a[1]), c[1].minus(&b[1]));
    let both = left.clone() + right.clone();
    sum = sum + twice_constant * both.clone() * N::of(1.5);
    sum = sum + a[0].apart(&first.at[0]) * (left + both.clone());
    sum = sum + b[0].apart(&first.at[0]) * (right + both);
    sum * b[0].minus(&a[0]) / N::of(6.0)
}

/// Three times the mean of h·|h|, as h goes from one value to another.
fn signed_square<N: Number>(from: N, to: N) -> N {
    let (zero, squares) = (N::default(), [&from, &to].map(|it| it.clone() * it.clone()));
    let [from_square, to_square] = squares;
    if from >= zero && to >= zero {
        from_square + to_square + from * to
    } else if from <= zero && to <= zero {
        zero - (from_square + to_square + from * to)
    } else {
        (to_square * to.apart(&zero) - from_square * from.apart(&zero)) / (to - from)
    }
}
