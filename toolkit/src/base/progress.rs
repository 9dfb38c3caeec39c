//! What a running job tells its caller.

use std::fmt::{self, Display};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use minisum_verifier::result::gap;

use super::text::{number, percent};

/// The state of a job, as its callback sees it. The figures are not yet checked.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// How many steps are done, and how many there are, in a job that has steps.
    pub steps: Option<(usize, usize)>,
    /// The cost of the best answer so far.
    pub cost: Option<f64>,
    /// The best lower bound so far.
    pub lower_bound: Option<f64>,
}

impl From<&minisum_core::locate::Progress<f64>> for Progress {
    fn from(progress: &minisum_core::locate::Progress<f64>) -> Self {
        Self { steps: None, cost: progress.cost(), lower_bound: progress.lower_bound() }
    }
}

impl Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((done, all)) = self.steps {
            write!(f, "step {} of {all}: ", (done + 1).min(all))?;
        }
        let Some(cost) = self.cost else { return f.write_str("searching") };
        write!(f, "cost {}", number(cost))?;
        match self.lower_bound {
            Some(bound) => write!(f, ", gap {}", percent(gap(cost, bound))),
            None => Ok(()),
        }
    }
}

/// A callback that sees progress, and says whether to go on.
pub(crate) type Watch<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

/// A callback that also stops the work once `limit` has passed, from now.
pub(crate) fn limited(
    limit: Option<Duration>,
    mut watch: impl FnMut(&Progress) -> ControlFlow<()>,
) -> impl FnMut(&Progress) -> ControlFlow<()> {
    let deadline = limit.and_then(|limit| Instant::now().checked_add(limit));
    move |progress| match deadline {
        Some(deadline) if Instant::now() >= deadline => ControlFlow::Break(()),
        _ => watch(progress),
    }
}
