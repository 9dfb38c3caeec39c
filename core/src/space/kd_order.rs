//! The k-d order: level by level, each cell of places is halved across its longest side.
//!
//! Cells are cut at powers of two and not at their middles, so that any run of 2ᵏ places that
//! starts at a multiple of 2ᵏ is compact, down to runs of four. It takes O(n log n) time.

use bytemuck::{Pod, Zeroable};

use crate::Real;
use crate::support::{Float, select};

/// A place while the order is being found. Rough coordinates are enough for that.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct SortKey {
    /// From the first place, so that `f32` spends no digits on an offset that all share.
    pub(crate) at: [f32; 3],
    pub(crate) index: u32,
}

impl SortKey {
    /// Makes the keys of all places, in the caller's order.
    pub(crate) fn fill<T: Real>(keys: &mut [Self], embed: &dyn Fn(usize) -> [T; 3]) {
        let first = embed(0);
        for (index, key) in keys.iter_mut().enumerate() {
            for ((rough, at), first) in key.at.iter_mut().zip(&embed(index)).zip(&first) {
                *rough = (*at - *first).to_f64() as f32;
            }
            key.index = index as u32;
        }
    }
}

pub(crate) fn sort_kd(keys: &mut [SortKey]) {
    let mut size = keys.len().next_power_of_two();
    while size >= 8 {
        keys.chunks_mut(size.max(1)).for_each(|cell| halve(cell, size / 2));
        size /= 2;
    }
}

/// Moves to the front the `half` places that come first along the cell's longest side.
pub(crate) fn halve(cell: &mut [SortKey], half: usize) {
    let (mut low, mut high) = ([f32::INFINITY; 3], [f32::NEG_INFINITY; 3]);
    for key in cell.iter() {
        for ((low, high), &at) in low.iter_mut().zip(&mut high).zip(&key.at) {
            (*low, *high) = (at.lesser(*low), at.greater(*high));
        }
    }
    let [x, y, z] = [high[0] - low[0], high[1] - low[1], high[2] - low[2]];
    let axis = if z > x && z > y { 2 } else { usize::from(y > x) };
    select(cell, half, |a, b| a.at.get(axis) < b.at.get(axis));
}
