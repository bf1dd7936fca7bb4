//! `climdiag download`, against servers on loopback.

mod archives;
mod library;
mod manual;
mod server;
mod sources;
mod transfers;

use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use server::Server;

/// The key or token that the imitations accept.
const KEY: &str = "0a1b2c3d-made-up";

/// Someone with an empty home, in whose environment every service is one test server.
struct User {
    home: TempDir,
    env: Vec<(&'static str, String)>,
}

impl User {
    fn of(server: &Server) -> Self {
        let env = vec![
            ("CDSAPI_URL", server.at("/api")),
            ("CDSAPI_KEY", KEY.to_owned()),
            ("CLIMDIAG_ESGF_URL", server.at("")),
            ("CLIMDIAG_CMR_URL", server.at("/search")),
            ("EARTHDATA_TOKEN", KEY.to_owned()),
            ("CLIMDIAG_NCAR_URL", server.at("/thredds")),
            ("CLIMDIAG_PSL_URL", server.at("/Datasets")),
        ];
        let home = tempfile::tempdir().unwrap();
        Self { home, env }
    }

    /// An empty value counts as none.
    fn with(mut self, name: &'static str, value: &str) -> Self {
        self.env.push((name, value.to_owned()));
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn files(&self, folder: &str) -> Vec<String> {
        crate::files_in(&self.path(folder))
    }

    fn isolated(&self, mut command: Command) -> Command {
        let libraries = std::env::var_os("LD_LIBRARY_PATH").map(|it| ("LD_LIBRARY_PATH", it));
        command.env_clear().envs(libraries).envs(self.env.clone());
        command.env("HOME", self.home.path());
        command
    }

    fn command(&self, arguments: &str) -> Command {
        let arguments = format!("download {arguments} --backoff 0.001");
        self.isolated(crate::climdiag(self.home.path(), &arguments))
    }

    /// What a command that must end with `status` prints to each stream. No secret is in either.
    fn run(&self, arguments: &str, status: i32) -> [String; 2] {
        let output = self.command(arguments).output().unwrap();
        let printed = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        assert_eq!(
            output.status.code(),
            Some(status),
            "{arguments}: {printed:?}"
        );
        assert!(!printed.concat().contains(KEY), "{arguments}: {printed:?}");
        printed
    }

    /// The files in the summary of a command that must succeed.
    fn fetch(&self, arguments: &str) -> Vec<Value> {
        let [out, _] = self.run(&format!("{arguments} --json"), 0);
        let summary: Value = out.parse().unwrap();
        summary["files"].as_array().unwrap().clone()
    }

    #[track_caller]
    fn fails(&self, arguments: &str, status: i32, words: &str) {
        let [_, error] = self.run(arguments, status);
        assert!(error.contains(words), "{arguments}: {error}");
    }

    /// Asserts that `climdiag info` opens each file.
    fn opens(&self, files: &[Value]) {
        assert!(!files.is_empty());
        for file in files {
            let arguments = format!("info {}", file["path"].as_str().unwrap());
            let summary = crate::summary(self.home.path(), &arguments);
            assert!(summary.to_string().contains("air_temperature"), "{summary}");
        }
    }
}
