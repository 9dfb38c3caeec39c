//! What every solver stands on, in place of the heap and the parts of `core` that may panic.

pub(crate) mod hierarchy;
pub(crate) mod lanes;
pub(crate) mod lazy;
pub(crate) mod list;
pub(crate) mod memory;
pub(crate) mod random;
pub(crate) mod real;
pub(crate) mod sort;
pub(crate) mod sum;
pub(crate) mod workers;

/// On a device, lets one copy of a generic function serve all the closures that it is given.
macro_rules! shared {
    ($closure:ident: $kind:ty) => {
        #[cfg(not(feature = "std"))]
        let $closure: &$kind = &$closure;
    };
}
pub(crate) use shared;
