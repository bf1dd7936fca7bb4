//! Collecting the library's notes for the call that caused them.

use std::cell::RefCell;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use log::{Level, LevelFilter, Log, Metadata, Record};

/// The notes of one call, without repeats.
#[derive(Clone, Default)]
pub(crate) struct Notes(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    texts: Vec<String>,
    closed: bool,
}

thread_local! {
    static CURRENT: RefCell<Notes> = RefCell::default();
}

impl Notes {
    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Makes these the notes of the current thread.
    pub(crate) fn adopt(&self) {
        CURRENT.set(self.clone());
    }

    pub(crate) fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.state().texts)
    }
}

/// Drops all further notes of the current call.
pub(crate) fn close() {
    CURRENT.with_borrow(|notes| notes.state().closed = true);
}

struct Collector;

impl Log for Collector {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        metadata.level() <= Level::Warn && metadata.target().starts_with("cd_")
    }

    fn log(&self, record: &Record<'_>) {
        if self.enabled(record.metadata()) {
            let text = record.args().to_string();
            CURRENT.with_borrow(|notes| {
                let mut state = notes.state();
                if !state.closed && !state.texts.contains(&text) {
                    state.texts.push(text);
                }
            });
        }
    }

    fn flush(&self) {}
}

/// The module has its own copy of `log`, so this takes the place of nobody's logger.
pub(crate) fn install() {
    if log::set_logger(&Collector).is_ok() {
        log::set_max_level(LevelFilter::Warn);
    }
}
