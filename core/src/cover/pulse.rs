//! Counting the steps of covers and capacities, for their callback.

use crate::Real;
pub(crate) use crate::locate::Pulse;
use crate::support::{self, heapsort};

/// So many terms, each a few comparisons or one sum, take no longer than a step.
const TERMS_A_STEP: usize = 4;

/// Up to so many items, both of the sorts go by insertion.
const FEW_ITEMS: usize = 16;

/// As [`support::sort`]. A few items spare a device its long frame.
#[inline(always)]
pub(crate) fn sort<I: Copy>(items: &mut [I], less: impl Fn(&I, &I) -> bool) {
    if items.len() <= FEW_ITEMS { heapsort(items, &less) } else { support::sort(items, &less) }
}

impl<T: Real> Pulse<'_, T> {
    /// Counts a loop that does little for each of so many terms.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn count_terms(&self, terms: usize) {
        self.count(terms / TERMS_A_STEP + 1);
    }

    /// Sorts a short list, and counts that all at once.
    #[inline(always)]
    pub(crate) fn sort_short<I: Copy>(&self, items: &mut [I], less: impl Fn(&I, &I) -> bool) {
        self.count(2 * items.len());
        sort(items, less);
    }

    /// The same for items of which no two are equal. All sorts then agree, so a device takes the one
    /// that needs no stack.
    #[inline(always)]
    pub(crate) fn sort_distinct<I: Copy>(&self, items: &mut [I], less: impl Fn(&I, &I) -> bool) {
        if cfg!(feature = "std") {
            return self.sort_short(items, less);
        }
        heapsort(items, |a, b| {
            self.count_terms(1);
            less(a, b)
        });
    }
}
