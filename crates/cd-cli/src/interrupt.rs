//! Ending the process: on Ctrl-C, and without leaving a temporary file.

use std::sync::atomic::{AtomicBool, Ordering};

/// The exit status of a process that was interrupted.
pub(crate) const STATUS: i32 = 130;

static WRITING: AtomicBool = AtomicBool::new(false);
static REQUESTED: AtomicBool = AtomicBool::new(false);

/// Whether the user has asked to stop.
pub(crate) fn requested() -> bool {
    REQUESTED.load(Ordering::SeqCst)
}

/// From now on temporary files may exist, so an interrupt waits for the work to unwind.
pub(crate) fn defer() {
    defer_if(true);
}

/// Says whether temporary files may exist from now on.
pub(crate) fn defer_if(writing: bool) {
    WRITING.store(writing, Ordering::SeqCst);
}

#[cfg(unix)]
pub(crate) fn watch() {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};

    // Catching SIGXFSZ turns a file-size limit into a failed write, which is cleaned up.
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM, SIGXFSZ]) else {
        return;
    };
    let listen = move || {
        for _ in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            REQUESTED.store(true, Ordering::SeqCst);
            if !WRITING.load(Ordering::SeqCst) {
                crate::terminal::say("error", "interrupted");
                exit(STATUS);
            }
        }
    };
    // Without the thread, signals are lost but the work is not.
    drop(std::thread::Builder::new().spawn(listen));
}

#[cfg(not(unix))]
pub(crate) fn watch() {}

/// Exits without HDF5's exit handler, which crashes on a file whose write has failed.
pub(crate) fn exit(status: i32) -> ! {
    #[cfg(unix)]
    signal_hook::low_level::exit(status);
    #[cfg(not(unix))]
    std::process::exit(status)
}
