//! Walks a branching tree.
//!
//! The cases cover every answer by construction: a branch has exactly two subtrees, and whatever
//! a node fixes, the opposite is bounded as a case of its own.

use rayon::prelude::*;

use super::gains::{BandCost, Pairs};
use super::relaxation::{Fixing, Fixings, Relaxation};
use super::{Node, Numbers, Problem};
use crate::space::Space;

/// A whole tree, whose indices are all in range.
pub(super) struct Branching<'a> {
    nodes: &'a [Node],
    /// The parent of each node but the root, which is its own.
    parents: Vec<usize>,
    /// The nodes that share each list of multipliers. The first owns it, and is above the rest.
    families: Vec<Vec<usize>>,
}

impl<'a> Branching<'a> {
    pub(super) fn new(space: &Space, nodes: &'a [Node]) -> Result<Self, String> {
        let (mut parents, mut families) = (Vec::new(), Vec::<Vec<usize>>::new());
        // The subtrees that are still owed: each one's parent, and the parent's family.
        let mut owed = vec![(0, None)];
        for (index, node) in nodes.iter().enumerate() {
            let at_node = |cause: String| format!("node {index}: {cause}");
            let (parent, inherited) =
                owed.pop().ok_or_else(|| at_node("the tree is already complete".into()))?;
            let mut named = node.close.iter().chain(&node.open).chain(&node.branch);
            if let Some(unknown) = named.find(|&&j| j >= space.candidate_count()) {
                return Err(at_node(format!("there is no candidate {unknown}")));
            }
            if let Some(multipliers) = &node.multipliers {
                multipliers.validate(space.customer_count()).map_err(at_node)?;
            }
            let family = inherited.filter(|_| node.multipliers.is_none()).unwrap_or_else(|| {
                families.push(Vec::new());
                families.len() - 1
            });
            families[family].push(index);
            parents.push(parent);
            if node.branch.is_some() {
                owed.extend([(index, Some(family)); 2]);
            }
        }
        match owed.last() {
            Some(_) if nodes.is_empty() => Err("the tree has no nodes".into()),
            Some((parent, _)) => Err(format!("node {parent}: a side of its branch is not covered")),
            None => Ok(Self { nodes, parents, families }),
        }
    }

    /// A lower bound on the least L over all cases.
    pub(super) fn least(&self, problem: &Problem, terms: &BandCost, pairs: &Pairs) -> f64 {
        let needs_site = problem.limits.unserved_cost.is_none();
        let mut given = Fixings::new(problem.space.candidate_count(), needs_site);
        given.fix(problem.existing, Fixing::Open);
        // The root's lists are often most of the candidates, so they are applied only once.
        let mut below_root = given.clone();
        apply_lists(&mut below_root, &self.nodes[0]);
        let on_entry =
            |index| if index == 0 { given.clone() } else { self.path(index, &below_root) };

        let least_in = |family: &Vec<usize>| {
            let needed = family.iter().filter(|&&index| has_cases(&self.nodes[index]));
            let mut needed = needed.take_while(|_| !problem.space.stop.is_due()).peekable();
            if needed.peek().is_none() {
                return f64::INFINITY;
            }
            let (owner, none) = (&self.nodes[family[0]], Numbers::compact(Vec::new()));
            let multipliers = owner.multipliers.as_ref().unwrap_or(&none);
            let total = terms.total(multipliers);
            let fixings = on_entry(family[0]);
            let states = fixings.states.iter().enumerate();
            let live: Vec<_> =
                states.filter(|(_, s)| **s != Fixing::Closed).map(|(j, _)| j).collect();
            let values = match owner.branch.is_none() && !has_lists(owner) {
                true => pairs.best_values(terms, multipliers, &live, &fixings, problem.site_count),
                false => pairs.values(terms, multipliers, &live),
            };
            let relax = |fixings: &Fixings| {
                Relaxation::new(total, (&live, &values), fixings, problem.site_count)
            };
            let value = |j: usize| live.binary_search(&j).map_or(0.0, |at| values[at]);
            let bounds = needed.map(|&i| least_at(&self.nodes[i], on_entry(i), relax, value));
            bounds.fold(f64::INFINITY, f64::min)
        };
        self.families.par_iter().map(least_in).reduce(|| f64::INFINITY, f64::min)
    }

    /// Adds what the ancestors of a node decide, but for the root's lists.
    fn path(&self, mut index: usize, below_root: &Fixings) -> Fixings {
        let mut fixings = below_root.clone();
        while index != 0 {
            let parent = self.parents[index];
            // Nodes are in preorder, with the side that opens the candidate first.
            let side = if index == parent + 1 { Fixing::Open } else { Fixing::Closed };
            fixings.fix(self.nodes[parent].branch.as_slice(), side);
            if parent != 0 {
                apply_lists(&mut fixings, &self.nodes[parent]);
            }
            index = parent;
        }
        fixings
    }
}

fn has_lists(node: &Node) -> bool {
    !(node.close.is_empty() && node.open.is_empty())
}

fn has_cases(node: &Node) -> bool {
    node.branch.is_none() || has_lists(node)
}

fn apply_lists(fixings: &mut Fixings, node: &Node) {
    fixings.fix(&node.close, Fixing::Closed);
    fixings.fix(&node.open, Fixing::Open);
}

/// The least L over the cases that end at a node: its flips and, in a leaf, all that remains.
fn least_at(
    node: &Node,
    mut fixings: Fixings,
    relax: impl Fn(&Fixings) -> Relaxation,
    value: impl Fn(usize) -> f64,
) -> f64 {
    let mut least = f64::INFINITY;
    if has_lists(node) {
        let relaxation = relax(&fixings);
        for (list, opposite) in [(&node.close, Fixing::Open), (&node.open, Fixing::Closed)] {
            for &j in list {
                least = least.min(relaxation.with(fixings.states[j], value(j), opposite));
            }
        }
        apply_lists(&mut fixings, node);
    }
    if node.branch.is_none() { least.min(relax(&fixings).bound) } else { least }
}
