//! Reads a tree that branches on sites and on assignments.
//!
//! The cases cover every plan by construction: a branch has exactly two subtrees, and whatever a
//! node fixes, the opposite is bounded as a case of its own.

use super::problem::Unserved;
use super::{Node, Problem};
use crate::locate::{Fixing, Fixings};

/// A whole tree, whose indices are all in range.
pub(super) struct Tree<'a> {
    pub(super) nodes: &'a [Node],
    /// The parent of each node but the root, which is its own.
    parents: Vec<usize>,
    pub(super) families: Vec<Family>,
    given: Fixings,
    /// The root's lists are often most of the candidates, so they are applied only once.
    below_root: Fixings,
}

/// Nodes with the same multipliers and the same decisions on customers, and so the same knapsacks.
pub(super) struct Family {
    /// The node whose multipliers they have.
    pub(super) owner: usize,
    /// The one that is above the rest.
    pub(super) first: usize,
    /// Those at which a case ends. There is at least one.
    pub(super) members: Vec<usize>,
}

/// What the branches above a node have decided about customers, as `(candidate, customer)`. Both
/// lists rise, without repeats.
#[derive(Default)]
pub(super) struct Decisions {
    pub(super) forced: Vec<(usize, usize)>,
    pub(super) forbidden: Vec<(usize, usize)>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(problem: &Problem, nodes: &'a [Node]) -> Result<Self, String> {
        let (mut parents, mut families) = (Vec::new(), Vec::<Family>::new());
        // The subtrees that are still owed: each one's parent, and the parent's family.
        let mut owed = vec![(0, None::<usize>)];
        for (index, node) in nodes.iter().enumerate() {
            let at_node = |cause: String| format!("node {index}: {cause}");
            let (parent, inherited) =
                owed.pop().ok_or_else(|| at_node("the tree is already complete".into()))?;
            validate(problem, node).map_err(at_node)?;
            let family = match inherited.filter(|_| node.multipliers.is_none()) {
                Some(family) if nodes[parent].customer.is_none() => family,
                inherited => {
                    let owner = inherited.map_or(index, |family| families[family].owner);
                    families.push(Family { owner, first: index, members: Vec::new() });
                    families.len() - 1
                }
            };
            if node.branch.is_none() || node.has_lists() {
                families[family].members.push(index);
            }
            parents.push(parent);
            if node.branch.is_some() {
                owed.extend([(index, Some(family)); 2]);
            }
        }
        match owed.last() {
            Some(_) if nodes.is_empty() => return Err("the tree has no nodes".into()),
            Some((parent, _)) => {
                return Err(format!("node {parent}: a side of its branch is not covered"));
            }
            None => families.retain(|family| !family.members.is_empty()),
        }
        let needs_site = problem.unserved == Unserved::Never;
        let mut given = Fixings::new(problem.space.candidate_count(), needs_site);
        given.fix(problem.existing, Fixing::Open);
        let mut below_root = given.clone();
        nodes[0].apply_lists(&mut below_root);
        Ok(Self { nodes, parents, families, given, below_root })
    }

    /// The ancestors of a node, each with whether the node is in its first subtree.
    fn path(&self, mut index: usize) -> impl Iterator<Item = (usize, bool)> {
        std::iter::from_fn(move || {
            let child = Some(index).filter(|child| *child != 0)?;
            index = self.parents[child];
            Some((index, child == index + 1))
        })
    }

    /// What the ancestors of a node decide about candidates.
    pub(super) fn fixings(&self, index: usize) -> Fixings {
        let mut fixings = if index == 0 { self.given.clone() } else { self.below_root.clone() };
        for (above, is_first) in self.path(index) {
            let node = &self.nodes[above];
            if is_first {
                fixings.fix(node.branch.as_slice(), Fixing::Open);
            } else if node.customer.is_none() {
                fixings.fix(node.branch.as_slice(), Fixing::Closed);
            }
            if above != 0 {
                node.apply_lists(&mut fixings);
            }
        }
        fixings
    }

    /// What they decide about customers, unless that contradicts itself.
    pub(super) fn decisions(&self, index: usize) -> Option<Decisions> {
        let (mut forced, mut forbidden) = (Vec::new(), Vec::new());
        for (above, is_first) in self.path(index) {
            let list = if is_first { &mut forced } else { &mut forbidden };
            list.extend(self.nodes[above].pair());
        }
        for list in [&mut forced, &mut forbidden] {
            list.sort_unstable();
            list.dedup();
        }
        let mut customers = Vec::from_iter(forced.iter().map(|pair| pair.1));
        customers.sort_unstable();
        let is_torn = customers.windows(2).any(|pair| pair[0] == pair[1])
            || forced.iter().any(|pair| forbidden.binary_search(pair).is_ok());
        (!is_torn).then_some(Decisions { forced, forbidden })
    }
}

impl Node {
    /// The candidate and the customer of a branch on an assignment.
    pub(super) fn pair(&self) -> Option<(usize, usize)> {
        self.branch.zip(self.customer)
    }

    pub(super) fn has_lists(&self) -> bool {
        !(self.close.is_empty() && self.open.is_empty())
    }

    pub(super) fn apply_lists(&self, fixings: &mut Fixings) {
        fixings.fix(&self.close, Fixing::Closed);
        fixings.fix(&self.open, Fixing::Open);
    }
}

fn validate(problem: &Problem, node: &Node) -> Result<(), String> {
    let space = problem.space;
    let mut named = node.close.iter().chain(&node.open).chain(&node.branch);
    if let Some(unknown) = named.find(|&&j| j >= space.candidate_count()) {
        return Err(format!("there is no candidate {unknown}"));
    }
    match node.customer {
        Some(_) if node.branch.is_none() => Err("`customer` needs a `branch`".into()),
        Some(_) if problem.limits.split => {
            Err("customers may be split, so there is no branch on one".into())
        }
        Some(i) if i >= space.customer_count() => Err(format!("there is no customer {i}")),
        _ => node.multipliers.iter().try_for_each(|it| it.validate(space.customer_count())),
    }
}
