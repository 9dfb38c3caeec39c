//! The router of a space that has none. An `Option` of it takes no memory, and no code.

use super::router::{Block, Bundle, Diagram, Envelope, Facts, Guide, Router, Row};

#[derive(Debug)]
pub enum NoRouter {}

/// Writes methods that cannot be called.
macro_rules! uncallable {
    ($(fn $name:ident($this:ident: $kind:ty $(, $argument:ty)*) $(-> $result:ty)?;)*) => {$(
        fn $name($this: $kind $(, _: $argument)*) $(-> $result)? {
            match *$this {}
        }
    )*};
}

impl<T> Row<T> for NoRouter {
    uncallable! {
        fn bundles(self: &Self) -> &[Bundle<T>];
    }
}

impl<T> Router<T> for NoRouter {
    type Row = Self;
    type Diagram = Self;
    type Envelope = Self;

    uncallable! {
        fn facts(self: &Self) -> Facts<T>;
        fn orders(self: &Self) -> [&[u32]; 2];
        fn followers(self: &Self, usize) -> u16;
        fn distance(self: &Self, usize, usize) -> T;
        fn row(self: &Self, usize, T) -> Self;
        fn near_customer(self: &Self, usize, T, &mut dyn FnMut(usize, T));
        fn near_candidate(self: &Self, usize, T, &mut dyn FnMut(usize));
        fn diagram(self: &Self, bool) -> Self;
        fn envelope(self: &Self) -> Self;
    }
}

impl<T> Guide<T> for NoRouter {
    type Row = Self;

    uncallable! {
        fn radii(self: &Self, usize) -> &Block<T>;
        fn row(self: &Self, usize) -> Self;
    }
}

impl<T> Diagram<T> for NoRouter {
    uncallable! {
        fn load(self: &mut Self, &mut dyn Iterator<Item = usize>, T);
        fn open(self: &mut Self, usize) -> u64;
        fn close(self: &mut Self, usize) -> u64;
        fn next_change(self: &mut Self) -> Option<usize>;
        fn nearest(self: &Self, usize, [&mut Block<u32>; 2], [&mut Block<T>; 2]);
    }
}

impl<T> Envelope<T> for NoRouter {
    uncallable! {
        fn fit(self: &mut Self, &dyn Fn(usize) -> Block<T>, usize);
    }
}
