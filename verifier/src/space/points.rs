//! Customers and candidates at points.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::ruler::{Metric, Point, Rounding, Ruler};
use super::sketch::{Embedded, Sketch};
use super::tree::Tree;
use crate::{Enclosure, Error, Stop};

/// How many customers are worth handing to a thread.
pub(super) const BATCH: usize = 1024;

#[derive(Debug)]
pub(crate) struct Points {
    pub(crate) ruler: Ruler,
    pub(crate) sketch: Sketch,
    pub(crate) customers: Vec<Point>,
    pub(crate) candidates: Vec<Point>,
    /// Only bounds need it.
    tree: OnceLock<Tree>,
    /// Only the question of who is within a radius needs it.
    customer_tree: OnceLock<Tree>,
}

impl Points {
    pub(super) fn new(
        ruler: Ruler,
        customers: Vec<Point>,
        candidates: Vec<Point>,
    ) -> Result<Self, Error> {
        ruler.validate(&customers)?;
        ruler.validate(&candidates)?;
        let (tree, customer_tree) = Default::default();
        Ok(Self { ruler, sketch: Sketch::new(ruler), customers, candidates, tree, customer_tree })
    }

    /// The tree of all candidates.
    pub(crate) fn tree(&self) -> &Tree {
        // Built outside the lock: a thread that waits for its helpers may come here again.
        self.tree.get().unwrap_or_else(|| {
            let tree = self.tree_of(&self.candidates);
            self.tree.get_or_init(|| tree)
        })
    }

    /// The tree of all customers. One thread builds it, while the others that need it wait.
    pub(super) fn customer_tree(&self) -> &Tree {
        self.customer_tree.get_or_init(|| Tree::on_one_thread(self.entries(&self.customers)))
    }

    fn tree_of(&self, points: &[Point]) -> Tree {
        Tree::new(self.entries(points))
    }

    fn entries(&self, points: &[Point]) -> Vec<(Embedded, usize)> {
        points.iter().map(|&point| self.sketch.embed(point)).zip(0..).collect()
    }

    /// The sites without copies, which would all tie for every customer, and their tree.
    pub(super) fn distinct(&self, mut sites: Vec<Point>) -> (Vec<Point>, Tree) {
        sites.sort_unstable_by_key(|site| site.map(f64::to_bits));
        sites.dedup();
        let tree = self.tree_of(&sites);
        (sites, tree)
    }

    pub(super) fn is_whole(&self) -> bool {
        let mut coordinates = self.customers.iter().chain(&self.candidates).flatten();
        self.ruler.rounding != Rounding::None
            || self.ruler.metric == Metric::Manhattan && coordinates.all(|c| c.fract() == 0.0)
    }

    /// Checks that the ruler can measure to these sites.
    pub(crate) fn validate_sites(&self, sites: &[Point]) -> Result<(), Error> {
        self.ruler.validate(sites).map_err(|error| Error::Sites(error.to_string()))
    }

    /// Lowers each customer's distance to that of a further, valid site, where that is nearer.
    pub(crate) fn add_site(&self, site: Point, spots: &[Embedded], distances: &mut [Enclosure]) {
        let [x, y, z] = self.sketch.embed(site);
        let all = distances.par_iter_mut().zip(&self.customers).zip(spots).with_min_len(4 * BATCH);
        all.for_each(|((distance, &customer), spot)| {
            let square = self.sketch.square([spot[0] - x, spot[1] - y, spot[2] - z]);
            if square <= self.sketch.beyond_distance(distance.high()) {
                *distance = distance.min(self.ruler.measure(customer, site));
            }
        });
    }

    /// Each customer's distance to the nearest of these valid points.
    pub(super) fn nearest(&self, sites: Vec<Point>, stop: &Stop) -> Vec<Enclosure> {
        let (sites, tree) = self.distinct(sites);
        let mut distances = vec![Enclosure::INFINITY; self.customers.len()];
        distances.par_chunks_mut(BATCH).zip(self.customers.par_chunks(BATCH)).for_each(
            |(distances, customers)| {
                if stop.is_due() {
                    return;
                }
                let mut found = Vec::new();
                for (distance, &customer) in distances.iter_mut().zip(customers) {
                    let (spot, mut limit) = (self.sketch.embed(customer), f64::INFINITY);
                    tree.root().nearest(&self.sketch, spot, &mut limit, &mut found);
                    // Rounding keeps the order of distances, so the nearest is still the nearest.
                    for (_, site) in found.drain(..).filter(|(square, _)| *square <= limit) {
                        *distance = distance.min(self.ruler.measure(customer, sites[site]));
                    }
                }
            },
        );
        distances
    }
}
