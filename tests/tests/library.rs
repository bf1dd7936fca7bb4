//! The Rust examples of the README and the manual. They change the working folder, so they are one test.

use climate_diagnostics::prelude::*;

/// The page, whether it may run, and the code.
type Example = (&'static str, bool, fn() -> climate_diagnostics::Result<()>);

#[allow(unused_variables, reason = "an example ends by naming its result")]
const EXAMPLES: &[Example] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

#[test]
fn every_example_runs() {
    let folder = tempfile::tempdir().unwrap();
    cd_manual::write_inputs(folder.path()).unwrap();
    std::env::set_current_dir(&folder).unwrap();
    let run = EXAMPLES.iter().filter(|(_, runs, _)| *runs);
    let failures: Vec<String> = run
        .filter_map(|(page, _, example)| Some(format!("{page}: {}", example().err()?)))
        .collect();
    assert!(failures.is_empty(), "{failures:#?}");
    assert!(
        folder.path().join("trends.png").exists(),
        "the README's did not run"
    );
}
