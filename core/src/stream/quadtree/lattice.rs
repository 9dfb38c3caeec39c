//! The nearest site without a search, when sites stand at the centres of squares in the plane.
//!
//! A site of a square larger than a customer's quadrant is never nearer than those of the
//! quadrant's corner ancestors: it is a mirror image of one, or farther. Of the squares as large
//! as the quadrant, only the eight that touch it can have a nearer site, and a smaller square
//! can only if it lies within two sides. So each square keeps a window of 6 × 6 quadrants around
//! its own four, with a bit for each that is split, and one for each that is split twice.

use core::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable};

use super::tiling::{DEPTH, GridCell, Tiling, max_steps, shifted};
use super::tree::{Leaf, NONE, SquareTree};
use crate::stream::metric::{Metric, largest};
use crate::stream::sites::Nearest;
use crate::support::{Arena, Bytes};
use crate::{Point, Real};

/// The bits of 3 × 3 quadrants in a window, whose rows are eight bits apart.
const THREE_BY_THREE: u32 = 0x07_07_07;
const FIVE_BY_FIVE: u64 = 0x1f_1f_1f_1f_1f;

/// A point must be this many rounding errors from a border, for its side of it to be sure.
const BORDER_MARGIN: f64 = 64.0;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct Window {
    split: u64,
    split_twice: u64,
}

#[derive(Debug)]
pub(super) struct Lattice<'m> {
    windows: &'m mut [Window],
    /// For each square, the 3 × 3 squares of its size around it, row by row.
    around: &'m mut [u32],
}

/// The column and row of each of the 3 × 3 squares.
fn ring() -> impl Iterator<Item = (usize, usize)> {
    // Two bits for each, as nested ranges take a device far more code.
    [0, 1, 2, 4, 5, 6, 8, 9, 10_u8]
        .iter()
        .map(|&both| (usize::from(both % 4), usize::from(both / 4)))
}

/// Where [`Lattice::around`] finds its answer.
#[inline]
fn slot(square: u32, column: usize, row: usize) -> usize {
    9 * square as usize + 3 * row + column
}

impl Window {
    /// Notes that a quadrant of the square at this column and row is split, once or twice.
    fn mark(&mut self, column: usize, row: usize, quadrant: usize, is_twice: bool) {
        let bit = 1 << (8 * (2 * row + quadrant / 2) + 2 * column + quadrant % 2);
        self.split |= bit;
        if is_twice {
            self.split_twice |= bit;
        }
    }
}

impl<'m> Lattice<'m> {
    pub(super) const fn bytes(room: usize) -> Bytes {
        Bytes::NONE.array::<Window>(room).array::<[u32; 9]>(room)
    }

    pub(super) fn new(room: usize, arena: &mut Arena<'m>) -> Self {
        Self { windows: arena.dirty(room).into_slice(), around: arena.dirty(9 * room).into_slice() }
    }

    /// The square as large as a leaf at this column and row of the 3 × 3 around it.
    #[inline]
    fn beside(&self, tree: &SquareTree, leaf: &Leaf, column: usize, row: usize) -> u32 {
        let (x, y) = (leaf.quadrant % 2 + column + 1, leaf.quadrant / 2 + row + 1);
        tree.child(self.around(leaf.parent, x / 2, y / 2), y % 2 * 2 + x % 2)
    }

    /// The square at this column and row of the 3 × 3 around another. Around [`NONE`] is none.
    #[inline]
    fn around(&self, square: u32, column: usize, row: usize) -> u32 {
        let around = if square == NONE { None } else { self.around.get(slot(square, column, row)) };
        around.copied().unwrap_or(NONE)
    }

    fn set_around(&mut self, square: u32, column: usize, row: usize, other: u32) {
        if let Some(entry) = self.around.get_mut(slot(square, column, row)) {
            *entry = other;
        }
    }

