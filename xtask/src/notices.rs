//! The licences of the libraries that are built into the command.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::process::{cargo, output};
use crate::workspace;

/// How far below a package's folder a licence is sought. The C libraries' are two folders down.
const DEPTH: usize = 2;

/// Copies the licence files of each library into a folder of its own, and lists them all with their terms.
pub(crate) fn write(folder: &Path) -> Result<()> {
    let mut tree = cargo(["tree", "--package", "cd-cli", "--features", "static"]);
    tree.args(["--edges", "normal,build,no-proc-macro", "--prefix", "none"]);
    let tree = String::from_utf8(output(&mut tree)?)?;
    let mut list = String::new();
    for package in workspace::metadata(&["--all-features"])? {
        let text = |key: &str| package[key].as_str().unwrap_or_default();
        let label = format!("{} v{}", text("name"), text("version"));
        let is_used = tree
            .lines()
            .any(|line| line.split(" (").next() == Some(&label));
        if is_used && !package["source"].is_null() {
            list += &format!("{label}: {}\n", text("license"));
            let own = Path::new(text("manifest_path"))
                .parent()
                .context("a manifest has a folder")?;
            copy(own, &folder.join(label.replace(" v", "-")), DEPTH)?;
        }
    }
    Ok(fs::write(folder.join("LIST"), list)?)
}

fn is_licence(name: &str) -> bool {
    let stems = ["LICENSE", "LICENCE", "COPYING", "COPYRIGHT", "NOTICE"];
    stems.iter().any(|stem| name.starts_with(stem)) && !name.ends_with(".RS")
}

fn copy(from: &Path, to: &Path, depth: usize) -> Result<()> {
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        let (path, name) = (entry.path(), entry.file_name());

        if path.is_dir() && depth > 0 {
            copy(&path, &to.join(name), depth - 1)?;
        } else if path.is_file() && is_licence(&name.to_string_lossy().to_uppercase()) {
            fs::create_dir_all(to)?;
            fs::copy(&path, to.join(name))?;
        }
    }
    Ok(())
}
