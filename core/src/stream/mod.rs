//! Opening sites as customers arrive.
//!
//! Each customer is served at once by the nearest open site, and a site never closes. The cost is
//! the opening cost of every site, plus each customer's weight times its distance. A [`Rule`]
//! decides when and where to open. The whole state is in lent memory, so a stream can run for
//! ever: once that is full, it goes on serving from the sites that it has.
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
mod savings;
mod sites;
mod snapshot;
#[cfg(test)]
mod tests;
mod total;

use core::ops::Range;

pub use self::error::Error;
use self::history::History;
pub use self::options::{Model, Options, Placement, Rule};
use self::quadtree::Quadtree;
pub use self::quadtree::Square;
pub use self::sites::Site;
use self::sites::{Nearest, Sites};
pub use self::snapshot::{Settings, Summary, snapshot_bytes};
use self::total::{Total, plus};
use crate::support::{Arena, Bytes, Random};
use crate::{Customer, Real};

/// The bytes of memory that a stream with these options must be lent.
pub const fn bytes_needed<T: Real>(options: &Options<T>) -> usize {
    bytes(options).total()
}

const fn bytes<T: Real>(options: &Options<T>) -> Bytes {
    Sites::bytes(options).and(match options.rule {
        Rule::Quadtree => Quadtree::bytes(options),
        Rule::Meyerson => Bytes::NONE,
        Rule::Fotakis | Rule::Savings => History::bytes(options),
    })
}

/// How a customer was served.
#[derive(Clone, Debug, PartialEq)]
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
}

#[derive(Debug)]
enum RuleState<'m, T> {
    Quadtree(Quadtree<'m, T>),
    Meyerson(Random),
    Fotakis(History<'m, T>),
    Savings(History<'m, T>),
}

impl<'m, T: Real> Stream<'m, T> {
    /// A stream with no customers yet, which keeps its state in `memory`.
    #[inline(never)]
    pub fn new(options: &Options<'m, T>, memory: &'m mut [u8]) -> Result<Self, Error> {
        options.check()?;
        let arena = &mut Arena::new(memory, bytes(options))?;
        let state = match options.rule {
            Rule::Quadtree => RuleState::Quadtree(Quadtree::new(options, arena)),
            Rule::Meyerson => RuleState::Meyerson(Random::new(options.seed)),
            Rule::Fotakis => RuleState::Fotakis(History::new(options, arena)),
            Rule::Savings => RuleState::Savings(History::new(options, arena)),
        };
        Ok(Self { sites: Sites::new(options, arena), state, travel: [T::ZERO; 2] })
    }

    /// Lets the rule open sites for a customer, and assigns it to the nearest one.
    ///
    /// Coordinates and weights may be up to 10¹² in `f32`, and 10¹²⁰ in `f64`.
    #[inline]
    pub fn serve(&mut self, customer: Customer<T>) -> Result<Decision<T>, Error> {
        let sites = &mut self.sites;
        if !sites.metric().admits(customer.at) {
            return Err(Error::Point);
        }
        if !metric::is_amount(customer.weight) {
            return Err(Error::Weight);
        }
        let before = sites.len();
        let Nearest { site, distance } = match &mut self.state {
            _ if before > 0 && customer.weight == T::ZERO => sites.nearest(customer.at),
            RuleState::Quadtree(quadtree) => {
                if before == 0 {
                    quadtree.start(customer.at);
                }
                quadtree.serve(sites, customer)
            }
            RuleState::Meyerson(random) => meyerson::serve(random, sites, customer),
            RuleState::Fotakis(history) => fotakis::serve(history, sites, customer),
            RuleState::Savings(history) => savings::serve(history, sites, customer),
        };
        sites.customers += 1;
        self.travel = plus(self.travel, customer.weight * distance);
        Ok(Decision { site, distance, opened: before..sites.len() })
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
        squares.map(move |square| quadtree.map(|all| all.square(square)).unwrap_or_default())
    }

    /// Whether there is no room to open another site. Customers are still served.
    pub fn is_saturated(&self) -> bool {
        self.sites.is_full() || matches!(&self.state, RuleState::Quadtree(all) if all.is_full())
    }
}
