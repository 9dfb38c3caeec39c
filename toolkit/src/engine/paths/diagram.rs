//! The two nearest sites of every node, while sites open and close.
//!
//! If a customer has a site among its nearest, so has every node on the way there. So a search from
//! a site, or from a candidate, may stop wherever it is farther than a node's own sites, and each
//! change takes time in proportion to the region that it affects. Of equally near sites the first
//! wins, which keeps that true in ties.

use std::fmt;
use std::hint::select_unpredictable;

use minisum_core::space::routed::{self, Block, Guide};

use super::graph::{LANES, lanes_in, mask, vectorised};
use super::router::Router;
use super::rows::Row;
use super::search::Search;

/// In place of a site.
const NONE: u32 = u32::MAX;

/// What reaching a cell takes, in the core's units of work.
const CELL_WORK: u64 = 8;

pub(crate) struct Diagram<'r> {
    router: &'r Router,
    /// By cell, the nearest site and the second, and the distances to them.
    sites: [Vec<Block<u32>>; 2],
    lengths: [Vec<Block<f64>>; 2],
    is_open: Vec<bool>,
    /// Which of the two is a node's radius. Those after it are not kept right.
    rank: usize,
    /// The distance to a site that is not there.
    horizon: f64,
    /// By block of customers.
    radii: Vec<Block<f64>>,
    /// The blocks that have changed, last first.
    changes: Vec<usize>,
    /// While a site closes, the lanes of each cell that have lost it.
    orphans: Vec<u16>,
}

impl<'r> Diagram<'r> {
    pub(super) fn new(router: &'r Router, has_second: bool) -> Self {
        let (sites, lengths, is_open, radii, changes) = Default::default();
        let (rank, orphans) = (has_second.into(), vec![0; router.graph().cells()]);
        Self { router, sites, lengths, is_open, rank, horizon: 0.0, radii, changes, orphans }
    }

    /// A node's nearest site, and the distance to it.
    pub(super) fn site_of(&self, slot: u32) -> Option<(usize, f64)> {
        let site = self.sites[0].as_flattened()[slot as usize];
        (site != NONE).then(|| (site as usize, self.lengths[0].as_flattened()[slot as usize]))
    }

    /// A length that no node's radius will exceed, which keeps the searches of the first sites short.
    ///
    /// If the sites are dealt into two hands, a node has two within the farther of the hands.
    fn limits(&self, search: &mut Search, sites: &[usize]) -> Vec<Block<f64>> {
        let (router, hands) = (self.router, self.rank + 1);
        let (mut limits, margin) =
            (vec![[0.0; LANES]; self.orphans.len()], 1.0 + 4.0 * router.drift());
        for hand in 0..hands {
            search.clear();
            let own = sites.iter().skip(hand).step_by(hands);
            own.for_each(|&site| search.offer(router.candidates().slot(site), 0.0));
            search.run(&router.graph().backward, |_| self.horizon);
            for (limit, length) in
                limits.as_flattened_mut().iter_mut().zip(search.lengths.as_flattened())
            {
                *limit = (length * margin).min(self.horizon).max(*limit);
            }
        }
        limits
    }

    /// Searches from a site as far as it is, or would be, among the nearest.
    fn explore(&self, search: &mut Search, site: usize) {
        let (arcs, radii) = (&self.router.graph().backward, self.lengths[self.rank].as_flattened());
        search.explore(arcs, self.router.candidates().slot(site), |slot| radii[slot]);
    }

    /// Offers a site to the nodes that a search has reached. One that has it already keeps it once.
    fn offer(&mut self, search: &Search, site: u32) {
        let Self { sites: [nearest, next], lengths: [first, second], .. } = self;
        vectorised(
            #[inline(always)]
            || {
                for cell in search.reached().iter().map(|&cell| cell as usize) {
                    let (mut to, mut offered) = (search.lengths[cell], [site; LANES]);
                    for k in 0..LANES {
                        let has_it = (nearest[cell][k] == site) | (next[cell][k] == site);
                        to[k] = if has_it { f64::INFINITY } else { to[k] };
                    }
                    keep_nearer((&mut first[cell], &mut nearest[cell]), (&mut to, &mut offered));
                    keep_nearer((&mut second[cell], &mut next[cell]), (&mut to, &mut offered));
                }
            },
        );
    }

    /// Takes a site from the nodes of these cells, which are then orphans with no second site.
    fn remove(&mut self, cells: &[u32], site: u32) {
        let Self { sites: [nearest, next], lengths: [first, second], .. } = self;
        for cell in cells.iter().map(|&cell| cell as usize) {
            self.orphans[cell] = mask(|k| (nearest[cell][k] == site) | (next[cell][k] == site));
            for k in lanes_in(self.orphans[cell]) {
                if nearest[cell][k] == site {
                    (nearest[cell][k], first[cell][k]) = (next[cell][k], second[cell][k]);
                }
                (next[cell][k], second[cell][k]) = (NONE, self.horizon);
            }
        }
    }

