//! The cost of a choice of sites, and the bound that a certificate proves.
//!
//! One model covers median, center, centdian and facility location: minimise the sum of weight
//! times distance, plus a center weight times the largest distance, plus the opening costs.
//!
//! A bound is the least Lagrangian bound over the cases of the certificate's branching trees,
//! with every operation rounded to the safe side. A list of multipliers takes time in proportion
//! to the pairs of a customer and a candidate that it reaches. `docs/certificates.md` has the
//! argument.
//!
//! ```
//! use minisum_verifier::locate::{Certificate, Problem};
//! use minisum_verifier::space::{Metric, Rounding, Ruler, Space};
//!
//! let towns = vec![[0.0, 0.0], [3.0, 4.0], [6.0, 8.0]];
//! let ruler = Ruler::new(Metric::Euclidean, Rounding::Nearest)?;
//! let space = Space::points(ruler, towns.clone(), towns)?;
//! let median = Problem::new(&space, &[1.0, 1.0, 1.0])?.with_site_count(1);
//!
//! assert_eq!(median.cost(&[1])?, 10.0.into());
//! assert_eq!(median.bound(&Certificate::from_multipliers(vec![5.0, 5.0, 5.0]))?, 10.0);
//! # Ok::<(), minisum_verifier::Error>(())
//! ```

mod anywhere;
mod bands;
mod branching;
mod certificate;
mod gains;
mod levels;
mod limits;
mod near;
mod paths;
mod relaxation;
mod subset;

pub use certificate::{Band, Certificate, Kind, Levels, Node, Numbers, Plane, Subset};
pub(crate) use gains::{BandCost, Gain, Pairs};
pub(crate) use limits::{Limits, Service};
pub(crate) use near::{Bid, PairFinder};
pub(crate) use paths::searched_columns;
pub(crate) use relaxation::{Fixing, Fixings, Relaxation};

use std::collections::HashMap;

use crate::space::{Point, Space, bits};
use crate::text::count;
use crate::{Enclosure, Error, error};

/// What is minimised, and which sets of sites are allowed.
#[derive(Clone, Debug)]
pub struct Problem<'a> {
    pub(crate) space: &'a Space<'a>,
    pub(crate) weights: Vec<f64>,
    center_weight: f64,
    open_costs: Option<&'a [f64]>,
    site_count: Option<usize>,
    pub(crate) existing: &'a [usize],
    limits: Limits,
}

impl<'a> Problem<'a> {
    /// The sum of weight times distance, with any number of sites.
    pub fn new(space: &'a Space<'a>, weights: &[f64]) -> Result<Self, Error> {
        error::count("weights", weights.len(), space.customer_count())?;
        error::amounts("weight", weights.iter().copied())?;
        Ok(Self { weights: weights.to_vec(), center_weight: 0.0, ..Self::center(space) })
    }

    /// The largest distance, with any number of sites.
    pub fn center(space: &'a Space<'a>) -> Self {
        let weights = vec![0.0; space.customer_count()];
        let (open_costs, site_count, limits) = (None, None, Limits::default());
        Self { space, weights, center_weight: 1.0, open_costs, site_count, existing: &[], limits }
    }

    /// Allows only answers with exactly `p` sites, the existing ones included.
    #[must_use]
    pub fn with_site_count(self, p: usize) -> Self {
        Self { site_count: Some(p), ..self }
    }

    /// Sets what a unit of the largest distance costs.
    pub fn with_center_weight(self, center_weight: f64) -> Result<Self, Error> {
        error::amounts("center weight", [center_weight])?;
        let limits = self.limits;
        Self { center_weight, ..self }.with_limits(limits)
    }

    /// Sets what it costs to open each candidate.
    pub fn with_open_costs(self, costs: &'a [f64]) -> Result<Self, Error> {
        error::count("opening costs", costs.len(), self.space.candidate_count())?;
        error::amounts("opening cost", costs.iter().copied())?;
        Ok(Self { open_costs: Some(costs), ..self })
    }

    /// Allows only answers that include these candidates, which cost nothing to open.
    pub fn with_existing(self, existing: &'a [usize]) -> Result<Self, Error> {
        self.marks(existing).map_err(Error::Input)?;
        Ok(Self { existing, ..self })
    }

    /// The cost of opening these candidates, if that is an answer to the problem.
    pub fn cost(&self, sites: &[usize]) -> Result<Enclosure, Error> {
        Ok(self.service(sites)?.cost)
    }

    /// The same, and who is unserved.
    pub(crate) fn service(&self, sites: &[usize]) -> Result<Service, Error> {
        self.allow(sites)?;
        let open_costs = self.costs_to_open();
        let opening: Enclosure = sites.iter().map(|&site| Enclosure::from(open_costs[site])).sum();
        let (rates, unserved) = self.rates(sites)?;
        Ok(Service { cost: opening + self.travel(&rates), unserved })
    }

