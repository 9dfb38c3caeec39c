//! What is asked, and what is proven.

use malachite::Rational;
use rayon::prelude::*;

use super::number::{self, Grid, enclose_surd};
use super::rings::{self, Ring};
use super::sweep::EdgeSweep;
use crate::algebraic::{Algebraic, Surd};
use crate::space::{Point, rational};
use crate::{Enclosure, Error, Stop, error};

/// No coordinate may be larger, so that no cubic overflows.
const LARGEST: f64 = 1e80;

/// An area with demand spread evenly over it.
#[derive(Clone, Debug)]
pub struct Tract {
    pub(super) rings: Vec<Ring>,
    weight: f64,
}

impl Tract {
    /// Outlines run counter-clockwise and holes clockwise. `weight` is the total demand.
    pub fn new(rings: Vec<Vec<Point>>, weight: f64) -> Self {
        Self { rings, weight }
    }
}

/// Demand, the places where a site may stand, and how travel is measured.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(super) tracts: Vec<Tract>,
    /// Scaled, as the customers' shares are, so that all demand adds up to 1.
    pub(super) densities: Vec<Rational>,
    pub(super) customers: Vec<(Point, Rational)>,
    pub(super) allowed: Option<Vec<Ring>>,
    /// How many, and the angle of the first in degrees.
    pub(super) directions: (usize, f64),
    pub(crate) is_geodesic: bool,
    /// The corners of the box around the demand, and no less than its sides.
    pub(super) origin: Point,
    pub(super) far: Point,
    pub(super) size: Point,
    pub(super) grid: Grid,
    pub(super) stop: Stop,
}

/// What is proven about one site, and about the best.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The mean distance from the site.
    pub cost: Enclosure,
    /// The same as a fraction, if travel is along the axes.
    pub exact_cost: Option<Algebraic>,
    /// No allowed site has a lower cost.
    pub lower_bound: f64,
    /// A best site, where it has a closed form. Of several, it is the nearest that was seen.
    pub optimum: Option<Optimum>,
}

/// A best site, exactly.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Optimum {
    /// Its first coordinate.
    pub x: Algebraic,
    /// Its second.
    pub y: Algebraic,
    /// The mean distance from it.
    pub cost: Algebraic,
}

impl Finding {
    pub(super) fn new(cost: Enclosure, lower_bound: f64) -> Self {
        Self { cost, exact_cost: None, lower_bound: lower_bound.max(0.0), optimum: None }
    }

    /// Adds the exact cost of the site, and an optimum: the site itself if that is one.
    pub(super) fn with_optimum(
        self,
        site: Point,
        cost: Rational,
        (at, least): ([Surd; 2], Surd),
    ) -> Self {
        let [x, y] = if least.as_rational() == Some(&cost) { rings::exact(site) } else { at };
        Self {
            exact_cost: Some(Surd::from(cost).into()),
            lower_bound: enclose_surd(&least).low(),
            optimum: Some(Optimum { x: x.into(), y: y.into(), cost: least.into() }),
            ..self
        }
    }
}

impl Problem {
    /// Demand in tracts, which may overlap, and at points, each with its weight.
    ///
    /// A site must stand in a tract, if there is any. Travel is straight, along the axes.
    pub fn new(tracts: Vec<Tract>, customers: Vec<(Point, f64)>) -> Result<Self, Error> {
        let weights = || tracts.iter().map(|it| it.weight).chain(customers.iter().map(|it| it.1));
        error::amounts("weight", weights())?;
        let total: Rational = weights().map(rational).sum();
        if total == 0u32 {
            return Err(Error::Input("there is no demand".into()));
        }
        let vertices = tracts.iter().flat_map(|tract| tract.rings.iter().flatten());
        let points = || vertices.clone().chain(customers.iter().map(|it| &it.0));
        in_range(points())?;
        let corner = |pick: fn(f64, f64) -> f64| {
            [0, 1].map(|k| points().map(|point| point[k]).reduce(pick).unwrap_or(0.0))
        };
        let (origin, far) = (corner(f64::min), corner(f64::max));
        let size = [0, 1].map(|k| (Enclosure::from(far[k]) - origin[k].into()).high());
        let grid = Grid::of(points().flatten().copied());
        let density = |Tract { rings, weight }: &Tract| match rayon::join(
            || EdgeSweep::new(rings.iter(), 0).check(),
            || rings::area(rings),
        ) {
            (Ok(()), area) if area > 0u32 => Ok(rational(*weight) / (area * &total)),
            (Ok(()), _) => Err(Error::Input("a tract has no area".into())),
            (Err(fault), _) => Err(fault.refusal()),
        };
        let densities: Vec<_> = tracts.par_iter().map(density).collect();
        let densities = densities.into_iter().collect::<Result<_, _>>()?;
        let customers =
            customers.iter().map(|&(at, weight)| (at, rational(weight) / &total)).collect();
        let (allowed, directions, is_geodesic) = (None, (2, 0.0), false);
        Ok(Self {
            tracts,
            densities,
            customers,
            allowed,
            directions,
            is_geodesic,
            origin,
            far,
            size,
            grid,
            stop: Stop::default(),
        })
    }

