//! A running command: its threads, its deadline, Ctrl-C and the progress line.

use std::cell::Cell;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::time::Duration;

use minisum::{Deadline, Error, Phase, Progress, Result};

use super::monitor::Monitor;
use super::{message, signals};

/// The flags that say how much work to do.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Effort", about = None, long_about = None)]
pub struct Limits {
    /// Stop after this long, with the best answer and bound so far, as on Ctrl-C; the check gets up to a quarter more
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// Stop once the bound is within this fraction of the cost, such as 0.01 or 1%
    #[arg(long, value_name = "FRACTION", value_parser = fraction, allow_negative_numbers = true)]
    pub gap: Option<f64>,
    /// The seed of all random choices [default: 0]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// How many threads to use; the answer does not depend on it [default: all cores]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Skip the check in exact arithmetic
    #[arg(long)]
    pub no_verify: bool,
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, 0 or more")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn fraction(text: &str) -> Result<f64, &'static str> {
    let (number, scale) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    let fraction = number.parse::<f64>().ok().map(|number| number / scale);
    fraction.filter(|f| (0.0..=1.0).contains(f)).ok_or("expected a fraction from 0 to 1")
}

/// End it before printing the answer, which clears the progress line.
pub struct Session {
    deadline: Deadline,
    monitor: Monitor,
    /// Why the search was told to stop, if it was.
    stopped: Cell<Option<&'static str>>,
}

impl Session {
    /// Starts the clock and sizes the thread pool. A process has one session.
    pub fn start(limits: &Limits) -> Result<Self> {
        Self::start_with(limits, |reason| {
            message(format_args!("error: {reason} before there was an answer"));
            if signals::was_interrupted() { 130 } else { 2 }
        })
    }

    /// The same. If the time runs out with nothing to show, `give_up` says so, and gives the code
    /// to exit with.
    pub fn start_with(limits: &Limits, give_up: fn(&str) -> i32) -> Result<Self> {
        // More would only exhaust the system. None means one for each core.
        let threads = limits.threads.map_or(0, |threads| threads.get().min(1024));
        // Handing each short step to other threads, and sleeping, costs more than helping them.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
        pool.build_global().map_err(|e| Error::new(format!("cannot start threads: {e}")))?;
        let deadline = limits.time_limit.map(Deadline::after).unwrap_or_default();
        let monitor = Monitor::start(deadline.clone(), move || signals::exit(give_up(reason())));
        Ok(Self { deadline, monitor, stopped: Cell::new(None) })
    }

    /// The time limit, which a signal brings forward.
    pub fn deadline(&self) -> Deadline {
        self.deadline.clone()
    }

    /// From now on a signal brings the deadline forward, and a second one ends the process.
    pub fn catch_signals(&self) {
        signals::catch(&self.deadline);
    }

    /// The same, for work that has something to lose from its start.
    pub fn catch_interrupt(&self) {
        self.catch_signals();
        self.monitor.spare();
    }

    /// Why the work should stop, if it should.
    pub fn stop_reason(&self) -> Option<&'static str> {
        self.deadline.is_reached().then(reason)
    }

    /// A job's callback, which shows progress and stops the search on a signal or at the limit.
    pub fn watch(&self) -> impl FnMut(&Progress) -> ControlFlow<()> {
        self.watch_from(Phase::Search)
    }

    /// The same, for a job that cannot be counted on for an answer before this phase.
    pub fn watch_from(&self, phase: Phase) -> impl FnMut(&Progress) -> ControlFlow<()> {
        self.catch_signals();
        self.monitor.show(|| "preparing".into());
        move |progress| {
            if [phase, Phase::Check].contains(&progress.phase) {
                self.monitor.spare();
            }
            self.see(progress)
        }
    }

    /// Shows a job's progress, and says whether to go on.
    pub fn see(&self, progress: &Progress) -> ControlFlow<()> {
        if progress.phase == Phase::Check {
            self.monitor.show(|| progress.to_string());
            return ControlFlow::Continue(());
        }
        self.proceed(|| progress.to_string())
    }

    /// Shows progress, and says whether to go on.
    pub fn proceed(&self, progress: impl FnOnce() -> String) -> ControlFlow<()> {
        let reason = self.stop_reason();
        self.stopped.set(reason);
        let stopping = reason.map(|reason| format!(" ({reason}; finishing)"));
        self.monitor.show(|| progress() + &stopping.unwrap_or_default());
        reason.map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
    }

    /// Clears the progress line, and says so if the search was cut short.
    pub fn finish(self) {
        drop(self.monitor);
        if let Some(reason) = self.stopped.get() {
            message(format_args!("{reason}: this is the best answer so far"));
        }
    }
}

fn reason() -> &'static str {
    if signals::was_interrupted() { "interrupted" } else { "the time limit was reached" }
}
