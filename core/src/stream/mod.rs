//! Opening sites as customers arrive.
//!
//! Each customer is served at once by the nearest open site, and a site never closes. The cost is
//! the opening cost of every site, plus each customer's weight times its distance. A [`Rule`]
//! decides when and where to open. The whole state is in lent memory, so a stream can run for
//! ever: once that is full, it goes on serving from the sites that it has. [`Stream::fixed`] links
//! only one rule and one metric.
//!
//! ```
//! use minisum_core::Customer;
//! use minisum_core::stream::{self, Options, Stream};
//!
//! const OPTIONS: Options<f32> = Options::new(10.0).max_sites(16);
//! let mut memory = [0; stream::bytes_needed(&OPTIONS)];
//! let mut stream = Stream::new(&OPTIONS, &mut memory)?;
//! assert_eq!(stream.serve(Customer::new(0.0, 0.0, 1.0))?.opened(), 0..1);
//! assert_eq!(stream.serve(Customer::new(0.0, 2.0, 1.0))?.distance(), 2.0);
//!
//! // A snapshot outlives a loss of power.
//! let mut flash = [0; stream::snapshot_bytes(&OPTIONS)];
//! stream.snapshot(&mut flash)?;
//! let stream = Stream::restore(&OPTIONS, &flash, &mut memory)?;
//! assert_eq!((stream.customers(), stream.arrival_cost()), (2, 12.0));
//! # Ok::<(), stream::Error>(())
//! ```

mod codec;
mod error;
mod fotakis;
mod history;
mod index;
mod metric;
mod meyerson;
mod options;
mod quadtree;
mod rows;
pub(crate) mod rules;
mod savings;
mod sites;
mod snapshot;
#[cfg(test)]
mod tests;
mod total;

use core::ops::Range;

pub use self::error::Error;
use self::history::History;
use self::metric::{Known, Metric, StreamMetric};
pub use self::options::{Model, Options, Placement, Rule};
use self::quadtree::Quadtree;
pub use self::quadtree::Square;
use self::rules::{FixedRule, Rules};
pub use self::sites::Site;
use self::sites::{Nearest, Sites};
pub use self::snapshot::{Settings, Summary, snapshot_bytes};
use self::total::{Total, plus};
use crate::fixed::FixedMetric;
use crate::space::{self, places::Ruler};
use crate::support::{Arena, Bytes, Random};
use crate::{Customer, Real};

/// The bytes of memory that a stream with these options must be lent.
pub const fn bytes_needed<T: Real>(options: &Options<T>) -> usize {
    bytes(options.rule, options).total()
}

/// The rule is that of the options. Where it is a constant, the other arms are not linked.
#[inline(always)]
const fn bytes<T: Real>(rule: Rule, options: &Options<T>) -> Bytes {
    Sites::bytes(options).and(match rule {
        Rule::Quadtree => Quadtree::bytes(options),
        Rule::Meyerson => Bytes::NONE,
        Rule::Fotakis | Rule::Savings => History::bytes(options),
    })
}

/// How a customer was served.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Decision<T> {
    site: usize,
    distance: T,
    opened: Range<usize>,
}

impl<T: Copy> Decision<T> {
    /// The nearest open site, counted from 0 in the order of opening.
    pub fn site(&self) -> usize {
        self.site
    }

    /// The distance to it.
    pub fn distance(&self) -> T {
        self.distance
    }

    /// The sites that opened as the customer arrived. The quadtree may open several.
    pub fn opened(&self) -> Range<usize> {
        self.opened.clone()
    }
}

/// The sites so far, and what a rule keeps to decide on more.
#[derive(Debug)]
pub struct Stream<'m, T> {
    sites: Sites<'m, T>,
    state: RuleState<'m, T>,
    /// The sum of weight times distance on arrival.
    travel: Total<T>,
    /// All of a rule's code hangs on this, so firmware links only what its constructor names.
    assign: Assign<T>,
}

type Assign<T> = fn(&mut Stream<T>, Customer<T>) -> Nearest<T>;