    /// Takes note that `leaf` has become `square`.
    pub(super) fn link(&mut self, tree: &SquareTree, leaf: &Leaf, square: u32) {
        if self.windows.is_empty() {
            return;
        }
        let [x, y] = tree.corner(square as usize);
        let mut window = Window::zeroed();
        for (column, row) in ring() {
            let offset = |place: usize| i64::from((place as i32 - 1) << DEPTH);
            let other = match leaf.parent {
                NONE => tree.tile([x + offset(column), y + offset(row)]),
                _ => self.beside(tree, leaf, column, row),
            };
            self.set_around(square, column, row, other);
            if other == NONE {
                continue;
            }
            // Seen from the other square, this one is at the opposite of the nine places.
            self.set_around(other, 2 - column, 2 - row, square);
            for quadrant in 0..4 {
                let child = tree.child(other, quadrant);
                if child != NONE {
                    let is_twice = (0..4).any(|inner| tree.child(child, inner) != NONE);
                    window.mark(column, row, quadrant, is_twice);
                }
            }
        }
        if let Some(own) = self.windows.get_mut(square as usize) {
            *own = window;
        }
        self.announce(leaf.parent, leaf.quadrant, false);
        let outer = |steps: i64| usize::from(steps as u32 & (2 * leaf.side() as u32) != 0);
        self.announce(leaf.grandparent, outer(x) + 2 * outer(y), true);
    }

    /// Marks a square's quadrant in every window that shows it.
    fn announce(&mut self, square: u32, quadrant: usize, is_twice: bool) {
        for (column, row) in ring() {
            let other = self.around(square, column, row);
            if let Some(window) = self.windows.get_mut(other as usize) {
                window.mark(2 - column, 2 - row, quadrant, is_twice);
            }
        }
    }

    /// The nearest site to a point in `leaf`, given that of its corner ancestors, or `None` if
    /// it takes a search to tell.
    #[cfg_attr(feature = "std", inline)]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn nearest<T: Real>(
        &self,
        (tree, tiling, metric): (&SquareTree, &Tiling<T>, impl Metric<T>),
        (leaf, cell, at): (&Leaf, GridCell, Point<T>),
        local: Nearest<T>,
    ) -> Option<Nearest<T>> {
        let window = self.windows.get(leaf.parent as usize)?;
        let (shift, side) = (leaf.quadrant / 2 * 8 + leaf.quadrant % 2, leaf.side() as i32);
        // On a border mirror images tie, and rounding decides. At the rim of the grid, or of the
        // valid points, sites are not where the lattice has them.
        let (x, y) = (cell[0] as i32 & (side - 1), cell[1] as i32 & (side - 1));
        let margin = T::count(x.min(y).min(side - 1 - x.max(y)) as u32 as usize);
        let rounding = tiling.rounding(at) * T::of(BORDER_MARGIN);
        // The second test keeps the point and the anchor within half of the grid's reach.
        let is_plain = (margin > rounding)
            & (rounding < max_steps::<T>() * T::EPSILON * T::of(BORDER_MARGIN / 2.0))
            & (at.x.abs() + at.y.abs() + local.distance < largest());
        let is_crowded = window.split_twice >> shift & FIVE_BY_FIVE != 0;
        if !is_plain || is_crowded || tiling.is_near_border(at, local.distance) {
            return None;
        }
        // Nine bits on are one row and one column: from the 5 × 5 to the 3 × 3 within it.
        let rivals = (window.split >> (shift + 9)) as u32 & THREE_BY_THREE;
        if rivals == 0 {
            return Some(local);
        }

        let corner = leaf.corner(cell);
        let centre =
            |offset: i32| tiling.point(metric, shifted(corner, (side / 2 + offset).into()), 0);
        let centres = [centre(-side), centre(0), centre(side)];
        let mut best = (T::INFINITY, 0);
        for (row, north) in centres.iter().enumerate() {
            for (column, east) in centres.iter().enumerate() {
                let key = metric.planar_key(at.x - east.x, at.y - north.y);
                let is_better = (rivals >> (8 * row + column) & 1 != 0) & (key < best.0);
                best = select_unpredictable(is_better, (key, 4 * row + column), best);
            }
        }
        let rival = self.beside(tree, leaf, best.1 % 4, best.1 / 4);
        let rival = Nearest { site: tree.site(rival), distance: metric.length(best.0) };
        Some(select_unpredictable(rival.distance < local.distance, rival, local))
    }
}
