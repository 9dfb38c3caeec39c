//! A map less its pockets, found in O(n) time.
//!
//! A *pocket* is a tree of faces that is entered by one portal, its *door*, so that no path passes
//! through it. The faces that are in no pocket are the *trunk*.

use super::map::TrapezoidMap;
use crate::Real;
use crate::support::{Arena, Array, Bytes};
use crate::weber::Problem;
use crate::weber::status::NONE;
use crate::weber::watch::Watch;

pub(super) struct Trunk<'m, T> {
    /// The portal by which each face is entered from the trunk, or `NONE` if it is in the trunk.
    pub(super) doors: Array<'m, u32>,
    /// The demand in each face, and in a pocket also that beyond it.
    pub(super) demand: Array<'m, T>,
}

impl<'m, T: Real> Trunk<'m, T> {
    pub(super) const fn bytes(faces: usize) -> Bytes {
        Bytes::NONE.array::<u32>(faces).array::<T>(faces)
    }

    /// What [`Trunk::prune`] takes for a while.
    pub(super) const fn scratch(faces: usize) -> Bytes {
        Bytes::NONE.array::<u32>(faces.saturating_add(1))
    }

    /// All of a map.
    pub(super) fn new(
        map: &TrapezoidMap<T>,
        problem: &Problem<T>,
        arena: &mut Arena<'m>,
        watch: &Watch<T>,
    ) -> Self {
        Self {
            doors: arena.filled(map.faces() as usize, NONE),
            demand: map.shares(problem, arena, watch),
        }
    }

    /// Cuts off dead ends, face by face, for as long as `may_go` accepts the face and the demand
    /// in and beyond it.
    #[inline(never)]
    pub(super) fn prune(
        &mut self,
        map: &TrapezoidMap<T>,
        may_go: &dyn Fn(u32, T) -> bool,
        arena: &mut Arena<'_>,
        watch: &Watch<T>,
    ) {
        let mut scratch = arena.scratch();
        let mut degrees = scratch.filled(map.walls.len(), 0_u32);
        watch.each(1, map.wall_of.iter()).for_each(|&wall| degrees[wall as usize] += 1);
        for mut wall in 0..map.walls.len() as u32 {
            while degrees[wall as usize] == 1 {
                watch.count(map.portals_of(wall).len());
                let Some(portal) = self.portals(map, wall).next() else { break };
                let face = portal as usize / 2;
                let demand = self.demand[face] + self.hanging(map, wall);
                if !may_go(portal / 2, demand) {
                    break;
                }
                (self.doors[face], self.demand[face]) = (portal ^ 1, demand);
                degrees[wall as usize] = 0;
                wall = map.wall_of[portal ^ 1];
                degrees[wall as usize] -= 1;
            }
        }
    }

    pub(super) fn has_face(&self, face: u32) -> bool {
        self.doors[face as usize] == NONE
    }

    /// The face by which a wall of a pocket is reached, or `None` for a wall of the trunk.
    pub(super) fn parent(&self, map: &TrapezoidMap<T>, wall: u32) -> Option<u32> {
        let leads_here = |portal: &&u32| self.doors[**portal as usize / 2] == **portal ^ 1;
        map.portals_of(wall).iter().find(leads_here).map(|portal| portal / 2)
    }

    /// The portals on a wall whose faces are in the trunk.
    pub(super) fn portals(&self, map: &TrapezoidMap<T>, wall: u32) -> impl Iterator<Item = u32> {
        map.portals_of(wall).iter().copied().filter(|portal| self.has_face(portal / 2))
    }

    /// The doors on a wall.
    pub(super) fn doors_on(&self, map: &TrapezoidMap<T>, wall: u32) -> impl Iterator<Item = u32> {
        let portals = map.portals_of(wall).iter().copied();
        portals.filter(|portal| self.doors[*portal as usize / 2] == *portal)
    }

    /// The demand behind the doors on a wall.
    pub(super) fn hanging(&self, map: &TrapezoidMap<T>, wall: u32) -> T {
        self.doors_on(map, wall).fold(T::ZERO, |sum, door| sum + self.demand[door as usize / 2])
    }
}