#[derive(Debug)]
enum RuleState<'m, T> {
    Quadtree(Quadtree<'m, T>),
    Meyerson(Random),
    Fotakis(History<'m, T>),
    Savings(History<'m, T>),
}

impl<'m, T: Real> Stream<'m, T> {
    /// A stream with no customers yet, which keeps its state in `memory`.
    ///
    /// It links every rule and metric. [`Self::fixed`] links one of each.
    pub fn new(options: &Options<'m, T>, memory: &'m mut [u8]) -> Result<Self, Error> {
        Self::start::<Rule, StreamMetric<T>>(options, memory, |_| Ok(()))
    }

    /// As [`Self::new`], with the same decisions, but it links only this rule and this metric.
    ///
    /// The options must have the same two, as the size of the memory follows from them. Others
    /// give [`Error::Mismatch`].
    ///
    /// ```
    /// use minisum_core::Customer;
    /// use minisum_core::fixed::{Euclidean, Meyerson};
    /// use minisum_core::stream::{self, Options, Rule, Stream};
    ///
    /// const OPTIONS: Options<f32> = Options::new(10.0).rule(Rule::Meyerson);
    /// let mut memory = [0; stream::bytes_needed(&OPTIONS)];
    /// let mut stream = Stream::fixed(Meyerson, Euclidean, &OPTIONS, &mut memory)?;
    /// assert_eq!(stream.serve(Customer::new(3.0, 4.0, 1.0))?.opened(), 0..1);
    /// # Ok::<(), stream::Error>(())
    /// ```
    pub fn fixed<R: FixedRule, M: FixedMetric>(
        _rule: R,
        _metric: M,
        options: &Options<'m, T>,
        memory: &'m mut [u8],
    ) -> Result<Self, Error> {
        Self::start::<R, Known<T, M>>(options, memory, |_| Ok(()))
    }

    /// `load` may give the new stream a past. Doing that here saves a copy on a device's stack.
    #[inline(never)]
    fn start<R: Rules, M: Metric<T>>(
        options: &Options<'m, T>,
        memory: &'m mut [u8],
        load: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<Self, Error> {
        let (rule, metric) = (R::ONLY.unwrap_or(options.rule), M::of(options.metric));
        options.check(rule, metric)?;
        let arena = &mut Arena::new(memory, bytes(rule, options))?;
        let mut stream = Self::empty::<R, M>(options, arena);
        load(&mut stream)?;
        Ok(stream)
    }

    #[inline(never)]
    fn empty<R: Rules, M: Metric<T>>(options: &Options<'m, T>, arena: &mut Arena<'m>) -> Self {
        let metric = M::of(options.metric);
        let (state, assign): (_, Assign<T>) = match R::ONLY.unwrap_or(options.rule) {
            Rule::Quadtree => (
                RuleState::Quadtree(Quadtree::new(metric, options, arena)),
                assign::<T, rules::Quadtree, M>,
            ),
            Rule::Meyerson => {
                (RuleState::Meyerson(Random::new(options.seed)), assign::<T, rules::Meyerson, M>)
            }
            Rule::Fotakis => {
                (RuleState::Fotakis(History::new(options, arena)), assign::<T, rules::Fotakis, M>)
            }
            Rule::Savings => {
                (RuleState::Savings(History::new(options, arena)), assign::<T, rules::Savings, M>)
            }
        };
        Self { sites: Sites::new(metric, options, arena), state, travel: [T::ZERO; 2], assign }
    }

    /// Lets the rule open sites for a customer, and assigns it to the nearest one.
    ///
    /// Coordinates and weights may be up to 10¹² in `f32`, and 10¹²⁰ in `f64`.
    #[inline]
    pub fn serve(&mut self, customer: Customer<T>) -> Result<Decision<T>, Error> {
        if !self.sites.metric().admits(customer.at) {
            return Err(Error::Point);
        }
        if !metric::is_amount(customer.weight) {
            return Err(Error::Weight);
        }
        let before = self.sites.len();
        let Nearest { site, distance } = (self.assign)(self, customer);
        self.sites.customers += 1;
        self.travel = plus(self.travel, customer.weight * distance);
        Ok(Decision { site, distance, opened: before..self.sites.len() })
    }

    /// How many customers have been served.
    pub fn customers(&self) -> u64 {
        self.sites.customers
    }

    /// The cost of the sites, plus each customer's weight times its distance when it arrived.
    pub fn arrival_cost(&self) -> T {
        plus(self.travel, T::count(self.sites.len()) * self.sites.options.open_cost)[0]
    }

    /// The open sites, in the order of opening.
    pub fn sites(&self) -> impl ExactSizeIterator<Item = Site<T>> + use<'_, 'm, T> {
        (0..self.sites.len()).map(|site| self.sites.get(site))
    }

    /// The site with this number, as a [`Decision`] gives it.
    pub fn site(&self, site: usize) -> Option<Site<T>> {
        (site < self.sites.len()).then(|| self.sites.get(site))
    }

    /// The squares that the quadtree has split, parents first. Other rules have none.
    pub fn squares(&self) -> impl ExactSizeIterator<Item = Square<T>> + use<'_, 'm, T> {
        let quadtree =
            if let RuleState::Quadtree(quadtree) = &self.state { Some(quadtree) } else { None };
        let squares = 0..quadtree.map_or(0, Quadtree::len);
        squares.map(move |square| {
            quadtree.map(|all| all.square(self.sites.metric(), square)).unwrap_or_default()
        })
    }

    /// What a result states: the opening cost, where sites may stand, and how distance is measured.
    pub(crate) fn problem(&self) -> (T, Model, Ruler<T>) {
        let ruler = match self.sites.metric() {
            StreamMetric::Euclidean => Ruler::Plane(space::Metric::Euclidean),
            StreamMetric::Manhattan => Ruler::Plane(space::Metric::Manhattan),
            StreamMetric::Sphere(radius) => Ruler::Sphere(radius),
        };
        (self.sites.options.open_cost, self.sites.options.chosen_model(), ruler)
    }

    /// Whether there is no room to open another site. Customers are still served.
    pub fn is_saturated(&self) -> bool {
        self.sites.is_full() || matches!(&self.state, RuleState::Quadtree(all) if all.is_full())
    }
}

/// Lets the rule open sites for a valid customer, and finds its nearest one.
fn assign<T: Real, R: Rules, M: Metric<T>>(
    Stream { sites, state, .. }: &mut Stream<T>,
    customer: Customer<T>,
) -> Nearest<T> {
    let (metric, is_first) = (M::of(sites.metric()), sites.len() == 0);
    let may_open = is_first || customer.weight != T::ZERO;
    match state {
        RuleState::Quadtree(quadtree) if R::has(Rule::Quadtree) && may_open => {
            if is_first {
                quadtree.start(customer.at);
            }
            quadtree.serve(metric, sites, customer)
        }
        RuleState::Meyerson(random) if R::has(Rule::Meyerson) && may_open => {
            meyerson::serve(metric, random, sites, customer)
        }
        RuleState::Fotakis(history) if R::has(Rule::Fotakis) && may_open => {
            fotakis::serve(metric, history, sites, customer)
        }
        RuleState::Savings(history) if R::has(Rule::Savings) && may_open => {
            savings::serve(metric, history, sites, customer)
        }
        _ => sites.nearest(metric, customer.at),
    }
}
