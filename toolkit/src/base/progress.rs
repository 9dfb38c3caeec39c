//! What a running job tells its caller.

use std::fmt::{self, Display};
use std::ops::ControlFlow;

use minisum_verifier::result::gap;

use super::text::{number, percent};
use super::{Deadline, Limit};

/// What a job is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Finding the shortest paths of a network, a candidate in each step.
    Paths,
    /// Searching for an answer and a bound.
    #[default]
    Search,
    /// Checking in exact arithmetic. Only a [`Deadline`] stops that.
    Check,
}

/// The state of a job, as its callback sees it. The figures are not yet checked.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What it is doing.
    pub phase: Phase,
    /// How many steps are done, and how many there are, in a job that has steps.
    pub steps: Option<(usize, usize)>,
    /// The cost of the best answer so far.
    pub cost: Option<f64>,
    /// The best lower bound so far.
    pub lower_bound: Option<f64>,
}

impl From<&minisum_core::locate::Progress<f64>> for Progress {
    fn from(progress: &minisum_core::locate::Progress<f64>) -> Self {
        Self { cost: progress.cost(), lower_bound: progress.lower_bound(), ..Self::default() }
    }
}

impl Display for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.phase, self.steps) {
            (Phase::Check, _) => return f.write_str("checking in exact arithmetic"),
            (Phase::Paths, Some((done, all))) => {
                let share = percent(done as f64 / all as f64);
                return write!(f, "finding shortest paths: {share}");
            }
            (_, Some((done, all))) => write!(f, "step {} of {all}: ", (done + 1).min(all))?,
            (_, None) => {}
        }
        let Some(cost) = self.cost else { return f.write_str("searching") };
        write!(f, "cost {}", number(cost))?;
        match self.lower_bound {
            Some(bound) => write!(f, ", gap {}", percent(gap(cost, bound))),
            None => Ok(()),
        }
    }
}

type Callback<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

/// The steps of a solver between two looks at a [`Watch`], which take some milliseconds.
pub(crate) const INTERVAL: u32 = 5_000_000;

/// A job's way to its caller, who sees its progress and says when to stop.
#[derive(Default)]
pub(crate) struct Watch<'a> {
    callback: Option<Callback<'a>>,
    pub(crate) deadline: Deadline,
    /// Where the job is, for the searches that do not know.
    pub(crate) steps: Option<(usize, usize)>,
    is_stopped: bool,
}

impl<'a> Watch<'a> {
    pub(crate) fn new(limit: &Limit, callback: Callback<'a>) -> Self {
        Self { callback: Some(callback), deadline: limit.start(), ..Self::default() }
    }

    /// Shows progress, and says whether the search may go on. Once it may not, it never may.
    pub(crate) fn see(&mut self, progress: &Progress) -> ControlFlow<()> {
        // Asked first, so that the callback can tell whenever the limit ends a search.
        self.is_stopped |= self.deadline.is_reached();
        let progress = Progress { steps: progress.steps.or(self.steps), ..*progress };
        self.is_stopped |= self.callback.as_mut().is_some_and(|it| it(&progress).is_break());
        if self.is_stopped { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// Whether the search must end, where there are no figures to show.
    pub(crate) fn is_stopped(&mut self) -> bool {
        self.see(&Progress::default()).is_break()
    }

    /// Whether a search has been told to end.
    pub(crate) fn was_stopped(&self) -> bool {
        self.is_stopped
    }

    /// Says that the check begins, and gives what limits it.
    pub(crate) fn start_check(&mut self) -> &Deadline {
        self.steps = None;
        _ = self.see(&Progress { phase: Phase::Check, ..Progress::default() });
        &self.deadline
    }
}
