//! Every check that runs no test.

mod layers;

use anyhow::Result;

use crate::process::{cargo, run, target};
use crate::{generated, libnetcdf, python, workspace};

pub(crate) fn all() -> Result<()> {
    libnetcdf::ensure()?;
    run(&mut cargo(["fmt", "--all", "--check"]))?;
    layers::check()?;
    run(&mut cargo([
        "clippy",
        "--workspace",
        "--all-targets",
        "--",
        "--deny",
        "warnings",
    ]))?;
    fuzz_targets()?;
    run(cargo(["doc", "--workspace", "--no-deps"]).env("RUSTDOCFLAGS", "--deny warnings"))?;
    features()?;
    generated::check()?;
    run(python::command()?.args(["-m", "ruff", "check", "."]))?;
    run(python::command()?.args(["-m", "ruff", "format", "--check", "."]))?;
    run(python::command()?.args(["-m", "mypy"]))
}

/// They are a workspace of their own. Without default features, libFuzzer is not compiled.
fn fuzz_targets() -> Result<()> {
    let manifest = ["--manifest-path", "fuzz/Cargo.toml"];
    run(cargo(["fmt", "--check"]).args(manifest))?;
    run(cargo(["clippy", "--locked", "--no-default-features"])
        .args(manifest)
        .arg("--target-dir")
        .arg(target())
        .env("RUSTFLAGS", "--cfg fuzzing")
        .args(["--", "--deny", "warnings"]))
}

/// Each feature of the umbrella must build alone. `static` builds C libraries, which `dist` tries.
fn features() -> Result<()> {
    let packages = workspace::packages()?;
    let umbrella = packages
        .iter()
        .filter(|package| package.name == workspace::UMBRELLA);
    let features = umbrella.flat_map(|package| package.features.iter().map(String::as_str));
    for feature in features
        .filter(|name| !["default", "static"].contains(name))
        .chain([""])
    {
        let mut clippy = cargo([
            "clippy",
            "--quiet",
            "--package",
            workspace::UMBRELLA,
            "--no-default-features",
        ]);
        run(clippy.args(["--features", feature, "--", "--deny", "warnings"]))?;
    }
    Ok(())
}
