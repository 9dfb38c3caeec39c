//! When a run must end.

use std::time::Duration;

use minisum_verifier::Stop;

/// A run may outlast its limit by a quarter, or by this if that is more.
const LEAST_GRACE: Duration = Duration::from_secs(2);

/// A time limit for a whole run, which any thread may also bring forward. Clones share it.
///
/// The search ends by the limit. What must follow gets a quarter of the limit more, or two seconds.
/// A check that does not end in that time is cut short, and the answer is then not verified.
///
/// ```
/// # use minisum_toolkit as minisum;
/// use minisum::locate::{self, Options, Problem};
/// use minisum::{Deadline, read};
///
/// let deadline = Deadline::after(std::time::Duration::from_secs(60));
/// let towns = read::instance("../cli/samples/five_points.csv", &Default::default())?;
/// let answer = locate::solve(&towns, &Options::new(Problem::Median).p(2).deadline(deadline))?;
/// assert!(answer.report().verified);
/// # Ok::<(), minisum::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Deadline {
    pub(crate) search: Stop,
    /// For work that a first answer needs, such as shortest paths.
    pub(crate) preparation: Stop,
    /// For pricing the bound of a search that has ended.
    pub(crate) bound: Stop,
    pub(crate) check: Stop,
    end: Stop,
}

impl Deadline {
    /// The limit is reached this long from now. By default it never is.
    pub fn after(limit: Duration) -> Self {
        let deadline = Self::default();
        deadline.within(limit, LEAST_GRACE.max(limit / 4));
        deadline
    }

    /// Reaches the limit now, with two seconds to follow.
    pub fn interrupt(&self) {
        self.within(Duration::ZERO, LEAST_GRACE);
    }

    /// Reaches the limit now, with no time to follow.
    pub fn abandon(&self) {
        self.within(Duration::ZERO, Duration::ZERO);
    }

    /// Whether the limit is reached.
    pub fn is_reached(&self) -> bool {
        self.search.is_due()
    }

    /// Whether the time that follows the limit is all but used up.
    pub fn is_overdue(&self) -> bool {
        self.end.is_due()
    }

    /// The deadline of the first of so many `parts` of the work, whose search gets an equal share of
    /// the time that is left. Its first bound and its check may take longer, as it is of little use
    /// without them.
    pub(crate) fn share(&self, parts: usize) -> Self {
        self.part(1.0 / parts as f64)
    }

    /// The same, for a part that gets this fraction of the time, up to 1.
    pub(crate) fn part(&self, fraction: f64) -> Self {
        let share = Self { search: self.search.inner(), ..self.clone() };
        if let Some(left) = self.search.time_left() {
            share.search.within(left.mul_f64(fraction));
        }
        share
    }

    fn within(&self, limit: Duration, grace: Duration) {
        // Each leaves time for what comes after it, and the last for writing the answer.
        let stops = [
            (&self.search, 0),
            (&self.preparation, 1),
            (&self.bound, 3),
            (&self.check, 7),
            (&self.end, 9),
        ];
        for (stop, tenths) in stops {
            stop.within(limit.saturating_add(grace / 10 * tenths));
        }
    }
}

/// Deadlines are equal if they are clones of one.
impl PartialEq for Deadline {
    fn eq(&self, other: &Self) -> bool {
        self.search == other.search
    }
}

/// How a job's options limit its time.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Limit {
    #[default]
    None,
    /// From the start of the job.
    After(Duration),
    At(Deadline),
}

impl Limit {
    pub(crate) fn start(&self) -> Deadline {
        match self {
            Self::None => Deadline::default(),
            Self::After(limit) => Deadline::after(*limit),
            Self::At(deadline) => deadline.clone(),
        }
    }
}
