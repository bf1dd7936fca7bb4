//! Standard error: notes, errors and the progress bar.

use std::fmt::Display;
use std::io::{IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use climate_diagnostics::chunking::Progress;
use climate_diagnostics::download::{self, Stage};
use indicatif::{ProgressBar, ProgressStyle};

/// Work that is done sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);

const TRANSFER: &str = "{bar:20} {percent:>3}% of {decimal_total_bytes}, {eta} left: {wide_msg}";

struct State {
    quiet: bool,
    notes: Vec<String>,
    /// When the work started, if progress is to be shown.
    started: Option<Instant>,
    bar: Option<ProgressBar>,
}

static STATE: Mutex<State> = Mutex::new(State {
    quiet: false,
    notes: Vec::new(),
    started: None,
    bar: None,
});

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Notes;

impl log::Log for Notes {
    fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
        metadata.target().starts_with("cd_") || metadata.target().starts_with("clim")
    }

    fn log(&self, record: &log::Record<'_>) {
        let (note, mut state) = (record.args().to_string(), state());
        // A thousand files give the same note a thousand times.
        if self.enabled(record.metadata()) && !state.notes.contains(&note) {
            if !state.quiet {
                state.say("note", &note);
            }
            state.notes.push(note);
        }
    }

    fn flush(&self) {}
}

impl State {
    fn say(&mut self, kind: &str, message: impl Display) {
        self.bar.take().inspect(|bar| bar.finish_and_clear());
        // There is nowhere to report that standard error is closed.
        drop(writeln!(
            std::io::stderr(),
            "{kind}: {}",
            printable(&message.to_string())
        ));
    }
}

/// Text from a file without the control characters that a terminal would act on.
pub(crate) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

pub(crate) fn start(quiet: bool) {
    let mut state = state();
    state.quiet = quiet;
    state.started = (!quiet && std::io::stderr().is_terminal()).then(Instant::now);
    if log::set_logger(&Notes).is_ok() {
        log::set_max_level(log::LevelFilter::Warn);
    }
    // The `netcdf` crate panics on some damaged files. The library turns that into an error.
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let crate_folder = panic
            .location()
            .and_then(|place| place.file().rsplit(['/', '\\']).nth(2));
        if !crate_folder.is_some_and(|folder| folder.starts_with("netcdf-")) {
            usual(panic);
        }
    }));
}

/// Prints one message, whether or not notes are wanted.
pub(crate) fn say(kind: &str, message: impl Display) {
    state().say(kind, message);
}

/// The notes so far.
pub(crate) fn notes() -> Vec<String> {
    state().notes.clone()
}

pub(crate) fn show_progress(progress: Progress) {
    let mut state = state();
    if state
        .started
        .is_none_or(|started| started.elapsed() < PATIENCE)
    {
        return;
    }
    let bar = state.bar.get_or_insert_with(|| {
        let style = ProgressStyle::with_template("{bar:40} {percent:>3}%  {eta} left");
        let bar = ProgressBar::new(progress.total).with_position(progress.done);
        bar.reset_eta();
        bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
    });
    bar.set_position(progress.done);
    if progress.done >= progress.total {
        state.bar.take().inspect(|bar| bar.finish_and_clear());
    }
}

/// Shows what is being done for a file that is downloaded.
pub(crate) fn show_transfer(progress: download::Progress<'_>) {
    let mut state = state();
    if state.started.is_none() {
        return;
    }
    let (doing, template) = match (progress.stage, progress.total) {
        (Stage::Waiting, _) => ("waiting for", "{elapsed:>4} {wide_msg}"),
        (_, None) => ("fetching", "{decimal_bytes} {wide_msg}"),
        (Stage::Checking, _) => ("checking", TRANSFER),
        (Stage::Unpacking, _) => ("unpacking", TRANSFER),
        _ => ("fetching", TRANSFER),
    };
    let name = progress.path.file_name().unwrap_or_default();
    let message = printable(&format!("{doing} {}", name.display()));
    if let Some(bar) = state.bar.take_if(|bar| bar.message() != message) {
        bar.finish_and_clear();
    }
    let bar = state.bar.get_or_insert_with(|| {
        let style = ProgressStyle::with_template(template);
        let bar = ProgressBar::new(progress.total.unwrap_or(0))
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_position(progress.done)
            .with_message(message);
        bar.reset_eta();
        bar.enable_steady_tick(PATIENCE);
        bar
    });
    bar.set_position(progress.done);
}

pub(crate) fn clear_progress() {
    state().bar.take().inspect(|bar| bar.finish_and_clear());
}
