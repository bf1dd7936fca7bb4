//! The downloads that the manual shows.

use std::process::Command;

use super::User;
use super::server::{Response, Server};

#[test]
fn every_download_of_the_manual_gets_as_far_as_its_archive() {
    let mut examples = cd_manual::commands();
    examples.retain(|example| example.arguments[0] == "download");
    assert!(!examples.is_empty());
    for example in examples {
        let names_a_host = example.arguments.iter().any(|word| word.contains("://"));
        assert!(!names_a_host, "{example:?} would leave this machine");
        let server = Server::start(|_| Response::new(404, ""));
        let user = User::of(&server);
        let mut command = user.isolated(Command::new(env!("CARGO_BIN_EXE_climdiag")));
        let output = command
            .current_dir(user.path(""))
            .args(&example.arguments)
            .output()
            .unwrap();
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(!server.asked("").is_empty(), "{example:?}: {error}");
    }
}
