//! A network as the core's solvers take it, with no table of its distances.
//!
//! Lengths are whole numbers of one grain, so every sum is exact, and a distance is the same
//! whichever search finds it. Where a network's own are not, they are rounded down, by about
//! 10⁻¹⁵ of its diameter each. That keeps every bound true. If it would lose digits they are left as
//! they are, and no row is kept.

use std::fmt;
use std::sync::Arc;

use minisum_core::space::routed::{self, Bundle, Diagram as _, Facts, Row as _};

use super::Paths;
use super::diagram::Diagram;
use super::envelope::Envelope;
use super::graph::{Arcs, Graph, LANES, mask};
use super::rows::{Cache, Row};
use super::search::Searches;
use super::stops::Stops;
use super::survey::{Sums, Survey};
use crate::Result;
use crate::base::memory;

/// The cache may take so many bytes, and so many more for each customer: enough for the working
/// set of a bound, whose rows together hold each customer about fifty times.
const CACHE_BYTES: usize = 96 << 20;
const CACHE_BYTES_A_CUSTOMER: usize = 512;

/// What the searches and diagrams of one solve take for each node.
const BYTES_A_NODE: usize = 160;

/// A row that is kept goes this much farther than was asked, so that it serves while radii change.
const SLACK: f64 = 1.15;

/// What the routers of one network share.
struct Roads {
    graph: Graph,
    /// The backward arcs with the lengths that were given, if the graph has others.
    unrounded: Option<Arcs>,
    survey: Survey,
    searches: Searches,
    is_whole: bool,
}

pub(crate) struct Router {
    roads: Arc<Roads>,
    customers: Stops,
    /// `None` if they are the customers.
    candidates: Option<Stops>,
    /// The node of each customer and candidate.
    nodes: [Vec<usize>; 2],
    cache: Cache,
    /// By block. Empty where everyone has a route.
    followers: Vec<u16>,
}

impl Router {
    pub(crate) fn new(paths: Paths) -> Result<Self> {
        let is_whole = paths.survey.sums == Sums::Exact && paths.has_whole_edges();
        let Paths { network, graph, survey } = paths;
        let (graph, unrounded) = match survey.sums {
            Sums::Rounded => graph.round(network, survey.grain).map(|it| (it.0, Some(it.1)))?,
            _ => (graph, None),
        };
        memory::probe::<[u8; BYTES_A_NODE]>(network.nodes())?;
        let searches = Searches::new(graph.cells());
        let roads = Roads { graph, unrounded, survey, searches, is_whole };
        let nodes = [network.customers(), network.candidates()];
        Self::between(roads.into(), nodes.map(Vec::from))
    }

    fn between(roads: Arc<Roads>, nodes: [Vec<usize>; 2]) -> Result<Self> {
        let [homes, sites] = &nodes;
        let customers = Stops::new(&roads.graph, homes)?;
        let candidates = (homes != sites).then(|| Stops::new(&roads.graph, sites)).transpose()?;
        let budget = CACHE_BYTES.saturating_add(homes.len().saturating_mul(CACHE_BYTES_A_CUSTOMER));
        // Results must not depend on which search a row is from.
        let budget = if roads.survey.sums == Sums::Floating { 0 } else { budget };
        let cache = Cache::new(sites.len(), memory::affordable(budget))?;
        Ok(Self { roads, customers, candidates, nodes, cache, followers: Vec::new() })
    }

    /// The same network with only these customers, which are its candidates too.
    pub(crate) fn among(&self, customers: &[usize]) -> Result<Self> {
        let nodes = memory::collect(customers.iter().map(|&it| self.nodes[0][it]))?;
        Self::between(self.roads.clone(), [nodes.clone(), nodes])
    }

    /// Finds the customers of no weight that have a route to one with some.
    pub(crate) fn weigh(&mut self, weights: &[f64]) {
        let Self { roads, customers, followers, .. } = self;
        if !roads.survey.lacks_routes {
            return;
        }
        let weight =
            |position: usize| customers.order.get(position).map(|&it| weights[it as usize]);
        roads.searches.with(|search| {
            let weighted = (0..weights.len()).filter(|&at| weight(at) > Some(0.0));
            weighted.for_each(|at| search.offer(customers.slot(at), 0.0));
            search.run(&roads.graph.backward, |_| f64::MAX);
            let follows =
                |at| weight(at) == Some(0.0) && search.length(customers.slot(at)).is_finite();
            let blocks = 0..customers.slots.len();
            *followers = blocks.map(|block| mask(|lane| follows(block * LANES + lane))).collect();
        });
    }

    /// Each customer's distance to the nearest of these candidates, by the network's own lengths.
    pub(crate) fn distances(&self, sites: &[usize]) -> Result<Vec<f64>> {
        let Roads { graph, unrounded, searches, .. } = &*self.roads;
        searches.with(|search| {
            sites.iter().for_each(|&site| search.offer(graph.slots[self.nodes[1][site]], 0.0));
            search.run(unrounded.as_ref().unwrap_or(&graph.backward), |_| self.diameter());
            memory::collect(self.nodes[0].iter().map(|&node| search.length(graph.slots[node])))
        })
    }

    /// See [`super::nearest_sites`].
    pub(super) fn nearest_to_nodes(&self, sites: &[usize]) -> Result<Vec<(usize, f64)>> {
        let positions = Vec::from_iter(sites.iter().map(|&site| self.position(1, site)));
        let mut ranks = memory::filled(usize::MAX, self.nodes[1].len())?;
        positions.iter().enumerate().for_each(|(rank, &position)| ranks[position] = rank);
        let mut diagram = Diagram::new(self, false);
        diagram.load(&mut positions.into_iter(), f64::MAX);
        memory::collect(self.graph().slots.iter().map(|&slot| match diagram.site_of(slot) {
            Some((site, length)) => (ranks[site], length),
            None => (usize::MAX, f64::INFINITY),
        }))
    }

