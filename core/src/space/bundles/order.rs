//! An order of customers and candidates in which neighbours lie together, from trips alone.
//!
//! It stands in for the k-d order, which needs coordinates. A customer's *home* is its nearest
//! candidate, and a candidate is linked to the homes of its nearest customers. In rounds, each
//! cluster of candidates joins the one that it is most linked to, as in the coarsening of a graph
//! partitioner. Customers then follow their homes. Any order is correct; a good one is faster. It
//! takes two passes over the trips, and O(n log n) time besides.

use super::Table;
use crate::Real;
use crate::support::{Arena, Array, Bytes, sort, swap};

/// In place of a candidate. It is beyond the end of every array.
const NONE: u32 = u32::MAX;

/// How many links a candidate has: the six neighbours that it has in the plane, and some to spare.
const LINKS: usize = 8;

/// Other candidates, nearest first, and then [`NONE`].
type Links = [u32; LINKS];

pub(super) const fn scratch_bytes<T: Real>(customers: usize, candidates: usize) -> Bytes {
    let homes = Bytes::NONE.array::<u32>(customers).array::<T>(customers);
    homes.array::<Links>(candidates).array::<Member>(candidates).array::<u32>(candidates)
}

/// Writes the caller's index of each position.
#[inline(never)]
pub(super) fn arrange<T: Real>(
    table: &Table<T>,
    customers: &mut [u32],
    candidates: &mut [u32],
    mut arena: Arena,
) {
    let mut homes = arena.filled(customers.len(), NONE);
    let mut shortest = arena.filled(customers.len(), T::INFINITY);
    for candidate in 0..candidates.len() {
        for (customer, length) in table.trips_to(candidate) {
            if length < shortest[customer] {
                (homes[customer], shortest[customer]) = (candidate as u32, length);
            }
        }
    }
    let links = (0..candidates.len()).map(|candidate| links_of(table, candidate, &homes));
    let mut clusters = Clusters::new(arena.collect(candidates.len(), links), &mut arena);
    while clusters.join_all::<T>() {}

    let mut positions = arena.dirty(candidates.len());
    for ((slot, candidate), position) in candidates.iter_mut().zip(clusters.members()).zip(0..) {
        (*slot, positions[candidate]) = (candidate as u32, position);
    }
    for ((slot, home), customer) in customers.iter_mut().zip(homes.iter_mut()).zip(0..) {
        (*slot, *home) = (customer, positions.get(*home as usize).copied().unwrap_or(NONE));
    }
    let key = |&customer: &u32| (homes[customer as usize], shortest[customer as usize]);
    sort(customers, |a, b| key(a) < key(b));
}

fn links_of<T: Real>(table: &Table<T>, candidate: usize, homes: &Array<u32>) -> Links {
    let mut links = [(T::INFINITY, NONE); LINKS];
    for (customer, length) in table.trips_to(candidate) {
        if length >= links[LINKS - 1].0 || homes[customer] as usize == candidate {
            continue;
        }
        // It replaces the link to the same home, or else the last, and moves up to its place.
        let home = homes[customer];
        let from = links.iter().position(|link| link.1 == home).unwrap_or(LINKS - 1);
        let to = links.iter().take_while(|link| link.0 <= length).count();
        if let Some(link) = links.get_mut(from).filter(|_| to <= from) {
            *link = (length, home);
            (to..from).rev().for_each(|at| swap(&mut links, at, at + 1));
        }
    }
    links.map(|link| link.1)
}

/// A candidate in its cluster, which is a list that is named for its first member.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Member {
    cluster: u32,
    next: u32,
    // The rest is about the cluster, and counts only in its first member.
    last: u32,
    size: u32,
    /// The latest round in which it grew.
    round: u32,
    /// While another cluster looks for a partner, the strength of its links to this one.
    strength: u32,
}

struct Clusters<'m> {
    links: &'m [Links],
    members: Array<'m, Member>,
    round: u32,
}

impl<'m> Clusters<'m> {
    /// Each candidate alone.
    fn new(links: &'m [Links], arena: &mut Arena<'m>) -> Self {
        let mut members = arena.dirty(links.len());
        for (member, own) in members.iter_mut().zip(0..) {
            *member =
                Member { cluster: own, next: NONE, last: own, size: 1, round: 0, strength: 0 };
        }
        Self { links, members, round: 0 }
    }

    /// One round, which halves the number of clusters with links. Says whether any had some.
    fn join_all<T: Real>(&mut self) -> bool {
        self.round += 1;
        let mut has_joined = false;
        for cluster in 0..self.members.len() {
            let first = self.members[cluster];
            if first.cluster as usize == cluster
                && first.round < self.round
                && let Some(partner) = self.partner::<T>(cluster)
            {
                self.append(cluster, partner);
                has_joined = true;
            }
        }
        has_joined
    }

    /// The cluster with the strongest links for its size, so that clusters stay round and even.
    fn partner<T: Real>(&mut self, cluster: usize) -> Option<usize> {
        self.each_link(cluster, &mut |other, rank| {
            other.strength = other.strength.saturating_add((LINKS - rank) as u32);
        });
        let (mut best, mut most) = (None, T::ZERO);
        self.each_link(cluster, &mut |other, _| {
            let strength = core::mem::take(&mut other.strength);
            let score = T::count(strength as usize) / T::count(other.size as usize);
            if score > most {
                (best, most) = (Some(other.cluster as usize), score);
            }
        });
        best
    }

    /// Visits the other cluster of each link that leaves this one, with the link's rank.
    fn each_link(&mut self, cluster: usize, visit: &mut dyn FnMut(&mut Member, usize)) {
        let mut member = cluster;
        while let Some(links) = self.links.get(member) {
            for (rank, &link) in links.iter().enumerate() {
                let Some(linked) = self.members.get(link as usize) else { break };
                let other = linked.cluster as usize;
                if other != cluster {
                    visit(&mut self.members[other], rank);
                }
            }
            member = self.members[member].next as usize;
        }
    }

    fn append(&mut self, cluster: usize, to: usize) {
        let (added, end) = (self.members[cluster], self.members[to].last as usize);
        self.members[end].next = cluster as u32;
        let first = &mut self.members[to];
        (first.last, first.size, first.round) = (added.last, first.size + added.size, self.round);
        let mut next = cluster;
        while let Some(member) = self.members.get_mut(next) {
            (member.cluster, next) = (to as u32, member.next as usize);
        }
    }

    /// All candidates, cluster by cluster.
    fn members(&self) -> impl Iterator<Item = usize> {
        let is_first = |&at: &usize| self.members[at].cluster as usize == at;
        let next = |&at: &usize| Some(self.members[at].next).filter(|&it| it != NONE);
        let list =
            move |first| core::iter::successors(Some(first), move |at| Some(next(at)? as usize));
        (0..self.members.len()).filter(is_first).flat_map(list)
    }
}
