//! An archive of the command for machines without libnetcdf.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::process::Command;

use anyhow::{Context, Result};

use crate::process::{cargo, output, root, run, target};
use crate::{notices, python};

const COMPLETIONS: [(&str, &str); 3] = [
    ("bash", "share/bash-completion/completions/climdiag"),
    ("fish", "share/fish/vendor_completions.d/climdiag.fish"),
    ("zsh", "share/zsh/site-functions/_climdiag"),
];

/// The manual, and what the README links to.
const DOCUMENTS: [&str; 4] = ["README.md", "LICENSE-*", "docs", "crates/*/data/README.md"];

/// Writes a folder that is laid out like `/usr/local`, and its archive.
pub(crate) fn build() -> Result<()> {
    // HDF5 needs a later CMake than Debian 12 has.
    run(python::command()?.args(["-m", "pip", "install", "--quiet", "cmake>=3.26,<4"]))?;
    let cmake =
        output(python::command()?.args(["-c", "import cmake; print(cmake.CMAKE_BIN_DIR)"]))?;
    let cmake = std::path::Path::new(String::from_utf8(cmake)?.trim()).join("cmake");
    run(cargo([
        "build",
        "--locked",
        "--release",
        "--package",
        "cd-cli",
        "--features",
        "static",
    ])
    .env("CMAKE", cmake))?;

    let name = format!("climdiag-{}-{ARCH}-{OS}", env!("CARGO_PKG_VERSION"));
    let (dist, binary) = (target().join("dist"), target().join("release/climdiag"));
    let folder = dist.join(&name);
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    let place = |path: &str| {
        let path = folder.join(path);
        fs::create_dir_all(path.parent().context("a file has a folder")?)?;
        anyhow::Ok(path)
    };
    fs::copy(&binary, place("bin/climdiag")?)?;
    for (shell, path) in COMPLETIONS {
        fs::write(
            place(path)?,
            output(Command::new(&binary).args(["completions", shell]))?,
        )?;
    }
    run(Command::new(&binary)
        .args(["--quiet", "manual"])
        .arg(place("share/man/man1")?))?;
    notices::write(&folder.join("share/doc/climdiag/third-party"))?;
    let documents = output(
        Command::new("git")
            .arg("ls-files")
            .args(DOCUMENTS)
            .current_dir(root()),
    )?;
    for file in String::from_utf8(documents)?.lines() {
        fs::copy(
            root().join(file),
            place(&format!("share/doc/climdiag/{file}"))?,
        )?;
    }
    run(Command::new("tar")
        .args(["czf", &format!("{name}.tar.gz"), &name])
        .current_dir(&dist))?;
    println!("{}.tar.gz", folder.display());
    Ok(())
}
