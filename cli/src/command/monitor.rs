//! The thread that shows progress, and ends a run that is overdue with nothing to show for it.

use std::io::IsTerminal;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use minisum::Deadline;

const TICK: Duration = Duration::from_millis(50);
/// The progress line appears once the work has taken this long.
const QUIET: Duration = Duration::from_secs(1);

pub struct Monitor {
    bar: ProgressBar,
    is_seen: bool,
    has_answer: Arc<AtomicBool>,
    done: mpsc::Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl Monitor {
    /// `give_up` must end the process. It is for phases that cannot be asked to stop, such as
    /// reading from a silent pipe, and so is never called once there is an answer to lose.
    pub fn start(deadline: Deadline, give_up: impl FnOnce() + Send + 'static) -> Self {
        let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}");
        let bar = ProgressBar::hidden()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()))
            .with_message("reading");
        let (is_seen, has_answer) = (std::io::stderr().is_terminal(), Arc::<AtomicBool>::default());
        let ((done, finished), shown, spared) = (mpsc::channel(), bar.clone(), has_answer.clone());
        let thread = thread::Builder::new().spawn(move || {
            while finished.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                if deadline.is_overdue() && !spared.load(Ordering::SeqCst) {
                    shown.finish_and_clear();
                    return give_up();
                }
                if is_seen && shown.is_hidden() && shown.elapsed() >= QUIET {
                    shown.set_draw_target(ProgressDrawTarget::stderr());
                }
                shown.tick();
            }
        });
        Self { bar, is_seen, has_answer, done, thread: thread.ok() }
    }

    /// Says that ending the process would now lose something.
    pub fn spare(&self) {
        self.has_answer.store(true, Ordering::SeqCst);
    }

    /// Sets the progress line, if anyone is looking.
    pub fn show(&self, text: impl FnOnce() -> String) {
        if self.is_seen {
            self.bar.set_message(text());
        }
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        let _ = self.done.send(());
        let _ = self.thread.take().map(JoinHandle::join);
        self.bar.finish_and_clear();
    }
}
