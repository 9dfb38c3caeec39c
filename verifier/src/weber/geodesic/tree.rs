//! Travel along one axis in a region without holes, where it is the distance in the tree of faces.
//!
//! That cost is convex along every path, and least at the tree's median.

use malachite::{Integer, Rational};
use rayon::prelude::*;

use super::DemandMap;
use super::map::Strip;
use crate::Enclosure;
use crate::algebraic::Surd;
use crate::space::{Point, rational};
use crate::weber::cubic::{CubicTerms, Cubics, EdgeLine};
use crate::weber::number::sum;

/// From x in one face to u in another, the distance is `toward·x + onward·u + constant`.
#[derive(Clone, Default)]
struct Route {
    toward: i32,
    onward: i32,
    constant: Integer,
}

impl DemandMap<'_> {
    /// The cost from a point of a face; and a median, with the cost from there.
    pub(super) fn along_tree(&self, face: usize, site: Point) -> (Rational, (Surd, Surd)) {
        let own = self.cubics(face);
        let median = |at: usize| match at == face {
            true => own.lowest(self.map.faces[at].x, site[0]),
            false => self.cubics(at).lowest(self.map.faces[at].x, site[0]),
        };
        let medians = self.central_faces().into_iter();
        let medians = medians.take_while(|_| !self.problem.stop.is_due()).map(median);
        let best = medians.min_by(|a, b| a.1.compare(&b.1)).unwrap_or_default();
        (own.at(site[0]), best)
    }

    /// Faces of which one holds a median: the last with surely over half of the demand at or
    /// beyond it, and those that may have half.
    fn central_faces(&self) -> Vec<usize> {
        let (map, within) = (&self.map, self.shares());
        let (mut beyond, mut faces) = (vec![Enclosure::ZERO; map.walls.len()], Vec::new());
        for portal in map.explore(&[0]).into_iter().rev() {
            let demand = beyond[map.wall_of(portal)] + within[portal / 2];
            beyond[map.wall_of(portal ^ 1)] = beyond[map.wall_of(portal ^ 1)] + demand;
            faces.push((portal / 2, demand));
        }
        let last =
            faces.iter().find(|face| face.1.low() > 0.5).map_or(map.walls[0][0] / 2, |it| it.0);
        faces.iter().filter(|face| face.1.contains(0.5)).map(|face| face.0).chain([last]).collect()
    }

    /// The cost from within one face.
    fn cubics(&self, face: usize) -> Cubics<'_> {
        let (map, grid) = (&self.map, self.problem.grid);
        let mut routes = vec![Route::default(); map.faces.len()];
        let mut walls = vec![(0, Integer::default()); map.walls.len()];
        for (end, toward) in [(0, 1), (1, -1)] {
            let x = grid.whole(map.faces[face].x[end]);
            walls[map.faces[face].walls[end]] = (toward, x * Integer::from(-toward));
        }
        for far in map.explore(&map.faces[face].walls) {
            let (toward, so_far) = walls[map.wall_of(far ^ 1)].clone();
            let onward = if far % 2 == 1 { 1 } else { -1 };
            let [from, to] =
                [far ^ 1, far].map(|it| grid.whole(map.x_of(it)) * Integer::from(onward));
            let constant = so_far - from;
            walls[map.wall_of(far)] = (toward, &constant + to);
            routes[far / 2] = Route { toward, onward, constant };
        }
        let strips = map.strips.iter().filter(|strip| strip.face == face).flat_map(|strip| strip.x);
        let customers = self.places().filter(|(home, ..)| *home == face).map(|(_, at, _)| at[0]);
        let derive = move |slab| self.terms(face, &routes, slab);
        Cubics::new(strips.chain(customers), grid, Box::new(derive))
    }

    fn terms(&self, own: usize, routes: &[Route], [low, high]: [f64; 2]) -> CubicTerms {
        let grid = self.problem.grid;
        // Outside the face, its own demand is all to one side, which keeps the cubics continuous.
        let route = |face: usize, end: f64| match face == own {
            true if end <= low => Route { toward: 1, onward: -1, ..Route::default() },
            true => Route { toward: -1, onward: 1, ..Route::default() },
            false => routes[face].clone(),
        };
        let edge = |strips: &[Strip]| {
            let (edge, mut sums) = (strips[0].edge, <[Integer; 4]>::default());
            let line = EdgeLine::through(edge.ends, grid);
            for &Strip { face, x, .. } in strips {
                let (Route { toward, onward, constant }, [p, q]) =
                    (route(face, x[1]), x.map(|it| grid.whole(it)));
                let [mass, moment] = line.moments(&p, &q);
                sums[0] += moment * Integer::from(onward) + &mass * constant;
                sums[1] += mass * Integer::from(toward);
                if face == own && x[0] < high && low < x[1] {
                    sums.iter_mut().zip(line.kink(&p)).for_each(|(sum, term)| *sum += term);
                }
            }
            let below = line.delta * Integer::from(-6 * edge.rise);
            (strips[0].ring, sums.map(|sum| Rational::from_integers(sum, below.clone())))
        };
        let edges = self.map.strips.par_chunk_by(|a, b| a.edge.id == b.edge.id);
        let edges: Vec<_> = edges.filter(|_| !self.problem.stop.is_due()).map(edge).collect();
        let mut terms = CubicTerms::default();
        for ring in edges.chunk_by(|a, b| a.0 == b.0) {
            let density = self.densities[ring[0].0] >> (2 * grid.shift);
            for (power, terms) in terms.iter_mut().enumerate() {
                let parts = ring.iter().map(|edge| &edge.1[power]).filter(|part| **part != 0u32);
                terms.push(sum(&Vec::from_iter(parts.cloned())) * &density);
            }
        }
        for (home, at, share) in self.places() {
            let Route { toward, onward, constant } = route(home, at[0]);
            let onward = rational(f64::from(onward) * at[0]) << grid.shift;
            terms[0].push((onward + Rational::from(constant)) * share);
            terms[1].push(Rational::from(toward) * share);
        }
        terms
    }
}
