//! When a check must give up.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use crate::Error;

const NEVER: u64 = u64::MAX;

/// The moment from which work is given up. By default it never comes. Clones share it, and any
/// thread may bring it forward.
///
/// It can never be put off. So a loop may leave early with any figure at all, as long as the
/// function that would hand the figure on asks again, and gives [`Error::Stopped`] instead.
#[derive(Clone, Debug)]
pub struct Stop(Arc<Moment>);

#[derive(Debug)]
struct Moment {
    own: AtomicU64,
    /// A stop that brings this one with it.
    outer: Option<Stop>,
}

/// Nanoseconds from the first call until `delay` from now.
fn moment(delay: Duration) -> u64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    START.elapsed().saturating_add(delay).as_nanos().try_into().unwrap_or(NEVER)
}

impl Default for Stop {
    fn default() -> Self {
        Self(Arc::new(Moment { own: NEVER.into(), outer: None }))
    }
}

/// Stops are equal if they are clones of one.
impl PartialEq for Stop {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Stop {
    /// A stop for a part of the work. It comes with this one, unless it is brought forward alone.
    #[must_use]
    pub fn inner(&self) -> Self {
        Self(Arc::new(Moment { own: NEVER.into(), outer: Some(self.clone()) }))
    }

    fn due(&self) -> u64 {
        self.0.own.load(Ordering::SeqCst).min(self.0.outer.as_ref().map_or(NEVER, Self::due))
    }

    /// Makes it come after `delay` at the latest.
    pub fn within(&self, delay: Duration) {
        self.0.own.fetch_min(moment(delay), Ordering::SeqCst);
    }

    /// Whether it has come.
    pub fn is_due(&self) -> bool {
        let due = self.due();
        due != NEVER && moment(Duration::ZERO) >= due
    }

    /// How long it is until it comes, if it ever does.
    pub fn time_left(&self) -> Option<Duration> {
        let due = Some(self.due()).filter(|due| *due != NEVER)?;
        Some(Duration::from_nanos(due.saturating_sub(moment(Duration::ZERO))))
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        if self.is_due() { Err(Error::Stopped) } else { Ok(()) }
    }
}
