//! Ctrl-C, SIGTERM and SIGHUP.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

use minisum::Deadline;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub fn was_interrupted() -> bool {
    INTERRUPTED.load(Ordering::SeqCst)
}

/// From now on a signal brings the deadline forward, and a second one ends the process.
pub fn catch(deadline: &Deadline) {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        let deadline = deadline.clone();
        let handler = move || {
            if INTERRUPTED.swap(true, Ordering::SeqCst) {
                exit(130);
            }
            deadline.interrupt();
        };
        // Without a handler the command still works, so a failure is no error.
        keeping_ignored(|| _ = ctrlc::set_handler(handler));
    });
}

/// Ends the process from any thread, and leaves no half-written file.
pub fn exit(code: i32) -> ! {
    minisum::show::abandon_writes();
    std::process::exit(code)
}

/// Makes a file that outgrows `ulimit -f` an error like a full disk, which leaves no draft behind.
#[cfg_attr(unix, expect(unsafe_code, reason = "no safe call ignores a signal"))]
pub fn survive_file_limit() {
    #[cfg(unix)]
    // SAFETY: ignoring a signal runs no code.
    unsafe {
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
}

/// Whoever made the process ignore a signal, as `nohup` does, meant the run to survive it.
#[cfg(unix)]
#[expect(unsafe_code, reason = "no safe call tells whether a signal is ignored")]
fn keeping_ignored(install: impl FnOnce()) {
    let is_ignored = |signal: &libc::c_int| {
        // SAFETY: zeros are a valid `sigaction`, and without a new action the call only fills it in.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(*signal, std::ptr::null(), &mut action) == 0
                && action.sa_sigaction == libc::SIG_IGN
        }
    };
    let signals = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP];
    let ignored = Vec::from_iter(signals.into_iter().filter(is_ignored));
    install();
    for signal in ignored {
        // SAFETY: ignoring a signal runs no code.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }
}

#[cfg(not(unix))]
fn keeping_ignored(install: impl FnOnce()) {
    install();
}
