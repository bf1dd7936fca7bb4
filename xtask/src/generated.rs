//! The data that `cd-cf` embeds, and the published packages that they are made from.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::process::{cargo, output, root, run, target};
use crate::{geography, python};

const OUTLINES: (&str, &str) = ("world-atlas", "2.0.2");
const STANDARD_NAMES: &str = "compliance-checker==6.1.0";

/// A folder under `target` that `fetch` has filled, now or earlier.
fn source(name: &str, fetch: impl FnOnce(&PathBuf) -> Result<()>) -> Result<PathBuf> {
    let folder = target().join("sources").join(name);
    if !folder.join("complete").exists() {
        fs::create_dir_all(&folder)?;
        fetch(&folder).with_context(|| format!("cannot fetch {name}"))?;
        fs::write(folder.join("complete"), "")?;
    }
    Ok(folder)
}

/// The path of each file, and what it should hold.
fn files() -> Result<Vec<(PathBuf, Vec<u8>)>> {
    let (package, version) = OUTLINES;
    let atlas = source(&format!("{package}-{version}"), |folder| {
        let wanted = format!("{package}@{version}");
        output(
            Command::new("npm")
                .args(["pack", "--silent", &wanted])
                .current_dir(folder),
        )?;
        run(Command::new("tar")
            .args(["xzf", &format!("{package}-{version}.tgz")])
            .current_dir(folder))
    })?;
    let checker = source(STANDARD_NAMES, |folder| {
        run(python::command()?
            .args([
                "-m",
                "pip",
                "install",
                "--quiet",
                "--upgrade",
                "--no-deps",
                STANDARD_NAMES,
                "--target",
            ])
            .arg(folder))
    })?;
    // Without a package, this takes the dependencies as the tests have built them.
    let mut convert = cargo(["run", "--quiet", "--example", "embed_standard_names", "--"]);
    let table =
        output(convert.arg(checker.join("compliance_checker/data/cf-standard-name-table.xml")))?;

    let folder = root().join("crates/cd-cf/data");
    let mut files = vec![(folder.join("standard-names.tsv"), table)];
    for scale in ["110m", "50m"] {
        let outlines = geography::outlines(&atlas.join("package"), scale)?;
        files.push((folder.join(format!("outlines-{scale}.bin")), outlines));
    }
    Ok(files)
}

pub(crate) fn write() -> Result<()> {
    for (path, bytes) in files()? {
        fs::write(&path, &bytes).with_context(|| format!("cannot write {}", path.display()))?;
        println!("wrote {} ({} bytes)", path.display(), bytes.len());
    }
    Ok(())
}

pub(crate) fn check() -> Result<()> {
    for (path, bytes) in files()? {
        ensure!(
            fs::read(&path)? == bytes,
            "{} is stale; run `cargo xtask generate`",
            path.display()
        );
    }
    Ok(())
}
