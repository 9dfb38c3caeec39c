//! How a caller ends a method that has no progress to show.

use core::fmt;
use core::panic::RefUnwindSafe;

/// A test that is asked often, and says whether to give up. By default it never does.
#[derive(Clone, Copy, Default)]
pub(crate) struct GiveUp<'a>(pub(crate) Option<&'a (dyn Fn() -> bool + Sync + RefUnwindSafe)>);

impl GiveUp<'_> {
    #[inline]
    pub(crate) fn is_due(self) -> bool {
        self.0.is_some_and(|test| test())
    }
}

impl fmt::Debug for GiveUp<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("GiveUp")
    }
}
