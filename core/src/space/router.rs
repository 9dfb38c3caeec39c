//! What a host does for a [`Routed`](super::routed::Routed) space.
//!
//! Customers and candidates are named by position, and sixteen customers in a row make a block. The
//! spare lanes of the last block repeat the last customer. Whatever a host remembers between
//! calls, it must answer the same question with the same lengths, or results would not repeat.

use core::fmt::Debug;

use crate::support::LANES;

/// A value for each customer of a block.
pub type Block<T> = [T; LANES];

/// The lengths from a block of customers to one candidate.
#[derive(Clone, Copy, Debug)]
pub struct Bundle<T> {
    /// Which block.
    pub block: usize,
    /// Those beyond the radius that was asked for may be too long.
    pub lengths: Block<T>,
}

/// A candidate's bundles, by rising block. A customer that it lacks is beyond the radius that was
/// asked for, which does not mean that it has no route.
pub trait Row<T> {
    /// The bundles.
    fn bundles(&self) -> &[Bundle<T>];
}

/// What a host knows of all its distances.
#[derive(Clone, Copy, Debug)]
pub struct Facts<T> {
    /// No route is longer.
    pub diameter: T,
    /// The most by which a length is too short.
    pub error: T,
    /// The most, relatively, by which it is off besides.
    pub drift: T,
    /// Every length is a whole number.
    pub is_whole: bool,
    /// Some pair may have no route.
    pub lacks_routes: bool,
    /// The candidates are the customers, in the same order.
    pub is_shared: bool,
}

/// Finds shortest paths when they are asked for.
pub trait Router<T>: Sync {
    /// What it gives for a candidate.
    type Row: Row<T>;
    /// Follows sites that open and close.
    type Diagram: Diagram<T, Row = Self::Row>;
    /// Follows radii that are given.
    type Envelope: Envelope<T, Row = Self::Row>;

    /// What holds for all pairs.
    fn facts(&self) -> Facts<T>;

    /// The caller's index of each position, for customers and for candidates. Neighbours should lie
    /// together.
    fn orders(&self) -> [&[u32]; 2];

    /// The customers of a block that have no weight, and a route to one that has. Whichever site
    /// serves that one, they have a route to it too.
    fn followers(&self, block: usize) -> u16;

    /// One distance, by the caller's indexes. It may take a search of the whole network.
    fn distance(&self, customer: usize, candidate: usize) -> T;

    /// A candidate's row, as far as one radius.
    fn row(&self, candidate: usize, radius: T) -> Self::Row;

    /// Visits the candidates that a customer reaches within a radius, with their distances.
    fn near_customer(&self, customer: usize, radius: T, visit: &mut dyn FnMut(usize, T));

    /// Visits the candidates that reach this one within a radius.
    fn near_candidate(&self, candidate: usize, radius: T, visit: &mut dyn FnMut(usize));

    /// A diagram in which a customer's radius is the distance to its nearest site, or to its
    /// second if it `has_second`. [`Diagram::load`] comes next.
    fn diagram(&self, has_second: bool) -> Self::Diagram;

    /// [`Envelope::fit`] comes next.
    fn envelope(&self) -> Self::Envelope;
}

/// A radius for each customer, and what a search needs to stop where nobody's radius leads.
pub trait Guide<T>: Debug + Send + Sync {
    /// What it gives for a candidate.
    type Row;

    /// The radii of a block.
    fn radii(&self, block: usize) -> &Block<T>;

    /// A candidate's row, as far as each customer's radius.
    fn row(&self, candidate: usize) -> Self::Row;
}

/// Each customer's nearest sites: a Voronoi diagram of the network.
pub trait Diagram<T>: Guide<T> {
    /// Starts again with these sites, of which none counts beyond `horizon`.
    fn load(&mut self, sites: &mut dyn Iterator<Item = usize>, horizon: T);

    /// Opens a site, and returns the work that it took.
    fn open(&mut self, site: usize) -> u64;

    /// Closes one, in a diagram with second sites.
    fn close(&mut self, site: usize) -> u64;

    /// The next block that the last opening or closing may have changed.
    fn next_change(&mut self) -> Option<usize>;

    /// Writes a block's nearest and second sites, with `u32::MAX` for none, and their distances.
    fn nearest(&self, block: usize, sites: [&mut Block<u32>; 2], distances: [&mut Block<T>; 2]);
}

/// Radii that follow from a bound's multipliers.
pub trait Envelope<T>: Guide<T> {
    /// Takes the radii of each block, for which about so many `rows` will be wanted.
    fn fit(&mut self, radii: &dyn Fn(usize) -> Block<T>, rows: usize);
}
