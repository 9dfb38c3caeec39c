//! A district as the core takes it, and the core's answer as the file would have it.

use std::ops::ControlFlow;

use minisum_core::Customer;
use minisum_core::weber::{self as core, Problem, geodesic, straight};
use minisum_verifier::result::WeberCertificate;

use super::{Distance, District, Options};
use crate::base::{Watch, memory, text};
use crate::engine::{Rings, density};
use crate::instance::projection::{Projection, turns};
use crate::{Error, ErrorKind, Message, Point, Result};

/// An answer before its check.
pub(super) struct Placed {
    /// In the plane.
    pub(super) sites: Vec<Point<f64>>,
    pub(super) cost: f64,
    pub(super) bound: f64,
    /// What proves the bound, unless the verifier recomputes it.
    pub(super) certificate: Option<WeberCertificate>,
}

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
        let (mut densities, mut customers) = (Vec::new(), Vec::new());
        for feature in &district.features {
            densities.extend(std::iter::repeat_n(density(feature), feature.rings().count()));
            customers.extend(feature.customers().map(|(at, weight)| Customer { at, weight }));
        }
        let (rings, allowed) =
            (Rings::of(&district.features), district.allowed.as_deref().map(Rings::of));
        Self { district, options, rings, allowed, densities, customers }
    }

    fn problem(&self) -> Result<Problem<'_, f64>, core::Error> {
        let (count, degrees) = (self.options.stated.orientations, self.options.stated.degrees());
        let problem = Problem::weighted(self.rings.region()?, &self.densities, &self.customers)?;
        // The verifier checks the rings exactly.
        let problem = problem.assume_valid();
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

    pub(super) fn single(&self, watch: &mut Watch) -> Result<Placed> {
        let solution = self.run(|problem, memory| match self.options.stated.distance {
            Distance::Geodesic => geodesic::solve_with(problem, memory, |progress| {
                let figures = progress.cost().zip(progress.lower_bound());
                match figures.is_some_and(|(cost, bound)| bound > cost * (1.0 - self.options.gap)) {
                    true => ControlFlow::Break(()),
                    false => watch.see(&progress.into()),
                }
            }),
            _ => straight::solve(problem, memory),
        })?;
        // The verifier's own search stops a little short of the optimum.
        let bound = solution.lower_bound().min(solution.cost() * (1.0 - 9.5e-10));
        Ok(Placed { sites: vec![solution.site()], cost: solution.cost(), bound, certificate: None })
    }

    fn explain(&self, error: core::Error) -> Error {
        let infeasible = |cause: Message| Error::from(cause).with_kind(ErrorKind::Infeasible);
        let outside = |index| {
            let features = self.district.features.iter();
            let (feature, at) =
                features.flat_map(|it| it.points.iter().map(move |at| (it, at))).nth(index)?;
            let at = text::point(self.district.to_file(*at));
            let cause = Message::plain(format!("({at}) is outside the region travelled; "));
            Some(infeasible(cause.advise("use `distance` straight")).at(&feature.place))
        };
        self.district.blame(match error {
            core::Error::Disconnected => infeasible(Message::advice(
                "the region is in separate parts, which no path joins; use `distance` straight",
            )),
            core::Error::CustomerOutside(index) => outside(index).unwrap_or(Error::new(error)),
            core::Error::NoSite => infeasible(Message::plain(
                "no part of the allowed region is in the region travelled",
            )),
            core::Error::NoArea => Error::new("geodesic distance needs polygons to travel in"),
            other => Error::new(other),
        })
    }

    /// Whether a site may stand at a point of the plane.
    pub(super) fn allows(&self, at: Point<f64>) -> bool {
        let is_free = self.densities.is_empty()
            || self.allowed.is_some() && self.options.stated.distance == Distance::Straight;
        self.allowed.as_ref().is_none_or(|plots| plots.contain(at))
            && (is_free || self.rings.contain(at))
    }

    /// The sites in the file's coordinates.
    pub(super) fn unproject(&self, sites: Vec<Point<f64>>) -> Vec<Point<f64>> {
        let Some(projection) = self.district.projection else { return sites };
        let plots = Rings::of(&self.district.unprojected);
        sites.into_iter().map(|site| self.round(site, projection, &plots)).collect()
    }

    /// A longitude and latitude near a site that is allowed both in `plots` and in the plane.
    fn round(&self, site: Point<f64>, projection: Projection, plots: &Rings) -> Point<f64> {
        let near = projection.inverse(site);
        let step = f64::EPSILON
            * [near.x, near.y, projection.longitude, projection.latitude, 1e-3]
                .into_iter()
                .map(f64::abs)
                .fold(0.0, f64::max);
        let region = plots.region();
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
        let fits = |at: &Point<f64>| self.allows(self.district.to_plane(wrapped(*at)));
        let mut tries = [snapped, near].into_iter().chain(around).filter(fits).take(64).peekable();
        let first = tries.peek().copied().unwrap_or(near);
        wrapped(tries.find(|at| plots.contain(*at)).unwrap_or(first))
    }
}
