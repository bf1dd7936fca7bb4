//! Building and testing the Python package.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::process::{cargo, root, run, target};
use crate::python;

/// Builds the one wheel that `folder` then holds.
fn build(folder: &Path, options: &[&str]) -> Result<PathBuf> {
    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    run(python::command()?
        .args([
            "-m",
            "maturin",
            "build",
            "--manifest-path",
            "crates/cd-python/Cargo.toml",
        ])
        .args(options)
        .arg("--out")
        .arg(folder))?;
    let wheel = fs::read_dir(folder)?
        .next()
        .context("maturin wrote no wheel")??;
    Ok(wheel.path())
}

pub(crate) fn release() -> Result<PathBuf> {
    build(&target().join("wheels"), &["--release", "--strip"])
}

pub(crate) fn install(wheel: &Path) -> Result<()> {
    run(python::command()?
        .args([
            "-m",
            "pip",
            "install",
            "--quiet",
            "--force-reinstall",
            "--no-deps",
        ])
        .arg(wheel))
}

/// Tests an installed wheel, which is built without optimisation, against the command.
pub(crate) fn test(arguments: &[&str]) -> Result<()> {
    // This builds the command as the Rust tests do, so that after them nothing is built again.
    run(&mut cargo(["test", "--test", "cli", "--no-run"]))?;
    let unoptimised = [
        "--config",
        "profile.dev.opt-level=0",
        "--config",
        "profile.dev.debug=false",
    ];
    install(&build(&target().join("debug/wheels"), &unoptimised)?)?;
    run(python::command()?
        .args(["-m", "pytest", "-p", "no:cacheprovider"])
        .args(arguments)
        .env("CLIMDIAG", target().join("debug/climdiag"))
        .current_dir(root().join("crates/cd-python")))
}