    /// Whether a sum may depend on the search that makes it.
    pub(super) fn is_floating(&self) -> bool {
        self.roads.survey.sums == Sums::Floating
    }

    /// The most, relatively, by which a sum is then off: it rounds at most once for each node.
    pub(super) fn drift(&self) -> f64 {
        if self.is_floating() { (self.graph().slots.len() + 2) as f64 * f64::EPSILON } else { 0.0 }
    }

    /// Whether its candidates are at the nodes of its customers, in the same order.
    pub(crate) fn is_shared(&self) -> bool {
        self.candidates.is_none()
    }

    pub(super) fn diameter(&self) -> f64 {
        self.roads.survey.diameter
    }

    pub(super) fn graph(&self) -> &Graph {
        &self.roads.graph
    }

    pub(super) fn searches(&self) -> &Searches {
        &self.roads.searches
    }

    pub(super) fn customers(&self) -> &Stops {
        &self.customers
    }

    pub(super) fn candidates(&self) -> &Stops {
        self.candidates.as_ref().unwrap_or(&self.customers)
    }

    /// A radius that holds every route that this one holds, however it is added up.
    pub(super) fn round_up(&self, radius: f64) -> f64 {
        let Survey { diameter, grain, .. } = self.roads.survey;
        match self.is_floating() {
            true => radius.min(diameter) * (1.0 + 4.0 * self.drift()),
            false => ((radius.min(diameter) / grain) as i64 + 1) as f64 * grain,
        }
    }

    /// A candidate's row, by a search whose paths may enter each slot up to an `allowance`.
    #[inline(always)]
    pub(super) fn row_under(&self, candidate: usize, allowance: impl Fn(usize) -> f64) -> Row {
        self.cache.get(candidate, &allowance, |is_kept| {
            self.searches().with(|search| {
                let (arcs, slack) = (&self.graph().backward, if is_kept { SLACK } else { 1.0 });
                search.explore(arcs, self.candidates().slot(candidate), |it| allowance(it) * slack);
                search.sort();
                let blocks = Vec::from_iter(self.customers.blocks_in(search.reached()));
                let lengths = |block| self.customers.gather(block, &search.lengths);
                let bundles =
                    blocks.into_iter().map(|block| Bundle { block, lengths: lengths(block) });
                Row::new(bundles.collect(), if is_kept { search.frontier(arcs) } else { vec![] })
            })
        })
    }

    /// Where a place, by the caller's index, stands among the customers (0) or candidates (1).
    fn position(&self, side: usize, index: usize) -> usize {
        let stops = [self.customers(), self.candidates()][side];
        let key = |index: u32| (self.graph().slots[self.nodes[side][index as usize]], index);
        stops.order.partition_point(|&other| key(other) < key(index as u32))
    }
}

impl<'r> routed::Router<f64> for &'r Router {
    type Row = Row;
    type Diagram = Diagram<'r>;
    type Envelope = Envelope<'r>;

    fn facts(&self) -> Facts<f64> {
        let Roads { graph, survey, is_whole, .. } = &*self.roads;
        let Survey { diameter, lacks_routes, grain, sums } = *survey;
        let error = if sums == Sums::Rounded { grain * graph.slots.len() as f64 } else { 0.0 };
        let (drift, is_shared) = (self.drift(), self.is_shared());
        Facts { diameter, error, drift, is_whole: *is_whole, lacks_routes, is_shared }
    }

    fn orders(&self) -> [&[u32]; 2] {
        [&self.customers.order, &self.candidates().order]
    }

    #[inline(always)]
    fn followers(&self, block: usize) -> u16 {
        self.followers.get(block).copied().unwrap_or(0)
    }

    fn distance(&self, customer: usize, candidate: usize) -> f64 {
        let (row, customer) =
            (self.row(self.position(1, candidate), f64::MAX), self.position(0, customer));
        let at = row.bundles().binary_search_by_key(&(customer / LANES), |bundle| bundle.block);
        at.map_or(f64::INFINITY, |at| row.bundles()[at].lengths[customer % LANES])
    }

    fn row(&self, candidate: usize, radius: f64) -> Row {
        let radius = radius.min(self.diameter());
        self.row_under(candidate, |_| radius)
    }

    fn near_customer(&self, customer: usize, radius: f64, visit: &mut dyn FnMut(usize, f64)) {
        let radius = radius.min(self.diameter());
        self.searches().with(|search| {
            search.explore(self.graph().forward(), self.customers.slot(customer), |_| radius);
            self.candidates().within(search, radius).for_each(|(near, length)| visit(near, length));
        });
    }

    fn near_candidate(&self, candidate: usize, radius: f64, visit: &mut dyn FnMut(usize)) {
        let radius = radius.min(self.diameter());
        self.searches().with(|search| {
            search.explore(&self.graph().backward, self.candidates().slot(candidate), |_| radius);
            self.candidates().within(search, radius).for_each(|(near, _)| visit(near));
        });
    }

    fn diagram(&self, has_second: bool) -> Diagram<'r> {
        Diagram::new(self, has_second)
    }

    fn envelope(&self) -> Envelope<'r> {
        Envelope::new(self)
    }
}

impl fmt::Debug for Router {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Router").finish_non_exhaustive()
    }
}
