//! Runs of like items, as `chunk_by` gives them, but with no path that panics.

/// The longest runs of items that have the same key.
pub(crate) fn runs<T, K: PartialEq, F: Fn(&T) -> K>(items: &[T], key: F) -> Runs<'_, T, F> {
    Runs { items, key }
}

pub(crate) struct Runs<'a, T, F> {
    items: &'a [T],
    key: F,
}

impl<'a, T, K: PartialEq, F: Fn(&T) -> K> Runs<'a, T, F> {
    fn length(&self, mut items: impl Iterator<Item = &'a T>) -> Option<usize> {
        let first = (self.key)(items.next()?);
        Some(1 + items.take_while(|item| (self.key)(item) == first).count())
    }
}

impl<'a, T, K: PartialEq, F: Fn(&T) -> K> Iterator for Runs<'a, T, F> {
    type Item = &'a [T];

    fn next(&mut self) -> Option<&'a [T]> {
        let run;
        (run, self.items) = self.items.split_at_checked(self.length(self.items.iter())?)?;
        Some(run)
    }
}

impl<'a, T, K: PartialEq, F: Fn(&T) -> K> DoubleEndedIterator for Runs<'a, T, F> {
    fn next_back(&mut self) -> Option<&'a [T]> {
        let rest = self.items.len() - self.length(self.items.iter().rev())?;
        let run;
        (self.items, run) = self.items.split_at_checked(rest)?;
        Some(run)
    }
}
