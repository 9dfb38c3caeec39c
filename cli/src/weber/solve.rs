//! From a district to a checked answer.

use std::ops::ControlFlow;

use minisum_core::Customer;
use minisum_core::weber::{self as core, Problem, geodesic, straight};

use super::features::Feature;
use super::projection::turns;
use super::rings::Rings;
use super::{Answer, Distance, District, Options, check, several};
use crate::progress::Watch;
use crate::show::text;
use crate::{Point, Progress, Report, Result, Site, memory};

/// Finds the best site, or good places for several.
pub fn solve<'a>(district: &'a District, options: &Options) -> Result<Answer<'a>> {
    solve_with(district, options, |_| ControlFlow::Continue(()))
}

/// As [`solve`]. The callback sees the progress of a search, and may stop it.
pub fn solve_with<'a>(
    district: &'a District,
    options: &Options,
    mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Answer<'a>> {
    options.check()?;
    let posed = Posed::new(district, options);
    let (pose, mut exact) = (|| check::pose(district, options), None);
    let (places, cost, bound, proof) = match options.p {
        // The verifier reads the rings while the core solves.
        1 => rayon::in_place_scope(|scope| {
            scope.spawn(|_| exact = (!options.skips_check).then(pose));
            posed.single(&mut watch)
        })?,
        _ => {
            let problem = pose()?;
            let found = several::solve(&posed, &problem, &mut watch)?;
            exact = (!options.skips_check).then_some(Ok(problem));
            found
        }
    };
    let sites = places.iter().map(|at| Site::at(posed.publish(*at))).collect();
    let mut report = Report::new("weber", options.record(), sites, Some(cost), Some(bound));
    if let Some(projection) = district.projection {
        report.set("projection", projection)?;
    }
    if let Some(proof) = proof {
        report.set_certificate(&proof)?;
    }
    let verdict = exact.map(|exact| check::complete(&exact?, district, options, &mut report));
    Ok(Answer { district, options: options.clone(), report, verdict: verdict.transpose()? })
}

/// Sites in the plane, their cost, a bound, and what proves that unless it is recomputed.
pub(super) type Found = (Vec<Point<f64>>, f64, f64, Option<check::Proof>);

/// A district in the arrays that the core takes.
pub(super) struct Posed<'a> {
    pub(super) district: &'a District,
    pub(super) options: &'a Options,
    pub(super) rings: Rings,
    pub(super) allowed: Option<Rings>,
    densities: Vec<f64>,
    customers: Vec<Customer<f64>>,
}

impl<'a> Posed<'a> {
    pub(super) fn new(district: &'a District, options: &'a Options) -> Self {
        let flat = |features: &[Feature]| Rings::of(features.iter().flat_map(Feature::rings));
        let (mut densities, mut customers) = (Vec::new(), Vec::new());
        for feature in &district.features {
            densities.extend(std::iter::repeat_n(density(feature), feature.rings().count()));
            customers.extend(shares(feature).map(|(at, weight)| Customer { at, weight }));
        }
        let (rings, allowed) = (flat(&district.features), district.allowed.as_deref().map(flat));
        Self { district, options, rings, allowed, densities, customers }
    }

