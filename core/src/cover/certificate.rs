//! The proof of a cover's bound, as it is written and as a caller reads it.

use core::marker::PhantomData;

use super::coverage::COLUMNS;
use crate::Real;
use crate::support::tape::{Reader, Tape, words};

/// The proof of a [`Plan`](super::Plan)'s lower bound, which `docs/cover-certificates.md` defines.
#[derive(Clone, Copy, Debug)]
pub struct Certificate<'m, T> {
    pub(super) words: &'m [u32],
    pub(super) real: PhantomData<T>,
}

impl<'m, T: Real> Certificate<'m, T> {
    /// Its tree in preorder.
    pub fn steps(&self) -> impl Iterator<Item = Step<T>> + Clone + use<'m, T> {
        let mut reader = Reader(self.words);
        core::iter::from_fn(move || (!reader.0.is_empty()).then(|| Step::read(&mut reader)))
    }
}

/// A step of a proof, or an item of one. Items come before the step that they belong to.
///
/// Customers and candidates have the caller's numbers, and cuts count from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Step<T> {
    /// This customer has one candidate, which opens.
    Needy(usize),
    /// The first candidate closes, since the second does as much for no more.
    Dominated(usize, usize),
    /// The first customer is dropped, since whatever covers the second covers it too.
    Implied(usize, usize),
    /// Customers with the same candidates become one, and the cuts are forgotten.
    Merge,
    /// No further customer can be left out, and the cuts are forgotten.
    Require,
    /// An item of a cut: this customer's row is added.
    AddCustomer(usize),
    /// An item of a cut: this earlier cut is added.
    AddCut(usize),
    /// The sum of its items is divided by this, and rounded up.
    Cut(usize),
    /// This cut is not used again.
    Forget(usize),
    /// An item of a bound: a customer's multiplier.
    CustomerMultiplier(usize, T),
    /// An item of a bound: a cut's multiplier.
    CutMultiplier(usize, T),
    /// An item of a bound: this candidate closes.
    Close(usize),
    /// An item of a bound: this candidate opens.
    Open(usize),
    /// A bound, with the multiplier of the limit on sites or on weight.
    Bound(T),
    /// Two subtrees follow: first with this candidate open, then with it closed.
    Branch(usize),
    /// Two subtrees follow: first where some site covers both of these customers, then where none
    /// does.
    Together(usize, usize),
    /// An item of a split: a customer of an independent part.
    Part(usize),
    /// A subtree follows for each of its items.
    Split,
    /// Ends a subtree.
    End,
}

/// A step's first word has its kind above this many bits, and its first number in them.
const INDEX_BITS: u32 = COLUMNS.ilog2();

/// The most words of a step.
pub(super) const fn step_words<T>() -> usize {
    1 + words::<T>()
}

impl<T: Real> Step<T> {
    /// Its kind, and its numbers.
    pub(crate) fn parts(self) -> (u32, usize, Option<usize>, Option<T>) {
        match self {
            Self::End => (0, 0, None, None),
            Self::Needy(customer) => (1, customer, None, None),
            Self::Dominated(worse, better) => (2, worse, Some(better), None),
            Self::Implied(easier, harder) => (3, easier, Some(harder), None),
            Self::Merge => (4, 0, None, None),
            Self::Require => (5, 0, None, None),
            Self::AddCustomer(customer) => (6, customer, None, None),
            Self::AddCut(cut) => (7, cut, None, None),
            Self::Cut(divisor) => (8, divisor, None, None),
            Self::Forget(cut) => (9, cut, None, None),
            Self::CustomerMultiplier(customer, value) => (10, customer, None, Some(value)),
            Self::CutMultiplier(cut, value) => (11, cut, None, Some(value)),
            Self::Close(candidate) => (12, candidate, None, None),
            Self::Open(candidate) => (13, candidate, None, None),
            Self::Bound(price) => (14, 0, None, Some(price)),
            Self::Branch(candidate) => (15, candidate, None, None),
            Self::Part(customer) => (16, customer, None, None),
            Self::Split => (17, 0, None, None),
            Self::Together(first, second) => (18, first, Some(second), None),
        }
    }

    fn write(self, tape: &mut Tape) {
        let (kind, first, second, real) = self.parts();
        tape.push(kind << INDEX_BITS | first as u32);
        second.into_iter().for_each(|second| tape.push(second as u32));
        real.into_iter().for_each(|real| tape.push_real(real));
    }

    fn read(reader: &mut Reader) -> Self {
        let word = reader.word();
        let first = (word % (1 << INDEX_BITS)) as usize;
        match word >> INDEX_BITS {
            1 => Self::Needy(first),
            2 => Self::Dominated(first, reader.word() as usize),
            3 => Self::Implied(first, reader.word() as usize),
            4 => Self::Merge,
            5 => Self::Require,
            6 => Self::AddCustomer(first),
            7 => Self::AddCut(first),
            8 => Self::Cut(first),
            9 => Self::Forget(first),
            10 => Self::CustomerMultiplier(first, reader.real()),
            11 => Self::CutMultiplier(first, reader.real()),
            12 => Self::Close(first),
            13 => Self::Open(first),
            14 => Self::Bound(reader.real()),
            15 => Self::Branch(first),
            16 => Self::Part(first),
            17 => Self::Split,
            18 => Self::Together(first, reader.word() as usize),
            _ => Self::End,
        }
    }
}

/// A certificate as it grows. It can always be completed: once a step does not fit, it takes no
/// more but the ends of its subtrees, for which it has kept room.
pub(super) struct Log<'m> {
    pub(super) tape: Tape<'m>,
    pub(super) is_closed: bool,
    /// The subtrees that have not ended.
    open: usize,
    pub(super) cuts: usize,
}

impl<'m> Log<'m> {
    pub(super) fn new(tape: Tape<'m>) -> Self {
        Self { tape, is_closed: true, open: 0, cuts: 0 }
    }

    /// Starts a tree, after any that it holds.
    pub(super) fn begin(&mut self) {
        (self.is_closed, self.open, self.cuts) = (false, 1, 0);
    }

    /// Whether so many further steps fit.
    pub(super) fn holds<T>(&self, steps: usize) -> bool {
        let words = steps.saturating_mul(step_words::<T>()).saturating_add(self.open);
        !self.is_closed && self.tape.has_room(words)
    }

    /// Closes the log unless so many steps fit, so that a step is never parted from its items.
    pub(super) fn admits<T>(&mut self, steps: usize) -> bool {
        self.is_closed = !self.holds::<T>(steps);
        !self.is_closed
    }

    pub(super) fn write<T: Real>(&mut self, step: Step<T>) {
        if self.admits::<T>(1) {
            step.write(&mut self.tape);
        }
    }

    /// The number of a new cut, unless a step could not hold it.
    pub(super) fn number_cut(&mut self) -> Option<u32> {
        self.cuts += 1;
        (self.cuts <= 1 << INDEX_BITS).then_some(self.cuts as u32 - 1)
    }

    /// The present subtree becomes so many. There must be room for a step for each.
    pub(super) fn fork(&mut self, subtrees: usize) {
        self.open += subtrees - 1;
    }

    pub(super) fn end<T: Real>(&mut self) {
        if self.open > 0 {
            self.open -= 1;
            Step::<T>::End.write(&mut self.tape);
        }
    }
}
