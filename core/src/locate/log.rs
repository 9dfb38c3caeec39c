//! The certificate as it is written: bands and nodes, one after another in lent memory.
//!
//! The nodes above the current one are also the stack of the depth-first search.

use bytemuck::{Pod, Zeroable};

use super::certificate::BandKind;
use crate::Real;
use crate::support::{Arena, Bytes};

/// In place of a branch, or of an offset.
const NOTHING: u32 = u32::MAX;

/// A entry is a header, its numbers, and its fixings. Offsets count words of eight bytes.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
struct LogHeader {
    /// A node's parent, or the end of a band.
    link: u32,
    numbers: u32,
    closed: u32,
    opened: u32,
    branch: u32,
    /// Whether a node's first subtree is done, or whether a band is uncovered.
    flag: u32,
}

const HEADER: usize = size_of::<LogHeader>() / 8;

const fn words<T>(len: usize) -> usize {
    Bytes::NONE.array::<T>(len).net() / 8
}

/// A band or a node. Customers and candidates are positions.
#[derive(Clone, Copy, Debug)]
pub(super) struct LogEntry<'a, T> {
    header: LogHeader,
    /// A band's cap, or a node's bound.
    pub(super) value: T,
    pub(super) multipliers: &'a [T],
    pub(super) closed: &'a [u32],
    pub(super) opened: &'a [u32],
    pub(super) end: usize,
}

impl<'a, T: Real> LogEntry<'a, T> {
    pub(super) fn read(log: &'a [u64], at: usize) -> Option<Self> {
        let header =
            *bytemuck::try_from_bytes::<LogHeader>(view(log, at, size_of::<LogHeader>())?).ok()?;
        let (numbers, closed) = (header.numbers as usize, header.closed as usize);
        let (&value, multipliers) = view::<T>(log, at + HEADER, numbers)?.split_first()?;
        let (start, fixings) = (at + HEADER + words::<T>(numbers), closed + header.opened as usize);
        let (closed, opened) = view::<u32>(log, start, fixings)?.split_at_checked(closed)?;
        let end = start + words::<u32>(fixings);
        Some(Self { header, value, multipliers, closed, opened, end })
    }

    pub(super) fn link(&self) -> Option<usize> {
        (self.header.link != NOTHING).then_some(self.header.link as usize)
    }

    pub(super) fn branch(&self) -> Option<usize> {
        (self.header.branch != NOTHING).then_some(self.header.branch as usize)
    }

    pub(super) fn is_half_done(&self) -> bool {
        self.header.flag != 0
    }

    pub(super) fn kind(&self) -> BandKind {
        if self.header.flag == 0 { BandKind::Cost } else { BandKind::Uncovered }
    }
}

fn view<U: Pod>(log: &[u64], at: usize, len: usize) -> Option<&[U]> {
    bytemuck::try_cast_slice(log.get(at..at + words::<U>(len))?).ok()?.get(..len)
}

pub(super) struct Log<'m> {
    words: &'m mut [u64],
    pub(super) len: usize,
}

impl<'m> Log<'m> {
    /// For a band with one leaf.
    pub(super) const fn band_bytes<T>(customers: usize) -> Bytes {
        Self::node_bytes::<T>(0, 0).and(Self::node_bytes::<T>(customers, 0))
    }

    pub(super) const fn node_bytes<T>(customers: usize, fixings: usize) -> Bytes {
        let numbers = customers.saturating_add(1);
        Bytes::NONE.array::<LogHeader>(1).array::<T>(numbers).array::<u32>(fixings)
    }

    pub(super) fn new(mut arena: Arena<'m>) -> Self {
        let words = (arena.bytes_left() / 8).min(NOTHING as usize - 1);
        Self { words: arena.dirty(words).into_slice(), len: 0 }
    }

    pub(super) fn holds(&self, bytes: Bytes) -> bool {
        bytes.net() / 8 <= self.words.len() - self.len
    }

    pub(super) fn read<T: Real>(&self, at: usize) -> Option<LogEntry<'_, T>> {
        LogEntry::read(self.words, at)
    }

    pub(super) fn finish(&mut self) -> &'m [u64] {
        core::mem::take(&mut self.words).get(..self.len).unwrap_or_default()
    }

    pub(super) fn start_band<T: Real>(&mut self, kind: BandKind, cap: T) -> usize {
        let at = self.push_leaf(None, cap, &[]);
        self.edit(at, |header| header.flag = u32::from(kind == BandKind::Uncovered));
        at
    }

    pub(super) fn end_band(&mut self, at: usize) {
        let end = self.len as u32;
        self.edit(at, |header| header.link = end);
    }

    /// Drops all that comes before the last band, which starts `at`.
    pub(super) fn keep_only(&mut self, at: usize) {
        for from in at..self.len {
            crate::support::sort::swap(self.words, from - at, from);
        }
        self.len -= at;
        self.end_band(0);
    }

    pub(super) fn push_leaf<T: Real>(
        &mut self,
        parent: Option<usize>,
        bound: T,
        multipliers: &[T],
    ) -> usize {
        let (at, numbers) = (self.len, multipliers.len() as u32 + 1);
        let link = parent.map_or(NOTHING, |parent| parent as u32);
        self.append([0_u32; 2 * HEADER]);
        self.edit(at, |header| {
            (header.link, header.numbers, header.branch) = (link, numbers, NOTHING)
        });
        self.append([bound].into_iter().chain(multipliers.iter().copied()));
        at
    }

    /// Turns the last leaf into a branch, with fixings to `close` and to `open`.
    pub(super) fn branch(
        &mut self,
        at: usize,
        candidate: usize,
        close: impl Iterator<Item = usize>,
        open: impl Iterator<Item = usize>,
    ) {
        let mut closed = 0;
        let all = self.append(close.inspect(|_| closed += 1).chain(open).map(|site| site as u32));
        let fields = (candidate as u32, closed, all as u32 - closed);
        self.edit(at, |header| (header.branch, header.closed, header.opened) = fields);
    }

    pub(super) fn mark_half_done(&mut self, at: usize) {
        self.edit(at, |header| header.flag = 1);
    }

    /// Turns a node back into a leaf, and drops all that follows it.
    pub(super) fn prune<T: Real>(&mut self, at: usize) {
        self.edit(at, |header| (header.branch, header.closed, header.opened) = (NOTHING, 0, 0));
        self.len = self.read::<T>(at).map_or(at, |entry| entry.end);
    }

    fn append<U: Pod>(&mut self, items: impl IntoIterator<Item = U>) -> usize {
        let rest = self.words.get_mut(self.len..).unwrap_or_default();
        let slots = bytemuck::try_cast_slice_mut::<_, U>(rest);
        let pairs = slots.unwrap_or_default().iter_mut().zip(items);
        let count = pairs.map(|(slot, item)| *slot = item).count();
        self.len += words::<U>(count);
        count
    }

    fn edit(&mut self, at: usize, edit: impl FnOnce(&mut LogHeader)) {
        let words = self.words.get_mut(at..at + HEADER).unwrap_or_default();
        if let Ok(header) =
            bytemuck::try_cast_slice_mut(words).and_then(bytemuck::try_from_bytes_mut)
        {
            edit(header);
        }
    }
}