    fn problem(&self) -> Result<Problem<'_, f64>, core::Error> {
        let (count, degrees) = self.options.directions();
        let problem = Problem::weighted(self.rings.region()?, &self.densities, &self.customers)?;
        match &self.allowed {
            Some(allowed) => problem.allowed(allowed.region()?)?.directions(count, degrees),
            None => problem.directions(count, degrees),
        }
    }

    /// Runs a solver, with more memory for as long as it asks for more.
    pub(super) fn run<R>(
        &self,
        mut solver: impl FnMut(&Problem<f64>, &mut [u8]) -> Result<R, core::Error>,
    ) -> Result<R> {
        let (problem, mut bytes) = (self.problem().map_err(|error| self.explain(error))?, 0);
        loop {
            match solver(&problem, &mut memory::lend(bytes)?) {
                Err(core::Error::Memory(short)) => bytes = short.needed().saturating_mul(2),
                result => return result.map_err(|error| self.explain(error)),
            }
        }
    }

    fn single(&self, watch: Watch) -> Result<Found> {
        let solution = self.run(|problem, memory| match self.options.distance {
            Distance::Straight => straight::solve(problem, memory),
            Distance::Geodesic => geodesic::solve_with(problem, memory, |progress| {
                let figures = progress.cost().zip(progress.lower_bound());
                match figures.is_some_and(|(cost, bound)| bound > cost * (1.0 - self.options.gap)) {
                    true => ControlFlow::Break(()),
                    false => watch(&progress.into()),
                }
            }),
        })?;
        // The verifier's own search stops a little short of the optimum.
        let bound = solution.lower_bound().min(solution.cost() * (1.0 - 9.5e-10));
        Ok((vec![solution.site()], solution.cost(), bound, None))
    }

    fn explain(&self, error: core::Error) -> crate::Error {
        let shown = |at| text::point(self.district.to_file(at));
        self.district.error(match error {
            core::Error::Disconnected => {
                "the region is in separate parts, which no path joins; use --distance straight"
                    .into()
            }
            core::Error::CustomerOutside(index) => {
                let owners = self
                    .district
                    .features
                    .iter()
                    .flat_map(|it| it.points.iter().map(move |at| (it, at)));
                let error = |(feature, at): (&Feature, &Point<f64>)| {
                    let cause = format!(
                        "({}) is outside the region travelled; use --distance straight",
                        shown(*at)
                    );
                    self.district.error(cause).at(&feature.place)
                };
                return owners
                    .map(error)
                    .nth(index)
                    .unwrap_or_else(|| self.district.error("a point is outside"));
            }
            core::Error::NoSite => {
                "no part of the allowed region is in the region travelled".into()
            }
            core::Error::NoArea => "geodesic distance needs polygons to travel in".into(),
            other => other.to_string(),
        })
    }

    /// Whether a site may stand at a point of the plane.
    pub(super) fn allows(&self, at: Point<f64>) -> bool {
        let is_free = self.densities.is_empty()
            || self.allowed.is_some() && self.options.distance == Distance::Straight;
        self.allowed.as_ref().is_none_or(|plots| plots.contain(at))
            && (is_free || self.rings.contain(at))
    }

    /// A site in the file's coordinates, rounded so that it is allowed both there and in the plane.
    fn publish(&self, site: Point<f64>) -> Point<f64> {
        let district = self.district;
        let Some(projection) = district.projection else { return site };
        let near = projection.inverse(site);
        let step = f64::EPSILON
            * [near.x, near.y, projection.longitude, projection.latitude, 1e-3]
                .into_iter()
                .map(f64::abs)
                .fold(0.0, f64::max);
        let region = district.plots_on_globe.region();
        let vertices = region.iter().flat_map(|region| region.vertices()).copied();
        let snap = |value: f64, given: f64| {
            if (value - given).abs() <= 4.0 * step { given } else { value }
        };
        let snapped =
            vertices.fold(near, |at, given| Point::new(snap(at.x, given.x), snap(at.y, given.y)));
        let around = (0..12).flat_map(|doublings| {
            let away = step * f64::from(1 << doublings) / 2.0;
            let ways = (-3..=3).flat_map(|x| (-3..=3).map(move |y| [x, y].map(f64::from)));
            ways.map(move |[x, y]| Point::new(near.x + x * away, near.y + y * away))
        });
        let wrapped = |at: Point<f64>| Point::new(at.x - turns(at.x), at.y);
        let fits = |at: &Point<f64>| self.allows(district.to_plane(wrapped(*at)));
        let mut tries = [snapped, near].into_iter().chain(around).filter(fits).take(64).peekable();
        let first = tries.peek().copied().unwrap_or(near);
        wrapped(tries.find(|at| district.plots_on_globe.contain(*at)).unwrap_or(first))
    }
}

/// A feature's demand for each unit of its area.
pub(super) fn density(feature: &Feature) -> f64 {
    feature.weight.map_or(1.0, |weight| weight / Rings::of(feature.rings()).area())
}

/// A feature's points, each with an equal part of its weight.
pub(super) fn shares(feature: &Feature) -> impl Iterator<Item = (Point<f64>, f64)> {
    let weight = feature.weight.unwrap_or(0.0) / feature.points.len() as f64;
    feature.points.iter().map(move |at| (*at, weight))
}
