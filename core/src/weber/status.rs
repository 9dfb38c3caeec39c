//! The edges that a sweep line meets, from bottom to top: a treap with links to parents.

use crate::support::{Arena, Array, Bytes};

pub(super) const NONE: u32 = u32::MAX;
pub(super) const DOWN: usize = 0;
pub(super) const UP: usize = 1;
const PARENT: usize = 2;

pub(super) struct SweepStatus<'m> {
    links: Array<'m, [u32; 3]>,
    root: u32,
}

impl<'m> SweepStatus<'m> {
    pub(super) const fn bytes(edges: usize) -> Bytes {
        Bytes::NONE.array::<[u32; 3]>(edges)
    }

    pub(super) fn new(edges: usize, arena: &mut Arena<'m>) -> Self {
        Self { links: arena.dirty(edges), root: NONE }
    }

    pub(super) fn clear(&mut self) {
        self.root = NONE;
    }

    /// The last edge that is below something, and the first that is not.
    pub(super) fn around(&self, is_below: impl Fn(u32) -> bool) -> [u32; 2] {
        let (mut pair, mut node) = ([NONE; 2], self.root);
        while node != NONE {
            let way = usize::from(is_below(node));
            // `& 1` shows the compiler that the index cannot panic.
            pair[(1 - way) & 1] = node;
            node = self.link(node, way);
        }
        pair
    }

    /// Puts an edge between two neighbours.
    pub(super) fn insert(&mut self, edge: u32, [below, above]: [u32; 2]) {
        self.links[edge as usize] = [NONE; 3];
        match below != NONE && self.link(below, UP) == NONE {
            true => self.attach(below, UP, edge),
            false => self.attach(above, DOWN, edge),
        }
        while self.root != edge && priority(edge) > priority(self.link(edge, PARENT)) {
            self.lift(edge);
        }
    }

    pub(super) fn remove(&mut self, edge: u32) {
        loop {
            let [down, up, parent] = self.links[edge as usize];
            if down == NONE || up == NONE {
                // `NONE` is the largest number, so the lesser is the only child, if there is one.
                return self.attach(parent, self.way_to(edge), down.min(up));
            }
            self.lift(if priority(down) > priority(up) { down } else { up });
        }
    }

    /// The next edge `UP` or `DOWN`.
    pub(super) fn step(&self, mut edge: u32, way: usize) -> u32 {
        let mut next = self.link(edge, way);
        if next == NONE {
            while edge != self.root && self.way_to(edge) == way {
                edge = self.link(edge, PARENT);
            }
            return self.link(edge, PARENT);
        }
        while next != NONE {
            (edge, next) = (next, self.link(next, 1 - way));
        }
        edge
    }

    fn link(&self, node: u32, way: usize) -> u32 {
        self.links[node as usize].get(way).copied().unwrap_or(NONE)
    }

    /// Which child of its parent a node is.
    fn way_to(&self, node: u32) -> usize {
        usize::from(node != self.root && self.link(self.link(node, PARENT), UP) == node)
    }

    fn attach(&mut self, parent: u32, way: usize, child: u32) {
        match parent {
            NONE => self.root = child,
            _ => self.links[parent as usize][way & 1] = child,
        }
        if child != NONE {
            self.links[child as usize][PARENT] = parent;
        }
    }

    /// Rotates a node above its parent.
    fn lift(&mut self, node: u32) {
        let (parent, way) = (self.link(node, PARENT), self.way_to(node));
        self.attach(self.link(parent, PARENT), self.way_to(parent), node);
        self.attach(parent, way, self.link(node, 1 - way));
        self.attach(node, 1 - way, parent);
    }
}

/// A hash stands in for a random priority, which then takes no memory and no seed.
fn priority(node: u32) -> u32 {
    let mixed = (node ^ (node >> 15)).wrapping_mul(0x9e37_79b1);
    (mixed ^ (mixed >> 13)).wrapping_mul(0x85eb_ca6b)
}
