//! The Python environment for the linters and for the tools that the benchmarks compare with.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result};

use crate::process::{root, run, target};

/// Python in a virtual environment under `target`, which is made or brought up to date first.
pub(crate) fn command() -> Result<Command> {
    let (folder, requirements) = (
        target().join("python"),
        root().join("xtask/requirements.txt"),
    );
    let python = || {
        let mut python = Command::new(folder.join(if cfg!(windows) {
            "Scripts/python"
        } else {
            "bin/python"
        }));
        python.current_dir(root());
        python
    };
    let (wanted, installed) = (fs::read(&requirements)?, folder.join("installed.txt"));
    if fs::read(&installed).ok().as_ref() != Some(&wanted) {
        eprintln!("Installing the Python tools into {}", folder.display());
        run(Command::new("python3").args(["-m", "venv"]).arg(&folder))
            .context("this task needs Python 3.11 or later, with venv")?;
        run(python()
            .args(["-m", "pip", "install", "--quiet", "--requirement"])
            .arg(&requirements))?;
        fs::write(installed, wanted)?;
    }
    Ok(python())
}
