//! Comparing the public API with that of an earlier commit.

use std::process::Command;

use anyhow::Result;

use crate::libnetcdf;
use crate::process::{cargo, root, run, target};

const VERSION: &str = "0.51.0";

/// Fails if a program written against `revision` could stop compiling, whatever the version numbers say.
pub(crate) fn against(revision: &str) -> Result<()> {
    libnetcdf::ensure()?;
    let tools = target().join("tools");
    let mut install = cargo([
        "install",
        "--locked",
        "--debug",
        "cargo-semver-checks",
        "--version",
        VERSION,
    ]);
    run(install.arg("--root").arg(&tools))?;
    let check = |arguments: &[&str]| {
        run(Command::new(tools.join("bin/cargo-semver-checks"))
            .args([
                "semver-checks",
                "--release-type",
                "minor",
                "--baseline-rev",
                revision,
            ])
            .args(arguments)
            // Otherwise it builds the dependencies anew for each crate and each side.
            .env(
                "CARGO_BUILD_BUILD_DIR",
                target().join("semver-checks/build"),
            )
            .current_dir(root()))
    };
    // The default choice of features would include `static`, which builds C libraries.
    let with_files = ["cd-io", "climate-diagnostics"];
    check(&[
        "--workspace",
        "--exclude",
        with_files[0],
        "--exclude",
        with_files[1],
    ])?;
    check(&[
        "-p",
        with_files[0],
        "-p",
        with_files[1],
        "--default-features",
        "--features",
        "download",
    ])
}
