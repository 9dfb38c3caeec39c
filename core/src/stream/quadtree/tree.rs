//! The squares that have been split, and the way down to the quadrant of a cell.

use super::tiling::{DEPTH, GridCell, TILE};
use crate::support::{Arena, Array, Bytes};

/// No square.
pub(super) const NONE: u32 = u32::MAX;

/// A square that has a site and four quadrants: west before east, then south before north.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(super) struct SplitSquare {
    pub(super) corner: GridCell,
    /// 0 for a tile.
    pub(super) depth: u32,
    pub(super) site: u32,
}

/// A quadrant that has not been split.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leaf {
    /// The square that it is part of, or [`NONE`] if it is a whole tile.
    pub(super) parent: u32,
    pub(super) grandparent: u32,
    /// The other ancestor whose centre is at one of its corners, or [`NONE`].
    pub(super) corner_ancestor: u32,
    pub(super) quadrant: usize,
    pub(super) depth: u32,
}

impl Leaf {
    /// Its position among all quadrants.
    #[inline]
    pub(super) fn slot(&self) -> usize {
        4 * self.parent as usize + self.quadrant
    }

    #[inline]
    pub(super) fn side(&self) -> i64 {
        // A tile fits in 32 bits, which a device shifts in one instruction.
        (TILE as u32 >> self.depth).into()
    }

    /// Its lower corner, given any cell inside it.
    #[inline]
    pub(super) fn corner(&self, [x, y]: GridCell) -> GridCell {
        [x & -self.side(), y & -self.side()]
    }
}

#[derive(Debug)]
pub(super) struct SquareTree<'m> {
    corners: &'m mut [GridCell],
    /// The depth and the site of each square.
    details: Array<'m, [u32; 2]>,
    /// For each quadrant, the square that it became.
    children: Array<'m, u32>,
    /// A hash table of tiles, of which only `1 << bits` entries are in use.
    table: Array<'m, u32>,
    bits: u32,
    tiles: usize,
    len: usize,
    /// Whether each square has the site of its own number.
    pub(super) is_in_step: bool,
}

/// Leaves at least half of the table free.
const fn table_len(room: usize) -> usize {
    match room.saturating_mul(2).checked_next_power_of_two() {
        Some(len) if len > 2 => len,
        Some(_) => 2,
        None => usize::MAX,
    }
}

impl<'m> SquareTree<'m> {
    pub(super) const fn bytes(room: usize) -> Bytes {
        let squares = Bytes::NONE.array::<GridCell>(room).array::<[u32; 2]>(room);
        squares.array::<[u32; 4]>(room).array::<u32>(table_len(room))
    }

    pub(super) fn new(room: usize, arena: &mut Arena<'m>) -> Self {
        let (corners, details) = (arena.dirty(room).into_slice(), arena.dirty(room));
        let (children, table) = (arena.dirty(4 * room), arena.dirty(table_len(room)));
        let mut tree =
            Self { corners, details, children, table, bits: 0, tiles: 0, len: 0, is_in_step: true };
        tree.grow_table();
        tree
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.len == self.corners.len()
    }

    pub(super) fn corner(&self, square: usize) -> GridCell {
        self.corners.get(square).copied().unwrap_or_default()
    }

    pub(super) fn square(&self, square: usize) -> SplitSquare {
        let [depth, site] = self.details[square];
        SplitSquare { corner: self.corner(square), depth, site }
    }

    /// What a quadrant became. That is [`NONE`] if it is not split, or if the square is `NONE`.
    #[inline]
    pub(super) fn child(&self, square: u32, quadrant: usize) -> u32 {
        let slot = (square as usize).wrapping_mul(4) + quadrant;
        self.children.get(slot).copied().unwrap_or(NONE)
    }

    /// The site of a square. As a rule that takes no look-up, which would miss the cache.
    #[inline]
    pub(super) fn site(&self, square: u32) -> usize {
        (if self.is_in_step { square } else { self.details[square as usize][1] }) as usize
    }

    /// The entry of the table that has the tile of a cell, or is free for it.
    #[inline]
    fn probe(&self, cell: GridCell) -> usize {
        let (x, y) = ((cell[0] >> DEPTH) as u32, (cell[1] >> DEPTH) as u32);
        // The factors are 2³² over the plastic number and its square, which spread a grid evenly.
        let hash = x.wrapping_mul(0xc13f_a9a9).wrapping_add(y.wrapping_mul(0x91e1_0da5));
        let mut entry = (hash >> (32 - self.bits)) as usize;
        let is_other = |[x, y]: GridCell| (x, y) != (cell[0] & -TILE, cell[1] & -TILE);
        // A free entry is `NONE`, which is beyond the squares.
        while self.corners.get(self.table[entry] as usize).is_some_and(|it| is_other(*it)) {
            entry = (entry + 1) & ((1 << self.bits) - 1);
        }
        entry
    }

    #[inline]
    pub(super) fn tile(&self, cell: GridCell) -> u32 {
        self.table[self.probe(cell)]
    }

    #[inline]
    pub(super) fn leaf(&self, cell: GridCell) -> Leaf {
        let mut leaf =
            Leaf { parent: NONE, grandparent: NONE, corner_ancestor: NONE, quadrant: 4, depth: 0 };
        // The top bit of each is the next turn on the way down.
        let (mut x, mut y) = ((cell[0] as u32) << (32 - DEPTH), (cell[1] as u32) << (32 - DEPTH));
        let mut square = self.tile(cell);
        while square != NONE {
            let quadrant = (x >> 31 | y >> 31 << 1) as usize;
            // The quadrant has one corner of `square`: the centre of the square above if it lies
            // toward that, the corner that `square` inherited if it lies away, and else neither.
            let turn = quadrant ^ leaf.quadrant;
            let kept = core::hint::select_unpredictable(turn == 0, leaf.corner_ancestor, NONE);
            let corner_ancestor = core::hint::select_unpredictable(turn == 3, leaf.parent, kept);
            let (grandparent, depth) = (leaf.parent, leaf.depth + 1);
            leaf = Leaf { parent: square, grandparent, corner_ancestor, quadrant, depth };
            square = self.child(square, quadrant);
            (x, y) = (x << 1, y << 1);
        }
        leaf
    }

    /// Makes a square of the leaf that holds `cell`, and numbers it. There must be room.
    pub(super) fn split(&mut self, leaf: &Leaf, cell: GridCell, site: u32) -> usize {
        let square = self.len;
        if let Some(corner) = self.corners.get_mut(square) {
            *corner = leaf.corner(cell);
        }
        self.details[square] = [leaf.depth, site];
        (0..4).for_each(|quadrant| self.children[4 * square + quadrant] = NONE);
        self.len += 1;
        self.is_in_step &= site as usize == square;
        if leaf.parent != NONE {
            self.children[leaf.slot()] = square as u32;
            return square;
        }
        self.enter(square);
        self.tiles += 1;
        // A sparse table saves probes, so it grows when an eighth full, if there is memory.
        if self.tiles > 1 << self.bits >> 3 && 1 << self.bits < self.table.len() {
            self.grow_table();
        }
        square
    }

    fn enter(&mut self, tile: usize) {
        let entry = self.probe(self.corner(tile));
        self.table[entry] = tile as u32;
    }

    fn grow_table(&mut self) {
        self.bits += 1;
        self.table.iter_mut().take(1 << self.bits).for_each(|entry| *entry = NONE);
        for square in 0..self.len {
            if self.details[square][0] == 0 {
                self.enter(square);
            }
        }
    }
}
