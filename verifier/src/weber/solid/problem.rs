//! What is asked of a solid, and what is proven.

use std::sync::Arc;

use malachite::Rational;

use super::axis::{Axis, each_axis};
use super::fault::Fault;
use super::median::{self, Median, Optimum};
use super::mesh::Mesh;
use super::predicate::Vertex;
use super::profile::Profile;
use super::search;
use super::spot::Spot;
use crate::algebraic::{Algebraic, Interval, ceiling, floor};
use crate::space::rational;
use crate::{Enclosure, Error, Stop};

/// Demand spread evenly through a solid, in which the site must stand. Travel is straight, along the
/// axes. Clones share the mesh.
#[derive(Clone, Debug)]
pub struct Problem {
    mesh: Arc<Mesh>,
    stop: Stop,
}

/// What is proven about one site, and about the best.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The mean distance from the site.
    pub cost: Enclosure,
    /// No site in the solid has a lower cost.
    pub lower_bound: f64,
    /// The median, if it is in the solid. Of several, it is the nearest to the site.
    pub optimum: Option<Optimum>,
}

impl Problem {
    /// Triangles, each by the indexes of its vertices, counter-clockwise as seen from outside.
    ///
    /// They must be closed, wind once or not at all around each point that is not on one, and have
    /// solid on at least one side. Shells may touch, but no two triangles may pass through each other.
    pub fn new(vertices: &[[f64; 3]], triangles: &[[u32; 3]]) -> Result<Self, Error> {
        let mesh = Mesh::new(vertices, triangles);
        mesh.and_then(|mesh| Self::of(mesh.into(), &Stop::default())).map_err(Fault::refusal)
    }

    /// The same, for a reader, which has to name the place of a fault. It is no part of the API.
    #[doc(hidden)]
    pub fn of(mesh: Arc<Mesh>, stop: &Stop) -> Result<Self, Fault> {
        for piece in mesh.survey(&|_, _| false, stop)? {
            if let Some(flaw) = piece.flaw() {
                return Err(piece.fault(flaw));
            }
        }
        Ok(Self { mesh, stop: Stop::default() })
    }

    /// Makes all work on this problem end with [`Error::Stopped`], once `stop` has come.
    #[must_use]
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// The triangles that bound it.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// The cost of a site, if it is in the closed solid, and the optimum.
    pub fn check(&self, site: [f64; 3]) -> Result<Finding, Error> {
        let (mesh, stop, [x, y, z]) = (&*self.mesh, &self.stop, site);
        if !site.iter().all(|it| it.is_finite()) || mesh.holds(&[Spot::Vertex(site)]) != Some(true)
        {
            return Err(Error::Sites(format!("({x}, {y}, {z}) is outside the solid")));
        }
        stop.check()?;
        let axes = Axis::all(mesh);
        let [x, y, z] = each_axis(|k| Profile::new(&axes[k], site[k], stop));
        let ((x, along_x), (y, along_y), (z, along_z)) = (x?, y?, z?);
        let (profiles, costs) = ([x, y, z], [along_x, along_y, along_z]);
        let cost = Enclosure::between(
            floor(&costs.iter().map(|it| &it.low).sum()),
            ceiling(&costs.iter().map(|it| &it.high).sum()),
        );
        let (lower_bound, optimum) = self.optimum(&axes, &profiles, site)?;
        Ok(Finding { cost, lower_bound: lower_bound.max(0.0), optimum })
    }

    /// A bound, and the point that has it if that is a median.
    ///
    /// If a median is outside, the way to it from any site meets the surface at no more than that
    /// site's cost. So the surface's bound is the solid's.
    fn optimum(
        &self,
        axes: &[Axis; 3],
        profiles: &[Profile; 3],
        site: Vertex,
    ) -> Result<(f64, Option<Optimum>), Error> {
        let (mesh, stop) = (&*self.mesh, &self.stop);
        // The exact medians take long, and are of no use if they are plainly outside.
        if mesh.holds(&median::corners(profiles.each_ref().map(bracket))) == Some(false) {
            return Ok((search::bound(mesh, profiles, stop)?, None));
        }
        let [x, y, z] = each_axis(|k| Median::of(&axes[k], &profiles[k], stop));
        let medians = [x?, y?, z?];
        let least = floor(&medians.iter().map(|median| &median.cost.low).sum::<Rational>());
        let points = median::product(medians.each_ref().map(|median| &median.levels[..]));
        let points = Vec::from_iter(points.map(|at| (at, mesh.holds(&median::around(at)))));
        let away =
            |at: &[&Algebraic; 3]| (0..3).map(|k| (at[k].to_f64() - site[k]).abs()).sum::<f64>();
        let inside = points.iter().filter(|(_, is_inside)| *is_inside == Some(true));
        match inside.map(|(at, _)| *at).min_by(|a, b| away(a).total_cmp(&away(b))) {
            Some(at) => Ok((least, Some(Optimum::new(at, &medians)))),
            // An irrational point on the surface, or all but on it. Its cost is a bound in any case.
            None if points.iter().any(|(_, is_inside)| is_inside.is_none()) => Ok((least, None)),
            None => Ok((search::bound(mesh, profiles, stop)?.max(least), None)),
        }
    }
}

/// Two levels between which every median is.
fn bracket(profile: &Profile) -> Interval {
    let bisect = |is_below: fn(Enclosure) -> bool| {
        let [mut low, mut high] = profile.ends();
        for _ in 0..f64::MANTISSA_DIGITS {
            let middle = low.midpoint(high);
            *(if is_below(profile.at(middle).1) { &mut low } else { &mut high }) = middle;
        }
        [low, high].map(|level| rational(level) + rational(profile.origin))
    };
    let ([low, _], [_, high]) =
        (bisect(|slope| slope.high() < 0.0), bisect(|slope| slope.low() <= 0.0));
    Interval { low, high }
}