    /// The paths that may lead an orphan to a new site, by site: those of the orphans themselves,
    /// and of the nodes that they have an edge to. Each is a site, a slot and a length.
    fn leads(&self, cells: &[u32]) -> Vec<(u32, u32, f64)> {
        let (arcs, mut leads) = (self.router.graph().forward(), Vec::new());
        let mut add = |slot: usize, rank: usize| {
            let site = self.sites[rank].as_flattened()[slot];
            if site != NONE {
                leads.push((site, slot as u32, self.lengths[rank].as_flattened()[slot]));
            }
        };
        for cell in cells.iter().map(|&cell| cell as usize) {
            for lane in 0..LANES {
                add(cell * LANES + lane, 0);
                add(cell * LANES + lane, 1);
            }
            for lane in lanes_in(self.orphans[cell]) {
                let heads = arcs.outer.of(cell * LANES + lane).iter().map(|arc| arc.head as usize);
                for head in heads.filter(|head| self.orphans[head / LANES] == 0) {
                    add(head, 0);
                    add(head, 1);
                }
            }
        }
        // Where sites stand together, a node need not have its own among its nearest.
        let candidates = self.router.candidates();
        let standing = cells.iter().flat_map(|&cell| candidates.of_cell(cell));
        let standing = standing.filter(|&site| self.is_open[site]);
        leads.extend(standing.map(|site| (site as u32, candidates.slot(site), 0.0)));
        leads.sort_by_key(|lead| lead.0);
        leads
    }

    /// Lists the blocks of customers in these rising cells as changed, and gives them their radii.
    fn report(&mut self, cells: &[u32]) {
        let customers = self.router.customers();
        self.changes.clear();
        self.changes.extend(customers.blocks_in(cells));
        self.changes.reverse();
        for &block in &self.changes {
            self.radii[block] = customers.gather(block, &self.lengths[self.rank]);
        }
    }
}

/// Lengths, and the sites that they lead to.
type Trips<'a> = (&'a mut Block<f64>, &'a mut Block<u32>);

/// Exchanges the lanes in which the `offered` trip is shorter, or ties and has the lower site.
#[inline(always)]
fn keep_nearer(kept: Trips, offered: Trips) {
    let ((lengths, sites), (to, others)) = ((*kept.0, *kept.1), (*offered.0, *offered.1));
    for k in 0..LANES {
        let wins = (to[k] < lengths[k]) | (to[k] == lengths[k]) & (others[k] < sites[k]);
        kept.0[k] = select_unpredictable(wins, to[k], lengths[k]);
        kept.1[k] = select_unpredictable(wins, others[k], sites[k]);
        offered.0[k] = select_unpredictable(wins, lengths[k], to[k]);
        offered.1[k] = select_unpredictable(wins, sites[k], others[k]);
    }
}

impl routed::Diagram<f64> for Diagram<'_> {
    fn load(&mut self, sites: &mut dyn Iterator<Item = usize>, horizon: f64) {
        let (router, cells) = (self.router, self.orphans.len());
        self.horizon = horizon;
        self.sites = [(); 2].map(|()| vec![[NONE; LANES]; cells]);
        self.is_open = vec![false; router.candidates().order.len()];
        let sites = Vec::from_iter(sites);
        router.searches().with(|search| {
            let limits = self.limits(search, &sites);
            self.lengths = [limits.clone(), limits];
            for site in sites {
                self.is_open[site] = true;
                self.explore(search, site);
                self.offer(search, site as u32);
            }
        });
        let (customers, radii) = (router.customers(), &self.lengths[self.rank]);
        self.radii = (0..customers.slots.len()).map(|it| customers.gather(it, radii)).collect();
        self.changes.clear();
    }

    fn open(&mut self, site: usize) -> u64 {
        self.is_open[site] = true;
        self.router.searches().with(|search| {
            self.explore(search, site);
            self.offer(search, site as u32);
            search.sort();
            self.report(search.reached());
            search.reached().len() as u64 * CELL_WORK
        })
    }

    fn close(&mut self, site: usize) -> u64 {
        self.is_open[site] = false;
        let router = self.router;
        router.searches().with(|search| {
            self.explore(search, site);
            let (mut cells, mut work) = (search.reached().to_vec(), search.reached().len());
            if router.is_floating() {
                // A node may keep a site by a tie that only rounding made, which no search leads to.
                cells = (0..self.orphans.len() as u32).collect();
            }
            self.remove(&cells, site as u32);
            cells.retain(|&cell| self.orphans[cell as usize] != 0);
            for leads in self.leads(&cells).chunk_by(|a, b| a.0 == b.0) {
                search.clear();
                leads.iter().for_each(|&(_, slot, length)| search.offer(slot, length));
                let (orphans, second) = (&self.orphans, self.lengths[1].as_flattened());
                let allowance = |slot| if orphans[slot / LANES] == 0 { -1.0 } else { second[slot] };
                search.run(&router.graph().backward, allowance);
                self.offer(search, leads[0].0);
                work += search.reached().len();
            }
            cells.iter().for_each(|&cell| self.orphans[cell as usize] = 0);
            cells.sort_unstable();
            self.report(&cells);
            work as u64 * CELL_WORK
        })
    }

    #[inline(always)]
    fn next_change(&mut self) -> Option<usize> {
        self.changes.pop()
    }

    #[inline(always)]
    fn nearest(&self, block: usize, sites: [&mut Block<u32>; 2], distances: [&mut Block<f64>; 2]) {
        let customers = self.router.customers();
        for (rank, (sites, distances)) in sites.into_iter().zip(distances).enumerate() {
            *sites = customers.gather(block, &self.sites[rank]);
            let lengths = customers.gather(block, &self.lengths[rank]);
            for k in 0..LANES {
                distances[k] = if sites[k] == NONE { f64::INFINITY } else { lengths[k] };
            }
        }
    }
}

impl Guide<f64> for Diagram<'_> {
    type Row = Row;

    #[inline(always)]
    fn radii(&self, block: usize) -> &Block<f64> {
        &self.radii[block]
    }

    fn row(&self, candidate: usize) -> Row {
        let radii = self.lengths[self.rank].as_flattened();
        self.router.row_under(candidate, |slot| radii[slot])
    }
}

impl fmt::Debug for Diagram<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Diagram").finish_non_exhaustive()
    }
}
