//! A list of words that holds indexes and reals alike.

use crate::Real;

/// Writing past its end loses the words, and marks it as full.
#[derive(Default)]
pub(crate) struct Tape<'m> {
    words: &'m mut [u32],
    pub(crate) len: usize,
}

impl<'m> Tape<'m> {
    pub(crate) fn new(words: &'m mut [u32]) -> Self {
        Self { words, len: 0 }
    }

    pub(crate) fn has_room(&self, words: usize) -> bool {
        self.len.saturating_add(words) <= self.words.len()
    }

    pub(crate) fn is_full(&self) -> bool {
        !self.has_room(0)
    }

    pub(crate) fn push(&mut self, word: u32) {
        self.words.get_mut(self.len).into_iter().for_each(|slot| *slot = word);
        self.len = self.len.saturating_add(1);
    }

    pub(crate) fn push_real<T: Real>(&mut self, value: T) {
        let words = bytemuck::try_cast_slice(core::slice::from_ref(&value)).unwrap_or_default();
        words.iter().for_each(|&word| self.push(word));
    }

    pub(crate) fn reader(&self, from: usize) -> Reader<'_> {
        Reader(self.words.get(from..self.len).unwrap_or_default())
    }

    pub(crate) fn into_words(self) -> &'m mut [u32] {
        self.words.get_mut(..self.len).unwrap_or_default()
    }

    /// Takes out the words before `start`.
    pub(crate) fn keep_from(&mut self, start: usize) {
        self.len -= start;
        for to in 0..self.len {
            crate::support::swap(self.words, to, start + to);
        }
    }
}

/// The words of a real.
pub(crate) const fn words<T>() -> usize {
    size_of::<T>() / size_of::<u32>()
}

/// Reads a tape forward. Past its end, all is 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reader<'a>(pub(crate) &'a [u32]);

impl<'a> Reader<'a> {
    pub(crate) fn take(&mut self, count: usize) -> &'a [u32] {
        let taken;
        (taken, self.0) = self.0.split_at_checked(count).unwrap_or_default();
        taken
    }

    pub(crate) fn word(&mut self) -> u32 {
        self.take(1).first().copied().unwrap_or(0)
    }

    pub(crate) fn real<T: Real>(&mut self) -> T {
        let bytes = bytemuck::try_cast_slice(self.take(words::<T>())).unwrap_or_default();
        bytemuck::try_pod_read_unaligned(bytes).unwrap_or_default()
    }
}
