//! An order of a network's nodes in which any short run is a compact piece of it.
//!
//! In rounds, each cluster of nodes joins the one that it is most linked to, as in the coarsening
//! of a graph partitioner. Going back down, a cluster's members are lined up so that its ends face
//! the clusters before and after it. Any order is correct; a good one is faster. Each round halves
//! the clusters, so on roads it takes O(edges) time.

use std::ops::Range;

use crate::Result;
use crate::base::memory;
use crate::instance::Edge;

const NONE: u32 = u32::MAX;

/// Lists of items, one list for each key.
pub(super) struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> Lists<T> {
    /// Sorts items by their keys, which are below `count`. Equals keep their order.
    pub(super) fn new(count: usize, all: impl Iterator<Item = (usize, T)> + Clone) -> Result<Self> {
        let mut starts = memory::filled(0_u32, count + 2)?;
        all.clone().for_each(|(key, _)| starts[key + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut items = memory::filled(T::default(), starts[count + 1] as usize)?;
        // Each list's end counts up from its start.
        all.for_each(|(key, item)| {
            items[starts[key + 1] as usize] = item;
            starts[key + 1] += 1;
        });
        starts.pop();
        Ok(Self { starts, items })
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// The lists of a run of keys, end to end.
    #[inline(always)]
    pub(super) fn of_all(&self, keys: Range<usize>) -> &[T] {
        &self.items[self.starts[keys.start] as usize..self.starts[keys.end] as usize]
    }

    #[inline(always)]
    pub(super) fn of(&self, key: usize) -> &[T] {
        &self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }
}

/// The clusters of one round.
struct Level {
    /// Each one's neighbours, with the strength of its link to them.
    links: Lists<(u32, f32)>,
    /// The clusters of the round before that each is made of.
    members: Lists<u32>,
    /// How many nodes each has.
    sizes: Vec<u32>,
}

/// The nodes, with neighbours together.
pub(super) fn arrange(nodes: usize, edges: &[Edge], typical: f64) -> Result<Vec<u32>> {
    let links = edges.iter().filter(|edge| edge.from != edge.to).flat_map(|edge| {
        // Short edges bind more, so that a cell's nodes are reached at about the same time.
        let strength = ((typical / (typical + edge.length)) as f32).max(f32::EPSILON);
        [(edge.from, (edge.to as u32, strength)), (edge.to, (edge.from as u32, strength))]
    });
    let (members, sizes) = (Lists::new(0, [].into_iter())?, memory::filled(1, nodes)?);
    let (mut top, mut below) = (Level { links: Lists::new(nodes, links)?, members, sizes }, vec![]);
    while !top.links.items.is_empty() {
        let next = top.join()?;
        below.push(std::mem::replace(&mut top, next));
    }
    let mut order = memory::collect(0..top.sizes.len() as u32)?;
    while let Some(level) = below.pop() {
        order = level.line_up(&top.members, &order)?;
        top = level;
    }
    Ok(order)
}

impl Level {
    /// The next round.
    fn join(&self) -> Result<Self> {
        let (mut parents, mut sizes) = (memory::filled(NONE, self.sizes.len())?, Vec::new());
        for cluster in 0..parents.len() {
            if parents[cluster] != NONE {
                continue;
            }
            // For its size, so that clusters stay round and even.
            let appeal = |&&(other, strength): &&(u32, f32)| match parents[other as usize] {
                NONE => strength / self.sizes[other as usize] as f32,
                parent => strength / (2 * sizes[parent as usize]) as f32,
            };
            let best = self.links.of(cluster).iter().max_by(|a, b| appeal(a).total_cmp(&appeal(b)));
            let partner = best.map_or(cluster, |link| link.0 as usize);
            if parents[partner] == NONE {
                parents[partner] = sizes.len() as u32;
                memory::push(&mut sizes, self.sizes[partner])?;
            }
            if partner != cluster {
                parents[cluster] = parents[partner];
                sizes[parents[cluster] as usize] += self.sizes[cluster];
            }
        }
        let members = parents.iter().zip(0..).map(|(&parent, member)| (parent as usize, member));
        let members = Lists::new(sizes.len(), members)?;
        Ok(Self { links: self.links_between(&members, &parents)?, members, sizes })
    }

    /// The links between the next round's clusters, each the sum of their members'.
    fn links_between(&self, members: &Lists<u32>, parents: &[u32]) -> Result<Lists<(u32, f32)>> {
        let (mut starts, mut items) = (memory::with_capacity(members.len() + 1)?, Vec::new());
        // Where each cluster was last listed.
        let mut listed = memory::filled(NONE, members.len())?;
        for cluster in 0..members.len() {
            let start = items.len() as u32;
            starts.push(start);
            let links = members.of(cluster).iter().flat_map(|&it| self.links.of(it as usize));
            for &(other, strength) in links {
                let other = parents[other as usize];
                if other as usize == cluster {
                    continue;
                }
                let at = &mut listed[other as usize];
                if *at == NONE || *at < start {
                    *at = items.len() as u32;
                    memory::push(&mut items, (other, 0.0))?;
                }
                items[*at as usize].1 += strength;
            }
        }
        starts.push(items.len() as u32);
        Ok(Lists { starts, items })
    }

    /// The order of these clusters, from that of their `parents`.
    fn line_up(&self, members: &Lists<u32>, parents: &[u32]) -> Result<Vec<u32>> {
        let mut order = memory::with_capacity(self.sizes.len())?;
        // Until its turn, each stands at the start of its parent.
        let mut places = memory::filled(0_i64, self.sizes.len())?;
        for &parent in parents {
            let own = members.of(parent as usize);
            own.iter().for_each(|&member| places[member as usize] = order.len() as i64);
            order.extend(own);
        }
        let (mut start, mut pulls) = (0, Vec::new());
        for &parent in parents {
            let end = start + members.of(parent as usize).len();
            // A neighbour pulls a member to its own side, and the harder the nearer it stands.
            let pull = |&(other, strength): &(u32, f32)| match places[other as usize] {
                place if place < start as i64 => strength / (place - start as i64) as f32,
                place if place >= end as i64 => strength / (place + 1 - end as i64) as f32,
                _ => 0.0,
            };
            let pulled = |&it: &u32| (self.links.of(it as usize).iter().map(pull).sum::<f32>(), it);
            pulls.extend(order[start..end].iter().map(pulled));
            pulls.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (place, (_, member)) in (start..).zip(pulls.drain(..)) {
                (order[place], places[member as usize]) = (member, place as i64);
            }
            start = end;
        }
        Ok(order)
    }
}