    /// The cost of sites that stand anywhere, if they are an answer to the problem.
    pub fn cost_at(&self, sites: &[Point]) -> Result<Enclosure, Error> {
        let opening = Enclosure::from(self.even_cost()?)
            * (sites.len().saturating_sub(self.existing.len()) as f64).into();
        let distances = self.space.nearest_among(sites)?;
        self.allow_at(sites)?;
        Ok(opening + self.travel(&distances))
    }

    /// Checks that these candidates are an answer to the problem.
    pub(crate) fn allow(&self, sites: &[usize]) -> Result<(), Error> {
        let is_open = self.marks(sites).map_err(Error::Sites)?;
        self.admit(sites.len(), |site| is_open[site])
    }

    /// The same, for sites anywhere.
    pub(crate) fn allow_at(&self, sites: &[Point]) -> Result<(), Error> {
        // Existing sites at one point each need a site of their own there.
        let mut spare = HashMap::<_, usize>::new();
        sites.iter().for_each(|site| *spare.entry(bits(*site)).or_default() += 1);
        self.admit(sites.len(), |site| {
            let count = self.space.candidate(site).and_then(|at| spare.get_mut(&bits(at)));
            count.filter(|count| **count > 0).map(|count| *count -= 1).is_some()
        })
    }

    /// What a site costs that is no candidate.
    fn even_cost(&self) -> Result<f64, Error> {
        if self.limits.radius().is_some() {
            return Err(Error::Sites("where trips are limited, sites must be candidates".into()));
        }
        match self.open_costs {
            Some([first, rest @ ..]) if rest.iter().all(|cost| cost == first) => Ok(*first),
            Some(_) => Err(Error::Sites("only candidates have these opening costs".into())),
            None => Ok(0.0),
        }
    }

    /// A figure that the certificate proves no answer among the candidates to cost less than.
    ///
    /// It is rounded down, by about 10⁻¹³ of the sum of the multipliers. It is infinite if the
    /// certificate shows that there is no answer.
    pub fn bound(&self, certificate: &Certificate) -> Result<f64, Error> {
        let mut bound = bands::bound(self, certificate).map_err(Error::Certificate)?;
        if let Some(proof) = &certificate.subset {
            bound = bound.max(subset::bound(self, proof)?);
        }
        if let Some(proof) = &certificate.levels {
            bound = bound.max(levels::bound(self, proof)?);
        }
        self.space.stop.check()?;
        Ok(if self.is_whole() { bound.ceil() } else { bound })
    }

    /// The answers that a bound is about, in words.
    pub(crate) fn answers(&self, is_anywhere: bool) -> String {
        let sites = self.site_count.map_or("any number of sites".into(), |p| count(p, "site"));
        let among = match is_anywhere {
            true => "anywhere".to_owned(),
            false => format!("among the {}", count(self.space.candidate_count(), "candidate")),
        };
        let limits = self.limits.words();
        match self.existing.len() {
            0 => format!("{sites} {among}{limits}"),
            existing => format!("{sites} {among}, including the {existing} existing{limits}"),
        }
    }

    fn admit(&self, count: usize, is_open: impl FnMut(usize) -> bool) -> Result<(), Error> {
        crate::sites::admit((count, self.site_count), self.existing, is_open)
    }

    fn travel(&self, distances: &[Enclosure]) -> Enclosure {
        let largest = distances.iter().copied().fold(Enclosure::ZERO, Enclosure::max);
        Enclosure::weighted_sum(&self.weights, distances) + largest * self.center_weight.into()
    }

    /// Which candidates are among `sites`, which must be distinct.
    pub(crate) fn marks(&self, sites: &[usize]) -> Result<Vec<bool>, String> {
        crate::sites::marks(self.space.candidate_count(), sites)
    }

    /// What opening each candidate adds to the cost.
    pub(crate) fn costs_to_open(&self) -> Vec<f64> {
        let free = || vec![0.0; self.space.candidate_count()];
        let mut open_costs = self.open_costs.map_or_else(free, <[f64]>::to_vec);
        self.existing.iter().for_each(|&site| open_costs[site] = 0.0);
        open_costs
    }

    /// The radius beyond which a pair has no route, which may be infinite.
    fn within(&self) -> f64 {
        self.limits.radius().unwrap_or(f64::INFINITY)
    }

    /// Whether every answer costs a whole number.
    fn is_whole(&self) -> bool {
        let rates = self.limits.unserved_cost.into_iter().chain([self.center_weight]);
        let mut factors = self.weights.iter().copied().chain(self.costs_to_open()).chain(rates);
        factors.all(|factor| factor.fract() == 0.0) && self.space.is_whole()
    }
}
