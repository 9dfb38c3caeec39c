//! A map less its pockets.
//!
//! A *pocket* is a tree of faces that is entered by one portal, its *door*, so that no path passes
//! through it. The faces that are in no pocket are the *trunk*.

use super::DemandMap;
use super::map::TrapezoidMap;
use crate::Enclosure;

pub(super) struct Trunk {
    /// The portal by which each face of a pocket is entered.
    pub(super) doors: Vec<Option<usize>>,
    /// The face by which each wall in a pocket is reached.
    pub(super) parents: Vec<Option<usize>>,
    /// The demand in each face, and in a pocket also that beyond it.
    pub(super) demand: Vec<Enclosure>,
    /// The demand behind the doors on each wall.
    pub(super) hanging: Vec<Enclosure>,
}

impl Trunk {
    /// Cuts off dead ends, face by face, for as long as `may_go` accepts the face and the demand
    /// in and beyond it.
    pub(super) fn new(on: &DemandMap, may_go: impl Fn(usize, Enclosure) -> bool) -> Self {
        let TrapezoidMap { faces, walls, .. } = &on.map;
        let mut trunk = Self {
            doors: vec![None; faces.len()],
            parents: vec![None; walls.len()],
            demand: on.shares(),
            hanging: vec![Enclosure::ZERO; walls.len()],
        };
        let mut degrees = Vec::from_iter(walls.iter().map(Vec::len));
        let mut ends = Vec::from_iter((0..walls.len()).filter(|wall| degrees[*wall] == 1));
        while let Some(wall) = ends.pop() {
            let Some(portal) = trunk.portals(&on.map, wall).next() else { continue };
            let (face, inner) = (portal / 2, on.map.wall_of(portal ^ 1));
            let demand = trunk.demand[face] + trunk.hanging[wall];
            if may_go(face, demand) {
                (trunk.doors[face], trunk.parents[wall]) = (Some(portal ^ 1), Some(face));
                (trunk.demand[face], trunk.hanging[inner]) =
                    (demand, trunk.hanging[inner] + demand);
                degrees[inner] -= 1;
                ends.extend((degrees[inner] == 1).then_some(inner));
            }
        }
        trunk
    }

    /// The portals on a wall whose faces are in the trunk.
    pub(super) fn portals<'a>(
        &'a self,
        map: &'a TrapezoidMap,
        wall: usize,
    ) -> impl Iterator<Item = usize> + 'a {
        map.walls[wall].iter().copied().filter(|portal| self.doors[portal / 2].is_none())
    }

    pub(super) fn is_door(&self, portal: usize) -> bool {
        self.doors[portal / 2] == Some(portal)
    }
}
