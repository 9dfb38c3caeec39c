//! The winding number on both sides of every triangle, and so everywhere.
//!
//! The number is constant in each part into which the mesh divides space. It is 0 far away, and every
//! other part is beside some triangle. Along a triangle it can change only where another meets it in
//! a line, so a triangle that has such contacts is cut along them, and each cell gets a ray. The other
//! triangles form patches, across the edges that just two of them have. One ray serves a whole patch.

use rayon::prelude::*;

use super::cells::{self, Cell};
use super::fault::{Fault, Flaw};
use super::mesh::{Mesh, sides};
use super::pairs;
use super::predicate::Vertex;
use super::spot::Spot;
use crate::{Error, Stop};

/// A convex part of a triangle, along which the winding numbers do not change.
#[derive(Clone, Debug)]
pub struct Piece {
    /// The triangle's index.
    pub triangle: usize,
    /// The doubles that are nearest to its corners.
    pub corners: Vec<Vertex>,
    /// The winding number just in front of it.
    pub front: i32,
    /// The same, just behind it.
    pub back: i32,
    /// Other triangles that lie on it and face the same way: those at one point of it, or of its patch.
    pub twins: Vec<usize>,
}

impl Piece {
    /// What keeps it from being a part of a solid, if anything.
    pub fn flaw(&self) -> Option<Flaw> {
        match [self.front, self.back].into_iter().find(|number| !(0..=1).contains(number)) {
            Some(number) => Some(Flaw::Winding(number)),
            None => (self.front == 0 && self.back == 0).then_some(Flaw::Sheet),
        }
    }

    /// A fault in its middle.
    pub fn fault(&self, flaw: Flaw) -> Fault {
        let mean = |k: usize| self.corners.iter().map(|at| at[k]).sum::<f64>();
        Fault::At(self.triangle, [0, 1, 2].map(|k| mean(k) / self.corners.len() as f64), flaw)
    }
}

impl Mesh {
    /// Pieces that make up all triangles. It is a fault if two triangles pass through each other that
    /// `may_cross` does not allow to.
    pub fn survey(
        &self,
        may_cross: &(dyn Fn(usize, usize) -> bool + Sync),
        stop: &Stop,
    ) -> Result<Vec<Piece>, Fault> {
        let mut contacts = vec![Vec::new(); self.faces.len()];
        for [one, other] in pairs::meeting(self, may_cross, stop)? {
            contacts[one].push(other);
            contacts[other].push(one);
        }
        let of_patch = |patch: &Vec<usize>| -> Result<Vec<Piece>, Error> {
            let triangle = |place: usize| self.triangle(&self.faces[place]);
            let others = contacts[patch[0]].iter().map(|&other| triangle(other));
            let cells = cells::cut(triangle(patch[0]), self.faces[patch[0]].view, others, stop)?;
            let probe = |cell| stop.check().map(|()| self.probe(patch[0], cell));
            let mut pieces = cells.par_iter().map(probe).collect::<Result<Vec<_>, _>>()?;
            for &place in &patch[1..] {
                let (triangle, corners) = (self.faces[place].index, triangle(place).into());
                let Piece { front, back, ref twins, .. } = pieces[0];
                pieces.push(Piece { triangle, corners, front, back, twins: twins.clone() });
            }
            Ok(pieces)
        };
        let patches = self.patches(&contacts);
        let pieces = patches.par_iter().map(of_patch).collect::<Result<Vec<_>, _>>()?;
        Ok(pieces.into_iter().flatten().collect())
    }

    /// The faces in patches. One that has contacts is alone in its own.
    ///
    /// A third triangle along the edge between two would be in contact with one of them, unless all
    /// three are in one plane, where it divides neither side. Two that are folded flat onto each other
    /// may exchange their front and back, which no test of [`Piece::flaw`] tells apart.
    fn patches(&self, contacts: &[Vec<usize>]) -> Vec<Vec<usize>> {
        let mut neighbours = vec![Vec::new(); self.faces.len()];
        for edge in sides(self.faces.iter().map(|face| face.corners)).chunk_by(|a, b| a.0 == b.0) {
            if let [(_, -1, one), (_, 1, other)] = *edge
                && contacts[one].is_empty()
                && contacts[other].is_empty()
            {
                neighbours[one].push(other);
                neighbours[other].push(one);
            }
        }
        let (mut patches, mut is_seen) = (Vec::new(), vec![false; self.faces.len()]);
        for first in 0..self.faces.len() {
            let (mut patch, mut waiting) = (Vec::new(), vec![first]);
            while let Some(place) = waiting.pop() {
                if !std::mem::replace(&mut is_seen[place], true) {
                    patch.push(place);
                    waiting.extend(&neighbours[place]);
                }
            }
            patches.extend((!patch.is_empty()).then_some(patch));
        }
        patches
    }

    fn probe(&self, place: usize, cell: &Cell) -> Piece {
        let face = &self.faces[place];
        let (hits, turn) =
            (self.cast([&cell[0], &cell[1], &cell[2]], face.view), face.turns[face.view]);
        let twins =
            hits.through.iter().filter(|it| it.index != face.index && it.turns == face.turns);
        Piece {
            triangle: face.index,
            corners: cell.iter().map(Spot::rounded).collect(),
            front: hits.winding(turn),
            back: hits.winding(turn.reverse()),
            twins: twins.map(|twin| twin.index).collect(),
        }
    }
}
