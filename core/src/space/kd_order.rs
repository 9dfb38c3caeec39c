//! The k-d order: level by level, each cell of places is halved across its longest side.
//!
//! Cells are cut at powers of two and not at their middles, so that any run of 2ᵏ places that
//! starts at a multiple of 2ᵏ is compact, down to runs of four. It takes O(n log n) time.

use bytemuck::{Pod, Zeroable};

use crate::support::{Float, LANES, pieces, select};
use crate::{Real, Workers};

/// The places that one thread takes at a time: 256 KiB of keys, to stay in its cache.
pub(crate) const UNIT_PLACES: usize = 1 << 14;

/// The steps of finding a place's coordinates, which on the sphere takes sines.
pub(crate) const EMBED_STEPS: usize = 6;

/// The coordinates of a place, by the caller's index.
pub(crate) type Embed<'a, T> = &'a (dyn Fn(usize) -> [T; 3] + Sync);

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
    pub(crate) fn fill<T: Real>(
        keys: &mut [Self],
        embed: Embed<T>,
        workers: &impl Workers,
        count: &mut dyn FnMut(usize),
    ) {
        let first = embed(0);
        embed_runs(keys, LANES, workers, count, |start, keys| {
            for (index, key) in (start..).zip(keys) {
                for ((rough, at), first) in key.at.iter_mut().zip(&embed(index)).zip(&first) {
                    *rough = (*at - *first).to_f64() as f32;
                }
                key.index = index as u32;
            }
        });
    }
}

/// Gives `work` runs of `items`, each with the position that it starts at. A block of places has
/// `each` items. Without threads a run is one block, after which it tells `count` of its steps.
#[inline(always)]
pub(super) fn embed_runs<I: Send, W: Workers>(
    items: &mut [I],
    each: usize,
    workers: &W,
    count: &mut dyn FnMut(usize),
    work: impl Fn(usize, &mut [I]) + Sync,
) {
    if !W::IS_SERIAL {
        let runs = pieces(items, UNIT_PLACES / LANES * each).enumerate();
        return workers.spread(runs, |(unit, items)| work(unit * UNIT_PLACES, items));
    }
    for (block, items) in pieces(items, each).enumerate() {
        work(block * LANES, items);
        count(EMBED_STEPS * LANES);
    }
}

/// Without threads, it tells `count` of the steps that it takes.
pub(crate) fn sort_kd<W: Workers>(keys: &mut [SortKey], workers: &W, count: &mut dyn FnMut(usize)) {
    let mut size = keys.len().next_power_of_two();
    if W::IS_SERIAL {
        return halve_from(size, keys, count);
    }
    while size > UNIT_PLACES {
        workers.spread(pieces(keys, size), |cell| halve(cell, size / 2));
        size /= 2;
    }
    workers.spread(pieces(keys, UNIT_PLACES), |keys| halve_from(size, keys, &mut |_| ()));
}

/// Halves the cells of this size, and then those of each smaller one.
fn halve_from(mut size: usize, keys: &mut [SortKey], count: &mut dyn FnMut(usize)) {
    while size >= 8 {
        for cell in pieces(keys, size) {
            halve(cell, size / 2);
            count(cell.len());
        }
        size /= 2;
    }
}

/// Moves to the front the `half` places that come first along the cell's longest side.
fn halve(cell: &mut [SortKey], half: usize) {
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
