//! The commands that the README and the manual show. `download` has those that need a server.

use std::process::Command;

use cd_manual::Example;

#[test]
fn every_command_of_the_manual_runs() {
    let folder = tempfile::tempdir().unwrap();
    cd_manual::write_inputs(folder.path()).unwrap();
    let mut examples = cd_manual::commands();
    examples.retain(|example| example.arguments[0] != "download");
    assert!(examples.iter().any(|example| example.page == "README.md"));
    let failure = |example: &Example| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_climdiag"));
        let output = command
            .current_dir(&folder)
            .args(&example.arguments)
            .output()
            .unwrap();
        let [out, error] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        let as_shown = example
            .prints
            .as_ref()
            .is_none_or(|line| line == out.trim());
        (!output.status.success() || !as_shown).then(|| format!("{example:?}\n{out}{error}"))
    };
    let failures: Vec<String> = examples.iter().filter_map(failure).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
