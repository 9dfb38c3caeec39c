//! Sorting and selection that neither recurse nor panic, as those in `core` may.

use super::shared;

/// Slices up to this length are sorted by insertion.
const SHORT: usize = 16;

/// Sorts in O(n log n) time and constant stack. Equal items end in any, repeatable, order.
#[inline(always)]
pub(crate) fn sort<T: Copy>(items: &mut [T], less: impl Fn(&T, &T) -> bool) {
    shared!(less: dyn Fn(&T, &T) -> bool);
    quicksort(items, &less);
}

/// As [`sort`], but slower. A device that has [`select`] needs no more code for it.
#[inline(always)]
pub(crate) fn heapsort<T: Copy>(items: &mut [T], less: impl Fn(&T, &T) -> bool) {
    shared!(less: dyn Fn(&T, &T) -> bool);
    finish(items, &less);
}

/// Moves the `count` least items to the front, in O(n) expected time.
#[inline(always)]
pub(crate) fn select<T: Copy>(items: &mut [T], count: usize, less: impl Fn(&T, &T) -> bool) {
    shared!(less: dyn Fn(&T, &T) -> bool);
    quickselect(items, count, &less);
}

#[inline(never)]
fn quicksort<T: Copy>(items: &mut [T], less: &impl Fn(&T, &T) -> bool) {
    // The longer part waits, so 32 places are enough for 2³² items.
    let mut waiting = heapless::Vec::<(u32, u32, u8), 32>::new();
    let (mut start, mut end, mut patience) = (0, items.len(), patience(items.len()));
    loop {
        let part = items.get_mut(start..end).unwrap_or_default();
        if part.len() > SHORT && patience > 0 && !waiting.is_full() && end <= u32::MAX as usize {
            patience -= 1;
            let cut = start + partition(part, less);
            let longer;
            (longer, (start, end)) = if cut - start > end - cut {
                ((start, cut), (cut, end))
            } else {
                ((cut, end), (start, cut))
            };
            let _ = waiting.push((longer.0 as u32, longer.1 as u32, patience));
            continue;
        }
        finish(part, less);
        let Some(next) = waiting.pop() else { return };
        (start, end, patience) = (next.0 as usize, next.1 as usize, next.2);
    }
}

fn quickselect<T: Copy>(mut items: &mut [T], mut count: usize, less: &impl Fn(&T, &T) -> bool) {
    let mut patience = patience(items.len());
    while 0 < count && count < items.len() {
        if items.len() <= SHORT || patience == 0 {
            return finish(items, less);
        }
        patience -= 1;
        let cut = partition(items, less);
        let (low, high) = items.split_at_mut_checked(cut).unwrap_or_default();
        (items, count) = if count < cut { (low, count) } else { (high, count - cut) };
    }
}

/// Exchanges two items, and does nothing if either is out of range.
#[cfg_attr(feature = "std", inline(always))]
#[cfg_attr(not(feature = "std"), inline(never))]
pub(crate) fn swap<T: Copy>(items: &mut [T], a: usize, b: usize) {
    if let (Some(&first), Some(&second)) = (items.get(a), items.get(b)) {
        items.get_mut(a).into_iter().for_each(|item| *item = second);
        items.get_mut(b).into_iter().for_each(|item| *item = first);
    }
}

/// How many partitions to try before falling back on heapsort.
fn patience(len: usize) -> u8 {
    2 * (usize::BITS - len.leading_zeros()) as u8
}

/// Returns a cut with no item before it greater than one after it.
fn partition<T: Copy>(items: &mut [T], less: &impl Fn(&T, &T) -> bool) -> usize {
    let at = |quarter| items.get(items.len() / 4 * quarter).copied();
    let (Some(a), Some(b), Some(c)) = (at(1), at(2), at(3)) else { return 0 };
    let (a, b) = if less(&b, &a) { (b, a) } else { (a, b) };
    let pivot = if less(&c, &a) {
        a
    } else if less(&c, &b) {
        c
    } else {
        b
    };
    match gather(items, |item| less(item, &pivot)) {
        // The pivot is the least item: half of its copies go to each side.
        0 => match gather(items, |item| !less(&pivot, item)) {
            all if all == items.len() => all / 2,
            copies => copies,
        },
        cut => cut,
    }
}

/// Moves the items that pass to the front, without a branch, and counts them.
pub(crate) fn gather<T: Copy>(items: &mut [T], passes: impl Fn(&T) -> bool) -> usize {
    let mut count = 0;
    for index in 0..items.len() {
        let passed = items.get(index).is_some_and(&passes);
        swap(items, index, count);
        count += usize::from(passed);
    }
    count
}

fn finish<T: Copy>(items: &mut [T], less: &impl Fn(&T, &T) -> bool) {
    let before = |items: &[T], a: usize, b: usize| match (items.get(a), items.get(b)) {
        (Some(a), Some(b)) => less(a, b),
        _ => false,
    };
    if items.len() <= SHORT {
        for mut index in 1..items.len() {
            while index > 0 && before(items, index, index - 1) {
                swap(items, index, index - 1);
                index -= 1;
            }
        }
        return;
    }
    // Heapsort: the first `len / 2` rounds build the heap, and the others empty it.
    let len = items.len();
    for round in (0..len + len / 2).rev() {
        let mut parent = round.saturating_sub(len);
        if round < len {
            swap(items, 0, round);
        }
        let heap = items.get_mut(..round.min(len)).unwrap_or_default();
        loop {
            let child = 2 * parent + 1 + usize::from(before(heap, 2 * parent + 1, 2 * parent + 2));
            if !before(heap, parent, child) {
                break;
            }
            swap(heap, parent, child);
            parent = child;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn every_routine_agrees_with_the_standard_sort(
            items in prop::collection::vec(0..40_u8, 1..300),
            count in any::<prop::sample::Index>(),
        ) {
            let mut expected = items.clone();
            expected.sort();
            let (mut sorted, mut heaped, mut selected) = (items.clone(), items.clone(), items);
            sort(&mut sorted, u8::lt);
            heapsort(&mut heaped, u8::lt);
            let count = count.index(expected.len());
            select(&mut selected, count, u8::lt);
            selected[..count].sort();
            prop_assert_eq!(&sorted, &expected);
            prop_assert_eq!(&heaped, &expected);
            prop_assert_eq!(&selected[..count], &expected[..count]);
        }
    }
}
