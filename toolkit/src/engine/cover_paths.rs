//! The paths of a network that are within a radius, as a table of trips.
//!
//! Dijkstra's search from each candidate ends at the radius. So time and memory follow the pairs
//! that count for a cover, where a table of all paths would take customers × candidates.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use minisum_verifier::Stop;
use rayon::prelude::*;

use super::referee::{Miss, referee};
use crate::base::Watch;
use crate::base::memory::{self, Room};
use crate::instance::{Network, Places, Trip};
use crate::{Instance, Phase, Progress, Result};

/// How many candidates a thread takes between two looks at the clock.
const BATCH: usize = 8;

/// The paths get one part in so many of a time limit, as indexing and covering them take longer.
const TIME_SHARE: u32 = 4;

/// Up to here, whole numbers add up exactly.
const EXACT: f64 = (1u64 << 52) as f64;

/// A network's customers and candidates, with a trip for each pair that is within a radius.
pub(crate) struct Nearby {
    pub(crate) instance: Instance,
    /// Otherwise the time ran out, and some candidates were left without their trips.
    pub(crate) is_complete: bool,
    /// A pair that is too far apart by less than floating point can tell.
    pub(crate) miss: Option<(usize, usize)>,
}

/// Finds the trips of all candidates: first of those that are `needed`, and then of others that are
/// spread over the file, for as long as there is time.
pub(crate) fn of_all(
    instance: &Instance,
    (network, radius): (&Network, f64),
    needed: &[usize],
    watch: &mut Watch,
) -> Result<Nearby> {
    let mut is_needed = vec![false; network.candidates().len()];
    needed.iter().for_each(|&site| is_needed[site] = true);
    let mut order = Vec::from_iter(0..is_needed.len());
    order.sort_unstable_by_key(|&site| (!is_needed[site], site.reverse_bits()));
    let stop = watch.deadline.preparation.inner();
    if let Some(left) = stop.time_left() {
        stop.within(left / TIME_SHARE);
    }
    find(instance, (network, radius), (&order, needed.len()), &stop, watch)
}

/// Finds the trips of these distinct candidates alone, however long that takes.
pub(crate) fn of_sites(
    instance: &Instance,
    network: (&Network, f64),
    sites: &[usize],
) -> Result<Instance> {
    let (order, never) = ((sites, sites.len()), Stop::default());
    Ok(find(instance, network, order, &never, &mut Watch::default())?.instance)
}

/// Goes through `order` until `stop`, but at least through the first `needed`.
fn find(
    instance: &Instance,
    (network, radius): (&Network, f64),
    (order, needed): (&[usize], usize),
    stop: &Stop,
    watch: &mut Watch,
) -> Result<Nearby> {
    let blame = |error| instance.blame(error);
    let (graph, miss) = (Graph::new(network, radius), Miss::new());
    let referee = miss.watch(referee(instance, radius));
    let searches = (0..rayon::current_num_threads()).map(|_| Search::new(network.nodes()));
    let mut searches = searches.collect::<Result<Vec<_>>>().map_err(blame)?;
    let (mut trips, mut done) = (Vec::new(), 0);
    for batch in order.chunks(BATCH * searches.len()) {
        if done > needed && stop.is_due() {
            break;
        }
        let parts = searches.par_iter_mut().zip(batch.par_chunks(BATCH));
        let parts = parts.map(|(search, sites)| search.trips(&graph, sites, &referee));
        for part in parts.collect::<Result<Vec<_>>>().map_err(blame)? {
            trips.make_room(part.len()).map_err(blame)?;
            trips.extend(part);
        }
        done += batch.len();
        let steps = Some((done, order.len()));
        _ = watch.see(&Progress { phase: Phase::Paths, steps, ..Progress::default() });
    }
    let [customers, candidates] = [instance.customers(), instance.candidates()].map(Places::clone);
    let nearby = Instance::from_trips(customers, candidates, trips);
    let mut nearby =
        nearby.and_then(|it| it.with_weights(instance.weights().into())).map_err(blame)?;
    nearby.origin = instance.origin.clone();
    Ok(Nearby { instance: nearby, is_complete: done == order.len(), miss: miss.pair() })
}

struct Graph<'a> {
    /// For each node, the nodes that have an edge to it, with its length.
    links: Vec<Vec<(usize, f64)>>,
    /// The customers at each node.
    residents: Vec<Vec<u32>>,
    candidates: &'a [usize],
    radius: f64,
    /// The most by which rounding can have moved a length that is near the radius.
    doubt: f64,
}

impl<'a> Graph<'a> {
    fn new(network: &'a Network, radius: f64) -> Self {
        let mut links = vec![Vec::new(); network.nodes()];
        for edge in network.edges() {
            links[edge.to].push((edge.from, edge.length));
            if !network.is_directed() {
                links[edge.from].push((edge.to, edge.length));
            }
        }
        let mut residents = vec![Vec::new(); network.nodes()];
        network.customers().iter().zip(0..).for_each(|(&node, index)| residents[node].push(index));
        let is_exact = radius < EXACT && network.edges().iter().all(|it| it.length.fract() == 0.0);
        // A path has fewer edges than there are nodes, and each sum rounds by half an epsilon.
        let doubt = if is_exact { 0.0 } else { radius * f64::EPSILON * network.nodes() as f64 };
        Self { links, residents, candidates: network.candidates(), radius, doubt }
    }
}

/// One thread's memory. Between two searches, all lengths are infinite.
struct Search {
    lengths: Vec<f64>,
}

impl Search {
    fn new(nodes: usize) -> Result<Self> {
        Ok(Self { lengths: memory::filled(f64::INFINITY, nodes)? })
    }

    fn trips(
        &mut self,
        graph: &Graph,
        sites: &[usize],
        referee: impl Fn(usize, usize) -> bool,
    ) -> Result<Vec<Trip>> {
        let mut trips = Vec::new();
        for &site in sites {
            for node in self.reach(graph, graph.candidates[site]) {
                let length = std::mem::replace(&mut self.lengths[node], f64::INFINITY);
                let is_sure = length <= graph.radius - graph.doubt;
                for &customer in &graph.residents[node] {
                    if is_sure || referee(customer as usize, site) {
                        let (candidate, length) = (site as u32, length.min(graph.radius));
                        memory::push(&mut trips, Trip { customer, candidate, length })?;
                    }
                }
            }
        }
        Ok(trips)
    }

    /// The nodes that may be within the radius of `source`, which are those that get a length.
    fn reach(&mut self, graph: &Graph, source: usize) -> Vec<usize> {
        self.lengths[source] = 0.0;
        // Lengths that are not negative are in the order of their bits.
        let (mut queue, mut reached) = (BinaryHeap::from([Reverse((0, source))]), Vec::new());
        while let Some(Reverse((bits, node))) = queue.pop() {
            let length = f64::from_bits(bits);
            if length > self.lengths[node] {
                continue;
            }
            reached.push(node);
            for &(next, step) in &graph.links[node] {
                let farther = length + step;
                if farther < self.lengths[next] && farther <= graph.radius + graph.doubt {
                    self.lengths[next] = farther;
                    queue.push(Reverse((farther.to_bits(), next)));
                }
            }
        }
        reached
    }
}
