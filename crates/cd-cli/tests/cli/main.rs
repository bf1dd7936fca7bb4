//! The command as its users meet it, mostly on the built-in sample.

mod analyses;
mod derive;
mod download;
mod eofs;
mod everyday;
mod failures;
mod formats;
mod manual;
mod pairs;
mod pictures;
mod reduce;
mod spectra;
mod support;
mod units;

use std::path::Path;
use std::process::Command;

use climate_diagnostics::demo::Sample;
use serde_json::Value;
use tempfile::TempDir;

fn climdiag(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_climdiag"));
    command.current_dir(folder).args(arguments.split(' '));
    command
}

/// The exit status, and what was printed to each stream.
fn run(folder: &Path, arguments: &str) -> (i32, String, String) {
    let output = climdiag(folder, arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.code().unwrap(),
        text(output.stdout),
        text(output.stderr),
    )
}

/// The JSON summary of a command that must succeed.
fn summary(folder: &Path, arguments: &str) -> Value {
    let (status, out, error) = run(folder, &format!("{arguments} --json"));
    assert_eq!(status, 0, "{arguments}: {error}");
    serde_json::from_str(&out).unwrap()
}

/// A folder with `navy_winds.nc` and `a1b_north_america.nc`.
fn samples() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for sample in [Sample::Winds, Sample::Warming] {
        sample.write_into(folder.path()).unwrap();
    }
    folder
}

fn files_in(folder: &Path) -> Vec<String> {
    let names = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name());
    let mut names: Vec<String> = names.map(|name| name.into_string().unwrap()).collect();
    names.sort();
    names
}
