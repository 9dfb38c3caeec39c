//! A running command: its threads, its deadline, Ctrl-C and the progress line.

use std::cell::Cell;
use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use minisum::{Error, Progress, Result};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// The flags that say how much work to do.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Effort", about = None, long_about = None)]
pub struct Limits {
    /// Stop after this long, with the best answer and bound so far; so does Ctrl-C
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// Stop once the bound is within this fraction of the cost, such as 0.01 or 1%
    #[arg(long, value_name = "FRACTION", value_parser = fraction, allow_negative_numbers = true)]
    pub gap: Option<f64>,
    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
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
    deadline: Option<Instant>,
    spinner: Option<Spinner>,
    /// Why the work was told to stop, if it was.
    stopped: Cell<Option<&'static str>>,
}

impl Session {
    /// Starts the clock and sizes the thread pool. A process has one session.
    pub fn start(limits: &Limits) -> Result<Self> {
        // More would only exhaust the system. None means one for each core.
        let threads = limits.threads.map_or(0, |threads| threads.get().min(1024));
        // Handing each short step to other threads, and sleeping, costs more than helping them.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
        pool.build_global().map_err(|e| Error::new(format!("cannot start threads: {e}")))?;
        let deadline = limits.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let spinner = std::io::stderr().is_terminal().then(Spinner::start);
        Ok(Self { deadline, spinner, stopped: Cell::new(None) })
    }

    /// From now on, Ctrl-C asks the work to stop, and a second one ends the process.
    pub fn catch_interrupt(&self) {
        static HANDLER: Once = Once::new();
        HANDLER.call_once(|| {
            // Without a handler the command still works, so a failure is no error.
            let _ = ctrlc::set_handler(move || {
                if INTERRUPTED.swap(true, Ordering::Relaxed) {
                    minisum::show::abandon_writes();
                    std::process::exit(130);
                }
            });
        });
    }

    /// Why the work should stop, if it should.
    pub fn stop_reason(&self) -> Option<&'static str> {
        if INTERRUPTED.load(Ordering::Relaxed) {
            return Some("interrupted");
        }
        self.deadline.filter(|end| Instant::now() >= *end).map(|_| "the time limit was reached")
    }

    /// A job's callback, which shows progress and stops the job on Ctrl-C or at the deadline.
    pub fn watch(&self) -> impl FnMut(&Progress) -> ControlFlow<()> {
        self.catch_interrupt();
        |progress| self.proceed(|| progress.to_string())
    }

    /// Clears the progress line, and says so if the work was cut short.
    pub fn finish(mut self) {
        self.spinner = None;
        if let Some(reason) = self.stopped.get() {
            super::message(format_args!("{reason}: this is the best answer so far"));
        }
    }

    /// Shows progress, if anyone is looking, and says whether to go on.
    pub fn proceed(&self, progress: impl FnOnce() -> String) -> ControlFlow<()> {
        let reason = self.stop_reason();
        self.stopped.set(reason);
        if let Some(spinner) = &self.spinner {
            let stopping = reason.map(|reason| format!(" ({reason}; finishing)"));
            spinner.bar.set_message(progress() + &stopping.unwrap_or_default());
        }
        reason.map_or(ControlFlow::Continue(()), |_| ControlFlow::Break(()))
    }
}

/// A line on the terminal that appears once the work has taken a second.
struct Spinner {
    bar: ProgressBar,
    done: mpsc::Sender<()>,
    ticker: Option<JoinHandle<()>>,
}

impl Spinner {
    fn start() -> Self {
        let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}");
        let bar = ProgressBar::hidden()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
            .with_message("working");
        let (done, finished) = mpsc::channel();
        let shown = bar.clone();
        let busy = move |millis| {
            finished.recv_timeout(Duration::from_millis(millis)) == Err(RecvTimeoutError::Timeout)
        };
        let ticker = thread::Builder::new().spawn(move || {
            if busy(1000) {
                shown.set_draw_target(ProgressDrawTarget::stderr());
                while busy(100) {
                    shown.tick();
                }
            }
        });
        Self { bar, done, ticker: ticker.ok() }
    }
}

impl Drop for Spinner {
    fn drop(&mut self) {
        let _ = self.done.send(());
        let _ = self.ticker.take().map(JoinHandle::join);
        self.bar.finish_and_clear();
    }
}
