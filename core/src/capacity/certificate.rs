//! The proof of a bound under capacities, as it is written and as a caller reads it.

use core::marker::PhantomData;

use super::program::Program;
use crate::Real;
use crate::space::NONE;
use crate::support::tape::{Reader, Tape, words};

/// The proof of a [`Plan`](super::Plan)'s lower bound, which `docs/certificates.md` defines.
#[derive(Clone, Copy, Debug)]
pub struct Certificate<'m, T> {
    pub(super) words: &'m [u32],
    /// The caller's index of each position, for customers and for candidates.
    pub(super) orders: [&'m [u32]; 2],
    pub(super) real: PhantomData<T>,
}

/// A node of the tree, or an item of one. Items come before the node that they belong to.
///
/// Customers and candidates have the caller's numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Step<T> {
    /// An item: a customer's multiplier. A node has one for each customer, or else its parent's.
    Multiplier(usize, T),
    /// An item: with these multipliers, knapsacks may take fractions of customers.
    Fractional,
    /// An item: this candidate closes.
    Close(usize),
    /// An item: this candidate opens.
    Open(usize),
    /// Two subtrees follow: first with this candidate open, then with it closed.
    Branch(usize),
    /// Two subtrees follow: first this customer goes to this candidate, and then it does not.
    Assign(usize, usize),
    /// A node with no subtrees.
    Leaf,
}

/// A step's first word has its kind above this many bits, and its candidate in them.
pub(super) const INDEX_BITS: u32 = 27;

const LEAF: u32 = 0;
const MULTIPLIERS: u32 = 1;
const FRACTIONAL: u32 = 2;
const CLOSE: u32 = 3;
const OPEN: u32 = 4;
const BRANCH: u32 = 5;
const ASSIGN: u32 = 6;

impl<'m, T: Real> Certificate<'m, T> {
    /// Its tree in preorder.
    pub fn steps(&self) -> impl Iterator<Item = Step<T>> + Clone + use<'m, T> {
        let (mut reader, [customers, candidates]) = (Reader(self.words), self.orders);
        let index = |order: &[u32], at: u32| order.get(at as usize).map_or(0, |&it| it as usize);
        let mut owed = [].iter();
        core::iter::from_fn(move || {
            loop {
                if let Some(&customer) = owed.next() {
                    return Some(Step::Multiplier(customer as usize, reader.real()));
                }
                let word = (!reader.0.is_empty()).then(|| reader.word())?;
                let site = index(candidates, word % (1 << INDEX_BITS));
                match word >> INDEX_BITS {
                    MULTIPLIERS => owed = customers.iter(),
                    FRACTIONAL => return Some(Step::Fractional),
                    CLOSE => return Some(Step::Close(site)),
                    OPEN => return Some(Step::Open(site)),
                    BRANCH => return Some(Step::Branch(site)),
                    ASSIGN => return Some(Step::Assign(index(customers, reader.word()), site)),
                    _ => return Some(Step::Leaf),
                }
            }
        })
    }
}

/// A certificate as it grows. The default one keeps nothing, and is never full.
#[derive(Default)]
pub(super) struct Log<'m>(pub(super) Option<Tape<'m>>);

impl Log<'_> {
    /// The most words of a node.
    pub(super) const fn node_words<T>(customers: usize, sites: usize) -> usize {
        customers.saturating_mul(words::<T>()).saturating_add(sites).saturating_add(6)
    }

    /// Whether another node fits at this depth, with the leaves that end the tree.
    pub(super) fn has_room<T: Real>(&self, program: &Program<T>, depth: usize) -> bool {
        let words = Self::node_words::<T>(program.customers.len(), program.sites.len()) + depth;
        self.0.as_ref().is_none_or(|tape| tape.has_room(words))
    }

    pub(super) fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |tape| tape.len)
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.0.iter_mut().for_each(|tape| tape.len = len);
    }

    fn push(&mut self, kind: u32, site: u32) {
        self.0.iter_mut().for_each(|tape| tape.push(kind << INDEX_BITS | site));
    }

    pub(super) fn multipliers<T: Real>(&mut self, multipliers: &[T], is_whole: bool) {
        self.push(MULTIPLIERS, 0);
        if let Some(tape) = &mut self.0 {
            multipliers.iter().for_each(|&multiplier| tape.push_real(multiplier));
        }
        if !is_whole {
            self.push(FRACTIONAL, 0);
        }
    }

    pub(super) fn fix(&mut self, site: u32, opens: bool) {
        self.push(if opens { OPEN } else { CLOSE }, site);
    }

    /// Branches on a site, or on a `customer`'s going there unless that is [`NONE`].
    pub(super) fn branch(&mut self, site: u32, customer: u32) {
        self.push(if customer == NONE { BRANCH } else { ASSIGN }, site);
        self.0.iter_mut().filter(|_| customer != NONE).for_each(|tape| tape.push(customer));
    }

    pub(super) fn leaf(&mut self) {
        self.push(LEAF, 0);
    }
}