    /// Lets a site stand within these rings instead.
    pub fn with_allowed(self, rings: Vec<Vec<Point>>) -> Result<Self, Error> {
        in_range(rings.iter().flatten())?;
        match rings::area(&rings) > 0u32 {
            true => Ok(Self { allowed: Some(rings), ..self }),
            false => Err(Error::Input("the allowed region has no area".into())),
        }
    }

    /// Travels along `count` evenly spaced directions, the first at `degrees` from the x axis.
    pub fn with_directions(self, count: usize, degrees: f64) -> Result<Self, Error> {
        match count >= 2 && degrees.abs() <= 360.0 {
            true => Ok(Self { directions: (count, degrees), ..self }),
            false => Err(Error::Input("travel needs 2 directions or more, within 360°".into())),
        }
    }

    /// Keeps travel within the tracts, whose edges must then not cross.
    #[must_use]
    pub fn geodesic(self) -> Self {
        Self { is_geodesic: true, ..self }
    }

    /// Makes all work on this problem end with [`Error::Stopped`], once `stop` has come.
    #[must_use]
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Where a site may stand, in words.
    pub(crate) fn whereabouts(&self) -> &'static str {
        match (&self.allowed, self.tracts.is_empty()) {
            (Some(_), _) => "in the allowed region",
            (None, false) => "in the region",
            (None, true) => "anywhere",
        }
    }

    /// The lower left corner of the box around the demand.
    pub fn origin(&self) -> Point {
        self.origin
    }

    pub(crate) fn is_along_axes(&self) -> bool {
        self.directions.0 == 2 && self.directions.1 % 90.0 == 0.0
    }

    pub(super) fn rings(&self) -> impl Iterator<Item = &Ring> {
        self.tracts.iter().flat_map(|tract| &tract.rings)
    }

    pub(super) fn points(&self) -> impl Iterator<Item = Point> {
        self.rings().flatten().copied().chain(self.customers.iter().map(|customer| customer.0))
    }

    /// The rings within which a site may stand. With none, it may stand anywhere.
    pub(super) fn feasible(&self) -> impl Iterator<Item = &Ring> {
        self.allowed.iter().flatten().chain(self.rings().filter(|_| self.allowed.is_none()))
    }

    pub(super) fn allows(&self, site: &[Surd; 2]) -> bool {
        self.feasible().next().is_none() || rings::contain(self.feasible(), site)
    }

    pub(super) fn local(&self, point: Point) -> [Enclosure; 2] {
        [0, 1].map(|k| Enclosure::from(point[k]) - self.origin[k].into())
    }

    pub(super) fn relative(&self, point: Point) -> [Rational; 2] {
        number::relative(point, self.origin)
    }
}

fn in_range<'a>(points: impl Iterator<Item = &'a Point>) -> Result<(), Error> {
    match points.flatten().find(|value| !(-LARGEST..=LARGEST).contains(*value)) {
        Some(value) => Err(Error::Input(format!("the coordinate {value} is beyond {LARGEST:e}"))),
        None => Ok(()),
    }
}
